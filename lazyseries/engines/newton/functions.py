"""The operations that are not polynomial: inverses and roots, exponentials, and compositions."""

from __future__ import annotations

from collections.abc import Iterable
from operator import methodcaller

from flint import ctx, fmpq_poly, fmpq_series

from lazyseries.caching import cached_property
from lazyseries.domains.base import Block, Element
from lazyseries.domains.rationals import QQ
from lazyseries.engines.kernels.composition import compose
from lazyseries.engines.newton.blocks import as_polynomial, halvings, packed, power, product, shifted, window
from lazyseries.engines.newton.iteration import Output
from lazyseries.engines.newton.matrices import Fundamental
from lazyseries.engines.newton.operations import (
    Demand,
    Derivative,
    Link,
    Operation,
    Product,
    constant,
    divides_below,
    evaluate,
    scaled,
)
from lazyseries.streams.algebra import divide, divides_by_p

# FLINT's own Newton iterations over QQ cannot resume, be interrupted or refuse a size. So they serve only
# a request of moderate length, of which little is known yet.
_FLINT_LENGTHS = range(32, 1 << 14)
_FLINT_RATIO = 4
_FLINT_FUNCTIONS = frozenset({"exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"})


def _suits_flint(operation: Operation, end: int) -> bool:
    grading, length = operation.grading, end - operation.low
    far = length in _FLINT_LENGTHS and length >= _FLINT_RATIO * (operation.end - operation.low)
    return far and grading.arity == 1 and grading.domain is QQ


def _by_flint(name: str, block: Block, length: int) -> Block:
    cap = ctx.cap
    try:
        ctx.cap = length
        series = methodcaller(name)(fmpq_series(block, prec=length))
        return fmpq_poly(series.numer().coeffs(), series.denom())
    finally:
        ctx.cap = cap


class InverseRoot(Operation):
    """f^(-1/index), whose leading coefficient is `first`. It divides by no integer but the index.

    The operand's valuation must be `valuation`, which is 0 unless the index is 1.
    """

    def __init__(self, operand: Operation, index: int, valuation: int, first: Element) -> None:
        self.operand, self.index, self.first, self.threshold = operand, index, first, valuation
        super().__init__(operand.grading, -valuation, operand)

    def reset(self) -> None:
        self.state = packed(self.grading, [self.grading.scalar(self.first)]), self.low + 1

    def needs(self, end: int) -> Iterable[Demand]:
        return [(self.operand, end - 2 * self.low)]

    def extend(self, end: int) -> None:
        base, length = self.operand.span(-self.low, end - 2 * self.low), end - self.low
        if self.index <= 2 and _suits_flint(self, end):
            root = _by_flint("inv" if self.index == 1 else "rsqrt", base / base[0], length)
            self.state = root * self.first, end
        scale = self.grading.scalar(self.grading.domain.one / self.index)
        for reach in halvings(self.end - self.low, length):
            root, known = self.state[0], self.end - self.low
            error = window(product(base, power(root, self.index, reach), reach), known, reach)
            change = product(root, error if self.index == 1 else error * scale, reach - known)
            self.state = root - shifted(change, known), self.low + reach

    @cached_property
    def links(self) -> list[Link]:
        """Only an inverse is linearised here; a root is the value of a `Function`."""
        return [Link(self.operand, scaled(Product(self, self), -self.grading.domain.one))]

    def curvature(self, changes: list[int]) -> int:
        return 2 * changes[0] + 3 * self.low


