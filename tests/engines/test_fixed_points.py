from fractions import Fraction
from math import comb, factorial

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import lazyseries as ls

R, x = ls.ring("x")
CATALAN = [comb(2 * k, k) // (k + 1) for k in range(30)]
ROOTED_TREES = [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766]  # OEIS A000081


@pytest.mark.parametrize(
    "definition",
    [
        lambda T: x + T**2,
        lambda T: x / (1 - T),
        lambda T: x * (1 - T) ** -1,
        lambda T: x + T * T * 2 - T**2,
        lambda T: x + (1 + T) ** 2 - 1 - 2 * T,
        lambda T: x * ls.exp(-ls.log(1 - T)),
        lambda T: (x**2 + (x * T) ** 2 / x) / x,
        lambda T: ls.sin(x) * x / (ls.sin(x) - ls.sin(x) * T),
        lambda T: (ls.sin(x) * x) * (1 / (ls.sin(x) - ls.sin(x) * T)),
        lambda T: x + R.series(lambda n: int(n == 2))(T),
        lambda T: x + (T * T.diff()).integrate() * 2,
        lambda T: x / ls.sqrt((1 - T) ** 2),
    ],
)
def test_a_recursion_works_however_it_is_spelled(definition):
    assert R.fixed_point(definition)[:25] == [0, *CATALAN[:24]]


def test_a_recursion_that_looks_ahead_and_still_converges():
    assert R.fixed_point(lambda T: x**2 + T**2 / x)[:20] == [0, 0, *CATALAN[:18]]


def test_linear_terms_that_cancel_across_a_system():
    S, P = R.fixed_point(lambda S, P: (ls.exp(x + P) - 1 - x - P, ls.exp(x + S) - 1 - x - S))
    assert (x + S + P).laplace()[:8] == [0, 1, 2, 8, 52, 472, 5504, 78416]  # OEIS A006351


def test_one_unknown_may_divide_by_another():
    A, B = R.fixed_point(lambda A, B: (1 + x * A**2, 1 / A + B**2 * x * 0))
    assert B[:10] == [1, *(-c for c in CATALAN[:9])]


def test_a_divisor_that_is_zero_at_the_start_of_the_iteration():
    y = R.fixed_point(lambda y: 1 + (1 / y).integrate())
    assert y[:12] == [sympy.binomial(sympy.S.Half, n) * 2**n for n in range(12)]


@pytest.mark.parametrize(
    "definition",
    [
        lambda f: f,
        lambda f: f + x,
        lambda f: 1 + f,
        lambda f: 2 + f**2,
        lambda f: f.diff() + 1 / (1 - x),
        lambda f: x + 2 * f,
    ],
)
def test_a_circular_definition_is_refused(definition):
    with pytest.raises(ls.IllFounded, match="of f needs itself"):
        R.fixed_point(definition)[:3]


def test_an_unknown_may_be_defined_after_a_failed_read():
    A, B = R.unknown("A"), R.unknown("B")
    A.define(1 + x * B)
    with pytest.raises(ls.IllFounded, match="B was never defined"):
        A[3]
    B.define(A**2)
    assert A[:10] == CATALAN[:10]
    with pytest.raises(ls.LazySeriesError, match="once"):
        B.define(x)


def test_initial_coefficients():
    assert R.fixed_point(lambda f: f.diff().integrate() * 0 + x * f + x**2 * f, initial=[0, 1])[10] == 55


def test_a_recursion_that_meets_a_constant_outside_the_rationals():
    a = sympy.Symbol("a")
    assert R.fixed_point(lambda f: 1 + a * x * f**2)[4] == 14 * a**4
    assert R.fixed_point(lambda f: x * ls.exp(1 + f))[3] == 3 * sympy.E**3 / 2


def test_polya_trees_and_partitions():
    T = R.fixed_point(lambda T: x * ls.exp(R.sum(lambda k: T(x**k) / k, start=1)))
    assert T[:13] == ROOTED_TREES
    U = R.fixed_point(lambda U: x * R.product(lambda k: ls.exp(U(x**k) / k)))
    assert U[:13] == ROOTED_TREES
    assert R.product(lambda k: 1 / (1 - x**k))[:60] == [sympy.partition(n) for n in range(60)]
    assert R.product(lambda k: 1 + x**k)[:50] == R.product(lambda k: 1 / (1 - x ** (2 * k - 1)))[:50]


def test_a_member_that_starts_too_early_is_refused():
    with pytest.raises(ls.LazySeriesError, match="member 2"):
        R.sum(lambda k: x, start=1)[3]


def test_composition_and_reversion_inside_a_recursion():
    assert R.fixed_point(lambda A: 1 + x * A(x * A))[:9] == [1, 1, 1, 2, 5, 16, 59, 246, 1131]  # OEIS A087949
    f = R.fixed_point(lambda f: x + x * f.revert() ** 2)
    assert f(f.revert())[:12] == x[:12] and (f - x - x * f.revert() ** 2)[:12] == [0] * 12


def test_the_solution_of_a_functional_equation_composed():
    B = R.fixed_point(lambda B: x + B(x**2 + x**3))
    assert B(x**2 + x**3)[:9] == [0, 0, 1, 1, 1, 2, 2, 3, 4]  # OEIS A014535


def test_a_solution_of_an_ode_composed_inside_a_recursion():
    E = R.fixed_point(lambda E: 1 + E.integrate())
    T = R.fixed_point(lambda T: x * E(T))
    assert T[1:15] == [Fraction(n ** (n - 1), factorial(n)) for n in range(1, 15)]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 20)), max_size=8))
