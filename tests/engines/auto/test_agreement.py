"""Every method gives the same coefficients, and the same errors at the same degrees."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import lazyseries as ls

LENGTH = 40
DOMAINS = ["QQ", "QQ", "GF(2)", "GF(7)", "GF(31)", "GF(61)", "GF(1009)", f"GF({2**89 - 1})"]


def fixed(R, function, **keywords):
    result = R.fixed_point(function, **keywords)
    return result[0] if isinstance(result, tuple) else result


UNARY = {
    "exp": lambda R, x, f: ls.exp(x * f),
    "log": lambda R, x, f: ls.log(1 + x * f),
    "sin": lambda R, x, f: ls.sin(x * f),
    "cosh": lambda R, x, f: ls.cosh(x * f),
    "tan": lambda R, x, f: ls.tan(x * f),
    "asin": lambda R, x, f: ls.asin(x * f),
    "atan": lambda R, x, f: ls.atan(x * f),
    "sqrt": lambda R, x, f: ls.sqrt(1 + x * f),
    "root": lambda R, x, f: (1 + x * f) ** Fraction(-2, 3),
    "power": lambda R, x, f: (1 + x * f) ** 300,
    "reciprocal": lambda R, x, f: 1 / (1 - x * f),
    "pole": lambda R, x, f: f / x**2,
    "derivative": lambda R, x, f: f.diff(),
    "integral": lambda R, x, f: f.integrate(),
    "laplace": lambda R, x, f: f.laplace(),
    "borel": lambda R, x, f: f.borel(),
    "dilation": lambda R, x, f: f(-(x**2)),
    "euler": lambda R, x, f: f(x / (1 - x)),
    "reversion": lambda R, x, f: (x + x**2 * f).revert(),
    "quadratic": lambda R, x, f: fixed(R, lambda y: f + x * y**2),
    "sequence": lambda R, x, f: fixed(R, lambda y: x * f / (1 - y)),
    "radical": lambda R, x, f: fixed(R, lambda y: x * f * ls.sqrt(1 + y)),
    "linear": lambda R, x, f: fixed(R, lambda y: 1 + (f * y).integrate()),
    "forced": lambda R, x, f: fixed(R, lambda y: f + x**2 * y.diff()),
    "pair": lambda R, x, f: fixed(R, lambda y, z: (1 + z.integrate(), (f * y).integrate())),
    "trees": lambda R, x, f: fixed(R, lambda y, z: (f + x * z**2, 1 + x * y * z)),
    "initial": lambda R, x, f: fixed(R, lambda y: f + x * y**2, initial=[3, 0, 1]),
    "functional": lambda R, x, f: fixed(R, lambda y: 1 + x * f * y(x**2)),
    "map": lambda R, x, f: f.map(lambda n, c: c * n + 1),
}
BINARY = {
    "sum": lambda R, x, f, g: f - 3 * g,
    "product": lambda R, x, f, g: f * g,
    "composition": lambda R, x, f, g: f(x * g),
    "hadamard": lambda R, x, f, g: f.hadamard(g),
}
polynomials = st.lists(st.sampled_from([0, 1, 1, -1, 2, -4, Fraction(1, 3)]), min_size=1, max_size=3)


def grown(trees):
    unary = st.tuples(st.sampled_from(list(UNARY)), trees)
    return st.one_of(unary, unary, st.tuples(st.sampled_from(list(BINARY)), trees, trees))


definitions = grown(st.one_of(polynomials, grown(st.one_of(polynomials, grown(polynomials)))))


def built(tree, R, x):
    if isinstance(tree, list):
        return R.series(tree)
    return (UNARY | BINARY)[tree[0]](R, x, *(built(part, R, x) for part in tree[1:]))


def outcome(read):
    try:
        return read()
    except ls.LazySeriesError as error:
        return type(error)


def check(tree, domain):
    def series(method):
        return built(tree, *ls.ring("x", domain)).using(method)

    def stepwise(method):
        f = series(method)
        return [outcome(lambda n=n: f[n]) for n in range(-2, LENGTH)]

    expected = stepwise("relaxed")
    assert stepwise("auto") == expected
    failures = [c for c in expected if isinstance(c, type)]
    if not failures:
        assert series("auto")[-2:LENGTH] == expected
        assert series("auto")[LENGTH - 1] == expected[-1]
        with suppress(ls.Unsupported):
            assert series("newton")[-2:LENGTH] == expected
        f = series("auto")
        assert f[-2:25] + [f[n] for n in range(25, LENGTH)] == expected


@pytest.mark.usefixtures("shrunk")
@settings(max_examples=60)
@given(definitions, st.sampled_from(DOMAINS))
@example(("quadratic", [1]), "GF(31)")
@example(("sqrt", [-2, -3]), "GF(61)")
@example(("sequence", [1, -1]), DOMAINS[-1])
@example(("exp", [1, 1]), "GF(31)")
def test_all_methods_agree(tree, domain):
    check(tree, domain)


@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize("name", UNARY)
def test_each_rule(name):
    check((name, [1, 2]), "QQ")
    check((name, [1, 2]), "GF(1009)")
