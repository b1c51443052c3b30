"""What the steps of the zero test return and raise."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from lazyseries.domains.base import Element
from lazyseries.domains.components import Exponents

# The terms of the lowest component that is not zero. The first of them is proved not to be zero.
Witness: TypeAlias = dict[Exponents, Element]


class Stuck(Exception):
    """This way leads to no proof, however long it is followed. The message says why."""


class Doubt(Exception):
    """A series that a proof took for zero is not: the claim is false, or more terms must be read."""


@dataclass(frozen=True)
class Outcome:
    """The step that decided, the lines of its argument, and a witness unless the series is zero."""

    case: str
    lines: Callable[[], Iterable[str]]
    witness: Witness | None = None
