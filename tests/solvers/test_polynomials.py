import pytest
import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.problem import Frame
from lazyseries.errors import LimitExceeded, NotASeries, Unsupported
from lazyseries.solvers.polynomials import Translator
from lazyseries.syntax.reader import read_problem

x, a = sympy.symbols("x a")
y = sympy.Function("y")(x)


def translated(text):
    problem = read_problem(text, unknowns="y")
    translator = Translator.of(problem)
    return translator, translator.cleared(problem.equations[0].residual)


CASES = [
    ("y' = x + y^2/3", y.diff(x) - x - y**2 / 3),
    ("y' = x*y; y(2) = 1", y.diff(x) - x * y),
    ("y' = x*y; y(sqrt(2)) = 1", y.diff(x) - x * y),
    ("diff(y/(x + y), x) = 1/a", (y / (x + y)).diff(x) - 1 / a),
    ("y'' = (y + sqrt(2))^(-2) + I", y.diff(x, 2) - (y + sympy.sqrt(2)) ** -2 - sympy.I),
    ("y' = sqrt(2)*(y - 1) - sqrt(3)", y.diff(x) - sympy.sqrt(2) * (y - 1) + sympy.sqrt(3)),
    ("y' = exp(2)*y + 1/E", y.diff(x) - sympy.exp(2) * y - 1 / sympy.E),
    ("y' = 2^(1/3)*y^2 - (a + 1)^2*x", y.diff(x) - sympy.cbrt(2) * y**2 + (a + 1) ** 2 * x),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_the_quotient_is_the_residual(text, expected):
    translator, (p, q, _) = translated(text)
    assert sympy.simplify(translator.to_sympy(p) / translator.to_sympy(q) - expected) == 0


@pytest.mark.parametrize("text", [text for text, _ in CASES])
def test_nodes_and_text_come_back(text):
    translator, (p, _, _) = translated(text)
    assert translator.cleared(translator.to_node(p)) == (p, 1, ())
    other, (back, q, _) = translated(f"{translator.to_text(p)} = 0")
    assert sympy.expand(other.to_sympy(back) / other.to_sympy(q) - translator.to_sympy(p)) == 0


def test_a_divisor_is_reported_though_it_cancels():
    translator, (p, q, divisors) = translated("y*y'/y = 1/(1/(y - 1))")
    assert q == 1 and translator.to_text(p) == "y' - y + 1"
    assert {"y", "y - 1"} <= set(map(translator.to_text, divisors))


def test_algebraic_numbers_keep_their_relations():
    translator, (p, _, _) = translated("(y + sqrt(2))*(y + sqrt(3)) = y^2 + sqrt(5 + 2*sqrt(6))*y + sqrt(6)")
    assert p == 0 and translator.unproved == ()


@pytest.mark.parametrize(
    ("right", "count"), [("pi*y + pi^2", 0), ("sin(1)*y + cos(1)", 2), ("sqrt(a)*y + a", 1), ("pi*y + E", 2)]
)
def test_constants_that_may_be_related_are_reported(right, count):
    assert len(translated(f"y' = {right}")[0].unproved) == count


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("y' = sin(y)", Unsupported),
        ("y' = sqrt(y)", Unsupported),
        ("y' = y(x^2)", Unsupported),
        ("y' = 1/(y - y)", NotASeries),
        ("y' = (1 + x + y)^1000000", LimitExceeded),
    ],
)
def test_refusals(text, error):
    with pytest.raises(error):
        translated(text)


def test_any_node_can_stand_for_an_unknown_and_depth_is_no_limit():
    sine = nodes.Apply("sin", nodes.Variable(0))
    node = sine
    for _ in range(3000):
        node = node + sine
    translator = Translator(Frame(("x",), (0,)), {"s": sine}, [node])
    assert translator.cleared(node).numerator == 3001 * translator.ring.jet("s")


def test_text_keeps_constants_apart_from_unknowns_of_the_same_name():
    problem = read_problem("E' = exp(1)*I; I' = sqrt(-1)*E")
    translator = Translator.of(problem)
    texts = [translator.to_text(translator.cleared(e.residual).numerator) for e in problem.equations]
    assert texts == ["E' - I*exp(1)", "I' - E*sqrt(-1)"]
