"""The operations for each kind of node."""

import math
from functools import partial
from itertools import chain

from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.definitions.graph import walk
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer, as_rational
from lazyseries.engines import composition
from lazyseries.engines.functions import without_leading_monomial
from lazyseries.engines.newton import operations
from lazyseries.engines.newton.compiler import Compiler, Compiling, no_step, rule
from lazyseries.engines.newton.equations import Equation, Equations
from lazyseries.engines.newton.functions import Composition, Division, Exponential, Function, InverseRoot
from lazyseries.engines.newton.iteration import Iteration, Output
from lazyseries.engines.newton.operations import Leaf, Operation, Product, Sum, raised, scaled, tail
from lazyseries.engines.newton.stream import published
from lazyseries.engines.relaxed import pole_order
from lazyseries.engines.scope import Bound
from lazyseries.errors import NotASeries
from lazyseries.streams.forms import Form
from lazyseries.streams.products import SHORT_FACTOR

# A power with a larger numerator or denominator is cheaper by its differential equation.
_MAX_ROOT_HEIGHT = 16


@rule.register(nodes.Source)
@rule.register(nodes.Embedded)
def _leaf(node: nodes.Node, compiler: Compiler) -> Compiling:
    if compiler.depth:
        raise no_step("a recursion that passes through another method or domain")
    yield from ()
    return Leaf(compiler.scope.form(node))


@rule.register
def _sum(node: nodes.Sum, compiler: Compiler) -> Compiling:
    return Sum(*(yield from compiler.all(node.terms)))


@rule.register
def _product(node: nodes.Product, compiler: Compiler) -> Compiling:
    return Product(*(yield from compiler.all(node.operands)))


@rule.register
def _derivative(node: nodes.Derivative, compiler: Compiler) -> Compiling:
    return operations.Derivative((yield compiler, node.argument), node.variable)


@rule.register
def _integral(node: nodes.Integral, compiler: Compiler) -> Compiling:
    return operations.Integral((yield compiler, node.argument), node.variable, node.strict)


def _form(node: nodes.Node, operation: Operation, compiler: Compiler) -> Form:
    """For a rule that goes entry by entry, an operand that comes in batches."""
    return published(operation, compiler.scope.form(node))


@rule.register(nodes.Hadamard)
@rule.register(nodes.Laplace)
def _termwise(node: nodes.Node, compiler: Compiler) -> Compiling:
    if compiler.depth:
        raise no_step("a recursion through a transform of coefficients")
    parts = zip(node.operands, (yield from compiler.all(node.operands)))
    return Leaf(compiler.scope.form(node.rebuilt(*(Bound(_form(*part, compiler)) for part in parts))))


@rule.register
def _quotient(node: nodes.Quotient, compiler: Compiler) -> Compiling:
    scope, grading = compiler.scope, compiler.grading
    numerator, divisor = yield from compiler.all(node.operands)
    valuation = scope.valuation(node.right)
    if valuation is None:
        raise NotASeries("division by zero")
    has_inverse = grading.arity == 1 or valuation == 0
    if has_inverse and grading.domain.exact:
        first = grading.domain.one / grading.constant(scope.form(node.right).entry(valuation))
        return Product(numerator, InverseRoot(divisor, 1, valuation, first))
    if compiler.depth and not has_inverse:
        raise no_step("a recursion that divides by a series in several variables with no constant term")
    return Division(numerator, divisor, valuation)


@rule.register
def _power(node: nodes.Power, compiler: Compiler) -> Compiling:
    scope, whole = compiler.scope, as_integer(node.exponent)
    if whole is not None:
        if whole == 0:
            return operations.constant(compiler.grading, scope.domain.one)
        return raised((yield compiler, node.argument if whole > 0 else 1 / node.argument), abs(whole))
    valuation = scope.valuation(node.argument)
    if valuation is None:
        raise no_step("a recursion through a root of zero")
    if valuation != 0:
        return (yield compiler, without_leading_monomial(node, scope, valuation))
    return (yield from _function(node, compiler))


@rule.register(nodes.Apply)
def _function(node: nodes.Apply | nodes.Power, compiler: Compiler) -> Compiling:
    argument = tail((yield compiler, node.argument), 0)
    value = yield from _value(node, argument, compiler)
    function = Function(node.function if isinstance(node, nodes.Apply) else None, argument, value)
    if compiler.depth:
        # The slope may refer to the node itself.
        compiler.keep(node, function)
        function.slope = yield compiler, slope(node)
        if function.slope.low < 0:
            raise no_step("a recursion through a function at its branch point")
    return function


def _first(node: nodes.Node, compiler: Compiler) -> Element:
    return compiler.grading.constant(compiler.scope.form(node).entry(0))


