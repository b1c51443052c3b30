"""Gröbner bases, regular chains, and decompositions without derivations."""

from itertools import product
from math import prod

import pytest
import sympy
from flint import fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import budget
from lazyseries.diffalg import DifferentialRing, Ranking
from lazyseries.diffalg.chains import is_regular, iterated_resultant, split
from lazyseries.diffalg.groebner import groebner, normal_form, saturate
from lazyseries.diffalg.reduction import algebraic_remainder
from lazyseries.diffalg.rosenfeld import rosenfeld_groebner

RING = DifferentialRing((), Ranking.orderly("abc"))
a, b, c = map(RING.jet, "abc")
SYMBOLS = sympy.symbols("a b c")
GRID = list(product(range(-1, 3), repeat=3))

monomials = st.builds(
    lambda k, fs: k * prod(fs, start=RING.one),
    st.integers(-2, 2),
    st.lists(st.sampled_from([a, b, c]), max_size=2),
)
polynomials = st.lists(monomials, min_size=1, max_size=4).map(sum).filter(bool)
systems = st.lists(polynomials, min_size=1, max_size=3)


def symbolic(p):
    return sympy.sympify(repr(p))


def monic(expressions):
    return {sympy.Poly(e, *SYMBOLS).monic() for e in expressions}


def vanishes(p, point):
    return not p.substitute({v.leader: k for v, k in zip((a, b, c), point)})


@given(systems)
def test_bases_are_those_of_sympy(system):
    expected = sympy.groebner([*map(symbolic, system)], *SYMBOLS, order="grevlex", domain="QQ")
    assert monic(map(symbolic, groebner(system))) == monic(expected.exprs)


@given(systems, polynomials)
def test_saturations_are_those_of_sympy(system, h):
    z = sympy.Symbol("z")
    lexical = sympy.groebner([*map(symbolic, system), z * symbolic(h) - 1], z, *SYMBOLS, domain="QQ")
    expected = sympy.groebner([g for g in lexical if not g.has(z)], *SYMBOLS, order="grevlex", domain="QQ")
    assert monic(map(symbolic, saturate(system, [h]))) == monic(expected.exprs)


def cyclic(n):
    v = [*map(DifferentialRing((), Ranking.orderly("abcdefgh"[:n])).jet, "abcdefgh"[:n])]
    return [sum(prod(v[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)] + [
        prod(v) - 1
    ]


def test_the_basis_of_the_cyclic_five_roots_has_twenty_members():
    basis = groebner(cyclic(5))
    assert len(basis) == 20
    assert not any(normal_form(p, basis) for p in cyclic(5))


def test_a_time_limit_holds_inside_a_basis():
    with pytest.raises(budget.OutOfTime), budget.time_limit(0.1):
        groebner(cyclic(8))


def test_parameters_are_units_and_algebraic_numbers_keep_their_equation():
    ring = DifferentialRing("x", Ranking.orderly("y"), "p", ("i", fmpq_poly([1, 0, 1])))
    x, p, i, y = *map(ring.symbol, "xpi"), ring.jet("y")
    assert groebner([y - p, y]) == [1]
    assert groebner([y - x, y]) == [x, y]
    assert groebner([y**2 + 1, y - i]) == [y - i]
    assert saturate([y**2 + 1], [y - i]) == [y + i]


@given(polynomials)
def test_a_split_shares_out_the_points_of_a_chain(p):
    chain = (c**3 - c, b**2 - b - c * (c - 1), (a - b) * (a - b - 1))
    chain = (*chain[:2], algebraic_remainder(chain[2], chain[:2]))
    points = [point for point in product(range(-2, 4), repeat=3) if all(vanishes(q, point) for q in chain)]
    assert len(points) == 12
    zero, regular = split(p, chain)
    for point in points:
        counts = [sum(all(vanishes(q, point) for q in part) for part in parts) for parts in (zero, regular)]
        assert counts == ([1, 0] if vanishes(p, point) else [0, 1])
    assert is_regular(p, chain) == bool(iterated_resultant(p, chain)) == (not zero)


@given(systems, st.lists(polynomials, max_size=1))
def test_cases_share_out_the_points_and_none_is_empty(equations, inequations):
    def solves(point, zero, nonzero):
        return all(vanishes(p, point) for p in zero) and not any(vanishes(h, point) for h in nonzero)

    cases = list(rosenfeld_groebner(equations, inequations))
    for point in GRID:
        assert sum(solves(point, *case) for case in cases) == solves(point, equations, inequations)
    assert all(saturate(*case) != [1] for case in cases)
    assert bool(cases) == (saturate(equations, inequations) != [1])


def test_an_inequation_that_is_a_zero_divisor_selects_a_component():
    assert [case.equations for case in rosenfeld_groebner([a**2 - c, b**2 - c], [a - b])] == [
        (b**2 - c, a + b)
    ]
    assert not list(rosenfeld_groebner([a**2 - 2, b**2 - 2], [a - b, a + b]))
