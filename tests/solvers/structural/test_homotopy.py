import random

import numpy as np
import pytest
import sympy

from lazyseries.solvers.structural.homotopy import roots


def solved(equations, symbols):
    """The ends of the paths, after checking by substitution that they are distinct roots."""
    polynomials = [{m: complex(c) for m, c in sympy.Poly(e, *symbols).terms()} for e in equations]
    ends = np.array([end.point for end in roots(polynomials, seed=1) if not end.doubtful])
    for k, end in enumerate(ends):
        for p in polynomials:
            terms = [c * np.prod(end**m) for m, c in p.items()]
            assert abs(sum(terms)) < 1e-9 * sum(map(abs, terms))
        assert all(abs(end - other).max() > 1e-6 for other in ends[:k])
    return ends


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_a_sliced_chain_of_rods_has_all_its_roots(n):
    rng = random.Random(n)
    x, y = sympy.symbols(f"x:{n}"), sympy.symbols(f"y:{n}")
    rods = [(a - b) ** 2 + (c - d) ** 2 - 1 for a, b, c, d in zip(x, (0, *x), y, (0, *y))]
    slices = [sum(rng.gauss(0, 1) * v for v in (1, *x, *y)) for _ in range(n)]
    assert len(solved(rods + slices, x + y)) == 2**n


def test_cyclic_five_roots_number_70_of_120_paths():
    x = sympy.symbols("x:5")
    sums = [sum(sympy.prod(x[(i + j) % 5] for j in range(k)) for i in range(5)) for k in range(1, 5)]
    assert len(solved([*sums, sympy.prod(x) - 1], x)) == 70


def test_paths_to_infinity_are_dropped_whatever_the_scale():
    s, c, tau = sympy.symbols("s c tau")
    assert len(solved([tau * s - 2e6, tau * c - 5e7, s**2 + c**2 - 1], (s, c, tau))) == 2
    assert len(solved([s * c - 1, s * c - 2], (s, c))) == 0
