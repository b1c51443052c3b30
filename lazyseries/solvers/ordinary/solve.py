"""The solver for equations in one variable."""

from lazyseries.definitions.problem import Problem
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported
from lazyseries.solvers.ordinary import checks
from lazyseries.solvers.ordinary.assumptions import Assumptions
from lazyseries.solvers.ordinary.explicit import solve_explicit
from lazyseries.solvers.outcome import Outcome


def solve_ordinary(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    data = {(datum.unknown, datum.orders[0]): datum.value for datum in problem.data}
    assumed, count = Assumptions(), len(problem.unknowns)
    found = solve_explicit(problem, problem.equations[:count], lambda jet, _: data.get(jet), scope, assumed)
    if found is None or len(problem.equations) < count:
        raise Unsupported("equations that are not explicit")
    checks.check_data(problem, found.series, scope)
    checks.check_surplus(problem.equations[count:], found.series, scope)
    checks.check_inequations(problem, found.series, scope, assumed)
    series = {u.name: found.series[u] for u in problem.unknowns}
    return Outcome(series, (found.explanation, *assumed.sentences()))
