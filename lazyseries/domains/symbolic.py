"""One field for parameters, algebraic numbers and elementary constants. It grows on demand."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy
from flint import fmpq

from lazyseries.domains.base import Block, Domain, Element, Scalar
from lazyseries.domains.exact import reading, zeros
from lazyseries.domains.exact.blocks import ExactBlock
from lazyseries.domains.exact.elements import Exact, denominator, fraction, numerator, polynomial, replace
from lazyseries.domains.exact.towers import Generator, split_powers, tower_of
from lazyseries.domains.exact.writing import to_sympy
from lazyseries.domains.scalars import as_rational, refuse_float, symbolic
from lazyseries.errors import BadInput


class SymbolicField(Domain):
    """Its rational elements are plain fmpq, and the others are `Exact`.

    >>> c = SYMBOLIC.convert(2 / (1 + sympy.sqrt(5)))
    >>> c, SYMBOLIC.is_zero(1 - c - c**2)
    (-1/2 + sqrt(5)/2, True)
    """

    name = "symbolic"
    zero = fmpq(0)
    one = fmpq(1)
    smallest_block = 16
    tiles = 8

    def convert(self, value: Scalar) -> Element:
        if type(value) is Exact:
            return value
        if (rational := as_rational(value)) is not None:
            return rational
        if isinstance(value, sympy.Expr):
            return reading.from_sympy(value)
        refuse_float(symbolic(value) if hasattr(value, "_sympy_") else value)
        raise BadInput(
            f"a coefficient must be an exact number or a SymPy expression, not {type(value).__name__}"
        )

    def export(self, c: Element) -> Any:
        return self.to_sympy(zeros.revealed(c))

    def to_sympy(self, c: Element) -> Any:
        return to_sympy(self.convert(c))

    def power(self, c: Element, exponent: Scalar) -> Element:
        return reading.raised(self.convert(c), self.convert(exponent))

    def apply(self, function: str, c: Element) -> Element:
        return reading.apply(function, self.convert(c))

    def block(self, coefficients: Sequence[Element]) -> Block:
        return ExactBlock.of(coefficients)

    def is_zero(self, c: Element) -> bool:
        return zeros.is_zero(c)

    def bits(self, c: Element) -> int:
        if type(c) is not Exact:
            return 64 + 2 * int(fmpq(c).height_bits())
        parts = (c.top,) if c.bottom is None else (c.top, c.bottom)
        return sum(len(p) * (128 + int(p.coefficient(len(p) // 2).height_bits())) for p in parts)

    def symbol(self, symbol: Any) -> Element:
        """The parameter for a SymPy symbol.

        >>> SYMBOLIC.symbol(sympy.Symbol("a")) ** 2 / 3
        a**2/3
        """
        return reading.from_sympy(symbol)

    def symbols(self, symbols: Sequence[Any]) -> list[Element]:
        """Parameters in one polynomial ring, so that arithmetic among them need not move between rings.

        >>> sum(SYMBOLIC.symbols(sympy.symbols("a b")))
        a + b
        """
        elements = [self.symbol(symbol) for symbol in symbols]
        tower = tower_of(generator for c in elements for generator in c.used())
        return [c.over(tower) for c in elements]

    def free_symbols(self, c: Element) -> set[Any]:
        """The SymPy symbols on which c depends.

        >>> SYMBOLIC.free_symbols(SYMBOLIC.convert(sympy.pi * sympy.exp(sympy.Symbol("a"))))
        {a}
        """
        return {s for g in c.used() for s in g.expression.free_symbols} if type(c) is Exact else set()

    def substitute(self, c: Element, values: Mapping[Any, Element]) -> Element:
        """The element with symbols replaced, all at once. `NotASeries` if a denominator becomes zero.

        >>> a = sympy.Symbol("a")
        >>> SYMBOLIC.substitute(SYMBOLIC.convert(a + sympy.sqrt(a)), {a: 4})
        6
        """
        if type(c) is not Exact:
            return c
        moved = [g for g in c.used() if any(s in values for s in g.expression.free_symbols)]
        return replace(c, {g: self._image(g, values) for g in moved})

    def _image(self, generator: Generator, values: Mapping[Any, Element]) -> Element:
        if generator.function == "symbol":
            return self.convert(values[generator.expression])
        argument = self.substitute(generator.argument, values)
        if generator.function == "root":
            scale = self.substitute(denominator(generator.argument), values)
            return reading.raised(argument, fmpq(1, generator.degree)) * scale
        return reading.apply(generator.function, argument)

    def as_rational(self, c: Element) -> fmpq | None:
        """The element as an fmpq, if its form is rational.

        >>> SYMBOLIC.as_rational(SYMBOLIC.convert(sympy.sqrt(2)) ** 2)
        2
        """
        return None if type(c) is Exact else fmpq(c)

    def numerator(self, c: Element) -> Element:
        """c times its denominator: a polynomial in the generators, with rational coefficients.

        >>> a = SYMBOLIC.symbol(sympy.Symbol("a"))
        >>> SYMBOLIC.numerator(a / (2 * a + 2))
        a/2
        """
        return numerator(c)

    def denominator(self, c: Element) -> Element:
        """The monic denominator, which is 1 for a rational number.

        >>> a = SYMBOLIC.symbol(sympy.Symbol("a"))
        >>> SYMBOLIC.denominator(a / (2 * a + 2))
        a + 1
        """
        return denominator(c)

    def coefficients_in(self, c: Element, symbol: Any) -> list[Element] | None:
        """The coefficients of c by degree in a symbol, or None if it is not a polynomial in it.

        The list is never empty. Its last entry may be a hidden zero: ask `is_zero`.

        >>> a, b = sympy.symbols("a b")
        >>> SYMBOLIC.coefficients_in(SYMBOLIC.convert(1 + a**2 / b), a)
        [1, 0, 1/b]
        """
        holders = [g for g in c.used() if symbol in g.expression.free_symbols] if type(c) is Exact else []
        if not holders:
            return [c]
        if any(g.function != "symbol" for g in holders) or symbol in self.free_symbols(self.denominator(c)):
            return None
        degree = int(c.top.degrees()[1 + c.tower.generators.index(holders[0])])
        parts = split_powers(c.top, c.tower.variables[holders[0]], degree + 1)
        return [fraction(c.tower, p, c.bottom) for p in parts]

    def factors(self, c: Element) -> list[tuple[Element, int]]:
        """The factors of the numerator that hold a parameter, with their multiplicities.

        They are irreducible over the rationals, as polynomials in the generators.

        >>> a = sympy.Symbol("a")
        >>> SYMBOLIC.factors(SYMBOLIC.convert(3 * sympy.pi * (a - 1) ** 2))
        [(a - 1, 2)]
        """
        if type(c) is not Exact:
            return []
        factors = [(polynomial(c.tower, p), int(e)) for p, e in c.top.factor()[1]]
        return [(factor, e) for factor, e in factors if self.free_symbols(factor)]


SYMBOLIC = SymbolicField()
