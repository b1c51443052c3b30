"""SymPy expressions and Python numbers to syntax trees."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq
from sympy.core.function import AppliedUndef

from lazyseries import limits
from lazyseries.domains.scalars import as_rational, scalar
from lazyseries.errors import BadInput, Unsupported
from lazyseries.syntax.spelling import CALLABLE
from lazyseries.syntax.tree import (
    Add,
    Call,
    Diff,
    Function,
    Integrate,
    Mul,
    Name,
    Number,
    Place,
    Pow,
    Statement,
    Tree,
    brief,
)

NOWHERE = Place()
INFINITIES = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)


def shown(value: Any) -> str:
    """The value as text, for a message."""
    try:
        return str(value)
    except ValueError:  # CPython does not print very long integers
        return "an expression with a very long number"


def statement_of(value: Any) -> Statement:
    """An Eq, a Ne or an expression as a statement."""
    if isinstance(value, sympy.Eq | sympy.Ne):
        left, right, relation = value.lhs, value.rhs, "=" if isinstance(value, sympy.Eq) else "!="
        return Statement(tree_of(left), relation, tree_of(right), f"{shown(left)} {relation} {shown(right)}")
    if isinstance(value, bool | sympy.logic.boolalg.BooleanAtom):
        raise BadInput(
            f"the equation was already evaluated to {value}; write Eq(a, b, evaluate=False) or a - b"
        )
    return Statement(tree_of(value), "", Number(NOWHERE, (), fmpq(0)), shown(value))


def tree_of(value: Any) -> Tree:
    """A SymPy expression or a number as a tree. A float stays a float."""
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    elif hasattr(value, "_sympy_") and not isinstance(value, numbers.Complex):
        value = value._sympy_()
    if isinstance(value, sympy.Expr):
        return _Converter({}).tree(value, 0)
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < limits.MAX_TEXT_LENGTH:
        value = Fraction(value)
    if isinstance(value, bool) or not (isinstance(value, numbers.Complex) or as_rational(value) is not None):
        raise BadInput(f"expected text, a SymPy expression or a number, not {type(value).__name__}")
    if as_rational(value) is None and value - value != 0:
        raise BadInput(f"{value} is not a finite number")
    return Number(NOWHERE, (), scalar(value))


class _Converter:
    """`bound` holds what the symbols of an enclosing Subs or Integral stand for."""

    def __init__(self, bound: dict[Any, Tree]) -> None:
        self.bound = bound
        self.done: dict[Any, Tree] = dict(bound)

    def tree(self, expr: Any, depth: int) -> Tree:
        # A bracket of text holds a sum of products, which is two levels here.
        if depth > 2 * limits.MAX_NESTING:
            raise NOWHERE.limit(f"the expression is nested deeper than the limit of {limits.MAX_NESTING}")
        if expr not in self.done:
            self.done[expr] = self.convert(expr, depth + 1)
        return self.done[expr]

    def trees(self, exprs: Any, depth: int) -> tuple[Tree, ...]:
        return tuple([self.tree(expr, depth) for expr in exprs])

    def convert(self, expr: Any, depth: int) -> Tree:
        if not isinstance(expr, sympy.Expr) or expr.is_Matrix or expr in INFINITIES:
            raise BadInput(f"{brief(shown(expr))} is not a finite scalar expression")
        if expr.is_Symbol and isinstance(expr, sympy.Symbol):
            return Name(NOWHERE, (), expr.name, expr)
        if expr.is_Atom and expr.is_number:
            return Number(NOWHERE, (), scalar(expr))
        if expr.is_Add:
            return Add(NOWHERE, self.trees(expr.args, depth))
        if expr.is_Mul or _divides(expr):
            factors = sympy.Mul.make_args(expr)
            above = [factor for factor in factors if not _divides(factor)]
            below = [sympy.Pow(f.base, -f.exp, evaluate=False) for f in factors if _divides(f)]
            return Mul(NOWHERE, self.trees(above + below, depth), len(below))
        if expr.is_Pow:
            return Pow(NOWHERE, self.trees(expr.args, depth))
        if isinstance(expr, AppliedUndef):
            return Call(NOWHERE, self.trees(expr.args, depth), expr.name)
        if isinstance(expr, sympy.Derivative):
            return self.derivative(expr, depth)
        if isinstance(expr, sympy.Subs):
            bound = dict(zip(expr.variables, self.trees(expr.point, depth)))
            return _Converter(self.bound | bound).tree(expr.expr, depth)
        if isinstance(expr, sympy.Integral):
            return self.integral(expr, depth)
        return self.function(expr, depth)

    def function(self, expr: Any, depth: int) -> Tree:
        name = type(expr).__name__
        if name.lower() in CALLABLE and len(expr.args) == 1 and type(expr) is getattr(sympy, name, None):
            return Function(NOWHERE, self.trees(expr.args, depth), CALLABLE[name.lower()])
        if expr.is_number and not expr.has(AppliedUndef):
            return Number(NOWHERE, (), expr)
        if expr.is_Order:
            raise BadInput("an O term leaves the series open; drop it with removeO()")
        raise Unsupported(f"{name} is not among the functions that are read; define it by its equation")

    def derivative(self, expr: Any, depth: int) -> Tree:
        inner, counts = expr.expr, expr.variable_count
        if not all(count.is_Integer for _, count in counts):
            raise Unsupported("the order of a derivative must be a whole number")
        if isinstance(inner, AppliedUndef) and all(
            by in inner.args and sum(argument.has(by) for argument in inner.args) == 1 for by, _ in counts
        ):
            orders = tuple((inner.args.index(by), int(count)) for by, count in counts)
            return Call(NOWHERE, self.trees(inner.args, depth), inner.name, orders)
        return Diff(NOWHERE, (self.tree(inner, depth),), tuple((self.free(by), int(n)) for by, n in counts))

    def integral(self, expr: Any, depth: int) -> Tree:
        *others, (by, *ends) = expr.limits
        integrand = sympy.Integral(expr.function, *others) if others else expr.function
        if not ends:
            return Integrate(NOWHERE, (self.tree(integrand, depth),), self.free(by))
        upper = ends[-1]
        if len(ends) != 2 or not upper.is_Symbol or upper != by and upper in integrand.free_symbols:
            raise Unsupported(
                "an integral must run from the expansion point to a variable, as Integral(f(s), (s, 0, x))"
            )
        inner = self if upper == by else _Converter(self.bound | {by: self.tree(upper, depth)})
        return Integrate(NOWHERE, (inner.tree(integrand, depth), self.tree(ends[0], depth)), self.free(upper))

    def free(self, symbol: Any) -> str:
        if not symbol.is_Symbol or symbol in self.bound:
            raise Unsupported(
                f"cannot differentiate or integrate by {brief(shown(symbol))} here; call doit() first"
            )
        return str(symbol.name)


def _divides(expr: Any) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and expr.exp.p < 0)
