"""Algebraic and functional equations: as a contraction, or by the implicit function theorem."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, product
from typing import Any

import sympy

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.systems import Implicit
from lazyseries.definitions.weights import monomial
from lazyseries.diffalg import Jet
from lazyseries.diffalg.stairs import Cone
from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.partial.cones import Piece
from lazyseries.solvers.partial.fitting import Fit, check_datum, integrated
from lazyseries.solvers.partial.jacobians import jacobian, solved_linear
from lazyseries.solvers.partial.jets import ONE, ZERO, cancels, over
from lazyseries.solvers.partial.point import Point
from lazyseries.solvers.partial.task import Candidate, Condition, Tally, Task
from lazyseries.solvers.partial.terms import summed, terms_of

_MAX_REARRANGEMENTS = 12


def by_contraction(task: Task) -> Tally:
    """The solutions of a problem's own task, if each equation gives one unknown, or a derivative of it."""
    return _contracted(task, explicit_rules(task), task.equations)


def by_rearranging(task: Task, rules: Sequence[Piece]) -> Tally:
    """The solutions of a problem's own task, by one of its `rearrangements`."""
    equations = tuple(Condition(task.jets.node(r.cone.vertex) - r.value, r.text) for r in rules)
    return _contracted(task, rules, equations)


def rearrangements(task: Task) -> Iterator[tuple[Piece, ...]]:
    """A few ways to solve each equation, multiplied out, for one term in an unknown of its own."""
    options = [list(_isolated(task, equation)) for equation in task.equations]
    for rules in islice(product(*options), _MAX_REARRANGEMENTS):
        if sorted(rule.cone.vertex.unknown for rule in rules) == sorted(task.unknowns):
            yield rules


def _isolated(task: Task, equation: Condition) -> Iterator[Piece]:
    terms, domain = terms_of(equation.residual, task.arity), task.scope.domain
    for term in sorted(terms, key=lambda term: sum(term.exponents)):
        jet = task.jets.jet_at.get(term.rest)
        if jet and not domain.is_zero(domain.convert(term.number)):
            others = [
                t._replace(number=-t.number / term.number).over(term.exponents)
                for t in terms
                if t is not term
            ]
            yield Piece(Cone(jet, task.active), summed(others), equation.text)


def _contracted(task: Task, rules: Sequence[Piece], equations: tuple[Condition, ...]) -> Tally:
    divisions = [node for rule in rules for node in task.jets.parts(rule.value) if _divisor(task, node)]
    for division in divisions:
        below = [exponents for node in task.jets.parts(division) if (exponents := _divisor(task, node))]
        for name, at, *powers in zip(task.frame.variables, task.frame.point, *below):
            require_exact(task, division, sympy.Symbol(name), at, sum(powers))

    def build(point: Point, data: Sequence[Piece]) -> Candidate:
        for rule in rules:
            _require_defined(point, Condition(rule.value, rule.text), divisions)
        note = "The equations give each coefficient from earlier ones, so they have one fixed point."
        return Candidate(integrated(task, rules, data), (note,))

    return Fit(task, [rule.cone.vertex for rule in rules], equations + task.relations, build).tally()


def explicit_rules(task: Task) -> list[Piece]:
    """A rule for each unknown, from the equation that has it, or a derivative of it, on one side."""
    rules = list(_rules(task))
    if sorted(rule.cone.vertex.unknown for rule in rules) != sorted(task.unknowns):
        raise Unsupported("each unknown, or one derivative of it, must be alone on the left of one equation")
    return rules


def _rules(task: Task) -> Iterator[Piece]:
    """Each equation with a side that is a jet, perhaps times a monomial, solved for that jet."""
    jets = task.jets
    for equation in task.problem.equations:
        if not jets.of(equation.residual):
            continue
        sides = jets.expanded(equation.left), jets.expanded(equation.right)
        for side, other in (sides, sides[::-1]):
            if len(jets.of(side)) == 1 and jets.is_differential(side):
                [jet] = jets.of(side)
                factor = jets.partial(side, jets.node(jet))
                rest = jets.replaced(side, {jet: ZERO}) if monomial(factor, task.arity) else None
                if rest is not None and nodes.rational_value(factor) != 0:
                    yield Piece(Cone(jet, task.active), over(other - rest, factor), f"`{equation.text}`")
                    break
        else:
            raise Unsupported(f"write `{equation.text}` with an unknown, or a derivative, alone on the left")


