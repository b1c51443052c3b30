"""What the other engines ask of Newton iteration."""

from dataclasses import replace

from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.engines.newton.blocks import unpacked
from lazyseries.engines.newton.compiler import Compiler
from lazyseries.engines.newton.operations import Operation, evaluate
from lazyseries.engines.newton.stream import published
from lazyseries.engines.scope import READERS, Scope
from lazyseries.errors import Unsupported
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import exclusively


def _compiled(node: Node, scope: Scope) -> tuple[Operation, Form]:
    relaxed = replace(scope, method="relaxed")
    # What is not a series is refused here, in the same words by every method.
    reference = relaxed.form(node)
    return exclusively(Compiler(relaxed).compile, node), reference


def read(node: Node, scope: Scope) -> Form:
    """The form whose stream extends in batches; `Unsupported` if the definition has no Newton step."""
    return published(*_compiled(node, scope))


def has_step(node: Node, scope: Scope) -> bool:
    """Whether Newton iteration can compute the series. The scope's method does not matter."""
    try:
        _compiled(node, scope)
    except Unsupported:
        return False
    return True


def entries(node: Node, scope: Scope, start: int, end: int) -> list[Element]:
    """The entries of those degrees alone, with no reading ahead.

    An unknown's iteration goes on from its last batch, or from its relaxed stream if that is further.
    """
    operation, _ = _compiled(node, scope)
    exclusively(evaluate, [(operation, end)])
    return unpacked(scope.grading, operation.span(start, end), end - start)


READERS["newton"] = read
