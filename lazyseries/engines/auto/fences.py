"""Newton iteration on the upper part of a definition, whose lower parts it must not read by itself."""

from collections.abc import Mapping

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import substitute
from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents
from lazyseries.engines.auto.suppliers import Outlet
from lazyseries.errors import Unsupported


def fenced(root: nodes.Node, leaves: Mapping[nodes.Node, Outlet]) -> nodes.Node:
    """A copy of the definition in which each leaf gives what its memo holds, and refuses to compute more."""
    return substitute([root], {leaf: _kept(outlet) for leaf, outlet in leaves.items()})[0]


def _kept(outlet: Outlet) -> nodes.Node:
    memo, scale = outlet.stream.memo, outlet.scale
    # With its valuation in sight, a product reads no more of the other factor than the relaxed one does.
    first = next((index for index, entry in enumerate(memo) if entry), 0)

    def read(exponents: Exponents) -> Element:
        index = first + exponents[0]
        if index >= len(memo):
            raise Unsupported("Newton iteration would read ahead")
        return memo[index] if scale is None else memo[index] * scale

    return nodes.Variable(0) ** (outlet.low + first) * nodes.Source(read)
