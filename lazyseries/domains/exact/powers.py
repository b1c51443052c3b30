"""Roots, exponentials and logarithms, in forms that make the usual relations hold by themselves.

A root of order q is split by the prime powers in q, and one of order p**k is a chain of k roots of order p.
So 2**(1/2), 2**(1/4) and 2**(1/6) share their generators, as do E, exp(1/2) and exp(1/6).
"""

import math
from collections.abc import Callable
from functools import lru_cache

import gmpy2
import sympy
from flint import acb, fmpq, fmpz

from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, ball, precision
from lazyseries.domains.exact.elements import (
    Exact,
    as_generator,
    denominator,
    element_of,
    fraction,
    integer_power,
    numerator,
    polynomial,
)
from lazyseries.domains.exact.towers import Generator, Independence
from lazyseries.domains.exact.writing import to_sympy
from lazyseries.errors import LimitExceeded, Undecided

ONE = fmpq(1)
PI = element_of(Generator("pi", None, sympy.pi, independence="transcendental"))
I = element_of(Generator("I", None, sympy.I, 2, {0: -ONE}, "free"))
HALF_TURN = PI * I

_FULLY_FACTORED_BITS = 100
_LONGEST_ROOT_ORDER_BITS = 128
_LARGEST_CYCLOTOMIC = 100


def _factor(n: fmpz) -> list[tuple[int, int]]:
    """The prime factors of n, but for a large cofactor."""
    factors = n.factor() if n.bit_length() <= _FULLY_FACTORED_BITS else _small_factors(n)
    return [(int(p), int(e)) for p, e in factors]


def _small_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    factors = []
    for p, _ in n.gcd(fmpz.primorial_ui(1 << 12)).factor():
        rest, exponent = gmpy2.remove(int(n), int(p))
        n = fmpz(int(rest))
        factors.append((p, exponent))
    if n.bit_length() <= _FULLY_FACTORED_BITS:
        return factors + list(n.factor())
    exponent = 1
    while n.is_square():
        n, exponent = n.isqrt(), 2 * exponent
    return [*factors, (n, exponent)]


def _prime_powers(q: fmpq) -> list[tuple[int, int]]:
    return _factor(abs(q.p)) + [(p, -e) for p, e in _factor(q.q)]


def _is_prime(c: Element) -> bool:
    return type(c) is fmpq and c.q == 1 and c.height_bits() <= _FULLY_FACTORED_BITS and bool(c.p.is_prime())


