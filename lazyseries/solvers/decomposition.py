"""A problem's equations and inequations, split into regular differential systems."""

import math

from lazyseries.definitions.problem import Problem
from lazyseries.diffalg import Polynomial
from lazyseries.diffalg.rosenfeld import RegularSystem, rosenfeld_groebner
from lazyseries.diffalg.stairs import Cone, parametric_cones
from lazyseries.errors import Unsupported
from lazyseries.solvers.polynomials import Translator


def regular_systems(problem: Problem, translator: Translator) -> list[RegularSystem]:
    """The cases of a problem, the most general first. What it divides by is taken to be non-zero.

    >>> from lazyseries.syntax.reader import read_problem
    >>> problem = read_problem("y'^2/y = 4")
    >>> regular_systems(problem, Translator.of(problem))
    [RegularSystem(equations=(y_x^2 - 4*y,), inequations=(y, y_x))]
    """
    equations = [translator.cleared(equation.residual) for equation in problem.equations]
    inequations = [translator.cleared(inequation.residual) for inequation in problem.inequations]
    if translator.unproved:
        raise Unsupported(
            f"the constants {', '.join(map(str, translator.unproved))} may satisfy algebraic relations, "
            "on which the cases would depend; write a parameter for each independent constant"
        )
    nonzero: list[Polynomial] = [quotient.numerator for quotient in inequations]
    nonzero += [divisor for quotient in (*equations, *inequations) for divisor in quotient.divisors]
    systems = rosenfeld_groebner((quotient.numerator for quotient in equations), nonzero)
    # Ritt's order on autoreduced sets, in which a set ranks above its extensions.
    return sorted(systems, key=lambda s: [*(p.rank for p in s.equations), ((math.inf,), 0)], reverse=True)


def needed_data(system: RegularSystem, translator: Translator) -> list[Cone]:
    """The data that fix a solution: the parametric derivatives, and each leader that has several values.

    >>> from lazyseries.syntax.reader import read_problem
    >>> problem = read_problem("y'^2/y = 4")
    >>> translator = Translator.of(problem)
    >>> [cone.vertex.orders for cone in needed_data(regular_systems(problem, translator)[0], translator)]
    [(0,), (1,)]
    """
    cones = parametric_cones(translator.ring, (p.leader for p in system.equations))
    return cones + [Cone(p.leader, frozenset()) for p in system.equations if p.degree > 1]
