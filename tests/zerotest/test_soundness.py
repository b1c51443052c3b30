"""Identities that are true by construction, and the same ones broken by a late term."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries import budget
from lazyseries.zerotest.outcome import Doubt, Stuck
from lazyseries.zerotest.shortcuts import attempts

# Each is zero for all series u and v that vanish at the origin.
LAWS = [
    lambda u, v: ls.exp(u + v) - ls.exp(u) * ls.exp(v),
    lambda u, v: ls.sin(u + v) - ls.sin(u) * ls.cos(v) - ls.cos(u) * ls.sin(v),
    lambda u, v: ls.log((1 + u) * (1 + v)) - ls.log(1 + u) - ls.log(1 + v),
    lambda u, v: ls.atan(u) + ls.atan(v) - ls.atan((u + v) / (1 - u * v)),
    lambda u, v: ls.sqrt((1 + u) ** 2 * (1 + v)) - (1 + u) * ls.sqrt(1 + v),
    lambda u, v: ls.asin(ls.sin(u)) - u,
    lambda u, v: ls.lambertw(u * ls.exp(u)) - u,
    lambda u, v: (u.diff() * v).integrate() + (u * v.diff()).integrate() - u * v,
    lambda u, v: ls.tanh(u)(v) - ls.tanh(u(v)),
    lambda u, v: (1 + u) ** Fraction(2, 3) - ls.exp(2 * ls.log(1 + u) / 3),
]
SHAPES = [
    lambda f: f,
    ls.sin,
    ls.atan,
    lambda f: ls.exp(f) - 1,
    lambda f: f / (1 - f),
    lambda f: f * ls.sqrt(1 + f),
]

arguments = st.tuples(st.sampled_from(SHAPES), st.sampled_from([-2, -1, 1, 2, 3]), st.integers(-1, 1))
identities = st.tuples(st.sampled_from(LAWS), arguments, arguments)


def built(identity):
    law, *parts = identity
    _, x = ls.ring("x")
    return law(*(shape(a * x + b * x**2) for shape, a, b in parts)), x


def proofs_of(f):
    """What the provers find with no search for a witness before them."""
    for attempt in attempts(f._node, f._space.scope, f._space.frame):
        with suppress(Doubt, Stuck, budget.OutOfTime), budget.time_limit(0.2):
            if (outcome := attempt(4)).witness is None:
                yield outcome


@given(identities)
def test_a_true_identity_is_proved(identity):
    assert built(identity)[0] == 0


@settings(max_examples=20)
@given(identities, st.integers(30, 90), st.sampled_from([1, -3, 2**61 - 1]))
def test_a_late_term_is_found(identity, degree, c):
    zero, x = built(identity)
    assert ls.zero_test(zero + c * ls.sin(x) ** degree).witness == ((degree,), c)


@given(identities, st.integers(9, 14))
def test_no_prover_accepts_a_late_term(identity, degree):
    zero, x = built(identity)
    assert not list(proofs_of(zero + x**degree * ls.exp(x)))


@settings(max_examples=20)
@given(identities, st.none() | st.integers(10, 40))
def test_the_procedure_alone_is_never_wrong(identity, degree):
    f, x = built(identity)
    with suppress(ls.Undecided):
        verdict = ls.zero_test(f if degree is None else f + x**degree, shortcuts=False, timeout=0.15)
        assert verdict.witness == (None if degree is None else ((degree,), 1))


@pytest.mark.parametrize(
    "late",
    [
        lambda x: x**40 * ls.exp(x),
        lambda x: ls.sqrt(x**40 + x**41) + x**20 * ls.sqrt(1 + x),
        lambda x: (x**40 * ls.exp(x)).integrate(),
        lambda x: ls.sqrt(ls.sin(x) ** 60),
        lambda x: ls.log(1 + ls.sin(x) ** 20),
    ],
)
def test_no_prover_accepts_a_series_that_starts_late(late):
    _, x = ls.ring("x")
    assert not list(proofs_of(late(x)))


@pytest.mark.parametrize("order", [12, 25])
def test_a_root_of_the_indicial_equation_is_read(order):
    """The equation has the solution zero too, which agrees with this one below that order."""
    y = ls.solve(f"x*y' = ({order} + x)*y; diff(y, x, {order})(0) = 1")["y"]
    assert not list(proofs_of(y))
