"""Definitions at the edge of what a series is."""

import copy
import math
import pickle
from fractions import Fraction

import pytest

import lazyseries as ls

R, x = ls.ring("x")
CATALAN = [1, 1, 2, 5, 14, 42, 132]
ROOTED_TREES = [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719]


@pytest.mark.parametrize(
    "read", [lambda f: (0 * f)[0], lambda f: (f * 0)[0], lambda f: (f**0)[0], lambda f: f == f]
)
def test_nothing_hides_what_is_not_a_series(read):
    with pytest.raises(ls.NotASeries):
        read(ls.log(x))
    with pytest.raises(ls.IllFounded):
        read(R.unknown())


def test_zero_times_a_users_series_is_zero():
    f = R.series(lambda n: n)
    assert 0 * f == 0 and f**0 == 1 and (x + 0 * f).using("newton")[:3] == [0, 1, 0]


def test_p_over_p_is_a_division_by_zero():
    G, _ = ls.ring("x", "GF(5)")
    with pytest.raises(ls.NotASeries):
        G(5) / 5


def test_a_late_remainder_shows_at_the_first_read():
    _, u, v = ls.ring("u v")
    with pytest.raises(ls.NotASeries):
        ((u + v**3) / u)[0, 0]
    assert (u / (u + u * v))[0, 5] == -1


def test_a_sum_with_a_shifted_index_raises_at_the_first_read():
    with pytest.raises(ls.LazySeriesError, match="member 10"):
        R.sum(lambda k: x ** (k - 10), start=10)[0]


@pytest.mark.parametrize("domain", ["QQ", "GF(1009)", "RR(53)"])
def test_a_member_may_read_earlier_coefficients(domain):
    S, z = ls.ring("z", domain)
    trees = S.fixed_point(lambda T: z * S.product(lambda k: (1 - z**k) ** -round(T[k])))
    assert trees[:11] == ROOTED_TREES


def test_a_member_that_reads_its_own_coefficient_is_ill_founded():
    f = R.sum(lambda k: f[k] * x**k)
    with pytest.raises(ls.IllFounded):
        f[2]


def test_a_long_polynomial_takes_any_argument():
    f = (1 + x) ** 100
    assert f(1) == 2**100 and f(1 + x)[3] == math.comb(100, 3) * 2**97


def test_reverting_a_fixed_point_whose_constant_term_needs_iteration():
    assert R.fixed_point(lambda T: x + T**2).revert()[:6] == [0, 1, -1, 0, 0, 0]


def test_fixed_points_composed_inside_fixed_points():
    f = R.fixed_point(lambda A: x + A**5)
    for _ in range(2):
        inner, f = f, R.fixed_point(lambda A, s=f: x + x * s(A))
        assert f[:9] == (x + x * R.series(inner[:9])(R.series(f[:9])))[:9]


@pytest.mark.parametrize("method", ["auto", "relaxed", "newton"])
def test_a_long_list(method):
    f = R.series(list(range(300)))
    assert (f * ls.exp(x).laplace()).using(method)[299] == 299 * 150
    assert f(1) == 299 * 150 and R.series([1, 0, 2]) == 1 + 2 * x**2


@pytest.mark.parametrize("domain", ["QQ", "GF(1009)", "QQ(a)", "RR(53)"])
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_series_that_was_read_can_be_copied(domain, duplicate):
    S, z = ls.ring("z", domain)
    f = S.fixed_point(lambda C: 1 + z * C**2)
    assert f[3] == 5 and duplicate(f)[:7] == CATALAN and (duplicate(f) + f)[6] == 264
    assert pickle.loads(pickle.dumps(f[:7])) == CATALAN
    with pytest.raises(ls.LazySeriesError, match="store its coefficients"):
        pickle.dumps(f)


@pytest.mark.parametrize("method", ["auto", "newton"])
@pytest.mark.parametrize("domain", ["RR(53)", "CC(53)"])
def test_floats_survive_cancellation(domain, method):
    f = ls.expand("1/exp(x)", domain=domain, method=method)
    for n in (90, 30, 160):
        assert complex(f[n]) == pytest.approx((-1) ** n / math.factorial(n), rel=1e-15, abs=0)


def test_floats_survive_cancellation_in_one_sum_and_in_several_variables():
    _, u, v = ls.ring("u v", "RR(53)")
    assert (1 + u + Fraction(1, 10**40) - 1)[0, 0] == 1e-40
    assert float((1 / ls.exp(u + v**9))[70, 0]) == pytest.approx(1 / math.factorial(70), rel=1e-15, abs=0)


def test_floats_that_cancel_exactly_are_zero():
    _, z = ls.ring("z", "RR(53)")
    assert (1 / ls.exp(z) * ls.exp(z / 3) ** 3)[:120] == [1] + [0] * 119


def test_a_solution_in_floats_survives_cancellation():
    y = ls.solve("exp(x)*y' = -y*exp(x); y(0) = 1/3", domain="RR(53)")["y"]
    assert float(y[90]) == pytest.approx(1 / (3 * math.factorial(90)), rel=1e-15, abs=0)


def test_a_users_function_is_asked_once_in_floats():
    S, asked = ls.ring("z", "RR(53)")[0], []
    f = S.series(lambda n: asked.append(n) or 1).map(lambda n, c: asked.append(n) or c)
    assert f[2] == 1 and asked == [0, 0, 1, 1, 2, 2]
