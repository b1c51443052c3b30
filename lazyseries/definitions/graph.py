"""Walks over the definition graph. None of them recurses, so a graph may be of any depth."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache

from lazyseries.definitions.nodes import Embedded, Infinite, Node, Unknown
from lazyseries.definitions.systems import Implicit
from lazyseries.errors import IllFounded

Edges = Callable[[Node], Iterable[Node]]


def operands(node: Node) -> tuple[Node, ...]:
    """The edges that stop at unknowns."""
    return node.operands


def dependencies(node: Node) -> tuple[Node, ...]:
    """The edges that go on into definitions. An infinite sum shows its first two terms."""
    if isinstance(node, Unknown):
        if isinstance(node.definition, Implicit):
            return node.definition.unknowns + node.definition.residuals
        return () if node.definition is None else (node.definition,)
    if isinstance(node, Infinite):
        return tuple(_first_terms(node))
    return node.operands


def _first_terms(node: Infinite) -> Iterator[Node]:
    for k in (node.start, node.start + 1):
        try:
            yield node.term(k)
        except IllFounded:
            # The term is made from coefficients that are not there yet.
            return


def walk(roots: Iterable[Node], edges: Edges = operands) -> Iterator[Node]:
    """Each reachable node once, after those that it points to, as far as cycles allow."""
    seen: set[Node] = set()
    stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(roots))]
    while stack:
        node, rest = stack[-1]
        child = next(rest, None)
        if child is None:
            stack.pop()
            if node is not None:
                yield node
        elif child not in seen:
            seen.add(child)
            stack.append((child, iter(edges(child))))


def components(roots: Iterable[Node], edges: Edges = dependencies) -> list[list[Node]]:
    """The strongly connected components, each after those that it points to (Kosaraju)."""
    order = list(walk(roots, edges))
    users = _users(order, edges)
    placed: set[Node] = set()
    found = []
    for node in reversed(order):
        if node not in placed:
            found.append(list(walk([node], lambda n: (user for user in users[n] if user not in placed))))
            placed.update(found[-1])
    return found[::-1]


def _users(nodes: list[Node], edges: Edges) -> dict[Node, list[Node]]:
    users: dict[Node, list[Node]] = {node: [] for node in nodes}
    for node in nodes:
        for child in edges(node):
            users[child].append(node)
    return users


def substitute(roots: Iterable[Node], mapping: Mapping[Node, Node]) -> list[Node]:
    """The roots with nodes replaced. What depends on them is copied, unknowns too; the rest is shared."""
    return _substitute(list(roots), dict(mapping), copy_all=False)


def afresh(root: Node, method: str) -> Node:
    """A copy of the definition, all of it by that method, that shares only its sources' coefficients."""
    copy = _substitute([root], {}, copy_all=True)[0]
    for node in walk([copy], dependencies):
        if isinstance(node, Embedded):
            node.method = method
    return copy


def _substitute(roots: list[Node], images: dict[Node, Node], copy_all: bool) -> list[Node]:
    def edges(node: Node) -> tuple[Node, ...]:
        return () if node in images else dependencies(node)

    nodes = list(walk(roots, edges))
    users = _users(nodes, edges)
    replaced = [node for node in nodes if images.get(node, node) is not node]
    changed = set(nodes if copy_all else walk(replaced, users.__getitem__)) - images.keys()
    unknowns = [node for node in nodes if node in changed and isinstance(node, Unknown)]
    # An interrupt must not leave a copied unknown without its definition in the shared table.
    new = {node: node for node in nodes if node not in changed and node not in images}
    new.update((u, Unknown(u.name, None, u.initial, u.weights)) for u in unknowns)

    def image(node: Node) -> Node:
        return new[node] if node in new else images[node]

    for node in walk(nodes, lambda node: () if node in images or node in new else node.operands):
        if node in images or node in new:
            continue
        if isinstance(node, Infinite):
            new[node] = _substitute_terms(node, images, copy_all)
        else:
            new[node] = node.rebuilt(*map(image, node.operands))
    _copy_definitions(unknowns, image)
    images.update(new)
    return [images[root] for root in roots]


def _substitute_terms(node: Infinite, images: dict[Node, Node], copy_all: bool) -> Infinite:
    term = cache(lambda k: _substitute([node.term(k)], images, copy_all)[0])
    return Infinite(term, node.start, node.product)


def _copy_definitions(unknowns: list[Unknown], image: Callable[[Node], Node]) -> None:
    @cache
    def system(old: Implicit) -> Implicit:
        members = tuple(copy for copy in map(image, old.unknowns) if isinstance(copy, Unknown))
        return Implicit(members, tuple(map(image, old.residuals)), old.offsets)

    for unknown in unknowns:
        copy, old = image(unknown), unknown.definition
        if isinstance(copy, Unknown) and old is not None:
            copy.definition = system(old) if isinstance(old, Implicit) else image(old)
