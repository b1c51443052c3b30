"""Gröbner bases, elimination and saturation, with each jet and variable taken as an indeterminate.

SymPy's and FLINT's Gröbner bases cannot be interrupted, and a time limit must hold inside one. So this
is Buchberger's algorithm, with the sugar strategy and the criteria of Gebauer and Möller, on FLINT's
polynomials. It polls the budget between divisions.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from operator import le, sub
from typing import NamedTuple, TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from lazyseries import budget
from lazyseries.diffalg.ring import Polynomial, Symbol

Exponents: TypeAlias = tuple[int, ...]


def groebner(polynomials: Iterable[Polynomial], eliminate: Collection[Symbol] = ()) -> list[Polynomial]:
    """A Gröbner basis of the members of the ideal that are free of `eliminate`; [1] for the unit ideal.

    The order is degree reverse lexicographic, first in jets and variables, then in the parameters.
    So this is a basis over the field of the parameters too.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> t, a, b = map(DifferentialRing((), Ranking.orderly("tab")).jet, "tab")
    >>> groebner([a - t**2, b - t**3], eliminate=[t.leader])
    [a^3 - b^2]
    """
    polynomials = [p for p in polynomials if p]
    if not polynomials:
        return []
    order = _Order(polynomials, eliminate)
    return order.eliminated(_buchberger(order, order.generators(polynomials)))


def saturate(polynomials: Iterable[Polynomial], factors: Iterable[Polynomial]) -> list[Polynomial]:
    """A Gröbner basis of what some product of powers of the factors multiplies into the ideal.

    It is [1] just when the product of the factors vanishes wherever the polynomials do.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> saturate([a**2 * b - a**2, a * b**2 - a], [a])
    [b - 1]
    """
    basis = [p for p in polynomials if p]
    factors = list(dict.fromkeys(factors))
    if not all(factors):
        return [factors[0].ring.one]
    for factor in factors:
        order = _Order([*basis, factor], ())
        inverted = order.inverse * order.embed(factor) - 1
        basis = order.eliminated(_buchberger(order, [*order.generators(basis), inverted]))
    return basis if factors else groebner(basis)


def normal_form(p: Polynomial, basis: Sequence[Polynomial]) -> Polynomial:
    """The remainder of p by a basis from `groebner` or `saturate`. No parameter is divided by.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> a, b = map(DifferentialRing((), Ranking.orderly("ab")).jet, "ab")
    >>> normal_form(a**3, groebner([2 * a - b, b**2 - 2]))
    1/4*b
    """
    order = _Order([p, *basis], ())
    return order.restore(_reduce_tail(order.embed(p), order.generators(basis)))


class _Order:
    """A block order, which FLINT lacks, as a lexicographic one.

    A monomial is stored with its weights as the exponents of leading generators: for each block, the
    partial sums of its exponents, longest first. Products and divisibility are unchanged by that.
    The first block holds what is eliminated, and an indeterminate for the inverse of a factor.
    """

    def __init__(self, polynomials: Sequence[Polynomial], eliminate: Collection[Symbol]) -> None:
        self.ring = ring = polynomials[0].ring
        present = {s for p in polynomials for s in p.degrees} | set(
            ring.algebraic[:1] if ring.algebraic else ()
        )
        symbols = sorted(present, key=ring.height, reverse=True)
        self.constants = [s for s in symbols if isinstance(s, str) and s not in (*ring.variables, *eliminate)]
        first = [s for s in symbols if s in eliminate]
        middle = [s for s in symbols if s not in eliminate and s not in self.constants]
        self.sizes = (1 + len(first), len(middle), len(self.constants))
        self.count = count = sum(self.sizes)
        self.slots = {ring.slot(s): i for i, s in enumerate(first + middle + self.constants, 1)}
        self.context = fmpq_mpoly_ctx.get(("g", 2 * count), "lex")
        images = [self.monomial(tuple(int(i == j) for j in range(count))) for i in range(count)]
        self.inverse = images[0]
        zero = self.context.constant(0)
        self.images = [
            images[self.slots[i]] if i in self.slots else zero for i in range(ring.context.nvars())
        ]

    def weights(self, exponents: Exponents) -> Exponents:
        ends = list(accumulate(self.sizes))
        blocks = (exponents[start:end] for start, end in zip([0, *ends], ends))
        return tuple(weight for block in blocks for weight in reversed(list(accumulate(block))))

    def monomial(self, exponents: Exponents) -> fmpq_mpoly:
        return self.context.term(exp_vec=self.weights(exponents) + exponents)

    def lead(self, raw: fmpq_mpoly) -> Exponents:
        return tuple(map(int, raw.monomial(0)[self.count :]))

    def degree(self, raw: fmpq_mpoly) -> int:
        return int(raw.subs(dict.fromkeys(range(self.count), 1)).total_degree())

    def embed(self, p: Polynomial) -> fmpq_mpoly:
        return p.raw.compose(*self.images, ctx=self.context)

    def generators(self, polynomials: Iterable[Polynomial]) -> list[fmpq_mpoly]:
        relation = [] if self.ring.relation is None else [Polynomial(self.ring, self.ring.relation)]
        return [self.embed(p) for p in (*relation, *polynomials)]

    def restore(self, raw: fmpq_mpoly) -> Polynomial:
        plain = raw.subs(dict.fromkeys(range(self.count), 1))
        mapping = {self.count + i: slot for slot, i in self.slots.items()}
        return self.ring.wrap(plain.project_to_context(self.ring.context, mapping=mapping))

    def eliminated(self, basis: Iterable[fmpq_mpoly]) -> list[Polynomial]:
        kept = [p for raw in basis if not any(self.lead(raw)[: self.sizes[0]]) and (p := self.restore(raw))]
        if any(all(symbol in self.constants for symbol in p.degrees) for p in kept):
            return [self.ring.one]
        return kept


class _Member(NamedTuple):
    raw: fmpq_mpoly
    lead: Exponents
    sugar: int


class _Pair(NamedTuple):
    sugar: int
    weights: Exponents
    lcm: Exponents
    left: _Member
    right: _Member


def _divides(a: Exponents, b: Exponents) -> bool:
    return all(map(le, a, b))


def _lcm(a: _Member, b: _Member) -> Exponents:
    return tuple(map(max, a.lead, b.lead))


def _buchberger(order: _Order, generators: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The reduced basis, lowest member first."""
    waiting = sorted(((raw, order.degree(raw)) for raw in generators), key=lambda g: g[0].monomial(0))[::-1]
    basis: list[_Member] = []
    # Reducing by the oldest member that fits, even a superseded one, keeps the coefficients small.
    history: list[_Member] = []
    pairs: list[_Pair] = []
    while waiting or pairs:
        raw, sugar = waiting.pop() if waiting else _s_polynomial(order, pairs.pop())
        new = _reduce(order, raw, sugar, history)
        if new is None:
            continue
        if not any(new.lead):
            return [new.raw]
        pairs = _updated_pairs(order, pairs, basis, new)
        basis = [*(member for member in basis if not _divides(new.lead, member.lead)), new]
        history.append(new)
    reduced: list[fmpq_mpoly] = []
    for member in sorted(basis, key=lambda member: order.weights(member.lead)):
        reduced.append(_reduce_tail(member.raw, reduced))
    return reduced


