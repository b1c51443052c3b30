"""Proofs, written out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import count

from lazyseries.diffalg import Polynomial, Symbol
from lazyseries.zerotest.chain import Reduction, Relation
from lazyseries.zerotest.closure import Block, Change, Closure
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction
from lazyseries.zerotest.generators import Antiderivative, Composite
from lazyseries.zerotest.systems import Derivative, Unknown

# A longer polynomial is given by its size.
_LONGEST = 200


def written(p: Polynomial, name: Callable[[Symbol], str]) -> str:
    return p.text(name) if len(p) <= _LONGEST else f"[a polynomial of {len(p)} terms]"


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
        for g in generators:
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
    if isinstance(g, Antiderivative):
        return "it rests on an integral with parameters, which has no finite system of equations"
    if isinstance(g, Derivative) and g.unknown.origin is None:
        return f"the equations of {g.unknown.name} leave infinitely many of its derivatives free"
    return f"it rests on {g.meaning(str) or g.unknown.origin if isinstance(g, Derivative) else 'a series'}, which is opaque"


def numerator_line(writer: Writer, goal: Polynomial) -> str:
    return f"The difference of the two sides has the numerator P = {writer.show(goal)}."


def closure_lines(
    field: Field, generators: list[Generator], goal: Polynomial, proof: Closure
) -> Iterator[str]:
    writer = Writer(field)
    reductions = [proof.goal, *(change.reduction for changes in proof.changes.values() for change in changes)]
    known = sorted(
        {r for reduction in reductions for r in reduction.used if r.known}, key=lambda r: r.leader.height
    )
    supposed = [relation for block in proof.blocks for relation in block.relations]
    labels = {
        r: f"{letter}{k}" for letter, rs in (("K", known), ("R", supposed)) for k, r in enumerate(rs, 1)
    }
    yield from writer.definitions(generators, derivatives=True)
    if not goal:
        yield "Written in these terms, with the addition theorems, the two sides are the same rational function."
        return
    yield numerator_line(writer, goal)
    if known:
        yield "These relations follow from the definitions, less factors that have a non-zero coefficient:"
        yield from (f"  {labels[r]} = {writer.show(r.polynomial)} = 0" for r in known)
    for block in proof.blocks:
        yield from _block_lines(writer, block, proof, labels)
    yield f"Finally {_combination(writer, 'P', Change(field.ring.one, proof.goal), labels)}, so P = 0."
    if any(step.scale.degrees for reduction in reductions for step in reduction.steps):
        yield "(Each multiplier on a left side has a non-zero coefficient, so it may be cancelled.)"


def _block_lines(writer: Writer, block: Block, proof: Closure, labels: dict[Relation, str]) -> Iterator[str]:
    yield "Let"
    yield from (f"  {labels[r]} = {writer.show(r.polynomial)}" for r in block.relations)
    yield "Differentiating gives a linear system:"
    for r in block.relations:
        for i, change in enumerate(proof.changes[r]):
            yield f"  {_combination(writer, writer.slope(labels[r], i), change, labels)}"
    names = ", ".join(labels[r] for r in block.relations)
    zeros = names.replace(", ", " = ") + " = 0"
    if block.bound is None:
        yield f"It is regular at the origin, where {zeros}. Its solution is unique, so {zeros} throughout."
    else:
        yield (
            f"It is singular. By its indicial equation, a non-zero solution has a term of degree at most {block.bound}."
        )
        yield f"There is no such term in {names}, so {zeros}."


def _combination(writer: Writer, left: str, change: Change, labels: dict[Relation, str]) -> str:
    reduction: Reduction = change.reduction
    scale, quotients = reduction.cofactors(reduction.used)

    def multiple(p: Polynomial, name: str) -> str:
        return name if p == 1 else f"-{name}" if p == -1 else f"{_factor(writer.show(p))}*{name}"

    terms = [multiple(q, labels[relation]) for q, relation in zip(quotients, reduction.used) if q]
    return f"{multiple(scale * change.bottom, left)} = {' + '.join(terms).replace('+ -', '- ') or 0}"
