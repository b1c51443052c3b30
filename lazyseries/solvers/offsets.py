"""Transversals, Pryce's offsets and the block triangular form of a signature matrix.

Rows are equations and columns are unknowns. An entry is an integer of either sign, or None where the
unknown is absent from the equation.
"""

from collections import deque
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from lazyseries import budget

Signature = Sequence[Sequence[int | None]]
_Rows = list[dict[int, int]]


class Block(NamedTuple):
    """Some rows and some columns of a matrix, each in increasing order."""

    rows: list[int]
    columns: list[int]


def transversal(signature: Signature) -> list[int] | None:
    """The column of each row in a transversal of greatest sum; None if there is no transversal.

    A matrix that is not square has none.

    >>> transversal([[1, 3], [0, 1]]), transversal([[1, None], [0, None]])
    ([1, 0], None)
    """
    if any(len(row) != len(signature) for row in signature):
        return None
    assignment = _Assignment(_sparse(signature))
    return assignment.column_of if assignment.complete() is None else None


def overdetermined(signature: Signature) -> Block | None:
    """Rows whose entries lie in fewer columns, and those columns; None if there are no such rows.

    By Hall's theorem a square matrix has either these or a transversal.

    >>> overdetermined([[0, 0, 0], [1, None, None], [0, None, None]])
    Block(rows=[1, 2], columns=[0])
    """
    return _Assignment(_sparse(signature)).complete()


def smallest_offsets(signature: Signature) -> tuple[list[int], list[int]] | None:
    """The least c >= 0 and d with d[j] - c[i] >= signature[i][j], and equality on a transversal.

    None if there is no transversal. Only a column of negative entries can have a negative d.

    >>> smallest_offsets([[2, None, 0], [None, 2, 0], [0, 0, None]])
    ([0, 0, 2], [2, 2, 0])
    """
    column_of = transversal(signature)
    if column_of is None:
        return None
    rows = _sparse(signature)
    row_of = {j: i for i, j in enumerate(column_of)}
    c = [0] * len(rows)
    # Pryce's iteration, revisiting only the rows that rose. It ends as the transversal is maximal.
    queue, waiting = deque(range(len(rows))), set(range(len(rows)))
    while queue:
        budget.check()
        i = queue.popleft()
        waiting.remove(i)
        for j, entry in rows[i].items():
            k = row_of[j]
            if c[i] + entry > c[k] + rows[k][j]:
                c[k] = c[i] + entry - rows[k][j]
                if k not in waiting:
                    waiting.add(k)
                    queue.append(k)
    return c, [c[row_of[j]] + rows[row_of[j]][j] for j in range(len(rows))]


def leading_part(signature: Signature, c: Sequence[int], d: Sequence[int]) -> list[list[int | None]]:
    """The entries equal to d[j] - c[i]: the places where the system Jacobian can be nonzero.

    >>> leading_part([[1, 0], [None, 1]], [0, 0], [1, 1])
    [[1, None], [None, 1]]
    """
    return [[s if s == dj - ci else None for s, dj in zip(row, d)] for row, ci in zip(signature, c)]


def triangular_blocks(signature: Signature) -> list[Block] | None:
    """The irreducible square blocks, in an order in which they can be solved; None without a transversal.

    The rows of a block have entries only in its own columns and in those of earlier blocks.

    >>> triangular_blocks([[0, 1, 0], [None, 0, None], [2, None, 0]])
    [Block(rows=[1], columns=[1]), Block(rows=[0, 2], columns=[0, 2])]
    """
    column_of = transversal(signature)
    if column_of is None:
        return None
    row_of = {j: i for i, j in enumerate(column_of)}
    needs = [[row_of[j] for j in row] for row in _sparse(signature)]
    return [Block(sorted(part), sorted(column_of[i] for i in part)) for part in _strong_components(needs)]


def _sparse(signature: Signature) -> _Rows:
    return [{j: entry for j, entry in enumerate(row) if entry is not None} for row in signature]


class _Assignment:
    """The Hungarian method by shortest augmenting paths, in integers and on the present entries only.

    The duals keep d[j] - c[i] - entry >= 0 in assigned rows, with equality on the assignment.
    """

    def __init__(self, rows: _Rows) -> None:
        self.rows = rows
        self.column_of = [-1] * len(rows)
        self.row_of: dict[int, int] = {}
        self.c = [0] * len(rows)
        self.d = {j: 0 for row in rows for j in row}

    def complete(self) -> Block | None:
        """Assign every row, or return the rows and columns that stand in the way."""
        for start in range(len(self.rows)):
            budget.check()
            if obstacle := self._assign(start):
                return obstacle
        return None

    def _assign(self, start: int) -> Block | None:
        """Dijkstra's search from a row to a free column. Only its first edges can be negative."""
        distance: dict[int, int] = {}
        reached_from: dict[int, int] = {}
        heap: list[tuple[int, bool, int, int]] = []
        i, length = start, 0
        while True:
            for j, entry in self.rows[i].items():
                if j not in distance:
                    heappush(heap, (length + self.d[j] - self.c[i] - entry, j in self.row_of, j, i))
            while heap and heap[0][2] in distance:
                heappop(heap)
            if not heap:
                return Block(sorted([start, *(self.row_of[j] for j in distance)]), sorted(distance))
            length, taken, j, source = heappop(heap)
            distance[j], reached_from[j] = length, source
            if not taken:
                self._augment(start, j, distance, reached_from)
                return None
            i = self.row_of[j]

    def _augment(self, start: int, end: int, distance: dict[int, int], reached_from: dict[int, int]) -> None:
        self.c[start] += distance[end]
        for j, length in distance.items():
            if j != end:
                self.d[j] += distance[end] - length
                self.c[self.row_of[j]] += distance[end] - length
        while end != -1:
            i = self.row_of[end] = reached_from[end]
            self.column_of[i], end = end, self.column_of[i]


def _strong_components(successors: list[list[int]]) -> list[list[int]]:
    """Tarjan's algorithm on an explicit stack. A component comes after all those that it reaches."""
    components: list[list[int]] = []
    pending: list[int] = []
    low: dict[int, int] = {}  # the lowest place in `pending` that a vertex reaches
    for root in range(len(successors)):
        if root in low:
            continue
        low[root] = 0
        pending.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, place, rest = path[-1]
            fresh = next((w for w in rest if w not in low), None)
            if fresh is not None:
                low[fresh] = len(pending)
                path.append((fresh, len(pending), iter(successors[fresh])))
                pending.append(fresh)
                continue
            path.pop()
            low[vertex] = min(low[w] for w in (vertex, *successors[vertex]))
            if low[vertex] == place:
                components.append(pending[place:])
                low.update(dict.fromkeys(pending[place:], len(successors)))
                del pending[place:]
    return components
