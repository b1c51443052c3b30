"""Problems that can be read, but are likely not what was meant."""

from collections.abc import Collection, Sequence

from lazyseries.syntax.scope import Scope
from lazyseries.syntax.spelling import GREEK
from lazyseries.syntax.tree import Add, Call, Diff, Name, Statement, Tree, walk


def check_argument_order(statements: Sequence[Statement], scope: Scope) -> None:
    """Refuse u(x, t) throughout where the variables are t and x: it would be read as a composition."""
    if len(scope.variables) == 1:
        return
    swapped: dict[str, Tree] = {}
    straight = set()
    for tree in _trees(statements):
        if isinstance(tree, Name | Call) and scope.is_unknown(tree):
            names = tuple(part.name if isinstance(part, Name) else "" for part in tree.parts)
            if names in ((), scope.variables):
                straight.add(scope.jet(tree.name)[0])
            elif sorted(names) == sorted(scope.variables):
                swapped.setdefault(scope.jet(tree.name)[0], tree)
    for name, tree in swapped.items():
        if name not in straight:
            order = ", ".join(scope.variables)
            raise tree.place.error(f"the arguments of {name} are in the order ({order}); check variables=")


def check_bracketed_factors(statements: Sequence[Statement], scope: Scope) -> None:
    """Refuse the logistic equation written y' = y(1 - y): it would be read as a composition."""
    for statement in statements:
        trees = _trees([statement])
        if not any(isinstance(tree, Diff) for tree in trees):
            continue
        for call in trees:
            if isinstance(call, Call) and len(call.parts) == 1 and isinstance(call.parts[0], Add):
                inner = (t.name for t in walk(*call.parts) if isinstance(t, Name) and scope.is_unknown(t))
                if call.place.text is not None and (name := next(inner, None)):
                    raise call.place.error(
                        f"this may be a product or a composition; write {call.name}*(...), "
                        f"or {name}({scope.variables[0]}) inside the brackets"
                    )


def check_joined_factors(statements: Sequence[Statement], scope: Scope, with_data: Collection[str]) -> None:
    """Where equations are too few, refuse the unknown that a missing * makes, as in y'' + by' = 0."""
    meant = {*with_data, *scope.literal, *GREEK.values()}
    for tree in _trees(statements):
        if isinstance(tree, Name | Call) and scope.is_unknown(tree):
            name = scope.jet(tree.name)[0]
            if name not in meant and name[1:] in scope.unknowns:
                raise tree.place.error(
                    f"{name} looks like a product; write {name[0]}*{name[1:]}, or list it in unknowns="
                )


def _trees(statements: Sequence[Statement]) -> list[Tree]:
    return list(walk(*(side for statement in statements for side in (statement.left, statement.right))))
