"""The part of the prolonged system that bears on a point, in an order in which it can be solved."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from lazyseries.solvers.structural.analysis import Analysis
from lazyseries.solvers.structural.jets import Jet


class Place(NamedTuple):
    """A stage k, a diagonal block of the Jacobian, and the orders in the variables other than time."""

    stage: int
    block: int
    spatial: tuple[int, ...]


class Cell(NamedTuple):
    """The derivatives of order k + c[i] of a block's equations, and those of order k + d[j] of its unknowns.

    In these the equations have rows of the system Jacobian. Their other jets are in earlier cells.
    """

    place: Place
    equations: list[Any]
    jets: list[Jet]


def cells(analysis: Analysis, wanted: Iterable[Jet]) -> list[Cell]:
    """The cells of the wanted jets and of those up to the offsets d, and all that they depend on."""
    space, (_, d) = analysis.space, analysis.offsets
    block_of = {j: b for b, block in enumerate(analysis.triangular_blocks) for j in block.columns}
    pending = [*wanted, *(space.pure(j, k) for j, top in enumerate(d) for k in range(top + 1))]
    found: dict[Place, Cell] = {}
    while pending:
        j, orders = pending.pop()
        place = Place(orders[0] - d[j], block_of[j], orders[1:])
        if place not in found:
            found[place] = _cell(analysis, place)
            pending += [jet for equation in found[place].equations for jet in space.jets(equation)]
    return [found[place] for place in sorted(found)]


def _cell(analysis: Analysis, place: Place) -> Cell:
    (c, d), (k, block, spatial) = analysis.offsets, place
    rows, columns = analysis.triangular_blocks[block]
    equations = [analysis.prolonged(i, (k + c[i], *spatial)) for i in rows if k + c[i] >= 0]
    return Cell(place, equations, [Jet(j, (k + d[j], *spatial)) for j in columns if k + d[j] >= 0])
