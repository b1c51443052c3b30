"""Equations in one coefficient that are not polynomial. Whatever is found here is checked afterwards."""

from typing import Any, NamedTuple

import sympy
from sympy.solvers.solvers import unrad

from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC

_LARGEST_EXPRESSION = 24
# For each function, some of the arguments at which it takes a value.
_PREIMAGES = {
    sympy.exp: lambda v: [] if v == 0 else [sympy.log(v), sympy.log(v) + 2 * sympy.pi * sympy.I],
    sympy.sin: lambda v: [sympy.asin(v), sympy.asin(v) + 2 * sympy.pi],
    sympy.cos: lambda v: [sympy.acos(v), sympy.acos(v) + 2 * sympy.pi],
    sympy.tan: lambda v: [] if v**2 == -1 else [sympy.atan(v), sympy.atan(v) + sympy.pi],
    sympy.sinh: lambda v: [sympy.asinh(v), sympy.asinh(v) + 2 * sympy.pi * sympy.I],
    sympy.cosh: lambda v: [sympy.acosh(v), sympy.acosh(v) + 2 * sympy.pi * sympy.I],
    sympy.tanh: lambda v: [] if v**2 == 1 else [sympy.atanh(v), sympy.atanh(v) + sympy.pi * sympy.I],
}
# The functions that take each value at most once.
_INVERSES = {
    sympy.log: sympy.exp,
    sympy.asin: sympy.sin,
    sympy.acos: sympy.cos,
    sympy.atan: sympy.tan,
    sympy.asinh: sympy.sinh,
    sympy.atanh: sympy.tanh,
}


class Candidates(NamedTuple):
    """Simpler equations with no root in common. If they are `complete`, their roots include all the roots."""

    equations: list[Element]
    complete: bool


def candidates(c: Element, symbol: Any) -> Candidates:
    """Where c may vanish: by undoing its only function, or by clearing its radicals.

    >>> y = sympy.Symbol("y")
    >>> candidates(SYMBOLIC.convert(sympy.log(y) - 1), y)
    Candidates(equations=[y - E], complete=True)
    """
    expression = SYMBOLIC.to_sympy(c)
    calls = [call for call in expression.atoms(sympy.Function) if call.has(symbol)]
    if sympy.count_ops(expression) > _LARGEST_EXPRESSION:
        return Candidates([], False)
    if not calls:
        return _without_radicals(expression, symbol)
    value = sympy.Dummy()
    outer = expression.xreplace({calls[0]: value})
    slope = outer.diff(value)
    if len(calls) > 1 or outer.has(symbol) or slope.has(value):
        return Candidates([], False)
    function, target = calls[0].func, -outer.subs(value, 0) / slope
    complete = function in _INVERSES
    arguments = [_INVERSES[function](target)] if complete else _PREIMAGES.get(function, lambda _: [])(target)
    finite = (argument for argument in arguments if not argument.has(sympy.zoo))
    return Candidates([SYMBOLIC.convert(calls[0].args[0] - argument) for argument in finite], complete)


def _without_radicals(expression: Any, symbol: Any) -> Candidates:
    try:
        found = unrad(expression, symbol)
    except NotImplementedError:
        found = None
    if not found or found[1] or found[0] == 0 or not found[0].is_polynomial(symbol):
        return Candidates([], False)
    return Candidates([SYMBOLIC.convert(found[0])], True)
