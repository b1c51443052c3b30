"""Proof by closure: relations whose derivatives are combinations of themselves.

If series v satisfy a linear system h*v' = M*v, with h not zero, and vanish to a high enough order, then they
are zero. The system is checked exactly, so nothing depends on how the relations were found.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from lazyseries.definitions.graph import components
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest.chain import Chain, Reduction, Relation
from lazyseries.zerotest.deformation import sufficient_degree
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction, common_denominator, times
from lazyseries.zerotest.indicial import greatest_valuation
from lazyseries.zerotest.outcome import Doubt


class Change(NamedTuple):
    """A partial derivative of a relation: its denominator, and its numerator's reduction to zero."""

    variable: int
    bottom: Polynomial
    reduction: Reduction


Changes: TypeAlias = dict[Relation, list[Change]]


class Block(NamedTuple):
    """Relations that are zero as they vanish up to degree `bound`; `case` names the reason."""

    relations: list[Relation]
    case: str
    bound: int


class Closure(NamedTuple):
    goal: Reduction
    changes: Changes
    blocks: list[Block]

    @property
    def case(self) -> str:
        """The least plain of the arguments that were needed."""
        cases = [block.case for block in self.blocks]
        return next((case for case in cases if case != "closure"), "closure" if cases else "reduction")


def prove(chain: Chain, goal: Polynomial) -> Closure:
    """A proof that the goal is the zero series; `Doubt` if it seems not to be."""
    field = chain.field
    reduction, changes = close(chain, goal, range(field.arity))
    if not all(is_regular(field, r, changes[r]) for r in changes):
        used = [r for own in changes.values() for change in own for r in change.reduction.used]
        degree = sufficient_degree(chain, [*changes, *used])
        if degree is not None:
            return Closure(reduction, changes, [Block(list(changes), "deformation", degree)])

    def edges(relation: Any) -> Any:
        return [r for change in changes[relation] for r in chain.supposed(change.reduction)]

    groups: Any = components(list[Any](changes), edges)
    blocks = [_settle(field, [r for r in changes if r in group], changes) for group in groups]
    return Closure(reduction, changes, blocks)


def close(chain: Chain, goal: Polynomial, variables: Sequence[int]) -> tuple[Reduction, Changes]:
    """Grow the chain until the goal, and the derivatives of the relations that it needs, reduce to zero."""
    while True:
        reduction = chain.reduce(goal)
        if reduction.remainder:
            chain.add(reduction.remainder, known=False)
        elif (changes := _changes(chain, reduction, variables)) is not None:
            return reduction, changes


def _changes(chain: Chain, goal: Reduction, variables: Sequence[int]) -> Changes | None:
    """None if the chain had to grow."""
    changes: Changes = {}
    waiting = set(chain.supposed(goal))
    while waiting:
        relation = min(waiting, key=lambda r: r.leader.height)
        changes[relation] = []
        for variable in variables:
            slope = chain.field.diff(Fraction.whole(relation.polynomial), variable)
            reduction = chain.reduce(slope.top)
            if reduction.remainder:
                chain.add(reduction.remainder, known=False)
                return None
            changes[relation].append(Change(variable, slope.bottom, reduction))
            waiting.update(chain.supposed(reduction))
        waiting -= changes.keys()
    return changes


def is_regular(field: Field, relation: Relation, changes: list[Change]) -> bool:
    """Whether a relation and the coefficients of its equations are power series."""
    steps = [step for change in changes for step in change.reduction.steps]
    parts = [relation.polynomial, *(p for step in steps for p in (step.quotient, step.relation.polynomial))]
    if any(field.value(g) is None for g in field.occurring(*parts)):
        return False
    bottoms = (change.bottom for change in changes if change.reduction.steps)
    return all(map(field.is_unit, {*bottoms, *(step.scale for step in steps)}))


def _settle(field: Field, block: list[Relation], changes: Changes) -> Block:
    """Prove a block, given that the blocks before it are zero."""
    if all(is_regular(field, relation, changes[relation]) for relation in block):
        if any(field.is_unit(relation.polynomial) for relation in block):
            raise Doubt
        return Block(block, "closure", 0)
    rows = [[field.scope.form(field.node(p)) for p in _euler_row(field, block, changes[r])] for r in block]
    bound = greatest_valuation(rows)
    if any(field.search(relation.polynomial).below(bound + 1) for relation in block):
        raise Doubt
    return Block(block, "valuation bound", bound)


def _euler_row(field: Field, block: list[Relation], changes: list[Change]) -> Iterator[Polynomial]:
    """h, then each q, in: h times the Euler operator on a relation = the sum of q*relation over the block."""
    row = [field.zero] * len(block)
    for change in changes:
        scale, quotients = change.reduction.cofactors(block)
        variable, bottom = field.variables[change.variable], times(scale, change.bottom)
        row = [entry + variable * Fraction.lowest(q, bottom) for entry, q in zip(row, quotients)]
    common = common_denominator(row, field.ring.one)
    yield common
    yield from (times(entry.top, common / entry.bottom) for entry in row)
