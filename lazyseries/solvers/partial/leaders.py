"""Choosing a leader for each equation, so that some ranking has them and the data fit it."""

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import sub

from lazyseries import budget
from lazyseries.definitions.weights import Edge, level_weights
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.solvers.partial.cones import meet
from lazyseries.solvers.partial.fitting import missing_cones
from lazyseries.solvers.partial.task import Task

# An equation may be left without a leader, and must then follow from the others.
Choice = tuple[Jet | None, ...]

_MAX_STEPS = 2000
_MAX_COMPARED = 32
_MAX_TRIED = 4


def leader_choices(task: Task) -> tuple[list[Choice], list[Choice]]:
    """A few choices that the data fit exactly, and a few others, the best first."""
    found = [(_misfit(task, choice), choice) for choice in islice(_admissible(task), _MAX_COMPARED)]
    found.sort(key=lambda pair: pair[0])
    fitting = [choice for misfit, choice in found if not any(misfit)]
    return fitting[:_MAX_TRIED], [choice for _, choice in found[len(fitting) :][:_MAX_TRIED]]


def _misfit(task: Task, choice: Choice) -> tuple[int, ...]:
    """Equations left over, series data that the equations would fix, and missing data.

    Where data are missing anyway, the first variable ranks highest.
    """
    leaders = [jet for jet in choice if jet]
    missing = [len(cone.free) for cone in missing_cones(task, leaders)]
    lead = (1, -sum(jet.orders[0] for jet in leaders)) if missing else (0, 0)
    counts = (missing.count(k) for k in range(task.arity, -1, -1))
    return (choice.count(None), sum(_overlap(task, jet) for jet in leaders), *lead, *counts)


def _overlap(task: Task, leader: Jet) -> int:
    return sum(meet(datum.cone, Cone(leader, task.active)) for datum in task.data if datum.cone.free)


def _admissible(task: Task) -> Iterator[Choice]:
    """The choices in which no leader is a derivative of another, and which a Riquier ranking has."""
    held = [task.jets.of(equation.residual) for equation in task.equations]
    options = [_options(task, jets) for jets in held]
    order = sorted(range(len(held)), key=lambda i: (len(options[i]), -max(jet.order for jet in held[i])))
    stack: list[Choice] = [()]
    for _ in range(_MAX_STEPS + len(held)):
        budget.check()
        if not stack:
            return
        choice = stack.pop()
        if not _is_ranked(choice, [held[i] for i in order], task.arity):
            continue
        if len(choice) == len(held):
            yield tuple(choice[order.index(i)] for i in range(len(held)))
            continue
        taken = [jet for jet in choice if jet]
        free = [
            a for a in options[order[len(choice)]] if not any(a.divides(b) or b.divides(a) for b in taken)
        ]
        stack += [(*choice, jet) for jet in (None, *reversed(free))]


def _options(task: Task, jets: frozenset[Jet]) -> list[Jet]:
    highest = [a for a in jets if not any(a != b and a.divides(b) for b in jets)]

    def preference(jet: Jet) -> tuple[object, ...]:
        given = any(datum.cone.holds(jet) for datum in task.data)
        return _overlap(task, jet), -jet.order, given, [-k for k in jet.orders], jet.unknown

    return sorted(highest, key=preference)


def _is_ranked(choice: Choice, held: Sequence[frozenset[Jet]], arity: int) -> bool:
    edges: list[Edge] = [
        (leader.unknown, jet.unknown, tuple(map(sub, leader.orders, jet.orders)))
        for leader, jets in zip(choice, held)
        if leader
        for jet in sorted(jets - {leader})
    ]
    return level_weights(lambda _: edges, arity) is not None
