"""Solving equations in undetermined coefficients. The cases that result share out the solutions exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpz_mod_poly_ctx

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.exact.balls import PRECISIONS, ball, precision
from lazyseries.domains.scalars import written
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import NotASeries, Undecided
from lazyseries.solvers.ordinary.coefficients import Case, Coefficients, at
from lazyseries.solvers.ordinary.constraints import is_rational_in_one, regular_cases
from lazyseries.solvers.ordinary.inversion import candidates


class Demand(NamedTuple):
    """A value that must vanish, what to say if it cannot, and how large its rounding error may be."""

    value: Element
    complaint: Any = None
    tolerance: Any = 0


Branch = tuple[Case, list[Demand]]


def magnitude(c: Element) -> Any:
    with precision(PRECISIONS[0]):
        return abs(ball(c)).mid()


class Splitter:
    """`failure` is the complaint of the last demand that no values met."""

    def __init__(self, coefficients: Coefficients, rounded: bool = False) -> None:
        self.coefficients, self.rounded = coefficients, rounded
        self.failure: Any = None

    def impose(self, case: Case, demands: Sequence[Demand]) -> list[Case]:
        """The parts of the case where every demand is met, the most general first."""
        found, stack = [], [(case, [d._replace(value=SYMBOLIC.numerator(d.value)) for d in demands])]
        while stack:
            budget.check()
            case, waiting = stack.pop()
            try:
                waiting = self._open(case, waiting)
                if not waiting or case.doubt:
                    found.append(case)
                    continue
                demand = waiting.pop(
                    min(range(len(waiting)), key=lambda i: self._difficulty(waiting[i].value))
                )
                branches = list(self._branches(case, demand))
            except Undecided as error:
                budget.check()
                found.append(replace(case, doubt=str(error)))
                continue
            if not branches and demand.complaint is not None:
                self.failure = demand.complaint
            stack += [(part, first + waiting) for part, first in reversed(branches)]
        return found

    def split(self, case: Case, c: Element) -> tuple[list[Case], list[Case]]:
        """The parts of the case where c is not zero, and those where it is."""
        c = self.coefficients.reduced(case, c)
        if not c:
            return [], [case]
        zero = self.impose(case, [Demand(c)]) if self._factors(case, c) else []
        if not zero:
            return [case], []
        return [part for branch in self._excluding(case, [c]) for part in self.impose(*branch)], zero

    def _open(self, case: Case, demands: list[Demand]) -> list[Demand]:
        kept = []
        for demand in demands:
            value = SYMBOLIC.numerator(self.coefficients.reduced(case, demand.value))
            lost = (
                demand.tolerance and not SYMBOLIC.free_symbols(value) and magnitude(value) <= demand.tolerance
            )
            if value and not lost:
                kept.append(demand._replace(value=value))
        return kept

    def _difficulty(self, c: Element) -> tuple[Any, ...]:
        symbols = self.coefficients.among(c)
        parts = SYMBOLIC.coefficients_in(c, symbols[0]) if symbols else []
        if parts is None or len(parts) != 2:
            return (4,) if parts is None else (2 + (len(symbols) > 1), len(parts)) if parts else (-1,)
        if self.coefficients.among(parts[1]):
            return 1, SYMBOLIC.bits(c)
        if self.rounded:
            # Partial pivoting, so that what is left over is small if the data are nearly consistent.
            return 0, [-k for k in self.coefficients.rank(symbols[0])], -magnitude(parts[1])
        return 0, len(symbols), SYMBOLIC.bits(parts[1])

    def _factors(self, case: Case, c: Element) -> list[Element]:
        """The factors of c that may vanish in the case. The rest of c is noted as an assumption."""
        found = []
        for factor, _ in SYMBOLIC.factors(c):
            expression = SYMBOLIC.to_sympy(factor) if len(factor.top) == 1 else None
            if not self.coefficients.among(factor):
                self.coefficients.assumed.nonzero(factor)
            elif isinstance(expression, sympy.Pow) and expression.exp.is_Rational:
                found += self._factors(case, SYMBOLIC.convert(expression.base))
            elif not isinstance(expression, sympy.exp) and not any(factor in (h, -h) for h in case.nonzero):
                found.append(factor)
        return found

    def _excluding(self, case: Case, elements: Sequence[Element]) -> list[Branch]:
        """The case without the zeros of the elements."""
        before = case.nonzero
        for c in elements:
            c = self.coefficients.reduced(case, c)
            if not c:
                return []
            case = replace(case, nonzero=(*case.nonzero, *self._factors(case, c)))
        return self._chained(case, case.chain) if case.chain and case.nonzero != before else [(case, [])]

    def _branches(self, case: Case, demand: Demand) -> Iterator[Branch]:
        factors = self._factors(case, demand.value)
        if len(factors) == 1:
            for part, values in self._irreducible(case, factors[0]):
                yield part, [demand._replace(value=d.value) for d in values]
            return
        # The factor with the highest symbol leaves the most general case.
        factors.sort(key=lambda f: self.coefficients.rank(self.coefficients.among(f)[0]), reverse=True)
        disjoint = bool(factors) and not self.coefficients.characteristic and is_rational_in_one(demand.value)
        for i, factor in enumerate(factors):
            for part, first in self._excluding(case, [] if disjoint else factors[i + 1 :]):
                yield part, [*first, demand._replace(value=factor)]

    def _irreducible(self, case: Case, c: Element) -> list[Branch]:
        symbols, bound = self.coefficients.among(c), self.coefficients.among(*case.chain)
        for symbol in symbols:
            parts = SYMBOLIC.coefficients_in(c, symbol)
            if parts is None or symbol in bound:
                continue
            if not self.coefficients.reduced(case, parts[-1]):
                return [(case, [Demand(at(parts[:-1], SYMBOLIC.symbol(symbol)))])]
            if len(parts) == 2 and (symbol == symbols[0] or not self.coefficients.among(parts[1])):
                return self._linear(case, symbol, c, parts)
            if len(symbols) == 1 and (roots := self._roots(parts)) is not None:
                return [branch for root in roots for branch in self._solved(case, symbol, root)]
        if any(SYMBOLIC.coefficients_in(c, symbol) is None for symbol in symbols):
            return self._inverted(case, c, symbols)
        return self._chained(case, (*case.chain, c))

    def _inverted(self, case: Case, c: Element, symbols: list[Any]) -> list[Branch]:
        equations, complete = candidates(c, symbols[0]) if len(symbols) == 1 else ([], False)
        doubt = f"not all the roots of {written(c)} were found; more initial values may help"
        branches = [(case, [Demand(equation), Demand(c)]) for equation in equations]
        return branches if complete else [*branches, (replace(case, doubt=doubt), [])]

    def _linear(self, case: Case, symbol: Any, c: Element, parts: list[Element]) -> list[Branch]:
        general, special = self.split(case, parts[1])
        if not special:
            return self._solved(case, symbol, -parts[0] / parts[1])
        return [(part, [Demand(c)]) for part in general] + [(part, [Demand(parts[0])]) for part in special]

    def _roots(self, polynomial: list[Element]) -> list[Element] | None:
        """All the roots, if they can be written down."""
        if p := self.coefficients.characteristic:
            context = fmpz_mod_poly_ctx(p)
            roots = context([c.p * pow(int(c.q), -1, p) for c in polynomial]).roots()
            complete = sum(multiplicity for _, multiplicity in roots) == len(polynomial) - 1
            return sorted(fmpq(int(root)) for root, _ in roots) if complete else None
        if len(polynomial) != 3:
            return None
        c, b, a = polynomial
        self.coefficients.assumed.nonzero(a)
        if not self.coefficients.assumed.nonzero(b * b - 4 * a * c):
            return [-b / (2 * a)]
        middle = -b / (2 * a)
        root = SYMBOLIC.power(middle * middle - c / a, fmpq(1, 2))
        return [middle + root, middle - root]

    def _solved(self, case: Case, symbol: Any, value: Element) -> list[Branch]:
        change = {symbol: self.coefficients.reduced(case, value)}
        moved = [h for h in case.nonzero if symbol in SYMBOLIC.free_symbols(h)]
        try:
            values = {s: SYMBOLIC.substitute(c, change) for s, c in case.values.items()}
            changed = [SYMBOLIC.substitute(h, change) for h in moved]
        except NotASeries:
            # Whatever is divided by is known not to vanish.
            return []
        kept = tuple(h for h in case.nonzero if h not in moved)
        return self._excluding(Case(values | change, case.chain, kept), changed)

    def _chained(self, case: Case, equations: tuple[Element, ...]) -> list[Branch]:
        branches: list[Branch] = []
        for chain, nonzero in regular_cases(self.coefficients, equations, case.nonzero):
            if any(map(self._is_solvable, chain)):
                branches.append((Case(case.values, (), nonzero), list(map(Demand, chain))))
            else:
                branches.append((Case(case.values, chain, nonzero), []))
        return branches

    def _is_solvable(self, member: Element) -> bool:
        return self._difficulty(member)[0] < 2 or self._difficulty(member) == (2, 3)
