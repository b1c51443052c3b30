from fractions import Fraction
from math import comb, factorial

import pytest
import sympy

import lazyseries as ls
from tests import naive

R, x = ls.ring("x")
X, Y = sympy.symbols("x y")
FUNCTIONS = [
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "atanh",
    "erf",
]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_against_its_derivatives(name):
    expression = getattr(sympy, name)(sympy.Rational(1, 3) + X + X**2)
    for n, c in enumerate(getattr(ls, name)(Fraction(1, 3) + x + x**2)[:4]):
        assert abs((c - expression.diff(X, n).subs(X, 0) / factorial(n)).n(30)) < 1e-25


@pytest.mark.parametrize(
    "text",
    [
        "log(x)",
        "sqrt(x)",
        "exp(1/x)",
        "1/(x - x)",
        "integrate(1/sin(x), x)",
        "x^x",
        "asin(1 - x)",
        "(x^2 + x^3)^a",
    ],
)
def test_what_is_not_a_series_is_refused(text):
    with pytest.raises(ls.NotASeries):
        ls.expand(text)


def test_poles():
    f = 1 / ls.sin(x) ** 2
    assert f[-3:3] == [0, 1, 0, Fraction(1, 3), 0, Fraction(1, 15)] and f.valuation() == -2
    assert f.integrate()[-1:2] == [-1, 0, Fraction(1, 3)]
    assert ls.sqrt(f)[-1:2] == [1, 0, Fraction(1, 6)]
    assert f(2 * x + x**2)[-2:0] == [Fraction(1, 4), Fraction(-1, 4)]
    for read in (lambda: f[:3], lambda: iter(f)):
        with pytest.raises(ls.LazySeriesError, match="pole of order 2"):
            read()


def test_a_pole_that_cancels_is_no_pole():
    f = ls.sin(x) / x
    assert f.map(lambda n, c: c + 1)[-1:2] == [0, 2, 1]
    assert f.laplace()[:3] == [1, 0, Fraction(-1, 3)]
    assert f(0 * x)[:2] == [1, 0] and f(0) == 1


def test_series_in_a_power_of_the_variable():
    f = R.series(lambda n: n + 1)
    for k in (2, 3):
        sparse, dense = f(x**k), R.series(lambda n, k=k: 0 if n % k else n // k + 1)
        for operation in (
            ls.log,
            ls.sqrt,
            lambda g: x * g / (x**2 + x**8),
            lambda g: g * g * (g - 1),
            lambda g: 1 / (g - 1),
        ):
            assert operation(sparse)[-4:25] == operation(dense)[-4:25]


def test_a_root_keeps_its_branch_under_composition():
    assert ls.sqrt(x**2 + x**3)(-x - x**2)[1] == -1


def test_composition_needs_a_series_that_vanishes_or_a_polynomial():
    assert (1 + x**2)(2 + x)[:3] == [5, 4, 1] and (1 + x**2)(3) == 10
    with pytest.raises(ls.NotASeries):
        ls.exp(x)(1 + x)[0]
    assert ls.expand("log(x)", at=1)(ls.exp(x))[:4] == [0, 1, 0, 0]


@pytest.mark.parametrize("f", [x**2, 1 + x, 0 * x])
def test_what_cannot_be_reverted(f):
    with pytest.raises(ls.NotASeries):
        f.revert()[3]


def test_small_characteristic_goes_past_p():
    S, z = ls.ring("x", "GF(5)")
    catalan = [comb(2 * k, k) // (k + 1) % 5 for k in range(200)]
    assert (1 / (1 - z - z**2))[:200] == naive.modulo(naive.quotient([1], [1, -1, -1], 200), 5)
    assert ((1 - ls.sqrt(1 - 4 * z)) / (2 * z))[:200] == catalan
    assert (z - z**2).revert()[1:201] == catalan
    assert S.series(iter([0, 1, -1])).revert()[1:61] == catalan[:60]
    assert (((1 + z) ** Fraction(-3, 7)) ** 7 * (1 + z) ** 3)[:99] == [1] + [0] * 98
    assert S.product(lambda k: 1 / (1 - z**k))[4:40:5] == [0] * 8  # Ramanujan's congruence
    assert (z**5 + z**6).integrate()[:8] == [0] * 6 + [1, 3]
    for f in (ls.exp(z), (z**4).integrate(), ls.log(1 + z)):
        assert len(f[:5]) == 5
        with pytest.raises(ls.NotASeries):
            f[5]


@pytest.mark.parametrize("domain", ["QQ", "QQ(a)", "GF(101)", "GF(2^127 - 1)"])
def test_several_variables(domain):
    S, u, v = ls.ring("x y", domain)
    f = ls.exp(u + u * v) / ls.sqrt(1 - v) + (ls.sin(u**2 - v**2) / (u - v)).integrate(v).diff(u)
    g = f(u + v**2, u * v - v)
    closed = sympy.exp(X + X * Y) / sympy.sqrt(1 - Y) + Y
    closed = closed.subs({X: X + Y**2, Y: X * Y - Y}, simultaneous=True)
    p = S._space.domain.characteristic
    for i, j in [(0, 0), (0, 1), (1, 1), (2, 1), (1, 3)]:
        c = Fraction(str(closed.diff(X, i, Y, j).subs({X: 0, Y: 0}) / factorial(i) / factorial(j)))
        assert g[i, j] == (naive.modulo([c], p)[0] if p else c)


def test_division_in_several_variables_is_exact_or_refused():
    _, u, v = ls.ring("x y")
    assert ls.sqrt(u**2 * v**2 * (4 + u)).homogeneous(3) == {(2, 1): Fraction(1, 4)}
    with pytest.raises(ls.NotASeries):
        (u / v)[0, 0]


@pytest.mark.parametrize("text", ["exp(x)", "1/(1 - x/10)^2"])
def test_block_products_do_not_drown_small_floats(text):
    for rounded, exact in zip(ls.expand(text, domain="RR(53)")[:300], ls.expand(text)[:300]):
        assert abs(Fraction(*rounded.as_integer_ratio()) / Fraction(exact) - 1) < 1e-12


def test_a_floating_ode_keeps_its_digits():
    problem = "y' = 1 + y^2; y(0) = 1/2"
    for rounded, exact in zip(ls.solve(problem, domain="RR(53)")["y"][:300], ls.solve(problem)["y"][:300]):
        assert abs(Fraction(*rounded.as_integer_ratio()) / Fraction(exact) - 1) < 1e-12
