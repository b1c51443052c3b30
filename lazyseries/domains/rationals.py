"""The rational numbers."""

import numbers
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

import gmpy2
from flint import fmpq, fmpq_poly, fmpz

from lazyseries.domains.base import Block, Domain, Element, Scalar
from lazyseries.domains.scalars import as_rational, refuse_float, symbolic, written
from lazyseries.errors import LimitExceeded, NotASeries, OutsideDomain
from lazyseries.limits import MAX_NUMBER_BITS

_LARGE_BITS = 1500
# From this size on a gcd costs more than the way round it.
_TRUSTED_BITS = 512

# Where each elementary function is rational: by Lindemann's theorem, at one rational point.
_RATIONAL_POINT = {"exp": (0, 1), "cos": (0, 1), "cosh": (0, 1), "log": (1, 0), "acos": (1, 0)}


def rational_value_of(function: str, c: Element, domain: Domain) -> Element:
    """The value of an elementary function in a prime field, which holds no transcendental number."""
    point, value = _RATIONAL_POINT.get(function, (0, 0))
    if c == point:
        return domain.convert(value)
    if function == "log" and not c:
        raise NotASeries("the logarithm of a series that vanishes at the expansion point is not a series")
    raise OutsideDomain(f"{function}({c}) is not in {domain}")


@numbers.Rational.register
class _Coprime(NamedTuple):
    numerator: int
    denominator: int


def in_lowest_terms(numerator: int, denominator: int) -> Any:
    """The mpq of a numerator and a coprime positive denominator.

    `mpq(n, d)` takes a gcd. A Fraction trusts another rational number to be reduced, and mpq a Fraction.
    """
    if denominator.bit_length() < _TRUSTED_BITS:
        return gmpy2.mpq(numerator, denominator)
    return gmpy2.mpq(Fraction(_Coprime(numerator, denominator)))  # type: ignore[call-overload]


class Rationals(Domain):
    name = "QQ"
    zero = fmpq(0)
    one = fmpq(1)
    smallest_block = 4

    def convert(self, value: Scalar) -> Element:
        rational = as_rational(value)
        if rational is None:
            refuse_float(value)
            rational = as_rational(symbolic(value))
        if rational is None:
            raise OutsideDomain(f"{written(value)} is not in QQ")
        return rational

    def export(self, c: Element) -> Any:
        return in_lowest_terms(int(c.p), int(c.q))

    def to_sympy(self, c: Element) -> Any:
        return symbolic(c)

    def power(self, c: Element, exponent: Scalar) -> Element:
        rational = as_rational(exponent)
        if c == 1:
            return c
        if rational is not None and (c > 0 or rational.q == 1):
            if (c.height_bits() - 1) * abs(rational) > MAX_NUMBER_BITS:
                raise LimitExceeded(f"a power would have more than {MAX_NUMBER_BITS} bits")
            if rational.q == 1:
                return c**rational.p
            if rational.q <= c.height_bits():
                root = fmpq(c.p.root(int(rational.q)), c.q.root(int(rational.q)))
                if root**rational.q == c:
                    return root**rational.p
        raise OutsideDomain(f"({c})^({written(exponent)}) is not in QQ")

    def apply(self, function: str, c: Element) -> Element:
        return rational_value_of(function, c, self)

    def bits(self, c: Element) -> int:
        return int(c.p.bit_length() + c.q.bit_length())

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        if not left or left[0].height_bits() < _LARGE_BITS:
            return sum(map(mul, left, right), self.zero)
        # Each sum of large fractions costs a gcd; over a common denominator there is only one.
        numerator, denominator = fmpz(0), fmpz(1)
        for a, b in zip(left, right):
            q = a.q * b.q
            common = denominator.gcd(q)
            factor = q // common
            numerator = numerator * factor + a.p * b.p * (denominator // common)
            denominator *= factor
        return fmpq(numerator, denominator)

    def block(self, coefficients: Sequence[Element]) -> Block:
        if len(coefficients) <= 8:
            return fmpq_poly(list(coefficients))
        # FLINT would rescale the whole polynomial for each new denominator.
        denominator = fmpz(1)
        for c in reversed(coefficients):
            if denominator % c.q:
                denominator = denominator.lcm(c.q)
        return fmpq_poly([c.p * (denominator // c.q) for c in coefficients], denominator)


QQ = Rationals()
