"""Fitting data to equations that leave known derivatives free: what is missing, and what is surplus."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, takewhile

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.errors import NoSolution, Undecided
from lazyseries.solvers.partial.cones import Piece, assembled, assembled_on, meet, restricted, shared_out
from lazyseries.solvers.partial.generic import indeterminate
from lazyseries.solvers.partial.jets import ZERO
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task

# How many choices of missing data are tried, in search of two solutions, and for how long.
_SAMPLES = 5
_SAMPLING_SECONDS = 4
# How many cones a datum is traced through; this also bounds the depth of that recursion.
_MAX_TRACES = 60


def point_datum(task: Task, jet: Jet, value: Node) -> Piece:
    return Piece(Cone(jet, frozenset()), value, task.datum_name(jet))


def missing_cones(task: Task, leaders: Sequence[Jet | Cone], values: Sequence[Jet] = ()) -> list[Cone]:
    """The derivatives that come from no leader, no datum and no value."""
    pieces = [Piece(w if isinstance(w, Cone) else Cone(w, task.active), ZERO, "") for w in leaders]
    pieces += [*task.data, *(point_datum(task, jet, ZERO) for jet in values)]
    return [
        cone for name in task.unknowns for cone, owner in shared_out(task.whole(name), pieces) if not owner
    ]


@dataclass(frozen=True)
class Fit:
    """Equations that fix the derivatives of their `leaders`, or those in some cones, given all others.

    The `conditions` hold at the expansion point of each solution. `build` makes the only solution that
    has the point's values and the given data, which are complete, or raises.
    """

    task: Task
    leaders: Sequence[Jet | Cone]
    conditions: Sequence[Condition]
    build: Callable[[Point, Sequence[Piece]], Candidate]

    def tally(self) -> Tally:
        """The solutions, or two of them."""
        tally = Tally()
        with tally.case():
            for point in Point(self.task).cases(self.conditions):
                missing = missing_cones(self.task, self.leaders, list(point.values))
                tally.include(self._family(point, missing) if missing else self._built([point], missing, 0))
        return tally

    def _built(self, points: Sequence[Point], missing: list[Cone], sample: int) -> Tally:
        tally, task = Tally(), self.task
        for point in points:
            data = [point_datum(task, jet, nodes.as_node(c)) for jet, c in point.values.items()]
            for cone in missing_cones(task, self.leaders, list(point.values)):
                data.append(Piece(cone, self._filling(cone, missing, sample, 0), task.datum_name(*cone)))
            with tally.case():
                found = self.build(point, [*task.data, *data])
                tally.solutions.append(found._replace(choices=point.choices))
        return tally

    def _family(self, point: Point, missing: list[Cone]) -> Tally:
        """Solutions with symbols, or else with sample numbers, for the missing data."""
        task, tally = self.task, Tally()
        names = [task.datum_name(*cone) for cone in missing]
        samples = 1 if task.generic else min(_SAMPLES, task.scope.domain.characteristic or _SAMPLES)
        with tally.case(), budget.time_limit(None if task.generic else _SAMPLING_SECONDS):
            for sample in takewhile(lambda _: len(tally.solutions) < 2, range(samples)):
                with tally.case():
                    tally.include(self._built(list(self._filled(point, missing, sample)), missing, sample))
        if task.generic and not tally.failures:
            note = f"The Taylor coefficients of {', '.join(names)} are symbols."
            return replace(tally, solutions=[c._replace(notes=(*c.notes, note)) for c in tally.solutions])
        doubt = f"it was not settled which values of {', '.join(names)} lead to a solution; give them as data"
        return Tally(tally.solutions, [], [*tally.doubts, Undecided(doubt)], names)

    def _filled(self, start: Point, missing: list[Cone], sample: int) -> Iterator[Point]:
        """The point with a value for each missing jet that the conditions hold, as they leave it free."""
        task = self.task
        held = {jet for condition in self.conditions for jet in task.jets.of(condition.residual)}
        free = sorted((j for j in held if any(cone.holds(j) for cone in missing)), key=lambda j: (j.order, j))
        stack = [start]
        while stack:
            point = stack.pop()
            jet = next((jet for jet in free if jet not in point.values), None)
            if jet is None:
                yield point
            else:
                value = self._filling(Cone(jet, frozenset()), missing, sample, free.index(jet))
                stack += point.given({jet: task.at_point(value, task.jets.origin)}).cases(self.conditions)

    def _filling(self, cone: Cone, missing: list[Cone], sample: int, position: int) -> Node:
        if self.task.generic:
            return indeterminate(self.task, cone, missing)
        return nodes.as_node(sample + position * (sample // 2))


def integrated(task: Task, rules: Sequence[Piece], data: Sequence[Piece]) -> dict[str, Node]:
    """The only series that follow the rules and, off their cones, the data. On them, it checks the data."""
    pieces = [*rules, *data]
    definitions = {}
    for name in task.unknowns:
        parts = shared_out(task.whole(name), pieces)
        definitions[name] = assembled((cone, owner.on(cone)) for cone, owner in parts if owner)
    series = task.fixed_point(definitions)
    for datum in data:
        for cone, owner in shared_out(datum.cone, rules):
            if owner is None:
                continue
            value = _Traces(task, rules, data).by_rule(owner, cone) if cone.free else None
            if value is None:
                check_datum(task, datum, cone, series)
            else:
                task.require_equal(datum.on(cone), value, f"the agreement of {datum.text} with {owner.text}")
    return series


class _Traces:
    """Values on cones in terms of the data alone, which are far easier to compare than the solution.

    By induction on the ranking, data that satisfy the rules in this way are those of the fixed point.
    """

    def __init__(self, task: Task, rules: Sequence[Piece], data: Sequence[Piece]) -> None:
        self.task, self.rules, self.pieces = task, rules, [*data, *rules]
        self.values: dict[Cone, Node | None] = {}

    def by_rule(self, rule: Piece, cone: Cone) -> Node | None:
        """A rule's value on a cone, unless that needs the solution."""
        task, jets = self.task, self.task.jets
        if not jets.is_differential(rule.value) or len(self.values) > _MAX_TRACES:
            return None
        value, given = jets.prolonged(rule.value, cone.vertex.over(rule.cone.vertex)), {}
        for jet in sorted(jets.of(value)):
            if (trace := self._trace(Cone(jet, cone.free))) is None:
                return None
            given[jet] = trace
        return jets.replaced(value, given, lambda node: restricted(node, cone.free, task.arity))

    def _trace(self, whole: Cone) -> Node | None:
        if whole not in self.values:
            # A cone that is met again on the way stays without a value.
            self.values[whole], parts = None, []
            for cone, owner in shared_out(whole, self.pieces):
                if owner is None:
                    return None
                value = self.by_rule(owner, cone) if owner in self.rules else owner.on(cone)
                if value is None:
                    return None
                parts.append((cone, value))
            self.values[whole] = assembled_on(whole, parts)
        return self.values[whole]


