"""What `auto` promises whichever engine it takes, and that it takes the fast one."""

from concurrent.futures import ThreadPoolExecutor
from math import comb

import pytest

import lazyseries as ls
from lazyseries.engines import newton
from lazyseries.engines.auto import compositions, recurrent
from tests.interrupts import interrupted

P = 998244353


@pytest.fixture
def calls(monkeypatch):
    """The names of the fast algorithms that have returned."""
    names = set()

    def spy(module, name):
        original = getattr(module, name)

        def noted(*arguments):
            result = original(*arguments)
            names.add(name)
            return result

        monkeypatch.setattr(module, name, noted)

    for place in [
        (newton, "entries"),
        (recurrent, "derive"),
        (compositions, "compose"),
        (compositions, "revert"),
    ]:
        spy(*place)
    return names


USES = {
    "composition": (lambda R, x, f, g: f(x * g), "compose"),
    "late inner": (lambda R, x, f, g: f(x**3 * g), "compose"),
    "late outer": (lambda R, x, f, g: (x**4 * f)(x**2 * g), "compose"),
    "inside a sum": (lambda R, x, f, g: 1 + 2 * x**3 * f(x * g).diff(), "compose"),
    "reversion": (lambda R, x, f, g: (x * f).revert(), "revert"),
    "nested": (lambda R, x, f, g: ls.exp(x * f((x * g).revert())), "revert"),
    "function": (lambda R, x, f, g: ls.exp(x * f) / g, "entries"),
    "hidden zeros": (lambda R, x, f, g: (f - 1) * g, None),
    "flat function": (lambda R, x, f, g: ls.cos(x * f) * g(x**2), None),
    "cancelled": (lambda R, x, f, g: (lambda h: h - h + ls.tan(x))(f(x * g)), None),
    "fixed point": (lambda R, x, f, g: R.fixed_point(lambda y: f + x * g * y**2), "entries"),
    "functional": (lambda R, x, f, g: R.fixed_point(lambda y: f + x * ls.tan(x) * y(x**2)), "entries"),
    "outer of a cycle": (lambda R, x, f, g: R.fixed_point(lambda y: x * f(y)), None),
}
KINDS = {
    "function": lambda R, x, note: R.series(note),
    "map": lambda R, x, note: ls.exp(x).map(lambda n, c: note(n)),
    "sum": lambda R, x, note: R.sum(lambda k: note(k) * x**k),
}


@pytest.mark.parametrize(
    "use, kind", [(use, "function") for use in USES] + [("nested", "map"), ("function", "sum")]
)
def test_users_code_is_read_as_the_relaxed_engine_reads_it(use, kind, calls):
    def run(method):
        R, x = ls.ring("x", f"GF({P})")
        asked = ([], [])

        def source(log):
            return KINDS[kind](R, x, lambda n: log.append(n) or n * n + 1)

        h = USES[use][0](R, x, *map(source, asked)).using(method)
        return [(h[key], [sorted(log) for log in asked]) for key in (slice(140), 140, 141, 150)]

    assert run("auto") == run("relaxed")
    assert USES[use][1] in (*calls, None)


def test_a_relaxed_operand_is_not_read_ahead():
    f = ls.expand("tan(x)", method="relaxed")
    g = ls.exp(f) + ls.expand("exp(sin(x))")
    g[:200], g[200]
    assert f.known == 201


@pytest.mark.parametrize(
    "text, engine",
    [
        ("exp(x + x^2)", {"derive"}),
        ("exp(exp(x) - 1)", {"entries"}),
        ("y' = x + y^2; y(0) = 1", {"entries"}),
        ("y''' = -y*y''; y(0) = 1; y'(0) = 1; y''(0) = 1", set()),
        ("y = x + x*y(x^2)*(exp(x)*sin(x))", {"derive"}),
    ],
)
def test_the_engine_suits_the_definition(text, engine, calls):
    f = ls.solve(text, domain=f"GF({P})")["y"] if "=" in text else ls.expand(text, domain=f"GF({P})")
    f[:40]
    assert not calls
    assert f[:8000] == f.using("relaxed")[:8000]
    assert calls == engine


@pytest.mark.parametrize("text", ["exp(x)", "exp(x)*sin(x)", "exp(sin(x))"])
def test_an_error_comes_at_its_own_coefficient(text):
    f, reference = (ls.expand(text, domain="GF(3001)", method=method) for method in ("auto", "relaxed"))
    assert [f[n] for n in range(3001)] == reference[:3001]
    with pytest.raises(ls.NotASeries):
        f[3002]


@pytest.mark.usefixtures("shrunk")
@pytest.mark.parametrize(
    "build",
    [
        lambda R, x: R.fixed_point(lambda C: 1 + x * C**2),
        lambda R, x: R.fixed_point(lambda T: x * ls.exp(T)).laplace(),
        lambda R, x: ls.exp(R.series(lambda n: n)(x / (1 - x))),
    ],
)
def test_an_interrupt_leaves_the_series_right(build):
    expected, call = build(*ls.ring("x")).using("relaxed")[:36], 1
    while True:
        f = build(*ls.ring("x"))
        stopped = interrupted(lambda f=f: (f[33], f[:30]), call, "call")
        assert [f[n] for n in range(36)] == expected
        if not stopped:
            break
        call += 1 + call // 3
    assert call > 100


def test_a_graph_of_twenty_thousand_nodes():
    R, x = ls.ring("x", f"GF({P})")
    f = g = 1 / (1 - x) ** 2 * (1 / (1 - x))
    for _ in range(10_000):
        f = 2 * f - g
    assert f[:300] == [comb(n + 2, 2) for n in range(300)]


@pytest.mark.parametrize("key", [slice(2000), 10**4])
def test_an_iteration_that_fails_late_is_not_replaced_by_its_equation(key):
    R, x = ls.ring("x")
    f = R.fixed_point(lambda y: 1 / (1 - x) + x**10 * y.diff(n=10))
    assert f[9] == 1
    with pytest.raises(ls.IllFounded):
        f[key]


def test_threads_share_a_series():
    f = ls.expand("1/sqrt(1 - 4*x)")
    with ThreadPoolExecutor(4) as pool:
        rows = pool.map(lambda step: [f[n] for n in range(0, 900, step)], [1, 1, 7, 450])
    assert list(rows) == [[comb(2 * n, n) for n in range(0, 900, step)] for step in [1, 1, 7, 450]]
