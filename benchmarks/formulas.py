"""A workload's text in another system's arithmetic, so that no workload is written twice.

It shares no code with the library's reader, and knows only what the workloads use.
"""

import ast
import operator
import re

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Pow: operator.pow}


def statements(text):
    """Each equation or datum as its two sides, with y'' spelled y_xx."""
    spelled = re.sub("'+", lambda primes: "_" + "x" * len(primes[0]), text)
    return [tuple(side.strip() for side in statement.split("=")) for statement in spelled.split(";")]


def is_datum(left):
    return bool(re.fullmatch(r"\w+\(.*\)", left))


def evaluate(text, name, call=None, divide=operator.truediv):
    """`name(id)` gives a name's value and `call(id, *values)` a function's. Integers stay Python's."""

    def value(tree):
        match tree:
            case ast.Constant(number):
                return number
            case ast.Name(identifier):
                return name(identifier)
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.BinOp(left, ast.Div(), right):
                return divide(value(left), value(right))
            case ast.BinOp(left, operation, right):
                return _OPERATORS[type(operation)](value(left), value(right))
            case ast.Call(ast.Name(identifier), arguments):
                return call(identifier, *map(value, arguments))
        raise ValueError(f"cannot evaluate {ast.unparse(tree)}")

    return value(ast.parse(text.replace("^", "**"), mode="eval").body)
