"""What the methods for several variables are asked, and what they answer."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import substitute
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame, Problem
from lazyseries.definitions.weights import weights_for
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, NotASeries, Undecided, Unsupported
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.jets import Jets

# A series is read this far before the zero test is asked, which then has this long.
_QUICK_DEGREE = 5
_ZERO_TEST_SECONDS = 15


class Condition(NamedTuple):
    """A node that must vanish, and its name in messages."""

    residual: Node
    text: str


@dataclass(frozen=True)
class Task:
    """Equations and data for unknowns that depend on the `active` variables alone."""

    problem: Problem
    scope: Scope
    generic: bool
    jets: Jets
    # The derivative of one of the problem's unknowns that each name stands for.
    unknowns: Mapping[str, Jet]
    equations: tuple[Condition, ...]
    data: tuple[Piece, ...]
    active: frozenset[int]
    # What has been taken to be non-zero, as an ordered set.
    assumed: dict[str, None] = field(default_factory=dict)

    @property
    def frame(self) -> Frame:
        return self.problem.frame

    @property
    def arity(self) -> int:
        return len(self.frame.variables)

    def whole(self, name: str) -> Cone:
        """All the derivatives of an unknown."""
        return Cone(Jet(name, self.jets.origin), self.active)

    def original(self, jet: Jet) -> Jet:
        """A jet as a derivative of one of the problem's unknowns."""
        name, orders = self.unknowns[jet.unknown]
        return Jet(name, tuple(a + b for a, b in zip(orders, jet.orders)))

    def jet_name(self, jet: Jet) -> str:
        return self.frame.jet_name(*self.original(jet))

    def datum_name(self, jet: Jet, free: frozenset[int] = frozenset()) -> str:
        return self.frame.datum_name(*self.original(jet), free)

    def assume_nonzero(self, c: Element) -> None:
        """Note the conditions on parameters under which a non-zero element stays so."""
        if self.scope.domain is SYMBOLIC:
            for factor, _ in SYMBOLIC.factors(c):
                self.assumed[f"{SYMBOLIC.to_sympy(factor)} != 0".replace("**", "^")] = None

    def at_point(self, node: Node, orders: tuple[int, ...]) -> Element:
        """A derivative of a known series, at the expansion point."""
        terms = self.scope.grading.terms(sum(orders), self.scope.form(node).entry(sum(orders)))
        return terms.get(orders, self.scope.domain.zero) * math.prod(map(math.factorial, orders))

    def require_equal(self, left: Node, right: Node, text: str, prove: bool = True) -> None:
        """Raise `NoSolution` if two known series differ, and `Undecided` unless they are proved equal."""
        grading, first, second = self.scope.grading, self.scope.form(left), self.scope.form(right)
        for degree in range(_QUICK_DEGREE):
            if not grading.agree(first.entry(degree), second.entry(degree)):
                raise NoSolution(f"{text} fails at order {degree}")
        if not prove:
            raise Undecided(f"{text} was not proved")
        try:
            holds = self.is_zero(left - right)
        except Undecided as error:
            raise Undecided(f"{text} was neither proved nor refuted: {error}") from None
        if not holds:
            raise NoSolution(f"{text} fails at an order above {_QUICK_DEGREE - 1}")

    def is_zero(self, node: Node) -> bool:
        with budget.time_limit(_ZERO_TEST_SECONDS):
            return self.scope.valuation(node) is None

    def on(self, series: Mapping[str, Node], node: Node) -> Node:
        """A node with these series for the unknowns."""
        return substitute([node], {self.jets.node(self.whole(name).vertex): f for name, f in series.items()})[
            0
        ]

    def fixed_point(self, definitions: Mapping[str, Node]) -> dict[str, Node]:
        """The only series that satisfy these definitions, which are checked to be a contraction."""
        unknowns = {name: nodes.Unknown(name) for name in definitions}
        mapping: dict[Node, Node] = {
            self.jets.node(self.whole(name).vertex): u for name, u in unknowns.items()
        }
        recursion = dict(zip(unknowns.values(), substitute(definitions.values(), mapping)))
        if weights_for(recursion, self.arity) is None:
            raise Unsupported("in no weighted degree do the equations give each term from earlier ones")
        for unknown, definition in recursion.items():
            unknown.definition = definition
        return dict(unknowns)


class Candidate(NamedTuple):
    """A proved solution, how it was found, and the choices that single it out."""

    series: dict[str, Node]
    notes: tuple[str, ...]
    choices: tuple[str, ...] = ()


@dataclass
class Tally:
    """Distinct solutions. They are all that there are, unless there are `doubts`."""

    solutions: list[Candidate] = field(default_factory=list)
    # Why cases have no solution, why cases are open, and the data that were found to be missing.
    failures: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)

    @property
    def decided(self) -> bool:
        """Whether there are proved to be no solutions, one, or several."""
        return len(self.solutions) > 1 or not self.doubts

    def include(self, other: Tally) -> None:
        """Add the outcome of another case."""
        self.solutions += other.solutions
        self.failures += other.failures
        self.doubts += other.doubts
        self.missing += other.missing

    @contextmanager
    def case(self) -> Iterator[None]:
        """Note why a case has no solution, or stays open."""
        try:
            yield
        except NoSolution as error:
            self.failures.append(str(error))
        except (Undecided, Unsupported, NotASeries) as error:
            budget.check()
            self.doubts.append(str(error))
