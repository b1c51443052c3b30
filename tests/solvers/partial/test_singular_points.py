"""Fuchsian equations, equations in kernel form, and products of a zero and a pole."""

import re
from itertools import product
from math import comb

import pytest
import sympy

import lazyseries as ls


def solved(problem, **options):
    unknowns = [name for name in "uv" if re.search(rf"\b{name}(\b|_)", problem)]
    return ls.solve(problem, variables="t x", unknowns=unknowns, **options)["u"]


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("t*u_t + x*u_x = u/2 + t*x", "2*t*x/3"),
        ("t*u_t + x*u_x = u; u_t(0, 0) = 1; u_x(0, 0) = 2", "t + 2*x"),
        ("t*u_t + x*u_x + u = exp(t + x)", "(exp(t + x) - 1)/(t + x)"),
        ("u_tt + 2*u_t/t = u_xx; u(0, x) = cos(x)", "cos(x)*sin(t)/t"),
        ("u_tt + 2*u_t/t = u_xx; u(0, x) = cos(x); u_t(0, x) = 0", "cos(x)*sin(t)/t"),
        ("t*u_t = 2*u + t*u_x; u_tt(0, x) = 2*sin(x)", "t^2*sin(x + t)"),
        ("t*(u_t + u/t) = 1 + t*x", "1 + t*x/2"),
        ("t^2*(u_tt + u_t/t + u/t^2) = 1 + t*x", "1 + t*x/2"),
    ],
)
def test_fuchsian_closed_forms(problem, answer):
    u, expected = solved(problem), ls.expand(answer, variables="t x")
    assert [u.homogeneous(d) for d in range(8)] == [expected.homogeneous(d) for d in range(8)]


@pytest.mark.parametrize(
    ("error", "problem"),
    [
        (ls.NotUnique, "t*u_t + x*u_x = u; u(0, 0) = 0"),
        (ls.NotUnique, "t*u_t = 2*u; u(0, x) = 0"),
        (ls.NoSolution, "t*u_t + x*u_x = 5*u + t^2*x^3"),
        (ls.NoSolution, "t*u_t + u = t*u_x + x; u(0, x) = x + x^9"),
        (ls.NoSolution, "t*u_t = 2*u + t^2*x^9; u_tt(0, x) = 0"),
        (ls.NoSolution, "u_tx = 0; u(t, 0) = t; u_x(t, 0) = t^9"),
        # Each of these has a solution with u = t, or with u(0, x) = 1 + x.
        (ls.Undecided, "u*(u_t + 1/u) = 1 + t; u(0, x) = 0; u_t(0, x) = 1"),
        (ls.Undecided, "t*(u/sin(t)) = 1 + x + t*v; v_t = u; v(0, x) = x"),
    ],
)
def test_verdicts(error, problem):
    with pytest.raises(error):
        solved(problem)


def test_generic_data_at_a_resonance():
    u = solved("t*u_t + x*u_x = 2*u + t*x*u", generic=True)
    assert (u[1, 0], u[3, 1]) == (0, sympy.Symbol("u_2_0") / 2)


@pytest.mark.parametrize(
    "problem",
    [
        "(x - t*(1 + x^2))*u = x - t*u(t, 0)",
        "u*(1 - t*(x + 1/x)) = 1 - t*u(t, 0)/x",
        "u - t*x*u = 1 + t*(u - u(t, 0))/x",
        "u = 1 + t*(x + 1/x)*u - t/x*u(t, 0)",
    ],
)
def test_ballot_numbers_however_the_equation_is_written(problem):
    u = solved(problem)
    for n, k in product(range(8), repeat=2):
        paths = comb(n + 1, (n - k) // 2) * (k + 1) // (n + 1) if k <= n and (n - k) % 2 == 0 else 0
        assert u[n, k] == paths


def test_excursions_in_the_quarter_plane():
    problem = "Q = 1 + t*(x + y + 1/x + 1/y)*Q - t/x*Q(t, 0, y) - t/y*Q(t, x, 0)"
    Q = ls.solve(problem, variables="t x y")["Q"]
    assert [Q[2 * n, 0, 0] for n in range(5)] == [1, 2, 10, 70, 588]


def test_a_factor_that_is_zero_in_the_field_is_not_divided_out():
    with pytest.raises(ls.LazySeriesError):
        solved("7*u - 7*t*u(t, 0) = 7*x", domain="GF(7)")


def test_a_relation_picks_among_all_the_cases():
    u = solved("u_t*u_x = 0; u_t^3 = u_t; u_x^3 = u_x; u(0, 0) = 0; u(t, 2*t) = t")
    assert u.homogeneous(1) == {(1, 0): 1}
