import math
import subprocess
import sys

import gmpy2
import pytest
import sympy

from lazyseries.api.solution import solve
from lazyseries.api.structure import structure
from lazyseries.errors import BadInput, LimitExceeded, NoSolution, Undecided, Unsupported

PENDULUM = "X'' + lam*X = 0; Y'' + lam*Y = -10; X^2 + Y^2 = 1"
CURTAIN = "X_tt + lam*X = 2*X_ss; Y_tt + lam*Y + 10 = 2*Y_ss; X^2 + Y^2 = 1"
CRANE = """
x' = vx; z' = vz; d' = vd; r' = vr; vx' + tau*{s} = 0; vz' + tau*{c} = 5
3*vd' + d' = u1 + tau*{s}; 4*vr' + 2*r' + 2*u2 = 4*tau
r*{s} + d = x; r*{c} = z; x = 1 - t^2; z = 1 - t
"""
CRANE_UNKNOWNS = "x vx z vz d vd r vr tau u1 u2"


@pytest.fixture(scope="module")
def pendulum():
    return structure(PENDULUM, variables="t", unknowns="X Y lam")


def points(text, unknowns, *fixed, **options):
    return structure(text, variables="t", unknowns=unknowns).consistent_points(*fixed, **options)


def on_the_pendulum(point):
    assert list(point) == ["X(0)", "X'(0)", "X''(0)", "Y(0)", "Y'(0)", "Y''(0)", "lam(0)"]
    X, U, A, Y, V, B, lam = map(complex, point.values())
    residuals = [X**2 + Y**2 - 1, X * U + Y * V, lam - U**2 - V**2 + 10 * Y, A + lam * X, B + lam * Y + 10]
    return max(map(abs, residuals)) < 1e-12


def test_crane_from_no_guess():
    text = CRANE.format(s="s", c="c") + "s^2 + c^2 = 1"
    found = points(text, CRANE_UNKNOWNS + " s c", "t = 0.396")
    assert len(found) == 2 and len(found[0]) == 39
    point = max(found, key=lambda point: point["tau(99/250)"])
    printed = {"x": 843, "z": 604, "d": 601, "s": 371, "c": 928, "r": 650}
    assert {name: int(float(point[f"{name}(99/250)"]) * 1000 + 1e-9) for name in printed} == printed
    assert point["s(99/250)"] == pytest.approx(2 / math.sqrt(29), rel=1e-15)
    assert point["r(99/250)"] == pytest.approx(0.604 * math.sqrt(29) / 5, rel=1e-15)


def test_crane_with_an_angle_needs_a_guess():
    text, unknowns = CRANE.format(s="sin(th)", c="cos(th)"), CRANE_UNKNOWNS + " th"
    with pytest.raises(BadInput, match="tau, th are not polynomial: give guess="):
        points(text, unknowns, {"t": 0.396})
    for guess in ({"th": 0.3}, "th(0.396) = 0.5; tau(0.396) = 4"):
        (point,) = points(text, unknowns, {"t": 0.396}, guess=guess)
        assert point["th(99/250)"] == pytest.approx(math.atan(2 / 5), rel=1e-15)


@pytest.mark.parametrize(
    "fixed, count",
    [
        ("X(0) = 3/5; X'(0) = 4/5", 2),
        ({"X(0)": 0.6, "Y(0)": -0.8, "X'(0)": 0.8, "Y'(0)": 0.6}, 1),
        ("X'(0) = 0.8; Y'(0) = 0.6", 2),
        ("X(0) = 0.6; lam(0) = 9", 4),  # a multiplier fixes the speed
        ("X(0) = 1; Y'(0) = 2", 1),  # a double root for Y
        ("X(0) = 1; X'(0) = 0", 1),  # leaves Y' free
        ("X(0) = 0.99999999999999999999; X'(0) = 0", 2),
        ("X(0) = 1e-50; X'(0) = 0", 2),
        (None, 2),
        ("lam(0) = -9.99", 2),  # real only near the top
        ("X(0) = 2", 0),
        ("X(0) = 1; X'(0) = 1", 0),
        ("X(0) = 0.6; Y(0) = -0.8; X'(0) = 1; Y'(0) = 0", 0),
        ("X(0) = 0.6; Y(0) = -0.80000000000000000001", 0),
        ("X(0) = 0.6; X(0) = 0.8", 0),
    ],
)
def test_pendulum_points(pendulum, fixed, count):
    found = pendulum.consistent_points(fixed)
    assert len(found) == count and all(map(on_the_pendulum, found))
    assert all(type(value) is gmpy2.mpfr and value.precision == 53 for p in found for value in p.values())


