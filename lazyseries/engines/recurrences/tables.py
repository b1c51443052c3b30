"""All the terms of a recurrence, in O(n) operations."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import islice, repeat
from operator import add, mod, mul, pos
from typing import Any

from flint import fmpq
from gmpy2 import divexact, gcd, invert, lcm, mpq, mpz, primorial

from lazyseries.domains.base import Element
from lazyseries.domains.rationals import QQ, in_lowest_terms
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.recurrences.recurrence import Recurrence
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import Steps, Stream

# Terms come in runs of these lengths, between which a deadline is looked at.
_SHORTEST_RUN, _LONGEST_RUN = 64, 256
_DIVIDED_RUN = 1024
# How often the common denominator of the last terms is made least.
_CANCEL_EVERY = 16


class Table(Stream):
    """A form's coefficients from degree `low` to `end`: its own up to `start`, then the recurrence's.

    Over QQ and GF(p) the memo holds users' numbers, as FLINT makes no fraction without a gcd.
    """

    def __init__(self, recurrence: Recurrence, form: Form, start: int, end: float) -> None:
        super().__init__(form.grading)
        domain = form.grading.domain
        self.recurrence, self.low, self.end = recurrence, form.low, end
        self.native = domain is recurrence.ground
        self.export: Callable[[Any], Any] = pos if self.native else domain.export
        self.zero = domain.export(domain.zero) if self.native else domain.zero
        prefix = map(form.entry, range(form.low, start))
        self.memo.extend(map(domain.export, prefix) if self.native else prefix)

    def element(self, value: Any) -> Element:
        """An item of the memo as an element of the domain."""
        domain = self.grading.domain
        if domain is QQ:
            return fmpq(int(value.numerator), int(value.denominator))
        return domain.zero + value if self.native else value

    def last(self, count: int) -> list[Any]:
        """The last items, with zeros before the first."""
        items = self.memo[max(len(self.memo) - count, 0) :]
        return [self.zero] * (count - len(items)) + items

    def steps(self) -> Steps:
        memo, terms = self.memo, self._terms()
        while True:
            run = min(max(self.wanted - len(memo), _SHORTEST_RUN), _LONGEST_RUN)
            memo.extend(islice(terms, int(min(run, self.end - self.low - len(memo)))))
            yield None

    def _terms(self) -> Iterator[Any]:
        recurrence, domain, start = self.recurrence, self.grading.domain, self.low + len(self.memo)
        if recurrence.order == 0:
            return repeat(self.zero)
        if domain.characteristic:
            last = self.last(recurrence.order)
            return _modular(recurrence, last, start) if recurrence.degree else _by_division(recurrence, last)
        rows, places = recurrence.rows(start), [-lag for lag in recurrence.terms if lag]
        window = deque(self.last(recurrence.order), maxlen=recurrence.order)
        if domain is QQ and len(places) > 1:
            return _rational(rows, places, window, start)
        return _plain(rows, places, window)


def _plain(rows: Iterator[tuple[int, ...]], places: list[int], window: deque[Any]) -> Iterator[Any]:
    for leading, *factors in rows:
        products = map(mul, map(window.__getitem__, places), factors)
        value = reduce(add, products) / leading
        window.append(value)
        yield value


def _modular(recurrence: Recurrence, terms: list[int], start: int) -> Iterator[int]:
    """A chain of `map`s that read the list of terms while it grows, so that little is left to interpret."""
    p, (leading, *factors) = recurrence.ground.characteristic, recurrence.columns(start)
    earlier = (islice(terms, len(terms) - lag, None) for lag in recurrence.terms if lag)
    products = [map(mul, *pair) for pair in zip(factors, earlier)]
    inverses = map(int, map(invert, leading, repeat(mpz(p))))
    for value in map(mod, map(mul, reduce(partial(map, add), products), inverses), repeat(p)):
        terms.append(value)
        yield value


def _by_division(recurrence: Recurrence, last: list[int]) -> Iterator[int]:
    """With constant coefficients, a run of terms is a polynomial times the denominator's reciprocal."""
    block, order = recurrence.ground.block, recurrence.order
    length = 4 * order + _DIVIDED_RUN
    denominator = block(recurrence.denominator(1))
    reciprocal = denominator.inverse_series_trunc(length)
    while True:
        numerator = denominator.mul_low(block(last), order)
        terms = list(map(int, recurrence.ground.unblock(numerator.mul_low(reciprocal, length), length)))
        yield from terms[order:]
        last = terms[length - order :]


def _rational(
    rows: Iterator[tuple[int, ...]], places: list[int], last: deque[Any], start: int
) -> Iterator[Any]:
    """Numerators over one denominator. Its primes come from leading coefficients, so that their product, the
    radical, is short; and a numerator is put in lowest terms by a gcd with that."""
    denominator = lcm(*(value.denominator for value in last))
    window = deque((v.numerator * divexact(denominator, v.denominator) for v in last), maxlen=len(last))
    radical = gcd(denominator, primorial(4 * abs(start)))
    radical *= _coprime_part(denominator, radical)
    for count, (leading, *factors) in enumerate(rows):
        top = sum(map(mul, factors, map(window.__getitem__, places)))
        quotient, remainder = divmod(top, leading)
        if remainder:
            scale = abs(leading) // math.gcd(int(remainder), leading)
            quotient = quotient * scale + remainder * scale // leading
            window = deque([numerator * scale for numerator in window], maxlen=len(window))
            denominator *= scale
            radical *= _coprime_part(scale, radical)
        window.append(quotient)
        if denominator == 1 or not quotient:
            yield mpq(quotient)
            continue
        value = _cancelled(quotient, denominator, radical)
        yield value
        if count % _CANCEL_EVERY < 2 and (content := gcd(denominator // value.denominator, *window)) > 1:
            window = deque([divexact(numerator, content) for numerator in window], maxlen=len(window))
            denominator = divexact(denominator, content)


def _coprime_part(number: Any, primes: Any) -> Any:
    """The largest divisor of the number that is coprime to `primes`."""
    common = gcd(number, primes)
    while common > 1:
        number = divexact(number, common)
        common = gcd(number, common * common)
    return number


def _cancelled(top: Any, bottom: Any, radical: Any) -> Any:
    """top/bottom, where each prime of the denominator divides the radical."""
    if bottom.bit_length() < CUTOFFS.radical_bits + radical.bit_length():
        return mpq(top, bottom)
    common = gcd(gcd(top, radical), bottom)
    while common > 1:
        top, bottom = divexact(top, common), divexact(bottom, common)
        common = gcd(gcd(top, common * common), bottom)
    return in_lowest_terms(int(top), int(bottom))
