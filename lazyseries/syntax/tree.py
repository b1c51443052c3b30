"""The syntax tree, which text and SymPy both become, and the errors that point into it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from lazyseries.errors import BadInput, LazySeriesError, LimitExceeded, ParseError

LINE_BREAK = re.compile(r"\r\n|[\n\r\v\f\x85\u2028\u2029]")
_SHOWN = 60  # characters on each side of the caret

# Each differentiation: a variable's name, an argument's position or None (a prime), and how often.
Orders: TypeAlias = tuple[tuple[str | int | None, int], ...]


class Place(NamedTuple):
    """An offset in a text. What came from SymPy has no text."""

    text: str | None = None
    offset: int = 0

    def error(self, cause: str) -> LazySeriesError:
        """The error for a mistake here."""
        return BadInput(cause) if self.text is None else ParseError(*self._located(cause))

    def limit(self, cause: str) -> LimitExceeded:
        """The error for a limit that is passed here."""
        return LimitExceeded(self.message(cause))

    def message(self, cause: str) -> str:
        """The cause, with the line, the column and a caret if there is a text."""
        return cause if self.text is None else self._located(cause)[0]

    def _located(self, cause: str) -> tuple[str, int, int]:
        text = self.text or ""
        lines = LINE_BREAK.split(text[: self.offset])
        before, after = lines[-1], LINE_BREAK.split(text[self.offset :], maxsplit=1)[0]
        line, column = len(lines), len(before) + 1
        before = before if len(before) <= _SHOWN else "..." + before[-_SHOWN:]
        shown = "".join(c if c.isprintable() else " " for c in before + brief(after))
        return f"line {line}, column {column}: {cause}\n  {shown}\n  {' ' * len(before)}^", line, column


def brief(text: str) -> str:
    """The text, cut to a length that suits a message."""
    return text if len(text) <= _SHOWN else text[:_SHOWN] + "..."


@dataclass(eq=False, repr=False, slots=True)
class Tree:
    place: Place
    parts: tuple["Tree", ...]


@dataclass(eq=False, repr=False, slots=True)
class Number(Tree):
    """A scalar, or in initial data a `Given` series."""

    value: Any


@dataclass(eq=False, repr=False, slots=True)
class Name(Tree):
    """A name; `symbol` is the user's own, if it came from SymPy."""

    name: str
    symbol: Any = None


@dataclass(eq=False, repr=False, slots=True)
class Call(Tree):
    """An unknown, or a derivative of it, at the arguments `parts`."""

    name: str
    orders: Orders = ()


@dataclass(eq=False, repr=False, slots=True)
class Function(Tree):
    name: str


@dataclass(eq=False, repr=False, slots=True)
class Add(Tree):
    pass


@dataclass(eq=False, repr=False, slots=True)
class Mul(Tree):
    """The product of the parts, of which the last `divisors` divide."""

    divisors: int = 0


@dataclass(eq=False, repr=False, slots=True)
class Pow(Tree):
    """Base and exponent. `like_order` marks the spelling y^(4), which books use for a derivative."""

    like_order: bool = False


@dataclass(eq=False, repr=False, slots=True)
class Diff(Tree):
    orders: Orders


@dataclass(eq=False, repr=False, slots=True)
class Integrate(Tree):
    """The integrand, then the lower limit if one was written."""

    variable: str | None


@dataclass(eq=False, repr=False, slots=True)
class Statement:
    """left = right or left != right. A bare expression has the relation "", and 0 on the right."""

    left: Tree
    relation: str
    right: Tree
    text: str


def walk(*roots: Tree) -> Iterator[Tree]:
    """Every subtree once, in reading order."""
    stack, seen = list(reversed(roots)), set()
    while stack:
        tree = stack.pop()
        if tree not in seen:
            seen.add(tree)
            yield tree
            stack.extend(reversed(tree.parts))
