"""The one table of sizes at which one algorithm gives way to another. No result depends on it."""

from dataclasses import dataclass


@dataclass
class Cutoffs:
    """Each was found by timing both sides. Tests shrink them, to reach every algorithm with short series."""

    # A request for fewer coefficients is left to the relaxed engine, with no look at the definition.
    planning: int = 64
    # So is one on a graph of more nodes than this, unless its products have so many terms for each node.
    small_graph: int = 100
    terms_per_node: int = 32
    # The length from which a composition or reversion with no equation is done in one piece.
    composition: int = 64
    # The length from which a composition uses Graeffe steps, over QQ and over GF(p).
    graeffe_rational: int = 400
    graeffe_modular: int = 6000
    # The length from which Newton iteration is used: for a closed form, and where there are unknowns.
    newton_closed: int = 64
    newton_recursive: int = 128
    # The same over GF(p) for a series with no long product, where it saves the interpreter's work alone.
    newton_sparse: int = 512
    # A Newton step multiplies matrices. It repays that for this many unknowns with no derivative; and for a
    # differential system of order r > 1, if that has this many long products for each of the r^2 entries.
    newton_unknowns: int = 4
    newton_products: int = 2
    # A series in x^k is shorter for the relaxed engine, and not for Newton's. This is the largest k for that.
    newton_stride: int = 2
    # The effort allowed for a derivation, in units of a few microseconds: for each coefficient asked for,
    # over QQ and over GF(p); and the most for any request. With less than the least none is tried.
    effort_rational: float = 0.7
    effort_modular: float = 0.1
    least_effort: float = 300
    most_effort: float = 2e6
    # The most operations for each term that a recurrence may take, where the series needs no long product.
    # Where it needs one, the same over QQ and over GF(p).
    operations_sparse: int = 24
    operations_rational: int = 2000
    operations_modular: int = 24
    # The degree from which a lone coefficient is computed without those before it.
    far: int = 4096
    # Binary splitting beats unrolling when there are this many steps for each entry of a matrix.
    splitting: int = 32
    # A fraction is reduced through its denominator's radical if that is shorter by this many bits.
    radical_bits: int = 1024


CUTOFFS = Cutoffs()
