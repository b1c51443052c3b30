"""Series that are known by their equations, which are solved for derivatives until finitely many are left."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import combinations, product
from math import prod

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet, Polynomial
from lazyseries.domains.components import Exponents
from lazyseries.domains.gradings import moved
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.integrals import first_integrals
from lazyseries.zerotest.outcome import Stuck

# How far a coefficient is read to show that it may be divided by.
_PIVOT_DEPTH = 48


class Unknown:
    """A series with a generator for each derivative. With no equation it is opaque, and `origin` says why."""

    def __init__(self, field: Field, node: Node, name: str | None, origin: str | None = None) -> None:
        self.field, self.node, self.name, self.origin = field, node, name, origin
        self.serial = next(field.serials)
        # The ranking compares systems, then orders, then priorities. An opaque series is below all.
        self.system: int | None = None
        self.priority = 0
        # A derivative, the variables that stay free, and its value where the others vanish.
        self.data: list[tuple[Exponents, frozenset[int], Fraction]] = []
        self.rules: dict[Exponents, Fraction] = {}
        self.relations: Callable[[], list[Fraction]] = list

    @property
    def is_closed(self) -> bool:
        """Whether the rules leave finitely many derivatives."""
        return all(map(self.has_rule_in, range(self.field.arity)))

    def has_rule_in(self, variable: int) -> bool:
        return any(sum(orders) == orders[variable] for orders in self.rules)

    def jet(self, orders: Exponents | None = None) -> Derivative:
        chosen = orders or (0,) * self.field.arity
        return self.field.interned((self, chosen), lambda: Derivative(self, chosen))


class Derivative(Generator):
    def __init__(self, unknown: Unknown, orders: Exponents) -> None:
        super().__init__(unknown.field, nodes.derivative(unknown.node, orders))
        self.unknown, self.orders = unknown, orders
        self.place = (unknown.serial, sum(orders), *orders)
        if unknown.system is not None:
            first = 0 if self.field.direction is None else orders[self.field.direction]
            self.level = (unknown.system, first, sum(orders), unknown.priority, unknown.serial, *orders)
        self._replacement: Fraction | None = None

    @property
    def kind(self) -> Kind:
        if self.unknown.is_closed:
            return Kind.SERIES
        direction = self.field.direction
        return Kind.EVOLVING if direction is not None and self.unknown.has_rule_in(direction) else Kind.OPEN

    def derivative(self, variable: int) -> Fraction:
        return self.unknown.jet(moved(self.orders, variable, 1)).fraction

    def replacement(self) -> Fraction | None:
        if self._replacement is None:
            rules = self.unknown.rules
            below = next((orders for orders in rules if _divides(orders, self.orders)), None)
            if below is None:
                return None
            self._replacement = prolonged(self.field, rules[below], below, self.orders)
        self._replacement = self.field.normal(self._replacement)
        return self._replacement

    def restriction(self, zeros: frozenset[int]) -> Fraction | None:
        for orders, free, value in self.unknown.data:
            fixed = [i for i in range(self.field.arity) if i not in free]
            if _divides(orders, self.orders) and all(
                i in zeros and orders[i] == self.orders[i] for i in fixed
            ):
                return prolonged(self.field, value, orders, self.orders)
        return None

    def relations(self) -> Iterable[Fraction]:
        return self.unknown.relations()

    def name(self) -> str | None:
        return self.unknown.name and self.field.frame.jet_name(self.unknown.name, self.orders)

    def meaning(self, show: Callable[[Fraction], str]) -> str | None:
        return None if any(self.orders) else self.unknown.origin


def _divides(low: Exponents, high: Exponents) -> bool:
    return Jet("", low).divides(Jet("", high))


def prolonged(field: Field, f: Fraction, start: Exponents, end: Exponents) -> Fraction:
    """The derivative of f whose orders lead from `start` to `end`."""
    for variable, (a, b) in enumerate(zip(start, end)):
        for _ in range(b - a):
            f = field.diff(f, variable)
    return f


def solve_system(unknowns: Sequence[Unknown], equations: Iterable[Fraction], integrals: bool) -> None:
    """Turn equations into rules where they are linear in their highest derivative, and into relations.

    While some unknown has infinitely many derivatives left, relations and pairs of rules are differentiated.
    """
    field = unknowns[0].field
    relations: list[Fraction] = []
    crossed: set[tuple[Unknown, Exponents, Exponents]] = set()
    waiting = list(equations)
    for _ in range(2 * len(unknowns) + 4):
        new = []
        for equation in sorted(waiting, key=lambda f: max((g.level for g in field.occurring(f)), default=())):
            p = _essential(field, field.normal(equation).top)
            if p and not _solved(unknowns, p):
                new.append(Fraction.whole(p))
        new = [f for f in dict.fromkeys(new) if f not in relations]
        relations += new
        if all(unknown.is_closed for unknown in unknowns):
            break
        waiting = [field.diff(f, i) for f in new for i in range(field.arity)] + _crossings(unknowns, crossed)

    @cache
    def known() -> list[Fraction]:
        if not integrals or not all(unknown.is_closed for unknown in unknowns):
            return relations
        return [*relations, *first_integrals(field, _free_derivatives(unknowns))]

    for unknown in unknowns:
        unknown.relations = known


def _free_derivatives(unknowns: Sequence[Unknown]) -> list[Generator]:
    """The derivatives of closed unknowns that no rule replaces."""
    found: list[Generator] = []
    for unknown in unknowns:
        for orders in product(*(range(max(column)) for column in zip(*unknown.rules))):
            if not any(_divides(leader, orders) for leader in unknown.rules):
                found.append(unknown.jet(orders))
    return found


def _essential(field: Field, p: Polynomial) -> Polynomial:
    """An equation without repeated factors, and without those that are proved not to be zero."""
    if not p:
        return p
    factors = field.vanishing_factors(p, _PIVOT_DEPTH // field.arity**2) if p.jets else []
    if not factors:
        raise Stuck("a series fails the equation that defines it")
    return prod(factors, start=field.ring.one)


def _solved(unknowns: Sequence[Unknown], p: Polynomial) -> bool:
    """Make a rule of p = 0, if that is possible and says something new of a derivative."""
    field = unknowns[0].field
    top = max(field.occurring(p), key=lambda g: (g.level, not isinstance(g, Derivative)), default=None)
    if not isinstance(top, Derivative) or top.unknown not in unknowns or p.degrees[top.symbol] > 1:
        return False
    if any(_divides(top.orders, orders) for orders in top.unknown.rules):
        return False
    head, tail = p.head(top.symbol)
    if not field.is_nonzero(head, _PIVOT_DEPTH // field.arity**2):
        return False
    top.unknown.rules[top.orders] = Fraction.lowest(-tail, head)
    return True


def _crossings(
    unknowns: Sequence[Unknown], crossed: set[tuple[Unknown, Exponents, Exponents]]
) -> list[Fraction]:
    """The integrability conditions that were not yet taken."""
    found = []
    for unknown in unknowns:
        for a, b in combinations(unknown.rules, 2):
            if (unknown, a, b) not in crossed:
                crossed.add((unknown, a, b))
                meeting = tuple(map(max, a, b))
                left, right = (prolonged(unknown.field, unknown.rules[c], c, meeting) for c in (a, b))
                found.append(left - right)
    return found
