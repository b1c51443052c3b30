"""Weights for the variables under which a recursion looks only backwards.

An unknown reads another with a lag: a vector of exponents, to which an integral or a factor adds and from
which a derivative takes. If each cycle of lags has a positive weighted degree, the definitions are a
contraction, and their fixed point can be computed one weighted component after another.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from heapq import heappop, heappush
from operator import add, mul, sub
from typing import TypeAlias

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.domains.scalars import as_integer

Vector: TypeAlias = tuple[int, ...]
# Who reads, what is read, and the lag.
Edge: TypeAlias = tuple[Hashable, Hashable, Vector]

_MAX_TRIALS = 4000
_VANISHING_AT_ZERO = frozenset(
    ["sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "erf", "lambertw"]
)


def weights_for(definitions: Mapping[nodes.Unknown, Node], arity: int) -> Vector | None:
    """Weights, as level as is cheap, for these definitions; None if none are found.

    A divisor that is no monomial is taken not to vanish at the origin.

    >>> u = nodes.Unknown("u")
    >>> weights_for({u: 1 + nodes.Integral(nodes.derivative(u, (0, 2)), 0)}, 2)
    (5, 2)
    """
    parts = list(walk(definitions.values(), lambda node: _same_variables(node, arity)))

    def edges(weights: Vector) -> list[Edge]:
        lags = _Lags(weights, definitions, parts).lags
        return [(u, v, lag) for u, node in definitions.items() for v, lag in lags[node].items()]

    weights = level_weights(edges, arity)
    return weights if weights and _Lags(weights, definitions, parts).keeps_degrees() else None


def level_weights(edges: Callable[[Vector], Iterable[Edge]], arity: int) -> Vector | None:
    """Weights that make each cycle positive. `edges` gives at least the lags that are least under them.

    >>> level_weights(lambda weights: [("u", "u", (2, -2))], 2)
    (3, 2)
    """
    cycles: list[Vector] = []
    coarse = _least_above((1,) * arity, edges, cycles)
    if coarse is None or max(coarse) == 1:
        return coarse
    # Finer weights waste fewer coefficients beyond a total degree, but cut the series into more pieces.
    fine = _least_above((2,) * arity, edges, cycles) or coarse
    return min(coarse, fine, key=lambda weights: Fraction(max(weights), min(weights)))


def _least_above(
    start: Vector, edges: Callable[[Vector], Iterable[Edge]], cycles: list[Vector]
) -> Vector | None:
    """Best first: a cycle that is not positive can be mended only by raising a variable that it gains."""
    heap, seen = [(0, 0, start)], {start}
    while heap and len(seen) < _MAX_TRIALS:
        budget.check()
        weights = heappop(heap)[2]
        cycle = next((c for c in cycles if _degree(c, weights) <= 0), None)
        if cycle is None:
            cycle = _bad_cycle(edges(weights), weights)
            if cycle is None:
                return weights
            if any(max(map(add, cycle, other)) <= 0 for other in cycles):
                return None
            cycles.append(cycle)
        for i, gain in enumerate(cycle):
            raised = (*weights[:i], weights[i] + 1, *weights[i + 1 :])
            if gain > 0 and raised not in seen:
                seen.add(raised)
                heappush(heap, (max(raised), sum(raised), raised))
    return None


def _degree(vector: Vector, weights: Vector) -> int:
    return int(sum(map(mul, vector, weights)))


def _keep_least(lags: dict[Hashable, Vector], key: Hashable, lag: Vector, weights: Vector) -> None:
    if key not in lags or _degree(lag, weights) < _degree(lags[key], weights):
        lags[key] = lag


def _bad_cycle(edges: Iterable[Edge], weights: Vector) -> Vector | None:
    """The lag of a cycle whose degree is not positive, found by eliminating one vertex after another."""
    reads: dict[Hashable, dict[Hashable, Vector]] = {}
    for reader, read, lag in edges:
        _keep_least(reads.setdefault(reader, {}), read, lag, weights)
    while reads:
        vertex, onward = reads.popitem()
        loop = onward.pop(vertex, None)
        if loop is not None and _degree(loop, weights) <= 0:
            return loop
        for lags in reads.values():
            if (first := lags.pop(vertex, None)) is not None:
                for read, second in onward.items():
                    _keep_least(lags, read, tuple(map(add, first, second)), weights)
    return None


def _same_variables(node: Node, arity: int) -> tuple[Node, ...]:
    return node.inners if isinstance(node, nodes.Compose) and len(node.inners) != arity else node.operands


def monomial(node: Node, arity: int) -> Vector | None:
    """The exponents of a product of constants and variables.

    >>> monomial(3 * nodes.Variable(1) ** 2, 2)
    (0, 2)
    """
    exponents, stack = [0] * arity, [(node, 1)]
    while stack:
        part, times = stack.pop()
        if isinstance(part, nodes.Variable):
            exponents[part.index] += times
        elif isinstance(part, nodes.Product):
            stack += [(part.left, times), (part.right, times)]
        elif isinstance(part, nodes.Power) and (k := as_integer(part.exponent) or 0) > 0:
            stack.append((part.argument, times * k))
        elif not isinstance(part, nodes.Constant):
            return None
    return tuple(exponents)


class _Lags:
    """For each node, a monomial of no higher degree than its first, and its least lag behind each unknown."""

    def __init__(self, weights: Vector, unknowns: Iterable[Node], parts: list[Node]) -> None:
        self.weights, self.zero = weights, (0,) * len(weights)
        self.starts: dict[Node, Vector] = {}
        self.lags: dict[Node, dict[Hashable, Vector]] = {}
        recursive = set(unknowns)
        for node in parts:
            self.starts[node] = self._start(node)
            lags = self.lags[node] = {node: self.zero} if node in recursive else {}
            for operand, step in self._steps(node):
                for unknown, lag in self.lags[operand].items():
                    _keep_least(lags, unknown, tuple(map(add, lag, step)), weights)

    def keeps_degrees(self) -> bool:
        """Whether no substitution into an unknown can lower a degree, as the lags suppose."""
        return max(self.weights) == 1 or all(
            nodes.rational_value(inner) == 0 or _degree(self.starts[inner], self.weights) >= weight
            for node in self.lags
            if isinstance(node, nodes.Compose) and self.lags.get(node.outer)
            for inner, weight in zip(node.inners, self.weights)
        )

    def _unit(self, variable: int, sign: int = 1) -> Vector:
        return tuple(sign * (i == variable) for i in range(len(self.zero)))

    def _start(self, node: Node) -> Vector:
        starts = self.starts
        match node:
            case nodes.Variable():
                return self._unit(node.index)
            case nodes.Sum():
                return min((starts[term] for term in node.terms), key=lambda v: _degree(v, self.weights))
            case nodes.Product():
                return tuple(map(add, starts[node.left], starts[node.right]))
            case nodes.Integral():
                return tuple(map(add, starts[node.argument], self._unit(node.variable)))
            case nodes.Power() if (k := as_integer(node.exponent) or 0) > 0:
                return tuple(k * e for e in starts[node.argument])
            case nodes.Apply() if node.function in _VANISHING_AT_ZERO:
                return starts[node.argument]
        return self.zero

    def _steps(self, node: Node) -> list[tuple[Node, Vector]]:
        """The lag of a node behind each of its operands."""
        match node:
            case nodes.Product():
                return [(node.left, self.starts[node.right]), (node.right, self.starts[node.left])]
            case nodes.Quotient():
                divisor = monomial(node.right, len(self.zero)) or self.zero
                return [
                    (node.left, tuple(map(sub, self.zero, divisor))),
                    (node.right, self.starts[node.left]),
                ]
            case nodes.Integral():
                return [(node.argument, self._unit(node.variable))]
            case nodes.Derivative():
                return [(node.argument, self._unit(node.variable, -1))]
        return [(operand, self.zero) for operand in _same_variables(node, len(self.zero))]
