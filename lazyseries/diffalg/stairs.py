"""The derivatives that a system leaves free, which are the data that it needs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lazyseries import budget
from lazyseries.diffalg.rankings import Jet
from lazyseries.diffalg.ring import DifferentialRing


class Cone(NamedTuple):
    """A jet and all its derivatives in the free variables: one arbitrary series in those.

    >>> Cone(Jet("u", (1, 0)), frozenset({1})).holds(Jet("u", (1, 5)))
    True
    """

    vertex: Jet
    free: frozenset[int]

    def holds(self, jet: Jet) -> bool:
        """Whether a jet is in the cone."""
        steps = enumerate(jet.over(self.vertex))
        return self.vertex.divides(jet) and all(i in self.free for i, k in steps if k)


def parametric_cones(ring: DifferentialRing, leaders: Iterable[Jet]) -> list[Cone]:
    """The jets that are neither a leader nor a derivative of one, as disjoint cones (Janet's).

    >>> from lazyseries.diffalg import Ranking
    >>> ring = DifferentialRing("xy", Ranking.orderly("u"))
    >>> [(cone.vertex.orders, set(cone.free)) for cone in parametric_cones(ring, [Jet("u", (1, 1))])]
    [((0, 0), {1}), ((1, 0), {0})]
    """
    leaders = list(leaders)
    return [
        Cone(Jet(unknown, orders), free)
        for unknown in ring.unknowns
        for orders, free in _complement(
            [jet.orders for jet in leaders if jet.unknown == unknown], 0, len(ring.variables)
        )
    ]


def _complement(
    corners: Sequence[tuple[int, ...]], variable: int, count: int
) -> Iterator[tuple[tuple[int, ...], frozenset[int]]]:
    """Slice along one variable. From the last corner on, all slices are alike."""
    budget.check()
    if any(not any(corner[variable:]) for corner in corners):
        return
    if variable == count:
        yield (), frozenset()
        return
    last = max((corner[variable] for corner in corners), default=0)
    for k in range(last + 1):
        for orders, free in _complement([c for c in corners if c[variable] <= k], variable + 1, count):
            yield (k, *orders), free | {variable} if k == last else free


def under_the_stair(ring: DifferentialRing, leaders: Iterable[Jet]) -> list[Jet] | None:
    """The jets that are no proper derivative of a leader, lowest first; None if they are infinitely many.

    The leaders of an autoreduced set are among them.

    >>> from lazyseries.diffalg import Ranking
    >>> ring = DifferentialRing("xy", Ranking.orderly("u"))
    >>> [jet.orders for jet in under_the_stair(ring, [Jet("u", (1, 0)), Jet("u", (0, 1))])]
    [(0, 0), (0, 1), (1, 0)]
    """
    cones = parametric_cones(ring, [jet.diff(i) for jet in leaders for i in range(len(ring.variables))])
    if any(cone.free for cone in cones):
        return None
    return sorted((cone.vertex for cone in cones), key=ring.key)
