"""The solver for equations in one variable."""

from lazyseries.definitions.problem import Problem
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported
from lazyseries.solvers.outcome import Outcome


def solve_ordinary(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    raise Unsupported("equations in one variable")
