"""The procedure alone, on the examples of Péladan-Germa's paper and on others."""

import time

import pytest

import lazyseries as ls

WAVES = "f_xx + f = 0; f_yy + f = 0; f(0,0) = {}; f_x(0,0) = {}; f_y(0,0) = {}; f_xy(0,0) = {}"


def alone(claim, given=None, variables=None, **options):
    return ls.zero_test(claim, given=given, variables=variables, shortcuts=False, **options)


def test_example_3():
    given = "f_y^2 + f^2 = 1; f_x^2 + f^2 = 1; f(0,0) = 0; f_x(0,0) = 1; f_y(0,0) = 1"
    assert alone("f_xx + f = 0", given, "x y").case == "reduction"
    assert alone("f_x = f_y", given, "x y").case == "regular"


def test_example_4_is_regular():
    verdict = alone("f_y^2 + f^2 = 1", WAVES.format(0, 1, 1, 0), "x y")
    assert (verdict.is_zero, verdict.case) == (True, "regular")
    assert "set B:\n  f_y^2 + f^2 - 1\n  f_x^2 + f^2 - 1\n" in verdict.explain()


def test_example_5_is_semi_singular():
    verdict = alone("f_y^2 + f^2 = 1", WAVES.format(1, 0, 0, -1), "x y")
    assert (verdict.is_zero, verdict.case) == (True, "semi-singular")


def test_only_the_saturation_rejects_a_product_of_cosines():
    verdict = alone("f_y^2 + f^2 = 1", WAVES.format(1, 0, 0, 0), "x y")
    assert (verdict.is_zero, verdict.case, verdict.witness) == (False, "semi-singular", ((2, 0), -1))
    assert "B(f) is not zero:\n  f_xy^2 - f^2\n" in verdict.explain()


def test_a_derivative_of_b_may_leave_the_stair():
    given = "u' = u; v''' = v'; u(0) = 1; v(0) = 1; v'(0) = 1; v''(0) = {}"
    assert alone("v = u", given.format(1))
    assert alone("v = u", given.format(3)).witness == ((2,), 1)


def test_a_separant_that_is_the_zero_series():
    # The constant 1 is a singular solution of the claim.
    assert alone("y'^2 = 4*(y - 1)^3", "y'' = 6*(y - 1)^2; y(0) = 1; y'(0) = 0")


def test_an_initial_in_the_variable_alone():
    assert (
        alone("x*y' = 3*y", "y'''' = 0; y(0) = 0; y'(0) = 0; y''(0) = 0; y'''(0) = 6").case == "semi-singular"
    )
    assert not alone("x*y' = 3*y", "y'''' = 0; y(0) = 0; y'(0) = 0; y''(0) = 1; y'''(0) = 6")


@pytest.mark.parametrize(
    "claim",
    [
        "sin(2*x) = 2*sin(x)*cos(x)",
        "exp(a*x)*exp(b*x) = exp((a + b)*x)",
        "asinh(x) = log(x + sqrt(1 + x^2))",
        "sqrt(2 + 2*x) = sqrt(2)*sqrt(1 + x)",
        "sin(x + 1)^2 + cos(x + 1)^2 = 1",
        "x/(x + x^2) = 1/(1 + x)",
    ],
)
def test_closed_forms_yield_their_own_systems(claim):
    verdict = alone(claim)
    assert verdict.is_zero
    assert verdict.case in ("reduction", "regular", "semi-singular")
    assert verdict.explain()


def test_a_singular_system_is_outside_the_class():
    with pytest.raises(ls.Undecided, match="singular"):
        alone("diff(integrate(sin(x)/x, x)^2, x) = 2*sin(x)/x*integrate(2*sin(x/2)*cos(x/2)/x, x)")


def test_the_timeout_holds():
    start = time.monotonic()
    with pytest.raises(ls.Undecided, match=r"time limit.*holds below degree"):
        alone("32*sin(x)*cos(x)*cos(2*x)*cos(4*x)*cos(8*x)*cos(16*x) = sin(32*x)", timeout=0.3)
    assert time.monotonic() - start < 3


def test_factors_that_are_units_do_not_swell_the_completion():
    """The solution is cos(x)*cos(y)*cos(z)."""
    zeros = "; ".join(f"u_{orders}(0,0,0) = 0" for orders in ("x", "y", "z", "xy", "xz", "yz", "xyz"))
    given = f"u_xx = -u; u_yy = -u; u_zz = -u; u(0,0,0) = 1; {zeros}"
    verdict = ls.zero_test(
        "u^2*u_xyz = u_x*u_y*u_z", given=given, variables="x y z", shortcuts=False, timeout=20
    )
    assert (verdict.is_zero, verdict.case) == (True, "semi-singular")
