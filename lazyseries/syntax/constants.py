"""Arithmetic on constants, within the limits. A constant is an fmpq if it is rational."""

import math
from collections.abc import Sequence
from typing import Any

import gmpy2
import sympy
from flint import fmpq, fmpz

from lazyseries import budget, limits
from lazyseries.domains.base import Scalar
from lazyseries.domains.scalars import scalar, symbolic
from lazyseries.errors import NotASeries
from lazyseries.syntax.symbolic import INFINITIES
from lazyseries.syntax.tree import Place

# SymPy looks for the factors of a number under a root or in a function.
MAX_IRRATIONAL_BITS = 4096
# A short text can name many numbers, each within the limit.
MAX_TOTAL_BITS = 20 * limits.MAX_NUMBER_BITS


def add(values: Sequence[Scalar], place: Place) -> Scalar:
    rational = fmpq(0)
    for value in values:
        if type(value) is fmpq:
            rational += value
            _check_bits(rational.height_bits(), place)
    others = [symbolic(value) for value in values if type(value) is not fmpq]
    return scalar(sympy.Add(symbolic(rational), *others)) if others else rational


def multiply(values: Sequence[Scalar], place: Place) -> Scalar:
    if len(values) == 1:
        return values[0]
    _check_bits(sum(_bits(value) - 1 for value in values), place)
    rational = math.prod((value for value in values if type(value) is fmpq), start=fmpq(1))
    others = [symbolic(value) for value in values if type(value) is not fmpq]
    return scalar(sympy.Mul(symbolic(rational), *others)) if others else rational


def inverse(value: Scalar, place: Place) -> Scalar:
    if type(value) is not fmpq:
        return _finite(sympy.Pow(symbolic(value), -1), "division by zero", place)
    if value == 0:
        raise NotASeries(place.message("division by zero"))
    return 1 / value


def power(base: Scalar, exponent: Scalar, place: Place) -> Scalar:
    """The principal power."""
    budget.check()
    check_exponent(exponent, place)
    if type(base) is type(exponent) is fmpq and (root := _root(base, int(exponent.q))) is not None:
        count = abs(int(exponent.p))
        _check_bits(int(math.log2(max(abs(int(root.p)), int(root.q))) * count), place)
        return (root if exponent >= 0 else inverse(root, place)) ** count
    if type(exponent) is not fmpq or exponent.q != 1:
        _check_irrational(base, place)
    _check_growth(symbolic(base), symbolic(exponent), place)
    return _finite(sympy.Pow(symbolic(base), symbolic(exponent)), "this power has no finite value", place)


def apply(name: str, value: Scalar, place: Place) -> Scalar:
    """An elementary function of a constant."""
    budget.check()
    if name == "sqrt":
        return power(value, fmpq(1, 2), place)
    _check_irrational(value, place)
    argument = symbolic(value)
    if name != "log":
        _check_size(argument, f"the argument of {name}", place)
        for logarithm in argument.atoms(sympy.log):  # exp(n*log(b)) becomes b^n
            _check_growth(logarithm.args[0], argument, place)
    function = sympy.LambertW if name == "lambertw" else getattr(sympy, name)
    return _finite(function(argument), f"{name} has no finite value here", place)


def factorial(value: Scalar, place: Place) -> Scalar:
    if type(value) is not fmpq or value.q != 1 or value < 0:
        raise place.error("a factorial is taken of a whole number only")
    n = int(value.p)
    _check_bits(n * (n.bit_length() - 2), place)
    return fmpq(fmpz.fac_ui(n))


def check_exponent(exponent: Scalar, place: Place) -> None:
    if type(exponent) is not fmpq:
        _check_size(symbolic(exponent), "the exponent", place)
    elif abs(exponent) > limits.MAX_EXPONENT:
        raise place.limit(f"the exponent is above the limit of {limits.MAX_EXPONENT:,}")


def _root(value: fmpq, degree: int) -> fmpq | None:
    """The principal root, if it is rational."""
    if degree == 1:
        return value
    if value < 0 or degree > limits.MAX_EXPONENT:
        return None
    (p, p_exact), (q, q_exact) = (gmpy2.iroot(int(part), degree) for part in (value.p, value.q))
    return fmpq(int(p), int(q)) if p_exact and q_exact else None


def _bits(value: Scalar) -> int:
    """The size of the largest rational number in a constant."""
    if type(value) is fmpq:
        return max(1, int(value.height_bits()))
    rationals = symbolic(value).atoms(sympy.Rational)
    return max((int(max(abs(r.p), r.q)).bit_length() for r in rationals), default=1)


def _check_bits(bits: int, place: Place) -> None:
    if bits > limits.MAX_NUMBER_BITS:
        raise place.limit(f"the number is larger than the limit of {limits.MAX_NUMBER_BITS:,} bits")


def _check_irrational(value: Scalar, place: Place) -> None:
    if _bits(value) > MAX_IRRATIONAL_BITS:
        raise place.limit(
            f"a number in a root or a function is above the limit of {MAX_IRRATIONAL_BITS:,} bits"
        )


def _check_growth(base: Any, exponent: Any, place: Place) -> None:
    """SymPy raises the numbers in the base to the numbers in the exponent at once."""
    count = max((abs(int(r.p)) for r in exponent.atoms(sympy.Rational)), default=1)
    inner = max((abs(int(p.exp.p)) for p in base.atoms(sympy.Pow) if p.exp.is_Rational), default=1)
    if inner > 1 and count * inner > limits.MAX_EXPONENT:
        raise place.limit(f"the exponent is above the limit of {limits.MAX_EXPONENT:,}")
    _check_bits((_bits(base) - 1) * count, place)


def _check_size(value: Any, what: str, place: Place) -> None:
    """SymPy evaluates a number to learn its sign, which never ends for a tower of exponentials."""
    if value.is_number:
        size = abs(value.evalf(5))
        if size.is_Number and size.is_finite and size > limits.MAX_EXPONENT:
            raise place.limit(f"{what} is a constant above the limit of {limits.MAX_EXPONENT:,}")


def _finite(value: Any, cause: str, place: Place) -> Scalar:
    if value.has(*INFINITIES, sympy.AccumBounds):
        raise NotASeries(place.message(cause))
    return scalar(value)
