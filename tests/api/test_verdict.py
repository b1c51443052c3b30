"""The arguments of `zero_test`, and how its verdict prints."""

import pytest
import sympy

import lazyseries as ls


def test_a_true_verdict():
    verdict = ls.zero_test("asin(sin(x)) = x")
    assert (verdict.is_zero, bool(verdict), verdict.witness) == (True, True, None)
    assert repr(verdict) == "True: proved (closure)"
    assert verdict._repr_latex_() == r"$\text{True: proved (closure)}$"


def test_a_false_verdict_shows_the_lowest_component():
    verdict = ls.zero_test("cos(x + y) = 1", variables="x y")
    assert (bool(verdict), verdict.case, verdict.witness) == (False, "witness", ((2, 0), -0.5))
    assert repr(verdict) == "False: the two sides differ by -1/2*x^2 - x*y - 1/2*y^2 + O(x, y)^3"
    assert r"\frac{1}{2} x^{2}" in verdict._repr_latex_()


def test_the_kinds_of_claim():
    t, y = sympy.Symbol("t"), sympy.Function("y")
    problem = [y(t).diff(t) - y(t), sympy.Eq(y(0), 1)]
    assert ls.zero_test(sympy.Eq(y(t), sympy.exp(t)), given=problem)
    assert ls.zero_test("y - exp(t)", given=ls.solve("y' = y; y(0) = 1"))
    assert ls.zero_test(ls.expand("log(x) + log(1/x)", at=2))


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        ("x = x", {"timeout": 0}, "positive number"),
        ("x = x", {"timeout": "1"}, "positive number"),
        ("y = x", {"unknowns": "y"}, "given="),
        (True, {}, "evaluated already"),
        (ls.expand("x"), {"given": "y = x"}, "its own definition"),
        (ls.expand("x"), {"variables": "t"}, "differs"),
    ],
)
def test_bad_arguments(claim, options, message):
    with pytest.raises(ls.LazySeriesError, match=message):
        ls.zero_test(claim, **options)


def test_the_given_problem_must_have_one_solution():
    with pytest.raises(ls.NotUnique):
        ls.zero_test("y = 0", given="y' = y")
