"""A definition as an element of a differential field where its derivatives span a finite space."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.definitions.graph import walk
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_rational
from lazyseries.engines.fixed_points import group_of
from lazyseries.engines.recurrences.elimination import solve_algebraic, solve_linear
from lazyseries.engines.recurrences.field import Field, NotDerived, Polynomial, Ratio, support
from lazyseries.engines.scope import Scope

# Their equations are not linear.
NONLINEAR_FUNCTIONS = frozenset({"tan", "tanh", "lambertw"})

_NODE_EFFORT = 15
_MAX_NESTING = 24
# A root of higher index, or a power of higher degree, is known by its logarithmic derivative alone.
_MAX_INDEX = 12
_MAX_EXPANDED_DEGREE = 256
# The coefficients on which a factor of an algebraic equation is tried.
_TRIAL_LENGTH = 12


@dataclasses.dataclass
class Lifting:
    """The values of definitions that the scope has accepted, where `variable` stands for their variable."""

    field: Field
    scope: Scope
    variable: Ratio
    # The compositions, reversions and groups of unknowns that are being lifted.
    enclosing: tuple[object, ...] = ()
    values: dict[nodes.Node, Ratio] = dataclasses.field(default_factory=dict)
    named: dict[object, Ratio] = dataclasses.field(default_factory=dict)
    # The equations of the system that is being solved.
    equations: list[Polynomial] = dataclasses.field(default_factory=list)

    def value(self, root: nodes.Node) -> Ratio:
        for node in walk([root], self._edges):
            if node not in self.values:
                self.values[node] = self._lift(node)
        return self.values[root]

    def _edges(self, node: nodes.Node) -> tuple[nodes.Node, ...]:
        if node in self.values:
            return ()
        self.field.effort.spend(_NODE_EFFORT)
        if self._is_polynomial(node) or isinstance(node, nodes.Reversion):
            return ()
        if not self._has_rule(node):
            raise NotDerived
        if isinstance(node, nodes.Unknown):
            if group_of(node) in self.enclosing:
                raise NotDerived
            return group_of(node).inputs
        return node.inners if isinstance(node, nodes.Compose) else node.operands

    def _has_rule(self, node: nodes.Node) -> bool:
        if isinstance(node, nodes.Embedded):
            return node.method == "auto" and node.domain is self.scope.domain
        if isinstance(node, nodes.Apply):
            return node.function not in NONLINEAR_FUNCTIONS
        return not isinstance(node, nodes.Map | nodes.Hadamard | nodes.Laplace)

    def _is_polynomial(self, node: nodes.Node) -> bool:
        form = node.memo.get(self.scope)
        return isinstance(node, nodes.Constant | nodes.Variable) or (form is not None and not form.terms)

    def _lift(self, node: nodes.Node) -> Ratio:
        field, values = self.field, self.values
        if self._is_polynomial(node):
            return self._polynomial(self.scope.form(node).polynomial)
        match node:
            case nodes.Sum():
                return field.sum(values[term] for term in node.terms)
            case nodes.Product():
                return field.multiply(values[node.left], values[node.right])
            case nodes.Quotient():
                return field.divide(values[node.left], values[node.right])
            case nodes.Derivative():
                return field.divide(field.derivative(values[node.argument]), self._speed())
            case nodes.Integral():
                return self._integral(values[node.argument])
            case nodes.Power():
                return self._power(values[node.argument], node.exponent)
            case nodes.Embedded():
                return values[node.argument]
            case nodes.Apply():
                return self._function(node, values[node.argument])
            case nodes.Compose(inners=(inner,)) if support(*values[inner]) == {0}:
                return self._inside(node, values[inner]).value(node.outer)
            case nodes.Reversion():
                return self._reversion(node)
            case nodes.Unknown():
                return self._unknown(node)
        raise NotDerived

    def _inside(self, what: object, variable: Ratio) -> Lifting:
        if len(self.enclosing) >= _MAX_NESTING:
            raise NotDerived
        return Lifting(self.field, self.scope, variable, (*self.enclosing, what))

    def _speed(self) -> Ratio:
        if support(*self.variable) != {0}:
            raise NotDerived
        return self.field.derivative(self.variable)

    def _polynomial(self, terms: dict[int, Element]) -> Ratio:
        field = self.field
        if self.variable == field.x and self.scope.domain is field.ground:
            low, others = min([0, *terms]), (0,) * (len(field.generators) - 1)
            field.effort.spend(len(terms))
            top = field.context.from_dict({(n - low, *others): c for n, c in terms.items()})
            return field.ratio(top, field.generators[0] ** -low)
        return field.sum(
            field.multiply(self._constant(c), field.power(self.variable, n)) for n, c in terms.items()
        )

    def _constant(self, c: Element) -> Ratio:
        field, domain = self.field, self.scope.domain
        value = c if domain is field.ground else as_rational(domain.to_sympy(c))
        if value is not None:
            return field.whole(field.unit * value)
        key = domain.to_sympy(c)
        if key not in self.named:
            index, self.named[key] = field.adjoin()
            field.derivatives[index] = field.zero
            field.units.add(index)
        return self.named[key]

    def _integral(self, integrand: Ratio) -> Ratio:
        field = self.field
        index, generator = field.adjoin()
        field.derivatives[index], field.integrates = field.multiply(integrand, self._speed()), True
        if support(*integrand) & field.free:
            field.free.add(index)
        return generator

    def _power(self, base: Ratio, exponent: object) -> Ratio:
        field, rational = self.field, as_rational(exponent)
        if rational is None:
            raise NotDerived
        p, q, present = int(rational.p), int(rational.q), support(*base)
        small = abs(p) * max(part.total_degree() for part in base) <= _MAX_EXPANDED_DEGREE
        if q == 1 and (small or present != {0} or field.ground.characteristic or len(base.top) == 1):
            return field.power(base, p)
        key = (str(base), rational)
        if key not in self.named:
            self.named[key] = self._radical(base, p, q, small and q <= _MAX_INDEX)
        return self.named[key]

    def _radical(self, base: Ratio, p: int, q: int, small: bool) -> Ratio:
        field, present = self.field, support(*base)
        index, root = field.adjoin()
        relation = None
        if small and present <= field.algebraic | field.free:
            power = field.power(base, p)
            relation = root.top**q * power.bottom - power.top
        if present & field.free:
            if relation is None:
                raise NotDerived
            field.free.add(index)
            self.equations.append(relation)
            return root
        rate = field.divide(field.derivative(base), base)
        if support(*rate) - field.algebraic:
            raise NotDerived
        field.derivatives[index] = field.multiply(rate, field.ratio(root.top * p, field.unit * q))
        field.units.add(index)
        if relation is not None:
            field.relations[index] = relation
        return root

    def _function(self, node: nodes.Apply, argument: Ratio) -> Ratio:
        field, key = self.field, (str(argument), node.function)
        if key in self.named:
            return self.named[key]
        if support(*argument) & field.free:
            raise NotDerived
        change = field.derivative(argument)
        if node.function != "log" and support(*change) - field.algebraic:
            raise NotDerived
        index, generator = field.adjoin()
        # The slope refers to the node itself.
        self.values[node] = self.named[key] = generator
        rate = field.multiply(self.value(slope(node)), change) if change.top else change
        field.derivatives[index], field.integrates = rate, True
        if node.function == "exp":
            field.units.add(index)
        return generator

    @contextmanager
    def _unknowns(self, count: int) -> Iterator[list[int]]:
        """New generators, which are the free ones during the block."""
        field, outer = self.field, self.field.free
        indices = [field.adjoin()[0] for _ in range(count)]
        field.free = set(indices)
        yield indices
        field.free = outer

    def _reversion(self, node: nodes.Reversion) -> Ratio:
        field = self.field
        if support(*self.variable) != {0}:
            raise NotDerived
        with self._unknowns(1) as (index,):
            inside = self._inside(node, field.whole(field.generators[index]))
            equation = field.subtract(inside.value(node.argument), self.variable).top
            trial = partial(self._may_vanish, node, index)
            return solve_algebraic(field, [equation, *inside.equations], index, trial)

    def _unknown(self, node: nodes.Unknown) -> Ratio:
        field, group = self.field, group_of(node)
        if not group.recursive and not node.initial and isinstance(node.definition, nodes.Node):
            return self.values[node.definition]
        if support(*self.variable) != {0}:
            raise NotDerived
        with self._unknowns(len(group.unknowns)) as indices:
            generators = [field.whole(field.generators[index]) for index in indices]
            inside = self._inside(group, self.variable)
            inside.values.update(zip(group.unknowns, generators))
            inside.values.update((part, self.values[part]) for part in group.inputs)
            residuals = [
                residual.top for unknown in group.unknowns for residual in inside._residuals(unknown)
            ]
            solved = None if inside.equations else solve_linear(field, residuals, generators)
            if solved is not None:
                self.values.update(zip(group.unknowns, solved))
                return self.values[node]
            index = indices[group.unknowns.index(node)]
            trial = partial(self._may_vanish, node, index)
            return solve_algebraic(field, residuals + inside.equations, index, trial)

    def _residuals(self, unknown: nodes.Unknown) -> list[Ratio]:
        definition = unknown.definition
        if isinstance(definition, Implicit):
            return list(map(self.value, definition.residuals)) if unknown is definition.unknowns[0] else []
        if definition is None:
            raise NotDerived
        residual = self.field.subtract(self.values[unknown], self.value(definition))
        # The definition need not give the initial coefficients.
        form = self.scope.form
        defect = {n: form(unknown).entry(n) - form(definition).entry(n) for n in range(len(unknown.initial))}
        return [self.field.subtract(residual, self._polynomial({n: c for n, c in defect.items() if c}))]

    def _may_vanish(self, node: nodes.Node, index: int, polynomial: Polynomial) -> bool:
        """False if the first coefficients prove that the polynomial does not vanish at the node."""
        domain, form = self.scope.domain, self.scope.form(node)
        if self.variable != self.field.x or domain is not self.field.ground:
            return True
        self.field.effort.spend(5 * len(polynomial))
        series, total = domain.block([form.entry(n) for n in range(_TRIAL_LENGTH)]), domain.block([])
        for exponents, c in polynomial.terms():
            power = series.pow_trunc(int(exponents[index]), _TRIAL_LENGTH)
            total += power.left_shift(min(int(exponents[0]), _TRIAL_LENGTH)) * (domain.zero + c)
        return not total.truncate(_TRIAL_LENGTH).length()
