"""The solver for equations in one variable: the only solution, or the reason why there is not just one."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, product

from lazyseries import budget
from lazyseries.definitions.nodes import Node, as_node, derivative
from lazyseries.definitions.problem import Problem
from lazyseries.domains.scalars import written
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import NoSolution, NotUnique, Undecided
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary import checks
from lazyseries.solvers.ordinary.coefficients import Case
from lazyseries.solvers.ordinary.explicit import Values, solve_explicit
from lazyseries.solvers.ordinary.families import Doubt, Family
from lazyseries.solvers.ordinary.linearisation import squares
from lazyseries.solvers.ordinary.radicals import by_naming_roots
from lazyseries.solvers.ordinary.startup import StartUp, searching
from lazyseries.solvers.ordinary.system import Row
from lazyseries.solvers.ordinary.terms import Jet, is_condition
from lazyseries.solvers.outcome import Outcome

# Once the verdict is known, how long the search goes on for the sake of the message.
_SECONDS_FOR_CHOICES = 1.0
_SECONDS_FOR_EXAMPLES = 5.0
_CHOICES_SHOWN = 6
_ORDERS_COMPARED = 64


def solve_ordinary(problem: Problem, scope: Scope, generic: bool) -> Outcome:
    """The only solution. With `generic` the values that are missing become symbols."""
    data = {(datum.unknown, datum.orders[0]): datum.value for datum in problem.data}
    outcome = _regular(problem, data.get, scope)
    if outcome is not None:
        return outcome
    with searching():
        start = StartUp(problem, scope)
        family = _generic_family(start) if generic else _only_family(start)
    return _outcome(start, family, scope)


def _regular(problem: Problem, values: Values, scope: Scope) -> Outcome | None:
    """The solution, if some of the equations are explicit and have their data."""
    equations = [equation for equation in problem.equations if not is_condition(equation.residual)]
    if len(equations) > len(problem.unknowns) and not scope.domain.exact:
        return None
    for rows in squares(len(equations), len(problem.unknowns)):
        chosen, assumed = [equations[i] for i in rows], Assumptions()
        found = solve_explicit(problem, chosen, values, scope, assumed)
        if found is not None:
            surplus = [equation for equation in problem.equations if equation not in chosen]
            checks.check_data(problem, found.series, scope)
            checks.check_surplus(surplus, found.series, scope)
            checks.check_inequations(problem, found.series, scope, assumed)
            proved = [f"The solution was proved to meet {equation.text} too." for equation in surplus]
            series = {u.name: found.series[u] for u in problem.unknowns}
            return Outcome(series, (found.explanation, *proved, *assumed.sentences()))
    return None


def _outcome(start: StartUp, family: Family, scope: Scope) -> Outcome:
    problem, assumed = start.problem, start.coefficients.assumed
    for c in family.case.nonzero:
        assumed.nonzero(c)
    assumed.conditions.update(dict.fromkeys(map(str, family.excluded)))
    for c in chain(*family.prefixes):
        scope.domain.convert(c)

    def value(jet: Jet) -> Node | None:
        prefix = family.prefixes[problem.unknowns.index(jet[0])]
        return as_node(prefix[jet[1]] * math.factorial(jet[1])) if jet[1] < len(prefix) else None

    # With the first values known the equations may be explicit, which suits the engines better.
    equations = [equation for equation in problem.equations if not is_condition(equation.residual)]
    explicit = None
    if len(equations) == len(problem.unknowns):
        explicit = solve_explicit(problem, equations, value, scope, assumed)
    series = family.series if explicit is None else [explicit.series[u] for u in problem.unknowns]
    sentences = list(
        family.explanation if explicit is None else (family.explanation[0], explicit.explanation)
    )
    if family.constants:
        meanings = ", ".join(f"{symbol} = {start.datum_name(symbol)}" for symbol in family.constants)
        sentences.append(f"The values that were not given are symbols: {meanings}.")
    if scope.domain.characteristic:
        sentences.append(f"In {scope.domain} this holds as far as no pivot is a multiple of the prime.")
    return Outcome({u.name: f for u, f in zip(problem.unknowns, series)}, (*sentences, *assumed.sentences()))


def all_families(start: StartUp) -> list[Family]:
    """Disjoint families that hold every solution, the widest first; or else `Undecided`."""
    found = []
    with searching():
        for result in start.families():
            if isinstance(result, Family):
                found.append(result)
            elif (complete := by_naming_roots(start)) is not None:
                return complete
            else:
                raise Undecided(f"the list of all solutions was not completed: {result.reason}")
    return sorted(found, key=lambda family: -family.dimension)


def _is_many(families: list[Family]) -> bool:
    return len(families) > 1 or any(family.constants for family in families)


def _collected(results: Iterator[Family | Doubt], patient: bool) -> tuple[list[Family], list[Doubt]]:
    """All results or, if they show several solutions, enough of them to say so."""
    found: list[Family | Doubt] = []

    def families() -> list[Family]:
        return [result for result in found if isinstance(result, Family)]

    for result in results:
        found.append(result)
        if _is_many(families()):
            break
    if patient or not any(family.dimension for family in families()):
        try:
            with budget.time_limit(_SECONDS_FOR_CHOICES * (1 + 4 * patient)):
                found.extend(results)
        except budget.OutOfTime:
            budget.check()
            found.append(Doubt(Case(), "the other cases took too long"))
    return families(), [result for result in found if isinstance(result, Doubt)]


def _only_family(start: StartUp, found: tuple[list[Family], list[Doubt]] | None = None) -> Family:
    families, doubts = found or _collected(start.families(), patient=False)
    if doubts and not _is_many(families) and (complete := by_naming_roots(start)) is not None:
        families, doubts = complete, []
    if _is_many(families):
        raise NotUnique(_several(start, families))
    if doubts:
        if _has_polynomial_examples(start):
            raise NotUnique(f"there are several solutions: {doubts[0].reason}")
        known = "one solution was found, but there may be others" if families else "no solution was found"
        raise Undecided(f"{known}: {doubts[0].reason}")
    if not families:
        assumed = "; ".join(start.coefficients.assumed.conditions)
        raise NoSolution(
            f"no power series solution: {start.splitter.failure}" + f", given {assumed}" * bool(assumed)
        )
    return families[0]


def _generic_family(start: StartUp) -> Family:
    """The family of which all other solutions are special cases, by the values of its constants."""
    families, doubts = _collected(start.families(), patient=True)
    if not any(family.dimension for family in families):
        return _only_family(start, (families, doubts))
    places = start.coefficients.places
    widest = max(families, key=lambda f: (f.dimension, -sum(places[s][1] for s in f.constants)))

    def is_special(other: Family | Doubt) -> bool:
        values = [start.coefficients.reduced(other.case, SYMBOLIC.symbol(s)) for s in widest.constants]
        leaders = {start.coefficients.among(member)[0] for member in other.case.chain}
        return len(set(start.coefficients.among(*values)) - leaders) < len(values)

    rivals = [other for other in families if other is not widest and not is_special(other)]
    if widest.case.chain or rivals:
        raise NotUnique(_branches(start, [widest, *rivals]))
    for doubt in doubts:
        if not is_special(doubt):
            raise Undecided(f"a general solution was found, but there may be others: {doubt.reason}")
    return widest


def _has_polynomial_examples(start: StartUp) -> bool:
    """Whether there are several solutions in which some unknowns are polynomials of low degree."""
    system = start.prepared.system
    size = len(system.unknowns)
    degree = (
        max((datum.orders[0] for datum in start.problem.data), default=0) + max(start.coefficients.orders) + 3
    )
    try:
        with budget.time_limit(_SECONDS_FOR_EXAMPLES):
            for chosen in squares(size, max(1, size - len(system.rows))):
                extra = tuple(
                    Row(derivative(system.unknowns[j], (degree,)), "a bound on a degree") for j in chosen
                )
                results = start.families(replace(system, rows=extra + system.rows))
                if _is_many(_collected(results, patient=False)[0]):
                    return True
    except budget.OutOfTime:
        budget.check()
    return False


def _several(start: StartUp, families: list[Family]) -> str:
    widest = max(families, key=lambda family: family.dimension)
    if not widest.dimension:
        return _branches(start, families)
    leaders = {start.coefficients.among(member)[0] for member in widest.case.chain}
    missing = ", ".join(start.datum_name(symbol) for symbol in widest.constants if symbol not in leaders)
    return f"the solution is not unique: give {missing}; or pass generic=True to solve, or see all_solutions"


def _branches(start: StartUp, families: list[Family]) -> str:
    """The choices at the first derivative in which the families differ."""
    coefficients = start.coefficients
    plain = [family for family in families if not family.case.chain]
    others = len(plain) < len(families)
    for member in (member for family in families for member in family.case.chain if len(plain) < 2):
        leader = coefficients.among(member)[0]
        choice = f"give {start.datum_name(leader)}, a root of {written(member)}"
        return f"the solution is not unique: {choice}" + "; all_solutions has more" * (len(families) > 1)
    for order, j in product(range(_ORDERS_COMPARED), range(len(start.problem.unknowns))):
        choices = list(dict.fromkeys(_value(start, family, j, order) for family in plain))
        if len(choices) > 1:
            name = start.datum_name(coefficients.symbol(j, order))
            shown = " or ".join(f"{name} = {value}" for value in choices[:_CHOICES_SHOWN])
            return f"the solution is not unique: choose {shown}" + " or ..." * (
                others or len(choices) > _CHOICES_SHOWN
            )
    return "the solution is not unique: see all_solutions"


def _value(start: StartUp, family: Family, unknown: int, order: int) -> str:
    prefix = family.prefixes[unknown]
    if order < len(prefix):
        return written(prefix[order] * math.factorial(order))
    scope = start.scope if family.constants else start.final_scope
    return written(
        scope.domain.export(scope.form(family.series[unknown]).entry(order) * math.factorial(order))
    )