def _chain_power(base: Element, exponent: fmpq, root: Callable[[Element, int, int], Element]) -> Element:
    """base**exponent, where root(b, p, order) is the root of that order, and a p-th root of b."""
    if exponent.q.bit_length() > _LONGEST_ROOT_ORDER_BITS:
        raise LimitExceeded(f"the denominator of an exponent has over {_LONGEST_ROOT_ORDER_BITS} bits")
    result = ONE
    for p, k in _factor(exponent.q):
        order = p**k
        share = int(exponent.p) * pow(int(exponent.q) // order, -1, order) % order
        exponent -= fmpq(share, order)
        link = base
        for level in range(1, k + 1):
            link = root(link, p, p**level)
            result *= integer_power(link, share // p ** (k - level) % p)
    return result * integer_power(base, int(exponent.p))


def _principal_root(base: Element, p: int, order: int) -> Element:
    # Chains of p-th roots of primes are independent (Besicovitch). Mixed chains are not.
    below = as_generator(base)
    in_chain = below is not None and (below.function, below.degree, below.independence) == ("root", p, "free")
    free = in_chain or (_is_prime(base) and _is_prime(fmpq(p)))
    # The scale makes the relation a polynomial one, and leaves the radicand whole.
    scale = denominator(base)
    expression = to_sympy(scale) * to_sympy(base) ** sympy.Rational(1, p)
    tail = {0: numerator(base) * scale ** (p - 1)}
    return element_of(Generator("root", base, expression, p, tail, "free" if free else "unknown")) / scale


def _unit_root(base: Element, p: int, order: int) -> Element:
    """exp(2*pi*I/order)."""
    if order in (2, 4):
        return I if order == 4 else -ONE
    if order == 3:
        return (I * _principal_root(fmpq(3), 2, 2) - 1) / 2
    if order == 8:
        return (1 + I) * _principal_root(fmpq(2), 2, 2) / 2
    angle = HALF_TURN * fmpq(2, order)
    cyclotomic = order == p and p <= _LARGEST_CYCLOTOMIC
    degree, tail = (p - 1, dict.fromkeys(range(p - 1), -ONE)) if cyclotomic else (p, {0: base})
    return element_of(Generator("exp", angle, sympy.exp(to_sympy(angle)), degree, tail))


def turn(share: fmpq) -> Element:
    """exp(2*pi*I*share)."""
    return _chain_power(ONE, share, _unit_root)


@lru_cache(maxsize=1024)
def rational_power(c: Element, exponent: fmpq) -> Element:
    """The principal value of c**exponent, for a non-zero c."""
    if exponent.q == 1:
        return integer_power(c, int(exponent.p))
    if type(c) is not Exact:
        result = turn(exponent / 2) if c < 0 else ONE
        for p, e in _prime_powers(c):
            result *= _chain_power(fmpq(p), exponent * e, _principal_root)
        return result
    root = _on_principal_branch(_some_root(c, int(exponent.q)), c, int(exponent.q))
    whole = exponent.floor()
    return integer_power(c, int(whole)) * integer_power(root, int((exponent - whole).p))


def _some_root(c: Exact, order: int) -> Element:
    """A root of c. Constants and perfect powers leave the radical; the rest stays under it as it is."""
    content, factors = _power_factors(c)
    outside = rational_power(abs(content), fmpq(1, order))
    inside = []
    for factor, e in factors:
        if (root := _power_of_generator(as_generator(factor), fmpq(e, order))) is not None:
            outside *= root
        elif e % order == 0:
            outside *= integer_power(factor, e // order)
        else:
            inside.append((factor, e))
    common = math.gcd(order, *(e for _, e in inside)) if content > 0 else 1
    radicand = math.prod((f ** (e // common) for f, e in inside), start=ONE if content > 0 else -ONE)
    if type(radicand) is not Exact:
        return outside * rational_power(radicand, fmpq(common, order))
    return outside * _chain_power(radicand, fmpq(common, order), _principal_root)


def _power_of_generator(generator: Generator | None, exponent: fmpq) -> Element | None:
    """Some value of a power of a generator, if it is better kept out of a radical."""
    if generator is None:
        return None
    if generator.function == "exp":
        return exp(generator.argument * exponent)
    if generator.function == "I":
        return turn(exponent / 4)
    if generator.function == "root" and not generator.expression.free_symbols:
        radical = rational_power(generator.argument, exponent / generator.degree)
        return radical * rational_power(denominator(generator.argument), exponent)
    if generator.independence == "transcendental":
        return _chain_power(element_of(generator), exponent, _principal_root)
    return None


def _power_factors(c: Exact) -> tuple[fmpq, list[tuple[Element, int]]]:
    """A rational content, and generators and square-free polynomials with their exponents."""
    content, factors = ONE, []
    for p, sign in ((c.top, 1), (c.bottom, -1)):
        if p is not None:
            monomial = p.term_content()
            degrees = zip(c.tower.generators, monomial.degrees()[1:])
            factors += [(element_of(g), sign * int(e)) for g, e in degrees if e]
            scale, parts = (p / monomial).factor_squarefree()
            content *= scale**sign
            factors += [(polynomial(c.tower, part), sign * int(e)) for part, e in parts]
    return content, factors


def _on_principal_branch(root: Element, c: Exact, order: int) -> Element:
    """The principal root of c, given any root."""
    for bits in PRECISIONS:
        with precision(bits):
            ratio = (ball(c).log() / order).exp() / ball(root)
            # Keep the logarithm away from its cut.
            flip = bool(ratio.real < 0)
            angle = (-ratio if flip else ratio).log().imag / acb.pi().real + flip
            steps = (angle * order / 2).unique_fmpz() if angle.is_finite() else None
        if steps is not None:
            return root * turn(fmpq(steps, order))
    raise Undecided(f"cannot tell on which side of the branch cut of a root {c} lies; simplify it")


def exp(c: Element) -> Element:
    """The exponential, as a product over the terms of c."""
    if type(c) is not Exact:
        return _exp_term(ONE, c)
    whole, rest = (c.top, None) if c.bottom is None else divmod(c.top, c.bottom)
    result = ONE
    for top, bottom in ((whole, None), (rest, c.bottom)):
        for exponents, q in top.terms() if top else ():
            result *= _exp_term(fraction(c.tower, c.tower.ring.term(1, exponents), bottom), q)
    return result


def _exp_term(unit: Element, q: fmpq) -> Element:
    """exp(q*unit)."""
    if unit == HALF_TURN:
        return turn(q / 2)
    generator = as_generator(unit)
    if generator and generator.function == "log":
        return rational_power(generator.argument, q)
    if generator and generator.function == "lambertw":
        return rational_power(generator.argument / unit, q)

    def root(base: Element, p: int, order: int) -> Element:
        return element_of(Generator("exp", unit / order, _exp_expression(unit / order), p, {0: base}))

    base = Generator("exp", unit, _exp_expression(unit))
    if unit == ONE:
        base.independence = "transcendental"
    return _chain_power(element_of(base), q, root)


def _exp_expression(c: Element) -> sympy.Expr:
    """exp(c), written as a power where c is a multiple of a logarithm."""
    expression = to_sympy(c)
    logs = [factor for factor in sympy.Mul.make_args(expression) if isinstance(factor, sympy.log)]
    return logs[0].args[0] ** (expression / logs[0]) if len(logs) == 1 else sympy.exp(expression)


def log(c: Element) -> Element:
    """The principal logarithm of a non-zero c."""
    if type(c) is not Exact:
        terms = (e * _log_generator(fmpq(p)) for p, e in _prime_powers(c))
        return sum(terms, HALF_TURN if c < 0 else fmpq(0))
    content, factors = _power_factors(c)
    total = log(abs(content))
    rest = c / abs(content)
    for factor, e in factors:
        if (known := _log_of_generator(as_generator(factor))) is not None:
            total += e * known
            rest /= factor**e
    if angle := _simple_angle(rest):
        total += 2 * angle * HALF_TURN + log(rest * turn(-angle))
    else:
        total += _log_generator(rest) if type(rest) is Exact else log(rest)
    for bits in PRECISIONS:
        with precision(bits):
            excess = (ball(c).log() - ball(total)).imag / (2 * acb.pi().real)
            turns = excess.unique_fmpz() if excess.is_finite() else None
        if turns is not None:
            return total + 2 * turns * HALF_TURN
    raise Undecided(f"cannot tell on which side of the branch cut of log {c} lies; simplify it")


def _simple_angle(c: Element) -> fmpq:
    """The argument of a constant, in turns, if it seems to be a multiple of 15 degrees; otherwise 0."""
    if to_sympy(c).free_symbols:
        return fmpq(0)
    with precision(PRECISIONS[0]):
        steps = ball(c).arg() * 12 / acb.pi().real
        whole = steps.unique_fmpz() if steps.is_finite() else None
    return fmpq(whole or 0, 24)


def _log_of_generator(generator: Generator | None) -> Element | None:
    """Some logarithm of a generator, if one is simpler than a new generator."""
    if generator is None:
        return None
    if generator.function == "root" and denominator(generator.argument) == ONE:
        return log(generator.argument) / generator.degree
    if generator.independence == "transcendental" and generator.function != "exp":
        return _log_generator(element_of(generator))
    return {"exp": generator.argument, "I": HALF_TURN / 2}.get(generator.function)


def _log_generator(c: Element) -> Element:
    independence: Independence = "transcendental" if _is_prime(c) else "unknown"
    return element_of(Generator("log", c, sympy.log(to_sympy(c)), independence=independence))


def power(c: Element, exponent: Element) -> Element:
    """The principal value of c**exponent, for a non-zero c."""
    return exp(exponent * log(c)) if type(exponent) is Exact else rational_power(c, exponent)
