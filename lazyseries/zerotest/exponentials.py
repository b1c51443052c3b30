"""Exponentials, circular and hyperbolic functions, by their addition theorems.

The arguments that a claim uses span a lattice. Only the members of a basis get generators.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat

from lazyseries.definitions.nodes import Apply, Constant, Node
from lazyseries.domains.base import Element
from lazyseries.streams.pending import settled
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction, common_denominator, power
from lazyseries.zerotest.generators import Function

FUNCTIONS = frozenset({"exp", "sinh", "cosh", "tanh", "sin", "cos", "tan"})

# A cosine and a sine.
Rotation: TypeAlias = tuple[Fraction, Fraction]

# An argument that would need more terms, or a higher degree, gets generators of its own.
_MAX_TERMS = 4000
_MAX_DEGREE = 720


class Refined(Exception):
    """A member of a basis turned out to be too coarse. The lifting starts again, and will divide it."""


@dataclass
class Divisors:
    """By what to divide each member of a basis, in the order in which a lifting meets them."""

    table: dict[int, int] = field(default_factory=dict)
    met: int = 0


class _Member(NamedTuple):
    serial: int
    argument: Fraction
    node: Node


class Exponentials:
    def __init__(self, field: Field, divisors: Divisors, expanded: bool) -> None:
        self.field, self.divisors, self.expanded = field, divisors, expanded
        self.bases: dict[bool, list[_Member]] = {False: [], True: []}

    def apply(self, function: str, argument: Fraction, node: Node) -> Fraction:
        """The function of an argument, which is given both lifted and as a node."""
        scope = self.field.scope
        start = scope.grading.constant(settled(scope.form(node).entry(0)))
        argument, node = argument - self.field.constant(start), node - Constant(start)
        if function == "exp":
            return self._exp(start, argument, node)
        if function in ("sin", "cos", "tan"):
            even, odd = self._cos_and_sin(start, argument, node)
        else:
            exp = self._exp(start, argument, node)
            even, odd = (exp + exp**-1) * fmpq(1, 2), (exp - exp**-1) * fmpq(1, 2)
        return odd / even if function.startswith("tan") else odd if function.startswith("sin") else even

    def _at(self, function: str, start: Element) -> Fraction:
        return self.field.constant(self.field.scope.domain.apply(function, start))

    def _exp(self, start: Element, argument: Fraction, node: Node) -> Fraction:
        result = self._at("exp", start)
        for member, k in self._coordinates(False, argument, node):
            result *= self._exponential(member) ** k
        return result

    def _cos_and_sin(self, start: Element, argument: Fraction, node: Node) -> Rotation:
        result = self._at("cos", start), self._at("sin", start)
        for member, k in self._coordinates(True, argument, node):
            cos, sin = self._rotation(member)
            step = cos, sin if k > 0 else -sin
            result = _composed(result, power(step, abs(k), step, _composed))
        return result

    def _function(self, name: str, member: _Member) -> Function:
        return self.field.interned(
            (name, member.argument), lambda: Function(self.field, Apply(name, member.node), member.argument)
        )

    def _exponential(self, member: _Member) -> Fraction:
        exp = self._function("exp", member)
        exp.slope = exp.fraction
        return exp.fraction

    def _rotation(self, member: _Member) -> Rotation:
        # The cosine ranks higher: as a unit, it is the better one to solve for.
        sin, cos = self._function("sin", member), self._function("cos", member)
        sin.slope, cos.slope = cos.fraction, -sin.fraction
        sin.known = cos.known = [sin.fraction**2 + cos.fraction**2 - self.field.one]
        return cos.fraction, sin.fraction

    def _coordinates(self, circular: bool, argument: Fraction, node: Node) -> list[tuple[_Member, int]]:
        """The argument as a sum of whole multiples of members."""
        if argument and not self.expanded:
            return [(_Member(0, argument, node), 1)]
        basis, table = self.bases[circular], self.divisors.table
        near = _linked(argument, basis)
        weights = self._combination(argument, [member.argument for member in near])
        if weights is None:
            self.divisors.met += 1
            divisor = table.get(self.divisors.met, 1)
            basis.append(_Member(self.divisors.met, argument * fmpq(1, divisor), node / divisor))
            return [(basis[-1], divisor)]
        used = [(member, q) for member, q in zip(near, weights) if q]
        finer = {member.serial: table.get(member.serial, 1) * int(q.q) for member, q in used}
        degrees = [max(abs(int(q.p)), finer[member.serial]) for member, q in used]
        terms = math.prod(2 * degree for degree in degrees) if circular else 1
        if terms > _MAX_TERMS or max(degrees, default=0) > _MAX_DEGREE:
            return [(_Member(0, argument, node), 1)]
        if any(q.q != 1 for _, q in used):
            table.update(finer)
            raise Refined
        return [(member, int(q.p)) for member, q in used]

    def _combination(self, target: Fraction, basis: list[Fraction]) -> list[fmpq] | None:
        """The rational numbers that give the target from the basis, if there are any."""
        if not target:
            return []
        if not set(self.field.occurring(target)) <= set(self.field.occurring(*basis)):
            return None
        common = common_denominator([*basis, target], self.field.ring.one)
        columns = [(f.top * (common / f.bottom)).raw.to_dict() for f in (*basis, target)]
        monomials = {monomial for column in columns for monomial in column}
        reduced, rank = fmpq_mat([[column.get(m, 0) for column in columns] for m in monomials]).rref()
        weights = [fmpq(0)] * len(columns)
        for row in range(rank):
            weights[next(j for j in range(len(columns)) if reduced[row, j])] = reduced[row, len(basis)]
        return None if weights.pop() else weights


def _linked(target: Fraction, basis: list[_Member]) -> list[_Member]:
    """The members that a chain of shared generators joins to the target."""
    symbols = {*target.top.jets, *target.bottom.jets}
    linked: list[_Member] = []
    while True:
        found = [m for m in basis if not symbols.isdisjoint(m.argument.top.jets + m.argument.bottom.jets)]
        if len(found) == len(linked):
            return linked
        linked = found
        symbols.update(jet for m in linked for jet in m.argument.top.jets + m.argument.bottom.jets)


def _composed(a: Rotation, b: Rotation) -> Rotation:
    return a[0] * b[0] - a[1] * b[1], a[1] * b[0] + a[0] * b[1]
