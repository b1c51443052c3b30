from fractions import Fraction
from math import comb, factorial

import pytest

import lazyseries as ls
from lazyseries.engines.recurrences.derivation import derive
from lazyseries.engines.recurrences.field import Effort, Exhausted, NotDerived


def series(text, domain=None):
    if "=" in text:
        return ls.solve(text, domain=domain, method="relaxed")["y"]
    return ls.expand(text, domain=domain, method="relaxed")


def recurrence(f, effort=10**6):
    return derive(f._node, f._space.scope, Effort(effort))


@pytest.mark.parametrize(
    "text, terms",
    [
        ("y = 1 + x*y^2", {0: [1, 1], 1: [2, -4]}),
        ("1/sqrt(1 - 2*x - 3*x^2)", {0: [0, 1], 1: [1, -2], 2: [3, -3]}),
        ("y = 1 + x*y + x^2*y^2", {0: [2, 1], 1: [-1, -2], 2: [3, -3]}),
        ("y'' = x*y; y(0) = 1; y'(0) = 0", {0: [0, -1, 1], 3: [-1]}),
        ("x*y'' + y' + x*y = 0; y(0) = 1", {0: [0, 0, 1], 2: [1]}),
        ("y = x + x*y + x^2*y", {0: [1], 1: [-1], 2: [-1]}),
    ],
    ids=["Catalan", "central trinomial", "Motzkin", "Airy", "Bessel", "Fibonacci"],
)
def test_the_classical_recurrences_are_found(text, terms):
    found = recurrence(series(text)).terms
    sign = 1 if found[0].leading_coefficient() > 0 else -1
    assert {lag: (sign * f).coeffs() for lag, f in found.items()} == terms


@pytest.mark.parametrize("domain", ["QQ", "GF(10007)"])
@pytest.mark.parametrize(
    "text",
    [
        "exp(x)*sin(x)/(1 - x)",
        "asin(x)^2 + log(1 - x)",
        "exp(atan(x))/x^3",
        "sqrt(2 - sqrt(1 - 4*x))",
        "exp(x)/(1 + sqrt(1 + x))",
        "(1 + x)^1000/(1 - x)",
        "integrate(cos(x^2), x) + x^30",
        "y^3 + y = x; y(0) = 0",
        "(y - 1)*(y^2 + y - x) = 0; y(0) = 0",
        "y = 1 + x*z^2; z = 1 + x*y*z",
        "y' = z + exp(x); z' = x*y; y(0) = 1; z(0) = 2",
        "x^2*y' - y + x = 0",
        "x*y' = 3*y + x^4/(1 - x); y'''(0) = 12",
    ],
)
def test_the_coefficients_satisfy_the_recurrence(text, domain):
    f, p = series(text, domain), 10007 if domain != "QQ" else 0
    found = recurrence(f)
    for n in range(found.first, found.first + 40):
        total = sum(int(factor(n)) * f[n - lag] for lag, factor in found.terms.items())
        assert (total % p if p else total) == 0


@pytest.mark.parametrize(
    "text",
    ["tan(x)", "1/cos(x)", "exp(exp(x) - 1)", "y' = x + y^2; y(0) = 1", "y = x*exp(y)", "y = 1 + x*y(x^2)"],
)
def test_other_series_are_refused_at_once(text):
    with pytest.raises(NotDerived) as refusal:
        recurrence(series(text), 500)
    assert not isinstance(refusal.value, Exhausted)


def test_first_terms_are_no_ground_for_a_recurrence():
    R, x = ls.ring("x")
    f = 1 / (1 - x) + x**5000 * ls.tan(x)
    assert f[:5002] == [1] * 5001 + [2]


def test_the_effort_is_bounded():
    with pytest.raises(Exhausted):
        recurrence(series("y = 1 + x*y^7 + x^2*y^3"), 1000)


def test_a_degree_at_which_the_leading_coefficient_vanishes():
    # The equation leaves coefficient 300 open, and the definition sets it.
    f = ls.expand("x^300*exp(x) + 1/(1 - x)")
    assert f[:1000] == [1 + (Fraction(1, factorial(n - 300)) if n >= 300 else 0) for n in range(1000)]
    g = ls.expand("x^300*exp(x)")
    assert [g[n] for n in range(299, 303)] == [0, 1, 1, Fraction(1, 2)]


@pytest.mark.parametrize("p", [2, 101, 2003])
@pytest.mark.parametrize("text", ["y = 1 + x*y^2", "y - x*y^2 - 1 = 0; y(0) = 1"])
def test_catalan_numbers_past_the_characteristic(text, p):
    expected = [1]
    for n in range(1, 4200):
        expected.append(expected[-1] * (4 * n - 2) // (n + 1))
    assert expected[50] == comb(100, 50) // 51
    f = ls.solve(text, domain=f"GF({p})")["y"]
    assert f[:1900] + [f[n] for n in range(1900, 4200)] == [c % p for c in expected]
