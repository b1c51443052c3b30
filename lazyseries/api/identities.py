"""`zero_test`, and its verdict."""

import math
import numbers
from dataclasses import replace
from typing import Any

from lazyseries import budget
from lazyseries.api import printing
from lazyseries.api.series import Series
from lazyseries.api.solution import Solution, solve
from lazyseries.api.space import Space
from lazyseries.definitions.graph import substitute
from lazyseries.definitions.nodes import Node
from lazyseries.errors import BadInput
from lazyseries.syntax.reader import read_claim, split_names
from lazyseries.zerotest.decide import decide
from lazyseries.zerotest.outcome import Outcome


class Verdict:
    """What `zero_test` proved. It is true just when the claim is.

    `is_zero` says the same. `witness` is None, or the exponents and the coefficient of a term of least total
    degree in the left side less the right. `case` names the step that decided.

    >>> import lazyseries as ls
    >>> ls.zero_test("sin(x) = x")
    False: the two sides differ by -1/6*x^3 + O(x^4)
    """

    def __init__(self, outcome: Outcome, space: Space) -> None:
        self._outcome, self._space = outcome, space
        self.is_zero = outcome.witness is None
        terms = (outcome.witness or {}).items()
        self.witness = next(((exponents, space.domain.export(c)) for exponents, c in terms), None)
        self.case = outcome.case

    def __bool__(self) -> bool:
        return self.is_zero

    def _leading(self, style: printing.Style) -> str:
        """The lowest component of the difference, and an O term."""
        terms = self._outcome.witness or {}
        shown = [(exponents, self._space.domain.to_sympy(c)) for exponents, c in terms.items()]
        return style(shown, self._space.frame, sum(shown[0][0]) + 1)

    def explain(self) -> str:
        """The proof, step by step.

        >>> import lazyseries as ls
        >>> print(ls.zero_test("exp(x) = 1 + x").explain())
        The left side less the right is 1/2*x^2 + O(x^3), so the claim is false.
        """
        if self.is_zero:
            end = "So the claim is true."
        else:
            end = f"The left side less the right is {self._leading(printing.text)}, so the claim is false."
        return "\n".join([*self._outcome.lines(), end])

    def __repr__(self) -> str:
        if self.is_zero:
            return f"True: proved ({self.case})"
        return f"False: the two sides differ by {self._leading(printing.text)}"

    def _repr_latex_(self) -> str:
        if self.is_zero:
            return f"${printing.latex_text(repr(self))}$"
        return f"${printing.latex_text('False: the two sides differ by ')} {self._leading(printing.latex)}$"


def zero_test(
    claim: Any,
    *,
    given: Any = None,
    variables: Any = None,
    unknowns: Any = None,
    shortcuts: bool = True,
    timeout: float | None = 60,
) -> Verdict:
    """Prove or refute that a series is zero, or that an equation holds; otherwise raise `Undecided`.

    The claim is a series, text or SymPy. It may name the unknowns of `given`, a problem or its solution.
    `shortcuts=False` runs Péladan-Germa's procedure alone. `timeout` is in seconds.

    >>> import lazyseries as ls
    >>> ls.zero_test("y^2 + y'^2 = 1", given="y'' = -y; y(0) = 0; y'(0) = 1").is_zero
    True
    >>> ls.zero_test("tan(sin(x)) = sin(tan(x))").witness
    ((7,), mpq(1,30))
    """
    if timeout is not None and not (isinstance(timeout, numbers.Real) and 0 < float(timeout) <= math.inf):
        raise BadInput(f"the timeout is a positive number of seconds or None, not {timeout!r}")
    with budget.time_limit(None if timeout is None else float(timeout)):
        node, space = _difference(claim, given, variables, unknowns)
        return space.attempt(lambda s: Verdict(decide(node, s.domain, s.frame, bool(shortcuts)), s))


def _difference(claim: Any, given: Any, variables: Any, unknowns: Any) -> tuple[Node, Space]:
    """The series that the claim says is zero."""
    if isinstance(claim, bool):
        raise BadInput("the claim was evaluated already: pass f - g or sympy.Eq(f, g), not f == g")
    if isinstance(claim, Series):
        if given is not None or unknowns is not None:
            raise BadInput("a series has its own definition; given= and unknowns= go with text or SymPy")
        if variables is not None and split_names(variables) != claim._space.frame.variables:
            raise BadInput(f"variables= differs from the variables of the series ({claim._variables()})")
        return claim._node, claim._space
    if given is None:
        if unknowns is not None:
            raise BadInput("unknowns need equations: state them in given=")
        equation, frame, _ = read_claim(claim, None, variables=variables)
        return equation.residual, Space.requested(frame, None, "auto")
    solution = given if isinstance(given, Solution) else solve(given, variables=variables, unknowns=unknowns)
    equation, frame, _ = read_claim(claim, solution._problem, variables=variables)
    images: dict[Node, Node] = {u: solution[u.name]._node for u in solution._problem.unknowns}
    return substitute([equation.residual], images)[0], replace(
        next(iter(solution.values()))._space, frame=frame
    )
