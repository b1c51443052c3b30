"""Polynomial first integrals, such as sn^2 + cn^2. Elimination would find them only after much swell."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb, prod

from lazyseries import budget
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction, common_denominator
from lazyseries.zerotest.ranking import blocks

_MAX_DEGREE = 4
_MAX_MONOMIALS = 40
# The size of the equations that are searched, and of a combination that is still followed.
_MAX_TERMS = 120


def first_integrals(field: Field, generators: Sequence[Generator]) -> Iterator[Fraction]:
    """Fractions Q - Q(0) that are zero, each in generators that depend on one another."""
    for block in blocks(field, list(generators)):
        if len(block) > 1 and all(field.value(g) is not None for g in block):
            for q in _conserved(field, block):
                yield Fraction.whole(q) - field.constant(field.at_origin(q))


def _conserved(field: Field, block: list[Generator]) -> Iterator[Polynomial]:
    """The combinations of small monomials that the Euler operator sends to zero."""
    flow = [
        sum((x * field.derivative(g, i) for i, x in enumerate(field.variables)), field.zero) for g in block
    ]
    common = common_denominator(flow, field.ring.one)
    speeds = [f.top * (common / f.bottom) for f in flow]
    if sum(map(len, speeds)) > _MAX_TERMS:
        return
    movers = [
        g for g in field.occurring(*speeds, *(g.fraction for g in block)) if g.kind is not Kind.CONSTANT
    ]
    pivots: dict[tuple[int, ...], tuple[Polynomial, Polynomial, Polynomial]] = {}
    for q in _monomials(block):
        change = sum((q.partial(g.symbol) * speed for g, speed in zip(block, speeds)), field.ring.zero)
        while 0 < len(change) <= 4 * _MAX_TERMS:
            budget.check()
            exponents, lead = _leading(change, movers)
            if exponents not in pivots:
                pivots[exponents] = lead, q, change
                break
            scale, other, other_change = pivots[exponents]
            shared = scale.gcd(lead)
            q, change = (
                scale / shared * a - lead / shared * b for a, b in ((q, other), (change, other_change))
            )
        if not change:
            yield q


def _monomials(block: list[Generator]) -> Iterator[Polynomial]:
    for degree in range(1, _MAX_DEGREE + 1):
        if comb(len(block) + degree, degree) <= _MAX_MONOMIALS:
            for factors in combinations_with_replacement([g.fraction.top for g in block], degree):
                yield prod(factors[1:], start=factors[0])


def _leading(p: Polynomial, generators: list[Generator]) -> tuple[tuple[int, ...], Polynomial]:
    """The highest monomial in these generators, and its coefficient."""
    exponents = []
    for g in generators:
        exponents.append(p.degrees.get(g.symbol, 0))
        p = p.head(g.symbol)[0] if exponents[-1] else p
    return tuple(exponents), p
