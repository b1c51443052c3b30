"""Where the leading matrix is singular, or the equations are not square: Rosenfeld-Gröbner."""

from dataclasses import replace

from lazyseries import budget
from lazyseries.definitions import nodes
from lazyseries.definitions.graph import walk
from lazyseries.definitions.nodes import Node
from lazyseries.diffalg import Polynomial, Ranking
from lazyseries.engines.scope import Scope
from lazyseries.errors import Undecided, Unsupported
from lazyseries.solvers.assumptions import Assumptions
from lazyseries.solvers.ordinary.checks import first_term
from lazyseries.solvers.ordinary.parameters import generic_systems
from lazyseries.solvers.ordinary.system import Row, System
from lazyseries.solvers.ordinary.terms import holding, is_rational
from lazyseries.solvers.polynomials import Translator

_SECONDS = 15.0


def translator_of(system: System) -> Translator:
    """A ring for the system. Known series that are not rational, such as sin(x), are its last unknowns."""
    roots = [row.residual for row in (*system.rows, *system.nonzero)]
    live = holding(roots, set(system.unknowns))
    varying = holding(roots, {node for node in walk(roots) if isinstance(node, nodes.Variable)})

    def is_known(node: Node) -> bool:
        plain = is_rational(node) or isinstance(node, nodes.Variable | nodes.Derivative)
        return node in varying and node not in live and not plain

    found = filter(is_known, walk(roots, lambda node: () if is_known(node) else node.operands))
    known = {f"<series {i}>": node for i, node in enumerate(found, 1)}
    unknowns: dict[str, Node] = {unknown.name: unknown for unknown in system.unknowns}
    translator = Translator(
        system.frame, unknowns | known, roots, Ranking.elimination([[*unknowns], [*known]])
    )
    if translator.unproved:
        raise Unsupported("constants that may be algebraically related")
    return translator


def components(system: System, scope: Scope, assumed: Assumptions) -> list[System] | None:
    """Triangular systems that share out the solutions; None if they were not found."""
    try:
        with budget.time_limit(_SECONDS):
            return _components(system, scope, assumed)
    except (Unsupported, Undecided):
        budget.check()
        return None


def _components(system: System, scope: Scope, assumed: Assumptions) -> list[System]:
    translator = translator_of(system)
    names = [unknown.name for unknown in system.unknowns]
    blocks = [names, [name for name in translator.unknowns if name not in names]]

    def row(p: Polynomial, relation: str) -> Row:
        return Row(
            translator.to_node(p), f"{translator.to_text(p)} {relation} 0 (which follows by elimination)"
        )

    equations = [translator.cleared(r.residual).numerator for r in system.rows]
    inequations = [translator.cleared(r.residual).numerator for r in system.nonzero]
    found = []
    for chain, nonzero in generic_systems(translator, blocks, equations, inequations, assumed):
        known = [p for p in chain if p.leader.unknown not in names]
        if all(first_term(translator.to_node(p), scope) is None for p in known):
            rows = tuple(row(p, "=") for p in chain if p not in known)
            kept = tuple(row(p, "!=") for p in nonzero)
            found.append(replace(system, rows=rows, nonzero=kept, final=True, eliminated=True))
    return found
