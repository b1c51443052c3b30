"""Indeterminate data: u_i_j is the Taylor coefficient of u with exponents i and j."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import product
from operator import add
from typing import Any

import sympy

from lazyseries.definitions.nodes import Constant, Node, Source
from lazyseries.diffalg.stairs import Cone
from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import OutsideDomain
from lazyseries.solvers.partial.task import Task

# Symbols are made about this many at a time, since each new batch moves all coefficients to a larger ring.
_BATCH = 16


def indeterminate(task: Task, cone: Cone, missing: Sequence[Cone]) -> Node:
    """The value on a part of the missing data, whose Taylor coefficients are symbols made on demand."""
    if task.scope.domain is not SYMBOLIC:
        raise OutsideDomain(f"generic data are symbols, which {task.scope.domain} does not hold")
    whole = next(other for other in missing if other.holds(cone.vertex))
    first = (symbol for other in missing for symbol in _batch(task, other, task.jets.origin).values())
    shared = [*task.problem.parameters, *first]
    vertex, start = task.original(cone.vertex).orders, cone.vertex.over(whole.vertex)

    @cache
    def elements(corner: Exponents) -> dict[Exponents, Element]:
        batch = _batch(task, whole, corner)
        return dict(zip(batch, SYMBOLIC.symbols([*batch.values(), *shared])))

    def read(exponents: Exponents) -> Element:
        if any(k and i not in cone.free for i, k in enumerate(exponents)):
            return 0
        place = tuple(map(add, start, exponents))
        c = elements(tuple(k - k % _side(whole) for k in place))[place]
        return c * math.prod(map(math.perm, map(add, vertex, exponents), vertex))

    return Source(read) if cone.free else Constant(read(task.jets.origin))


def _side(cone: Cone) -> int:
    return max(1, round(math.pow(_BATCH, 1 / max(1, len(cone.free)))))


def _batch(task: Task, cone: Cone, corner: Exponents) -> dict[Exponents, Any]:
    """The symbols in a cube of a cone, by their place past its vertex. None is a parameter's name."""
    name, vertex = task.original(cone.vertex)
    taken, symbols = set(map(str, task.problem.parameters)), {}
    for place in product(
        *(range(k, k + _side(cone)) if i in cone.free else [0] for i, k in enumerate(corner))
    ):
        label = "_".join([name, *map(str, map(add, vertex, place))])
        while label in taken:
            label += "_"
        symbols[place] = sympy.Symbol(label)
    return symbols
