"""A definition over floating-point numbers, read exactly, so that no verdict depends on rounding.

A float with few digits, such as 0.5, is taken as it is. Any other may be rounded, so it becomes a parameter
that is only known to lie near the float.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy
from flint import acb, arb

from lazyseries.definitions import nodes
from lazyseries.definitions.graph import afresh, dependencies, substitute, walk
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.base import Element, Scalar
from lazyseries.domains.exact.balls import PRECISIONS, ball, precision
from lazyseries.domains.exact.elements import Exact, element_of, evaluate
from lazyseries.domains.scalars import as_rational, scalar, symbolic
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Bound, Scope
from lazyseries.errors import BadInput, Undecided
from lazyseries.streams.pending import settled
from lazyseries.zerotest.outcome import Outcome

# A float is trusted to all but this many of its last bits.
_DOUBTFUL_BITS = 4


def decide_rounded(node: Node, scope: Scope, decide_exact: Callable[[Node], Outcome]) -> Outcome:
    """The outcome for every value that the floats may stand for, or `Undecided`."""
    form, reading = scope.form(node), _Reading()
    try:
        outcome = decide_exact(reading.definition(node))
    except BadInput as error:
        raise Undecided(
            f"in {scope.domain} rounding could change the verdict; use an exact domain"
        ) from error
    if outcome.witness is None:
        return outcome
    degree = sum(next(iter(outcome.witness)))
    computed = form.grading.terms(degree, settled(form.entry(degree)))
    sure = [e for e, c in outcome.witness.items() if e in computed and reading.excludes_zero(c)]
    if not sure:
        raise Undecided(
            f"the claim holds below degree {degree}, where the two sides differ by no more than rounding"
        )
    return replace(
        outcome, witness={e: scope.domain.convert(reading.value(outcome.witness[e])) for e in sure}
    )


class _Reading:
    def __init__(self) -> None:
        self.floats: dict[Any, Any] = {}

    def definition(self, root: Node) -> Node:
        copy = afresh(root, "auto")
        images: dict[Node, Node] = {}
        for node in walk([copy], dependencies):
            if isinstance(node, nodes.Constant):
                images[node] = nodes.Constant(self._exact(node.value))
            elif isinstance(node, nodes.Source):
                images[node] = nodes.Source(lambda e, read=node.read: self._exact(read(e)))  # type: ignore[misc]
            elif isinstance(node, nodes.Power):
                node.exponent = self._exact(node.exponent)
            elif isinstance(node, nodes.Embedded) and not node.domain.exact:
                node.domain = SYMBOLIC
            elif isinstance(node, nodes.Unknown) and not isinstance(node.definition, Implicit):
                node.initial = tuple(map(self._exact, node.initial))
            elif isinstance(node, nodes.Map | Bound):
                raise BadInput("a series that exists only in floating point")
        return substitute([copy], images)[0]

    def _exact(self, value: Scalar) -> Scalar:
        if isinstance(value, dict):
            return {key: self._exact(c) for key, c in value.items()}
        number = symbolic(value)
        return scalar(number.xreplace({f: self._parameter(f) for f in number.atoms(sympy.Float)}))

    def _parameter(self, number: Any) -> Any:
        if 3 * number._mpf_[3] <= number._prec:
            return sympy.Rational(number)
        if number < 0:
            return -self._parameter(-number)
        symbol = sympy.Symbol(f"[{sympy.Float(number, precision=number._prec + 16)}]", positive=True)
        self.floats[symbol] = number
        return symbol

    def value(self, c: Element) -> Any:
        return SYMBOLIC.to_sympy(c).xreplace({s: sympy.Rational(f) for s, f in self.floats.items()})

    def excludes_zero(self, c: Element) -> bool:
        """Whether c is not zero, wherever near the floats its parameters lie."""
        if type(c) is not Exact or not SYMBOLIC.free_symbols(c):
            return not SYMBOLIC.is_zero(c)
        c = c.trimmed()
        with precision(PRECISIONS[1]):
            values = [self._enclosure(g) for g in c.tower.generators]
            parts = (evaluate(p, values, acb(0)) for p in (c.top, c.bottom) if p is not None)
            return all(part.is_finite() and not part.contains(0) for part in parts)

    def _enclosure(self, generator: Any) -> Any:
        if generator.expression in self.floats:
            number = self.floats[generator.expression]
            return acb(arb(as_rational(sympy.Rational(number))) * arb(1, (1, _DOUBTFUL_BITS - number._prec)))
        if not generator.expression.free_symbols:
            return ball(element_of(generator))
        argument = generator.argument.trimmed()
        values = [self._enclosure(g) for g in argument.tower.generators]
        top, bottom = (
            acb(1) if p is None else evaluate(p, values, acb(0)) for p in (argument.top, argument.bottom)
        )
        if generator.function == "root":
            return ((top / bottom).log() / generator.degree).exp() * bottom
        return getattr(top / bottom, generator.function)()
