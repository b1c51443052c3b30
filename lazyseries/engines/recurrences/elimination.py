"""The equations of a group of unknowns, solved if they are linear and eliminated if they are algebraic."""

import math
from collections.abc import Callable

from lazyseries.engines.recurrences.field import Field, NotDerived, Polynomial, Ratio, support

# Bézout's bound for one resultant. Past it the differential equation would be too long to pay.
_MAX_BEZOUT = 64


def solve_linear(field: Field, equations: list[Polynomial], values: list[Ratio]) -> list[Ratio] | None:
    """The values, in generators that all have derivatives; None unless the system is linear and explicit."""
    rates = {i: field.derivatives[i] for i in field.free if i in field.derivatives}
    pending = [field.whole(equation) for equation in equations]
    if not all(_is_linear(field, ratio) for ratio in (*pending, *rates.values())):
        return None
    for leader in sorted(field.free - rates.keys()):
        # A pivot in x alone is plainly not the zero series.
        pivots = [e for e in pending if (c := e.top.derivative(leader)) and support(c) <= {0}]
        if not pivots:
            return None
        pivot = min(pivots, key=lambda equation: len(equation.top))
        pending = [_eliminated(field, e, pivot.top, leader) for e in pending if e is not pivot]
        rates = {i: _eliminated(field, rate, pivot.top, leader) for i, rate in rates.items()}
        values = [_eliminated(field, value, pivot.top, leader) for value in values]
    field.derivatives.update(rates)
    return values


def _is_linear(field: Field, ratio: Ratio) -> bool:
    """Whether each free generator has an algebraic factor. In characteristic p, y^p has derivative zero."""
    degrees, present = ratio.top.degrees(), support(ratio.top) & field.free
    return not support(ratio.bottom) & field.free and all(
        degrees[i] == 1 and support(ratio.top.derivative(i)) <= field.algebraic for i in present
    )


def _eliminated(field: Field, ratio: Ratio, pivot: Polynomial, leader: int) -> Ratio:
    factor = ratio.top.derivative(leader)
    if not factor:
        return ratio
    initial = pivot.derivative(leader)
    top = field.product(ratio.top, initial) - field.product(factor, pivot)
    return field.ratio(top, field.product(ratio.bottom, initial))


def solve_algebraic(
    field: Field, equations: list[Polynomial], unknown: int, may_vanish: Callable[[Polynomial], bool]
) -> Ratio:
    """One unknown of a polynomial system. `may_vanish` rules out factors of its equation."""
    if field.free & field.derivatives.keys() or support(*equations) - field.free - field.algebraic:
        raise NotDerived
    for other in (*sorted(field.free - {unknown}), *sorted(field.relations, reverse=True)):
        if other in field.relations and other in support(*equations):
            equations = [*equations, field.relations[other]]
        equations = _without(field, equations, other)
    equations = [equation for equation in equations if unknown in support(equation)]
    if not equations:
        raise NotDerived
    factors = [f for f in _factors(field, min(equations, key=len)) if unknown in support(f)]
    kept = filter(may_vanish, factors) if len(factors) > 1 else factors
    return _root(field, math.prod(kept, start=field.unit), unknown)


def _degree(polynomial: Polynomial) -> int:
    return int(max(polynomial.degrees()[1:]))


def _factors(field: Field, polynomial: Polynomial) -> list[Polynomial]:
    if _degree(polynomial) > _MAX_BEZOUT:
        raise NotDerived
    field.effort.spend(20 + (int(polynomial.degrees()[0]) + len(polynomial)) * _degree(polynomial) ** 2)
    try:
        return [factor for factor, _ in polynomial.factor()[1]]
    except OverflowError:
        # python-flint cannot sort factors with large coefficients. Unfactored, the equation still holds.
        return [polynomial]


def _without(field: Field, equations: list[Polynomial], generator: int) -> list[Polynomial]:
    """Consequences of the equations that are free of the generator."""
    holding = sorted((e for e in equations if generator in support(e)), key=lambda e: e.degrees()[generator])
    rest = [equation for equation in equations if generator not in support(equation)]
    for other in holding[1:]:
        bezout = _degree(holding[0]) * _degree(other)
        if bezout > _MAX_BEZOUT:
            raise NotDerived
        field.effort.spend(20 + len(holding[0]) * len(other) * bezout**2 / 4)
        resultant = holding[0].resultant(other, generator)
        if resultant:
            rest.append(math.prod((f for f in _factors(field, resultant) if _degree(f)), start=field.unit))
    return rest


def _root(field: Field, relation: Polynomial, unknown: int) -> Ratio:
    generator, separant = field.generators[unknown], relation.derivative(unknown)
    # Coprime to the relation, the separant cannot vanish at its root.
    if not separant or unknown in support(field.gcd(relation, separant)):
        raise NotDerived
    if relation.degrees()[unknown] == 1:
        return field.ratio(separant * generator - relation, separant)
    field.relations[unknown] = relation
    field.derivatives[unknown] = field.ratio(-relation.derivative(0), separant)
    return field.whole(generator)