def _s_polynomial(order: _Order, pair: _Pair) -> tuple[fmpq_mpoly, int]:
    left, right = (order.monomial(tuple(map(sub, pair.lcm, m.lead))) * m.raw for m in (pair.left, pair.right))
    return left - right, pair.sugar


def _reduce(order: _Order, raw: fmpq_mpoly, sugar: int, basis: Sequence[_Member]) -> _Member | None:
    """The monic remainder, unless it is zero."""
    while raw:
        budget.check()
        lead = order.lead(raw)
        divisor = next((member for member in basis if _divides(member.lead, lead)), None)
        if divisor is None:
            raw = _reduce_tail(raw, [member.raw for member in basis])
            return _Member(raw / raw.leading_coefficient(), lead, sugar)
        sugar = max(sugar, divisor.sugar + sum(lead) - sum(divisor.lead))
        raw %= divisor.raw
    return None


def _reduce_tail(raw: fmpq_mpoly, divisors: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    while True:
        before = raw
        for divisor in divisors:
            budget.check()
            raw = raw % divisor
        if raw == before:
            return raw


def _updated_pairs(
    order: _Order, pairs: Sequence[_Pair], basis: Sequence[_Member], new: _Member
) -> list[_Pair]:
    """The pairs that the criteria of Gebauer and Möller leave, the next one last."""
    kept = [
        pair
        for pair in pairs
        if not _divides(new.lead, pair.lcm) or pair.lcm in (_lcm(pair.left, new), _lcm(pair.right, new))
    ]
    partners: dict[Exponents, list[_Member]] = {}
    for member in basis:
        partners.setdefault(_lcm(member, new), []).append(member)
    minimal: list[Exponents] = []
    for lcm in sorted(partners, key=sum):
        if any(_divides(other, lcm) for other in minimal):
            continue
        minimal.append(lcm)
        if all(any(map(min, member.lead, new.lead)) for member in partners[lcm]):
            partner = partners[lcm][0]
            sugar = sum(lcm) + max(member.sugar - sum(member.lead) for member in (partner, new))
            kept.append(_Pair(sugar, order.weights(lcm), lcm, partner, new))
    return sorted(kept, key=lambda pair: pair[:2], reverse=True)
