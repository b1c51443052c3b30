"""Users' generators and functions as sources: each coefficient is asked for once, and never made up."""

import math
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from itertools import chain, islice
from types import GeneratorType
from typing import Any

from lazyseries import budget
from lazyseries.domains.components import Exponents
from lazyseries.errors import BadInput

_END = object()
# These run no code that an error could come from.
_PLAIN: tuple[type, ...] = (type(iter([])), type(iter(())), type(iter(range(0))))


class FromIterable:
    """The items, then zeros."""

    def __init__(self, iterable: Iterable[Any]) -> None:
        self.iterator = iter(iterable)
        self.marked = chain(self.iterator, [_END])
        self.items: list[Any] = []
        self.failure: BaseException | None = None

    def __call__(self, exponents: Exponents) -> Any:
        (n,), items = exponents, self.items
        if n >= len(items) and not (items and items[-1] is _END):
            # A generator that reads other series would die of a deadline.
            with budget.suspended() if budget.deadline() < math.inf else nullcontext():
                self._read(n + 1 - len(items))
        return 0 if n >= len(items) or items[n] is _END else items[n]

    def _read(self, count: int) -> None:
        if isinstance(self.failure, Exception):
            raise self.failure
        if self.failure is not None:
            raise BadInput(
                f"the generator of this series was ended by {type(self.failure).__name__} at coefficient "
                f"{len(self.items)}; a function of n can be asked again"
            ) from self.failure
        try:
            # One call that runs no bytecode of ours, so an interrupt cannot lose an item.
            self.items.extend(islice(self.marked, count))
        except BaseException as error:
            if self._harmed_by(error):
                self.failure = error
            raise

    def _harmed_by(self, error: BaseException) -> bool:
        if isinstance(self.iterator, _PLAIN):
            return False
        if isinstance(self.iterator, GeneratorType):
            return self.iterator.gi_frame is None
        return isinstance(error, Exception) or bool(error.__traceback__ and error.__traceback__.tb_next)


class FromFunction:
    """function(n), or function(i, j, ...) in several variables."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.values: dict[Exponents, Any] = {}

    def __call__(self, exponents: Exponents) -> Any:
        if exponents not in self.values:
            self.values[exponents] = self.function(*exponents)
        return self.values[exponents]
