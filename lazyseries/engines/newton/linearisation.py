"""The Newton step that every system has: Hubert and Le Roux's, with its length derived from the graph.

With y = approximation + z, each equation reads value + L(z) + O(degree q) = 0. The linear system is solved
by products with the known coefficients of L, and the O term is a stream that refuses to be read. So the
step ends exactly where the linearisation stops being true, for each equation by its own order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from lazyseries.definitions import nodes
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Block, Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import Grading, graded
from lazyseries.engines.implicit import solve_implicit
from lazyseries.engines.newton.blocks import as_polynomial, packed
from lazyseries.engines.newton.equations import Equations
from lazyseries.engines.newton.operations import Linear, Operation, evaluate
from lazyseries.engines.scope import Bound, Scope, lower
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form, Recursive, add
from lazyseries.streams.stream import Cycle, Steps, Stream, extend
from lazyseries.streams.termwise import regraded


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
        # The grading in which the linear system is solved.
        self.grading = graded(system.grading.domain, system.weights or system.grading.weights)
        self.reach = system.reach(ends)
        demands = [(equation.residual, end) for equation, end in zip(system.equations, ends)]
        for operation, end in self.reach.items():
            links = system.links(operation)
            demands += [(link.factor, end - changes[link.operand]) for link in links if link.factor]
        evaluate(demands)
        self.factors: dict[tuple[Operation, int], Form] = {}
        # The equations that were wanted past their ends.
        self.exhausted: set[int] = set()

    def _polynomial(self, block: Block, low: int) -> Form:
        return as_polynomial(self.grading, block, low)

    def _least(self, degree: int) -> int:
        """The least degree here of a term of that total degree."""
        return degree * min(self.grading.weights)

    def _factor(self, factor: Operation, end: int) -> Form:
        if (factor, end) not in self.factors:
            self.factors[factor, end] = self._polynomial(factor.span(factor.low, end), factor.low)
        return self.factors[factor, end]

    def _change(self, operation: Operation, parts: list[Form]) -> Form:
        if isinstance(operation, Linear):
            return operation.rule(parts[0]).from_degree(self._least(self.changes[operation]))
        terms = []
        for (operand, factor), part in zip(self.system.links(operation), parts):
            end = self.reach[operation] - self.changes[operand]
            terms.append(part if factor is None else algebra.multiply(part, self._factor(factor, end)))
        return add(self.grading, terms)

    def _sides(self, corrections: Sequence[nodes.Node]) -> list[nodes.Node]:
        """Each linearised residual; for an explicit equation, the correction that it gives."""
        images: dict[Operation, nodes.Node] = {
            unknown: _Image((z,), lambda parts: parts[0].from_degree(self._least(self.known)))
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
        # The remainder goes first, so that nothing is computed in vain.
        return add(
            self.grading, [*self._remainder(index), self._polynomial(value, start), *parts]
        ).from_degree(equation.start)

    def _remainder(self, index: int) -> list[Form]:
        return [Form.of(_Remainder(self.grading, index), self.ends[index])]

    def corrections(self, end: int) -> tuple[list[Block], int]:
        """The corrections, and the degree that they reach: `end`, or less if the linear system fixes less."""
        if not self.system.explicit:
            return self._read(self._implicit(), end)
        # A fixed point is the limit of an iteration, so a coefficient that needs itself must cancel out.
        for solve in (self._explicit, self._implicit):
            with suppress(Cycle):
                return self._read(solve(), end)
        return [], self.known

    def _explicit(self) -> Sequence[Stream]:
        scope = Scope(self.grading)
        streams = [Recursive(self.grading) for _ in self.system.unknowns]
        for stream, side in zip(streams, self._sides([Bound(Form.of(stream)) for stream in streams])):
            stream.memo.extend([self.grading.zero] * self._least(self.known))
            stream.define(scope.form(side))
        return streams

    def _implicit(self) -> Sequence[Stream]:
        unknowns = tuple(nodes.Unknown("a correction") for _ in self.system.unknowns)
        equations = self.system.equations
        residuals = tuple(
            side if equation.unknown is None else unknowns[equation.unknown] - side
            for equation, side in zip(equations, self._sides(unknowns))
        )
        system = Implicit(unknowns, residuals, tuple(equation.offset for equation in equations))
        prefixes = [[self.grading.zero] * self._least(self.known)] * len(unknowns)
        return solve_implicit(Scope(self.grading), system, prefixes, (), iterated=self.system.explicit)

    def _read(self, streams: Sequence[Stream], end: int) -> tuple[list[Block], int]:
        for stream in streams:
            try:
                extend(stream, end)
            except _Beyond as beyond:
                self.exhausted.update(beyond.args)
        end = min(end, *(len(stream.memo) for stream in streams))
        return [packed(self.grading, stream.memo[self.known : end]) for stream in streams], end


class WeightedLinearisation(Linearisation):
    """For equations such as u_t = u*u_x, where coefficients depend on others of their own total degree.

    The system's weights take the place of the ranking. A remainder has no place in their grading, so the
    length of the step comes from the offsets, which must be orderly.
    """

    def _polynomial(self, block: Block, low: int) -> Form:
        terms: dict[int, dict[Exponents, Element]] = {}
        for n, entry in enumerate(block.coeffs(), low):
            for exponents, c in self.system.grading.terms(n, entry).items():
                terms.setdefault(self.grading.degree(exponents), {})[exponents] = c
        return Form(self.grading, {n: self.grading.entry(part) for n, part in terms.items()})

    def _remainder(self, index: int) -> list[Form]:
        return []

    def _read(self, streams: Sequence[Stream], end: int) -> tuple[list[Block], int]:
        limits = [cut - equation.offset for cut, equation in zip(self.ends, self.system.equations)]
        self.exhausted.update(i for i, limit in enumerate(limits) if limit < end)
        grading, end = self.system.grading, min(end, *limits)
        forms = [regraded(grading, Form.of(stream)) for stream in streams]
        return [packed(grading, [form.entry(n) for n in range(self.known, end)]) for form in forms], end
