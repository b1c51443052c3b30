"""`solve` in one variable, against closed forms and by substitution."""

from fractions import Fraction
from math import comb, factorial

import gmpy2
import pytest
import sympy

import lazyseries as ls

x, a, n = sympy.symbols("x a n")
PENDULUM = "X'' + lam*X = 0; Y'' + lam*Y = -10; X^2 + Y^2 = 1"
BODIES = {"variables": "t", "unknowns": "X Y lam"}


def solved(text, **options):
    return ls.solve(text, **({"unknowns": "y"} if "z" not in text else {"unknowns": "y z"}) | options)


@pytest.mark.parametrize(
    ("text", "closed_form"),
    [
        # Explicit, or solved for the top derivative by a division.
        ("y' = 1 + y^2; y(0) = 0", "tan(x)"),
        ("(1 + x)*y'' + y' = 0; y(0) = 0; y'(0) = 1", "log(1 + x)"),
        ("diff(y^2, x) = 1; y(0) = 1", "sqrt(1 + x)"),
        ("y' + z' = 2*y; y' - z' = 0; y(0) = 1; z(0) = 0", "exp(x)"),
        ("y = 1 + x*y^2", "(1 - sqrt(1 - 4*x))/(2*x)"),
        ("y = x + y^2; y(0) = 1", "(1 + sqrt(1 - 4*x))/2"),
        ("y = 1 + integrate(y^2, x)", "1/(1 - x)"),
        # Data that are not the usual ones, or more than enough.
        ("y'' = y; y(0) + y'(0) = 2; y(0) - y'(0) = 0", "exp(x)"),
        ("y'' = y; y(0) = 0; y'''(0) = 1", "sinh(x)"),
        ("y' = y; y(0) = 1; y'''(0) = 1", "exp(x)"),
        ("y' = z; z' = -y; y^2 + z^2 = 1; y(0) = 0; z(0) = 1", "sin(x)"),
        ("y*y' = y; y != 0; y(0) = 0", "x"),
        ("y = x + y^2; y(0) != 0", "(1 + sqrt(1 - 4*x))/2"),
        # Implicit.
        ("y^2 = 2 + x; y(0) = -sqrt(2)", "-sqrt(2 + x)"),
        ("y^2 = x^2 + x^3; y'(0) = -1", "-x*sqrt(1 + x)"),
        ("y*exp(y) = x", "x - x**2 + 3*x**3/2 - 8*x**4/3 + 125*x**5/24 - 54*x**6/5"),
        ("log(y) = 1 + x", "exp(1 + x)"),
        ("atan(y) = x", "tan(x)"),
        ("sqrt(y) = 1 + x", "(1 + x)**2"),
        ("y' = -sqrt(y); y(0) = 0", "0"),
        ("y'^2 + y^2 = 1; y(0) = 1; y''(0) = -1", "cos(x)"),
        # Singular.
        ("y'' + 2*y'/x + y^5 = 0; y(0) = 1", "1/sqrt(1 + x**2/3)"),
        ("sin(x)*y' = y; y'(0) = 1", "2*tan(x/2)"),
        ("x^30*y = x^31", "x"),
        ("x*y = 3*integrate(y, x) + x^2; y''(0) = 2", "x**2 - 2*x"),
        # Functional.
        ("y(2*x) = y^2; y(0) = 1; y'(0) = 1", "exp(x)"),
        ("y(2*x) = 2*y*y'; y(0) = 0; y'(0) = 1; y'''(0) = -1", "sin(x)"),
        ("y(y(x)) = x/(1 - 2*x)", "x/(1 - x)"),
        ("y(x + x^2) - y = x^2; y(0) = 0", "x"),
        ("y = x + y(x^2); y(0) = 3", "3 + x + x**2 + x**4"),
        ("y(x/y) = 1 + x/(1 + x)", "1 + x"),
        ("y = 1 + x*(1 + x)^2*y(x^2)/((1 + x^2)*y^2)", "1 + x"),
        ("y = 1 + x*(1 - x)^2*y^3/((1 + x)^3*y(-x)^2)", "1 + x"),
        ("y(x^2) = y^3; y(0) = 0", "0"),
        # The leading matrix is singular, or vanishes on the solution.
        ("(y' - y)^2 = 0; y(0) = 1", "exp(x)"),
        ("y' + z' + y = exp(x); y' + z' + z = exp(x); y(0) = 1/3", "exp(x)/3"),
        ("y'^2 = 4*y^3; y(0) = 0", "0"),
        ("(y' - cos(x))^2 = (y - sin(x))^3; y(0) = 0", "sin(x)"),
    ],
)
def test_the_solution_is_the_closed_form(text, closed_form):
    expected = sympy.series(sympy.sympify(closed_form), x, 0, 7).removeO()
    found = solved(text)["y"][:7]
    assert [sympy.simplify(sympy.sympify(c) - expected.coeff(x, k)) for k, c in enumerate(found)] == [0] * 7


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y = x + y^2", "y(0) = 0 or y(0) = 1"),
        ("y = x/(1 - y)", "y(0) = 0 or y(0) = 1"),
        ("y'' = -y", "give y(0), y'(0)"),
        ("y' = y^2; y'(0) = 4", "y(0) = 2 or y(0) = -2"),
        ("y = x + y^300", "y(0) = 0 or y(0) = 1 or ..."),
        ("y^2 = x - 1", "y(0) = I or y(0) = -I"),
        ("y^3 = 2 + x", "a root of y0^3 - 2"),
        ("exp(y) = 1 + x", "2*I*pi"),
        ("y' = sqrt(y); y(0) = 0", "y''(0) = 1/2"),
        ("y = x*y' + y'^2; y(0) = 0", "y''(0) = -1/2"),
        ("x*y' = 500*y + x", "diff(y, x, 500)(0)"),
        ("y(2*x) = 2*y*y'; y(0) = 0; y'(0) = 1", "give y'''(0)"),
        ("y = y(-x)", "several"),
        ("y + z = x", "fewer"),
    ],
)
def test_several_solutions_name_the_choice(text, words):
    with pytest.raises(ls.NotUnique) as error:
        solved(text)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y' = y; y(0) = 1; y''(0) = 2", "y''(0) = 1"),
        ("y' = y; y(0) = 1; y(0) + y'(0) = 3", "y(0) + y'(0) = 3"),
        ("y' = y; y(0) = 0; y != 0", "y != 0"),
        ("y^2 = x", "y^2 = x fails at order 1"),
        ("y' = 1/y; y(0) = 0", "order 0"),
        ("y' = log(y); y(0) = 0", "not all power series"),
        ("sqrt(y) = x - 1", "principal"),
        ("x*y' = 300*y + x/(1 - x)", "order 300"),
        ("y' = z; z' = -y; y^2 + z^2 = 1 + x^30; y(0) = 0; z(0) = 1", "order 30"),
        ("y(y(x)) = x + x^2; y'(0) = -1", "order 2"),
    ],
)
def test_no_solution_names_the_cause(text, words):
    with pytest.raises(ls.NoSolution) as error:
        solved(text)
    assert words in str(error.value)


