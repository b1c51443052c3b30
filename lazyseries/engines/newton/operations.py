"""The operations that a definition is compiled to. Each keeps a block, and knows its own linearisation."""

from __future__ import annotations

import heapq
import sys
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import count
from operator import add
from typing import NamedTuple, TypeAlias

from lazyseries import budget
from lazyseries.caching import cached_property
from lazyseries.domains.base import Block, Element
from lazyseries.domains.gradings import Grading
from lazyseries.engines.newton.blocks import as_polynomial, integrated, packed, product, shifted, window
from lazyseries.streams import algebra
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import extend

# The precision of a polynomial, and the valuation of zero.
EXACT = sys.maxsize

Demand: TypeAlias = "tuple[Operation, int]"

_serials = count()


class Link(NamedTuple):
    """A change in `operand` changes its user by `factor` times as much; None is a factor of one."""

    operand: Operation
    factor: Operation | None = None


class Operation:
    """A series with no entry below degree `low`.

    Its `state` is a block that starts at `low` and the degree below which that is right. A state is
    replaced in one assignment, so an interrupt cannot spoil it.
    """

    # A change in an operand must start above this degree, where the operation may be singular.
    threshold = -EXACT

    def __init__(self, grading: Grading, low: int, *operands: Operation) -> None:
        self.grading, self.low, self.operands = grading, low, operands
        self.serial = next(_serials)
        # The nesting level of the innermost iteration whose approximations this depends on; 0 for none.
        self.depth: int = max((operand.depth for operand in operands), default=0)
        self.reset()

    def reset(self) -> None:
        """Forget what was computed."""
        self.state: tuple[Block, int] = packed(self.grading, []), self.low

    @property
    def end(self) -> int:
        return self.state[1]

    def span(self, start: int, end: int) -> Block:
        """The entries of those degrees, which must have been computed."""
        return window(self.state[0], start - self.low, end - self.low)

    def needs(self, end: int) -> Iterable[Demand]:
        """The precisions that `extend` needs of other operations."""
        return [(operand, end) for operand in self.operands]

    def extend(self, end: int) -> None:
        """Compute the entries below that degree."""
        raise NotImplementedError

    @cached_property
    def links(self) -> list[Link]:
        """The linearisation."""
        return [Link(operand) for operand in self.operands]

    def holds(self, changes: list[int]) -> bool:
        """Whether the linearisation holds for changes in its operands that have these valuations."""
        return min(changes) > self.threshold

    def curvature(self, changes: list[int]) -> int:
        """The valuation of what the linearisation leaves out, from those of the changes in its operands."""
        return EXACT


def plan(demands: Iterable[Demand], depth: int = 0) -> dict[Operation, int]:
    """The precision that each operation must reach, users first. Those of less depth are not looked into."""
    ends: dict[Operation, int] = {}
    queue: list[tuple[int, Operation]] = []
    while True:
        for operation, end in demands:
            if end > ends.get(operation, operation.end):
                if operation not in ends:
                    heapq.heappush(queue, (-operation.serial, operation))
                ends[operation] = end
        if not queue:
            return dict(sorted(ends.items(), key=lambda item: -item[0].serial))
        user = heapq.heappop(queue)[1]
        demands = user.needs(ends[user]) if user.depth >= depth else ()


def evaluate(demands: Iterable[Demand]) -> None:
    """Bring operations to these precisions, extending each one at most once."""
    for operation, end in reversed(plan(demands).items()):
        budget.check()
        if operation.end < end:
            operation.extend(end)


