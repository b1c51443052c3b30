"""Newton iteration on the upper part of a definition, whose lower parts it must not read by itself."""

from collections.abc import Mapping

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import substitute
from lazyseries.engines.auto.suppliers import Outlet
from lazyseries.engines.scope import Bound
from lazyseries.errors import Unsupported
from lazyseries.streams.forms import Form
from lazyseries.streams.stream import Steps, Stream


def fenced(root: nodes.Node, leaves: Mapping[nodes.Node, Outlet]) -> nodes.Node:
    """A copy of the definition in which each leaf gives what its memo holds, and refuses to compute more."""
    return substitute([root], {leaf: _kept(outlet) for leaf, outlet in leaves.items()})[0]


def _kept(outlet: Outlet) -> nodes.Node:
    stream = outlet.stream
    # With its valuation in sight, a product reads no more of the other factor than the relaxed one does.
    first = next((index for index, entry in enumerate(stream.memo) if entry), 0)
    form = Form.of(_Fence(stream, first), outlet.low + first)
    scaled = form if outlet.scale is None else form.times(0, outlet.scale)
    return nodes.Embedded(Bound(scaled), stream.grading.domain, "relaxed")


class _Fence(Stream):
    def __init__(self, source: Stream, first: int) -> None:
        super().__init__(source.grading)
        self.source, self.first = source, first

    def steps(self) -> Steps:
        while entries := self.source.memo[self.first + len(self.memo) :]:
            self.memo.extend(entries)
            yield None
        raise Unsupported("Newton iteration would read ahead")
