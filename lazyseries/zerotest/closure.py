"""Proof by closure: relations whose derivatives are combinations of themselves.

If series v satisfy a linear system h*v' = M*v, with h not zero, and vanish to a high enough order, then they
are zero. The system is checked exactly, so nothing depends on how the relations were found.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from lazyseries.definitions.graph import components
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest.chain import Chain, Reduction, Relation
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction, common_denominator, times
from lazyseries.zerotest.indicial import greatest_valuation
from lazyseries.zerotest.outcome import Doubt


class Change(NamedTuple):
    """A partial derivative of a relation: its denominator, and its numerator's reduction to zero."""

    bottom: Polynomial
    reduction: Reduction


class Block(NamedTuple):
    """Relations that are proved together. `bound` is None if their system is regular at the origin."""

    relations: list[Relation]
    bound: int | None


@dataclass
class Closure:
    goal: Reduction
    changes: dict[Relation, list[Change]]
    blocks: list[Block]


def prove(chain: Chain, goal: Polynomial) -> Closure:
    """A proof that the goal is the zero series; `Doubt` if it seems not to be."""
    while True:
        reduction = chain.reduce(goal)
        if reduction.remainder:
            chain.add(reduction.remainder, known=False)
        elif (changes := _changes(chain, reduction)) is not None:
            break

    def edges(relation: Any) -> Any:
        return [r for change in changes[relation] for r in change.reduction.used if not r.known]

    groups: Any = components(list[Any](changes), edges)
    blocks = [_settle(chain.field, sorted(group, key=lambda r: r.leader.height), changes) for group in groups]
    return Closure(reduction, changes, blocks)


def _changes(chain: Chain, goal: Reduction) -> dict[Relation, list[Change]] | None:
    """The derivatives of the supposed relations that the goal needs; None if the chain had to grow."""
    field = chain.field
    changes: dict[Relation, list[Change]] = {}
    waiting = {relation for relation in goal.used if not relation.known}
    while waiting:
        relation = min(waiting, key=lambda r: r.leader.height)
        changes[relation] = []
        for variable in range(field.arity):
            slope = field.diff(Fraction.whole(relation.polynomial), variable)
            reduction = chain.reduce(slope.top)
            if reduction.remainder:
                chain.add(reduction.remainder, known=False)
                return None
            changes[relation].append(Change(slope.bottom, reduction))
            waiting.update(r for r in reduction.used if not r.known)
        waiting -= changes.keys()
    return changes


def _settle(field: Field, block: list[Relation], changes: dict[Relation, list[Change]]) -> Block:
    """Prove a block, given that the blocks before it are zero."""
    polynomials = [relation.polynomial for relation in block]
    if all(_is_regular(field, change) for relation in block for change in changes[relation]):
        if all(field.value(g) is not None for g in field.occurring(*polynomials)):
            if any(map(field.is_unit, polynomials)):
                raise Doubt
            return Block(block, None)
    rows = [[field.scope.form(field.node(p)) for p in _euler_row(field, block, changes[r])] for r in block]
    bound = greatest_valuation(rows)
    if any(field.search(p).below(bound + 1) for p in polynomials):
        raise Doubt
    return Block(block, bound)


def _is_regular(field: Field, change: Change) -> bool:
    steps = change.reduction.steps
    if any(field.value(g) is None for g in field.occurring(*(step.quotient for step in steps))):
        return False
    return not steps or all(map(field.is_unit, {change.bottom, *(step.scale for step in steps)}))


def _euler_row(field: Field, block: list[Relation], changes: list[Change]) -> Iterator[Polynomial]:
    """h, then each q, in: h times the Euler operator on a relation = the sum of q*relation over the block."""
    row = [field.zero] * len(block)
    for variable, change in zip(field.variables, changes):
        scale, quotients = change.reduction.cofactors(block)
        bottom = times(scale, change.bottom)
        row = [entry + variable * Fraction.lowest(q, bottom) for entry, q in zip(row, quotients)]
    common = common_denominator(row, field.ring.one)
    yield common
    yield from (times(entry.top, common / entry.bottom) for entry in row)
