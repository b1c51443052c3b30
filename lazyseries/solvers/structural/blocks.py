"""The next block of an algebraic system that can be solved, and all its roots if it is polynomial."""

import random
from typing import Any

from flint import acb

from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.offsets import overdetermined, triangular_blocks
from lazyseries.solvers.structural.analysis import SEED
from lazyseries.solvers.structural.forms import (
    ONE,
    Form,
    Values,
    added,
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


def squared(system: System, size: int) -> System:
    """As many equations as unknowns: those of highest degree, plus random multiples of the others."""
    rng = random.Random(SEED)
    forms = sorted(system.forms, key=degree, reverse=True)
    for i in range(size):
        for other in forms[size:]:
            forms[i] = added(forms[i], multiplied({ONE: acb(rng.uniform(0.5, 1.5))}, other))
    return System(forms[:size], system.known, system.accuracy)


def polynomial_roots(system: System, unknowns: list[Any], real: bool) -> list[Values]:
    """The distinct roots, by homotopy continuation and then Newton's method."""
    square = squared(system, len(unknowns))
    found: list[Values] = []
    for end in _path_ends(square, unknowns):
        root = square.root_near(dict(zip(unknowns, map(acb, end))), real=False)
        if root is None:
            names = ", ".join(s.name for s in unknowns)
            raise Undecided(f"Newton's method failed at the end of a homotopy path for {names}; give guess=")
        if real:
            root = {s: acb(c.real) for s, c in root.items()}
        if system.holds_at(root) and not any(_same(root, other, system) for other in found):
            found.append(root)
    return sorted(found, key=lambda root: [(float(c.real), float(c.imag)) for c in root.values()])


def _same(a: Values, b: Values, system: System) -> bool:
    # An error in the coefficients splits a double root by its square root.
    gap = system.accuracy.tolerance.sqrt()
    return all(not size(a[s] - b[s]) > gap * size(a[s]) for s in a)


def _path_ends(system: System, unknowns: list[Any]) -> list[list[complex]]:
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
