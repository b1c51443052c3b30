"""The relaxed product (van der Hoeven, "Relax, but don't be too lazy"), on lists that grow.

Entry n of a*b needs a and b up to n only. When n reaches a multiple of the smallest block, with lowest set
bit s, the last s entries of each factor meet the first 2s of the other in one middle product, which gives
their share of the next s entries. That costs O(M(n) log n) in all. The largest blocks reach far past n, so a
domain whose entries grow fast has them cut into tiles, which are multiplied only when their turn comes.

Each product here is an iterator over the entries from n on. Before it is asked for an entry, its factors
must hold that many.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, count, islice
from math import gcd
from operator import mul

from lazyseries.domains.base import Block, Domain, Element
from lazyseries.streams.pending import Pending, TooDeep
from lazyseries.streams.stream import Stream


class Factor:
    """A memo from some index on, as the factor of a product."""

    def __init__(self, memo: list[Element], start: int) -> None:
        self.memo = memo
        self.start = start
        self._tiles: dict[tuple[int, int], Block] = {}

    def entries(self, first: int, end: int) -> list[Element]:
        return self.memo[self.start + first : self.start + end]

    def tile(self, domain: Domain, index: int, size: int) -> Block:
        """The block of entries from index * size on, which is kept."""
        if (index, size) not in self._tiles:
            self._tiles[index, size] = domain.block(self.entries(index * size, (index + 1) * size))
        return self._tiles[index, size]


def convolution(owner: Stream, a: Factor, b: Factor, n: int, b_known: bool = False) -> Iterator[Element]:
    """The product that suits the owner's entries. With `b_known`, b's memo is complete: the rest is zero."""
    if owner.grading.arity > 1:
        return _schoolbook(owner, a, b, n)
    if owner.draft is not None:
        return _lagged(owner.grading.domain, a, b, n, owner.draft.lag)
    if b_known or owner.grading.domain.characteristic:
        return _Relaxed(owner.grading.domain, a, b, b_known).entries(n)
    return _sparse(owner.grading.domain, a, b, n)


def _sparse(domain: Domain, a: Factor, b: Factor, start: int) -> Iterator[Element]:
    """While both factors are a monomial times a series in x^period, multiply those series.

    The period is read off the entries so far. When it shrinks the product starts again, at most log times.
    """
    factors, firsts, period, seen = (a, b), [-1, -1], 0, 0
    inner: Iterator[Element] | None = None
    for n in count(start):
        for i, factor in enumerate(factors):
            for k, entry in enumerate(factor.entries(seen, n + 1), seen):
                if entry and firsts[i] < 0:
                    firsts[i] = k
                elif entry and (not period or (k - firsts[i]) % period):
                    period, inner = gcd(period, k - firsts[i]), None
        seen, past = n + 1, n - sum(firsts)
        if period == 1:
            yield from _Relaxed(domain, a, b).entries(n)
        if min(firsts) < 0 or past < 0 or (past % period if period else past):
            yield domain.zero
            continue
        if inner is None:
            thin = Factor([], 0)
            thinned = (thin, thin if a is b else Factor([], 0))
            inner = _Relaxed(domain, *thinned).entries(past // (period or 1))
        for factor, first, thin in zip(factors, firsts, thinned):
            origin = factor.start + first
            thin.memo += factor.memo[
                origin + len(thin.memo) * (period or 1) : origin + past + 1 : period or 1
            ]
        yield next(inner)


class _Relaxed:
    """Block products, with the cases of a square (b is a) and of a factor known in advance."""

    def __init__(self, domain: Domain, a: Factor, b: Factor, b_known: bool = False) -> None:
        self.domain, self.a, self.b, self.b_known = domain, a, b, b_known
        self.size = domain.smallest_block
        # For each block size s, an index n with lowest bit s and the blocks' share of entries n to n + s.
        self.levels: dict[int, tuple[int, Block]] = {}
        self.diagonal: tuple[int, int, Block] = (0, 0, None)

    def entries(self, n: int) -> Iterator[Element]:
        base = max(n - n % self.size, self.size)
        later = self._packed(base) if self.domain.characteristic else self._summed(base)
        return chain(map(self._early, range(n, self.size)), islice(later, max(n - base, 0), None))

    def _early(self, n: int) -> Element:
        other = self.b.entries(0, n + 1)[::-1]
        return self.domain.dot(self.a.entries(n + 1 - len(other), n + 1), other)

    def _summed(self, start: int) -> Iterator[Element]:
        """Each entry is the blocks' share plus products of the newest entries, which no block holds yet."""
        domain, a, b, size = self.domain, self.a, self.b, self.size
        head_a, head_b = (factor.entries(0, size) + [domain.zero] * size for factor in (a, b))
        if a is b:
            head_b = [c + c for c in head_b]
        for base in count(start, size):
            for k, share in enumerate(domain.unblock(self._share(base), size)):
                left, right = a.entries(base, base + k + 1), head_b[k::-1]
                if a is not b and not self.b_known:
                    left += b.entries(base, base + k + 1)
                    right += head_a[k::-1]
                yield domain.dot([share, *left], [domain.one, *right])

    def _packed(self, start: int) -> Iterator[Element]:
        """The same in GF(p), where one integer holds all the pending sums, and one product updates them."""
        domain, a, b, size, p = self.domain, self.a, self.b, self.size, self.domain.characteristic
        width = (2 * size * p * p).bit_length()
        mask, both = (1 << width) - 1, a is not b and not self.b_known
        head_a, head_b = (sum(int(c) << width * k for k, c in enumerate(f.entries(0, size))) for f in (a, b))
        if a is b:
            head_b *= 2
        left, right, distance = a.memo, b.memo, b.start - a.start
        for base in count(start, size):
            sums = 0
            for i, share in enumerate(domain.unblock(self._share(base), size), a.start + base):
                sums = (sums >> width) + int(left[i]) * head_b
                if both:
                    sums += int(right[i + distance]) * head_a
                yield share + (sums & mask) % p

    def _share(self, n: int) -> Block:
        size = n & -n
        level = self.levels.get(size)
        if level is not None and level[0] == n:
            return level[1]
        tile = 1 << max(n // self.domain.tiles, self.size).bit_length() - 1
        if size >= tile and not self.b_known:
            share = self._tiled(n // tile, tile)
        elif n > size:
            earlier = self._share(n - size).truncate(2 * size)
            share = (self._block_products(n, size) + earlier).right_shift(size)
        else:
            share = self._block_products(n, size).right_shift(size)
        self.levels[size] = (n, share)
        return share

    def _tiled(self, count: int, tile: int) -> Block:
        """The share of the next `tile` entries, when each factor so far is `count` tiles of that size."""
        if count == 1:
            return self._diagonal(0, tile, [0]).right_shift(tile)
        last = self.diagonal
        inner = (
            last[2] if last[:2] == (count - 1, tile) else self._diagonal(count - 1, tile, range(1, count - 1))
        )
        previous = inner + self._diagonal(count - 1, tile, [0, count - 1])
        self.diagonal = (count, tile, self._diagonal(count, tile, range(1, count)))
        return previous.right_shift(tile) + self.diagonal[2].truncate(tile)

    def _diagonal(self, total: int, tile: int, indices: Iterable[int]) -> Block:
        """The sum of tile i of a times tile total - i of b. The indices are symmetric about total / 2."""
        domain, a, b = self.domain, self.a, self.b
        result = domain.block([])
        for i in indices:
            if a is not b or 2 * i <= total:
                product = a.tile(domain, i, tile) * b.tile(domain, total - i, tile)
                result += product + product if a is b and 2 * i < total else product
        return result

    def _block_products(self, n: int, size: int) -> Block:
        a, b = self.a, self.b
        product = self._low_product(a, b, n, size)
        if a is b:
            return product + product
        return product if self.b_known else product + self._low_product(b, a, n, size)

    def _low_product(self, newest: Factor, oldest: Factor, n: int, size: int) -> Block:
        block, head = self.domain.block(newest.entries(n - size, n)), oldest.tile(self.domain, 0, 2 * size)
        # Modulo p FLINT's whole product is faster than its truncated one.
        return (
            (block * head).truncate(2 * size) if self.domain.characteristic else block.mul_low(head, 2 * size)
        )


def _schoolbook(owner: Stream, a: Factor, b: Factor, start: int) -> Iterator[Element]:
    """One product for each pair of entries. Homogeneous components are themselves the blocks."""
    grading = owner.grading
    for n in count(start):
        right = b.entries(0, n + 1)[::-1]
        left = a.entries(n + 1 - len(right), n + 1)
        if owner.draft is not None:
            yield sum(map(mul, left, right), grading.zero)
        elif a is not b:
            yield grading.dot(left, right)
        else:
            half = grading.dot(left[: (n + 1) // 2], right) * 2
            yield half if n % 2 else half + left[n // 2] * left[n // 2]


def _lagged(domain: Domain, a: Factor, b: Factor, start: int, lag: int) -> Iterator[Element]:
    """A relaxed product whose factors may end in `lag` pending entries, which stay out of the blocks."""
    for n in range(start, 2 * lag):
        yield sum(map(mul, a.entries(0, n + 1), b.entries(0, n + 1)[::-1]), domain.zero)
    start, checked = max(start, 2 * lag), 0
    tail = Factor(a.memo, a.start + lag)
    inner = _Relaxed(domain, tail, tail if a is b else Factor(b.memo, b.start + lag)).entries(start - 2 * lag)
    for end in count(start - lag + 1):
        if Pending in map(type, a.entries(checked, end) + b.entries(checked, end)):
            raise TooDeep
        checked = end
        edge = sum(map(mul, a.entries(0, lag), b.entries(end, end + lag)[::-1]), domain.zero)
        if a is b:
            yield edge * 2 + next(inner)
        else:
            yield sum(map(mul, b.entries(0, lag), a.entries(end, end + lag)[::-1]), edge + next(inner))
