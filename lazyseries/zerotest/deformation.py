"""The semi-singular case without a Gröbner basis.

The relations, saturated by their initials, form a differential ideal. In a regular system the solution stays
on its variety if it starts there. It does start there if a slight change of the series, which Hensel's lemma
provides, makes the relations exact and leaves the initials non-zero.
"""

from __future__ import annotations

from collections.abc import Iterable

from lazyseries.zerotest.chain import Chain, Relation
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.outcome import Doubt


def sufficient_degree(chain: Chain, relations: Iterable[Relation]) -> int | None:
    """A degree such that the relations are zero if they vanish that far; None if the argument does not apply.

    The derivatives of the supposed relations must reduce to zero by these relations.
    """
    field = chain.field
    closed = _with_derivatives(chain, relations)
    if closed is None or not _is_regular(field, closed):
        return None
    moved: set[Generator] = set()
    losses, margin = 0, 0
    for relation in sorted(closed, key=lambda relation: relation.leader.height):
        if relation.known and moved.isdisjoint(field.occurring(relation.polynomial)):
            continue
        moved.add(relation.leader)
        separant = relation.polynomial.partial(relation.leader.symbol)
        if not field.is_nonzero(separant, chain.depth):
            return None
        # Solving for the leader loses the separant's valuation in precision, and Newton's method needs as
        # much again in hand.
        loss, initial = field.valuation(separant), field.valuation(relation.initial)
        losses, margin = losses + loss, max(margin, 0 if relation.degree == 1 else max(loss, initial))
    if any(field.is_nonzero(r.polynomial, losses + margin + 2) for r in closed if not r.known):
        raise Doubt
    return losses + margin + 1


def _with_derivatives(chain: Chain, relations: Iterable[Relation]) -> list[Relation] | None:
    """With the relations that their derivatives need; None unless those of the known ones reduce too."""
    closed = list(dict.fromkeys(relations))
    for relation in closed:
        for variable in range(chain.field.arity if relation.known else 0):
            reduction = chain.reduce(chain.field.diff(Fraction.whole(relation.polynomial), variable).top)
            if reduction.remainder or any(not r.known and r not in closed for r in reduction.used):
                return None
            closed += [r for r in reduction.used if r not in closed]
    return closed


def _is_regular(field: Field, relations: list[Relation]) -> bool:
    """Whether the generators solve a finite system that is regular at the origin."""
    generators, _ = field.needed(*(Fraction.whole(relation.polynomial) for relation in relations))
    if any(g.kind in (Kind.OPEN, Kind.EVOLVING) or field.value(g) is None for g in generators):
        return False
    return all(field.is_unit(field.derivative(g, i).bottom) for g in generators for i in range(field.arity))
