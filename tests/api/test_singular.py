"""Families of solutions, prolongation bounds and vanishing orders."""

import math
import re

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lazyseries as ls

x, q, n, y0 = sympy.symbols("x q n y0")
y = sympy.Function("y")(x)

# The verdicts of DenefLipshitz in Boulier's DifferentialAlgebra 6.0: the dimension and, where the series
# has no constant, its coefficient of x^5.
VERDICTS = [
    ("x*y' - 2*y - x^2", None, None),
    ("x*y' - 2*y - x^3; y(0) = 0; y'(0) = 0", 1, "0"),
    ("x*y' - 5*y + y^2 - x; y(0) = 0", None, None),
    ("x*y' + y - y^2 - x; y(0) = 1", None, None),
    ("x*y' - y + y^2 + x; y(0) = 1", 0, "-13/8640"),
    ("x*y'' + y' + y^2; y(0) = 2", 0, "-56/25"),
    ("x*y'' - 2*y' + y; y(0) = 1", None, None),
    ("x*y'' - 2*y' + y; y(0) = 0", 1, "y3/240"),
    ("x*y'' - y' + x*y^2; y(0) = 1", None, None),
    ("x*y'' - y' + x^2*y^2; y(0) = 1", 1, "-y2/15"),
    ("x^2*y' - y + x", 0, "24"),
    ("x^2*y'' - 6*y + x^2*y^2 + x", 1, "0"),
    ("y*y' - x; y(0) = 0", 0, "0"),
    ("y*y' - x - y; y(0) = 0; y'(0) = 1", None, None),
    ("y*y' - x^2; y(0) = 0", None, None),
    ("y'^2 - x*y - x^2; y(0) = 0", 0, "-1/3840"),
    ("y'^2 - x - y^2; y(0) = 0", None, None),
    ("x*y*y'' + 2*y' + y - 3; y(0) = -1", None, None),
    ("x*y*y'' + 2*y' + y - 3; y(0) = 3", 0, "0"),
    ("y*y'' + y'^2 - 1 - x; y(0) = 0; y'(0) = 1", 0, "-5/10368"),
    ("x*y'^2 - y + 1; y(0) = 1; y'(0) = 1", 0, "0"),
]


@pytest.mark.parametrize(("text", "dimension", "fifth"), VERDICTS)
def test_verdicts_agree_with_denef_lipshitz(text, dimension, fifth):
    families = ls.all_solutions(text)
    assert max((family.dimension for family in families), default=None) == dimension
    assert all(sympy.sympify(family.series["y"][5]) == sympy.sympify(fifth) for family in families)


def holds_below(equation, family, end):
    """Whether the family's series solves the equation, modulo its relations."""
    series = sum(sympy.sympify(c) * x**k for k, c in enumerate(family.series["y"][: end + 2]))
    residual = sympy.expand(equation.subs(y, series).doit())
    for k in range(end):
        top = sympy.expand(sympy.numer(sympy.together(residual.coeff(x, k))))
        if family.equations and top != 0:
            top = sympy.groebner(family.equations, *family.constants, extension=True).reduce(top)[1]
        if sympy.simplify(top) != 0:
            return False
    return True


def holds_member(family, planted):
    values = {s: planted.diff(x, int(s.name[1:])).subs(x, 0) for s in family.constants}
    try:
        found = family.subs(values)["y"][:12]
    except ls.NoSolution:
        return False
    return all(sympy.sympify(c) == planted.coeff(x, k) for k, c in enumerate(found))


small = st.integers(-3, 3)


@settings(max_examples=16)
@given(st.lists(small, min_size=4, max_size=4), st.lists(small, min_size=4, max_size=4), st.integers(0, 3))
def test_a_planted_solution_is_in_exactly_one_family(values, factors, shape):
    planted = sympy.expand(sum(c * x**k for k, c in enumerate(values)) + 0 * x)
    top = [x * y.diff(x), x**2 * y.diff(x, 2), (y - values[0]) * y.diff(x), x * y.diff(x) ** 2][shape]
    operator = top + sum(c * term for c, term in zip(factors, [y, x * y**2, x * y.diff(x), x**2 * y]))
    equation = sympy.expand(operator - operator.subs(y, planted).doit())
    assume(equation.has(sympy.Derivative))
    families = ls.all_solutions([equation, sympy.Eq(y.subs(x, 0), values[0])])
    assert sum(holds_member(family, planted) for family in families) == 1
    assert all(holds_below(equation, family, 5) for family in families)


def test_singular_solutions_are_listed():
    lines, parabola, zero = ls.all_solutions("y = x*y' + y'^2")
    assert lines.subs({"y1": 3})["y"][:3] == [9, 3, 0]
    tails = sorted(tuple(family.series["y"][:4]) for family in (parabola, zero))
    assert tails == [(0, 0, sympy.Rational(-1, 4), 0), (0, 0, 0, 0)]


def test_a_family_with_a_relation():
    general, zero = ls.all_solutions("y'^2 = 4*y^3")
    assert (general.dimension, len(general.constants), zero.dimension) == (1, 2, 0)
    assert holds_below(y.diff(x) ** 2 - 4 * y**3, general, 6)
    assert general.subs({"y(0)": 1, "y'(0)": 2})["y"][:5] == [1, 2, 3, 4, 5]
    with pytest.raises(ls.NoSolution, match="condition"):
        general.subs({"y0": 1, "y1": 1})
    with pytest.raises(ValueError, match="not a constant"):
        general.subs({"c": 1})


