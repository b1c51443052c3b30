"""What the choice of an engine needs to know about a definition."""

from collections.abc import Iterable
from typing import NamedTuple

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import dependencies, walk
from lazyseries.domains.scalars import as_integer
from lazyseries.engines.fixed_points import group_of
from lazyseries.engines.recurrences.lifting import NONLINEAR_FUNCTIONS
from lazyseries.engines.scope import Bound, Scope
from lazyseries.streams.products import SHORT_FACTOR


class Traits(NamedTuple):
    """Each holds if it does anywhere in the definition."""

    # It runs a user's code, which may not be read ahead.
    opaque: bool = False
    # It multiplies two long series, so that the relaxed engine needs more than O(n) operations.
    dense: bool = False
    # It transforms coefficients one by one, which a Newton step does no faster.
    termwise: bool = False
    # The most unknowns in one system.
    unknowns: int = 0


def parts(node: nodes.Node, scope: Scope) -> tuple[nodes.Node, ...]:
    """The series that are computed before this one, and do not depend on it."""
    form = node.memo.get(scope)
    if form is not None and not form.terms:
        return ()
    return group_of(node).inputs if isinstance(node, nodes.Unknown) else node.operands


def traits(root: nodes.Node, scope: Scope) -> Traits:
    """The traits of a definition that the scope has accepted."""
    key = (Traits, scope.domain)
    for node in walk([root], lambda node: () if key in node.memo else parts(node, scope)):
        if key not in node.memo:
            found = [_own(node, scope), *(part.memo[key] for part in parts(node, scope))]
            if isinstance(node, nodes.Unknown):
                found.append(_of_cycle(node, scope))
            node.memo[key] = _joined(found)
    result: Traits = root.memo[key]
    return result


def _joined(found: Iterable[Traits]) -> Traits:
    return Traits(*map(max, zip(*found)))


def _of_cycle(unknown: nodes.Unknown, scope: Scope) -> Traits:
    group = group_of(unknown)
    key, memo, inputs = (_of_cycle, scope.domain), group.unknowns[0].memo, set(group.inputs)
    if key not in memo:
        members = walk([unknown], lambda n: () if n in inputs or _is_opaque(n) else dependencies(n))
        memo[key] = _joined([Traits(unknowns=len(group.unknowns)), *(_own(n, scope) for n in members)])
    result: Traits = memo[key]
    return result


def _is_opaque(node: nodes.Node) -> bool:
    if isinstance(node, nodes.Embedded):
        return node.method == "relaxed"
    return isinstance(node, nodes.Source | nodes.Map | nodes.Infinite | Bound)


def _own(node: nodes.Node, scope: Scope) -> Traits:
    termwise = isinstance(node, nodes.Hadamard | nodes.Laplace | nodes.Embedded)
    return Traits(_is_opaque(node), _is_dense(node, scope), termwise)


def _is_dense(node: nodes.Node, scope: Scope) -> bool:
    def long(part: nodes.Node, limit: int = SHORT_FACTOR) -> bool:
        form = part.memo.get(scope)
        return form is None or bool(form.terms) or len(form.polynomial) > limit

    match node:
        case nodes.Product():
            return long(node.left) and long(node.right)
        case nodes.Quotient():
            return long(node.right)
        case nodes.Power():
            rooted = as_integer(node.exponent) is None
            return long(node) and (long(node.argument) or not rooted or scope.grading.small_characteristic)
        case nodes.Apply():
            plain = node.function not in (*NONLINEAR_FUNCTIONS, "asin", "acos", "asinh", "erf")
            return long(node) and (long(node.argument) or not plain)
        case nodes.Compose():
            return long(node) and any(long(inner, 1) for inner in node.inners)
    return isinstance(node, nodes.Reversion)
