"""The operators of a series."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

import sympy

from lazyseries.api.space import Space
from lazyseries.definitions.nodes import Constant, Node, Product, Variable, rational_value
from lazyseries.domains.rationals import QQ
from lazyseries.domains.scalars import as_rational
from lazyseries.engines.scope import Scope
from lazyseries.errors import BadInput, NotASeries


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Complex | sympy.Expr) or as_rational(value) is not None


def _product(f: Node, g: Node) -> Node:
    """A zero factor keeps the other one, which may turn out not to be a series."""
    hides = any(
        rational_value(a) == 0 and not isinstance(b, Constant | Variable) for a, b in ((f, g), (g, f))
    )
    return Product(f, g) if hides else f * g


class Arithmetic:
    """A definition in a space. The operators build new definitions and compute nothing."""

    # NumPy's numbers then leave `number * series` to us.
    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, node: Node, space: Space) -> None:
        self._node = node
        self._space = (
            space if space.refines != space.domain.exact else replace(space, refines=not space.refines)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle would freeze the private graph as a file format.
        raise BadInput("a series cannot be pickled; store its coefficients, or the text that defines it")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _new(self, node: Node, space: Space) -> Self:
        return type(self)(node, space)

    def _in(self, space: Space) -> Node:
        return self._space.moved(self._node, space)

    def _derived(self, operation: Callable[[Node], Node]) -> Self:
        space = self._space.join(self._space)
        return self._new(operation(self._in(space)), space)

    def _with(self, other: Any, operation: Callable[[Node, Node], Node]) -> Self:
        if isinstance(other, Arithmetic):
            space = self._space.join(other._space)
            node = other._in(space)
        elif is_number(other):
            node, space = self._space.join(self._space).number(other)
        else:
            return NotImplemented  # type: ignore[no-any-return]
        return self._new(operation(self._in(space), node), space)

    def __add__(self, other: Any) -> Self:
        return self._with(other, operator.add)

    def __radd__(self, other: Any) -> Self:
        return self._with(other, lambda f, g: g + f)

    def __sub__(self, other: Any) -> Self:
        return self._with(other, operator.sub)

    def __rsub__(self, other: Any) -> Self:
        return self._with(other, lambda f, g: g - f)

    def __mul__(self, other: Any) -> Self:
        return self._with(other, _product)

    def __rmul__(self, other: Any) -> Self:
        return self._with(other, lambda f, g: _product(g, f))

    def __truediv__(self, other: Any) -> Self:
        return self._with(other, self._quotient)

    def __rtruediv__(self, other: Any) -> Self:
        return self._with(other, lambda f, g: self._quotient(g, f))

    def _quotient(self, f: Node, g: Node) -> Node:
        # Rational constants are folded in QQ, where p/p is 1.
        divisor, domain = rational_value(g), self._space.domain
        if domain.characteristic and divisor and not domain.convert(divisor):
            raise NotASeries(f"division by {divisor}, which is zero in {domain}")
        return f / g

    def __pow__(self, exponent: Any) -> Self:
        rational = as_rational(exponent)
        if type(exponent) is float and not self._space.domain.exact:
            rational = QQ.convert(sympy.Rational(exponent))
        if rational == 0:
            return self * 0 + 1
        # A rational exponent is not a coefficient: 1/2 and p keep their meaning in GF(p).
        return (
            self._with(exponent, operator.pow) if rational is None else self._derived(lambda f: f**rational)
        )

    def __rpow__(self, base: Any) -> Self:
        return self._with(base, lambda f, g: g**f)

    def __xor__(self, other: Any) -> Self:
        raise BadInput("in Python a power is written f**n; ^ is a power in text only")

    def __neg__(self) -> Self:
        return self._derived(operator.neg)

    def __pos__(self) -> Self:
        return self

    def _is_zero(self) -> bool:
        def decide(scope: Scope) -> bool:
            return scope.zero_test(self._node, scope.domain, scope.grading.arity)

        return replace(self._space, method="auto").attempt(lambda space: decide(space.scope))

    def __eq__(self, other: object) -> bool:
        if other is self:
            self._space.attempt(lambda space: space.scope.form(self._node))
            return True
        difference = self.__sub__(other)
        return NotImplemented if difference is NotImplemented else difference._is_zero()

    def __bool__(self) -> bool:
        return not self._is_zero()
