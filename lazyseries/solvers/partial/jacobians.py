"""Square systems whose Jacobian is invertible at the expansion point."""

from collections.abc import Sequence

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet
from lazyseries.errors import Undecided
from lazyseries.solvers.partial.jets import ZERO, Jets, over
from lazyseries.solvers.partial.point import Point

# The partial derivatives of one equation, by the leaders that it holds.
Row = dict[Jet, Node]


def jacobian(jets: Jets, residuals: Sequence[Node], leaders: Sequence[Jet]) -> list[Row]:
    return [{w: jets.partial(f, jets.node(w)) for w in leaders if w in jets.of(f)} for f in residuals]


def solved_linear(point: Point, matrix: Sequence[Row], rests: Sequence[Node]) -> dict[Jet, Node]:
    """The w with matrix * w + rests = 0, by Gauss's elimination on pivots that are units at the point."""
    rows = [(dict(row), rest) for row, rest in zip(matrix, rests)]
    eliminated = []
    while rows:
        budget.check()
        i, leader = _pivot(point, [row for row, _ in rows])
        row, rest = rows.pop(i)
        pivot = row.pop(leader)
        eliminated.append((leader, pivot, row, rest))
        for k, (other, constant) in enumerate(rows):
            if leader in other:
                factor = over(other.pop(leader), pivot)
                other.update({w: other.get(w, ZERO) - factor * entry for w, entry in row.items()})
                rows[k] = other, constant - factor * rest
    values: dict[Jet, Node] = {}
    for leader, pivot, row, rest in reversed(eliminated):
        values[leader] = over(-nodes.total(rest, *(entry * values[w] for w, entry in row.items())), pivot)
    return values


def _pivot(point: Point, rows: Sequence[Row]) -> tuple[int, Jet]:
    """A rational constant if there is one, as it costs no division and assumes nothing; in a short row."""
    places = [(i, w) for i, row in enumerate(rows) for w in row]
    places.sort(key=lambda p: (nodes.rational_value(rows[p[0]][p[1]]) is None, len(rows[p[0]])))
    for i, w in places:
        if point.is_unit(rows[i][w]):
            return i, w
    raise Undecided("the Jacobian of the equations in their leaders is singular at the expansion point")
