"""A ranking that suits the claim, whatever the order in which its series were written."""

from __future__ import annotations

from typing import Any

from lazyseries.definitions.graph import components
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.outcome import Stuck


def blocks(field: Field, generators: list[Generator]) -> list[list[Generator]]:
    """The generators, in groups whose derivatives depend on one another, each after those that it needs."""

    def edges(g: Any) -> Any:
        slopes = (field.derivative(g, i) for i in range(field.arity))
        return [h for h in field.occurring(*slopes) if h in generators]

    found: Any = components(list[Any](generators), edges)
    return [sorted(block, key=lambda g: g.height) for block in found]


def rerank(field: Field, goal: Polynomial) -> None:
    """Rank highest the blocks in the most variables, then those in which the goal has the least degree.

    In an addition or multiplication theorem, solving for these causes no swell.
    """
    series = [g for g in field.needed(Fraction.whole(goal))[0] if g.kind is Kind.SERIES]
    monomials = goal.raw.monoms()

    def weight(block: list[Generator]) -> tuple[int, ...]:
        slots = [field.ring.slot(g.symbol) for g in block if g.symbol in goal.degrees]
        degree = max(sum(monomial[slot] for slot in slots) for monomial in monomials)
        reach = sum(bool(field.derivative(block[0], i)) for i in range(field.arity))
        return reach, degree > 0, -degree

    ranked = [g for block in sorted(blocks(field, series), key=weight) for g in block]
    if ranked == series:
        raise Stuck("its series have no better ranking")
    for g in ranked:
        g.place = (next(field.serials),)
