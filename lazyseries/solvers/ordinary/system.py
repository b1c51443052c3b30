"""A problem in the shape that the start-up takes: residuals without denominators, and exact constants."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node, Unknown
from lazyseries.definitions.problem import Frame, Problem
from lazyseries.domains.scalars import scalar, symbolic
from lazyseries.solvers.offsets import smallest_offsets
from lazyseries.solvers.ordinary.linearisation import squares
from lazyseries.solvers.ordinary.terms import cleared, derivatives_inward, is_condition, jet_of, rewritten


class Row(NamedTuple):
    residual: Node
    text: str


@dataclass(frozen=True, eq=False)
class System:
    """Each of `rows` is the zero series, and none of `nonzero` is."""

    frame: Frame
    unknowns: tuple[Unknown, ...]
    rows: tuple[Row, ...]
    nonzero: tuple[Row, ...] = ()
    # Whether elimination has been tried, and whether the rows are its result.
    final: bool = False
    eliminated: bool = False

    def orders(self, row: Row) -> list[int | None]:
        """The order of each unknown in the row, as it is written."""
        found: dict[Node, int] = {}
        for base, order in map(jet_of, walk([row.residual])):
            found[base] = max(order, found.get(base, 0))
        return [found.get(unknown) for unknown in self.unknowns]

    def offsets(self) -> tuple[list[int], list[int]]:
        """Pryce's offsets for the orders as written, with zeros for surplus rows."""
        signature = [self.orders(row) for row in self.rows]
        for chosen in squares(len(self.rows), len(self.unknowns)):
            if found := smallest_offsets([signature[i] for i in chosen]):
                c = dict(zip(chosen, found[0]))
                return [c.get(i, 0) for i in range(len(self.rows))], found[1]
        tops = [max((row[j] or 0 for row in signature), default=0) for j in range(len(self.unknowns))]
        return [0] * len(self.rows), tops


class Prepared(NamedTuple):
    """The system; the constants that must vanish, and those that must not; whether any number was a float."""

    system: System
    conditions: tuple[Row, ...]
    exceptions: tuple[Row, ...]
    rounded: bool


def prepared(problem: Problem, allow_floats: bool) -> Prepared:
    unknowns = set(problem.unknowns)
    stated = (*problem.equations, *problem.inequations)
    roots = [equation.residual for equation in stated]
    exact, rounded = without_floats(roots) if allow_floats else (roots, False)
    # Indexed by whether the row is an inequation, and whether it is a constant.
    kinds: dict[tuple[bool, bool], list[Row]] = {(a, b): [] for a in (False, True) for b in (False, True)}
    for i, (equation, root) in enumerate(zip(stated, derivatives_inward(exact, unknowns))):
        numerator, divisors = cleared(root, unknowns)
        kinds[i >= len(problem.equations), is_condition(root)].append(Row(numerator, equation.text))
        for divisor in divisors:
            kinds[True, is_condition(divisor)].append(Row(divisor, f"a non-zero divisor in {equation.text}"))
    system = System(problem.frame, problem.unknowns, tuple(kinds[False, False]), tuple(kinds[True, False]))
    return Prepared(system, tuple(kinds[False, True]), tuple(kinds[True, True]), rounded)


def _exact_value(value: Any) -> Any:
    """The number with each float in it as the fraction that it is; the same object if it holds none."""
    expression = symbolic(value)
    if expression == 0 and not isinstance(value, fmpq):
        # A complex zero comes out of SymPy with no float in it.
        return fmpq(0)
    floats = expression.atoms(sympy.Float)
    return scalar(expression.xreplace({f: sympy.Rational(f) for f in floats})) if floats else value


def without_floats(roots: Sequence[Node]) -> tuple[list[Node], bool]:
    """The roots with exact constants, and whether that changed any."""
    images: dict[Node, Node] = {}
    for node in walk(roots):
        if isinstance(node, nodes.Constant) and (value := _exact_value(node.value)) is not node.value:
            images[node] = nodes.Constant(value)
        elif isinstance(node, nodes.Power) and (value := _exact_value(node.exponent)) is not node.exponent:
            images[node] = nodes.Power(rewritten([node.argument], images)[0], value)
    return rewritten(roots, images), bool(images)
