"""Newton's iteration for a system: which precisions it goes through, and which step it takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lazyseries.domains.base import Block
from lazyseries.engines.newton.blocks import packed, shifted
from lazyseries.engines.newton.equations import Equations, reachable
from lazyseries.engines.newton.linearisation import Linearisation, WeightedLinearisation
from lazyseries.engines.newton.operations import EXACT, Demand, Operation, evaluate, plan
from lazyseries.engines.newton.regular import regular_step
from lazyseries.streams.forms import Form

# No step goes further past twice the precision, though that of a linear equation could.
_MAX_GAIN = 2


class Iteration(Operation):
    """The solution of a system. Its state holds a block for each unknown.

    The `seeds` are the unknowns as the relaxed engine has them. They give the first `start` entries, and
    one more whenever too little is known for a step to gain anything.
    """

    def __init__(self, system: Equations, seeds: Sequence[Form], start: int) -> None:
        self.system, self.seeds, self.start = system, seeds, start
        self.regular = regular_step(system)
        roots = [*system.unknowns, *(equation.residual for equation in system.equations)]
        roots += [link.factor for part in system.varying for link in system.links(part) if link.factor]
        roots += [entry for row in self.regular.jacobian for entry in row] if self.regular else []
        parts = reachable(roots, lambda part: part.operands if system.varies(part) else ())
        self.inner = list(filter(system.varies, parts))
        # How far past a degree the equations must be read to fix it: found out by trying.
        self.lag = 0
        super().__init__(system.grading, 0, *(part for part in parts if not system.varies(part)))

    def reset(self) -> None:
        self.state = [packed(self.grading, [])] * len(self.seeds), 0
        # A step from precision n reaches 2n + gain.
        self.gain = _MAX_GAIN if self.regular is None else int(self.regular.differential)
        if self.regular is not None:
            self.regular.reset()

    def needs(self, end: int) -> Iterable[Demand]:
        self._forget()
        demands = [(e.residual, end + e.offset + self.lag) for e in self.system.equations]
        ends = plan(demands, self.system.depth)
        return [(part, ends[part]) for part in self.operands if part in ends]

    def _forget(self) -> None:
        for operation in self.inner:
            operation.reset()

    def extend(self, end: int) -> None:
        while self.end < end:
            self.advance(end)

    def advance(self, end: int) -> None:
        """Take one step on the way to `end`, which is halved until a step can reach it."""
        known = self.end
        # An iteration inside another one solves for approximate inputs, so only its start is the seeds'.
        ready = self.start if self.depth else max(self.start, min(seed.known for seed in self.seeds))
        if known < self.start or 2 * known + _MAX_GAIN < ready:
            self._seed(ready)
            return
        while end > 2 * known + self.gain > known:
            end = (end - self.gain + 1) // 2
        corrections, reached = self._step(known, min(end, 2 * known + _MAX_GAIN))
        if reached > known:
            self._append(corrections, reached)
        else:
            self._seed(known + 1)

    def _seed(self, end: int) -> None:
        degrees = range(self.end, end)
        self._append([packed(self.grading, [seed.entry(n) for n in degrees]) for seed in self.seeds], end)

    def _append(self, corrections: list[Block], end: int) -> None:
        blocks, known = self.state
        self.state = [old + shifted(new, known) for old, new in zip(blocks, corrections)], end

    def _step(self, known: int, end: int) -> tuple[list[Block], int]:
        orders = self.system.orders(known)
        if orders is None:
            return [], known
        self._forget()
        for unknown, block in zip(self.system.unknowns, self.state[0]):
            unknown.state = block, EXACT
        if self.regular is not None:
            end = min(end, 2 * known + self.regular.differential)
            corrections = self.regular.corrections(known, end)
            if corrections is not None:
                return corrections, end
        return self._general_step(known, end, *orders)

    def _general_step(
        self, known: int, end: int, changes: dict[Operation, int], errors: dict[Operation, int]
    ) -> tuple[list[Block], int]:
        equations = self.system.equations
        valid = [errors.get(equation.residual, EXACT) for equation in equations]
        kind = WeightedLinearisation if self.system.weights else Linearisation
        while True:
            ends = [min(limit, end + e.offset + self.lag) for e, limit in zip(equations, valid)]
            linear = kind(self.system, known, changes, ends)
            corrections, reached = linear.corrections(end)
            if reached == end:
                return corrections, reached
            if self.lag >= known or all(ends[i] == valid[i] for i in linear.exhausted):
                self.gain = reached - 2 * known if reached > known else self.gain
                return corrections, reached
            self.lag += end - reached if reached > known else 1


class Output(Operation):
    """One of the unknowns of an iteration."""

    def __init__(self, iteration: Iteration, index: int) -> None:
        self.iteration, self.index = iteration, index
        super().__init__(iteration.grading, 0, iteration)

    def extend(self, end: int) -> None:
        blocks, reached = self.iteration.state
        self.state = blocks[self.index], reached

    def step(self, end: int) -> None:
        """Go as far towards `end` as one step does."""
        if self.iteration.end <= self.end:
            evaluate(self.iteration.needs(end))
            self.iteration.advance(end)
        self.extend(end)
