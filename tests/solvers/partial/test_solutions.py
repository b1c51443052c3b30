"""Solutions in several variables, against closed forms, counts and substitution."""

from fractions import Fraction
from itertools import product
from math import comb, factorial

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import lazyseries as ls

CURTAIN = "X_tt + lam*X = X_xx; Y_tt + lam*Y = Y_xx; X^2 + Y^2 = 1; "


def terms(f, degree=6, arity=2):
    return {e: f[e] for e in product(range(degree), repeat=arity) if sum(e) < degree}


CLOSED_FORMS = [
    # Evolution equations.
    ("u_t = u_xx; u(0, x) = sin(x)", "exp(-t)*sin(x)"),
    ("u_t + u_x = 0; u(0, x) = sin(x); u(t, 0) = -sin(t)", "sin(x - t)"),
    ("u_t = u_xx; u(t, 0) = exp(t); u_x(t, 0) = 0", "exp(t)*cosh(x)"),
    ("u_t + 6*u*u_x + u_xxx = 0; u(0, x) = 2/cosh(x)^2", "2/cosh(x - 4*t)^2"),
    ("u_t + diff(u^2/2, x) = 0; u(0, x) = x", "x/(1 + t)"),
    ("u_tt + u_xx = 0; u(0, x) = cos(x); u_t(0, x) = cos(x)", "exp(t)*cos(x)"),
    ("I*u_t + u_xx = 0; u(0, x) = exp(x)", "exp(x + I*t)"),
    ("u_t = sqrt(u); u(0, x) = 4 + x", "(sqrt(4 + x) + t/2)^2"),
    ("u_t = v_x; v = u_x; u(0, x) = exp(x)", "exp(t + x)"),
    ("u_t + v_t = u_x + v_x; u_t - v_t = v_x - u_x; u(0, x) = x^2; v(0, x) = 0", "x^2 + t^2"),
    # Goursat data.
    ("u_tx = 2*exp(u); u(t, 0) = -2*log(1 - t); u(0, x) = -2*log(1 - x)", "-2*log(1 - t - x)"),
    # Nonlinear in the leader.
    ("u_t^2 + u_x^2 = 25; u(0, x) = 3*x; u_t(0, 0) = -4", "3*x - 4*t"),
    ("u_t^2 = 4*u_x^2; u(0, x) = exp(x); u_t(0, x) = 2*exp(x)", "exp(x + 2*t)"),
    ("exp(u_t) = u_x; u(0, x) = x; u_t(0, 0) = 0", "x"),
    # Data that are not the usual ones.
    ("u_t = u_xx; u_t(0, x) = exp(x); u(0, 0) = 2; u_x(0, 0) = 1", "1 + exp(t + x)"),
    ("u_t = u_xx; u(0, x) = exp(x); u_t(0, x) = exp(x); u_tt(0, 0) = 1", "exp(t + x)"),
    ("u_t = u; u_x = u; u(0, x) = exp(x)", "exp(t + x)"),
    ("u_t = u; u_x = 2*u; u_tx(0, 0) = 6", "3*exp(t + 2*x)"),
    ("u_t = u; u_x = u; u(0, 0) + u_x(0, 0) = 1", "exp(t + x)/2"),
    ("u_t = u_xx; u(0, x) = x^2; u(t, 0) = 2*t", "x^2 + 2*t"),
    ("u_t = u; u_x = u; u_x(0, x) = exp(x)", "exp(t + x)"),
    # Complete systems, and systems to complete.
    ("u_t = exp(-u); u_x = 2*exp(-u); u(0, 0) = 0", "log(1 + t + 2*x)"),
    ("u_t^2 + u^2 = 1; u_x^2 + u^2 = 1; u(0, 0) = 0; u_t(0, 0) = 1; u_x(0, 0) = -1", "sin(t - x)"),
    ("u_t = u; u_x = u^2", "0"),
    ("u_tt = 0; u_xx = 0; u_tx = u_t; u(0, 0) = 1; u_x(0, 0) = 2", "1 + 2*x"),
    # Algebraic and functional equations.
    ("u = 1 + t*x*u^2", "2/(1 + sqrt(1 - 4*t*x))"),
    ("u = t + x + u^2; u(0, 0) = 1", "(1 + sqrt(1 - 4*t - 4*x))/2"),
    ("u*exp(u) = t + x; u(0, 0) = 0", "lambertw(t + x)"),
    ("u^2 = (t + x)^2; u_t(0, 0) = -1", "-t - x"),
    ("u = t + x*u(x, t)", "(t + x^2)/(1 - t*x)"),
    ("u = t + u(t^2, x^2); u(0, 0) = 0", "t + t^2 + t^4"),
    ("u_t = u(t, x/2); u(0, x) = x^2", "x^2*exp(t/4)"),
    ("u = x + t + x^2*u_x", "t + x + x^2 + 2*x^3 + 6*x^4 + 24*x^5"),
]


