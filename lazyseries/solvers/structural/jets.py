"""Equations as functions on jet space: SymPy expressions with one symbol for each derivative."""

from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from lazyseries import budget
from lazyseries.definitions.expressions import to_sympy
from lazyseries.definitions.problem import Equation, Problem
from lazyseries.domains.scalars import written
from lazyseries.errors import Unsupported


class Jet(NamedTuple):
    """A derivative of the unknown of that index. The first order is that in time."""

    unknown: int
    orders: tuple[int, ...]

    def raised(self, variable: int) -> "Jet":
        return Jet(self.unknown, tuple(k + (i == variable) for i, k in enumerate(self.orders)))


class JetSpace:
    """The symbols for the derivatives of a problem's unknowns, and calculus on them."""

    def __init__(self, problem: Problem) -> None:
        self.frame = problem.frame
        self.names = [unknown.name for unknown in problem.unknowns]
        self.functions = [to_sympy(unknown, self.frame) for unknown in problem.unknowns]
        self.variables: tuple[Any, ...] = self.functions[0].args
        self._index = {function: j for j, function in enumerate(self.functions)}
        self._symbols: dict[Jet, Any] = {}
        self._jets: dict[Any, Jet] = {}

    def symbol(self, jet: Jet) -> Any:
        if jet not in self._symbols:
            self._symbols[jet] = sympy.Dummy(self.frame.jet_name(self.names[jet.unknown], jet.orders))
            self._jets[self._symbols[jet]] = jet
        return self._symbols[jet]

    def pure(self, unknown: int, order: int) -> Jet:
        """A derivative in time alone."""
        return Jet(unknown, (order,) + (0,) * (len(self.variables) - 1))

    def jets(self, expression: Any) -> list[Jet]:
        """The derivatives that an expression holds."""
        return sorted(self._jets[symbol] for symbol in expression.free_symbols if symbol in self._jets)

    def jet_of(self, term: Any) -> Jet | None:
        """The jet that a SymPy function or derivative is, if it is one."""
        function, by = (term.expr, term.variables) if term.is_Derivative else (term, ())
        if function not in self._index:
            return None
        return Jet(self._index[function], tuple(by.count(v) for v in self.variables))

    def read(self, equation: Equation) -> Any:
        """The left side less the right."""
        expression = to_sympy(equation.residual, self.frame)
        symbols = {}
        for term in expression.atoms(AppliedUndef, sympy.Derivative, sympy.Integral, sympy.Subs):
            if (jet := self.jet_of(term)) is None:
                raise Unsupported(
                    f"structural analysis is for differential and algebraic equations, and `{equation.text}` "
                    "holds an integral or an unknown at other arguments"
                )
            symbols[term] = self.symbol(jet)
        return expression.xreplace(symbols)

    def written(self, expression: Any) -> Any:
        """The expression with SymPy's functions and derivatives in place of the symbols."""
        terms = {}
        for jet in self.jets(expression):
            counts = [(v, k) for v, k in zip(self.variables, jet.orders) if k]
            function = self.functions[jet.unknown]
            terms[self.symbol(jet)] = sympy.Derivative(function, *counts) if counts else function
        return expression.xreplace(terms)

    def text(self, expression: Any) -> str:
        """The expression as a user would type it."""
        symbols = [self.symbol(jet) for jet in self.jets(expression)]
        return written(expression.xreplace({s: sympy.Symbol(s.name) for s in symbols}))

    def derivative(self, expression: Any, variable: int) -> Any:
        """The total derivative."""
        terms = [expression.diff(self.variables[variable])]
        for jet in self.jets(expression):
            budget.check()
            rate = self.symbol(jet.raised(variable))
            terms += [term * rate for term in sympy.Add.make_args(expression.diff(self.symbol(jet)))]
        return sympy.Add(*terms)

    def sheared(self, expression: Any, slopes: tuple[int, ...]) -> Any:
        """The expression after the change t -> t + slopes[0]*x + slopes[1]*y + ... of the time alone."""
        time, *others = self.variables
        images = {time: time - sum(slope * v for slope, v in zip(slopes, others))}
        for jet in self.jets(expression):
            image = self.symbol(self.pure(jet.unknown, jet.orders[0]))
            for variable, slope in enumerate(slopes, 1):
                for _ in range(jet.orders[variable]):
                    image = self.derivative(image, variable) + slope * self.derivative(image, 0)
            images[self.symbol(jet)] = image
        return expression.xreplace(images)
