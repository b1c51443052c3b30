"""Nodes for one problem, with constants folded and equal subexpressions shared."""

from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any

import sympy
from flint import fmpq

from lazyseries.definitions.functions import PARTNERS, call, pair
from lazyseries.definitions.nodes import (
    Constant,
    Derivative,
    Node,
    Product,
    Quotient,
    Sum,
    rational_value,
)
from lazyseries.domains.base import Scalar
from lazyseries.errors import LimitExceeded
from lazyseries.syntax import constants
from lazyseries.syntax.constants import MAX_TOTAL_BITS
from lazyseries.syntax.tree import Place

_RECIPROCALS = {"coth": "tanh", "sech": "cosh", "csch": "sinh"}


class Builder:
    """The arithmetic of the reader. Each `place` is where an error points."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self._bits = 0

    def shared(self, make: Callable[..., Node], *arguments: Hashable) -> Node:
        """make(*arguments), made once."""
        key = (make, *arguments)
        if key not in self._nodes:
            self._nodes[key] = make(*arguments)
        return self._nodes[key]

    def constant(self, value: Scalar) -> Node:
        if type(value) is fmpq:
            self._bits += value.height_bits()
            if self._bits > MAX_TOTAL_BITS:
                raise LimitExceeded(f"the numbers together are above the limit of {MAX_TOTAL_BITS:,} bits")
        # 1 and 1.0 are equal, and are different constants.
        key: tuple[Any, Any] = (value.p, value.q) if type(value) is fmpq else (type(value), value)
        return self._nodes.get(key) or self._nodes.setdefault(key, Constant(value))

    def add(self, terms: Sequence[Node], place: Place) -> Node:
        kept = [term for term in terms if not isinstance(term, Constant)]
        value = constants.add([term.value for term in terms if isinstance(term, Constant)], place)
        if not kept or type(value) is not fmpq or value != 0:
            kept.insert(0, self.constant(value))
        if len(kept) == 1:
            return kept[0]
        return self._nodes.setdefault((Sum, *sorted(map(id, kept))), Sum(tuple(kept)))

    def subtract(self, left: Node, right: Node, place: Place) -> Node:
        return self.add([left, self.multiply([self.constant(fmpq(-1)), right], [], place)], place)

    def multiply(self, above: Sequence[Node], below: Sequence[Node], place: Place) -> Node:
        """The divisions come last, because in several variables each must be exact."""
        values = [node.value for node in above if isinstance(node, Constant)]
        values += [constants.inverse(node.value, place) for node in below if isinstance(node, Constant)]
        scale = self.constant(constants.multiply(values, place))
        factors = [node for node in above if not isinstance(node, Constant)]
        if factors and rational_value(scale) != 1:
            node = self._product(scale, reduce(self._product, factors))
        else:
            node = reduce(self._product, factors) if factors else scale
        for divisor in below:
            if not isinstance(divisor, Constant):
                node = self.shared(Quotient, node, divisor)
        return node

    def _product(self, left: Node, right: Node) -> Node:
        if rational_value(left) == 0:
            return left
        return self._nodes.setdefault((Product, frozenset((left, right))), Product(left, right))

    def power(self, base: Node, exponent: Node, place: Place) -> Node:
        if isinstance(base, Constant) and base.value is sympy.E:
            return self.apply("exp", exponent, place)
        if not isinstance(exponent, Constant):
            return self.apply(
                "exp", self.multiply([exponent, self.apply("log", base, place)], [], place), place
            )
        if isinstance(base, Constant):
            return self.constant(constants.power(base.value, exponent.value, place))
        constants.check_exponent(exponent.value, place)
        return self.shared(Node.__pow__, base, exponent)

    def apply(self, name: str, argument: Node, place: Place) -> Node:
        one = self.constant(fmpq(1))
        if name in _RECIPROCALS:
            return self.multiply([one], [self.apply(_RECIPROCALS[name], argument, place)], place)
        if name in ("log2", "log10"):
            base = self.apply("log", self.constant(fmpq(int(name[3:]))), place)
            return self.multiply([self.apply("log", argument, place)], [base], place)
        if name == "erfc":
            return self.subtract(one, self.apply("erf", argument, place), place)
        if name == "cbrt":
            return self.power(argument, self.constant(fmpq(1, 3)), place)
        if name == "factorial":
            return self.constant(constants.factorial(rational_value(argument), place))
        if isinstance(argument, Constant):
            return self.constant(constants.apply(name, argument.value, place))
        node = self.shared(call, name, argument)
        partner = self._nodes.get((call, PARTNERS.get(name), argument))
        if partner is not None:
            pair(node, partner)
        return node

    def derivative(self, node: Node, orders: Sequence[int]) -> Node:
        """Derivatives are taken in the order of the variables, so that u_xy is u_yx."""
        if not any(orders):
            return node
        if isinstance(node, Constant):
            return self.constant(fmpq(0))
        counts = list(orders)
        while isinstance(node, Derivative):
            counts[node.variable] += 1
            node = node.argument
        for variable, count in enumerate(counts):
            for _ in range(count):
                node = self.shared(Derivative, node, variable)
        return node
