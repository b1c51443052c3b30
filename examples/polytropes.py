"""Model a star by the Lane-Emden equation, which is singular at the centre, and find its radius."""

import sympy

import lazyseries as ls

EQUATION = "x*y'' + 2*y' + x*y^{index} = 0; y(0) = 1"

for index in (1, 2, 3):
    y = ls.solve(EQUATION.format(index=index))["y"]
    # The surface is the first zero. For index 3 it lies outside the disc of convergence, so use Padé.
    numerator = sympy.Poly(sympy.numer(y.pade(24, 24)))
    radius = min(root for root in numerator.real_roots() if root > 0)
    print(f"index {index}: radius {float(radius):.5f}")

# For index 5 the star never ends, and Schuster's closed form can be proved.
print(
    "index 5 is 1/sqrt(1 + x^2/3):",
    bool(ls.zero_test("y = 1/sqrt(1 + x^2/3)", given=EQUATION.format(index=5))),
)
