"""Generators, and the polynomial rings that they span."""

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from lazyseries.domains.base import Element

Polynomial: TypeAlias = Any
Independence: TypeAlias = Literal["free", "transcendental", "unknown"]

_serials = itertools.count()
_generators: dict[Hashable, "Generator"] = {}
_towers: dict[frozenset["Generator"], "Tower"] = {}


@dataclass(eq=False)
class Generator:
    """The number `function(argument)`, which SymPy writes as `expression`.

    A "root" is the principal root of its argument, times the argument's denominator.
    An algebraic generator g has the relation g**degree = sum(c * g**k for k, c in tail.items()), with
    polynomial c. The "free" generators are known to obey no other relation among themselves, nor with any
    one "transcendental" generator.
    """

    function: str
    argument: Element
    expression: Any
    degree: int = 0
    tail: Mapping[int, Element] = field(default_factory=dict)
    independence: Independence = "unknown"

    def __post_init__(self) -> None:
        self.name = f"g{next(_serials)}"
        self.below: frozenset[Generator] = frozenset(
            g for c in self.tail.values() if type(c) is not fmpq for g in c.trimmed().tower.generators
        )
        self.height: int = 1 + max((g.height for g in self.below), default=0) if self.degree else 0
        # The order does not depend on what was computed before, so neither does the form of a result.
        self.rank = (-self.height, getattr(self.expression, "name", None) or _spelling(self.expression))
        self.balls: dict[int, Any] = {}

    def interned(self) -> "Generator":
        """The one object for this number."""
        key = (self.function, self.degree, self.expression if self.argument is None else self.argument)
        return _generators.setdefault(key, self)


def _spelling(expression: Any) -> str:
    try:
        return str(expression)
    except ValueError:  # An integer too long for CPython to print.
        return ""


class Tower:
    """Polynomials in some generators, each above those in its relation.

    Variable 0 is spare: it is the variable of blocks and of characteristic polynomials.
    """

    def __init__(self, generators: Iterable[Generator]) -> None:
        self.generators = tuple(sorted(generators, key=lambda g: (g.rank, g.name)))
        self.ring = fmpq_mpoly_ctx.get(("t", *(g.name for g in self.generators)), "lex")
        self.spare, *variables = self.ring.gens()
        self.variables: dict[Generator, Polynomial] = dict(zip(self.generators, variables))
        self.relations = [(i, g, self._relation(g)) for i, g in enumerate(self.generators, 1) if g.degree]
        self.degree = math.prod(g.degree for _, g, _ in self.relations)
        kinds = [g.independence for g in self.generators]
        # In a faithful tower only the zero polynomial has the value zero.
        self.faithful = "unknown" not in kinds and kinds.count("transcendental") <= 1

    def _relation(self, generator: Generator) -> Polynomial:
        variable = self.variables[generator]
        relation = variable**generator.degree
        for k, c in generator.tail.items():
            relation -= variable**k * (c if type(c) is fmpq else c.top.project_to_context(self.ring))
        return relation

    def reduce(self, p: Polynomial) -> Polynomial:
        """The remainder of p by the relations."""
        for index, generator, relation in self.relations:
            if p.degrees()[index] >= generator.degree:
                p %= relation
        return p

    def used(self, p: Polynomial) -> list[Generator]:
        """The generators that occur in p."""
        return [g for g, degree in zip(self.generators, p.degrees()[1:]) if degree > 0]


def tower_of(generators: Iterable[Generator]) -> Tower:
    """The smallest tower with these generators."""
    closure = frozenset(h for g in generators for h in (g, *g.below))
    return _towers.get(closure) or _towers.setdefault(closure, Tower(closure))


@lru_cache(maxsize=4096)
def join(a: Tower, b: Tower) -> Tower:
    """The smallest tower that holds both."""
    return tower_of(a.generators + b.generators)


def split_powers(p: Polynomial, variable: Polynomial, length: int) -> list[Polynomial]:
    """The coefficients of p in one variable, in which its degree is below `length`."""
    if length == 1 or not p:
        return [p] * length
    half = length // 2
    high, low = divmod(p, variable**half)
    return split_powers(low, variable, half) + split_powers(high, variable, length - half)
