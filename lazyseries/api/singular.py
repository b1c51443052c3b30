"""All the solutions of equations in one variable, and the invariants of a singular point."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy

from lazyseries.api.printing import expression_latex, latex_name, latex_text
from lazyseries.api.series import Series
from lazyseries.api.solution import Solution, read, solved
from lazyseries.api.space import Space
from lazyseries.definitions.nodes import as_node
from lazyseries.definitions.problem import Datum, Equation, Frame, Problem
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import written
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import BadInput, NoSolution, Unsupported
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary import families
from lazyseries.solvers.ordinary import prolongation as invariants
from lazyseries.solvers.ordinary.indicial import INDEX
from lazyseries.solvers.ordinary.solve import all_families
from lazyseries.solvers.ordinary.startup import StartUp, searching
from lazyseries.solvers.ordinary.terms import ZERO
from lazyseries.syntax.reader import read_expression
from lazyseries.zerotest.lifting import record_equations


class Family:
    """Solutions that depend on some constants; `all_solutions` makes it.

    `series` maps each name to a lazy series in the `constants`, which are SymPy symbols: y2 is y''(0).
    `equations` vanish and `inequations` do not; an inequation that holds an index stands for infinitely
    many, and the printed family says which of the values that it excludes are not settled.
    `dimension` counts the constants that are free.

    >>> import lazyseries as ls
    >>> [family] = ls.all_solutions("x*y' = 2*y + x^3")
    >>> family
    y = y2/2*x^2 + x^3 + O(x^8)
      where y2 = y''(0) is free
    >>> family.constants, family.dimension
    ([y2], 1)
    """

    def __init__(self, found: families.Family, start: StartUp, space: Space) -> None:
        problem = self._problem = start.problem
        self._found, self._space = found, space
        self._assumed = list(start.coefficients.assumed.conditions)
        home = replace(space, domain=SYMBOLIC) if found.constants else space
        self.series = {
            u.name: Series(node, home)._checked() for u, node in zip(problem.unknowns, found.series)
        }
        self.constants = list(found.constants)
        self.equations = [SYMBOLIC.to_sympy(c) for c in found.case.chain]
        self._nonzero = [SYMBOLIC.to_sympy(c) for c in found.case.nonzero]
        self.inequations = self._nonzero + [condition.expression for condition in found.excluded]
        self.dimension = found.dimension
        self._meanings = {symbol: start.datum_name(symbol) for symbol in found.constants}

    def subs(self, values: Mapping[Any, Any]) -> Solution:
        """The solution for these values of the constants, given by symbol or name. The others stay symbols.

        >>> import lazyseries as ls
        >>> [family] = ls.all_solutions("x*y' = 2*y + x^3")
        >>> family.subs({"y2": 6})["y"][:4]
        [mpq(0,1), mpq(0,1), mpq(3,1), mpq(1,1)]
        """
        chosen = self._chosen(values)
        self._check(chosen)
        if not self.constants:
            record_equations(self._problem, {name: f._node for name, f in self.series.items()})
            assumed = Assumptions()
            assumed.conditions.update(dict.fromkeys(self._assumed))
            return Solution(
                self._problem, dict(self.series), (*self._found.explanation, *assumed.sentences())
            )
        problem, data = self._component(), []
        for unknown, prefix in zip(problem.unknowns, self._found.prefixes):
            for order, c in enumerate(prefix):
                value = SYMBOLIC.to_sympy(SYMBOLIC.substitute(c, chosen) * math.factorial(order))
                text = f"{problem.frame.datum_name(unknown.name, (order,))} = {written(value)}"
                data.append(Datum(unknown, (order,), frozenset(), as_node(value), text))
        symbols = {s for c in chosen.values() for s in SYMBOLIC.free_symbols(c)}
        parameters = (*problem.parameters, *self.constants, *sorted(symbols, key=str))
        return solved(replace(problem, data=tuple(data), parameters=parameters), self._space, generic=False)

    def _component(self) -> Problem:
        """The problem, narrowed to the family's part of an elimination: other parts may share its prefix."""
        system = self._found.system
        if not system.eliminated:
            return self._problem
        equations, inequations = (
            tuple(Equation(row.residual, ZERO, row.residual, row.text) for row in rows)
            for rows in (system.rows, system.nonzero)
        )
        return replace(self._problem, equations=equations, inequations=inequations)

    def _chosen(self, values: Any) -> dict[Any, Element]:
        if not isinstance(values, Mapping):
            raise BadInput(f"subs takes a dict from constants to values, not {type(values).__name__}")
        names = {
            name: symbol for symbol, meaning in self._meanings.items() for name in (symbol.name, meaning)
        }
        for key in values:
            if str(key) not in names:
                known = ", ".join(map(str, self.constants)) or "none"
                raise BadInput(f"{key} is not a constant of this family; its constants are: {known}")
        return {names[str(key)]: self._constant(value) for key, value in values.items()}

    def _constant(self, value: Any) -> Element:
        variables = self._problem.frame.variables
        if isinstance(value, str | sympy.Expr):
            form = replace(self._space, domain=SYMBOLIC).scope.form(
                read_expression(value, variables=variables)[0]
            )
            if form.terms or form.polynomial.keys() - {0}:
                raise BadInput(f"the value of a constant cannot depend on {variables[0]}")
            return form.entry(0)
        return SYMBOLIC.convert(value)

    def _check(self, chosen: dict[Any, Element]) -> None:
        case = self._found.case
        for elements, relation in ((case.nonzero, "!="), (case.chain, "=")):
            for c in elements:
                if SYMBOLIC.is_zero(SYMBOLIC.substitute(c, chosen)) != (relation == "="):
                    condition = f"{written(SYMBOLIC.to_sympy(c))} {relation} 0"
                    raise NoSolution(f"the values do not meet {condition}, a condition of this family")

    def _unsettled(self) -> list[str]:
        return [
            f"not settled: the list may lack solutions with {written(expression)} = 0 "
            f"for an integer {index} >= {first}"
            for expression, index, first in self._found.unsettled
        ]

    def __repr__(self) -> str:
        lines = [f"{name} = {series}" for name, series in self.series.items()]
        conditions = [f"{written(e)} = 0" for e in self.equations]
        conditions += [f"{written(e)} != 0" for e in self._nonzero] + list(map(str, self._found.excluded))
        if self.constants:
            meanings = ", ".join(f"{symbol} = {meaning}" for symbol, meaning in self._meanings.items())
            free = "" if conditions else " is free" if len(self.constants) == 1 else " are free"
            lines.append(f"  where {meanings}{free}")
        lines += [f"  and {condition}" for condition in conditions]
        lines += [f"  {sentence}" for sentence in self._unsettled()]
        return "\n".join(lines + [f"  assuming {condition}" for condition in self._assumed])

    def _repr_latex_(self) -> str:
        rows = [
            f"{latex_name(name)} &= {series._repr_latex_()[1:-1]}" for name, series in self.series.items()
        ]
        rows += [f"{expression_latex(s)} &= {latex_text(meaning)}" for s, meaning in self._meanings.items()]
        rows += [f"{expression_latex(e)} &= 0" for e in self.equations]
        rows += [rf"{expression_latex(e)} &\neq 0" for e in self._nonzero]
        for expression, index, first in self._found.excluded:
            rows.append(
                rf"{expression_latex(expression)} &\neq 0 \quad ({index} = {first}, {first + 1}, \ldots)"
            )
        rows += ["&" + latex_text(sentence) for sentence in self._unsettled()]
        rows += ["&" + latex_text(f"assuming {condition}") for condition in self._assumed]
        return r"$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$"


