"""Newton iterations on square matrices of blocks: the inverse, and the solution of Y' = AY.

See Bostan, Chyzak, Ollivier, Salvy, Schost and Sedoglavic, "Fast computation of power series solutions of
systems of differential equations".
"""

from collections.abc import Callable
from functools import reduce
from operator import add
from typing import TypeAlias

from lazyseries.domains.base import Block, Domain, Element
from lazyseries.domains.gradings import Grading
from lazyseries.engines.newton.blocks import halvings, integrated, packed, product, shifted, window

Matrix: TypeAlias = list[list[Block]]


def each(function: Callable[..., Block], *matrices: Matrix) -> Matrix:
    return [[function(*entries) for entries in zip(*rows)] for rows in zip(*matrices)]


def times(a: Matrix, b: Matrix, length: int) -> Matrix:
    return [
        [reduce(add, (product(p, q, length) for p, q in zip(row, column))) for column in zip(*b)] for row in a
    ]


def inverse_of_numbers(domain: Domain, rows: list[list[Element]]) -> list[list[Element]] | None:
    """The inverse by Gauss and Jordan, or None if there is none."""
    size = len(rows)
    rows = [row + [domain.one if i == j else domain.zero for j in range(size)] for i, row in enumerate(rows)]
    for i in range(size):
        k = next((k for k in range(i, size) if not domain.is_zero(rows[k][i])), None)
        if k is None:
            return None
        rows[i], rows[k] = rows[k], rows[i]
        pivot = [c / rows[i][i] for c in rows[i]]
        rows = [
            pivot if j == i else [c - row[i] * d for c, d in zip(row, pivot)] for j, row in enumerate(rows)
        ]
    return [row[size:] for row in rows]


class Inverse:
    """The inverse of a matrix that is known ever more precisely."""

    def __init__(self, first: Matrix) -> None:
        self.state = first, 1

    def of(self, matrix: Matrix, length: int) -> Matrix:
        """The inverse, to that length at least."""
        for end in halvings(self.state[1], length):
            self._step(matrix, end)
        return self.state[0]

    def _step(self, matrix: Matrix, end: int) -> None:
        inverse, known = self.state
        error = each(lambda e: window(e, known, end), times(matrix, inverse, end))
        change = times(inverse, error, end - known)
        self.state = each(lambda old, new: old - shifted(new, known), inverse, change), end


class Fundamental:
    """The solution of Y' = AY that starts as the identity, with its inverse: the integrating factor."""

    def __init__(self, grading: Grading, size: int) -> None:
        one, zero = packed(grading, [grading.one]), packed(grading, [])
        identity = [[one if i == j else zero for j in range(size)] for i in range(size)]
        self.grading, self.state, self.inverse = grading, (identity, 1), Inverse(identity)

    def of(self, slopes: Matrix, length: int) -> Matrix:
        """Y to that length at least, from A to one entry less."""
        for end in halvings(self.state[1], length):
            self._step(slopes, end)
        return self.state[0]

    def _step(self, slopes: Matrix, end: int) -> None:
        solution, known = self.state
        # The derivative of the approximation has no entry this late.
        defect = each(lambda e: window(e, known - 1, end - 1), times(slopes, solution, end - 1))
        change = self.forced(defect, known, end)
        self.state = each(lambda old, new: old + shifted(new, known), solution, change), end

    def forced(self, force: Matrix, start: int, end: int) -> Matrix:
        """Degrees `start` to `end` of the z with z' = Az + force, by variation of constants.

        The force starts at degree start - 1, and Y must be known to length end - start.
        """
        length, solution = end - start, self.state[0]
        rate = times(self.inverse.of(solution, length), force, length)
        return times(solution, each(lambda e: integrated(self.grading, e, start - 1), rate), length)
