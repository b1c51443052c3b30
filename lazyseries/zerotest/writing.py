"""Proofs, written out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count

from lazyseries.diffalg import Polynomial, Symbol
from lazyseries.domains import scalars
from lazyseries.domains.base import Element
from lazyseries.zerotest.chain import Reduction, Relation
from lazyseries.zerotest.closure import Changes, Closure
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.generators import Composite
from lazyseries.zerotest.systems import Derivative, Unknown

# A longer polynomial is given by its size.
_LONGEST = 60

_REASONS = {
    "closure": "It is regular at the origin, where {zeros}. Its solution is unique, so {zeros} throughout.",
    "valuation bound": """\
It is singular. By its indicial equation, a non-zero solution has a term of degree at most {bound}.
There is no such term, so {zeros}.""",
    "deformation": """\
So, saturated by their initials, the relations form a differential ideal.
They vanish up to degree {bound}, which by Hensel's lemma puts the values at the origin on its variety.
The equations of the series are regular, so the series stay on it: {zeros}.""",
}


def written(p: Polynomial, name: Callable[[Symbol], str]) -> str:
    return p.text(name) if len(p) <= _LONGEST else f"[a polynomial of {len(p)} terms]"


def expression(field: Field, c: Element) -> str:
    return scalars.written(field.scope.domain.to_sympy(c))


def _factor(text: str) -> str:
    return f"({text})" if " " in text and not text.startswith("[") else text


class Writer:
    """Gives each series a name when it is first written."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.names: dict[Generator | Unknown, str] = {}
        self.named: dict[Generator, None] = {}
        self.taken = {g.name() for g in field.generators if g.kind <= Kind.VARIABLE}

    def name(self, g: Generator) -> str:
        if g.kind <= Kind.VARIABLE:
            return str(g.name())
        if not isinstance(g, Derivative):
            self.named[g] = None
            return self._fresh(g, None)
        self.named[g.unknown.jet()] = None
        return g.field.frame.jet_name(self._fresh(g.unknown, g.unknown.name), g.orders)

    def _fresh(self, key: Generator | Unknown, wish: str | None) -> str:
        if key not in self.names:
            stem = wish if wish and wish.isidentifier() else "g"
            numbered = (name for k in count(1) if (name := f"{stem}{k}") not in self.taken)
            self.names[key] = stem if stem == wish and stem not in self.taken else next(numbered)
            self.taken.add(self.names[key])
        return self.names[key]

    def show(self, f: Fraction | Polynomial, field: Field | None = None) -> str:
        if isinstance(f, Polynomial):
            home = field or self._home(f)
            return written(f, lambda symbol: self.name(home.generator(symbol)))
        if not f.bottom.degrees:
            return self.show(f.top)
        bottom = f.bottom.primitive()
        top, text = self.show(f.top * (bottom / f.bottom)), self.show(bottom)
        return f"{_factor(top)}/({text})" if "*" in text or " " in text else f"{_factor(top)}/{text}"

    def _home(self, p: Polynomial) -> Field:
        """The field of a polynomial: that of the claim, or of a series that was substituted into."""
        sources = (g.substitution.source for g in self.named if isinstance(g, Composite))
        return next(field for field in (self.field, *sources) if field.ring is p.ring)

    def slope(self, name: str, variable: int) -> str:
        orders = tuple(int(i == variable) for i in range(self.field.arity))
        if self.field.arity > 1 and "_" in name:
            return f"diff({name}, {self.field.frame.variables[variable]})"
        return self.field.frame.jet_name(name, orders)

    def definitions(
        self, generators: Iterable[Generator], derivatives: bool, rules: bool = True
    ) -> Iterator[str]:
        """What each series is, with its equations."""
        series = [g for g in generators if g.kind > Kind.VARIABLE]
        for g in series:
            self.name(g)
        lines: dict[Generator, str] = {}
        while waiting := [g for g in self.named if g not in lines]:
            for g in waiting:
                meaning = g.meaning(self.show)
                parts = [f"{self.name(g)} {'is' if isinstance(g, Derivative) else '='} {meaning}"] * bool(
                    meaning
                )
                if g.field is self.field and rules:
                    parts += self._equations(g, derivatives)
                lines[g] = ",  ".join(parts)
        ordered = sorted(lines, key=lambda g: (g.field is self.field, g.place))
        if any(lines.values()):
            yield "The series, and the equations that their definitions give:"
            yield from (f"  {lines[g]}" for g in ordered if lines[g])
        values = [(self.name(g), self.field.value(g)) for g in series if rules]
        shown = [f"{name} = {expression(self.field, c)}" for name, c in values if c is not None]
        if shown:
            yield f"At the origin {', '.join(shown)}."

    def _equations(self, g: Generator, derivatives: bool) -> Iterator[str]:
        if isinstance(g, Derivative):
            for orders, rule in g.unknown.rules.items():
                yield f"{self.name(g.unknown.jet(orders))} = {self.show(rule)}"
        elif derivatives and g.kind is Kind.SERIES:
            for i in range(self.field.arity):
                yield f"{self.slope(self.name(g), i)} = {self.show(self.field.derivative(g, i))}"


