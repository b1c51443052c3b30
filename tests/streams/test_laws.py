"""Ring and calculus laws, with blocks so small that short inputs cross every size."""

from fractions import Fraction
from math import factorial
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries.domains.registry import parse_domain
from tests import naive

N = 37
numbers = st.one_of(st.just(0), st.fractions(-9, 9, max_denominator=4))
lists = st.lists(numbers, max_size=N)
DOMAINS = {"QQ": None, "GF(101)": 101, "GF(2^127 - 1)": 2**127 - 1}


@pytest.fixture(params=[("QQ", 1, 4), ("QQ", 4, 1), ("GF(101)", 2, 1), ("GF(2^127 - 1)", 2, 2)], ids=str)
def field(request):
    name, size, tiles = request.param
    ring, p = ls.ring("x", name)[0], DOMAINS[name]

    def read(f, n=N):
        return f.using("relaxed")[:n]

    with patch.multiple(parse_domain(name), smallest_block=size, tiles=tiles):
        yield (lambda a: ring.series(iter(a))), ring, read, (lambda a: naive.modulo(a, p) if p else a)


@given(lists, lists)
def test_every_kind_of_product_is_the_naive_one(field, a, b):
    lazy, ring, read, expected = field
    f = lazy(a)
    assert read(f * lazy(b)) == expected(naive.product(a, b, N))
    assert read(f * ring.series(b)) == expected(naive.product(a, b, N))
    assert read(ring.series(a) * ring.series(b)) == expected(naive.product(a, b, N))
    assert read(f * f) == expected(naive.product(a, a, N))


@given(lists, lists, st.integers(1, 6), st.integers(1, 6), st.integers(0, N))
def test_sparse_factors_that_may_stop_being_sparse(field, a, b, step, other_step, stray):
    lazy, _, read, expected = field
    a = [c for value in [1, *a] for c in [value] + [0] * (2 * step - 1)]
    b = naive.padded([c for value in [3, *b] for c in [value] + [0] * (2 * other_step - 1)], N + 1)
    b[stray] += 4
    assert read(lazy([0, *a]) * lazy(b)) == expected(naive.product([0, *a], b, N))
    assert read(lazy(b) / lazy(a)) == expected(naive.quotient(b, a, N))
    assert read(lazy(b) ** 2) == expected(naive.product(b, b, N))


@given(lists, lists, lists)
def test_ring_laws(field, a, b, c):
    lazy, _, read, _ = field
    f, g, h = lazy(a), lazy(b), lazy(c)
    assert read((f * g) * h) == read(f * (g * h))
    assert read(f * (g - h)) == read(f * g - h * f)
    assert read(f**3) == read(f * f * f)


@given(lists, lists, st.integers(0, 3))
def test_quotients(field, a, b, late):
    lazy, ring, read, expected = field
    right = expected(naive.quotient(a, [2, *b], N))
    for make in (lazy, ring.series):
        assert read(lazy([0] * late + a) / make([0] * late + [2, *b])) == right


@given(lists, lists)
def test_calculus(field, a, b):
    lazy, _, read, expected = field
    f, g = lazy(a), lazy(b)
    assert read(f.diff()) == expected([c * n for n, c in enumerate(naive.padded(a, N + 1))][1:])
    assert read(f.integrate().diff()) == read(f)
    assert read((f * g).diff()) == read(f.diff() * g + f * g.diff())


@given(lists, lists)
def test_composition_and_reversion(field, a, b):
    lazy, ring, read, expected = field
    for make in (lazy, ring.series):
        assert read(make(a)(make([0, *b])), 12) == expected(naive.composition(a, [0, *b], 12))
    f = lazy([0, 3, *b])
    assert read(f(f.revert()), 12) == [0, 1] + [0] * 10


@given(lists)
def test_functions_are_their_taylor_series_composed(field, a):
    lazy, _, read, expected = field
    f, n = lazy([0, *a]), 10
    taylor = {
        ls.exp: lambda k: Fraction(1, factorial(k)),
        ls.sin: lambda k: Fraction(k % 2 * (-1) ** (k // 2), factorial(k)),
        ls.atanh: lambda k: Fraction(k % 2, k or 1),
        ls.lambertw: lambda k: Fraction((-k) ** (k - 1), factorial(k)) if k else 0,
    }
    for function, coefficient in taylor.items():
        right = naive.composition([coefficient(k) for k in range(n)], [0, *a], n)
        assert read(function(f), n) == expected(right)
    assert read(ls.log(ls.exp(f))) == read(f)
    assert read(((1 + f) ** Fraction(2, 3)) ** 3) == read((1 + f) ** 2)
