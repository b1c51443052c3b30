"""The zero test for exact numbers. Both answers are proved."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import fmpq

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, ball, excludes_zero, precision
from lazyseries.domains.exact.elements import Exact, denominator, element_of, polynomial, replace
from lazyseries.domains.exact.powers import PI, I, exp, log, rational_power
from lazyseries.domains.exact.towers import Generator, split_powers
from lazyseries.errors import LimitExceeded, Undecided

_LARGEST_DEGREE = 256
_LARGEST_MULTIPLE = 1000
_HALF = fmpq(1, 2)

_IN_EXP_AND_LOG: dict[str, Callable[[Element], Element]] = {
    "exp": exp,
    "log": log,
    "sin": lambda u: (exp(-I * u) - exp(I * u)) * I / 2,
    "cos": lambda u: (exp(I * u) + exp(-I * u)) / 2,
    "tan": lambda u: I * (1 - exp(2 * I * u)) / (1 + exp(2 * I * u)),
    "sinh": lambda u: (exp(u) - exp(-u)) / 2,
    "cosh": lambda u: (exp(u) + exp(-u)) / 2,
    "tanh": lambda u: (exp(2 * u) - 1) / (exp(2 * u) + 1),
    "asin": lambda u: -I * log(I * u + rational_power(1 - u * u, _HALF)),
    "acos": lambda u: PI / 2 + I * log(I * u + rational_power(1 - u * u, _HALF)),
    "atan": lambda u: I * (log(1 - I * u) - log(1 + I * u)) / 2,
    "asinh": lambda u: log(u + rational_power(1 + u * u, _HALF)),
    "atanh": lambda u: (log(1 + u) - log(1 - u)) / 2,
}


def is_zero(c: Element) -> bool:
    """Whether c is zero, or `Undecided`."""
    if type(c) is not Exact:
        return not c
    if c.tower.faithful:
        return False
    top = Exact(c.tower, c.top).trimmed()
    if c.top.is_constant() or top.tower.faithful or excludes_zero(top, PRECISIONS[0]):
        return False
    return _decide(top)


def revealed(c: Element) -> Element:
    """A plain zero if c is proved to be zero, and otherwise c."""
    try:
        return fmpq(0) if is_zero(c) else c
    except Undecided:
        budget.check()
        return c


@lru_cache(maxsize=256)
def _decide(c: Exact) -> bool:
    if excludes_zero(c, PRECISIONS[1]):
        return False
    if _proved_zero(c):
        return True
    if excludes_zero(c, PRECISIONS[2] + 4 * max(q.height_bits() for q in c.top.coeffs())):
        return False
    raise Undecided(f"cannot decide whether the constant {c} is zero; if it is, write 0 in its place")


def _proved_zero(c: Exact) -> bool:
    if _zero_by_algebra(c):
        return True
    try:
        plain = _rewritten(c)
        if type(plain) is not Exact:
            return not plain
        return any(_zero_by_algebra(f) or _zero_by_exponential(f) for f in _small_factors(plain))
    except LimitExceeded:
        return False


def _small_factors(c: Exact) -> list[Exact]:
    """The factors of the numerator that a ball does not tell from zero."""
    factors = (Exact(c.tower, factor).trimmed() for factor, _ in c.top.factor()[1])
    return [factor for factor in factors if not excludes_zero(factor, PRECISIONS[0])]


def _rewritten(c: Element) -> Element:
    """The same number, with circular and hyperbolic functions and their inverses in terms of exp and log."""
    if type(c) is not Exact:
        return c
    return replace(c, {g: _rewritten_generator(g) for g in c.used()})


@lru_cache(maxsize=1024)
def _rewritten_generator(generator: Generator) -> Element:
    if generator.function == "root":
        root = rational_power(_rewritten(generator.argument), fmpq(1, generator.degree))
        return root * _rewritten(denominator(generator.argument))
    if generator.function in _IN_EXP_AND_LOG:
        return _IN_EXP_AND_LOG[generator.function](_rewritten(generator.argument))
    return element_of(generator)


def _zero_by_algebra(c: Element) -> bool:
    """Whether the numerator z is proved zero by an identity z**k * Q(z) = 0 in which Q(z) is not zero."""
    if type(c) is not Exact:
        return not c
    c = Exact(c.tower, c.top).trimmed()
    tower = c.tower
    if not 1 < tower.degree <= _LARGEST_DEGREE:
        return False
    annihilator = tower.spare - c.top
    for index, generator, relation in tower.relations:
        budget.check()
        if annihilator.degrees()[index] > 0:
            annihilator = tower.reduce(relation.resultant(annihilator, generator.name))
    coefficients = split_powers(annihilator, tower.spare, int(annihilator.degrees()[0]) + 1)
    if coefficients[0]:
        return False
    cofactor = [
        polynomial(tower, p) for p in coefficients[next(k for k, p in enumerate(coefficients) if p) :]
    ]
    for bits in PRECISIONS:
        with precision(bits):
            z, value = ball(c), ball(fmpq(0))
            for coefficient in reversed(cofactor):
                value = value * z + ball(coefficient)
            if value.is_finite() and not value.contains(0):
                return True
    return False


def _zero_by_exponential(c: Exact) -> bool:
    """Whether a sum z of logarithms is proved zero by exp(z) = 1 and |z| < 1."""
    if not any(g.function == "log" for g in c.used()):
        return False
    z = c * math.lcm(*(int(q.q) for q in c.top.coeffs()))
    if any(abs(q) > _LARGEST_MULTIPLE for q in z.top.coeffs()):
        return False
    with precision(PRECISIONS[0]):
        if not abs(ball(z)) < 1:
            return False
    return any(_zero_by_algebra(exp(multiple) - 1) for multiple in (z, z * I))
