"""A differential field of series, presented by generators, their derivatives and relations.

Each generator stands for an actual series, and every equation that is recorded is true of those series.
So a polynomial that is zero here is the zero series. The converse is what the provers are for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import IntEnum
from itertools import count
from typing import Any, TypeVar

from flint import fmpq, fmpz_mod_mpoly_ctx, nmod_mpoly_ctx

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame
from lazyseries.diffalg import DifferentialRing, Jet, Polynomial, Ranking
from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.domains.exact import towers
from lazyseries.domains.exact.elements import Exact, element_of
from lazyseries.domains.scalars import written
from lazyseries.engines.relaxed import pole_order
from lazyseries.engines.scope import Scope
from lazyseries.limits import MAX_TERMS
from lazyseries.streams.pending import settled
from lazyseries.zerotest.fractions import Fraction, highest_degree, substituted
from lazyseries.zerotest.outcome import Stuck
from lazyseries.zerotest.witness import Search

G = TypeVar("G", bound="Generator")

MAX_GENERATORS = 1000
# Factoring cannot be interrupted, and takes minutes on a few terms of degree 1,000.
_MAX_FACTORED_DEGREE = 150
# Nor can the removal of repeated factors. This bounds the number of terms times the degree.
_MAX_SQUAREFREE_SIZE = 10**5


class Kind(IntEnum):
    """Lower kinds are eliminated last. The derivatives of an open generator go on being new ones."""

    CONSTANT = 0
    VARIABLE = 1
    OPEN = 2
    SERIES = 3
    # Open, but with an equation for its derivative in the field's direction.
    EVOLVING = 4


class Generator:
    """A series, as an indeterminate."""

    # The rank of the highest derivative of an unknown that the series is a function of.
    level: tuple[int, ...] = ()

    def __init__(self, field: Field, node: Node) -> None:
        if len(field.generators) >= MAX_GENERATORS:
            raise Stuck(f"the claim involves more than {MAX_GENERATORS} different series")
        self.field, self.node = field, node
        self.symbol = Jet("g", (len(field.generators),))
        self.place: tuple[int, ...] = (next(field.serials),)
        self.fraction = Fraction.whole(field.ring.symbol(self.symbol))
        field.generators.append(self)

    @property
    def kind(self) -> Kind:
        return Kind.SERIES

    @property
    def height(self) -> tuple[int, ...]:
        """What generators sort by."""
        return (self.kind, *self.place)

    def derivative(self, variable: int) -> Fraction:
        return self.field.zero

    def replacement(self) -> Fraction | None:
        """The same series in other generators, if an equation was solved for this one."""
        return None

    def restriction(self, zeros: frozenset[int]) -> Fraction | None:
        """A series that agrees with this one where those variables vanish, if a simpler one is known."""
        return None

    def relations(self) -> Iterable[Fraction]:
        """Fractions that are zero."""
        return ()

    def name(self) -> str | None:
        """The name that the user knows, if there is one."""
        return None

    def meaning(self, show: Callable[[Fraction], str]) -> str | None:
        """What the series is, if its name does not say."""
        return None


class Coordinate(Generator):
    def __init__(self, field: Field, index: int) -> None:
        super().__init__(field, nodes.Variable(index))
        self.index = index

    @property
    def kind(self) -> Kind:
        return Kind.VARIABLE

    def derivative(self, variable: int) -> Fraction:
        return self.field.one if variable == self.index else self.field.zero

    def name(self) -> str:
        name, at = self.field.frame.variables[self.index], self.field.frame.point[self.index]
        return (
            name if at == 0 else f"({name} - {at})" if at.is_Atom and at.is_positive else f"({name} - ({at}))"
        )


class Number(Generator):
    """A parameter or an irrational constant. Nothing is assumed of its independence."""

    def __init__(self, field: Field, number: towers.Generator) -> None:
        tail = {k: field.constant(c) for k, c in number.tail.items()}
        super().__init__(field, nodes.Constant(element_of(number)))
        self.number, self.tail = number, tail

    @property
    def kind(self) -> Kind:
        return Kind.CONSTANT

    def relations(self) -> Iterable[Fraction]:
        if self.number.degree:
            terms = (-c * self.fraction**k for k, c in self.tail.items())
            yield sum(terms, self.fraction**self.number.degree)

    def name(self) -> str:
        expression = self.number.expression
        text = written(expression)
        return text if expression.is_Atom or text.partition("(")[0].isidentifier() else f"({text})"


class _ModularRing(DifferentialRing):
    def __init__(self, p: int) -> None:
        self.p = p
        super().__init__(["t"], Ranking.orderly(["g"]))

    def _resize(self, size: int) -> None:
        kind: Any = nmod_mpoly_ctx if self.p < 1 << 64 else fmpz_mod_mpoly_ctx
        self.context, self.relation = kind.get(("v", size), ordering="lex", modulus=self.p), None


class Field:
    """The generators that one claim needs, in one number of variables."""

    def __init__(self, scope: Scope, frame: Frame, direction: int | None = None) -> None:
        # The variable whose derivatives the equations are solved for first, if one is preferred.
        self.direction = direction
        self.scope, self.frame, self.arity = scope, frame, scope.grading.arity
        # Only the arithmetic of this ring is used: generator k is its jet of order k.
        p = scope.domain.characteristic
        self.ring = _ModularRing(p) if p else DifferentialRing(["t"], Ranking.orderly(["g"]))
        self.zero, self.one = Fraction.whole(self.ring.zero), Fraction.whole(self.ring.one)
        self.serials = count()
        self.generators: list[Generator] = []
        # Functional equations: true, but never differentiated or substituted into.
        self.facts: list[Fraction] = []
        self._interned: dict[object, Any] = {}
        self._derivatives: dict[tuple[Generator, int], Fraction] = {}
        self._powers: dict[tuple[Generator, int], Node] = {}
        self._searches: dict[Polynomial, Search] = {}
        self._values: dict[Generator, Element | None] = {}
        self.variables = [Coordinate(self, i).fraction for i in range(self.arity)]

    def interned(self, key: object, make: Callable[[], G]) -> G:
        """The one generator for that key."""
        if key not in self._interned:
            self._interned[key] = make()
        generator: G = self._interned[key]
        return generator

    def generator(self, symbol: Any) -> Generator:
        return self.generators[int(symbol.orders[0])]

    def occurring(self, *fractions: Fraction | Polynomial) -> list[Generator]:
        """The generators that occur, oldest first."""
        parts = (p for f in fractions for p in ((f.top, f.bottom) if isinstance(f, Fraction) else (f,)))
        return [self.generator(jet) for jet in sorted({jet for p in parts for jet in p.jets})]

    def leader(self, p: Polynomial) -> Generator:
        return max(map(self.generator, p.jets), key=lambda g: g.height)

    def constant(self, c: Element) -> Fraction:
        """An element of the domain."""
        if type(c) is not Exact:
            return self.one * (int(c) if self.scope.domain.characteristic else fmpq(c))
        c = c.trimmed()
        numbers = [self.interned(g, lambda g=g: Number(self, g)) for g in reversed(c.tower.generators)]  # type: ignore[misc]
        images = [self.ring.zero.raw, *(g.fraction.top.raw for g in reversed(numbers))]
        top, bottom = (
            self.ring.one if p is None else self.ring.wrap(p.compose(*images, ctx=self.ring.context))
            for p in (c.top, c.bottom)
        )
        return Fraction.lowest(top, bottom)

    def polynomial(self, terms: Iterable[tuple[Exponents, Element]]) -> Fraction:
        """A Laurent polynomial in the variables."""
        result = self.zero
        for exponents, c in terms:
            term = self.constant(c)
            for variable, k in zip(self.variables, exponents):
                term *= variable**k
            result += term
        return result

    def normal(self, f: Fraction) -> Fraction:
        """The same series, free of the generators that were solved for."""
        images = {g.symbol: image for g in self.occurring(f) if (image := g.replacement()) is not None}
        if not images:
            return f
        return substituted(f.top, images, Fraction.whole) / substituted(f.bottom, images, Fraction.whole)

    def derivative(self, g: Generator, variable: int) -> Fraction:
        """The derivative of a generator, in normal form."""
        known = self._derivatives.get((g, variable))
        result = self._derivatives[g, variable] = self.normal(
            g.derivative(variable) if known is None else known
        )
        return result

    def diff(self, f: Fraction, variable: int) -> Fraction:
        """The derivative of a fraction, in normal form."""
        f = self.normal(f)
        top = self._diff(f.top, variable)
        if not f.bottom.degrees:
            return top
        return (top - f * self._diff(f.bottom, variable)) / Fraction.whole(f.bottom)

    def _diff(self, p: Polynomial, variable: int) -> Fraction:
        slopes = ((g, self.derivative(g, variable)) for g in self.occurring(p))
        return sum((Fraction.whole(p.partial(g.symbol)) * slope for g, slope in slopes if slope), self.zero)

    def needed(self, *roots: Fraction) -> tuple[list[Generator], list[Polynomial]]:
        """The generators in the roots, their derivatives and their relations; and those relations."""
        relations = dict.fromkeys(map(self.normal, self.facts))
        found: dict[Generator, None] = {}
        waiting = self.occurring(*roots, *relations) if any(roots) else []
        while waiting:
            found.update(dict.fromkeys(waiting))
            new = [self.normal(r) for g in waiting for r in g.relations()]
            relations.update(dict.fromkeys(new))
            new += [
                self.derivative(g, i) for g in waiting if g.kind is Kind.SERIES for i in range(self.arity)
            ]
            waiting = [g for g in self.occurring(*new) if g not in found]
        return sorted(found, key=lambda g: g.height), [r.top for r in relations if r and found]

    def node(self, p: Polynomial) -> Node:
        """The series that a polynomial stands for, by Horner's rule."""
        terms = []
        while p.jets:
            g, degree = self.generator(p.leader), p.degree
            head, p = p.head(g.symbol)
            if (g, degree) not in self._powers:
                self._powers[g, degree] = g.node**degree
            terms.append(self.node(head) * self._powers[g, degree])
        return nodes.total(*terms, nodes.as_node(p.raw.leading_coefficient() if p else 0))

    def search(self, p: Polynomial) -> Search:
        if p not in self._searches:
            self._searches[p] = Search(self.scope.form(self.node(p)))
        return self._searches[p]

    def value(self, g: Generator) -> Element | None:
        """The value at the origin; None for a pole."""
        if g not in self._values:
            form = self.scope.form(g.node)
            self._values[g] = None if pole_order(form) else form.grading.constant(settled(form.entry(0)))
        return self._values[g]

    def is_unit(self, p: Polynomial) -> bool:
        """Whether p is a polynomial in series without poles, and is not zero at the origin."""
        regular = all(self.value(g) is not None for g in self.occurring(p))
        return regular and not self.scope.domain.is_zero(self.at_origin(p))

    def at_origin(self, p: Polynomial) -> Element:
        """The value of a polynomial in series without poles."""
        return p.evaluate(self.scope.domain, lambda symbol: self.value(self.generator(symbol)))

    def is_nonzero(self, p: Polynomial, depth: int) -> bool:
        """Whether p is proved not to be the zero series, by a term of degree below `depth`."""
        return self.is_unit(p) or (depth > 1 and self.search(p).below(depth) is not None)

    def valuation(self, p: Polynomial) -> int:
        """The valuation of a polynomial that is known not to be the zero series."""
        return 0 if self.is_unit(p) else sum(next(iter(self.search(p).below(MAX_TERMS) or ())))

    def vanishing_factors(self, p: Polynomial, depth: int) -> list[Polynomial]:
        """Distinct factors, smallest first, such that all the others are proved not to be zero."""
        if self.leader(p).kind <= Kind.VARIABLE and self.is_nonzero(p, 2):
            return []
        factors, degree = [f for f in self._factors(p) if not self.is_unit(f)], 1
        while len(factors) > 1 and degree < depth:
            degree += 1
            factors = [f for f in factors if not self.is_nonzero(f, degree)]
        return sorted(factors, key=lambda f: (self.leader(f).height, len(f)))

    def _factors(self, p: Polynomial) -> Iterable[Polynomial]:
        """Irreducible factors, or coarser ones where the degree is high. No proof needs them irreducible."""
        wrap, degree = self.ring.wrap, highest_degree(p)
        if degree <= _MAX_FACTORED_DEGREE:
            return (
                [wrap(raw) for raw, _ in p.raw.factor()[1]] if self.scope.domain.characteristic else p.factors
            )
        if len(p) * degree > _MAX_SQUAREFREE_SIZE:
            monomial = wrap(p.raw.term_content())
            return [*map(self.ring.symbol, monomial.jets), p / monomial]
        parts = [wrap(raw) for raw, _ in p.raw.factor_squarefree()[1]]
        return [
            f for q in parts for f in (self._factors(q) if highest_degree(q) <= _MAX_FACTORED_DEGREE else [q])
        ]
