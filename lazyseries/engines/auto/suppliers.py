"""Filling a relaxed stream's memo by another engine. Its own steps start from the memo, so they can go on."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from lazyseries.budget import OutOfTime
from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.engines import newton
from lazyseries.engines.recurrences.tables import Table
from lazyseries.engines.scope import Scope
from lazyseries.errors import LazySeriesError
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import Steps, Stream, extend

T = TypeVar("T")

# A supplier is given the degrees that are wanted. It returns entries from the first on; none if it gives up.
Supplier = Callable[[int, int], "list[Element] | None"]

_RUN = 16


def attempt(action: Callable[[], T]) -> T | None:
    """The result of work that may go past the request. An error in it is left for the relaxed engine to
    raise, at the coefficient to which it belongs."""
    try:
        return action()
    except OutOfTime:
        raise
    except LazySeriesError:
        return None


class Outlet(NamedTuple):
    """The stream through which a series is read. From degree `low` on, it is `scale` times the stream."""

    stream: Stream
    low: int
    scale: Element | None = None

    @classmethod
    def of(cls, form: Form) -> Outlet | None:
        """None for a form that its users take apart."""
        if form.polynomial or len(form.terms) != 1:
            return None
        term = form.terms[0]
        plain = term.low == term.shift and term.stride == 1 and not (term.up or term.down)
        return cls(term.stream, term.low, term.scale) if plain else None

    @property
    def known(self) -> int:
        return self.low + len(self.stream.memo)

    def unscaled(self, entries: list[Element]) -> list[Element]:
        return entries if self.scale is None else [self.stream.grading.divide(c, self.scale) for c in entries]

    def fill(self, start: int, items: list[Element]) -> None:
        """Keep these items of the stream itself, for the degrees from one on that it has reached."""
        self.stream.generator = None
        self.stream.memo.extend(items[self.known - start :])

    def supply(self, supplier: Supplier) -> None:
        """Take entries from the supplier for as long as it gives them."""
        stream = self.stream

        def steps() -> Steps:
            while entries := attempt(lambda: supplier(self.known, self.low + stream.wanted)):
                stream.memo.extend(self.unscaled(entries))
                yield None
            vars(stream).pop("steps", None)
            yield from stream.steps()

        stream.generator = None
        vars(stream)["steps"] = steps


def from_table(table: Table) -> Supplier:
    def supplier(start: int, end: int) -> list[Element]:
        length = int(min(max(end, start + _RUN), table.end)) - table.low
        extend(table, length)
        return list(map(table.element, table.memo[start - table.low : length]))

    return supplier


def by_newton(node: Node, scope: Scope, planned: int) -> Supplier:
    """One batch up to the planned degree, and past it batches that double."""
    reached = -math.inf

    def supplier(start: int, end: int) -> list[Element]:
        nonlocal planned, reached
        if end > reached:
            planned = planned if end <= planned else max(end, 2 * start)
            newton.entries(node, scope, planned, planned)
            reached = planned
        # Over QQ each entry costs a gcd, so few are taken out before they are wanted.
        return newton.entries(node, scope, start, min(max(end, start + _RUN + start // 8), planned))

    return supplier
