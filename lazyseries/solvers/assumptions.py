"""What a solution takes for granted about the parameters."""

import sympy

from lazyseries.domains.base import Domain, Element
from lazyseries.domains.scalars import written
from lazyseries.domains.symbolic import SYMBOLIC

_VAGUE = "the parameters are generic (the special values of an elimination took too long to list)"


class Assumptions:
    """Parameters are generic: an expression in them that is not identically zero is taken to be non-zero."""

    def __init__(self) -> None:
        self.conditions: dict[str, None] = {}

    def nonzero(self, c: Element, domain: Domain = SYMBOLIC) -> bool:
        """Whether c is non-zero; what that asks of the parameters is noted."""
        if domain.is_zero(c):
            return False
        if domain is SYMBOLIC:
            for factor, _ in (*SYMBOLIC.factors(c), *SYMBOLIC.factors(SYMBOLIC.denominator(c))):
                expression = SYMBOLIC.to_sympy(factor)
                if not isinstance(expression, sympy.exp):
                    self.conditions[f"{written(expression)} != 0"] = None
        return True

    def generic(self) -> None:
        """Note an elimination that divided by polynomials in the parameters and kept no record."""
        self.conditions[_VAGUE] = None

    @property
    def is_vague(self) -> bool:
        return _VAGUE in self.conditions

    def sentences(self) -> tuple[str, ...]:
        return (f"It assumes {'; '.join(self.conditions)}.",) if self.conditions else ()
