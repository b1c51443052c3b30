"""Differential polynomials, on FLINT's multivariate polynomials.

The coefficient field is generated over Q by the variables, the parameters and at most one algebraic
number. A ring gives each symbol a slot in one FLINT context, which doubles when it is full; an older
polynomial moves to the new context when it is next used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from lazyseries import budget
from lazyseries.caching import cached_property
from lazyseries.diffalg.rankings import Jet, Ranking
from lazyseries.domains.base import Domain, Element

# A jet, or the name of a variable, of a parameter or of the algebraic number.
Symbol: TypeAlias = Jet | str
Monomial: TypeAlias = tuple[tuple[Symbol, int], ...]

_TERM_PRODUCTS_PER_SECOND = 10**7
_TERMS_FACTORED_PER_SECOND = 10**4


class DifferentialRing:
    """The differential polynomials in the unknowns of a ranking.

    `algebraic` names a constant and gives its irreducible polynomial. With no variables, this is an
    ordinary polynomial ring in the unknowns.

    >>> ring = DifferentialRing(["x"], Ranking.orderly(["y"]), ["a"], ("i", fmpq_poly([1, 0, 1])))
    >>> (ring.symbol("i") * ring.jet("y", 1)) ** 2 + ring.symbol("a") * ring.symbol("x")
    -y_x^2 + x*a
    """

    def __init__(
        self,
        variables: Sequence[str],
        ranking: Ranking,
        parameters: Sequence[str] = (),
        algebraic: tuple[str, fmpq_poly] | None = None,
    ) -> None:
        self.variables = tuple(variables)
        self.ranking = ranking
        self.unknowns = ranking.unknowns
        self.parameters = tuple(parameters)
        self.algebraic = algebraic
        self.key = cache(ranking.key)
        self.symbols: list[Symbol] = [*variables, *parameters, *(algebraic[:1] if algebraic else ())]
        self._slots = {symbol: i for i, symbol in enumerate(self.symbols)}
        self._resize(8 * (1 + (len(self.symbols) + 2 * len(self.unknowns)) // 8))
        self.zero = self.constant(0)
        self.one = self.constant(1)

    def _resize(self, size: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("v", size), "lex")
        self.relation = self._in_algebraic(self.algebraic[1]) if self.algebraic else None

    def _in_algebraic(self, polynomial: fmpq_poly) -> fmpq_mpoly:
        generator = self.context.gen(len(self.variables) + len(self.parameters))
        return sum((c * generator**k for k, c in enumerate(polynomial.coeffs())), self.context.constant(0))

    def slot(self, symbol: Symbol) -> int:
        """The index of a symbol in the context, which may grow to take a new jet."""
        if isinstance(symbol, Jet) and symbol not in self._slots:
            if len(self.symbols) == self.context.nvars():
                self._resize(2 * len(self.symbols))
            self._slots[symbol] = len(self.symbols)
            self.symbols.append(symbol)
        return self._slots[symbol]

    def wrap(self, raw: fmpq_mpoly) -> Polynomial:
        """The value of a FLINT polynomial of the present context."""
        return Polynomial(self, raw if self.relation is None else raw % self.relation)

    def constant(self, value: int | fmpq) -> Polynomial:
        """A rational number."""
        return Polynomial(self, self.context.constant(value))

    def symbol(self, symbol: Symbol) -> Polynomial:
        """A jet, or a variable or constant by its name."""
        slot = self.slot(symbol)
        return self.wrap(self.context.gen(slot))

    def jet(self, unknown: str, *orders: int) -> Polynomial:
        """An unknown, or its derivative of these orders."""
        return self.symbol(Jet(unknown, orders or (0,) * len(self.variables)))

    def ranked(self, ranking: Ranking) -> DifferentialRing:
        """The ring with the same coefficients and another ranking, which may have more unknowns."""
        return DifferentialRing(self.variables, ranking, self.parameters, self.algebraic)

    def convert(self, p: Polynomial) -> Polynomial:
        """A polynomial of another ring, whose symbols this one has too."""
        # Not `project_to_context`, which ignores its mapping when the two contexts are the same.
        slots = {p.ring.slot(symbol): self.slot(symbol) for symbol in p.degrees}
        images = [self.zero.raw] * p.ring.context.nvars()
        for source, target in slots.items():
            images[source] = self.context.gen(target)
        return self.wrap(p.raw.compose(*images, ctx=self.context))

    def name(self, symbol: Symbol) -> str:
        """A short name for a symbol."""
        if isinstance(symbol, str):
            return symbol
        suffix = "".join(name * k for name, k in zip(self.variables, symbol.orders))
        return f"{symbol.unknown}_{suffix}" if suffix else symbol.unknown

    def height(self, symbol: Symbol) -> tuple[int, ...]:
        """What symbols sort by: jets by the ranking, then variables, then constants."""
        return (1, *self.key(symbol)) if isinstance(symbol, Jet) else (0, -self._slots[symbol])

    def _inverse_of_head(self, c: Polynomial) -> Polynomial:
        """The inverse of the algebraic number that leads an element of the coefficient field."""
        if self.algebraic is None or self.algebraic[0] not in c.degrees:
            return self.one
        for name in (*self.variables, *self.parameters):
            c = c.head(name)[0]
        head = fmpq_poly([k.raw.leading_coefficient() for k in c.coefficients(self.algebraic[0])])
        return Polynomial(self, self._in_algebraic(head.xgcd(self.algebraic[1])[1]))


class Polynomial:
    """An immutable differential polynomial. `/` is exact division.

    >>> ring = DifferentialRing("xy", Ranking.orderly("u"))
    >>> p = ring.jet("u") * ring.jet("u", 1, 0) ** 2 - ring.symbol("y")
    >>> p.leader, p.degree, p.initial, p.separant
    (Jet(unknown='u', orders=(1, 0)), 2, u, 2*u_x*u)
    >>> p.diff(1)
    2*u_xy*u_x*u + u_x^2*u_y - 1
    """

    def __init__(self, ring: DifferentialRing, raw: fmpq_mpoly) -> None:
        self.ring = ring
        self._raw = raw
        self._derivatives: dict[int, Polynomial] = {}

    @property
    def raw(self) -> fmpq_mpoly:
        """The FLINT polynomial, in the ring's present context."""
        if self._raw.context() is not self.ring.context:
            self._raw = self._raw.project_to_context(self.ring.context)
        return self._raw

    def __add__(self, other: Operand) -> Polynomial:
        return Polynomial(self.ring, self.raw + _raw(other))

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Polynomial:
        return Polynomial(self.ring, self.raw - _raw(other))

    def __rsub__(self, other: Operand) -> Polynomial:
        return Polynomial(self.ring, _raw(other) - self.raw)

    def __neg__(self) -> Polynomial:
        return Polynomial(self.ring, -self.raw)

    def __mul__(self, other: Operand) -> Polynomial:
        if isinstance(other, Polynomial):
            _afford(len(self) * len(other) / _TERM_PRODUCTS_PER_SECOND)
        return self.ring.wrap(self.raw * _raw(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Polynomial:
        return Polynomial(self.ring, self.raw / _raw(other))

    def __pow__(self, exponent: int) -> Polynomial:
        return self.ring.wrap(self.raw**exponent)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return self.ring is other.ring and bool(self.raw == other.raw)
        return isinstance(other, int | fmpq) and (self.raw - other).is_zero()

    def __hash__(self) -> int:
        return hash((len(self), *self.degrees.items()))

    def __len__(self) -> int:
        """The number of terms, so zero is false."""
        return len(self._raw)

    def __repr__(self) -> str:
        return self.text(self.ring.name)

    @cached_property
    def degrees(self) -> dict[Symbol, int]:
        """The degree in each symbol that occurs."""
        return {s: int(d) for s, d in zip(self.ring.symbols, self._raw.degrees()) if d > 0}

    @cached_property
    def jets(self) -> tuple[Jet, ...]:
        """The jets that occur, highest first. There are none in an element of the coefficient field."""
        found = (symbol for symbol in self.degrees if isinstance(symbol, Jet))
        return tuple(sorted(found, key=self.ring.key, reverse=True))

    @property
    def leader(self) -> Jet:
        """The highest jet. There must be one."""
        return self.jets[0]

    @property
    def degree(self) -> int:
        """The degree in the leader."""
        return self.degrees[self.leader]

    @cached_property
    def rank(self) -> tuple[tuple[int, ...], int]:
        """What polynomials sort by: leader, then degree. The coefficient field comes first."""
        return (self.ring.key(self.leader), self.degree) if self.jets else ((), 0)

    @cached_property
    def initial(self) -> Polynomial:
        """The coefficient of the highest power of the leader."""
        return self.head(self.leader)[0]

    @cached_property
    def separant(self) -> Polynomial:
        """The partial derivative in the leader."""
        return self.partial(self.leader)

    def head(self, symbol: Symbol) -> tuple[Polynomial, Polynomial]:
        """The coefficient of the highest power of a symbol, and the terms of lower degree."""
        power = self.ring.symbol(symbol).raw ** self.degrees.get(symbol, 0)
        coefficient, tail = divmod(self.raw, power)
        return Polynomial(self.ring, coefficient), Polynomial(self.ring, tail)

    def coefficients(self, symbol: Symbol) -> list[Polynomial]:
        """The coefficients of the powers of a symbol, from the power 0 up."""
        found = [self.ring.zero] * (self.degrees.get(symbol, 0) + 1)
        rest = self
        while rest:
            degree = rest.degrees.get(symbol, 0)
            found[degree], rest = rest.head(symbol)
        return found

    def partial(self, symbol: Symbol) -> Polynomial:
        """The partial derivative in one symbol, with all others fixed."""
        slot = self.ring.slot(symbol)
        return Polynomial(self.ring, self.raw.derivative(slot))

    def diff(self, variable: int = 0) -> Polynomial:
        """The total derivative in the variable of that index. It is kept."""
        if variable not in self._derivatives:
            ring = self.ring
            steps = [(ring.slot(jet), ring.slot(jet.diff(variable))) for jet in self.jets]
            raw = self.raw
            total = raw.derivative(variable)
            for slot, following in steps:
                budget.check()
                total += raw.derivative(slot) * ring.context.gen(following)
            self._derivatives[variable] = Polynomial(ring, total)
        return self._derivatives[variable]

    def prolong(self, orders: Sequence[int]) -> Polynomial:
        """The total derivative of these orders."""
        p = self
        for variable, order in enumerate(orders):
            for _ in range(order):
                p = p.diff(variable)
        return p

    def gcd(self, other: Polynomial) -> Polynomial:
        """The greatest common divisor over Q, the algebraic number counting as a symbol."""
        return Polynomial(self.ring, self.raw.gcd(other.raw))

    def resultant(self, other: Polynomial, symbol: Symbol) -> Polynomial:
        """The resultant in a symbol."""
        slot = self.ring.slot(symbol)
        return self.ring.wrap(self.raw.resultant(other.raw, slot))

    def _base(self) -> Polynomial:
        """The coefficient of the highest monomial in the jets."""
        p = self
        while p.jets:
            p = p.initial
        return p

    def without_content(self) -> Polynomial:
        """The polynomial less its factors in the coefficient field, up to a rational number."""
        if len(self.degrees) == len(self.jets):
            return Polynomial(self.ring, self.raw / self.raw.leading_coefficient()) if self else self
        p = self * self.ring._inverse_of_head(self._base()) if self.ring.algebraic else self
        return Polynomial(self.ring, p.raw / (p.gcd(p._base()).raw * p.raw.leading_coefficient()))

    def primitive(self) -> Polynomial:
        """The multiple, by the coefficient field, that has no content and coprime integer coefficients."""
        if not self:
            return self
        p = self.without_content()
        content = abs(reduce(fmpq.gcd, p.raw.coeffs()))
        sign = 1 if p._base().raw.leading_coefficient() > 0 else -1
        return Polynomial(self.ring, p.raw / (sign * content))

    @cached_property
    def factors(self) -> tuple[Polynomial, ...]:
        """The distinct primitive factors over Q that hold a jet, lowest first."""
        _afford(len(self) / _TERMS_FACTORED_PER_SECOND)
        parts = (Polynomial(self.ring, raw) for raw, _ in self.raw.factor()[1])
        found = dict.fromkeys(part.primitive() for part in parts if part.jets)
        for factor in found:
            factor.factors = (factor,)
        return tuple(sorted(found, key=lambda factor: (factor.rank, len(factor))))

    def terms(self) -> Iterator[tuple[fmpq, Monomial]]:
        """Each term as a coefficient and pairs of a symbol and its exponent, highest symbol first."""
        slots = [(s, self.ring.slot(s)) for s in sorted(self.degrees, key=self.ring.height, reverse=True)]
        for exponents, coefficient in self._raw.terms():
            budget.check()
            yield coefficient, tuple((s, int(exponents[i])) for s, i in slots if exponents[i])

    def substitute(self, values: Mapping[Any, Operand]) -> Polynomial:
        """The polynomial with symbols replaced, all at once. Their derivatives are left alone."""
        ring = self.ring
        present = {ring.slot(s): _raw(values[s]) for s in self.degrees if s in values}
        raw = self.raw.subs({i: v for i, v in present.items() if not isinstance(v, fmpq_mpoly)})
        images = {i: v for i, v in present.items() if isinstance(v, fmpq_mpoly)}
        if images:
            raw = raw.compose(*(images.get(i, g) for i, g in enumerate(ring.context.gens())))
        return ring.wrap(raw)

    def evaluate(self, domain: Domain, value: Callable[[Symbol], Element]) -> Element:
        """The value in a domain, given that of each symbol."""
        values = {symbol: value(symbol) for symbol in self.degrees}
        rest = self.substitute({s: v for s, v in values.items() if type(v) is fmpq})
        power = cache(lambda symbol, k: values[symbol] ** k)
        total = domain.zero
        for coefficient, monomial in rest.terms():
            term = domain.convert(coefficient)
            for symbol, k in monomial:
                term = term * power(symbol, k)
            total = total + term
        return total

    def text(self, name: Callable[[Symbol], str]) -> str:
        """The polynomial written out, highest term first, with these names for its symbols."""
        height = self.ring.height
        parts = []
        for c, monomial in sorted(
            self.terms(), key=lambda t: [(height(s), k) for s, k in t[1]], reverse=True
        ):
            powers = [name(s) if k == 1 else f"{name(s)}^{k}" for s, k in monomial]
            scale = [] if abs(c) == 1 and powers else [str(abs(c))]
            parts.append(("- " if c < 0 else "+ ") + "*".join(scale + powers))
        joined = " ".join(parts) or "+ 0"
        return joined[2:] if joined[0] == "+" else "-" + joined[2:]


Operand: TypeAlias = Polynomial | int | fmpq


def _raw(value: Operand) -> Any:
    return value.raw if isinstance(value, Polynomial) else value


def _afford(seconds: float) -> None:
    """A call of FLINT cannot be interrupted, so do not start one that is likely to pass the deadline."""
    if seconds > budget.remaining():
        raise budget.OutOfTime("the polynomials grew too large for the time limit")
