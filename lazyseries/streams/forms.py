"""Linear forms in streams. Sums, scalings, shifts, derivatives and integrals fuse into one stream."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import count, repeat
from operator import attrgetter, mul
from typing import NamedTuple

from lazyseries.domains.base import Element
from lazyseries.domains.gradings import Grading
from lazyseries.streams.pending import settled
from lazyseries.streams.stream import Request, Steps, Stream, extend

# Past these sizes a form becomes a stream of its own, so that a long chain of operations stays linear.
MAX_FUSED_TERMS = 8
MAX_FUSED_MONOMIALS = 64
MAX_FUSED_WEIGHTS = 8

_LOW = attrgetter("low")


class Term(NamedTuple):
    """From degree `low` on: scale * prod(n + up) / prod(n + down) * stream[(n - shift) / stride]."""

    stream: Stream
    shift: int
    low: int
    # None stands for one.
    scale: Element | None = None
    stride: int = 1
    up: tuple[int, ...] = ()
    down: tuple[int, ...] = ()

    def times(self, degree: int, entry: Element | None) -> Term:
        """The term multiplied by an entry of that degree."""
        scale = self.scale if entry is None else entry if self.scale is None else entry * self.scale
        up = self.up and tuple(k - degree for k in self.up)
        down = self.down and tuple(k - degree for k in self.down)
        return Term(self.stream, self.shift + degree, self.low + degree, scale, self.stride, up, down)

    def first(self, degree: int) -> int:
        """The least degree, from that one on, where the term need not be zero."""
        degree = max(degree, self.low)
        return degree + (self.shift - degree) % self.stride

    def weighted(self, n: int, entry: Element) -> Element:
        if self.scale is not None:
            entry = entry * self.scale
        for k in self.up:
            entry = entry * (n + k)
        for k in self.down:
            entry = entry / (n + k)
        return entry


class Form:
    """A polynomial, as a dict from degrees to entries, plus terms. Every entry below `low` is zero."""

    def __init__(self, grading: Grading, polynomial: dict[int, Element], terms: Iterable[Term] = ()) -> None:
        self.grading = grading
        self.polynomial = polynomial and {degree: entry for degree, entry in polynomial.items() if entry}
        self.terms = tuple(terms)
        self.low = min([*self.polynomial, *map(_LOW, self.terms)] or [0])
        self._stream: Stream | None = None
        if not self.polynomial and len(self.terms) == 1:
            term = self.terms[0]
            if term.low == term.shift and term.scale is None and term[4:] == (1, (), ()):
                self._stream = term.stream

    @classmethod
    def of(cls, stream: Stream, low: int = 0) -> Form:
        """The series whose entries from degree `low` on are the stream's."""
        return cls(stream.grading, {}, [Term(stream, low, low)])

    @property
    def is_zero(self) -> bool:
        """Whether the form is plainly zero."""
        return not (self.polynomial or self.terms)

    @property
    def known(self) -> int:
        """The degree below which the form's own stream holds every entry."""
        return 0 if self._stream is None or not self._stream.memo else self.low + len(self._stream.memo)

    def stream(self) -> Stream:
        """The entries from degree `low` on."""
        if self._stream is None:
            self._stream = Linear(self, self.low)
        return self._stream

    def stream_from(self, degree: int) -> Stream:
        return self.stream() if degree == self.low else Linear(self, degree)

    def plain(self) -> Form:
        """The same series as a single stream."""
        return Form.of(self.stream(), self.low)

    def entry(self, degree: int) -> Element:
        """Compute the entry of that degree."""
        if not self.terms or degree < self.low:
            return self.polynomial.get(degree, self.grading.zero)
        stream = self.stream()
        extend(stream, degree - self.low + 1)
        return stream.memo[degree - self.low]

    def read(self, degree: int) -> Generator[Request, None, Element]:
        """The entry of that degree, for a generator; it is not kept."""
        entry = self.polynomial.get(degree, self.grading.zero)
        for term in self.terms:
            if term.first(degree) == degree:
                index = (degree - term.shift) // term.stride
                yield term.stream, index + 1
                entry = entry + term.weighted(degree, term.stream.memo[index])
        return entry

    def degrees(self, end: int) -> list[int]:
        """The degrees below `end` where an entry need not be zero."""
        degrees = {degree for degree in self.polynomial if degree < end}
        for term in self.terms:
            degrees.update(range(term.first(term.low), end, term.stride))
        return sorted(degrees)

    def from_degree(self, low: int) -> Form:
        """The series without its entries below that degree."""
        if low <= self.low:
            return self
        polynomial = {degree: entry for degree, entry in self.polynomial.items() if degree >= low}
        return Form(self.grading, polynomial, (term._replace(low=term.first(low)) for term in self.terms))

    def times(self, degree: int, entry: Element) -> Form:
        """The series multiplied by an entry of that degree."""
        scale = None if entry == self.grading.one else entry
        if scale is None and degree == 0:
            return self
        polynomial = {n + degree: c * entry for n, c in self.polynomial.items()}
        return Form(self.grading, polynomial, (term.times(degree, scale) for term in self.terms if entry))

    def weighted(self, up: tuple[int, ...] = (), down: tuple[int, ...] = ()) -> Form:
        """Entry n times prod(n + up) / prod(n + down)."""
        if any(len(term.up + term.down) >= MAX_FUSED_WEIGHTS for term in self.terms):
            return self.plain().weighted(up, down)
        polynomial = {
            n: c * math.prod(n + k for k in up) / math.prod(n + k for k in down)
            for n, c in self.polynomial.items()
        }
        return Form(self.grading, polynomial, (_weighted(term, up, down) for term in self.terms))


