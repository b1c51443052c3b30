"""Numbers at the edge: what users pass in, and what they get back."""

import numbers
from typing import Any

import gmpy2
import sympy
from flint import fmpq, fmpz
from sympy.core.sympify import converter
from sympy.printing.str import StrPrinter

from lazyseries.domains.base import Scalar
from lazyseries.errors import BadInput

# With python-flint installed SymPy registers nothing for gmpy2, and reads its numbers as floats.
converter.setdefault(gmpy2.mpz, lambda z: sympy.Integer(int(z)))
converter.setdefault(gmpy2.mpq, lambda q: sympy.Rational(int(q.numerator), int(q.denominator)))


def as_rational(value: Any) -> fmpq | None:
    """The value as an fmpq, if it is an integer or a fraction of any library."""
    if type(value) is fmpq:
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, sympy.Rational):
        return fmpq(int(value.p), int(value.q))
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    return None


def as_integer(value: Any) -> int | None:
    """The value as an int, if it is a rational number with denominator 1."""
    rational = as_rational(value)
    return int(rational.p) if rational is not None and rational.q == 1 else None


def scalar(value: Any) -> Scalar:
    """The form in which a definition holds a number."""
    rational = as_rational(value)
    return value if rational is None else rational


def symbolic(value: Scalar) -> Any:
    """A scalar as a SymPy expression. Elements of our own domains take part through `_sympy_`."""
    rational = as_rational(value)
    if rational is not None:
        return sympy.Rational(int(rational.p), int(rational.q))
    if isinstance(value, gmpy2.mpc):
        return symbolic(value.real) + sympy.I * symbolic(value.imag)
    if isinstance(value, gmpy2.mpfr) and gmpy2.is_finite(value):
        # SymPy would go through a double.
        return sympy.Float(sympy.Rational(*map(int, value.as_integer_ratio())), precision=value.precision)
    try:
        return sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise BadInput(f"expected a number or a SymPy expression, not {type(value).__name__}") from None


def refuse_float(value: Any) -> None:
    """Raise if an exact domain is handed a floating-point number."""
    inexact = float | complex | gmpy2.mpfr | gmpy2.mpc
    if isinstance(value, inexact) or (isinstance(value, sympy.Basic) and value.has(sympy.Float)):
        raise BadInput(
            f"{value} is a float, and the domain is exact: write a fraction, such as Fraction(1, 10) "
            'or the text "0.1", or choose a domain such as "RR(53)"'
        )


class _Text(StrPrinter):  # type: ignore[misc]
    """CPython refuses to print a long int; GMP does not."""

    def _print_Integer(self, number: Any) -> str:
        return str(gmpy2.mpz(number.p))

    def _print_Rational(self, number: Any) -> str:
        return str(gmpy2.mpq(number.p, number.q))


def written(value: Scalar) -> str:
    """A scalar or a SymPy expression in the syntax that this library reads."""
    return str(_Text({"full_prec": False}).doprint(symbolic(value))).replace("**", "^")
