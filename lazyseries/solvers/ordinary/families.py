"""What a start-up finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from lazyseries.definitions.nodes import Node
from lazyseries.domains.base import Element
from lazyseries.solvers.ordinary.coefficients import Case
from lazyseries.solvers.ordinary.resonances import Sequenced


@dataclass(frozen=True)
class Family:
    """Each value of the constants that the case and `excluded` allow gives one solution with that prefix.

    In a prefix, the coefficients are Taylor's.
    """

    case: Case
    prefixes: list[list[Element]]
    constants: list[Any]
    series: list[Node]
    explanation: tuple[str, ...]
    excluded: tuple[Sequenced, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.constants) - len(self.case.chain)


class Doubt(NamedTuple):
    """A case whose solutions were not found."""

    case: Case
    reason: str
