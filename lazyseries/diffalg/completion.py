"""The coherent autoreduced set associated to a system, without splitting.

See Péladan-Germa, "Testing identities of series defined by algebraic partial differential equations", 2.2.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from math import prod

from lazyseries.diffalg.reduction import failed_conditions, full_remainder, lowest_autoreduced
from lazyseries.diffalg.ring import Polynomial


def complete(
    polynomials: Iterable[Polynomial], nonzero: Callable[[Polynomial], bool] = lambda factor: False
) -> list[Polynomial]:
    """A coherent autoreduced set B, lowest member first; [1] if the polynomials cannot all vanish.

    Factors are taken once, and dropped where `nonzero` holds of them. B vanishes at each solution
    at which no dropped factor is the zero series. Each polynomial, times some power of the initials and
    separants of B, is in the differential ideal of B. No autoreduced subset of the input ranks below B.

    >>> from lazyseries.diffalg import DifferentialRing, Ranking
    >>> u = DifferentialRing("xy", Ranking.orderly("u")).jet("u")
    >>> system = [u.diff(0) - u, u.diff(1) - u**2]
    >>> complete(system), complete(system, nonzero=lambda factor: factor == u)
    ([u], [1])
    """

    def essential(found: Iterable[Polynomial]) -> list[Polynomial]:
        parts = (prod((f for f in p.factors if not nonzero(f)), start=p.ring.one) for p in found if p)
        return list(dict.fromkeys(parts))

    given = pool = essential(polynomials)
    while all(p.jets for p in pool):
        basis = lowest_autoreduced(pool)
        # The input comes back each time, as earlier steps multiplied it by initials that are gone.
        remainders = (
            _remainders(pool, basis)
            or _remainders([p for p in given if p not in pool], basis)
            or [remainder for _, _, remainder in islice(failed_conditions(basis), 1)]
        )
        if not remainders:
            return basis
        pool = basis + essential(remainders)
    return [pool[0].ring.one]


def _remainders(polynomials: Iterable[Polynomial], basis: Sequence[Polynomial]) -> list[Polynomial]:
    found = []
    for p in polynomials:
        if p not in basis and (remainder := full_remainder(p, basis)):
            if not remainder.jets:
                return [remainder]
            found.append(remainder)
    return found
