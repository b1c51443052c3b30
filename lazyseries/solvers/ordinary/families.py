"""What a start-up finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.solvers.ordinary.coefficients import Case
from lazyseries.solvers.ordinary.resonances import Sequenced
from lazyseries.solvers.ordinary.system import System


@dataclass(frozen=True)
class Family:
    """Each value of the constants that the case and `excluded` allow gives one solution with that prefix.

    It is the only one of the `system`, which after an elimination is one component of the problem.
    In a prefix, the coefficients are Taylor's. The values that the first `searched` indices exclude are
    proved to begin no solution; of the later ones nothing is known.
    """

    system: System
    case: Case
    prefixes: list[list[Element]]
    constants: list[Any]
    series: list[Node]
    explanation: tuple[str, ...]
    excluded: tuple[Sequenced, ...] = ()
    searched: int = 0

    @property
    def unsettled(self) -> list[Sequenced]:
        """Where one of these conditions fails there may be solutions that no family holds."""
        return [condition._replace(start=condition.start + self.searched) for condition in self.excluded]

    @property
    def dimension(self) -> int:
        return len(self.constants) - len(self.case.chain)


class Doubt(NamedTuple):
    """A case whose solutions were not found."""

    case: Case
    reason: str
