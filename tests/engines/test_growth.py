from math import comb

import pytest

import lazyseries as ls
from lazyseries import budget


@pytest.mark.parametrize("method", ["auto", "relaxed", "newton"])
@pytest.mark.parametrize(
    "text, keywords, key",
    [
        ("x/(1 - x - x^2)", {}, 10**18),
        ("1/sqrt(1 - 4*x)", {}, 10**12),
        ("1/sqrt(1 - 4*x)", {}, slice(10**6)),
        ("exp(x)", {}, slice(10**7)),
        ("exp(exp(x) - 1)", {}, 10**6),
        ("tan(x)", {"domain": "GF(998244353)"}, 9 * 10**7),
        ("exp(x + y)/(1 - x - x*y)", {"variables": "x y"}, (10**5, 10**5)),
        ("1 + x", {}, slice(10**30)),
    ],
)
def test_what_cannot_fit_is_refused_at_once(text, keywords, key, method):
    f = ls.expand(text, method=method, **keywords)
    with budget.time_limit(20), pytest.raises(ls.LimitExceeded):
        f[key]


def test_coefficients_whose_size_doubles():
    R, x = ls.ring("x")
    squares = R.fixed_point(lambda f: 2 + x * f.hadamard(f))
    with pytest.raises(ls.LimitExceeded):
        squares[45]
    assert squares[5] == 2**32


def test_growth_that_stops_is_not_refused():
    R, x = ls.ring("x")
    assert (R.series([comb(200, k) for k in range(201)]) / (1 - x)).using("relaxed")[4 * 10**5] == 2**200
    assert (3 ** (10**4) * x**20 / (1 - x))[:2000][-1] == 3 ** (10**4)
