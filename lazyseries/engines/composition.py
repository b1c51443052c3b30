"""Composition and reversion: by a cheap rule, through the outer series' equation, or as a sum of powers."""

import math
from collections.abc import Iterable

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import dependencies, substitute, walk
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import moved
from lazyseries.domains.scalars import as_integer
from lazyseries.engines.relaxed import pole_order, quotient
from lazyseries.engines.scope import Bound, Scope, lower, needs, require
from lazyseries.errors import NotASeries, Unsupported
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form, Unfolded, add
from lazyseries.streams.pending import settled
from lazyseries.streams.products import SHORT_FACTOR
from lazyseries.streams.stream import Cycle, extend
from lazyseries.streams.sums import Composition
from lazyseries.streams.termwise import by_coefficient


def scalings(node: nodes.Compose, scope: Scope) -> list[Element] | None:
    """The numbers c, zeros allowed, if inner series i is c[i] times variable i."""
    grading = scope.grading
    if len(node.inners) != grading.arity:
        return None
    factors = []
    for i, inner in enumerate(node.inners):
        form, weight = inner.memo[scope], grading.weights[i]
        if form.terms or form.polynomial.keys() - {weight}:
            return None
        terms = grading.terms(weight, form.entry(weight))
        factors.append(terms.pop(moved(grading.origin, i, 1), scope.domain.zero))
        if terms:
            return None
    return factors


def scope_of_outer(node: nodes.Compose, scope: Scope) -> Scope:
    return scope.over(scope.domain, (1,) * len(node.inners)) if scalings(node, scope) is None else scope


@needs.register
def _compose_needs(node: nodes.Compose, scope: Scope) -> Iterable[tuple[Scope, nodes.Node]]:
    missing = [(scope, inner) for inner in node.inners if scope not in inner.memo]
    return missing or [(scope_of_outer(node, scope), node.outer)]


@lower.register
def _compose(node: nodes.Compose, scope: Scope) -> Form:
    grading, outer_scope = scope.grading, scope_of_outer(node, scope)
    outer, inners = node.outer.memo[outer_scope], [inner.memo[scope] for inner in node.inners]
    order = pole_order(outer)
    if order:
        shifted = nodes.Compose(node.outer * nodes.Variable(0) ** order, node.inners)
        return quotient(scope, scope.form(shifted), node.inners[0] ** order)
    outer = outer.from_degree(0)
    factors = scalings(node, scope)
    if factors is not None:
        return rescaled(outer, factors)
    if not outer.terms and (len(outer.polynomial) <= SHORT_FACTOR or has_constant_term(inners)):
        return _evaluated(outer, inners)
    if _is_polynomial(node.outer) and has_constant_term(inners):
        variables = (part for part in walk([node.outer]) if isinstance(part, nodes.Variable))
        return scope.form(substitute([node.outer], {v: node.inners[v.index] for v in variables})[0])
    inners = [scope.vanishing_below(inner, 1, _constant_term) for inner in inners]
    if grading.arity == len(inners) == 1 and not inners[0].terms and len(inners[0].polynomial) == 1:
        ((degree, c),) = inners[0].polynomial.items()
        return algebra.dilate(rescaled(outer, [c]), degree)
    pulled = pull_back(node.outer, node.inners, outer_scope, grading.arity)
    if pulled is not None and not _nests_systems(pulled, node.inners, inners):
        return scope.form(pulled)
    return Form.of(Composition(outer, inners))


def _nests_systems(pulled: nodes.Node, inners: tuple[nodes.Node, ...], forms: list[Form]) -> bool:
    """Whether the inner series wait for an implicit system, and the definition would start another."""
    if not any(term.stream.draft for form in forms for term in form.terms):
        return False
    parts = walk([pulled], lambda part: () if part in inners else part.operands)
    return any(isinstance(part, nodes.Unknown) and part not in inners for part in parts)


def _is_polynomial(node: nodes.Node) -> bool:
    """Whether the definition is that of a polynomial, however long."""
    return all(
        isinstance(part, nodes.Constant | nodes.Variable | nodes.Sum | nodes.Product)
        or (isinstance(part, nodes.Power) and (as_integer(part.exponent) or 0) > 0)
        for part in walk([node])
    )


def _constant_term() -> NotASeries:
    return NotASeries("a series can be composed only with one that vanishes at the expansion point")


def has_constant_term(inners: list[Form]) -> bool:
    try:
        return any(form.entry(degree) for form in inners for degree in form.degrees(1))
    except Cycle:
        return True


def rescaled(form: Form, factors: list[Element]) -> Form:
    """f(c[0] x[0], c[1] x[1], ...)."""
    grading = form.grading
    if all(c == grading.domain.one for c in factors):
        return form
    if not any(factors):
        return Form.of(Unfolded(form, lambda entry: entry, lambda _: Form(grading, {})))

    def scaled(exponents: Exponents, c: Element) -> Element:
        return c * math.prod((a**k for a, k in zip(factors, exponents) if k), start=grading.domain.one)

    return by_coefficient(grading, scaled, form, linear=True)


