"""Fractions of polynomials in the generators of a tower. A rational number is always a plain fmpq."""

import math
from typing import Any

from flint import fmpq, fmpz

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.towers import Generator, Polynomial, Tower, join, tower_of
from lazyseries.errors import LimitExceeded, NotASeries
from lazyseries.limits import MAX_EXPONENT, MAX_NUMBER_BITS

RATIONALS = (int, fmpq, fmpz)


class Exact:
    """The irrational number top/bottom.

    Both are reduced by the relations, and they are coprime. `bottom` is None for 1; otherwise it is monic,
    and its value is proved not to be zero. `==` compares forms, so it may miss an equality.
    """

    __slots__ = ("bottom", "top", "tower")

    def __init__(self, tower: Tower, top: Polynomial, bottom: Polynomial | None = None) -> None:
        self.tower = tower
        self.top = top
        self.bottom = bottom

    def over(self, tower: Tower) -> "Exact":
        """The same number in another tower, which has all the generators that it uses."""
        if tower is self.tower:
            return self
        bottom = None if self.bottom is None else self.bottom.project_to_context(tower.ring)
        return Exact(tower, self.top.project_to_context(tower.ring), bottom)

    def used(self) -> list[Generator]:
        """The generators that occur."""
        used = self.tower.used(self.top)
        return used if self.bottom is None else list(dict.fromkeys(used + self.tower.used(self.bottom)))

    def trimmed(self) -> "Exact":
        """The same number in its smallest tower."""
        return self.over(tower_of(self.used()))

    def __add__(self, other: Any) -> Element:
        if type(other) is not Exact:
            if not isinstance(other, RATIONALS):
                return NotImplemented
            shift = other if self.bottom is None else self.bottom * other
            return Exact(self.tower, self.top + shift, self.bottom) if other else self
        a, b = _together(self, other)
        if a.bottom is None:
            if b.bottom is None:
                return polynomial(a.tower, a.top + b.top)
            a, b = b, a
        if b.bottom is None:
            return fraction(a.tower, a.top + b.top * a.bottom, a.bottom)
        common = b.bottom.gcd(a.bottom)
        left, right = a.bottom / common, b.bottom / common
        top, bottom = a.top * right + b.top * left, a.bottom * right
        if a.tower.relations or not top:
            return fraction(a.tower, top, bottom)
        common = common.gcd(top)
        return _coprime(a.tower, top / common, bottom / common)

    __radd__ = __add__

    def __neg__(self) -> "Exact":
        return Exact(self.tower, -self.top, self.bottom)

    def __pos__(self) -> "Exact":
        return self

    def __sub__(self, other: Any) -> Element:
        return self + -other if isinstance(other, (Exact, *RATIONALS)) else NotImplemented

    def __rsub__(self, other: Any) -> Element:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Element:
        if type(other) is not Exact:
            if not isinstance(other, RATIONALS):
                return NotImplemented
            return Exact(self.tower, self.top * other, self.bottom) if other else fmpq(0)
        a, b = _together(self, other)
        tower = a.tower
        if a.bottom is None and b.bottom is None:
            return polynomial(tower, tower.reduce(a.top * b.top))
        a_top, b_bottom = _cancel(a.top, b.bottom)
        b_top, a_bottom = _cancel(b.top, a.bottom)
        return (fraction if tower.relations else _coprime)(tower, a_top * b_top, a_bottom * b_bottom)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Element:
        return self * inverse(other) if isinstance(other, (Exact, *RATIONALS)) else NotImplemented

    def __rtruediv__(self, other: Any) -> Element:
        return inverse(self) * other if isinstance(other, RATIONALS) else NotImplemented

    def __pow__(self, exponent: Any) -> Element:
        return integer_power(self, int(exponent)) if isinstance(exponent, int | fmpz) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if type(other) is not Exact:
            return NotImplemented
        a, b = _together(self, other)
        return bool(a.top == b.top and a.bottom == b.bottom)

    def __hash__(self) -> int:
        return hash((frozenset(self.used()), self.top.leading_coefficient(), len(self.top)))

    def _sympy_(self) -> Any:
        from lazyseries.domains.exact.writing import to_sympy

        return to_sympy(self)

    def __repr__(self) -> str:
        return str(self._sympy_())


def _together(a: Exact, b: Exact) -> tuple[Exact, Exact]:
    if a.tower is b.tower:
        return a, b
    tower = join(a.tower, b.tower)
    return a.over(tower), b.over(tower)


