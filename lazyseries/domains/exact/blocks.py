"""Blocks of exact numbers: one polynomial, with the spare variable of a tower, over a common denominator."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpq

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.elements import RATIONALS, Exact, fraction
from lazyseries.domains.exact.towers import Polynomial, Tower, join, split_powers, tower_of

_RATIONAL_TOWER = tower_of(())


class ExactBlock:
    """The polynomial top/bottom. Common factors are cancelled only when coefficients are read."""

    __slots__ = ("bottom", "top", "tower")

    def __init__(self, tower: Tower, top: Polynomial, bottom: Polynomial) -> None:
        self.tower = tower
        self.top = top
        self.bottom = bottom

    @staticmethod
    def of(coefficients: Sequence[Element]) -> "ExactBlock":
        """The block with these coefficients."""
        tower = reduce(join, {c.tower for c in coefficients if type(c) is Exact}, _RATIONAL_TOWER)
        blocks = [_constant(c, tower) for c in coefficients] or [_constant(0, tower)]
        width = 1
        while len(blocks) > 1:
            pairs = [low + high.left_shift(width) for low, high in zip(blocks[::2], blocks[1::2])]
            blocks = pairs + blocks[2 * len(pairs) :]
            width *= 2
        return blocks[0]

    def _with(self, top: Polynomial) -> "ExactBlock":
        return ExactBlock(self.tower, top, self.bottom)

    def _over(self, tower: Tower) -> "ExactBlock":
        if tower is self.tower:
            return self
        return ExactBlock(tower, *(p.project_to_context(tower.ring) for p in (self.top, self.bottom)))

    def _together(self, other: Any) -> tuple["ExactBlock", "ExactBlock"]:
        if type(other) is not ExactBlock:
            other = _constant(other, self.tower if isinstance(other, RATIONALS) else other.tower)
        tower = self.tower if other.tower is self.tower else join(self.tower, other.tower)
        return self._over(tower), other._over(tower)

    def __add__(self, other: Any) -> "ExactBlock":
        a, b = self._together(other)
        if not a.top or not b.top:
            return a if a.top else b
        if a.bottom == b.bottom:
            return a._with(a.top + b.top)
        common = a.bottom.gcd(b.bottom)
        left, right = a.bottom / common, b.bottom / common
        return ExactBlock(a.tower, a.tower.reduce(a.top * right + b.top * left), a.bottom * right)

    __radd__ = __add__

    def __neg__(self) -> "ExactBlock":
        return self._with(-self.top)

    def __sub__(self, other: Any) -> "ExactBlock":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "ExactBlock":
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> "ExactBlock":
        budget.check()
        a, b = self._together(other)
        return ExactBlock(a.tower, a.tower.reduce(_product(a.top, b.top)), a.bottom * b.bottom)

    __rmul__ = __mul__

    def mul_low(self, other: "ExactBlock", n: int) -> "ExactBlock":
        return (self.truncate(n) * other.truncate(n)).truncate(n)._cancelled()

    def _cancelled(self) -> "ExactBlock":
        """Without this the denominators in Newton's iteration would square at each step."""
        if self.bottom.is_one():
            return self
        common = self.top.gcd(self.bottom)
        return ExactBlock(self.tower, self.top / common, self.bottom / common)

    def truncate(self, n: int) -> "ExactBlock":
        return self if n >= self.length() else self._with(self.top % self.tower.spare ** max(n, 0))

    def left_shift(self, n: int) -> "ExactBlock":
        return self._with(self.top * self.tower.spare**n)

    def right_shift(self, n: int) -> "ExactBlock":
        return self._with(self.top // self.tower.spare**n)

    def derivative(self) -> "ExactBlock":
        return self._with(self.top.derivative(0))

    def length(self) -> int:
        return int(self.top.monomial(0)[0]) + 1 if self.top else 0

    def coeffs(self) -> list[Element]:
        bottom = None if self.bottom.is_one() else self.bottom
        parts = split_powers(self.top, self.tower.spare, self.length())
        return [fraction(self.tower, p, bottom) for p in parts]

    def __getitem__(self, index: int) -> Element:
        coefficients = self.right_shift(index).truncate(1).coeffs() if index >= 0 else []
        return coefficients[0] if coefficients else fmpq(0)


def _constant(c: Element, tower: Tower) -> ExactBlock:
    one = tower.ring.constant(1)
    if type(c) is not Exact:
        return ExactBlock(tower, one * c, one)
    c = c.over(tower)
    return ExactBlock(tower, c.top, one if c.bottom is None else c.bottom)


def _product(p: Polynomial, q: Polynomial) -> Polynomial:
    """p*q. FLINT packs dense polynomials into integers, so first close the gaps of even and odd ones."""
    if min(len(p), len(q)) < 16:
        return p * q
    p_strides, p_shifts = p.deflation_index()
    q_strides, q_shifts = q.deflation_index()
    strides = [math.gcd(int(a), int(b)) or 1 for a, b in zip(p_strides, q_strides)]
    ring = p.context()
    p_low, q_low = ring.term(1, tuple(p_shifts)), ring.term(1, tuple(q_shifts))
    return ((p / p_low).deflate(strides) * (q / q_low).deflate(strides)).inflate(strides) * (p_low * q_low)
