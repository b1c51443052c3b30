"""How a series is cut into a sequence: by coefficients in one variable, by homogeneous components in more."""

from collections.abc import Iterator
from functools import cache
from operator import mul
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx, nmod_mpoly_ctx
from flint.utils.flint_exceptions import DomainError

from lazyseries.domains import components
from lazyseries.domains.base import Domain, Element
from lazyseries.domains.components import Component, Exponents
from lazyseries.domains.rationals import QQ
from lazyseries.errors import NotASeries
from lazyseries.limits import MAX_TERMS


class Grading:
    """The entries of a stream. Here, in one variable, the entry of degree n is the coefficient of x^n."""

    def __init__(self, domain: Domain, weights: tuple[int, ...]) -> None:
        self.domain = domain
        self.weights = weights
        self.arity = len(weights)
        self.origin = (0,) * self.arity
        self.zero = self.entry({})
        self.one = self.scalar(domain.one)
        # Whether a degree that can be reached is zero in the domain.
        self.small_characteristic = 0 < domain.characteristic <= MAX_TERMS

    def degree(self, exponents: Exponents) -> int:
        return int(sum(map(mul, exponents, self.weights)))

    def monomials(self, degree: int, first: int = 0) -> Iterator[Exponents]:
        """The exponents of that degree, in the variables from the `first` on."""
        weight = self.weights[first]
        if first == self.arity - 1:
            if degree % weight == 0:
                yield (degree // weight,)
            return
        for k in range(degree // weight, -1, -1):
            yield from ((k, *rest) for rest in self.monomials(degree - k * weight, first + 1))

    def scalar(self, c: Element) -> Element:
        """The entry of degree zero with that coefficient."""
        return self.entry({self.origin: c})

    def constant(self, entry: Element) -> Element:
        """The coefficient of an entry of degree zero."""
        return self.terms(0, entry).get(self.origin, self.domain.zero)

    def entry(self, terms: dict[Exponents, Element]) -> Element:
        """The entry with these terms, all of one degree."""
        return next(iter(terms.values()), self.domain.zero)

    def terms(self, degree: int, entry: Element) -> dict[Exponents, Element]:
        """The terms of an entry of that degree, but for those that are plainly zero."""
        return {(degree,): entry} if entry else {}

    def is_zero(self, entry: Element) -> bool:
        return all(map(self.domain.is_zero, self.terms(0, entry).values()))

    def agree(self, a: Element, b: Element) -> bool:
        left, right, zero = self.terms(0, a), self.terms(0, b), self.domain.zero
        return all(self.domain.agree(left.get(key, zero), right.get(key, zero)) for key in left | right)

    def bits(self, entry: Element) -> int:
        return sum(map(self.domain.bits, self.terms(0, entry).values()))

    def dot(self, left: list[Element], right: list[Element]) -> Element:
        return self.domain.dot(left, right)

    def divide(self, a: Element, b: Element) -> Element:
        """The exact quotient by a non-zero entry."""
        return a / b

    def derivative(self, entry: Element, variable: int) -> Element:
        """The partial derivative of a component."""
        terms = self.terms(0, entry).items()
        return self.entry({moved(e, variable, -1): c * e[variable] for e, c in terms if e[variable]})


def moved(exponents: Exponents, variable: int, step: int) -> Exponents:
    """The exponents with one of them changed by `step`."""
    return (*exponents[:variable], exponents[variable] + step, *exponents[variable + 1 :])


def not_divisible() -> NotASeries:
    return NotASeries("the quotient is not a power series: in several variables a division must be exact")


class _FlintComponents(Grading):
    def __init__(self, domain: Domain, weights: tuple[int, ...]) -> None:
        names, p = ("x", len(weights)), domain.characteristic
        kind = nmod_mpoly_ctx if p < 1 << 64 else fmpz_mod_mpoly_ctx
        self.context: Any = kind.get(names, modulus=p) if p else fmpq_mpoly_ctx.get(names)
        super().__init__(domain, weights)

    def entry(self, terms: dict[Exponents, Element]) -> Element:
        return self.context.from_dict(terms)

    def terms(self, degree: int, entry: Element) -> dict[Exponents, Element]:
        zero = self.domain.zero
        return {tuple(map(int, exponents)): zero + c for exponents, c in entry.terms()}

    def is_zero(self, entry: Element) -> bool:
        return not entry

    def dot(self, left: list[Element], right: list[Element]) -> Element:
        return sum(map(mul, left, right), self.zero)

    def divide(self, a: Element, b: Element) -> Element:
        try:
            return a / b
        except DomainError:
            raise not_divisible() from None

    def derivative(self, entry: Element, variable: int) -> Element:
        return entry.derivative(variable)


class _DictComponents(Grading):
    def entry(self, terms: dict[Exponents, Element]) -> Element:
        return Component(self.domain, terms)

    def terms(self, degree: int, entry: Element) -> dict[Exponents, Element]:
        return dict(entry.terms)

    def dot(self, left: list[Element], right: list[Element]) -> Element:
        return components.dot(self.domain, left, right)

    def divide(self, a: Element, b: Element) -> Element:
        quotient = a.exact_quotient(b)
        if quotient is None:
            raise not_divisible()
        return quotient


@cache
def graded(domain: Domain, weights: tuple[int, ...]) -> Grading:
    """The grading in which variable i has degree weights[i]. Equal gradings are the same object."""
    if len(weights) == 1:
        return Grading(domain, (1,))
    return (_FlintComponents if domain is QQ or domain.characteristic else _DictComponents)(domain, weights)
