"""The iterations for unknowns and reversions."""

from collections.abc import Generator

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.engines.fixed_points import Group, group_of
from lazyseries.engines.newton.compiler import Compiler, Compiling, NoStep, rule
from lazyseries.engines.newton.iteration import Iteration, Output
from lazyseries.engines.newton.linearisation import Equation, Equations
from lazyseries.engines.newton.operations import EXACT, Leaf, Operation
from lazyseries.engines.newton.stream import published
from lazyseries.engines.scope import Bound
from lazyseries.streams.termwise import regraded


@rule.register
def _unknown(node: nodes.Unknown, compiler: Compiler) -> Compiling:
    group, scope = group_of(node), compiler.scope
    home = group.scope(scope)
    if home != scope:
        operation = yield Compiler(home), node
        return Leaf(regraded(scope.grading, published(operation, home.form(node))))
    if not group.recursive and not node.initial and isinstance(node.definition, nodes.Node):
        return (yield compiler, node.definition)
    if max(scope.grading.weights) > 1 and not _is_orderly(group):
        raise NoStep("an evolution equation, whose leader does not have the highest order,")
    inner = compiler.inside(group.unknowns, group.inputs)
    system = Equations(list(inner.approximations.values()), (yield from _equations(group, inner)))
    start = max(1, *(len(unknown.initial) for unknown in group.unknowns))
    iteration = Iteration(system, [scope.form(unknown) for unknown in group.unknowns], start)
    outputs = {unknown: Output(iteration, i) for i, unknown in enumerate(group.unknowns)}
    for unknown, output in outputs.items():
        compiler.keep(unknown, output)
    return outputs[node]


def _equations(
    group: Group, inner: Compiler
) -> Generator[tuple[Compiler, nodes.Node], Operation, list[Equation]]:
    equations = []
    for i, unknown in enumerate(group.unknowns):
        definition = unknown.definition
        if isinstance(definition, nodes.Node):
            equations.append(Equation((yield inner, definition), i, start=len(unknown.initial)))
        elif definition is not None and unknown is definition.unknowns[0]:
            residuals = yield from inner.all(definition.residuals)
            equations += [Equation(r, offset=offset) for r, offset in zip(residuals, definition.offsets)]
    return equations


def _is_orderly(group: Group) -> bool:
    """Whether no cycle of definitions differentiates more often than it integrates (Bellman and Ford)."""
    definitions = {u: u.definition for u in group.unknowns if isinstance(u.definition, nodes.Node)}
    inputs = set(group.inputs)
    parts = list(walk(definitions.values(), lambda part: () if part in inputs else part.operands))
    gains: dict[nodes.Node, int] = dict.fromkeys(group.unknowns, 0)
    for _ in range(len(gains) + 1):
        for part in parts:
            if part not in inputs and not isinstance(part, nodes.Unknown):
                step = isinstance(part, nodes.Integral) - isinstance(part, nodes.Derivative)
                gains[part] = step + min((gains.get(p, EXACT) for p in part.operands), default=EXACT)
        lower = {u: gains[part] for u, part in definitions.items() if gains.get(part, EXACT) < gains[u]}
        if not lower:
            return True
        gains.update(lower.items())
    return False


@rule.register
def _reversion(node: nodes.Reversion, compiler: Compiler) -> Compiling:
    if compiler.depth:
        raise NoStep("a recursion through a reversion")
    seed = compiler.scope.form(node)
    inverse = Bound(seed)
    inner = compiler.inside([inverse], [node.argument])
    residual = yield inner, nodes.Compose(node.argument, (inverse,)) - nodes.Variable(0)
    return Output(Iteration(Equations([inner.approximations[inverse]], [Equation(residual)]), [seed], 2), 0)
