"""Proof by an annihilating polynomial. It takes no derivative, so it holds in any characteristic."""

from __future__ import annotations

from collections.abc import Iterator

from lazyseries import budget
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest import writing
from lazyseries.zerotest.chain import Chain
from lazyseries.zerotest.field import Generator, Kind
from lazyseries.zerotest.outcome import Doubt, Outcome, Stuck

# A resultant cannot be interrupted. This bounds the product of the sizes of its arguments.
_MAX_SIZE = 10**5


def prove(chain: Chain, goal: Polynomial) -> Outcome:
    """Show that the goal z is zero, from z^k * Q(z) = 0 and Q(z) != 0."""
    field = chain.field
    z = Generator(field, field.node(goal))
    annihilator = z.fraction.top - goal
    used = []
    for relation in reversed(chain.members()):
        budget.check()
        if relation.known and (degree := annihilator.degrees.get(relation.leader.symbol)):
            if len(annihilator) * len(relation.polynomial) * degree * relation.degree**3 > _MAX_SIZE:
                raise Stuck("the polynomials grew too large")
            annihilator = annihilator.resultant(relation.polynomial, relation.leader.symbol)
            used.append(relation.polynomial)
    common = annihilator.gcd(z.fraction.top ** annihilator.degrees.get(z.symbol, 0))
    if annihilator and common.degrees and field.is_nonzero(annihilator / common, chain.depth):
        return Outcome("annihilator", lambda: _lines(z, goal, used, common, annihilator / common))
    if annihilator and all(g is z or g.kind <= Kind.VARIABLE for g in field.occurring(annihilator)):
        raise Doubt
    raise Stuck(f"in {field.scope.domain} only rational and algebraic identities are proved")


def _lines(
    z: Generator, goal: Polynomial, used: list[Polynomial], power: Polynomial, rest: Polynomial
) -> Iterator[str]:
    writer = writing.Writer(z.field)
    yield from writer.definitions(z.field.occurring(goal, *used), derivatives=False)
    yield "They satisfy:"
    yield from (f"  {writer.show(p)} = 0" for p in used)
    yield f"The difference of the two sides has the numerator {writer.name(z)} = {writer.show(goal)}."
    yield f"Resultants with those relations give {writer.show(power)}*({writer.show(rest)}) = 0."
    yield f"The second factor has a non-zero coefficient, so {writer.name(z)} = 0."
