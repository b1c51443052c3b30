"""A lifted claim as a complete system, in the sense of Péladan-Germa's Definition 6."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lazyseries.diffalg import DifferentialRing, Jet, Polynomial, Ranking, Symbol
from lazyseries.diffalg.completion import complete
from lazyseries.diffalg.stairs import under_the_stair
from lazyseries.domains.gradings import moved
from lazyseries.zerotest import writing
from lazyseries.zerotest.field import Field, Generator, Kind, Number
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.outcome import Stuck
from lazyseries.zerotest.systems import Derivative, Unknown

# How far a factor is read before it is dropped from an equation of the system.
_FACTOR_DEPTH = 6


class CompleteSystem:
    """A closed autoreduced set A whose separants are not zero at the origin, with its solution f.

    With `natural`, the unknowns of a problem keep their equations, and known relations are among them.
    Otherwise each generator is an unknown, with equations of the first order.
    """

    def __init__(self, field: Field, claim: Fraction, natural: bool) -> None:
        self.field, self.natural, self.writer = field, natural, writing.Writer(field)
        self.generators, relations = _closed_generators(field, claim)
        self._symbols: dict[Generator, Symbol] = {}
        self._sources: dict[str, Generator | Unknown] = {}
        self.ring = self._ring()
        equations = list(self._equations())
        self.claim = self._differential(claim.top)
        if natural and equations:
            equations += map(self._differential, relations)
            equations = complete(equations, lambda factor: self.is_nonzero(factor, _FACTOR_DEPTH))
        self.equations = equations
        regular = all(a.jets and self.is_unit(a.separant) for a in equations)
        stair = under_the_stair(self.ring, [a.leader for a in equations]) if regular else None
        if stair is None or any(field.value(g) is None for g in self.generators):
            raise Stuck("its system is singular at the origin, so it is not complete; allow the shortcuts")
        self.stair = stair

    @classmethod
    def of(cls, field: Field, claim: Fraction) -> CompleteSystem:
        try:
            return cls(field, claim, natural=True)
        except Stuck:
            return cls(field, claim, natural=False)

    def _ring(self) -> DifferentialRing:
        variables: list[str] = []
        parameters: list[str] = []
        origin = (0,) * self.field.arity
        for g in dict.fromkeys([*self.field.occurring(*self.field.variables), *self.generators]):
            name = self.writer.name(g)
            if g.kind is Kind.VARIABLE or (isinstance(g, Number) and g.number.function == "symbol"):
                (variables if g.kind is Kind.VARIABLE else parameters).append(name)
                self._symbols[g], self._sources[name] = name, g
                continue
            # Another constant may obey hidden relations, so it is an unknown too.
            base, orders = (
                (g.unknown.jet(), g.orders) if self.natural and isinstance(g, Derivative) else (g, origin)
            )
            name = self.writer.name(base)
            self._symbols[g] = Jet(name, orders)
            self._sources.setdefault(name, Unknown(self.field, base.node, None))
        names = [name for name, source in self._sources.items() if isinstance(source, Unknown)]
        return DifferentialRing(variables, Ranking.orderly(names[::-1]), parameters)

    def _equations(self) -> Iterator[Polynomial]:
        for g in self.generators:
            symbol = self._symbols[g]
            if not isinstance(symbol, Jet):
                continue
            if self.natural and isinstance(g, Derivative):
                rules = {} if any(g.orders) else g.unknown.rules
            else:
                rules = {
                    moved(symbol.orders, i, 1): self.field.derivative(g, i) for i in range(self.field.arity)
                }
            for orders, rule in rules.items():
                rule = self.field.normal(rule)
                leader = self.ring.symbol(Jet(symbol.unknown, orders))
                yield self._differential(rule.bottom) * leader - self._differential(rule.top)

    def _differential(self, p: Polynomial) -> Polynomial:
        return _renamed(p, self.ring, lambda symbol: self._symbols[self.field.generator(symbol)])

    def _lifted(self, p: Polynomial) -> Polynomial:
        def image(symbol: Symbol) -> Symbol:
            source = self._sources[symbol if isinstance(symbol, str) else symbol.unknown]
            return source.symbol if isinstance(source, Generator) else source.jet(symbol[1]).symbol  # type: ignore[arg-type]

        return _renamed(p, self.field.ring, image)

    def is_unit(self, p: Polynomial) -> bool:
        """Whether p(f)(0) is not zero."""
        return self.field.is_unit(self._lifted(p))

    def is_nonzero(self, p: Polynomial, depth: int) -> bool:
        """Whether p(f) has a term of degree below `depth`."""
        return self.field.is_nonzero(self._lifted(p), depth)

    def show(self, p: Polynomial) -> str:
        def name(symbol: Symbol) -> str:
            if isinstance(symbol, str):
                return symbol
            return self.field.frame.jet_name(
                symbol.unknown if self.natural or not symbol.order else f"({symbol.unknown})", symbol.orders
            )

        return writing.written(p, name)

    def initial_conditions(self) -> Iterator[str]:
        for jet in self.stair:
            p = self.ring.symbol(jet)
            yield f"{self.show(p)} = {writing.expression(self.field, self.field.at_origin(self._lifted(p)))}"


def _closed_generators(field: Field, claim: Fraction) -> tuple[list[Generator], list[Polynomial]]:
    """What the claim needs, with all of each unknown that it needs a derivative of."""
    roots, count = [Fraction.whole(claim.top)], -1
    while True:
        generators, relations = field.needed(*roots)
        if len(generators) == count:
            return generators, relations
        count = len(generators)
        for g in generators:
            if g.kind is Kind.OPEN:
                raise Stuck(writing.obstacle(g))
            if isinstance(g, Derivative):
                roots += [field.normal(f) for f in (g.unknown.jet().fraction, *g.unknown.rules.values())]


def _renamed(p: Polynomial, ring: DifferentialRing, image: Callable[[Symbol], Symbol]) -> Polynomial:
    slots = {p.ring.slot(symbol): ring.slot(image(symbol)) for symbol in p.degrees}
    images = [
        ring.context.gen(slots[i]) if i in slots else ring.zero.raw for i in range(p.ring.context.nvars())
    ]
    return ring.wrap(p.raw.compose(*images, ctx=ring.context))
