"""A proof that no solution starts late, for functional equations too: one term starts before all others."""

from flint import fmpz_poly

from lazyseries.definitions import nodes
from lazyseries.definitions.nodes import Node
from lazyseries.domains.scalars import as_integer
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.terms import holding

_ONE_AT_ZERO = ("exp", "cos", "cosh")
_SIMPLE_ZERO = ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf", "lambertw")


def starts_before(residual: Node, unknown: Node, degree: int, scope: Scope, assumed: Assumptions) -> bool:
    """Whether no series that starts at that degree or later annuls the residual, in characteristic zero.

    If the unknown starts at degree + m, the valuation of each term is a polynomial in m.
    """
    noted, valuations = Assumptions(), {unknown: fmpz_poly([degree, 1])}

    def of(node: Node) -> fmpz_poly:
        if node in valuations:
            return valuations[node]
        if (valuation := first_term(node, scope)) is None:
            raise Undecided("a term is zero")
        noted.nonzero(scope.form(node).entry(valuation))
        return fmpz_poly([valuation])

    for node in holding([residual], {unknown}):
        if node is not unknown:
            if (found := _rule(node, list(map(of, node.operands)))) is None:
                return False
            valuations[node] = found
    assumed.conditions.update(noted.conditions)
    return residual in valuations


def _is_positive(p: fmpz_poly) -> bool:
    """Whether p is seen to be positive at each natural number."""
    return bool(p[0] > 0) and all(c >= 0 for c in p.coeffs())


def _rule(node: Node, parts: list[fmpz_poly]) -> fmpz_poly | None:
    first, last = parts[0], parts[-1]
    vanishes = _is_positive(last)
    match node:
        case nodes.Sum():
            least, *others = sorted(parts, key=lambda p: p[0])
            return least if all(_is_positive(other - least) for other in others) else None
        case nodes.Product():
            return first + last
        case nodes.Quotient():
            return first - last
        case nodes.Power() if first == 0:
            return first
        case nodes.Power() if (exponent := as_integer(node.exponent)) is not None:
            return first * exponent
        case nodes.Derivative() if vanishes:
            return first - 1
        case nodes.Integral() if vanishes or first == 0:
            return first + 1
        case nodes.Apply() if vanishes and node.function in _ONE_AT_ZERO + _SIMPLE_ZERO:
            return fmpz_poly() if node.function in _ONE_AT_ZERO else first
        case nodes.Compose() if vanishes:
            return first * last
    return None
