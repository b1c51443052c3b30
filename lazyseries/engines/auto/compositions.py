"""Compositions and reversions with no equation, in one piece. They read just what the relaxed rules would."""

from lazyseries.definitions import nodes
from lazyseries.domains.base import Block, Element
from lazyseries.engines.kernels.composition import compose, revert
from lazyseries.engines.scope import Scope
from lazyseries.streams.forms import Form, Unfolded
from lazyseries.streams.stream import Stream
from lazyseries.streams.sums import Composition


def has_no_equation(node: nodes.Node, stream: Stream) -> bool:
    """Whether the node's stream adds up powers, at quadratic cost."""
    if isinstance(node, nodes.Reversion):
        return isinstance(stream, Unfolded)
    return isinstance(stream, Composition) and stream.outer.grading.arity == stream.grading.arity == 1


def substituted(node: nodes.Node, stream: Stream, scope: Scope, length: int) -> list[Element]:
    """The first entries of such a stream."""
    domain = scope.domain
    if not isinstance(stream, Composition):
        series = _block(scope.form(node.operands[0]), length + 1)
        return domain.unblock(revert(domain, series, length + 1).right_shift(1), length)
    outer, (inner,) = stream.outer, stream.inners
    valuation = next((n for n in range(1, length) if inner.entry(n)), length)
    block = _block(outer, (length - 1) // valuation + 1)
    least_power = next((k for k in range(1, block.length()) if outer.entry(k)), None)
    needed = 0 if least_power is None else length - (least_power - 1) * valuation
    return domain.unblock(compose(domain, block, _block(inner, needed), length), length)


def _block(form: Form, length: int) -> Block:
    form.entry(length - 1)
    return form.grading.domain.block([form.entry(n) for n in range(length)])