def test_points_are_reproducible_and_consistent_as_data(pendulum):
    found = pendulum.consistent_points(precision=100)
    assert found == pendulum.consistent_points(precision=100)
    assert pendulum.consistent_points(found[0]) == found[:1]


def test_precision(pendulum):
    point = pendulum.consistent_points("X(0) = 1/2; X'(0) = 0", precision=1000)[1]
    with gmpy2.context(precision=1000):
        assert point["Y(0)"] == gmpy2.sqrt(3) / 2


def test_complex_points(pendulum):
    found = pendulum.consistent_points("X(0) = 2; X'(0) = I", real=False)
    assert [complex(point["Y(0)"]) for point in found] == [-1j * math.sqrt(3), 1j * math.sqrt(3)]
    assert all(map(on_the_pendulum, found)) and type(found[0]["X(0)"]) is gmpy2.mpc
    assert pendulum.consistent_points(found[0], real=False) == found[:1]


def test_a_guess_moves_to_the_nearest_point(pendulum):
    (point,) = pendulum.consistent_points(guess={"X": 1.2, "Y": -1.6})
    assert on_the_pendulum(point) and (point["X(0)"], point["Y(0)"]) == (0.6, -0.8)


def test_a_datum_beyond_the_offsets(pendulum):
    (point,) = pendulum.consistent_points("X(0) = 0.6; Y(0) = -0.8; lam'(0) = -18")
    assert (point["X'(0)"], point["X'''(0)"]) == (0.8, 3.6)


def test_sympy_data():
    t, y = sympy.Symbol("t"), sympy.Function("y")
    found = structure([y(t).diff(t) ** 2 - t * y(t)]).consistent_points({y(2): 8})
    assert found == [{"y(2)": 8, "y'(2)": -4}, {"y(2)": 8, "y'(2)": 4}]


def test_curtain():
    curtain, s = structure(CURTAIN, variables="t s", unknowns="X Y lam"), sympy.Symbol("s")
    low, high = curtain.consistent_points("X(0, s) = s; X_t(0, s) = 0")
    # Y = -sqrt(1 - s^2) at rest, so lam*Y + 10 = 2*Y_ss at s = 0.
    assert (low["Y(0, 0)"], low["Y_ss(0, 0)"], low["lam(0, 0)"], low["X(0, s)"]) == (-1, 1, 8, s)
    assert high["lam(0, 0)"] == -12
    assert curtain.consistent_points("X(0, s) = s; Y(0, s) = -1") == []
    point = curtain.consistent_points("X(0, 0) = 0.6; Y(0, 0) = -0.8")[0]
    X, Xs, Xss, Y, Ys, Yss = (point[f"{v}{by}(0, 0)"] for v in "XY" for by in ("", "_s", "_ss"))
    assert abs(X * Xss + Xs**2 + Y * Yss + Ys**2) < 1e-14
    assert float(point["X(0, s)"].diff(s, 2)) == Xss and "X_t(0, s)" in point


@pytest.mark.parametrize(
    "data", ["X(0, s) = 0.6 + s/10; X_t(0, s) = 0", "X(0, s) = 0.3 - s/7; X_t(0, s) = 0.2"]
)
def test_a_floating_point_of_the_curtain_gives_a_solution(data):
    names = {"variables": "t s", "unknowns": "X Y lam"}
    points = structure(CURTAIN, **names).consistent_points(data)
    assert len(points) == 2
    for point in points:
        solution = solve(CURTAIN, ics=point, **names)
        Y, lam = solution["Y"], solution["lam"]
        residual = Y.diff("t").diff("t") + lam * Y + 10 - 2 * Y.diff("s").diff("s")
        assert all(abs(residual[i, j]) < 1e-9 for i in range(3) for j in range(3))
        with pytest.raises(NoSolution):
            solve(CURTAIN, ics=point | {"lam(0, 0)": point["lam(0, 0)"] + 1e-9}, **names)


def test_a_mixed_derivative_outside_the_diagonal_blocks():
    heat = structure("u_t = v_x; v = u_x", variables="t x")
    assert heat.consistent_points("u(0, x) = exp(2*x)")[0]["u_t(0, 0)"] == 4


@pytest.mark.parametrize(
    "text, roots",
    [
        ("*".join(f"(y - {k})" for k in range(1, 13)) + " = t", list(range(1, 13))),
        ("(y - 1e-9)*(y - 1)*(y - 1e9) = t", [1e-9, 1, 1e9]),
        ("(y - 1)*(y - 1 - 1e-6) = t", [1, 1.000001]),
        ("(y - 1)^3*(y - 2) = t", [2]),
        ("y + 1/y = 5/2 + t", [0.5, 2]),
        ("y^100 = 1 + t", [-1, 1]),
    ],
)
def test_hard_roots(text, roots):
    assert [point["y(0)"] for point in points(text, "y")] == roots


