"""When a recurrence is worth deriving, and worth using."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Domain
from lazyseries.engines.auto.suppliers import attempt
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.recurrences.derivation import derive
from lazyseries.engines.recurrences.field import Effort, Exhausted, NotDerived
from lazyseries.engines.recurrences.recurrence import Recurrence
from lazyseries.engines.recurrences.tables import Table
from lazyseries.engines.scope import Scope

# A derivation that ran out of effort is tried again with this many times as much.
_RETRY = 4
# The most first coefficients that another engine is asked for, before a recurrence takes over.
_LONGEST_PREFIX = 1 << 16
# Over QQ the effort for each coefficient grows with the length, as the other engines' cost does.
_DOUBLED_AT = 400
# How far past the start of a recurrence the relaxed engine must go without an error.
_PROBED = 20


@dataclass
class _Search:
    recurrence: Recurrence | None = None
    # The most effort that did not suffice.
    failed: float = 0


def effort_for(domain: Domain, length: int) -> Effort:
    """A small part of what the other engines would spend on that many coefficients."""
    length = min(length, 1 << 64)
    rate = (
        CUTOFFS.effort_modular
        if domain.characteristic
        else CUTOFFS.effort_rational * (1 + length / _DOUBLED_AT)
    )
    return Effort(min(rate * length, CUTOFFS.most_effort))


def recurrence_of(node: Node, scope: Scope, effort: Effort) -> Recurrence | None:
    """The node's recurrence, if it is known or this effort finds it."""
    search: _Search = node.memo.setdefault((_Search, scope.domain), _Search())
    allowed, enough = effort.left, min(_RETRY * search.failed, CUTOFFS.most_effort)
    if search.recurrence is None and allowed > search.failed and allowed >= max(enough, CUTOFFS.least_effort):
        try:
            search.recurrence = attempt(lambda: derive(node, scope, effort))
            search.failed = math.inf
        except NotDerived as error:
            search.failed = allowed if isinstance(error, Exhausted) else math.inf
    return search.recurrence


def unrolling_pays(recurrence: Recurrence, dense: bool, length: int) -> bool:
    """Whether that many terms come faster from the recurrence than from another engine."""
    if recurrence.ground.characteristic and not recurrence.degree:
        return True
    operations = len(recurrence.terms) * (recurrence.degree + 1)
    if not recurrence.ground.characteristic and recurrence.terms[0] not in (1, -1):
        # A new denominator rescales all the terms that are still needed.
        operations = max(operations, recurrence.order)
    if not dense:
        return operations <= CUTOFFS.operations_sparse
    if recurrence.ground.characteristic:
        return operations <= CUTOFFS.operations_modular
    return operations <= min(CUTOFFS.operations_rational, 2 * CUTOFFS.operations_modular + length // 4)


def table_for(recurrence: Recurrence, node: Node, scope: Scope, degree: int, horizon: int) -> Table | None:
    """A table from before the degree to past the horizon, unless a singular degree is too near."""
    form = scope.form(node)
    start, end = recurrence.span(degree)
    if end <= horizon or start > max(form.known, min(degree // 2, _LONGEST_PREFIX)):
        return None
    # An equation may have a solution that the iteration from zero misses. That shows within its order.
    if attempt(lambda: form.entry(min(degree, start + _PROBED))) is None:
        return None
    return attempt(lambda: Table(recurrence, form, start, end))
