"""Cauchy problems with boundary values to spare, as u(t, 0) = 0 beside u(0, x) = sin(x) for u_t = u_xx.

The initial values leave one candidate. If it seems to obey linear equations in space with constant
coefficients, then with these the system has few solutions, which the zero test can compare with the rest.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Equation
from lazyseries.diffalg import Jet
from lazyseries.domains.gradings import moved
from lazyseries.errors import Unsupported
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.elimination import Algebra
from lazyseries.solvers.partial.jets import ZERO
from lazyseries.solvers.partial.task import Condition, Tally, Task

# The highest order of a guessed equation, and how many derivatives of it in time are fitted.
_MAX_ORDER = 6
_TIME_ORDERS = 3
_CAUCHY_SECONDS = 1
_SECONDS = 8


def has_boundary_data(task: Task) -> bool:
    """Whether a square system in two variables has series data on both axes."""
    spans = {datum.cone.free for datum in task.data}
    square = len(task.equations) == len(task.unknowns) and task.arity == 2 and not task.generic
    return square and task.scope.domain.exact and {frozenset([0]), frozenset([1])} <= spans


def by_guessed_equations(task: Task, time: int, decide: Callable[[Task], Tally]) -> Tally:
    """The only solution: there is at most one, and one with more equations is a solution all the same."""
    initial = tuple(datum for datum in task.data if time not in datum.cone.free)
    with budget.time_limit(_CAUCHY_SECONDS):
        cauchy = decide(replace(task, data=initial, relations=()))
    if cauchy.decided and len(cauchy.solutions) == 1:
        [only] = cauchy.solutions
        for datum in task.data:
            name = datum.cone.vertex.unknown
            found = Piece(task.whole(name), only.series[name], "").on(datum.cone)
            task.compare(datum.value, found, f"the agreement of {datum.text} with the equations")
        guesses = [_guess(task, name, series, 1 - time) for name, series in only.series.items()]
        stated = tuple(Equation(residual, ZERO, residual, "a guess") for residual in guesses)
        problem = replace(task.problem, equations=task.problem.equations + stated)
        equations = (*task.equations, *(Condition(e.residual, e.text) for e in stated))
        narrowed = Tally()
        with narrowed.case(), budget.time_limit(_SECONDS):
            narrowed.include(decide(replace(task, problem=problem, equations=equations)))
        if narrowed.solutions:
            note = "The other data hold, as the solution also obeys linear equations in space."
            return Tally([only._replace(notes=(*only.notes, note))])
    raise Unsupported("the data on the boundary were not proved to follow from the initial values")


def _guess(task: Task, name: str, series: Node, space: int) -> Node:
    """A linear equation in space that the first terms of a series satisfy."""
    algebra, origin = Algebra(task.scope.domain), task.jets.origin
    starts = [
        moved(moved(origin, space, i), 1 - space, j)
        for i, j in product(range(2 * _MAX_ORDER), range(_TIME_ORDERS))
    ]
    for order in range(1, _MAX_ORDER + 1):
        # Symbol k is the coefficient of derivative k; that of the highest is 1.
        monomials = [*((k,) for k in range(order)), ()]
        values = ([task.at_point(series, moved(e, space, k)) for k in range(order + 1)] for e in starts)
        rows = algebra.echelon(
            [{m: c for m, c in zip(monomials, row) if not algebra.domain.is_zero(c)} for row in values]
        )
        if all(any(row.polynomial) for row in rows):
            residual = task.jets.node(Jet(name, moved(origin, space, order)))
            for p, _, _ in rows:
                if () in p:
                    [k] = max(p)
                    residual -= nodes.as_node(p[()] / p[k,]) * task.jets.node(
                        Jet(name, moved(origin, space, k))
                    )
            return residual
    raise Unsupported(f"{name} obeys no short linear equation in space")
