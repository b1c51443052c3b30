"""Newton iteration and the relaxed engine give the same coefficients, and the same errors."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries.api.series import Series

FIELDS = ["QQ", "GF(1000003)", "GF(7)"]
SMALL = st.integers(-3, 3)
# Far requests, with some coefficients read one after another.
REQUESTS = st.lists(st.integers(0, 37), max_size=3).map(lambda far: [*far, *range(-2, 38)])

# Each of these makes a power series of power series.
REGULAR = [
    "({0}) + ({1})",
    "({0})*({1})",
    "2*({0})^2 - ({1})",
    "({0})/(1 + x*({1}))",
    "(1 - x*({0}))^(1/2)",
    "(1 + x*({0}))^(-2/3)",
    "exp(x*({0}))",
    "log(1 + x*({0}))",
    "sin(x*({0}))",
    "cosh(x*({0}))",
    "tan(x*({0}))",
    "asin(x*({0}))",
]
OTHERS = ["({0})/(x^2*(1 + x*({1})))", "diff({0}, x)", "integrate({0}, x)", "lambertw(x*({0}))", "({0})^(-2)"]


def expressions(atoms, templates, size):
    def compound(parts):
        return st.builds(str.format, st.sampled_from(templates), parts, parts)

    return st.recursive(st.sampled_from(atoms), compound, max_leaves=size)


def outcome(action, *arguments):
    try:
        return action(*arguments)
    except (ls.NotASeries, ls.IllFounded) as error:
        return type(error).__name__


def assert_agree(make, requests, read=Series.__getitem__):
    relaxed, newton = outcome(make, "relaxed"), outcome(make, "newton")
    if isinstance(relaxed, str):
        assert newton == relaxed
        return
    for f, g in zip(relaxed, newton):
        for n in requests:
            expected = outcome(read, f, n)
            assert outcome(read, g, n) == expected, n


@pytest.mark.parametrize("domain", FIELDS)
@given(expressions(["1 + x", "x - 2*x^3", "2", "1/(1 - x)"], REGULAR + OTHERS, 6), REQUESTS)
def test_expressions(domain, text, requests):
    assert_agree(lambda method: [ls.expand(text, domain=domain, method=method)], requests)


@pytest.mark.parametrize("domain", FIELDS)
@given(st.lists(expressions(["u", "v", "x", "u + 1", "u*v"], REGULAR, 3), min_size=2, max_size=2), st.data())
@settings(max_examples=20)
def test_ordinary_systems(domain, sides, data):
    a, b = data.draw(SMALL), data.draw(SMALL)
    first = data.draw(st.sampled_from(["u' = {}; u(0) = {}", "u'' = u'^2 + {}; u'(0) = 1; u(0) = {}"]))
    second = data.draw(st.sampled_from(["v' = {}; v(0) = {}", "v = x*({}) + {}"]))
    text = f"{first.format(sides[0], a)}; {second.format(sides[1], b)}"
    assert_agree(lambda method: ls.solve(text, domain=domain, method=method).values(), [9, *range(20)])


@pytest.mark.parametrize("domain", FIELDS[:2])
@given(
    expressions(["u", "v", "t", "u_x", "v_x"], REGULAR[:7], 3),
    expressions(["u", "v", "x", "v_x"], REGULAR, 3),
)
@settings(max_examples=15)
def test_partial_systems(domain, first, second):
    text = f"u_t = {first}; v_t = {second}; u(0, x) = 1/(1 - x); v(0, x) = 2 + x^2"
    assert_agree(
        lambda method: ls.solve(text, variables="t x", domain=domain, method=method).values(),
        [4, *range(9)],
        Series.homogeneous,
    )


@pytest.mark.parametrize("domain", FIELDS)
@given(expressions(["1 + y", "x - y", "(x^2 - y^2)/(x + y)"], REGULAR, 4))
def test_expressions_in_two_variables(domain, text):
    assert_agree(
        lambda method: [ls.expand(text, variables="x y", domain=domain, method=method)],
        [5, *range(10)],
        Series.homogeneous,
    )


@pytest.mark.parametrize("domain", FIELDS)
@given(st.lists(SMALL, min_size=1, max_size=6), REQUESTS)
@settings(max_examples=6)
def test_composition_and_reversion_of_a_source(domain, cycle, requests):
    def make(method):
        R, x = ls.ring("x", domain)
        f = R.series(lambda n: cycle[n % len(cycle)])
        tree = R.fixed_point(lambda T: x * f(T))
        return [
            g.using(method) for g in (f(x / (1 - x)), (x + x**2 * f).revert(), tree, f.hadamard(1 / (1 - x)))
        ]

    assert_agree(make, requests)


@pytest.mark.parametrize(
    "text",
    [
        "y' = a + y^2; y(0) = b",
        "y = 1 + a*x*y^3",
        "y' = sqrt(2 + y); y(0) = 0",
        "y'' = -sin(y); y(0) = 1; y'(0) = 0",
        "y'^2 + y^4 = a^2; y(0) = 0; y'(0) = a",
    ],
)
def test_symbolic_coefficients(text):
    assert_agree(lambda method: ls.solve(text, method=method).values(), range(9))
