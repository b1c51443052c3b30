"""Real and complex floating-point coefficients of any precision."""

import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import gmpy2
import sympy
from flint import acb, arb

from lazyseries.domains.base import Block, Domain, Element, Scalar
from lazyseries.domains.exact.balls import Ball, ball, precision
from lazyseries.domains.exact.reading import FUNCTIONS
from lazyseries.domains.rounded import Rounded, RoundedBlock, mantissa_exponent, out_of_range
from lazyseries.domains.scalars import as_integer, as_rational
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import BadInput, LimitExceeded, NotASeries, OutsideDomain, Undecided, Unsupported
from lazyseries.limits import MAX_PRECISION

GUARD_BITS = 64
# A sum that cancels down to this share of the guard bits is rounding error and nothing else.
_NOISE_SHARE = 5 / 16
# Two numbers agree if they differ only in this many of the declared bits.
_SLACK_BITS = 4
_LARGEST_EXPONENT = 2**30 - 2

_fields: dict[tuple[int, bool, int], "FloatField"] = {}


class RoundedInput(Unsupported):
    """A definition holds a number that was computed with fewer guard bits, so more of them gain nothing."""


class FloatField(Domain):
    """Floats of `precision` bits, computed with guard bits and rounded on the way out."""

    exact = False
    smallest_block = 32

    def __init__(self, bits: int, is_complex: bool, guard_bits: int) -> None:
        self.name = f"{'CC' if is_complex else 'RR'}({bits})"
        self.precision = bits
        self.is_complex = is_complex
        self.guard_bits = guard_bits
        self.working_bits = bits + guard_bits
        self._most_cancelled = self.working_bits - int(guard_bits * _NOISE_SHARE)
        self.context = gmpy2.context(precision=self.working_bits, trap_overflow=True, trap_underflow=True)
        self._declared = gmpy2.context(precision=bits)
        self._real_zero = gmpy2.mpfr(0, self.working_bits, self.context)
        self.zero = self.convert(0)
        self.one = self.convert(1)

    def guarded(self, guard_bits: int) -> Domain:
        return _field(self.precision, self.is_complex, max(guard_bits, self.guard_bits))

    def convert(self, value: Scalar) -> Element:
        if type(value) is Rounded:
            return value if value.field is self else self._from_other_field(value)
        if type(value) is int:
            return Rounded(self, self.join(self._real(value), self._real_zero))
        if (rational := as_rational(value)) is not None:
            return self._from_parts(gmpy2.mpq(int(rational.p), int(rational.q)))
        if isinstance(value, sympy.Expr) and value.has(sympy.Float):
            return self._from_inexact_expression(value)
        if isinstance(value, gmpy2.mpc):
            return self._from_parts(*_field(self.precision, True, self.guard_bits).split(value))
        if isinstance(value, float | gmpy2.mpfr):
            return self._from_parts(value)
        if is_mpmath(value):
            return self.convert(sympy.sympify(value))
        if isinstance(value, numbers.Complex):
            return self._from_parts(float(value.real), float(value.imag))
        return self._exact(value)

    def _from_other_field(self, c: Rounded) -> Element:
        # A number that needs no guard bits, such as 1/2, is taken to be exact.
        if c.field.guard_bits < self.guard_bits and c.field.export(c) != c.value:
            raise RoundedInput(f"{c} was rounded to {c.field.working_bits} bits")
        return self._from_parts(*c.field.split(c.value))

    def _exact(self, value: Scalar) -> Element:
        c = SYMBOLIC.convert(value)
        if SYMBOLIC.free_symbols(c):
            raise OutsideDomain(f"{c} has a parameter, so it is not in {self}; use an exact domain")
        return self.zero if SYMBOLIC.is_zero(c) else self._from_ball(lambda: ball(c), c)

    def _from_inexact_expression(self, value: Any) -> Element:
        digits = self.working_bits // 3 + 1
        parts = (value, sympy.S.Zero) if value.is_Float else value.evalf(digits).as_real_imag()
        if not all(part.is_Float or part.is_Rational for part in parts):
            raise OutsideDomain(f"{value} is not a finite number, so it is not in {self}")
        return self._from_parts(*map(self._from_sympy_real, parts))

    def _from_sympy_real(self, part: Any) -> Any:
        if part.is_Rational:
            return gmpy2.mpq(part.p, part.q)
        negative, mantissa, exponent, _ = part._mpf_
        return self.dyadic(-mantissa if negative else mantissa, exponent)

    def _real(self, value: Any) -> Any:
        return gmpy2.mpfr(value, self.working_bits, self.context)

    def _from_parts(self, real: Any, imaginary: Any = 0) -> Element:
        parts = self._real(real), self._real(imaginary)
        if not all(part.is_finite() for part in parts):
            raise NotASeries("a coefficient must be finite, not an infinity or a NaN")
        if imaginary and not self.is_complex:
            raise self._not_real(f"a number with the imaginary part {imaginary}")
        return Rounded(self, self.join(*parts))

    def _not_real(self, what: object) -> OutsideDomain:
        return OutsideDomain(f"{what} is not real, so it is not in {self}; use domain='CC({self.precision})'")

    def _from_ball(self, enclose: Callable[[], Ball], what: object) -> Element:
        """Raise the precision until the enclosure fixes every working bit."""
        for bits in ((self.working_bits + 32) << step for step in range(10)):
            with precision(bits):
                z = enclose()
                if z.is_finite() and z.rel_accuracy_bits() >= self.working_bits:
                    parts = [(0, 0) if x.contains(0) else x.mid().man_exp() for x in (z.real, z.imag)]
                    if parts[1][0] and not self.is_complex:
                        raise self._not_real(what)
                    return self._from_parts(*(self.dyadic(*part) for part in parts))
        raise Undecided(f"cannot compute {what} to {self.precision} bits")

    def dyadic(self, mantissa: Any, exponent: Any) -> Any:
        """The mpfr nearest to mantissa * 2**exponent."""
        if not mantissa:
            return self._real_zero
        value, exponent = self._real(int(mantissa)), int(exponent)
        if abs(exponent + mantissa.bit_length()) > _LARGEST_EXPONENT:
            raise out_of_range()
        return (
            self.context.mul_2exp(value, exponent)
            if exponent > 0
            else self.context.div_2exp(value, -exponent)
        )

    def join(self, real: Any, imaginary: Any) -> Any:
        """The raw value with these parts."""
        return gmpy2.mpc(real, imaginary, self.working_bits, self.context) if self.is_complex else real

    def split(self, value: Any) -> tuple[Any, ...]:
        """The parts of a raw value: one if the field is real."""
        if not self.is_complex:
            return (value,)
        # `real` and `imag` set the flags of the current context, and spring its traps.
        with self._declared:
            return value.real, value.imag

    def add(self, a: Any, b: Any) -> Any:
        """The sum of raw values, which is zero if only rounding error is left."""
        if a.is_zero() or b.is_zero():
            return b if a.is_zero() else a
        total = self.context.add(a, b)
        if total.is_zero() or self._magnitude(a) - self._magnitude(total) > self._most_cancelled:
            return self.zero.value
        return total

    def subtract(self, a: Any, b: Any) -> Any:
        """The difference of raw values."""
        return self.add(a, self.context.minus(b))

    def divide(self, a: Any, b: Any) -> Any:
        """The quotient of raw values."""
        if b.is_zero():
            raise NotASeries("division by zero")
        return self.context.div(a, b)

    def _magnitude(self, value: Any) -> int:
        """The binary exponent of a non-zero raw value."""
        if self.is_complex:
            return max(int(gmpy2.get_exp(part)) for part in self.split(value) if part)
        return int(gmpy2.get_exp(value))

    def export(self, c: Element) -> Any:
        # Adding zero rounds, and clears the sign of a zero.
        return self._declared.add(self.convert(c).value, self.zero.value)

    def to_sympy(self, c: Element) -> Any:
        parts = [mantissa_exponent(part) for part in self.split(self.export(c))]
        floats = [sympy.Float((int(m < 0), abs(m), e), precision=self.precision) for m, e in parts]
        return sympy.Add(*(part * unit for part, unit in zip(floats, (1, sympy.I))))

    def _ball(self, c: Element) -> Ball:
        return acb(*(arb(mantissa_exponent(part)) for part in self.split(c.value)))

    def power(self, c: Element, exponent: Scalar) -> Element:
        base, rational = self.convert(c), as_rational(exponent)
        if rational is not None and rational.q == 1:
            return base ** int(rational.p)
        power = self.convert(exponent)
        return self._from_ball(lambda: self._ball(base) ** self._ball(power), f"({base})^({exponent})")

    def apply(self, function: str, c: Element) -> Element:
        c = self.convert(c)
        if function not in FUNCTIONS:
            raise Unsupported(f"the function {function} is not known")
        square = c * c if function in ("atan", "atanh") else None
        if not {"log": c, "atan": square != -1, "atanh": square != 1}.get(function, True):
            raise NotASeries(f"{function} is singular at {c}")
        return self._from_ball(lambda: getattr(self._ball(c), function)(), f"{function}({c})")

    def block(self, coefficients: Sequence[Element]) -> Block:
        return RoundedBlock(self, [self.convert(c).value for c in coefficients])

    def dot(self, left: Sequence[Element], right: Sequence[Element]) -> Element:
        total, times = self.zero.value, self.context.mul
        for a, b in zip(left, right):
            term = times(a.value, b.value) if type(a) is type(b) is Rounded else self.convert(a * b).value
            total = self.add(total, term)
        return Rounded(self, total)

    def agree(self, a: Element, b: Element) -> bool:
        a, b = self.convert(a).value, self.convert(b).value
        difference = self.subtract(a, b)
        if difference.is_zero() or a.is_zero() or b.is_zero():
            return bool(difference.is_zero())
        return self._magnitude(a) - self._magnitude(difference) >= max(self.precision - _SLACK_BITS, 2)

    def negligible(self, c: Element, sizes: Iterable[Element]) -> bool:
        return not c or any(self.agree(size + c, size) for size in sizes)

    def bits(self, c: Element) -> int:
        return (1 + self.is_complex) * (self.working_bits + 256)


def is_mpmath(value: Any) -> bool:
    """Whether the value is one of mpmath's floats, which SymPy reads with all their bits."""
    return type(value).__module__.startswith("mpmath.")


def _field(bits: int, is_complex: bool, guard_bits: int = GUARD_BITS) -> FloatField:
    size = None if isinstance(bits, bool) else as_integer(bits)
    if size is None or size < 2:
        raise BadInput(f"a precision is a whole number of bits, at least 2, not {bits!r}")
    if size > MAX_PRECISION:
        raise LimitExceeded(f"the precision is limited to {MAX_PRECISION} bits")
    key = (size, is_complex, guard_bits)
    return _fields.get(key) or _fields.setdefault(key, FloatField(*key))


def real_field(bits: int) -> FloatField:
    """The real floats of this precision.

    >>> RR = real_field(53)
    >>> RR.export(RR.one / 3)
    mpfr('0.33333333333333331')
    """
    return _field(bits, False)


def complex_field(bits: int) -> FloatField:
    """The complex floats of this precision.

    >>> CC = complex_field(53)
    >>> CC.export(CC.power(CC.convert(-4), sympy.S.Half))
    mpc('0.0+2.0j')
    """
    return _field(bits, True)
