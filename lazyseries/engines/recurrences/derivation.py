"""From a definition to its linear differential equation, and from that to its recurrence."""

import math
from functools import reduce

from lazyseries.definitions import nodes
from lazyseries.domains.base import Block, Domain, Element
from lazyseries.domains.rationals import QQ
from lazyseries.engines.recurrences.field import Crowded, Effort, Field, NotDerived, Polynomial, Ratio
from lazyseries.engines.recurrences.lifting import Lifting
from lazyseries.engines.recurrences.recurrence import Recurrence
from lazyseries.engines.scope import Scope

_MAX_ORDER = 16
_MAX_TRANSFORMS = 4
# Polynomials in few variables are faster, so a derivation starts with few.
_FIELD_SIZES = (8, 32, 256)


def derive(node: nodes.Node, scope: Scope, effort: Effort) -> Recurrence:
    """The recurrence of a series in one variable over an exact field, or `NotDerived`.

    >>> import lazyseries as ls
    >>> f = ls.expand("exp(x + x^2)")
    >>> derive(f._node, f._space.scope, Effort(10**4)).terms
    {0: x, 1: (-1), 2: (-2)}
    """
    low = scope.form(node).low
    transforms: list[bool] = []
    while isinstance(node, nodes.Laplace) and len(transforms) < _MAX_TRANSFORMS:
        transforms.append(node.inverse)
        node = node.argument
    ground = scope.domain if scope.domain.characteristic else QQ
    field, value = _lifted(node, scope, ground, effort)
    constant, *operator = _annihilator(field, value)
    terms, shift = _by_lags(field, operator)
    first = max(low + 1, constant.degree() + 1 + shift) if constant.length() else low + 1
    for inverse in reversed(transforms):
        effort.spend(len(terms) * max(terms) ** 2)
        first, terms = max(first, max(terms)), _transformed(ground, terms, inverse)
    # An integral exists only below degree p, and a quotient or a derivative looks ahead.
    limited = ground.characteristic and (field.integrates or transforms)
    end = ground.characteristic // 2 - 4 * field.highest_degree if limited else math.inf
    return Recurrence.of(ground, terms, first, end)


def _lifted(node: nodes.Node, scope: Scope, ground: Domain, effort: Effort) -> tuple[Field, Ratio]:
    for size in _FIELD_SIZES:
        field = Field(ground, size, effort)
        try:
            return field, Lifting(field, scope, field.x).value(node)
        except Crowded:
            continue
    raise NotDerived


def _annihilator(field: Field, value: Ratio) -> list[Block]:
    """Polynomials c with c[0] + c[1] f + c[2] f' + ... = 0, of the least order that the field shows."""
    numerators, denominator = [field.unit], field.unit
    for _ in range(_MAX_ORDER + 1):
        common = field.gcd(denominator, value.bottom)
        missing = value.bottom / common
        numerators = [field.product(f, missing) for f in numerators]
        numerators.append(field.product(value.top, denominator / common))
        denominator = numerators[0]
        relation = _dependence(field, [_coordinates(field, f) for f in field.reduced(numerators)])
        if relation is not None:
            return relation
        value = field.derivative(value)
    raise NotDerived


def _coordinates(field: Field, polynomial: Polynomial) -> dict[object, Block]:
    """For each monomial in the generators, its factor: a polynomial in x."""
    ground = field.ground
    field.effort.spend(len(polynomial) * (1 + len(field.generators) / 8))
    sparse: dict[object, dict[int, Element]] = {}
    for exponents, c in polynomial.terms():
        sparse.setdefault(exponents[1:], {})[int(exponents[0])] = ground.zero + c
    field.effort.spend(sum(map(max, sparse.values())) / 4)
    return {
        monomial: ground.block([terms.get(n, ground.zero) for n in range(max(terms) + 1)])
        for monomial, terms in sparse.items()
    }


def _dependence(field: Field, vectors: list[dict[object, Block]]) -> list[Block] | None:
    """A linear relation with coprime polynomial factors, by Bareiss's elimination."""
    zero, one = field.ground.block([]), field.ground.block([field.ground.one])
    monomials = list(dict.fromkeys(monomial for vector in vectors for monomial in vector))
    rows: list[list[Block]] = [
        [vector.get(monomial, zero) for monomial in monomials] + [zero] * len(vectors) for vector in vectors
    ]
    for i, row in enumerate(rows):
        row[len(monomials) + i] = one
    previous = one
    for i, row in enumerate(rows):
        columns = [j for j in range(len(monomials)) if row[j].length()]
        if not columns:
            common = reduce(lambda f, g: f.gcd(g), row)
            return [f // common for f in row[len(monomials) :]]
        column = min(columns, key=lambda j: row[j].length())
        pivot = row[column]
        for other in rows[i + 1 :]:
            field.effort.spend(sum(1 + f.length() * (1 + i) / 4 for f in other))
            factor = other[column]
            other[:] = [(a * pivot - b * factor) // previous for a, b in zip(other, row)]
        previous = pivot
    return None


def _falling(ground: Domain, lag: int, count: int) -> Block:
    """(n - lag)(n - lag - 1)..., with that many factors."""
    factors = (ground.block([ground.convert(-lag - k), ground.one]) for k in range(count))
    return math.prod(factors, start=ground.block([ground.one]))


def _by_lags(field: Field, operator: list[Block]) -> tuple[dict[int, Block], int]:
    """The operator's coefficient of degree n - shift, as factors of a[n - lag]; and the shift."""
    monomials = [(k, j, c) for k, f in enumerate(operator) for j, c in enumerate(f.coeffs()) if c]
    field.effort.spend(2 * len(monomials) * len(operator))
    shift = max(k - j for k, j, _ in monomials)
    terms: dict[int, Block] = {}
    for k, j, c in monomials:
        lag = shift - k + j
        term = _falling(field.ground, lag, k) * c
        terms[lag] = terms[lag] + term if lag in terms else term
    return terms, shift


def _transformed(ground: Domain, terms: dict[int, Block], inverse: bool) -> dict[int, Block]:
    """The recurrence for a[n] times n!, or over n!."""
    order = max(terms)
    return {
        lag: f * (_falling(ground, lag, order - lag) if inverse else _falling(ground, 0, lag))
        for lag, f in terms.items()
    }
