"""How far each batch goes, and what it may and may not touch."""

from fractions import Fraction
from math import comb, factorial

import flint
import pytest

import lazyseries as ls
from lazyseries.definitions import nodes
from lazyseries.definitions.systems import Implicit
from lazyseries.domains.gradings import graded
from lazyseries.domains.rationals import QQ
from lazyseries.engines import newton
from lazyseries.engines.newton import iteration
from lazyseries.engines.scope import Scope
from tests.interrupts import interrupted
from tests.naive import modulo
from tests.streams.test_laziness import catalan

R, x = ls.ring("x")
SCOPE = Scope(graded(QQ, (1,)), "newton")


def precisions(f, end):
    """The values that `known` takes while the components are read in turn."""
    seen = set()
    for n in range(end):
        f.homogeneous(n)
        seen.add(f.known)
    return sorted(seen)


@pytest.mark.parametrize("text", ["exp(exp(x) - 1)", "1/(1 - x - x^2)", "sqrt(1 + x)", "cos(x)"])
def test_known_doubles(text):
    assert precisions(ls.expand(text, method="newton"), 100) == [1, 2, 4, 8, 16, 32, 64, 128]


@pytest.mark.parametrize(
    ("text", "variables", "order", "extra"),
    [
        # Not linear in the derivatives of highest order.
        ("u'^2 + u^2 = 1; u(0) = 0; u'(0) = 1", "x", 1, 0),
        ("u_t = u_x^2; u(0, x) = exp(x)", "t x", 1, 0),
        ("u_tt = u_xx^2; u(0, x) = exp(x); u_t(0, x) = 1", "t x", 2, 0),
        # Of degree one in them.
        ("u_t = u*u_x; u(0, x) = exp(x)", "t x", 1, 1),
        ("u_tt = u_x*u_xx; u(0, x) = exp(x); u_t(0, x) = 1", "t x", 2, 1),
        # Linear in them.
        ("u' = x + u^2; u(0) = 1", "x", 1, 2),
        ("u_t = u_x + u^2; u(0, x) = exp(x)", "t x", 1, 2),
        ("u_tt = u_xx + u_x^2; u(0, x) = exp(x); u_t(0, x) = 1", "t x", 2, 2),
    ],
)
def test_the_steps_of_hubert_and_le_roux(text, variables, order, extra):
    u, reference = (ls.solve(text, variables=variables, method=m)["u"] for m in ("newton", "relaxed"))
    *_, first, second, third = precisions(u, 18)
    assert (second, third) == (2 * first - order + extra, 2 * second - order + extra)
    assert all(u.homogeneous(n) == reference.homogeneous(n) for n in range(third))


def test_the_slowest_equation_sets_the_step():
    text = "u'^2 + u^2 = 1; v'' = u; u(0) = 0; u'(0) = 1; v(0) = 0; v'(0) = -1"
    v = ls.solve(text, method="newton")["v"]
    assert [v[n] for n in range(1, 40, 2)] == [
        Fraction((-1) ** (k + 1), factorial(2 * k + 1)) for k in range(20)
    ]


def test_a_far_request_is_halved_and_the_next_resumes(monkeypatch):
    steps, step = [], iteration.Iteration._step
    monkeypatch.setattr(iteration.Iteration, "_step", lambda *a: steps.append(a[1:]) or step(*a))
    C = R.fixed_point(lambda C: 1 + x * C**2, method="newton")
    assert C[:100] == catalan(100)
    assert (C.known, steps[-1]) == (100, (50, 100))
    assert all(done[1] == following[0] for done, following in zip(steps, steps[1:]))
    steps.clear()
    assert C[:300] == catalan(300)
    assert (C.known, steps) == (300, [(100, 150), (150, 300)])


@pytest.mark.parametrize(
    "text",
    [
        "y = x*exp(y)",
        "y'' = y'^2 + y; y(0) = 1; y'(0) = 1",
        "y'^2 + y^4 = 1; y(0) = 0; y'(0) = 1",
        "y' = z^3; z^4 - y^4 = 1; y(0) = 0; z(0) = 1",
    ],
)
def test_the_relaxed_engine_gives_first_coefficients_only(text, monkeypatch):
    seeded, seed = [], iteration.Iteration._seed
    monkeypatch.setattr(iteration.Iteration, "_seed", lambda *a: seeded.append(a[1]) or seed(*a))
    y, reference = (ls.solve(text, domain="GF(1000003)", method=m)["y"] for m in ("newton", "relaxed"))
    assert y[:200] == reference[:200]
    assert 0 < max(seeded) < 20


def test_a_singular_start():
    y, t = nodes.Unknown("y", initial=(0, 1)), nodes.Variable(0)
    y.definition = Implicit((y,), (y * y - t * t * (1 + t),), (0,))
    form, root = SCOPE.form(y), ls.expand("x*sqrt(1 + x)", method="relaxed")
    assert [QQ.export(form.entry(n)) for n in range(70)] == root[:70]
    assert y.memo[Scope(SCOPE.grading)].known < 10


