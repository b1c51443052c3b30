"""Consistent points: solutions of the prolonged system at which the system Jacobian is nonsingular."""

from dataclasses import dataclass
from math import factorial, prod
from typing import Any, NamedTuple

import sympy
from flint import acb

from lazyseries.caching import cached_property
from lazyseries.domains.exact.balls import Ball, precision
from lazyseries.domains.floating import complex_field, real_field
from lazyseries.errors import BadInput
from lazyseries.solvers.structural.analysis import Analysis
from lazyseries.solvers.structural.constraints import Cell, cells
from lazyseries.solvers.structural.elimination import pivots
from lazyseries.solvers.structural.forms import Values, evaluate, vanishes
from lazyseries.solvers.structural.jets import Jet
from lazyseries.solvers.structural.newton import Accuracy
from lazyseries.solvers.structural.search import Group, Search


class Fixed(NamedTuple):
    """A datum: a derivative as a SymPy expression in the free variables, with the others at the point."""

    jet: Jet
    free: frozenset[int]
    value: Any


@dataclass
class PointProblem:
    """Where the point is, what is known of it, and how it is wanted."""

    analysis: Analysis
    origin: tuple[Any, ...]
    data: list[Fixed]
    nonzero: list[Any]
    guess: dict[Jet, Any]
    real: bool
    accuracy: Accuracy

    def points(self) -> list[dict[tuple[Jet, frozenset[int]], Any]]:
        """Each point as data: a float for each jet, and SymPy expressions for the functions of a PDE."""
        space = self.analysis.space
        with precision(self.accuracy.working):
            fixed, surplus = self._fixed()
            groups = [Group(cell.equations, list(map(space.symbol, cell.jets))) for cell in self._cells]
            guess = {space.symbol(jet): self._number(value).mid() for jet, value in self.guess.items()}
            search = Search([Group(surplus, []), *groups], guess, self.real, self.accuracy, self._is_regular)
            return [
                self._exported(point)
                for point in search.points(self._coordinates | fixed)
                if not any(vanishes(evaluate(value, point)) for value in self.nonzero)
            ]

    @cached_property
    def _cells(self) -> list[Cell]:
        compared = [jet for value in self.nonzero for jet in self.analysis.space.jets(value)]
        return cells(self.analysis, [*(datum.jet for datum in self.data), *compared])

    @cached_property
    def _coordinates(self) -> Values:
        return {v: evaluate(x, {}) for v, x in zip(self.analysis.space.variables, self.origin)}

    def _number(self, expression: Any) -> Ball:
        value = evaluate(expression, self._coordinates)
        if not value.is_finite():
            raise BadInput(f"{expression} has no finite value at the point")
        if self.real and not value.imag.contains(0):
            raise BadInput(f"{expression} is not real at the point; give real=False")
        return acb(*(0 if part.contains(0) else part for part in (value.real, value.imag)))

    def _fixed(self) -> tuple[Values, list[Any]]:
        """The values that the data give, and an equation for each further datum on the same jet."""
        space = self.analysis.space
        values: Values = {}
        surplus = []
        for jet in (jet for cell in self._cells for jet in cell.jets):
            for datum in (datum for datum in self.data if datum.jet.unknown == jet.unknown):
                extra = [a - b for a, b in zip(jet.orders, datum.jet.orders)]
                if all(k >= 0 if i in datum.free else k == 0 for i, k in enumerate(extra)):
                    value = sympy.diff(datum.value, *zip(space.variables, extra))
                    if space.symbol(jet) in values:
                        surplus.append(space.symbol(jet) - value)
                    else:
                        values[space.symbol(jet)] = self._number(value)
        return values, surplus

    @cached_property
    def _must_be_finite(self) -> set[Any]:
        """The parts of the equations that can be singular, and their first derivatives."""
        parts = {p for e in self.analysis.equations for p in e.atoms(sympy.Pow, sympy.Function)}
        parts = {p for p in parts if not (p.is_Pow and p.exp.is_Integer and p.exp > 0)}
        return parts | {part.diff(symbol) for part in parts for symbol in part.free_symbols}

    def _is_regular(self, point: Values) -> bool:
        if not all(evaluate(part, point).is_finite() for part in self._must_be_finite):
            return False
        rows = [{j: evaluate(entry, point) for j, entry in row.items()} for row in self.analysis.jacobian]
        columns = [block.columns for block in reversed(self.analysis.triangular_blocks)]
        return len(pivots(rows, columns, self.accuracy.tolerance)) == len(rows)

    def _exported(self, point: Values) -> dict[tuple[Jet, frozenset[int]], Any]:
        jets = sorted(jet for cell in self._cells for jet in cell.jets)
        values = {jet: self._rounded(point[self.analysis.space.symbol(jet)]) for jet in jets}
        functions = [datum for datum in self.data if datum.free]
        spatial = frozenset(range(1, len(self.origin)))
        if spatial and all(datum.free == spatial and not any(datum.jet.orders[1:]) for datum in functions):
            free = self._free_functions(point, {datum.jet for datum in functions})
            functions += [Fixed(jet, spatial, self._taylor(jet, values)) for jet in free]
        exported = {(jet, frozenset[int]()): self._field.export(value) for jet, value in values.items()}
        return exported | {(datum.jet, datum.free): datum.value for datum in functions}

    @property
    def _field(self) -> Any:
        return (real_field if self.real else complex_field)(self.accuracy.bits)

    def _rounded(self, c: Ball) -> Any:
        parts = (self._field.dyadic(*part.mid().man_exp()) for part in (c.real, c.imag))
        return self._field.convert(self._field.join(*parts))

    def _free_functions(self, point: Values, given: set[Jet]) -> list[Jet]:
        """The derivatives in time that may still be any functions of the other variables.

        None are named once a given function could depend on one of them.
        """
        free: list[Jet] = []
        for cell in (cell for cell in self._cells if not any(cell.place.spatial)):
            open_jets = [jet for jet in cell.jets if jet not in given]
            symbols = {jet: self.analysis.space.symbol(jet) for jet in cell.jets}
            rows = [{jet: evaluate(e.diff(s), point) for jet, s in symbols.items()} for e in cell.equations]
            bound = pivots(rows, [open_jets], self.accuracy.tolerance)
            if free and len(bound) < len(rows):
                return []
            free += [jet for jet in open_jets if jet not in bound]
        return free

    def _taylor(self, function: Jet, values: dict[Jet, Any]) -> Any:
        """The polynomial that has the point's values for the spatial derivatives of this function."""
        steps = [v - x for v, x in zip(self.analysis.space.variables, self.origin)][1:]
        terms = [
            self._field.to_sympy(value) * prod(h**k / factorial(k) for h, k in zip(steps, orders[1:]))
            for (unknown, orders), value in values.items()
            if (unknown, orders[0]) == (function.unknown, function.orders[0])
        ]
        return sympy.Add(*terms)
