"""Names, data, the expansion point and sharing."""

import gmpy2
import pytest
import sympy
from flint import fmpq

from lazyseries.definitions.nodes import Compose, Constant, Variable
from lazyseries.errors import BadInput, ParseError, Unsupported
from lazyseries.syntax.reader import Given, name_of, read_claim, read_expression, read_problem, split_names

x, t, a = sympy.symbols("x t a")
y = sympy.Function("y")


@pytest.mark.parametrize(
    ("text", "options", "variables", "unknowns", "parameters"),
    [
        ("C = 1 + x*C^2", {}, "x", "C", ""),
        ("y' = t*y", {}, "t", "y", ""),
        ("y' = t*x*y", {}, "x", "y", "t"),
        ("x'' + x = 0", {}, "t", "x", ""),
        ("x = 1 - t^2; z' = x", {}, "t", "x z", ""),
        ("x = y*exp(y); y(0) = 0", {}, "x", "y", ""),
        ("x' = v_x; v_x' = -x", {}, "t", "x v_x", ""),
        ("dy/dz = a*y", {}, "z", "y", "a"),
        ("y'(z) = y(z); y(a) = 1", {}, "z", "y", "a"),
        ("y' = a*y; y(a) = 1", {}, "x", "y", "a"),
        ("T' = k*(T_env - T)", {}, "x", "T", "T_env k"),
        ("S' = -b*S*I; E' = b*S*I - E; I' = E - gamma*I", {}, "x", "S I E", "b gamma"),
        ("E' = ES - E*S; S' = -E*S; ES' = -E'", {}, "x", "E ES S", ""),
        ("xy' = y; y' = 1; xy(0) = 1", {}, "x", "xy y", ""),
        ("y' = E*I*pi*y", {}, "x", "y", ""),
        ("A = 1 + x*A*diff(a*x*A, x)", {}, "x", "A", "a"),
        ("F(2*x) = 1 + x*F", {}, "x", "F", ""),
        ("θ'' = -ω^2*sin(θ)", {}, "x", "θ", "ω"),
        ("X'' + lam*X = g; X^2 = 1", {"unknowns": "lam", "variables": "t"}, "t", "lam X", "g"),
        ("u_t = u_xx; u(0, x) = sin(x)", {}, "t x", "u", ""),
        ("u_t = u_xx; u(x, 0) = sin(x)", {}, "x t", "u", ""),
        ("u_y = v_x; v_y = -u_x", {}, "x y", "u v", ""),
        ("u_rtheta = du/dtheta", {"variables": "r, theta"}, "r theta", "u", ""),
    ],
)
def test_roles_of_names(text, options, variables, unknowns, parameters):
    problem = read_problem(text, **options)
    assert list(problem.frame.variables) == variables.split()
    assert [unknown.name for unknown in problem.unknowns] == unknowns.split()
    assert list(problem.parameters) == [sympy.Symbol(name) for name in parameters.split()]


@pytest.mark.parametrize(
    ("text", "options", "error", "cause"),
    [
        ("u_t = u_xx", {}, BadInput, "variables="),
        ("dy/dt = x*y", {}, BadInput, "t or x"),
        ("x' = t; t' = x", {}, BadInput, "both unknowns"),
        ("X_tt = X_ss", {"variables": "t"}, ParseError, "looks like a derivative"),
        ("u' = u", {"variables": "t x"}, ParseError, "several variables"),
        ("u_t = u; u(0) = 1", {"variables": "t x"}, ParseError, "each variable"),
        ("u_t = u; u(x, 0) = 1", {"variables": "t x"}, ParseError, "order"),
        ("u_t(x, t) = u(x, t)", {"variables": "t x"}, ParseError, "order"),
        ("u_t = u; u(0, x) = t", {"variables": "t x"}, ParseError, "depends on t"),
        ("y' = y; y(0) = x", {}, ParseError, "depends on x"),
        ("y' = x'", {"variables": "x"}, ParseError, "is a variable"),
        ("y' = y", {"unknowns": "z"}, BadInput, "does not mention"),
        ("y' = y", {"unknowns": "y", "variables": "y"}, BadInput, "both"),
        ("y'' = y; y(0) = 0; y(1) = 1", {}, Unsupported, "boundary"),
        ("y'' = y; y(0) = y(1)", {}, Unsupported, "boundary"),
        ("y' = y", {"ics": {"y": 1}}, BadInput, "key of ics"),
        ("y' = y", {"ics": {"y(0)": float("nan")}}, BadInput, "finite"),
        ("y' = y", {"ics": {"y(0)": None}}, BadInput, "NoneType"),
    ],
)
def test_refused(text, options, error, cause):
    with pytest.raises(error, match=cause):
        read_problem(text, **options)


