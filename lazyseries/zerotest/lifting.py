"""From a definition to an element of a differential field."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from flint import fmpq

from lazyseries import budget
from lazyseries.caching import cached_property
from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.definitions.graph import components, substitute, walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame, Problem
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.rationals import QQ
from lazyseries.domains.scalars import as_integer, as_rational
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.fixed_points import group_of
from lazyseries.engines.scope import Scope
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import settled
from lazyseries.zerotest import exponentials
from lazyseries.zerotest.exponentials import Divisors, Exponentials, Refined
from lazyseries.zerotest.field import Field, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.generators import Antiderivative, Function, Substitution
from lazyseries.zerotest.outcome import Stuck
from lazyseries.zerotest.ranking import rerank
from lazyseries.zerotest.systems import Derivative, Unknown, solve_system

# A power with a larger denominator is known by its derivative alone.
_MAX_ROOT_INDEX = 1000

_OPAQUE: dict[type, str] = {
    nodes.Source: "a series that is given by its coefficients",
    nodes.Map: "a series with mapped coefficients",
    nodes.Hadamard: "a Hadamard product",
    nodes.Laplace: "a Laplace or Borel transform",
    nodes.Infinite: "an infinite sum or product",
    nodes.Embedded: "a series from another domain",
    nodes.Compose: "a composition that has no equation of its own",
}


@dataclass(frozen=True, eq=False)
class _Solved:
    problem: Problem
    series: Mapping[str, Node]

    @cached_property
    def residuals(self) -> list[Node]:
        images: dict[Node, Node] = {u: self.series[u.name] for u in self.problem.unknowns}
        return substitute((equation.residual for equation in self.problem.equations), images)


def record_equations(problem: Problem, series: Mapping[str, Node]) -> None:
    """Note that these series solve the problem. Its equations are a better system than their definitions."""
    solved = _Solved(problem, series)
    for node in series.values():
        if not isinstance(node, nodes.Constant | nodes.Variable):
            node.memo.setdefault("equations", solved)


class Options(NamedTuple):
    # Whether solutions go by their problems' equations, and not by their definitions.
    stated: bool = True
    # Whether addition theorems are applied, and first integrals sought.
    expanded: bool = True
    # The variable whose derivatives the equations are solved for first.
    direction: int | None = None
    # Whether the claim decides the ranking, and not the order in which the series are met.
    reranked: bool = False


def lift(node: Node, scope: Scope, frame: Frame, options: Options) -> tuple[Field, Fraction]:
    """The series as an element of a field."""
    divisors = Divisors()
    while True:
        divisors.met = 0
        lifter = _Lifter(Field(scope, frame, options.direction), divisors, {}, options)
        try:
            claim = lifter.field.normal(lifter.lift(node))
        except Refined:
            budget.check()
            continue
        if options.reranked:
            rerank(lifter.field, claim.top)
        return lifter.field, claim


def plain_frame(arity: int) -> Frame:
    """Names for variables that have none."""
    names = ("x", "y", "z")[:arity] if arity <= 3 else tuple(f"x{i + 1}" for i in range(arity))
    return Frame(names, (sympy.S.Zero,) * arity)


class _Lifter:
    def __init__(
        self, field: Field, divisors: Divisors, family: dict[int, _Lifter], options: Options
    ) -> None:
        self.field, self.scope, self.family, self.options = field, field.scope, family, options
        self.exponentials = Exponentials(field, divisors, options.expanded)
        self.done: dict[Node, Fraction] = {}
        self.inverses: dict[Node, Node] = {}
        family[field.arity] = self

    def lift(self, root: Node) -> Fraction:
        for members in components([root], self._edges):
            if members[0] in self.done:
                continue
            if self._has_equations(members):
                self._system(members)
            else:
                self._evaluate(members)
        return self.done[root]

    def _has_equations(self, members: list[Node]) -> bool:
        return len(members) > 1 or members[0] in self._edges(members[0])

    def _solved(self, node: Node) -> _Solved | None:
        solved: _Solved | None = node.memo.get("equations") if self.options.stated else None
        return solved if solved and len(solved.problem.frame.variables) == self.field.arity else None

    def _edges(self, node: Node) -> tuple[Node, ...]:
        if node in self.done:
            return ()
        if solved := self._solved(node):
            return (node, *solved.series.values(), *solved.residuals)
        if isinstance(node, nodes.Reversion):
            if node not in self.inverses:
                self.inverses[node] = nodes.Compose(node.argument, (node,)) - nodes.Variable(0)
            return (self.inverses[node],)
        if isinstance(node, nodes.Unknown):
            if isinstance(node.definition, Implicit):
                return node.definition.unknowns + node.definition.residuals
            if node.definition is not None:
                return (node, node.definition) if node.initial else (node.definition,)
        if isinstance(node, nodes.Compose) and len(node.inners) != self.field.arity:
            return node.inners
        if isinstance(node, nodes.Embedded) and not self._reads_alike(node):
            return ()
        return node.operands

    def _reads_alike(self, node: nodes.Embedded) -> bool:
        return node.domain is self.scope.domain or {node.domain, self.scope.domain} == {QQ, SYMBOLIC}

    def _evaluate(self, roots: Iterable[Node]) -> None:
        for node in walk(roots, self._edges):
            if node not in self.done:
                budget.check()
                self.done[node] = self._operation(node)

    def _system(self, members: list[Node]) -> None:
        """Lift series that depend on one another."""
        field = self.field
        names = {node: name for node in members if (name := self._unknown_name(node)) is not None}
        order = [node for m in names if (solved := self._solved(m)) for node in solved.series.values()]
        unknowns = {
            node: Unknown(field, node, names[node])
            for node in dict.fromkeys([*order, *names])
            if node in names
        }
        orders = _orders(members, unknowns)
        system = next(field.serials)
        for node, unknown in unknowns.items():
            # An unknown that is differentiated less is more likely to be given by the others.
            unknown.system, unknown.priority = system, -orders[node]
            self.done[node] = unknown.jet().fraction
        self._evaluate(members)
        for node, unknown in unknowns.items():
            data = solved.problem.data if (solved := self._solved(node)) else ()
            own = (
                d for d in data if d.free and d.unknown.name == unknown.name and field.direction is not None
            )
            unknown.data = [(d.orders, d.free, self.lift(d.value)) for d in own]
        equations = list(dict.fromkeys(f for node in unknowns for f in self._equations(node)))
        if any(isinstance(node, nodes.Compose) and node.outer in members for node in members):
            field.facts += equations
            for unknown in unknowns.values():
                unknown.origin = "the solution of a functional equation"
        else:
            integrals = self.options.expanded and not self.scope.domain.characteristic
            solve_system(list(unknowns.values()), equations, integrals)
            for unknown in unknowns.values():
                self._as_evolution(unknown)

    def _as_evolution(self, unknown: Unknown) -> None:
        """Let u = f + an integral be known by its derivative and its boundary, as a solution is."""
        field, node, t = self.field, unknown.node, self.field.direction
        if t is None or self._solved(node) or not unknown.has_rule_in(t) or unknown.is_closed:
            return
        if isinstance(node, nodes.Unknown) and isinstance(node.definition, Node) and not node.initial:
            value = self.done[node.definition]
            if not any(isinstance(g, Derivative) and g.level for g in field.occurring(value)):
                unknown.data = [((0,) * field.arity, frozenset(range(field.arity)) - {t}, value)]
                unknown.relations = list

    def _unknown_name(self, node: Node) -> str | None:
        if solved := self._solved(node):
            return next(name for name, series in solved.series.items() if series is node)
        return (
            "inverse"
            if isinstance(node, nodes.Reversion)
            else node.name
            if isinstance(node, nodes.Unknown)
            else None
        )

    def _equations(self, node: Node) -> list[Fraction]:
        if solved := self._solved(node):
            return [self.done[residual] for residual in solved.residuals]
        if not isinstance(node, nodes.Unknown) or node.definition is None:
            return [self.done[self.inverses[node]]]
        if isinstance(node.definition, Implicit):
            return [self.done[residual] for residual in node.definition.residuals]
        equation = self.done[node] - self.done[node.definition]
        if node.initial:
            # The definition need not hold of the coefficients that were set.
            form = group_of(node).scope(self.scope).form(node - node.definition)
            equation -= self._polynomial(form, form.degrees(len(node.initial)))
        return [equation]

    def _polynomial(self, form: Form, degrees: Iterable[int]) -> Fraction:
        entries = (form.grading.terms(n, settled(form.entry(n))) for n in degrees)
        return self.field.polynomial(term for entry in entries for term in entry.items())

    def _operation(self, node: Node) -> Fraction:
        field, operands = self.field, [self.done[operand] for operand in self._edges(node)]
        match node:
            case nodes.Constant(value=value):
                return field.constant(self.scope.domain.convert(value))
            case nodes.Variable(index=index):
                return field.variables[index]
            case nodes.Sum():
                return sum(operands, field.zero)
            case nodes.Product():
                return operands[0] * operands[1]
            case nodes.Quotient():
                return operands[0] / operands[1]
            case nodes.Power() if (exponent := as_integer(node.exponent)) is not None:
                return operands[0] ** exponent
            case nodes.Derivative(variable=index):
                return field.diff(operands[0], index)
            case nodes.Unknown() | nodes.Embedded() if operands:
                return operands[0]
        form = self.scope.form(node)
        if not form.terms:
            return self._polynomial(form, form.polynomial)
        return self._new_series(node, [field.normal(operand) for operand in operands])

    def _new_series(self, node: Node, operands: list[Fraction]) -> Fraction:
        match node:
            case nodes.Power():
                return self._power(node, operands[0])
            case nodes.Compose() if (composed := self._composition(node)) is not None:
                return composed
            case nodes.Apply() | nodes.Integral() if self.scope.domain.characteristic:
                pass
            case nodes.Apply(function=function) if function in exponentials.FUNCTIONS:
                return self.exponentials.apply(function, operands[0], node.argument)
            case nodes.Apply():
                return self._function(node, node.function, operands[0]).fraction
            case nodes.Integral(variable=index):
                return Antiderivative.of(self.field, node, operands[0], index)
        return self._opaque(node, operands)

    def _function(self, node: nodes.Apply | nodes.Power, key: Hashable, argument: Fraction) -> Function:
        g = self.field.interned((key, argument), lambda: Function(self.field, node, argument))
        if g.node is node:
            self.done[node] = g.fraction
            g.slope = self.lift(slope(node))
            if key == "lambertw":
                g.known = [g.fraction * self.lift(nodes.Apply("exp", node)) - argument]
        return g

    def _power(self, node: nodes.Power, base: Fraction) -> Fraction:
        exponent = as_rational(node.exponent)
        if exponent is None or exponent.q > _MAX_ROOT_INDEX:
            # Modulo a prime, exponents with the same residue give different powers.
            key = (
                self.field.constant(self.scope.domain.convert(node.exponent))
                if exponent is None
                else exponent
            )
            return self._function(node, ("power", key), base).fraction
        root = self._function(nodes.Power(node.argument, fmpq(1, exponent.q)), int(exponent.q), base)
        root.known = [root.fraction ** int(exponent.q) - base]
        whole, rest = divmod(int(exponent.p), int(exponent.q))
        return base**whole * root.fraction**rest if exponent > 0 else root.fraction ** int(exponent.p)

    def _composition(self, node: nodes.Compose) -> Fraction | None:
        arity = len(node.inners)
        if arity not in self.family:
            field = Field(self.scope.over(self.scope.domain, (1,) * arity), plain_frame(arity))
            _Lifter(field, self.exponentials.divisors, self.family, self.options)
        source = self.family[arity]
        outer = source.field.normal(source.lift(node.outer))
        images = tuple(self.field.normal(self.done[inner]) for inner in node.inners)
        if source is self and list(images) == self.field.variables:
            return outer
        forms = [self.scope.form(inner) for inner in node.inners]
        vanish = all(form.grading.is_zero(settled(form.entry(n))) for form in forms for n in form.degrees(1))
        # Only a polynomial can be taken at a series with a constant term.
        if not vanish and any(g.kind > Kind.VARIABLE for g in source.field.occurring(outer)):
            return None
        try:
            return Substitution(source.field, self.field, node.inners, images)(outer)
        except Stuck:
            return None

    def _opaque(self, node: Node, operands: list[Fraction]) -> Fraction:
        """A series with no equation. The same operation on the same series is the same series."""
        origin = _OPAQUE.get(type(node), "a series that has no algebraic equation")
        key: object = node
        if isinstance(node, nodes.Hadamard | nodes.Laplace | nodes.Apply | nodes.Integral):
            options = (getattr(node, name, None) for name in ("inverse", "function", "variable"))
            key = (type(node), *options, *operands)
        elif isinstance(node, nodes.Embedded):
            key = (node.argument, node.domain)
        return self.field.interned(key, lambda: Unknown(self.field, node, None, origin).jet()).fraction


def _orders(members: list[Node], unknowns: Iterable[Node]) -> dict[Node, int]:
    """The highest order in which each unknown occurs."""
    orders = dict.fromkeys(unknowns, 0)
    for node in members:
        order = 0
        while isinstance(node, nodes.Derivative) and node not in orders:
            node, order = node.argument, order + 1
        if node in orders:
            orders[node] = max(orders[node], order)
    return orders
