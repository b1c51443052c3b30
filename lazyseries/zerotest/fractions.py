"""Rational functions in the generators of a field."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from flint import fmpq

from lazyseries import budget
from lazyseries.diffalg import Jet, Polynomial
from lazyseries.zerotest.outcome import Stuck

T = TypeVar("T")

# FLINT cannot be interrupted, and aborts the process when it runs out of memory.
_MAX_TERM_PRODUCTS = 3 * 10**7
_MAX_DEGREE = 10**5
# A gcd can take the square of the degree in steps, however few terms there are.
_GCD_STEPS_PER_SECOND = 10**7


@dataclass(frozen=True)
class Fraction:
    """top/bottom in lowest terms, where `bottom` is monic and is not the zero series."""

    top: Polynomial
    bottom: Polynomial

    @classmethod
    def whole(cls, p: Polynomial) -> Fraction:
        return cls(p, p.ring.one)

    @classmethod
    def lowest(cls, top: Polynomial, bottom: Polynomial) -> Fraction:
        if not bottom.degrees:
            return cls(top / bottom, top.ring.one)
        budget.check()
        common = gcd(top, bottom) * bottom.raw.leading_coefficient()
        return cls(top / common, bottom / common)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __add__(self, other: Fraction) -> Fraction:
        if self.bottom == other.bottom:
            return Fraction.lowest(self.top + other.top, self.bottom)
        common = gcd(self.bottom, other.bottom)
        left, right = self.bottom / common, other.bottom / common
        return Fraction.lowest(times(self.top, right) + times(other.top, left), times(self.bottom, right))

    def __neg__(self) -> Fraction:
        return Fraction(-self.top, self.bottom)

    def __sub__(self, other: Fraction) -> Fraction:
        return self + -other

    def __mul__(self, other: Fraction | int | fmpq) -> Fraction:
        if not isinstance(other, Fraction):
            return Fraction(self.top * other, self.bottom if other else self.top.ring.one)
        return Fraction.lowest(times(self.top, other.top), times(self.bottom, other.bottom))

    def __truediv__(self, other: Fraction) -> Fraction:
        """The caller knows that the divisor is not the zero series."""
        return self * other**-1

    def __pow__(self, exponent: int) -> Fraction:
        top, bottom = self.top, self.bottom
        if exponent < 0:
            if not top:
                raise Stuck("a definition divides by zero")
            scale = top.raw.leading_coefficient()
            top, bottom, exponent = bottom / scale, top / scale, -exponent
        if exponent * max(highest_degree(top), highest_degree(bottom)) > _MAX_DEGREE:
            raise Stuck(f"a polynomial would have a degree above {_MAX_DEGREE}")
        one = top.ring.one
        return Fraction(power(top, exponent, one, times), power(bottom, exponent, one, times))


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    """The product, unless it is too large."""
    if len(p) * len(q) > _MAX_TERM_PRODUCTS:
        raise Stuck("the polynomials grew too large")
    return p * q


def gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    """The greatest common divisor, unless it is likely to outlast the time limit."""
    degree = min(highest_degree(p), highest_degree(q)) if len(p) > 1 and len(q) > 1 else 0
    if degree**2 > _GCD_STEPS_PER_SECOND * budget.remaining():
        raise budget.OutOfTime("the polynomials grew too large for the time limit")
    return p.gcd(q)


def highest_degree(p: Polynomial) -> int:
    """The highest degree in any one generator."""
    return max(p.degrees.values(), default=0)


def power(base: T, exponent: int, one: T, multiply: Callable[[T, T], T]) -> T:
    """A power by repeated squaring."""
    result = base if exponent else one
    for bit in bin(exponent)[3:]:
        budget.check()
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result


def common_denominator(fractions: Iterable[Fraction], one: Polynomial) -> Polynomial:
    """The least common multiple of the denominators."""
    common = one
    for f in fractions:
        common = times(common, f.bottom / gcd(f.bottom, common))
    return common


def substituted(
    p: Polynomial, images: dict[Jet, Fraction], rest: Callable[[Polynomial], Fraction]
) -> Fraction:
    """p with symbols replaced, by Horner's rule. `rest` gives the image of what is free of them."""
    symbol = next((jet for jet in p.jets if jet in images), None)
    if symbol is None:
        return rest(p)
    degree = p.degrees[symbol]
    head, p = p.head(symbol)
    result = substituted(head, images, rest)
    while degree:
        budget.check()
        lower = p.degrees.get(symbol, 0)
        head, p = p.head(symbol)
        result, degree = result * images[symbol] ** (degree - lower) + substituted(head, images, rest), lower
    return result
