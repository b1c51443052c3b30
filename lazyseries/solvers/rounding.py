"""Whether a residual vanishes, where floating-point data leave it some rounding error."""

from collections.abc import Iterator

from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Compose, Node
from lazyseries.domains.base import Element
from lazyseries.engines.scope import Scope


def vanishes_at(node: Node, degree: int, scope: Scope) -> bool:
    """Whether an entry is zero, up to the rounding of those that it is computed from."""
    grading = scope.grading

    def same_ring(part: Node) -> tuple[Node, ...]:
        foreign = isinstance(part, Compose) and len(part.inners) != grading.arity
        return part.operands[foreign:]

    def sizes() -> Iterator[Element]:
        for form in map(scope.form, walk([node], same_ring)):
            for n in range(min(degree, 0), degree + 1):
                yield from grading.terms(n, form.entry(n)).values()

    coefficients = grading.terms(degree, scope.form(node).entry(degree)).values()
    return all(scope.domain.negligible(c, sizes()) for c in coefficients)
