"""Unknowns: each group of mutually recursive ones is solved together.

A fixed point is the limit of iterating from zero. Most definitions give each coefficient from earlier ones,
and run as they stand. For the others a few first coefficients are found by iterating, after which either
the recursion is productive, or the coefficient that seems to need itself cancels out.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import components, dependencies, substitute
from lazyseries.definitions.systems import Implicit
from lazyseries.definitions.weights import weights_for
from lazyseries.domains.base import Element
from lazyseries.engines.implicit import solve_implicit
from lazyseries.engines.scope import Bound, Scope, lower, needs, postponing
from lazyseries.errors import IllFounded, NotASeries, Unsupported
from lazyseries.streams.forms import Form, Recursive
from lazyseries.streams.stream import Cycle, Stream, extend
from lazyseries.streams.termwise import regraded

# How many coefficients the iteration is asked for, in turn.
_ITERATED_LENGTHS = (1, 2, 4, 8)
# A first coefficient that grows past this size under iteration is taken to diverge.
_DIVERGENT_BITS = 1 << 18


@dataclass(frozen=True)
class Group:
    """Unknowns that depend on one another, and the nodes just outside their cycles."""

    unknowns: tuple[nodes.Unknown, ...]
    inputs: tuple[nodes.Node, ...]
    recursive: bool

    def scope(self, scope: Scope) -> Scope:
        """The scope in which the group is solved."""
        arity, memo = scope.grading.arity, self.unknowns[0].memo
        if ("weights", arity) not in memo:
            given = next((u.weights for u in self.unknowns if u.weights), None)
            memo["weights", arity] = given or self._weights(arity) or (1,) * arity
        return scope.over(scope.domain, memo["weights", arity])

    def _weights(self, arity: int) -> tuple[int, ...] | None:
        # Initial components are those of the total degree.
        plain = {
            u: u.definition for u in self.unknowns if isinstance(u.definition, nodes.Node) and not u.initial
        }
        return weights_for(plain, arity) if arity > 1 and len(plain) == len(self.unknowns) else None

    def bound(self, forms: Iterable[Form]) -> list[nodes.Node]:
        """The definitions, with these forms for the unknowns."""
        mapping: dict[nodes.Node, nodes.Node] = {node: node for node in self.inputs}
        mapping.update(zip(self.unknowns, map(Bound, forms)))
        return substitute(
            (u.definition for u in self.unknowns if isinstance(u.definition, nodes.Node)), mapping
        )


def group_of(unknown: nodes.Unknown) -> Group:
    """The unknown's group. Every unknown that it depends on must have a definition."""
    if "group" not in unknown.memo:
        found = components([unknown], lambda node: () if "group" in node.memo else dependencies(node))
        for node in chain.from_iterable(found):
            if isinstance(node, nodes.Unknown) and node.definition is None:
                raise IllFounded(f"the unknown {node.name} was never defined")
        for members in found:
            _record(members)
    group: Group = unknown.memo["group"]
    return group


def _record(members: list[nodes.Node]) -> None:
    unknowns = tuple(node for node in members if isinstance(node, nodes.Unknown) and "group" not in node.memo)
    if not unknowns:
        return
    inside = set(members)
    edges = [part for node in members if not isinstance(node, nodes.Embedded) for part in _same_ring(node)]
    inputs = tuple(dict.fromkeys(part for part in edges if part not in inside))
    group = Group(unknowns, inputs, len(members) > 1 or any(part in inside for part in edges))
    for unknown in unknowns:
        unknown.memo["group"] = group


def _same_ring(node: nodes.Node) -> tuple[nodes.Node, ...]:
    return node.inners if isinstance(node, nodes.Compose) else dependencies(node)


@needs.register
def _unknown_needs(node: nodes.Unknown, scope: Scope) -> Iterable[tuple[Scope, nodes.Node]]:
    group = group_of(node)
    home = group.scope(scope)
    return [(scope, part) for part in group.inputs] if home == scope else [(home, node)]


@lower.register
def _unknown(node: nodes.Unknown, scope: Scope) -> Form:
    group = group_of(node)
    home = group.scope(scope)
    if home != scope:
        return regraded(scope.grading, node.memo[home])
    if not group.recursive and not node.initial and isinstance(node.definition, nodes.Node):
        return scope.form(node.definition)
    prefixes = [[_entry(scope, value) for value in unknown.initial] for unknown in group.unknowns]
    streams: Sequence[Stream]
    if any(isinstance(unknown.definition, Implicit) for unknown in group.unknowns):
        streams = solve_implicit(scope, _as_system(group), prefixes, group.inputs, iterated=False)
    else:
        streams = _fixed_point(scope, group, prefixes)
    for unknown, stream in zip(group.unknowns, streams):
        unknown.memo.setdefault(scope, Form.of(stream))
    return scope.form(node)


