"""Equations in t and u that hold an unknown at a non-zero value of u, as Tutte's for maps holds F(t, 1).

That has a meaning when each coefficient in t is a polynomial in u. So u becomes a parameter of a series in t.
"""

from functools import cache, partial
from typing import Any

import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.expressions import to_sympy
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, rational_value
from lazyseries.definitions.weights import weights_for
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer, symbolic
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Unsupported
from lazyseries.solvers.partial.fitting import check_datum
from lazyseries.solvers.partial.functional import explicit_rules, require_exact
from lazyseries.solvers.partial.task import Candidate, Tally, Task


def catalytic_variable(task: Task) -> int | None:
    """Of two variables, one for which an equation has a rational number off the expansion point."""
    parts = walk(equation.residual for equation in task.equations if task.arity == 2)
    inners = (node.inners for node in parts if isinstance(node, nodes.Compose) and task.jets.of(node))
    return next((i for pair in inners for i, inner in enumerate(pair) if rational_value(inner)), None)


def by_polynomial_coefficients(task: Task, catalytic: int) -> Tally:
    """The only solution whose coefficients in the other variable are polynomials in this one."""
    rules = {rule.cone.vertex.unknown: rule for rule in explicit_rules(task)}
    if any(task.frame.point) or any(rule.cone.vertex.order for rule in rules.values()):
        raise Unsupported("an unknown at a non-zero argument needs equations F = ..., expanded at the origin")
    size, u = (sympy.Symbol(task.frame.variables[i]) for i in (1 - catalytic, catalytic))
    unknowns = {name: nodes.Unknown(name) for name in rules}
    images: dict[Node, Node] = {task.jets.node(rules[name].cone.vertex): f for name, f in unknowns.items()}
    for node in walk(rule.value for rule in rules.values()):
        if isinstance(node, nodes.Quotient):
            _require_polynomial(task, node, size, u)
        if node not in images:
            images[node] = _in_one_variable(node, [images[a] for a in node.operands], catalytic, u)
    definitions = {f: images[rules[name].value] for name, f in unknowns.items()}
    if weights_for(definitions, 1) is None:
        raise Unsupported(f"the equations do not give each power of {size} from the lower ones")
    for unknown, definition in definitions.items():
        unknown.definition = definition
    series = {name: _in_two_variables(task, f, catalytic, u) for name, f in unknowns.items()}
    for datum in task.data:
        check_datum(task, datum, datum.cone, series)
    note = (
        f"The equations give each coefficient in {size}, taken to be a polynomial in {u}, from earlier ones."
    )
    return Tally([Candidate(series, (note,))])


def _require_polynomial(task: Task, division: nodes.Quotient, size: Any, u: Any) -> None:
    """Raise unless a division keeps the coefficients polynomials."""
    divisor = to_sympy(division.right, task.frame)
    start = divisor.subs(size, 0)
    if start.is_Rational and start != 0:
        return
    roots = sympy.roots(divisor, u) if divisor.free_symbols == {u} and divisor.is_polynomial(u) else {}
    if not roots or sum(roots.values()) < sympy.degree(divisor, u):
        raise Unsupported(f"a divisor must be a polynomial in {u}, or a non-zero number where {size} is zero")
    for root, multiplicity in roots.items():
        require_exact(task, division, u, root, multiplicity)


def _in_one_variable(node: Node, operands: list[Node], catalytic: int, u: Any) -> Node:
    match node:
        case nodes.Variable():
            return nodes.Constant(u) if node.index == catalytic else nodes.Variable(0)
        case nodes.Constant() | nodes.Sum() | nodes.Product() | nodes.Quotient():
            return node.rebuilt(*operands)
        case nodes.Power() if (as_integer(node.exponent) or 0) > 0:
            return node.rebuilt(*operands)
        case nodes.Derivative() if node.variable == catalytic:
            return nodes.Map(operands[0], lambda _, c: sympy.diff(c, u))
        case nodes.Compose():
            other, value = node.inners[1 - catalytic], rational_value(node.inners[catalytic])
            if isinstance(other, nodes.Variable) and other.index != catalytic and value is not None:
                return nodes.Map(operands[0], partial(_evaluated, u, symbolic(value)))
    raise Unsupported(f"an equation with an unknown at a non-zero value of {u} must be rational otherwise")


def _evaluated(u: Any, value: Any, _: int, c: Any) -> Any:
    return c.subs(u, value)


def _in_two_variables(task: Task, unknown: Node, catalytic: int, u: Any) -> Node:
    scope = task.scope.over(SYMBOLIC, (1,))

    @cache
    def row(n: int) -> dict[int, Element]:
        return dict(enumerate(SYMBOLIC.coefficients_in(scope.form(unknown).entry(n), u) or ()))

    return nodes.Source(lambda e: SYMBOLIC.export(row(e[1 - catalytic]).get(e[catalytic], SYMBOLIC.zero)))
