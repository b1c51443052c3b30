"""The search for weights, against the inequalities that they must satisfy."""

from itertools import product
from math import factorial
from operator import mul

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries.definitions.nodes import Compose, Integral, Unknown, Variable, as_node, derivative
from lazyseries.definitions.weights import level_weights, weights_for

T, X = Variable(0), Variable(1)


def is_positive(lags, weights):
    return all(sum(map(mul, lag, weights)) > 0 for lag in lags)


@given(st.lists(st.tuples(*[st.integers(-3, 3)] * 3), min_size=1, max_size=3))
def test_weights_are_found_whenever_small_ones_exist(lags):
    found = level_weights(lambda _: [("u", "u", lag) for lag in lags], 3)
    if found is None:
        assert not any(is_positive(lags, weights) for weights in product(range(1, 8), repeat=3))
    else:
        assert is_positive(lags, found)
        assert (found == (1, 1, 1)) == is_positive(lags, (1, 1, 1))


def test_only_cycles_count():
    assert level_weights(lambda _: [("u", "v", (0, -5)), ("v", "u", (3, 3))], 2) == (1, 1)
    assert level_weights(lambda _: [("u", "v", (1, -1)), ("v", "u", (-1, 1))], 2) is None


@pytest.mark.parametrize("order", [1, 2, 3, 7])
def test_time_outweighs_the_order_in_space(order):
    u = Unknown("u")
    time, space = weights_for({u: X + Integral(u * derivative(u, (0, order)), 0)}, 2)
    assert order * space < time <= (order + 1) * space


def test_a_substitution_that_lowers_degrees_is_refused():
    u = Unknown("u")
    assert weights_for({u: 1 + T * (u - Compose(u, (T, as_node(0)))) / X}, 2) is not None
    assert weights_for({u: 1 + T * derivative(Compose(u, (X, T)), (0, 1))}, 2) is None


def test_fixed_point_finds_the_weights_of_the_heat_equation():
    ring, t, x = ls.ring("t x")
    u = ring.fixed_point(lambda u: 1 / (1 - x) + u.diff(x, 2).integrate(t))
    for i, j in product(range(5), repeat=2):
        assert u[i, j] == factorial(2 * i + j) // (factorial(i) * factorial(j))
