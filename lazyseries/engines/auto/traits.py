"""What the choice of an engine needs to know about a definition."""

from collections.abc import Iterable
from typing import NamedTuple

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import dependencies, walk
from lazyseries.domains.scalars import as_integer
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.fixed_points import Group, group_of
from lazyseries.engines.recurrences.lifting import NONLINEAR_FUNCTIONS
from lazyseries.engines.scope import Bound, Scope
from lazyseries.streams.products import SHORT_FACTOR


class Traits(NamedTuple):
    """Each holds if it does anywhere in the definition."""

    # It runs a user's code, which may not be read ahead.
    opaque: bool = False
    # It multiplies two long series, so that the relaxed engine needs more than O(n) operations.
    dense: bool = False
    # It has a part that the relaxed engine does faster than Newton's.
    stubborn: bool = False
    recursive: bool = False


def parts(node: nodes.Node, scope: Scope) -> tuple[nodes.Node, ...]:
    """The series that are computed before this one, and do not depend on it."""
    form = node.memo.get(scope)
    if form is not None and not form.terms:
        return ()
    return group_of(node).inputs if isinstance(node, nodes.Unknown) else node.operands


class Census(NamedTuple):
    """How many operations a definition has, and how many of them multiply two long series."""

    size: int
    products: int


def census(root: nodes.Node, scope: Scope) -> Census:
    """A count that is much cheaper than the traits, for a graph that may be too large to look into."""

    def edges(node: nodes.Node) -> tuple[nodes.Node, ...]:
        return dependencies(node) if isinstance(node, nodes.Unknown) else parts(node, scope)

    found = [_is_dense(node, scope) for node in walk([root], edges)]
    return Census(len(found), sum(found))


def traits(root: nodes.Node, scope: Scope) -> Traits:
    """The traits of a definition that the scope has accepted."""
    key = (Traits, scope.domain)
    if key not in root.memo:
        for node in walk([root], lambda node: () if key in node.memo else parts(node, scope)):
            if key not in node.memo:
                node.memo[key] = _joined(
                    [own_traits(node, scope), *(p.memo[key] for p in parts(node, scope))]
                )
    result: Traits = root.memo[key]
    return result


def own_traits(node: nodes.Node, scope: Scope) -> Traits:
    """The traits of the node without its parts. An unknown has those of its system."""
    if not isinstance(node, nodes.Unknown):
        return _of_operation(node, scope)
    key, memo = ("system", scope.domain), group_of(node).unknowns[0].memo
    if key not in memo:
        memo[key] = _of_system(group_of(node), scope)
    result: Traits = memo[key]
    return result


def _joined(found: Iterable[Traits]) -> Traits:
    return Traits(*map(any, zip(*found)))


def _of_system(group: Group, scope: Scope) -> Traits:
    inputs = set(group.inputs)
    reached = walk(
        group.unknowns, lambda node: () if node in inputs or _is_opaque(node) else dependencies(node)
    )
    members = [node for node in reached if node not in inputs]
    found = [_of_operation(node, scope) for node in members]
    order, size = (
        sum(isinstance(node, nodes.Integral | nodes.Derivative) for node in members),
        len(group.unknowns),
    )
    if order:
        entries = max(order, size) ** 2
        stubborn = entries > 1 and sum(member.dense for member in found) < CUTOFFS.newton_products * entries
    else:
        stubborn = size > CUTOFFS.newton_unknowns
    return _joined([Traits(stubborn=stubborn, recursive=group.recursive), *found])


def _is_opaque(node: nodes.Node) -> bool:
    if isinstance(node, nodes.Embedded):
        return node.method == "relaxed"
    return isinstance(node, nodes.Source | nodes.Map | nodes.Infinite | Bound)


def _of_operation(node: nodes.Node, scope: Scope) -> Traits:
    termwise = isinstance(node, nodes.Hadamard | nodes.Laplace | nodes.Embedded)
    return Traits(_is_opaque(node), _is_dense(node, scope), termwise)


def _is_dense(node: nodes.Node, scope: Scope) -> bool:
    def long(part: nodes.Node, limit: int = SHORT_FACTOR) -> bool:
        form = part.memo.get(scope)
        return form is None or bool(form.terms) or len(form.polynomial) > limit

    match node:
        case nodes.Sum() | nodes.Constant():
            return False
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