@pytest.mark.parametrize("roots", [[str(k) for k in range(1, 21)], ["1", "1.000000000001"]])
def test_roots_are_not_lost_in_silence(roots):
    # Whether doubles separate these depends on their last bits, and so on the platform.
    try:
        found = points("*".join(f"(y - {root})" for root in roots) + " = t", "y")
    except Undecided as error:
        assert "guess=" in str(error)
    else:
        assert [point["y(0)"] for point in found] == list(map(float, roots))


@pytest.mark.parametrize("text", ["y'^2 + t*y' = y", "y' = sqrt(y)"])
def test_singular_points_are_named(text):
    with pytest.raises(Unsupported, match="singular or undefined"):
        points(text, "y", "y(0) = 0")


def test_a_search_that_fails_proves_nothing():
    with pytest.raises(Undecided, match="no real point was found"):
        points("y'^2 + y^2 = -1", "y")
    with pytest.raises(Undecided, match="from this guess"):
        points("exp(y) = t - 1", "y", guess="y = 3")
    with pytest.raises(Undecided, match="from this guess"):
        points("y^2 = 1 + t; z^2 = y", "y z", guess="y = -2")


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"fixed": "X = 1"}, "needs its point"),
        ({"fixed": "Z(0) = 1"}, "Z is not among the unknowns"),
        ({"fixed": "X(0) = a"}, "numbers in place of a"),
        ({"fixed": "t = 1; X(0) = 0.6"}, "t is both"),
        ({"fixed": "X(0) = 2*Y(0)"}, "no value"),
        ({"fixed": "X(0) != 1"}, "no value"),
        ({"fixed": "X(0) = I"}, "real=False"),
        ({"fixed": {"X(0)": 0.6}, "precision": 100}, "53 bits"),
        ({"precision": 1.5}, "whole number"),
        ({"real": "no"}, "True or False"),
    ],
)
def test_bad_arguments(pendulum, arguments, message):
    with pytest.raises(BadInput, match=message):
        pendulum.consistent_points(**arguments)


def test_too_many_paths():
    with pytest.raises(LimitExceeded, match="10000 homotopy paths"):
        points("x^100 + y = 1; y^100 + x = t", "x y")


def test_without_the_extra_only_the_homotopy_is_missing():
    code = f"""
import sys
sys.modules["numpy"] = sys.modules["scipy"] = None
from lazyseries.api.solution import solve
from lazyseries.api.structure import structure, Unsupported
s = structure({PENDULUM!r}, variables="t", unknowns="X Y lam")
print(s.index, s.consistent_points("X(0) = 0", guess="Y = -2")[0]["lam(0)"])
try:
    s.consistent_points("X(0) = 0")
except Unsupported as error:
    print(error)
"""
    first, second = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert first == "3 10.0" and "pip install 'lazyseries[structure]'" in second


@pytest.mark.parametrize("inequation", ["y(0) != 2", "x'(0) + 2 != x(0)", "x''(0) != y(0)/4"])
def test_an_inequation_on_values_removes_points(inequation):
    [point] = points(f"x' = y; y^2 = x; {inequation}", "x y", "x(0) = 4")
    assert point["y(0)"] == -2


@pytest.mark.parametrize("text", ["y^2 - z^2 = 1; y - (1 + 1e-25)*z = 2", "z = 1; y^3/2e25 + y^2 = 1"])
def test_a_root_that_doubles_take_for_infinity_is_found(text):
    assert float(min(point["y(0)"] for point in points(text, "y z"))) == pytest.approx(-2e25)


def test_a_short_list_of_roots_does_not_pass_for_all():
    with pytest.raises(Undecided, match="too large"):
        points("y^4/1e200 + y^2 = 1", "y", real=False)


def test_a_path_that_ends_exactly_on_a_double_root():
    with pytest.raises(Unsupported, match="singular"):
        points("y^2 - 2*y + 1 = t", "y")


@pytest.mark.parametrize(("fixed", "real"), [("0.6", True), ("2", False)])
def test_solve_keeps_the_precision_of_a_point(pendulum, fixed, real):
    for point in pendulum.consistent_points(f"X(0) = {fixed}; X'(0) = 1", real, precision=200):
        solution = solve(PENDULUM, ics=point, variables="t", unknowns="X Y lam")
        with gmpy2.context(precision=200):
            # The tension is linear in the height, by the conservation of energy.
            assert abs(solution["lam"][5] / solution["Y"][5] + 30) < 1e-55
