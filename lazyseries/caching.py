"""Attributes that are computed once."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

T = TypeVar("T")


class cached_property(Generic[T]):
    """The one of `functools`, without the lock that Python 3.11 shares between all instances.

    That lock can deadlock with the streams' own, and an interrupt can leave it held.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is None:
            return cast(T, self)
        # Of two threads that compute at once, both get the first result.
        return cast(T, vars(instance).setdefault(self.name, self.compute(instance)))
