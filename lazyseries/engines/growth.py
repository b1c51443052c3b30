"""The memory that a request will take, foretold from the growth of the first coefficients."""

import math
from collections.abc import Callable

from flint import fmpz

from lazyseries import limits
from lazyseries.domains.base import Element
from lazyseries.domains.gradings import Grading
from lazyseries.domains.rationals import QQ
from lazyseries.errors import LimitExceeded

# What an entry takes besides its digits.
ENTRY_BYTES = 64
# The memory that a product takes while it is computed, over that of its result.
WORKING_FACTOR = 6

_FIRST_SAMPLE = 4
_LEAST_SAMPLE = 16
_LEAST_BLOCK = 1024
# A request is refused only on a sample of this many bytes or entries: growth may slow down.
_RIPE_BYTES = 1 << 18
_RIPE_LENGTH = 1 << 14
# A short sample is enough if the request fits even with sizes that grow by this much higher a power.
_MARGIN = 0.25
# Sizes that grow with a higher and higher power of the degree, from this one on, grow exponentially.
_STEEP = 3


def require_room(size: float) -> None:
    """Raise if that many bytes are past the limit."""
    if size > limits.MAX_BYTES:
        raise LimitExceeded(
            f"the request would take more than {limits.MAX_BYTES / 2**30:g} GiB, which is the limit; "
            'ask for a lower degree, or work modulo a prime with domain="GF(p)"'
        )


def check_growth(
    grading: Grading, first: Callable[[int], list[Element]], length: int, multiplies: Callable[[], bool]
) -> None:
    """Raise if `length` entries will not fit. `first(n)` computes n of them, and returns the last ones or,
    if they will be multiplied as polynomials, all. In a polynomial each takes the room of the largest."""
    blocks = length >= _LEAST_BLOCK and multiplies()
    domain, factor = grading.domain, WORKING_FACTOR if blocks else 1
    if grading.arity == 1 and (domain.characteristic or not domain.exact):
        require_room(length * factor * (ENTRY_BYTES + domain.bits(domain.one) / 8))
        return
    sizes: list[float] = []
    forecast = 0.0
    for halvings in range((length // _FIRST_SAMPLE).bit_length() - 1, 0, -1):
        count = -(-length >> halvings)
        sizes.append(max([_size(grading, first(count), blocks), *sizes[-1:]]))
        if len(sizes) < 3:
            continue
        forecast = length * (ENTRY_BYTES + factor * _extrapolated(sizes, halvings, blocks))
        power = math.log2(sizes[-1] / sizes[-2])
        worst = length * factor * sizes[-1] * 2 ** min((max(power, 1) + _MARGIN) * halvings, 64)
        if count >= _LEAST_SAMPLE and power < _STEEP and max(worst, forecast) < limits.MAX_BYTES:
            return
        if count >= _RIPE_LENGTH or count * sizes[-1] >= _RIPE_BYTES:
            require_room(forecast)
            if power < _STEEP and 4 * forecast < limits.MAX_BYTES:
                return
    require_room(forecast)


def _size(grading: Grading, entries: list[Element], blocks: bool) -> float:
    """The bytes of the last entries, or of one of them over the common denominator."""
    bits = max(map(grading.bits, entries[-(8 if grading.arity == 1 else 2) :]))
    if blocks and grading.arity == 1 and grading.domain is QQ:
        denominator = fmpz(1)
        for c in reversed(entries):
            if denominator % c.q:
                denominator = denominator.lcm(c.q)
        bits = max(bits, denominator.bit_length())
    return 1 + bits / 8


def _extrapolated(sizes: list[float], doublings: int, blocks: bool) -> float:
    """The mean size of an entry after the degree has doubled that often. One jump in size is not growth."""
    earlier, later = math.log2(sizes[-2] / sizes[-3]), math.log2(sizes[-1] / sizes[-2])
    power = min(earlier, later)
    exponent = later * (2 << doublings) - 2 * later if _STEEP < earlier < later / 1.5 else power * doublings
    return float(sizes[-1] * 2 ** min(exponent, 64) / (1 if blocks else 1 + power))
