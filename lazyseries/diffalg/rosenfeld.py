"""The Rosenfeld-Gröbner algorithm of Boulier, Lazard, Ollivier and Petitot.

Each split is on whether a polynomial vanishes, so the cases share out the solutions. Regular chains
take the place of the final Gröbner bases.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from lazyseries import budget
from lazyseries.diffalg.chains import Chain, Splitting, find_splitting, leader_primitive
from lazyseries.diffalg.rankings import Jet
from lazyseries.diffalg.reduction import cross_derivative, full_remainder, initials_and_separants, is_reduced
from lazyseries.diffalg.ring import Polynomial


class RegularSystem(NamedTuple):
    """A coherent autoreduced set that is a squarefree regular chain, lowest member first.

    The inequations are reduced and regular, and hold the factors of the initials and separants.
    A polynomial vanishes at all the solutions just when its full remainder is zero.
    """

    equations: Chain
    inequations: tuple[Polynomial, ...]


def rosenfeld_groebner(
    equations: Iterable[Polynomial], inequations: Iterable[Polynomial] = ()
) -> Iterator[RegularSystem]:
    """Regular systems, none inconsistent, such that each solution solves exactly one of them.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> y = DifferentialRing("x", Ranking.orderly("y")).jet("y")
    >>> for system in rosenfeld_groebner([y.diff() ** 2 - 4 * y]):
    ...     print(system)
    RegularSystem(equations=(y_x^2 - 4*y,), inequations=(y_x,))
    RegularSystem(equations=(y,), inequations=())
    """
    inequations = list(inequations)
    stack = [_Case(waiting=tuple(equations)).assuming(inequations)] if all(inequations) else []
    while stack:
        budget.check()
        case = stack.pop()
        if case.waiting or case.pairs:
            stack += reversed(_step(case))
        elif found := _irregularity(case):
            stack += reversed(_factor_cases(case, (found.factor, found.cofactor)))
        else:
            yield RegularSystem(case.chain, tuple(sorted(case.nonzero, key=lambda p: (p.rank, len(p)))))


@dataclass(frozen=True)
class _Case:
    """An autoreduced set, the work left to do, and reduced factors that do not vanish."""

    chain: Chain = ()
    waiting: tuple[Polynomial, ...] = ()
    pairs: tuple[tuple[Jet, Jet], ...] = ()
    nonzero: tuple[Polynomial, ...] = ()

    def requiring(self, *equations: Polynomial) -> _Case:
        return replace(self, waiting=(*equations, *self.waiting))

    def assuming(self, nonzero: Iterable[Polynomial]) -> _Case:
        factors = (factor for p in nonzero for factor in p.factors)
        return replace(self, nonzero=tuple(dict.fromkeys((*self.nonzero, *factors))))

    def doubtful(self, factors: Iterable[Polynomial]) -> list[Polynomial]:
        return [factor for factor in factors if factor not in self.nonzero]


def _step(case: _Case) -> list[_Case]:
    """The cases that follow from one more equation."""
    p, case = _next_equation(case)
    p = full_remainder(p, case.chain)
    if not p:
        return [case]
    factors = case.doubtful(p.factors)
    if len(factors) != 1:
        return _factor_cases(case, factors)
    [p] = factors
    degenerate = case.doubtful(initials_and_separants([p]))
    generic = _inserted(case.assuming(degenerate), p)
    return ([generic] if generic else []) + _factor_cases(case.requiring(p), degenerate)


def _factor_cases(case: _Case, factors: Iterable[Polynomial]) -> list[_Case]:
    """For each factor, the case in which it is the first to vanish."""
    cases = []
    for factor in factors:
        cases.append(case.requiring(factor))
        case = case.assuming([factor])
    return cases


def _next_equation(case: _Case) -> tuple[Polynomial, _Case]:
    """The lowest waiting equation, or else the lowest Δ-polynomial; and the case without it."""
    if case.waiting:
        p = min(case.waiting, key=lambda p: (p.rank, len(p)))
        return p, replace(case, waiting=tuple(q for q in case.waiting if q is not p))
    members = {member.leader: member for member in case.chain}
    pair = min(case.pairs, key=lambda pair: case.chain[0].ring.key(pair[0].lcm(pair[1])))
    rest = tuple(other for other in case.pairs if other != pair)
    return cross_derivative(members[pair[0]], members[pair[1]]), replace(case, pairs=rest)


def _inserted(case: _Case, p: Polynomial) -> _Case | None:
    """The case with p in its chain, and all else reduced again; None if that shows a contradiction."""
    chain = [member for member in case.chain if member.rank < p.rank] + [p]
    waiting, nonzero = list(case.waiting), list(case.nonzero)
    for member in case.chain[len(chain) - 1 :]:
        if p.leader.divides(member.leader):
            waiting.append(member)
        elif all(is_reduced(member, lower) for lower in chain):
            chain.append(member)
        else:
            reduced = full_remainder(member, chain)
            if reduced.rank != member.rank:
                return None  # its initial vanishes
            nonzero += [reduced.initial, reduced.separant]
            reduced = leader_primitive(reduced)
            (chain if reduced.factors == (reduced,) else waiting).append(reduced)
    nonzero = [h if all(is_reduced(h, a) for a in chain) else full_remainder(h, chain) for h in nonzero]
    if not all(nonzero):
        return None
    leaders = [member.leader for member in chain]
    pairs = [(a, b) for a, b in case.pairs if a in leaders and b in leaders and p.leader not in (a, b)]
    pairs += [(a, p.leader) for a in leaders if a.unknown == p.leader.unknown and a != p.leader]
    return _Case(tuple(chain), tuple(waiting), tuple(pairs)).assuming(
        [*nonzero, *initials_and_separants(chain)]
    )


def _irregularity(case: _Case) -> Splitting | None:
    """A splitting of the chain, unless it is regular and squarefree and all inequations are regular."""
    for p in (*initials_and_separants(case.chain), *case.nonzero):
        if found := find_splitting(p, case.chain):
            return found
    return None
