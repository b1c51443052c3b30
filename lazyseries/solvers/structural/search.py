"""The search for points of the prolonged system, block by block. Call it inside `balls.precision`.

The blocks are found anew after each substitution, because a value of zero can uncouple equations,
and a datum at a late stage can fix a jet at an early one.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy
from flint import acb

from lazyseries import budget
from lazyseries.errors import BadInput, LazySeriesError, LimitExceeded, Undecided, Unsupported
from lazyseries.solvers.structural.analysis import SEED
from lazyseries.solvers.structural.blocks import next_block, polynomial_roots, squared
from lazyseries.solvers.structural.elimination import pivots
from lazyseries.solvers.structural.forms import (
    ONE,
    Form,
    Values,
    blurred,
    degree,
    form,
    is_polynomial,
    symbols_of,
)
from lazyseries.solvers.structural.newton import Accuracy, System

MAX_POINTS = 1024

_STARTS = 12


class Group(NamedTuple):
    """Equations, and the symbols that they are the first to hold."""

    equations: list[Any]
    symbols: list[Any]


class _Branch(NamedTuple):
    """The values chosen so far, and what is left of the equations that they do not yet satisfy."""

    known: Values
    forms: dict[Any, Form]


@dataclass
class Search:
    """`is_regular` tells whether the system Jacobian is nonsingular at a point."""

    groups: list[Group]
    guess: Values
    real: bool
    accuracy: Accuracy
    is_regular: Callable[[Values], bool]
    # Why a branch was given up without being refuted.
    _doubts: list[LazySeriesError] = field(default_factory=list)

    def points(self, fixed: Values) -> list[Values]:
        """The regular points that extend the fixed values."""
        equations = [equation for group in self.groups for equation in group.equations]
        root = self._branch(self._blurred(fixed), dict.fromkeys(equations), set())
        found: list[Values] = []
        pending = [root] if root else []
        while pending:
            budget.check()
            branch = pending.pop()
            if unknowns := [s for group in self.groups for s in group.symbols if s not in branch.known]:
                children = (self._extended(branch, values) for values in self._choices(branch, unknowns))
                pending += reversed([child for child in children if child])
            elif self._passes(branch.known):
                found.append(branch.known)
            if len(found) > MAX_POINTS:
                raise LimitExceeded(f"there are over {MAX_POINTS} points; fix more values, or give guess=")
        if self._doubts and not found:
            raise self._doubts[0]
        return found

    def _blurred(self, values: Values) -> Values:
        return {symbol: blurred(c, self.accuracy.tolerance) for symbol, c in values.items()}

    def _extended(self, branch: _Branch, values: Values) -> _Branch | None:
        return self._branch(branch.known | self._blurred(values), dict(branch.forms), set(values))

    def _branch(self, known: Values, old: dict[Any, Form | None], changed: set[Any]) -> _Branch | None:
        """The equations after a substitution, or None if it breaks one."""
        forms = {}
        for equation, f in old.items():
            if f is None or not changed.isdisjoint(symbols_of(f)):
                f = _reduced(equation, known)
            if f.keys() == {ONE} or not all(c.is_finite() for c in f.values()):
                return None
            if f:
                forms[equation] = f
        return _Branch(known, forms)

    def _passes(self, point: Values) -> bool:
        if self.is_regular(point):
            return True
        self._doubts.insert(
            0,
            Unsupported(
                "the system Jacobian is singular or undefined at each point found, so structural analysis "
                "says nothing there; fix other values, or try `solve` or `all_solutions` on exact data"
            ),
        )
        return False

    def _choices(self, branch: _Branch, unknowns: list[Any]) -> list[Values]:
        """The ways to give values to some more unknowns."""
        block = next_block(list(branch.forms.values()), unknowns)
        if block is None:
            return self._slice(branch, unknowns)
        forms, symbols = block
        system = System(forms, branch.known, self.accuracy)
        polynomial = all(map(is_polynomial, forms))
        if polynomial and max(map(degree, forms)) == 1:
            return self._linear(system, symbols, lambda: self._slice(branch, unknowns))
        if not self.guess.keys().isdisjoint(symbols):
            return self._from_guess(system, symbols)
        if polynomial:
            return polynomial_roots(system, symbols, self.real)
        raise BadInput(f"the equations for {_names(symbols)} are not polynomial: give guess= for these")

    def _linear(self, system: System, symbols: list[Any], sliced: Callable[[], list[Values]]) -> list[Values]:
        origin = dict.fromkeys(symbols, acb(0))
        rows = [row | {ONE: f.get(ONE, acb(0))} for row, f in zip(system.gradients(origin), system.forms)]
        independent = pivots(rows, [symbols, [ONE]], self.accuracy.tolerance)
        if not independent.keys() >= set(symbols):
            return [] if ONE in independent else sliced()
        root = squared(system, len(symbols)).root_near(origin, real=False)
        if root is None:
            raise Undecided(f"the equations for {_names(symbols)} are too badly scaled; raise precision=")
        return [{s: acb(c.real) for s, c in root.items()} if self.real else root]

    def _from_guess(self, system: System, symbols: list[Any]) -> list[Values]:
        # Even a root that is found may break a later equation, which another root would meet.
        self._doubts.append(
            Undecided(f"Gauss-Newton found no consistent {_names(symbols)} from this guess; try another")
        )
        rng = random.Random(SEED)
        for attempt in range(1 if self.guess.keys() >= set(symbols) else _STARTS):
            if root := system.root_near(self._start(symbols, rng, attempt), self.real):
                return [root]
        return []

    def _start(self, symbols: list[Any], rng: random.Random, attempt: int) -> Values:
        """The guess, filled up with zeros at first and then with ever larger random numbers."""
        spread = 0 if self.guess and not attempt else 4 ** max(0, attempt // 2 - 1)
        noise = {s: acb(rng.gauss(0, spread), 0 if self.real else rng.gauss(0, spread)) for s in symbols}
        return {s: self.guess.get(s, noise[s]) for s in symbols}

    def _slice(self, branch: _Branch, unknowns: list[Any]) -> list[Values]:
        """Values for the free unknowns. They are those of a point, as a random slice may have no real one."""
        system = System(list(branch.forms.values()), branch.known, self.accuracy)
        rng = random.Random(SEED)
        for attempt in range(_STARTS):
            point = self._projected(branch, self._start(unknowns, rng, attempt))
            point = point if system.holds_at(point) else system.root_near(point, self.real) or {}
            if point and self._passes(branch.known | self._blurred(point)):
                if self.guess or not all(map(is_polynomial, system.forms)):
                    return [point]
                late_first = ([s for s in group.symbols if s in point] for group in reversed(self.groups))
                bound = pivots(system.gradients(point), late_first, self.accuracy.tolerance)
                return [{s: c for s, c in point.items() if s not in bound} or point]
        kind = "real point" if self.real else "point"
        self._doubts.append(
            Undecided(f"no {kind} was found from {_STARTS} starts, though there may be one; give guess=")
        )
        return []

    def _projected(self, branch: _Branch, start: Values) -> Values:
        """The start, moved onto the equations of each group in turn. Guessed values stay if they can."""
        point = dict(start)
        for equations, symbols in self.groups:
            free = [s for s in symbols if s in point]
            for moving in dict.fromkeys([tuple(s for s in free if s not in self.guess), tuple(free)]):
                known = branch.known | {s: c for s, c in point.items() if s not in moving}
                forms = [_reduced(equation, known) for equation in equations if equation in branch.forms]
                system = System(forms, known, self.accuracy)
                if forms and moving and (root := system.root_near({s: point[s] for s in moving}, self.real)):
                    point |= root
                    break
        return point


def _reduced(equation: Any, known: Values) -> Form:
    """The equation in the unknowns that are left, without denominators if that makes it polynomial."""
    f = form(equation, known)
    if is_polynomial(f):
        return f
    cleared = form(sympy.numer(sympy.together(equation)), known)
    return cleared if is_polynomial(cleared) else f


def _names(symbols: list[Any]) -> str:
    return ", ".join(symbol.name for symbol in symbols)
