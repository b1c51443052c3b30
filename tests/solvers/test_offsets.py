import random
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog
from scipy.sparse.csgraph import connected_components

from lazyseries.solvers.offsets import overdetermined, smallest_offsets, transversal, triangular_blocks


def random_signatures(count, lowest=0):
    rng = random.Random(count + lowest)
    for _ in range(count):
        n, density = rng.randint(1, 9), rng.choice([0.25, 0.4, 0.7, 1])
        yield [
            [rng.randint(lowest, 4) if rng.random() < density else None for _ in range(n)] for _ in range(n)
        ]


def entries(signature):
    return [(i, j, s) for i, row in enumerate(signature) for j, s in enumerate(row) if s is not None]


def offsets_by_linear_programming(signature):
    """Minimise sum(d) - sum(c), and then, among the optima, sum(c)."""
    n = len(signature)
    unit = np.eye(2 * n)
    left = [unit[i] - unit[n + j] for i, j, _ in entries(signature)] or [np.zeros(2 * n)]
    right = [-s for _, _, s in entries(signature)] or [0]
    bounds = [(0, None)] * n + [(None, None)] * n
    freedom = [-1] * n + [1] * n
    first = linprog(freedom, left, right, bounds=bounds)
    if not first.success:
        return None
    second = linprog([1] * n + [0] * n, left, right, [freedom], [round(first.fun)], bounds=bounds)
    return [round(v) for v in second.x[:n]], [round(v) for v in second.x[n:]]


@pytest.mark.parametrize("lowest", [0, -4])
def test_offsets_agree_with_linear_programming(lowest):
    for signature in random_signatures(120, lowest):
        assert smallest_offsets(signature) == offsets_by_linear_programming(signature)


def test_transversals_agree_with_scipy_or_come_with_an_obstacle():
    for signature in random_signatures(1500, -3):
        weights = np.array([[-1000 if s is None else s for s in row] for row in signature])
        best = weights[linear_sum_assignment(weights, maximize=True)].sum()
        columns, obstacle = transversal(signature), overdetermined(signature)
        if best < -500:
            assert columns is None and triangular_blocks(signature) is None
            assert len(obstacle.rows) > len(obstacle.columns)
            assert {j for i, j, _ in entries(signature) if i in obstacle.rows} == set(obstacle.columns)
        else:
            assert obstacle is None and sorted(columns) == list(range(len(signature)))
            assert sum(row[j] for row, j in zip(signature, columns)) == best


def test_blocks_are_triangular_and_as_many_as_the_strong_components():
    for signature in random_signatures(600):
        if (blocks := triangular_blocks(signature)) is None:
            continue
        solved = []
        for rows, columns in blocks:
            solved += columns
            assert len(rows) == len(columns)
            assert all(j in solved for i, j, _ in entries(signature) if i in rows)
        assert sorted(solved) == sorted(i for rows, _ in blocks for i in rows) == list(range(len(signature)))
        graph = np.array([[row[j] is not None for j in transversal(signature)] for row in signature])
        assert len(blocks) == connected_components(graph, connection="strong")[0]


def test_empty_and_oblong_matrices():
    assert smallest_offsets([]) == ([], []) and triangular_blocks([]) == []
    assert smallest_offsets([[0, 1]]) is None and transversal([[0], [1]]) is None


def test_a_chain_longer_than_the_recursion_limit():
    n = 1200
    signature = [[{i: 0, i + 1: 1}.get(j) for j in range(n)] for i in range(n)]
    assert smallest_offsets(signature) == (list(range(n)), list(range(n)))
    assert [block.rows for block in triangular_blocks(signature)] == [[i] for i in reversed(range(n))]


def test_offsets_import_neither_scipy_nor_numpy():
    code = (
        "import sys; from lazyseries.solvers.offsets import smallest_offsets as f; f([[1]]);"
        "print({'scipy', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
