"""The choice of an engine for a series in one variable, or for each of its parts."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.domains.rationals import QQ
from lazyseries.engines import newton
from lazyseries.engines.auto.compositions import has_no_equation, substituted
from lazyseries.engines.auto.recurrent import effort_for, recurrence_of, table_for, unrolling_pays
from lazyseries.engines.auto.suppliers import Outlet, attempt, by_newton, from_table
from lazyseries.engines.auto.traits import parts, traits
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.recurrences.field import Effort
from lazyseries.engines.recurrences.tables import Table
from lazyseries.engines.scope import Scope
from lazyseries.streams.stream import extend

# The coefficients over which the parts' paces are observed, and the latest degree at which that starts.
_WINDOW, _LATEST_WINDOW = 12, 32
# How far past an estimate a part is planned.
_SLACK = 8
# The most parts that are given an engine of their own.
_MOST_PARTS = 64
# Adding up powers again from the start costs about one composition for this many entries.
_ENTRIES_PER_COMPOSITION = 16


@dataclass
class _Part:
    """A series that had `length` entries when the whole had `whole`, and gains `pace` with each of those."""

    node: Node
    outlet: Outlet
    length: int = 0
    whole: int = 0
    pace: float = 1
    # Whether it gained exactly one entry at every step. No rule slows down from that pace.
    steady: bool = True
    table: Table | None = None
    # How often it was composed in one piece.
    pieces: int = 0

    def end(self, whole: int) -> int:
        """The degree below which it is read when the whole has that many entries."""
        return self.outlet.low + self.length + int((whole - self.whole) * self.pace)


class Plan:
    """The engines of one series."""

    def __init__(self, node: Node, scope: Scope) -> None:
        form = scope.form(node)
        self.scope, self.traits = scope, traits(node, scope)
        self.root = _Part(node, Outlet(form.stream(), form.low))
        self.parts: dict[Node, _Part] | None = None
        # Whether the next coefficient needs a plan too.
        self.attentive = False

    def table(self, length: int, horizon: int) -> Table | None:
        """The table that supplies the whole series up to the horizon, if a recurrence is the best way."""
        return self._table(self.root, length, horizon, effort_for(self.scope.domain, horizon))

    def prepare(self, length: int, horizon: int) -> None:
        """Choose the engines for a request of that length, after which more may follow up to the horizon."""
        self.attentive = False
        if not self.traits.dense or self._by_newton(self.root, length, horizon):
            return
        effort, compositions, seen = effort_for(self.scope.domain, horizon), set(), set()
        paced = self._paced(length)

        def edges(node: Node) -> tuple[Node, ...]:
            part = self.root if node is self.root.node else paced.get(node)
            if part is not None and len(seen) < _MOST_PARTS:
                fresh = part is not self.root and part.outlet.stream not in seen
                seen.add(part.outlet.stream)
                if fresh and (
                    self._table(part, length, horizon, effort) or self._by_newton(part, length, horizon)
                ):
                    return ()
            if part is not None and has_no_equation(node, part.outlet.stream):
                compositions.add(node)
            return self._dense_parts(node)

        # A composition comes after those that it reads.
        for node in [node for node in walk([self.root.node], edges) if node in compositions]:
            self._in_one_piece(paced.get(node, self.root), length, horizon)

    def _dense_parts(self, node: Node) -> tuple[Node, ...]:
        return tuple(part for part in parts(node, self.scope) if traits(part, self.scope).dense)

    def _paced(self, length: int) -> dict[Node, _Part]:
        """The parts that a long request reads far, as the relaxed engine shows on a few coefficients."""
        if self.parts is None:
            root, outlets = self.root, {}
            for node in walk(self._dense_parts(root.node), self._dense_parts):
                outlet = Outlet.of(node.memo[self.scope]) if self.scope in node.memo else None
                if outlet is not None and outlet.stream.grading is self.scope.grading:
                    outlets[node] = outlet
            first = max(len(root.outlet.stream.memo) + 1, min(length // 8, _LATEST_WINDOW))
            window = range(first, first + _WINDOW + 1)
            if outlets and window[-1] > length:
                return {}
            self.parts = self._observed(outlets, window) if outlets else {}
        return self.parts

    def _observed(self, outlets: dict[Node, Outlet], window: range) -> dict[Node, _Part]:
        history = []
        for whole in window:
            extend(self.root.outlet.stream, whole)
            history.append([len(outlet.stream.memo) for outlet in outlets.values()])
        found = {}
        for (node, outlet), lengths in zip(outlets.items(), zip(*history)):
            if lengths[-1] > lengths[0]:
                steady = all(b == a + 1 for a, b in pairwise(lengths))
                pace = min((lengths[-1] - lengths[0] + (not steady)) / _WINDOW, 1)
                found[node] = _Part(node, outlet, lengths[-1], window[-1], pace, steady)
        return found

    def _table(self, part: _Part, length: int, horizon: int, effort: Effort) -> Table | None:
        own, last = traits(part.node, self.scope), part.end(horizon) - 1
        if own.opaque or part.outlet.stream.busy:
            return None
        if part.table is None or part.table.end <= last:
            recurrence = recurrence_of(part.node, self.scope, effort)
            if recurrence is None or not unrolling_pays(recurrence, own.dense, last):
                return None
            table = table_for(recurrence, part.node, self.scope, part.end(length) - 1, last)
            if table is None:
                return None
            # Without a long product the series' own steps are as fast, for those who need its elements.
            if own.dense:
                part.outlet.supply(from_table(table))
            part.table = table
        return part.table

    def _by_newton(self, part: _Part, length: int, horizon: int) -> bool:
        own, domain = traits(part.node, self.scope), self.scope.domain
        if own.opaque or own.termwise or own.unknowns > CUTOFFS.newton_unknowns or part.outlet.stream.busy:
            return False
        if domain is QQ:
            least = CUTOFFS.newton_rational if horizon == length else CUTOFFS.newton_stepwise_rational
        elif domain.characteristic:
            least = CUTOFFS.newton_modular if horizon == length else CUTOFFS.newton_stepwise_modular
        else:
            least = CUTOFFS.newton_symbolic
        if part.end(length) < least or has_no_equation(part.node, part.outlet.stream):
            return False
        if not attempt(lambda: newton.has_step(part.node, self.scope)):
            return False
        end = part.end(horizon) + (0 if part is self.root else _SLACK)
        part.outlet.supply(by_newton(part.node, self.scope, end))
        return True

    def _in_one_piece(self, part: _Part, length: int, horizon: int) -> None:
        outlet, opaque = part.outlet, traits(part.node, self.scope).opaque
        if outlet.stream.busy or part.end(length) < CUTOFFS.composition or (opaque and not part.steady):
            return
        if not opaque:
            end = part.end(horizon) + (0 if part.steady else _SLACK)
        elif horizon == length or 0 < part.pieces < outlet.known // _ENTRIES_PER_COMPOSITION:
            end, self.attentive = part.end(length), True
        else:
            return
        if end > outlet.known:
            part.pieces += 1
            entries = attempt(lambda: substituted(part.node, outlet.stream, self.scope, end - outlet.low))
            outlet.fill(entries or [])
