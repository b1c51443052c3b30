"""Systems in which each equation can be solved for a leader of its own, after Riquier.

The unknown is its data, plus an integral of a right side over each cone of principal derivatives. That fixed
point is the only possible solution, and is one if the cross-derivatives of the equations agree.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, combinations_with_replacement

from lazyseries import budget
from lazyseries.caching import cached_property
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.errors import Undecided
from lazyseries.solvers.partial.cones import Piece, restricted
from lazyseries.solvers.partial.fitting import Fit, integrated, missing_cones, point_datum
from lazyseries.solvers.partial.jets import ZERO, cancels, is_nil, over
from lazyseries.solvers.partial.leaders import Choice
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task

# How far the equations are differentiated in search of a contradiction.
_REFUTED_ORDER = 3
_MAX_CONDITIONS = 120


def prolongation(task: Task, equation: Condition, orders: tuple[int, ...]) -> Condition:
    """A derivative of an equation."""
    if not any(orders):
        return equation
    by = ", ".join(name for name, k in zip(task.frame.variables, orders) for _ in range(k))
    return Condition(
        task.jets.prolonged(equation.residual, orders), f"the derivative in {by} of {equation.text}"
    )


def refute(point: Point) -> None:
    """Raise `NoSolution` if the equations and their first derivatives cannot all hold at the point."""
    task = point.task
    conditions = [*task.equations, *task.relations]
    differential = [equation for equation in conditions if task.jets.is_differential(equation.residual)]
    for order in range(_REFUTED_ORDER + 1):
        for variables in combinations_with_replacement(sorted(task.active), order) if order else ():
            orders = tuple(map(variables.count, range(task.arity)))
            conditions += [prolongation(task, equation, orders) for equation in differential]
        if order and len(conditions) > _MAX_CONDITIONS:
            return
        point.cases(conditions)


def refute_on_subspaces(task: Task) -> None:
    """Raise `NoSolution` if an equation fails on a subspace where the data give every jet in it."""
    for free in dict.fromkeys(datum.cone.free for datum in task.data if datum.cone.free):
        for residual, text in task.equations:
            values = {
                jet: datum.on(Cone(jet, free))
                for jet in task.jets.of(residual)
                for datum in task.data
                if datum.cone.free >= free and datum.cone.holds(jet)
            }
            if len(values) == len(task.jets.of(residual)) and task.jets.is_differential(residual):
                Point(task).require_analytic(Condition(residual, text))
                trace = task.jets.replaced(residual, values, partial(restricted, free=free, arity=task.arity))
                task.require_equal(trace, ZERO, f"the agreement of the data with {text}")


class Riquier:
    """A task's equations with a choice of leaders.

    `coherent` says that the cross-derivatives are known to agree. Where they are not seen to, the equations
    are checked on the fixed point: by the zero test if `thorough`, and else only for a plain failure.
    """

    def __init__(self, task: Task, choice: Choice, coherent: bool = False, thorough: bool = False) -> None:
        self.task, self.coherent, self.thorough = task, coherent, thorough
        self.led = {leader: equation for leader, equation in zip(choice, task.equations) if leader}
        self.spare = [equation for leader, equation in zip(choice, task.equations) if not leader]
        jets = task.jets
        self.separants = {
            w: jets.partial(equation.residual, jets.node(w)) for w, equation in self.led.items()
        }
        self.nonlinear = [w for w, separant in self.separants.items() if w in jets.of(separant)]

    def tally(self) -> Tally:
        """The solutions, or two of them."""
        return Fit(self.task, list(self.led), self._conditions(), self._build).tally()

    def _conditions(self) -> list[Condition]:
        """The equations, and those of their derivatives that tie the jets in them and in the data."""
        task, conditions = self.task, [*self.task.equations, *self.task.relations]
        waiting = [jet for equation in conditions for jet in sorted(task.jets.of(equation.residual))]
        if missing_cones(task, list(self.led)):
            waiting += [datum.cone.vertex for datum in task.data]
        seen = set(self.led)
        while waiting:
            budget.check()
            jet = waiting.pop()
            leader = next((w for w in self.led if w.divides(jet)), None)
            if leader and jet not in seen:
                seen.add(jet)
                conditions.append(prolongation(task, self.led[leader], jet.over(leader)))
                waiting += sorted(task.jets.of(conditions[-1].residual))
        return conditions

    @cached_property
    def _rules(self) -> dict[Piece, Jet]:
        """Each equation solved for its leader; or, if it is nonlinear in that, its first derivatives."""
        task, rules = self.task, {}
        for leader, equation in self.led.items():
            steps = [leader.diff(i) for i in sorted(task.active)] if leader in self.nonlinear else [leader]
            for jet in steps:
                rest = task.jets.replaced(
                    task.jets.prolonged(equation.residual, jet.over(leader)), {jet: ZERO}
                )
                value = over(-rest, self.separants[leader])
                rules[Piece(Cone(jet, task.active), value, equation.text)] = leader
        return rules

    def _build(self, point: Point, data: Sequence[Piece]) -> Candidate:
        task = self.task
        for leader, equation in self.led.items():
            if leader in self.nonlinear and point.jet(leader) is None:
                raise Undecided(
                    f"{equation.text} was not solved for {task.datum_name(leader)}; give that value"
                )
            point.require_analytic(equation)
            if not point.is_unit(self.separants[leader]):
                raise Undecided(
                    f"the expansion point is singular: the derivative of {equation.text} by "
                    f"{task.jet_name(leader)} vanishes there"
                )
        for equation in self.spare:
            point.require_analytic(equation)
        values = [point_datum(task, w, nodes.as_node(point.jet(w))) for w in self.nonlinear]
        series = integrated(task, list(self._rules), [*values, *data])
        residuals = task.on(series, (equation.residual for equation in self._unproved))
        for residual, equation in zip(residuals, self._unproved):
            task.compare(residual, ZERO, equation.text)
        for residual, equation in zip(residuals, self._unproved):
            if not self.thorough:
                raise Undecided(f"{equation.text} was neither proved nor refuted")
            task.require_equal(residual, ZERO, equation.text)
        return Candidate(series, tuple(self._notes()))

    @cached_property
    def _unproved(self) -> list[Condition]:
        """The equations that the fixed point is not known to satisfy."""
        if self.coherent:
            return []
        unproved = [equation for equation in self.spare if not self._reduces_to_zero(equation.residual)]
        for a, b in combinations(self._rules, 2):
            if a.cone.vertex.unknown == b.cone.vertex.unknown and self._rules[a] != self._rules[b]:
                meeting = a.cone.vertex.lcm(b.cone.vertex)
                if not self._reduces_to_zero(self._by_rule(a, meeting) - self._by_rule(b, meeting)):
                    why = f"{a.text} and {b.text} may give two values to {self.task.jet_name(meeting)}"
                    return self.spare + [Condition(r, f"{text} ({why})") for r, text in self._overlapping()]
        return unproved

    def _overlapping(self) -> list[Condition]:
        counts = Counter(leader.unknown for leader in self.led)
        return [equation for leader, equation in self.led.items() if counts[leader.unknown] > 1]

    def _by_rule(self, rule: Piece, jet: Jet) -> Node:
        return self.task.jets.prolonged(rule.value, jet.over(rule.cone.vertex))

    def _reduces_to_zero(self, node: Node) -> bool:
        jets, rules = self.task.jets, list(self._rules)
        while principal := {jet: rule for jet in jets.of(node) for rule in rules if rule.cone.holds(jet)}:
            budget.check()
            node = jets.replaced(node, {jet: self._by_rule(rule, jet) for jet, rule in principal.items()})
        return is_nil(node) or cancels(node, self.task.frame)

    def _notes(self) -> Iterator[str]:
        if self.led:
            names = ", ".join(map(self.task.jet_name, self.led))
            yield f"Solved for {names}: no separant vanishes at the expansion point."
        if self._unproved:
            yield "The zero test shows that the only possible solution satisfies every equation."
        elif self._overlapping():
            yield "The cross-derivatives of the equations agree, so the system is coherent."
