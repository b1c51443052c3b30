"""The attempts at a proof that run in place of the full procedure."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame
from lazyseries.engines.scope import Scope
from lazyseries.zerotest import closure, writing
from lazyseries.zerotest.chain import Chain, Open
from lazyseries.zerotest.field import Field
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.lifting import lift
from lazyseries.zerotest.outcome import Outcome, Stuck

# Given how far to read a series before supposing it zero: a proof, `Doubt` or `Stuck`.
Attempt: TypeAlias = Callable[[int], Outcome]


def attempts(node: Node, scope: Scope, frame: Frame) -> list[Attempt]:
    def attempt(depth: int) -> Outcome:
        if scope.domain.characteristic:
            raise Stuck("the characteristic is not zero")
        return _by_closure(*lift(node, scope, frame), depth)

    return [attempt]


def _by_closure(field: Field, claim: Fraction, depth: int) -> Outcome:
    generators, relations = field.needed(Fraction.whole(claim.top))
    chain = Chain(field, depth)
    try:
        for p in sorted(relations, key=lambda p: field.leader(p).height):
            chain.add(p, known=True)
        proof = closure.prove(chain, claim.top)
    except Open as error:
        raise Stuck(writing.obstacle(error.generator)) from None
    singular = any(block.bound is not None for block in proof.blocks)
    case = "valuation bound" if singular else "closure" if proof.blocks else "reduction"
    return Outcome(case, lambda: writing.closure_lines(field, generators, claim.top, proof))