def check_overlaps(task: Task) -> None:
    """Raise unless any two data agree on the derivatives that both give."""
    for a, b in combinations(task.data, 2):
        if meet(a.cone, b.cone):
            cone = Cone(a.cone.vertex.lcm(b.cone.vertex), a.cone.free & b.cone.free)
            _compare(task, a.on(cone), b.on(cone), cone, f"the agreement of {a.text} with {b.text}")


def check_datum(task: Task, datum: Piece, cone: Cone, series: Mapping[str, Node]) -> None:
    """Raise unless a solution has the value that a datum gives it on a cone."""
    found = nodes.derivative(series[cone.vertex.unknown], cone.vertex.orders)
    found = restricted(found, cone.free, task.arity) if cone.free else found
    _compare(task, datum.on(cone), found, cone, f"the agreement of {datum.text} with the equations")


def _compare(task: Task, left: Node, right: Node, cone: Cone, text: str) -> None:
    if cone.free:
        task.require_equal(left, right, text)
        return
    domain = task.scope.domain
    a, b = task.at_point(left, task.jets.origin), task.at_point(right, task.jets.origin)
    if not domain.agree(a, b):
        values = f"both {domain.to_sympy(a)} and {domain.to_sympy(b)}"
        raise NoSolution(f"{text} fails: {task.datum_name(cone.vertex)} would be {values}")
