"""The stages at which the leading matrix is singular: integer roots of sums of P(q) * base^q."""

import math
from collections.abc import Sequence

import sympy
from flint import acb, arb

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, Ball, ball, precision
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.coefficients import at, powers_of

# The index of a coefficient, as a symbol that no problem can hold.
INDEX = sympy.Dummy("q", integer=True)
# Pairs of a base and a non-zero polynomial in INDEX. The bases differ.
Exponential = list[tuple[Element, Element]]

_FURTHEST_ROOT = 1 << 17
# Bases of one modulus are told apart by the index modulo these.
_PERIODS = (1, 2, 4, 6, 12)


def gathered(terms: Exponential) -> Exponential:
    """The sum with equal bases together, and without zero terms."""
    found: Exponential = []
    for base, c in terms:
        i = next((i for i, (other, _) in enumerate(found) if SYMBOLIC.is_zero(base - other)), len(found))
        found[i : i + 1] = [(base, c + found[i][1] if i < len(found) else c)]
    return [(base, c) for base, c in found if not SYMBOLIC.is_zero(c)]


def value_at(terms: Exponential, index: int) -> Element:
    parts = (SYMBOLIC.substitute(c, {INDEX: index}) * base**index for base, c in terms)
    return sum(parts, SYMBOLIC.zero)


def integer_roots(terms: Exponential, start: int) -> list[int]:
    """The integers from `start` on at which the sum vanishes, whatever the values of its symbols.

    >>> q = SYMBOLIC.symbol(INDEX)
    >>> integer_roots([(SYMBOLIC.convert(2), SYMBOLIC.one), (SYMBOLIC.one, -q * q)], 0)
    [2, 4]
    """
    if len(terms) > 1:
        return _by_residues(terms, start)
    roots: set[int] = set()
    for factor, _ in SYMBOLIC.factors(terms[0][1]):
        parts = powers_of(factor, INDEX)
        if len(parts) == 2:
            root = SYMBOLIC.as_rational(-parts[0] / parts[1])
            if root is not None:
                roots.update([int(root.p)] if root.q == 1 and root >= start else [])
                continue
        # An irreducible polynomial in independent symbols has no other root.
        if len(parts) > 1 and any(g.function != "symbol" for g in factor.used()):
            found = _searched([(SYMBOLIC.one, factor)], start)
            if found is None:
                raise Undecided(f"the integer roots of {factor} were not bounded")
            roots.update(found)
    return sorted(roots)


def _by_residues(terms: Exponential, start: int) -> list[int]:
    q = SYMBOLIC.symbol(INDEX)
    for period in _PERIODS:
        roots: list[int] = []
        for first in range(start, start + period):
            shifted = [
                (b**period, SYMBOLIC.substitute(c, {INDEX: q * period + first}) * b**first) for b, c in terms
            ]
            if not (part := gathered(shifted)):
                raise Undecided("infinitely many coefficients drop out of the leading part of the equations")
            found = integer_roots(part, 0) if len(part) == 1 else _searched(part, 0)
            if found is None:
                break
            roots += [first + period * root for root in found]
        else:
            return sorted(roots)
    raise Undecided("the coefficients that drop out of the leading part of the equations were not bounded")


def _searched(terms: Exponential, start: int) -> list[int] | None:
    """The roots, by trying each integer up to a bound; None if there is no bound."""
    end = _bound(terms)
    if end is None:
        return None
    with precision(PRECISIONS[0]):
        balls = [(ball(base), [ball(c) for c in powers_of(p, INDEX)]) for base, p in terms]
        values = ((n, sum((at(p, acb(n)) * b**n for b, p in balls), acb(0))) for n in range(start, end))
        candidates = [n for n, value in values if value.contains(0) or not value.is_finite()]
    return [n for n in candidates if SYMBOLIC.is_zero(value_at(terms, n))]


def _bound(terms: Exponential) -> int | None:
    """An index from which the leading term of the largest base outweighs all the others."""
    polynomials = [powers_of(p, INDEX) for _, p in terms]
    for polynomial in polynomials:
        while SYMBOLIC.is_zero(polynomial[-1]):
            polynomial.pop()
    with precision(PRECISIONS[0]):
        sizes = [(abs(ball(b)), [abs(ball(c)) for c in p]) for (b, _), p in zip(terms, polynomials)]
        sizes.sort(key=lambda size: size[0].mid(), reverse=True)
        end = 1
        while end <= _FURTHEST_ROOT:
            budget.check()
            if _outweighs(sizes, end):
                return end
            end *= 2
    return None


def _outweighs(sizes: Sequence[tuple[Ball, list[Ball]]], n: int) -> bool:
    (largest, main), *others = sizes
    degree = len(main) - 1
    rest = sum((c * arb(n) ** (k - degree) for k, c in enumerate(main[:-1])), arb(0))
    for base, polynomial in others:
        ratio = base / largest
        # From here on each n^k * ratio^n decreases.
        if not (ratio < 1 and -n * ratio.log() >= len(polynomial) - 1 - degree):
            return False
        rest += sum(c * arb(n) ** (k - degree) for k, c in enumerate(polynomial)) * ratio**n
    return bool(rest < main[-1])


def falling(index: Element, order: int) -> Element:
    """What differentiating x^index so many times puts in front."""
    return math.prod((index - k for k in range(order)), start=SYMBOLIC.one)
