"""`decompose`, and the regular differential systems that it gives."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lazyseries import budget
from lazyseries.api.printing import expression_latex, latex_name
from lazyseries.definitions.problem import Problem
from lazyseries.diffalg import Polynomial, Ranking
from lazyseries.diffalg.rosenfeld import RegularSystem
from lazyseries.domains.scalars import as_integer
from lazyseries.errors import BadInput
from lazyseries.solvers.decomposition import needed_data, regular_systems
from lazyseries.solvers.polynomials import Translator
from lazyseries.syntax.reader import read_problem, split_names

_SPELLING = 'write ranking="u > v w", ranking=["u", ["v", "w"]] or a matrix of integers'


class DifferentialSystem:
    """One case of a decomposition. `str` gives it as text that `solve` reads.

    `equations` vanish and `inequations` do not; they and the `leaders` are lists of SymPy expressions.
    `initial_data` names the data that fix a solution.

    >>> [system] = decompose("u_t = u*u_x", variables="t x")
    >>> system.equations, system.leaders, system.initial_data
    ([-u(t, x)*Derivative(u(t, x), x) + Derivative(u(t, x), t)], [Derivative(u(t, x), t)], ['u(0, x)'])
    """

    def __init__(self, system: RegularSystem, translator: Translator, symbols: dict[Any, Any]) -> None:
        def exported(polynomials: Iterable[Polynomial]) -> list[Any]:
            return [translator.to_sympy(p).xreplace(symbols) for p in polynomials]

        equations, inequations = ([*map(translator.scaled, part)] for part in system)
        self.equations = exported(equations)
        self.inequations = exported(inequations)
        self.leaders = exported(translator.ring.symbol(p.leader) for p in system.equations)
        self.initial_data = [
            translator.frame.datum_name(*cone.vertex, cone.free) for cone in needed_data(system, translator)
        ]
        self._statements = [f"{translator.to_text(p)} = 0" for p in equations]
        self._statements += [f"{translator.to_text(p)} != 0" for p in inequations]

    def __str__(self) -> str:
        return "; ".join(self._statements) or "0 = 0"

    def __repr__(self) -> str:
        return f"<{self}; needs {', '.join(self.initial_data) or 'no data'}>"

    def _repr_latex_(self) -> str:
        rows = [rf"{_latex(p)} &= 0" for p in self.equations]
        rows += [rf"{_latex(p)} &\neq 0" for p in self.inequations]
        return r"$\left\{\begin{aligned}" + r" \\ ".join(rows or ["0 &= 0"]) + r"\end{aligned}\right.$"


def decompose(
    problem: Any, *, variables: Any = None, unknowns: Any = None, ranking: Any = None
) -> list[DifferentialSystem]:
    """Split equations and inequations into regular differential systems, by Rosenfeld-Gröbner.

    Each solution solves exactly one of the systems, and the most general comes first. Parameters are
    indeterminates. Initial data in the problem only set the expansion point.

    The ranking is orderly by default. `"u > v w"` or `["u", ["v", "w"]]` eliminates u, and its names
    count as listed in `unknowns`. A matrix of integers gives rows of weights: one for each variable, then
    one for each unknown.

    >>> decompose("y'^2 = 4*y")
    [<y'^2 - 4*y = 0; y' != 0; needs y(0), y'(0)>, <y = 0; needs no data>]
    >>> decompose("u' = v; v' = -u", ranking="v > u")
    [<u'' + u = 0; v - u' = 0; needs u(0), u'(0)>]
    """
    rows = _matrix(ranking)
    blocks = None if ranking is None or rows else _blocks(ranking)
    if blocks and unknowns is None:
        unknowns = [*dict.fromkeys(name for block in blocks for name in block)]
    stated = read_problem(problem, variables=variables, unknowns=unknowns)
    with budget.time_limit(budget.DEFAULT_SECONDS):
        try:
            translator = Translator.of(stated, _ranking(stated, rows, blocks))
            symbols = _own_symbols(problem, stated)
            return [DifferentialSystem(s, translator, symbols) for s in regular_systems(stated, translator)]
        except budget.OutOfTime:
            raise budget.OutOfTime(
                "the decomposition did not end within the time limit; an orderly ranking is usually the "
                "fastest, and inequations cut off cases"
            ) from None


def _matrix(ranking: Any) -> list[list[int]]:
    """The rows of a ranking that is given by weights, and none for any other."""
    rows = ranking.tolist() if hasattr(ranking, "tolist") else ranking
    if not isinstance(rows, list | tuple) or not all(isinstance(row, list | tuple) for row in rows):
        return []
    whole = [[k for entry in row if (k := as_integer(entry)) is not None] for row in rows]
    return whole if all(len(found) == len(row) for found, row in zip(whole, rows)) else []


def _blocks(ranking: Any) -> list[tuple[str, ...]]:
    blocks = ranking.split(">") if isinstance(ranking, str) else ranking
    if not isinstance(blocks, list | tuple) or not blocks or any(block is None for block in blocks):
        raise BadInput(f"the ranking is not understood; {_SPELLING}")
    try:
        return [split_names(block) for block in blocks]
    except BadInput as error:
        raise BadInput(f"in the ranking, {error}; {_SPELLING}") from None


def _ranking(stated: Problem, rows: list[list[int]], blocks: list[tuple[str, ...]] | None) -> Ranking:
    names = [unknown.name for unknown in stated.unknowns]
    if blocks is None:
        return Ranking.matrix(names, len(stated.frame.variables), rows)
    if sorted(name for block in blocks for name in block) != sorted(names):
        raise BadInput(f"the ranking must name each unknown once, and nothing else: {', '.join(names)}")
    return Ranking.elimination(blocks)


def _own_symbols(problem: Any, stated: Problem) -> dict[Any, Any]:
    """The caller's SymPy variables and functions, which may carry assumptions, for the plain ones."""
    statements = problem if isinstance(problem, list | tuple | set) else [problem]
    atoms = {a for s in statements if isinstance(s, sympy.Basic) for a in s.atoms(sympy.Symbol, AppliedUndef)}
    plain = [sympy.Symbol(name) for name in stated.frame.variables]
    symbols = {sympy.Symbol(a.name): a for a in atoms if a.is_Symbol and a.name in stated.frame.variables}
    arguments = [symbols.get(variable, variable) for variable in plain]
    return symbols | {sympy.Function(a.name)(*plain): a.func(*arguments) for a in atoms if not a.is_Symbol}


def _latex(expression: Any) -> str:
    """LaTeX in which each function is named as a symbol is, so that no name is read as markup."""
    renamed = expression.replace(
        lambda e: isinstance(e, AppliedUndef), lambda e: sympy.Function(latex_name(e.name))(*e.args)
    )
    return expression_latex(renamed)
