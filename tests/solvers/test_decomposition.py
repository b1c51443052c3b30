"""The stored components are those of RosenfeldGroebner in Boulier's DifferentialAlgebra package."""

import json
from pathlib import Path

import pytest

from lazyseries.diffalg import Ranking
from lazyseries.diffalg.chains import is_regular, split
from lazyseries.diffalg.reduction import (
    full_remainder,
    initials_and_separants,
    is_autoreduced,
    is_coherent,
    partial_remainder,
)
from lazyseries.solvers.decomposition import regular_systems
from lazyseries.solvers.polynomials import Translator
from lazyseries.syntax.reader import read_problem

PEER = json.loads(Path(__file__).with_name("rosenfeld_groebner.json").read_text())


def both_decompositions(case):
    ranking = Ranking.elimination([block.split() for block in case["ranking"].split(">")])
    options = {"variables": case["variables"], "unknowns": ranking.unknowns}
    problem = read_problem(case["problem"], **options)
    translator = Translator.of(problem, ranking)
    theirs = []
    for component in case["components"]:
        # The inequation mentions each unknown, which a component need not do.
        mention = " + ".join(ranking.unknowns) + " != 0"
        stated = read_problem([*(f"{text} = 0" for text in component), mention], **options)
        other = Translator.of(stated, ranking)
        chain = [translator.ring.convert(other.cleared(e.residual).numerator) for e in stated.equations]
        theirs.append(tuple(sorted(chain, key=lambda p: p.rank)))
    return regular_systems(problem, translator), theirs


def primes_outside(chain, others):
    """The prime components of a chain that are not shown to contain the ideal of one of the others."""
    outside = [chain]
    for other in others:
        inside, outside = outside, []
        conditions = [(p, 0) for p in other] + [(h, 1) for h in initials_and_separants(other)]
        for p, wanted in conditions:
            splits = [split(partial_remainder(p, part), part) for part in inside]
            inside = [part for parts in splits for part in parts[wanted]]
            outside += [part for parts in splits for part in parts[1 - wanted]]
    return outside


@pytest.mark.parametrize("name", PEER)
def test_the_ideal_is_that_of_the_peer(name):
    systems, theirs = both_decompositions(PEER[name])
    ours = [system.equations for system in systems]
    assert [primes_outside(chain, theirs) for chain in ours] == [[]] * len(ours)
    assert [primes_outside(chain, ours) for chain in theirs] == [[]] * len(theirs)


def test_the_comparison_notices_a_lost_component():
    systems, theirs = both_decompositions(PEER["pendulum"])
    assert primes_outside(theirs[1], [system.equations for system in systems[:-1]])


@pytest.mark.parametrize("name", PEER)
def test_each_system_is_regular(name):
    for equations, inequations in both_decompositions(PEER[name])[0]:
        assert is_autoreduced(equations) and is_coherent(equations)
        assert set(initials_and_separants(equations)) <= set(inequations)
        assert all(full_remainder(h, equations) == h and is_regular(h, equations) for h in inequations)
