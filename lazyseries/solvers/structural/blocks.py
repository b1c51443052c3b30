"""The next block of an algebraic system that can be solved, and all its roots if it is polynomial."""

import random
from collections.abc import Sequence
from typing import Any

import sympy
from flint import acb

from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.offsets import overdetermined, triangular_blocks
from lazyseries.solvers.structural.analysis import SEED
from lazyseries.solvers.structural.elimination import pivots
from lazyseries.solvers.structural.forms import (
    ONE,
    Form,
    Values,
    added,
    blurred,
    degree,
    multiplied,
    size,
    symbols_of,
)
from lazyseries.solvers.structural.newton import System


def next_block(forms: list[Form], unknowns: list[Any]) -> tuple[list[Form], list[Any]] | None:
    """Unknowns that as many equations determine, with every equation in them alone. None if all are free."""
    supports = [symbols_of(f) for f in forms]
    single = next((support for support in supports if len(support) == 1), None)
    block = single or _square_block(supports, unknowns)
    if block is None:
        return None
    return [f for f, support in zip(forms, supports) if support <= block], [s for s in unknowns if s in block]


def _square_block(supports: list[set[Any]], unknowns: list[Any]) -> set[Any] | None:
    pattern: list[list[int | None]] = [
        [0 if s in support else None for s in unknowns] for support in supports
    ]
    while surplus := overdetermined(pattern):
        del pattern[surplus.rows[-1]]
    # A slice holds every unknown, so the slices gather all that is free into the last block.
    equations = len(pattern)
    pattern += [[0] * len(unknowns)] * (len(unknowns) - equations)
    rows, columns = (triangular_blocks(pattern) or [])[0]
    return {unknowns[j] for j in columns} if rows[-1] < equations else None


def squared(system: System, count: int) -> System:
    """As many equations as unknowns: those of highest degree, plus random multiples of the others."""
    rng = random.Random(SEED)
    forms = sorted(system.forms, key=degree, reverse=True)
    for i in range(count):
        for other in forms[count:]:
            forms[i] = added(forms[i], multiplied({ONE: acb(rng.uniform(0.5, 1.5))}, other))
    return System(forms[:count], system.known, system.accuracy)


def polynomial_roots(system: System, unknowns: list[Any], real: bool) -> list[Values]:
    """The distinct roots, by homotopy continuation and then Newton's method."""
    found: list[Values] = []
    # An error in the coefficients splits a double root by its square root.
    gap = system.accuracy.tolerance.sqrt()
    for root in _refined_ends(squared(system, len(unknowns)), unknowns):
        if real:
            root = {s: acb(c.real) for s, c in root.items()}
        if system.holds_at(root) and not any(_within(gap, root, other) for other in found):
            found.append(root)
    return sorted(found, key=lambda root: [(float(c.real), float(c.imag)) for c in root.values()])


def _refined_ends(system: System, unknowns: list[Any]) -> list[Values]:
    """A root for each path. Two paths at one simple root mean that another root was lost."""
    noise = system.accuracy.noise
    roots: list[Values] = []
    ends = sorted(_path_ends(system, unknowns), key=lambda end: end[1])
    if len(unknowns) == 1 and len(ends) < degree(system.forms[0]):
        raise Undecided(
            f"some roots for {unknowns[0].name} are too large for homotopy continuation; give guess="
        )
    for end, doubtful, infinite in ends:
        start = dict(zip(unknowns, map(acb, end)))
        root = _remote_root(system, start) if infinite else system.root_near(start, real=False)
        if root and not (any(_within(noise, root, other) for other in roots) and _is_simple(system, root)):
            roots.append(root)
        elif not doubtful:
            names = ", ".join(s.name for s in unknowns)
            raise Undecided(f"the roots for {names} are too close for homotopy continuation; give guess=")
    return roots


def _remote_root(system: System, direction: Values) -> Values | None:
    """The root in this direction, unless it is at infinity at the working precision too."""
    w, largest = sympy.Dummy(), max(direction, key=lambda s: size(direction[s]))
    chart = {frozenset({(largest, 1)}): acb(1), ONE: -direction[largest]}
    projective = System([*(_homogeneous(f, w) for f in system.forms), chart], system.known, system.accuracy)
    end = projective.root_near(direction | {w: acb(0)}, real=False)
    if end is None or projective.holds_at(end | {w: acb(0)}):
        return None
    return system.root_near({s: (end[s] / end[w]).mid() for s in direction}, real=False)


def _homogeneous(f: Form, w: Any) -> Form:
    top = degree(f)
    return {m | {(w, k)} if (k := top - degree({m: c})) else m: c for m, c in f.items()}


def _within(gap: Any, a: Values, b: Values) -> bool:
    return all(size(a[s] - b[s]) <= (gap * size(a[s])).mid() for s in a)


def _is_simple(system: System, root: Values) -> bool:
    noise = system.accuracy.noise
    rows = system.gradients({s: blurred(c, noise) for s, c in root.items()})
    return len(pivots(rows, [root], noise)) == len(root)


def _path_ends(system: System, unknowns: list[Any]) -> Sequence[tuple[list[complex], bool, bool]]:
    try:
        from lazyseries.solvers.structural.homotopy import roots
    except ImportError as error:
        raise Unsupported(
            "homotopy continuation needs NumPy: pip install 'lazyseries[structure]', or give guess="
        ) from error
    polynomials = []
    for f in system.forms:
        top = max(map(size, f.values()))
        if any(size(c) < 1e-280 * top for c in f.values()):
            raise Unsupported(
                "the coefficients of an equation differ by more than a double holds; give guess="
            )
        polynomials.append(
            {tuple(dict(m).get(s, 0) for s in unknowns): complex(c / top) for m, c in f.items()}
        )
    return roots(polynomials, SEED)
