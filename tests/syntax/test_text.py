"""What each spelling means, and which are refused."""

import pytest
import sympy
from sympy import E, Rational, asin, atan, cos, exp, log, pi, sin, sqrt

from lazyseries.errors import NotASeries, ParseError
from lazyseries.syntax.reader import read_expression, read_problem

x, a, e = sympy.symbols("x a e")
y = sympy.Function("y")(x)

EXPRESSIONS = {
    "1 + 2x - 3 x^2": 1 + 2 * x - 3 * x**2,
    "(1+x)(1-x)": (1 + x) * (1 - x),
    "-x^2": -(x**2),
    "2^3^2": 512,
    "2**-1*x": x / 2,
    "x^-2 + --x": x**-2 + x,
    "1/2*x": x / 2,
    "1/x/2": 1 / (2 * x),
    "1/-x*3": -3 / x,
    "x^1/2": x / 2,
    "x^2a": a * x**2,
    "x^{10} + [1 + x]^2": x**10 + (1 + x) ** 2,
    "0.1 + .5x + 2.": Rational(21, 10) + x / 2,
    "1e3 + 2.5E-2x": 1000 + x / 40,
    "2e^x": 2 * exp(x),
    "e^-x + e^2": exp(-x) + exp(2),
    "eˣ + e⁻ˣ": exp(x) + exp(-x),
    "e*x + e^2": e * x + e**2,
    "E^x + I*Pi": exp(x) + sympy.I * pi,
    "2^x": exp(x * log(2)),
    "(1 + x)^a": (1 + x) ** a,
    "8^(2/3) + 4^(-1/2)": Rational(9, 2),
    "(-8)^(1/3)": 2 * sympy.Integer(-1) ** Rational(1, 3),
    "1 − 2·x × x ÷ 3 – x": 1 - 2 * x**2 / 3 - x,
    "x² + x¹⁰ + x⁻¹": x**2 + x**10 + 1 / x,
    "\ufeff1\xa0+\u2009x\u200b": 1 + x,
    "２𝑥": 2 * x,
    "½x": x / 2,
    "2πx": 2 * pi * x,
    "α*x + µ + c₁": sympy.Symbol("α") * x + sympy.Symbol("μ") + sympy.Symbol("c1"),
    "lambda*gamma + S + N + k_B": sum(sympy.symbols("S N k_B")) + sympy.prod(sympy.symbols("lambda gamma")),
    "Sin[x] + ArcTan[x] + Sqrt[1 + x]": sin(x) + atan(x) + sqrt(1 + x),
    "ln(1 + x) + arcsin (x)": log(1 + x) + asin(x),
    "sin^2(x) + cos²(x) + sin(x)^3": sin(x) ** 2 + cos(x) ** 2 + sin(x) ** 3,
    "2sin(x)cos(x)": 2 * sin(x) * cos(x),
    "sech(x) + log10(1 + x) + cbrt(8)": 1 / sympy.cosh(x) + log(1 + x) / log(10) + 2,
    "√(1+x) + √2/2 + √a*x": sqrt(1 + x) + sqrt(2) / 2 + sqrt(a) * x,
    "x^3/3! + 0!": x**3 / 6 + 1,
    "exp(1) + sin(pi)": E,
    "(x^3)'' + d/dx sin(x) + D[x^2, x] + diff(x^4, (x, 2))": 8 * x + cos(x) + 12 * x**2,
    "integrate(a, x)": sympy.Integral(a, x),
    "(1 +  # one\n x)\n\n": 1 + x,
}


@pytest.mark.parametrize("text", EXPRESSIONS)
def test_expression(text, meaning):
    node, frame, _ = read_expression(text)
    assert sympy.expand(meaning(node, frame) - EXPRESSIONS[text]) == 0


SECOND_DERIVATIVES = (
    "y''|y′′|y″|y’’|y\"|y''(x)|y(x)''|y''[x]|y⁽²⁾|(y')'|y_xx|y_{xx}|yₓₓ|y_x'|d^2y/dx^2|d²y/dx²|d2y/dx2|"
    "d^2 y / dx^2|d/dx(dy/dx)|d^2/dx^2 y|diff(y, x, 2)|diff(y(x), x, x)|D[y[x], {x, 2}]|"
    "Derivative(y(x), (x, 2))"
)


@pytest.mark.parametrize("spelling", SECOND_DERIVATIVES.split("|"))
def test_second_derivative(spelling, meaning):
    problem = read_problem(f"{spelling} == y")
    assert meaning(problem.equations[0].residual, problem.frame) == y.diff(x, 2) - y


