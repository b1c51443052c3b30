import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from lazyseries.domains.modular import prime_field
from lazyseries.domains.rationals import QQ
from lazyseries.domains.symbolic import SYMBOLIC
from lazyseries.engines.cutoffs import CUTOFFS
from lazyseries.engines.kernels.composition import compose, revert

DOMAINS = [QQ, prime_field(2), prime_field(7), prime_field(23), prime_field(2**89 - 1)]
numbers = st.lists(st.builds(fmpq, st.integers(-4, 4), st.sampled_from([1, 1, 3, 5])), max_size=25)


def horner(domain, outer, inner, length):
    result = domain.block([])
    for c in reversed(outer.coeffs()):
        result = result.mul_low(inner, length) + domain.block([c])
    return result


def block(domain, values):
    return domain.block([domain.convert(value) for value in values])


@pytest.mark.parametrize("domain", DOMAINS, ids=str)
@pytest.mark.parametrize("cutoff", [0, 1000])
@given(f=numbers, g=numbers, length=st.integers(1, 26))
def test_both_algorithms_agree_with_horner(domain, cutoff, f, g, length):
    outer, inner = block(domain, f), block(domain, [0, *g])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CUTOFFS, "graeffe_rational", cutoff)
        patch.setattr(CUTOFFS, "graeffe_modular", cutoff)
        assert compose(domain, outer, inner, length) == horner(domain, outer, inner, length)


@pytest.mark.parametrize("domain", DOMAINS, ids=str)
@given(f=numbers, slope=st.sampled_from([1, -1, 3, fmpq(5, 3)]), length=st.integers(2, 26))
def test_the_inverse_undoes_the_series(domain, f, slope, length):
    series = block(domain, [0, slope, *f])
    assert horner(domain, series, revert(domain, series, length), length) == block(domain, [0, 1])


def test_symbolic_coefficients():
    a = sympy.Symbol("a")
    inverse = revert(SYMBOLIC, block(SYMBOLIC, [0, 1, -a]), 6)
    assert [SYMBOLIC.export(c) for c in inverse.coeffs()] == [0, 1, a, 2 * a**2, 5 * a**3, 14 * a**4]
