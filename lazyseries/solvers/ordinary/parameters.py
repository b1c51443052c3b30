"""Rosenfeld-Gröbner for generic parameters, with a record of the values that are not generic."""

import math
from collections.abc import Mapping, Sequence

from lazyseries import budget
from lazyseries.diffalg import DifferentialRing, Polynomial, Ranking, Symbol
from lazyseries.diffalg.rosenfeld import RegularSystem, rosenfeld_groebner
from lazyseries.domains.scalars import symbolic
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.polynomials import Translator

# The special values cost far more than the generic ones, and only the explanation needs them.
_SECONDS = 0.5


def generic_systems(
    translator: Translator,
    blocks: list[list[str]],
    equations: Sequence[Polynomial],
    inequations: Sequence[Polynomial],
    assumed: Assumptions,
) -> list[RegularSystem]:
    """Regular systems that share out the solutions, for the parameters that meet what is noted as assumed.

    The blocks are those of the translator's ranking.
    """
    names = [name for name in translator.ring.parameters if symbolic(translator.value(name)).is_Symbol]
    if names and not assumed.is_vague:
        try:
            with budget.time_limit(_SECONDS):
                return _recorded(translator, [*blocks, names], equations, inequations, assumed)
        except budget.OutOfTime:
            budget.check()
            assumed.generic()
    return list(rosenfeld_groebner(equations, inequations))


def _recorded(
    translator: Translator,
    blocks: list[list[str]],
    equations: Sequence[Polynomial],
    inequations: Sequence[Polynomial],
    assumed: Assumptions,
) -> list[RegularSystem]:
    """The parameters, in the last block, are constant unknowns. A system that relates them is set aside."""
    ring, names = translator.ring, blocks[-1]
    numbers = [name for name in ring.parameters if name not in names]
    wide = DifferentialRing(ring.variables, Ranking.elimination(blocks), numbers, ring.algebraic)
    up: dict[Symbol, Symbol] = {name: wide.jet(name).leader for name in names}
    down = {jet: name for name, jet in up.items()}
    constancy = [wide.jet(name).diff() for name in names if ring.variables]

    def is_constant(p: Polynomial) -> bool:
        return p.leader in down and not any(variable in p.degrees for variable in ring.variables)

    found, conditions = [], []
    raised = [[_moved(p, wide, up) for p in part] for part in (equations, inequations)]
    for chain, nonzero in rosenfeld_groebner([*constancy, *raised[0]], raised[1]):
        if relations := [p for p in chain if is_constant(p)]:
            conditions.append(relations[0])
            continue
        conditions += filter(is_constant, nonzero)
        kept = tuple(_moved(p, ring, down) for p in chain if p not in constancy)
        found.append(RegularSystem(kept, tuple(_moved(p, ring, down) for p in nonzero if not is_constant(p))))
    for p in conditions:
        assumed.nonzero(SYMBOLIC.convert(translator.to_sympy(_moved(p, ring, down))))
    return found


def _moved(p: Polynomial, ring: DifferentialRing, renamed: Mapping[Symbol, Symbol]) -> Polynomial:
    terms = (
        math.prod((ring.symbol(renamed.get(s, s)) ** k for s, k in monomial), start=ring.constant(c))
        for c, monomial in p.terms()
    )
    return sum(terms, ring.zero)
