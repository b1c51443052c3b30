"""A user's requests for coefficients: each is held against the limits, and under `auto` given a plan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from lazyseries.caching import cached_property
from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.engines.auto.planning import Plan
from lazyseries.engines.auto.recurrent import effort_for, recurrence_of, table_for
from lazyseries.engines.auto.traits import Census, census, traits
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.growth import ENTRY_BYTES, check_growth, require_room
from lazyseries.engines.recurrences.far import far_cost, far_term
from lazyseries.engines.recurrences.tables import Table
from lazyseries.engines.scope import Scope
from lazyseries.errors import LimitExceeded
from lazyseries.limits import MAX_BYTES, MAX_TERMS
from lazyseries.streams.stream import Stream, exclusively, extend

# A request for fewer entries in one variable is not held against the limit on memory.
_LEAST_CHECKED = 32
# After an entry of this size the next one is checked too.
_HUGE_BITS = 1 << 20
# A slice of no more coefficients than this may be read as lone ones.
_FEW = 4
# Unrolling costs one more unit for each term that has this many bits.
_BITS_PER_UNIT = 5000


class View(NamedTuple):
    """Coefficient low + i is export(stream.memo[i]). Up to `free` entries need no new look at the request."""

    stream: Stream
    low: int
    free: int
    export: Callable[[Any], Any]


class Reader:
    """The coefficients of one definition in one scope."""

    def __init__(self, node: Node, scope: Scope) -> None:
        # A form that is there already is taken without the lock, for which a progress bar must not wait.
        self.node, self.scope, self.form = node, scope, node.memo.get(scope) or scope.form(node)
        form, univariate = self.form, scope.grading.arity == 1
        self.chooses = scope.method == "auto" and univariate and scope.domain.exact
        # The length up to which requests have been planned for.
        self.planned = min(_LEAST_CHECKED, CUTOFFS.planning) if univariate else _LEAST_CHECKED // 4
        free = self.planned if univariate and form.terms else 0
        self.view = View(form.stream(), form.low, free, scope.domain.export)
        self.lone: dict[int, Any] = {}
        self.lone_cost = 0.0

    @classmethod
    def of(cls, node: Node, scope: Scope) -> Reader:
        reader: Reader = node.memo.get((cls, scope)) or node.memo.setdefault((cls, scope), cls(node, scope))
        return reader

    @property
    def known(self) -> int:
        """The degree below which every coefficient is kept."""
        stream, low = self.view[:2]
        return max(self.form.known, low + len(stream.memo) if stream.memo else 0)

    def entry(self, degree: int) -> Element:
        """The form's entry, and all before it."""
        self._prepare(degree)
        return self.form.entry(degree)

    def coefficients(self, degrees: range) -> list[Any]:
        """Users' numbers, in one variable."""
        if not degrees:
            return []
        if not degrees[_FEW:]:
            found = {degree: self.coefficient(degree) for degree in sorted(degrees, reverse=True)}
            return [found[degree] for degree in degrees]
        require_room(ENTRY_BYTES * (abs(degrees[-1] - degrees[0]) // abs(degrees.step)))
        return self._in_order(degrees)

    def coefficient(self, degree: int) -> Any:
        """A user's number, in one variable."""
        if self.chooses and degree >= max(CUTOFFS.far, 2 * self.known) and self.form.terms:
            exclusively(self._jump, degree)
        return self.lone[degree] if degree in self.lone else self._in_order(range(degree, degree + 1))[0]

    def _in_order(self, degrees: range) -> list[Any]:
        form, last = self.form, max(degrees[0], degrees[-1])
        self._prepare(last)
        stream, low, _, export = self.view
        if not form.terms or last < low:
            return [form.grading.domain.export(form.entry(n)) for n in degrees]
        if len(stream.memo) <= last - low < len(form.stream().memo):
            stream, export = form.stream(), form.grading.domain.export
        extend(stream, last - low + 1)
        memo, zero = stream.memo, form.grading.domain.zero
        return [export(memo[n - low]) if n >= low else form.grading.domain.export(zero) for n in degrees]

    @cached_property
    def _plan(self) -> Plan:
        return Plan(self.node, self.scope)

    @cached_property
    def _census(self) -> Census:
        return census(self.node, self.scope)

    def _repays_plan(self, length: int) -> bool:
        if not self.chooses or length < CUTOFFS.planning:
            return False
        size, products = self._census
        return size <= CUTOFFS.small_graph or length * max(products, 1) >= CUTOFFS.terms_per_node * size

    def _prepare(self, degree: int) -> None:
        length = degree - self.form.low + 1
        if length > self.planned and self.form.terms:
            if length > MAX_TERMS:
                raise LimitExceeded(
                    f"the request needs more than {MAX_TERMS} coefficients, which is the limit"
                )
            exclusively(self._review, length)

    def _review(self, length: int) -> None:
        if length <= self.planned:
            # Another thread got here first.
            return
        form, grading = self.form, self.scope.grading
        held = self.known - form.low
        # A request that is not far past the last is taken for one of many, which may go on as far again.
        batch = 2 * length > 3 * held
        horizon = length if batch else max(2 * (length - 1), length + 1)
        chooses = self._repays_plan(length)
        table = self._plan.table(length, horizon) if chooses else None
        huge = self._check_room(length, batch, table)
        if chooses and table is None and horizon > len(form.stream().memo):
            self._plan.prepare(length, horizon)
        attentive = huge or (chooses and self._plan.attentive)
        planned = length if attentive else horizon
        view = View(form.stream(), form.low, planned if grading.arity == 1 else 0, grading.domain.export)
        self.view = view if table is None else view._replace(stream=table, export=table.export)
        self.planned = planned

    def _check_room(self, length: int, batch: bool, table: Table | None) -> bool:
        """Raise if the request will not fit. The result says whether the next ones may not."""
        grading, stream = self.scope.grading, self.form.stream()

        def first(count: int) -> list[Element]:
            if table is not None:
                extend(table, count)
                return list(map(table.element, table.memo[max(count - 8, 0) : count]))
            if count > len(stream.memo) and self._repays_plan(count):
                self._plan.prepare(count, count)
            extend(stream, count)
            return stream.memo[:count]

        if batch:
            check_growth(grading, first, length, lambda: table is None and self._multiplies())
        held = len((table or stream).memo)
        bits = max(map(grading.bits, first(held)[-2:])) if held else 0
        require_room(length * bits / 16)
        return bits > _HUGE_BITS or length * bits > 2 * MAX_BYTES

    def _multiplies(self) -> bool:
        return self.scope.method == "newton" or self._census.products > 0

    def _jump(self, degree: int) -> None:
        """Compute the coefficient alone, if there is a way and it is the cheaper one."""
        domain = self.scope.domain
        if degree in self.lone or traits(self.node, self.scope).opaque:
            return
        # First coefficients come from streams of their own, so that `known` does not move.
        aside = replace(self.scope, method="relaxed")
        recurrence = recurrence_of(self.node, aside, effort_for(domain, degree))
        if recurrence is None or recurrence.ground is not domain:
            return
        cost = far_cost(recurrence, min(degree, 1 << 64))
        # Many lone requests cost more than one pass through all the coefficients.
        bits = max(map(_bits, self.lone.values()), default=None)
        fits = degree < MAX_TERMS and degree * (ENTRY_BYTES + (bits or 0) / 16) < MAX_BYTES / 8
        if fits and len(self.lone) >= _FEW and self.lone_cost > degree * (1 + (bits or 0) / _BITS_PER_UNIT):
            return
        table = None if cost is None else table_for(recurrence, self.node, aside, degree, degree)
        if table is not None and cost is not None:
            self.lone[degree] = far_term(table, degree)
            self.lone_cost += cost


def _bits(value: Any) -> int:
    return int(value.numerator.bit_length() + value.denominator.bit_length())
