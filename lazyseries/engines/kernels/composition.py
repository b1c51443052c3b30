"""Composition and reversion of truncated series over an exact field.

Long series use Kinoshita and Li, "Power series composition in near-linear time", in O(M(n) log n). Short
compositions use baby steps and giant steps (Brent and Kung), which are faster there.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq_poly

from lazyseries import budget
from lazyseries.domains.base import Block, Domain, Element
from lazyseries.domains.rationals import QQ
from lazyseries.engines.cutoffs import CUTOFFS


def compose(domain: Domain, outer: Block, inner: Block, length: int) -> Block:
    """outer(inner) to that length. The inner series has no constant term.

    >>> compose(QQ, fmpq_poly([1, 1, 1, 1]), fmpq_poly([0, 1, 1]), 4).coeffs()
    [1, 1, 2, 3]
    """
    outer, inner = outer.truncate(length), inner.truncate(length)
    least = CUTOFFS.graeffe_modular if domain.characteristic else CUTOFFS.graeffe_rational
    if outer.length() >= least and (domain is QQ or domain.characteristic):
        return _by_graeffe(domain, outer, inner, length)
    return _by_giant_steps(domain, outer, inner, length)


def revert(domain: Domain, series: Block, length: int) -> Block:
    """The compositional inverse to that length. The series starts at degree one.

    >>> revert(QQ, fmpq_poly([0, 1, -1]), 6).coeffs()
    [0, 1, 1, 2, 5, 14]
    """
    if length > 2 and (domain is QQ or domain.characteristic >= length):
        return _by_lagrange(domain, series.truncate(length), length - 1)
    # Newton's iteration divides by no integer. 1/f'(g) is g', to the precision that a correction needs.
    x = domain.block([domain.zero, domain.one])
    inverse = x * (domain.one / series[1])
    for known, wanted in _doublings(length, overlap=1):
        error = (compose(domain, series, inverse, wanted) - x).right_shift(known)
        inverse = inverse - error.mul_low(inverse.derivative(), wanted - known).left_shift(known)
    return inverse.truncate(length)


def _doublings(length: int, overlap: int) -> Iterator[tuple[int, int]]:
    """The steps of an iteration that takes n terms to 2n - overlap, from 1 + overlap terms to that length."""
    lengths = [length]
    while lengths[-1] > 1 + overlap:
        lengths.append((lengths[-1] + overlap + 1) // 2)
    return pairwise(reversed(lengths))


def _by_lagrange(domain: Domain, series: Block, m: int) -> Block:
    """By Lagrange's formula, m [x^m] f^k = k [x^(m - k)] (x/g)^m for the inverse g."""
    projections = _power_projection(domain, series, m + 1)
    power = domain.block([projections[k] * m / k for k in range(m, 0, -1)])
    root = domain.block([domain.one / series[1]])
    for known, wanted in _doublings(m, overlap=0):
        budget.check()
        error = power.mul_low(root.pow_trunc(m, wanted), wanted).right_shift(known)
        root = root - (error.mul_low(root, wanted - known) * (domain.one / m)).left_shift(known)
    return root.left_shift(1)


def _by_giant_steps(domain: Domain, outer: Block, inner: Block, length: int) -> Block:
    coefficients = outer.coeffs()
    step = math.isqrt(len(coefficients)) + 1
    powers = [domain.block([domain.one])]
    for _ in range(step):
        budget.check()
        powers.append(powers[-1].mul_low(inner, length))
    giant, result = powers[step].right_shift(step), domain.block([])
    for start in reversed(range(0, len(coefficients), step)):
        budget.check()
        result = result.mul_low(giant, max(length - start - step, 0)).left_shift(step)
        for c, power in zip(coefficients[start : start + step], powers):
            if c:
                result = result + power.truncate(length - start) * c
    return result