@pytest.mark.parametrize("spelling", ["u_tx", "u_x_t", "∂²u/∂x∂t", "d^2u/dtdx", "diff(u_x, t)", "u_xt(t, x)"])
def test_mixed_derivative(spelling):
    equation = read_problem(f"{spelling} = u_xt", variables="t x").equations[0]
    assert equation.left is equation.right


@pytest.mark.parametrize(
    "text",
    [
        "y' = y, y(0) = 1",
        "y'=y,y(0)=1;",
        "# growth; fast\r\n\r\ny' = y  # rate\r\ny(0) = 1\r\n",
        "y' - y\r1 = y(0)",
        "{y'[x] == y[x],\n y[0] == 1}",
    ],
)
def test_statements(text, meaning):
    problem = read_problem(text)
    assert [meaning(q.residual, problem.frame) for q in problem.equations] == [y.diff(x) - y]
    assert [(datum.orders, datum.value.value) for datum in problem.data] == [((0,), 1)]


# The caret is expected under the character after the §.
REFUSED = {
    "y' = 1 + §* x": "expected a number",
    "y' = 1/2§x": "ambiguous",
    "y' = 1/(1-x)§(1+x)": "ambiguous",
    "y' = sin §x": "brackets",
    "y' = §sinx": "without brackets",
    "y' = sin§^-1(x)": "ambiguous",
    "y' = sin§⁻¹(x)": "ambiguous",
    "y' = y; y(0) = 1§,5": "comma between digits",
    "y' = (1§,5)*y": "comma between digits",
    "y' = y; y(0) = 1, §5": "no unknown",
    "y' = 2 §3": "operator is missing",
    "y' = x §2": "operator is missing",
    "y' = 1.2§.3": "operator is missing",
    "y' = 1§½": "operator is missing",
    "y' = §0x10": "decimal",
    "y' = 1§_000": "separators",
    "y' = §2e-3 + e": "ambiguous",
    "y' = e^2§x": "exponent ends",
    "y' = e^x + §e": "Euler",
    "y' = sqrt(1 - §e^2*x)": "Euler",
    "y' = §xe^x": r"x\*e\^",
    "y' = §√2x": "root reaches",
    "y' = 3!§!": "ambiguous",
    "y' = x§!": "whole number",
    "y' = §sinn(x)": "did you mean sin",
    "y' = §xsin(x)": r"x\*sin",
    "y' = §a(1+x)": r"a\*\(",
    "y' = §x(1+x)": r"x\*\(",
    "§a(1+x) = y'": r"a\*\(",
    "y' = §xy": r"x\*y",
    "§xy' = y; y(0) = 1": r"x\*y",
    "§yy' = x; y(0) = 1": r"y\*y",
    "y' = sin(§ωx)": "product",
    "y' = §α + alpha": "one spelling",
    "y§^(4) = y; y(0) = 1": "power or a derivative",
    "y' = y^2§(x)": "ambiguous",
    "y' = y²§'": "prime",
    "§d^2y/dx = y": "orders",
    "§dy/dx^2 = y": "for a square",
    "§dn/dx = dn": "quotient",
    "y' = d/dx x§*y": "reaches",
    "y' = log(1 + x, §2)": "another base",
    "y' = y y(0) §= 1": "second relation",
    "y' = 1\n §+ y^2": "continue",
    "y' = y +§\ny(0) = 1": "end of the line",
    "y' = y\r\n\r\ny(0) = §(1": "never closed",
    "y' = (y§]": "closed by",
    "y' = y§)": "closes no bracket",
    "y' §< 1": "inequalities",
    "y' = §\\sin(x)": "LaTeX",
    "y' = §х": "cyrillic",
    "y' = 2§Â·x": "decoded wrongly",
    "y' = al§\u200bpha": "zero width space",
    "§ẏ = y": "primes",
    "y' = §__import__('os')": "starts with a letter",
    "§y^2 + y = x": 'unknowns="y"',
    "§ # nothing": "no equation",
}


@pytest.mark.parametrize("marked", REFUSED)
def test_refused(marked):
    with pytest.raises(ParseError, match=REFUSED[marked]) as caught:
        read_problem(marked.replace("§", ""))
    lines = marked[: marked.index("§") + 1].splitlines()
    assert (caught.value.line, caught.value.column) == (len(lines), len(lines[-1]))
    assert str(caught.value).splitlines()[-1] == " " * (len(lines[-1]) + 1) + "^"


@pytest.mark.parametrize("text", ["1/0", "x/(2 - 2)", "0^-1", "log(0)", "tan(pi/2)", "x/(a - a)", "0^x"])
def test_infinite_constant(text):
    with pytest.raises(NotASeries):
        read_expression(text)