def test_a_family_says_that_it_excludes_infinitely_many_values():
    family = ls.all_solutions("x*y*y'' + y' + y^2 + 1 = 0")[0]
    assert n * y0 - y0 + 1 in family.inequations
    assert "for every integer n >= 2" in repr(family)
    assert r"\ldots" in family._repr_latex_()
    with pytest.raises(ls.NoSolution):
        family.subs({y0: sympy.Rational(-1, 9)})


def test_a_family_names_the_values_that_it_leaves_unsettled():
    # The constant -1/100 is a solution, at a value that is excluded for n = 101.
    text = "x*y*y'' + y' + 100*y + 1 = 0"
    family = ls.all_solutions(text)[0]
    [first] = re.findall(r"not settled: .* n\*y0 - y0 \+ 1 = 0 for an integer n >= (\d+)", repr(family))
    assert 6 <= int(first) <= 101
    assert "not settled" in family._repr_latex_()
    assert ls.all_solutions(text + "; y(0) = -1/100")


def test_a_solution_at_a_later_excluded_value_is_not_passed_over():
    with pytest.raises(ls.Undecided, match="excluded value"):
        ls.all_solutions("x*y*y'' + y' + 7*y + 1 = 0")


def test_excluded_values_are_not_dropped_with_their_family():
    # For y(0) = -1/n some solutions are not constant; for all other values they are.
    text = "x*y*y'' + y' = 0; y' != 0; " + "; ".join(f"y(0) != -1/{k}" for k in range(1, 7))
    with pytest.raises(ls.Undecided, match="excluded values"):
        ls.solve(text)


def test_a_singular_solution_on_which_the_linearisation_is_regular():
    families = ls.all_solutions("y'^3 - 4*x*y*y' + 8*y^2 = 0; y(0) = 0; y'(0) = 0")
    points = sorted(family.series["y"][3] for family in families if not family.dimension)
    assert points == [0, sympy.Rational(4, 27)]


def test_subs_tells_apart_components_that_begin_alike():
    families = ls.all_solutions("3*x^2*y^2 - x*y'*y''^2 = 3*x^2*(2*x - 3)^2; y(0) = -3")
    assert sum(holds_member(family, 2 * x - 3) for family in families) == 1


def test_denominators_are_cleared_for_the_invariants():
    found = ls.prolongation("y'' + 2*y'/x + y = 0; y(0) = 1")
    assert (found.k, found.r, found.A) == (1, 1, q + 6)
    assert ls.vanishing_order("y'' + y'/x + y = 0") == 1


@pytest.mark.parametrize(
    ("text", "unknowns"),
    [("x*y*y'' + y*y' = x*y'^2", "y"), ("x*y' = a*y; a' = 0", "y a"), ("y' = z", "y z"), ("sin(y) = x", "y")],
)
def test_part_of_an_endless_list_is_not_returned(text, unknowns):
    with pytest.raises(ls.Undecided):
        ls.all_solutions(text, unknowns=unknowns)


def test_a_triangular_system():
    family, constant = ls.all_solutions("x*y' = y + z; x*z' = 2*z + y^2")
    assert family.dimension == 1
    assert (constant.series["y"][:2], constant.series["z"][:2]) == ([2, 0], [-2, 0])


@pytest.mark.parametrize(
    ("equation", "series"),
    [
        (x * y * y.diff(x, 2) + y.diff(x) + y**2 + 1, "1 - 2*x + x**2"),
        (x**2 * y.diff(x, 2) + x * y.diff(x) + (x**2 - 49) * y, "0"),
        (x**3 * y.diff(x) - y + x, "x"),
        (y.diff(x) ** 2 - x * y - x**2, "x**2/2"),
    ],
)
def test_a_is_the_factor_in_the_differentiated_equation(equation, series):
    series = sympy.sympify(series)
    data = [sympy.Eq(y.diff(x, k).subs(x, 0), series.diff(x, k).subs(x, 0)) for k in range(3)]
    found = ls.prolongation([equation, *data])
    for index in range(3):
        times = 2 * found.k + 2 + index
        factor = equation.diff(x, times).diff(y.diff(x, found.n + times - found.r))
        assert factor.subs(y, series).doit().subs(x, 0) == found.A.subs(q, index)


def test_the_bounds_of_boulier_and_lemaire():
    found = ls.prolongation("x*y*y'' + y' + y^2 + 1 = 0; y(0) = -1/5")
    assert (found.n, found.k, found.r, found.gamma, found.beta, found.delta) == (2, 1, 1, 2, 7, 8)
    assert (found.c0, found.A) == (sympy.Rational(-1, 5), (1 - q) / 5)
    assert r"\beta = 7" in found._repr_latex_()
    with pytest.raises(ls.NotUnique, match="more initial values"):
        ls.prolongation("y*y'^2 + y = 1; y(0) = 1")


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("y' = y^2", 0),
        ("x*y'' - 3*y' + x^2*y^2 = 0", 1),
        ("(y' + y)^2/2 + x^8 = 0", 4),
        ("y'^2 + y' - 2*y - x = 0", 1),
        ("y'^2 + y' - 2*y - x = 0; y(0) = 1", 0),
        ("x*y*y'' - y*y' + x*y'^2 = 0", math.inf),
        ("x*y*y'' - y*y' + x*y'^2 = 0; y(0) = 1", 1),
    ],
)
def test_vanishing_orders(text, order):
    assert ls.vanishing_order(text) == order


def test_several_variables_are_refused():
    with pytest.raises(ls.Unsupported, match="one variable"):
        ls.all_solutions("u_t = u_x", variables="t x")
