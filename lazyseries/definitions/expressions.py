"""Definitions as SymPy expressions."""

from typing import Any

import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.problem import Frame
from lazyseries.domains.scalars import symbolic
from lazyseries.errors import Unsupported


def to_sympy(node: nodes.Node, frame: Frame) -> Any:
    """The node as an expression in the frame's variables, where an unknown is an applied function."""
    variables = [sympy.Symbol(name) for name in frame.variables]
    done: dict[nodes.Node, Any] = {}
    for part in walk([node]):
        done[part] = _expression(part, [done[operand] for operand in part.operands], variables, frame)
    return done[node]


def _expression(node: nodes.Node, operands: list[Any], variables: list[Any], frame: Frame) -> Any:
    match node:
        case nodes.Constant(value=value):
            return symbolic(value)
        case nodes.Variable(index=index):
            return variables[index] - frame.point[index]
        case nodes.Unknown(name=name):
            return sympy.Function(name)(*variables)
        case nodes.Sum():
            return sympy.Add(*operands)
        case nodes.Product():
            return operands[0] * operands[1]
        case nodes.Quotient():
            return operands[0] / operands[1]
        case nodes.Power(exponent=exponent):
            return operands[0] ** symbolic(exponent)
        case nodes.Apply(function=function):
            return getattr(sympy, "LambertW" if function == "lambertw" else function)(operands[0])
        case nodes.Derivative(variable=index):
            return sympy.diff(operands[0], variables[index])
        case nodes.Integral(variable=index):
            return sympy.Integral(operands[0], (variables[index], frame.point[index], variables[index]))
        case nodes.Compose():
            values = [inner + origin for inner, origin in zip(operands[1:], frame.point)]
            return operands[0].subs(list(zip(variables, values)), simultaneous=True)
    raise Unsupported("a series that is given by its coefficients has no closed expression")
