"""SymPy expressions and the values of functions as exact numbers."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq

from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, ball, precision
from lazyseries.domains.exact.elements import Exact, element_of, inverse
from lazyseries.domains.exact.powers import ONE, PI, I, exp, log, power
from lazyseries.domains.exact.towers import Generator
from lazyseries.domains.exact.writing import to_sympy
from lazyseries.domains.exact.zeros import is_zero, revealed
from lazyseries.domains.scalars import as_rational, refuse_float
from lazyseries.errors import LimitExceeded, NotASeries, OutsideDomain, Unsupported

_NAMES = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "atanh")
FUNCTIONS = {name: getattr(sympy, name) for name in (*_NAMES, "erf", "gamma", "zeta")}
FUNCTIONS["lambertw"] = sympy.LambertW
_NAME_OF = {function: name for name, function in FUNCTIONS.items()}


def from_sympy(expression: Any) -> Element:
    """The element for a SymPy expression."""
    try:
        return _read(expression)
    except RecursionError:
        raise LimitExceeded("a constant is nested too deeply") from None


@lru_cache(maxsize=4096, typed=True)
def _read(e: Any) -> Element:
    if e.is_Atom and not isinstance(e, sympy.CRootOf):
        return _read_atom(e)
    if e.is_Add:
        return sum(map(_read, e.args), fmpq(0))
    if e.is_Mul:
        return math.prod(map(_read, e.args), start=ONE)
    if e.is_Pow:
        return raised(_read(e.base), _read(e.exp))
    if isinstance(e, sympy.CRootOf):
        leading, *rest = (fmpq(int(c)) for c in e.poly.all_coeffs())
        tail = {k: -c / leading for k, c in enumerate(reversed(rest))}
        return element_of(Generator("rootof", None, e, len(rest), tail))
    if e.func in _NAME_OF and len(e.args) == 1:
        return apply(_NAME_OF[e.func], _read(e.args[0]))
    if e.func in _DERIVED:
        return _DERIVED[e.func](_read(e.args[0]))
    raise OutsideDomain(f"{e} is not a constant that the library knows; put a symbol in its place")


def _read_atom(e: Any) -> Element:
    if e.is_Rational:
        return as_rational(e)
    if e.is_Symbol and e.is_commutative:
        return element_of(Generator("symbol", None, e, independence="free"))
    refuse_float(e)
    if e in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise NotASeries(f"a coefficient must be finite, not {e}")
    if e in (sympy.EulerGamma, sympy.Catalan):
        return element_of(Generator(str(e), None, e))
    if e in (sympy.pi, sympy.I, sympy.E):
        return {sympy.pi: PI, sympy.I: I, sympy.E: exp(ONE)}[e]
    if e is sympy.GoldenRatio:
        return _read(e.rewrite(sympy.sqrt))
    if isinstance(e, sympy.AlgebraicNumber):
        return _read(e.as_expr())
    raise OutsideDomain(f"{e} is not a constant that the library knows; put a symbol in its place")


def raised(c: Element, exponent: Element) -> Element:
    """The principal value of c**exponent, where c may be zero."""
    if (type(exponent) is fmpq and exponent.q == 1) or not is_zero(c):
        return power(c, exponent)
    if not to_sympy(exponent).is_positive:
        raise NotASeries(f"0 to the power {exponent} has no finite value")
    return fmpq(0)


@lru_cache(maxsize=1024)
def apply(name: str, c: Element) -> Element:
    """The principal value of a function at c."""
    if name not in FUNCTIONS:
        raise Unsupported(f"the function {name} is not known")
    if name in _SINGULAR and is_zero(_SINGULAR[name](c)):
        raise NotASeries(f"{name} is singular at {c}")
    c = revealed(c)
    if name in ("exp", "log"):
        return exp(c) if name == "exp" else log(c)
    # SymPy knows the special values and the symmetries.
    value = FUNCTIONS[name](to_sympy(c))
    sign, call = value.as_coeff_Mul()
    if call.func is not FUNCTIONS[name]:
        return from_sympy(value)
    return as_rational(sign) * _value(name, from_sympy(call.args[0]), call)


def _value(name: str, c: Element, expression: Any) -> Exact:
    if name in ("sin", "sinh"):
        square = 1 - apply("cos", c) ** 2 if name == "sin" else apply("cosh", c) ** 2 - 1
        if type(square) is Exact and square.bottom is None:
            return element_of(Generator(name, c, expression, 2, {0: square}))
    result = element_of(Generator(name, c, expression))
    if name in ("gamma", "zeta"):
        with precision(PRECISIONS[1]):
            if not ball(result).is_finite():
                raise NotASeries(f"{name} is singular at {c}, or too near a pole to tell")
    return result


# A function is singular where this is zero.
_SINGULAR: dict[str, Callable[[Element], Element]] = {
    "log": lambda c: c,
    "tan": lambda c: apply("cos", c),
    "tanh": lambda c: apply("cosh", c),
    "atan": lambda c: 1 + c * c,
    "atanh": lambda c: 1 - c * c,
}
_DERIVED: dict[Any, Callable[[Element], Element]] = {
    sympy.cot: lambda c: apply("cos", c) * inverse(apply("sin", c)),
    sympy.sec: lambda c: inverse(apply("cos", c)),
    sympy.csc: lambda c: inverse(apply("sin", c)),
    sympy.coth: lambda c: apply("cosh", c) * inverse(apply("sinh", c)),
    sympy.sech: lambda c: inverse(apply("cosh", c)),
    sympy.csch: lambda c: inverse(apply("sinh", c)),
    sympy.acot: lambda c: PI / 2 if is_zero(c) else apply("atan", inverse(c)),
    sympy.acosh: lambda c: log(c + raised(c + 1, ONE / 2) * raised(c - 1, ONE / 2)),
    sympy.erfc: lambda c: 1 - apply("erf", c),
    sympy.erfi: lambda c: -I * apply("erf", I * c),
}
