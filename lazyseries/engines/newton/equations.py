"""A system of equations on operations, and the bounds on valuations that give the length of its steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from lazyseries.engines.newton.operations import EXACT, Approximation, Linear, Link, Operation


@dataclass(frozen=True)
class Equation:
    """residual = 0, or with `unknown` that unknown = residual, from degree `start` on.

    To fix the unknowns below a degree it is read `offset` degrees further.
    """

    residual: Operation
    unknown: int | None = None
    offset: int = 0
    start: int = -EXACT


class Equations:
    """A system, with the operations in it that depend on its unknowns.

    Under the `weights`, if there are any, each component of an unknown depends only on earlier ones.
    """

    def __init__(
        self,
        unknowns: Sequence[Approximation],
        equations: Sequence[Equation],
        weights: tuple[int, ...] | None = None,
    ) -> None:
        self.unknowns, self.equations, self.weights = unknowns, equations, weights
        self.grading, self.depth = unknowns[0].grading, unknowns[0].depth
        self.explicit = [equation.unknown for equation in equations] == list(range(len(unknowns)))
        roots = [*unknowns, *(equation.residual for equation in equations)]
        linearised = reachable(roots, lambda part: [link.operand for link in self.links(part)])
        self.varying = list(filter(self.varies, linearised))

    def varies(self, operation: Operation) -> bool:
        return operation.depth == self.depth

    def links(self, operation: Operation) -> list[Link]:
        """The links by which a correction reaches the operation."""
        return (
            [link for link in operation.links if self.varies(link.operand)] if self.varies(operation) else []
        )

    def orders(self, known: int) -> tuple[dict[Operation, int], dict[Operation, int]] | None:
        """For a correction that starts at degree `known`: the valuation of the change in each operation,
        and that of the error of its linearisation. None if more must be known first."""
        changes: dict[Operation, int] = dict.fromkeys(self.unknowns, known)
        errors: dict[Operation, int] = dict.fromkeys(self.unknowns, EXACT)
        for operation in self.varying:
            if operation in changes:
                continue
            incoming = [changes.get(link.operand, EXACT) for link in operation.links]
            if not operation.holds(incoming):
                return None
            shifts = [(link.operand, _shift(operation, link)) for link in self.links(operation)]
            error = min(operation.curvature(incoming), *(errors[operand] + k for operand, k in shifts))
            changes[operation] = min(error, *(changes[operand] + k for operand, k in shifts))
            errors[operation] = error
        return changes, errors

    def reach(self, ends: Sequence[int]) -> dict[Operation, int]:
        """The degree below which the change in each operation matters, if equation i is cut at ends[i]."""
        reach = dict.fromkeys(self.varying, -EXACT)
        for equation, end in zip(self.equations, ends):
            if equation.residual in reach:
                reach[equation.residual] = max(reach[equation.residual], end)
        for operation in reversed(self.varying):
            for link in self.links(operation):
                reach[link.operand] = max(reach[link.operand], reach[operation] - _shift(operation, link))
        return reach

    def orderly_offsets(self) -> list[int] | None:
        """For an explicit system, offsets under which no equation reads past another (Bellman and Ford).

        There are none if some cycle of definitions loses degrees.
        """
        offsets = [0] * len(self.unknowns)
        for _ in range(len(offsets) + 1):
            reach = self.reach(offsets)
            following = [max(offset, reach[unknown]) for offset, unknown in zip(offsets, self.unknowns)]
            if following == offsets:
                return offsets
            offsets = following
        return None


def _shift(operation: Operation, link: Link) -> int:
    """By how much a link raises degrees, at least."""
    if isinstance(operation, Linear):
        return operation.shift
    return 0 if link.factor is None else link.factor.low


def reachable(
    roots: Iterable[Operation], edges: Callable[[Operation], Iterable[Operation]]
) -> list[Operation]:
    """The operations to which these edges lead, operands before their users."""
    found, stack = set(), list(roots)
    while stack:
        operation = stack.pop()
        if operation not in found:
            found.add(operation)
            stack.extend(edges(operation))
    return sorted(found, key=lambda operation: operation.serial)
