"""Root separation: a proof that no other solution is near one at which the linearisation vanishes.

Put y = f + z in F(y) = 0, where F(f) = 0 and z = c*x^n + ... For large n the terms of least degree in z, and
among them those of least valuation, give the first term of the residual: an indicial polynomial in n times a
power of c. So z is zero unless n is a root. See van der Hoeven, "Computing with D-algebraic power series".
"""

import math
from collections.abc import Iterator

from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Jet, Polynomial
from lazyseries.domains.base import Element
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.indicial import INDEX, falling
from lazyseries.solvers.ordinary.terms import rewritten
from lazyseries.solvers.polynomials import Translator


def indicial_polynomial(
    translator: Translator, residual: Node, unknown: Node, root: Node, scope: Scope
) -> tuple[Element, int] | None:
    """The polynomial in INDEX, and the least n for which it holds; None unless the root is a solution."""
    name = next(name for name, node in translator.unknowns.items() if node is unknown)
    polynomial = translator.cleared(residual).numerator
    jets = [jet for jet in polynomial.jets if jet.unknown == name]
    terms = []
    for orders, part in _taylor(polynomial, jets):
        [node] = rewritten([translator.to_node(part)], {unknown: root})
        if (valuation := first_term(node, scope)) is not None:
            if not orders:
                return None
            terms.append((len(orders), valuation - sum(orders), orders, scope.form(node).entry(valuation)))
    if not terms:
        return None
    degree, weight = min(term[:2] for term in terms)
    index = SYMBOLIC.symbol(INDEX)
    lowest = (
        c * math.prod(falling(index, k) for k in ks) for d, w, ks, c in terms if (d, w) == (degree, weight)
    )
    first = max(((weight - w) // (d - degree) + 1 for d, w, _, _ in terms if d > degree), default=0)
    return sum(lowest, SYMBOLIC.zero), first


def _taylor(p: Polynomial, jets: list[Jet]) -> Iterator[tuple[tuple[int, ...], Polynomial]]:
    """The terms of p(y + z): the orders of the factors z, and their coefficient. The first has no factor."""
    if not jets:
        yield (), p
        return
    count = 0
    while p:
        for orders, part in _taylor(p, jets[1:]):
            yield (*orders, *[jets[0].order] * count), part
        count += 1
        p = p.partial(jets[0]) / count