def obstacle(g: Generator) -> str:
    """Why nothing can be proved of an open generator."""
    while isinstance(g, Composite):
        g = g.outer
    if not isinstance(g, Derivative):
        return "it rests on an integral in one of several variables, which has no finite system of equations"
    if g.unknown.origin is None:
        return f"the equations of {g.unknown.name} leave infinitely many of its derivatives free"
    return f"it rests on {g.unknown.origin}, which is opaque"


def numerator_line(writer: Writer, goal: Polynomial) -> str:
    return f"The numerator of the difference is P = {writer.show(goal)}."


def closure_lines(
    field: Field, generators: list[Generator], goal: Polynomial, proof: Closure
) -> Iterator[str]:
    writer = Writer(field)
    if not goal:
        yield "By the series' own equations and the addition theorems, the two sides are the same fraction."
        return
    labels = {r: f"R{k}" for k, r in enumerate((r for block in proof.blocks for r in block.relations), 1)}
    reductions = [proof.goal, *(change.reduction for changes in proof.changes.values() for change in changes)]
    yield from writer.definitions(generators, derivatives=True)
    yield numerator_line(writer, goal)
    yield from known_lines(writer, reductions, labels)
    for block in proof.blocks:
        yield from system_lines(writer, block.relations, proof.changes, labels)
        zeros = " = ".join(labels[r] for r in block.relations) + " = 0"
        yield from _REASONS[block.case].format(zeros=zeros, bound=block.bound).splitlines()
    yield final_line(writer, proof.goal, labels)


def known_lines(writer: Writer, reductions: list[Reduction], labels: dict[Relation, str]) -> Iterator[str]:
    """The known relations that were used. They get labels."""
    known = dict.fromkeys(r for reduction in reductions for r in reduction.used if r.known)
    if known:
        yield "By the equations and the values at the origin, these are zero:"
    for k, r in enumerate(sorted(known, key=lambda r: r.leader.height), 1):
        labels[r] = f"K{k}"
        yield f"  K{k} = {writer.show(r.polynomial)}"


def system_lines(
    writer: Writer, relations: list[Relation], changes: Changes, labels: dict[Relation, str]
) -> Iterator[str]:
    yield "Let"
    yield from (f"  {labels[r]} = {writer.show(r.polynomial)}" for r in relations)
    yield "Differentiating gives a linear system, in which no factor on the left is the zero series:"
    for r in relations:
        for variable, bottom, reduction in changes[r]:
            yield f"  {_combination(writer, writer.slope(labels[r], variable), bottom, reduction, labels)}"


def final_line(writer: Writer, goal: Reduction, labels: dict[Relation, str]) -> str:
    return f"Finally {_combination(writer, 'P', writer.field.ring.one, goal, labels)}, so P = 0."


def _combination(
    writer: Writer, left: str, bottom: Polynomial, reduction: Reduction, labels: dict[Relation, str]
) -> str:
    scale, quotients = reduction.cofactors(reduction.used)

    def multiple(p: Polynomial, name: str) -> str:
        return name if p == 1 else f"-{name}" if p == -1 else f"{_factor(writer.show(p))}*{name}"

    terms = [multiple(q, labels[relation]) for q, relation in zip(quotients, reduction.used) if q]
    return f"{multiple(scale * bottom, left)} = {' + '.join(terms).replace('+ -', '- ') or 0}"
