"""Padé approximants, by Euclid's algorithm."""

from typing import Any

import sympy

from lazyseries import budget
from lazyseries.definitions.problem import Frame
from lazyseries.domains.base import Domain, Element
from lazyseries.engines.relaxed import pole_order
from lazyseries.errors import BadInput
from lazyseries.streams.forms import Form

Polynomial = list[Element]


def pade(form: Form, frame: Frame, m: int, n: int) -> Any:
    """P/Q in lowest terms, where deg P <= m, deg Q <= n and Q f - P starts as late as it must."""
    domain, pole = form.grading.domain, pole_order(form)
    if pole > n:
        raise BadInput(f"the series has a pole of order {pole}, so the denominator needs that degree")
    length = m + n - pole + 1
    older: tuple[Polynomial, Polynomial] = ([domain.zero] * length + [domain.one], [])
    remainder, cofactor = _trimmed(domain, [form.entry(k - pole) for k in range(length)]), [domain.one]
    while len(remainder) > m + 1:
        budget.check()
        older, (remainder, cofactor) = (remainder, cofactor), _reduced(domain, older, (remainder, cofactor))
    shift = next(k for k, c in enumerate(cofactor) if not domain.is_zero(c))
    x = sympy.Symbol(frame.variables[0]) - frame.point[0]

    def expression(polynomial: Polynomial) -> Any:
        return sympy.Add(
            *(domain.to_sympy(c / cofactor[shift]) * x**k for k, c in enumerate(polynomial[shift:]))
        )

    return expression(remainder) / (expression(cofactor) * x**pole)


def _trimmed(domain: Domain, polynomial: Polynomial) -> Polynomial:
    while polynomial and domain.is_zero(polynomial[-1]):
        polynomial.pop()
    return polynomial


def _reduced(
    domain: Domain, dividend: tuple[Polynomial, Polynomial], divisor: tuple[Polynomial, Polynomial]
) -> tuple[Polynomial, Polynomial]:
    """One division of remainders, with the same steps taken on their cofactors."""
    remainder, cofactor = map(list, dividend)
    while len(remainder) >= len(divisor[0]):
        shift, factor = len(remainder) - len(divisor[0]), remainder[-1] / divisor[0][-1]
        for target, source in zip((remainder, cofactor), divisor):
            target += [domain.zero] * (shift + len(source) - len(target))
            for k, c in enumerate(source, shift):
                target[k] = target[k] - factor * c
        remainder = _trimmed(domain, remainder[:-1])
    # Monic remainders keep the numbers small.
    lead = remainder[-1] if remainder else domain.one
    return [c / lead for c in remainder], [c / lead for c in cofactor]