def test_data_fix_the_point(meaning):
    problem = read_problem("y'' = x*y(x) + y(x^2); y(1) = y'(1) = a; y''(2/2) != 0")
    assert problem.frame.point == (1,)
    assert [(d.orders, d.free, d.value.value) for d in problem.data] == [((0,), set(), a), ((1,), set(), a)]
    assert meaning(problem.equations[0].right, problem.frame) == x * y(x) + y(x**2)
    assert problem.inequations[0].left.inners[0].value == 0


def test_a_relation_between_values_is_an_equation():
    problem = read_problem("y'' = y; y'(2) = 2*y(2)")
    assert (problem.frame.point, problem.data) == ((2,), ())
    assert isinstance(problem.equations[1].left, Compose)


def test_a_section_in_an_equation_does_not_move_the_point():
    problem = read_problem("F = 1 + t*F(t, 1)", variables="t u")
    assert problem.frame.point == (0, 0)


def test_data_on_a_line(meaning):
    problem = read_problem("u_tt = u_xx; sin(x) = u_t(1, x); u(1, pi) = 2", variables="t x")
    line = problem.data[0]
    assert (problem.frame.point, line.orders, line.free) == ((1, sympy.pi), (1, 0), {1})
    assert meaning(line.value, problem.frame) == sympy.sin(x)


def test_floats_stay_floats_in_ics_only():
    problem = read_problem("y''' = y; y(0) = 1", ics={"y'(0)": 1.0, "y''(0)": "0.1"})
    assert [(type(d.value.value), d.value.value) for d in problem.data] == [
        (fmpq, 1),
        (float, 1.0),
        (fmpq, fmpq(1, 10)),
    ]


def test_equal_subexpressions_are_one_node():
    first, second = read_problem("y'' = sin(x*y + 1); diff(y', x) = sin(1 + y*x)").equations
    assert first.residual is second.residual


def test_constants_fold():
    node, _, _ = read_expression("2*x*a/3*sqrt(4)")
    assert (node.left.value, type(node.right)) == (4 * a / 3, Variable)
    assert read_expression("sqrt(2)^2 + a - a")[0].value == fmpq(2)


@pytest.mark.parametrize(("name", "at"), [("x", 1), ("s", 1), ("x t", (1, 0))])
def test_a_series_as_a_datum(name, at):
    node, frame, _ = read_expression(f"exp({name[0]})", variables=name, at=at)
    ics = {"u(0, x)": Given(node, frame), "u(0, 1)": "E"}
    value = read_problem("u_t = u_xx", ics=ics, variables="t x").data[0].value
    assert value.outer is node and value.inners[0].index == 1
    assert all(isinstance(inner, Constant) for inner in value.inners[1:])


@pytest.mark.parametrize(
    ("key", "text", "options"),
    [("u(0, x)", "x*t", {"variables": "t x"}), ("u(0, 0)", "x", {}), ("u(0, x)", "x", {"at": 1})],
)
def test_a_series_that_does_not_fit(key, text, options):
    given = Given(*read_expression(text, **options)[:2])
    with pytest.raises(BadInput, match="series"):
        read_problem("u_t = u_xx", ics={key: given}, variables="t x")


@pytest.mark.parametrize("at", ["1, a", (1, "a"), {"t": 1, x: a}])
def test_expansion_point_of_an_expression(at, meaning):
    node, frame, parameters = read_expression("t*x", variables="t x", at=at)
    assert (frame.point, parameters, meaning(node, frame)) == ((1, a), (a,), t * x)


def test_a_floating_point_keeps_its_precision():
    (point,) = read_expression("x", at=gmpy2.mpc("0.1+2j", 200))[1].point
    assert abs(point - sympy.Rational(1, 10) - 2 * sympy.I) < 1e-59


def test_claims_use_the_given_problem(meaning):
    given = read_problem("E' = k*E; E(1) = 1")
    equation, frame, parameters = read_claim("a = E*exp(t)", given)
    assert (frame.variables, frame.point, parameters) == (("t",), (1,), (a, sympy.Symbol("k")))
    assert meaning(equation.right, frame) == sympy.Function("E")(t) * sympy.exp(t)
    assert given.unknowns[0] in equation.right.operands


@pytest.mark.parametrize(
    ("claim", "error"),
    [("z' = y", ParseError), ("y = 1; y = 2", ParseError), ("y != 1", Unsupported), ("y = x", BadInput)],
)
def test_refused_claims(claim, error):
    with pytest.raises(error):
        read_claim(claim, read_problem("y' = t"))


def test_names():
    assert split_names(["u(t, x), v", y, a]) == ("u", "v", "y", "a")
    assert name_of("ϕ") == "φ"
    for bad in ("", "x x", "2x", "sin", "x;y", 3, {"x", "y"}, [y(0)], b"x"):
        with pytest.raises(BadInput):
            split_names(bad)
