"""Entries that an implicit equation has yet to fix, carried through the streams as linear forms."""

from __future__ import annotations

from typing import Any

from lazyseries.domains.base import Element
from lazyseries.errors import Unsupported
from lazyseries.streams.stream import Cycle, Retry, Stream


class Slot:
    """One entry of one unknown. Its value, once an equation gives it, may hold other slots."""

    __slots__ = ("degree", "unknown", "value")

    def __init__(self, unknown: int, degree: int) -> None:
        self.unknown = unknown
        self.degree = degree
        self.value: Element | None = None


class Pending:
    """constant + the sum of factor * slot, over at least one slot."""

    __slots__ = ("constant", "factors")

    def __init__(self, constant: Element, factors: dict[Slot, Element]) -> None:
        self.constant = constant
        self.factors = factors

    def __add__(self, other: Any) -> Element:
        if type(other) is not Pending:
            return Pending(self.constant + other, self.factors)
        factors = dict(self.factors)
        for slot, c in other.factors.items():
            factors[slot] = factors[slot] + c if slot in factors else c
        return affine(self.constant + other.constant, factors)

    __radd__ = __add__

    def __neg__(self) -> Element:
        return self * -1

    def __sub__(self, other: Any) -> Element:
        return self + -other

    def __rsub__(self, other: Any) -> Element:
        return -self + other

    def __mul__(self, other: Any) -> Element:
        other = settled(other)
        return affine(self.constant * other, {slot: c * other for slot, c in self.factors.items()})

    __rmul__ = __mul__

    def __truediv__(self, other: int) -> Element:
        return Pending(self.constant / other, {slot: c / other for slot, c in self.factors.items()})


def affine(constant: Element, factors: dict[Slot, Element]) -> Element:
    """A pending entry, or the constant if no slot is left."""
    factors = {slot: c for slot, c in factors.items() if c}
    return Pending(constant, factors) if factors else constant


def settled(entry: Element) -> Element:
    """The entry, for a use that is not linear."""
    if type(entry) is Pending:
        raise Cycle("a new coefficient does not enter the equations linearly")
    return entry


def resolved(entry: Element) -> Element:
    """The entry with the values of its slots put in, as far as they are known."""
    while type(entry) is Pending:
        known = [(slot.value, c) for slot, c in entry.factors.items() if slot.value is not None]
        if not known:
            break
        entry = affine(entry.constant, {slot: c for slot, c in entry.factors.items() if slot.value is None})
        for value, c in known:
            entry = entry + value * c
    return entry


class TooDeep(Retry):
    """A stream holds pending entries further back than the draft's lag allows."""


class Draft:
    """The streams that may hold pending entries. Their products keep the last `lag` entries out of blocks."""

    def __init__(self, lag: int) -> None:
        self.lag = lag
        # For each stream, how many of its first entries are known to be settled.
        self.settled: dict[Stream, int] = {}

    def adopt(self, stream: Stream) -> None:
        if stream.draft is not None and stream.draft is not self:
            raise Unsupported("an implicit equation inside another one: state them as one system")
        stream.draft = self
        self.settled.setdefault(stream, 0)

    def sweep(self) -> None:
        """Put the slots' values into every memo."""
        for stream, done in self.settled.items():
            memo = stream.memo
            for i in range(done, len(memo)):
                memo[i] = resolved(memo[i])
                if i == done and type(memo[i]) is not Pending:
                    done += 1
            self.settled[stream] = done
