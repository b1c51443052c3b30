"""A deadline that long computations poll, so that a timeout needs no signal and no thread."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lazyseries.errors import Undecided

DEFAULT_SECONDS = 60.0

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)

# The time, by `time.monotonic`, at which `check` starts to raise.
deadline = _deadline.get


class OutOfTime(Undecided):
    """The innermost deadline has passed."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `check` raise after `seconds`, or at the enclosing deadline if that comes first."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    outer = _deadline.get()
    try:
        _deadline.set(min(end, outer))
        yield
    finally:
        _deadline.set(outer)


@contextmanager
def suspended() -> Iterator[None]:
    """Lift the deadline, for code that `OutOfTime` would harm for good."""
    outer = _deadline.get()
    try:
        _deadline.set(math.inf)
        yield
    finally:
        _deadline.set(outer)


def remaining() -> float:
    """Seconds until the deadline."""
    return _deadline.get() - time.monotonic()


def check() -> None:
    """Raise `OutOfTime` if the deadline has passed."""
    if time.monotonic() > _deadline.get():
        raise OutOfTime("the time limit was reached")
