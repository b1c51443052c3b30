"""Floating-point coefficients that survive cancellation.

A definition is computed twice, with different numbers of guard bits. Where the two results differ, the
coarser computation has lost its digits, and gives way to one that is finer than both.
"""

from collections.abc import Callable
from contextlib import suppress

from lazyseries.domains.base import Element
from lazyseries.domains.floating import RoundedInput
from lazyseries.domains.gradings import Grading, graded
from lazyseries.errors import Undecided
from lazyseries.streams.forms import Form
from lazyseries.streams.termwise import termwise

_GROWTH = 4
_MOST_GUARD_BITS = 1 << 16


def refined(grading: Grading, compute: Callable[[Grading], Form]) -> Form:
    """The form that `compute` gives, with each entry confirmed by a computation with more guard bits."""
    try:
        levels = _Levels(grading, compute)
    except RoundedInput:
        return compute(grading)
    coarse, fine = levels.forms
    if coarse.terms or fine.terms:
        return termwise(grading, levels.entry, levels.low)
    return Form(grading, {n: levels.entry(n) for n in coarse.polynomial | fine.polynomial})


class _Levels:
    """The two finest computations so far."""

    def __init__(self, grading: Grading, compute: Callable[[Grading], Form]) -> None:
        self.grading, self.compute = grading, compute
        coarse = compute(grading)
        self.forms = coarse, self._finer(coarse)
        self.low = min(form.low for form in self.forms)

    def _finer(self, form: Form) -> Form:
        guard = _GROWTH * form.grading.domain.guard_bits
        return self.compute(graded(self.grading.domain.guarded(guard), self.grading.weights))

    def entry(self, degree: int) -> Element:
        coarse, fine = self.forms
        with suppress(RoundedInput):
            while not self.grading.agree(self._rounded(coarse, degree), entry := self._rounded(fine, degree)):
                finer = self._finer(fine) if fine.grading.domain.guard_bits < _MOST_GUARD_BITS else None
                if finer is None or finer.low < self.low:
                    raise Undecided(
                        f"rounding errors swamp the coefficient of degree {degree}; use an exact domain"
                    )
                coarse, fine = self.forms = fine, finer
            return entry
        return self._rounded(coarse, degree)

    def _rounded(self, form: Form, degree: int) -> Element:
        terms = form.grading.terms(degree, form.entry(degree))
        return self.grading.entry({e: self.grading.domain.convert(c) for e, c in terms.items()})
