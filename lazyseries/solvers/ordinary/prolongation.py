"""The invariants of one differential equation at a singular point, in the notations of two papers.

Boulier and Lemaire, "On formal power series solutions of regular differential chains", and Falkensteiner,
Zhang and Vo, whose vanishing order is the r of the former. Both are read from the linearisation.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import NoSolution, NotUnique, Undecided, Unsupported
from lazyseries.solvers.ordinary.cases import Demand
from lazyseries.solvers.ordinary.coefficients import Case, powers_of
from lazyseries.solvers.ordinary.elimination import translator_of
from lazyseries.solvers.ordinary.families import Family
from lazyseries.solvers.ordinary.indicial import INDEX, falling, integer_roots
from lazyseries.solvers.ordinary.linearisation import Linearisation
from lazyseries.solvers.ordinary.stages import State
from lazyseries.solvers.ordinary.startup import StartUp
from lazyseries.solvers.ordinary.system import Row
from lazyseries.solvers.ordinary.terms import ZERO, holding, is_condition
from lazyseries.streams.forms import Form

# How far past the data the equation is asked to fix the invariants, and how late the separant may start.
_STAGES = 12
_LATEST_SEPARANT = 256
# The vanishing order from which it is asked whether there is one at all.
_SUSPICIOUS_ORDER = 2


class Invariants(NamedTuple):
    """`polynomial` is A, in INDEX."""

    n: int
    k: int
    r: int
    c0: Element
    polynomial: Element

    @property
    def gamma(self) -> int:
        roots = integer_roots([(SYMBOLIC.one, SYMBOLIC.numerator(self.polynomial))], 0)
        return max(roots, default=-1) + 1


def _clear_denominators(start: StartUp) -> None:
    """The invariants are those of a polynomial: the numerator of the equation, in lowest terms."""
    system = start.prepared.system
    [equation] = (equation for equation in start.problem.equations if not is_condition(equation.residual))
    try:
        translator = translator_of(replace(system, rows=(Row(equation.residual, equation.text),)))
        numerator, _, divisors = translator.cleared(equation.residual)
    except Unsupported:
        return
    if any(divisor.degrees.keys() - {*translator.ring.parameters} for divisor in divisors):
        rows = (Row(translator.to_node(numerator), equation.text),)
        start.prepared = start.prepared._replace(system=replace(system, rows=rows))


def _order(start: StartUp) -> int:
    system = start.prepared.system
    if len(system.unknowns) != 1 or len(system.rows) != 1:
        raise Unsupported("this takes one differential equation in one unknown; all_solutions takes systems")
    live = holding([system.rows[0].residual], set(system.unknowns))
    if any(isinstance(node, nodes.Integral | nodes.Compose) for node in walk(live) if node in live):
        raise Unsupported(
            "this takes a differential equation, without integrals or compositions of the unknown"
        )
    return system.orders(system.rows[0])[0] or 0


def _guarded(start: StartUp, states: list[State]) -> Iterator[tuple[State, list[nodes.Node], Form]]:
    """Each state with its residual, and the sum of (dF/dy^(i)) * q(q - 1)...(q - i + 1) / x^i."""
    rows, waiting = start.prepared.system.rows, list(states)
    while waiting:
        state = waiting.pop(0)
        if state.case.doubt:
            raise Undecided(state.case.doubt)
        series, residuals = start.evaluated(rows, state.case)
        if (parts := start.guarded(rows, state.case, series, residuals)) is not None:
            waiting += state.within(parts)
            continue
        [tangent] = Linearisation(residuals, series, start.scope).tangents
        yield state, residuals, start.scope.form(tangent.main[0][2] if tangent.main else ZERO)


def _first_states(start: StartUp) -> list[State]:
    return [State.first(start.prepared.system, case) for case in start.initial_cases()]


def invariants(start: StartUp) -> Invariants:
    """The invariants, as soon as the data and the first coefficients of the equation fix them."""
    order = _order(start)
    _clear_denominators(start)
    states = _first_states(start)
    for _ in range(_STAGES + 2 * max((datum.orders[0] for datum in start.problem.data), default=0)):
        found = list(_guarded(start, states))
        if not found:
            raise NoSolution(f"no power series solution: {start.splitter.failure}")
        values = [_invariants(start, state.case, form, order) for state, _, form in found]
        if all(value == values[0] for value in values) and not start.coefficients.among(*values[0][3:]):
            return values[0]
        states = [part for state, residuals, _ in found for part in start.step(state, residuals)]
        if len(states) > _STAGES:
            break
    raise NotUnique(
        "the data do not fix the first term of the separant and the polynomial A: give more initial values. "
        "On a singular solution the separant is zero, and k is infinite"
    )


def _invariants(start: StartUp, case: Case, form: Form, n: int) -> Invariants:
    lowest = None
    for degree in form.degrees(_LATEST_SEPARANT):
        entry = start.coefficients.reduced(case, form.entry(degree))
        if entry and lowest is None:
            lowest = degree, entry
        if lowest is not None and len(parts := powers_of(entry, INDEX)) > n and entry:
            k, shift = degree + n, -lowest[0]
            # Derivative t = q + 2k + 2 of the equation holds derivative t + shift of the unknown.
            t = SYMBOLIC.symbol(INDEX) + 2 * k + 2
            scale = 1 / falling(t + shift, shift) if shift > 0 else falling(t, -shift)
            return Invariants(
                n, k, n - shift, parts[n], SYMBOLIC.substitute(lowest[1], {INDEX: t + shift}) * scale
            )
    raise Undecided(f"the separant vanishes below degree {_LATEST_SEPARANT}")


def vanishing_order(start: StartUp) -> int | float:
    """The least m for which no zero of the jet ideal J_2m and the data annuls separant matrix m."""
    order = _order(start)
    _clear_denominators(start)
    states = solutions = _first_states(start)
    for m in count():
        budget.check()
        if m == _SUSPICIOUS_ORDER and _has_degenerate_solution(start):
            return math.inf
        states = _prolonged(start, states, 2 * m + 1)
        following = []
        for state, _, form in _guarded(start, states):
            entries = (form.entry(degree) for degree in form.degrees(m - order + 1))
            demands = [Demand(c) for entry in entries for c in powers_of(entry, INDEX)]
            following += state.within(start.splitter.impose(state.case, demands))
        if not following:
            break
        states = following
    if start.problem.data and not states and not _prolonged(start, solutions, 2 * m + 1):
        raise NoSolution(f"the data begin no solution: {start.splitter.failure}")
    return m


def _prolonged(start: StartUp, states: list[State], end: int) -> list[State]:
    while states and states[0].done[0] < end:
        states = [
            part for state, residuals, _ in _guarded(start, states) for part in start.step(state, residuals)
        ]
    return states


def _has_degenerate_solution(start: StartUp) -> bool:
    """Whether the equation and its partial derivatives are proved to share a solution (Proposition 5.4)."""
    system = start.prepared.system
    try:
        translator = translator_of(system)
        p = translator.cleared(system.rows[0].residual).numerator
    except Unsupported:
        return False
    jets = [jet for jet in p.jets if jet.unknown == system.unknowns[0].name]
    partials = tuple(Row(translator.to_node(p.partial(jet)), "a partial derivative") for jet in jets)
    results = start.families(replace(system, rows=system.rows + partials), eliminate=True)
    return not p or any(isinstance(result, Family) for result in results)
