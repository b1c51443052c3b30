"""Small algebraic systems over any domain, as they arise at the expansion point."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpz_mod_poly_ctx

from lazyseries import budget
from lazyseries.domains.base import Domain, Element
from lazyseries.errors import Undecided

# The indices of a monomial's symbols, with repeats, highest first.
Monomial: TypeAlias = tuple[int, ...]
# A polynomial, none of whose coefficients is zero.
Sparse: TypeAlias = dict[Monomial, Element]

# A Gröbner basis cannot be interrupted, so it is sought only for systems within this Bézout number.
_MAX_BEZOUT = 64
_MAX_SYMBOLS = 6


class Row(NamedTuple):
    """A consequence of some polynomials, by their indices, which holds if the `divisors` are not zero."""

    polynomial: Sparse
    sources: frozenset[int]
    divisors: Mapping[int, Element]

    def using(self, other: "Row", polynomial: Sparse) -> "Row":
        """A consequence of both rows."""
        return Row(polynomial, self.sources | other.sources, {**self.divisors, **other.divisors})


class Algebra:
    """Polynomials over a domain.

    >>> from lazyseries.domains.rationals import QQ
    >>> Algebra(QQ).roots({(0, 0): fmpq(4), (): fmpq(-1)})
    [-1/2, 1/2]
    """

    def __init__(self, domain: Domain) -> None:
        self.domain = domain

    def constant(self, c: Element) -> Sparse:
        return {} if self.domain.is_zero(c) else {(): c}

    def symbol(self, index: int) -> Sparse:
        return {(index,): self.domain.one}

    def number(self, p: Sparse) -> Element | None:
        """The value of a constant polynomial."""
        return None if any(p) else p.get((), self.domain.zero)

    def symbols(self, p: Sparse) -> set[int]:
        return {index for monomial in p for index in monomial}

    def degree(self, p: Sparse) -> int:
        return max(map(len, p))

    def add(self, p: Sparse, q: Sparse) -> Sparse:
        total = dict(p)
        for monomial, c in q.items():
            self._add_term(total, monomial, c)
        return total

    def significant(self, total: Sparse, summands: Iterable[Sparse]) -> Sparse:
        """A sum without the coefficients that are only the rounding errors of its summands."""
        if self.domain.exact:
            return total
        parts, negligible = list(summands), self.domain.negligible
        return {m: c for m, c in total.items() if not negligible(c, (p[m] for p in parts if m in p))}

    def multiply(self, p: Sparse, q: Sparse) -> Sparse:
        product: Sparse = {}
        for first, a in p.items():
            for second, b in q.items():
                self._add_term(product, tuple(sorted(first + second, reverse=True)), a * b)
        return product

    def _add_term(self, p: Sparse, monomial: Monomial, c: Element) -> None:
        if monomial not in p:
            p[monomial] = c
        elif self.domain.agree(p[monomial], -c):
            del p[monomial]
        else:
            p[monomial] = p[monomial] + c

    def echelon(self, polynomials: Sequence[Sparse]) -> list[Row]:
        """The reduced echelon form by monomials; or just a non-zero constant, if it has one."""
        rows: dict[Monomial, Row] = {}
        for i, p in enumerate(polynomials):
            budget.check()
            row = Row(p, frozenset([i]), {})
            for pivot in [monomial for monomial in p if monomial in rows]:
                row = self._cleared(row, pivot, rows[pivot])
            if not row.polynomial:
                continue
            pivot = max(row.polynomial)
            row = row._replace(divisors={**row.divisors, i: row.polynomial[pivot]})
            if not pivot:
                return [row]
            rows = {m: self._cleared(r, pivot, row) if pivot in r.polynomial else r for m, r in rows.items()}
            rows[pivot] = row
        return list(rows.values())

    def _cleared(self, row: Row, pivot: Monomial, by: Row) -> Row:
        p, q = row.polynomial, by.polynomial
        rest = self.add(p, self.multiply(q, {(): -p[pivot] / q[pivot]}))
        rest.pop(pivot, None)
        return row.using(by, rest)

    def eliminants(self, polynomials: Sequence[Sparse]) -> list[Sparse]:
        """Polynomials in at most one symbol that follow from a small nonlinear system over the rationals."""
        indices = sorted({index for p in polynomials for index in self.symbols(p)})
        if (
            not 1 < sympy.prod(map(self.degree, polynomials)) <= _MAX_BEZOUT
            or len(indices) > _MAX_SYMBOLS
            or any(type(c) is not fmpq for p in polynomials for c in p.values())
        ):
            return []
        symbols, written = [sympy.Dummy() for _ in indices], self.domain.to_sympy
        system = [{tuple(map(m.count, indices)): written(c) for m, c in p.items()} for p in polynomials]
        basis = sympy.groebner([sympy.Poly.from_dict(p, *symbols) for p in system], *symbols, order="lex")
        found = [
            {
                tuple(i for i, k in zip(indices, e) for _ in range(k)): self.domain.convert(c)
                for e, c in p.terms()
            }
            for p in basis.polys
        ]
        return [p for p in found if len(self.symbols(p)) <= 1]

    def roots(self, p: Sparse) -> list[Element]:
        """The distinct roots of a polynomial in at most one symbol: all, or in GF(p) those of that field."""
        domain = self.domain
        by_degree = {len(monomial): c for monomial, c in p.items()}
        coefficients: list[Element] = [by_degree.get(k, domain.zero) for k in range(self.degree(p) + 1)]
        if len(coefficients) <= 2:
            return [-coefficients[0] / c for c in coefficients[1:]]
        if domain.characteristic:
            modular = fmpz_mod_poly_ctx(domain.characteristic)([domain.export(c) for c in coefficients])
            return [domain.convert(root) for root in sorted(int(root) for root, _ in modular.roots())]
        polynomial = sympy.Poly([domain.to_sympy(c) for c in reversed(coefficients)], sympy.Dummy())
        found = sympy.roots(polynomial, multiple=True, cubics=False, quartics=False) if domain.exact else []
        if len(found) < polynomial.degree():
            if not polynomial.domain.is_ZZ and not polynomial.domain.is_QQ:
                raise Undecided("a value at the expansion point is one of several roots; give it as a datum")
            found = polynomial.all_roots()
        distinct: list[Element] = []
        for root in map(domain.convert, sorted(found, key=sympy.default_sort_key)):
            if not any(domain.agree(root, other) for other in distinct):
                distinct.append(root)
        return distinct
