"""Equations that are, or can be, solved for one derivative of each unknown.

They become first-order definitions with an unknown for each lower derivative, which every engine reads best.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, Unknown, as_node
from lazyseries.definitions.problem import Equation, Problem
from lazyseries.domains.base import Element
from lazyseries.engines.scope import Scope
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary.contraction import Estimate, contracts
from lazyseries.solvers.ordinary.terms import (
    ZERO,
    Jet,
    Linear,
    added,
    derivatives_inward,
    jet_of,
    linear_in,
    rewritten,
)

# The value of a derivative at the expansion point, or None.
Values = Callable[[Jet], Node | None]


class Explicit(NamedTuple):
    series: dict[Node, Node]
    explanation: str


class _Attempt:
    """An unknown for each derivative up to the orders, of which the last ones are to be solved for."""

    def __init__(self, problem: Problem, orders: dict[Unknown, int], scope: Scope) -> None:
        self.frame, self.orders, self.scope = problem.frame, orders, scope
        self.assumed = Assumptions()
        self.jets = {
            (u, k): Unknown(self.frame.jet_name(u.name, (k,)))
            for u, order in orders.items()
            for k in range(order + 1)
        }
        self.tops = {self.jets[jet]: jet for jet in orders.items()}
        self.definitions: dict[Unknown, Node] = {}
        self.constants: dict[Unknown, Element] = {}

    def start(self, values: Values) -> bool:
        """Define each lower derivative as an integral of the next, if its value is there."""
        for (u, k), jet in self.jets.items():
            if jet not in self.tops:
                if (value := values((u, k))) is None:
                    return False
                self.constants[jet] = self.scope.form(value).entry(0)
                self.definitions[jet] = value + nodes.Integral(self.jets[u, k + 1], strict=True)
        return True

    def named(self, roots: Sequence[Node]) -> list[Node]:
        parts = ((node, jet_of(node)) for node in walk(roots))
        return rewritten(roots, {node: self.jets[jet] for node, jet in parts if jet in self.jets})

    def eliminate(self, residuals: Sequence[Node]) -> bool:
        """Solve for the top derivatives by Gauss's method, with pivots that do not vanish at the point."""
        found = [linear_in(residual, self.tops) for residual in self.named(residuals)]
        rows = [row for row in found if row is not None]
        if len(rows) < len(found):
            return False
        constants = {jet: self.constants.get(jet) for jet in self.jets.values()}
        estimate = Estimate(constants, self.scope, self.assumed)
        while rows:
            row = rows.pop(min(range(len(rows)), key=lambda i: len(rows[i])))
            tops = [top for top in self.tops if top in row]
            top = next(
                (t for t in self._by_size(tops, row, estimate) if estimate.is_unit(estimate.of(row[t]))), None
            )
            if top is None:
                return False
            pivot = row.pop(top)
            rest = nodes.total(*(c if key is None else c * key for key, c in row.items()))
            self.definitions[top] = _ratio(rest, pivot)
            rows = [_reduced(other, top, pivot, row) for other in rows]
        return True

    def _by_size(self, tops: list[Unknown], row: Linear, estimate: Estimate) -> list[Unknown]:
        domain = self.scope.domain
        if domain.exact:
            return tops
        return sorted(
            tops, key=lambda top: -abs(domain.export(estimate.of(row[top]).constant or domain.zero))
        )

    def finish(self, values: Values) -> Explicit | None:
        if not contracts(self.definitions, self.constants, self.scope, self.assumed):
            given = {top: values(jet) for top, jet in self.tops.items()}
            chosen = {top: self.scope.form(v).entry(0) for top, v in given.items() if v is not None}
            if not chosen or not contracts(
                self.definitions, self.constants | chosen, self.scope, self.assumed
            ):
                return None
            for top, c in chosen.items():
                top.initial = (c,) if c else ()
        series = self._tied()
        names = ", ".join(top.name for top in self.tops)
        if any(self.orders.values()):
            return Explicit(series, f"The equations give {names} explicitly, and are regular at the point.")
        return Explicit(series, f"The equations give each coefficient of {names} from earlier ones.")

    def _tied(self) -> dict[Node, Node]:
        """Define the unknowns. A top derivative that does not need itself is written into its integral."""
        inline: dict[Node, Node] = {}
        for top, (_, order) in self.tops.items():
            definition = self.definitions[top]
            if order and not top.initial and not any(part in self.tops for part in walk([definition])):
                inline[top] = definition
        for jet, definition in zip(self.definitions, rewritten(list(self.definitions.values()), inline)):
            jet.definition = definition
        return {u: self.jets[u, 0] for u in self.orders}


def _ratio(rest: Node, pivot: Node) -> Node:
    """-rest/pivot, with the sign taken into a sum whose terms it cancels."""
    factor = nodes.rational_value(pivot)
    if factor is None:
        return -rest / pivot
    if isinstance(rest, nodes.Product) and (inner := nodes.rational_value(rest.left)) is not None:
        return as_node(-inner / factor) * rest.right
    return as_node(-1 / factor) * rest


def _reduced(row: Linear, top: Node, pivot: Node, others: Linear) -> Linear:
    if top not in row:
        return row
    factor = _ratio(row[top], pivot)
    kept = {key: c for key, c in row.items() if key is not top}
    return added([kept, {key: factor * c for key, c in others.items()}, {None: ZERO}])


def solve_explicit(
    problem: Problem, equations: Sequence[Equation], values: Values, scope: Scope, assumed: Assumptions
) -> Explicit | None:
    """The only solution of as many equations as there are unknowns, if their shape proves that there is one.

    Of the values it uses only some; the caller checks the others.
    """
    for attempt in _attempts(problem, equations, values, scope):
        if (found := attempt.finish(values)) is not None:
            assumed.conditions.update(attempt.assumed.conditions)
            return found
    return None


def _attempts(
    problem: Problem, equations: Sequence[Equation], values: Values, scope: Scope
) -> Iterator[_Attempt]:
    unknowns = set(problem.unknowns)
    lefts = dict(jet_of(equation.left) for equation in equations)
    if lefts.keys() == unknowns:
        attempt = _Attempt(problem, {u: lefts[u] for u in problem.unknowns}, scope)
        if attempt.start(values):
            rights = attempt.named(derivatives_inward([equation.right for equation in equations], unknowns))
            attempt.definitions.update(zip(attempt.named([e.left for e in equations]), rights))  # type: ignore[arg-type]
            yield attempt
    residuals = derivatives_inward([equation.residual for equation in equations], unknowns)
    orders = dict.fromkeys(problem.unknowns, 0)
    for base, order in map(jet_of, walk(residuals)):
        if isinstance(base, Unknown) and base in orders:
            orders[base] = max(orders[base], order)
    attempt = _Attempt(problem, orders, scope)
    if attempt.start(values) and attempt.eliminate(residuals):
        yield attempt
