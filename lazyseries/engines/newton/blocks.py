"""Truncated series as blocks: polynomials in one variable, lists of homogeneous components in several."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from flint import fmpq_poly

from lazyseries import budget
from lazyseries.domains.base import Block, Element
from lazyseries.domains.gradings import Grading
from lazyseries.errors import LimitExceeded
from lazyseries.limits import MAX_BYTES
from lazyseries.streams.forms import Form

# Shorter products are not measured before they are made.
_MEASURED_LENGTH = 4096
# FLINT's product needs this many times the memory of its result.
_WORKING_ROOM = 6


class Components:
    """A block whose coefficients are homogeneous components."""

    def __init__(self, grading: Grading, entries: Sequence[Element]) -> None:
        self.grading, self.entries = grading, list(entries)
        while self.entries and not self.entries[-1]:
            self.entries.pop()

    def __add__(self, other: Components) -> Components:
        pairs = zip_longest(self.entries, other.entries, fillvalue=self.grading.zero)
        return Components(self.grading, [a + b for a, b in pairs])

    def __neg__(self) -> Components:
        return Components(self.grading, [-entry for entry in self.entries])

    def __sub__(self, other: Components) -> Components:
        return self + -other

    def __mul__(self, factor: Element) -> Components:
        return Components(self.grading, [entry * factor for entry in self.entries])

    def mul_low(self, other: Components, n: int) -> Components:
        a, b, entries = self.entries, other.entries, []
        for degree in range(min(n, len(a) + len(b) - 1)):
            budget.check()
            first = max(degree + 1 - len(b), 0)
            entries.append(self.grading.dot(a[first : degree + 1], b[degree - first :: -1]))
        return Components(self.grading, entries)

    def truncate(self, n: int) -> Components:
        return Components(self.grading, self.entries[:n])

    def left_shift(self, n: int) -> Components:
        return Components(self.grading, [self.grading.zero] * n + self.entries)

    def right_shift(self, n: int) -> Components:
        return Components(self.grading, self.entries[n:])

    def length(self) -> int:
        return len(self.entries)

    def coeffs(self) -> list[Element]:
        return list(self.entries)


def packed(grading: Grading, entries: Sequence[Element]) -> Block:
    return grading.domain.block(entries) if grading.arity == 1 else Components(grading, entries)


def unpacked(grading: Grading, block: Block, length: int) -> list[Element]:
    entries: list[Element] = window(block, 0, length).coeffs()
    return entries + [grading.zero] * (length - len(entries))


def as_polynomial(grading: Grading, block: Block, low: int) -> Form:
    """The form of a block that starts at degree `low`."""
    return Form(grading, dict(enumerate(block.coeffs(), low)))


def window(block: Block, start: int, end: int) -> Block:
    """The entries from `start` to `end`, with zeros for negative places."""
    if end <= max(start, 0):
        return block.truncate(0)
    # Over QQ each cut looks for a common factor, so none is made in vain.
    if block.length() > end:
        block = block.truncate(end)
    return block.right_shift(start) if start > 0 else shifted(block, -start)


def shifted(block: Block, places: int) -> Block:
    return block.left_shift(places) if places else block


def product(a: Block, b: Block, length: int) -> Block:
    """The first entries of a product."""
    budget.check()
    length = min(length, a.length() + b.length() - 1)
    if length <= 0:
        return a.truncate(0)
    if length > _MEASURED_LENGTH and type(a) is fmpq_poly:
        # FLINT ends the process when it runs out of memory.
        bits = sum(int(factor.numer().height_bits()) for factor in (a, b))
        if _WORKING_ROOM * length * bits > 8 * MAX_BYTES:
            raise LimitExceeded(f"{length} coefficients need more than {MAX_BYTES >> 30} GB of memory")
    return a.mul_low(b, length)


def power(block: Block, exponent: int, length: int) -> Block:
    """The first entries of a positive power."""
    result = window(block, 0, length)
    for bit in bin(exponent)[3:]:
        result = product(result, result, length)
        if bit == "1":
            result = product(result, block, length)
    return result


def integrated(grading: Grading, block: Block, low: int) -> Block:
    """In one variable, the integral of a block that starts at degree low >= 0. It starts at low + 1.

    The caller has checked that no degree in it is zero in the domain.
    """
    if hasattr(block, "integral"):
        return shifted(block, low).integral().right_shift(low + 1)
    return packed(grading, [c / n for n, c in enumerate(block.coeffs(), low + 1)])


def halvings(known: int, end: int) -> list[int]:
    """The precisions by which an iteration that doubles goes from `known` >= 1 to `end`."""
    steps = []
    while end > known:
        steps.append(end)
        end = (end + 1) // 2
    return steps[::-1]
