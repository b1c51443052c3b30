"""The attempts at a proof that run in place of the full procedure."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TypeAlias

from lazyseries.definitions.graph import dependencies, walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame
from lazyseries.diffalg import Polynomial
from lazyseries.engines.scope import Scope
from lazyseries.zerotest import annihilator, closure, induction, late, writing
from lazyseries.zerotest.chain import Chain, Open
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.lifting import Options, lift
from lazyseries.zerotest.outcome import Outcome, Stuck

# Given how far to read a series before supposing it zero: a verdict, `Doubt` or `Stuck`.
Attempt: TypeAlias = Callable[[int], Outcome]


def attempts(node: Node, scope: Scope, frame: Frame) -> list[Attempt]:
    """One attempt for each way to present the claim, the most promising first."""
    ways, arity = [Options()], scope.grading.arity
    if not scope.domain.characteristic:
        ways += [
            Options(reranked=True),
            Options(expanded=False),
            *(Options(direction=i) for i in range(arity) if arity > 1),
        ]
    if any("equations" in part.memo for part in walk([node], dependencies)):
        ways.append(Options(stated=False))
    return [partial(_attempt, cache(partial(lift, node, scope, frame, options))) for options in ways]


def _attempt(lifted: Callable[[], tuple[Field, Fraction]], depth: int) -> Outcome:
    try:
        field, claim = lifted()
        prove = partial(_by_closure, field, depth)
        if field.direction is not None:
            return induction.prove(field, claim.top, field.direction, depth, prove)
        refuted = None if field.scope.domain.characteristic else late.refute(field, claim, prove)
        return refuted or prove(claim.top)
    except Open as error:
        raise Stuck(writing.obstacle(error.generator)) from None


def _by_closure(field: Field, depth: int, goal: Polynomial) -> Outcome:
    chain = Chain(field, depth)
    generators = chain.start(Fraction.whole(goal))
    if field.scope.domain.characteristic:
        reduction = chain.reduce(goal)
        if reduction.remainder or chain.supposed(reduction):
            return annihilator.prove(chain, goal)
    proof = closure.prove(chain, goal)
    return Outcome(proof.case, lambda: writing.closure_lines(field, generators, goal, proof))
