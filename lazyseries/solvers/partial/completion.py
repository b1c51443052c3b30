"""Polynomial systems that are not regular as they stand: split by Rosenfeld-Gröbner, then case by case."""

from collections.abc import Iterator
from dataclasses import replace

from lazyseries import budget
from lazyseries.diffalg import Ranking
from lazyseries.diffalg.rosenfeld import RegularSystem
from lazyseries.errors import NoSolution, Unsupported
from lazyseries.solvers.decomposition import regular_systems
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.regular import Riquier, refute
from lazyseries.solvers.partial.task import Condition, Tally, Task
from lazyseries.solvers.polynomials import Translator

_SECONDS_PER_RANKING = 15


def rankings(task: Task) -> Iterator[Ranking]:
    """First those that put the derivatives off the data's hyperplanes highest; then some plain ones."""
    names, arity = list(task.unknowns), task.arity
    # The unknowns with the most data rank lowest.
    names.sort(key=lambda name: sum(1 + len(d.cone.free) for d in task.data if d.cone.vertex.unknown == name))
    spanned = {i for datum in task.data for i in datum.cone.free}
    across = [i for i in range(arity) if i not in spanned] if spanned else []
    if across:
        yield Ranking.matrix(names, arity, [[int(i in across) for i in range(arity + len(names))]])
    yield Ranking.orderly(names)
    if len(names) > 1:
        yield Ranking.elimination([[name] for name in names])
    for variable in range(arity):
        if [variable] != across:
            yield Ranking.matrix(names, arity, [[int(i == variable) for i in range(arity + len(names))]])


def by_completion(task: Task, ranking: Ranking) -> Tally:
    """The solutions of a problem's own task, or two of them."""
    if task.scope.domain.characteristic:
        raise Unsupported("the system must be completed first, which is built for characteristic zero only")
    translator = Translator.of(task.problem, ranking)
    with budget.time_limit(_SECONDS_PER_RANKING):
        systems = regular_systems(task.problem, translator)
    if not systems:
        raise NoSolution("the equations contradict one another: with their derivatives they imply 1 = 0")
    tally = Tally()
    for system in systems:
        # The relations may yet rule out the solutions that have been found.
        if len(tally.solutions) < 2 or task.relations:
            tally.include(_case(task, translator, system))
    return tally


def _case(task: Task, translator: Translator, system: RegularSystem) -> Tally:
    texts = [f"`{translator.to_text(p)} = 0`" for p in system.equations]
    residuals = [task.jets.expanded(translator.to_node(p)) for p in system.equations]
    case = replace(task, equations=tuple(map(Condition, residuals, texts)))
    tally = Riquier(case, tuple(p.leader for p in system.equations), coherent=True).tally()
    if not tally.decided and not tally.solutions:
        try:
            refute(Point(case))
        except NoSolution as error:
            tally = Tally(failures=[str(error)])
    nonzero = [
        Condition(translator.to_node(p), f"`{translator.to_text(p)} != 0`") for p in system.inequations
    ]
    tally = tally.where_nonzero(task, nonzero)
    notes = [
        f"Completed the system, by Rosenfeld-Gröbner, to {', '.join(texts)}; no other case has a solution."
    ]
    if task.problem.parameters:
        notes.append("The completion takes the parameters to satisfy no algebraic relation.")
    tally.solutions = [
        found._replace(notes=(*notes, *found.notes), choices=found.choices or tuple(texts))
        for found in tally.solutions
    ]
    tally.failures = [f"where the equations come to {', '.join(texts)}: {why}" for why in tally.failures]
    return tally