def test_one_solution_is_not_returned_while_there_may_be_others():
    # Every other coefficient of an involution is free, and y(0) is one of infinitely many roots.
    for text in ("y(y(x)) = sin(x)", "y + sin(y) = x"):
        with pytest.raises((ls.Undecided, ls.NotUnique)):
            solved(text)


def test_generic_values_are_symbols():
    y0, y1 = sympy.symbols("y0 y1")
    assert solved("y'' = -y", generic=True)["y"][:4] == [y0, y1, -y0 / 2, -y1 / 6]
    assert "y0 != 0" in solved("y*y' = 1", generic=True).explain()
    with pytest.raises(ls.NotUnique):
        solved("y'^2 = 1 - y^2; y(0) = 0", generic=True)


def test_conditions_on_parameters_are_stated():
    assert "a != 0" in solved("a*y' = y; y(0) = 1").explain()
    solution = solved("x*y'' + a*y' = y; y(0) = 1")
    assert sympy.simplify(solution["y"][3] - 1 / (6 * a * (a + 1) * (a + 2))) == 0
    assert "a != 0" in solution.explain()
    assert "a + n - 1 != 0 for every integer n >= 2" in solution.explain()


def test_an_elimination_states_its_conditions():
    # The difference of the equations is b*y = a*z, and then (a + b)*z' = -a*b*z.
    words = solved("y' + z' + b*y = 0; y' + z' + a*z = 0; z(0) = 1").explain()
    assert "a + b != 0" in words
    assert "generic" not in words


def test_a_singular_point_other_than_zero():
    assert ls.solve("(1 - x^2)*y'' - 2*x*y' + 6*y = 0; y(1) = 1")["y"][:5] == [1, 3, Fraction(3, 2), 0, 0]


