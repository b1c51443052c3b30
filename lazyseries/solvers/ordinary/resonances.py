"""Where the leading matrix of a case is singular: the cases 1, 2, 3.1 and 3.2 of Boulier and Lemaire."""

from typing import Any, NamedTuple

import sympy

from lazyseries.domains.scalars import written
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.coefficients import Case, Coefficients
from lazyseries.solvers.ordinary.constraints import norm
from lazyseries.solvers.ordinary.indicial import INDEX, Exponential, integer_roots


class Sequenced(NamedTuple):
    """The condition that an expression in `index` is not zero at any integer from `start` on."""

    expression: Any
    index: Any
    start: int

    def __str__(self) -> str:
        return f"{written(self.expression)} != 0 for every integer {self.index} >= {self.start}"


class Resonances(NamedTuple):
    """The stages at which a part of the case is singular, and the factors that hold constants or parameters.

    Each of those vanishes at stages that depend on its symbols.
    """

    stages: list[int]
    in_constants: list[Exponential]
    in_parameters: list[Exponential]


def resonances(coefficients: Coefficients, case: Case, determinant: Exponential, start: int) -> Resonances:
    """The leading coefficient of the determinant must not vanish in the case."""
    elements = [c for term in determinant for c in term]
    eliminated = determinant
    if set(coefficients.among(*elements)) & set(coefficients.among(*case.chain)):
        if len(determinant) > 1:
            raise Undecided("a functional equation whose first coefficients are algebraically related")
        eliminated = [(SYMBOLIC.one, norm(coefficients, determinant[0][1], case.chain))]
    found = Resonances(integer_roots(eliminated, start), [], [])
    factors = [determinant]
    if len(determinant) == 1:
        factors = [[(SYMBOLIC.one, f)] for f, _ in SYMBOLIC.factors(determinant[0][1])]
        factors = [factor for factor in factors if INDEX in SYMBOLIC.free_symbols(factor[0][1])]
    movable = coefficients.among(*(c for term in eliminated for c in term))
    for factor in factors:
        symbols = {s for term in factor for c in term for s in SYMBOLIC.free_symbols(c)} - {INDEX}
        if movable and symbols & coefficients.places.keys():
            found.in_constants.append(factor)
        elif symbols - coefficients.places.keys():
            found.in_parameters.append(factor)
    return found


def sequenced(factor: Exponential, stage: int, shift: int) -> Sequenced:
    """The condition that the factor vanishes at no stage from that one on, in the index n = stage + shift."""
    expression = sympy.Add(*(SYMBOLIC.to_sympy(c) * SYMBOLIC.to_sympy(base) ** INDEX for base, c in factor))
    taken = {symbol.name for symbol in expression.free_symbols - {INDEX}}
    index = sympy.Symbol(next(name for name in ("n", "k", "m", "n" * (len(taken) + 2)) if name not in taken))
    return Sequenced(sympy.expand(expression.subs(INDEX, index - shift)), index, stage + shift)
