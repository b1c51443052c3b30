"""The definition graph: immutable plain data, cyclic only through unknowns.

A node says what a series is, whatever the domain and the method. Nodes compare by identity.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from flint import fmpq

from lazyseries.domains.base import Domain, Scalar
from lazyseries.domains.scalars import scalar
from lazyseries.errors import NotASeries

if TYPE_CHECKING:
    from lazyseries.definitions.systems import Implicit

_ZERO = fmpq(0)


@dataclass(eq=False, repr=False)
class Node:
    """A series, by its definition. The operators build nodes, folding rationals, zeros and ones."""

    # What each engine has computed for this node, under a key of its own.
    memo: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def operands(self) -> tuple[Node, ...]:
        """The nodes that this one is made from. An unknown's definition is not among them."""
        return ()

    def rebuilt(self, *operands: Node) -> Node:
        """The same operation on other operands."""
        return self

    def __add__(self, other: Node | Scalar) -> Node:
        return total(self, as_node(other))

    def __radd__(self, other: Scalar) -> Node:
        return total(as_node(other), self)

    def __neg__(self) -> Node:
        return as_node(-1) * self

    def __sub__(self, other: Node | Scalar) -> Node:
        return self + -as_node(other)

    def __rsub__(self, other: Scalar) -> Node:
        return as_node(other) + -self

    def __mul__(self, other: Node | Scalar) -> Node:
        other = as_node(other)
        a, b = rational_value(self), rational_value(other)
        if a is None and b is None:
            return Product(self, other)
        if a is not None and b is not None:
            return Constant(a * b)
        if a == 0 or b == 1:
            return self
        return other if b == 0 or a == 1 else Product(self, other)

    def __rmul__(self, other: Scalar) -> Node:
        return as_node(other) * self

    def __truediv__(self, other: Node | Scalar) -> Node:
        other = as_node(other)
        divisor = rational_value(other)
        if divisor is None:
            return Quotient(self, other)
        if divisor == 0:
            raise NotASeries("division by zero")
        return Constant(1 / divisor) * self

    def __rtruediv__(self, other: Scalar) -> Node:
        return as_node(other) / self

    def __pow__(self, exponent: Node | Scalar) -> Node:
        exponent = as_node(exponent)
        if not isinstance(exponent, Constant):
            return Apply("exp", exponent * Apply("log", self))
        value = rational_value(exponent)
        if value == 0:
            return as_node(1)
        return self if value == 1 else Power(self, exponent.value)


@dataclass(eq=False, repr=False)
class Constant(Node):
    value: Scalar


@dataclass(eq=False, repr=False)
class Variable(Node):
    """The variable of that index, less its value at the expansion point."""

    index: int


@dataclass(eq=False, repr=False)
class Sum(Node):
    terms: tuple[Node, ...]

    @property
    def operands(self) -> tuple[Node, ...]:
        return self.terms

    def rebuilt(self, *operands: Node) -> Node:
        return total(*operands)


@dataclass(eq=False, repr=False)
class Polynomial(Sum):
    """A sum of monomials that also holds their coefficients, which are faster to read than its terms."""

    coefficients: dict[tuple[int, ...], Scalar]


@dataclass(eq=False, repr=False)
class Binary(Node):
    left: Node
    right: Node

    @property
    def operands(self) -> tuple[Node, ...]:
        return (self.left, self.right)

    def rebuilt(self, *operands: Node) -> Node:
        return type(self)(*operands)


class Product(Binary):
    def rebuilt(self, *operands: Node) -> Node:
        return operands[0] * operands[1]


class Quotient(Binary):
    """left/right: a Laurent series in one variable, an exact division in several."""


class Hadamard(Binary):
    """The coefficientwise product."""


class Unary(Node):
    argument: Node

    @property
    def operands(self) -> tuple[Node, ...]:
        return (self.argument,)

    def rebuilt(self, *operands: Node) -> Node:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), argument=operands[0], memo={})
        return copy


