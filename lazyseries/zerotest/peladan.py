"""Péladan-Germa's procedure: "Testing identities of series defined by algebraic partial differential
equations", section 3. f solves a complete system A, and the question is whether each P(f) is zero.

Three things are added to the printed procedure. The members of B-bar are reduced partially by A, as they may
hold derivatives that are not under its stair. A recursive call starts from the B before it, so that the
recursion ends. And completion drops factors that are not zero at the origin, which keeps B small.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from lazyseries.diffalg import Polynomial
from lazyseries.diffalg.completion import complete
from lazyseries.diffalg.groebner import saturate
from lazyseries.diffalg.reduction import partial_remainder
from lazyseries.zerotest.complete import CompleteSystem


class Answer(NamedTuple):
    """The step that decided, and the position of a P that is not zero at f, if there is one."""

    case: str
    nonzero: int | None = None


class Procedure:
    def __init__(self, system: CompleteSystem) -> None:
        self.system = system
        self._notes: list[tuple[int, str, Sequence[Polynomial]]] = []
        self._depth = 0

    def test(self, claims: list[Polynomial], start: Sequence[Polynomial] = ()) -> Answer:
        """Section 3.4."""
        system = self.system
        if any(map(system.is_unit, claims)):
            self._note("One of these polynomials is not zero at the origin.")
            return self._refuted("witness", claims)
        basis = complete([*start, *system.equations, *claims], system.is_unit)
        if not all(b.jets for b in basis):
            self._note("Completion with A gives a polynomial with no unknown: they cannot all vanish.")
            return self._refuted("witness", claims)
        self._note("Completion with A gives the coherent autoreduced set B:", basis)
        factors = list(dict.fromkeys(h for b in basis for h in (b.separant, b.initial)))
        vanishing = [h for h in factors if not system.is_unit(h)]
        if not vanishing:
            return self._regular(claims, basis)
        for q in vanishing:
            self._note("This initial or separant Q of B is zero at the origin, so Q is tested too:", [q])
            self._depth += 1
            answer = self.test([*claims, q], basis)
            self._depth -= 1
            if answer.nonzero != len(claims):
                return answer
        return self._semi_singular(claims, basis, factors)

    def _regular(self, claims: list[Polynomial], basis: list[Polynomial]) -> Answer:
        """Section 3.2: H_B(f)(0) is not zero."""
        self._note("No initial or separant of B is zero at the origin: this is the regular case.")
        return self._checked("regular", claims, basis, lambda bar: bar)

    def _semi_singular(
        self, claims: list[Polynomial], basis: list[Polynomial], factors: list[Polynomial]
    ) -> Answer:
        """Section 3.3: H_B(f) is not zero, but H_B(f)(0) is."""
        self._note("No initial or separant of B is the zero series: this is the semi-singular case.")

        def saturated(bar: list[Polynomial]) -> list[Polynomial]:
            irreducible = (h.ring.wrap(raw) for h in factors for raw, _ in h.raw.factor()[1])
            # A is in the saturation, and is the quicker way to part of it.
            # A unit need not be inverted: near the origin the ideal is the same without that.
            ideal = saturate(
                [*self.system.equations, *bar], [h for h in irreducible if not self.system.is_unit(h)]
            )
            self._note(
                "Saturated by the initials and separants of B, its ideal has the Gröbner basis:", ideal
            )
            return ideal

        return self._checked("semi-singular", claims, basis, saturated)

    def _checked(
        self,
        case: str,
        claims: list[Polynomial],
        basis: list[Polynomial],
        conditions: Callable[[list[Polynomial]], list[Polynomial]],
    ) -> Answer:
        """Evaluate at the origin the conditions that B-bar gives."""
        system = self.system
        if not {jet for b in basis for jet in b.jets} <= set(system.stair):
            self._note("B holds a derivative above the stair of A, so a separant of A vanishes with B.")
            return self._refuted(case, claims)
        derived = (
            b.prolong(jet.over(b.leader)) for b in basis for jet in system.stair if b.leader.divides(jet)
        )
        bar = list(dict.fromkeys(partial_remainder(p, system.equations) for p in derived))
        self._note(
            "B-bar, the derivatives of B with leaders under the stair of A, partially reduced by A:", bar
        )
        failed = next(filter(system.is_unit, conditions(bar)), None)
        if failed is not None:
            self._note("This member is not zero at the origin, so B(f) is not zero:", [failed])
            return self._refuted(case, claims)
        self._note("Each of these is zero at the origin. So B(f) = 0, and so is each polynomial under test.")
        return Answer(case)

    def _refuted(self, case: str, claims: list[Polynomial]) -> Answer:
        """One of the series is not zero: read all of them in turn to find it."""
        depth, index = next(
            (depth, i) for depth in count(1) for i, p in enumerate(claims) if self.system.is_nonzero(p, depth)
        )
        self._note(f"A term of degree {depth - 1} shows that this one is not zero at f:", [claims[index]])
        return Answer(case, index)

    def _note(self, text: str, polynomials: Sequence[Polynomial] = ()) -> None:
        self._notes.append((self._depth, text, polynomials))

    def lines(self) -> Iterator[str]:
        """The system, and what was done."""
        system = self.system
        yield from system.writer.definitions(system.generators, derivatives=False, rules=False)
        yield "The series f solve the complete system A:"
        yield from (f"  {system.show(a)} = 0" for a in system.equations)
        yield f"At the origin {', '.join(system.initial_conditions()) or 'nothing is free'}."
        yield f"The claim is that P = {system.show(system.claim)} is zero at f."
        for depth, text, polynomials in self._notes:
            yield "    " * depth + text
            yield from ("    " * depth + f"  {system.show(p)}" for p in polynomials)
