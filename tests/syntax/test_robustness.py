"""Limits, long input and fuzzing."""

import contextlib
import math
from fractions import Fraction

import pytest
import sympy
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries.errors import LazySeriesError, LimitExceeded, ParseError
from lazyseries.syntax.files import decode
from lazyseries.syntax.reader import read_claim, read_expression, read_problem

TOO_MUCH = [
    "9^9^9^9",
    "x^(10^8)",
    "(10^7)!",
    "(9^99)!",
    "1e99999999",
    "1e" + "9" * 5000,
    "(9^99999*a)^9999",
    "exp(10^9*log(9))",
    "exp(9999999*log(9^99))",
    "sin(exp(exp(exp(9))))",
    "pi^pi^pi^pi^pi",
    "sqrt(10^99999 + 1)",
    "9^999999*" * 10 + "1",
    "+".join(f"2^{9_000_000 + k}*x" for k in range(10_000)),
    "(" * 100_000,
    "x^" * 1000 + "x",
    "√" * 1000 + "x",
    "sin(x)" + "'" * 2000,
    "diff(x^2, x, 10000000000)",
    "x+" * 500_001,
]


@pytest.mark.parametrize("text", TOO_MUCH, ids=lambda text: text[:24])
def test_limits_are_refused(text):
    with pytest.raises(LimitExceeded):
        read_expression(text)


def test_a_deep_sympy_expression_is_refused():
    expr = x = sympy.Symbol("x")
    for _ in range(2000):
        expr = sympy.Add(x, expr, evaluate=False)
    with pytest.raises(LimitExceeded):
        read_expression(expr)


def test_too_many_variables():
    with pytest.raises(LimitExceeded):
        read_expression("1", variables=[f"x{k}" for k in range(65)])


@pytest.mark.parametrize("opener", ["(", "sin(", "1+x*(", "diff("])
def test_nesting_up_to_the_limit(opener):
    assert read_expression(opener * 99 + "x^2" + ")" * 99)[0].operands


def test_long_sums_and_products():
    assert len(read_expression("+".join(f"x^{k}" for k in range(10_000)))[0].terms) == 10_000
    assert read_expression("*".join(map(str, range(1, 10_001))))[0].value == math.factorial(10_000)
    assert read_problem("y = " + "*".join(["y"] * 10_000)).equations[0].right.operands


def test_long_numbers():
    assert read_expression("9" * 10_000)[0].value == 10**10_000 - 1
    problem = read_problem("y' = y", ics={"y(0)": 10**10_000})
    assert problem.data[0].value.value == 10**10_000


WORDS = "x t y u_x A e E a dy/dx d/dx d ∂ sin log diff integrate D sqrt 0.5 1e2 != y(0) y' (x) ,x"
PIECES = [*WORDS.split(), *"012½²⁻⁽⁾₁π√!'+-*/^=,;()()[]{}_# \n"]
LEAVES = [*"xtyuaeI012", "u_x", "pi", "-1", "99"]
SOUP = st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
FORMS = (
    "({}+{}) ({}-{}) {}*{} {}/({}) ({})^({}) y({}) y'({}) u({},{}) ({})' diff({},x) integrate({},t) exp({})"
)
FORMS += " log({}) sqrt({}) tan({}) asin({}) lambertw({}) ({})!"
SOUND = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS.split()), inner, inner),
    max_leaves=6,
)
EQUATIONS = st.lists(st.builds("{} = {}".format, SOUND, SOUND), min_size=1, max_size=2).map("; ".join)


@settings(max_examples=400)
@given(SOUP | EQUATIONS | SOUND | st.text(max_size=20), st.sampled_from([None, "x", "t x"]))
def test_only_our_errors_come_out(text, variables):
    for read in (
        read_problem,
        read_expression,
        lambda text, variables: read_claim(text, read_problem("y' = y")),
    ):
        try:
            read(text, variables=variables)
        except ParseError as error:
            assert error.line >= 1 and 1 <= error.column <= len(text) + 1 and str(error).endswith("^")
        except LazySeriesError as error:
            assert str(error)


@given(st.binary(max_size=20))
def test_any_bytes_are_text_or_refused(data):
    with contextlib.suppress(ParseError):
        assert "\0" not in decode(data)


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(st.sampled_from(["+", "-", "*", "/", "*-", "/-"]), st.integers(1, 9), st.integers(-2, 2))
    )
)
def test_precedence_is_that_of_python(steps):
    text = "1" + "".join(f"{operator}{base}^{exponent}" for operator, base, exponent in steps)
    python = "F(1)" + "".join(f"{operator}F({base})**{exponent}" for operator, base, exponent in steps)
    expected = eval(python, {"F": Fraction})
    assert read_expression(text)[0].value == fmpq(expected.numerator, expected.denominator)