def _entry(scope: Scope, value: object) -> Element:
    terms = value if isinstance(value, dict) else {scope.grading.origin: value}
    return scope.grading.entry({exponents: scope.domain.convert(c) for exponents, c in terms.items()})


def _as_system(group: Group) -> Implicit:
    """The group's definitions, explicit or not, as one implicit system."""
    residuals: list[nodes.Node] = []
    offsets: list[int] = []
    for unknown in group.unknowns:
        if isinstance(unknown.definition, nodes.Node):
            residuals.append(unknown - unknown.definition)
            offsets.append(0)
        elif unknown.definition is not None and unknown is unknown.definition.unknowns[0]:
            residuals += unknown.definition.residuals
            offsets += unknown.definition.offsets
    return Implicit(group.unknowns, tuple(residuals), tuple(offsets))


def _fixed_point(scope: Scope, group: Group, initial: list[list[Element]]) -> Sequence[Stream]:
    try:
        return _as_it_stands(scope, group, initial, initial)
    except Cycle as error:
        complaint = error
    for length in _ITERATED_LENGTHS:
        prefixes = _iterate(scope, group, initial, max(map(len, initial)) + length)
        if prefixes is None:
            break
        try:
            return _as_it_stands(scope, group, initial, prefixes)
        except Cycle as error:
            complaint = error
        try:
            streams = solve_implicit(scope, _as_system(group), prefixes, group.inputs, iterated=True)
            _probe(streams, prefixes)
            return streams
        except Cycle:
            continue
    raise complaint


def _as_it_stands(
    scope: Scope, group: Group, initial: list[list[Element]], prefixes: list[list[Element]]
) -> Sequence[Stream]:
    inputs = [term.stream for node in group.inputs for term in scope.form(node).terms]
    streams = [Recursive(scope.grading, *inputs) for _ in group.unknowns]
    for unknown, stream, prefix in zip(group.unknowns, streams, prefixes):
        stream.name = unknown.name
        stream.memo.extend(prefix)

    def define() -> list[Form]:
        forms = [scope.form(node) for node in group.bound(map(Form.of, streams))]
        for stream, form in zip(streams, forms):
            stream.define(scope.vanishing_below(form, 0, _pole))
        _probe(streams, prefixes)
        return forms

    forms = postponing(define)
    for stream, form, given, prefix in zip(streams, forms, initial, prefixes):
        if not all(scope.grading.agree(form.entry(n), prefix[n]) for n in range(len(given), len(prefix))):
            raise Cycle(f"the iteration for {stream.name} does not settle")
    if scope.grading.arity == 1 and not any(stream.draft for stream in streams):
        for stream in streams[::-1]:
            if stream.terms and isinstance(link := stream.terms[0].stream, Recursive) and link in streams:
                stream.bypass(link)
    return streams


def _pole() -> Exception:
    return Unsupported("a fixed point with a pole: define x^k times the series instead")


def _probe(streams: Sequence[Stream], prefixes: list[list[Element]]) -> None:
    for stream, prefix in zip(streams, prefixes):
        extend(stream, len(prefix) + 1)


def _iterate(
    scope: Scope, group: Group, initial: list[list[Element]], length: int
) -> list[list[Element]] | None:
    """The first coefficients on which the iteration from zero settles, if it does."""
    grading = scope.grading
    current = [given + [grading.zero] * (length - len(given)) for given in initial]
    refusal: NotASeries | None = None
    for _ in range((length + 1) * len(current) + 4):
        definitions = group.bound(Form(grading, dict(enumerate(prefix))) for prefix in current)
        following, refusal = [], None
        for node, given, old in zip(definitions, initial, current):
            try:
                form = scope.vanishing_below(scope.form(node), 0, _pole)
                following.append(given + [form.entry(n) for n in range(len(given), length)])
            except NotASeries as error:
                # Another unknown may yet move away from zero.
                following.append(old)
                refusal = error
        if all(map(grading.agree, chain(*current), chain(*following))):
            if refusal is not None:
                raise NotASeries(f"the iteration from zero fails ({refusal}); give initial coefficients")
            return following
        if max(map(grading.bits, chain(*following))) > _DIVERGENT_BITS:
            break
        current = following
    return None
