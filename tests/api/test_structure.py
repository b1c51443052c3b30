import pytest
import sympy

from lazyseries.api.structure import structure
from lazyseries.errors import Unsupported

PENDULUM = "X'' + lam*X = 0; Y'' + lam*Y = -g; X^2 + Y^2 = 1"
CURTAIN = "X_tt + lam*X = k*X_ss; Y_tt + lam*Y + g = k*Y_ss; (X^2 + Y^2 - 1)/2 = 0"
CRANE = """
x' = vx; z' = vz; d' = vd; r' = vr; M2*vx' + tau*s = 0; M2*vz' + tau*c = m*g
M1*vd' + C1*d' = u1 + tau*s; J*vr' + C2*r' + C3*u2 = C3^2*tau
r*s + d = x; r*c = z; x = 1 - t^2; z = 1 - t; s^2 + c^2 = 1
"""
t, x, y = sympy.symbols("t x y")


def summary(s):
    return s.c, s.d, s.index, s.dof


def chain(n):
    """Pendula, each hanging from the one before."""
    equations = []
    for i in range(1, n + 1):
        rods = {v: f"({v}{i} - {v}{i - 1})" if i > 1 else f"{v}1" for v in "XY"}
        for v, force in (("X", "0"), ("Y", "-g")):
            below = f" - L{i + 1}*({v}{i + 1} - {v}{i})" if i < n else ""
            equations.append(f"{v}{i}'' + L{i}*{rods[v]}{below} = {force}")
        equations.append(f"{rods['X']}^2 + {rods['Y']}^2 = 1")
    return "; ".join(equations), " ".join(f"X{i} Y{i} L{i}" for i in range(1, n + 1))


def test_pendulum():
    s = structure(PENDULUM, variables="t", unknowns="X Y lam")
    X, Y, lam = (sympy.Function(name)(t) for name in ("X", "Y", "lam"))
    circle = X**2 + Y**2 - 1
    motion = [X.diff(t, 2) + lam * X, Y.diff(t, 2) + lam * Y + sympy.Symbol("g")]
    assert s.signature == [[2, None, 0], [None, 2, 0], [0, 0, None]]
    assert summary(s) == ([0, 0, 2], [2, 2, 0], 3, 2)
    assert s.blocks == [[circle], [circle.diff(t)], [*motion, circle.diff(t, 2).expand()]]
    assert s.jacobian == sympy.Matrix(s.blocks[-1]).jacobian([X.diff(t, 2), Y.diff(t, 2), lam])
    assert summary(structure([*motion, circle], unknowns=[X, Y, lam])) == summary(s)


def test_crane_has_the_published_offsets_and_39_equations():
    s = structure(CRANE, variables="t", unknowns="x vx z vz d vd r vr tau u1 u2 s c")
    assert s.c == [3, 3, 1, 1, 2, 2, 0, 0, 2, 2, 4, 4, 2]
    assert s.d == [4, 3, 4, 3, 2, 1, 2, 1, 2, 0, 0, 2, 2]
    assert (s.index, s.dof, sum(map(len, s.blocks))) == (5, 0, 39)


def test_curtain_is_dominated_by_either_variable():
    for variables in ("t s", "s t"):
        s = structure(CURTAIN, variables=variables, unknowns="X Y lam")
        assert summary(s) == ([0, 0, 2], [2, 2, 0], 3, 2)
        assert f"The system is {variables[0]}-dominated." in str(s)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("u_x = v_y; v_x = -u_y", ([0, 0], [1, 1], 0, 2)),
        ("u_x = v_y; v = u_y", ([0, 0], [1, 0], 1, 1)),
    ],
)
def test_mixed_derivatives_that_do_not_lead_need_no_change(text, expected):
    s = structure(text, variables="x y", unknowns="u v")
    assert summary(s) == expected
    assert "not strictly x-dominated" in str(s) and "changed" not in str(s)


def test_a_change_of_coordinates_keeps_the_solutions():
    s = structure("u_xy = 2*x*u_y/(1 + x^2)", variables="x y")
    assert summary(s) == ([0], [2], 0, 2)
    assert "not x-dominated" in str(s) and "(seed 2007): here x stands for x + 3*y" in str(s)
    solution = (1 + (x - 3 * y) ** 2) * sympy.sin(y)
    assert sympy.simplify(s.blocks[0][0].subs(sympy.Function("u")(x, y), solution).doit()) == 0
    with pytest.raises(Unsupported, match="coordinates"):
        s.consistent_points()


def test_a_characteristic_direction_is_not_taken():
    assert structure("u_xy = 3*u_xx + u_xyy - 3*u_xxy", variables="x y").d == [3]


def test_incompressible_flow_has_its_pressure_equation():
    s = structure("u_t + p_x = 0; v_t + p_y = 0; u_x + v_y = 0", variables="t x y", unknowns="u v p")
    assert s.dof == 3 and "changed" in str(s)


def test_bad_conditioning_is_cured():
    s = structure("u_xx/10^8 + u_xy + u_yy/10^8 = 0", variables="x y")
    assert "badly conditioned" in str(s) and s.d == [2] and s.jacobian[0, 0] > 1
    assert "changed" not in str(structure("u_xx + u_xy + u_yy = 0", variables="x y"))
    assert structure("u_t = 10^9*u_x + u_xx", variables="t x").d == [1]


@pytest.mark.parametrize(
    "text, unknowns, cause",
    [
        ("x' = y", "x y", "not square: 1 equation for 2 unknowns"),
        ("x' = 1; x = t", "x", "not square: 2 equations for 1 unknown"),
        ("x(0) = 1", "x", "not square: 0 equations"),
        ("x' = y + z; x = t; x^2 = 1", "x y z", "no transversal: equations 2, 3 hold only x"),
        ("x' = y; y - y = t", "x y", "equation 2 holds no unknown"),
        ("p' + q' + p = 0; p' + q' + q = t", "p q", "identically singular, in equations 1, 2"),
        ("(sin(p)^2 + cos(p)^2 - 1)*p' = p", "p", "identically singular, in equation 1"),
        ("a*p' + q' = 0; a^2*p' + a*q' = q", "p q", "identically singular"),
    ],
)
def test_failures_are_reported(text, unknowns, cause):
    s = structure(text, variables="t", unknowns=unknowns)
    assert cause in str(s) and cause in s._repr_html_()
    for ask in (lambda: s.index, lambda: s.dof, s.consistent_points):
        with pytest.raises(Unsupported, match=cause):
            ask()


def test_a_small_determinant_is_not_a_zero():
    assert structure("p' + q' = p; p' + (1 + 1e-40)*q' = q", variables="t").dof == 2


@pytest.mark.parametrize("text", ["A = 1 + x*A(x^2)", "y = 1 + integrate(y, x)", "y' = y(0)*y"])
def test_other_kinds_of_equation_are_refused(text):
    with pytest.raises(Unsupported, match="differential and algebraic"):
        structure(text)


def test_html_escapes_names():
    f = sympy.Function("f")(t)
    html = structure([f.diff(t) - sympy.Symbol("<b>&") * f])._repr_html_()
    assert "&lt;b&gt;&amp;" in html and "<b>" not in html and html.count("<table>") == 4


def test_a_wide_matrix_is_shown_by_its_entries():
    text, unknowns = chain(6)
    assert max(map(len, str(structure(text, variables="t", unknowns=unknowns)).splitlines())) < 250


def test_a_chain_of_50_pendula():
    text, unknowns = chain(50)
    s = structure(text, variables="t", unknowns=unknowns)
    assert summary(s) == ([0, 0, 2] * 50, [2, 2, 0] * 50, 3, 100)
