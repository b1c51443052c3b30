"""Whether a definition is the zero series."""

from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Domain
from lazyseries.domains.gradings import graded
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided


def is_zero(node: Node, domain: Domain, arity: int) -> bool:
    """The answer is proved; otherwise `Undecided`."""
    scope = Scope(graded(domain, (1,) * arity), "auto", is_zero)
    form = scope.form(node)
    if not all(scope.grading.is_zero(form.entry(n)) for n in form.degrees(form.low + 32)):
        return False
    if form.terms:
        raise Undecided("the first 32 coefficients are zero")
    return all(map(scope.grading.is_zero, form.polynomial.values()))
