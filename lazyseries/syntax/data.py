"""Initial data: which statements they are, and the expansion point that they fix."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import gmpy2
import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Compose, Constant, Node
from lazyseries.definitions.problem import Datum, Frame
from lazyseries.domains.base import Scalar
from lazyseries.domains.scalars import scalar, symbolic
from lazyseries.errors import BadInput, Unsupported
from lazyseries.syntax.lowering import Lowering
from lazyseries.syntax.scope import Scope
from lazyseries.syntax.tree import Call, Integrate, Name, Number, Statement, Tree, brief, walk

# Nodes that depend on no variable but through their operands.
_TRANSPARENT = (Constant, nodes.Sum, nodes.Binary, nodes.Power, nodes.Apply, nodes.Derivative, nodes.Embedded)


@dataclass(frozen=True)
class Given:
    """A lazy series as the value of a datum: its definition, in its own variables."""

    node: Node
    frame: Frame


def expansion_point(statements: Sequence[Statement], origin: Lowering) -> tuple[Any, ...]:
    """The point at which the data and the conditions on values are stated; zero where none is."""
    found: dict[int, tuple[Any, str]] = {}
    for statement in statements:
        for call in _values(statement, origin.scope):
            origin.jet(call)
            for index, part in enumerate(call.parts):
                if isinstance(node := origin.node(part), Constant):
                    value = coordinate(node.value)
                    first, text = found.setdefault(index, (value, statement.text))
                    if first != value and not (first - value).is_zero:
                        raise _boundary_problem(text, statement.text, origin.frame.variables[index])
    return tuple(found[i][0] if i in found else sympy.S.Zero for i in range(len(origin.offsets)))


def coordinate(value: Scalar) -> Any:
    """A value of a variable as a SymPy number. A float keeps its precision, and zero is exact."""
    if isinstance(value, gmpy2.mpc):
        return coordinate(value.real) + sympy.I * coordinate(value.imag)
    if isinstance(value, gmpy2.mpfr):
        value = sympy.Float(symbolic(gmpy2.mpq(value)), precision=value.precision)
    number = symbolic(value)
    return sympy.S.Zero if number.is_Number and number.is_zero else number


def _boundary_problem(first: str, second: str, variable: str) -> Unsupported:
    texts = " and ".join(dict.fromkeys((brief(first), brief(second))))
    return Unsupported(
        f"data at two values of {variable} ({texts}) make a boundary value problem; use one point"
    )


def _values(statement: Statement, scope: Scope) -> list[Call]:
    """The unknowns of a statement, if each of them has a constant argument."""
    calls = []
    for tree in walk(statement.left, statement.right):
        if scope.is_unknown(tree):
            if not isinstance(tree, Call) or not any(_is_constant(part, scope) for part in tree.parts):
                return []
            calls.append(tree)
    return calls


def _is_constant(root: Tree, scope: Scope) -> bool:
    return not mentions_unknown(root, scope) and not _variables_in(root, scope)


def mentions_unknown(root: Tree, scope: Scope) -> bool:
    return any(map(scope.is_unknown, walk(root)))


def _variables_in(root: Tree, scope: Scope) -> set[str]:
    names = {tree.name for tree in walk(root) if isinstance(tree, Name)}
    names |= {tree.variable or scope.variables[0] for tree in walk(root) if isinstance(tree, Integrate)}
    return names & set(scope.variables)


def datum(statement: Statement, lowering: Lowering) -> Datum | None:
    """The statement as a datum, if it gives a known value to an unknown at the point."""
    scope = lowering.scope
    for call, value in ((statement.left, statement.right), (statement.right, statement.left)):
        if statement.relation == "!=" or not isinstance(call, Call) or mentions_unknown(value, scope):
            continue
        unknown, orders = lowering.jet(call)
        free = {i: part for i, part in enumerate(call.parts) if not _is_constant(part, scope)}
        names = {i: part.name for i, part in free.items() if isinstance(part, Name)}
        if (
            len(free) == len(call.parts)
            or len(names) < len(free)
            or set(names.values()) - set(scope.variables)
        ):
            continue
        if any(name != scope.variables[i] for i, name in names.items()):
            order = ", ".join(scope.variables)
            raise call.place.error(
                f"the arguments of {unknown.name} are in the order ({order}); check variables="
            )
        node = _value(value, tuple(free), lowering, brief(statement.text))
        return Datum(unknown, orders, frozenset(free), node, statement.text)
    return None


def _value(tree: Tree, free: tuple[int, ...], lowering: Lowering, text: str) -> Node:
    if isinstance(tree, Number) and isinstance(tree.value, Given):
        return _placed(tree.value, free, lowering, text)
    fixed = _variables_in(tree, lowering.scope) - {lowering.frame.variables[i] for i in free}
    if fixed:
        raise tree.place.error(f"the value in {text} depends on {min(fixed)}, which the datum fixes")
    return lowering.node(tree)


def _placed(given: Given, free: tuple[int, ...], lowering: Lowering, text: str) -> Node:
    """The series in the problem's variables, matched by name or else by position."""
    if isinstance(given.node, Constant):
        return given.node
    own, frame = given.frame.variables, lowering.frame
    by_name = {frame.variables[i]: i for i in free}
    if len(own) == len(free) and not set(own) <= set(by_name):
        targets = dict(enumerate(free))
    else:
        targets = {k: by_name[name] for k, name in enumerate(own) if name in by_name}
    if not targets or len(targets) < len(own) and not _depends_only_on(given.node, set(targets)):
        wanted = f"a series in {', '.join(by_name)}" if free else "a number"
        raise BadInput(f"the value in {text} must be {wanted}, and is a series in {', '.join(own)}")
    for k, i in targets.items():
        if given.frame.point[k] != frame.point[i]:
            raise BadInput(
                f"the series in {text} is not expanded at the problem's value of {frame.variables[i]}"
            )
    zero = lowering.build.constant(scalar(0))
    return Compose(
        given.node, tuple(lowering.offsets[targets[k]] if k in targets else zero for k in range(len(own)))
    )


def _depends_only_on(root: Node, indices: set[int]) -> bool:
    """Whether the definition shows that the series depends on no other variable."""
    return all(
        node.index in indices if isinstance(node, nodes.Variable) else isinstance(node, _TRANSPARENT)
        for node in reachable([root])
    )


def reachable(roots: Sequence[Node]) -> set[Node]:
    seen, stack = set(roots), list(roots)
    while stack:
        fresh = set(stack.pop().operands) - seen
        seen |= fresh
        stack += fresh
    return seen
