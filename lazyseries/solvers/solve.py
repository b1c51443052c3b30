"""From a problem to the definitions of its only solution."""

from lazyseries.definitions.problem import Problem
from lazyseries.engines.scope import Scope
from lazyseries.solvers.ordinary.solve import solve_ordinary
from lazyseries.solvers.outcome import Outcome
from lazyseries.solvers.partial.solve import solve_partial


def solve_problem(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    """Solve over the scope's domain. `OutsideDomain` means that the solution needs a wider one."""
    solver = solve_ordinary if len(problem.frame.variables) == 1 else solve_partial
    return solver(problem, scope, generic)
