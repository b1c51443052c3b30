"""Undetermined coefficients, and the sets of their values that a start-up tells apart."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy
from flint import fmpq

from lazyseries.definitions.nodes import Source
from lazyseries.domains.base import Element
from lazyseries.domains.exact.elements import Exact, fraction
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.assumptions import Assumptions


@dataclass(frozen=True)
class Case:
    """Some symbols have `values` in the others, which meet a squarefree regular chain and inequations.

    It is not empty, unless it has a `doubt`: an equation that could not be solved.
    """

    values: Mapping[Any, Element] = field(default_factory=dict)
    chain: tuple[Element, ...] = ()
    nonzero: tuple[Element, ...] = ()
    doubt: str | None = None


class Coefficients:
    """A symbol for each derivative at the point: y0, y1, ... In characteristic p, for each coefficient.

    There the arithmetic is still that of the rationals, and only what counts as zero differs.
    """

    def __init__(self, names: Sequence[str], taken: Iterable[str], characteristic: int = 0) -> None:
        self.characteristic = characteristic
        self.assumed = Assumptions()
        # Symbols rank by their order less that of their unknown.
        self.orders = [0] * len(names)
        self.places: dict[Any, tuple[int, int]] = {}
        self._symbols: dict[tuple[int, int], Any] = {}
        self._stems: list[str] = []
        taken = [*taken, *names]
        for name in names:
            stem = name + "_" * name[-1].isdigit()
            while stem in self._stems or any(t.startswith(stem) and t[len(stem) :].isdigit() for t in taken):
                stem += "_"
            self._stems.append(stem)

    def symbol(self, unknown: int, degree: int) -> Any:
        if (unknown, degree) not in self._symbols:
            symbol = self._symbols[unknown, degree] = sympy.Symbol(f"{self._stems[unknown]}{degree}")
            self.places[symbol] = unknown, degree
        return self._symbols[unknown, degree]

    def scale(self, degree: int) -> int:
        """A symbol over its Taylor coefficient."""
        return 1 if self.characteristic else math.factorial(degree)

    def taylor(self, case: Case, unknown: int, degree: int) -> Element:
        symbol = self.symbol(unknown, degree)
        value = case.values[symbol] if symbol in case.values else SYMBOLIC.symbol(symbol)
        return value / self.scale(degree) if value else value

    def series(self, case: Case, unknown: int) -> Source:
        """The most general series of the case."""
        return Source(lambda exponents: self.taylor(case, unknown, exponents[0]))

    def rank(self, symbol: Any) -> tuple[int, int]:
        unknown, degree = self.places[symbol]
        return degree - self.orders[unknown], unknown

    def among(self, *elements: Element) -> list[Any]:
        """The undetermined coefficients that occur, highest first."""
        found = {s for c in elements for s in SYMBOLIC.free_symbols(c) if s in self.places}
        return sorted(found, key=self.rank, reverse=True)

    def reach(self, case: Case, *elements: Element) -> list[int]:
        """For each unknown, the length of a prefix that holds the symbols of the case and the elements."""
        lengths = [0] * len(self.orders)
        for symbol in (
            *case.values,
            *self.among(*case.values.values(), *case.chain, *case.nonzero, *elements),
        ):
            unknown, degree = self.places[symbol]
            lengths[unknown] = max(lengths[unknown], degree + 1)
        return lengths

    def reduced(self, case: Case, c: Element) -> Element:
        """The value of c in the case. It is a plain zero just if it vanishes in all of the case."""
        c = SYMBOLIC.substitute(c, case.values)
        for member in reversed(case.chain):
            c = self._remainder(c, member)
        if self.characteristic:
            return _without_multiples(c, self.characteristic)
        return SYMBOLIC.zero if SYMBOLIC.is_zero(c) else c

    def _remainder(self, c: Element, member: Element) -> Element:
        leader = self.among(member)[0]
        dividend, divisor = powers_of(SYMBOLIC.numerator(c), leader), powers_of(member, leader)
        if len(dividend) < len(divisor):
            return c
        while len(dividend) >= len(divisor):
            ratio = dividend.pop() / divisor[-1]
            for k, d in enumerate(divisor[:-1], len(dividend) + 1 - len(divisor)):
                dividend[k] -= ratio * d
        return at(dividend, SYMBOLIC.symbol(leader)) / SYMBOLIC.denominator(c)


def powers_of(c: Element, symbol: Any) -> list[Element]:
    """The coefficients of a polynomial in the symbol."""
    parts = SYMBOLIC.coefficients_in(c, symbol)
    if parts is None:
        raise Undecided(f"{c} is not a polynomial in {symbol}")
    return parts


def at(polynomial: Sequence[Element], point: Element) -> Element:
    value = SYMBOLIC.zero
    for c in reversed(polynomial):
        value = value * point + c
    return value


def _without_multiples(c: Element, p: int) -> Element:
    """The element without the terms that are zero modulo p."""
    if type(c) is not Exact:
        if c.q % p == 0:
            raise Undecided(f"a first coefficient needs a division by {p}")
        return c if c.p % p else fmpq(0)
    parts = (c.top,) if c.bottom is None else (c.top, c.bottom)
    if any(g.function != "symbol" for g in c.used()) or any(q.q % p == 0 for f in parts for q in f.coeffs()):
        raise Undecided(f"{c} could not be reduced modulo {p}")
    kept = {exponents: q for exponents, q in c.top.to_dict().items() if q.p % p}
    return fraction(c.tower, c.tower.ring.from_dict(kept), c.bottom)
