"""Equations in one variable as expressions in the unknowns and their derivatives."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import TypeAlias

from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, Unknown, as_node, total
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer

# An unknown and the order of one of its derivatives.
Jet: TypeAlias = tuple[Unknown, int]
# A factor for each of some nodes, and under None what is left.
Linear: TypeAlias = dict[Node | None, Node]

X = nodes.Variable(0)
ZERO, ONE = as_node(0), as_node(1)


def polynomial(coefficients: Iterable[Element]) -> Node:
    return total(*(as_node(c) * X**n for n, c in enumerate(coefficients)))


def holding(roots: Iterable[Node], leaves: Container[Node]) -> dict[Node, None]:
    """The nodes that depend on the leaves, each after its operands."""
    found: dict[Node, None] = {}
    for node in walk(roots):
        if node in leaves or any(operand in found for operand in node.operands):
            found[node] = None
    return found


def jet_of(node: Node) -> tuple[Node, int]:
    """What a node is a derivative of, and its order."""
    order = 0
    while isinstance(node, nodes.Derivative):
        node, order = node.argument, order + 1
    return node, order


def rewritten(roots: Sequence[Node], images: dict[Node, Node]) -> list[Node]:
    """The roots with nodes replaced. Unlike `substitute`, this looks into no definition."""
    images = dict(images)
    for node in walk(roots, lambda node: () if node in images else node.operands):
        if node not in images and any(operand in images for operand in node.operands):
            images[node] = node.rebuilt(*(images.get(operand, operand) for operand in node.operands))
    return [images.get(root, root) for root in roots]


def is_evaluation(node: Node) -> bool:
    """Whether the node is the value of a series at the expansion point."""
    return isinstance(node, nodes.Compose) and nodes.rational_value(node.inners[0]) == 0


def is_condition(residual: Node) -> bool:
    """Whether the residual is a constant, as that of y(0) + y'(0) = 1 is."""
    parts = walk([residual], lambda node: () if is_evaluation(node) else node.operands)
    varying = nodes.Variable | Unknown | nodes.Integral | nodes.Embedded | nodes.Source
    return not any(isinstance(part, varying) for part in parts)


def chain_factor(node: nodes.Apply | nodes.Power) -> Node:
    """The derivative of a function with respect to its argument. A whole power divides by nothing new."""
    if isinstance(node, nodes.Power) and (whole := as_integer(node.exponent)) is not None:
        return whole * node.argument ** (whole - 1)
    return slope(node)


def derivatives_inward(roots: Sequence[Node], unknowns: Container[Node]) -> list[Node]:
    """The roots, with each derivative of an expression in the unknowns written out by the chain rule."""
    live = holding(roots, unknowns)
    images: dict[Node, Node] = {}
    for node in live:
        operands = [images.get(operand, operand) for operand in node.operands]
        if isinstance(node, nodes.Derivative) and jet_of(operands[0])[0] not in unknowns:
            images[node] = _derivative(operands[0], holding(operands, unknowns))
        elif any(operand in images for operand in node.operands):
            images[node] = node.rebuilt(*operands)
    return [images.get(root, root) for root in roots]


def _derivative(root: Node, live: dict[Node, None]) -> Node:
    done: dict[Node, Node] = {}

    def of(node: Node) -> Node:
        if node in done:
            return done[node]
        if isinstance(node, nodes.Constant | nodes.Variable):
            return ZERO if isinstance(node, nodes.Constant) else ONE
        return nodes.Derivative(node)

    for node in live:
        done[node] = _chain_rule(node, of)
    return of(root)


def _chain_rule(node: Node, of: Callable[[Node], Node]) -> Node:
    match node:
        case nodes.Sum():
            return total(*map(of, node.terms))
        case nodes.Product():
            return of(node.left) * node.right + node.left * of(node.right)
        case nodes.Quotient():
            return (of(node.left) - node * of(node.right)) / node.right
        case nodes.Power() | nodes.Apply():
            return chain_factor(node) * of(node.argument)
        case nodes.Integral():
            return node.argument
        case nodes.Compose():
            return nodes.Compose(of(node.outer), node.inners) * of(node.inners[0])
    return nodes.Derivative(node)


def linear_in(root: Node, leaves: Container[Node]) -> Linear | None:
    """The root as a linear form in the leaves, if it is written as one."""
    forms: dict[Node, Linear] = {}
    for node in holding([root], leaves):
        parts = [forms.get(operand) or {None: operand} for operand in node.operands]
        if node in leaves:
            forms[node] = {node: ONE}
        elif isinstance(node, nodes.Sum):
            forms[node] = added(parts)
        elif isinstance(node, nodes.Product | nodes.Quotient) and node.right not in forms:
            forms[node] = {key: node.rebuilt(c, node.right) for key, c in parts[0].items()}
        elif isinstance(node, nodes.Product) and node.left not in forms:
            forms[node] = {key: node.left * c for key, c in parts[1].items()}
        else:
            return None
    return forms.get(root, {None: root})


def added(forms: Sequence[Linear]) -> Linear:
    keys = dict.fromkeys(key for form in forms for key in form)
    return {key: total(*(form[key] for form in forms if key in form)) for key in keys}


def cleared(root: Node, unknowns: Container[Node]) -> tuple[Node, list[Node]]:
    """The numerator of a quotient in the unknowns, and the series that it divides by.

    Quotients inside a function, an integral or a composition stay.
    """
    fractions: dict[Node, tuple[Node, Node]] = {}
    divisors: list[Node] = []
    live = holding([root], unknowns)
    for node in walk([root], lambda node: node.operands if node in live and is_rational(node) else ()):
        if node not in live or not is_rational(node):
            continue
        parts = [fractions.get(operand, (operand, ONE)) for operand in node.operands]
        divides = _divisor(node) in live
        if divides:
            divisors.append(parts[-1][0])
        if divides or any(operand in fractions for operand in node.operands):
            fractions[node] = _fraction(node, parts)
    return fractions.get(root, (root, ONE))[0], divisors


def is_rational(node: Node) -> bool:
    """Whether the node is one of the four operations, or a whole power."""
    if isinstance(node, nodes.Power):
        return as_integer(node.exponent) is not None
    return isinstance(node, nodes.Sum | nodes.Product | nodes.Quotient)


def _divisor(node: Node) -> Node | None:
    if isinstance(node, nodes.Power) and node.exponent < 0:
        return node.argument
    return node.right if isinstance(node, nodes.Quotient) else None


def _fraction(node: Node, parts: list[tuple[Node, Node]]) -> tuple[Node, Node]:
    top, bottom = parts[0]
    if isinstance(node, nodes.Power):
        top, bottom = (top, bottom) if node.exponent > 0 else (bottom, top)
        size = abs(node.exponent)
        return top**size, bottom**size
    for p, q in parts[1:]:
        if isinstance(node, nodes.Sum):
            top, bottom = (top + p, q) if q is bottom else (top * q + p * bottom, bottom * q)
        else:
            top, bottom = (top * p, bottom * q) if isinstance(node, nodes.Product) else (top * q, bottom * p)
    return top, bottom


def critical(node: nodes.Apply) -> Node | None:
    """A series whose constant term is zero just where the function is not analytic; None if it is entire."""
    f = node.argument
    match node.function:
        case "log":
            return f
        case "tan" | "tanh":
            return nodes.Apply("cos" if node.function == "tan" else "cosh", f)
        case "atan" | "asinh":
            return 1 + f * f
        case "atanh" | "asin" | "acos":
            return 1 - f * f
        case "lambertw":
            return 1 + nodes.Apply("exp", ONE) * f
    return None
