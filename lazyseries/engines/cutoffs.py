"""The one table of sizes at which one algorithm gives way to another. No result depends on it."""

from dataclasses import dataclass


@dataclass
class Cutoffs:
    """Each was found by timing both sides. Tests shrink them, to reach every algorithm with short series."""

    # A request for fewer coefficients is left to the relaxed engine, with no look at the definition.
    planning: int = 64
    # The length from which a composition or reversion with no equation is done in one piece.
    composition: int = 64
    # The length from which a composition uses Graeffe steps, over QQ and over GF(p).
    graeffe_rational: int = 400
    graeffe_modular: int = 6000
    # The lengths from which Newton iteration is used: in a batch, and when reading one coefficient at a time.
    newton_rational: float = 200
    newton_modular: float = 200
    newton_symbolic: float = float("inf")
    newton_stepwise_rational: float = float("inf")
    newton_stepwise_modular: float = 1000
    # A Newton step multiplies matrices, which larger systems do not repay.
    newton_unknowns: int = 3
    # The effort allowed for deriving a recurrence, near microseconds: for each coefficient that is asked for,
    # over QQ and over GF(p); and the most for any request. With less than the least none is tried.
    effort_rational: float = 2.0
    effort_modular: float = 0.5
    least_effort: float = 400
    most_effort: float = 5e6
    # The most operations for each term that a recurrence may take, where the series needs no long product.
    # Where it needs one, the same over QQ and over GF(p).
    operations_sparse: int = 24
    operations_rational: int = 2000
    operations_modular: int = 48
    # The degree from which a lone coefficient is computed without those before it.
    far: int = 4096


CUTOFFS = Cutoffs()
