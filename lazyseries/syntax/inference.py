"""Find the unknowns and the variables that the user did not declare."""

from collections import Counter
from collections.abc import Sequence

from lazyseries.errors import BadInput
from lazyseries.syntax.scope import CONSTANTS, Scope
from lazyseries.syntax.tree import Call, Diff, Integrate, Name, Statement, Tree, brief, walk


def literal_names(trees: Sequence[Tree]) -> set[str]:
    """The names that came from SymPy."""
    return {tree.name for tree in trees if isinstance(tree, Name | Call) and tree.place.text is None}


def problem_scope(
    statements: Sequence[Statement], variables: tuple[str, ...], declared: tuple[str, ...]
) -> Scope:
    """The scope of a problem, with every name bound."""
    if both := set(variables) & set(declared):
        raise BadInput(f"{min(both)} is listed both in variables= and in unknowns=")
    trees = list(walk(*(side for statement in statements for side in (statement.left, statement.right))))
    names = dict.fromkeys(tree.name for tree in trees if isinstance(tree, Name | Call))
    sure = {*declared, *_differentiated(trees)}
    sure |= _given_values(statements, sure)
    alone = _alone(statements, trees)
    literal = {*variables, *declared, *literal_names(trees)}
    scope = Scope(variables or infer_variables(statements, trees, sure, alone, literal), literal)
    jets = {name: scope.jet(name) for name in names}
    found = {stem for name, (stem, orders) in jets.items() if orders or name in sure or name in alone}
    found = found - set(scope.variables)
    found |= _composed(statements, trees, found) - set(scope.variables)
    stems = dict.fromkeys(stem for stem, _ in jets.values())
    if absent := [name for name in declared if name not in stems]:
        raise BadInput(f"{absent[0]} is listed in unknowns=, but the problem does not mention it")
    scope.unknowns = tuple(dict.fromkeys((*declared, *(stem for stem in stems if stem in found))))
    if not scope.unknowns:
        likely = (*(tree.name for tree in trees if isinstance(tree, Call)), *_integrated(trees), *names)
        guess = next((name for name in likely if name not in scope.variables and name not in CONSTANTS), "y")
        raise statements[0].left.place.error(
            "no name is differentiated, given data or alone on a left side, so there is no unknown; "
            f'name it, as in unknowns="{brief(guess)}"'
        )
    scope.bind(trees)
    return scope


def _differentiated(trees: Sequence[Tree]) -> set[str]:
    """The names that are themselves differentiated, and SymPy's undefined functions."""
    found = set()
    for tree in trees:
        if isinstance(tree, Call) and (tree.orders or tree.place.text is None):
            found.add(tree.name)
        elif isinstance(tree, Diff) and isinstance(operand := tree.parts[0], Name | Call):
            plain = all(isinstance(part, Name) for part in operand.parts)
            if plain and all(by != operand.name for by, _ in tree.orders):
                found.add(operand.name)
    return found


def _integrated(trees: Sequence[Tree]) -> list[str]:
    integrands = (tree.parts[0] for tree in trees if isinstance(tree, Integrate))
    return [integrand.name for integrand in integrands if isinstance(integrand, Name)]


def _given_values(statements: Sequence[Statement], known: set[str]) -> set[str]:
    """The y of y(0) = ..., y(x) = ... and 1 = y(0)."""
    found = set()
    for statement in statements:
        left, right = statement.left, statement.right
        if not statement.relation:
            continue
        if isinstance(left, Call):
            if all(isinstance(part, Name) or _is_number(part) for part in left.parts):
                found.add(left.name)
        elif isinstance(right, Call) and any(map(_is_number, right.parts)):
            others = (tree for tree in walk(left) if isinstance(tree, Name | Call))
            if not any(isinstance(tree, Call) or tree.name in known for tree in others):
                found.add(right.name)
    return found


def _is_number(root: Tree) -> bool:
    return all(tree.name in CONSTANTS for tree in walk(root) if isinstance(tree, Name | Call))


def _alone(statements: Sequence[Statement], trees: Sequence[Tree]) -> set[str]:
    """The names alone on a left side. Beside SymPy's undefined functions a symbol is a parameter."""
    functions = any(isinstance(tree, Call) and tree.place.text is None for tree in trees)
    lefts = [s.left for s in statements if s.relation == "=" and isinstance(s.left, Name)]
    return {left.name for left in lefts if left.symbol is None or not functions} - {"pi", "Pi"}


def _composed(statements: Sequence[Statement], trees: Sequence[Tree], found: set[str]) -> set[str]:
    """The F of F(2*x) = ..., unless it may be a factor, as in a(1 + x) = y'."""
    heads = {s.left.name for s in statements if isinstance(s.left, Call) and "_" not in s.left.name}
    calls = Counter(tree.name for tree in trees if isinstance(tree, Call))
    return {name for name in heads if calls[name] > 1 or not found}