def _value(node: nodes.Apply | nodes.Power, argument: Operation, compiler: Compiler) -> Compiling:
    """A root by its algebraic equation; any other function by the differential equation that declares it."""
    grading, ratio = compiler.grading, slope(node)
    if isinstance(node, nodes.Power):
        exponent = as_rational(node.exponent)
        if exponent is not None and grading.domain.exact:
            p, q = int(exponent.p), int(exponent.q)
            if grading.small_characteristic or max(abs(p), q) <= _MAX_ROOT_HEIGHT:
                return _root(node, argument, p, q, compiler)
    elif node.function == "exp" and grading.arity == 1 and grading.domain.exact:
        return scaled(Exponential(argument), _first(node, compiler))
    change = operations.differential(argument)

    def integral(member: nodes.Node, rate: Operation) -> Operation:
        first = operations.constant(grading, _first(member, compiler))
        return Sum(first, operations.primitive(Product(rate, change)))

    members = _family(node)
    if not members:
        return integral(node, (yield compiler, ratio))
    inner = compiler.inside(members, [node.argument])
    rates = yield from inner.all(map(slope, members))
    equations = [Equation(integral(*pair), i) for i, pair in enumerate(zip(members, rates))]
    system = Equations(list(inner.approximations.values()), equations)
    return Output(Iteration(system, [compiler.scope.form(member) for member in members], 1), 0)


def _family(node: nodes.Apply | nodes.Power) -> list[nodes.Apply | nodes.Power]:
    """The unknowns of its equation: the function, with its partner if any; none for a plain integral."""

    def parts(member: nodes.Apply | nodes.Power) -> list[nodes.Node]:
        return list(walk([slope(member)], lambda part: () if part is node.argument else part.operands))

    if node in parts(node):
        return [node]
    partners = [p for p in parts(node) if isinstance(p, nodes.Apply) and p is not node.argument]
    return next(([node, partner] for partner in partners if node in parts(partner)), [])


def _root(node: nodes.Power, base: Operation, p: int, q: int, compiler: Compiler) -> Operation:
    """base^(p/q), as a constant times powers of u and u^(-1/q), where u is the base made to start with 1."""
    one = compiler.grading.domain.one
    unit = scaled(base, one / _first(node.argument, compiler))
    whole = max(-(-p // q), 0)
    power = raised(InverseRoot(unit, q, 0, one), whole * q - p)
    return scaled(Product(raised(unit, whole), power) if whole else power, _first(node, compiler))


@rule.register
def _compose(node: nodes.Compose, compiler: Compiler) -> Compiling:
    scope = compiler.scope
    scope.form(node)
    factors, home = composition.scalings(node, scope), composition.scope_of_outer(node, scope)
    recursive = compiler.owner(node.outer).depth > 0
    restriction = factors is not None and all(not c or c == scope.domain.one for c in factors)
    if recursive and not (restriction and compiler.grading.arity > 1):
        raise no_step("a functional equation")
    outer = home.form(node.outer)
    if order := pole_order(outer):
        shifted = nodes.Compose(node.outer * nodes.Variable(0) ** order, node.inners)
        return (yield compiler, shifted / node.inners[0] ** order)
    if factors is not None:
        operand = tail((yield compiler, node.outer), 0)
        return operations.Linear(operand, operand.low, 0, partial(composition.rescaled, factors=factors))
    inners = [scope.form(inner) for inner in node.inners]
    if not outer.terms and (len(outer.polynomial) <= SHORT_FACTOR or composition.has_constant_term(inners)):
        return (yield compiler, _evaluated(outer, node.inners))
    # Inside an iteration a copy of the outer series' unknowns would join the system.
    if not compiler.depth or not any(isinstance(part, nodes.Unknown) for part in walk([node.outer])):
        pulled = composition.pull_back(node.outer, node.inners, home, compiler.grading.arity)
        if pulled is not None and (compiler.depth or not _is_monomial(inners[0])):
            return (yield compiler, pulled)
    return (yield from _substitution(node, Compiler(home), compiler))


def _is_monomial(form: Form) -> bool:
    return not form.terms and len(form.polynomial) <= 1


def _evaluated(polynomial: Form, inners: tuple[nodes.Node, ...]) -> nodes.Node:
    terms = (polynomial.grading.terms(*item).items() for item in polynomial.polynomial.items())
    return nodes.total(
        *(
            math.prod(map(pow, inners, exponents), start=nodes.as_node(c))
            for exponents, c in chain.from_iterable(terms)
        )
    )


def _substitution(node: nodes.Compose, home: Compiler, compiler: Compiler) -> Compiling:
    """The composition, from the outer series' coefficients alone."""
    outer = yield home, node.outer
    inners = yield from compiler.all(node.inners)
    univariate = compiler.grading.arity == len(inners) == 1
    if univariate and (compiler.depth or not _is_monomial(compiler.scope.form(node.inners[0]))):
        return Composition(tail(outer, 0), tail(inners[0], 1))
    if compiler.depth:
        raise no_step("a recursion through a composition in several variables")
    bound = tuple(Bound(_form(*pair, compiler)) for pair in zip(node.inners, inners))
    return Leaf(compiler.scope.form(nodes.Compose(Bound(_form(node.outer, outer, home)), bound)))