@pytest.mark.parametrize(("problem", "answer"), CLOSED_FORMS)
def test_closed_forms(problem, answer):
    assert terms(ls.solve(problem, variables="t x")["u"]) == terms(ls.expand(answer, variables="t x"))


@pytest.mark.parametrize(
    "data",
    [
        "X(0, x) = sin(x); Y(0, x) = cos(x); X_t(0, x) = 2*cos(x); Y_t(0, x) = -2*sin(x)",
        "X(0, x) = sin(x); Y(0, 0) = 1; X_t(0, x) = 2*cos(x)",
    ],
)
def test_a_curtain_that_turns_steadily(data):
    solution = ls.solve(CURTAIN + data, variables="t x", unknowns="X Y lam")
    for name, answer in {"X": "sin(x + 2*t)", "Y": "cos(x + 2*t)", "lam": "3"}.items():
        assert terms(solution[name]) == terms(ls.expand(answer, variables="t x"))
    assert "hidden constraint" in solution.explain()


def test_coupled_constraints_by_substitution():
    solution = ls.solve(
        "X_tt + l*X + m*(X - U) = X_xx; Y_tt + l*Y + m*(Y - V) + 1 = Y_xx; U_tt + m*(U - X) = U_xx; "
        "V_tt + m*(V - Y) + 1 = V_xx; X^2 + Y^2 = 25; (X - U)^2 + (Y - V)^2 = 25; "
        "X(0, x) = 3 + x; U(0, x) = 6; Y(0, 0) = -4; V(0, 0) = -8; X_t(0, x) = 1; U_t(0, x) = x",
        variables="t x",
        unknowns="X Y U V l m",
    )
    X, Y, U, V, _, m = solution.values()
    for residual in ((X - U) ** 2 + (Y - V) ** 2 - 25, V.diff("t", 2) + m * (V - Y) + 1 - V.diff("x", 2)):
        assert not any(terms(residual, 4).values())


