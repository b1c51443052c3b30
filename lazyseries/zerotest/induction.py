"""Proof by induction on the degree in one variable t, for series that no finite system defines.

Suppose that the t-derivative of each relation is a regular combination of the relations and of their
derivatives in the other variables. Then relations that vanish at t = 0 vanish to every order in t.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lazyseries.definitions import nodes
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest import closure, writing
from lazyseries.zerotest.chain import Chain, Reduction, Relation
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.generators import Substitution
from lazyseries.zerotest.outcome import Outcome, Stuck
from lazyseries.zerotest.systems import Derivative, prolonged


class _Layers(Chain):
    """A chain that also reduces by the derivatives of its relations in the variables other than t."""

    def __init__(self, field: Field, depth: int, direction: int) -> None:
        super().__init__(field, depth)
        self.direction = direction
        self.parents: dict[Relation, tuple[Relation, tuple[int, ...]]] = {}

    def reduce(self, p: Polynomial) -> Reduction:
        own = dict(self.relations)
        try:
            while True:
                reduction = super().reduce(p)
                jets = [g for g in self.field.occurring(reduction.remainder) if g not in self.relations]
                new = {g: r for g in jets for parent in own.values() if (r := self._derived(parent, g))}
                if not new:
                    return reduction
                self.relations.update(new)
        finally:
            self.relations = own

    def _derived(self, parent: Relation, g: Generator) -> Relation | None:
        leader = parent.leader
        if not (isinstance(g, Derivative) and isinstance(leader, Derivative) and g.unknown is leader.unknown):
            return None
        orders = tuple(a - b for a, b in zip(g.orders, leader.orders))
        if g.kind is not Kind.EVOLVING or min(orders) < 0 or orders[self.direction]:
            return None
        p = prolonged(self.field, Fraction.whole(parent.polynomial), leader.orders, g.orders).top
        if g.symbol not in p.degrees or not self.field.is_nonzero(p.head(g.symbol)[0], self.depth):
            return None
        relation = Relation(p, g, parent.known)
        self.parents[relation] = parent, orders
        return relation

    def supposed(self, reduction: Reduction) -> list[Relation]:
        return [self.parents[r][0] if r in self.parents else r for r in super().supposed(reduction)]


def prove(
    field: Field, goal: Polynomial, direction: int, depth: int, on_boundary: Callable[[Polynomial], Outcome]
) -> Outcome:
    """`on_boundary` proves that a polynomial in series that do not depend on t is zero."""
    chain = _Layers(field, depth, direction)
    unknowns = {g.unknown: None for g in field.occurring(goal) if isinstance(g, Derivative)}
    generators = chain.start(
        Fraction.whole(goal), *(field.normal(f) for u in unknowns for f in u.rules.values())
    )
    reduction, changes = closure.close(chain, goal, [direction])
    if not all(closure.is_regular(field, r, changes[r]) for r in changes):
        raise Stuck("its equations are singular at the origin, and leave infinitely many derivatives free")
    inners = tuple(nodes.as_node(0) if i == direction else nodes.Variable(i) for i in range(field.arity))
    images = tuple(field.zero if i == direction else x for i, x in enumerate(field.variables))
    restrict = Substitution(field, field, inners, images)
    starts = [on_boundary(restrict(Fraction.whole(r.polynomial)).top) for r in changes]

    def lines() -> Iterator[str]:
        writer, t = writing.Writer(field), field.frame.variables[direction]
        labels = {r: f"R{k}" for k, r in enumerate(changes, 1)}
        for r, (parent, orders) in chain.parents.items():
            if parent in labels:
                labels[r] = f"[{field.frame.jet_name(labels[parent], orders)}]"
        yield from writer.definitions(generators, derivatives=True)
        yield writing.numerator_line(writer, goal)
        yield from writing.known_lines(
            writer, [reduction, *(c[0].reduction for c in changes.values())], labels
        )
        yield from writing.system_lines(writer, list(changes), changes, labels)
        yield f"It is regular, and brackets hold numerators of derivatives that are not in {t}."
        for r, start in zip(changes, starts):
            yield f"At {t} = 0, {labels[r]} = 0:"
            yield from (f"    {line}" for line in start.lines())
        yield f"By induction on the degree in {t}, each of them is zero throughout."
        yield writing.final_line(writer, reduction, labels)

    return Outcome("induction", lines)
