"""Implicit equations, solved a coefficient at a time.

The equations run on a private copy of their graph, in which a coefficient that is not yet known is a slot
and what depends on it is a linear form in slots. Each coefficient of a residual is then a linear equation.
So whatever is published follows from the equations; that a solution exists is for the caller to prove.
"""

from collections.abc import Sequence
from itertools import count

from lazyseries.definitions.graph import substitute
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Element
from lazyseries.domains.gradings import Grading
from lazyseries.engines.scope import Bound, Scope
from lazyseries.errors import NoSolution, NotASeries, Undecided
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import Draft, Pending, Slot, TooDeep, affine, resolved
from lazyseries.streams.stream import Cycle, Steps, Stream

# How many coefficients of an unknown may be open at once, and how many steps may fix none.
_MAX_LAG = 256
_MAX_IDLE_STEPS = 1024


def solve_implicit(
    scope: Scope, system: Implicit, prefixes: Sequence[list[Element]], shared: Sequence[Node], iterated: bool
) -> list[Stream]:
    """The unknowns' streams. With `iterated`, residual i is unknown i less its definition, and may only be
    substituted into, as an iteration would. No `shared` node depends on the unknowns."""
    solver = _Solver(scope, system, shared, iterated)
    for unknown, prefix in zip(system.unknowns, prefixes):
        solver.outputs.append(_Output(solver, unknown.name, prefix))
    return list(solver.outputs)


class _Output(Stream):
    def __init__(self, solver: "_Solver", name: str, prefix: list[Element]) -> None:
        super().__init__(solver.grading)
        self.solver, self.name = solver, name
        self.memo.extend(prefix)

    def steps(self) -> Steps:
        idle = 0
        while idle < _MAX_IDLE_STEPS:
            length = len(self.memo)
            yield self.solver, len(self.solver.memo) + 1
            # Another engine may have filled the memo, and then the solver has to catch up.
            idle = 0 if len(self.memo) > length or len(self.solver.memo) < length else idle + 1
            yield None
        raise self.solver.not_fixed(self)


class _Tentative(Stream):
    """An unknown in a draft: its published entries, then slots."""

    def __init__(self, output: _Output, index: int, draft: Draft) -> None:
        super().__init__(output.grading)
        self.output, self.index, self.lag = output, index, draft.lag
        self.memo.extend(output.memo)
        draft.adopt(self)

    def steps(self) -> Steps:
        while len(self.memo) < len(self.output.memo) + self.lag:
            self.memo.append(Pending(self.grading.zero, {Slot(self.index, len(self.memo)): self.grading.one}))
            yield None
        raise TooDeep


class _Solver(Stream):
    """Its memo only counts steps; the entries go to the outputs."""

    def __init__(self, scope: Scope, system: Implicit, shared: Sequence[Node], iterated: bool) -> None:
        super().__init__(scope.grading)
        self.scope, self.system, self.shared, self.iterated = scope, system, shared, iterated
        self.outputs: list[_Output] = []
        self.lag = 1

    def not_fixed(self, output: _Output) -> Exception:
        if self.iterated:
            return Cycle(f"coefficient {len(output.memo)} of {output.name} needs itself")
        return Undecided(
            f"the equations were not found to fix coefficient {len(output.memo)} of {output.name}"
        )

    def steps(self) -> Steps:
        while self.lag <= _MAX_LAG:
            try:
                yield from self._run()
            except TooDeep:
                self.lag *= 2
        raise self.not_fixed(min(self.outputs, key=lambda output: len(output.memo)))

    def _run(self) -> Steps:
        draft = Draft(self.lag)
        unknowns = [_Tentative(output, i, draft) for i, output in enumerate(self.outputs)]
        mapping: dict[Node, Node] = {node: node for node in self.shared}
        mapping.update((u, Bound(Form.of(stream))) for u, stream in zip(self.system.unknowns, unknowns))
        residuals = [self.scope.form(node) for node in substitute(self.system.residuals, mapping)]
        offsets = self.system.offsets
        first = min(form.low - offset for form, offset in zip(residuals, offsets))
        for done, step in enumerate(count(min(first, 0) if self.iterated else first), 1):
            fixed = []
            for i, (form, offset) in enumerate(zip(residuals, offsets)):
                entry = yield from form.read(step + offset)
                fixed += self._impose(i, step + offset, resolved(entry))
            for slot in reversed(fixed):
                slot.value = resolved(slot.value)
            draft.sweep()
            for unknown in unknowns:
                unknown.output.memo.extend(unknown.memo[len(unknown.output.memo) : draft.settled[unknown]])
            if done > len(self.memo):
                self.memo.append(None)
                yield None

    def _impose(self, equation: int, degree: int, entry: Element) -> list[Slot]:
        """Make an entry vanish, by fixing one of its slots."""
        grading = self.grading
        if self.iterated and 0 <= degree < len(self.system.unknowns[equation].initial):
            return []
        if type(entry) is Pending:
            entry = affine(entry.constant, {s: c for s, c in entry.factors.items() if not grading.is_zero(c)})
        if self.iterated and degree >= len(self.outputs[equation].memo):
            own = [s for s in getattr(entry, "factors", ()) if (s.unknown, s.degree) == (equation, degree)]
            if not own or entry.factors[own[0]] != grading.one:
                raise self.not_fixed(self.outputs[equation])
            slot = own[0]
        elif type(entry) is Pending and not self.iterated:
            slot = _pivot(grading, entry)
        elif type(entry) is not Pending and (not grading.domain.exact or grading.is_zero(entry)):
            return []
        elif self.iterated:
            raise self.not_fixed(self.outputs[equation])
        elif grading.domain.characteristic:
            raise NotASeries(
                f"the series ends here: order {degree} of equation {equation + 1} needs a division "
                f"by a number that is zero in {grading.domain}"
            )
        else:
            raise NoSolution(f"equation {equation + 1} fails at order {degree}")
        pivot = -entry.factors[slot]
        others = {s: grading.divide(c, pivot) for s, c in entry.factors.items() if s is not slot}
        slot.value = affine(grading.divide(entry.constant, pivot), others)
        return [slot]


def _pivot(grading: Grading, entry: Pending) -> Slot:
    """The slot with the simplest factor; in floating point, with the largest."""
    if grading.domain.exact:
        return min(entry.factors, key=lambda slot: (grading.bits(entry.factors[slot]), -slot.degree))
    export = grading.domain.export
    return max(entry.factors, key=lambda slot: abs(export(grading.constant(entry.factors[slot]))))
