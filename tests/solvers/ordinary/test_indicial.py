"""Integer roots of sums of polynomials times powers, against trying each integer."""

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.errors import Undecided
from lazyseries.solvers.ordinary.indicial import INDEX, gathered, integer_roots

a = sympy.Symbol("a")


def roots(*terms):
    return integer_roots(gathered([tuple(SYMBOLIC.convert(sympy.S(c)) for c in term) for term in terms]), 0)


@given(st.sampled_from([2, 3, -2, sympy.Rational(1, 2)]), st.integers(0, 30), st.integers(-5, 5))
def test_a_planted_root_is_found_among_all_the_others(base, root, slope):
    polynomial = slope * (INDEX - root) - sympy.S(base) ** root
    assume(polynomial != 0)
    expected = [k for k in range(64) if sympy.S(base) ** k + polynomial.subs(INDEX, k) == 0]
    assert roots((base, 1), (1, polynomial)) == expected


def test_roots_must_hold_for_every_value_of_a_parameter():
    assert roots((1, (INDEX - 7) * (INDEX - a) * (2 * INDEX - 1) * (INDEX + 3))) == [7]
    assert roots((a, 1), (1, -(a**5))) == [5]


def test_a_root_that_an_algebraic_number_hides():
    assert roots((1, sympy.expand((INDEX - 12) * (INDEX - sympy.sqrt(2))))) == [12]


def test_bases_of_one_modulus():
    assert roots((1, INDEX), (-1, -4)) == [4]
    with pytest.raises(Undecided, match="infinitely many"):
        roots((1, 1), (-1, 1))
