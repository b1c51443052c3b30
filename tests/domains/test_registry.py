from fractions import Fraction

import gmpy2
import pytest
import sympy

from lazyseries.domains.registry import common_domain, declared_parameters, domain_of, parse_domain
from lazyseries.errors import BadInput, LimitExceeded

a, b = sympy.symbols("a b")


@pytest.mark.parametrize(
    ("spec", "name", "parameters"),
    [
        (" QQ ", "QQ", ()),
        ("GF(101)", "GF(101)", ()),
        ("GF(119*2^23 + 1)", "GF(998244353)", ()),
        ("RR", "RR(53)", ()),
        ("CC( 200 )", "CC(200)", ()),
        ("QQ(b, a)", "symbolic", (b, a)),
        ("QQ<sqrt(2), I>", "symbolic", ()),
        ("QQ<2^(1/3)>(a)", "symbolic", (a,)),
        ("QQ(a,pi,log(2))<sqrt(2)>", "symbolic", (a,)),
        (sympy.QQ, "QQ", ()),
        (sympy.GF(7), "GF(7)", ()),
        (sympy.RR, "RR(53)", ()),
        (sympy.CC, "CC(53)", ()),
        (sympy.QQ_I, "symbolic", ()),
        (sympy.EX, "symbolic", ()),
        (sympy.QQ.algebraic_field(sympy.sqrt(2)), "symbolic", ()),
        (sympy.QQ[a].frac_field(b), "symbolic", (a, b)),
    ],
)
def test_spellings(spec, name, parameters):
    domain = parse_domain(spec)
    assert domain.name == name
    assert parse_domain(domain) is domain is parse_domain(spec)
    assert declared_parameters(spec) == parameters


@pytest.mark.parametrize(
    "spec",
    [
        *[
            "Q",
            "QQa",
            "QQ(",
            "QQ()",
            "QQ(a,)",
            "QQ(a))",
            "QQ<a)",
            "QQ(a;b)",
            "GF",
            "GF(4)",
            "GF(1)",
            "GF(-7)",
            "GF(p)",
            "RR(0)",
            "RR(1.5)",
            "GF(7)(a)",
        ],
        *["", "QQ(a b)", 7, None, sympy.GF(7)[a], sympy.RR[a]],
    ],
)
def test_bad_spellings(spec):
    with pytest.raises(BadInput):
        parse_domain(spec)


@pytest.mark.parametrize(
    "spec", ["RR(10^9)", "GF(9^999999999)", "GF(2^1000003 - 1)", "QQ(" + "a," * 10**5 + "a)"], ids=range(4)
)
def test_limits(spec):
    with pytest.raises(LimitExceeded):
        parse_domain(spec)


@pytest.mark.parametrize(
    ("first", "second", "common"),
    [
        ("QQ", "GF(7)", "GF(7)"),
        ("QQ", "QQ(a)", "QQ(a)"),
        ("QQ(a)", "QQ<I>", "QQ(a)"),
        ("QQ(pi)", "RR(80)", "RR(80)"),
        ("RR(80)", "RR(53)", "RR(53)"),
        ("RR(53)", "CC(80)", "CC(53)"),
    ],
)
def test_common_domain(first, second, common):
    first, second, common = map(parse_domain, (first, second, common))
    assert common_domain(first, second) is common_domain(second, first) is common


@pytest.mark.parametrize("other", ["GF(5)", "RR", "QQ(a)"])
def test_a_prime_field_mixes_with_nothing_else(other):
    with pytest.raises(BadInput):
        common_domain(parse_domain("GF(7)"), parse_domain(other))


@pytest.mark.parametrize(
    ("value", "name"),
    [
        (Fraction(1, 2), "QQ"),
        (gmpy2.mpq(1, 2), "QQ"),
        (sympy.Integer(3), "QQ"),
        (a + sympy.pi, "symbolic"),
        (0.5, "RR(53)"),
        (1j, "CC(53)"),
        (gmpy2.mpfr(1, 100), "RR(100)"),
        (0.5 + sympy.I, "CC(53)"),
    ],
)
def test_domain_of(value, name):
    domain = domain_of(value)
    assert domain.name == name
    assert not domain.is_zero(domain.convert(value))
