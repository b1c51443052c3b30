"""The solver for equations in several variables."""

from dataclasses import replace

from lazyseries import budget
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Compose, Node
from lazyseries.definitions.problem import Problem
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, NotUnique, Undecided, Unsupported
from lazyseries.solvers.outcome import Outcome
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.fitting import check_overlaps
from lazyseries.solvers.partial.jets import Jets
from lazyseries.solvers.partial.methods import decide
from lazyseries.solvers.partial.task import Condition, Tally, Task

_MAX_NAMED = 8


def solve_partial(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    """The only solution of a problem in several variables, whose existence and uniqueness are proved.

    >>> import lazyseries as ls
    >>> ls.solve("u_t = u_xx; u(0, x) = 1/(1 - x)", variables="t x")["u"][2, 1]
    mpq(60,1)
    """
    with budget.time_limit(budget.DEFAULT_SECONDS):
        task = _task(problem, scope, generic)
        check_overlaps(task)
        tally = decide(task, [Condition(e.residual, f"`{e.text}`") for e in problem.inequations])
    if len(tally.solutions) > 1:
        raise NotUnique(_freedom(tally))
    if tally.doubts:
        doubt = tally.doubts[0]
        raise Unsupported(str(doubt)) if isinstance(doubt, Unsupported) else Undecided(str(doubt))
    if not tally.solutions:
        where = " (for generic values of the parameters)" if problem.parameters else ""
        raise NoSolution("; and ".join(list(dict.fromkeys(tally.failures))[:_MAX_NAMED]) + where)
    series, notes, choices = tally.solutions[0]
    if tally.failures and choices:
        notes += (f"Of the possible cases, only that with {', '.join(choices)} has a solution.",)
    notes += task.assumed.sentences()
    return Outcome({unknown.name: series[unknown.name] for unknown in problem.unknowns}, notes)


def _task(problem: Problem, scope: Scope, generic: bool) -> Task:
    jets = Jets(problem.unknowns, len(problem.frame.variables))
    unknowns = {u.name: Jet(u.name, jets.origin) for u in problem.unknowns}
    conditions = {e: Condition(jets.expanded(e.residual), f"`{e.text}`") for e in problem.equations}
    main = tuple(e for e in conditions if not _is_relation(jets, conditions[e].residual)) or problem.equations
    relations = tuple(condition for e, condition in conditions.items() if e not in main)
    data = [Piece(Cone(Jet(d.unknown.name, d.orders), d.free), d.value, f"`{d.text}`") for d in problem.data]
    return Task(
        problem=replace(problem, equations=main),
        scope=scope,
        generic=generic,
        jets=jets,
        unknowns=unknowns,
        equations=tuple(conditions[e] for e in main),
        data=tuple(data),
        active=frozenset(range(len(jets.origin))),
        relations=relations,
    )


def _is_relation(jets: Jets, residual: Node) -> bool:
    """Whether the unknowns occur in an equation only at other arguments."""
    outside = walk([residual], lambda node: () if isinstance(node, Compose) else node.operands)
    return bool(jets.of(residual)) and not any(node in jets.jet_at for node in outside)


def _freedom(tally: Tally) -> str:
    if tally.missing:
        names = ", ".join(dict.fromkeys(tally.missing))
        return f"the data do not fix the solution: give {names}, or pass generic=True to solve"
    choices = [" and ".join(found.choices) for found in tally.solutions[:_MAX_NAMED]]
    return f"there are several solutions; choose one by adding {', or '.join(choices)}"
