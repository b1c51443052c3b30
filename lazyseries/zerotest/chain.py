"""A triangular set of relations, known or supposed, that grows as polynomials are taken to vanish."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from lazyseries import budget
from lazyseries.diffalg import Polynomial
from lazyseries.zerotest.field import Field, Generator, Kind
from lazyseries.zerotest.fractions import Fraction, gcd, times
from lazyseries.zerotest.outcome import Doubt, Stuck


@dataclass(eq=False)
class Relation:
    """A polynomial whose initial is proved not to be the zero series. If `known`, it is proved to be zero."""

    polynomial: Polynomial
    leader: Generator
    known: bool

    def __post_init__(self) -> None:
        self.degree = self.polynomial.degrees[self.leader.symbol]
        self.initial, self.tail = self.polynomial.head(self.leader.symbol)


class Step(NamedTuple):
    """p becomes scale*p - quotient*relation, where the scale divides the relation's initial."""

    scale: Polynomial
    quotient: Polynomial
    relation: Relation


class Reduction(NamedTuple):
    remainder: Polynomial
    steps: list[Step]

    @property
    def used(self) -> list[Relation]:
        return list(dict.fromkeys(step.relation for step in self.steps))

    def cofactors(self, wanted: list[Relation]) -> tuple[Polynomial, list[Polynomial]]:
        """h and each q in: h*p = remainder + the sum of q*relation."""
        ring = self.remainder.ring
        scale, quotients = ring.one, dict.fromkeys(wanted, ring.zero)
        for step in reversed(self.steps):
            budget.check()
            if step.relation in quotients:
                quotients[step.relation] += times(scale, step.quotient)
            scale = times(scale, step.scale)
        return scale, list(quotients.values())


class Chain:
    """The series guide each choice: of several factors, one that vanishes below degree `depth` is kept."""

    def __init__(self, field: Field, depth: int) -> None:
        self.field, self.depth = field, depth
        self.relations: dict[Generator, Relation] = {}

    def start(self, *roots: Fraction) -> list[Generator]:
        """Add the relations that are known of the generators that the roots need, and return those."""
        generators, relations = self.field.needed(*roots)
        for p in sorted(relations, key=lambda p: (self.field.leader(p).height, len(p))):
            self.add(p, known=True)
        return generators

    def supposed(self, reduction: Reduction) -> list[Relation]:
        """The relations that a reduction rests on, and that are still to be proved."""
        return [relation for relation in reduction.used if not relation.known]

    def members(self) -> list[Relation]:
        """Lowest first."""
        return sorted(self.relations.values(), key=lambda relation: relation.leader.height)

    def reduce(self, p: Polynomial) -> Reduction:
        steps = []
        for relation in reversed(self.members()):
            symbol = relation.leader.symbol
            while (excess := p.degrees.get(symbol, 0) - relation.degree) >= 0:
                budget.check()
                head, rest = p.head(symbol)
                common = gcd(head, relation.initial) * relation.initial.raw.leading_coefficient()
                scale, quotient = relation.initial / common, head / common * p.ring.symbol(symbol) ** excess
                p = times(scale, rest) - times(quotient, relation.tail)
                steps.append(Step(scale, quotient, relation))
        return Reduction(p, steps)

    def add(self, p: Polynomial, known: bool) -> None:
        """Take p to vanish. Each relation that joins lowers the rank of the chain, so this ends."""
        waiting = [(p, known)]
        while waiting:
            p, known = waiting.pop()
            reduction = self.reduce(p)
            if reduction.remainder:
                waiting += self._join(reduction.remainder, known and all(r.known for r in reduction.used))

    def _join(self, p: Polynomial, known: bool) -> list[tuple[Polynomial, bool]]:
        """Take in a reduced polynomial, and return what must then be added, last first."""
        field = self.field
        factors = field.vanishing_factors(p, self.depth) if p.jets else []
        if not factors:
            raise Doubt
        leader = field.leader(factors[0])
        # The domain decides a polynomial in constants.
        relation = Relation(factors[0], leader, leader.kind is Kind.CONSTANT or (known and len(factors) == 1))
        if not field.is_nonzero(relation.initial, self.depth):
            return [(relation.tail, False), (relation.initial, False)]
        if leader.kind is Kind.VARIABLE:
            raise Doubt
        if leader.kind is Kind.OPEN and not relation.known:
            raise Open(leader)
        displaced = [
            old
            for old in reversed(self.members())
            if old.leader is leader
            or (not old.known and old.polynomial.degrees.get(leader.symbol, 0) >= relation.degree)
        ]
        for old in displaced:
            del self.relations[old.leader]
        self.relations[leader] = relation
        return [(old.polynomial, old.known) for old in displaced]


class Open(Stuck):
    """The claim needs a relation that an open generator is not known to satisfy."""

    def __init__(self, generator: Generator) -> None:
        super().__init__()
        self.generator = generator
