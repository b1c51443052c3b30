"""Powers and elementary functions, each unfolded into the recursion that its equation gives."""

import math
from collections.abc import Callable

from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer, as_rational
from lazyseries.engines.relaxed import quotient
from lazyseries.engines.scope import Bound, Scope, lower, require
from lazyseries.errors import LimitExceeded, NotASeries, Unsupported
from lazyseries.limits import MAX_EXPONENT
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form, Unfolded, add
from lazyseries.streams.stream import Cycle, extend

_LARGE_EXPONENT = 100


@lower.register
def _apply(node: nodes.Apply, scope: Scope) -> Form:
    argument = scope.vanishing_below(
        node.argument.memo[scope],
        0,
        lambda: NotASeries(f"{node.function} of a series with a pole is not a series"),
    )
    if not argument.terms and argument.polynomial.keys() <= {0}:
        value = scope.grading.constant(argument.entry(0))
        return algebra.constant(scope.grading, scope.domain.apply(node.function, value))
    return _by_slope(node, scope, argument, lambda c: scope.domain.apply(node.function, c))


def _by_slope(
    node: nodes.Apply | nodes.Power, scope: Scope, argument: Form, value: Callable[[Element], Element]
) -> Form:
    """g = value(f(0)) + the integral of slope * df, with the Euler operator for d."""
    grading, stride = scope.grading, algebra.period(argument)
    # At a branch point the result need not have the argument's period: acos(1 - 2x^2) is 2 asin(x).
    branched = isinstance(node, nodes.Apply) and node.function in ("asin", "acos", "asinh", "lambertw")
    if stride > 1 and not (branched and argument.low <= 0):
        return algebra.dilate(scope.form(node.rebuilt(Bound(algebra.thin(argument, stride)))), stride)

    def tail(_: Form) -> Form:
        ratio, change = slope(node), algebra.euler(argument)
        if not isinstance(ratio, nodes.Quotient):
            return algebra.inverse_euler(algebra.multiply(change, scope.form(ratio)))
        # Dividing last keeps a short divisor cheap.
        numerator = algebra.multiply(change, scope.form(ratio.left))
        return algebra.inverse_euler(quotient(scope, numerator, ratio.right))

    stream = Unfolded(argument, lambda entry: grading.scalar(value(grading.constant(entry))), tail)

    def start() -> None:
        extend(stream, 1)
        stream.unfold()

    # The slope refers to the node itself.
    form = node.memo[scope] = Form.of(stream)
    try:
        require(start)
    except BaseException:
        del node.memo[scope]
        raise
    return form


@lower.register
def _power(node: nodes.Power, scope: Scope) -> Form:
    whole = as_integer(node.exponent)
    if whole is not None:
        return _whole_power(scope, node.argument, whole)
    try:
        valuation = scope.valuation(node.argument)
    except Cycle:
        # The base is still being defined. Suppose that it has a constant term; `value` checks.
        valuation = 0
    if valuation is None:
        if (as_rational(node.exponent) or 0) > 0:
            return Form(scope.grading, {})
        raise NotASeries(f"zero to the power {node.exponent} is not a series")
    if valuation != 0:
        return scope.form(without_leading_monomial(node, scope, valuation))
    base = scope.vanishing_below(node.argument.memo[scope], 0, lambda: Cycle("a base has an unforeseen pole"))

    def value(c: Element, exponent: object = node.exponent) -> Element:
        if scope.domain.is_zero(c):
            raise Cycle("a base has an unforeseen zero")
        return scope.domain.power(c, exponent)

    rational = as_rational(node.exponent)
    if not base.terms and base.polynomial.keys() == {0}:
        return algebra.constant(scope.grading, value(scope.grading.constant(base.entry(0))))
    if rational is None or not scope.grading.small_characteristic:
        return _by_slope(node, scope, base, value)
    if rational.p != 1:
        return _whole_power(scope, nodes.Power(node.argument, rational / rational.p), int(rational.p))
    return _root(scope, base, int(rational.q), value)


def _whole_power(scope: Scope, base: nodes.Node, exponent: int) -> Form:
    if abs(exponent) > MAX_EXPONENT:
        raise LimitExceeded(f"an exponent is above the limit of {MAX_EXPONENT}")
    form = scope.form(base)
    if abs(exponent) > _LARGE_EXPONENT and not form.terms:
        # The domain refuses at once a first coefficient that would be too large.
        for c in scope.grading.terms(form.low, form.entry(form.low)).values():
            scope.domain.power(c, abs(exponent))
    if exponent >= 0:
        return algebra.power(form, exponent)
    one = algebra.constant(scope.grading, scope.domain.one)
    if form.terms:
        return algebra.power(quotient(scope, one, base), -exponent)
    return quotient(scope, one, base ** (-exponent))


def without_leading_monomial(node: nodes.Power, scope: Scope, valuation: int) -> nodes.Node:
    """(m*u)^e as m^e * u^e, for the monomial m at which the base starts."""
    terms = scope.grading.terms(valuation, scope.form(node.argument).entry(valuation))
    monomials = [exponents for exponents, c in terms.items() if not scope.domain.is_zero(c)]
    if len(monomials) > 1:
        raise Unsupported("a fractional power of a series whose lowest component has several terms")
    exponent = as_rational(node.exponent)
    if exponent is None or any((k * exponent).q != 1 for k in monomials[0]):
        raise NotASeries(
            f"a series that starts at degree {valuation}, to the power {node.exponent}, is not a series"
        )

    def monomial(times: Element) -> nodes.Node:
        return math.prod(
            (nodes.Variable(i) ** (k * times) for i, k in enumerate(monomials[0])), start=nodes.as_node(1)
        )

    return monomial(exponent) * nodes.Power(node.argument / monomial(1), exponent)


def _root(scope: Scope, base: Form, index: int, value: Callable[[Element], Element]) -> Form:
    """A root that needs no integral, and so goes on past degree p in characteristic p."""
    grading = scope.grading
    if index % scope.domain.characteristic == 0:
        raise Unsupported(f"a root of index {index} in {scope.domain}")

    def tail(root: Form) -> Form:
        # With root = c + h, its k-th power is c^k + k c^(k-1) h + a rest that needs only earlier entries.
        c, h = grading.constant(root.entry(0)), root.from_degree(1)

        def change(k: int, rest: Form) -> Form:
            return add(grading, [h.times(0, grading.scalar(c ** (k - 1) * k)), rest])

        k, rest = 1, Form(grading, {})
        for bit in bin(index)[3:]:
            half = change(k, rest)
            k, rest = (
                2 * k,
                add(grading, [rest.times(0, grading.scalar(c**k * 2)), algebra.multiply(half, half)]),
            )
            if bit == "1":
                k, rest = (
                    k + 1,
                    add(grading, [rest.times(0, grading.scalar(c)), algebra.multiply(change(k, rest), h)]),
                )
        linear = add(grading, [base, rest.times(0, -grading.one)])
        return linear.times(0, grading.scalar(scope.domain.one / (c ** (index - 1) * index)))

    stream = Unfolded(base, lambda entry: grading.scalar(value(grading.constant(entry))), tail)
    require(lambda: extend(stream, 1))
    return Form.of(stream)
