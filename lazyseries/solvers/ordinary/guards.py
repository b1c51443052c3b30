"""Splitting a case until each function, quotient and composition means the same throughout it."""

from collections.abc import Sequence
from dataclasses import replace

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.domains.scalars import as_integer, as_rational
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.cases import Demand, Splitter
from lazyseries.solvers.ordinary.coefficients import Case
from lazyseries.solvers.ordinary.terms import critical, holding

# How many leading zeros of a divisor or a base are supposed, and how many are read.
_SUPPOSED_ZEROS = 4
_READ_ZEROS = 256
# At a critical point of the others there is a branch point, past which some series do go.
_UNBOUNDED = ("log", "tan", "tanh", "atan", "atanh")

Parts = list[Case] | None


class Guards:
    """Each method gives the parts of the case that take its place, or None if it may stay as it is."""

    def __init__(self, splitter: Splitter, case: Case, scope: Scope) -> None:
        self.splitter, self.case, self.scope = splitter, case, scope
        # The degree before which a quotient must not start, as the argument of a function or an unknown.
        self._least: dict[Node, int] = {}

    def parts(self, root: Node, series: Sequence[Node], text: str) -> Parts:
        live = holding([root], set(series))
        for node in live:
            if isinstance(node, nodes.Compose | nodes.Apply) and isinstance(
                node.operands[-1], nodes.Quotient
            ):
                self._least[node.operands[-1]] = int(isinstance(node, nodes.Compose))
        for node in live:
            if node.operands and node.operands[-1] in live and (found := self._guard(node)) is not None:
                if not found:
                    self.splitter.failure = f"the terms of {text} are not all power series"
                return found
        return None

    def _guard(self, node: Node) -> Parts:
        operand = node.operands[-1]
        match node:
            case nodes.Quotient():
                return [] if self._starts_too_soon(node) else self._valuation(operand, -1)
            case nodes.Power() if (as_integer(node.exponent) or -1) < 0:
                return self._valuation(operand, node.exponent)
            case nodes.Integral():
                return self._vanishing(operand, [-1])
            case nodes.Apply():
                found = self._vanishing(operand, self.scope.form(operand).degrees(0))
                return self._analytic(node) if found is None else found
            case nodes.Compose():
                found = self._vanishing(operand, self.scope.form(operand).degrees(1))
                return self._decided(self.scope.form(operand).entry(1)) if found is None else found
        return None

    def _starts_too_soon(self, node: nodes.Quotient) -> bool:
        """Whether the divisor is known to start so late that the quotient cannot be an argument."""
        if node not in self._least:
            return False
        top, bottom = self.scope.form(node.left), self.scope.form(node.right)
        for degree in top.degrees(top.low + _SUPPOSED_ZEROS):
            if not self._is_zero(entry := top.entry(degree)):
                late = all(
                    self._is_zero(bottom.entry(n)) for n in bottom.degrees(degree - self._least[node] + 1)
                )
                return late and not self.splitter.split(self.case, entry)[1]
        return False

    def _is_zero(self, entry: Element) -> bool:
        if self.splitter.coefficients.reduced(self.case, entry):
            return False
        if not self.scope.domain.is_zero(entry):
            raise Undecided("a function of the unknowns is singular where the first coefficients are related")
        return True

    def _vanishing(self, node: Node, degrees: Sequence[int]) -> Parts:
        entries = (self.scope.form(node).entry(n) for n in degrees)
        demands = [Demand(entry) for entry in entries if not self._is_zero(entry)]
        return self.splitter.impose(self.case, demands) if demands else None

    def _decided(self, entry: Element, doubt: str | None = None) -> Parts:
        if self._is_zero(entry):
            return None
        general, special = self.splitter.split(self.case, entry)
        return general + [replace(case, doubt=case.doubt or doubt) for case in special] if special else None

    def _valuation(self, node: Node, exponent: object) -> Parts:
        form, rational = self.scope.form(node), as_rational(exponent)
        doubt = "a divisor, or the base of a power, may start arbitrarily late"
        for degree in form.degrees(form.low + _READ_ZEROS):
            if not self._is_zero(entry := form.entry(degree)):
                found = self._decided(entry, doubt if degree >= form.low + _SUPPOSED_ZEROS else None)
                whole = degree == 0 or (rational is not None and (rational * degree).q == 1)
                return found if found is not None or whole else []
        raise Undecided(doubt)

    def _analytic(self, node: nodes.Apply) -> Parts:
        guard = critical(node)
        if guard is None:
            return None
        general, special = self.splitter.split(self.case, self.scope.form(guard).entry(0))
        if not special:
            return None
        doubt = f"the argument of {node.function} starts at a branch point"
        return general + [replace(case, doubt=doubt) for case in special if node.function not in _UNBOUNDED]
