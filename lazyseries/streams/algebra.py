"""Arithmetic and calculus on forms: each picks the cheapest stream that does the job."""

import math

from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import Grading, moved
from lazyseries.errors import NotASeries
from lazyseries.streams.forms import MAX_FUSED_MONOMIALS, Form, add
from lazyseries.streams.pending import settled
from lazyseries.streams.products import SHORT_FACTOR, Product, Quotient, SemiRelaxedProduct
from lazyseries.streams.termwise import termwise

# Larger constants are left to streams, which compute them only when they are read.
_EAGER_BITS = 1 << 16


def constant(grading: Grading, c: Element) -> Form:
    return Form(grading, {0: grading.scalar(c)})


def multiply(a: Form, b: Form) -> Form:
    if a.is_zero or b.is_zero:
        return Form(a.grading, {})
    if not a.terms and (b.terms or len(a.polynomial) < len(b.polynomial)):
        a, b = b, a
    if not b.terms:
        product = _by_polynomial(a, b)
        if product is not None:
            return product
    stride = period(a, b)
    if stride > 1:
        thinned = thin(a, stride)
        return dilate(multiply(thinned, thinned if a is b else thin(b, stride)), stride)
    left, right = _unscaled(a), _unscaled(b)
    result = Form.of(Product(left[0].stream(), right[0].stream()), a.low + b.low)
    for scale in (left[1], right[1]):
        result = result if scale is None else result.times(0, scale)
    return result


def _unscaled(form: Form) -> tuple[Form, Element | None]:
    if form.polynomial or len(form.terms) != 1 or form.terms[0].scale is None:
        return form, None
    return Form(form.grading, {}, [form.terms[0]._replace(scale=None)]), form.terms[0].scale


def _by_polynomial(form: Form, factor: Form) -> Form | None:
    grading, monomials = form.grading, factor.polynomial
    if len(monomials) <= SHORT_FACTOR:
        size = sum(map(grading.bits, form.polynomial.values()))
        if len(monomials) > 1 and (
            len(monomials) * len(form.terms) > SHORT_FACTOR
            or len(form.polynomial) > MAX_FUSED_MONOMIALS
            or size > _EAGER_BITS
        ):
            form = form.plain()
        return add(grading, (form.times(degree, entry) for degree, entry in monomials.items()))
    span = range(factor.low, max(monomials) + 1)
    if len(span) > SHORT_FACTOR * len(monomials) or any(term.stream.draft for term in form.terms):
        return None
    dense = [monomials.get(degree, grading.zero) for degree in span]
    return Form.of(SemiRelaxedProduct(form.stream(), dense), form.low + factor.low)


def power(form: Form, exponent: int) -> Form:
    """A power with a natural exponent."""
    if exponent == 0:
        return Form(form.grading, {0: form.grading.one})
    if not form.terms and list(form.polynomial.values()) == [form.grading.one]:
        return Form(form.grading, {form.low * exponent: form.grading.one})
    result = form
    for bit in bin(exponent)[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, form)
    return result


def divide(numerator: Form, divisor: Form, valuation: int) -> Form:
    """The quotient by a divisor of that valuation."""
    grading, divisor = numerator.grading, divisor.from_degree(valuation)
    if numerator.is_zero:
        return numerator
    if not divisor.terms and len(divisor.polynomial) == 1 and (grading.arity == 1 or valuation == 0):
        return numerator.times(-valuation, grading.divide(grading.one, divisor.polynomial[valuation]))
    stride = period(numerator.times(-numerator.low, grading.one), divisor.times(-valuation, grading.one))
    if stride > 1:
        top, bottom = (thin(f.times(-f.low, grading.one), stride) for f in (numerator, divisor))
        return dilate(divide(top, bottom, 0), stride).times(numerator.low - valuation, grading.one)
    low = numerator.low - valuation
    low = low if grading.arity == 1 else max(low, 0)
    return Form.of(Quotient(numerator, divisor, low), low)


def euler(form: Form) -> Form:
    """Entry n times n: the Euler operator, which is a derivation in any number of variables."""
    return form.weighted(up=(0,))


def inverse_euler(form: Form) -> Form:
    """Entry n > 0 divided by n."""
    grading = form.grading
    if not grading.small_characteristic:
        return form.from_degree(1).weighted(down=(0,))

    def divided(n: int, entry: Element) -> Element:
        if n % grading.domain.characteristic == 0:
            raise divides_by_p(grading, n)
        return entry / n

    return termwise(grading, divided, 1, form)


def derivative(form: Form, variable: int) -> Form:
    grading = form.grading
    if grading.arity == 1:
        return euler(form).times(-1, grading.one)
    step = grading.weights[variable]
    if not form.terms:
        return Form(grading, {n - step: grading.derivative(c, variable) for n, c in form.polynomial.items()})
    entries = termwise(
        grading, lambda n, c: grading.derivative(settled(c), variable), max(form.low, step), form
    )
    return entries.times(-step, grading.one)


def integral(form: Form, variable: int, strict: bool) -> Form:
    """The antiderivative. In one variable the caller has checked that the residue is zero."""
    grading = form.grading
    if grading.arity == 1 and form.low >= 0 and not grading.small_characteristic:
        return inverse_euler(form.times(1, grading.one))
    step, p = grading.weights[variable], grading.domain.characteristic

    def divided(exponents: Exponents, c: Element) -> Element:
        n = exponents[variable] + 1
        if n % p if p else n:
            return c / n
        if n and not grading.domain.is_zero(settled(c)):
            raise divides_by_p(grading, n)
        return grading.domain.zero

    def integrated(n: int, entry: Element) -> Element:
        if strict and p and n + step >= p * step:
            raise divides_by_p(grading, p)
        if grading.arity == 1:
            return divided((n,), entry)
        terms = grading.terms(n, settled(entry)).items()
        return grading.entry({moved(e, variable, 1): divided(e, c) for e, c in terms})

    low = min(form.low, 0) if strict and grading.small_characteristic else form.low
    return termwise(grading, integrated, low, form).times(step, grading.one)


def divides_by_p(grading: Grading, n: int) -> NotASeries:
    return NotASeries(
        f"the coefficient of degree {n} needs a division by {n}, which is zero in {grading.domain}"
    )


def period(*forms: Form) -> int:
    """The largest k for which all the forms are plainly series in x^k; 1 in several variables."""
    terms = [term for form in forms for term in form.terms]
    if forms[0].grading.arity > 1 or any(term.up or term.down for term in terms):
        return 1
    degrees = (degree for form in forms for degree in form.polynomial)
    return math.gcd(*degrees, *(k for term in terms for k in (term.shift, term.low, term.stride))) or 1


def thin(form: Form, stride: int) -> Form:
    """The f for which the form is f(x^stride); the stride divides its period."""
    polynomial = {degree // stride: entry for degree, entry in form.polynomial.items()}
    terms = (
        t._replace(shift=t.shift // stride, low=t.low // stride, stride=t.stride // stride)
        for t in form.terms
    )
    return Form(form.grading, polynomial, terms)


def dilate(form: Form, stride: int) -> Form:
    """f(x^stride), in one variable."""
    if stride == 1:
        return form
    if any(term.up or term.down for term in form.terms):
        form = form.plain()
    polynomial = {degree * stride: entry for degree, entry in form.polynomial.items()}
    terms = (
        t._replace(shift=t.shift * stride, low=t.low * stride, stride=t.stride * stride) for t in form.terms
    )
    return Form(form.grading, polynomial, terms)
