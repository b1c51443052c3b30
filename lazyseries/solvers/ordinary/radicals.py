"""Roots of series that may start arbitrarily late, as in y' = sqrt(y): each becomes an unknown of its own."""

from dataclasses import replace

from flint import fmpq

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node, Unknown
from lazyseries.definitions.problem import Equation, Problem
from lazyseries.domains.scalars import as_rational
from lazyseries.errors import NotASeries, Undecided
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.coefficients import Case
from lazyseries.solvers.ordinary.families import Doubt, Family
from lazyseries.solvers.ordinary.startup import StartUp
from lazyseries.solvers.ordinary.terms import ZERO, holding, rewritten


def by_naming_roots(start: StartUp) -> list[Family] | None:
    """All the solutions, if the problem holds roots and they are finitely many with any branches."""
    problem, roots = _named(start.problem)
    if not roots or not start.domain.exact or start.domain.characteristic:
        return None
    wider, size, found = StartUp(problem, start.scope), len(start.problem.unknowns), []
    for result in wider.families():
        if isinstance(result, Doubt) or result.constants:
            return None
        images: dict[Node, Node] = dict(zip(problem.unknowns, result.series))
        try:
            principal = all(_is_principal(wider, *rewritten(pair, images)) for pair in roots)
        except (Undecided, NotASeries):
            return None
        if principal:
            found.append(
                replace(result, case=Case(), prefixes=result.prefixes[:size], series=result.series[:size])
            )
    start.coefficients.assumed.conditions.update(wider.coefficients.assumed.conditions)
    start.splitter.failure = "the equations hold for no series with the principal branch of each root"
    return found


def _is_principal(start: StartUp, named: Node, root: Node) -> bool:
    """The two differ by a root of unity, so their first terms tell."""
    degree = first_term(named, start.scope)
    return degree is None or start.scope.domain.is_zero(start.scope.form(named - root).entry(degree))


def _named(problem: Problem) -> tuple[Problem, list[tuple[Node, Node]]]:
    """The problem with an unknown for each root, and those unknowns with the roots that they stand for."""
    images: dict[Node, Node] = {}
    roots: list[tuple[Node, Node]] = []
    unknowns, relations = list(problem.unknowns), []
    for node in holding([equation.residual for equation in problem.equations], set(problem.unknowns)):
        if isinstance(node, nodes.Power) and (exponent := as_rational(node.exponent)) and exponent.q > 1:
            [base], named = rewritten([node.argument], images), Unknown(f"root{len(roots) + 1}")
            relations.append(Equation(named**exponent.q, base, named**exponent.q - base, "that of a root"))
            roots.append((named, nodes.Power(base, fmpq(1, exponent.q))))
            unknowns.append(named)
            images[node] = named**exponent.p
    residuals = rewritten([equation.residual for equation in problem.equations], images)
    equations = [Equation(r, ZERO, r, equation.text) for r, equation in zip(residuals, problem.equations)]
    return replace(problem, unknowns=tuple(unknowns), equations=(*equations, *relations)), roots
