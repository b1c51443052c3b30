"""The elementary functions, each declared once by its differential equation."""

from collections.abc import Callable

import sympy
from flint import fmpq

from lazyseries.definitions.nodes import Apply, Node, Power, Quotient, as_node

_HALF = fmpq(1, 2)

# dg/df for g = function(f).
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "exp": lambda f, g: g,
    "log": lambda f, g: 1 / f,
    "tan": lambda f, g: 1 + g * g,
    "tanh": lambda f, g: 1 - g * g,
    "atan": lambda f, g: 1 / (1 + f * f),
    "atanh": lambda f, g: 1 / (1 - f * f),
    "asin": lambda f, g: Power(1 - f * f, -_HALF),
    "acos": lambda f, g: -Power(1 - f * f, -_HALF),
    "asinh": lambda f, g: Power(1 + f * f, -_HALF),
    "erf": lambda f, g: as_node(2 / sympy.sqrt(sympy.pi)) * Apply("exp", -(f * f)),
    "lambertw": lambda f, g: 1 / (f + Apply("exp", g)),
}

# Functions that come in pairs: dg/df is the partner, up to its sign.
PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}

_DERIVED: dict[str, Callable[[Node], Node]] = {
    "sqrt": lambda f: Power(f, _HALF),
    "cot": lambda f: Apply("cos", f) / Apply("sin", f),
    "sec": lambda f: 1 / Apply("cos", f),
    "csc": lambda f: 1 / Apply("sin", f),
}

FUNCTIONS = frozenset(_SLOPES) | frozenset(PARTNERS) | frozenset(_DERIVED)


def call(name: str, argument: Node) -> Node:
    """The function of that name applied to a series."""
    return _DERIVED[name](argument) if name in _DERIVED else Apply(name, argument)


def slope(node: Apply | Power) -> Node:
    """dg/df for the node g with argument f, so that g' = slope * f'.

    It is the same node whenever it is asked, and taking slopes again and again meets finitely many nodes.
    """
    if "slope" not in node.memo:
        node.memo["slope"] = _slope(node)
    result: Node = node.memo["slope"]
    return result


def _slope(node: Apply | Power) -> Node:
    if isinstance(node, Power):
        return Quotient(as_node(node.exponent) * node, node.argument)
    if node.function in _SLOPES:
        return _SLOPES[node.function](node.argument, node)
    return pair(node, Apply(PARTNERS[node.function], node.argument))


def pair(node: Node, partner: Node) -> Node:
    """Let a sine and the cosine of the same series be computed together. Returns the first's slope."""
    for g, other in ((partner, node), (node, partner)):
        result: Node = -other if isinstance(g, Apply) and g.function == "cos" else other
        g.memo["slope"] = result
    return result
