"""The relaxed product (van der Hoeven, "Relax, but don't be too lazy"), on lists that grow.

Entry n of a*b needs a and b up to n only. When n reaches a multiple of the smallest block, with lowest set
bit s, the last s entries of each factor meet the first 2s of the other in one block product, which gives
their share of the next s entries. That costs O(M(n) log n) in all.
"""

from operator import mul
from typing import Protocol

from lazyseries.domains.base import Block, Domain, Element
from lazyseries.streams.pending import Pending, TooDeep
from lazyseries.streams.stream import Stream


class Convolution(Protocol):
    def at(self, n: int) -> Element:
        """Entry n of the product. Each factor must hold n + 1 entries past its start."""


class Factor:
    """A memo from some index on, as the factor of a product."""

    def __init__(self, memo: list[Element], start: int) -> None:
        self.memo = memo
        self.start = start
        self._heads: dict[int, Block] = {}

    def entries(self, first: int, end: int) -> list[Element]:
        return self.memo[self.start + first : self.start + end]

    def head(self, domain: Domain, length: int) -> Block:
        if length not in self._heads:
            self._heads[length] = domain.block(self.entries(0, length))
        return self._heads[length]


def convolution(owner: Stream, a: Factor, b: Factor, b_known: bool = False) -> Convolution:
    """The product that suits the owner's entries. With `b_known`, b's memo is complete: the rest is zero."""
    if owner.grading.arity > 1:
        return _Schoolbook(owner, a, b)
    if owner.draft is not None:
        return _Lagged(owner.grading.domain, a, b, owner.draft.lag)
    return Relaxed(owner.grading.domain, a, b, b_known)


class Relaxed:
    """Block products, with the cases of a square (b is a) and of a factor known in advance."""

    def __init__(self, domain: Domain, a: Factor, b: Factor, b_known: bool = False) -> None:
        self.domain, self.a, self.b, self.b_known = domain, a, b, b_known
        self.size = domain.smallest_block
        self.base = 0
        # The blocks' share of the entries from `base` to the next multiple of the smallest block.
        self.shares = [domain.zero] * self.size
        # For each block size s, an index n with lowest bit s and the blocks' share of entries n to n + s.
        self.levels: dict[int, tuple[int, Block]] = {}
        self.reversed_heads: list[tuple[list[Element], list[Element]]] = []

    def at(self, n: int) -> Element:
        a, b, dot = self.a, self.b, self.domain.dot
        offset = n - self.base
        if not 0 <= offset < self.size:
            offset = n % self.size
            self._advance(n - offset)
        if n == offset:
            other = b.entries(0, n + 1)[::-1]
            return dot(a.entries(n + 1 - len(other), n + 1), other)
        head_a, head_b = self.reversed_heads[offset]
        end = a.start + n + 1
        near = dot(a.memo[end - offset - 1 : end], head_b)
        if a is b:
            near += near
        elif not self.b_known:
            end = b.start + n + 1
            near += dot(b.memo[end - offset - 1 : end], head_a)
        return near + self.shares[offset]

    def _advance(self, base: int) -> None:
        if base and not self.reversed_heads:
            heads = [(f.entries(0, self.size) + [self.domain.zero] * self.size) for f in (self.a, self.b)]
            self.reversed_heads = [(heads[0][k::-1], heads[1][k::-1]) for k in range(self.size)]
        if base:
            self.shares = self.domain.unblock(self._share(base), self.size)
        self.base = base

    def _share(self, n: int) -> Block:
        size = n & -n
        level = self.levels.get(size)
        if level is not None and level[0] == n:
            return level[1]
        share = self._block_products(n, size).right_shift(size)
        if n > size:
            share += self._share(n - size).truncate(2 * size).right_shift(size)
        self.levels[size] = (n, share)
        return share

    def _block_products(self, n: int, size: int) -> Block:
        domain, a, b = self.domain, self.a, self.b
        if n == size and not self.b_known:
            return a.head(domain, size) * b.head(domain, size)
        product = domain.block(a.entries(n - size, n)).mul_low(b.head(domain, 2 * size), 2 * size)
        if a is b:
            return product + product
        if self.b_known:
            return product
        return product + domain.block(b.entries(n - size, n)).mul_low(a.head(domain, 2 * size), 2 * size)


class _Schoolbook:
    """One product for each pair of entries. Homogeneous components are themselves the blocks."""

    def __init__(self, owner: Stream, a: Factor, b: Factor) -> None:
        self.grading, self.a, self.b, self.plain = owner.grading, a, b, owner.draft is None

    def at(self, n: int) -> Element:
        right = self.b.entries(0, n + 1)[::-1]
        left = self.a.entries(n + 1 - len(right), n + 1)
        if not self.plain:
            return sum(map(mul, left, right), self.grading.zero)
        if self.a is not self.b:
            return self.grading.dot(left, right)
        half = self.grading.dot(left[: (n + 1) // 2], right) * 2
        return half if n % 2 else half + left[n // 2] * left[n // 2]


class _Lagged:
    """A relaxed product whose factors may end in `lag` pending entries, which stay out of the blocks."""

    def __init__(self, domain: Domain, a: Factor, b: Factor, lag: int) -> None:
        self.zero, self.a, self.b, self.lag = domain.zero, a, b, lag
        tail = Factor(a.memo, a.start + lag)
        self.inner = Relaxed(domain, tail, tail if a is b else Factor(b.memo, b.start + lag))
        self.checked = 0

    def at(self, n: int) -> Element:
        a, b, lag = self.a, self.b, self.lag
        if n < 2 * lag:
            return sum(map(mul, a.entries(0, n + 1), b.entries(0, n + 1)[::-1]), self.zero)
        end = n - lag + 1
        if Pending in map(type, a.entries(self.checked, end) + b.entries(self.checked, end)):
            raise TooDeep
        self.checked = end
        edges = (
            a.entries(0, lag) + b.entries(0, lag),
            b.entries(end, n + 1)[::-1] + a.entries(end, n + 1)[::-1],
        )
        return sum(map(mul, *edges), self.inner.at(n - 2 * lag))
