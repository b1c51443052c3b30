"""One term of a recurrence, without those before it. Over QQ and GF(p)."""

import math
from collections.abc import Iterator
from itertools import islice
from operator import mul
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly
from gmpy2 import mpq

from lazyseries import budget
from lazyseries.domains.base import Block
from lazyseries.domains.rationals import QQ
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.growth import WORKING_FACTOR, require_room
from lazyseries.engines.recurrences.recurrence import Recurrence
from lazyseries.engines.recurrences.tables import Table

# The steps that are multiplied out one by one, at a leaf of the product tree.
_LEAF = 32


def _stride_and_order(recurrence: Recurrence) -> tuple[int, int]:
    """The distance between terms that the recurrence relates, and its order in steps of that size."""
    stride = math.gcd(*recurrence.terms) or 1
    return stride, recurrence.order // stride


def far_cost(recurrence: Recurrence, degree: int) -> float | None:
    """The cost of `far_term` in steps of unrolling small numbers; None if unrolling is the better way."""
    stride, order = _stride_and_order(recurrence)
    if not recurrence.degree:
        return degree.bit_length() * (10 + order)
    if recurrence.ground is not QQ or degree < CUTOFFS.splitting * order * order:
        return None
    return 2 * order * degree / stride


def far_term(table: Table, degree: int) -> Any:
    """The user's number for a degree before the table's end, which has a `far_cost`."""
    recurrence, start = table.recurrence, table.low + len(table.memo)
    if degree < start:
        return table.memo[degree - table.low]
    stride, order = _stride_and_order(recurrence)
    steps, offset = divmod(degree - start, stride)
    state = table.last(recurrence.order)[offset::stride]
    if not any(state):
        return recurrence.ground.export(recurrence.ground.zero)
    scale = math.lcm(*(int(value.denominator) for value in state))
    whole = [int(value * scale) for value in state]
    if recurrence.degree:
        top, bottom = _by_splitting(recurrence, whole, start + offset, steps + 1)
    else:
        top, bottom = _by_halving(recurrence, whole, order + steps)
    return mpq(int(top), int(bottom * scale)) if recurrence.ground is QQ else int(top / bottom)


def _by_splitting(recurrence: Recurrence, state: list[int], first: int, steps: int) -> tuple[Any, Any]:
    """Binary splitting: a balanced product of the steps' companion matrices."""
    stride, order = _stride_and_order(recurrence)
    bits = sum(map(abs, next(recurrence.rows(first + steps * stride)))).bit_length()
    require_room(steps * bits // 8 * (order * order + 1) * WORKING_FACTOR)
    rows, places = recurrence.rows(first, stride), [-lag // stride for lag in recurrence.terms if lag]

    def product(count: int) -> tuple[Any, Any]:
        budget.check()
        if count <= _LEAF:
            return _leaf(islice(rows, count), places, order)
        (early, a), (late, b) = product(count // 2), product(count - count // 2)
        return late * early, a * b

    (early, a), (late, b) = product(steps // 2), product(steps - steps // 2)
    last_row = fmpz_mat([[late[order - 1, j] for j in range(order)]])
    return (last_row * (early * fmpz_mat(order, 1, state)))[0, 0], a * b


def _leaf(rows: Iterator[tuple[int, ...]], places: list[int], order: int) -> tuple[Any, Any]:
    """The matrix of these steps, and its denominator."""
    columns, denominator = [[int(i == j) for i in range(order)] for j in range(order)], 1
    for leading, *factors in rows:
        denominator *= leading
        columns = [
            [*map(leading.__mul__, column[1:]), sum(map(mul, factors, map(column.__getitem__, places)))]
            for column in columns
        ]
    return fmpz_mat(columns).transpose(), fmpz(denominator)


def _by_halving(recurrence: Recurrence, state: list[int], n: int) -> tuple[Any, Any]:
    """Bostan and Mori's method: P(x)/Q(x) is P(x)Q(-x) over a series in x^2, so that n can be halved."""
    ground, (stride, order) = recurrence.ground, _stride_and_order(recurrence)
    block = fmpz_poly if ground is QQ else ground.block
    bottom = block(recurrence.denominator(stride))
    top = bottom.mul_low(block(state), order)
    while n:
        budget.check()
        if ground is QQ:
            _check_growth(bottom, n)
        (a, b), (even, odd) = ([block(f.coeffs()[k::2]) for k in (0, 1)] for f in (top, bottom))
        length = min(n // 2, order) + 1
        if n % 2:
            top = b.mul_low(even, length) - a.mul_low(odd, length)
        else:
            top = a.mul_low(even, length) - b.mul_low(odd, length - 1).left_shift(1)
        bottom, n = even.mul_low(even, length) - odd.mul_low(odd, length - 1).left_shift(1), n // 2
    return top[0], bottom[0]


def _check_growth(denominator: Block, n: int) -> None:
    """Each step squares the Mahler measure, whose bits are within the degree of those of the height."""
    degree = int(denominator.degree())
    growth = int(denominator.height_bits()) - degree - 1
    require_room(max(growth, 0) * max(n, 4 * degree) // 8 * WORKING_FACTOR)
