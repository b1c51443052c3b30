"""Fixed points that are polynomials: guessed from their first terms, and proved by substitution."""

import math
from collections.abc import Callable, Iterable, Mapping

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import dependencies, substitute, walk
from lazyseries.definitions.nodes import Node
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided

# A series is guessed to end if, among its first components, so many last ones are zero.
_READ_DEGREE = 12
_ZERO_TAIL = 3


def with_polynomials(
    root: Node,
    contractions: Iterable[Mapping[nodes.Unknown, Node]],
    scope: Scope,
    is_zero: Callable[[Node], bool],
) -> Node:
    """The same series, with a polynomial for each unknown that is proved to be one.

    Each contraction has only one fixed point, and comes after those that it reads.
    """
    held = set(walk([root], dependencies))
    proved: dict[Node, Node] = {}
    for definitions in contractions:
        if held.isdisjoint(definitions):
            continue
        guesses = {u: guess for u in definitions if (guess := _guess(u, scope)) is not None}
        if len(guesses) < len(definitions):
            continue
        trial: dict[Node, Node] = {**proved, **dict(guesses.items())}
        images = substitute(definitions.values(), trial)
        try:
            if all(is_zero(image - guess) for image, guess in zip(images, guesses.values())):
                proved = trial
        except Undecided:
            continue
    return substitute([root], proved)[0]


def _guess(unknown: Node, scope: Scope) -> Node | None:
    grading, form = scope.grading, scope.form(unknown)
    if not all(grading.is_zero(form.entry(n)) for n in range(_READ_DEGREE - _ZERO_TAIL, _READ_DEGREE)):
        return None
    terms = (
        math.prod((nodes.Variable(i) ** k for i, k in enumerate(exponents)), start=nodes.as_node(c))
        for n in range(_READ_DEGREE)
        for exponents, c in grading.terms(n, form.entry(n)).items()
    )
    return nodes.total(*terms)
