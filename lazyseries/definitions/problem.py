"""Equations and initial data on the definition graph, as the solvers take them."""

from dataclasses import dataclass
from typing import Any

from lazyseries.definitions.nodes import Node, Unknown


@dataclass(frozen=True)
class Frame:
    """The variables' names, and the expansion point as SymPy numbers."""

    variables: tuple[str, ...]
    point: tuple[Any, ...]

    def jet_name(self, unknown: str, orders: tuple[int, ...]) -> str:
        """A derivative as a user would type it: y'' or u_xy."""
        if not any(orders):
            return unknown
        if len(orders) == 1 and orders[0] <= 4:
            return unknown + "'" * orders[0]
        if len(orders) > 1 and all(len(name) == 1 for name in self.variables):
            return unknown + "_" + "".join(name * k for name, k in zip(self.variables, orders))
        for name, k in zip(self.variables, orders):
            unknown = f"diff({unknown}, {name}, {k})" if k else unknown
        return unknown

    def datum_name(self, unknown: str, orders: tuple[int, ...], free: frozenset[int] = frozenset()) -> str:
        """A datum's left side as a user would type it: y''(0) or u_x(0, y)."""
        where = (name if i in free else str(self.point[i]) for i, name in enumerate(self.variables))
        return f"{self.jet_name(unknown, orders)}({', '.join(where)})"


@dataclass(frozen=True, eq=False)
class Equation:
    """left = right (or left != right), with the text that stated it, for messages."""

    left: Node
    right: Node
    residual: Node
    text: str


@dataclass(frozen=True, eq=False)
class Datum:
    """The value of a derivative where every variable outside `free` is at the expansion point.

    The value depends on the free variables alone, so with none it is a `Constant`. It is the value
    of the derivative, not a Taylor coefficient.
    """

    unknown: Unknown
    orders: tuple[int, ...]
    free: frozenset[int]
    value: Node
    text: str


@dataclass(frozen=True, eq=False)
class Problem:
    """What `solve` is asked. Its unknowns have no definition; `parameters` are SymPy symbols."""

    frame: Frame
    unknowns: tuple[Unknown, ...]
    equations: tuple[Equation, ...]
    inequations: tuple[Equation, ...] = ()
    data: tuple[Datum, ...] = ()
    parameters: tuple[Any, ...] = ()
