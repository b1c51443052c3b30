"""The solver for equations in several variables."""

from lazyseries.definitions.problem import Problem
from lazyseries.engines.scope import Scope
from lazyseries.errors import Unsupported
from lazyseries.solvers.outcome import Outcome


def solve_partial(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    raise Unsupported("equations in several variables")
