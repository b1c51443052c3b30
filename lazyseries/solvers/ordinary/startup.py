"""The search for all solutions: stage by stage, until in each case the leading matrix takes over.

From a stage on which that matrix is constant in the case and never again singular, a prefix that meets the
equations so far begins exactly one solution. This is Lemma 2 of Boulier and Lemaire and Theorem 4.3 of
Falkensteiner, Zhang and Vo, with the bound found along the way instead of in advance.
"""

import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Problem
from lazyseries.domains.scalars import as_integer
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import NotASeries, Undecided, Unsupported
from lazyseries.solvers.ordinary import continuation
from lazyseries.solvers.ordinary.cases import Demand
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.coefficients import Case, powers_of
from lazyseries.solvers.ordinary.elimination import components, translator_of
from lazyseries.solvers.ordinary.families import Doubt, Family
from lazyseries.solvers.ordinary.indicial import INDEX, value_at
from lazyseries.solvers.ordinary.linearisation import Leading, Linearisation, leading_part
from lazyseries.solvers.ordinary.resonances import Resonances, resonances, sequenced
from lazyseries.solvers.ordinary.separation import indicial_polynomial
from lazyseries.solvers.ordinary.stages import Stages, State
from lazyseries.solvers.ordinary.system import Row, System
from lazyseries.solvers.ordinary.terms import ZERO, polynomial, rewritten
from lazyseries.solvers.ordinary.valuations import starts_before

# Stages without a leading matrix: before elimination is tried, and before the search gives up.
_PATIENCE = 4
_LONGEST_STALL = 40
# How many more coefficients than a regular system has constants may be open in a stalled case.
_SPARE_SYMBOLS = 16
# From this many stages on, the engine runs to the next resonance.
_LONG_RUN = 8
_FURTHEST_RESONANCE = 100_000
# How many of the values that a family excludes are searched: always, and while there is time.
_EXCLUDED_TRIED = 4
_EXCLUDED_IF_CHEAP = 16
_SECONDS_FOR_EXCLUDED = 2.0
# How many coefficients of an inequation are read where the zero test cannot be asked.
_INEQUATION_TERMS = 12

_NOT_SEPARATED = "other solutions may agree with a singular one to any order"

Result = State | Family | Doubt


@contextmanager
def searching() -> Iterator[None]:
    """The time that a search may take."""
    try:
        with budget.time_limit(budget.DEFAULT_SECONDS):
            yield
    except budget.OutOfTime:
        budget.check()
        raise Undecided(
            f"the first coefficients were not settled in {budget.DEFAULT_SECONDS:g} s; "
            "more initial values may help"
        ) from None


