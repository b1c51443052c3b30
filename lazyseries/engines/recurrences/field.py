"""Rational functions of x and of generators, each of which stands for a series.

Every identity here holds for the series, and no denominator stands for the zero series. The converse is not
needed: a relation that goes unnoticed only makes an equation longer.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from lazyseries import budget
from lazyseries.domains.base import Domain
from lazyseries.domains.gradings import graded

# One of FLINT's multivariate polynomials. Its variable 0 is x.
Polynomial: TypeAlias = Any

_MAX_DEGREE = 100_000
# The effort of a call into FLINT, and the products of terms that take one unit.
_CALL = 2
_TERMS_PER_UNIT = 16


class NotDerived(Exception):
    """The definition is outside the rules that give a linear differential equation."""


class Exhausted(NotDerived):
    """More effort might have found the equation."""


class Crowded(Exhausted):
    """The field has no room for another generator."""


class Effort:
    """A count of work, so that a derivation ends in the same way on every machine."""

    def __init__(self, allowed: float) -> None:
        self.left = allowed

    def spend(self, amount: float) -> None:
        budget.check()
        self.left -= amount
        if self.left < 0:
            raise Exhausted


class Ratio(NamedTuple):
    top: Polynomial
    bottom: Polynomial


def support(*polynomials: Polynomial) -> set[int]:
    """The generators that occur."""
    return {i for polynomial in polynomials for i, degree in enumerate(polynomial.degrees()) if degree > 0}


class Field:
    """A differential field over QQ or GF(p), with room for `size` generators."""

    def __init__(self, ground: Domain, size: int, effort: Effort) -> None:
        self.ground, self.effort = ground, effort
        self.context = graded(ground, (1,) * size).one.context()
        self.generators: tuple[Polynomial, ...] = self.context.gens()
        self.unit = self.context.constant(1)
        self.zero, self.one, self.x = map(self.whole, (self.unit * 0, self.unit, self.generators[0]))
        self.count = 1
        self.derivatives = {0: self.one}
        # For an algebraic generator, a polynomial in it and earlier ones that vanishes. Its initial does not.
        self.relations: dict[int, Polynomial] = {}
        # The generators whose reciprocals satisfy linear equations too, as exponentials do.
        self.units: set[int] = set()
        # The generators of the system that is being solved.
        self.free: set[int] = set()
        # Whether an identity needed a division by degrees, and so fails near degree p.
        self.integrates = False
        self.highest_degree = 0

    def whole(self, polynomial: Polynomial) -> Ratio:
        return Ratio(polynomial, self.unit)

    def adjoin(self) -> tuple[int, Ratio]:
        """A new generator, and its index."""
        if self.count == len(self.generators):
            raise Crowded
        self.count += 1
        return self.count - 1, self.whole(self.generators[self.count - 1])

    @property
    def algebraic(self) -> set[int]:
        return {0, *self.relations}

    def product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        words = 1 + sum(self.ground.bits(f.leading_coefficient()) for f in (a, b) if f) // 256
        self.effort.spend(_CALL + len(a) * len(b) * words * words / _TERMS_PER_UNIT)
        return a * b

    def gcd(self, a: Polynomial, b: Polynomial) -> Polynomial:
        degree = int(max(a.total_degree(), b.total_degree()))
        if degree > _MAX_DEGREE:
            raise NotDerived
        self.highest_degree = max(self.highest_degree, degree)
        self.effort.spend(_CALL + len(a) + len(b) + degree / 4)
        return a.gcd(b)

    def ratio(self, top: Polynomial, bottom: Polynomial) -> Ratio:
        if not bottom:
            raise NotDerived
        if bottom.is_one():
            return Ratio(top, bottom)
        common = self.gcd(top, bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    def add(self, a: Ratio, b: Ratio) -> Ratio:
        if a.bottom == b.bottom:
            return self.ratio(a.top + b.top, a.bottom)
        common = self.gcd(a.bottom, b.bottom)
        left, right = a.bottom / common, b.bottom / common
        top = self.product(a.top, right) + self.product(b.top, left)
        return self.ratio(top, self.product(a.bottom, right))

    def sum(self, terms: Iterable[Ratio]) -> Ratio:
        total = self.zero
        for term in terms:
            total = self.add(total, term) if total.top else term
        return total

    def subtract(self, a: Ratio, b: Ratio) -> Ratio:
        return self.add(a, Ratio(-b.top, b.bottom))

    def multiply(self, a: Ratio, b: Ratio) -> Ratio:
        return self.ratio(self.product(a.top, b.top), self.product(a.bottom, b.bottom))

    def divide(self, a: Ratio, b: Ratio) -> Ratio:
        """The quotient by a non-zero series, which must be a product of algebraic series and units."""
        monomial, allowed = b.top.term_content(), self.algebraic | self.free
        if not b.top or support(b.top / monomial) - allowed or support(monomial) - allowed - self.units:
            raise NotDerived
        return self.multiply(a, Ratio(b.bottom, b.top))

    def power(self, a: Ratio, exponent: int) -> Ratio:
        if exponent < 0:
            a = self.divide(self.one, a)
        result = self.one
        for bit in bin(abs(exponent))[2:]:
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, a)
        return result

    def derivative(self, a: Ratio) -> Ratio:
        top = self._derivative(a.top)
        if a.bottom.is_one():
            return top
        change = self.subtract(top, self.multiply(a, self._derivative(a.bottom)))
        return self.multiply(change, Ratio(self.unit, a.bottom))

    def _derivative(self, polynomial: Polynomial) -> Ratio:
        return self.sum(
            self.multiply(self.whole(polynomial.derivative(i)), self._rate(i))
            for i in sorted(support(polynomial))
        )

    def _rate(self, generator: int) -> Ratio:
        if generator not in self.derivatives:
            if generator not in self.free:
                raise NotDerived
            index, self.derivatives[generator] = self.adjoin()
            self.free.add(index)
            self.integrates = True
        return self.derivatives[generator]

    def reduced(self, polynomials: list[Polynomial]) -> list[Polynomial]:
        """The polynomials, all times the same non-zero series, with low degrees in algebraic generators."""
        for i in sorted(self.relations, reverse=True):
            relation, generator = self.relations[i], self.generators[i]
            degree = relation.degrees()[i]
            initial = relation // generator**degree
            while (top := max(f.degrees()[i] for f in polynomials)) >= degree:
                multiple = relation * generator ** (top - degree)
                polynomials = [
                    self.product(f, initial) - self.product(f // generator**top, multiple)
                    for f in polynomials
                ]
        return polynomials