class _Rows(NamedTuple):
    """A polynomial in x and y: row i holds the coefficients in y of x^i. Over QQ they are integers."""

    rows: Sequence[list[Element]]
    denominator: Element

    @classmethod
    def of(cls, domain: Domain, block: Block, count: int, width: int) -> "_Rows":
        # Reading numerators saves a gcd for each coefficient.
        flat, denominator = (block.numer().coeffs(), block.denom()) if domain is QQ else (block.coeffs(), 1)
        flat += [0] * (count * width - len(flat))
        return cls([flat[i * width : (i + 1) * width] for i in range(count)], denominator)

    def packed(self, domain: Domain, width: int, first: int = 0, step: int = 1) -> Block:
        """Kronecker's substitution of y^width for x, in some of the rows."""
        flat: list[Element] = []
        for row in self.rows[first::step]:
            flat += row
            flat += [0] * (width - len(row))
        return fmpq_poly(flat, self.denominator) if domain is QQ else domain.block(flat)


def _graeffe_steps(domain: Domain, series: Block, length: int) -> Iterator[tuple[Block, Block, int, int]]:
    """From Q = 1 - y*series(x) on: the even and odd rows of Q, its length in x and its degree in y.

    1/Q(x) is Q(-x)/V(x^2), and V, which is the next Q, has half the length and twice the degree.
    """
    rows, denominator = _Rows.of(domain, -series, length, 1)
    divisor, degree = _Rows([[denominator], *([0, *row] for row in rows[1:])], denominator), 1
    while length > 1:
        budget.check()
        width, half = 2 * degree + 1, (length + 1) // 2
        even, odd = divisor.packed(domain, width, 0, 2), divisor.packed(domain, width, 1, 2)
        yield even, odd, length, degree
        norm = even.mul_low(even, half * width) - odd.mul_low(odd, (half - 1) * width).left_shift(width)
        divisor, length, degree = _Rows.of(domain, norm, half, width), half, 2 * degree


def _power_projection(domain: Domain, series: Block, length: int) -> list[Element]:
    """For each k below the length, the last coefficient of series^k: that of 1/Q, as a polynomial in y."""
    numerator = _Rows([[1]], 1)
    for even, odd, rows, degree in _graeffe_steps(domain, series, length):
        width, half = 2 * degree + 1, (rows + 1) // 2
        a, b = numerator.packed(domain, width, 0, 2), numerator.packed(domain, width, 1, 2)
        if rows % 2:
            product = a.mul_low(even, half * width) - b.mul_low(odd, (half - 1) * width).left_shift(width)
        else:
            product = b.mul_low(even, half * width) - a.mul_low(odd, half * width)
        numerator = _Rows.of(domain, product, half, width)
    return domain.unblock(numerator.packed(domain, 1), length)


def _by_graeffe(domain: Domain, outer: Block, inner: Block, length: int) -> Block:
    """The constant term in y of outer(1/y) / Q: the transpose of power projection."""
    levels = list(_graeffe_steps(domain, inner, length))
    rows, denominator = _Rows.of(domain, outer, 1, 1 << len(levels))
    quotient = _Rows([rows[0][::-1]], denominator)
    for level in reversed(levels):
        budget.check()
        quotient = _lifted(domain, quotient, *level)
    return quotient.packed(domain, 1)


def _lifted(domain: Domain, quotient: _Rows, even: Block, odd: Block, length: int, degree: int) -> _Rows:
    """The last `degree` columns of quotient(x^2) * Q(-x). A row overflows only into earlier columns."""
    width, half = 2 * degree + 1, (length + 1) // 2
    packed = quotient.packed(domain, width)
    odd_rows = packed.mul_low(odd, length // 2 * width).left_shift(half * width)
    rows, denominator = _Rows.of(domain, packed.mul_low(even, half * width) - odd_rows, length, width)
    return _Rows([rows[i // 2 + i % 2 * half][degree : 2 * degree] for i in range(length)], denominator)
