"""Inverses, with roots moved out of the denominator where that is cheap."""

from functools import lru_cache

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, excludes_zero
from lazyseries.domains.exact.elements import Exact, fraction, polynomial
from lazyseries.domains.exact.towers import Generator, Polynomial, Tower, split_powers, tower_of
from lazyseries.domains.exact.zeros import is_zero
from lazyseries.errors import NotASeries

_LARGEST_DEGREE = 64


@lru_cache(maxsize=256)
def invert(c: Exact) -> Element:
    """1/c. `NotASeries` if c is zero, and `Undecided` if it may be."""
    if is_zero(c):
        raise NotASeries(f"division by zero: the constant {c} is zero")
    tower = c.tower
    top, bottom = tower.ring.constant(1) if c.bottom is None else c.bottom, c.top
    for index, generator, relation in tower.relations:
        budget.check()
        if bottom.degrees()[index] <= 0:
            continue
        if len(bottom) == 1 and list(generator.tail) == [0]:
            multiplier = tower.variables[generator] ** (generator.degree - bottom.degrees()[index])
        elif tower_of(tower.used(bottom)).degree <= _LARGEST_DEGREE:
            multiplier = _conjugates(tower, bottom, generator, relation)
        else:
            break
        norm = tower.reduce(bottom * multiplier)
        # Where the relations are not all that hold, a conjugate of a non-zero number may be zero.
        if not (tower.faithful or excludes_zero(polynomial(tower, norm), PRECISIONS[1])):
            break
        top, bottom = tower.reduce(top * multiplier), norm
    return fraction(tower, top, bottom)


def _conjugates(tower: Tower, p: Polynomial, generator: Generator, relation: Polynomial) -> Polynomial:
    """The product of the other conjugates of p over the generators below, up to sign (Cayley-Hamilton)."""
    characteristic = tower.reduce(relation.resultant(tower.spare - p, generator.name))
    product = tower.ring.constant(0)
    for coefficient in split_powers(characteristic, tower.spare, generator.degree + 1)[:0:-1]:
        product = tower.reduce(product * p + coefficient)
    return product
