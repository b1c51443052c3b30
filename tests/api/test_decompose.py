import pytest
import sympy

from lazyseries import budget
from lazyseries.api.decompose import decompose
from lazyseries.errors import BadInput, Undecided, Unsupported

x = sympy.Symbol("x")
u, v, y = (sympy.Function(name)(x) for name in "uvy")


def test_clairauts_equation_has_its_lines_and_their_envelope():
    lines, envelope = decompose("y = x*y' + y'^2")
    assert lines.leaders == [y.diff(x)] and lines.inequations == [2 * y.diff(x) + x]
    assert lines.initial_data == ["y(0)", "y'(0)"]
    assert envelope.equations == [4 * y + x**2] and envelope.initial_data == []


@pytest.mark.parametrize(
    "ranking", ["v > u", ["v", "u"], [["v"], ["u"]], [v, u.func], [[0, 0, 1]], sympy.Matrix([[0, 0, 1]])]
)
def test_each_spelling_of_a_ranking(ranking):
    [system] = decompose("u' = v; v' = -u", ranking=ranking)
    assert system.equations == [u.diff(x, 2) + u, v - u.diff(x)]


@pytest.mark.parametrize(
    "ranking",
    ["u", "u > u v", "u >", "u < v", "u > v > w", 3, [], [None], [[1, 0]], [[-1, 0, 0]], [[0.5, 0, 0]]],
)
def test_a_bad_ranking_is_refused(ranking):
    with pytest.raises(BadInput):
        decompose("u' = v; v' = -u", ranking=ranking)


def test_the_ranking_decides_the_data():
    assert decompose("u_t = u_xx", variables="t x")[0].initial_data == ["u(t, 0)", "u_x(t, 0)"]
    assert decompose("u_t = u_xx", variables="t x", ranking=[[1, 0, 0]])[0].initial_data == ["u(0, x)"]
    assert decompose("y'' = y; y(1) = 2")[0].initial_data == ["y(1)", "y'(1)"]


def test_inequations_and_denominators_cut_off_cases():
    assert len(decompose("y'^2 = 4*y")) == 2
    assert len(decompose("y'^2 = 4*y; y != 0")) == len(decompose("y'^2/y = 4")) == 1
    assert decompose("y' = 1; y'' != 0") == decompose("y' = 1; y^2 = 1") == []
    assert [system.initial_data for system in decompose("y' = y'")] == [["y(x)"]]


def test_algebraic_numbers_are_not_parameters():
    [system] = decompose("y = sqrt(2)*x; y'^2 = 2")
    assert system.equations == [y - sympy.sqrt(2) * x]
    [system] = decompose("y^2 = -1; y != I", unknowns="y")
    assert system.equations == [y + sympy.I]
    [system] = decompose("y' = sqrt(2)*y + sqrt(3)")
    assert system.equations == [y.diff(x) - sympy.sqrt(2) * y - sympy.sqrt(3)]
    with pytest.raises(Unsupported, match="sin"):
        decompose("y = sin(1)*x; y'^2 = 1 - cos(1)^2")


def test_the_text_of_a_system_decomposes_to_itself():
    options = {"variables": "t", "ranking": "lam > X Y"}
    for system in decompose("X'' = -lam*X; Y'' = -lam*Y - g; X^2 + Y^2 = 1", **options):
        assert [again.equations for again in decompose(str(system), **options)] == [system.equations]


def test_sympy_input_keeps_its_symbols():
    t, k = sympy.symbols("t k", positive=True)
    f = sympy.Function("f", real=True)(t)
    [system] = decompose([f.diff(t) - k * t * f])
    assert system.equations == [f.diff(t) - k * t * f]


def test_names_stay_text_in_latex():
    name = sympy.Symbol(r"$<b>\href{a}")
    latex = decompose([y.diff(x) - name * y])[0]._repr_latex_()
    assert r"\frac{d}{d x}" in latex and latex.count("$") - latex.count(r"\$") == 2
    assert "<b>" not in latex and r"\href" not in latex


def test_the_time_limit_names_a_remedy():
    with pytest.raises(Undecided, match="ranking"), budget.time_limit(0.05):
        decompose("u' = v^2 + w^3; v' = u*w + v^3; w' = u^3 + v*w + 1", ranking="u > v > w")
