"""Polynomial constraints on coefficients that cannot be solved for one of them, as regular chains."""

from collections.abc import Sequence
from typing import Any

from lazyseries.definitions.nodes import Node, Unknown, as_node, total
from lazyseries.definitions.problem import Frame
from lazyseries.diffalg import Jet, Polynomial, Symbol
from lazyseries.diffalg.chains import iterated_resultant
from lazyseries.diffalg.rosenfeld import rosenfeld_groebner
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.coefficients import Coefficients, powers_of
from lazyseries.solvers.ordinary.indicial import INDEX
from lazyseries.solvers.polynomials import Translator

Elements = tuple[Element, ...]


class _Ring:
    """Elements as polynomials in the undetermined coefficients, and back."""

    def __init__(self, coefficients: Coefficients, elements: Sequence[Element]) -> None:
        if coefficients.characteristic:
            raise Undecided("the first coefficients meet non-linear equations in several of them")
        self.symbols = {symbol.name: symbol for symbol in coefficients.among(*elements)}
        self.unknowns = {name: Unknown(name) for name in self.symbols}
        roots = [self._node(c, list(self.symbols.values())) for c in elements]
        self.translator = Translator(Frame((), ()), self.unknowns, roots)
        if self.translator.unproved:
            names = ", ".join(map(str, self.translator.unproved))
            raise Undecided(f"the first coefficients meet non-linear equations that hold {names}")
        self.polynomials = [self.translator.cleared(root).numerator for root in roots]
        if any(SYMBOLIC.free_symbols(c) - {INDEX, *coefficients.places} for c in elements):
            coefficients.assumed.generic()

    def _node(self, c: Element, symbols: list[Any]) -> Node:
        present = SYMBOLIC.free_symbols(c)
        symbols = [symbol for symbol in symbols if symbol in present]
        if not symbols:
            return as_node(SYMBOLIC.to_sympy(c))
        unknown, parts = self.unknowns[symbols[0].name], powers_of(c, symbols[0])
        return total(*(self._node(part, symbols[1:]) * unknown**k for k, part in enumerate(parts)))

    def _value(self, symbol: Symbol) -> Element:
        if isinstance(symbol, Jet):
            return SYMBOLIC.symbol(self.symbols[symbol.unknown])
        return SYMBOLIC.convert(self.translator.value(symbol))

    def element(self, p: Polynomial) -> Element:
        return p.evaluate(SYMBOLIC, self._value)


def regular_cases(
    coefficients: Coefficients, equations: Elements, nonzero: Elements
) -> list[tuple[Elements, Elements]]:
    """Chains and inequations that share out the solutions of the equations and inequations."""
    ring = _Ring(coefficients, [*equations, *nonzero])
    systems = rosenfeld_groebner(ring.polynomials[: len(equations)], ring.polynomials[len(equations) :])
    return [(tuple(map(ring.element, s.equations)), tuple(map(ring.element, s.inequations))) for s in systems]


def norm(coefficients: Coefficients, c: Element, chain: Elements) -> Element:
    """The resultant of c by the chain: it is free of the leaders, and vanishes wherever c does."""
    ring = _Ring(coefficients, [c, *chain])
    return ring.element(iterated_resultant(ring.polynomials[0], ring.polynomials[1:]))
