"""The laws that every domain obeys."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries.domains.registry import parse_domain
from lazyseries.errors import BadInput

a, b = sympy.symbols("a b")
sqrt = sympy.sqrt

# A spelling, and the numbers whose rational combinations are drawn.
KINDS = {
    "rationals": ("QQ", [1]),
    "small prime": ("GF(5)", [1]),
    "word prime": ("GF(2^61 - 1)", [1]),
    "large prime": ("GF(2^127 - 1)", [1]),
    "polynomials": ("QQ(a,b)", [1, a, a**2, a * b]),
    "fractions": ("QQ(a,b)", [1, a, 1 / b, 1 / (a + 1)]),
    "radicals": ("QQ<sqrt(2)>", [1, sqrt(2), sqrt(6), sympy.I, sympy.cbrt(2)]),
    "dependent radicals": ("QQ<sqrt(2)>", [1, sqrt(2), sqrt(3 + 2 * sqrt(2))]),
    "roots of parameters": ("QQ(a)", [1, a, sqrt(1 - a**2), sqrt(1 / a)]),
    "constants": ("QQ(pi)", [1, sympy.pi, sympy.exp(sympy.S.Half), sympy.sin(1), sympy.log(2)]),
    "doubles": ("RR(53)", [1, sympy.pi]),
    "complex": ("CC(200)", [1, sympy.I, sympy.E]),
}
every_domain = pytest.mark.parametrize("kind", KINDS)
fractions = st.builds(Fraction, st.integers(-9, 9), st.sampled_from([1, 2, 3]))
recipes = st.lists(st.tuples(fractions, st.integers(0, 19)), min_size=1, max_size=2)
blocks = st.lists(recipes, max_size=5)


def build(kind, *drawn):
    spelling, atoms = KINDS[kind]
    domain = parse_domain(spelling)
    sums = [sum(sympy.Rational(q) * atoms[i % len(atoms)] for q, i in recipe) for recipe in drawn]
    return domain, *map(domain.convert, sums)


def same(domain, left, right):
    return len(left) == len(right) and all(map(domain.agree, left, right))


def schoolbook(domain, left, right, n):
    product = [domain.zero] * n
    for i, p in enumerate(left):
        for j, q in enumerate(right[: max(n - i, 0)]):
            product[i + j] += p * q
    return product


@every_domain
@given(recipes, recipes, recipes)
def test_field_laws(kind, first, second, third):
    domain, p, q, r = build(kind, first, second, third)
    assert domain.agree(p + q, q + p)
    assert domain.agree((p + q) + r, p + (q + r))
    assert domain.agree((p * q) * r, p * (r * q))
    assert domain.agree(p * (q - r), p * q - p * r)
    assert domain.is_zero(-p + p)
    assert domain.agree(p**3, p * p * p)
    assert domain.agree(2 * p - 1, p * domain.one + p - domain.one)
    assert domain.agree(1 - p, -(p - 1))
    assert domain.agree(domain.dot([p, q, r], [r, p]), p * r + q * p)
    if not domain.is_zero(q):
        assert domain.agree(p / q * q, p)
        assert domain.agree(p / q + r, (p + r * q) / q)
        assert domain.agree(q**-2, 1 / q / q)


@every_domain
@given(recipes, recipes)
def test_export_and_convert_are_inverse(kind, first, second):
    domain, p, q = build(kind, first, second)
    c = p if domain.is_zero(q) else p / q
    assert domain.agree(domain.convert(domain.export(c)), c)
    assert domain.agree(domain.convert(domain.to_sympy(c)), c)
    assert domain.bits(c) > 0


@every_domain
@given(blocks, blocks, recipes, st.integers(0, 10))
def test_blocks_are_polynomials(kind, first, second, third, n):
    domain, c, *elements = build(kind, third, *first, *second)
    left, right = elements[: len(first)], elements[len(first) :]
    p, q = domain.block(left), domain.block(right)
    u, v = (side + [domain.zero] * (12 - len(side)) for side in (left, right))
    expected = [
        (p * q, schoolbook(domain, left, right, 10)),
        (p.mul_low(q, n), schoolbook(domain, left, right, n) + [domain.zero] * 2),
        (p + q, [s + t for s, t in zip(u, v)]),
        (-p - q, [-s - t for s, t in zip(u, v)]),
        (p * c, [s * c for s in u]),
        (p.left_shift(n), [domain.zero] * n + u),
        (p.right_shift(n), u[n:]),
        (p.truncate(n), u[:n] + [domain.zero] * 5),
        (p.derivative(), [k * s for k, s in enumerate(u)][1:]),
    ]
    for block, coefficients in expected:
        assert same(domain, domain.unblock(block, len(coefficients)), coefficients)
    assert domain.agree(p[n], u[n])
    assert p.length() == len(p.coeffs()) == max((k + 1 for k, s in enumerate(u) if s), default=0)


@every_domain
@pytest.mark.parametrize("stride", [1, 2])
def test_long_block_products(kind, stride):
    drawn = [[(Fraction(k * k % 7 - 3, 3) * (k % stride == 0), k // 3)] for k in range(1, 90)]
    domain, *elements = build(kind, *drawn)
    left, right = elements[:40], elements[41:]
    product = domain.block(left).mul_low(domain.block(right), 70)
    # The offset hides rounding error where a sum cancels.
    actual, expected = domain.unblock(product, 70), schoolbook(domain, left, right, 70)
    assert same(domain, [c + 1001 for c in actual], [c + 1001 for c in expected])


@every_domain
def test_bad_values_are_refused(kind):
    domain, *_ = build(kind)
    with pytest.raises(ZeroDivisionError):
        domain.one / domain.zero
    if domain.exact:
        with pytest.raises(BadInput, match="float"):
            domain.convert(0.1)
