"""SymPy input."""

import pytest
import sympy
from sympy import Eq, Ne

from lazyseries.errors import BadInput, Unsupported
from lazyseries.syntax.reader import read_expression, read_problem

x, t, s, a = sympy.symbols("x t s a")
y, u = sympy.symbols("y u", cls=sympy.Function)


@pytest.mark.parametrize(
    "expr",
    [
        y(t).diff(t, 2) - x * y(t) / (1 + t) ** 2,
        y(s).diff(s) - sympy.LambertW(a * s) * sympy.exp(y(s)) + sympy.sqrt(2) / sympy.sqrt(1 + s),
        y(x) - y(y(x**2)),
        y(2 * x).diff(x) - y(x),
        sympy.Derivative(x * y(x), x) - sympy.Integral(y(x), x),
        u(t, x).diff(t) - u(t, x).diff(x, 2) + u(t, 0),
        y(x).diff(x) - sympy.Symbol("E") * sympy.E * sympy.Symbol("xy") * sympy.Symbol("y_x"),
    ],
    ids=str,
)
def test_the_graph_means_the_expression(expr, meaning):
    problem = read_problem(expr)
    assert sympy.expand((meaning(problem.equations[0].residual, problem.frame) - expr).doit()) == 0


def test_the_chain_rule(meaning):
    problem = read_problem(y(y(x)).diff(x))
    found = meaning(problem.equations[0].residual, problem.frame)
    assert found.replace(y, sympy.sin).doit() == sympy.sin(sympy.sin(x)).diff(x)


def test_ics_as_for_dsolve():
    k = sympy.Symbol("k", positive=True)
    ics = {y(1): "k", y(t).diff(t).subs(t, 1): sympy.Rational(1, 2)}
    problem = read_problem([Eq(k, y(t).diff(t, 2)), Ne(y(t), 0)], ics=ics)
    assert (problem.frame.variables, problem.frame.point, problem.parameters) == (("t",), (1,), (k,))
    assert [(d.orders, str(d.value.value)) for d in problem.data] == [((0,), "k"), ((1,), "1/2")]
    assert problem.data[0].value.value is k and len(problem.inequations) == 1


def test_ics_of_a_pde():
    f = u(x, t)
    ics = {f.diff(t).subs(t, 0): x, f.diff(x).subs(t, 0): 1, f.diff(x, t).subs({x: 0, t: 0}): 1}
    problem = read_problem(f.diff(t, 2) - f.diff(x, 2), ics=ics)
    assert problem.frame.variables == ("x", "t")
    assert [(d.orders, d.free) for d in problem.data] == [((0, 1), {0}), ((1, 0), {0}), ((1, 1), set())]


def test_symbols_as_unknowns():
    problem = read_problem(Eq(a, 1 + s * a**2))
    assert (problem.frame.variables, problem.unknowns[0].name) == (("s",), "a")


def test_an_integral_from_the_point(meaning):
    problem = read_problem(Eq(y(x), sympy.Integral(s * y(s), (s, 0, x))))
    assert meaning(problem.equations[0].right, problem.frame) == sympy.Integral(x * y(x), x)


@pytest.mark.parametrize(
    ("expr", "error"),
    [
        (sympy.besselj(0, x), Unsupported),
        (sympy.LambertW(x, -1), Unsupported),
        (sympy.Integral(x, (x, 1, x)), Unsupported),
        (sympy.Integral(x * s, (s, 0, x)), Unsupported),
        (x + sympy.O(x**2), BadInput),
        (x + sympy.oo, BadInput),
        (x < 1, BadInput),
        (Eq(x, x), BadInput),
        (Eq(x, 1), BadInput),
        (s * a, BadInput),
        (y(x), BadInput),
        (sympy.Function("sin")(x), BadInput),
        (x + sympy.Symbol("x", real=True), BadInput),
        (b"x", BadInput),
    ],
    ids=str,
)
def test_refused(expr, error):
    with pytest.raises(error):
        read_expression(expr)
