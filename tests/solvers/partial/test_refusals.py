"""Problems in several variables that have no solution, several, or no proof of either."""

import re

import pytest

import lazyseries as ls

CURTAIN = "u_tt + lam*u = u_xx; v_tt + lam*v + 1 = v_xx; u^2 + v^2 = 1; "


def refused(error, problem, words):
    unknowns = [name for name in ("u", "v", "lam") if re.search(rf"\b{name}(\b|_)", problem)]
    with pytest.raises(error, match=re.escape(words)):
        ls.solve(problem, variables="t x", unknowns=unknowns)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ("u_tx = u; u(t, 0) = 1 + t; u(0, x) = x", "u(0, 0) would be both 1 and 0"),
        ("u_t = x; u_x = -t; u(0, 0) = 1", "u_tx"),
        ("u_t = x; u_x = -t", "cannot hold"),
        ("u_t = x; u_x = t + t^12; u(0, 0) = 1", "contradict"),
        ("u_t = sin(u); u_x = cos(u); u(0, 0) = 0", "u_x = cos(u)"),
        ("u_t = u_xx; u(0, x) = exp(x); u_t(0, x) = exp(x) + x^9", "u_t = u_xx"),
        ("u_t = u_xx; u(0, x) = exp(x); u(t, 0) = 1 + t", "u(t, 0) = 1 + t"),
        ("u_t = u_xx; u(0, x) = exp(x); u_ttt(0, 0) = 2", "u_ttt(0, 0) would be both 2 and 1"),
        ("u_t = u_xx; u(0, x) = x; u(0, 0) + u_x(0, 0) = 2", "u(0, 0) + u_x(0, 0) = 2"),
        ("u_t = u_xx; u(0, x) = x; u(0, 0) != 0", "!= 0"),
        ("u_x*u_xx = u_t; u(t, 0) = t; u_x(t, 0) = t", "cannot hold"),
        ("u_t = u; u_x = u; u(0, 0) = 0; u != 0", "u != 0"),
        ("u^2 = t + x", "cannot hold"),
        ("u = 1 + t*u/x", "cannot hold"),
        (CURTAIN + "u(0, x) = x; v(0, x) = 1", "`u^2 + v^2 = 1` at t = 0"),
        (
            CURTAIN + "u(0, x) = sin(x); v(0, x) = cos(x); u_t(0, x) = 1; v_t(0, x) = 0",
            "hidden constraint `2*u*u_t + 2*v*v_t = 0`",
        ),
    ],
)
def test_no_solution(problem, words):
    refused(ls.NoSolution, problem, words)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ("u_tt = u_xx; u(0, x) = sin(x)", "u_t(0, x)"),
        ("u_tx = u; u(t, 0) = 1 + t", "u_x(0, x)"),
        ("u_t - u_txx + u*u_x = 0; u(0, x) = x", "u_t(t, 0), u_tx(t, 0)"),
        ("u_t = v; u(0, x) = x", "v(t, x)"),
        ("u_t = sin(u); u_x = 2*sin(u)", "u(0, 0)"),
        ("u_t^2 + u_x^2 = 1; u(0, x) = x^2", "u_t(0, 0) = -1, or u_t(0, 0) = 1"),
        ("u^3 + u = t + x", "u(0, 0) = I"),
        ("u^2 = (t + x)^2", "u + t + x = 0"),
        ("u = t + u(t^2, x^2)", "u(0, 0)"),
        (CURTAIN + "u(0, x) = x; u_t(0, x) = 0", "v(0, 0) = -1, or v(0, 0) = 1"),
        (CURTAIN + "u(0, x) = x; v(0, 0) = 1", "u_t(0, x)"),
    ],
)
def test_not_unique(problem, words):
    refused(ls.NotUnique, problem, words)


@pytest.mark.parametrize(
    ("error", "problem", "words"),
    [
        (ls.Undecided, "t*u_x - x*u_t = 0; u(0, 0) = 0", "singular"),
        (ls.Undecided, "u_t = sqrt(u); u(0, x) = 0", "singular"),
        (ls.Undecided, "exp(u_t) = 1 + u_x; u(0, x) = x^2", "u_t(0, 0)"),
        (ls.Unsupported, "u = 1 + t*x*u(t, 1 + x)", "argument"),
        (ls.Undecided, "u = 1 + t*(x*u - 2*u(t, 1))/(x - 1)", "exact"),
    ],
)
def test_nothing_unproved_is_returned(error, problem, words):
    refused(error, problem, words)


@pytest.mark.parametrize(("error", "order"), [("x^9", 9), ("x^2/10^10", 2)])
def test_floating_data_that_are_off_by_more_than_rounding_are_refused(error, order):
    text = f"u_t = u_xx; u(0, x) = exp(x/3); u_t(0, x) = exp(x/3)/9 + {error}"
    with pytest.raises(ls.NoSolution, match=f"order {order}"):
        ls.solve(text, variables="t x", domain="RR(53)")
