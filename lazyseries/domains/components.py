"""Homogeneous components over a domain for which FLINT has no multivariate polynomials."""

from __future__ import annotations

from operator import add, sub
from typing import Any, TypeAlias

from lazyseries.domains.base import Domain, Element

Exponents: TypeAlias = tuple[int, ...]


class Component:
    """A polynomial as a dict from exponents to coefficients, with the operators of FLINT's."""

    __slots__ = ("domain", "terms")

    def __init__(self, domain: Domain, terms: dict[Exponents, Element]) -> None:
        self.domain = domain
        self.terms = {exponents: c for exponents, c in terms.items() if c}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Component) and self.terms == other.terms

    def __neg__(self) -> Component:
        return self * -1

    def __add__(self, other: Any) -> Component:
        if type(other) is not Component:
            return NotImplemented
        terms = dict(self.terms)
        for exponents, c in other.terms.items():
            terms[exponents] = terms[exponents] + c if exponents in terms else c
        return Component(self.domain, terms)

    def __sub__(self, other: Any) -> Component:
        return self + -other if type(other) is Component else NotImplemented

    def __mul__(self, other: Any) -> Component:
        if type(other) is int:
            return Component(self.domain, {exponents: c * other for exponents, c in self.terms.items()})
        return dot(self.domain, [self], [other]) if type(other) is Component else NotImplemented

    def __truediv__(self, other: int) -> Component:
        return Component(self.domain, {exponents: c / other for exponents, c in self.terms.items()})

    def __pow__(self, exponent: int) -> Component:
        half = self ** (exponent // 2) if exponent > 1 else self
        return self if exponent == 1 else half * half * self if exponent % 2 else half * half

    def exact_quotient(self, divisor: Component) -> Component | None:
        """The quotient, or None if there is a remainder."""
        domain = self.domain
        lead = max(exponents for exponents, c in divisor.terms.items() if not domain.is_zero(c))
        rest, quotient = dict(self.terms), {}
        while rest:
            top = max(rest)
            c, exponents = rest.pop(top), tuple(map(sub, top, lead))
            if min(exponents) < 0:
                if domain.is_zero(c):
                    continue
                return None
            quotient[exponents] = c = c / divisor.terms[lead]
            for other, d in divisor.terms.items():
                if other < lead:
                    place = tuple(map(add, exponents, other))
                    old = rest.pop(place, domain.zero)
                    if domain.exact or not domain.agree(old, c * d):
                        rest[place] = old - c * d
        return Component(domain, quotient)


def dot(domain: Domain, left: list[Component], right: list[Component]) -> Component:
    """The sum of the products of pairs, with one call on the domain for each monomial."""
    pairs: dict[Exponents, tuple[list[Element], list[Element]]] = {}
    for a, b in zip(left, right):
        for first, c in a.terms.items():
            for second, d in b.terms.items():
                factors = pairs.setdefault(tuple(map(add, first, second)), ([], []))
                factors[0].append(c)
                factors[1].append(d)
    return Component(domain, {exponents: domain.dot(*factors) for exponents, factors in pairs.items()})
