"""Published identities are proved, and near misses are refuted at the right degree."""

import time
from contextlib import suppress

import pytest

import lazyseries as ls

JACOBI = "sn' = cn*dn; cn' = -sn*dn; dn' = -k^2*sn*cn; sn(0) = 0; cn(0) = 1; dn(0) = 1"
DIXON = (
    "s_x = c^2; c_x = -s^2; s_y = 0; c_y = 0; p_y = q^2; q_y = -p^2; p_x = 0; q_x = 0;"
    "S_x = C^2; C_x = -S^2; S_y = C^2; C_y = -S^2;"
    "s(0,0) = 0; c(0,0) = 1; p(0,0) = 0; q(0,0) = 1; S(0,0) = 0; C(0,0) = 1"
)
SINE_GORDON = "u_tt - u_xx + sin(u) = 0; u(0, x) = 0; u_t(0, x) = 4/cosh(x)"
BESSEL = "x*f'' + f' + x*f = 0; x^2*g'' + x*g' + (x^2 - 1)*g = 0; f(0) = 1; g(0) = 0; g'(0) = 1/2"


def gauss(name, a, b, c):
    return f"x*(1 - x)*{name}'' + ({c} - ({a} + {b} + 1)*x)*{name}' = ({a})*({b})*{name}; {name}(0) = 1;"


@pytest.mark.parametrize(
    "claim",
    [
        "cot(x) - 2*cot(2*x) = tan(x)",
        "sin(x) + sin(2*x) + sin(3*x) = sin(3*x/2)*sin(2*x)/sin(x/2)",
        "tan(x)*tan(pi/3 - x)*tan(pi/3 + x) = tan(3*x)",
        "sin(x + a)^2 + cos(x + a)^2 = 1",
        "sin(1000*x + x^2) = sin(999*x)*cos(x + x^2) + cos(999*x)*sin(x + x^2)",
        "(cos(x) + I*sin(x))^a = cos(a*x) + I*sin(a*x)",
        "atan((1 + x)/(1 - x)) = pi/4 + atan(x)",
        "cos(5*acos(x)) = 16*x^5 - 20*x^3 + 5*x",
        "acos(1 - 2*x^2) = 2*asin(x)",
        "log(sec(x) + tan(x)) = atanh(sin(x))",
        "log(6 + 5*x + x^2) = log(2 + x) + log(3 + x)",
        "((1 + x)^a)^b = (1 + x)^(a*b)",
        "sqrt((1 - cos(x))/2) = sin(x/2)",
        "sqrt(2 + x)*sqrt(2 - x) = sqrt(4 - x^2)",
        "lambertw((1 + x)*log(1 + x)) = log(1 + x)",
        "integrate(lambertw(x)/x, x) = lambertw(x) + lambertw(x)^2/2",
        "integrate(erf(x), x) = x*erf(x) + (exp(-x^2) - 1)/sqrt(pi)",
        "integrate(log(1 - x)/x, x) + integrate(log(1 + x)/x, x) = integrate(log(1 - x^2)/x, x)",
    ],
)
def test_closed_forms(claim):
    verdict = ls.zero_test(claim)
    assert verdict.is_zero is True
    assert verdict.explain().endswith("So the claim is true.")


@pytest.mark.parametrize(
    "claim",
    [
        "atan(x) + atan(y) + atan(z) = atan((x + y + z - x*y*z)/(1 - x*y - y*z - z*x))",
        "sin(x) + sin(y) + sin(z) - sin(x + y + z) = 4*sin((x + y)/2)*sin((y + z)/2)*sin((x + z)/2)",
        "asinh(x) + asinh(y) = asinh(x*sqrt(1 + y^2) + y*sqrt(1 + x^2))",
        "(sin(x) - sin(y))/(x - y) = 2*cos((x + y)/2)*sin((x - y)/2)/(x - y)",
        "integrate(y*exp(x*y), x) = exp(x*y) - 1",
    ],
)
def test_several_variables(claim):
    assert ls.zero_test(claim, variables="x y z")


