"""The relaxed engine's rule for each plain kind of node."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache

from lazyseries.definitions import nodes
from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import moved
from lazyseries.domains.rationals import QQ
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Bound, Scope, lower, needs, require
from lazyseries.errors import IllFounded, NotASeries, OutsideDomain, Unsupported
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form, add
from lazyseries.streams.pending import settled
from lazyseries.streams.products import Quotient
from lazyseries.streams.stream import Cycle, extend
from lazyseries.streams.sums import InfiniteSum, check_early_entry
from lazyseries.streams.termwise import by_coefficient, regraded, termwise

# The total degree, times the number of variables, up to which a quotient of polynomials is checked at once.
_READ_AHEAD = 48


@lower.register
def _constant(node: nodes.Constant, scope: Scope) -> Form:
    return algebra.constant(scope.grading, scope.domain.convert(node.value))


@lower.register
def _variable(node: nodes.Variable, scope: Scope) -> Form:
    grading = scope.grading
    entry = grading.entry({moved(grading.origin, node.index, 1): scope.domain.one})
    return Form(grading, {grading.weights[node.index]: entry})


@lower.register
def _bound(node: Bound, scope: Scope) -> Form:
    if node.form.grading.domain is not scope.domain or node.form.grading.arity != scope.grading.arity:
        raise Unsupported("a recursive definition that passes through another ring")
    return regraded(scope.grading, node.form)


@needs.register
def _polynomial_needs(node: nodes.Polynomial, scope: Scope) -> Iterable[tuple[Scope, nodes.Node]]:
    return ()


@lower.register
def _polynomial(node: nodes.Polynomial, scope: Scope) -> Form:
    grading = scope.grading
    components: dict[int, dict[Exponents, Element]] = {}
    for exponents, c in node.coefficients.items():
        components.setdefault(grading.degree(exponents), {})[exponents] = scope.domain.convert(c)
    return Form(grading, {degree: grading.entry(terms) for degree, terms in components.items()})


@lower.register
def _sum(node: nodes.Sum, scope: Scope) -> Form:
    return add(scope.grading, [term.memo[scope] for term in node.terms])


@lower.register
def _product(node: nodes.Product, scope: Scope) -> Form:
    return algebra.multiply(node.left.memo[scope], node.right.memo[scope])


@lower.register
def _quotient(node: nodes.Quotient, scope: Scope) -> Form:
    return quotient(scope, node.left.memo[scope], node.right)


def quotient(scope: Scope, numerator: Form, divisor: nodes.Node) -> Form:
    form = scope.form(divisor)
    try:
        valuation = scope.valuation(divisor)
    except Cycle:
        # The divisor is still being defined. Suppose that there is no new pole; the stream checks.
        low = min(0, numerator.low - form.low) if scope.grading.arity == 1 else 0
        stream = Quotient(numerator, form, low)
        require(lambda: extend(stream, 1))
        return Form.of(stream, low)
    if valuation is None:
        raise NotASeries("division by zero")
    result = algebra.divide(numerator, form, valuation)
    if scope.grading.arity > 1 and valuation > 0:
        # Polynomials can be read ahead, which shows a remainder before the coefficients that precede it.
        degrees = () if numerator.terms or form.terms else (*numerator.polynomial, *form.polynomial)
        last = min(max(degrees, default=0), _READ_AHEAD // scope.grading.arity)
        require(lambda: result.entry(max(result.low, last)))
    return result


@lower.register
def _derivative(node: nodes.Derivative, scope: Scope) -> Form:
    return algebra.derivative(node.argument.memo[scope], node.variable)


@lower.register
def _integral(node: nodes.Integral, scope: Scope) -> Form:
    form = node.argument.memo[scope]

    def check_residue() -> None:
        if not scope.grading.is_zero(settled(form.entry(-1))):
            raise NotASeries("the integral of a series with a term in 1/x has a logarithm")

    require(check_residue)
    return algebra.integral(form, node.variable, node.strict)


@lower.register
def _hadamard(node: nodes.Hadamard, scope: Scope) -> Form:
    grading, left, right = scope.grading, node.left.memo[scope], node.right.memo[scope]

    def product(n: int, a: Element, b: Element) -> Element:
        if grading.arity == 1:
            return a * b
        first, second = grading.terms(n, settled(a)), grading.terms(n, settled(b))
        return grading.entry({e: c * second[e] for e, c in first.items() if e in second})

    return termwise(grading, product, max(left.low, right.low), left, right)


@lower.register
def _laplace(node: nodes.Laplace, scope: Scope) -> Form:
    domain = scope.domain
    form = scope.vanishing_below(
        node.argument.memo[scope], 0, lambda: NotASeries("a series with a pole has no such transform")
    )
    last = [(0, domain.one)]

    def factorial(n: int) -> Element:
        k, value = last[0] if last[0][0] <= n else (0, domain.one)
        last[0] = n, value * domain.convert(math.perm(n, n - k))
        return last[0][1]

    def scaled(exponents: Exponents, c: Element) -> Element:
        factor = math.prod(map(factorial, exponents[1:]), start=factorial(exponents[0]))
        if node.inverse and not factor:
            raise NotASeries(f"Borel's transform divides by a factorial that is zero in {domain}")
        return c * (domain.one / factor if node.inverse else factor)

    return by_coefficient(scope.grading, scaled, form, linear=True)


@lower.register
def _map(node: nodes.Map, scope: Scope) -> Form:
    grading, domain, form = scope.grading, scope.domain, node.argument.memo[scope]

    # Floats are computed more than once, and the user's function is asked once.
    function = node.function if domain.exact else node.memo.setdefault("asked", cache(node.function))

    def mapped(n: int, entry: Element) -> Element:
        old, new = grading.terms(n, settled(entry)), {}
        for exponents in grading.monomials(n):
            c = domain.export(old.get(exponents, domain.zero))
            new[exponents] = domain.convert(function(exponents if grading.arity > 1 else n, c))
        return grading.entry(new)

    return termwise(grading, mapped, -pole_order(form), form)


def pole_order(form: Form) -> int:
    """The order of the pole at the origin; 0 for a power series."""
    return -next((n for n in form.degrees(0) if not form.grading.is_zero(settled(form.entry(n)))), 0)


@lower.register
def _source(node: nodes.Source, scope: Scope) -> Form:
    grading = scope.grading

    def read(n: int) -> Element:
        return grading.entry({e: grading.domain.convert(node.read(e)) for e in grading.monomials(n)})

    # Every method reads a source in the same way, so all share one stream.
    form: Form = node.memo.setdefault(Scope(grading), termwise(grading, read, 0))
    return form


@needs.register
def _embedded_needs(node: nodes.Embedded, scope: Scope) -> Iterable[tuple[Scope, nodes.Node]]:
    return ()


@lower.register
def _embedded(node: nodes.Embedded, scope: Scope) -> Form:
    domain = node.domain.guarded(scope.domain.guard_bits)
    home = replace(scope.over(domain, (1,) * scope.grading.arity), method=node.method)
    try:
        form = home.form(node.argument)
    except OutsideDomain:
        if node.domain is not QQ or scope.domain is QQ:
            raise
        form = home.over(SYMBOLIC, home.grading.weights).form(node.argument)
    source, target = form.grading.domain, scope.domain
    if source is not target:
        grading = scope.over(target, home.grading.weights).grading
        form = by_coefficient(
            grading, lambda _, c: target.convert(c if source.exact else source.export(c)), form
        )
    return regraded(scope.grading, form)


@lower.register
def _infinite(node: nodes.Infinite, scope: Scope) -> Form:
    if node.product and not scope.grading.small_characteristic:
        # The logarithm of a factor in x^k is as sparse as the factor, and partial products are not.
        logarithms = nodes.Infinite(cache(lambda k: nodes.Apply("log", node.term(k))), max(node.start, 1))
        return scope.form(nodes.Apply("exp", logarithms) * (1 if node.start else node.term(0)))
    summand = _increments(node) if node.product else node.term
    # The first summands tell whether the sum belongs to a draft, and whether the index is shifted.
    streams = []
    for k in (node.start, node.start + 1):
        # A member that reads coefficients of the sum is left until they are there.
        with suppress(IllFounded):
            form = scope.form(summand(k))
            streams += [term.stream for term in form.terms]
            for degree in form.degrees(k):
                check_early_entry(scope.grading, k, degree, form.entry(degree))
    total = Form.of(InfiniteSum(scope.grading, lambda k: scope.form(summand(k)), node.start, *streams))
    return (
        add(scope.grading, [total, algebra.constant(scope.grading, scope.domain.one)])
        if node.product
        else total
    )


def _increments(product: nodes.Infinite) -> Callable[[int], nodes.Node]:
    """The differences between partial products, whose sum is the product less one."""
    steps: list[tuple[nodes.Node, nodes.Node]] = []

    def increment(k: int) -> nodes.Node:
        while len(steps) <= k - product.start:
            partial = steps[-1][1] if steps else nodes.as_node(1)
            factor = product.term(product.start + len(steps))
            change = partial * (factor - 1)
            steps.append((change, partial + change))
        return steps[k - product.start][0]

    return increment