def _evaluated(polynomial: Form, inners: list[Form]) -> Form:
    """A polynomial at any series."""
    grading, summands = inners[0].grading, []
    powers = [{0: Form(grading, {0: grading.one})} for _ in inners]
    for degree, entry in sorted(polynomial.polynomial.items(), key=lambda item: item[0]):
        for exponents, c in polynomial.grading.terms(degree, entry).items():
            summand = algebra.constant(grading, c)
            for inner, known, k in zip(inners, powers, exponents):
                if k not in known:
                    known[k] = (
                        algebra.multiply(known[k - 1], inner) if k - 1 in known else algebra.power(inner, k)
                    )
                summand = algebra.multiply(summand, known[k])
            summands.append(summand)
    return add(grading, summands)


def pull_back(
    outer: nodes.Node, inners: tuple[nodes.Node, ...], scope: Scope, arity: int, implicit: bool = False
) -> nodes.Node | None:
    """The outer series' own definition with the inner ones for its variables, if that means the same.

    For use in an `implicit` system, which does not iterate, its unknowns are given their constant terms.
    """

    def edges(node: nodes.Node) -> tuple[nodes.Node, ...]:
        return node.inners if isinstance(node, nodes.Compose) else dependencies(node)

    parts = list(walk([outer], edges))
    # An unknown that is composed in its own definition would be pulled back without end.
    composed = list(walk((part.outer for part in parts if isinstance(part, nodes.Compose)), dependencies))
    own = {part for part in parts if isinstance(part, nodes.Unknown)}
    if any(isinstance(part, Bound) or part in own for part in composed):
        return None
    if not all(_commutes(part, scope, arity) for part in parts):
        return None
    copies = {part: nodes.Unknown(part.name) for part in parts if isinstance(part, nodes.Unknown)}
    images: dict[nodes.Node, nodes.Node] = dict(copies.items())
    for part in walk(parts, lambda node: node.inners if isinstance(node, nodes.Compose) else node.operands):
        if isinstance(part, nodes.Variable):
            images[part] = inners[part.index]
        elif isinstance(part, nodes.Integral):
            images[part] = nodes.Integral(images[part.argument] * nodes.Derivative(inners[0]))
        elif isinstance(part, nodes.Compose):
            images[part] = nodes.Compose(part.outer, tuple(images[inner] for inner in part.inners))
        elif part not in images:
            images[part] = part.rebuilt(*(images[operand] for operand in part.operands))
    for unknown, copy in copies.items():
        if isinstance(unknown.definition, nodes.Node):
            copy.definition = images[unknown.definition]
        if implicit:
            copy.initial = (scope.grading.constant(settled(scope.form(unknown).entry(0))),)
    return images[outer]


def _commutes(node: nodes.Node, scope: Scope, arity: int) -> bool:
    """Whether the node's operation commutes with every substitution of series that vanish at the origin."""
    if isinstance(node, nodes.Quotient):
        return _is_unit(node.right, scope)
    if isinstance(node, nodes.Power):
        return (as_integer(node.exponent) or -1) > 0 or _is_unit(node.argument, scope)
    if isinstance(node, nodes.Apply):
        # At a branch point of an inverse function the sign of a root depends on the substitution.
        branched = node.function in ("asin", "acos", "asinh", "lambertw")
        return not scope.grading.small_characteristic and not (branched and _is_unit(node.argument, scope))
    if isinstance(node, nodes.Integral):
        return arity == scope.grading.arity == 1 and not scope.grading.small_characteristic
    if isinstance(node, nodes.Unknown):
        return isinstance(node.definition, nodes.Node) and not node.initial and node.weights is None
    return isinstance(node, nodes.Constant | nodes.Variable | nodes.Sum | nodes.Product | nodes.Compose)


def _is_unit(node: nodes.Node, scope: Scope) -> bool:
    form = scope.form(node)
    return form.low >= 0 and not scope.grading.is_zero(settled(form.entry(0)))


@lower.register
def _reversion(node: nodes.Reversion, scope: Scope) -> Form:
    grading = scope.grading
    if grading.arity > 1:
        raise Unsupported("reversion in several variables: state the equations and use solve")
    problem = "only a series with no constant term and a non-zero linear term can be reverted"
    form = scope.vanishing_below(node.argument.memo[scope], 1, lambda: NotASeries(problem))
    over_x = form.times(-1, grading.one)

    def head(entry: Element) -> Element:
        if grading.is_zero(entry):
            raise NotASeries(problem)
        return grading.one / entry

    inverse = nodes.Unknown("the inverse")
    equation = pull_back(node.argument, (inverse,), scope, 1, implicit=True)
    if equation is not None:
        inverse.initial = (grading.zero, head(form.entry(1)))
        inverse.definition = Implicit((inverse,), (equation - nodes.Variable(0),), (0,))
        return scope.form(inverse)

    def tail(inverse_over_x: Form) -> Form:
        # Lagrange's form of the equation: g = x * (x/f)(g).
        reciprocal = algebra.divide(algebra.constant(grading, grading.one), over_x, 0)
        return Form.of(Composition(reciprocal, [inverse_over_x.times(1, grading.one)]))

    stream = Unfolded(over_x, head, tail)
    require(lambda: extend(stream, 1))
    return Form.of(stream, 1)
