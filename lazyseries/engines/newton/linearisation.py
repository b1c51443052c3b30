"""The Newton step that every system has: Hubert and Le Roux's, with its length derived from the graph.

With y = approximation + z, each equation reads value + L(z) + O(degree q) = 0. The linear system is solved
by products with the known coefficients of L, and the O term is a stream that refuses to be read. So the
step ends exactly where the linearisation stops being true, for each equation by its own order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Block
from lazyseries.domains.gradings import Grading
from lazyseries.engines.implicit import solve_implicit
from lazyseries.engines.newton.blocks import as_polynomial, packed
from lazyseries.engines.newton.operations import (
    EXACT,
    Approximation,
    Demand,
    Linear,
    Link,
    Operation,
    evaluate,
)
from lazyseries.engines.scope import Bound, Scope, lower
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form, Recursive, add
from lazyseries.streams.stream import Cycle, Steps, Stream, extend


@dataclass(frozen=True)
class Equation:
    """residual = 0, or with `unknown` that unknown = residual, from degree `start` on."""

    residual: Operation
    unknown: int | None = None
    offset: int = 0
    start: int = -EXACT


class Equations:
    """A system, with the operations in it that depend on its unknowns."""

    def __init__(self, unknowns: Sequence[Approximation], equations: Sequence[Equation]) -> None:
        self.unknowns, self.equations = unknowns, equations
        self.grading, self.depth = unknowns[0].grading, unknowns[0].depth
        self.explicit = [equation.unknown for equation in equations] == list(range(len(unknowns)))
        roots = [*unknowns, *(equation.residual for equation in equations)]
        # Operands come before their users.
        self.varying = self.inside(roots, lambda operation: [link.operand for link in self.links(operation)])

    def varies(self, operation: Operation) -> bool:
        return operation.depth == self.depth

    def links(self, operation: Operation) -> list[Link]:
        return [link for link in operation.links if self.varies(link.operand)]

    def inside(
        self, roots: Sequence[Operation], edges: Callable[[Operation], Sequence[Operation]]
    ) -> list[Operation]:
        """The operations that vary, as far as these edges lead from the roots."""
        return list(walk(filter(self.varies, roots), lambda operation: filter(self.varies, edges(operation))))

    def orders(self, known: int) -> tuple[dict[Operation, int], dict[Operation, int]] | None:
        """For a correction that starts at degree `known`: the valuation of the change in each operation,
        and that of the error of its linearisation. None if more must be known first."""
        changes: dict[Operation, int] = dict.fromkeys(self.unknowns, known)
        errors: dict[Operation, int] = dict.fromkeys(self.unknowns, EXACT)
        for operation in self.varying:
            if operation in changes:
                continue
            incoming = [changes.get(link.operand, EXACT) for link in operation.links]
            if min(incoming) <= operation.threshold:
                return None
            shifts = [(link.operand, _shift(operation, link)) for link in self.links(operation)]
            error = min(operation.curvature(incoming), *(errors[operand] + k for operand, k in shifts))
            changes[operation] = min(error, *(changes[operand] + k for operand, k in shifts))
            errors[operation] = error
        return changes, errors


def _shift(operation: Operation, link: Link) -> int:
    """By how much a link raises degrees, at least."""
    if isinstance(operation, Linear):
        return operation.shift
    return 0 if link.factor is None else link.factor.low


class _Beyond(Exception):
    """The linearisation of an equation says nothing of this degree."""


class _Remainder(Stream):
    def __init__(self, grading: Grading, equation: int) -> None:
        super().__init__(grading)
        self.equation = equation

    def steps(self) -> Steps:
        raise _Beyond(self.equation)


@dataclass(eq=False, repr=False)
class _Image(nodes.Node):
    """A series whose form is made from those of its parts."""

    parts: tuple[nodes.Node, ...]
    rule: Callable[[list[Form]], Form]

    @property
    def operands(self) -> tuple[nodes.Node, ...]:
        return self.parts

    def rebuilt(self, *operands: nodes.Node) -> nodes.Node:
        return _Image(operands, self.rule)


@lower.register
def _image(node: _Image, scope: Scope) -> Form:
    return node.rule([part.memo[scope] for part in node.parts])


class Linearisation:
    """The linear system for a correction from degree `known` on, with equation i cut off at ends[i]."""

    def __init__(
        self, system: Equations, known: int, changes: dict[Operation, int], ends: Sequence[int]
    ) -> None:
        self.system, self.known, self.changes, self.ends = system, known, changes, ends
        self.grading: Grading = system.grading
        demands = [(equation.residual, end) for equation, end in zip(system.equations, ends)]
        self.reach = self._reach(demands)
        for operation, end in self.reach.items():
            links = system.links(operation)
            demands += [(link.factor, end - changes[link.operand]) for link in links if link.factor]
        evaluate(demands)
        self.factors: dict[tuple[Operation, int], Form] = {}
        # The equations that were wanted past their ends.
        self.exhausted: set[int] = set()

    def _reach(self, demands: list[Demand]) -> dict[Operation, int]:
        """The degree below which the change in each operation matters."""
        reach = dict.fromkeys(self.system.varying, -EXACT)
        for operation, end in demands:
            if operation in reach:
                reach[operation] = max(reach[operation], end)
        for operation in reversed(self.system.varying):
            for link in self.system.links(operation):
                reach[link.operand] = max(reach[link.operand], reach[operation] - _shift(operation, link))
        return reach

    def _factor(self, factor: Operation, end: int) -> Form:
        if (factor, end) not in self.factors:
            self.factors[factor, end] = as_polynomial(self.grading, factor.span(factor.low, end), factor.low)
        return self.factors[factor, end]

    def _change(self, operation: Operation, parts: list[Form]) -> Form:
        if isinstance(operation, Linear):
            return operation.rule(parts[0]).from_degree(self.changes[operation])
        terms = []
        for (operand, factor), part in zip(self.system.links(operation), parts):
            end = self.reach[operation] - self.changes[operand]
            terms.append(part if factor is None else algebra.multiply(part, self._factor(factor, end)))
        return add(self.grading, terms)

    def _sides(self, corrections: Sequence[nodes.Node]) -> list[nodes.Node]:
        """Each linearised residual; for an explicit equation, the correction that it gives."""
        images: dict[Operation, nodes.Node] = {
            unknown: _Image((z,), lambda parts: parts[0].from_degree(self.known))
            for unknown, z in zip(self.system.unknowns, corrections)
        }
        for operation in self.system.varying:
            if operation not in images:
                parts = tuple(images[link.operand] for link in self.system.links(operation))
                images[operation] = _Image(parts, partial(self._change, operation))
        return [
            _Image((images[e.residual],) if e.residual in images else (), partial(self._side, i))
            for i, e in enumerate(self.system.equations)
        ]

    def _side(self, index: int, parts: list[Form]) -> Form:
        equation, end = self.system.equations[index], self.ends[index]
        # Below the degree where a correction can show, the approximation satisfies the equation.
        start = min(self.changes.get(equation.residual, end), end)
        if equation.unknown is not None:
            start = min(start, self.known)
        value = equation.residual.span(start, end)
        if equation.unknown is not None:
            value = value - self.system.unknowns[equation.unknown].span(start, end)
        remainder = Form.of(_Remainder(self.grading, index), end)
        # The remainder goes first, so that nothing is computed in vain.
        total = add(self.grading, [remainder, as_polynomial(self.grading, value, start), *parts])
        return total.from_degree(equation.start)

    def corrections(self, end: int) -> tuple[list[Block], int]:
        """The corrections, and the degree that they reach: `end`, or less if the linear system fixes less."""
        try:
            return self._read(self._explicit() if self.system.explicit else self._implicit(), end)
        except Cycle:
            return self._read(self._implicit(), end)

    def _explicit(self) -> Sequence[Stream]:
        scope = Scope(self.grading)
        streams = [Recursive(self.grading) for _ in self.system.unknowns]
        for stream, side in zip(streams, self._sides([Bound(Form.of(stream)) for stream in streams])):
            stream.memo.extend([self.grading.zero] * self.known)
            stream.define(scope.form(side))
        return streams

    def _implicit(self) -> Sequence[Stream]:
        unknowns = tuple(nodes.Unknown("a correction") for _ in self.system.unknowns)
        equations = self.system.equations
        residuals = tuple(
            side if equation.unknown is None else side - unknowns[equation.unknown]
            for equation, side in zip(equations, self._sides(unknowns))
        )
        system = Implicit(unknowns, residuals, tuple(equation.offset for equation in equations))
        prefixes = [[self.grading.zero] * self.known] * len(unknowns)
        return solve_implicit(Scope(self.grading), system, prefixes, (), iterated=False)

    def _read(self, streams: Sequence[Stream], end: int) -> tuple[list[Block], int]:
        for stream in streams:
            try:
                extend(stream, end)
            except _Beyond as beyond:
                self.exhausted.update(beyond.args)
        end = min(end, *(len(stream.memo) for stream in streams))
        return [packed(self.grading, stream.memo[self.known : end]) for stream in streams], end
