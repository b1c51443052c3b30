"""Pryce's analysis with respect to the first variable, as Wu and Reid extend it to PDEs."""

import math
import random
from typing import Any

import sympy
from flint import acb, arb

from lazyseries.caching import cached_property
from lazyseries.domains.exact.balls import Ball, precision
from lazyseries.errors import Unsupported
from lazyseries.solvers.offsets import (
    Block,
    leading_part,
    overdetermined,
    smallest_offsets,
    triangular_blocks,
)
from lazyseries.solvers.structural.elimination import pivots
from lazyseries.solvers.structural.forms import Values, evaluate, size
from lazyseries.solvers.structural.jets import Jet, JetSpace

SEED = 2007

_BITS = 512
_CANCELLED = arb((1, -_BITS // 2))
_BADLY_CONDITIONED = 1e4
_SHEARS = 5


class Analysis:
    """The structure of equations on jet space. Each part is computed when it is first asked for."""

    def __init__(self, space: JetSpace, equations: list[Any]) -> None:
        self.space = space
        self.equations = equations
        self._derivatives: dict[tuple[int, tuple[int, ...]], Any] = {}
        self.signature: list[list[int | None]] = [[None] * len(space.names) for _ in equations]
        # The entries with Wu and Reid's epsilon: the top order in time comes with another variable.
        self.mixed: set[tuple[int, int]] = set()
        for i, equation in enumerate(equations):
            for j, orders in {jet.unknown: jet.orders for jet in space.jets(equation)}.items():
                self.signature[i][j] = orders[0]
                if any(orders[1:]):
                    self.mixed.add((i, j))

    @cached_property
    def obstacle(self) -> str | None:
        """Why there are no offsets, if there are none."""
        names = self.space.names
        if len(self.equations) != len(names):
            return (
                f"the system is not square: {_counted(len(self.equations), 'equation')} "
                f"for {_counted(len(names), 'unknown')} ({', '.join(names)})"
            )
        if (block := overdetermined(self.signature)) is None:
            return None
        if not block.columns:
            return f"the signature matrix has no transversal: equation {block.rows[0] + 1} holds no unknown"
        return (
            f"the signature matrix has no transversal: equations {_numbered(block.rows)} "
            f"hold only {', '.join(names[j] for j in block.columns)}"
        )

    @cached_property
    def failure(self) -> str | None:
        """Why the method fails, if it does."""
        if self.obstacle:
            return self.obstacle
        for block in self.triangular_blocks:
            if any(i in block.rows and j in block.columns and self._leads(i, j) for i, j in self.mixed):
                time = self.space.frame.variables[0]
                return f"the system is not {time}-dominated: a leading derivative is not in {time} alone"
            if self._determinant(block, (0,) * (len(self.space.variables) - 1)) is None:
                which = "equation" if len(block.rows) == 1 else "equations"
                return f"the system Jacobian is identically singular, in {which} {_numbered(block.rows)}"
        return None

    @cached_property
    def offsets(self) -> tuple[list[int], list[int]]:
        found = smallest_offsets(self.signature)
        if found is None:
            raise Unsupported(f"structural analysis fails, as {self.obstacle}")
        return found

    @property
    def index(self) -> int:
        self.require_success()
        c, d = self.offsets
        return max(c) + (0 in d)

    @property
    def dof(self) -> int:
        self.require_success()
        c, d = self.offsets
        return sum(d) - sum(c)

    @cached_property
    def triangular_blocks(self) -> list[Block]:
        """The diagonal blocks of the Jacobian."""
        return triangular_blocks(leading_part(self.signature, *self.offsets)) or []

    @cached_property
    def jacobian(self) -> list[dict[int, Any]]:
        """The sparse rows of the system Jacobian."""
        c, d = self.offsets
        return [
            {
                jet.unknown: equation.diff(self.space.symbol(jet))
                for jet in self.space.jets(equation)
                if jet == self.space.pure(jet.unknown, d[jet.unknown] - c[i])
            }
            for i, equation in enumerate(self.equations)
        ]

    @cached_property
    def stages(self) -> list[list[tuple[int, int]]]:
        """The blocks B_0, B_1, ... of the prolonged system, as pairs of an equation and its order in time."""
        c, _ = self.offsets
        return [[(i, k + ci) for i, ci in enumerate(c) if k + ci >= 0] for k in range(-max(c), 1)]

    def prolonged(self, i: int, orders: tuple[int, ...]) -> Any:
        """A total derivative of an equation. Orders left off the end are zero."""
        equation, reached = self.equations[i], [0] * len(self.space.variables)
        for variable, order in enumerate(orders):
            for _ in range(order):
                reached[variable] += 1
                key = (i, tuple(reached))
                if key not in self._derivatives:
                    self._derivatives[key] = self.space.derivative(equation, variable)
                equation = self._derivatives[key]
        return equation

    def require_success(self) -> None:
        if self.failure:
            raise Unsupported(f"structural analysis fails, as {self.failure}")

    def in_better_coordinates(self) -> "tuple[Analysis, tuple[int, ...]] | None":
        """The system after a random shear that cures a failure or bad conditioning, and its slopes."""
        if self.obstacle or len(self.space.variables) == 1:
            return None
        rng = random.Random(SEED)
        for attempt in range(1, _SHEARS + 1):
            slopes = tuple(rng.randint(2, 3**attempt + 2) for _ in self.space.variables[1:])
            if not self.failure and not self._is_better(slopes):
                return None
            changed = Analysis(self.space, [self.space.sheared(e, slopes) for e in self.equations])
            if not changed.failure and (self.failure or changed.offsets == self.offsets):
                return changed, slopes
        return None

    def _leads(self, i: int, j: int) -> bool:
        c, d = self.offsets
        return self.signature[i][j] == d[j] - c[i]

    def _is_better(self, slopes: tuple[int, ...]) -> bool:
        """Whether the principal symbol is far larger in this direction than in that of time."""
        with precision(_BITS):
            return any(
                (self._determinant(block, slopes) or 0)
                > _BADLY_CONDITIONED * self._determinant(block, (0,) * len(slopes))
                for block in self.triangular_blocks
            )

    def _determinant(self, block: Block, slopes: tuple[int, ...]) -> Any:
        """The size of a block of the principal symbol at a random point, or None if it is singular.

        With no slope, the principal symbol is the Jacobian.
        """
        with precision(_BITS):
            scale = max((1, *slopes))
            direction = [acb(slope) / scale for slope in (1, *slopes)]
            rows = [self._symbol_row(i, direction) for i in block.rows]
            found = pivots(rows, [block.columns], _CANCELLED)
            return size(math.prod(found.values())) if len(found) == len(rows) else None

    def _symbol_row(self, i: int, direction: list[Ball]) -> dict[int, Ball]:
        c, d = self.offsets
        row: dict[int, Ball] = {}
        for jet in self.space.jets(self.equations[i]):
            weight = math.prod((x**k for x, k in zip(direction, jet.orders)), start=acb(1))
            if sum(jet.orders) == d[jet.unknown] - c[i] and not weight.is_zero():
                entry = evaluate(self._partial(i, jet), self._random_point)
                row[jet.unknown] = row.get(jet.unknown, 0) + weight * entry
        return row

    def _partial(self, i: int, jet: Jet) -> Any:
        if any(jet.orders[1:]):
            return self.equations[i].diff(self.space.symbol(jet))
        return self.jacobian[i][jet.unknown]

    @cached_property
    def _random_point(self) -> Values:
        rng = random.Random(SEED)
        symbols = {symbol for equation in self.equations for symbol in equation.free_symbols}
        return {
            symbol: acb(rng.uniform(0.25, 0.75)) for symbol in sorted(symbols, key=sympy.default_sort_key)
        }


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _numbered(rows: list[int]) -> str:
    return ", ".join(str(i + 1) for i in rows)
