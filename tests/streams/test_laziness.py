"""What is read, what is kept, and what survives an interruption."""

import gc
import itertools
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import comb

import pytest

import lazyseries as ls
from tests.interrupts import interrupted

R, x = ls.ring("x")
OPERATIONS = {
    "product": lambda f: f * (f + 1),
    "by a closed form": lambda f: f * ls.exp(x),
    "quotient": lambda f: (1 + f) / (1 - f),
    "exp": ls.exp,
    "root": lambda f: ls.sqrt(1 + f),
    "composition": lambda f: f(f),
    "reversion": lambda f: f.revert(),
    "fixed point": lambda f: R.fixed_point(lambda y: 1 + f * y**2),
}


@pytest.mark.parametrize("method", ["auto", "relaxed"])
@pytest.mark.parametrize("name", OPERATIONS)
def test_a_generator_is_read_no_further_than_needed(name, method):
    read = []

    def numbers():
        for n in itertools.count():
            read.append(n)
            yield n

    f = OPERATIONS[name](R.series(numbers())).using(method)
    for n in (1, 2, 15, 16, 17, 64, 70):
        first = f[n]
        assert read == list(range(n + 1))
        assert f[n] == first and f.known == n + 1


def test_asking_again_computes_nothing():
    calls = []
    f = ls.exp(x).map(lambda n, c: calls.append(n) or c)
    assert f[:9] == f[:9] and f[3] == Fraction(1, 6)
    assert calls == list(range(9))


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        (lambda f: f + x, [1, 20_001, 1]),
        (lambda f: f * (1 + x), [1, 20_001, 1 + 20_000 + comb(20_000, 2)]),
        (lambda f: 1 / f, [1, 1, 1]),
        (lambda f: f.integrate().diff(), [1, 1, 1]),
    ],
)
def test_a_chain_of_twenty_thousand_operations(step, expected):
    f = R.series(lambda n: 1)
    for _ in range(20_000):
        f = step(f)
    assert f[:3] == expected


def catalan(n):
    return [comb(2 * k, k) // (k + 1) for k in range(n)]


CATALAN = {
    "fixed point": lambda: R.fixed_point(lambda C: 1 + x * C**2),
    "iterated": lambda: R.fixed_point(lambda T: x + T**2) / x,
    "root": lambda: (1 - ls.sqrt(1 - 4 * x)) / (2 * x),
    "reversion": lambda: (x - x**2).revert() / x,
    "source": lambda: R.series(lambda n: (0, 1, -1)[n] if n < 3 else 0).revert() / x,
    "iterator": lambda: 1 / (1 - x * R.series(iter(catalan(40)))),
}


@pytest.mark.parametrize("name", CATALAN)
def test_an_interrupt_at_any_line_leaves_the_series_right(name):
    line = 0
    while True:
        f = CATALAN[name]()
        stopped = interrupted(lambda f=f: f[13], line)
        assert f[:20] == catalan(20), line
        if not stopped:
            break
        line += 1 + line // 16
    assert line > 200


def test_an_error_in_a_function_can_be_mended():
    broken = {5}

    def coefficient(n):
        if n in broken:
            raise OSError("try again")
        return 1

    f = R.series(coefficient) ** 2
    with pytest.raises(OSError):
        f[9]
    broken.clear()
    assert f[:10] == list(range(1, 11))


@pytest.mark.parametrize(("cause", "later"), [(OSError, OSError), (KeyboardInterrupt, ls.LazySeriesError)])
def test_a_dead_generator_never_turns_into_zeros(cause, later):
    def numbers():
        yield from (1, 2)
        raise cause

    f = R.series(numbers())
    for error in (cause, later, later):
        with pytest.raises(error):
            f[4]
    assert f[:2] == [1, 2]


def test_a_function_that_stops_iteration_is_an_error_not_an_end():
    f = R.series(lambda n: next(iter(())))
    with pytest.raises(RuntimeError):
        list(itertools.islice(f, 3))


def test_threads_share_a_series():
    f = R.fixed_point(lambda C: 1 + x * C**2)
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda step: [f[n] for n in range(0, 300, step)], range(1, 13)))
    assert results == [catalan(300)[::step] for step in range(1, 13)]


def test_a_dropped_series_frees_its_memory():
    f = R.fixed_point(lambda T: x * ls.exp(T), method="relaxed")
    f[50]
    stream = weakref.ref(f._reader.form.stream())
    del f
    gc.collect()
    assert stream() is None
