"""From a definition to operations on blocks."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from functools import singledispatch
from typing import Any, TypeAlias, cast

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.engines.newton.operations import Approximation, Leaf, Operation
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported

# A rule yields the nodes that it needs, each with the compiler for it, and is sent their operations.
Compiling: TypeAlias = Generator["tuple[Compiler, nodes.Node]", Operation, Operation]


def no_step(what: str) -> Unsupported:
    return Unsupported(f"{what} has no Newton step; use method='relaxed' or 'auto'")


class Compiler:
    """Compiles the true series, or inside an iteration their values at its approximations.

    `scope` is the relaxed one, which gives valuations and first coefficients.
    """

    def __init__(self, scope: Scope, parent: Compiler | None = None, unknowns: Iterable[nodes.Node] = ()):
        self.scope, self.grading, self.parent = scope, scope.grading, parent
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.approximations = {node: Approximation(self.grading, self.depth) for node in unknowns}
        self._table: dict[nodes.Node, Operation] = dict(self.approximations.items())
        self._varies = dict.fromkeys(self.approximations, True)

    def inside(self, unknowns: Sequence[nodes.Node], inputs: Iterable[nodes.Node]) -> Compiler:
        """The compiler for the equations of these unknowns. The inputs do not depend on them."""
        inner = Compiler(self.scope, self, unknowns)
        inner._varies.update(dict.fromkeys(inputs, False))
        return inner

    def owner(self, node: nodes.Node) -> Compiler:
        """The compiler of the innermost iteration on whose unknowns the node depends."""
        compiler = self
        while compiler.parent is not None and not compiler._depends(node):
            compiler = compiler.parent
        return compiler

    def _depends(self, node: nodes.Node) -> bool:
        def edges(part: nodes.Node) -> tuple[nodes.Node, ...]:
            return () if part in self._varies else part.operands

        for part in walk([node], edges):
            if part not in self._varies:
                self._varies[part] = any(self._varies[operand] for operand in part.operands)
        return self._varies[node]

    def find(self, node: nodes.Node) -> Operation | None:
        found = self._table.get(node) if self.depth else node.memo.get((Compiler, self.grading))
        return found

    def keep(self, node: nodes.Node, operation: Operation) -> None:
        if self.depth:
            self._table[node] = operation
        else:
            node.memo[Compiler, self.grading] = operation

    def compile(self, root: nodes.Node) -> Operation:
        """The node's operation. Rules wait on a stack of their own, so a graph may be of any depth."""
        stack = [self._compiled(root)]
        answer: Any = None
        while stack:
            budget.check()
            try:
                compiler, node = stack[-1].send(answer)
            except StopIteration as done:
                stack.pop()
                answer = done.value
            else:
                stack.append(compiler.owner(node)._compiled(node))
                answer = None
        return cast(Operation, answer)

    def _compiled(self, node: nodes.Node) -> Compiling:
        operation = self.find(node)
        if operation is None:
            form = None if self.depth else self.scope.form(node)
            operation = Leaf(form) if form is not None and not form.terms else (yield from rule(node, self))
            self.keep(node, operation)
        return operation

    def all(
        self, parts: Iterable[nodes.Node]
    ) -> Generator[tuple[Compiler, nodes.Node], Operation, list[Operation]]:
        operations = []
        for part in parts:
            operations.append((yield self, part))
        return operations


@singledispatch
def rule(node: nodes.Node, compiler: Compiler) -> Compiling:
    """The operation for a node of each kind."""
    kinds = {nodes.Map: "a map of coefficients", nodes.Infinite: "an infinite sum or product"}
    raise no_step(kinds.get(type(node), "a recursion that passes through another method"))