def test_no_coefficient_depends_on_the_order_of_reads(reads):
    def family():
        T = R.unknown("T")
        square = T**2
        ratio = square / (ls.sin(x) + square)
        T.define(x + square + x * ratio)
        return [T, square, ratio, 1 / T, T(ratio)]

    plain, shuffled = family(), family()
    for which, n in reads:
        assert shuffled[which][n] == family()[which][n]
    assert [f[-1:21] for f in shuffled] == [f[-1:21] for f in plain]
    T = plain[0]
    assert (T - x - T**2 - x * T**2 / (ls.sin(x) + T**2))[:21] == [0] * 21


def test_in_several_variables():
    S, t, u = ls.ring("t u")
    F = S.fixed_point(lambda F: t + u + F**2)
    assert F[3, 4] == CATALAN[6] * comb(7, 3)
    assert S.fixed_point(lambda F: 1 + t * u * F + t * (F - F(t, 0)) / u)[6, 0] == 5


LINKS = {
    "integral": (lambda f: f.integrate(), lambda f, n: Fraction(f[n - 1], n) if n else 0),
    "shift": (lambda f: 3 * x * f, lambda f, n: 3 * f[n - 1] if n else 0),
    "euler": (lambda f: x**2 * f.diff(), lambda f, n: (n - 1) * f[n - 1] if n else 0),
    "dilation": (lambda f: x * f(x**2), lambda f, n: f[n // 2] if n % 2 else 0),
    "square": (lambda f: x * f**2, lambda f, n: sum(f[k] * f[n - 1 - k] for k in range(n))),
}


@given(
    st.lists(
        st.tuples(st.sampled_from(list(LINKS)), st.lists(st.integers(-2, 2), max_size=4)),
        min_size=2,
        max_size=5,
    ),
    st.randoms(),
)
def test_a_ring_of_unknowns_that_each_read_the_next(ring, random):
    unknowns, expected = [R.unknown(f"u{i}") for i in range(len(ring))], [[] for _ in ring]
    for i, (link, polynomial) in enumerate(ring):
        unknowns[i - 1].define(R.series(polynomial) + LINKS[link][0](unknowns[i]))
    for n in range(20):
        for i, (link, polynomial) in enumerate(ring):
            expected[i - 1].append(sum(polynomial[n : n + 1]) + LINKS[link][1](expected[i], n))
    for i in random.sample(range(len(ring)), len(ring)):
        assert unknowns[i][:20] == expected[i]