def infer_variables(
    statements: Sequence[Statement], trees: Sequence[Tree], sure: set[str], alone: set[str], literal: set[str]
) -> tuple[str, ...]:
    """The variables that derivatives and arguments name, or else x or t."""
    names = {tree.name for tree in trees if isinstance(tree, Name | Call)}
    calls = [tree for tree in trees if isinstance(tree, Call) and tree.name in sure | alone]
    arguments = {part.name for call in calls for part in call.parts if isinstance(part, Name)}
    arguments -= {*sure, *CONSTANTS}
    named = _operator_variables(trees)
    if not any(by is None for tree in trees if isinstance(tree, Diff | Call) for by, _ in tree.orders):
        letters = (set("txyz") - sure) | arguments
        suffixes = (name.rpartition("_")[2] for name in names - literal if "_" in name)
        named |= {letter for suffix in suffixes if set(suffix) <= letters for letter in suffix}
    if len(named) > 1 or any(len(call.parts) > 1 for call in calls):
        return _ordered(named | arguments, calls, names - sure - alone - set(CONSTANTS))
    if called := _argument_variable(statements, arguments, sure | alone, named):
        return (called,)
    default = _default_variable(names, sure, alone)
    if named and default in names - named - sure - alone:
        raise BadInput(
            f'the variable may be {min(named)} or {default}; say which, as in variables="{min(named)}"'
        )
    if named:
        return tuple(named)
    if default in sure:
        raise BadInput('x and t are both unknowns; name the variable, as in variables="s"')
    return (default if default in names else _sole_symbol(trees, sure | alone) or default,)


def _operator_variables(trees: Sequence[Tree]) -> set[str]:
    named = {
        by for tree in trees if isinstance(tree, Diff | Call) for by, _ in tree.orders if isinstance(by, str)
    }
    return named | {tree.variable for tree in trees if isinstance(tree, Integrate) and tree.variable}


def _default_variable(names: set[str], sure: set[str], alone: set[str]) -> str:
    if "x" in sure or "t" in names - sure and ("x" not in names or "x" in alone):
        return "t"
    return "x"


def _argument_variable(
    statements: Sequence[Statement], arguments: set[str], unknowns: set[str], named: set[str]
) -> str | None:
    """The z of y'(z) = y(z), but not the a of y' = y; y(a) = 1."""
    if named or not arguments:
        return min(named & arguments, default=None)
    for usual in ("x", "t"):
        if usual in arguments:
            return usual
    groups = [list(walk(statement.left, statement.right)) for statement in statements]
    bare = [g for g in groups if any(isinstance(tree, Name) and tree.name in unknowns for tree in g)]
    parts = (
        part for group in bare or groups for tree in group if isinstance(tree, Call) for part in tree.parts
    )
    return next((part.name for part in parts if isinstance(part, Name) and part.name in arguments), None)


def _sole_symbol(trees: Sequence[Tree], unknowns: set[str]) -> str | None:
    """SymPy input without x and t is in its only symbol."""
    if any(isinstance(tree, Name | Call) and tree.place.text is not None for tree in trees):
        return None
    symbols = sorted({tree.name for tree in trees if isinstance(tree, Name)} - unknowns)
    if len(symbols) > 1:
        raise BadInput(
            f'any of {brief(", ".join(symbols))} may be the variable; give variables="{symbols[0]}"'
        )
    return symbols[0] if symbols else None


def _ordered(names: set[str], calls: Sequence[Call], others: set[str]) -> tuple[str, ...]:
    """Several variables, in the order that the arguments show; x, y and z are in that order anyway."""
    places: dict[int, str] = {}
    for call in sorted(calls, key=lambda call: not all(isinstance(part, Name) for part in call.parts)):
        for position, part in enumerate(call.parts):
            if isinstance(part, Name) and part.name in names and part.name not in places.values():
                places.setdefault(position, part.name)
    rest = sorted(names - set(places.values()))
    count = max((len(call.parts) for call in calls), default=len(names))
    if count != len(names) or len(rest) > 1 and not set(rest) <= set("xyz"):
        likely = [*places.values(), *rest, *sorted(name for name in others - names if "_" not in name)]
        example = " ".join(sorted(names) if len(names) > 1 else likely if len(likely) == count else "tx")
        raise BadInput(
            f'the variables or their order are unclear; list them, as in variables="{brief(example)}"'
        )
    return tuple(places.get(position) or rest.pop(0) for position in range(count))