def test_prime_fields_have_roots_and_solutions_of_their_own():
    y = solved("y^2 = x - 1; y(0) = 2", domain="GF(5)")["y"][:40]
    assert [sum(y[i] * y[k - i] for i in range(k + 1)) % 5 for k in range(40)] == [4, 1] + [0] * 38
    frobenius = solved("y^5 - y + x = 0; y(0) = 0", domain="GF(5)")["y"]
    assert [k for k in range(130) if frobenius[k]] == [1, 5, 25, 125]
    with pytest.raises(ls.NotUnique, match=r"y\(0\) = 2 or y\(0\) = 3"):
        solved("y^2 = x - 1", domain="GF(5)")


def test_bessel_in_each_kind_of_domain():
    text, exact = "x*y'' + y' + x*y = 0; y(0) = 1", Fraction(1, 4**10 * factorial(10) ** 2)
    assert solved(text)["y"][20] == exact
    assert solved(text, domain="GF(101)")["y"][20] == pow(exact.denominator, -1, 101)
    assert float(solved(text, domain="RR(53)")["y"][20]) == pytest.approx(float(exact), rel=1e-13, abs=0)


def test_an_algebraic_equation_far_past_its_start():
    assert solved("x*y^2 - y + 1 = 0")["y"][300] == comb(600, 300) // 301


def test_the_pendulum_keeps_its_length_and_its_energy():
    solution = ls.solve(PENDULUM + "; X(0) = 3/5; Y(0) = -4/5; X'(0) = 4/5", **BODIES)
    across, up = solution["X"], solution["Y"]
    assert (across**2 + up**2)[:40] == [1] + [0] * 39
    assert ((across.diff() ** 2 + up.diff() ** 2) / 2 + 10 * up)[1:40] == [0] * 39


def test_the_pendulum_names_what_is_wrong_with_its_data():
    with pytest.raises(ls.NoSolution, match=r"hidden constraint X'\*X \+ Y'\*Y = 0"):
        ls.solve(PENDULUM + "; X(0) = 3/5; Y(0) = 4/5; X'(0) = 1; Y'(0) = 1", **BODIES)
    with pytest.raises(ls.NotUnique, match=r"Y\(0\) = 4/5 or Y\(0\) = -4/5"):
        ls.solve(PENDULUM + "; X(0) = 3/5; X'(0) = 1", **BODIES)


def test_the_pendulum_from_a_floating_point_conserves_energy():
    points = ls.structure(PENDULUM, **BODIES).consistent_points("X(0) = 0.3; X'(0) = 0.7")
    assert len(points) == 2
    for point in points:
        solution = ls.solve(PENDULUM, ics=point, **BODIES)
        across, up = solution["X"], solution["Y"]
        energy = (across.diff() ** 2 + up.diff() ** 2) / 2 + 10 * up
        assert max(abs(energy[k]) / 4**k for k in range(1, 20)) < 1e-13


def test_a_complex_zero_is_a_datum():
    ics = {"u(0)": gmpy2.mpc(0), "v(0)": gmpy2.mpc(2)}
    assert ls.solve("u' = v; v^2 = u + 4", unknowns="u v", ics=ics)["v"][:3] == [2, 0.5, 0]


def test_floating_data_that_are_off_by_more_than_rounding_are_refused():
    ics = {"X(0)": 0.6, "Y(0)": -0.8, "X'(0)": 0.8, "Y'(0)": 0.6}
    assert float(ls.solve(PENDULUM, ics=ics, domain="RR(53)", **BODIES)["lam"][0]) == pytest.approx(9)
    with pytest.raises(ls.NoSolution, match="hidden constraint"):
        ls.solve(PENDULUM, ics=ics | {"Y'(0)": 0.6000001}, domain="RR(53)", **BODIES)


def test_a_differential_equation_modulo_p_ends_where_it_would_divide_by_p():
    y = solved("x*y'' + y' + y = 0; y(0) = 1", domain="GF(13)")["y"]
    assert y[12] == pow(factorial(12), -2, 13)
    with pytest.raises(ls.NotASeries, match="division"):
        y[13]


def test_a_resonance_that_is_out_of_reach_is_not_passed_over():
    with pytest.raises(ls.Undecided, match="degree 1000000000"):
        solved("x*y' = 10^9*y + x")
