"""Certified enclosures of exact numbers, with each parameter at its base value."""

import hashlib
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import flint
import sympy
from flint import acb, arb, fmpq, fmpz_poly

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.elements import Exact, denominator, evaluate
from lazyseries.domains.exact.towers import Generator
from lazyseries.domains.scalars import as_rational

Ball: TypeAlias = Any

PRECISIONS = (128, 1024, 8192)

_CONSTANTS = {
    "pi": acb.pi,
    "I": lambda: acb(0, 1),
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
}
_lock = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of this precision. FLINT's is global, so it is borrowed under a lock and put back."""
    with _lock, flint.ctx.workprec(bits):
        yield


def ball(c: Element) -> Ball:
    """An enclosure of c. Call it inside `precision`."""
    if type(c) is not Exact:
        return acb(c)
    used = c.used()
    values = [_generator_ball(g) if g in used else None for g in c.tower.generators]
    top = evaluate(c.top, values, acb(0))
    return top if c.bottom is None else top / evaluate(c.bottom, values, acb(0))


def excludes_zero(c: Element, bits: int) -> bool:
    """Whether a ball of this precision proves that c is not zero."""
    with precision(bits):
        value = ball(c)
        return bool(value.is_finite() and not value.contains(0))


def _generator_ball(generator: Generator) -> Ball:
    bits = flint.ctx.prec
    if bits not in generator.balls:
        generator.balls[bits] = _enclose(generator)
    return generator.balls[bits]


def _enclose(generator: Generator) -> Ball:
    function = generator.function
    if function == "symbol":
        return _base_value(generator.expression)
    if function == "rootof":
        return _polynomial_root(generator.expression)
    if function in _CONSTANTS:
        return _CONSTANTS[function]()
    argument = ball(generator.argument)
    if function == "root":
        root = argument.sqrt() if generator.degree == 2 else (argument.log() / generator.degree).exp()
        return root * ball(denominator(generator.argument))
    return getattr(argument, function)()


def _base_value(symbol: Any) -> Ball:
    """A small number with the sign that the symbol assumes. Names early in the alphabet get larger ones."""
    name = int.from_bytes(symbol.name.encode()[:8].ljust(8, b"\0"))
    noise = int.from_bytes(hashlib.sha256(sympy.srepr(symbol).encode()).digest()[:8])
    size = acb(fmpq(2**132 - (name << 67) - noise, 17 * 2**132))
    if symbol.is_imaginary:
        return size * acb(0, 1)
    return -size if symbol.is_nonpositive else size


def _polynomial_root(root: Any) -> Ball:
    """The one of FLINT's roots that lies where SymPy's `CRootOf` does."""
    candidates = [z for z, _ in fmpz_poly([int(c) for c in root.poly.all_coeffs()[::-1]]).complex_roots()]
    bits = 4
    while len(candidates) > 1 and bits < flint.ctx.prec:
        budget.check()
        error = sympy.Rational(1, 2**bits)
        parts = root.eval_rational(error, error).as_real_imag()
        box = acb(*(arb(as_rational(part)) + arb(0, (1, 1 - bits)) for part in parts))
        candidates = [z for z in candidates if z.overlaps(box)]
        bits *= 2
    return candidates[0] if len(candidates) == 1 else acb(arb.nan())
