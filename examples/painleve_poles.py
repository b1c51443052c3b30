"""Find the poles of a solution of Painlevé I from a Padé approximant of its series, and plot them.

Run it as `python painleve_poles.py [PICTURE]`. It needs matplotlib.
"""

import sys

import sympy
from matplotlib.figure import Figure

import lazyseries as ls

y = ls.solve("y'' = 6*y^2 + x; y(0) = 0; y'(0) = 0")["y"]

# The poles of y are double. The tau function, with y = -(log tau)'', has simple zeros there,
# and so its logarithmic derivative has simple poles, which Padé approximants locate far better.
denominator = sympy.Poly(sympy.denom((-y).integrate().pade(99, 100)))
# The solution has five-fold symmetry: only powers of x^5 occur.
(step,), deflated = denominator.deflate()
turns = [complex(sympy.exp(2 * sympy.pi * sympy.I * k / step)) for k in range(step)]
poles = [complex(root) ** (1 / step) * turn for root in deflated.nroots(30, maxsteps=500) for turn in turns]
# Far from the origin, the approximant's poles are no longer those of y.
poles = [pole for pole in poles if abs(pole) < 8]

print(f"nearest pole: {min(map(abs, poles)):.10f}")

figure = Figure(figsize=(5, 5), layout="constrained")
axes = figure.subplots()
axes.plot([pole.real for pole in poles], [pole.imag for pole in poles], "o", markersize=4)
axes.set(
    title="Poles of $y'' = 6y^2 + x$, $y(0) = y'(0) = 0$", xlabel="Re $x$", ylabel="Im $x$", aspect="equal"
)
picture = sys.argv[1] if len(sys.argv) > 1 else "painleve_poles.png"
figure.savefig(picture)
print(f"{len(poles)} poles are plotted in {picture}")