class _Families(list[Family]):
    """A list that prints its members one below another."""

    def __repr__(self) -> str:
        return "[" + ",\n ".join(repr(family).replace("\n", "\n ") for family in self) + "]"

    def _repr_latex_(self) -> str:
        rows = r" \\[2ex] ".join(family._repr_latex_()[1:-1] for family in self)
        return r"$\begin{array}{l}" + (rows or latex_text("no solution")) + r"\end{array}$"


class Prolongation:
    """Boulier and Lemaire's data for an equation F = 0 of order `n`; `prolongation` makes it.

    The separant starts with `c0`*x^`k`. In derivative 2k + 2 + q of F, the highest derivative of the unknown
    has order n + 2k + 2 + q - `r` and the factor `A`. `gamma` is above the roots of A in the natural numbers.
    A series that solves F = 0 below degree `beta` agrees below degree `delta` with exactly one solution.

    >>> import lazyseries as ls
    >>> ls.prolongation("x*y' = 7*y")
    Prolongation(n=1, k=1, r=1, c0=1, A=q - 3, gamma=4, beta=9, delta=9)
    """

    def __init__(self, found: invariants.Invariants, parameters: tuple[Any, ...]) -> None:
        self.n, self.k, self.r = found.n, found.k, found.r
        self.c0 = SYMBOLIC.to_sympy(found.c0)
        index = sympy.Symbol("q_" if "q" in map(str, parameters) else "q")
        self.A = sympy.expand(SYMBOLIC.to_sympy(found.polynomial).subs(INDEX, index))
        self.gamma = found.gamma
        self.beta = 2 * self.k + 2 + self.gamma + self.r
        self.delta = self.n + 2 * self.k + 2 + self.gamma

    def __repr__(self) -> str:
        fields = (f"{name}={written(value)}" for name, value in vars(self).items())
        return f"Prolongation({', '.join(fields)})"

    def _repr_latex_(self) -> str:
        fields = (f"{latex_name(name)} = {expression_latex(value)}" for name, value in vars(self).items())
        return "$" + r",\quad ".join(fields) + "$"


