"""Polynomial constraints on coefficients that cannot be solved for one of them, as regular chains."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpq_poly

from lazyseries.definitions.nodes import Node, Unknown, as_node, total
from lazyseries.definitions.problem import Frame
from lazyseries.diffalg import Jet, Polynomial, Symbol
from lazyseries.diffalg.chains import iterated_resultant
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.coefficients import Coefficients, at, powers_of
from lazyseries.solvers.ordinary.parameters import generic_systems
from lazyseries.solvers.polynomials import Translator

Elements = tuple[Element, ...]


class _Ring:
    """Elements as polynomials in the undetermined coefficients, and back."""

    def __init__(self, coefficients: Coefficients, elements: Sequence[Element]) -> None:
        if coefficients.characteristic:
            raise Undecided(
                "modulo p the first coefficients meet an equation that is not linear, and whose roots "
                "are not all in the field; more initial values may help"
            )
        self.symbols = {symbol.name: symbol for symbol in coefficients.among(*elements)}
        self.unknowns = {name: Unknown(name) for name in self.symbols}
        roots = [self._node(c, list(self.symbols.values())) for c in elements]
        self.translator = Translator(Frame((), ()), self.unknowns, roots)
        if self.translator.unproved:
            names = ", ".join(map(str, self.translator.unproved))
            raise Undecided(f"the first coefficients meet non-linear equations that hold {names}")
        self.polynomials = [self.translator.cleared(root).numerator for root in roots]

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
    symbols = coefficients.among(*equations, *nonzero)
    elements = (*equations, *nonzero)
    if len(symbols) == 1 and not coefficients.characteristic and all(map(is_rational_in_one, elements)):
        return _in_number_fields(symbols[0], equations, nonzero)
    ring = _Ring(coefficients, elements)
    vanishing, others = ring.polynomials[: len(equations)], ring.polynomials[len(equations) :]
    systems = generic_systems(ring.translator, [[*ring.unknowns]], vanishing, others, coefficients.assumed)
    return [(tuple(map(ring.element, s.equations)), tuple(map(ring.element, s.inequations))) for s in systems]


def is_rational_in_one(c: Element) -> bool:
    """Whether c holds one symbol and no irrational number, so that its irreducible factors share no root."""
    return len(SYMBOLIC.free_symbols(c)) == 1 and all(g.function == "symbol" for g in c.used())


def _in_number_fields(symbol: Any, equations: Elements, nonzero: Elements) -> list[tuple[Elements, Elements]]:
    """Modulo an irreducible polynomial whatever is not zero is regular, so nothing needs to be split."""

    def dense(c: Element) -> fmpq_poly:
        return fmpq_poly([SYMBOLIC.as_rational(part) for part in powers_of(SYMBOLIC.numerator(c), symbol)])

    common = reduce(fmpq_poly.gcd, map(dense, equations))
    factors = (f for f, _ in common.factor()[1] if all(dense(c) % f != 0 for c in nonzero))
    return [((at(f.coeffs(), SYMBOLIC.symbol(symbol)),), ()) for f in factors]


def norm(coefficients: Coefficients, c: Element, chain: Elements) -> Element:
    """The resultant of c by the chain: it is free of the leaders, and vanishes wherever c does."""
    ring = _Ring(coefficients, [c, *chain])
    return ring.element(iterated_resultant(ring.polynomials[0], ring.polynomials[1:]))