def test_a_batch_does_not_fail_beyond_the_request():
    f = ls.expand("exp(x)", domain="GF(11)", method="newton")
    assert [f[n] for n in range(11)] == modulo([Fraction(1, factorial(n)) for n in range(11)], 11)
    with pytest.raises(ls.NotASeries):
        f[11]
    g = (1 / R.series(lambda n: 1 // (n < 21))).using("newton")
    assert [g[n] for n in range(21)] == [1, -1] + [0] * 19
    with pytest.raises(ZeroDivisionError):
        g[21]


@pytest.mark.parametrize("p", [3, 5, 2**89 - 1])
def test_algebraic_series_go_past_the_characteristic(p):
    S, t = ls.ring("t", f"GF({p})")
    for f in (S.fixed_point(lambda C: 1 + t * C**2), (t - t**2).revert() / t, 2 / (1 + ls.sqrt(1 - 4 * t))):
        assert f.using("newton")[:90] == [c % p for c in catalan(90)]


@pytest.mark.parametrize(
    ("text", "coefficient"),
    [
        ("exp(x)", lambda n: Fraction(1, factorial(n))),
        ("sin(x) + cos(x)", lambda n: Fraction((-1) ** (n // 2), factorial(n))),
        ("(1 - 4*x)^(-1/2)", lambda n: comb(2 * n, n)),
        ("-lambertw(-x)/x", lambda n: Fraction((n + 1) ** n, factorial(n + 1))),
    ],
)
def test_floats_keep_their_relative_accuracy(text, coefficient):
    f = ls.expand(text, domain="RR(53)", method="newton")
    assert f[:150] == pytest.approx([float(coefficient(n)) for n in range(150)], rel=1e-14, abs=0)


def test_a_quotient_in_floating_point_does_not_square_its_errors():
    f = ls.expand("1/exp(x)", domain="RR(53)", method="newton")
    assert f[44] == pytest.approx(1 / factorial(44), rel=1e-14, abs=0)


@pytest.mark.parametrize("text", ["exp(sin(x))", "tan(x/(1 - x))", "sqrt(4 + sinh(x))", "x/(2 + tanh(x))"])
def test_a_batch_goes_on_from_flint_and_leaves_its_settings(text):
    cap, f = flint.ctx.cap, ls.expand(text, method="newton")
    f[49]
    assert f[:110] == ls.expand(text, method="relaxed")[:110]
    assert flint.ctx.cap == cap


CATALAN = {
    "algebraic": lambda: R.fixed_point(lambda C: 1 + x * C**2),
    "differential": lambda: R.fixed_point(lambda C: 1 + (C**2 / (1 - 2 * x * C)).integrate()),
    "general": lambda: R.fixed_point(lambda C: 1 + (x * C**2).diff().integrate()),
    "functions": lambda: ls.exp(-ls.log((1 + ls.sqrt(1 - 4 * x)) / 2)),
    "reversion": lambda: ls.atan(ls.tan(x - x**2)).revert() / x,
}


@pytest.mark.parametrize("name", CATALAN)
def test_an_interrupt_at_any_line_leaves_the_series_right(name):
    line = 0
    while True:
        f = CATALAN[name]().using("newton")
        stopped = interrupted(lambda f=f: (f[2], f[3], f[13]), line)
        assert f[:20] == catalan(20), line
        if not stopped:
            break
        line += 1 + line // 4
    assert line > 200


def test_the_methods_feed_one_another():
    C = R.fixed_point(lambda C: 1 + x * C**2, method="newton")
    D = R.fixed_point(lambda D: 1 + x * C * D, method="relaxed")
    assert R.fixed_point(lambda E: 1 + x * D * E, method="newton")[:50] == catalan(50)


def test_a_deep_definition():
    f = g = 1 / (1 - x)
    for _ in range(2000):
        f = f * x + g
    assert f.using("newton")[:4] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "make",
    [
        lambda: R.fixed_point(lambda A: 1 + x * A(x**2), method="newton"),
        lambda: R.fixed_point(lambda A: 1 + x * A(2 * x), method="newton"),
        lambda: R.fixed_point(lambda A: 1 + x * A.hadamard(A), method="newton"),
        lambda: ls.exp(x).map(lambda n, c: c).using("newton"),
        lambda: R.product(lambda k: 1 + x**k).using("newton"),
        lambda: ls.solve("u_t = u_xx; u(0, x) = exp(x)", variables="t x", method="newton")["u"],
    ],
)
def test_no_step_is_refused_at_once(make):
    with pytest.raises(ls.Unsupported, match="no Newton step"):
        make().homogeneous(0)


def test_other_engines_can_ask_for_a_step_and_hand_over_coefficients():
    C, t, relaxed = nodes.Unknown("C"), nodes.Variable(0), Scope(SCOPE.grading)
    C.definition = 1 + t * C * C
    assert newton.has_step(C, relaxed)
    assert not newton.has_step(nodes.Map(C, lambda n, c: c), relaxed)
    relaxed.form(C).entry(30)
    assert list(map(int, newton.entries(C, relaxed, 50, 60))) == catalan(60)[50:]


def test_an_iteration_with_no_limit_is_refused_though_its_equations_have_a_solution():
    u, v = R.fixed_point(lambda u, v: (x + v * v, x + x * (u.diff() - v.diff())), method="newton")
    with pytest.raises(ls.IllFounded):
        v[:10]
