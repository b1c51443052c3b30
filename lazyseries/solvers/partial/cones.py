"""A series put together from its values on cones of derivatives."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg.stairs import Cone
from lazyseries.solvers.partial.jets import ZERO, is_nil


@dataclass(frozen=True, eq=False)
class Piece:
    """The vertex of a cone equals `value`, where the variables that are not free vanish."""

    cone: Cone
    value: Node
    text: str

    def on(self, part: Cone) -> Node:
        """The value on a cone inside this one."""
        value = nodes.derivative(self.value, part.vertex.over(self.cone.vertex))
        return value if part.free == self.cone.free else restricted(value, part.free, len(part.vertex.orders))


def restricted(node: Node, free: frozenset[int], arity: int) -> Node:
    """The series with zero for each variable that is not free."""
    if isinstance(node, nodes.Constant):
        return node
    if isinstance(node, nodes.Variable):
        return node if node.index in free else ZERO
    return nodes.Compose(node, tuple(nodes.Variable(i) if i in free else ZERO for i in range(arity)))


def meet(a: Cone, b: Cone) -> bool:
    """Whether two cones share a jet."""
    return a.vertex.unknown == b.vertex.unknown and all(c.holds(a.vertex.lcm(b.vertex)) for c in (a, b))


def shared_out(whole: Cone, pieces: Sequence[Piece]) -> Iterator[tuple[Cone, Piece | None]]:
    """A cone cut into disjoint cones, each with the first piece that holds it, if any does.

    >>> from lazyseries.diffalg import Jet
    >>> plane = frozenset({0, 1})
    >>> leader = Piece(Cone(Jet("u", (1, 1)), plane), ZERO, "u_xy = 0")
    >>> parts = shared_out(Cone(Jet("u", (0, 0)), plane), [leader])
    >>> [(cone.vertex.orders, set(cone.free)) for cone, owner in parts if owner is None]
    [((0, 0), {1}), ((1, 0), {0})]
    """
    stack = [whole]
    while stack:
        budget.check()
        cone = stack.pop()
        piece = next((piece for piece in pieces if meet(cone, piece.cone)), None)
        cut = None if piece is None else _cut(cone, piece.cone)
        if cut is None:
            yield cone, piece
        else:
            stack += [Cone(cone.vertex.diff(cut), cone.free), Cone(cone.vertex, cone.free - {cut})]


def _cut(cone: Cone, other: Cone) -> int | None:
    """A variable in which a cone reaches outside another that it meets."""
    below = cone.vertex.over(other.vertex)
    return next((i for i in sorted(cone.free) if below[i] < 0 or i not in other.free), None)


def assembled(parts: Iterable[tuple[Cone, Node]]) -> Node:
    """The series that has these values on these disjoint cones, and is zero off them."""
    terms = []
    for cone, value in parts:
        for variable, order in enumerate(cone.vertex.orders):
            if variable in cone.free:
                for _ in range(order):
                    value = nodes.Integral(value, variable, strict=True)
            elif not is_nil(value):
                value = nodes.Variable(variable) ** order / math.factorial(order) * value
        terms.append(value)
    return nodes.total(*terms)


def assembled_on(whole: Cone, parts: Iterable[tuple[Cone, Node]]) -> Node:
    """The value on a cone, from those on disjoint parts of it."""
    return assembled(
        (Cone(cone.vertex._replace(orders=cone.vertex.over(whole.vertex)), cone.free), value)
        for cone, value in parts
    )
