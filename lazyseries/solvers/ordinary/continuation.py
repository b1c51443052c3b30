"""The series past the bound, where each stage is a linear system with one solution."""

from collections.abc import Sequence

from lazyseries import budget
from lazyseries.definitions.nodes import Node, Source, Unknown
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.linearisation import Leading
from lazyseries.solvers.ordinary.system import System
from lazyseries.solvers.ordinary.terms import polynomial, rewritten
from lazyseries.streams.stream import Cycle

Prefixes = Sequence[Sequence[Element]]

# How far past its prefix a series is read to see whether it ends.
_TAIL = 8


def implicit(system: System, leading: Leading, prefixes: Prefixes, scope: Scope) -> list[Node]:
    """The series as a definition. The prefix grows if the engine would multiply two open coefficients."""
    slow = stepwise(system, leading, prefixes, scope.over(SYMBOLIC, (1,)))
    for _ in range(3):
        unknowns = tuple(Unknown(u.name, None, tuple(p)) for u, p in zip(system.unknowns, prefixes))
        definition = Implicit(unknowns, tuple(_residuals(system, leading, unknowns)), tuple(leading.c))
        for unknown in unknowns:
            unknown.definition = definition
        try:
            for unknown in unknowns:
                scope.form(unknown).entry(len(unknown.initial) + (not scope.domain.characteristic))
            return list(unknowns)
        except (Cycle, Unsupported):
            more = max(map(len, prefixes)) + 2
            prefixes = [[f.read((n,)) for n in range(len(p) + more)] for f, p in zip(slow, prefixes)]
    return list(slow)


def ended(
    system: System, leading: Leading, series: list[Node], lengths: list[int], scope: Scope
) -> list[Node]:
    """The series as polynomials, if they are: the zero test cannot use equations whose separant vanishes."""
    polynomials = []
    for node, length in zip(series, lengths):
        coefficients = [scope.form(node).entry(n) for n in range(length + _TAIL)]
        if any(coefficients[-_TAIL // 2 :]):
            return series
        polynomials.append(polynomial(coefficients))
    try:
        solved = all(first_term(node, scope) is None for node in _residuals(system, leading, polynomials))
    except Undecided:
        budget.check()
        return series
    return polynomials if solved else series


def _residuals(system: System, leading: Leading, series: Sequence[Node]) -> list[Node]:
    return rewritten([system.rows[i].residual for i in leading.rows], dict(zip(system.unknowns, series)))


def stepwise(system: System, leading: Leading, prefixes: Prefixes, scope: Scope) -> list[Source]:
    """The series by evaluating the residuals afresh at each stage.

    This is slow, but it reads only the leading matrix, so the prefix may hold constants with relations.
    """
    stages = [tuple(tuple(prefix) for prefix in prefixes)]

    def truncated(prefix: Sequence[Element]) -> Source:
        return Source(lambda exponents: prefix[exponents[0]] if exponents[0] < len(prefix) else 0)

    def read(unknown: int, degree: int) -> Element:
        while len((known := stages[0])[unknown]) <= degree:
            budget.check()
            stage = len(known[0]) - leading.d[0]
            residuals = _residuals(system, leading, list(map(truncated, known)))
            errors = [-scope.form(node).entry(stage + c) for node, c in zip(residuals, leading.c)]
            stages[0] = tuple((*prefix, c) for prefix, c in zip(known, leading.solved(stage, errors)))
        return known[unknown][degree]

    def series(unknown: int) -> Source:
        return Source(lambda exponents: read(unknown, exponents[0]))

    return [series(j) for j in range(len(prefixes))]
