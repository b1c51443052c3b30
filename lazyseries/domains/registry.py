"""Which domain a spelling, a number or a pair of domains means."""

import numbers
import re
from typing import Any

import gmpy2
import sympy
from sympy.polys.domains.domain import Domain as SymPyDomain

from lazyseries.domains.base import Domain
from lazyseries.domains.exact.elements import Exact
from lazyseries.domains.floating import FloatField, complex_field, is_mpmath, real_field
from lazyseries.domains.modular import prime_field
from lazyseries.domains.rationals import QQ
from lazyseries.domains.rounded import Rounded
from lazyseries.domains.scalars import as_rational
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import BadInput, LimitExceeded

_DOUBLE = 53
_LONGEST_SPELLING = 10_000
# Testing a longer number for primality takes more than seconds.
_LONGEST_NUMBER_BITS = 2**15
_SPELLINGS = "'QQ', 'GF(101)', 'QQ(a,b)', 'QQ<sqrt(2)>', 'QQ<sqrt(2)>(a)', 'RR(53)' or 'CC(200)'"
_SIZED = re.compile(r"(GF|RR|CC)\s*\((.*)\)", re.DOTALL)
# A number, or the shape of most large primes: 2^61 - 1, 119*2^23 + 1.
_INTEGER = re.compile(r"(?:([0-9]+)\*)?([0-9]+)(?:(?:\^|\*\*)([0-9]+))?([+-][0-9]+)?")
_ADJOINED = re.compile(r"[\w\s.+\-*/^(),]+")
_CLOSERS = {"(": ")", "[": "]", "<": ">"}


def parse_domain(spec: Any) -> Domain:
    """The domain for a spelling, a SymPy domain or a `Domain`.

    >>> parse_domain("GF(2^61 - 1)"), parse_domain("RR"), parse_domain(sympy.QQ)
    (GF(2305843009213693951), RR(53), QQ)
    """
    if isinstance(spec, Domain):
        return spec
    if isinstance(spec, SymPyDomain):
        return _from_sympy(spec)
    if not isinstance(spec, str):
        raise BadInput(f"a domain is text such as {_SPELLINGS}, or a SymPy domain, not {type(spec).__name__}")
    if len(spec) > _LONGEST_SPELLING:
        raise LimitExceeded(f"the name of a domain is limited to {_LONGEST_SPELLING} characters")
    text = spec.strip()
    if text in ("RR", "CC"):
        text += f"({_DOUBLE})"
    if sized := _SIZED.fullmatch(text):
        size = _integer(sized[2], spec)
        if sized[1] == "GF":
            return prime_field(size)
        return real_field(size) if sized[1] == "RR" else complex_field(size)
    return SYMBOLIC if _adjoined(text) else QQ


def declared_parameters(spec: Any) -> tuple[Any, ...]:
    """The parameters that a domain names, as SymPy symbols.

    >>> declared_parameters("QQ<sqrt(2)>(a, b, pi)")
    (a, b)
    """
    if parse_domain(spec) is not SYMBOLIC:
        return ()
    if isinstance(spec, str):
        names = [item for item in _adjoined(spec.strip()) if item.isidentifier()]
        return tuple(sympy.Symbol(name) for name in dict.fromkeys(names) if name not in ("pi", "E", "I"))
    symbols: list[Any] = []
    while getattr(spec, "is_Composite", False):
        symbols, spec = [*spec.symbols, *symbols], spec.domain
    return tuple(s for s in symbols if s.is_Symbol)


def common_domain(a: Domain, b: Domain) -> Domain:
    """The domain to which series over a and over b both lift.

    >>> common_domain(parse_domain("RR(53)"), parse_domain("CC(200)"))
    CC(53)
    """
    if a is b or b is QQ:
        return a
    if a is QQ:
        return b
    if a.characteristic or b.characteristic:
        raise BadInput(f"the domains {a} and {b} have no common domain; build both series over the same one")
    floats = [domain for domain in (a, b) if isinstance(domain, FloatField)]
    bits = min(field.precision for field in floats)
    return complex_field(bits) if any(field.is_complex for field in floats) else real_field(bits)


def domain_of(value: Any) -> Domain:
    """The smallest domain for a user's number.

    >>> domain_of(3), domain_of(sympy.pi), domain_of(0.5j)
    (QQ, symbolic, CC(53))
    """
    if as_rational(value) is not None:
        return QQ
    if type(value) is Exact:
        return SYMBOLIC
    if type(value) is Rounded:
        return value.field
    if isinstance(value, gmpy2.mpfr):
        return real_field(max(value.precision, 2))
    if isinstance(value, gmpy2.mpc):
        return complex_field(max(min(value.precision), 2))
    if is_mpmath(value):
        value = sympy.sympify(value)
    if isinstance(value, sympy.Expr):
        floats = value.atoms(sympy.Float)
        if not floats or value.free_symbols:
            return SYMBOLIC
        bits = max(min(number._prec for number in floats), 2)
        return real_field(bits) if value.is_extended_real else complex_field(bits)
    if isinstance(value, numbers.Complex):
        return real_field(_DOUBLE) if isinstance(value, numbers.Real) else complex_field(_DOUBLE)
    raise BadInput(f"a coefficient must be a number or a SymPy expression, not {type(value).__name__}")


def _unknown(spec: object) -> BadInput:
    return BadInput(f"the domain {spec!r} is not known; write one such as {_SPELLINGS}")


def _integer(text: str, spec: str) -> int:
    match = _INTEGER.fullmatch(re.sub(r"\s*([*^+-])\s*", r"\1", text.strip()))
    if match is None:
        raise _unknown(spec)
    digits = (found or default for found, default in zip(match.groups(), "1110"))
    factor, base, exponent, offset = (gmpy2.mpz(number.lstrip("+")) for number in digits)
    if exponent * (base.bit_length() - 1) > _LONGEST_NUMBER_BITS:
        raise LimitExceeded(f"the number in a domain is limited to {_LONGEST_NUMBER_BITS} bits")
    return int(factor * base**exponent + offset)


def _adjoined(text: str) -> list[str]:
    """The items in the brackets after QQ."""
    if not text.startswith("QQ"):
        raise _unknown(text)
    items: list[str] = []
    closers: list[str] = []
    start = 0
    for index, character in enumerate(text[2:], 2):
        if character in _CLOSERS:
            start = start if closers else index + 1
            closers.append(_CLOSERS[character])
        elif len(closers) == 1 and character in (",", closers[0]):
            items.append(text[start:index].strip())
            start = index + 1
            closers = closers if character == "," else []
        elif closers and character == closers[-1]:
            closers.pop()
        elif not closers and not character.isspace():
            raise _unknown(text)
    if closers or not all(_ADJOINED.fullmatch(item) and not re.search(r"\w\s+\w", item) for item in items):
        raise _unknown(text)
    return items


def _from_sympy(domain: Any) -> Domain:
    if domain.is_QQ or domain.is_ZZ:
        return QQ
    if domain.is_FiniteField:
        return prime_field(int(domain.characteristic()))
    if domain.is_RealField:
        return real_field(domain.precision)
    if domain.is_ComplexField:
        return complex_field(domain.precision)
    if domain.is_Composite and _from_sympy(domain.domain) not in (QQ, SYMBOLIC):
        raise BadInput(f"the domain {domain} is not available: parameters need exact rational coefficients")
    if domain.is_Composite or domain.is_Algebraic or domain.is_EX or domain.is_EXRAW:
        return SYMBOLIC
    if domain.is_GaussianRing or domain.is_GaussianField:
        return SYMBOLIC
    raise _unknown(domain)
