"""The isolated roots of a square polynomial system, by a total-degree homotopy in double precision.

Paths are tracked all at once, in projective space, with the parameter s falling from 1 towards 0.
"""

import itertools
import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lazyseries import budget
from lazyseries.errors import LimitExceeded, Undecided

Array: TypeAlias = Any
Polynomial: TypeAlias = dict[tuple[int, ...], complex]

MAX_PATHS = 4096

_ATTEMPTS = 4
_BATCH = 256
# Depths and steps are measured in -log(s), in which a path to a singular point is as smooth as any other.
_FULL_DEPTH = 70.0
_SUFFICIENT_DEPTH = 11.0
_SHORTEST_STEP = 1e-6
_CORRECTED = 1e-9
# A path goes to infinity if its homogenising coordinate falls at least like this power of s.
_DIVERGENT = 0.02


class End(NamedTuple):
    """`doubtful` marks a remote, ill-conditioned end: rounding can stop a path to infinity at one.

    An `infinite` end is a simple one, at infinity as far as doubles tell; its point is only a direction.
    """

    point: list[complex]
    doubtful: bool
    infinite: bool


def roots(polynomials: list[Polynomial], seed: int) -> list[End]:
    """The ends of the paths, but for multiple ones at infinity.

    A multiple root comes several times, and with fewer right digits.

    >>> circle, line = {(2, 0): 1, (0, 2): 1, (0, 0): -25}, {(1, 0): 1, (0, 0): -3}
    >>> sorted(round(end.point[1].real, 9) for end in roots([circle, line], seed=0))
    [-4.0, 4.0]
    """
    paths = math.prod(max(map(sum, p)) for p in polynomials)
    if paths > MAX_PATHS:
        raise LimitExceeded(
            f"a block of {len(polynomials)} equations needs {paths} homotopy paths, and the limit is "
            f"{MAX_PATHS}; fix more values, or give guess="
        )
    scaled, units = _balanced(polynomials)
    rng = np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        for attempt in range(_ATTEMPTS):
            ends = _Homotopy(scaled, rng).ends(caution=2.0**-attempt)
            if ends is not None:
                return [end._replace(point=[complex(x) for x in end.point * units]) for end in ends]
    raise Undecided(f"homotopy continuation lost a path in each of {_ATTEMPTS} attempts; give guess=")


def _balanced(polynomials: list[Polynomial]) -> tuple[list[Polynomial], Array]:
    """The system with unknowns and equations scaled to bring its coefficients near 1, and the units."""
    n = len(polynomials)
    rows = [[*powers, *np.eye(n)[i]] for i, p in enumerate(polynomials) for powers in p]
    sizes = [-math.log(abs(c)) for p in polynomials for c in p.values()]
    logs = np.linalg.lstsq(np.array(rows), np.array(sizes), rcond=None)[0][:n]
    scaled = []
    for p in polynomials:
        weights = {powers: math.log(abs(c)) + logs @ powers for powers, c in p.items()}
        top = max(weights.values())
        scaled.append({powers: c / abs(c) * math.exp(weights[powers] - top) for powers, c in p.items()})
    return scaled, np.exp(logs)


class _Polynomials:
    """Values and Jacobians of some polynomials, at many points at once."""

    def __init__(self, polynomials: list[Polynomial], variables: int) -> None:
        terms = []
        for i, p in enumerate(polynomials):
            for powers, c in p.items():
                terms.append((powers, i, variables, c))
                lowered = [(*powers[:j], k - 1, *powers[j + 1 :]) for j, k in enumerate(powers)]
                terms += [(lowered[j], i, j, k * c) for j, k in enumerate(powers) if k]
        place = {powers: m for m, powers in enumerate(dict.fromkeys(term[0] for term in terms))}
        self.powers = np.array(list(place))
        self.table = np.zeros((len(place), len(polynomials), variables + 1), complex)
        for powers, i, j, c in terms:
            self.table[place[powers], i, j] += c

    def __call__(self, z: Array) -> Array:
        """For each point the Jacobian, with the values as a last column."""
        monomials = np.ones((len(z), len(self.powers)), complex)
        for j, powers in enumerate(self.powers.T):
            monomials *= np.vander(z[:, j], powers.max() + 1, increasing=True)[:, powers]
        return np.einsum("pm,mij->pij", monomials, self.table)


