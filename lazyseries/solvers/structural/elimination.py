"""Numerical rank by sparse Gaussian elimination. Call it inside `balls.precision`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from lazyseries import budget
from lazyseries.domains.exact.balls import Ball
from lazyseries.solvers.structural.forms import size, vanishes


def pivots(
    rows: Iterable[Mapping[Any, Ball]], groups: Iterable[Iterable[Any]], tolerance: Any
) -> dict[Any, Ball]:
    """Independent columns, each with its pivot. Those of earlier groups are preferred, then larger ones.

    An entry is zero if it cancels to within the relative tolerance, so scaling changes no rank.

    >>> from flint import acb
    >>> pivots([{"a": acb(1), "b": acb(2)}, {"a": acb(2), "b": acb(4)}], [["a", "b"]], 1e-9)
    {'b': 4.00000000000000}
    """
    matrix = [{j: c.mid() for j, c in row.items() if not vanishes(c)} for row in rows]
    holders: dict[Any, set[int]] = defaultdict(set)
    for i, row in enumerate(matrix):
        for j in row:
            holders[j].add(i)

    def largest(column: Any) -> tuple[Any, int]:
        return max(((size(matrix[i][column]), -i) for i in holders[column]), default=(0, 0))

    found = {}
    for group in groups:
        for column in sorted(group, key=lambda j: largest(j)[0], reverse=True):
            budget.check()
            if holders[column]:
                i = -largest(column)[1]
                found[column] = matrix[i][column]
                _eliminate(matrix, holders, i, column, tolerance)
    return found


def _eliminate(
    matrix: list[dict[Any, Ball]], holders: dict[Any, set[int]], top: int, column: Any, tolerance: Any
) -> None:
    for j in matrix[top]:
        holders[j].remove(top)
    pivot = matrix[top].pop(column)
    for i in holders.pop(column):
        row = matrix[i]
        factor = row.pop(column) / pivot
        for j, c in matrix[top].items():
            change = factor * c
            row[j] = (row.get(j, 0) - change).mid()
            if size(row[j]) > tolerance * size(change):
                holders[j].add(i)
            else:
                del row[j]
                holders[j].discard(i)
