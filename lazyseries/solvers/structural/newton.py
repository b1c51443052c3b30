"""The damped Gauss-Newton method, which on a square system is Newton's. Call it inside `balls.precision`."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flint import acb, acb_mat, arb

from lazyseries import budget
from lazyseries.domains.exact.balls import Ball
from lazyseries.solvers.structural.forms import Form, Values, blurred, evaluate, size, vanishes

_SLOW_STEPS = 60
_HALVINGS = 40


@dataclass(frozen=True)
class Accuracy:
    """The precisions behind an answer of `bits` bits, from data of `data_bits` bits (None if exact).

    The margins let Newton's method reach triple roots, and make the normal equations harmless.
    """

    bits: int
    data_bits: int | None = None

    @property
    def working(self) -> int:
        return 6 * (max(self.bits, 53) + 32)

    @property
    def converged(self) -> Any:
        """The relative size of a last step."""
        return arb((1, -self.working * 7 // 24))

    @property
    def noise(self) -> Any:
        """The relative error of a computed number."""
        return arb((1, -self.working // 4))

    @property
    def tolerance(self) -> Any:
        """The relative error of a number that may come from the data."""
        if self.data_bits is None:
            return self.noise
        return arb((1, min(10, self.data_bits // 4) - self.data_bits))


@dataclass(frozen=True)
class System:
    """Equations, and the values that their other symbols have."""

    forms: list[Form]
    known: Values
    accuracy: Accuracy

    def residuals(self, point: Values) -> list[Ball]:
        at = self._generators(point)
        return [
            sum((c * math.prod(at[g] ** k for g, k in m) for m, c in f.items()), acb(0)) for f in self.forms
        ]

    def gradients(self, point: Values) -> list[Values]:
        """The sparse rows of the Jacobian."""
        at, values = self._generators(point), self.known | point
        inner = {g: {s: evaluate(_partial(g, s), values) for s in g.free_symbols if s in point} for g in at}
        rows: list[Values] = [{} for _ in self.forms]
        for row, f in zip(rows, self.forms):
            for monomial, c in f.items():
                for g, k in monomial:
                    outer = c * k * math.prod(at[h] ** (n - (h is g)) for h, n in monomial)
                    for symbol, rate in inner[g].items():
                        row[symbol] = row.get(symbol, 0) + outer * rate
        return rows

    def holds_at(self, point: Values) -> bool:
        tolerance = self.accuracy.tolerance
        return all(map(vanishes, self.residuals({s: blurred(c, tolerance) for s, c in point.items()})))

    def root_near(self, start: Values, real: bool) -> Values | None:
        """The solution that the iteration reaches, or None. With `real` it takes only real steps."""
        point, slow, previous = start, 0, None
        reach = _largest(start)
        while slow < _SLOW_STEPS:
            budget.check()
            residuals = self.residuals(point)
            step = self._step(point, residuals, real)
            if step is None:
                return None
            length, scale = _largest(step), max(reach, _largest(point))
            if length <= self.accuracy.converged * scale:
                return self._settled({s: (c - step[s]).mid() for s, c in point.items()}, scale)
            moved = self._descended(point, step, _norm(residuals))
            if moved is None:
                return None
            if previous is not None and length > 0.9 * previous:
                slow += 1
            point, previous = moved, length if previous is None else min(length, previous)
        return None

    def _generators(self, point: Values) -> Values:
        values = self.known | point
        return {g: evaluate(g, values) for g in {g for f in self.forms for m in f for g, _ in m}}

    def _step(self, point: Values, residuals: list[Ball], real: bool) -> Values | None:
        """The shortest step that solves the linearised equations by least squares."""
        rows = [[row.get(s, acb(0)).mid() for s in point] for row in self.gradients(point)]
        if not all(c.is_finite() for c in residuals) or not all(c.is_finite() for row in rows for c in row):
            return None
        adjoint = acb_mat(rows).conjugate().transpose()
        normal, right = adjoint * acb_mat(rows), adjoint * acb_mat([[c.mid()] for c in residuals])
        if real:
            normal, right = acb_mat(normal.real), acb_mat(right.real)
        trace = size(normal.trace())
        shift = (1 if trace == 0 else trace) * arb((1, -self.accuracy.working * 3 // 4))
        for j in range(len(point)):
            normal[j, j] += shift
        step = normal.mid().solve(right.mid(), nonstop=True, algorithm="approx").entries()
        return dict(zip(point, step)) if all(c.is_finite() for c in step) else None

    def _descended(self, point: Values, step: Values, norm: Any) -> Values | None:
        for halvings in range(_HALVINGS):
            trial = {s: (c - step[s] / 2**halvings).mid() for s, c in point.items()}
            residuals = self.residuals(trial)
            if all(c.is_finite() for c in residuals) and _norm(residuals) < norm:
                return trial
        return None

    def _settled(self, point: Values, scale: Any) -> Values | None:
        """The point, if it is a solution; with zeros for noise, if it still is one then."""
        noise = self.accuracy.noise * scale
        clean = {s: acb(*(p if abs(p) > noise else 0 for p in (c.real, c.imag))) for s, c in point.items()}
        return next(filter(self.holds_at, (clean, point)), None)


@lru_cache(maxsize=4096)
def _partial(generator: Any, symbol: Any) -> Any:
    return generator.diff(symbol)


def _largest(point: Values) -> Any:
    return max(map(size, point.values()))


def _norm(vector: list[Ball]) -> Any:
    return sum((size(c) ** 2 for c in vector), arb(0)).mid()
