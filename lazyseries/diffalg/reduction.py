"""Ritt's reduction, autoreduced sets and coherence.

A remainder r of p satisfies h*p = c*r modulo the divisors and their derivatives, where h divides a
product of their initials and separants, and c is a non-zero polynomial of the coefficient field.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from lazyseries import budget
from lazyseries.diffalg.rankings import Jet
from lazyseries.diffalg.ring import Polynomial


def pseudo_remainder(p: Polynomial, divisor: Polynomial) -> Polynomial:
    """h*p less a multiple of the divisor, of lower degree in its leader; h divides a power of its initial.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> pseudo_remainder(b * a**2 + 1, b * a - 1)
    b + 1
    """
    leader, degree = divisor.leader, divisor.degree
    initial, tail = divisor.head(leader)
    while (excess := p.degrees.get(leader, 0) - degree) >= 0:
        budget.check()
        head, rest = p.head(leader)
        common = head.gcd(initial)
        p = initial / common * rest - head / common * p.ring.symbol(leader) ** excess * tail
    return p


def full_remainder(p: Polynomial, divisors: Sequence[Polynomial]) -> Polynomial:
    """The primitive remainder that is reduced with respect to each divisor.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> y = DifferentialRing("x", Ranking.orderly("y")).jet("y")
    >>> full_remainder(y.diff().diff() + y, [y.diff() ** 2 + y**2 - 1])
    0
    """
    return _remainder(p, divisors, lambda a, jet, degree: _is_proper(a, jet) or _is_power(a, jet, degree))


def partial_remainder(p: Polynomial, divisors: Sequence[Polynomial]) -> Polynomial:
    """The primitive remainder that holds no proper derivative of a leader. Only separants multiply p.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> y = DifferentialRing("x", Ranking.orderly("y")).jet("y")
    >>> partial_remainder(y.diff().diff() + y, [y.diff() ** 2 - 4 * y])
    y_x*y + 2*y_x
    """
    return _remainder(p, divisors, lambda a, jet, degree: _is_proper(a, jet))


def algebraic_remainder(p: Polynomial, divisors: Sequence[Polynomial]) -> Polynomial:
    """The primitive pseudo-remainder by a triangular set, which is not differentiated.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> algebraic_remainder(a**5 + 1, [b**2 - 2, a**2 - b])
    2*a + 1
    """
    return _remainder(p, divisors, _is_power)


def _is_proper(divisor: Polynomial, jet: Jet) -> bool:
    return divisor.leader != jet and divisor.leader.divides(jet)


def _is_power(divisor: Polynomial, jet: Jet, degree: int) -> bool:
    return divisor.leader == jet and degree >= divisor.degree


def _remainder(
    p: Polynomial, divisors: Sequence[Polynomial], applies: Callable[[Polynomial, Jet, int], bool]
) -> Polynomial:
    # A step brings in only jets below the one that it removes, so the highest goes first.
    while True:
        for jet in p.jets:
            if usable := [a for a in divisors if applies(a, jet, p.degrees[jet])]:
                divisor = min(usable, key=lambda a: (len(a.separant.jets), -a.leader.order, len(a)))
                p = pseudo_remainder(p, divisor.prolong(jet.over(divisor.leader))).without_content()
                break
        else:
            return p.primitive()


def is_reduced(p: Polynomial, divisor: Polynomial) -> bool:
    """Whether p holds no proper derivative of the divisor's leader, and only lower powers of it.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> y = DifferentialRing("x", Ranking.orderly("y")).jet("y")
    >>> is_reduced(y, y**2 - 1), is_reduced(y.diff(), y**2 - 1)
    (True, False)
    """
    return not any(_is_proper(divisor, jet) or _is_power(divisor, jet, p.degrees[jet]) for jet in p.jets)


def is_autoreduced(polynomials: Sequence[Polynomial]) -> bool:
    """Whether each polynomial holds a jet and is reduced with respect to the others.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u, v = map(DifferentialRing("x", Ranking.orderly("uv")).jet, "uv")
    >>> is_autoreduced([u.diff() - v, v.diff() + u]), is_autoreduced([u.diff() - v, v + u])
    (True, False)
    """
    return all(p.jets for p in polynomials) and all(
        is_reduced(p, q) and is_reduced(q, p) for p, q in combinations(polynomials, 2)
    )


def lowest_autoreduced(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    """An autoreduced subset of the lowest rank, lowest member first. Each polynomial must hold a jet.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u, v = map(DifferentialRing("x", Ranking.orderly("uv")).jet, "uv")
    >>> lowest_autoreduced([u.diff() - v, v.diff() + 1, u**2 - v])
    [u^2 - v, v_x + 1]
    """
    chosen: list[Polynomial] = []
    for p in sorted(polynomials, key=lambda p: (p.rank, p.initial.rank, len(p))):
        if all(is_reduced(p, a) for a in chosen):
            chosen.append(p)
    return chosen


def cross_derivative(p: Polynomial, q: Polynomial) -> Polynomial:
    """The Δ-polynomial, in which the least common derivative of the two leaders cancels.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u, v = map(DifferentialRing("xy", Ranking.orderly("uv")).jet, "uv")
    >>> cross_derivative(u.diff(0) - v, u.diff(1) - u)
    u_x - v_y
    """
    meeting = p.leader.lcm(q.leader)
    common = p.separant.gcd(q.separant)
    left, right = p.prolong(meeting.over(p.leader)), q.prolong(meeting.over(q.leader))
    return q.separant / common * left - p.separant / common * right


def failed_conditions(system: Sequence[Polynomial]) -> Iterator[tuple[Polynomial, Polynomial, Polynomial]]:
    """Each pair of an autoreduced set whose Δ-polynomial has a remainder, with it; lowest pair first.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u = DifferentialRing("xy", Ranking.orderly("u")).jet("u")
    >>> list(failed_conditions([u.diff(0) - u, u.diff(1) - u**2]))
    [(u_x - u, u_y - u^2, u^2)]
    """
    pairs = [(p, q) for p, q in combinations(system, 2) if p.leader.unknown == q.leader.unknown]
    for p, q in sorted(pairs, key=lambda pair: pair[0].ring.key(pair[0].leader.lcm(pair[1].leader))):
        if remainder := full_remainder(cross_derivative(p, q), system):
            yield p, q, remainder


def is_coherent(system: Sequence[Polynomial]) -> bool:
    """Whether every Δ-polynomial of an autoreduced set reduces to zero.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u = DifferentialRing("xy", Ranking.orderly("u")).jet("u")
    >>> is_coherent([u.diff(0) - u, u.diff(1) - 2 * u])
    True
    """
    return next(failed_conditions(system), None) is None


def initials_and_separants(system: Iterable[Polynomial]) -> list[Polynomial]:
    """The distinct factors, outside the coefficient field, of the initials and separants.

    A factor such as x is left out, though it may vanish at a point: there, use the initials themselves.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> y = DifferentialRing("x", Ranking.orderly("y")).jet("y")
    >>> initials_and_separants([y * y.diff() ** 2 - 1])
    [y, y_x]
    """
    return list({f: None for p in system for f in (*p.initial.factors, *p.separant.factors)})