@pytest.mark.parametrize(
    ("claim", "given", "variables", "case"),
    [
        ("sn^2 + cn^2 = 1", JACOBI, None, "reduction"),
        ("k*integrate(cn, x) = asin(k*sn)", JACOBI, None, "closure"),
        ("sn(x/2)^2*(1 + dn) = 1 - cn", JACOBI, None, "deformation"),
        ("S*(s*q^2 - c^2*p) = s^2*q - c*p^2", DIXON, "x y", "deformation"),
        ("y'^2/2 - cos(y) = -cos(1)", "y'' = -sin(y); y(0) = 1; y'(0) = 0", None, "closure"),
        ("y = log(x)", "x*y' = 1; y(1) = 0", None, "closure"),
        ("u = exp(-t)*sin(x)", "u_t = u_xx; u(0, x) = sin(x)", "t x", "induction"),
        ("u*(1 + t) = x", "u_t + u*u_x = 0; u(0, x) = x", "t x", "induction"),
        ("u = sin(x)*cos(t)", "u_tt = u_xx; u(0, x) = sin(x); u_t(0, x) = 0", "t x", "induction"),
        ("u = 4*atan(t/cosh(x))", SINE_GORDON, "t x", "induction"),
        ("u_tt = u_xxxx", "u_t = u_xx; u(0, x) = tan(x)", "t x", "reduction"),
    ],
)
def test_each_argument(claim, given, variables, case):
    verdict = ls.zero_test(claim, given=given, variables=variables)
    assert (verdict.is_zero, verdict.case) == (True, case)
    assert verdict.explain().endswith("So the claim is true.")


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("f' = -g", BESSEL),
        ("integrate(x*f^2, x) = x^2*(f^2 + g^2)/2", BESSEL),
        ("f = (1 - x)^(c - a - b)*g", gauss("f", "a", "b", "c") + gauss("g", "c - a", "c - b", "c")),
        ("f(sin(x)^2) = cos(2*a*x)", gauss("f", "a", "-a", "1/2")),
        ("f(4*x/(1 + x)^2) = (1 + x)*f(x^2)", gauss("f", "1/2", "1/2", "1")),
        ("y = 1/sqrt(1 + x^2/3)", "x*y'' + 2*y' + x*y^5 = 0; y(0) = 1"),
        ("f = 1 + x*g", "x^2*f' + (x - 1)*f + 1 = 0; x^2*g' + (2*x - 1)*g + 1 = 0"),
    ],
)
def test_singular_equations(claim, given):
    assert ls.zero_test(claim, given=given)


@pytest.mark.parametrize(
    ("claim", "given", "degree", "coefficient"),
    [
        ("sqrt((1 - x)^2) = x - 1", None, 0, "2"),
        ("exp(2305843009213693952*x) = exp(x)", None, 1, "2305843009213693951"),
        ("cos(sin(x)^50) = 1 - sin(x)^100/2", None, 200, "1/24"),
        ("sqrt(1 + 2*x^500) = 1 + x^500", None, 1000, "-1/2"),
        ("y'^2 + y^2 = 1", "y'' = -y + x^298; y(0) = 1; y'(0) = 0", 300, "-1/150"),
        ("y = exp(x)", "y' = y + a*x^99; y(0) = 1", 100, "a/100"),
        ("(1 + x)^a*(1 + x)^b = (1 + x)^(a + b) + x^1000/(2 - x)", None, 1000, "-1/2"),
        ("sn^2 + cn^2 = 1", JACOBI.replace("cn*dn;", "cn*dn + sn^998;"), 1000, "1/500"),
        ("1/sin(x)^2 = 1/x^2 + 1/x", None, -1, "-1"),
    ],
)
def test_near_misses(claim, given, degree, coefficient):
    exponents, value = ls.zero_test(claim, given=given).witness
    assert (exponents, str(value)) == ((degree,), coefficient)


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("sin(x + x^2500) = sin(x) + x^2500*cos(x)", ((5001,), -0.5)),
        ("tan(x + x^700) = tan(x) + x^700/cos(x)^2", ((1401,), 1)),
    ],
)
def test_the_time_limit_holds_on_sparse_polynomials_of_high_degree(claim, witness):
    start = time.monotonic()
    with suppress(ls.Undecided):
        assert ls.zero_test(claim, timeout=1.5).witness == witness
    assert time.monotonic() - start < 5


def test_a_witness_has_the_least_total_degree():
    verdict = ls.zero_test("exp(x + y) = exp(x)*exp(y)*cos((x*y*(x - y))^5)", variables="x y")
    assert verdict.witness == ((20, 10), 0.5)


def test_a_late_term_in_the_data_of_an_evolution():
    verdict = ls.zero_test("u = exp(x + t)", given="u_t = u_x; u(0, x) = exp(x) + x^30", variables="t x")
    assert verdict.witness == ((30, 0), 1)
