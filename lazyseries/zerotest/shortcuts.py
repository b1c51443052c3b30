"""The attempts at a proof that run in place of the full procedure."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TypeAlias

from lazyseries.definitions.graph import dependencies, walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame
from lazyseries.engines.scope import Scope
from lazyseries.zerotest import annihilator, closure, writing
from lazyseries.zerotest.chain import Chain, Open
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.lifting import Options, lift
from lazyseries.zerotest.outcome import Outcome, Stuck

# Given how far to read a series before supposing it zero: a proof, `Doubt` or `Stuck`.
Attempt: TypeAlias = Callable[[int], Outcome]


def attempts(node: Node, scope: Scope, frame: Frame) -> list[Attempt]:
    """One attempt for each way to present the claim, the most promising first."""
    ways = [Options(), Options(expanded=False)]
    if any("equations" in part.memo for part in walk([node], dependencies)):
        ways.append(Options(stated=False))
    return [partial(_attempt, cache(partial(lift, node, scope, frame, options))) for options in ways]


def _attempt(lifted: Callable[[], tuple[Field, Fraction]], depth: int) -> Outcome:
    try:
        field, claim = lifted()
        return _prove(field, claim, depth)
    except Open as error:
        raise Stuck(writing.obstacle(error.generator)) from None
    except RecursionError as error:
        if type(error) is not RecursionError:
            raise
        raise Stuck("the definition is nested too deeply") from None


def _prove(field: Field, claim: Fraction, depth: int) -> Outcome:
    goal, chain = claim.top, Chain(field, depth)
    generators, relations = field.needed(Fraction.whole(goal))
    for p in sorted(relations, key=lambda p: (field.leader(p).height, len(p))):
        chain.add(p, known=True)
    if field.scope.domain.characteristic:
        reduction = chain.reduce(goal)
        if reduction.remainder or not all(relation.known for relation in reduction.used):
            return annihilator.prove(chain, goal)
    proof = closure.prove(chain, goal)
    singular = any(block.bound is not None for block in proof.blocks)
    case = "valuation bound" if singular else "closure" if proof.blocks else "reduction"
    return Outcome(case, lambda: writing.closure_lines(field, generators, goal, proof))
