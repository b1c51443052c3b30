"""Syntax trees to the definition graph."""

from collections.abc import Mapping

from lazyseries import budget, limits
from lazyseries.definitions.nodes import (
    Compose,
    Constant,
    Integral,
    Node,
    Sum,
    Unknown,
    Variable,
    rational_value,
)
from lazyseries.definitions.problem import Equation, Frame
from lazyseries.domains.scalars import scalar
from lazyseries.errors import Unsupported
from lazyseries.syntax.builder import Builder
from lazyseries.syntax.scope import Scope
from lazyseries.syntax.spelling import spelled
from lazyseries.syntax.tree import (
    Add,
    Call,
    Diff,
    Function,
    Integrate,
    Mul,
    Name,
    Number,
    Orders,
    Place,
    Pow,
    Statement,
    Tree,
    brief,
)


class Lowering:
    """Gives the node of each tree, in one scope and at one expansion point."""

    def __init__(self, scope: Scope, frame: Frame, unknowns: Mapping[str, Unknown]) -> None:
        self.scope = scope
        self.frame = frame
        self.unknowns = unknowns
        self.build = Builder()
        self.offsets = tuple(Variable(index) for index in range(len(frame.variables)))
        self._point = [self.build.constant(scalar(value)) for value in frame.point]
        self._done: dict[Tree, Node] = {}

    def node(self, root: Tree) -> Node:
        done, stack = self._done, [root]
        while stack:
            tree = stack[-1]
            if waiting := [part for part in tree.parts if part not in done]:
                stack += reversed(waiting)
            elif stack.pop() not in done:
                budget.check()
                done[tree] = self._lower(tree, [done[part] for part in tree.parts])
        return done[root]

    def equation(self, statement: Statement) -> Equation:
        left, right = self.node(statement.left), self.node(statement.right)
        return Equation(left, right, self.build.subtract(left, right, statement.left.place), statement.text)

    def jet(self, tree: Name | Call) -> tuple[Unknown, tuple[int, ...]]:
        """The unknown that a name or a call stands for, and the orders of its derivative."""
        stem, orders = self.scope.jet(tree.name)
        if isinstance(tree, Call):
            if len(tree.parts) != len(self.offsets):
                raise tree.place.error(
                    f"{brief(stem)} takes an argument for each variable ({', '.join(self.frame.variables)}), "
                    f"and has {len(tree.parts)}; check variables="
                )
            orders += tree.orders
        return self.unknowns[stem], self._counts(orders, tree.place)

    def _lower(self, tree: Tree, parts: list[Node]) -> Node:
        build, place = self.build, tree.place
        match tree:
            case Name():
                return self._name(tree)
            case Number():
                return build.constant(tree.value)
            case Mul():
                split = len(parts) - tree.divisors
                return build.multiply(parts[:split], parts[split:], place)
            case Add():
                return build.add(parts, place)
            case Pow():
                self._check_power(tree, parts[1])
                return build.power(parts[0], parts[1], place)
            case Call():
                return self._call(tree, parts)
            case Function():
                return build.apply(tree.name, parts[0], place)
            case Diff():
                return self._derivative(tree, parts[0])
            case Integrate():
                return self._integral(tree, parts)
        raise TypeError(type(tree))

    def _name(self, tree: Name) -> Node:
        name, scope = tree.name, self.scope
        if name in scope.variables:
            index = scope.variables.index(name)
            return self.build.add([self._point[index], self.offsets[index]], tree.place)
        if name in scope.constants and tree.symbol is None:
            return self.build.constant(scope.constants[name])
        if name in scope.parameters:
            return self.build.constant(scope.parameters[name])
        return self.build.derivative(*self.jet(tree))

    def _call(self, tree: Call, arguments: list[Node]) -> Node:
        outer = self.build.derivative(*self.jet(tree))
        inners = tuple(self._offset(node, at, tree.place) for node, at in zip(arguments, self._point))
        return outer if inners == self.offsets else self.build.shared(Compose, outer, inners)

    def _offset(self, node: Node, point: Node, place: Place) -> Node:
        """node - point, with the point cancelled against the constant term of a sum."""
        if rational_value(point) == 0:
            return node
        if node is point:
            return self.build.constant(scalar(0))
        negated = self.build.subtract(self.build.constant(scalar(0)), point, place)
        return self.build.add([*(node.terms if isinstance(node, Sum) else [node]), negated], place)

    def _derivative(self, tree: Diff, node: Node) -> Node:
        operand = tree.parts[0]
        if isinstance(operand, Name) and not self.scope.is_unknown(operand):
            if operand.name not in self.scope.variables:
                raise tree.place.error(f"{brief(operand.name)} is differentiated, but it is not an unknown")
            if tree.orders[0][0] is None:
                raise tree.place.error(
                    f"{operand.name} is a variable and cannot be an unknown; change variables="
                )
        return self.build.derivative(node, self._counts(tree.orders, tree.place))

    def _integral(self, tree: Integrate, parts: list[Node]) -> Node:
        index = self._index(tree.variable, tree.place)
        if parts[1:] and parts[1] is not self._point[index]:
            raise Unsupported("an integral must start at the expansion point")
        return self.build.shared(Integral, parts[0], index)

    def _counts(self, orders: Orders, place: Place) -> tuple[int, ...]:
        counts = [0] * len(self.offsets)
        for by, count in orders:
            counts[self._index(by, place)] += count
        if sum(counts) > limits.MAX_DERIVATIVE_ORDER:
            raise place.limit(
                f"the order of a derivative is above the limit of {limits.MAX_DERIVATIVE_ORDER:,}"
            )
        return tuple(counts)

    def _index(self, by: str | int | None, place: Place) -> int:
        variables = self.frame.variables
        if isinstance(by, int):
            return by
        if by in variables:
            return variables.index(by)
        if by is not None:
            raise place.error(
                f"{brief(by)} is not among the variables ({', '.join(variables)}); give variables="
            )
        if len(variables) > 1:
            raise place.error(f"there are several variables, so name one, as in diff(u, {variables[0]})")
        return 0

    def _check_power(self, tree: Pow, exponent: Node) -> None:
        """Refuse y^(4), which may be a derivative, and xe^x."""
        base = tree.parts[0]
        if not isinstance(base, Name) or base.name in self.scope.literal - set(self.unknowns):
            return
        name = brief(base.name)
        if tree.like_order and self.scope.is_unknown(base):
            value = rational_value(exponent)
            if value is not None and value.q == 1 and value > 1:
                raise tree.place.error(
                    f"{name}^(n) may be a power or a derivative; write {name}^n, or primes or diff({name}, "
                    f"{self.frame.variables[0]}, n)"
                )
        elif name.endswith("e") and name != "e" and name in self.scope.parameters:
            product = spelled(name[:-1], (*self.scope.variables, *self.scope.unknowns))
            if (product or len(name) == 2) and not isinstance(exponent, Constant):
                raise base.place.error(f"{name} looks like a product; write {name[:-1]}*e^..., or rename it")