class _Homotopy:
    """(1 - s) F + s G = 0 on a random affine chart, where G_i is a random multiple of z_i^d_i - z_0^d_i."""

    def __init__(self, polynomials: list[Polynomial], rng: Any) -> None:
        n = len(polynomials)
        self.degrees = [max(map(sum, p)) for p in polynomials]
        gammas, self.chart = (np.exp(2j * np.pi * rng.random(k)) for k in (n, n + 1))
        target = [{(d - sum(m), *m): c for m, c in p.items()} for p, d in zip(polynomials, self.degrees)]
        start = [
            {tuple(d * (j == k) for j in range(n + 1)): sign * gamma for k, sign in ((0, -1), (i + 1, 1))}
            for i, (d, gamma) in enumerate(zip(self.degrees, gammas))
        ]
        self.both = _Polynomials(target + start, n + 1)

    def ends(self, caution: float) -> list[End] | None:
        """The ends, or None if a path stalled or jumped to another."""
        unity = (np.exp(2j * np.pi * np.arange(d) / d) for d in self.degrees)
        z = np.array(list(itertools.product([1], *unity)))
        z /= (z @ self.chart)[:, None]
        batches = [self._track(z[k : k + _BATCH], caution) for k in range(0, len(z), _BATCH)]
        z, depth = (np.concatenate(part) for part in zip(*batches))
        if depth.min() < _SUFFICIENT_DEPTH:
            return None
        finite = (abs(z[:, 0]) > 1e-13) & ((self._velocity(z, depth)[:, 0] / z[:, 0]).real > -_DIVERGENT)
        singular = np.linalg.cond(self._linearised(z, depth)[0]) > 1e7
        remote = [End(direction, True, True) for direction in z[~finite & ~singular, 1:]]
        z, singular = z[finite], singular[finite]
        regular = z[~singular]
        if any((abs(regular[:k] - end).max(axis=1) < 1e-11).any() for k, end in enumerate(regular)):
            return None
        doubtful = singular & (abs(z[:, 0]) < 1e-4)
        return [End(point, bool(flag), False) for point, flag in zip(z[:, 1:] / z[:, :1], doubtful)] + remote

    def _track(self, z: Array, caution: float) -> tuple[Array, Array]:
        """Follow each path as deep as rounding allows."""
        depth, step = np.zeros(len(z)), np.full(len(z), 0.02 * caution)
        while (live := np.flatnonzero((depth < _FULL_DEPTH) & (step > _shortest_step(depth)))).size:
            budget.check()
            predicted = self._predicted(z[live], depth[live], step[live])
            corrected, first, last = self._corrected(predicted, depth[live] + step[live])
            good = (first < 1e-3 * caution**4) & (last < _CORRECTED)
            z[live[good]] = corrected[good]
            depth[live[good]] += step[live[good]]
            step[live] = np.minimum(step[live] * np.where(good, 1.4, 0.4), 2 * caution)
        return z, depth

    def _linearised(self, z: Array, depth: Array) -> tuple[Array, Array, Array]:
        """The Jacobian, the residual, and the derivative with respect to the depth."""
        s = np.exp(-depth)[:, None, None]
        target, start = np.split(self.both(z), 2, axis=1)
        chart = np.column_stack([np.tile(self.chart, (len(z), 1)), z @ self.chart - 1])
        system = np.concatenate([(1 - s) * target + s * start, chart[:, None]], axis=1)
        rate = np.column_stack([(s * (target - start))[:, :, -1], np.zeros(len(z))])
        return system[:, :, :-1], system[:, :, -1], rate

    def _velocity(self, z: Array, depth: Array) -> Array:
        jacobian, _, rate = self._linearised(z, depth)
        return -_solved(jacobian, rate)

    def _predicted(self, z: Array, depth: Array, step: Array) -> Array:
        """A Runge-Kutta step of order four."""
        h = step[:, None]
        k1 = self._velocity(z, depth)
        k2 = self._velocity(z + h / 2 * k1, depth + step / 2)
        k3 = self._velocity(z + h / 2 * k2, depth + step / 2)
        k4 = self._velocity(z + h * k3, depth + step)
        return z + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)

    def _corrected(self, z: Array, depth: Array) -> tuple[Array, Array, Array]:
        """Three Newton steps, with the relative lengths of the first and the last."""
        lengths = []
        for _ in range(3):
            change = _solved(*self._linearised(z, depth)[:2])
            z = z - change
            lengths.append(abs(change).max(axis=1) / abs(z).max(axis=1))
        return z, lengths[0], lengths[-1]


def _shortest_step(depth: Array) -> Array:
    return np.where(depth < _SUFFICIENT_DEPTH, _SHORTEST_STEP, 1e3 * _SHORTEST_STEP)


def _solved(matrices: Array, right: Array) -> Array:
    """The solution of each linear system, or NaN where there is none."""
    usable = np.isfinite(np.linalg.slogdet(matrices)[1])
    solutions = np.full_like(right, np.nan)
    solutions[usable] = np.linalg.solve(matrices[usable], right[usable, :, None])[:, :, 0]
    return solutions
