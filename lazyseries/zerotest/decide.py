"""Whether a definition is the zero series: a search for a witness and attempts at a proof, in turn."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from lazyseries import budget
from lazyseries.definitions.nodes import Node
from lazyseries.definitions.problem import Frame
from lazyseries.domains.base import Domain
from lazyseries.domains.gradings import graded
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.scope import Scope
from lazyseries.errors import IllFounded, LimitExceeded, NotASeries, OutsideDomain, Undecided, Unsupported
from lazyseries.limits import MAX_TERMS
from lazyseries.zerotest.complete import CompleteSystem
from lazyseries.zerotest.lifting import Options, lift, plain_frame
from lazyseries.zerotest.outcome import Doubt, Outcome, Stuck
from lazyseries.zerotest.peladan import Procedure
from lazyseries.zerotest.rounding import decide_rounded
from lazyseries.zerotest.shortcuts import Attempt, attempts
from lazyseries.zerotest.witness import Search

# The time for a test that an operator runs.
IMPLICIT_SECONDS = 30.0
# The first search: how many degrees it reads, and for how long once it is past the constant term.
_FIRST_DEGREES = 24
_FIRST_SECONDS = 0.02
# How far a proof first reads a series before it supposes it to be zero.
_FIRST_DEPTH = 8
# The time for each attempt at a proof in the first round. It triples from round to round.
_FIRST_SLICE = 0.6
# How far and how long the search goes on once no proof is possible.
_LAST_DEGREE = 2048
_LAST_SECONDS = 2.0


def is_zero(node: Node, domain: Domain, arity: int) -> bool:
    """The answer is proved; otherwise `Undecided`."""
    with budget.time_limit(IMPLICIT_SECONDS):
        return decide(node, domain, plain_frame(arity)).witness is None


def decide(node: Node, domain: Domain, frame: Frame, shortcuts: bool = True) -> Outcome:
    """The outcome of the zero test, within the enclosing time limit."""
    scope = Scope(graded(domain, (1,) * len(frame.variables)), "auto", is_zero)
    if not domain.exact:
        return decide_rounded(node, scope, lambda exact: decide(exact, SYMBOLIC, frame, shortcuts))
    search = Search(scope.form(node))
    try:
        if shortcuts or domain.characteristic:
            return _interleaved(search, attempts(node, scope, frame))
        return _by_procedure(search, node, scope, frame)
    except Stuck as error:
        raise Undecided(f"the claim holds below degree {search.degree}, but has no proof: {error}") from None
    except budget.OutOfTime:
        raise budget.OutOfTime(
            f"the time limit was reached; the claim holds below degree {search.degree}"
        ) from None


def _interleaved(search: Search, provers: list[Attempt]) -> Outcome:
    search.below(1)
    _search_for(search, _FIRST_SECONDS, max(search.form.low, 0) + _FIRST_DEGREES // search.form.grading.arity)
    if search.exhausted:
        return Outcome("reduction", lambda: ["The two sides are the same polynomial."])
    seconds, depth = _FIRST_SLICE, _FIRST_DEPTH
    # The first attempt is the plain one, so its obstacle is the one to report.
    first, obstacle = provers[0], Stuck()
    while provers and search.witness is None:
        for position, prover in enumerate(provers[:]):
            share = seconds if position == 0 else seconds / 3
            try:
                with budget.time_limit(share), _giving_up():
                    return prover(depth)
            except Stuck as reason:
                provers.remove(prover)
                obstacle = reason if prover is first else obstacle
            except Doubt:
                depth *= 3
                _search_for(search, seconds, 8 * depth // search.form.grading.arity**2)
                break
            except budget.OutOfTime:
                _search_for(search, share, MAX_TERMS)
                if search.witness is not None:
                    break
        seconds *= 3
    return _last_search(search, obstacle)


@contextmanager
def _giving_up() -> Iterator[None]:
    """What goes wrong with the series that a proof brings in ends that attempt, and no more."""
    try:
        yield
    except (budget.OutOfTime, IllFounded):
        raise
    except RecursionError:
        # The chain rule recurses once for each function that is applied to another.
        raise Stuck("the definition is nested too deeply") from None
    except (LimitExceeded, NotASeries, OutsideDomain, Undecided, Unsupported) as error:
        raise Stuck(str(error)) from None


def _by_procedure(search: Search, node: Node, scope: Scope, frame: Frame) -> Outcome:
    if search.below(1) is not None:
        return Outcome("witness", list, search.witness)
    try:
        with _giving_up():
            field, claim = lift(node, scope, frame, Options(expanded=False))
            system = CompleteSystem.of(field, claim)
        if not claim:
            return Outcome("reduction", lambda: ["By the equations, the two sides are the same fraction."])
        procedure = Procedure(system)
        answer = procedure.test([system.claim])
    except Stuck as reason:
        return _last_search(search, reason)
    if answer.nonzero is not None and search.below(MAX_TERMS) is None:
        raise LimitExceeded(f"the claim is false, but its first term lies past degree {MAX_TERMS:,}")
    return Outcome(answer.case, procedure.lines, search.witness)


def _last_search(search: Search, reason: Stuck) -> Outcome:
    _search_for(search, _LAST_SECONDS, search.form.low + _LAST_DEGREE // search.form.grading.arity**4)
    if search.witness is None:
        raise reason
    return Outcome("witness", list, search.witness)


def _search_for(search: Search, seconds: float, end: int) -> None:
    with suppress(budget.OutOfTime), budget.time_limit(seconds):
        search.below(end)
    if search.witness is None:
        budget.check()
