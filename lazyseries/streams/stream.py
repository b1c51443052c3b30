"""A memo that a generator fills, and the loop that drives generators without nesting them."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from threading import RLock
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from lazyseries import budget
from lazyseries.domains.base import Element
from lazyseries.domains.gradings import Grading
from lazyseries.errors import IllFounded

if TYPE_CHECKING:
    from lazyseries.streams.pending import Draft

# A generator yields (stream, length) to have that stream extended first, or None once its memo has grown.
Request: TypeAlias = "tuple[Stream, int] | None"
Steps: TypeAlias = Generator[Request, None, None]
T = TypeVar("T")

# Memos only grow, so reading one needs no lock. Whoever extends or builds streams holds this one.
LOCK = RLock()


class Retry(Exception):
    """An exception that is thrown into each waiting generator in turn, so that one may catch it."""


class Cycle(Retry, IllFounded):
    """An entry is needed before it can be known. Whoever asked for it may know another way."""


class Stream:
    """A sequence of entries, computed on demand and kept."""

    # The unknown that this stream stands for, for messages.
    name: str | None = None

    def __init__(self, grading: Grading, *operands: Stream) -> None:
        self.grading = grading
        self.memo: list[Element] = []
        self.generator: Steps | None = None
        self.busy = False
        # The length that the current request asks for: a hint for streams that work in batches.
        self.wanted = 0
        self.draft: Draft | None = None
        for operand in operands:
            if operand.draft is not None:
                operand.draft.adopt(self)

    def steps(self) -> Steps:
        """Append to the memo for ever. An exception kills a generator, so each starts from the memo alone."""
        raise NotImplementedError


def exclusively(action: Callable[..., T], *arguments: Any) -> T:
    """Run the action under the lock."""
    # One line, so that a debugger's or tracer's interrupt cannot fall between the action and the release.
    with LOCK: return action(*arguments)  # noqa: E701  # fmt: skip


def extend(stream: Stream, length: int) -> None:
    """Compute the first `length` entries."""
    if len(stream.memo) < length:
        with LOCK: _extend(stream, length)  # noqa: E701  # fmt: skip


def _extend(stream: Stream, length: int) -> None:
    if stream.busy:
        raise _cycle([stream], stream)
    stack = [stream]
    # Not in `_drive`: a `try` line that is nested in another can fall outside its handler.
    try:
        if len(stream.memo) < length:
            _drive(stack, stream, length)
    except BaseException:
        for unfinished in stack:
            unfinished.generator, unfinished.busy = None, False
        raise


def _drive(stack: list[Stream], current: Stream, length: int) -> None:
    """This loop is most of the cost of a coefficient in GF(p), so it calls as little as it can."""
    timed, retry = budget.deadline() < math.inf, None
    current.busy, current.wanted = True, length
    while True:
        if timed:
            budget.check()
        generator = current.generator
        if generator is None:
            generator = current.generator = current.steps()
        try:
            request = next(generator) if retry is None else generator.throw(retry)
        except Retry as error:
            current.generator, current.busy = None, False
            stack.pop()
            if not stack:
                raise
            current, retry = stack[-1], error.with_traceback(None)
            continue
        retry = None
        if request is None:
            if len(current.memo) >= current.wanted:
                current.busy = False
                stack.pop()
                if not stack:
                    return
                current = stack[-1]
            continue
        operand, length = request
        if len(operand.memo) >= length:
            continue
        if operand.busy:
            retry = _cycle(stack, operand)
        else:
            stack.append(current := operand)
            current.busy, current.wanted = True, length


def _cycle(stack: list[Stream], repeated: Stream) -> Cycle:
    for stream in (repeated, *reversed(stack)):
        if stream.name is not None:
            return Cycle(f"coefficient {len(stream.memo)} of {stream.name} needs itself")
    return Cycle("a coefficient needs itself")