def _cancel(top: Polynomial, bottom: Polynomial | None) -> tuple[Polynomial, Polynomial]:
    if bottom is None:
        return top, 1
    common = top.gcd(bottom)
    return (top, bottom) if common.is_one() else (top / common, bottom / common)


def _coprime(tower: Tower, top: Polynomial, bottom: Polynomial) -> Element:
    leading = bottom.leading_coefficient()
    if leading != 1:
        top, bottom = top / leading, bottom / leading
    return polynomial(tower, top) if bottom.is_one() else Exact(tower, top, bottom)


def polynomial(tower: Tower, p: Polynomial) -> Element:
    """The element for a reduced polynomial."""
    # FLINT's test reads every term.
    if len(p) <= 1 and p.is_constant():
        return p.leading_coefficient() if p else fmpq(0)
    return Exact(tower, p)


def fraction(tower: Tower, top: Polynomial, bottom: Polynomial | None) -> Element:
    """The element top/bottom, where the value of `bottom` is known not to be zero."""
    top = tower.reduce(top)
    if bottom is None or not top:
        return polynomial(tower, top)
    return _coprime(tower, *_cancel(top, tower.reduce(bottom)))


def numerator(c: Element) -> Element:
    """c times its denominator."""
    return polynomial(c.tower, c.top) if type(c) is Exact else c


def denominator(c: Element) -> Element:
    """The monic denominator, which is 1 for a rational number."""
    return fmpq(1) if type(c) is not Exact or c.bottom is None else Exact(c.tower, c.bottom)


def element_of(generator: Generator) -> Exact:
    """A generator as an element."""
    generator = generator.interned()
    tower = tower_of([generator])
    return Exact(tower, tower.variables[generator])


def inverse(c: Element) -> Element:
    """1/c, after a proof that c is not zero."""
    if type(c) is Exact:
        # Deciding needs the whole field, so it cannot be imported before this module.
        from lazyseries.domains.exact.division import invert

        return invert(c)
    if not c:
        raise NotASeries("division by zero")
    return 1 / fmpq(c)


def integer_power(c: Element, n: int) -> Element:
    """c**n, or `LimitExceeded` if it would be huge."""
    if n < 0:
        c, n = inverse(c), -n
    if type(c) is not Exact:
        if n * (c.height_bits() - 1) > MAX_NUMBER_BITS:
            raise LimitExceeded(f"a power of a constant has over {MAX_NUMBER_BITS} bits")
        return c ** (min(n, 2 + n % 2) if c.height_bits() <= 1 else n)
    if n > MAX_EXPONENT or (n > 2 and _power_bits(c, n) > 100 * MAX_NUMBER_BITS):
        raise LimitExceeded("a power of a symbolic constant is too large to expand; lower the exponent")
    result: Element = fmpq(1)
    for bit in bin(n)[2:]:
        budget.check()
        result = result * result * c if bit == "1" else result * result
    return result


def _power_bits(c: Exact, n: int) -> int:
    """An estimate of the size of c**n."""
    total = 0
    for p in (c.top,) if c.bottom is None else (c.top, c.bottom):
        dense = math.prod(
            g.degree or n * int(d) + 1 for g, d in zip(c.tower.generators, p.degrees()[1:]) if d > 0
        )
        terms = min(dense, math.comb(n + len(p) - 1, min(n, len(p) - 1, 64)))
        total += terms * n * (max(q.height_bits() for q in p.coeffs()) + len(p).bit_length() - 2)
    return total


def evaluate(p: Polynomial, values: list[Any], zero: Any) -> Any:
    """The value of p, given one for each generator of its tower, in any ring that takes an fmpq."""
    powers: dict[tuple[int, int], Any] = {}
    total = zero
    for exponents, term in p.terms():
        budget.check()
        for index, exponent in enumerate(exponents[1:]):
            if exponent:
                key = (index, int(exponent))
                if key not in powers:
                    powers[key] = values[index] ** key[1]
                term = powers[key] * term
        total = total + term
    return total


def replace(c: Element, images: dict[Generator, Element]) -> Element:
    """The element c with some generators replaced by other numbers."""
    if type(c) is not Exact or not images:
        return c
    values = [images[g] if g in images else element_of(g) for g in c.tower.generators]
    top = evaluate(c.top, values, fmpq(0))
    return top if c.bottom is None else top * inverse(evaluate(c.bottom, values, fmpq(0)))


def as_generator(c: Element) -> Generator | None:
    """The generator that c is, if it is one."""
    if type(c) is Exact and c.bottom is None and len(c.top) == 1:
        return next((g for g, variable in c.tower.variables.items() if variable == c.top), None)
    return None