class Division(Operation):
    """A quotient whose steps divide the residual by the divisor, where an inverse will not do.

    In several variables the divisor may have none; in floating point its errors would be squared.
    """

    def __init__(self, numerator: Operation, divisor: Operation, valuation: int) -> None:
        self.valuation, low = valuation, numerator.low - valuation
        super().__init__(
            divisor.grading, low if divisor.grading.arity == 1 else max(low, 0), numerator, divisor
        )

    def needs(self, end: int) -> Iterable[Demand]:
        return zip(self.operands, (end + self.valuation, end + self.valuation - self.low))

    def extend(self, end: int) -> None:
        grading, (quotient, known), v = self.grading, self.state, self.valuation
        divisor, length = self.operands[1].span(v, end + v - self.low), end - self.low
        taken = window(product(quotient, divisor, length), known - self.low, length)
        residual = as_polynomial(grading, self.operands[0].span(known + v, end + v) - taken, known + v)
        change = divide(residual, as_polynomial(grading, window(divisor, 0, end - known), v), v)
        more = packed(grading, [change.entry(n) for n in range(known, end)])
        self.state = quotient + shifted(more, known - self.low), end

    @cached_property
    def links(self) -> list[Link]:
        (numerator, divisor), one = self.operands, self.grading.domain.one
        inverse = Division(constant(self.grading, one), divisor, self.valuation)
        return [
            Link(numerator, inverse),
            Link(divisor, scaled(Division(self, divisor, self.valuation), -one)),
        ]

    def holds(self, changes: list[int]) -> bool:
        return changes[1] > self.valuation

    def curvature(self, changes: list[int]) -> int:
        return min(changes[0], changes[1] + self.low) + changes[1] - 2 * self.valuation


class Exponential(Operation):
    """exp(f - f(0)) in one variable: the integrating factor of g' = f'g."""

    def __init__(self, argument: Operation) -> None:
        super().__init__(argument.grading, 0, Derivative(argument, 0))

    def reset(self) -> None:
        super().reset()
        self.fundamental = Fundamental(self.grading, 1)

    def needs(self, end: int) -> Iterable[Demand]:
        return [(self.operands[0], end - 1)]

    def extend(self, end: int) -> None:
        if not divides_below(self.grading, end):
            raise divides_by_p(self.grading, self.grading.domain.characteristic)
        self.state = self.fundamental.of([[self.operands[0].span(0, end - 1)]], end)[0][0], end


class Function(Operation):
    """A function of a power series: `value` computes it, and `slope` is its derivative at that series."""

    threshold = 0
    slope: Operation

    def __init__(self, name: str | None, argument: Operation, value: Operation) -> None:
        self.name, self.argument, self.value = name, argument, value
        super().__init__(argument.grading, 0, argument, value)

    def _by_flint(self, end: int) -> bool:
        return self.name in _FLINT_FUNCTIONS and _suits_flint(self, end)

    def needs(self, end: int) -> Iterable[Demand]:
        return [(self.argument if self._by_flint(end) else self.value, end)]

    def extend(self, end: int) -> None:
        if self.name is None or not self._by_flint(end):
            evaluate([(self.value, end)])
            self.state = self.value.span(0, end), end
            return
        block = _by_flint(self.name, self.argument.span(0, end), end)
        # The next batch goes on from here.
        if isinstance(self.value, Exponential):
            self.value.fundamental.state = [[block]], end
        elif isinstance(self.value, Output) and len(self.value.iteration.seeds) == 1:
            self.value.iteration.state = [block], end
        self.state = block, end

    @cached_property
    def links(self) -> list[Link]:
        return [Link(self.argument, self.slope)]

    def curvature(self, changes: list[int]) -> int:
        return 2 * changes[0]


class Composition(Operation):
    """outer(inner) in one variable, for a power series with no known equation and an inner one of order 1."""

    threshold = 0

    def __init__(self, outer: Operation, inner: Operation) -> None:
        super().__init__(outer.grading, 0, outer, inner)

    def needs(self, end: int) -> Iterable[Demand]:
        outer, inner = self.operands
        return [(outer, -(-end // inner.low)), (inner, end)]

    def extend(self, end: int) -> None:
        outer, inner = self.operands
        blocks = outer.span(0, -(-end // inner.low)), inner.span(0, end)
        self.state = compose(self.grading.domain, *blocks, end), end

    @cached_property
    def links(self) -> list[Link]:
        outer, inner = self.operands
        return [Link(inner, Composition(Derivative(outer, 0), inner))]

    def curvature(self, changes: list[int]) -> int:
        return 2 * changes[0]
