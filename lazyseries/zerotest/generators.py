"""The generators for functions, integrals and substitutions."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from typing import TypeAlias

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.zerotest.field import Coordinate, Field, Generator, Kind, Number
from lazyseries.zerotest.fractions import Fraction, substituted
from lazyseries.zerotest.outcome import Stuck

Show: TypeAlias = Callable[[Fraction], str]

# How far a denominator is read, after a substitution, to show that it is not zero.
_DENOMINATOR_DEPTH = 64


def level_of(field: Field, *arguments: Fraction) -> tuple[int, ...]:
    return max((g.level for g in field.occurring(*arguments)), default=())


class Function(Generator):
    """A function of one series. Whoever makes it sets its slope, and may add relations."""

    def __init__(self, field: Field, node: nodes.Apply | nodes.Power, argument: Fraction) -> None:
        super().__init__(field, node)
        self.call, self.argument, self.level = node, argument, level_of(field, argument)
        self.slope: Fraction
        self.known: list[Fraction] = []
        if self.level and field.direction is not None:
            # An induction solves for the functions of an unknown, and not for the series of a closed form.
            self.place = (sys.maxsize, *self.place)

    def derivative(self, variable: int) -> Fraction:
        return self.slope * self.field.diff(self.argument, variable)

    def relations(self) -> Iterable[Fraction]:
        return self.known

    def meaning(self, show: Show) -> str:
        if isinstance(self.call, nodes.Apply):
            return f"{self.call.function}({show(self.argument)})"
        return f"({show(self.argument)})^({self.call.exponent})"


class Antiderivative(Generator):
    """An integral. Its derivatives in the other variables are integrals again, without end."""

    def __init__(self, field: Field, node: Node, argument: Fraction, variable: int, derived: bool) -> None:
        super().__init__(field, node)
        self.argument, self.variable, self.derived = argument, variable, derived
        self.level = level_of(field, argument)

    @classmethod
    def of(
        cls, field: Field, node: Node, argument: Fraction, variable: int, derived: bool = False
    ) -> Fraction:
        if not argument:
            return argument
        key = (cls, argument, variable)
        return field.interned(key, lambda: cls(field, node, argument, variable, derived)).fraction

    @property
    def kind(self) -> Kind:
        return Kind.OPEN if self.derived else Kind.SERIES

    def derivative(self, variable: int) -> Fraction:
        if variable == self.variable:
            return self.argument
        node, argument = nodes.Derivative(self.node, variable), self.field.diff(self.argument, variable)
        return Antiderivative.of(self.field, node, argument, self.variable, derived=True)

    def restriction(self, zeros: frozenset[int]) -> Fraction | None:
        regular = self.field.value(self) is not None
        return self.field.zero if regular and self.variable in zeros else None

    def meaning(self, show: Show) -> str:
        return f"integrate({show(self.argument)}, {self.field.frame.variables[self.variable]})"


class Substitution:
    """Series that vanish at the origin, put for the variables of a field. The two fields may be the same."""

    def __init__(
        self, source: Field, target: Field, inners: tuple[Node, ...], images: tuple[Fraction, ...]
    ) -> None:
        self.source, self.target, self.inners, self.images = source, target, inners, images

    def __call__(self, f: Fraction) -> Fraction:
        f = self.source.normal(f)
        images = {g.symbol: self._image(g) for g in self.source.occurring(f)}
        top, bottom = (
            substituted(p, images, lambda c: self.target.one * (c.raw.leading_coefficient() if c else 0))
            for p in (f.top, f.bottom)
        )
        if not self.target.is_nonzero(bottom.top, _DENOMINATOR_DEPTH // self.target.arity**2):
            raise Stuck("a substitution may make a denominator vanish")
        return top / bottom

    def _variables_of(self, g: Generator) -> set[int]:
        """The variables that a generator may depend on."""
        source = self.source
        if isinstance(g, Number):
            return set()
        if isinstance(g, Function) and source.arity > 1 and not source.scope.domain.characteristic:
            return {i for i in range(source.arity) if source.diff(g.argument, i)}
        return set(range(source.arity))

    def _image(self, g: Generator) -> Fraction:
        if isinstance(g, Coordinate):
            return self.images[g.index]
        zeros = frozenset(i for i, image in enumerate(self.images) if not image)
        variables = self._variables_of(g)
        if variables <= zeros:
            value = self.source.value(g)
            if value is None:
                raise Stuck("a substitution meets a pole")
            return self.target.constant(value)
        if self.source is self.target and all(self.images[i] == self.source.variables[i] for i in variables):
            return g.fraction
        if (simpler := g.restriction(zeros)) is not None:
            return self(simpler)
        return self.target.interned((g, self.images), lambda: Composite(self, g)).fraction


class Composite(Generator):
    """A generator after a substitution. The chain rule gives its derivatives."""

    def __init__(self, substitution: Substitution, outer: Generator) -> None:
        super().__init__(substitution.target, nodes.Compose(outer.node, substitution.inners))
        self.substitution, self.outer = substitution, outer
        self.level = level_of(self.field, *substitution.images)

    @property
    def kind(self) -> Kind:
        return Kind.SERIES if self.outer.kind is Kind.SERIES else Kind.OPEN

    def derivative(self, variable: int) -> Fraction:
        result, source = self.field.zero, self.substitution.source
        for i, image in enumerate(self.substitution.images):
            if change := self.field.diff(image, variable):
                result += self.substitution(source.derivative(self.outer, i)) * change
        return result

    def relations(self) -> Iterable[Fraction]:
        yield from (self.substitution(Fraction.whole(r.top)) for r in self.outer.relations())
        if self.kind is Kind.OPEN:
            # No derivative leads to the inner series, which may be defined through this one.
            inners = self.field.occurring(*self.substitution.images)
            yield from (r for g in inners if not isinstance(g, Composite) for r in g.relations())

    def meaning(self, show: Show) -> str:
        variables = ", ".join(self.substitution.source.frame.variables)
        values = ", ".join(map(show, self.substitution.images))
        outer = show(self.outer.fraction)
        return f"{outer}({values})" if self.outer.name() else f"{outer} with {values} for {variables}"
