"""Any system's answer modulo a prime, with numbers for its symbols: what is checked and compared.

An answer maps each unknown to a list of coefficients or, in several variables, to a dict by exponents.
"""

import hashlib
import json
import zlib

# It has 30 bits and a square root of -1, and is not one of the primes that suit an FFT.
PRIME = 2**30 - 35


def value_of(name):
    """An arbitrary residue that depends on the name alone."""
    return zlib.crc32(name.encode()) ** 3 % PRIME


def reduced(answer, generic=False):
    """The answer in the same shape, without the zeros of a dict."""
    known = _generic_data(answer) if generic else {}

    def series(f):
        if isinstance(f, dict):
            return {e: r for e in sorted(f) if (r := _residue(f[e], known))}
        return [_residue(c, known) for c in f]

    return {name: series(answer[name]) for name in sorted(answer)}


def digest(residues):
    rows = [(name, list(f.items()) if isinstance(f, dict) else f) for name, f in residues.items()]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16]


def _generic_data(answer):
    """Each system names its generic data in its own way, so a symbol is valued by where it first stands."""
    known = {}
    places = sorted((sum(e), name, e) for name, f in answer.items() for e in f)
    for _, name, exponents in places:
        c = answer[name][exponents]
        scale, symbol = c.as_coeff_Mul() if hasattr(c, "as_coeff_Mul") else (c, None)
        if getattr(symbol, "is_Symbol", False) and symbol not in known:
            known[symbol] = value_of(f"{name}{exponents}") * pow(_residue(scale, {}), -1, PRIME) % PRIME
    return known


def _residue(c, known):
    if isinstance(c, int):
        return c % PRIME
    if hasattr(c, "is_Symbol"):
        if c not in known:
            known[c] = _of_expression(c, known)
        return known[c]
    if hasattr(c, "variable_name"):
        # A polynomial of Sage's.
        point = value_of(c.variable_name())
        return sum(_residue(a, known) * pow(point, k, PRIME) for k, a in enumerate(c.list())) % PRIME
    if not hasattr(c, "denominator"):
        return int(c) % PRIME
    top, bottom = (part() if callable(c.numerator) else part for part in (c.numerator, c.denominator))
    return int(top % PRIME) * pow(int(bottom % PRIME), -1, PRIME) % PRIME


def _of_expression(c, known):
    if c.is_Rational:
        return c.p * pow(c.q % PRIME, -1, PRIME) % PRIME
    if c.is_Symbol:
        return value_of(c.name)
    if c.is_Pow and c.exp.is_Integer:
        return pow(_residue(c.base, known), int(c.exp), PRIME)
    if c.is_Add:
        return sum(_residue(term, known) for term in c.args) % PRIME
    if not c.is_Mul:
        raise ValueError(f"{c} is not a rational function")
    product = 1
    for factor in c.args:
        product = product * _residue(factor, known) % PRIME
    return product
