import cmath
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import gmpy2
import pytest
import sympy

from lazyseries.domains.floating import complex_field, real_field
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import LimitExceeded, NotASeries, OutsideDomain

RR, CC = real_field(53), complex_field(53)
N = 300

SERIES = {
    "exp": [Fraction(1, math.factorial(n)) for n in range(N)],
    "geometric": [Fraction(1, 10**n) for n in range(N)],
    "factorial": [Fraction(math.factorial(n)) for n in range(N)],
    "theta": [Fraction(1, 2 ** (n * n // 8)) for n in range(N)],
    "jagged": [Fraction(n % 3, 2 ** (3000 * (n % 2))) for n in range(N)],
}


@pytest.mark.parametrize("field", [RR, CC])
@pytest.mark.parametrize("first", SERIES)
@pytest.mark.parametrize("second", ["exp", "geometric"])
def test_block_products_keep_small_coefficients(field, first, second):
    left, right = ([field.convert(q) for q in SERIES[name]] for name in (first, second))
    product = field.block(left).mul_low(field.block(right), N)
    for n in [*range(0, N, 37), N - 1]:
        exact = sum(gmpy2.mpq(p) * gmpy2.mpq(q) for p, q in zip(SERIES[first], SERIES[second][n::-1]))
        assert field.agree(product[n], field.convert(exact))


def test_errors_do_not_build_up_in_a_recurrence():
    # y' = 1 + y^2, y(0) = 1/2
    rounded, exact = [RR.one / 2], [gmpy2.mpq(1, 2)]
    for n in range(N):
        block = RR.block(rounded)
        rounded.append((block.mul_low(block, n + 1)[n] + int(n == 0)) / (n + 1))
        exact.append((sum(p * q for p, q in zip(exact, exact[::-1])) + int(n == 0)) / (n + 1))
    assert all(map(RR.agree, rounded, exact))


def computation(field):
    c = field.apply("exp", field.convert(Fraction(1, 3))) - field.convert(sympy.sqrt(2))
    block = field.block([-(c**k) / 7 for k in range(40)])
    value = (block * block)[30] + field.power(c * c, Fraction(1, 3)) + field.convert(0.1)
    return field.export(value), field.to_sympy(value)


@pytest.mark.parametrize("field", [real_field(200), complex_field(200)])
def test_the_context_of_the_host_is_neither_used_nor_changed(field):
    expected = computation(field)
    with gmpy2.context(precision=5, round=gmpy2.RoundUp, trap_inexact=True) as host:
        assert computation(field) == expected
        assert gmpy2.get_context().precision == 5 and not host.inexact


def test_threads_with_different_precisions():
    fields = [real_field(bits) for bits in (30, 100, 900)] * 8
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(computation, fields)) == list(map(computation, fields))


def test_export_is_correctly_rounded():
    assert RR.export(RR.convert(sympy.pi)) == math.pi
    assert real_field(300).export(real_field(300).convert(sympy.pi)) == gmpy2.const_pi(300)
    assert real_field(300).export(real_field(300).one).precision == 300
    assert CC.export(CC.one).precision == (53, 53)
    assert CC.export(CC.convert(SYMBOLIC.convert(sympy.I * sympy.E))) == complex(0, math.e)


@pytest.mark.parametrize(
    "name",
    ["exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "atanh"],
)
def test_functions(name):
    assert RR.agree(RR.apply(name, RR.convert(0.3)), getattr(math, name)(0.3))
    assert CC.agree(CC.apply(name, CC.convert(0.3 - 2j)), getattr(cmath, name)(0.3 - 2j))


@pytest.mark.parametrize("field", [RR, CC])
def test_exact_values_of_functions(field):
    for name in ["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf", "lambertw"]:
        assert not field.apply(name, field.zero)
    assert not field.apply("log", field.one) and not field.apply("acos", field.one)
    assert field.apply("exp", field.zero) == 1
    assert field.power(field.convert(4), Fraction(1, 2)) == 2


def test_a_negated_number_is_on_the_principal_side_of_the_cut():
    assert CC.export(CC.apply("log", -CC.one)) == complex(0, math.pi)


def test_rounding_error_alone_is_zero():
    root = RR.power(RR.convert(2), Fraction(1, 2))
    assert RR.is_zero(root * root - 2)
    assert RR.is_zero(RR.convert(sympy.sin(2) - 2 * sympy.sin(1) * sympy.cos(1)))
    assert not RR.is_zero(RR.one + Fraction(1, 10**20) - 1)


def test_agreement_is_relative():
    assert RR.agree(RR.convert(0.1), RR.one / 10)
    assert not RR.agree(RR.convert(1e-300), RR.convert(1.0000000001e-300))
    assert not RR.agree(RR.convert(1e-300), RR.zero)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: RR.convert(1j), OutsideDomain),
        (lambda: RR.convert(sympy.I), OutsideDomain),
        (lambda: RR.convert(sympy.Symbol("a")), OutsideDomain),
        (lambda: RR.convert(0.5 * sympy.Symbol("a")), OutsideDomain),
        (lambda: RR.convert(math.inf), NotASeries),
        (lambda: CC.convert(complex(0, math.nan)), NotASeries),
        (lambda: RR.power(-RR.one, Fraction(1, 2)), OutsideDomain),
        (lambda: RR.apply("asin", RR.convert(2)), OutsideDomain),
        (lambda: RR.apply("log", RR.zero), NotASeries),
        (lambda: RR.apply("atanh", -RR.one), NotASeries),
        (lambda: CC.apply("atan", CC.convert(1j)), NotASeries),
        (lambda: RR.apply("exp", RR.convert(1e20)), LimitExceeded),
        (lambda: RR.convert(3) ** 10**10, LimitExceeded),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call()