class StartUp(Stages):
    """The search, for one problem."""

    def __init__(self, problem: Problem, scope: Scope) -> None:
        super().__init__(problem, scope)
        self._own_scope = scope
        # The first series of each solution without constants that has been found.
        self._solutions: list[Node] = []

    @property
    def native(self) -> bool:
        """Whether a prefix meets the equations only modulo p, or only up to rounding."""
        return bool(self.domain.characteristic or self.splitter.rounded)

    @property
    def final_scope(self) -> Scope:
        """The scope in which the series past a prefix can be read."""
        return self._own_scope if self.native else self.scope

    def families(self, system: System | None = None, eliminate: bool = False) -> Iterator[Family | Doubt]:
        """Disjoint cases that hold all the solutions; those that are settled soonest come first."""
        states = [State.first(system or self.prepared.system, case) for case in self.initial_cases()]
        return self._search(chain.from_iterable(map(self._eliminated, states)) if eliminate else states)

    def _search(self, states: Iterable[State]) -> Iterator[Family | Doubt]:
        # Cases with a chain cost far more, and the others may already give the verdict.
        queue, later = deque(states), deque[State]()
        while queue or later:
            budget.check()
            state = (queue or later).popleft()
            try:
                results = [Doubt(state.case, state.case.doubt)] if state.case.doubt else self._advance(state)
            except Undecided as error:
                budget.check()
                results = [Doubt(state.case, str(error))]
            self._solutions += [f.series[0] for f in results if isinstance(f, Family) and not f.constants]
            for result in results:
                if isinstance(result, State):
                    (later if result.case.chain else queue).append(result)
            yield from (result for result in results if not isinstance(result, State))

    def _advance(self, state: State) -> Sequence[Result]:
        rows, case = (*state.system.rows, *state.system.nonzero), state.case
        series, residuals = self.evaluated(rows, case)
        if (parts := self.guarded(rows, case, series, residuals)) is not None:
            return state.within(parts)
        residuals = residuals[: len(state.system.rows)]
        if residuals and state.stage < max(state.resume, 1):
            return self.step(state, residuals)
        leading = self._leading(state, series, residuals)
        if leading is None:
            return self._stalled(state, residuals)
        offsets = dict(zip(leading.rows, leading.c))
        state = replace(state, offsets=tuple(map(offsets.get, range(len(residuals)))))
        general, special = self.splitter.split(case, powers_of(leading.determinant[0][1], INDEX)[-1])
        if not special:
            return self._bounded(replace(state, stalled=0), leading, residuals)
        if state.stalled > 3 * _PATIENCE:
            special = [replace(part, doubt=_NOT_SEPARATED) for part in special]
        return [*state.within(general), *replace(state, stalled=state.stalled + 1).within(special)]

    def _leading(self, state: State, series: list[Node], residuals: list[Node]) -> Leading | None:
        """The leading matrix, if the coefficients that are still to come cannot change it."""
        if len(residuals) < len(series):
            return None
        reduced = partial(self.coefficients.reduced, state.case)
        linearisation = Linearisation(residuals, series, self.scope)
        leading = leading_part(linearisation, len(series), reduced, max(state.done) + _PATIENCE)
        if leading is None:
            return None
        stage = min(state.done[i] - c for i, c in zip(leading.rows, leading.c))
        reach = self.coefficients.reach(Case(), *leading.elements())
        return leading if all(n <= max(stage + d, 0) for n, d in zip(reach, leading.d)) else None

    def _bounded(self, state: State, leading: Leading, residuals: list[Node]) -> Sequence[Result]:
        stage, case = state.stage, state.case
        first = max(leading.first, self._hensel_bound(state.system, leading))
        if stage < first:
            return self.step(replace(state, resume=first), residuals)
        try:
            singular = resonances(self.coefficients, case, leading.determinant, stage)
        except Undecided:
            # With no bound there is no solution to be had, but a contradiction may still turn up.
            if stage > first + 2 * _PATIENCE:
                raise
            return self.step(state, residuals)
        if min(state.done[i] for i in leading.rows) == 0:
            return self.step(state, residuals)
        if singular.stages and singular.stages[0] > _FURTHEST_RESONANCE:
            degree = singular.stages[0] + leading.d[0]
            raise Undecided(f"the answer depends on the coefficient of degree {degree}, which is too far out")
        reach = (n - d for n, d in zip(self.coefficients.reach(case), leading.d))
        stops = [*(n + 1 for n in singular.stages), max(reach)]
        if max(stops) <= stage:
            return self._finished(state, leading, singular)
        if not (case.chain or singular.in_constants or self.native):
            end = min([*singular.stages, *self._touched(case, leading, stage)], default=stage)
            if end > stage + _LONG_RUN:
                self._assume(singular, state, leading)
                return [self._run(state, leading, end)]
        return self.step(
            replace(state, resume=min(n for n in [*stops, stage + _LONG_RUN] if n > stage)), residuals
        )

    def _hensel_bound(self, system: System, leading: Leading) -> int:
        """Where squares of a change come after its linear part. Modulo p no mean value theorem says so."""
        if not self.coefficients.characteristic:
            return 0
        orders = (order or 0 for row in system.rows for order in system.orders(row))
        return max(leading.c) + 2 * (max(orders) - min(leading.d)) + 1

    def _touched(self, case: Case, leading: Leading, stage: int) -> list[int]:
        """The stages, from that one on, of which the case already says something."""
        symbols = (*case.values, *self.coefficients.among(*case.values.values(), *case.nonzero))
        stages = (n - leading.d[j] for j, n in map(self.coefficients.places.__getitem__, symbols))
        return [n for n in stages if n >= stage]

    def _run(self, state: State, leading: Leading, end: int) -> State:
        """The state at a later stage, with no resonance on the way."""
        lengths = [state.stage + d for d in leading.d]
        series = continuation.implicit(state.system, leading, self.prefixes(state.case, lengths), self.scope)
        values = dict(state.case.values)
        for j, (node, d) in enumerate(zip(series, leading.d)):
            for n in range(lengths[j], end + d):
                budget.check()
                c = self.scope.form(node).entry(n)
                values[self.coefficients.symbol(j, n)] = c * self.coefficients.scale(n) if c else c
        done = tuple(n if c is None else max(n, end + c) for n, c in zip(state.done, state.offsets))
        return replace(state, case=replace(state.case, values=values), done=done)

    def _assume(self, singular: Resonances, state: State, leading: Leading) -> None:
        for factor in singular.in_parameters:
            self.coefficients.assumed.conditions[str(sequenced(factor, state.stage, leading.d[0]))] = None

    def _finished(self, state: State, leading: Leading, singular: Resonances) -> Sequence[Result]:
        system, case, stage = state.system, state.case, state.stage
        lengths = [stage + d for d in leading.d]
        prefixes, constants = self.prefixes(case, lengths), self.open_symbols(case, lengths)
        if case.chain or (constants and self.native):
            series: list[Node] = list(continuation.stepwise(system, leading, prefixes, self.scope))
        else:
            series = continuation.implicit(system, leading, prefixes, self.final_scope)
        self._assume(singular, state, leading)
        excluded = tuple(sequenced(factor, stage, leading.d[0]) for factor in singular.in_constants)
        family = Family(
            system, case, prefixes, constants, series, _explanation(system, leading, lengths), excluded
        )
        surplus = [row for i, row in enumerate(system.rows) if i not in leading.rows]
        if (surplus or system.nonzero) and not (constants or self.native):
            family = replace(family, series=continuation.ended(system, leading, series, lengths, self.scope))
        results = self._checked(state, family, surplus)
        if not excluded or any(isinstance(result, State) for result in results):
            return results
        if not results:
            return [Doubt(case, f"there is none with {excluded[0]}, but the excluded values may give some")]
        return self._with_left_out(state, singular, family)

    def _with_left_out(self, state: State, singular: Resonances, family: Family) -> Sequence[Result]:
        """The family, which notes how many excluded values begin no solution; and a doubt if the next may."""
        end = time.monotonic() + _SECONDS_FOR_EXCLUDED
        for k in range(_EXCLUDED_IF_CHEAP):
            try:
                with budget.time_limit(None if k < _EXCLUDED_TRIED else end - time.monotonic()):
                    doubt = self._left_out(state, singular, family, state.stage + k)
            except budget.OutOfTime:
                budget.check()
                break
            if doubt is not None:
                return [family, doubt]
            family = replace(family, searched=k + 1)
        return [family]

    def _left_out(self, state: State, singular: Resonances, family: Family, stage: int) -> Doubt | None:
        for factor, condition in zip(singular.in_constants, family.excluded):
            for case in self.splitter.impose(state.case, [Demand(value_at(factor, stage))]):
                if next(self._search(state.within([case])), None) is not None:
                    reason = f"there is a family with {condition}, and each excluded value may add another"
                    return Doubt(case, reason)
        return None

    def _checked(self, state: State, family: Family, surplus: list[Row]) -> Sequence[Result]:
        """The family, or the parts of it in which the surplus equations and the inequations may hold."""
        case = state.case
        images: dict[Node, Node] = dict(zip(state.system.unknowns, family.series))
        plain = not case.chain and not (family.constants and self.native)
        if surplus and (not plain or self.splitter.rounded):
            raise Undecided(f"the surplus equation {surplus[0].text} could not be proved")
        for row in (*surplus, *state.system.nonzero):
            [residual] = rewritten([row.residual], images)
            degree = (
                first_term(residual, self.final_scope) if plain else self._first_term(residual, case, row)
            )
            if degree is None and row not in surplus:
                self.splitter.failure = f"no solution of the equations meets {row.text}"
                return []
            if degree is not None and row in surplus:
                self.splitter.failure = f"the equation {row.text} fails at order {degree}"
                if self.native:
                    return []
            if degree is None or self.native:
                continue
            general, special = self.splitter.split(case, self.scope.form(residual).entry(degree))
            if row in surplus:
                if family.excluded:
                    raise Undecided(f"the surplus equation {row.text} meets infinitely many special cases")
                return state.within(special)
            if special:
                return state.within(general + special)
        return [family]

    def _first_term(self, residual: Node, case: Case, row: Row) -> int:
        form = self.scope.form(residual)
        for degree in form.degrees(_INEQUATION_TERMS):
            if self.coefficients.reduced(case, form.entry(degree)):
                return degree
        raise Undecided(f"it was not proved that {row.text}")

    def _stalled(self, state: State, residuals: list[Node]) -> Sequence[Result]:
        system, case = state.system, state.case
        if len(system.rows) < len(system.unknowns) and state.stalled >= 1:
            raise Undecided("there are fewer independent equations than unknowns")
        if not self.native and state.stalled >= _PATIENCE:
            if len(system.unknowns) == 1 and (found := self._zero_alone(state)) is not None:
                return found
            if not system.final:
                return self._eliminated(state)
            if len(system.unknowns) == 1 and (found := self._separated(state)) is not None:
                return found
        spare = len(self.open_symbols(case, self.coefficients.reach(case))) - sum(self.coefficients.orders)
        if spare > _SPARE_SYMBOLS or state.stalled > _LONGEST_STALL + 2 * _highest_power(system):
            raise Undecided(
                f"up to order {max(state.done)} the equations do not fix each new coefficient linearly; "
                "more initial values may help"
            )
        return self.step(replace(state, stalled=state.stalled + 1), residuals)

    def _eliminated(self, state: State) -> list[State]:
        systems = components(state.system, self.scope, self.coefficients.assumed)
        if systems is None:
            return [replace(state, system=replace(state.system, final=True))]
        self.splitter.failure = "elimination shows that the equations contradict one another"
        return [State.first(system, state.case) for system in systems]

    def _zero_alone(self, state: State) -> Sequence[Result] | None:
        """The zero series if it is a solution, where the case begins with zeros and no other series is."""
        system, case = state.system, state.case
        [prefix] = self.prefixes(case, self.coefficients.reach(case))
        if not prefix or any(prefix) or not system.rows:
            return None
        arguments = (system.rows[0].residual, system.unknowns[0], len(prefix), self.scope)
        try:
            if not starts_before(*arguments, self.coefficients.assumed):
                return None
            words = ("In any other series that begins so, one term of the equation starts before the rest.",)
            return self._checked(state, Family(system, case, [prefix], [], [ZERO], words), list(system.rows))
        except (Undecided, NotASeries):
            budget.check()
            return None

    def _separated(self, state: State) -> Sequence[Result] | None:
        """A known solution, or the prefix as a polynomial, if it is the only solution that begins so."""
        [prefix] = self.prefixes(state.case, self.coefficients.reach(state.case))
        known = (
            f for f in self._solutions if all(self.scope.form(f).entry(n) == c for n, c in enumerate(prefix))
        )
        found = (self._alone(state, root, len(prefix)) for root in (polynomial(prefix), *known))
        return next((results for results in found if results is not None), None)

    def _alone(self, state: State, root: Node, length: int) -> Sequence[Result] | None:
        system, case = state.system, state.case
        try:
            arguments = (translator_of(system), system.rows[0].residual, system.unknowns[0], root, self.scope)
            found = None if case.chain else indicial_polynomial(*arguments)
        except (Unsupported, Undecided):
            budget.check()
            return None
        if found is None or found[1] > length:
            return None
        if SYMBOLIC.is_zero(found[0]):
            if state.stalled < 2 * _PATIENCE:
                return None
            raise Undecided(_NOT_SEPARATED)
        general, special = self.splitter.split(case, powers_of(found[0], INDEX)[-1])
        if special:
            return state.within(general + special)
        singular = resonances(self.coefficients, case, [(SYMBOLIC.one, found[0])], length)
        if singular.stages or singular.in_constants:
            return None
        for factor in singular.in_parameters:
            self.coefficients.assumed.conditions[str(sequenced(factor, length, 0))] = None
        words = ("Root separation shows that no other solution begins like this one.",)
        family = Family(
            system, case, self.prefixes(case, [length]), self.open_symbols(case, [length]), [root], words
        )
        return self._checked(state, family, list(system.rows[1:]))


def _highest_power(system: System) -> int:
    """An equation with x^k in it may stall for about 2k stages."""
    powers = (node for node in walk(row.residual for row in system.rows) if isinstance(node, nodes.Power))
    return max((as_integer(node.exponent) or 0 for node in powers), default=0)


def _explanation(system: System, leading: Leading, lengths: list[int]) -> tuple[str, ...]:
    prefixes = ", ".join(f"{u.name} below degree {n}" for u, n in zip(system.unknowns, lengths))
    sentences = [
        f"Undetermined coefficients fix {prefixes}.",
        "From there on each new coefficient enters linearly, by a leading matrix that is never singular.",
    ]
    if len(lengths) > 1 and any(leading.c):
        sentences.append(f"The offsets are c = {leading.c} and d = {leading.d}.")
    if system.eliminated:
        rows = "; ".join(row.text.partition(" (which")[0] for row in system.rows)
        sentences.insert(0, f"Rosenfeld-Gröbner elimination gives {rows}.")
    return tuple(sentences)
