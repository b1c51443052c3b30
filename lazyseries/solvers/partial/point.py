"""The values of the jets at the expansion point, as far as the data and the equations fix them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.functions import slope
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer
from lazyseries.errors import NoSolution, Undecided
from lazyseries.solvers.partial.elimination import Algebra, Row, Sparse
from lazyseries.solvers.partial.task import Condition, Task

# A product or a power that may have more terms is left unexpanded.
_MAX_TERMS = 2000
_MAX_POWER = 64
_MAX_CASES = 256


class Point:
    """The data, and further `values` of jets. `choices` names those that were picked among several."""

    def __init__(
        self, task: Task, values: Mapping[Jet, Element] | None = None, choices: tuple[str, ...] = ()
    ):
        self.task, self.values, self.choices = task, dict(values or {}), choices
        self._algebra = Algebra(task.scope.domain)
        self._evaluated: dict[Node, Sparse] = {}
        # What has no value yet: a jet, or a node that is no polynomial in such jets.
        self._open: list[Node] = []
        # What may have a pole, so that a factor that vanishes does not make it vanish.
        self._unbounded: set[Node] = set()

    def given(self, values: Mapping[Jet, Element], *choices: str) -> Point:
        """The point with more values."""
        return Point(self.task, {**self.values, **values}, self.choices + choices)

    def jet(self, jet: Jet) -> Element | None:
        """The value of a jet, if it has one."""
        for datum in self.task.data:
            if datum.cone.holds(jet):
                return self.task.at_point(datum.value, jet.over(datum.cone.vertex))
        return self.values.get(jet)

    def value(self, node: Node) -> Element | None:
        """The value of a node, if the known jets fix it."""
        return self._algebra.number(self._polynomial(node))

    def is_unit(self, node: Node) -> bool:
        """Whether a node is known not to vanish; what that assumes of parameters is noted."""
        c = self.value(node)
        return c is not None and self.task.nonzero(c)

    def require_analytic(self, condition: Condition, exempt: Sequence[Node] = ()) -> None:
        """Raise unless the point is clear of the poles and branch points of an equation."""
        jets = self.task.jets
        for node in jets.parts(condition.residual):
            if jets.of(node) and node not in exempt and not self._is_analytic(node):
                raise Undecided(
                    f"{condition.text} has a divisor or a function that is singular at the expansion point, "
                    "or whose value there the data leave open"
                )

    def require_determinate(self, condition: Condition) -> None:
        """Raise if an equation multiplies what vanishes at the point by what may have a pole there."""
        for node in self.task.jets.parts(condition.residual):
            if isinstance(node, nodes.Product) and self.task.jets.of(node):
                values = [self._polynomial(factor) for factor in node.operands]
                if not all(values) and not self._unbounded.isdisjoint(node.operands):
                    raise Undecided(f"in {condition.text} a zero meets a pole; clear the denominators")

    def _is_analytic(self, node: Node) -> bool:
        if isinstance(node, nodes.Quotient):
            return self.is_unit(node.right)
        if isinstance(node, nodes.Power):
            return (as_integer(node.exponent) or 0) > 0 or self.is_unit(node.argument)
        if isinstance(node, nodes.Apply) and node.function not in (
            "exp",
            "sin",
            "cos",
            "sinh",
            "cosh",
            "erf",
        ):
            return self.value(slope(node)) is not None
        return True

    def cases(self, conditions: Sequence[Condition]) -> list[Point]:
        """Points with more values, one of which each solution has. `NoSolution` if there are none."""
        found: list[Point] = []
        stack, failures = [self], []
        while stack:
            budget.check()
            if len(found) + len(stack) > _MAX_CASES:
                raise Undecided("the equations allow too many values at the expansion point; give some")
            point = stack.pop()
            try:
                following = point._consequences(conditions)
            except NoSolution as error:
                failures.append(error)
                continue
            found += [] if following else [point]
            stack += reversed(following)
        if not found:
            raise failures[0]
        return found

    def _consequences(self, conditions: Sequence[Condition]) -> list[Point]:
        """The cases after one round of elimination; none if it shows nothing new."""
        algebra, task = self._algebra, self.task
        rows = algebra.echelon([self._polynomial(condition.residual) for condition in conditions])
        jets = {i: task.jets.jet_at[node] for i, node in enumerate(self._open) if node in task.jets.jet_at}
        rows = self._telling([row for row in rows if algebra.symbols(row.polynomial) <= jets.keys()])
        for row in rows:
            for divisor in row.divisors.values():
                task.nonzero(divisor)
        if not rows:
            return []
        p = rows[0].polynomial
        if algebra.degree(p) == 1:
            return [self.given({jets[max(q)[0]]: algebra.roots(q)[0] for q, _, _ in rows})]
        if not (roots := algebra.roots(p)):
            texts = " and ".join(conditions[i].text for i in sorted(rows[0].sources))
            raise NoSolution(f"at the expansion point, with these data, {texts} cannot hold")
        jet, written = jets[max(p)[0]], task.scope.domain.to_sympy
        return [self.given({jet: c}, f"{task.datum_name(jet)} = {written(c)}") for c in roots]

    def _telling(self, rows: list[Row]) -> list[Row]:
        """Of the consequences in at most one jet, one of least degree; or all such, if they are linear."""
        algebra = self._algebra
        single = [row for row in rows if len(algebra.symbols(row.polynomial)) <= 1]
        if not single:
            for p in algebra.eliminants([row.polynomial for row in rows]):
                single.append(reduce(lambda a, b: a.using(b, a.polynomial), rows, Row(p, frozenset(), {})))
        least = min((algebra.degree(row.polynomial) for row in single), default=0)
        lowest = [row for row in single if algebra.degree(row.polynomial) == least]
        return lowest if least == 1 else lowest[:1]

    def _polynomial(self, root: Node) -> Sparse:
        done = self._evaluated
        if root not in done:
            for node in self.task.jets.parts(root):
                if node not in done:
                    p = self._evaluate(node)
                    if p is None:
                        p = self._algebra.symbol(len(self._open))
                        self._open.append(node)
                    done[node] = p
                    if self._may_have_pole(node):
                        self._unbounded.add(node)
        return done[root]

    def _may_have_pole(self, node: Node) -> bool:
        if not self.task.jets.of(node) or node in self.task.jets.jet_at:
            return False
        if not self._unbounded.isdisjoint(node.operands):
            return True
        if isinstance(node, nodes.Power):
            exponent = nodes.rational_value(nodes.Constant(node.exponent))
            return (exponent is None or exponent < 0) and not self.value(node.argument)
        return isinstance(node, nodes.Quotient) and not self.value(node.right)

    def _evaluate(self, node: Node) -> Sparse | None:
        algebra, jets = self._algebra, self.task.jets
        if node in jets.jet_at:
            c = self.jet(jets.jet_at[node])
            return None if c is None else algebra.constant(c)
        if not jets.of(node):
            return algebra.constant(self.task.at_point(node, jets.origin))
        operands = [self._evaluated[operand] for operand in node.operands]
        linear = isinstance(node, nodes.Sum) or any(isinstance(a, nodes.Constant) for a in node.operands)
        if not linear and not self._unbounded.isdisjoint(node.operands):
            return None
        match node:
            case nodes.Sum():
                return algebra.significant(reduce(algebra.add, operands), self._summands(node))
            case nodes.Product() if len(operands[0]) * len(operands[1]) <= _MAX_TERMS:
                return algebra.multiply(*operands)
            case nodes.Quotient() if c := algebra.number(operands[1]):
                return algebra.multiply(operands[0], algebra.constant(algebra.domain.one / c))
            case nodes.Power():
                return self._power(operands[0], node)
            case nodes.Apply() if (c := algebra.number(operands[0])) is not None:
                return algebra.constant(algebra.domain.apply(node.function, c))
            case nodes.Integral():
                return {}
            case nodes.Compose() if not any(operands[1:]):
                return operands[0]
        return None

    def _summands(self, root: Node) -> Iterator[Sparse]:
        """The terms of a sum, with the sums among them opened."""
        stack, seen = [root], {root}
        while stack:
            node = stack.pop()
            negated = isinstance(node, nodes.Product) and nodes.rational_value(node.left) == -1
            if (negated or isinstance(node, nodes.Sum)) and all(a in self._evaluated for a in node.operands):
                stack += [a for a in node.operands[negated:] if a not in seen]
                seen.update(node.operands)
            else:
                yield self._evaluated[node]

    def _power(self, base: Sparse, node: nodes.Power) -> Sparse | None:
        algebra, k = self._algebra, as_integer(node.exponent) or 0
        if c := algebra.number(base):
            return algebra.constant(c**k if k else algebra.domain.power(c, node.exponent))
        if k > 0 and not base:
            return base
        if 0 < k <= _MAX_POWER and (k + 1) ** (len(base) - 1) <= _MAX_TERMS:
            return reduce(algebra.multiply, [base] * k)
        return None
