"""Floating-point elements and their blocks. Each carries its own gmpy2 context, never the host's."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import gmpy2
from flint import fmpz_poly

from lazyseries import budget
from lazyseries.domains.scalars import as_rational
from lazyseries.errors import BadInput, LimitExceeded, NotASeries

if TYPE_CHECKING:
    from lazyseries.domains.floating import FloatField

_SHORTEST_PACKED = 16
_OUT_OF_RANGE = (gmpy2.OverflowResultError, gmpy2.UnderflowResultError)


def out_of_range() -> LimitExceeded:
    """The error for an overflow or an underflow."""
    return LimitExceeded("a floating-point number is outside the range from 2^-(2^30) to 2^(2^30)")


class Rounded:
    """An mpfr or mpc with guard bits. Ask a raw value `is_zero()`: gmpy2 takes every mpc for true."""

    __slots__ = ("field", "value")

    def __init__(self, field: "FloatField", value: Any) -> None:
        self.field = field
        self.value = value

    def _apply(self, operation: Any, other: Any, reflected: bool = False) -> Any:
        if type(other) is RoundedBlock:
            return NotImplemented
        field = self.field
        if type(other) is not Rounded or other.field is not field:
            try:
                other = field.convert(other)
            except BadInput:
                return NotImplemented
        try:
            value = operation(other.value, self.value) if reflected else operation(self.value, other.value)
        except _OUT_OF_RANGE:
            raise out_of_range() from None
        return Rounded(field, value)

    def __add__(self, other: Any) -> Any:
        return self._apply(self.field.add, other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._apply(self.field.subtract, other)

    def __rsub__(self, other: Any) -> Any:
        return self._apply(self.field.subtract, other, reflected=True)

    def __mul__(self, other: Any) -> Any:
        return self._apply(self.field.context.mul, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self._apply(self.field.divide, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._apply(self.field.divide, other, reflected=True)

    def __neg__(self) -> "Rounded":
        return Rounded(self.field, self.field.context.minus(self.value))

    def __pow__(self, exponent: int) -> "Rounded":
        if exponent < 0 and not self:
            raise NotASeries("division by zero")
        try:
            return Rounded(self.field, self.field.context.pow(self.value, int(exponent)))
        except _OUT_OF_RANGE:
            raise out_of_range() from None

    def __bool__(self) -> bool:
        return not self.value.is_zero()

    def __eq__(self, other: object) -> bool:
        if type(other) is Rounded:
            return bool(self.value == other.value)
        rational = as_rational(other)
        return NotImplemented if rational is None else self == self.field.convert(rational)

    def __hash__(self) -> int:
        return hash(self.value)

    def _sympy_(self) -> Any:
        return self.field.to_sympy(self)

    def __repr__(self) -> str:
        return str(self.field.export(self))


class RoundedBlock:
    """A polynomial as a list of mpfr or mpc, so that each coefficient keeps its own exponent."""

    __slots__ = ("field", "values")

    def __init__(self, field: "FloatField", values: list[Any]) -> None:
        while values and values[-1].is_zero():
            values.pop()
        self.field = field
        self.values = values

    def _values_of(self, other: Any) -> list[Any]:
        return other.values if type(other) is RoundedBlock else [self.field.convert(other).value]

    def __add__(self, other: Any) -> "RoundedBlock":
        pairs = zip_longest(self.values, self._values_of(other), fillvalue=self.field.zero.value)
        return RoundedBlock(self.field, [self.field.add(a, b) for a, b in pairs])

    __radd__ = __add__

    def __neg__(self) -> "RoundedBlock":
        return RoundedBlock(self.field, list(map(self.field.context.minus, self.values)))

    def __sub__(self, other: Any) -> "RoundedBlock":
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> "RoundedBlock":
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> "RoundedBlock":
        values = self._values_of(other)
        return self._times(values, len(self.values) + len(values))

    __rmul__ = __mul__

    def mul_low(self, other: "RoundedBlock", n: int) -> "RoundedBlock":
        return self._times(other.values, n)

    def _times(self, values: list[Any], n: int) -> "RoundedBlock":
        try:
            return RoundedBlock(self.field, _product(self.field, self.values, values, n))
        except _OUT_OF_RANGE:
            raise out_of_range() from None

    def truncate(self, n: int) -> "RoundedBlock":
        return RoundedBlock(self.field, self.values[: max(n, 0)])

    def left_shift(self, n: int) -> "RoundedBlock":
        return RoundedBlock(self.field, [self.field.zero.value] * n + self.values)

    def right_shift(self, n: int) -> "RoundedBlock":
        return RoundedBlock(self.field, self.values[n:])

    def derivative(self) -> "RoundedBlock":
        times = self.field.context.mul
        return RoundedBlock(self.field, [times(value, n) for n, value in enumerate(self.values[1:], 1)])

    def length(self) -> int:
        return len(self.values)

    def coeffs(self) -> list[Rounded]:
        return [Rounded(self.field, value) for value in self.values]

    def __getitem__(self, index: int) -> Rounded:
        return Rounded(self.field, self.values[index]) if 0 <= index < len(self.values) else self.field.zero


def _product(field: "FloatField", left: list[Any], right: list[Any], n: int) -> list[Any]:
    """The first n coefficients of a product, each as accurate as its schoolbook sum.

    Pieces are multiplied exactly, as integer polynomials. A piece whose exponents vary too much for that,
    even after the variable is rescaled, is halved.
    """
    total = [field.zero.value] * min(n, len(left) + len(right) - 1)
    pending = [(left, right, 0)]
    while pending:
        budget.check()
        a, b, offset = pending.pop()
        room = max(n - offset, 0)
        a, b = sorted((a[:room], b[:room]), key=len)
        if any(all(value.is_zero() for value in side) for side in (a, b)):
            continue
        piece = _schoolbook(field, a, b, room) if len(a) < _SHORTEST_PACKED else _packed(field, a, b, room)
        if piece is None:
            half = len(b) // 2
            pending += [(a, b[:half], offset), (a, b[half:], offset + half)]
            continue
        for index, value in enumerate(piece, offset):
            total[index] = field.add(total[index], value)
    return total


def _schoolbook(field: "FloatField", a: list[Any], b: list[Any], n: int) -> list[Any]:
    times = field.context.mul
    total = [field.zero.value] * min(n, len(a) + len(b) - 1)
    for shift, factor in enumerate(a):
        for index, value in enumerate(() if factor.is_zero() else b[: n - shift], shift):
            total[index] = field.add(total[index], times(factor, value))
    return total


def _packed(field: "FloatField", a: list[Any], b: list[Any], n: int) -> list[Any] | None:
    """The product by way of integers, or None if they would be too long."""
    terms = [[(i, k, *part) for i, v in enumerate(side) for k, part in _parts(field, v)] for side in (a, b)]
    run = sum(side[-1][0] - side[0][0] for side in terms)
    slope = round(sum(side[-1][3] - side[0][3] for side in terms) / run) if run else 0
    heights = [[exponent - slope * i for i, _, _, exponent in side] for side in terms]
    if any(max(side) - min(side) > 1024 + 4 * field.working_bits for side in heights):
        return None
    (p, p_imaginary), (q, q_imaginary) = map(_integers, terms, heights)
    length = min(n, len(a) + len(b) - 1)
    real = p.mul_low(q, length) - p_imaginary.mul_low(q_imaginary, length)
    imaginary = p.mul_low(q_imaginary, length) + p_imaginary.mul_low(q, length)
    low = sum(map(min, heights))
    return [
        field.join(field.dyadic(real[i], low + slope * i), field.dyadic(imaginary[i], low + slope * i))
        for i in range(length)
    ]


def _parts(field: "FloatField", value: Any) -> list[tuple[int, tuple[int, int]]]:
    """The mantissa and exponent of the real part (0) and of the imaginary part (1), unless they are zero."""
    return [(k, mantissa_exponent(part)) for k, part in enumerate(field.split(value)) if part]


def mantissa_exponent(value: Any) -> tuple[int, int]:
    """The integers m and e with value = m * 2**e."""
    mantissa, exponent = value.as_mantissa_exp()
    return int(mantissa), int(exponent)


def _integers(terms: Sequence[tuple[int, int, int, int]], heights: list[int]) -> list[Any]:
    low = min(heights)
    rows = [[0] * (terms[-1][0] + 1) for _ in range(2)]
    for (i, k, mantissa, _), height in zip(terms, heights):
        rows[k][i] = mantissa << (height - low)
    return [fmpz_poly(row) for row in rows]
