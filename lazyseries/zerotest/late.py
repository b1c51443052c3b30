"""A witness of high degree, found without computing the coefficients below it.

A near miss is often a true identity and some terms that start late. If the early terms are proved to cancel,
in the claim or in its derivative, the late ones give the witness.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from operator import mul

from flint import fmpq

from lazyseries.diffalg import Polynomial
from lazyseries.domains.base import Element
from lazyseries.streams.forms import Form
from lazyseries.zerotest import writing
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction, power
from lazyseries.zerotest.outcome import Doubt, Outcome, Stuck
from lazyseries.zerotest.witness import Search

# Terms are late if no other starts in this many degrees before them. They are read this much further.
_GAP = 12
_MAX_TERMS = 2000


def refute(field: Field, claim: Fraction, prove: Callable[[Polynomial], Outcome]) -> Outcome | None:
    """The refutation, if the claim is of that kind. `prove` shows that a polynomial is zero."""
    p = claim.top
    if not p or len(p) > _MAX_TERMS or not _has_no_pole(field, p) or field.is_unit(p):
        return None
    with suppress(Doubt, Stuck):
        return _by_own_terms(field, claim, prove) or _by_derivative(field, claim, prove)
    return None


def _by_own_terms(field: Field, claim: Fraction, prove: Callable[[Polynomial], Outcome]) -> Outcome | None:
    early, late = _split(field, claim.top)
    if not late:
        return None
    proof = prove(early) if early else None
    subject = "The numerator of the difference"
    return _outcome(field, *_lowest(field, late), claim.bottom, lambda: _lines(field, subject, late, proof))


def _by_derivative(field: Field, claim: Fraction, prove: Callable[[Polynomial], Outcome]) -> Outcome | None:
    """The Euler operator multiplies the lowest component by its degree."""
    p = Fraction.whole(claim.top)
    euler = sum((x * field.diff(p, i) for i, x in enumerate(field.variables)), field.zero)
    if len(euler.top) > _MAX_TERMS or not _has_no_pole(field, euler.top) or not field.is_unit(euler.bottom):
        return None
    early, late = _split(field, euler.top)
    if not late:
        return None
    quotient, rest = (field.ring.wrap(raw) for raw in divmod(early.raw, claim.top.raw))
    # A multiple of P that starts later than P does not reach the lowest component.
    proof = prove(early) if rest or field.is_unit(quotient) else None
    degree, entry = _lowest(field, late)
    entry = entry * field.scope.grading.scalar(fmpq(1, degree) / field.at_origin(euler.bottom))
    subject = (
        "Let P be the numerator of the difference. The Euler operator multiplies its lowest component by\n"
        "the degree. Up to a unit, and to a multiple of P that starts later, the image of P"
    )
    return _outcome(field, degree, entry, claim.bottom, lambda: _lines(field, subject, late, proof))


def _has_no_pole(field: Field, p: Polynomial) -> bool:
    return all(field.value(g) is not None for g in field.occurring(p))


def _split(field: Field, p: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The terms before and after the widest gap between the degrees at which they start."""
    starts = {field.ring.slot(g.symbol): _start(field, g.fraction.top) for g in field.occurring(p)}
    weights = [starts.get(slot, 0) for slot in range(field.ring.context.nvars())]
    terms = p.raw.to_dict()
    degrees = {exponents: int(sum(map(mul, exponents, weights))) for exponents in terms}
    gap, first = max(((b - a, b) for a, b in pairwise(sorted({0, *degrees.values()}))), default=(0, 0))
    late = {e: c for e, c in terms.items() if gap >= _GAP and degrees[e] >= first}
    part = field.ring.wrap(field.ring.context.from_dict(late))
    return p - part, part


def _start(field: Field, p: Polynomial) -> int:
    """The valuation, or less."""
    return field.valuation(p) if field.is_nonzero(p, _GAP // 3) else _GAP // 3


def _lowest(field: Field, p: Polynomial) -> tuple[int, Element]:
    """The lowest component and its degree, if that is near the degree at which the terms start."""
    degree, entry = 0, field.scope.grading.one
    for raw, multiplicity in p.raw.factor_squarefree()[1]:
        # A power is taken of the lowest component alone.
        factor, k = field.ring.wrap(raw), int(multiplicity)
        search = field.search(factor)
        if search.below(max(search.form.low, int(factor.raw.total_degree())) + _GAP) is None:
            raise Doubt
        lowest = search.form.entry(search.degree)
        degree, entry = degree + k * search.degree, entry * power(lowest, k, lowest, mul)
        p = p / factor**k
    return degree, entry * field.scope.grading.scalar(p.raw.leading_coefficient())


def _outcome(
    field: Field, degree: int, entry: Element, bottom: Polynomial, lines: Callable[[], Iterator[str]]
) -> Outcome:
    grading, shift = field.scope.grading, field.valuation(bottom)
    lowest = grading.divide(entry, field.search(bottom).form.entry(shift))
    witness = Search(Form(grading, {degree - shift: lowest})).below(degree + 1)
    if witness is None:
        raise Doubt
    return Outcome("witness", lines, witness)


def _lines(field: Field, subject: str, late: Polynomial, proof: Outcome | None) -> Iterator[str]:
    writer = writing.Writer(field)
    yield from writer.definitions(field.occurring(late), derivatives=False, rules=False)
    yield f"{subject} is {writer.show(late)}" + (", and other terms, which cancel:" if proof else ".")
    yield from (f"    {line}" for line in (proof.lines() if proof else ()))
