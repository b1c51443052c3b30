"""The one table of sizes at which one algorithm gives way to another. No result depends on it."""

from dataclasses import dataclass


@dataclass
class Cutoffs:
    """Each was found by timing both sides. Tests shrink them, to reach every algorithm with short series."""

    # The length from which a composition uses Graeffe steps, over QQ and over GF(p).
    graeffe_rational: int = 400
    graeffe_modular: int = 6000


CUTOFFS = Cutoffs()
