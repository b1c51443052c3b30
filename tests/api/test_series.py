import itertools
import math
import os
import subprocess
import sys
from fractions import Fraction

import gmpy2
import pytest
import sympy

import lazyseries as ls

R, x = ls.ring("x")
X, Y, a = sympy.symbols("x y a")


@pytest.mark.parametrize(
    ("domain", "kind"),
    [
        ("QQ", gmpy2.mpq),
        ("GF(7)", int),
        ("QQ(a)", sympy.Expr),
        ("RR(53)", gmpy2.mpfr),
        ("CC(200)", gmpy2.mpc),
    ],
)
def test_what_a_coefficient_is(domain, kind):
    _, z = ls.ring("z", domain)
    assert all(isinstance(c, kind) for c in (z / (2 - z))[:3] + z[:3])


@pytest.mark.parametrize("half", [Fraction(1, 2), gmpy2.mpq(1, 2), sympy.Rational(1, 2)])
def test_numbers_of_every_library_on_either_side(half):
    assert [f[1] for f in (half * x, x * half, x / half, half - x, (1 + x) ** half)] == [0.5, 0.5, 2, -1, 0.5]
    assert (half / (1 - x))[3] == half and (2**x)[1] == sympy.log(2)


@pytest.mark.parametrize("ground", ["flint", "gmpy", "python"])
def test_coefficients_stay_exact_in_sympy(ground):
    code = "import lazyseries as ls, sympy; print(ls.expand('tan(x)')[3] * sympy.Symbol('z'))"
    environment = {**os.environ, "SYMPY_GROUND_TYPES": ground}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment, text=True) == "z/3\n"


def test_a_float_is_refused_in_an_exact_domain():
    for make in (
        lambda: x * 0.5,
        lambda: (1 + x) ** 0.5,
        lambda: R.series([0.5]),
        lambda: R.series(iter([0.5]))[0],
    ):
        with pytest.raises(ls.LazySeriesError, match="fraction"):
            make()


def test_a_sympy_expression_in_the_variable_is_a_series():
    assert (x * sympy.exp(a * X))[3] == a**2 / 2


def test_mixing_lifts_to_a_common_ring():
    _, modular = ls.ring("x", "GF(7)")
    _, rounded = ls.ring("x", "RR(100)")
    _, u, v = ls.ring("x y")
    assert (ls.exp(x) + modular)[3] == 6
    assert (ls.expand("sqrt(2 + x)") * rounded)[1] == gmpy2.context(precision=100).sqrt(2)
    assert (rounded * 0.5)[1].precision == 100
    assert (ls.exp(x) * v)[2, 1] == 0.5
    for other in (ls.ring("t")[1], ls.expand("x", at=1)):
        with pytest.raises(ls.LazySeriesError, match="cannot be combined"):
            x + other
    with pytest.raises(ls.LazySeriesError, match="no common domain"):
        modular + rounded


def test_a_named_domain_is_not_widened():
    with pytest.raises(ls.LazySeriesError, match="not in QQ"):
        ls.expand("exp(1 + x)", domain="QQ")


def test_slices_and_iteration():
    f = R.series(lambda n: n)
    assert f[2:9:3] == [2, 5, 8] and f[3::-1] == [3, 2, 1, 0] and f[5:2] == [] and f[-2] == 0
    assert list(itertools.islice(f, 3)) == [0, 1, 2]


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: x[2:],
        lambda: x[1.0],
        lambda: x[1, 2],
        lambda: x[:3:0],
        lambda: x.diff("y"),
        lambda: x.diff(n=-1),
        lambda: x.using("fast"),
        lambda: x ^ 2,
        lambda: 1 in x,
        lambda: x(x, x),
        lambda: ls.exp(2),
        lambda: ls.ring(""),
        lambda: ls.ring("x", "GF(6)"),
        lambda: ls.ring("a", "QQ(a)"),
        lambda: R.series("123"),
        lambda: R.series([X]),
        lambda: R.series(lambda n: None)[0],
        lambda: R.fixed_point(lambda f, g: f),
        lambda: R.fixed_point(lambda f: None),
        lambda: R.sum(x),
        lambda: ls.ring("x y")[1][:3],
        lambda: R.series(lambda n: 1)[10**12],
        lambda: ls.expand("(10^9999 + x)^9999999"),
        lambda: ls.expand("(a + b + x)^100000"),
        lambda: ls.expand("7^6000*a*x", domain="QQ"),
        lambda: (1 + x) ** 10**9 * 1 == 1,
    ],
)
def test_misuse_gets_one_of_our_errors(misuse):
    with pytest.raises(ls.LazySeriesError):
        misuse()


def test_no_hash_and_no_length():
    for function in (hash, len):
        with pytest.raises(TypeError):
            function(x)


def test_valuation():
    assert (x**500 * ls.exp(x)).valuation() == 500 and (x - x).valuation() == math.inf
    assert R.series(lambda n: int(n > 300)).valuation() == 301
    with pytest.raises(ls.Undecided):
        R.series(lambda n: 0).valuation()


@pytest.mark.parametrize(
    ("f", "text"),
    [
        (ls.expand("1/x - x^2/2"), "x^-1 - 1/2*x^2 + O(x^8)"),
        (ls.expand("(a + 1)*x - a*x^2"), "(a + 1)*x - a*x^2 + O(x^8)"),
        (ls.expand("x", at=-2), "-2 + (x + 2) + O((x + 2)^8)"),
        (ls.expand("1 + x*y^2", variables="x y"), "1 + x*y^2 + O(x, y)^4"),
        (x**20 - x**21, "x^20 - x^21 + O(x^28)"),
        (R.series(lambda n: 0), "O(x^8)"),
        (R.unknown("T"), "<series: the unknown T was never defined>"),
    ],
    ids=repr,
)
def test_printing(f, text):
    assert str(f) == repr(f) == text


def test_printing_long_integers_and_odd_names():
    assert str(x * 10**5000).startswith("1" + "0" * 5000 + "*x")
    assert ls.ring("my_var")[1]._repr_latex_() == r"$\text{my\_var} + O(\text{my\_var}^{8})$"


def test_to_sympy():
    assert ls.expand("tan(x)").to_sympy(6) == sympy.tan(X).series(X, 0, 6)
    assert ls.expand("1/x", at=1).to_sympy(3).removeO().expand() == X**2 - 3 * X + 3
    apart = ls.expand("x*y", variables="x y", at=[1, 0]).to_sympy(2)
    assert apart.removeO() == Y and apart.getO().point == (1, 0) and "O(" in str(apart)
    assert ls.expand("7^6000*a*x").to_sympy(2).removeO() == 7**6000 * a * X
    two = ls.expand("exp(x + y)", variables="x y").to_sympy(2)
    assert two.removeO() == 1 + X + Y and two.getO() is not None


@pytest.mark.parametrize(("m", "n"), [(0, 0), (3, 0), (0, 3), (2, 3), (4, 4)])
def test_pade_agrees_with_the_closed_form_for_exp(m, n):
    def side(m, n, z):
        return sum(sympy.binomial(m, k) * sympy.factorial(m + n - k) * z**k for k in range(m + 1))

    assert sympy.cancel(ls.exp(x).pade(m, n) - side(m, n, X) / side(n, m, -X)) == 0


def test_pade_recovers_a_rational_function():
    assert sympy.cancel(ls.expand("(1 + a*x)/(x*(1 - x))").pade(3, 4) - (1 + a * X) / (X * (1 - X))) == 0
    assert ls.cos(x).pade(1, 1) == 1 and (x**3).pade(1, 1) == 0
