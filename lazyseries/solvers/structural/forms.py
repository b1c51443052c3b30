"""Expressions with numbers put in for some symbols, in ball arithmetic.

Call everything here inside `balls.precision`. A coefficient whose ball holds zero counts as zero.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any, TypeAlias

import flint
import sympy
from flint import acb, arb

from lazyseries import budget
from lazyseries.domains.exact.balls import Ball
from lazyseries.domains.scalars import as_rational
from lazyseries.errors import Unsupported

# Pairs of a generator and its power. A generator is a symbol, or an expression that is no polynomial.
Monomial: TypeAlias = frozenset[tuple[Any, int]]
Form: TypeAlias = dict[Monomial, Ball]
Values: TypeAlias = dict[Any, Ball]

ONE: Monomial = frozenset()

# A higher power of a sum is left as a generator.
_LARGEST_EXPANSION = 32


def form(expression: Any, values: Mapping[Any, Ball]) -> Form:
    """The expression as a polynomial in what the values leave open.

    >>> x, y = sympy.symbols("x y")
    >>> form(x * y + (y - 3) * x**2, {y: acb(3)})
    {frozenset({(x, 1)}): 3.00000000000000}
    """
    return {monomial: c for monomial, c in _expanded(expression, values).items() if not vanishes(c)}


def evaluate(expression: Any, values: Mapping[Any, Ball]) -> Ball:
    """The value of an expression all of whose symbols have one."""
    return _expanded(expression, values)[ONE]


def vanishes(c: Ball) -> bool:
    return bool(c.is_finite() and c.contains(0))


def size(c: Ball) -> Any:
    """The modulus as an exact number, so that comparisons are decided."""
    return abs(c.mid()).mid()


def blurred(c: Ball, tolerance: Any) -> Ball:
    """The midpoint of c, with this relative radius."""
    return c.mid() * arb(1, tolerance)


def symbols_of(f: Form) -> set[Any]:
    return {symbol for monomial in f for generator, _ in monomial for symbol in generator.free_symbols}


def is_polynomial(f: Form) -> bool:
    return all(generator.is_Symbol for monomial in f for generator, _ in monomial)


def degree(f: Form) -> int:
    return max((sum(power for _, power in monomial) for monomial in f), default=0)


def added(f: Form, g: Form) -> Form:
    return f | {monomial: f[monomial] + c if monomial in f else c for monomial, c in g.items()}


def multiplied(f: Form, g: Form) -> Form:
    product: Form = {}
    for left, a in f.items():
        budget.check()
        for right, b in g.items():
            powers = dict(left)
            for generator, power in right:
                powers[generator] = powers.get(generator, 0) + power
            monomial = frozenset(powers.items())
            product[monomial] = product.get(monomial, 0) + a * b
    return product


def _expanded(expression: Any, values: Mapping[Any, Ball]) -> Form:
    if expression.is_Symbol:
        return {ONE: values[expression]} if expression in values else _generator(expression)
    if expression.is_Atom or isinstance(expression, sympy.CRootOf):
        return {ONE: _number(expression)}
    parts = [_expanded(argument, values) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        return reduce(added if expression.is_Add else multiplied, parts)
    if all(part.keys() == {ONE} for part in parts):
        return {ONE: _applied(expression, [part[ONE] for part in parts])}
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        if expression.base.is_Symbol:
            return _generator(expression.base, int(expression.exp))
        if expression.exp <= _LARGEST_EXPANSION:
            return reduce(multiplied, [parts[0]] * int(expression.exp))
    return _generator(expression)


def _generator(expression: Any, power: int = 1) -> Form:
    return {frozenset({(expression, power)}): acb(1)}


def _number(atom: Any) -> Ball:
    if (rational := as_rational(atom)) is not None:
        return acb(rational)
    if not atom.is_finite:
        return acb(arb.nan())
    parts = atom.as_real_imag() if atom.is_Float else atom.evalf(flint.ctx.dps + 5).as_real_imag()
    return acb(*(as_rational(sympy.Rational(part)) for part in parts)) * arb(1, (1, -flint.ctx.prec))


def _applied(expression: Any, arguments: list[Ball]) -> Ball:
    if expression.is_Pow:
        base, exponent = arguments
        return base**exponent
    method = getattr(arguments[0], type(expression).__name__.lower(), None)
    if method is None or len(arguments) > 1:
        raise Unsupported(f"{type(expression).__name__} cannot be evaluated numerically")
    return method()
