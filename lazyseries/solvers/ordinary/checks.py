"""What a solution must still meet once some of the equations and data have fixed it."""

import math
from collections.abc import Iterable

from lazyseries import budget
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Equation, Problem
from lazyseries.domains.scalars import written
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, Undecided
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary.terms import is_condition, rewritten
from lazyseries.solvers.rounding import vanishes_at

# How many coefficients are read before the zero test is asked.
_READ_FIRST = 12


def first_term(node: Node, scope: Scope) -> int | None:
    """The valuation of a series, or None if it is proved to be zero."""
    form = scope.form(node)
    p = scope.domain.characteristic
    end = max(form.low, 0) + (min(_READ_FIRST, p // 2) if p else _READ_FIRST)
    for degree in form.degrees(end):
        if not vanishes_at(node, degree, scope):
            return degree
    if not scope.domain.exact and form.terms:
        raise Undecided("floating point cannot prove that a series is zero; use an exact domain")
    if scope.zero_test(node, scope.domain, 1):
        return None
    while scope.domain.is_zero(form.entry(end)):
        budget.check()
        end += 1
    return end


def check_data(problem: Problem, series: dict[Node, Node], scope: Scope) -> None:
    domain = scope.domain
    for datum in problem.data:
        (order,), form = datum.orders, scope.form(series[datum.unknown])
        scale = domain.convert(math.factorial(order))
        found, given = form.entry(order) * scale, scope.form(datum.value).entry(0)
        nearby = (scope.form(f).entry(n) * scale for f in series.values() for n in range(order + 1))
        if not scope.domain.negligible(found - given, nearby):
            name = problem.frame.datum_name(datum.unknown.name, datum.orders)
            raise NoSolution(
                f"{datum.text} contradicts the equations and the other data, "
                f"which give {name} = {written(domain.export(found))}"
            )


def check_surplus(equations: Iterable[Equation], series: dict[Node, Node], scope: Scope) -> None:
    for equation in equations:
        [residual] = rewritten([equation.residual], series)
        if is_condition(equation.residual):
            if not vanishes_at(residual, 0, scope):
                raise NoSolution(f"the only solution of the other equations does not meet {equation.text}")
        elif (degree := first_term(residual, scope)) is not None:
            raise NoSolution(
                f"the only solution of the other equations fails {equation.text} at order {degree}"
            )


def check_inequations(problem: Problem, series: dict[Node, Node], scope: Scope, assumed: Assumptions) -> None:
    for inequation in problem.inequations:
        [residual] = rewritten([inequation.residual], series)
        if is_condition(inequation.residual):
            degree = None if vanishes_at(residual, 0, scope) else 0
        else:
            degree = first_term(residual, scope)
        if degree is None:
            raise NoSolution(f"the only solution of the equations does not meet {inequation.text}")
        assumed.nonzero(scope.form(residual).entry(degree), scope.domain)
