"""Products and quotients of streams.

Both step over their operands' leading zeros, so that a recursion through them reads as little as it can.
"""

from collections.abc import Generator

from lazyseries.domains.base import Element
from lazyseries.domains.gradings import not_divisible
from lazyseries.errors import Undecided
from lazyseries.limits import MAX_VALUATION_SEARCH
from lazyseries.streams.convolution import Factor, convolution
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import Pending, affine, settled
from lazyseries.streams.stream import Cycle, Request, Steps, Stream

# A factor or divisor with no more terms than this is applied term by term.
SHORT_FACTOR = 16


def _skip_zeros(memo: list[Element], start: int) -> int:
    while start < len(memo) and not memo[start]:
        start += 1
    return start


class Product(Stream):
    def __init__(self, left: Stream, right: Stream) -> None:
        super().__init__(left.grading, left, right)
        self.left, self.right = left, right

    def steps(self) -> Steps:
        left, right, memo = self.left, self.right, self.memo
        a, b = left.memo, right.memo
        i, j = yield from self._valuations()
        factor = Factor(a, i)
        n = len(memo) - i - j
        entries = convolution(self, factor, factor if left is right else Factor(b, j), n)
        i, j = i + n, j + n
        while True:
            i += 1
            j += 1
            if len(a) < i:
                yield left, i
            if len(b) < j:
                yield right, j
            memo.append(next(entries))
            yield None

    def _valuations(self) -> Generator[Request, None, tuple[int, int]]:
        """Append zeros until each factor has shown a non-zero entry, and return where."""
        i = j = 0
        while True:
            i, j = _skip_zeros(self.left.memo, i), _skip_zeros(self.right.memo, j)
            if len(self.memo) < i + j:
                self.memo.append(self.grading.zero)
                yield None
                continue
            unread = [(s, k + 1) for s, k in {self.left: i, self.right: j}.items() if k == len(s.memo)]
            if not unread:
                return i, j
            unread.sort(key=lambda request: request[1])
            try:
                yield unread[0]
            except Cycle:
                # A zero in the other factor would settle this entry too.
                if len(unread) == 1:
                    raise
                yield unread[1]


class SemiRelaxedProduct(Stream):
    """The product by a polynomial, all of which is known in advance."""

    def __init__(self, stream: Stream, polynomial: list[Element]) -> None:
        super().__init__(stream.grading, stream)
        self.stream, self.polynomial = stream, polynomial

    def steps(self) -> Steps:
        factors = Factor(self.stream.memo, 0), Factor(self.polynomial, 0)
        entries = convolution(self, *factors, len(self.memo), b_known=True)
        while True:
            yield self.stream, len(self.memo) + 1
            self.memo.append(next(entries))
            yield None


class Quotient(Stream):
    """The entries of numerator/divisor from degree `low` on, after a check that there are none before."""

    def __init__(self, numerator: Form, divisor: Form, low: int) -> None:
        self.numerator = numerator.stream()
        super().__init__(numerator.grading, self.numerator, *(term.stream for term in divisor.terms))
        self.divisor = divisor
        self.offset = low - numerator.low

    def steps(self) -> Steps:
        memo, a = self.memo, self.numerator.memo
        valuation, lead = yield from self._leading_term()
        offset = self.offset + valuation
        yield self.numerator, offset
        if not all(self.grading.is_zero(settled(entry)) for entry in a[: max(offset, 0)]):
            raise not_divisible() if self.grading.arity > 1 else Cycle("a quotient has an unforeseen pole")
        first = 0
        while (first := _skip_zeros(memo, first)) == len(memo):
            index = first + offset
            yield self.numerator, index + 1
            memo.append(self._over(a[index], lead) if index >= 0 else self.grading.zero)
            yield None
        if not self.divisor.terms and len(self.divisor.polynomial) <= SHORT_FACTOR:
            yield from self._by_short_divisor(valuation, lead, offset)
        divisor, start = self.divisor.stream(), valuation - self.divisor.low + 1
        entries = convolution(self, Factor(memo, first), Factor(divisor.memo, start), len(memo) - first - 1)
        while True:
            n = len(memo)
            yield self.numerator, n + offset + 1
            yield divisor, start + n - first
            memo.append(self._over(a[n + offset] - next(entries), lead))
            yield None

    def _by_short_divisor(self, valuation: int, lead: Element, offset: int) -> Steps:
        memo, a = self.memo, self.numerator.memo
        rest = [
            (degree - valuation, c) for degree, c in self.divisor.polynomial.items() if degree > valuation
        ]
        while True:
            n = len(memo)
            if len(a) <= n + offset:
                yield self.numerator, n + offset + 1
            entry = a[n + offset]
            for lag, c in rest:
                if lag <= n:
                    entry = entry - memo[n - lag] * c
            memo.append(self._over(entry, lead))
            yield None

    def _leading_term(self) -> Generator[Request, None, tuple[int, Element | None]]:
        """The divisor's valuation and its entry there, or None for a one."""
        known = max([self.divisor.known, *self.divisor.polynomial])
        for degree in self.divisor.degrees(max(known, self.divisor.low) + MAX_VALUATION_SEARCH):
            entry = settled((yield from self.divisor.read(degree)))
            if not self.grading.is_zero(entry):
                return degree, None if entry == self.grading.one else entry
        raise Undecided(f"a divisor may be zero: its first {MAX_VALUATION_SEARCH} coefficients are")

    def _over(self, entry: Element, lead: Element | None) -> Element:
        if lead is None:
            return entry
        divide = self.grading.divide
        if type(entry) is not Pending:
            return divide(entry, lead)
        return affine(divide(entry.constant, lead), {s: divide(c, lead) for s, c in entry.factors.items()})
