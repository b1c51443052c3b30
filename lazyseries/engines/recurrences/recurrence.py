"""A linear recurrence with polynomial coefficients, and the degrees for which it gives a coefficient."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate, pairwise, repeat

from flint import fmpz_poly

from lazyseries.caching import cached_property
from lazyseries.domains.base import Block, Domain
from lazyseries.domains.rationals import QQ


@dataclass(frozen=True)
class Recurrence:
    """The sum of terms[lag](n) * a[n - lag] is zero for first <= n < end. The least lag is 0."""

    ground: Domain
    terms: dict[int, fmpz_poly]
    first: int
    end: float = math.inf

    @classmethod
    def of(cls, ground: Domain, terms: dict[int, Block], first: int, end: float) -> Recurrence:
        """The recurrence with these polynomials over the ground field, made integral and short."""
        terms = {lag: terms[lag] for lag in sorted(terms) if terms[lag].length()}
        if ground is not QQ:
            lifted = {lag: fmpz_poly([int(c) for c in f.coeffs()]) for lag, f in terms.items()}
            return cls(ground, lifted, first, end)
        common = reduce(lambda f, g: f.gcd(g), terms.values())
        first = max([first, *(int(root) + 1 for root, _ in common.numer().roots())])
        terms = {lag: f // common for lag, f in terms.items()}
        scale = math.lcm(*(int(f.denom()) for f in terms.values()))
        whole = {lag: (f * scale).numer() for lag, f in terms.items()}
        content = math.gcd(*(int(f.content()) for f in whole.values()))
        return cls(ground, {lag: f // content for lag, f in whole.items()}, first, end)

    @property
    def order(self) -> int:
        return max(self.terms)

    @cached_property
    def degree(self) -> int:
        """The degree in n; 0 for a rational series."""
        return max(int(f.degree()) for f in self.terms.values())

    @cached_property
    def _roots(self) -> list[int]:
        leading = self.terms[0]
        if self.ground is not QQ:
            leading = self.ground.block([self.ground.convert(c) for c in leading.coeffs()])
        return [int(root) for root, _ in leading.roots()] if leading.degree() > 0 else []

    def span(self, degree: int) -> tuple[int, float]:
        """From the last singular degree up to this one, exclusive, to the next. At a singular degree the
        leading coefficient vanishes, and the recurrence says nothing."""
        p = self.ground.characteristic
        before = [degree - (degree - root) % p if p else root for root in self._roots if p or root <= degree]
        after = [root + p for root in before] if p else [root for root in self._roots if root > degree]
        return max([self.first, *(root + 1 for root in before)]), min([self.end, *after])

    def columns(self, start: int, step: int = 1) -> list[Iterator[int]]:
        """From `start` on: the leading coefficient, and the earlier terms' factors on the other side."""
        return [_values(-f if lag else f, start, step) for lag, f in self.terms.items()]

    def rows(self, start: int, step: int = 1) -> Iterator[tuple[int, ...]]:
        """The same, degree by degree."""
        return zip(*self.columns(start, step))

    def denominator(self, stride: int) -> list[int]:
        """For constant coefficients, the denominator of the series, as a polynomial in x^stride."""
        return [
            int(self.terms[lag][0]) if lag in self.terms else 0 for lag in range(0, self.order + 1, stride)
        ]


def _values(polynomial: fmpz_poly, start: int, step: int) -> Iterator[int]:
    """The values on an arithmetic progression, by finite differences."""
    row = [int(polynomial(start + k * step)) for k in range(polynomial.degree() + 1)]
    heads = []
    while row:
        heads.append(row[0])
        row = [b - a for a, b in pairwise(row)]
    values: Iterator[int] = repeat(heads.pop())
    for head in reversed(heads):
        values = accumulate(values, initial=head)
    return values
