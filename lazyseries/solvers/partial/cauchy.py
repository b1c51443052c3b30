"""Cauchy problems for square systems, constrained or not, by Pryce's offsets in one variable, the time.

See Wu and Reid, "Symbolic-numeric computation of implicit Riquier bases for PDE". Equation i, differentiated
c[i] times, gives derivative d[j] of unknown j. Its lower derivatives constrain the initial values of the
unknowns' lower derivatives, the slices: that is a problem in one variable less.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.expressions import to_sympy
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.domains.gradings import moved
from lazyseries.domains.scalars import written
from lazyseries.errors import Unsupported
from lazyseries.solvers.offsets import smallest_offsets
from lazyseries.solvers.partial.cones import Piece, restricted
from lazyseries.solvers.partial.fitting import integrated
from lazyseries.solvers.partial.jacobians import jacobian, solved_linear
from lazyseries.solvers.partial.jets import ZERO
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.regular import prolongation
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task

# A constraint with more nodes than this is named, but not written out.
_MAX_WRITTEN = 60


def is_cauchy(task: Task, time: int) -> bool:
    """Whether the system is square, and all its data are at the initial time."""
    return len(task.equations) == len(task.unknowns) and all(time not in d.cone.free for d in task.data)


class Cauchy:
    """A task for which `is_cauchy` holds."""

    def __init__(self, task: Task, time: int) -> None:
        self.task, self.time, self.space = task, time, task.active - {time}
        offsets = smallest_offsets([self._signature(equation) for equation in task.equations])
        if offsets is None:
            raise Unsupported("some equations hold fewer unknowns than they number")
        self._prolong(*offsets)
        if any(task.jets.of(entry) & set(self.leaders) for row in self.matrix for entry in row.values()):
            # One more derivative is linear in the leaders.
            self._prolong([k + 1 for k in self.c], [k + 1 for k in self.d.values()])
        # Data on higher derivatives make more slices and more constraints.
        beyond = (
            datum.cone.vertex.orders[time] + 1 - self.d[datum.cone.vertex.unknown] for datum in task.data
        )
        self.extra = max(0, max(beyond, default=0))
        self.slices = [
            self._pure(name, k) for name in task.unknowns for k in range(self.d[name] + self.extra)
        ]
        whole = (datum for datum in reversed(task.data) if datum.cone.free == self.space)
        self.given = {datum.cone.vertex: datum.value for datum in whole if datum.cone.vertex in self.slices}

    def _signature(self, equation: Condition) -> list[int | None]:
        """A derivative in space counts as one more in time, since it cannot be solved for."""
        orders: dict[str, int] = {}
        for jet in self.task.jets.of(equation.residual):
            k = jet.orders[self.time]
            orders[jet.unknown] = max(orders.get(jet.unknown, 0), k + (jet.order > k))
        return [orders.get(name) for name in self.task.unknowns]

    def _prolong(self, c: list[int], d: list[int]) -> None:
        task = self.task
        self.c, self.d = c, dict(zip(task.unknowns, d))
        self.leaders = [self._pure(name, k) for name, k in self.d.items()]
        self.top = [self._derived(equation, k).residual for equation, k in zip(task.equations, c)]
        self.matrix = jacobian(task.jets, self.top, self.leaders)

    def _pure(self, name: str, order: int) -> Jet:
        return Jet(name, moved(self.task.jets.origin, self.time, order))

    def _derived(self, equation: Condition, order: int) -> Condition:
        return prolongation(self.task, equation, moved(self.task.jets.origin, self.time, order))

    def _name(self, slice_: Jet) -> str:
        """A name for a slice that no other unknown has."""
        return self.task.datum_name(slice_, self.space)

    def _split(self, jet: Jet) -> tuple[Jet, tuple[int, ...]]:
        """A jet as a slice, and the orders in space."""
        k = jet.orders[self.time]
        return self._pure(jet.unknown, k), moved(jet.orders, self.time, -k)

    def tally(self, decide: Callable[[Task], Tally]) -> Tally:
        """The solutions, or two of them. `decide` solves for the slices."""
        if any(self.c) or self.extra:
            for equation in self.task.equations:
                Point(self.task).require_determinate(equation)
        initial = decide(self._initial_task())
        tally = replace(initial, solutions=[])
        for candidate in initial.solutions:
            with tally.case():
                tally.solutions.append(self._evolved(candidate))
        return tally

    def _initial_task(self) -> Task:
        task = self.task
        data = []
        for datum in task.data:
            slice_, orders = self._split(datum.cone.vertex)
            if slice_ not in self.given:
                data.append(replace(datum, cone=Cone(Jet(self._name(slice_), orders), datum.cone.free)))
        return replace(
            task,
            unknowns={self._name(s): task.original(s) for s in self.slices if s not in self.given},
            equations=tuple(self._constraints()),
            data=tuple(data),
            active=self.space,
            relations=(),
        )

    def _constraints(self) -> Iterator[Condition]:
        task, jets = self.task, self.task.jets
        start = f"{task.frame.variables[self.time]} = {task.frame.point[self.time]}"
        for equation, offset in zip(task.equations, self.c):
            for k in range(offset + self.extra):
                residual, text = self._derived(equation, k)
                if 0 < k < offset:
                    text = f"the hidden constraint {self._written(residual)}({text})"
                values = {jet: self._initially(jet) for jet in jets.of(residual)}
                residual = jets.replaced(
                    residual, values, lambda node: restricted(node, self.space, task.arity)
                )
                yield Condition(residual, f"{text} at {start}")

    def _initially(self, jet: Jet) -> Node:
        slice_, orders = self._split(jet)
        if slice_ in self.given:
            return nodes.derivative(self.given[slice_], orders)
        return self.task.jets.node(Jet(self._name(slice_), orders))

    def _written(self, residual: Node) -> str:
        jets = self.task.jets
        parts = list(jets.parts(residual))
        if len(parts) > _MAX_WRITTEN or len(self.task.active) < self.task.arity:
            return ""
        names = {jet: nodes.as_node(sympy.Symbol(self.task.jet_name(jet))) for jet in jets.of(residual)}
        return f"`{written(to_sympy(jets.replaced(residual, names), self.task.frame))} = 0` "

    def _evolved(self, initial: Candidate) -> Candidate:
        task = replace(self.task, data=tuple(self._data(initial.series)))
        point = Point(task)
        for equation in task.equations:
            point.require_analytic(equation)
        rests = [task.jets.replaced(f, dict.fromkeys(self.leaders, ZERO)) for f in self.top]
        values = solved_linear(point, self.matrix, rests)
        rules = [Piece(Cone(w, task.active), value, "the equations") for w, value in values.items()]
        notes = initial.notes + tuple(self._notes())
        return initial._replace(series=integrated(task, rules, task.data), notes=notes)

    def _data(self, found: Mapping[str, Node]) -> Iterator[Piece]:
        for slice_ in self.slices:
            if slice_.order < self.d[slice_.unknown]:
                value = self.given[slice_] if slice_ in self.given else found[self._name(slice_)]
                yield Piece(Cone(slice_, self.space), value, self._name(slice_))

    def _notes(self) -> Iterator[str]:
        task = self.task
        time, leaders = task.frame.variables[self.time], ", ".join(map(task.jet_name, self.leaders))
        if any(self.c):
            yield f"Differentiated the equations {', '.join(map(str, self.c))} times in {time}."
        if any(self.c) or self.extra:
            yield f"The initial values satisfy {'; '.join(text for _, text in self._constraints())}."
        yield f"Solved for {leaders} as a Cauchy problem in {time}: the Jacobian is invertible at the point."
