"""Unknowns that equations define implicitly."""

from dataclasses import dataclass

from lazyseries.definitions.nodes import Node, Unknown


@dataclass(frozen=True, eq=False, repr=False)
class Implicit:
    """The series that begin with their `initial` coefficients and make every residual vanish.

    Past those coefficients each new one must enter the equations linearly. Step k reads coefficient
    k + offsets[i] of residual i; any offsets give the same series, and Pryce's give the least work.
    """

    unknowns: tuple[Unknown, ...]
    residuals: tuple[Node, ...]
    offsets: tuple[int, ...]
