"""Where a series lives: its variables, its domain and its method; and how two such places meet."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import sympy

from lazyseries.definitions.nodes import Compose, Constant, Embedded, Node, Variable
from lazyseries.definitions.problem import Frame
from lazyseries.domains.base import Domain
from lazyseries.domains.gradings import graded
from lazyseries.domains.rationals import QQ
from lazyseries.domains.registry import common_domain, domain_of, parse_domain
from lazyseries.domains.scalars import refuse_float, scalar
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import BadInput, OutsideDomain
from lazyseries.syntax.reader import read_expression
from lazyseries.zerotest.decide import is_zero

METHODS = ("auto", "relaxed", "newton")
T = TypeVar("T")


def checked_method(method: Any) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise BadInput(f"the method is 'auto', 'relaxed' or 'newton', not {method!r}")
    return method


def checked_integer(value: Any, what: str, least: int | None = None) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise BadInput(f"{what} must be an integer, not {type(value).__name__}") from None
    if least is not None and number < least:
        raise BadInput(f"{what} must be at least {least}")
    return number


@dataclass(frozen=True)
class Space:
    frame: Frame
    domain: Domain
    method: str = "auto"
    # Whether QQ may widen to hold a constant that turns up, such as sqrt(2).
    widens: bool = True
    # Whether floats are confirmed by a second computation.
    refines: bool = False

    @classmethod
    def requested(cls, frame: Frame, domain: Any, method: Any) -> Space:
        """The space for a user's `domain=` and `method=`; with no domain, the smallest exact one."""
        chosen = QQ if domain is None else parse_domain(domain)
        return cls(frame, chosen, checked_method(method), widens=domain is None)

    @property
    def arity(self) -> int:
        return len(self.frame.variables)

    @property
    def scope(self) -> Scope:
        return Scope(graded(self.domain, (1,) * self.arity), self.method, is_zero, self.refines)

    def attempt(self, action: Callable[[Space], T]) -> T:
        """The action's result in this space or, if it meets a constant outside QQ, in the wider one."""
        try:
            return action(self)
        except OutsideDomain:
            if self.domain is not QQ or not self.widens:
                raise
        return action(replace(self, domain=SYMBOLIC))

    def join(self, other: Space) -> Space:
        """The space of a result that has operands in both."""
        alike = other.frame is self.frame and other.domain is self.domain
        if alike and self.widens and self.method == other.method != "newton":
            return self
        frame = self.frame if _contains(self.frame, other.frame) else other.frame
        if not _contains(frame, self.frame):
            first, second = _described(self.frame), _described(other.frame)
            raise BadInput(f"a series in {first} cannot be combined with one in {second}")
        method = "relaxed" if "relaxed" in (self.method, other.method) else "auto"
        return Space(frame, common_domain(self.domain, other.domain), method)

    def moved(self, node: Node, target: Space) -> Node:
        """A node of this space as one of the target, whose frame contains this one."""
        # A rational definition reads the same with symbolic coefficients, and may be part of a recursion.
        same = self.domain is target.domain or (self.domain, target.domain) == (QQ, SYMBOLIC)
        if not same or self.method not in ("auto", target.method):
            node = Embedded(node, self.domain, self.method)
        if self.frame is target.frame or self.frame == target.frame:
            return node
        return Compose(node, tuple(Variable(target.frame.variables.index(v)) for v in self.frame.variables))

    def number(self, value: Any) -> tuple[Node, Space]:
        """A user's number or SymPy expression as a node, with the space that holds it."""
        if type(value) is int:
            return Constant(scalar(value)), self
        domain = domain_of(value)
        if self.domain.exact and not domain.exact:
            refuse_float(sympy.sympify(value))
        space = (
            self if self.domain.characteristic else replace(self, domain=common_domain(self.domain, domain))
        )
        if isinstance(value, sympy.Expr) and {str(s) for s in value.free_symbols} & set(self.frame.variables):
            node = read_expression(value, variables=self.frame.variables, at=self.frame.point)[0]
            return node, self
        if not self.domain.exact and not domain.exact:
            # A Python float does not lower the precision that the user chose.
            space = self if type(value) is float else space
        space.domain.convert(value)
        return Constant(scalar(value)), space

    def variable_index(self, variable: Any) -> int:
        """The position of a variable, given by its name, symbol or position; None is the only one."""
        names = self.frame.variables
        if variable is None and len(names) == 1:
            return 0
        if isinstance(variable, str | sympy.Symbol) and str(variable) in names:
            return names.index(str(variable))
        raise BadInput(
            f"name one of the variables ({', '.join(names)})" + (f", not {variable!r}" * bool(variable))
        )


def _contains(frame: Frame, part: Frame) -> bool:
    return set(zip(part.variables, part.point)) <= set(zip(frame.variables, frame.point))


def _described(frame: Frame) -> str:
    return ", ".join(str(sympy.Symbol(name) - at) for name, at in zip(frame.variables, frame.point))
