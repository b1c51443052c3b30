"""The valuations that a solution of a singular linear system can have.

The system is a recurrence on homogeneous components. Its rows are combined until their leading matrix is
triangular (Abramov's EG-elimination). The valuation of a solution is then a root of a diagonal entry.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

import sympy
from flint import fmpq

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, ball, precision
from lazyseries.domains.exact.elements import Exact, polynomial
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import settled
from lazyseries.zerotest.outcome import Stuck

# row(k) maps a solution's component of degree n to its part in the equation of degree n + k.
Row: TypeAlias = Callable[[int], list[Element]]

# No parameter has a space in its name.
_DEGREE = sympy.Symbol("the degree")


def greatest_valuation(system: Sequence[Sequence[Form]]) -> int:
    """A bound, 0 or more, on the valuation of a non-zero v with h[i]*E(v[i]) = the sum of q[i][j]*v[j].

    E is the Euler operator. Row i of the system is h[i], which is not zero, and then each q[i][j].
    """
    pivots: list[tuple[int, Row]] = []
    for i, (scale, *others) in enumerate(system):
        row = _operator(i, scale, others)
        while True:
            budget.check()
            for column, pivot in pivots:
                row = _eliminated(row, pivot, column)
            columns = [j for j, c in enumerate(row(0)) if not SYMBOLIC.is_zero(c)]
            if columns:
                break
            row = _shifted(row)
        pivots.append((i if i in columns else columns[0], row))
    return max(0, *(root for column, row in pivots for root in _root_bounds(row(0)[column])), 0)


def _operator(index: int, scale: Form, others: Sequence[Form]) -> Row:
    low = min(form.low for form in (scale, *others) if not form.is_zero)

    @cache
    def row(k: int) -> list[Element]:
        entries = [-_component(form, low + k) for form in others]
        entries[index] += SYMBOLIC.symbol(_DEGREE) * _component(scale, low + k)
        return entries

    return row


def _component(form: Form, degree: int) -> Element:
    """A homogeneous component, with 1 for the first variable and symbols for the others."""
    total = SYMBOLIC.zero
    for exponents, c in form.grading.terms(degree, settled(form.entry(degree))).items():
        ratios = (SYMBOLIC.symbol(sympy.Symbol(f"ratio {i}")) ** k for i, k in enumerate(exponents[1:]))
        total += math.prod(ratios, start=c)
    return total


def _shifted(row: Row) -> Row:
    return lambda k: row(k + 1)


def _eliminated(row: Row, pivot: Row, column: int) -> Row:
    """A combination with no leading entry in that column. It never divides, so it holds for every degree."""
    if SYMBOLIC.is_zero(row(0)[column]):
        return row
    ratio = row(0)[column] / pivot(0)[column]
    factors = SYMBOLIC.denominator(ratio), SYMBOLIC.numerator(ratio)

    @cache
    def combined(k: int) -> list[Element]:
        a, b = (SYMBOLIC.substitute(c, {_DEGREE: SYMBOLIC.symbol(_DEGREE) + k}) for c in factors)
        return [a * own - b * other for own, other in zip(row(k), pivot(k))]

    return combined


def _root_bounds(c: Element) -> Iterator[int]:
    """Numbers that no integer root of a non-zero polynomial in the degree exceeds."""
    if type(c) is not Exact:
        return
    for raw, _ in c.top.factor()[1]:
        factor = polynomial(c.tower, raw)
        coefficients = SYMBOLIC.coefficients_in(factor, _DEGREE) or []
        if len(coefficients) == 2 and all(type(a) is fmpq for a in coefficients):
            root = -coefficients[0] / coefficients[1]
            if root.q == 1:
                yield int(root.p)
        elif len(coefficients) > 1 and not factor.trimmed().tower.faithful:
            yield _cauchy_bound(coefficients)


def _cauchy_bound(coefficients: list[Element]) -> int:
    """For constants that may satisfy relations which are not known."""
    while SYMBOLIC.is_zero(coefficients[-1]):
        coefficients = coefficients[:-1]
    with precision(PRECISIONS[1]):
        sizes = [abs(ball(a) / ball(coefficients[-1])) for a in coefficients]
        if not all(size.is_finite() for size in sizes):
            raise Stuck("the roots of an indicial polynomial could not be bounded")
        return 1 + max(int(size.upper().ceil().unique_fmpz()) for size in sizes)