def _started(problem: Any, variables: Any, unknowns: Any) -> tuple[StartUp, Space]:
    stated, space = read(problem, None, variables, unknowns, None, "auto")
    _in_one_variable(stated.frame)
    return StartUp(stated, space.scope), space


def _in_one_variable(frame: Frame) -> None:
    if len(frame.variables) != 1:
        raise Unsupported(f"this takes equations in one variable, not in {', '.join(frame.variables)}")


def all_solutions(problem: Any, *, variables: Any = None, unknowns: Any = None) -> list[Family]:
    """Every power series solution, singular ones too, in disjoint families; the widest comes first.

    The list is empty if there is no solution. If it would not be finite, or was not proved to be complete,
    this raises `Undecided`. The one exception is a family that excludes infinitely many values: it says which
    of them are not settled, and the list is complete apart from those.

    >>> import lazyseries as ls
    >>> for family in ls.all_solutions("y*y'^2 + y - 1 = 0; y(0) = 1"):
    ...     print(family)
    y = 1 + O(x^8)
    y = 1 - 1/4*x^2 - 1/48*x^4 - 11/2880*x^6 + O(x^8)
    """
    start, space = _started(problem, variables, unknowns)
    return _Families(Family(family, start, space) for family in all_families(start))


def prolongation(problem: Any, *, variables: Any = None, unknowns: Any = None) -> Prolongation:
    """The bounds past which a differential equation has one solution for each prefix. The data must fix them.

    >>> import lazyseries as ls
    >>> data = ls.prolongation("x*y*y'' + y' + y^2 + 1 = 0; y(0) = 1")
    >>> data.A, data.beta, data.delta
    (q + 5, 5, 6)
    """
    start, _ = _started(problem, variables, unknowns)
    with searching():
        return Prolongation(invariants.invariants(start), start.problem.parameters)


def vanishing_order(problem: Any, *, variables: Any = None, unknowns: Any = None) -> int | float:
    """The vanishing order of Falkensteiner, Zhang and Vo, or `math.inf`: at the data, or else the global one.

    >>> import lazyseries as ls
    >>> ls.vanishing_order("y'^2 + y' - 2*y - x = 0"), ls.vanishing_order("y'^2 = y^3")
    (1, inf)
    """
    start, _ = _started(problem, variables, unknowns)
    with searching():
        return invariants.vanishing_order(start)
