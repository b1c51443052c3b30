"""An equation P(x d/dx, y d/dy) u = earlier terms, such as Euler's for homogeneous functions or Darboux's.

The coefficient with exponents e is a known one divided by P(e). Where P(e) is zero, a resonance, it is free,
and the known one must vanish.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from operator import le, mul, sub
from typing import Any

import sympy
from flint import fmpq

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.weights import Vector, weights_for
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.domains.gradings import moved
from lazyseries.domains.scalars import symbolic
from lazyseries.errors import NoSolution, Unsupported
from lazyseries.solvers.partial.cones import Piece, assembled, assembled_on, restricted, shared_out
from lazyseries.solvers.partial.fitting import Fit, check_datum
from lazyseries.solvers.partial.jets import ZERO
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.regular import prolongation
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task
from lazyseries.solvers.partial.terms import Term, summed, terms_of

_MAX_SEARCHED = 400
_MAX_PROLONGED = 12
_OUTSIDE = "the equation is not a polynomial in Euler's operators with few resonances, plus earlier terms"


def by_indicial_polynomial(task: Task) -> Tally:
    """The solutions of one differential equation in one unknown, or two of them."""
    if len(task.equations) == len(task.unknowns) == 1 and not task.scope.domain.characteristic:
        terms = terms_of(task.equations[0].residual, task.arity)
        for shift in dict.fromkeys(_shift(task, term) for term in terms):
            if shift is not None and all(all(map(le, shift, term.exponents)) for term in terms):
                equation = _Fuchsian(task, terms, shift)
                if equation.looks_backwards():
                    return equation.tally()
    raise Unsupported(_OUTSIDE)


def _shift(task: Task, term: Term) -> Vector | None:
    """What a term adds to the exponents of the unknown, if it is linear in that."""
    jet = task.jets.jet_at.get(term.rest)
    return None if jet is None else tuple(map(sub, term.exponents, jet.orders))


class _Fuchsian:
    """An equation divided by a monomial, so that the terms with that `shift` keep all exponents."""

    def __init__(self, task: Task, terms: Sequence[Term], shift: Vector) -> None:
        self.task, self.text = task, task.equations[0].text
        [self.name] = task.unknowns
        divided = [term.over(shift) for term in terms]
        self.principal = [term for term in divided if _shift(task, term) == task.jets.origin]
        self.others = [term for term in divided if term not in self.principal]
        self.equation = Condition(summed(divided), self.text)
        self.source = -summed(self.others)

    def looks_backwards(self) -> bool:
        unknown = nodes.Unknown(self.name)
        [source] = self.task.on({self.name: unknown}, [self.source])
        return weights_for({unknown: source}, self.task.arity) is not None

    def tally(self) -> Tally:
        task = self.task
        resonant = [Piece(cone, ZERO, "") for cone in self._resonances()]
        parts = list(shared_out(task.whole(self.name), resonant))
        free = [cone for cone, owner in parts if owner]
        # The equations up to each isolated resonance show an obstruction whatever the missing data are.
        below = {e for c in free if not c.free for e in product(*(range(k + 1) for k in c.vertex.orders))}
        conditions = [prolongation(task, self.equation, e) for e in sorted(below) if sum(e) <= _MAX_PROLONGED]
        fixed = [cone for cone, owner in parts if not owner]
        return Fit(task, fixed, [*conditions, *task.relations], partial(self._build, free)).tally()

    def _resonances(self) -> Iterator[Cone]:
        """The zeros of the indicial polynomial, from those of its factors."""
        symbols = [sympy.Dummy() for _ in range(self.task.arity)]
        indicial = sympy.Poly(
            sum(
                symbolic(term.number)
                * math.prod(s - j for s, k in zip(symbols, term.exponents) for j in range(k))
                for term in self.principal
            ),
            *symbols,
        )
        if indicial.is_zero:
            raise Unsupported(_OUTSIDE)
        for factor, _ in indicial.factor_list()[1]:
            held = {i for i, degree in enumerate(factor.degree_list()) if degree}
            for orders in _zeros(factor, held):
                yield Cone(Jet(self.name, orders), self.task.active - held)

    def _indicial(self, exponents: Vector) -> fmpq:
        return sum(
            (t.number * math.prod(map(math.perm, exponents, t.exponents)) for t in self.principal), fmpq(0)
        )

    def _divided(self, exponents: Vector, c: Any) -> Any:
        divisor = self._indicial(exponents)
        return c * int(divisor.q) / int(divisor.p) if divisor else 0

    def _build(self, free: Sequence[Cone], point: Point, data: Sequence[Piece]) -> Candidate:
        task = self.task
        point.require_analytic(self.equation)
        given = [(part, owner.on(part)) for cone in free for part, owner in shared_out(cone, data) if owner]
        series = task.fixed_point({self.name: assembled(given) + nodes.Map(self.source, self._divided)})
        for cone in free:
            self._require_no_obstruction(cone, series, data)
        resonant = [Piece(cone, ZERO, "") for cone in free]
        for datum in data:
            for cone, owner in shared_out(datum.cone, resonant):
                if owner is None and (source := self._traced(cone, data)) is not None:
                    value = source / nodes.as_node(self._indicial(cone.vertex.orders))
                    task.require_equal(
                        datum.on(cone), value, f"the agreement of {datum.text} with {self.text}"
                    )
                elif owner is None:
                    check_datum(task, datum, cone, series)
        note = "The point is singular: each coefficient is earlier ones divided by the indicial polynomial."
        return Candidate(series, (note,))

    def _require_no_obstruction(self, cone: Cone, series: dict[str, Node], data: Sequence[Piece]) -> None:
        task, value = self.task, self._traced(cone, data)
        if value is None:
            value = Piece(task.whole(self.name), task.on(series, [self.source])[0], "").on(cone)
        text = f"{self.text}, at the resonance {task.datum_name(*cone)},"
        if cone.free:
            task.require_equal(value, ZERO, text)
        elif not task.scope.domain.is_zero(task.at_point(value, task.jets.origin)):
            raise NoSolution(f"{text} cannot hold")

    def _traced(self, cone: Cone, data: Sequence[Piece]) -> Node | None:
        """The source on a cone in terms of the data, if the equation is a recurrence in one variable."""
        task, jets = self.task, self.task.jets
        if not cone.free or len(task.active - cone.free) != 1 or cone.vertex.order > _MAX_PROLONGED:
            return None
        [time] = task.active - cone.free
        if any(sum(t.exponents) > t.exponents[time] for t in self.principal) or any(
            jet.orders[time] >= t.exponents[time] for t in self.others for jet in jets.of(t.rest)
        ):
            return None
        slices: list[Node] = []
        for k in range(cone.vertex.orders[time] + 1):
            whole = Cone(Jet(self.name, moved(jets.origin, time, k)), cone.free)
            derived = jets.prolonged(self.source, whole.vertex.orders)
            # The slices that are not known yet have a factor that vanishes.
            values = {
                jet: nodes.derivative(slices[j], moved(jet.orders, time, -j)) if j < k else ZERO
                for jet in jets.of(derived)
                for j in [jet.orders[time]]
            }
            source = jets.replaced(derived, values, partial(restricted, free=cone.free, arity=task.arity))
            divisor = self._indicial(whole.vertex.orders)
            given = ((part, owner.on(part)) for part, owner in shared_out(whole, data) if owner)
            slices.append(source / nodes.as_node(divisor) if divisor else assembled_on(whole, given))
        return Piece(whole, source, "").on(cone)


def _zeros(factor: Any, held: set[int]) -> list[Vector]:
    """The zeros in natural numbers of an irreducible polynomial, with 0 for the variables not `held`."""
    coefficients = factor.as_dict()
    constant = coefficients.pop((0,) * len(factor.gens), 0)
    if len(held) == 1 and factor.total_degree() > 1:
        return []
    if all(c > 0 for c in coefficients.values()):
        if constant > 0:
            return []
        if factor.total_degree() == 1:
            slopes = [factor.coeff_monomial(symbol) for symbol in factor.gens]
            sizes = [int(-constant // slope) + 1 if slope else 1 for slope in slopes]
            if math.prod(sizes) <= _MAX_SEARCHED:
                return [e for e in product(*map(range, sizes)) if sum(map(mul, e, slopes)) == -constant]
    raise Unsupported(_OUTSIDE)