class Leaf(Operation):
    """A polynomial, or a series that is read through its streams."""

    def __init__(self, form: Form) -> None:
        self.form = form
        super().__init__(form.grading, form.low)

    def extend(self, end: int) -> None:
        form, (block, start) = self.form, self.state
        for term in form.terms:
            # A stream that works in batches must hear of the whole request.
            extend(term.stream, (end - 1 - term.shift) // term.stride + 1 if end > term.low else 0)
        stop = end if form.terms else min(end, max(form.polynomial, default=form.low) + 1)
        more = packed(self.grading, [form.entry(n) for n in range(start, stop)])
        self.state = block + shifted(more, start - self.low), end if stop == end else EXACT


def constant(grading: Grading, c: Element) -> Leaf:
    return Leaf(algebra.constant(grading, c))


def is_constant(operation: Operation) -> bool:
    return (
        isinstance(operation, Leaf) and not operation.form.terms and operation.form.polynomial.keys() <= {0}
    )


class Approximation(Operation):
    """An unknown inside its own equations: the polynomial that the iteration has reached."""

    def __init__(self, grading: Grading, depth: int) -> None:
        super().__init__(grading, 0)
        self.depth = depth


class Sum(Operation):
    def __init__(self, *terms: Operation) -> None:
        super().__init__(terms[0].grading, min(term.low for term in terms), *terms)

    def extend(self, end: int) -> None:
        self.state = reduce(add, (term.span(self.low, end) for term in self.operands)), end


class Product(Operation):
    def __init__(self, left: Operation, right: Operation) -> None:
        super().__init__(left.grading, left.low + right.low, left, right)

    def needs(self, end: int) -> Iterable[Demand]:
        return [(factor, factor.low + end - self.low) for factor in self.operands]

    def extend(self, end: int) -> None:
        left, right = self.operands
        self.state = product(left.state[0], right.state[0], end - self.low), end

    @cached_property
    def links(self) -> list[Link]:
        left, right = self.operands
        return [Link(left, Sum(left, left))] if left is right else [Link(left, right), Link(right, left)]

    def curvature(self, changes: list[int]) -> int:
        return changes[0] + changes[-1]


def scaled(operation: Operation, c: Element) -> Operation:
    domain = operation.grading.domain
    return operation if c == domain.one else Product(constant(operation.grading, c), operation)


def raised(base: Operation, exponent: int) -> Operation:
    """A positive power, by squaring."""
    result = base
    for bit in bin(exponent)[3:]:
        result = Product(result, result)
        if bit == "1":
            result = Product(result, base)
    return result


class Linear(Operation):
    """A linear map that raises degrees by `shift`. It is its own linearisation, as `rule` on forms."""

    def __init__(self, operand: Operation, low: int, shift: int, rule: Callable[[Form], Form]) -> None:
        super().__init__(operand.grading, low, operand)
        self.operand, self.shift, self.rule = operand, shift, rule

    def needs(self, end: int) -> Iterable[Demand]:
        return [(self.operand, end - self.shift)]

    def argument(self, end: int) -> Block:
        return self.operand.span(self.operand.low, end - self.shift)

    def extend(self, end: int) -> None:
        image = self.rule(as_polynomial(self.grading, self.argument(end), self.operand.low))
        self.state = packed(self.grading, [image.entry(n) for n in range(self.low, end)]), end


class Tail(Linear):
    """A series that is known to have no entry below degree `low`."""

    def __init__(self, operand: Operation, low: int) -> None:
        super().__init__(operand, low, 0, lambda form: form.from_degree(low))
        self.threshold = low - 1

    def extend(self, end: int) -> None:
        self.state = self.operand.span(self.low, end), end


def tail(operation: Operation, low: int) -> Operation:
    return operation if operation.low >= low else Tail(operation, low)


class Derivative(Linear):
    def __init__(self, operand: Operation, variable: int) -> None:
        step = operand.grading.weights[variable]
        low = operand.low - step if operand.low < 0 else max(operand.low - step, 0)
        super().__init__(operand, low, -step, lambda form: algebra.derivative(form, variable))

    def extend(self, end: int) -> None:
        if self.grading.arity > 1 or self.operand.low < 0:
            return super().extend(end)
        self.state = window(self.operand.span(0, end + 1).derivative(), self.low, end), end
        return None


class Integral(Linear):
    threshold = -1

    def __init__(self, operand: Operation, variable: int, strict: bool) -> None:
        step = operand.grading.weights[variable]
        # A differential equation leaves coefficient p open, however late its right side starts.
        low = min(operand.low, 0) if strict and operand.grading.small_characteristic else operand.low
        super().__init__(operand, low + step, step, lambda form: algebra.integral(form, variable, strict))

    def extend(self, end: int) -> None:
        grading, start = self.grading, self.low - 1
        if grading.arity > 1 or start < 0 or not divides_below(grading, end):
            return super().extend(end)
        self.state = integrated(grading, self.operand.span(start, end - 1), start), end
        return None


def divides_below(grading: Grading, end: int) -> bool:
    """Whether the domain can divide by every positive integer below `end`."""
    return not 0 < grading.domain.characteristic < end


def differential(operation: Operation) -> Operation:
    """The derivative of a power series; in several variables, its image under the Euler operator."""
    if operation.grading.arity == 1:
        return Derivative(operation, 0)
    return Linear(operation, max(operation.low, 1), 0, algebra.euler)


def primitive(operation: Operation) -> Operation:
    """The inverse of `differential`."""
    if operation.grading.arity == 1:
        return Integral(operation, 0, strict=True)
    return Linear(operation, 1, 0, algebra.inverse_euler)
