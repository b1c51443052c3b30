"""Prime fields."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from flint import fmpz, fmpz_mod_ctx, fmpz_mod_poly_ctx, nmod, nmod_poly

from lazyseries.domains.base import Block, Domain, Element, Scalar
from lazyseries.domains.rationals import QQ, rational_value_of
from lazyseries.domains.scalars import as_rational, refuse_float, symbolic, written
from lazyseries.errors import BadInput, NotASeries, OutsideDomain, Unsupported


class PrimeField(Domain):
    smallest_block = 32

    def __init__(self, p: int) -> None:
        self.name = f"GF({fmpz(p)})"
        self.characteristic = p
        self.word_sized = p < 1 << 64
        self.zero = nmod(0, p) if self.word_sized else fmpz_mod_ctx(p)(0)
        self.one = self.zero + 1
        self._polynomials = None if self.word_sized else fmpz_mod_poly_ctx(p)

    def convert(self, value: Scalar) -> Element:
        if type(value) is type(self.zero):
            return value
        rational = as_rational(value)
        if rational is None:
            refuse_float(value)
            rational = as_rational(symbolic(value))
        if rational is None:
            raise OutsideDomain(f"{written(value)} is not in {self}")
        if rational.q % self.characteristic == 0:
            raise NotASeries(f"{rational} divides by zero in {self}")
        return (self.zero + rational.p) / (self.zero + rational.q)

    # With no method in between, which a loop over the coefficients would feel.
    export: Any = int

    def to_sympy(self, c: Element) -> Any:
        return sympy.Integer(int(c))

    def power(self, c: Element, exponent: Scalar) -> Element:
        """The principal root is the integer root of c's residue if it has one, else the least root."""
        rational = as_rational(exponent)
        if rational is None:
            raise Unsupported(f"the exponent {written(exponent)} is not rational, as it must be in {self}")
        root = c if rational.q == 1 else self._root(int(c), int(rational.q))
        return root ** int(rational.p % (self.characteristic - 1))

    def _root(self, residue: int, index: int) -> Element:
        try:
            return self.convert(QQ.power(QQ.convert(residue), QQ.one / index))
        except OutsideDomain:
            roots = sympy.nthroot_mod(residue, index, self.characteristic, all_roots=True)
        if not roots:
            raise OutsideDomain(f"{fmpz(residue)} has no root of index {index} in {self}")
        return self.convert(min(roots))

    def apply(self, function: str, c: Element) -> Element:
        return rational_value_of(function, c, self)

    def bits(self, c: Element) -> int:
        return max(64, self.characteristic.bit_length())

    def block(self, coefficients: Sequence[Element]) -> Block:
        if self._polynomials is None:
            return nmod_poly(list(coefficients), self.characteristic)
        return self._polynomials(list(coefficients))


@cache
def prime_field(p: int) -> PrimeField:
    """GF(p)."""
    if p < 2 or not fmpz(p).is_probable_prime():
        raise BadInput(f"GF(p) needs a prime, and {fmpz(p)} is not one")
    return PrimeField(p)
