"""The step for small regular systems in one variable, in a bounded number of block products.

Algebraic equations carry the inverse of their Jacobian from step to step, and differential equations their
integrating factor.
"""

from __future__ import annotations

from typing import TypeAlias

from lazyseries.domains.base import Block
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.newton import matrices
from lazyseries.engines.newton.blocks import packed, shifted, unpacked, window
from lazyseries.engines.newton.equations import Equations
from lazyseries.engines.newton.matrices import Matrix
from lazyseries.engines.newton.operations import (
    Integral,
    Linear,
    Operation,
    Product,
    Sum,
    constant,
    divides_below,
    evaluate,
    is_constant,
)

# Matrices cost the cube of their size, and fill in; past this the general step is cheaper.
_MAX_SIZE = 3

# The factors of the corrections: by the unknown's index, and whether the product is then integrated.
_Gradient: TypeAlias = dict[tuple[int, bool], Operation]


class RegularStep:
    """What is carried from one step to the next."""

    def __init__(self, system: Equations, gradients: list[_Gradient], differential: bool) -> None:
        self.system, self.grading, self.differential = system, system.grading, differential
        zero = constant(self.grading, self.grading.domain.zero)
        self.jacobian = [
            [row.get((j, differential), zero) for j in range(len(gradients))] for row in gradients
        ]
        self.reset()

    def reset(self) -> None:
        self.fundamental = matrices.Fundamental(self.grading, len(self.jacobian))
        self.inverse: matrices.Inverse | None = None
        self.singular = False

    def corrections(self, known: int, end: int) -> list[Block] | None:
        """The corrections, for end <= 2*known + differential; None if this step does not apply."""
        if self.singular or (self.differential and not divides_below(self.grading, end)):
            return None
        length, equations = end - known, self.system.equations
        factors = [(entry, length - self.differential) for row in self.jacobian for entry in row]
        evaluate([*factors, *((equation.residual, end) for equation in equations)])
        jacobian = matrices.each(lambda entry: entry.span(0, length - self.differential), self.jacobian)
        values = [[equation.residual.span(known, end)] for equation in equations]
        if self.differential:
            self.fundamental.of(jacobian, length)
            force = matrices.each(lambda v: window(shifted(v, known).derivative(), known - 1, end), values)
            return [row[0] for row in self.fundamental.forced(force, known, end)]
        inverse = self._inverse(jacobian, length)
        return None if inverse is None else [-row[0] for row in matrices.times(inverse, values, length)]

    def _inverse(self, jacobian: Matrix, length: int) -> Matrix | None:
        grading = self.grading
        for row, equation in zip(jacobian, self.system.equations):
            if equation.unknown is not None:
                row[equation.unknown] = row[equation.unknown] - packed(grading, [grading.one])
        if self.inverse is None:
            numbers = matrices.each(lambda entry: unpacked(grading, entry, 1)[0], jacobian)
            first = matrices.inverse_of_numbers(grading.domain, numbers)
            if first is None:
                self.singular = True
                return None
            self.inverse = matrices.Inverse(matrices.each(lambda c: packed(grading, [c]), first))
        return self.inverse.of(jacobian, length)


def regular_step(system: Equations) -> RegularStep | None:
    """The step, if the linearisation is Jz = b or z' = Az + b with power series for coefficients.

    In floating point an inverse can cancel digits that the general step keeps.
    """
    size, grading = len(system.unknowns), system.grading
    if grading.arity > 1 or not grading.domain.exact or not len(system.equations) == size <= _MAX_SIZE:
        return None
    one = constant(grading, grading.one)
    gradients: dict[Operation, _Gradient] = {u: {(i, False): one} for i, u in enumerate(system.unknowns)}
    for operation in system.varying:
        if operation not in gradients:
            gradient = _gradient(system, operation, gradients, one)
            if gradient is None:
                return None
            gradients[operation] = gradient
    rows = [gradients.get(equation.residual, {}) for equation in system.equations]
    kinds = {integrated for row in rows for _, integrated in row}
    if True in kinds and (False in kinds or not system.explicit):
        return None
    if True in kinds and size > 1 and not _repays_matrices(system):
        return None
    return RegularStep(system, rows, True in kinds)


def _repays_matrices(system: Equations) -> bool:
    """Where coefficients grow, the general step is cheaper unless it has many products to do."""
    factors = [link.factor for part in system.varying for link in system.links(part) if link.factor]
    products = sum(not is_constant(factor) for factor in factors)
    return (
        system.grading.domain.characteristic > 0
        or products >= CUTOFFS.newton_products * len(system.unknowns) ** 2
    )


def _gradient(
    system: Equations, operation: Operation, gradients: dict[Operation, _Gradient], one: Operation
) -> _Gradient | None:
    if isinstance(operation, Linear):
        inner = gradients[operation.operand]
        if not isinstance(operation, Integral) or any(integrated for _, integrated in inner):
            return None
        return {(j, True): entry for (j, _), entry in inner.items()}
    terms: dict[tuple[int, bool], list[Operation]] = {}
    for operand, factor in system.links(operation):
        for key, entry in gradients[operand].items():
            if factor is not None and (
                min(factor.low, operand.low) < 0 or (key[1] and not is_constant(factor))
            ):
                return None
            term = entry if factor is None else factor if entry is one else Product(factor, entry)
            terms.setdefault(key, []).append(term)
    return {key: parts[0] if len(parts) == 1 else Sum(*parts) for key, parts in terms.items()}
