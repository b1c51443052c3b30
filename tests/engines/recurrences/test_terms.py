from fractions import Fraction
from math import comb, factorial

import gmpy2
import pytest
import sympy
from flint import nmod_poly

import lazyseries as ls
from lazyseries.engines.recurrences.tables import Table


def involutions(length):
    """n! times the coefficients of exp(x + x^2/2)."""
    counts = [1, 1]
    for n in range(2, length):
        counts.append(counts[-1] + (n - 1) * counts[-2])
    return counts


def test_unrolled_fractions_are_in_lowest_terms():
    f = ls.expand("exp(x + x^2/2)")
    expected = [gmpy2.mpq(c, gmpy2.fac(n)) for n, c in enumerate(involutions(1500))]
    found = f[:700] + [f[n] for n in range(700, 1500)]
    assert [c.as_integer_ratio() for c in found] == [c.as_integer_ratio() for c in expected]
    assert isinstance(f._reader.view.stream, Table) and f.known >= 1500


@pytest.mark.parametrize("text", ["exp(x)*sin(x)/(1 - x)", "sqrt(1 - x/3 + x^2/5)", "cos(x) + x/(7 - x^2)"])
def test_unrolling_agrees_with_the_relaxed_engine(text):
    f = ls.expand(text)
    assert f[:800] == f.using("relaxed")[:800]
    assert isinstance(f._reader.view.stream, Table)


def test_constants_outside_the_rationals():
    f = ls.expand("exp(1 + x)/(1 - x)")
    assert f[:400][399] == sympy.E * sum(sympy.Rational(1, factorial(k)) for k in range(400))


@pytest.mark.parametrize(
    "text, n, value",
    [
        ("(1 - sqrt(1 - 4*x))/(2*x)", 20_000, lambda n: comb(2 * n, n) // (n + 1)),
        ("exp(x + x^2/2)", 5001, lambda n: Fraction(involutions(n + 1)[n], factorial(n))),
        ("sin(x)/x^3", 5000, lambda n: Fraction(-1, factorial(n + 3))),
        ("sin(x)", 10**12, lambda n: 0),
        ("x/(1 - x - x^2)", 10**7, gmpy2.fib),
        ("(1 + x^9)/(3 - 2*x)", 10**4, lambda n: Fraction(2**n + 2 ** (n - 9) * 3**9, 3 ** (n + 1))),
        ("1/(1 - x)^3", 10**18, lambda n: comb(n + 2, 2)),
        ("1/(1 - x^2)/(1 - x^4)", 10**30, lambda n: n // 4 + 1),
    ],
)
def test_a_far_coefficient_comes_alone_and_is_kept(text, n, value):
    f = ls.expand(text)
    known = f.known
    assert f[n] == value(n)
    assert f[n] is f[n] and f.known == known


def test_a_far_coefficient_of_a_fixed_point_and_of_a_transform():
    R, x = ls.ring("x")
    assert R.fixed_point(lambda T: 1 + x * T**3)[10**4] == comb(3 * 10**4, 10**4) // (2 * 10**4 + 1)
    assert ls.exp(x + x**2 / 2).laplace()[6000] == involutions(6001)[-1]


@pytest.mark.parametrize("p", [2, 998244353])
def test_far_coefficients_modulo_a_prime(p):
    f, n = ls.expand("1/(1 - x - x^50)", domain=f"GF({p})"), 10**18
    # The first 50 coefficients are ones, so a remainder by the characteristic polynomial is summed.
    characteristic = nmod_poly([-1] + [0] * 48 + [-1, 1], p)
    assert f[n : n + 2] == [int(nmod_poly([0, 1], p).pow_mod(k, characteristic)(1)) for k in (n, n + 1)]


def test_many_far_requests_turn_into_one_pass():
    f = ls.expand("1/sqrt(1 - 4*x)")
    assert all(f[n] == gmpy2.comb(2 * n, n) for n in range(5000, 4950, -1))
    assert f.known > 4950
