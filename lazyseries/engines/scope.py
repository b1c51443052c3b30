"""Turning definitions into forms, once for each grading and method."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import TypeAlias, TypeVar

from lazyseries import budget
from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Domain
from lazyseries.domains.gradings import Grading, graded
from lazyseries.engines.refinement import refined
from lazyseries.errors import Undecided
from lazyseries.limits import MAX_VALUATION_SEARCH
from lazyseries.streams.forms import Form
from lazyseries.streams.pending import settled
from lazyseries.streams.stream import Cycle, exclusively

# Whether a definition in that many variables is the zero series: right, or `Undecided`.
ZeroTest: TypeAlias = Callable[[Node, Domain, int], bool]
Check: TypeAlias = Callable[[], object]
T = TypeVar("T")

# A search for a valuation reads this many entries before it asks the zero test.
_QUICK_SEARCH = 24

# The methods that read a definition in their own way. The others follow the rules of `lower`.
READERS: dict[str, Callable[[Node, Scope], Form]] = {}

_postponed: ContextVar[list[Check] | None] = ContextVar("postponed", default=None)


def no_zero_test(node: Node, domain: Domain, arity: int) -> bool:
    raise Undecided("no zero test was run")


@dataclass(eq=False, repr=False)
class Bound(Node):
    """A series that already has its form: an unknown, while its definition is being solved."""

    form: Form


@dataclass(frozen=True)
class Scope:
    """How definitions are read. Equal scopes share their forms, which the nodes keep."""

    grading: Grading
    method: str = "relaxed"
    zero_test: ZeroTest = field(default=no_zero_test, compare=False)
    # Whether floats are confirmed by a second computation: they are, for the series that a user reads.
    refines: bool = False

    def __hash__(self) -> int:
        # Each step of lowering hashes its scope several times, and few scopes share a grading.
        return id(self.grading)

    @property
    def domain(self) -> Domain:
        return self.grading.domain

    def over(self, domain: Domain, weights: tuple[int, ...]) -> Scope:
        return replace(self, grading=graded(domain, weights))

    def form(self, root: Node) -> Form:
        """The node's form. This reads first coefficients, so what is not a series is refused here."""
        return exclusively(self._lowered, root)

    def _lowered(self, root: Node) -> Form:
        if self.refines and self not in root.memo:
            form = refined(
                self.grading, lambda grading: Scope(grading, self.method, self.zero_test).form(root)
            )
            root.memo[self] = form
        if self.method in READERS and self not in root.memo:
            root.memo[self] = READERS[self.method](root, self)
        stack = [(self, root)]
        while stack:
            scope, node = stack[-1]
            if scope in node.memo:
                stack.pop()
                continue
            missing = [(where, part) for where, part in needs(node, scope) if where not in part.memo]
            if missing:
                stack.extend(reversed(missing))
            else:
                budget.check()
                node.memo[scope] = lower(node, scope)
        result: Form = root.memo[self]
        return result

    def valuation(self, node: Node) -> int | None:
        """The least degree of a non-zero entry, or None for the zero series."""
        form = self.form(node)
        end = max(form.polynomial, default=form.low) + 1 if not form.terms else form.low + _QUICK_SEARCH
        for degree in form.degrees(end):
            if not self.grading.is_zero(settled(form.entry(degree))):
                return degree
        try:
            if not form.terms or self.zero_test(node, self.domain, self.grading.arity):
                return None
            doubt = None
        except Undecided as error:
            budget.check()
            doubt = error
        degree, limit = end, form.low + MAX_VALUATION_SEARCH // self.grading.arity**2
        while self.grading.is_zero(settled(form.entry(degree))):
            degree += 1
            if doubt is not None and degree >= limit:
                raise Undecided(f"a series is zero below degree {degree}, and may be zero: {doubt}")
        return degree

    def vanishing_below(self, form: Form, degree: int, complaint: Callable[[], Exception]) -> Form:
        """The form, which must have no entry below that degree."""

        def check() -> None:
            if not all(self.grading.is_zero(settled(form.entry(n))) for n in form.degrees(degree)):
                raise complaint()

        require(check)
        return form.from_degree(degree)


def require(check: Check) -> None:
    """Run a check now; or, if it needs an unknown that is still being defined, as soon as that is done."""
    try:
        check()
    except Cycle:
        postponed = _postponed.get()
        if postponed is None:
            raise
        postponed.append(check)


def postponing(action: Callable[[], T]) -> T:
    """The action's result. Checks may wait for its end."""
    checks: list[Check] = []
    context = copy_context()
    context.run(_postponed.set, checks)
    result = context.run(action)
    for check in checks:
        require(check)
    return result


@singledispatch
def needs(node: Node, scope: Scope) -> Iterable[tuple[Scope, Node]]:
    """What must have its form before this node. It is asked again until nothing is missing."""
    return [(scope, operand) for operand in node.operands]


@singledispatch
def lower(node: Node, scope: Scope) -> Form:
    """The form of a node whose needs are met."""
    raise NotImplementedError(type(node).__name__)
