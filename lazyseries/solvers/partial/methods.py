"""The methods for several variables, tried in turn. Each is sound, so the first that decides is right."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lazyseries.definitions import nodes
from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.partial.catalytic import by_polynomial_coefficients, catalytic_variable
from lazyseries.solvers.partial.cauchy import Cauchy, is_cauchy
from lazyseries.solvers.partial.completion import by_completion, rankings
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.fitting import Fit
from lazyseries.solvers.partial.fuchsian import by_indicial_polynomial
from lazyseries.solvers.partial.functional import (
    by_contraction,
    by_implicit_function,
    by_rearranging,
    rearrangements,
)
from lazyseries.solvers.partial.jets import ZERO
from lazyseries.solvers.partial.leaders import leader_choices
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.regular import Riquier, refute, refute_on_subspaces
from lazyseries.solvers.partial.surplus import by_guessed_equations, has_boundary_data
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task

Method = Callable[[], Tally]


def decide(task: Task, nonzero: Sequence[Condition] = ()) -> Tally:
    """The tally of the first method that decides, or else the most telling one."""
    for residual, text in task.equations:
        if not task.jets.of(residual):
            task.require_equal(residual, ZERO, text)
    task = replace(task, equations=tuple(e for e in task.equations if task.jets.of(e.residual)))
    assumed, undecided = dict(task.assumed.conditions), []
    for method in _methods(task):
        task.assumed.conditions = dict(assumed)
        tally = Tally()
        with tally.case():
            tally = method().where_related(task).where_nonzero(task, nonzero)
        if tally.decided:
            return tally
        undecided.append(tally)
    return max(undecided, key=lambda tally: isinstance(tally.doubts[0], Undecided))


def _methods(task: Task) -> Iterator[Method]:
    jets, own = task.jets, len(task.active) == task.arity
    if not task.active:
        yield Fit(task, [], task.equations, _constants).tally
        return
    if own and (catalytic := catalytic_variable(task)) is not None:
        yield partial(by_polynomial_coefficients, task, catalytic)
        return
    differential = all(jets.is_differential(equation.residual) for equation in task.equations)
    algebraic = not any(jet.order for equation in task.equations for jet in jets.of(equation.residual))
    if own and (not differential or algebraic and len(task.equations) == len(task.unknowns)):
        yield from (partial(method, task) for method in (by_contraction, by_implicit_function))
    if differential:
        yield from _differential_methods(task, own)
    else:
        yield partial(_refuted, task)
        yield from (partial(by_rearranging, task, rules) for rules in rearrangements(task) if own)


def _differential_methods(task: Task, own: bool) -> Iterator[Method]:
    """What fits the data as they stand comes first, and what may be slow comes last."""
    fitting, others = leader_choices(task)
    times = [time for time in sorted(task.active) if is_cauchy(task, time)]
    likely = [time for time in times if any(datum.cone.free for datum in task.data)]
    yield from (Riquier(task, choice).tally for choice in fitting)
    yield from (partial(_evolution, task, time) for time in likely)
    if own and has_boundary_data(task):
        yield from (partial(by_guessed_equations, task, time, decide) for time in sorted(task.active))
    yield from (Riquier(task, choice).tally for choice in others)
    yield from (partial(_evolution, task, time) for time in times if time not in likely)
    yield partial(_refuted, task)
    if own:
        yield partial(by_contraction, task)
        yield partial(by_indicial_polynomial, task)
        yield from (partial(by_completion, task, ranking) for ranking in rankings(task))
    yield from (Riquier(task, choice, thorough=True).tally for choice in (fitting + others)[:1])


def _evolution(task: Task, time: int) -> Tally:
    return Cauchy(task, time).tally(decide)


def _refuted(task: Task) -> Tally:
    refute(Point(task))
    refute_on_subspaces(task)
    raise Unsupported("no ranking, and no choice of a time, makes the system regular at the expansion point")


def _constants(point: Point, data: Sequence[Piece]) -> Candidate:
    """The solution of a task with no variables left."""
    task = replace(point.task, data=tuple(data))
    point = Point(task)
    for equation in task.equations:
        point.require_analytic(equation)
    point.cases(task.equations)
    return Candidate({name: nodes.as_node(point.jet(task.whole(name).vertex)) for name in task.unknowns}, ())
