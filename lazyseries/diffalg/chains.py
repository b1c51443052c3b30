"""Squarefree regular chains: membership, regularity and splitting. Nothing here differentiates.

A chain is a sequence of polynomials with increasing leaders, each reduced with respect to the earlier
ones, whose initials and separants are regular. It stands for its saturated ideal, which holds p just when
`algebraic_remainder(p, chain)` is zero. To split a set of points exactly, special cases included, use
`rosenfeld_groebner` in a ring with no variables.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lazyseries import budget
from lazyseries.diffalg.reduction import algebraic_remainder, pseudo_remainder
from lazyseries.diffalg.ring import Polynomial

Chain: TypeAlias = tuple[Polynomial, ...]


class Splitting(NamedTuple):
    """Two proper factors of chain[position], modulo the members below it. Their initials are regular."""

    position: int
    factor: Polynomial
    cofactor: Polynomial


def iterated_resultant(p: Polynomial, chain: Sequence[Polynomial]) -> Polynomial:
    """What is left of p after a resultant with each member, highest first; zero unless p is regular.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> iterated_resultant(a + 1, [b**2 - 2, a**2 - b])
    -1
    """
    for member in reversed(chain):
        budget.check()
        if member.leader in p.degrees:
            p = p.resultant(member, member.leader)
    return p


def is_regular(p: Polynomial, chain: Sequence[Polynomial]) -> bool:
    """Whether p is neither zero nor a zero divisor modulo the chain.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> is_regular(a + 1, [b**2 - 2, a**2 - 2]), is_regular(a + b, [b**2 - 2, a**2 - 2])
    (True, False)
    """
    return not split(p, chain)[0]


def split(p: Polynomial, chain: Sequence[Polynomial]) -> tuple[list[Chain], list[Chain]]:
    """Chains that share out the prime components: those where p is zero, and those where it is regular.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> split(a + b, [b**2 - 2, a**2 - 2])
    ([(b^2 - 2, a + b)], [(b^2 - 2, a - b)])
    """
    zero: list[Chain] = []
    regular: list[Chain] = []
    waiting = [tuple(chain)]
    while waiting:
        part = waiting.pop()
        remainder = algebraic_remainder(p, part)
        if not remainder:
            zero.append(part)
        elif (found := find_splitting(remainder, part)) is None:
            regular.append(part)
        else:
            waiting += [_replaced(part, found.position, f) for f in (found.cofactor, found.factor)]
    return zero, regular


def _replaced(chain: Chain, position: int, factor: Polynomial) -> Chain:
    members = list(chain[:position])
    for member in (factor, *chain[position + 1 :]):
        members.append(leader_primitive(algebraic_remainder(member, members)))
    return tuple(members)


def leader_primitive(p: Polynomial) -> Polynomial:
    """The polynomial less its factors that are free of its leader.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> leader_primitive(b * a**2 - b**2)
    a^2 - b
    """
    return (p / p.gcd(p.initial)).primitive()


def find_splitting(p: Polynomial, chain: Sequence[Polynomial]) -> Splitting | None:
    """A splitting of the chain met in inverting p, which is reduced and not zero. None proves p regular.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a = DifferentialRing((), Ranking.orderly("a")).jet("a")
    >>> find_splitting(a**2 - a, [a**3 - 1])
    Splitting(position=0, factor=a - 1, cofactor=a^2 + a + 1)
    """
    positions = {member.leader: i for i, member in enumerate(chain)}
    while any(jet in positions for jet in p.jets):
        if p.leader not in positions:
            p = p.initial
            continue
        # Euclid's algorithm in the leader. Each division needs a regular initial.
        position = positions[p.leader]
        member, below = chain[position], chain[:position]
        previous = member
        while member.leader in p.degrees:
            if found := find_splitting(p.initial, below):
                return found
            divisor = leader_primitive(p)
            previous, p = divisor, algebraic_remainder(pseudo_remainder(previous, divisor), below)
            if not p:
                return Splitting(position, divisor, algebraic_remainder(_quotient(member, divisor), below))
    return None


def _quotient(p: Polynomial, divisor: Polynomial) -> Polynomial:
    """The pseudo-quotient in the divisor's leader."""
    leader, quotient = divisor.leader, p.ring.zero
    while (excess := p.degrees.get(leader, 0) - divisor.degree) >= 0:
        term = p.head(leader)[0] * p.ring.symbol(leader) ** excess
        quotient, p = divisor.initial * quotient + term, divisor.initial * p - term * divisor
    return quotient
