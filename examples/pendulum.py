"""Swing a pendulum in Cartesian coordinates by Taylor steps, with no elimination of its constraint."""

import math

import lazyseries as ls

PENDULUM = "X'' + lam*X = 0; Y'' + lam*Y = -9.81; X^2 + Y^2 = 1"
NAMES = {"variables": "t", "unknowns": "X Y lam"}
TERMS, STEPS = 20, 20

structure = ls.structure(PENDULUM, **NAMES)
print(f"index {structure.index}, {structure.dof} degrees of freedom")


def value(series, t):
    return sum(float(c) * t**k for k, c in enumerate(series[:TERMS]))


def mean(a, b):
    """Gauss's arithmetic-geometric mean."""
    return a if math.isclose(a, b, rel_tol=1e-15) else mean((a + b) / 2, math.sqrt(a * b))


# Released at rest from 60 degrees, it should come to rest on the other side after half a period.
half_period = math.pi / math.sqrt(9.81) / mean(1, math.cos(math.pi / 6))
state = {"X(0)": math.sin(math.pi / 3), "X'(0)": 0.0}
for _ in range(STEPS):
    # The constraint and its hidden consequences give the other values; take the point below the pivot.
    point = min(structure.consistent_points(state), key=lambda point: point["Y(0)"])
    X = ls.solve(PENDULUM, ics=point, **NAMES)["X"]
    state = {"X(0)": value(X, half_period / STEPS), "X'(0)": value(X.diff(), half_period / STEPS)}

position, speed = state.values()
print(f"after {half_period:.6f} s: X = {position:.9f}, speed {abs(speed):.9f}")
