"""The examples run, and print published values."""

import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"

EXPECTED = {
    # OEIS A000081, A000055, A000169 and A000041; Otter's constant is 2.95576...
    "counting_trees": [
        "rooted trees: 1 1 2 4 9 20 48 115 286 719",
        "free trees: 1 1 1 2 3 6 11 23 47 106",
        "labelled rooted trees: 1 2 9 64 625 7776 117649",
        "partitions of 100: 190569292",
        "growth: 2.9558",
    ],
    # The misprint changes the right side by 2x * (k - k^2) x^4, to first order.
    "elliptic_identities": [
        "proved: sn^2 + cn^2 = 1",
        "proved: dn^2 + k^2*sn^2 = 1",
        "proved: sn'' = 2*k^2*sn^3 - (1 + k^2)*sn",
        "proved: sn(2*x) = 2*sn*cn*dn/(1 - k^2*sn^4)",
        "false: sn(2*x) = 2*sn*cn*dn/(1 - k*sn^4), by (2*k**2 - 2*k)*x^5",
    ],
    # The first zeros of the Lane-Emden functions; that of index 1 is pi.
    "polytropes": [
        "index 1: radius 3.14159",
        "index 2: radius 4.35287",
        "index 3: radius 6.89685",
        "index 5 is 1/sqrt(1 + x^2/3): True",
    ],
    # By symmetry it comes to rest at -sin(60 degrees).
    "pendulum": ["index 3, 2 degrees of freedom", "after 1.076437 s: X = -0.866025404, speed 0.000000000"],
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def lines(name):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", [name])
        runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return lines


def test_every_example_is_tested():
    assert {path.stem for path in EXAMPLES.glob("*.py")} == {*EXPECTED, "painleve_poles"}


@pytest.mark.parametrize("name", EXPECTED)
def test_output(name, run):
    assert run(name) == EXPECTED[name]


def test_painleve_poles(run, tmp_path):
    from scipy.integrate import solve_ivp

    # Near its pole p the solution is 1/(x - p)^2, up to terms of degree 2.
    def large(x, y):
        return y[0] - 1e6

    large.terminal = True
    path = solve_ivp(
        lambda x, y: [y[1], 6 * y[0] ** 2 + x], (0, 3), [0, 0], "DOP853", events=large, rtol=1e-12, atol=1e-12
    )
    pole = float(run("painleve_poles")[0].split()[-1])
    assert pole == pytest.approx(path.t[-1] + 1e-3, abs=1e-8)
    assert (tmp_path / "painleve_poles.png").read_bytes().startswith(b"\x89PNG")
