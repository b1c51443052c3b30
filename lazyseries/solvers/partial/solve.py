"""The solver for equations in several variables."""

from lazyseries.definitions.problem import Problem
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, NotUnique, Undecided
from lazyseries.solvers.outcome import Outcome
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.jets import Jets
from lazyseries.solvers.partial.leaders import leader_choices
from lazyseries.solvers.partial.regular import Riquier
from lazyseries.solvers.partial.task import Condition, Task


def solve_partial(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    """The only solution of a problem in several variables."""
    jets = Jets(problem.unknowns, len(problem.frame.variables))
    task = Task(
        problem,
        scope,
        generic,
        jets,
        {u.name: Jet(u.name, jets.origin) for u in problem.unknowns},
        tuple(Condition(jets.expanded(e.residual), f"`{e.text}`") for e in problem.equations),
        tuple(
            Piece(Cone(Jet(d.unknown.name, d.orders), d.free), d.value, f"`{d.text}`") for d in problem.data
        ),
        frozenset(range(len(jets.origin))),
    )
    doubts = []
    for choice in (
        leader_choices(task) if all(jets.is_differential(e.residual) for e in task.equations) else ()
    ):
        tally = Riquier(task, choice, thorough=True).tally()
        doubts += tally.doubts
        if len(tally.solutions) > 1:
            raise NotUnique(f"give {', '.join(tally.missing or tally.solutions[0].choices)}")
        if tally.decided and not tally.solutions:
            raise NoSolution(tally.failures[0])
        if tally.decided and not problem.inequations:
            return Outcome(tally.solutions[0].series, (*tally.solutions[0].notes, *task.assumed))
    raise Undecided(doubts[0] if doubts else "no ranking fits the equations")
