"""What the methods for several variables are asked, and what they answer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import substitute, walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame, Problem
from lazyseries.definitions.weights import weights_for
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.domains.base import Element
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, NotASeries, Undecided, Unsupported
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.jets import ARITHMETIC, ZERO, Jets
from lazyseries.solvers.partial.termination import with_polynomials
from lazyseries.solvers.rounding import vanishes_at

# A series is read this far before the zero test is asked, which then has this long.
_QUICK_DEGREE = 5
_ZERO_TEST_SECONDS = 15
# How far floating series are compared once the zero test has seen a difference.
_ROUNDED_DEGREE = 24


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
    # Equations on the unknowns' values at other arguments alone, such as u(0, 0) + u_x(0, 0) = 1.
    relations: tuple[Condition, ...] = ()
    assumed: Assumptions = field(default_factory=Assumptions)
    # The definitions of the fixed points that have been made so far.
    contractions: list[dict[nodes.Unknown, Node]] = field(default_factory=list)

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

    def nonzero(self, c: Element) -> bool:
        """Whether c is non-zero; what that asks of the parameters is noted."""
        return self.assumed.nonzero(c, self.scope.domain)

    def at_point(self, node: Node, orders: tuple[int, ...]) -> Element:
        """A derivative of a known series, at the expansion point."""
        terms = self.scope.grading.terms(sum(orders), self.scope.form(node).entry(sum(orders)))
        c: Element = terms.get(orders, self.scope.domain.zero)
        return c * math.prod(map(math.factorial, orders))

    def compare(self, left: Node, right: Node, text: str, end: int = _QUICK_DEGREE) -> None:
        """Raise `NoSolution` if two known series differ in their first terms."""
        difference = left - right
        for degree in range(end):
            if not vanishes_at(difference, degree, self.scope):
                raise NoSolution(f"{text} fails at order {degree}")

    def require_equal(self, left: Node, right: Node, text: str) -> None:
        """Raise `NoSolution` if two known series differ, and `Undecided` unless they are proved equal."""
        self.compare(left, right, text)
        if _is_number(left - right):
            return
        try:
            holds = self.is_zero(left - right)
        except Undecided as error:
            raise Undecided(f"{text} was neither proved nor refuted: {error}") from None
        if not holds and not self.scope.domain.exact:
            # The zero test takes a rounding error for a difference.
            self.compare(left, right, text, _ROUNDED_DEGREE)
            raise Undecided(f"{text} holds up to rounding in its first terms; give exact data to decide it")
        if not holds:
            raise NoSolution(f"{text} fails at an order above {_QUICK_DEGREE - 1}")

    def is_zero(self, node: Node) -> bool:
        """Whether a known series is zero. Either answer is proved."""
        grading, form = self.scope.grading, self.scope.form(node)
        if not all(grading.is_zero(form.entry(degree)) for degree in range(_QUICK_DEGREE)):
            return False
        with budget.time_limit(_ZERO_TEST_SECONDS):
            return self._zero_test(with_polynomials(node, self.contractions, self.scope, self._zero_test))

    def _zero_test(self, node: Node) -> bool:
        form = self.scope.form(node)
        if form.terms:
            return self.scope.zero_test(node, self.scope.domain, self.arity)
        return all(map(self.scope.grading.is_zero, form.polynomial.values()))

    def on(self, series: Mapping[str, Node], roots: Iterable[Node]) -> list[Node]:
        """The nodes with these series for the unknowns."""
        return substitute(roots, {self.jets.node(self.whole(name).vertex): f for name, f in series.items()})

    def fixed_point(self, definitions: Mapping[str, Node]) -> dict[str, Node]:
        """The only series that satisfy these definitions, which are checked to be a contraction."""
        unknowns = {name: nodes.Unknown(name) for name in definitions}
        recursion = dict(zip(unknowns.values(), self.on(unknowns, definitions.values())))
        if weights_for(recursion, self.arity) is None:
            raise Unsupported("in no weighted degree do the equations give each term from earlier ones")
        for unknown, definition in recursion.items():
            unknown.definition = definition
        self.contractions.append(recursion)
        return dict(unknowns)


def _is_number(root: Node) -> bool:
    """Whether a definition shows that its series is a constant."""
    parts = walk([root], lambda node: node.inners if isinstance(node, nodes.Compose) else node.operands)
    return all(isinstance(part, (nodes.Constant, nodes.Compose, *ARITHMETIC)) for part in parts)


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
    doubts: list[Exception] = field(default_factory=list)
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

    def where_nonzero(self, task: Task, inequations: Sequence[Condition]) -> Tally:
        """The tally of those solutions at which none of these nodes is the zero series."""
        tally = replace(self, solutions=[])
        for found in self.solutions:
            with tally.case():
                for residual, text in inequations:
                    [node] = task.on(found.series, [residual])
                    if task.is_zero(node):
                        raise NoSolution(f"{text} fails for a solution of the equations")
                    task.nonzero(task.at_point(node, task.jets.origin))
                tally.solutions.append(found)
        return tally

    def where_related(self, task: Task) -> Tally:
        """The tally of those solutions that satisfy the task's relations."""
        tally = replace(self, solutions=[], failures=[])
        for found in self.solutions:
            with tally.case():
                for residual, text in task.relations:
                    task.require_equal(task.on(found.series, [residual])[0], ZERO, text)
                tally.solutions.append(found)
        if task.generic:
            # What fails for symbols may hold for some of their values.
            tally.doubts += [Undecided(f"{failure} for generic data") for failure in tally.failures]
        return replace(tally, failures=self.failures + tally.failures)

    @contextmanager
    def case(self) -> Iterator[None]:
        """Note why a case has no solution, or stays open."""
        try:
            yield
        except NoSolution as error:
            self.failures.append(str(error))
        except (Undecided, Unsupported, NotASeries) as error:
            budget.check()
            self.doubts.append(error)
