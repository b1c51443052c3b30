"""What a solver returns."""

from dataclasses import dataclass

from lazyseries.definitions.nodes import Node


@dataclass(frozen=True)
class Outcome:
    """The only solution of a problem: a definition for each unknown, by name, and how it was found."""

    series: dict[str, Node]
    explanation: tuple[str, ...]
