"""`==` on series that were built in each way, and in each kind of domain."""

import time
from fractions import Fraction

import pytest

import lazyseries as ls
from lazyseries import budget


def test_fixed_points():
    R, x = ls.ring("x")
    assert R.fixed_point(lambda C: 1 + x * C**2) == (1 - ls.sqrt(1 - 4 * x)) / (2 * x)
    assert R.fixed_point(lambda T: x * ls.exp(T)) == -ls.lambertw(-x)
    assert R.fixed_point(lambda y: x * y, initial=[1, 5, 2]) == 1 + 5 * x + 2 * x**2 / (1 - x)


def test_divergent_series():
    """The indecomposable permutations, from all permutations."""
    R, x = ls.ring("x")
    factorials = R.fixed_point(lambda f: 1 + x * (x * f).diff())
    connected = R.fixed_point(lambda c: x + x**2 * c.diff() - x * c + c**2)
    assert factorials * (1 - connected) == 1


def test_composition_and_reversion():
    _, x = ls.ring("x")
    assert ls.sin(x).revert() == ls.asin(x)
    assert (x * ls.exp(x)).revert() == ls.lambertw(x)
    assert (1 / ls.sin(x))(x**2) == ls.csc(x**2)
    assert (x**2 + 1)(x + 1) == x**2 + 2 * x + 2
    # The root of a composition need not be the composition of the root.
    assert ls.sqrt(x**2 + x**4)(-x) == -ls.sqrt(x**2 + x**4)


def test_several_variables():
    R, x, y = ls.ring("x y")
    assert ls.expand("sin(x)")(x + y) == ls.sin(x + y)
    assert ls.exp(x + y)(x, 0) == ls.exp(x)
    assert R.fixed_point(lambda u: 1 + (y * u).integrate(x)) == ls.exp(x * y)


def test_evolutions_as_fixed_points():
    R, t, x = ls.ring("t x")
    assert R.fixed_point(lambda u: ls.sin(x) + u.diff(x, 2).integrate(t)) == ls.exp(-t) * ls.sin(x)
    late = R.fixed_point(lambda u: ls.exp(x) + t * x**30 + u.diff(x).integrate(t))
    assert ls.zero_test(late - ls.exp(t + x)).witness == ((31, 0), Fraction(1, 31))


def test_an_addition_theorem_that_names_the_sum_first():
    sn, cn, dn = ls.solve(
        "sn' = cn*dn; cn' = -sn*dn; dn' = -5*sn*cn; sn(0) = 0; cn(0) = 1; dn(0) = 1"
    ).values()
    _, x, y = ls.ring("x y")
    assert cn(x + y) * (1 - 5 * sn(x) ** 2 * sn(y) ** 2) == cn(x) * cn(y) - sn(x) * sn(y) * dn(x) * dn(y)


def test_poles():
    _, x = ls.ring("x")
    assert (1 / ls.sin(x) ** 2).integrate() == -ls.cot(x)
    assert ls.sqrt(1 / ls.sin(x) ** 2) != -ls.csc(x)


def test_a_solution_needs_no_given():
    y = ls.solve("y' = 1 + y^2; y(0) = 0")["y"]
    assert y == ls.expand("tan(x)")
    assert y.using("relaxed") == ls.expand("tan(x)")


def test_valuation_and_division():
    _, x = ls.ring("x")
    zero = ls.sin(x) ** 2 + ls.cos(x) ** 2 - 1
    assert zero.valuation() == float("inf")
    assert (zero + x**300).valuation() == 300
    with pytest.raises(ls.NotASeries, match="division by zero"):
        (1 / zero)[0]


def test_laws_of_any_series():
    R, x = ls.ring("x")
    f, g = R.series(lambda n: n * n + 1), R.series(lambda n: Fraction(1, n + 1))
    assert f * g == g * f
    assert (f * g).diff() == f.diff() * g + f * g.diff()
    assert ls.exp(x * f) ** 2 == ls.exp(2 * x * f)
    assert f(x * g).diff() == f.diff()(x * g) * (x * g).diff()
    assert f.hadamard(g) == f.hadamard(g)
    h = R.series(lambda n: n)
    assert h(h.revert()) == x


def test_an_opaque_series_is_refuted_or_undecided():
    R, x = ls.ring("x")
    assert R.series(lambda n: int(n == 1000)) != 0
    with pytest.raises(ls.Undecided, match=r"holds below degree \d+.*given by its coefficients"):
        assert R.series(lambda n: int(n == 10**5)) == 0
    a, b = (R.fixed_point(lambda A: 1 + x * A(x**2)) for _ in range(2))
    assert a == 1 + x * a(x**2)
    with pytest.raises(ls.Undecided, match="functional equation"):
        assert a == b


def test_an_enclosing_time_limit_holds():
    R, _ = ls.ring("x")
    start = time.monotonic()
    with pytest.raises(ls.Undecided), budget.time_limit(0.05):
        assert R.series(lambda n: time.sleep(0.001) or 0) == 0
    assert time.monotonic() - start < 3


@pytest.mark.parametrize("p", [2, 7, 2**127 - 1])
def test_algebraic_identities_modulo_a_prime(p):
    R, x = ls.ring("x", f"GF({p})")
    third = Fraction(1, 3)
    assert x * R.fixed_point(lambda C: 1 + x * C**2) == (x - x**2).revert()
    assert (1 + x) ** third * (1 - x) ** third == (1 - x**2) ** third
    assert 1 / (1 - x) != 1 / (1 - x) + x**500


def test_a_zero_derivative_proves_nothing_modulo_a_prime():
    _, x = ls.ring("x", "GF(101)")
    assert 1 / (1 - x**101) != 1
    assert (1 + x**101) ** Fraction(1, 2) != 1
    R, x = ls.ring("x", "GF(5)")
    C = R.fixed_point(lambda C: 1 + x * C**2)
    assert ls.zero_test(C**5 - C(x**5)).case == "annihilator"
    _, x = ls.ring("x", "GF(998244353)")
    with pytest.raises(ls.Undecided, match="only rational and algebraic"):
        assert ls.exp(x) * ls.exp(-x) == 1


def test_exponents_with_one_residue_differ_modulo_a_prime():
    """The exponents differ by p/(1001*1102), and (1 + x)^p = 1 + x^p."""
    _, x = ls.ring("x", "GF(101)")
    difference = (1 + x) ** Fraction(1, 1001) - (1 + x) ** Fraction(1, 1102)
    assert ls.zero_test(difference).witness == ((101,), pow(1001 * 1102, -1, 101))


def test_rounding_never_decides():
    _, x = ls.ring("x", "RR(53)")
    assert ls.sin(x) ** 2 + ls.cos(x) ** 2 == 1
    assert ls.exp(0.1 * x) ** 2 == ls.exp(2 * (0.1 * x))
    assert ls.sqrt(0.3 + x) != ls.exp(0.7 + x)
    for close in (ls.exp(0.1 * x) ** 3 - ls.exp(0.3 * x), ls.exp(x) * (1 + Fraction(1, 10**30)) - ls.exp(x)):
        with pytest.raises(ls.Undecided, match="rounding"):
            bool(close)


def test_a_time_limit_does_not_end_a_generator_that_reads_a_series():
    R, x = ls.ring("x")
    inner = ls.exp(x).using("relaxed")
    f = R.series(time.sleep(0.002) or inner[n] for n in range(200))
    with pytest.raises(ls.Undecided), budget.time_limit(0.1):
        assert f == ls.exp(x)
    assert f[60] == inner[60]
