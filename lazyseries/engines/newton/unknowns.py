"""The iterations for unknowns and reversions."""

from collections.abc import Generator
from dataclasses import replace

from lazyseries.definitions import nodes
from lazyseries.engines.fixed_points import Group, group_of
from lazyseries.engines.newton.compiler import Compiler, Compiling, no_step, rule
from lazyseries.engines.newton.equations import Equation, Equations
from lazyseries.engines.newton.iteration import Iteration, Output
from lazyseries.engines.newton.operations import Operation
from lazyseries.engines.scope import Bound


@rule.register
def _unknown(node: nodes.Unknown, compiler: Compiler) -> Compiling:
    group, scope = group_of(node), compiler.scope
    if not group.recursive and not node.initial and isinstance(node.definition, nodes.Node):
        return (yield compiler, node.definition)
    inner = compiler.inside(group.unknowns, group.inputs)
    system = Equations(list(inner.approximations.values()), (yield from _equations(group, inner)))
    weights = group.scope(scope).grading.weights
    if weights != scope.grading.weights:
        system = _weighted(system, weights)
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


def _weighted(system: Equations, weights: tuple[int, ...]) -> Equations:
    offsets = system.orderly_offsets() if system.explicit else None
    if offsets is None:
        raise no_step("an evolution equation, whose leader does not have the highest order,")
    equations = [replace(equation, offset=offset) for equation, offset in zip(system.equations, offsets)]
    return Equations(system.unknowns, equations, weights)


@rule.register
def _reversion(node: nodes.Reversion, compiler: Compiler) -> Compiling:
    if compiler.depth:
        raise no_step("a recursion through a reversion")
    seed = compiler.scope.form(node)
    inverse = Bound(seed)
    inner = compiler.inside([inverse], [node.argument])
    residual = yield inner, nodes.Compose(node.argument, (inverse,)) - nodes.Variable(0)
    return Output(Iteration(Equations([inner.approximations[inverse]], [Equation(residual)]), [seed], 2), 0)