def test_ballot_numbers():
    F = ls.solve("F = 1 + t*u*F + t*(F - F(t, 0))/u", variables="t u")["F"]
    for n, k in product(range(9), repeat=2):
        paths = comb(n + 1, (n - k) // 2) * (k + 1) // (n + 1) if k <= n and (n - k) % 2 == 0 else 0
        assert F[n, k] == paths


def test_planar_maps_by_tuttes_equation():
    F = ls.solve("F = 1 + t*u^2*F^2 + t*u*(u*F - F(t, 1))/(u - 1)", variables="t u")["F"]
    for n in range(6):
        assert sum(F[n, k] for k in range(2 * n + 2)) == 2 * 3**n * comb(2 * n, n) // ((n + 1) * (n + 2))
        assert F[n, 2 * n] == comb(2 * n, n) // (n + 1)


def test_three_variables():
    u = ls.solve("u_xy = u_zzz; u(0, y, z) = exp(y + z); u(x, 0, z) = exp(x + z)", variables="x y z")["u"]
    assert terms(u, 5, 3) == terms(ls.expand("exp(x + y + z)", variables="x y z"), 5, 3)


def test_another_expansion_point():
    u = ls.solve("u_t = x*u_x + t; u(1, x) = log(x); u(1, 1) = 0", variables="t x")["u"]
    assert terms(u) == terms(ls.expand("log(1 + x) + 2*t + t^2/2", variables="t x"))


def test_a_lazy_series_as_data():
    ring, _ = ls.ring("x")
    u = ls.solve("u_t = u_xx", ics={"u(0, x)": ring.series(lambda n: n + 1)}, variables="t x")["u"]
    assert terms(u) == {(i, j): factorial(2 * i + j + 1) // factorial(i) // factorial(j) for i, j in terms(u)}


def test_other_domains():
    def coefficient(domain):
        return ls.solve("u_t + u*u_x = 0; u(0, x) = 3*x", variables="t x", domain=domain)["u"][5, 1]

    assert coefficient("GF(101)") == -729 % 101
    assert coefficient("RR(53)") == pytest.approx(-729)


def test_generic_data_are_taylor_coefficients():
    u = ls.solve("u_tt = u_xx", variables="t x", generic=True)["u"]
    for i, j in [(0, 3), (1, 2), (2, 1), (3, 0), (4, 17)]:
        k = i + j - i % 2
        weight = sympy.Rational(factorial(k), factorial(i) * factorial(j))
        assert u[i, j] == weight * sympy.Symbol(f"u_{i % 2}_{k}")


def test_conditions_on_parameters_are_stated():
    solution = ls.solve("a*u_t = b*u_xx/(u + c - 1); u(0, x) = x^2", variables="t x")
    assert all(condition in solution.explain() for condition in ("a != 0", "c - 1 != 0"))
    assert "b != 0" not in solution.explain()


T, X = sympy.symbols("t x")
SMALL = st.integers(-3, 3)
POLYNOMIALS = st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), SMALL, max_size=5)
# Leaders of u, the data that they leave free, and derivatives below them in some ranking.
SHAPES = [
    (["u_t"], ["u(0, x)"], ["u", "u_x", "u_xx", "u_xxx"]),
    (["u_xx"], ["u(t, 0)", "u_x(t, 0)"], ["u", "u_t", "u_x", "u_tt", "u_tx"]),
    (["u_tx"], ["u(t, 0)", "u(0, x)"], ["u", "u_t", "u_x"]),
    (["u_ttx"], ["u(t, 0)", "u(0, x)", "u_t(0, x)"], ["u", "u_tx", "u_tt", "u_xx"]),
]


def value_of(text, known):
    """A jet or a datum's left side, for a known solution."""
    jet, _, arguments = text.partition("(")
    value = known[jet[0]].diff((T, jet.count("t")), (X, jet.count("x")))
    return value.subs({v: 0 for v in (T, X) if arguments and str(v) not in arguments})


@settings(max_examples=20)
@given(st.sampled_from(SHAPES), POLYNOMIALS, POLYNOMIALS, SMALL, st.data())
def test_random_systems_give_back_their_known_solutions(shape, first, second, c, data):
    [leader], given_data, lower = shape
    known = {name: sympy.Poly({(0, 0): 0, **p}, T, X).as_expr() for name, p in zip("uv", (first, second))}
    a, b, d = (data.draw(st.sampled_from(lower)) for _ in range(3))
    forcing = value_of(leader, known) - value_of(a, known) * value_of(b, known) - c * known["v"]
    other = value_of("v_t", known) - known["v"] * known["u"] - value_of(d, known)
    statements = [f"{leader} = {a}*{b} + ({c})*v + ({forcing})", f"v_t = v*u + {d} + ({other})"]
    statements += [f"{datum} = {value_of(datum, known)}" for datum in (*given_data, "v(0, x)")]
    solution = ls.solve("; ".join(statements), variables="t x")
    u, v = solution["u"], solution["v"]
    for f, p in ((u, first), (v, second)):
        assert terms(f, 7) == {e: p.get(e, 0) for e in terms(f, 7)}
    jet = u.diff("t", d.count("t")).diff("x", d.count("x"))
    assert not any(terms(v.diff("t") - v * u - jet - ls.expand(other, variables="t x"), 5).values())


@settings(max_examples=10)
@given(POLYNOMIALS, st.integers(1, 3))
def test_random_complete_systems_give_back_their_known_solutions(exponents, start):
    p = sympy.Poly({**exponents, (0, 0): 0}, T, X).as_expr()
    problem = f"u_t = ({p.diff(T)})*u^2; u_x = ({p.diff(X)})*u^2; u(0, 0) = 1/{start}"
    u = ls.solve(problem, variables="t x")["u"]
    assert u[0, 0] == Fraction(1, start)
    assert not any(terms(u * ls.expand(start - p, variables="t x") - 1).values())