@dataclass(eq=False, repr=False)
class Power(Unary):
    """The branch whose leading coefficient is the principal power of the argument's."""

    argument: Node
    exponent: Scalar


@dataclass(eq=False, repr=False)
class Apply(Unary):
    """An elementary function of a series; `functions.py` declares each by its equation."""

    function: str
    argument: Node


@dataclass(eq=False, repr=False)
class Derivative(Unary):
    argument: Node
    variable: int = 0


@dataclass(eq=False, repr=False)
class Integral(Unary):
    """The antiderivative that vanishes where the variable does.

    In characteristic p it has no term in x^p. With `strict` that coefficient is an error instead:
    the integral stands for a differential equation, which leaves it open.
    """

    argument: Node
    variable: int = 0
    strict: bool = False


@dataclass(eq=False, repr=False)
class Reversion(Unary):
    """The compositional inverse, in one variable."""

    argument: Node


@dataclass(eq=False, repr=False)
class Laplace(Unary):
    """Coefficient n times n!; with `inverse` (Borel's transform), divided by it."""

    argument: Node
    inverse: bool = False


@dataclass(eq=False, repr=False)
class Map(Unary):
    """Coefficient c of x^n becomes function(n, c), on users' numbers. In several variables n is a tuple."""

    argument: Node
    function: Callable[[Any, Any], Any]


@dataclass(eq=False, repr=False)
class Embedded(Unary):
    """The argument as computed in its own domain and by its own method, then converted."""

    argument: Node
    domain: Domain
    method: str


@dataclass(eq=False, repr=False)
class Compose(Node):
    """outer(*inners). The outer series has variables of its own, one for each inner series."""

    outer: Node
    inners: tuple[Node, ...]

    @property
    def operands(self) -> tuple[Node, ...]:
        return (self.outer, *self.inners)

    def rebuilt(self, *operands: Node) -> Node:
        return Compose(operands[0], operands[1:])


@dataclass(eq=False, repr=False)
class Source(Node):
    """Opaque coefficients: `read(exponents)` is a scalar, and is the same whenever it is asked."""

    read: Callable[[tuple[int, ...]], Scalar]


@dataclass(eq=False, repr=False)
class Infinite(Node):
    """The sum of term(k) for k >= start, where term(k) starts at degree k or later.

    With `product`, the product of term(k), where term(k) - 1 does. `term(k)` is always the same node.
    """

    term: Callable[[int], Node]
    start: int
    product: bool = False


@dataclass(eq=False, repr=False)
class Unknown(Node):
    """A named series, free in a problem's equations, and defined at most once.

    A node defines it as the limit of iterating from zero, after the `initial` coefficients.
    An `Implicit` system defines it as one of that system's solutions.

    In several variables `initial` holds homogeneous components, as dicts from exponents to scalars,
    and `weights` are the variables' degrees in a grading where the recursion looks only backwards.
    """

    name: str
    definition: Node | Implicit | None = None
    initial: tuple[Scalar, ...] = ()
    weights: tuple[int, ...] | None = None


def as_node(value: Node | Scalar) -> Node:
    return value if isinstance(value, Node) else Constant(scalar(value))


def rational_value(node: Node) -> fmpq | None:
    """The value of a node that is a rational constant."""
    return node.value if isinstance(node, Constant) and type(node.value) is fmpq else None


def total(*terms: Node) -> Node:
    """The sum of the terms, with the rational constants among them added up."""
    kept = [term for term in terms if rational_value(term) is None]
    values = [value for term in terms if (value := rational_value(term)) is not None] or [_ZERO]
    constant = sum(values[1:], values[0])
    if constant or not kept:
        kept.insert(0, Constant(constant))
    return kept[0] if len(kept) == 1 else Sum(tuple(kept))


def derivative(node: Node, orders: tuple[int, ...]) -> Node:
    """The node differentiated orders[i] times in variable i."""
    for variable, order in enumerate(orders):
        for _ in range(order):
            node = Derivative(node, variable)
    return node
