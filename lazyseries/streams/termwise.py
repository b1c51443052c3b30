"""Streams whose entries come one by one from a function, or from another grading."""

import math
from collections.abc import Callable
from fractions import Fraction

from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import Grading
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import settled
from lazyseries.streams.stream import Steps, Stream


class Termwise(Stream):
    def __init__(self, grading: Grading, function: Callable[..., Element], low: int, *operands: Stream):
        super().__init__(grading, *operands)
        self.function, self.low, self.operands = function, low, operands

    def steps(self) -> Steps:
        while True:
            n = len(self.memo)
            for operand in self.operands:
                yield operand, n + 1
            self.memo.append(self.function(self.low + n, *(operand.memo[n] for operand in self.operands)))
            yield None


def termwise(grading: Grading, function: Callable[..., Element], low: int, *forms: Form) -> Form:
    """The series whose entry n >= low is function(n, entry n of each form)."""
    return Form.of(Termwise(grading, function, low, *(form.stream_from(low) for form in forms)), low)


def by_coefficient(
    grading: Grading, function: Callable[[Exponents, Element], Element], form: Form, linear: bool = False
) -> Form:
    """The series whose coefficients are function(exponents, coefficient), which must keep zeros zero."""

    def mapped(n: int, entry: Element) -> Element:
        if linear and grading.arity == 1:
            return function((n,), entry)
        terms = form.grading.terms(n, settled(entry))
        return grading.entry({exponents: function(exponents, c) for exponents, c in terms.items()})

    if not form.terms:
        return Form(grading, {n: mapped(n, entry) for n, entry in form.polynomial.items()})
    return termwise(grading, mapped, form.low, form)


class Regraded(Stream):
    """A series in several variables, cut into components by other weights."""

    def __init__(self, grading: Grading, form: Form) -> None:
        super().__init__(grading, form.stream())
        self.form = form
        self.ratio = max(map(Fraction, form.grading.weights, grading.weights))

    def steps(self) -> Steps:
        form, stream, done = self.form, self.form.stream(), 0
        collected: dict[int, dict[Exponents, Element]] = {}
        while True:
            n = len(self.memo)
            length = math.floor(n * self.ratio) + 1 - form.low
            yield stream, length
            for index in range(done, length):
                for exponents, c in form.grading.terms(form.low + index, settled(stream.memo[index])).items():
                    collected.setdefault(self.grading.degree(exponents), {})[exponents] = c
            done = max(done, length)
            self.memo.append(self.grading.entry(collected.pop(n, {})))
            yield None


def regraded(grading: Grading, form: Form) -> Form:
    return form if form.grading is grading else Form.of(Regraded(grading, form))
