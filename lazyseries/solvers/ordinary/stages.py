"""Imposing the equations on undetermined coefficients, one stage at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy

from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Problem
from lazyseries.domains.base import Element
from lazyseries.domains.floating import FloatField
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported
from lazyseries.solvers.ordinary.cases import Demand, Splitter, magnitude
from lazyseries.solvers.ordinary.coefficients import Case, Coefficients
from lazyseries.solvers.ordinary.guards import Guards, Parts
from lazyseries.solvers.ordinary.system import Row, System, prepared, without_floats
from lazyseries.solvers.ordinary.terms import rewritten
from lazyseries.solvers.polynomials import Translator

# The share of a float's bits that data may lose and still be consistent.
_LOST_BITS = 0.25


@dataclass(frozen=True)
class State:
    """In the case, row i vanishes below degree done[i]. Stage q imposes its degree q + offsets[i]."""

    system: System
    case: Case
    done: tuple[int, ...]
    offsets: tuple[int | None, ...]
    # For how many stages no leading matrix has been found, and the stage before which none need be sought.
    stalled: int = 0
    resume: int = 0

    @classmethod
    def first(cls, system: System, case: Case) -> "State":
        return cls(system, case, (0,) * len(system.rows), tuple(system.offsets()[0]))

    @property
    def stage(self) -> int:
        return min((n - c for n, c in zip(self.done, self.offsets) if c is not None), default=self.stalled)

    def within(self, cases: Sequence[Case]) -> list["State"]:
        return [replace(self, case=case) for case in cases]


@dataclass(frozen=True)
class Failure:
    """A coefficient of a residual that cannot vanish. It is put into words only if someone reads it."""

    system: System
    row: Row
    degree: int
    hidden: bool

    def __str__(self) -> str:
        if not self.hidden:
            return f"the equation {self.row.text} fails at order {self.degree}"
        source = f"derivative {self.degree} of {self.row.text}"
        try:
            unknowns = {unknown.name: unknown for unknown in self.system.unknowns}
            translator = Translator(self.system.frame, unknowns, [self.row.residual])
            p = translator.cleared(self.row.residual).numerator
        except Unsupported:
            return f"the data break a hidden constraint, {source}"
        for _ in range(self.degree):
            p = p.diff()
        return (
            f"the data break the hidden constraint {translator.to_text(translator.scaled(p))} = 0, {source}"
        )


class Stages:
    """A problem's undetermined coefficients, in exact arithmetic whatever the domain of the answer."""

    def __init__(self, problem: Problem, scope: Scope) -> None:
        self.problem, self.domain = problem, scope.domain
        self.scope = replace(scope.over(SYMBOLIC, (1,)), method="relaxed")
        self.prepared = prepared(problem, not scope.domain.exact)
        taken = [*problem.frame.variables, *map(str, problem.parameters)]
        self.coefficients = Coefficients(
            [u.name for u in problem.unknowns], taken, scope.domain.characteristic
        )
        self.coefficients.orders = self.prepared.system.offsets()[1]
        self.splitter = Splitter(self.coefficients, self.prepared.rounded)

    def evaluated(self, rows: Sequence[Row], case: Case) -> tuple[list[Node], list[Node]]:
        """The most general series of the case, and the residuals that they leave."""
        unknowns = self.problem.unknowns
        series: list[Node] = [self.coefficients.series(case, j) for j in range(len(unknowns))]
        return series, rewritten([row.residual for row in rows], dict(zip(unknowns, series)))

    def guarded(self, rows: Sequence[Row], case: Case, series: list[Node], residuals: list[Node]) -> Parts:
        """The parts into which the case must split before the residuals can be read, or None."""
        guards = Guards(self.splitter, case, self.scope)
        found = (guards.parts(node, series, row.text) for row, node in zip(rows, residuals))
        return next((parts for parts in found if parts is not None), None)

    def initial_cases(self) -> list[Case]:
        """The cases that meet the data, and the conditions that relate them."""
        found, waiting = [], self._data()
        rows = (*self.prepared.conditions, *self.prepared.exceptions)
        while waiting:
            case = waiting.pop(0)
            series, residuals = self.evaluated(rows, case)
            if not case.doubt and (parts := self.guarded(rows, case, series, residuals)) is not None:
                waiting += parts
            else:
                found += [case] if case.doubt else self._conditions(case, residuals)
        return found

    def _data(self) -> list[Case]:
        values: dict[Any, Element] = {}
        for datum in self.problem.data:
            value = datum.value
            if not self.domain.exact:
                [value], rounded = without_floats([value])
                self.splitter.rounded |= rounded
            (order,), c = datum.orders, self.scope.form(value).entry(0)
            if self.domain.characteristic:
                self._check_order(order)
                c = c / SYMBOLIC.convert(sympy.factorial(order))
            symbol = self.coefficients.symbol(self.problem.unknowns.index(datum.unknown), order)
            if self.coefficients.reduced(Case(), values.setdefault(symbol, c) - c):
                self.splitter.failure = f"{datum.text} contradicts an earlier value"
                return []
        return [Case(values)]

    def _check_order(self, order: int) -> None:
        if order >= self.domain.characteristic:
            raise Unsupported(f"in {self.domain} a derivative of order {order} says nothing of a coefficient")

    def _conditions(self, case: Case, residuals: list[Node]) -> list[Case]:
        conditions = self.prepared.conditions
        demands = [
            self.demand(node, 0, f"{row.text} cannot hold") for row, node in zip(conditions, residuals)
        ]
        cases = self.splitter.impose(case, demands)
        for row, node in zip(self.prepared.exceptions, residuals[len(conditions) :]):
            value = self.scope.form(node).entry(0)
            before = cases
            cases = [part for c in cases for part in ([c] if c.doubt else self.splitter.split(c, value)[0])]
            if before and not cases:
                self.splitter.failure = f"the data do not meet {row.text}"
        return cases

    def demand(self, residual: Node, degree: int, complaint: Any) -> Demand:
        """That a coefficient of a residual vanish, up to the rounding of the numbers that make it up."""
        value = self.scope.form(residual).entry(degree)
        if not (self.splitter.rounded and isinstance(self.domain, FloatField)):
            return Demand(value, complaint)
        forms = map(self.scope.form, walk([residual]))
        entries = (form.entry(n) for form in forms for n in range(min(degree, 0), degree + 1))
        size = max((magnitude(c) for c in entries if not SYMBOLIC.free_symbols(c)), default=0)
        return Demand(value, complaint, size / 2 ** int(self.domain.precision * (1 - _LOST_BITS)))

    def step(self, state: State, residuals: Sequence[Node]) -> list[State]:
        """Impose the coefficients of the next stage."""
        stage, done, demands = state.stage, list(state.done), []
        for i, (row, residual, offset) in enumerate(zip(state.system.rows, residuals, state.offsets)):
            if offset is None or done[i] - offset > stage:
                continue
            poles = self.scope.form(residual).degrees(0) if done[i] == 0 else []
            for degree in (*poles, done[i]):
                failure = Failure(state.system, row, degree, 0 < degree <= offset)
                demands.append(self.demand(residual, degree, failure))
            done[i] += 1
        return replace(state, done=tuple(done)).within(self.splitter.impose(state.case, demands))

    def datum_name(self, symbol: Any) -> str:
        unknown, order = self.coefficients.places[symbol]
        return self.problem.frame.datum_name(self.problem.unknowns[unknown].name, (order,))

    def prefixes(self, case: Case, lengths: Sequence[int]) -> list[list[Element]]:
        return [[self.coefficients.taylor(case, j, n) for n in range(end)] for j, end in enumerate(lengths)]

    def open_symbols(self, case: Case, lengths: Sequence[int]) -> list[Any]:
        symbols = (self.coefficients.symbol(j, n) for j, end in enumerate(lengths) for n in range(end))
        return [symbol for symbol in symbols if symbol not in case.values]