def _weighted(term: Term, up: tuple[int, ...], down: tuple[int, ...]) -> Term:
    ups, downs = [*term.up, *up], []
    for k in (*term.down, *down):
        if k in ups:
            ups.remove(k)
        else:
            downs.append(k)
    low = term.first(term.low + 1) if -term.low in up else term.low
    return term._replace(low=low, up=tuple(ups), down=tuple(downs))


def add(grading: Grading, forms: Iterable[Form]) -> Form:
    """The sum."""
    polynomial: dict[int, Element] = {}
    merged: dict[tuple[object, ...], Term] = {}
    for form in forms:
        if len(form.terms) > MAX_FUSED_TERMS or len(form.polynomial) > MAX_FUSED_MONOMIALS:
            form = form.plain()
        for degree, entry in form.polynomial.items():
            polynomial[degree] = polynomial[degree] + entry if degree in polynomial else entry
        for term in form.terms:
            key = term[:3] + term[4:]
            if key in merged:
                old, new = merged[key].scale, term.scale
                scale = (grading.one if old is None else old) + (grading.one if new is None else new)
                term = Term(*term[:3], scale, *term[4:])
            merged[key] = term
    return Form(grading, polynomial, [term for term in merged.values() if term.scale is None or term.scale])


class Linear(Stream):
    """The entries of a form, from degree `start` on."""

    def __init__(self, form: Form, start: int) -> None:
        super().__init__(form.grading, *(term.stream for term in form.terms))
        self.polynomial, self.terms, self.start = form.polynomial, form.terms, start

    def steps(self) -> Steps:
        n, end = self.start + len(self.memo), math.inf
        if len(self.terms) == 1 and self.terms[0].stride == 1 and not self.terms[0].up:
            end = max(self.terms[0].low, max(self.polynomial, default=n - 1) + 1)
        return self._sums(n, end) if n < end else self._one_term(n)

    def _sums(self, n: int, end: float) -> Steps:
        memo, constants, zero = self.memo, self.polynomial.get, self.grading.zero
        terms = [(term.stream.memo, *term) for term in self.terms]
        while True:
            total = constants(n)
            for source, stream, shift, low, scale, stride, up, down in terms:
                if n < low:
                    continue
                index = n - shift
                if stride != 1:
                    if index % stride:
                        continue
                    index //= stride
                if len(source) <= index:
                    yield stream, index + 1
                entry = source[index] if scale is None else source[index] * scale
                if up:
                    for k in up:
                        entry = entry * (n + k)
                for k in down:
                    entry = entry / (n + k)
                total = entry if total is None else total + entry
            memo.append(zero if total is None else total)
            n += 1
            if n >= end:
                # The driver asks for new steps.
                self.generator = None
            yield None

    def _one_term(self, n: int) -> Steps:
        """The commonest form, past its polynomial: a multiple or an integral of one stream."""
        stream, shift, _, scale, _, _, down = self.terms[0]
        source, append = stream.memo, self.memo.append
        weights: Iterator[int | None] = count(n + down[0]) if down else repeat(None)
        for k in down[1:]:
            weights = map(mul, weights, count(n + k))
        for index, weight in enumerate(weights, n - shift):
            if len(source) <= index:
                yield stream, index + 1
            entry = source[index] if scale is None else source[index] * scale
            append(entry if weight is None else entry / weight)
            yield None


class Recursive(Linear):
    """A power series that is defined through itself: its form comes after the stream exists."""

    def __init__(self, grading: Grading, *operands: Stream) -> None:
        Stream.__init__(self, grading, *operands)
        self.start = 0
        self.defined = False

    def define(self, form: Form) -> None:
        """Take the entries that the memo lacks from this form."""
        self.polynomial, self.terms = form.polynomial, form.terms
        self.defined = True

    def bypass(self, link: Recursive) -> None:
        """If this stream's one term reads a stream of one term, read what that reads instead.

        So a chain of integrals costs one step for each entry, and its links are computed only if wanted.
        """
        if link is self or [term.stream for term in self.terms] != [link] or len(link.terms) != 1:
            return
        outer, inner, grading = self.terms[0], link.terms[0], self.grading
        if outer.stride != 1 or inner.stream is link or len(inner.up + inner.down) >= MAX_FUSED_WEIGHTS:
            return
        later = Form(grading, link.polynomial, link.terms).from_degree(len(link.memo))
        form = add(grading, [Form(grading, dict(enumerate(link.memo))), later])
        form = form.from_degree(outer.low - outer.shift).times(outer.shift, outer.scale or grading.one)
        self.define(add(grading, [Form(grading, self.polynomial), form.weighted(outer.up, outer.down)]))
        self.generator = None

    def steps(self) -> Steps:
        return super().steps() if self.defined else self._refuse()

    def _refuse(self) -> Steps:
        yield self, len(self.memo) + 1


class Unfolded(Recursive):
    """A function of a series: `head` maps the argument's first entry to its own; `tail` gives the rest."""

    def __init__(self, argument: Form, head: Callable[[Element], Element], tail: Callable[[Form], Form]):
        super().__init__(argument.grading, *(term.stream for term in argument.terms))
        self.argument, self.head, self.tail = argument, head, tail

    def unfold(self) -> None:
        if not self.defined:
            self.define(self.tail(Form.of(self)))

    def steps(self) -> Steps:
        if not self.memo:
            self.memo.append(self.head(settled((yield from self.argument.read(0)))))
            yield None
        self.unfold()
        yield from Linear.steps(self)
