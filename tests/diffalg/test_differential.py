"""Rankings, polynomials, reduction, completion and stairs."""

from itertools import product

import pytest
import sympy
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import budget
from lazyseries.diffalg import DifferentialRing, Jet, Ranking
from lazyseries.diffalg.completion import complete
from lazyseries.diffalg.reduction import (
    full_remainder,
    is_autoreduced,
    is_coherent,
    is_reduced,
    partial_remainder,
)
from lazyseries.diffalg.rosenfeld import rosenfeld_groebner
from lazyseries.diffalg.stairs import parametric_cones, under_the_stair
from lazyseries.domains.registry import parse_domain
from lazyseries.errors import BadInput

RANKINGS = [
    Ranking.orderly("uv"),
    Ranking.elimination(["v", "u"]),
    Ranking.matrix("uv", 2, [[0, 1, 0, 2], [3, -1, 1, 0]]),
]
X, Y = sympy.symbols("x y")
jets = st.builds(Jet, st.sampled_from("uv"), st.tuples(st.integers(0, 2), st.integers(0, 1)))
terms = st.lists(
    st.tuples(st.integers(-3, 3), st.lists(jets | st.sampled_from("xy"), max_size=2)), min_size=1, max_size=3
)
# Polynomial functions, on which SymPy evaluates differential polynomials independently.
FUNCTIONS = {"u": sympy.Poly(X**3 * Y + X - 2 * Y**2, X, Y), "v": sympy.Poly(X * Y + Y + 1, X, Y)}


def build(ring, description):
    total = ring.zero
    for coefficient, symbols in description:
        term = ring.constant(coefficient)
        for symbol in symbols:
            term *= ring.symbol(symbol)
        total += term
    return total


def at_functions(p):
    total = sympy.Poly(0, X, Y)
    for coefficient, monomial in p.terms():
        term = sympy.Poly(sympy.Rational(str(coefficient)), X, Y)
        for s, k in monomial:
            value = FUNCTIONS[s.unknown].diff(*enumerate(s.orders)) if isinstance(s, Jet) else sympy.Symbol(s)
            term *= value**k
        total += term
    return total


@given(st.sampled_from(RANKINGS), jets, jets, st.integers(0, 1))
def test_rankings_are_admissible(ranking, a, b, i):
    assert ranking.key(a.diff(i)) > ranking.key(a)
    assert (ranking.key(a) < ranking.key(b)) == (ranking.key(a.diff(i)) < ranking.key(b.diff(i)))
    assert (ranking.key(a) == ranking.key(b)) == (a == b)


@pytest.mark.parametrize("rows", [[[1, 0]], [[0, 1, 0], [-1, 0, 0]]])
def test_a_matrix_that_is_no_ranking_is_refused(rows):
    with pytest.raises(BadInput):
        Ranking.matrix("u", 2, rows)


@given(terms)
def test_derivatives_commute_with_substitution(description):
    p = build(DifferentialRing("xy", RANKINGS[0]), description)
    assert at_functions(p.prolong((2, 1))) == at_functions(p).diff((0, 2), (1, 1))


def test_polynomials_outlive_the_growth_of_the_context():
    ring = DifferentialRing("x", Ranking.orderly("y"))
    old = ring.jet("y") ** 2 + ring.symbol("x")
    seen = {old}
    assert len(old.prolong((70,))) == 36
    assert ring.jet("y") ** 2 + ring.symbol("x") in seen


@given(terms)
def test_conversion_to_another_ranking_keeps_the_value(description):
    ring = DifferentialRing("xy", RANKINGS[0])
    other = ring.ranked(RANKINGS[1])
    other.jet("v", 5, 5)
    assert other.convert(build(ring, description)) == build(other, description)


@pytest.mark.parametrize(("name", "expected"), [("QQ", fmpq(47, 2)), ("GF(7)", 6)])
def test_evaluation(name, expected):
    ring, domain = DifferentialRing("x", Ranking.orderly("y")), parse_domain(name)
    p = ring.jet("y", 1) ** 2 * ring.symbol("x") + ring.jet("y") / 2
    values = {"x": 2, Jet("y", (0,)): 11, Jet("y", (1,)): 3}
    assert p.evaluate(domain, lambda s: domain.convert(values[s])) == domain.convert(expected)


