"""Calculus on equations, as functions of the variables and of the unknowns' derivatives."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import sympy

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.expressions import to_sympy
from lazyseries.definitions.functions import slope
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, as_node, rational_value
from lazyseries.definitions.problem import Frame
from lazyseries.diffalg import Jet
from lazyseries.domains.scalars import as_integer
from lazyseries.errors import Unsupported

ARITHMETIC = (nodes.Sum, nodes.Product, nodes.Quotient, nodes.Power, nodes.Apply)
ZERO, ONE = as_node(0), as_node(1)


class Jets:
    """One node for each derivative of each unknown. Equations are kept as functions of these nodes.

    >>> u = nodes.Unknown("u")
    >>> jets = Jets([u], 2)
    >>> sorted(jet.orders for jet in jets.of(jets.expanded(nodes.Derivative(u * u, 1))))
    [(0, 0), (0, 1)]
    """

    def __init__(self, unknowns: Iterable[nodes.Unknown], arity: int) -> None:
        self.origin = (0,) * arity
        self._nodes: dict[Jet, Node] = {Jet(u.name, self.origin): u for u in unknowns}
        self.jet_at = {node: jet for jet, node in self._nodes.items()}
        self._held: dict[Node, frozenset[Jet]] = {}
        self._rates: dict[int, dict[Node, Node]] = {}

    def node(self, jet: Jet) -> Node:
        """The node of a jet. An unknown that is new gets one."""
        step = Jet(jet.unknown, self.origin)
        node = self._nodes.setdefault(step, nodes.Unknown(jet.unknown))
        self.jet_at[node] = step
        for variable, order in enumerate(jet.orders):
            for _ in range(order):
                step = step.diff(variable)
                node = self._nodes.setdefault(step, nodes.Derivative(node, variable))
                self.jet_at[node] = step
        return node

    def of(self, root: Node) -> frozenset[Jet]:
        """The jets that a node holds."""
        held = self._held
        for node in walk([root], lambda n: () if n in held or n in self.jet_at else n.operands):
            if node in self.jet_at:
                held[node] = frozenset([self.jet_at[node]])
            elif node not in held:
                held[node] = frozenset().union(*(held[operand] for operand in node.operands))
        return held[root]

    def parts(self, root: Node) -> Iterator[Node]:
        """The nodes under a root, operands first, down to jets and to what holds none."""
        return walk([root], lambda n: n.operands if self.of(n) and n not in self.jet_at else ())

    def is_operator(self, node: Node) -> bool:
        """Whether a node acts on an unknown otherwise than point by point, as an integral does."""
        return bool(self.of(node)) and node not in self.jet_at and not isinstance(node, ARITHMETIC)

    def is_differential(self, root: Node) -> bool:
        """Whether a node is a function of the variables and the jets."""
        return not any(map(self.is_operator, self.parts(root)))

    def expanded(self, root: Node) -> Node:
        """The node with its derivatives carried out, down to the jets."""
        images: dict[Node, Node] = {}
        for node in self.parts(root):
            if node in self.jet_at or not self.of(node):
                images[node] = node
            elif isinstance(node, nodes.Derivative) and self.is_differential(images[node.argument]):
                images[node] = self.derivative(images[node.argument], node.variable)
            else:
                images[node] = _rebuilt(node, images)
        return images[root]

    def replaced(
        self, root: Node, values: Mapping[Jet, Node], given: Callable[[Node], Node] = lambda node: node
    ) -> Node:
        """The node with values for some jets, and with `given` applied to the parts that hold none."""
        images: dict[Node, Node] = {}
        for node in self.parts(root):
            if node in self.jet_at:
                images[node] = values.get(self.jet_at[node], node)
            else:
                images[node] = _rebuilt(node, images) if self.of(node) else given(node)
        return images[root]

    def derivative(self, root: Node, variable: int) -> Node:
        """The total derivative of a differential function."""

        def leaf(node: Node) -> Node:
            if node in self.jet_at:
                return self.node(self.jet_at[node].diff(variable))
            if isinstance(node, nodes.Variable):
                return ONE if node.index == variable else ZERO
            return ZERO if isinstance(node, nodes.Constant) else nodes.Derivative(node, variable)

        return self._differentiated(root, leaf, self._rates.setdefault(variable, {}))

    def prolonged(self, node: Node, orders: Iterable[int]) -> Node:
        """The total derivative of these orders."""
        for variable, order in enumerate(orders):
            for _ in range(order):
                node = self.derivative(node, variable)
        return node

    def partial(self, root: Node, by: Node) -> Node:
        """The partial derivative by a jet's node or by an operator, all others being fixed."""
        return self._differentiated(root, lambda node: ONE if node is by else ZERO, {})

    def _differentiated(self, root: Node, leaf: Callable[[Node], Node], rates: dict[Node, Node]) -> Node:
        def inside(node: Node) -> tuple[Node, ...]:
            return (
                node.operands if node not in rates and isinstance(node, ARITHMETIC) and self.of(node) else ()
            )

        for node in walk([root], inside):
            budget.check()
            if node not in rates:
                rates[node] = (
                    _chain_rule(node, [rates[a] for a in node.operands]) if inside(node) else leaf(node)
                )
        return rates[root]


def _rebuilt(node: Node, images: Mapping[Node, Node]) -> Node:
    operands = tuple(images[operand] for operand in node.operands)
    if operands == node.operands:
        return node
    return over(*operands) if isinstance(node, nodes.Quotient) else node.rebuilt(*operands)


def is_nil(node: Node) -> bool:
    """Whether a node is the constant zero."""
    return bool(rational_value(node) == 0)


def over(numerator: Node, divisor: Node) -> Node:
    """The quotient, which is plainly zero if the numerator is."""
    return numerator if is_nil(numerator) and not is_nil(divisor) else numerator / divisor


def _chain_rule(node: Node, rates: list[Node]) -> Node:
    if isinstance(node, nodes.Product):
        return rates[0] * node.right + node.left * rates[1]
    if isinstance(node, nodes.Quotient):
        return over(rates[0] - node * rates[1], node.right)
    if isinstance(node, nodes.Power) and (k := as_integer(node.exponent)) is not None:
        return k * node.argument ** (k - 1) * rates[0]
    if isinstance(node, nodes.Power | nodes.Apply):
        ratio = slope(node)
        # Dividing last keeps the result a series where the divisor vanishes.
        return (
            over(ratio.left * rates[0], ratio.right)
            if isinstance(ratio, nodes.Quotient)
            else ratio * rates[0]
        )
    return nodes.total(*rates)


def cancels(node: Node, frame: Frame, then: Callable[[Any], Any] = lambda expression: expression) -> bool:
    """Whether a node, as an expression changed by `then`, is seen to be zero whatever the unknowns are.

    >>> u = nodes.Unknown("u")
    >>> cancels(nodes.Apply("sin", u) ** 2 + nodes.Apply("cos", u) ** 2 - 1, Frame(("x", "y"), (0, 0)))
    True
    """
    try:
        expression = then(to_sympy(node, frame))
    except Unsupported:
        return False
    expression = expression.rewrite(
        [sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh], sympy.exp
    )
    return bool(sympy.expand(sympy.together(expression).as_numer_denom()[0]) == 0)
