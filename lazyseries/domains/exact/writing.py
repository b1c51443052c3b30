"""Exact numbers as SymPy expressions."""

from functools import cmp_to_key, lru_cache
from typing import Any

import sympy
from flint import fmpq

from lazyseries.domains.base import Element
from lazyseries.domains.exact.elements import Exact
from lazyseries.domains.exact.towers import Polynomial, Tower

_LONGEST_FACTORED = 200
_sympy_order = cmp_to_key(sympy.Basic.compare)


def to_sympy(c: Element) -> Any:
    """An expanded sum, or a quotient of one by a factored denominator."""
    if type(c) is not Exact:
        return _rational(c)
    tower, top, bottom = c.tower, c.top, c.bottom
    if bottom is None:
        return _sum(tower, top)
    if len(bottom) == 1:
        return _sum(tower, top, bottom.degrees())
    content, factors = bottom.factor() if len(bottom) <= _LONGEST_FACTORED else (1, [(bottom, 1)])
    top = top / content
    scale = fmpq(0)
    for q in top.coeffs():
        scale = scale.gcd(q)
    powers = [_sum(tower, factor) ** -int(exponent) for factor, exponent in factors]
    return sympy.Mul(_rational(scale), _sum(tower, top / scale), *powers)


def _rational(q: Any) -> Any:
    return sympy.Rational.from_coprime_ints(int(q.p), int(q.q))


@lru_cache(maxsize=1 << 14)
def _monomial(tower: Tower, exponents: tuple[int, ...]) -> tuple[Any, ...]:
    """The factors of the monomial, in SymPy's order."""
    product = sympy.Mul(*(g.expression ** int(e) for g, e in zip(tower.generators, exponents[1:]) if e))
    return () if product is sympy.S.One else tuple(sympy.Mul.make_args(product))


def _sum(tower: Tower, p: Polynomial, divisor: tuple[int, ...] | None = None) -> Any:
    """The polynomial, over the monomial with the exponents `divisor`."""
    monomials = p.monoms()
    if divisor is not None:
        monomials = [tuple(e - d for e, d in zip(exponents, divisor)) for exponents in monomials]
    terms = [(_rational(q), _monomial(tower, m)) for q, m in zip(p.coeffs(), monomials)]
    if all(g.function == "symbol" for g in tower.generators):
        return _sum_of_distinct(terms)
    return sympy.Add(*(q * sympy.Mul._from_args(factors) for q, factors in terms))


def _sum_of_distinct(terms: list[tuple[Any, tuple[Any, ...]]]) -> Any:
    """What `Add` would build from multiples of distinct products of symbols, without its collecting."""
    one, product = sympy.S.One, sympy.Mul._from_args
    constant = [q for q, factors in terms if not factors]
    # Nearly SymPy's order, with ties by rising degree, so that its slow comparison runs once for each term.
    terms.reverse()
    terms.sort(key=lambda term: (len(term[1]), term[0].q != 1, term[0].p, term[0].q))
    products = [product(factors if q is one else (q, *factors), True) for q, factors in terms if factors]
    return sympy.Add._from_args((*constant, *sorted(products, key=_sympy_order)), True)
