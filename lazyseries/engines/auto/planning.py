"""The choice of an engine for a series in one variable, or for each of its parts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.domains.rationals import QQ
from lazyseries.engines import newton
from lazyseries.engines.auto.compositions import has_no_equation, substituted
from lazyseries.engines.auto.fences import fenced
from lazyseries.engines.auto.recurrent import effort_for, recurrence_of, table_for, unrolling_pays
from lazyseries.engines.auto.suppliers import Outlet, attempt, by_newton, from_table
from lazyseries.engines.auto.traits import own_traits, parts, traits
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.recurrences.field import Effort
from lazyseries.engines.recurrences.tables import Table
from lazyseries.engines.scope import Scope
from lazyseries.streams.stream import Stream, extend

# The coefficients over which the parts' paces are observed, and the latest degree at which that starts.
_WINDOW, _LATEST_WINDOW = 12, 32
# How far past an estimate a part is planned.
_SLACK = 8
# The most parts that are tried for an engine of their own, and for which a copy is made in vain.
_MOST_PARTS, _MOST_FENCES = 64, 6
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
        worthwhile = self.traits.dense or (
            self.scope.domain.characteristic and length >= CUTOFFS.newton_sparse
        )
        if not worthwhile or self._by_newton(self.root, length, horizon) or not self.traits.dense:
            return
        root, effort = self.root, effort_for(self.scope.domain, horizon)
        alone = has_no_equation(root.node, root.outlet.stream) and not any(
            map(self._is_dense, root.node.operands)
        )
        paced = {**({} if alone else self._paced(length)), root.node: root}
        jobs: dict[Node, Callable[[], None]] = {}
        tried: set[Stream] = set()

        def edges(node: Node) -> Iterable[Node]:
            part = paced.get(node)
            if part is None or part.outlet.stream.busy or not self._is_dense(node):
                return self._notable_parts(node)
            if len(tried) < _MOST_PARTS and part.outlet.stream not in tried:
                tried.add(part.outlet.stream)
                if part is not self.root and self._supplied(part, length, horizon, effort):
                    return ()
                if horizon == length and len(tried) - len(jobs) <= _MOST_FENCES:
                    leaves, copy = self._fenced(part, length)
                    if copy is not None:
                        below = [paced[leaf] for leaf in leaves if leaf in paced]
                        jobs[node] = partial(self._over_leaves, part, copy, below, length)
                        return leaves
            if has_no_equation(node, part.outlet.stream):
                jobs[node] = partial(self._in_one_piece, part, length, horizon)
            return self._notable_parts(node)

        # A job comes after those whose results it reads.
        for node in list(walk([self.root.node], edges)):
            if node in jobs:
                attempt(jobs[node])

    def _notable_parts(self, node: Node) -> list[Node]:
        """The parts of a dense series. The others need no plan."""
        return list(parts(node, self.scope)) if self._is_dense(node) else []

    def _is_dense(self, node: Node) -> bool:
        return traits(node, self.scope).dense

    def _outlet(self, node: Node) -> Outlet | None:
        outlet = Outlet.of(node.memo[self.scope]) if self.scope in node.memo else None
        return outlet if outlet is not None and outlet.stream.grading is self.scope.grading else None

    def _supplied(self, part: _Part, length: int, horizon: int, effort: Effort) -> bool:
        return self._table(part, length, horizon, effort) is not None or self._by_newton(
            part, length, horizon
        )

    def _paced(self, length: int) -> dict[Node, _Part]:
        """The parts that a long request reads far, as the relaxed engine shows on a few coefficients."""
        if self.parts is None:
            root, below = self.root, partial(parts, scope=self.scope)
            found = walk(below(root.node), below)
            outlets = {
                n: o for n in found if any(traits(n, self.scope)) and (o := self._outlet(n)) is not None
            }
            first = max(len(root.outlet.stream.memo) + 1, min(length // 4, _LATEST_WINDOW))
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

    def _newton_pays(self, part: _Part, length: int) -> bool:
        if min(term.stride for term in self.scope.form(part.node).terms) > CUTOFFS.newton_stride:
            return False
        if not traits(part.node, self.scope).recursive:
            return part.end(length) >= CUTOFFS.newton_closed
        numeric = self.scope.domain is QQ or self.scope.domain.characteristic > 0
        return numeric and part.end(length) >= CUTOFFS.newton_recursive

    def _by_newton(self, part: _Part, length: int, horizon: int) -> bool:
        own, stream = traits(part.node, self.scope), part.outlet.stream
        if own.opaque or own.stubborn or stream.busy or has_no_equation(part.node, stream):
            return False
        if not (self._newton_pays(part, length) and attempt(lambda: newton.has_step(part.node, self.scope))):
            return False
        end = part.end(horizon) + (0 if part is self.root else _SLACK)
        part.outlet.supply(by_newton(part.node, self.scope, end))
        return True

    def _is_leaf(self, node: Node) -> bool:
        """Whether Newton iteration is to leave the node to its own stream."""
        own, outlet = own_traits(node, self.scope), self._outlet(node)
        return own.opaque or own.stubborn or (outlet is not None and has_no_equation(node, outlet.stream))

    def _fenced(self, part: _Part, length: int) -> tuple[list[Node], Node | None]:
        """The leaves below the part, and its copy above them, if Newton iteration gains anything on that."""
        scope = self.scope
        if not (part.steady and self._newton_pays(part, length)):
            return [], None
        reached = list(walk([part.node], lambda node: () if self._is_leaf(node) else parts(node, scope)))
        leaves = {node: self._outlet(node) for node in reached if self._is_leaf(node)}
        outlets = {node: outlet for node, outlet in leaves.items() if outlet is not None}
        dense = any(own_traits(node, scope).dense for node in reached if node not in leaves)
        if not (dense and leaves and len(outlets) == len(leaves)):
            return [], None
        copy = fenced(part.node, outlets)
        return list(leaves), copy if attempt(lambda: newton.has_step(copy, scope)) else None

    def _over_leaves(self, part: _Part, copy: Node, leaves: list[_Part], length: int) -> None:
        outlet, end = part.outlet, part.end(length)
        if end > outlet.known:
            for leaf in leaves:
                if leaf.steady:
                    extend(leaf.outlet.stream, leaf.end(length) - leaf.outlet.low)
            start = outlet.known
            outlet.fill(start, outlet.unscaled(newton.entries(copy, self.scope, start, end)))

    def _in_one_piece(self, part: _Part, length: int, horizon: int) -> None:
        outlet, opaque = part.outlet, traits(part.node, self.scope).opaque
        if part.end(length) < CUTOFFS.composition or (opaque and not part.steady):
            return
        if not opaque:
            end = part.end(horizon) + (0 if part.steady else _SLACK)
        elif horizon == length or 0 < part.pieces < outlet.known // _ENTRIES_PER_COMPOSITION:
            end, self.attentive = part.end(length), True
        else:
            return
        if end > outlet.known:
            part.pieces += 1
            outlet.fill(outlet.low, substituted(part.node, outlet.stream, self.scope, end - outlet.low))