def test_content_in_the_coefficient_field_is_removed():
    ring = DifferentialRing("x", Ranking.orderly("y"), "a", ("r", fmpq_poly([-2, 0, 1])))
    x, a, r, y = *map(ring.symbol, "xar"), ring.jet("y")
    p = 2 * x * y**2 + 3 * r
    assert ((x * a - 1) * (r + 5) * p / -7).primitive() == p


def test_the_remainder_in_the_paper_of_peladan_germa():
    ring = DifferentialRing("xy", Ranking.orderly("vu"))
    u, v, xy = ring.jet("u"), ring.jet("v"), ring.symbol("x") * ring.symbol("y")
    p, q = xy * u * v.prolong((1, 1)) ** 2 + v, u**2 * v.diff(1) + u
    assert u * full_remainder(p, [q]) == xy * u * u.diff(0) ** 2 + u**4 * v


def vanishing(ring, description):
    """A differential polynomial that vanishes at the functions."""
    p = build(ring, description)
    return p - build(ring, [(int(c), "x" * i + "y" * j) for (i, j), c in at_functions(p).terms()])


@given(st.sampled_from(RANKINGS), terms, terms)
def test_remainders_are_reduced_and_keep_solutions(ranking, first, second):
    ring = DifferentialRing("xy", ranking)
    p, q = vanishing(ring, first), vanishing(ring, second)
    if q:
        remainder, partial = full_remainder(p, [q]), partial_remainder(p, [q])
        assert is_reduced(remainder, q)
        assert all(jet == q.leader for jet in partial.jets if q.leader.divides(jet))
        assert at_functions(remainder) == at_functions(partial) == 0
        assert full_remainder(p * q.diff(0) + q.diff(1), [q]) == 0


@pytest.mark.parametrize("ranking", RANKINGS)
def test_a_planted_solution_survives_completion_and_lies_in_one_case(ranking):
    ring = DifferentialRing("xy", ranking)
    u, v, v_x, u_y = Jet("u", (0, 0)), Jet("v", (0, 0)), Jet("v", (1, 0)), Jet("u", (0, 1))
    descriptions = [[(1, [v, v_x])], [(1, [Jet("v", (0, 1))])], [(1, [u_y, v]), (1, [u])]]
    system = [vanishing(ring, description) for description in descriptions]
    basis = complete(system, nonzero=lambda factor: at_functions(factor) != 0)
    assert is_autoreduced(basis) and is_coherent(basis)
    assert all(at_functions(p) == 0 for p in basis)
    assert not any(full_remainder(p, basis) for p in system)
    solved = [
        all(at_functions(p) == 0 for p in equations) and all(at_functions(h) != 0 for h in inequations)
        for equations, inequations in rosenfeld_groebner(system)
    ]
    assert solved.count(True) == 1


def test_the_completion_in_the_paper_of_peladan_germa():
    f = DifferentialRing("xy", Ranking.orderly("f")).jet("f")
    claim = f.diff(1) ** 2 + f**2 - 1
    system = [f.prolong((2, 0)) + f, f.prolong((0, 2)) + f, claim]
    assert complete(system) == [claim, f.diff(0) ** 2 + f**2 - 1]


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=5))
def test_cones_share_out_the_parametric_jets(corners):
    ring = DifferentialRing("xyz", Ranking.orderly("u"))
    leaders = [Jet("u", corner) for corner in corners]
    cones = parametric_cones(ring, leaders)
    for orders in product(range(5), repeat=3):
        jet = Jet("u", orders)
        assert sum(cone.holds(jet) for cone in cones) == (not any(a.divides(jet) for a in leaders))


def test_the_stair_is_finite_only_for_a_closed_set():
    ring = DifferentialRing("xy", Ranking.orderly("u"))
    leaders = [Jet("u", (1, 1)), Jet("u", (2, 0)), Jet("u", (0, 3))]
    expected = {(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2), (0, 3)}
    assert {jet.orders for jet in under_the_stair(ring, leaders)} == expected
    assert under_the_stair(ring, leaders[:2]) is None


def test_a_product_that_would_pass_the_deadline_is_not_started():
    ring = DifferentialRing("x", Ranking.orderly("y"))
    p = sum(ring.jet("y", k) for k in range(12)) ** 7
    with pytest.raises(budget.OutOfTime, match="too large"), budget.time_limit(5):
        p * p
