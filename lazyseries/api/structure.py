"""`structure`: the structural analysis of a constrained system, and its consistent points."""

from typing import Any

import sympy

from lazyseries import budget
from lazyseries.api.structure_data import PointReader
from lazyseries.api.structure_report import Table, as_html, as_text, report
from lazyseries.caching import cached_property
from lazyseries.errors import Unsupported
from lazyseries.solvers.structural.analysis import Analysis
from lazyseries.solvers.structural.jets import JetSpace
from lazyseries.syntax.reader import read_problem


def structure(problem: Any, *, variables: Any = None, unknowns: Any = None) -> "Structure":
    """Pryce's structural analysis of a square system, with respect to its first variable.

    Print the result to see its tables, or why the method fails.

    >>> s = structure("X'' + lam*X = 0; Y'' + lam*Y = -g; X^2 + Y^2 = 1", variables="t", unknowns="X Y lam")
    >>> s.c, s.d, s.index, s.dof
    ([0, 0, 2], [2, 2, 0], 3, 2)
    """
    return Structure(problem, variables, unknowns)


class Structure:
    """The result of `structure`. Rows follow the equations, and columns the unknowns.

    A field that the analysis cannot give raises `Unsupported`, with the reason.

    >>> str(structure("x' = y", unknowns="x y")).splitlines()[0]
    'Structural analysis fails, as the system is not square: 1 equation for 2 unknowns (x, y).'
    """

    def __init__(self, source: Any, variables: Any, unknowns: Any) -> None:
        problem = read_problem(source, variables=variables, unknowns=unknowns)
        space = JetSpace(problem)
        self._original = Analysis(space, [space.read(equation) for equation in problem.equations])
        self._analysis, self._slopes = self._original.in_better_coordinates() or (self._original, ())
        self._reader = PointReader(source, problem, self._original)

    @property
    def signature(self) -> list[list[int | None]]:
        """The highest order in time of each unknown in each equation; None where it is absent.

        >>> structure("x' = y; x = t^2", unknowns="x y").signature
        [[1, 0], [0, None]]
        """
        return [list(row) for row in self._analysis.signature]

    @property
    def c(self) -> list[int]:
        """How often each equation must be differentiated.

        >>> structure("x' = y; x = t^2", unknowns="x y").c
        [0, 1]
        """
        return list(self._analysis.offsets[0])

    @property
    def d(self) -> list[int]:
        """The highest order of each unknown in the prolonged system.

        >>> structure("x' = y; x = t^2", unknowns="x y").d
        [1, 0]
        """
        return list(self._analysis.offsets[1])

    @property
    def index(self) -> int:
        """The structural index: the largest c, plus one if some d is zero.

        >>> structure("x' = y; x = t^2", unknowns="x y").index
        2
        """
        return self._analysis.index

    @property
    def dof(self) -> int:
        """The degrees of freedom: constants for an ODE, and functions of the other variables for a PDE.

        >>> structure("u_tt = u_xx", variables="t x").dof
        2
        """
        return self._analysis.dof

    @property
    def blocks(self) -> list[list[Any]]:
        """The prolonged system as lists of SymPy expressions that vanish, in the order of solving.

        >>> structure("x' = y; x = t^2", unknowns="x y").blocks
        [[-t**2 + x(t)], [-y(t) + Derivative(x(t), t), -2*t + Derivative(x(t), t)]]
        """
        return [list(block) for block in self._blocks]

    @cached_property
    def _blocks(self) -> list[list[Any]]:
        analysis = self._analysis
        return [[analysis.space.written(analysis.prolonged(i, (k,))) for i, k in s] for s in analysis.stages]

    @cached_property
    def jacobian(self) -> Any:
        """The SymPy matrix of the last block, differentiated by the derivatives of order d.

        >>> structure("x' = y; x^2 = 1 + t", unknowns="x y").jacobian.tolist()
        [[1, -1], [2*x(t), 0]]
        """
        rows, written = self._analysis.jacobian, self._analysis.space.written
        matrix = sympy.zeros(len(rows))
        for i, row in enumerate(rows):
            for j, entry in row.items():
                matrix[i, j] = written(entry)
        return matrix.as_immutable()

    def consistent_points(
        self, fixed: Any = None, real: bool = True, *, guess: Any = None, precision: int | None = None
    ) -> list[dict[str, Any]]:
        """Initial values that meet every hidden constraint, and at which the Jacobian is nonsingular.

        `fixed` and `guess` are data, as text or a dict; `fixed` may name the time alone, as in "t = 0.4".
        Freedom that is left is used up by a seeded choice. Each point is a dict for `solve`'s `ics=`, with
        floats of `precision` bits: by default 53, or as many as floats in the data have.

        >>> s = structure("x' = y; x^2 = 4 + t", unknowns="x y")
        >>> s.consistent_points("t = 0")[1]
        {'x(0)': mpfr('2.0'), "x'(0)": mpfr('0.25'), 'y(0)': mpfr('0.25')}
        """
        if self._slopes and self._original.failure:
            raise Unsupported(
                f"in the given coordinates {self._original.failure}; for consistent points, "
                "state the equations and their data in the coordinates that this structure prints"
            )
        self._original.require_success()
        with budget.time_limit(budget.DEFAULT_SECONDS):
            return self._reader.points(fixed, guess, real, precision)

    def _report(self) -> list[str | Table]:
        return report(self._original, self._analysis, self._slopes)

    def __repr__(self) -> str:
        return as_text(self._report())

    def _repr_html_(self) -> str:
        return as_html(self._report())
