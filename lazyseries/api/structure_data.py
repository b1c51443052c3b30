"""The arguments of `consistent_points`: read, checked and handed to the solver."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from lazyseries.definitions.expressions import to_sympy
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Compose, Constant, rational_value
from lazyseries.definitions.problem import Datum, Problem
from lazyseries.domains.floating import real_field
from lazyseries.errors import BadInput
from lazyseries.solvers.structural.analysis import Analysis
from lazyseries.solvers.structural.jets import Jet
from lazyseries.solvers.structural.newton import Accuracy
from lazyseries.solvers.structural.points import Fixed, PointProblem
from lazyseries.syntax.reader import read_problem

_DOUBLE = 53


class _Stated(NamedTuple):
    """What one argument says: data, coordinates of the point, and values such as `y = 1` with no point."""

    data: list[Fixed]
    coordinates: list[tuple[int, Any]]
    unplaced: dict[Jet, Any]


class PointReader:
    """Reads data beside the source of a problem, so that names mean what they do there."""

    def __init__(self, source: Any, problem: Problem, analysis: Analysis) -> None:
        self.source = list(source) if isinstance(source, list) else source
        self.problem = problem
        self.analysis = analysis

    def points(self, fixed: Any, guess: Any, real: bool, bits: int | None) -> list[dict[str, Any]]:
        if not isinstance(real, bool):
            raise BadInput(f"real= is True or False, not {real!r}")
        known, near = self._read(fixed), self._read(guess)
        nonzero = self._nonzero_values()
        stated = list(enumerate(self.problem.frame.point)) if nonzero else []
        frame = replace(self.problem.frame, point=self._origin(stated + known.coordinates + near.coordinates))
        names = self.analysis.space.names
        for j, orders in known.unplaced:
            raise BadInput(f"a fixed value needs its point, as in {frame.datum_name(names[j], orders)} = ...")
        if any(datum.free for datum in near.data if datum not in known.data):
            raise BadInput("a guess is a number for each derivative, not a function")
        start = {datum.jet: datum.value for datum in near.data if datum not in known.data} | near.unplaced
        accuracy = _accuracy(bits, [*self.analysis.equations, *(d.value for d in known.data), *frame.point])
        points = PointProblem(self.analysis, frame.point, known.data, nonzero, start, real, accuracy).points()
        return [
            {frame.datum_name(names[j], orders, free): value for ((j, orders), free), value in point.items()}
            for point in points
        ]

    def _nonzero_values(self) -> list[Any]:
        """The inequations on values, such as y(0) != 2. Those on series are not decided at a point."""
        space, frame, found = self.analysis.space, self.problem.frame, []
        for inequation in self.problem.inequations:
            values = {
                to_sympy(node, frame): space.symbol(jet)
                for node in walk([inequation.residual])
                if isinstance(node, Compose)
                and all(rational_value(inner) == 0 for inner in node.inners)
                and (jet := space.jet_of(to_sympy(node.outer, frame)))
            }
            expression = to_sympy(inequation.residual, frame).xreplace(values)
            if values and not expression.has(AppliedUndef, *space.variables):
                found.append(expression)
        return found

    def _with(self, stated: Any) -> Problem:
        """The problem with more statements. A float for a variable is the decimal that it prints as."""
        variables, names = self.problem.frame.variables, self.analysis.space.names
        coordinates, arguments = [], f"({', '.join(variables)})"
        if isinstance(stated, Mapping):
            coordinates = [f"{key} = {value}" for key, value in stated.items() if str(key) in variables]
            stated = {
                key if "(" in str(key) else f"{key}{arguments}": value
                for key, value in stated.items()
                if str(key) not in variables
            }
        problem = read_problem([self.source, *coordinates], ics=stated, variables=variables, unknowns=names)
        if stray := problem.unknowns[len(names) :]:
            raise BadInput(f"{stray[0].name} is not among the unknowns ({', '.join(names)})")
        if problem.parameters:
            symbols = ", ".join(map(str, problem.parameters))
            raise BadInput(f"consistent points are numerical: write numbers in place of {symbols}")
        if len(problem.inequations) > len(self.problem.inequations):
            raise BadInput(f"`{problem.inequations[-1].text}` is no value of an unknown or a variable")
        return problem

    def _read(self, stated: Any) -> _Stated:
        space, problem = self.analysis.space, self._with(stated)
        placed = {i for datum in problem.data for i in range(len(space.variables)) if i not in datum.free}
        data = [self._fixed(datum, problem) for datum in problem.data]
        found = _Stated(data, [(i, problem.frame.point[i]) for i in placed], {})
        for equation in problem.equations[len(self.problem.equations) :]:
            left, right = (to_sympy(side, problem.frame) for side in (equation.left, equation.right))
            if isinstance(equation.right, Constant) and left in space.variables:
                found.coordinates.append((space.variables.index(left), right))
            elif isinstance(equation.right, Constant) and (jet := space.jet_of(left)):
                found.unplaced[jet] = right
            else:
                raise BadInput(f"`{equation.text}` is no value of an unknown or a variable")
        return found

    def _fixed(self, datum: Datum, problem: Problem) -> Fixed:
        jet = Jet(self.analysis.space.names.index(datum.unknown.name), datum.orders)
        return Fixed(jet, datum.free, to_sympy(datum.value, problem.frame).doit())

    def _origin(self, coordinates: list[tuple[int, Any]]) -> tuple[Any, ...]:
        names, origin = self.problem.frame.variables, dict[int, Any]()
        for i, value in coordinates:
            if not (origin.setdefault(i, value) - value).is_zero:
                raise BadInput(f"{names[i]} is both {origin[i]} and {value}; give all values at one point")
        return tuple(origin.get(i, sympy.S.Zero) for i in range(len(names)))


def _accuracy(bits: int | None, expressions: list[Any]) -> Accuracy:
    data_bits = min((number._prec for e in expressions for number in e.atoms(sympy.Float)), default=None)
    bits = data_bits or _DOUBLE if bits is None else real_field(bits).precision
    if data_bits is not None and bits > data_bits:
        raise BadInput(
            f"precision={bits} is more than the {data_bits} bits of a float in the problem or its data; "
            'write it exactly, as in the text "0.6"'
        )
    return Accuracy(bits, data_bits)
