"""Derivatives of the unknowns, and the admissible orders on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import le, mul, sub
from typing import NamedTuple

from lazyseries.errors import BadInput


class Jet(NamedTuple):
    """An unknown differentiated orders[i] times in variable i.

    >>> u_x, u_y = Jet("u", (1, 0)), Jet("u", (0, 1))
    >>> u_x.lcm(u_y), u_x.divides(u_x.diff(1))
    (Jet(unknown='u', orders=(1, 1)), True)
    """

    unknown: str
    orders: tuple[int, ...]

    @property
    def order(self) -> int:
        """The total order."""
        return sum(self.orders)

    def diff(self, variable: int) -> Jet:
        """The derivative in the variable of that index."""
        return Jet(self.unknown, tuple(k + (i == variable) for i, k in enumerate(self.orders)))

    def divides(self, other: Jet) -> bool:
        """Whether `other` is this jet or a derivative of it."""
        return self.unknown == other.unknown and all(map(le, self.orders, other.orders))

    def lcm(self, other: Jet) -> Jet:
        """The least common derivative of two jets of one unknown."""
        return Jet(self.unknown, tuple(map(max, self.orders, other.orders)))

    def over(self, other: Jet) -> tuple[int, ...]:
        """The orders by which `other` must be differentiated to give this jet."""
        return tuple(map(sub, self.orders, other.orders))


@dataclass(frozen=True)
class Ranking:
    """Jets compare by each row of weights in turn, and then in the orderly way.

    A row is a pair: weights of the derivations, and weights of the unknowns. The orderly way
    compares total orders, then unknowns, then orders; the first unknown or variable ranks highest.

    >>> u, v_x = Jet("u", (0,)), Jet("v", (1,))
    >>> max(u, v_x, key=Ranking.orderly("uv").key) == v_x
    True
    >>> max(u, v_x, key=Ranking.elimination([["u"], ["v"]]).key) == u
    True
    """

    unknowns: tuple[str, ...]
    rows: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = ()

    @classmethod
    def orderly(cls, unknowns: Sequence[str]) -> Ranking:
        """The ranking in which a higher total order always ranks higher."""
        return cls(tuple(unknowns))

    @classmethod
    def elimination(cls, blocks: Sequence[Sequence[str]]) -> Ranking:
        """Every jet of a block ranks above those of later blocks. Each block is orderly."""
        heights = tuple(-i for i, block in enumerate(blocks) for _ in block)
        return cls(tuple(name for block in blocks for name in block), (((), heights),))

    @classmethod
    def matrix(cls, unknowns: Sequence[str], variables: int, rows: Sequence[Sequence[int]]) -> Ranking:
        """Each row holds a weight for each variable, then one for each unknown."""
        if any(len(row) != variables + len(unknowns) for row in rows):
            raise BadInput(
                f"each row of the ranking needs {variables + len(unknowns)} weights: "
                "one for each variable, then one for each unknown"
            )
        for i in range(variables):
            if next((row[i] for row in rows if row[i]), 1) < 0:
                raise BadInput(
                    f"the first non-zero weight in column {i + 1} of the ranking must be positive, "
                    "so that a derivative ranks above what was differentiated"
                )
        return cls(tuple(unknowns), tuple((tuple(row[:variables]), tuple(row[variables:])) for row in rows))

    def key(self, jet: Jet) -> tuple[int, ...]:
        """What a jet sorts by."""
        index = self.unknowns.index(jet.unknown)
        weights = (sum(map(mul, steps, jet.orders)) + heights[index] for steps, heights in self.rows)
        return (*weights, jet.order, -index, *jet.orders)