def _divisor(task: Task, node: Node) -> tuple[int, ...] | None:
    """The exponents of the monomial by which a node divides a function of the unknowns, if it does."""
    if not isinstance(node, nodes.Quotient) or not task.jets.of(node):
        return None
    exponents = monomial(node.right, task.arity)
    return exponents if exponents and any(exponents) else None


def require_exact(task: Task, division: Node, variable: Any, at: Any, order: int) -> None:
    """Raise unless a quotient has, whatever the unknowns are, no pole where it may have one of this order."""
    for k in range(order):
        if not cancels(division, task.frame, partial(_term, variable, at, order, k)):
            raise Undecided(f"a division by a power of {variable - at} was not proved to be exact")


def _term(variable: Any, at: Any, power: int, k: int, expression: Any) -> Any:
    """k! times the term of degree k - power; it is undefined if the pole may be of a higher order."""
    cleared = sympy.cancel(expression * (variable - at) ** power)
    return cleared.diff(variable, k).subs(variable, at).doit()


def _require_defined(point: Point, equation: Condition, exempt: Sequence[Node] = ()) -> None:
    """Raise unless an equation has a meaning for all series with the point's values."""
    jets = point.task.jets
    for node in jets.parts(equation.residual):
        if isinstance(node, nodes.Compose) and jets.of(node):
            values = [point.value(inner) for inner in node.inners]
            if any(c is None or c for c in values):
                raise Unsupported(
                    f"in {equation.text} an unknown has an argument that is not known to start at the "
                    "expansion point; change the variables, or give the unknown's value there"
                )
    point.require_analytic(equation, exempt)


def by_implicit_function(task: Task) -> Tally:
    """The solutions of a square system with no derivatives, where its Jacobian is invertible."""
    jets = task.jets
    parts = [node for equation in task.equations for node in jets.parts(equation.residual) if jets.of(node)]
    if len(task.equations) != len(task.unknowns) or any(isinstance(n, nodes.Derivative) for n in parts):
        raise Unsupported("a functional system must be square, and explicit if it holds derivatives")
    leaders = [Jet(name, jets.origin) for name in task.unknowns]
    # The constant terms need not follow from the equations, and are then data.
    beyond = [leader.diff(variable) for leader in leaders for variable in sorted(task.active)]
    return Fit(task, beyond, task.equations + task.relations, partial(_implicit, leaders)).tally()


def _implicit(leaders: Sequence[Jet], point: Point, data: Sequence[Piece]) -> Candidate:
    task = point.task
    for equation in task.equations:
        _require_defined(point, equation)
        _require_delayed(point, equation)
    residuals = [equation.residual for equation in task.equations]
    solved_linear(point, jacobian(task.jets, residuals, leaders), [ONE] * len(leaders))
    unknowns = {w.unknown: nodes.Unknown(w.unknown, initial=({w.orders: point.jet(w)},)) for w in leaders}
    system = Implicit(tuple(unknowns.values()), tuple(task.on(unknowns, residuals)), (0,) * len(leaders))
    for unknown in unknowns.values():
        unknown.definition = system
    for datum in task.data:
        check_datum(task, datum, datum.cone, unknowns)
    note = "The Jacobian is invertible at the expansion point, so the implicit function theorem applies."
    return Candidate(dict(unknowns), (note,))


def _require_delayed(point: Point, equation: Condition) -> None:
    """Raise unless a new component of an unknown has no effect in its own degree through an operator."""
    task, jets = point.task, point.task.jets
    for node in walk([equation.residual], lambda n: () if jets.is_operator(n) else n.operands):
        if not jets.is_operator(node) or isinstance(node, nodes.Integral):
            continue
        if isinstance(node, nodes.Compose) and not any(
            jets.of(inner) or task.scope.form(inner).entry(1) for inner in node.inners
        ):
            continue
        rate = point.value(jets.partial(equation.residual, node))
        if rate is None or rate:
            raise Unsupported(
                f"in {equation.text} a coefficient depends, through a composition, on others of its degree"
            )
