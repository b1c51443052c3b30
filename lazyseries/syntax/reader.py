"""The entry points: problems, expressions and claims, from text or SymPy."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction

from lazyseries import limits
from lazyseries.definitions.nodes import Constant, Node, Unknown, Variable
from lazyseries.definitions.problem import Datum, Equation, Frame, Problem
from lazyseries.errors import BadInput, LimitExceeded, Unsupported
from lazyseries.syntax.data import Given, coordinate, datum, expansion_point, mentions_unknown, reachable
from lazyseries.syntax.inference import infer_variables, literal_names, problem_scope
from lazyseries.syntax.lowering import Lowering
from lazyseries.syntax.parser import parse
from lazyseries.syntax.scope import Scope
from lazyseries.syntax.slips import check_argument_order, check_bracketed_factors, check_joined_factors
from lazyseries.syntax.spelling import CALLABLE, NAME, canonical, plain
from lazyseries.syntax.symbolic import NOWHERE, shown, statement_of, tree_of
from lazyseries.syntax.tree import Call, Name, Number, Place, Statement, Tree, brief, walk

__all__ = ["Given", "name_of", "read_claim", "read_expression", "read_problem", "split_names"]

_NAME = re.compile(NAME)
_APPLIED = re.compile(rf"({NAME})(?:\( *{NAME}(?: *, *{NAME})* *\))?")


@contextmanager
def _bounded_depth() -> Iterator[None]:
    """SymPy recurses on nested constants, and the caller may have used most of the stack."""
    try:
        yield
    except RecursionError:
        raise LimitExceeded("the expression is nested too deeply; name its parts as unknowns") from None


@_bounded_depth()
def read_problem(problem: Any, *, ics: Any = None, variables: Any = None, unknowns: Any = None) -> Problem:
    """A problem from text, SymPy or a list of these, with more data in `ics`.

    >>> problem = read_problem("y'' = a*y; y(1) = 2", ics={"y'(1)": 0})
    >>> problem.frame, problem.parameters, [datum.orders for datum in problem.data]
    (Frame(variables=('x',), point=(1,)), (a,), [(0,), (1,)])
    """
    names = _variables(variables)
    statements = _statements(problem, names)
    if not statements:
        raise Place(problem if isinstance(problem, str) else None).error("the problem has no equation")
    statements += _conditions(ics, names)
    scope = problem_scope(statements, names, split_names(unknowns))
    check_argument_order(statements, scope)
    check_bracketed_factors(statements, scope)
    nodes = {name: Unknown(name) for name in scope.unknowns}
    lowering = Lowering(scope, _origin(scope.variables), nodes)
    point = expansion_point(statements, lowering)
    if point != lowering.frame.point:
        lowering = Lowering(scope, Frame(scope.variables, point), nodes)
    stated = _problem(statements, lowering)
    if len(stated.equations) < len(stated.unknowns):
        check_joined_factors(statements, scope, {datum.unknown.name for datum in stated.data})
    return stated


@_bounded_depth()
def read_expression(
    expr: Any, *, variables: Any = None, at: Any = None
) -> tuple[Node, Frame, tuple[Any, ...]]:
    """The node, the frame and the parameters of an expression without unknowns.

    `at` is a value, one for each variable, or a mapping from variables to values.

    >>> read_expression("sin(a*t)", at="pi/2")[1:]
    (Frame(variables=('t',), point=(pi/2,)), (a,))
    """
    names = _variables(variables)
    statement = _only(expr, names, "expression")
    if statement.relation:
        raise statement.right.place.error("expected an expression, and this is an equation; use solve")
    trees = list(walk(statement.left))
    literal = {*names, *literal_names(trees)}
    scope = Scope(names or infer_variables([statement], trees, set(), set(), literal), literal)
    coordinates = _coordinates(at, scope.variables)
    scope.bind([*trees, *walk(*coordinates)])
    origin = Lowering(scope, _origin(scope.variables), {})
    frame = Frame(scope.variables, tuple(_coordinate(tree, origin) for tree in coordinates))
    return Lowering(scope, frame, {}).node(statement.left), frame, _parameters(scope)


@_bounded_depth()
def read_claim(
    claim: Any, given: Problem | None, *, variables: Any = None
) -> tuple[Equation, Frame, tuple[Any, ...]]:
    """A claim on the unknowns of `given`, its frame, and the parameters of both.

    >>> given = read_problem("y' = a*y; y(0) = 1")
    >>> equation, frame, parameters = read_claim("y = exp(b*x)", given)
    >>> equation.left is given.unknowns[0], parameters
    (True, (a, b))
    """
    names = _variables(variables)
    statement = _only(claim, given.frame.variables if given else names, "claim")
    if statement.relation == "!=":
        raise Unsupported("a claim is an equation; test a = b, and negate the verdict")
    trees = list(walk(statement.left, statement.right))
    literal = {*names, *literal_names(trees)}
    if given is None:
        frame = _origin(names or infer_variables([statement], trees, set(), set(), literal))
        given = Problem(frame, (), ())
    else:
        frame = _claim_frame(given, trees, names)
    unknowns = {unknown.name: unknown for unknown in given.unknowns}
    parameters = {symbol.name: symbol for symbol in given.parameters}
    scope = Scope(frame.variables, {*literal, *unknowns, *parameters}, tuple(unknowns), {}, parameters)
    scope.bind(trees)
    return Lowering(scope, frame, unknowns).equation(statement), frame, _parameters(scope)


def name_of(key: Any) -> str:
    """The name of an unknown or a variable, given as text, a symbol, a function y or y(t).

    >>> y, t = sympy.Function("y"), sympy.Symbol("t")
    >>> name_of(y), name_of(y(t)), name_of("y(t)"), name_of(t)
    ('y', 'y', 'y', 't')
    """
    if isinstance(key, str):
        match = _APPLIED.fullmatch(plain(key).strip())
        return canonical(match[1]) if match else key
    if isinstance(key, sympy.Symbol | UndefinedFunction):
        return str(key.name)
    if isinstance(key, AppliedUndef) and all(argument.is_Symbol for argument in key.args):
        return str(key.name)
    raise BadInput(f"expected a name, a SymPy symbol or an undefined function, not {brief(shown(key))}")


def split_names(spec: Any) -> tuple[str, ...]:
    """The names in `variables=` or `unknowns=`; none for None.

    >>> split_names("t, x y"), split_names([sympy.Symbol("t"), "x"])
    (('t', 'x', 'y'), ('t', 'x'))
    """
    if spec is None:
        return ()
    if isinstance(spec, set | frozenset):
        raise BadInput("the order of the names matters; give a list, not a set")
    names: dict[str, None] = {}
    for item in spec if isinstance(spec, Sequence | sympy.Tuple) and not isinstance(spec, str) else [spec]:
        for word in re.findall(r"(?:\([^()]*\)|[^\s,])+", item) if isinstance(item, str) else [item]:
            name = name_of(word)
            if isinstance(word, str) and not _NAME.fullmatch(name):
                raise BadInput(f"{brief(word)!r} is not a name: a letter, then letters, digits or _")
            if isinstance(word, str) and name.lower() in CALLABLE:
                raise BadInput(f"{name} is a function; choose another name")
            if name in names:
                raise BadInput(f"the name {brief(name)} is listed twice")
            names[name] = None
    if not names:
        raise BadInput("the list of names is empty")
    return tuple(names)


def _variables(spec: Any) -> tuple[str, ...]:
    names = split_names(spec)
    _origin(names)
    return names


def _origin(variables: tuple[str, ...]) -> Frame:
    if len(variables) > limits.MAX_VARIABLES:
        raise LimitExceeded(f"there are more variables than the limit of {limits.MAX_VARIABLES}")
    return Frame(variables, (sympy.S.Zero,) * len(variables))


def _parameters(scope: Scope) -> tuple[Any, ...]:
    return tuple(scope.parameters[name] for name in sorted(scope.parameters))


def _statements(source: Any, variables: tuple[str, ...]) -> list[Statement]:
    if isinstance(source, str):
        return parse(source, variables)
    if isinstance(source, list | tuple | sympy.Tuple | sympy.MatrixBase):
        return [statement for item in source for statement in _statements(item, variables)]
    return [statement_of(source)]


def _only(source: Any, variables: tuple[str, ...], what: str) -> Statement:
    statements = _statements(source, variables)
    if not statements:
        raise Place(source if isinstance(source, str) else None).error(f"the {what} is empty")
    if len(statements) > 1:
        raise statements[1].left.place.error(f"expected one {what}, and a second one follows")
    return statements[0]


def _value(source: Any, variables: tuple[str, ...]) -> Tree:
    if not isinstance(source, str):
        return tree_of(source)
    statement = _only(source, variables, "value")
    if statement.relation:
        raise statement.right.place.error("expected a value, and this is an equation")
    return statement.left


def _conditions(ics: Any, variables: tuple[str, ...]) -> list[Statement]:
    if not isinstance(ics, Mapping):
        return [] if ics is None else _statements(ics, variables)
    statements = []
    for key, value in ics.items():
        left = _value(key, variables)
        if not isinstance(left, Call):
            raise BadInput(f"a key of ics is a value such as y(0) or y'(0), not {brief(shown(key))}")
        series = isinstance(value, Given)
        right = Number(NOWHERE, (), value) if series else _value(value, variables)
        text = "the given series" if series else shown(value)
        statements.append(Statement(left, "=", right, f"{shown(key)} = {text}"))
    return statements


def _problem(statements: Sequence[Statement], lowering: Lowering) -> Problem:
    equations: list[Equation] = []
    inequations: list[Equation] = []
    data: list[Datum] = []
    for statement in statements:
        left, right = statement.left, statement.right
        if found := datum(statement, lowering):
            data.append(found)
        elif isinstance(right, Number) and isinstance(right.value, Given):
            raise BadInput(
                f"in {brief(statement.text)} some argument must be a constant, and the others variables"
            )
        elif not statement.relation and not mentions_unknown(left, lowering.scope):
            raise left.place.error(f"the statement {brief(statement.text)} has no unknown and no '='")
        else:
            (inequations if statement.relation == "!=" else equations).append(lowering.equation(statement))
    unknowns, parameters = tuple(lowering.unknowns.values()), _parameters(lowering.scope)
    return Problem(lowering.frame, unknowns, tuple(equations), tuple(inequations), tuple(data), parameters)


def _coordinates(at: Any, variables: tuple[str, ...]) -> list[Tree]:
    if isinstance(at, Mapping):
        values = {name_of(key): value for key, value in at.items()}
        if stray := set(values) - set(variables):
            raise BadInput(
                f"at= names {min(stray)}, which is not among the variables ({', '.join(variables)})"
            )
        at = [values.get(name, 0) for name in variables]
    if at is None:
        at = [0] * len(variables)
    if isinstance(at, str):
        statements = parse(at, variables)
        if any(statement.relation for statement in statements):
            raise BadInput('at= is the value alone, as in at="pi/2"')
        trees = [statement.left for statement in statements]
    else:
        trees = [_value(v, variables) for v in (at if isinstance(at, list | tuple | sympy.Tuple) else [at])]
    if len(trees) != len(variables):
        raise BadInput(
            f"at= needs one value for each variable ({', '.join(variables)}), and has {len(trees)}"
        )
    return trees


def _coordinate(tree: Tree, origin: Lowering) -> Any:
    node = origin.node(tree)
    if not isinstance(node, Constant):
        raise tree.place.error("the expansion point must be a constant")
    return coordinate(node.value)


def _claim_frame(given: Problem, trees: Sequence[Tree], declared: tuple[str, ...]) -> Frame:
    """The problem's frame. The claim may name as t the variable that the problem left unnamed."""
    frame = given.frame
    if declared and declared != frame.variables:
        raise BadInput(
            f"variables= differs from the variables of the given problem ({', '.join(frame.variables)})"
        )
    taken = {unknown.name for unknown in given.unknowns} | {symbol.name for symbol in given.parameters}
    fresh = {tree.name for tree in trees if isinstance(tree, Name)} - taken
    if declared or len(frame.variables) > 1 or frame.variables[0] in fresh:
        return frame
    if "x" in fresh:
        raise BadInput(
            f"the problem is in {frame.variables[0]} and the claim in x; use one name, or give variables="
        )
    nodes = reachable([equation.residual for equation in given.equations])
    if "t" in fresh and frame.variables == ("x",) and not any(isinstance(node, Variable) for node in nodes):
        return Frame(("t",), frame.point)
    return frame
