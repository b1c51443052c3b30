"""Equations multiplied out, so that powers of the variables can be moved from one side to the other."""

import math
from collections.abc import Sequence
from operator import add, sub
from typing import NamedTuple

from flint import fmpq

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, rational_value
from lazyseries.definitions.weights import Vector
from lazyseries.domains.gradings import moved
from lazyseries.domains.scalars import as_integer
from lazyseries.solvers.partial.jets import ARITHMETIC, ONE

# A node with more terms than this stays whole.
_MAX_TERMS = 200


class Term(NamedTuple):
    """A rational number, times a monomial whose exponents may be negative, times a node."""

    number: fmpq
    exponents: Vector
    rest: Node

    def over(self, exponents: Vector) -> "Term":
        """The term divided by a monomial."""
        return self._replace(exponents=tuple(map(sub, self.exponents, exponents)))


def terms_of(root: Node, arity: int) -> list[Term]:
    """Terms that add up to a node, no two of them alike.

    >>> x, u = nodes.Variable(0), nodes.Unknown("u")
    >>> [(term.number, term.exponents) for term in terms_of((x + 1 / x) * u + x * u, 1)]
    [(2, (1,)), (1, (-1,))]
    """
    done: dict[Node, list[Term]] = {}
    for node in walk([root], lambda n: n.operands if isinstance(n, ARITHMETIC) else ()):
        done[node] = _expanded(node, done, (0,) * arity)
    numbers: dict[tuple[Vector, Node], fmpq] = {}
    for number, exponents, rest in done[root]:
        numbers[exponents, rest] = numbers.get((exponents, rest), 0) + number
    return [Term(number, *key) for key, number in numbers.items() if number]


def _expanded(node: Node, done: dict[Node, list[Term]], origin: Vector) -> list[Term]:
    """A node multiplied out, given that its operands are."""
    if (number := rational_value(node)) is not None:
        return [Term(number, origin, ONE)]
    match node:
        case nodes.Variable():
            return [Term(fmpq(1), moved(origin, node.index, 1), ONE)]
        case nodes.Sum() if sum(len(done[operand]) for operand in node.terms) <= _MAX_TERMS:
            return [term for operand in node.terms for term in done[operand]]
        case nodes.Product() if len(done[node.left]) * len(done[node.right]) <= _MAX_TERMS:
            return [_times(a, b) for a in done[node.left] for b in done[node.right]]
        case nodes.Quotient() if inverse := _raised(done[node.right], -1):
            return [_times(term, inverse) for term in done[node.left]]
        case nodes.Power() if power := _raised(done[node.argument], as_integer(node.exponent)):
            return [power]
    return [Term(fmpq(1), origin, node)]


def _times(a: Term, b: Term) -> Term:
    rest = b.rest if a.rest is ONE else a.rest * b.rest
    return Term(a.number * b.number, tuple(map(add, a.exponents, b.exponents)), rest)


def _raised(terms: Sequence[Term], k: int | None) -> Term | None:
    """An integer power of a monomial."""
    if k is None or len(terms) != 1 or terms[0].rest is not ONE or terms[0].number == 0:
        return None
    return Term(terms[0].number ** k, tuple(k * e for e in terms[0].exponents), ONE)


def summed(terms: Sequence[Term]) -> Node:
    """The sum of some terms, with one division by a monomial if any exponent is negative."""
    least = tuple(min(0, *column) for column in zip(*(term.exponents for term in terms)))
    numerator = nodes.total(
        *(nodes.as_node(t.number) * _monomial(t.over(least).exponents) * t.rest for t in terms)
    )
    return numerator / _monomial(tuple(-k for k in least))


def _monomial(exponents: Vector) -> Node:
    return math.prod((nodes.Variable(i) ** k for i, k in enumerate(exponents)), start=ONE)
