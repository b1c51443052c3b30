"""What an algorithm may ask of its coefficients."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from operator import mul
from typing import Any, TypeAlias

# A raw coefficient. It has + - * / and ** by an int, with its own kind or an int on either side, and ==.
# `not c` is a cheap test that c is certainly zero; a decision must use `Domain.is_zero` instead.
Element: TypeAlias = Any

# A polynomial over a domain, with the interface of FLINT's: + - * (by a block or an element), unary -,
# mul_low(other, n), truncate(n), left_shift(n), right_shift(n), derivative(), length(), coeffs(), [i].
# No method changes its block.
Block: TypeAlias = Any

# A number as a definition holds it: fmpq if rational, else a SymPy expression or a domain's element.
Scalar: TypeAlias = Any


class Domain(ABC):
    """A field of coefficients. Equal domains are the same object."""

    name: str
    zero: Element
    one: Element
    characteristic: int = 0
    exact: bool = True
    # The bits that an inexact domain carries beyond those that it shows.
    guard_bits: int = 0
    # Below this size a schoolbook sum is faster than a block product. A power of two.
    smallest_block: int
    # At entry n of a relaxed product no block is longer than n / tiles. A power of two.
    tiles: int = 1

    def __repr__(self) -> str:
        return self.name

    @abstractmethod
    def convert(self, value: Scalar) -> Element:
        """The element for a number of any accepted kind; `OutsideDomain` if there is none."""

    @abstractmethod
    def export(self, c: Element) -> Any:
        """The number that a user gets."""

    @abstractmethod
    def to_sympy(self, c: Element) -> Any:
        """The element as a SymPy expression."""

    @abstractmethod
    def power(self, c: Element, exponent: Scalar) -> Element:
        """The principal value of c**exponent, for a non-zero c."""

    @abstractmethod
    def apply(self, function: str, c: Element) -> Element:
        """The principal value at c of an elementary function, by its name in the library."""

    @abstractmethod
    def block(self, coefficients: Sequence[Element]) -> Block:
        """The polynomial with these coefficients."""

    def is_zero(self, c: Element) -> bool:
        """Whether c is zero. Either answer is proved; otherwise `Undecided`."""
        return not c

    def agree(self, a: Element, b: Element) -> bool:
        """Whether a and b are equal, up to rounding in an inexact domain."""
        return self.is_zero(a - b)

    def negligible(self, c: Element, sizes: Iterable[Element]) -> bool:
        """Whether c is zero or, in an inexact domain, lost in the rounding of numbers of those sizes."""
        return self.is_zero(c)

    def guarded(self, guard_bits: int) -> "Domain":
        """The same domain, computed with at least that many guard bits."""
        return self

    def bits(self, c: Element) -> int:
        """Roughly the memory that c takes."""
        return 64

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        """The sum of the products of pairs, as far as the shorter sequence goes."""
        return sum(map(mul, left, right), self.zero)

    def unblock(self, block: Block, length: int) -> list[Element]:
        """The first `length` coefficients of a block."""
        coefficients: list[Element] = block.truncate(length).coeffs()
        return coefficients + [self.zero] * (length - len(coefficients))
