"""`solve`, the one door for equations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

from lazyseries.api.printing import latex_name
from lazyseries.api.series import Series
from lazyseries.api.space import Space
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Constant
from lazyseries.definitions.problem import Problem
from lazyseries.domains.registry import common_domain, domain_of
from lazyseries.errors import LazySeriesError
from lazyseries.solvers.solve import solve_problem
from lazyseries.syntax.reader import Given, name_of, read_problem
from lazyseries.zerotest.lifting import record_equations


class NoSuchUnknown(LazySeriesError, KeyError):
    """A solution was asked for a name that it does not hold."""


class Solution(Mapping[Any, Series]):
    """A mapping from each unknown to its series; `solve` makes it.

    >>> import lazyseries as ls
    >>> ls.solve("y' = y; y(0) = 1")
    y = 1 + x + 1/2*x^2 + 1/6*x^3 + 1/24*x^4 + 1/120*x^5 + 1/720*x^6 + 1/5040*x^7 + O(x^8)
    """

    def __init__(self, problem: Problem, series: dict[str, Series], explanation: tuple[str, ...]) -> None:
        self._problem, self._series, self._explanation = problem, series, explanation

    def __getitem__(self, key: Any) -> Series:
        try:
            return self._series[name_of(key)]
        except (KeyError, LazySeriesError):
            raise NoSuchUnknown(f"the unknowns are {', '.join(self._series)}, not {key}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._series)

    def __len__(self) -> int:
        return len(self._series)

    def explain(self) -> str:
        """How the problem was solved, and what that assumes of its parameters.

        >>> import lazyseries as ls
        >>> "a != 0" in ls.solve("a*y' = y; y(0) = 1").explain()
        True
        """
        return "\n".join(self._explanation)

    def __repr__(self) -> str:
        return "\n".join(f"{name} = {series}" for name, series in self._series.items())

    def _repr_latex_(self) -> str:
        rows = (
            f"{latex_name(name)} &= {series._repr_latex_()[1:-1]}" for name, series in self._series.items()
        )
        return r"$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$"


def solve(
    problem: Any,
    *,
    ics: Any = None,
    variables: Any = None,
    unknowns: Any = None,
    domain: Any = None,
    method: str = "auto",
    generic: bool = False,
) -> Solution:
    """The only power series solution of algebraic, functional or differential equations.

    Raises `NoSolution` or `NotUnique` otherwise. `generic=True` turns missing initial values into symbols.

    >>> import lazyseries as ls
    >>> ls.solve("y' = 1 + y^2; y(0) = 0")["y"][7]
    mpq(17,315)
    """
    return solved(*read(problem, ics, variables, unknowns, domain, method), bool(generic))


def solved(stated: Problem, space: Space, generic: bool) -> Solution:
    """The solution in the space or, if it needs one, in a wider one."""

    def attempt(space: Space) -> Solution:
        outcome = solve_problem(stated, space.scope, generic)
        series = {name: Series(node, space)._checked() for name, node in outcome.series.items()}
        if any(f._space.domain is not space.domain for f in series.values()):
            wide = replace(space, domain=reduce(common_domain, (f._space.domain for f in series.values())))
            series = {name: Series(f._node, wide) for name, f in series.items()}
        if space.domain.exact:
            record_equations(stated, outcome.series)
        return Solution(stated, series, outcome.explanation)

    return space.attempt(attempt)


def read(
    problem: Any, ics: Any, variables: Any, unknowns: Any, domain: Any, method: Any
) -> tuple[Problem, Space]:
    """The problem, and the space in which to solve it. Floating-point data choose a floating domain."""
    given = [value for value in ics.values() if isinstance(value, Series)] if isinstance(ics, Mapping) else []
    if given:
        ics = {key: _given(value) if isinstance(value, Series) else value for key, value in ics.items()}
    stated = read_problem(problem, ics=ics, variables=variables, unknowns=unknowns)
    space = Space.requested(stated.frame, domain, method)
    if domain is None:
        constants = [
            node for node in walk(datum.value for datum in stated.data) if isinstance(node, Constant)
        ]
        domains = [domain_of(node.value) for node in constants if type(node.value) not in (float, complex)]
        space = replace(
            space, domain=reduce(common_domain, domains + [f._space.domain for f in given], space.domain)
        )
    return stated, space


def _given(series: Series) -> Given:
    return Given(series._embedded(), series._space.frame)
