"""Sums of infinitely many series: an explicit one, and the one behind a composition."""

from collections.abc import Callable, Generator, Sequence

from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import Grading, moved
from lazyseries.errors import BadInput
from lazyseries.streams.algebra import multiply
from lazyseries.streams.forms import Form, Term
from lazyseries.streams.pending import settled
from lazyseries.streams.stream import Cycle, Request, Steps, Stream


def check_early_entry(grading: Grading, k: int, degree: int, entry: Element) -> None:
    """Raise unless this entry of member k, whose degree is below k, is zero."""
    if not grading.is_zero(settled(entry)):
        raise BadInput(
            f"member {k} of an infinite sum or product contributes at degree {degree}; "
            "member k may contribute from degree k on only"
        )


class InfiniteSum(Stream):
    """The sum of summand(k) for k >= start, where summand(k) starts at degree k or later."""

    def __init__(self, grading: Grading, summand: Callable[[int], Form], start: int, *operands: Stream):
        super().__init__(grading, *operands)
        self.summand, self.start = summand, start

    def steps(self) -> Steps:
        # Each term waits at the next degree that it reaches, so that sparse summands cost little.
        waiting: dict[int, list[Term]] = {}
        constants: dict[int, Element] = {}
        k, zero = self.start, self.grading.zero
        while True:
            n = len(self.memo)
            while k <= n:
                form = yield from self._checked(k)
                for degree, entry in form.polynomial.items():
                    constants[degree] = constants.get(degree, zero) + entry
                for term in form.terms:
                    waiting.setdefault(term.first(n), []).append(term)
                k += 1
            total = constants.pop(n, zero)
            for term in waiting.pop(n, ()):
                index = (n - term.shift) // term.stride
                if len(term.stream.memo) <= index:
                    yield term.stream, index + 1
                total = total + term.weighted(n, term.stream.memo[index])
                waiting.setdefault(n + term.stride, []).append(term)
            self.memo.append(total)
            yield None

    def _checked(self, k: int) -> Generator[Request, None, Form]:
        form = self.summand(k)
        for degree in form.degrees(k):
            check_early_entry(self.grading, k, degree, (yield from form.read(degree)))
        return form


class Composition(Stream):
    """The sum of c * prod(inners ** exponents) over the outer series' terms. No inner has a constant term."""

    def __init__(self, outer: Form, inners: Sequence[Form]) -> None:
        grading = inners[0].grading
        super().__init__(grading, *(term.stream for form in (outer, *inners) for term in form.terms))
        self.outer, self.inners = outer, inners
        self.powers = {outer.grading.origin: Form(grading, {0: grading.one})}

    def steps(self) -> Steps:
        outer, source = self.outer, self.outer.stream()
        lows = [max(inner.low, 1) for inner in self.inners]
        while True:
            n = len(self.memo)
            yield from self._raise_lows(lows, n)
            length = n // min(lows) + 1 - outer.low
            yield source, length
            total = self.grading.zero
            for index in range(length):
                for exponents, c in self._terms(outer.low + index, source.memo[index]):
                    if sum(k * low for k, low in zip(exponents, lows)) <= n:
                        total = total + (yield from self._entry(exponents, n)) * c
            self.memo.append(total)
            yield None

    def _raise_lows(self, lows: list[int], n: int) -> Steps:
        """Step over the inner series' leading zeros: the later they start, the less of the outer is read."""
        for i, inner in enumerate(self.inners):
            try:
                while lows[i] <= n and not (yield from inner.read(lows[i])):
                    lows[i] += 1
            except Cycle:
                continue

    def _terms(self, degree: int, entry: Element) -> list[tuple[Exponents, Element]]:
        if self.outer.grading.arity == self.grading.arity == 1:
            return [((degree,), entry)] if entry else []
        terms = self.outer.grading.terms(degree, settled(entry))
        return [(exponents, self.grading.scalar(c)) for exponents, c in terms.items()]

    def _entry(self, exponents: Exponents, n: int) -> Generator[Request, None, Element]:
        missing = []
        while exponents not in self.powers:
            i = next(i for i, k in enumerate(exponents) if k)
            missing.append((exponents, i))
            exponents = moved(exponents, i, -1)
        for higher, i in reversed(missing):
            self.powers[higher] = multiply(self.powers[exponents], self.inners[i])
            exponents = higher
        return self.powers[exponents].read(n)
