import pytest
import sympy

from lazyseries.definitions import nodes
from lazyseries.domains.scalars import symbolic


def _meaning(node, frame):
    """A node as a SymPy expression in the frame's variables: an independent reading of the graph."""
    variables = [sympy.Symbol(name) for name in frame.variables]
    if isinstance(node, nodes.Compose):
        inners = [_meaning(inner, frame) + at for inner, at in zip(node.inners, frame.point)]
        return _meaning(node.outer, frame).subs(dict(zip(variables, inners)), simultaneous=True)
    parts = [_meaning(operand, frame) for operand in node.operands]
    match node:
        case nodes.Constant():
            return symbolic(node.value)
        case nodes.Variable():
            return variables[node.index] - frame.point[node.index]
        case nodes.Unknown():
            return sympy.Function(node.name)(*variables)
        case nodes.Sum():
            return sympy.Add(*parts)
        case nodes.Product():
            return parts[0] * parts[1]
        case nodes.Quotient():
            return parts[0] / parts[1]
        case nodes.Power():
            return parts[0] ** symbolic(node.exponent)
        case nodes.Apply():
            return getattr(sympy, node.function.replace("lambertw", "LambertW"))(parts[0])
        case nodes.Derivative():
            return parts[0].diff(variables[node.variable])
        case nodes.Integral():
            return sympy.Integral(parts[0], variables[node.variable])
    raise TypeError(type(node))


@pytest.fixture(scope="session")
def meaning():
    return _meaning
