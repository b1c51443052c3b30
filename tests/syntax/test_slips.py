"""Text as it is pasted from other systems: read rightly, or refused with the way out."""

import re
from fractions import Fraction

import pytest

import lazyseries as ls

EXPRESSIONS = {
    "cos(kx)": "k*x",
    "exp(-kt)": "k*t",
    "1/(1 - ax)": "a*x",
    "frac{1}{1-x}": "(a)/(b)",
    "sqrt[3]{1+x}": "f^(1/3)",
    "√[3](1+x)": "f^(1/3)",
    "(1+x)^1/2": "^(1/2)",
    "(1-4x)^-1/2": "^(1/2)",
    "0.(3)*x": "repeating decimal",
    "exp(1j*x)": "*I",
    "0.6+0.1j": "*I",
    "sin(x) for x": "the word 'for'",
    "1 + x + O(x^2)": "drop it",
    "1 + x + ...": "every term",
    "BesselJ[0, x]": "unknown; define it by an equation",
    "%pi*x": "pi, E and I",
}
PROBLEMS = {
    "y' = ky; y(0) = 1": "k*y",
    "dN/dt = rN; N(0) = 1": "r*N",
    "x'' + kx = 0; x(0) = 1; x'(0) = 0": "k*x",
    "y'' + by' + y = 0; y(0) = 1; y'(0) = 0": "b*y",
    "u_t = ku_xx; u(0, x) = x^2": "k*u",
    "y' = y(1 - y); y(0) = 1/2": "y*(...)",
    "y' = 1 + y(x + y); y(0) = 0": "y*(...)",
    "x' = x(1 - y); y' = y(x - 1); x(0) = 2; y(0) = 2": "x*(...)",
    "y^{(2)} = y; y(0) = 1; y'(0) = 0": "power or a derivative",
    "y' = y; D(y)(0) = 1": "y'(0)",
    "y'[x] == y[x] && y[0] == 1": "put ;",
    "Derivative[1, 1][y][x] == 1": "order for each argument",
    "A(x) = 1 + xA(x)^2": "x*A(...)",
    "f(2*x) + f(3*x) = 35*f + x": 'unknowns="f"',
    "a*integrate(y, x) + 1 = y": 'unknowns="y"',
    "u*F = u + t*(F - F(t,0))": 'unknowns="F"',
}


@pytest.mark.parametrize("text", [*EXPRESSIONS, *PROBLEMS])
def test_a_slip_is_refused_with_its_fix(text):
    with pytest.raises(ls.ParseError, match=re.escape((EXPRESSIONS | PROBLEMS)[text])):
        (ls.expand if text in EXPRESSIONS else ls.solve)(text)


def test_the_hints_lead_to_the_solution():
    text = "u*F = u + t*(F - F(t,0))"
    with pytest.raises(ls.LazySeriesError, match='variables="t u"'):
        ls.solve(text, unknowns="F")
    assert ls.solve(text, unknowns="F", variables="t u")["F"][0, 0] == 1
    assert ls.solve("f(2*x) + f(3*x) = 34*f + x", unknowns="f")["f"][:3] == [0, Fraction(-1, 29), 0]


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("x/(1-x-x^2).", "0 1 1 2"),
        ("Sqrt[4](1 + x)", "2 2 0 0"),
        ("sin(kx*x)", "0 kx 0 -kx**3/6"),
        ("(1+x)^1/2! + (1+x)^2/2", "1 3/2 1/2 0"),
    ],
)
def test_expressions_near_a_slip_are_read(text, coefficients):
    assert " ".join(map(str, ls.expand(text)[:4])) == coefficients


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("{Derivative[2][y][x] == y[x], y[0] == 1, Derivative[1][y][0] == 0}", "1 0 1/2 0"),
        ("y' = y.\ny(0) = 1", "1 1 1/2 1/6"),
        ("y' = 1 + y(x + y(x)); y(0) = 0", "0 1 1 5/3"),
        ("y = x + y(x*y + x^2); y(0) = 0", "0 1 2 2"),
        ("y' = vy; x' = 1; x(0) = 0; y(0) = 0", "0 vy 0 0"),
        ("y' = vy; vy' = -2; y(0) = 0; vy(0) = 1", "0 1 -1 0"),
    ],
)
def test_problems_near_a_slip_are_read(text, coefficients):
    assert " ".join(map(str, ls.solve(text)["y"][:4])) == coefficients
