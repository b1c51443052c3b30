"""What a change x^n in an unknown does to the residuals, to first order, for a symbolic n.

The lowest terms form the leading matrix. For one differential equation it is the polynomial A(q) of Boulier
and Lemaire, which is the generalised separant of Falkensteiner, Zhang and Vo; for a constrained system it is
Pryce's Jacobian, scaled; for a functional equation it holds powers such as 2^n.

If the matrix is the same for all series with some prefix then, by the mean value theorem, two such series
that first differ at stage q have residuals that first differ by the matrix at q times that difference.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import Any, NamedTuple

import sympy

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node, total
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported
from lazyseries.solvers.offsets import smallest_offsets
from lazyseries.solvers.ordinary.coefficients import powers_of
from lazyseries.solvers.ordinary.indicial import INDEX, Exponential, gathered, value_at
from lazyseries.solvers.ordinary.terms import ONE, X, chain_factor, holding

# How many choices of as many equations as there are unknowns are tried.
_CHOICES = 64
_N = nodes.Constant(INDEX)


@dataclass
class Tangent:
    """The sum of base^n * x^n * series over `main`, and for each of `minor` a rest of degree >= 2n + it."""

    main: list[tuple[int, Element, Node]] = field(default_factory=list)
    minor: dict[int, int] = field(default_factory=dict)

    def mapped(self, change: Callable[[Node], Node], shift: int) -> "Tangent":
        main = [(j, base, change(series)) for j, base, series in self.main]
        return Tangent(main, {j: low + shift for j, low in self.minor.items()})


def _sum(tangents: Iterable[Tangent]) -> Tangent:
    groups: list[tuple[int, Element, list[Node]]] = []
    minor: dict[int, int] = {}
    for tangent in tangents:
        for j, base, series in tangent.main:
            same = [terms for k, other, terms in groups if k == j and SYMBOLIC.is_zero(base - other)]
            if same:
                same[0].append(series)
            else:
                groups.append((j, base, [series]))
        minor.update({j: min(low, minor.get(j, low)) for j, low in tangent.minor.items()})
    return Tangent([(j, base, total(*terms)) for j, base, terms in groups], minor)


class Linearisation:
    """The tangents of the roots at the given series. They hold for n >= floor."""

    def __init__(self, roots: Sequence[Node], series: Sequence[Node], scope: Scope) -> None:
        self.scope, self.floor = scope, 0
        self._done = {node: Tangent([(j, SYMBOLIC.one, ONE)]) for j, node in enumerate(series)}
        for node in holding(roots, set(series)):
            if node not in self._done:
                self._done[node] = self._rule(node)
        self.tangents = [self._of(root) for root in roots]

    def _of(self, node: Node) -> Tangent:
        return self._done.get(node) or Tangent()

    def _times(self, node: Node, factor: Callable[[], Node]) -> Tangent:
        if node not in self._done:
            return Tangent()
        tangent, value = self._done[node], factor()
        return tangent.mapped(
            lambda series: value * series, self.scope.form(value).low if tangent.minor else 0
        )

    def _rule(self, node: Node) -> Tangent:
        match node:
            case nodes.Sum():
                return _sum(map(self._of, node.terms))
            case nodes.Product(left=left, right=right):
                return _sum([self._times(left, lambda: right), self._times(right, lambda: left)])
            case nodes.Quotient(left=left, right=right):
                return _sum([self._times(left, lambda: 1 / right), self._times(right, lambda: -node / right)])
            case nodes.Power() | nodes.Apply():
                factor = chain_factor(node)
                return self._times(node.argument, lambda: factor)
            case nodes.Derivative():
                return self._of(node.argument).mapped(lambda s: _N * s / X + nodes.Derivative(s), -1)
            case nodes.Integral():
                self._lift_floor(self._of(node.argument))
                return self._of(node.argument).mapped(lambda s: X * nodes.Map(s, _integrated), 1)
            case nodes.Compose(outer=outer, inners=(inner,)):
                through = self._times(inner, lambda: nodes.Compose(nodes.Derivative(outer), (inner,)))
                return _sum([through, self._composed(self._of(outer), inner)])
        raise Unsupported("an equation that transforms the coefficients of an unknown")

    def _lift_floor(self, tangent: Tangent) -> None:
        """Make sure that the tangent has no pole and no constant term."""
        lows = [*(self.scope.form(series).low for _, _, series in tangent.main), *tangent.minor.values()]
        self.floor = max([self.floor, *(1 - low for low in lows)])

    def _composed(self, outer: Tangent, inner: Node) -> Tangent:
        self._lift_floor(outer)
        slope = self.scope.form(inner).entry(1)
        if SYMBOLIC.is_zero(slope):
            lows = (Tangent([], {j: 2 * self.scope.form(series).low}) for j, _, series in outer.main)
            return _sum([Tangent([], outer.minor), *lows])
        unit = nodes.Power(inner / (nodes.as_node(slope) * X), INDEX)
        main = [(j, base * slope, unit * nodes.Compose(series, (inner,))) for j, base, series in outer.main]
        return Tangent(main, outer.minor)


def _integrated(degree: int, c: Any) -> Any:
    return c / (INDEX + degree + 1)


class Leading(NamedTuple):
    """At stage q, coefficient q + d[j] of unknown j first enters coefficient q + c[i] of residual rows[i].

    This holds from stage `first` on, with the factor matrix[i][j], whose index is q.
    """

    rows: tuple[int, ...]
    c: list[int]
    d: list[int]
    matrix: list[dict[int, Exponential]]
    determinant: Exponential
    first: int

    def elements(self) -> list[Element]:
        return [c for row in self.matrix for entry in row.values() for term in entry for c in term]

    def solved(self, stage: int, right: Sequence[Element]) -> list[Element]:
        """The solution of the linear system of that stage."""
        size = len(self.rows)
        rows = [{j: value_at(entry, stage) for j, entry in row.items()} for row in self.matrix]
        pivots = _eliminated([row | {size: c} for row, c in zip(rows, right)], size)
        values: dict[int, Element] = {}
        for j, row in reversed(pivots):
            values[j] = (row.get(size, 0) - sum(c * values[k] for k, c in row.items() if k in values)) / row[
                j
            ]
        return [values[j] for j in range(size)]


def squares(count: int, size: int) -> Iterable[tuple[int, ...]]:
    """Choices of `size` among `count` equations."""
    return islice(combinations(range(count), size), _CHOICES)


def lowest_terms(
    tangent: Tangent, scope: Scope, reduced: Callable[[Element], Element], depth: int
) -> dict[int, tuple[int, Exponential]]:
    """For each unknown the degree and value of the first term, which is zero if `depth` terms all are."""
    found = {}
    for j in dict.fromkeys(j for j, _, _ in tangent.main):
        forms = [(base, scope.form(series)) for k, base, series in tangent.main if k == j]
        forms = [(base, form) for base, form in forms if not form.is_zero]
        if not forms:
            continue
        low = min(form.low for _, form in forms)
        for degree in range(low, low + depth + 1):
            entry = [(base, c) for base, form in forms if (c := reduced(form.entry(degree)))]
            if entry:
                break
        found[j] = degree, entry
    return found


def leading_part(
    linearisation: Linearisation, size: int, reduced: Callable[[Element], Element], depth: int
) -> Leading | None:
    """The leading matrix of some `size` residuals, if it is not singular at every stage."""
    lowest = [
        lowest_terms(tangent, linearisation.scope, reduced, depth) for tangent in linearisation.tangents
    ]
    for rows in squares(len(lowest), size):
        offsets = smallest_offsets(
            [[-lowest[i][j][0] if j in lowest[i] else None for j in range(size)] for i in rows]
        )
        if offsets is None:
            continue
        c, d = offsets
        matrix = [
            {j: _shifted(entry, d[j]) for j, (degree, entry) in lowest[i].items() if degree == ci - d[j]}
            for i, ci in zip(rows, c)
        ]
        terms = ((base, reduced(SYMBOLIC.numerator(p))) for base, p in _determinant(matrix))
        if determinant := [(base, p) for base, p in terms if p]:
            tangents = [linearisation.tangents[i] for i in rows]
            minor = (ci - 2 * d[j] - low + 1 for t, ci in zip(tangents, c) for j, low in t.minor.items())
            return Leading(rows, c, d, matrix, determinant, max([linearisation.floor - min(d), *minor]))
    return None


def _shifted(entry: Exponential, shift: int) -> Exponential:
    index = SYMBOLIC.symbol(INDEX) + shift
    return [(base, SYMBOLIC.substitute(c, {INDEX: index}) * base**shift) for base, c in entry]


def _determinant(matrix: list[dict[int, Exponential]]) -> Exponential:
    """The determinant, up to its sign and a denominator."""
    bases = gathered([(base, SYMBOLIC.one) for row in matrix for entry in row.values() for base, _ in entry])
    powers = [(base, sympy.Dummy("power")) for base, _ in bases if base != 1]

    def element(entry: Exponential) -> Element:
        named = (
            c * math.prod(SYMBOLIC.symbol(s) for b, s in powers if SYMBOLIC.is_zero(b - base))
            for base, c in entry
        )
        return sum(named, SYMBOLIC.zero)

    pivots = _eliminated([{j: element(entry) for j, entry in row.items()} for row in matrix], len(matrix))
    if len(pivots) < len(matrix):
        return []
    terms = [(SYMBOLIC.one, SYMBOLIC.numerator(math.prod(row[j] for j, row in pivots)))]
    for base, symbol in powers:
        terms = [(b * base**k, part) for b, c in terms for k, part in enumerate(powers_of(c, symbol))]
    return gathered(terms)


def _eliminated(rows: list[dict[int, Element]], size: int) -> list[tuple[int, dict[int, Element]]]:
    """Sparse Gaussian elimination on the first columns: each pivot's column and row, until one is missing."""
    pivots = []
    while rows:
        budget.check()
        row = rows.pop(min(range(len(rows)), key=lambda i: len(rows[i])))
        columns = [j for j, c in row.items() if j < size and not SYMBOLIC.is_zero(c)]
        if not columns:
            break
        j = min(columns, key=lambda j: SYMBOLIC.bits(row[j]))
        pivots.append((j, row))
        for other in rows:
            if j in other:
                ratio = other.pop(j) / row[j]
                other.update({k: other.get(k, 0) - ratio * c for k, c in row.items() if k != j})
    return pivots
