"""A proof, from the shape of explicit equations, that iterating them converges to their only solution."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import components, walk
from lazyseries.definitions.nodes import Node, Unknown
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer
from lazyseries.engines.scope import Scope
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary.terms import critical, holding

Gains = dict[Node, float]
# How far the valuation of a known series is looked for.
_KNOWN_DEGREES = 4


class Bounds(NamedTuple):
    """A series starts at `low` or later. A change in unknown u at degree n reaches it at n + gains[u]."""

    low: float
    constant: Element | None
    gains: Gains


def _merged(parts: Iterable[tuple[Gains, float]]) -> Gains:
    merged: Gains = {}
    for gains, shift in parts:
        for unknown, gain in gains.items():
            merged[unknown] = min(merged.get(unknown, math.inf), gain + shift)
    return merged


class Estimate:
    """Bounds that hold for all series with the given constant terms. None stands for any constant term."""

    def __init__(self, constants: Mapping[Unknown, Element | None], scope: Scope, assumed: Assumptions):
        self.scope, self.domain, self.assumed = scope, scope.domain, assumed
        self.fixed = {u for u, c in constants.items() if c is not None}
        self.done: dict[Node, Bounds] = {u: self._bounds(0, c, {u: 0}) for u, c in constants.items()}

    def of(self, root: Node) -> Bounds:
        for node in holding([root], self.done):
            if node not in self.done:
                parts = [self.done.get(operand) or self._known(operand) for operand in node.operands]
                self.done[node] = self._rule(node, parts)
        return self.done.get(root) or self._known(root)

    def is_unit(self, bounds: Bounds) -> bool:
        return bounds.constant is not None and self.assumed.nonzero(bounds.constant, self.domain)

    def _bounds(self, low: float, constant: Element | None, gains: Gains) -> Bounds:
        if low > 0 or (constant is not None and not constant):
            return Bounds(max(low, 1), self.domain.zero, gains)
        return Bounds(low, constant, gains)

    def _known(self, node: Node) -> Bounds:
        form = self.scope.form(node)
        end = max(form.low, 0) + (_KNOWN_DEGREES if self.domain.exact and form.terms else 1)
        # A series that a user's function gives is read no further than needed.
        if any(isinstance(part, nodes.Embedded | nodes.Source) for part in walk([node])):
            end = 1
        low = next((n for n in form.degrees(end) if form.entry(n)), max(end, form.low))
        return self._bounds(low, form.entry(0) if low == 0 else None, {})

    def _rule(self, node: Node, parts: list[Bounds]) -> Bounds:
        first = parts[0]
        match node:
            case nodes.Sum():
                known = [part.constant for part in parts if part.constant is not None]
                constant = sum(known, self.domain.zero) if len(known) == len(parts) else None
                gains = _merged((part.gains, 0) for part in parts)
                return self._bounds(min(part.low for part in parts), constant, gains)
            case nodes.Product():
                return self._product(first, parts[1])
            case nodes.Quotient():
                return self._product(first, self._power(node.right, parts[1], -1))
            case nodes.Power():
                return self._power(node.argument, first, node.exponent)
            case nodes.Apply() if first.low >= 0:
                return self._apply(node, first)
            case nodes.Derivative():
                return self._bounds(first.low - (first.low != 0), None, _merged([(first.gains, -1)]))
            case nodes.Integral() if first.low >= 0:
                return self._bounds(first.low + 1, None, _merged([(first.gains, 1)]))
            case nodes.Compose() if first.low >= 0 and parts[1].low >= 1:
                return self._composed(first, parts[1])
        return _unbounded(-math.inf, parts)

    def _product(self, a: Bounds, b: Bounds) -> Bounds:
        constant = None if a.constant is None or b.constant is None else a.constant * b.constant
        return self._bounds(a.low + b.low, constant, _merged([(a.gains, b.low), (b.gains, a.low)]))

    def _power(self, node: Node, base: Bounds, exponent: object) -> Bounds:
        whole = as_integer(exponent)
        if whole is not None and whole > 1:
            constant = None if base.constant is None else base.constant**whole
            return self._bounds(base.low * whole, constant, _merged([(base.gains, base.low * (whole - 1))]))
        if not self.is_unit(base):
            valuation = None if base.gains or whole is None else self.scope.valuation(node)
            if valuation is None or whole is None:
                return _unbounded(-math.inf, [base])
            return self._bounds(valuation * whole, None, {})
        return self._bounds(0, self.domain.power(base.constant, exponent), base.gains)

    def _apply(self, node: nodes.Apply, argument: Bounds) -> Bounds:
        guard = critical(node)
        if guard is not None and not self.is_unit(self.of(guard)):
            return _unbounded(0, [argument])
        c = argument.constant
        return self._bounds(0, None if c is None else self.domain.apply(node.function, c), argument.gains)

    def _composed(self, outer: Bounds, inner: Bounds) -> Bounds:
        gains = {
            u: gain + max(0, gain + (u in self.fixed)) * (inner.low - 1) for u, gain in outer.gains.items()
        }
        return self._bounds(outer.low * inner.low, outer.constant, _merged([(gains, 0), (inner.gains, 0)]))


def _unbounded(low: float, parts: list[Bounds]) -> Bounds:
    return Bounds(low, None, _merged((part.gains, -math.inf) for part in parts))


def contracts(
    definitions: Mapping[Unknown, Node], given: Mapping[Unknown, Element], scope: Scope, assumed: Assumptions
) -> bool:
    """Whether u = definitions[u] is proved to have one solution with the given constant terms."""
    constants = {u: given.get(u) for u in definitions}
    while True:
        attempt = Assumptions()
        estimate = Estimate(constants, scope, attempt)
        bounds = {u: estimate.of(definition) for u, definition in definitions.items()}
        forced = {u: b.constant for u, b in bounds.items() if constants[u] is None and b.constant is not None}
        kept = (
            (c := bounds[u].constant) is not None and scope.domain.agree(c, value)
            for u, value in constants.items()
            if value is not None
        )
        assumed.conditions.update(attempt.conditions)
        if all(kept) and _looks_backwards(bounds):
            return True
        if not forced:
            return False
        constants.update(forced)


def _looks_backwards(bounds: Mapping[Unknown, Bounds]) -> bool:
    """Whether no coefficient needs a later one, and those of one degree can be computed in some order."""
    if any(b.low < 0 or min(b.gains.values(), default=0) < 0 for b in bounds.values()):
        return False
    direct: dict[Node, list[Node]] = {
        u: [v for v, gain in b.gains.items() if gain == 0] for u, b in bounds.items()
    }
    if any(u in needed for u, needed in direct.items()):
        return False
    return all(len(part) == 1 for part in components(direct, direct.__getitem__))
