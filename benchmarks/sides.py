"""How each system does a workload. A side makes its imports, then returns what is to be timed."""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

from . import workloads as w
from .formulas import evaluate, is_datum, statements
from .residues import PRIME


class Timed(NamedTuple):
    """`finish` turns the result of `run` into an answer, outside the timing."""

    run: Callable
    finish: Callable = lambda answer: answer


def _method_of(function, f):
    return getattr(f, function)()


def ours(method, workload, n, stepwise=False):
    import lazyseries as ls

    return Timed(lambda: workload.run(ls, n, method, stepwise))


def product(workload, n):
    """The unit of cost: one FLINT product of two distinct polynomials that hold the answer."""
    import flint
    import gmpy2

    import lazyseries as ls

    def polynomial(coefficients):
        if workload.domain:
            return flint.nmod_poly(coefficients, PRIME)
        bottom = reduce(gmpy2.lcm, (c.denominator for c in coefficients), 1)
        return flint.fmpq_poly(
            [int(c.numerator * (bottom // c.denominator)) for c in coefficients], int(bottom)
        )

    answer = list(workload.run(ls, n, "auto").values())
    if not isinstance(workload, w.Partial):
        left, right = polynomial(answer[0]), polynomial(answer[0])
        return Timed(lambda: left.mul_low(right, n), lambda _: None)
    u, v = ([polynomial([f.get((i, d - i), 0) for i in range(d + 1)]) for d in range(n + 1)] for f in answer)
    return Timed(lambda: [sum(u[i] * v[d - i] for i in range(d + 1)) for d in range(n + 1)], lambda _: None)


def flint_series(workload, n):
    import flint

    flint.ctx.cap = n

    def run():
        f = evaluate(workload.text, lambda _: flint.fmpq_series([0, 1], prec=n), _method_of)
        return (f.reversion() if workload.reverted else f).coeffs()

    return Timed(run, lambda values: {"f": values + [0] * (n - len(values))})


def pari(workload, n):
    import cypari2

    gp = cypari2.Pari(size=1 << 28, sizemax=1 << 32)
    gp.default("seriesprecision", n)

    def run():
        f = gp(f"serreverse({workload.text})" if workload.reverted else workload.text)
        return {"f": [f.polcoef(k) for k in range(n)]}

    return Timed(run)


def sympy_series(workload, n):
    from sympy import QQ, ring
    from sympy.polys import ring_series as rs

    _, x = ring("x", QQ)

    def call(function, f):
        f = rs.rs_trunc(f, x, n)
        return rs.rs_nth_root(f, 2, x, n) if function == "sqrt" else getattr(rs, f"rs_{function}")(f, x, n)

    def run():
        f = evaluate(workload.text, lambda _: x, call, lambda a, b: a * rs.rs_series_inversion(b, x, n))
        if workload.reverted:
            plane, s, t = ring("x y", QQ)
            inverse = rs.rs_series_reversion(rs.rs_trunc(f, x, n).set_ring(plane), s, n, t)
            return {"f": [inverse.get((0, k), 0) for k in range(n)]}
        return {"f": [f.get((k,), 0) for k in range(n)]}

    return Timed(run)


def sage(workload, n):
    import passagemath_combinat
    import passagemath_flint

    names = vars(passagemath_flint) | vars(passagemath_combinat)
    field = names["GF"](PRIME) if workload.domain else names["QQ"]
    base = field["k"] if workload is w.JACOBI else field
    ring = names["LazyPowerSeriesRing"](base, "x", sparse=False)
    x = ring.gen()

    def divide(a, b):
        return a * (1 / field(b)) if isinstance(b, int) else a / b

    def define():
        if isinstance(workload, w.ClosedForm):
            f = evaluate(workload.text, lambda _: x, _method_of, divide)
            return {"f": f.revert() if workload.reverted else f}
        if isinstance(workload, w.Explicit):
            return _sage_odes(workload, ring, divide)
        trees = ring.undefined(valuation=1)

        # Sage's infinite sum of compositions overflows the stack, so it is given the sum's coefficients.
        def polya(m):
            return sum(d * trees[d] for d in names["divisors"](m)) / m

        trees.define(x * ring(polya, valuation=1).exp())
        return {"T": trees}

    def finish(answer):
        return {name: list(map(int, f)) for name, f in answer.items()} if workload.domain else answer

    return Timed(lambda: {name: [f[k] for k in range(n)] for name, f in define().items()}, finish)


def _sage_odes(workload, ring, divide):
    """Each unknown is defined as an integral, which is Sage's fast way."""
    unknowns = {name: ring.undefined(valuation=0) for name in workload.read}
    data = {left: right for left, right in statements(workload.text) if is_datum(left)}

    def name(identifier):
        unknown, _, suffix = identifier.partition("_")
        if unknown in unknowns:
            return unknowns[unknown].derivative(len(suffix)) if suffix else unknowns[unknown]
        return ring.gen() if identifier == "x" else ring.base_ring().gen()

    for left, right in statements(workload.text):
        if left not in data:
            unknown, _, suffix = left.partition("_")
            jets = [f"{unknown}_{suffix[:k]}".rstrip("_") for k in range(len(suffix))]
            values = [evaluate(data[f"{jet}(0)"], name, divide=divide) for jet in jets]
            slope = evaluate(right, name, divide=divide)
            for value in reversed(values):
                slope = slope.integral(constants=[ring.base_ring()(value)])
            unknowns[unknown].define(slope)
    return unknowns


def differential_algebra(workload, n):
    """Its normal forms are timed as it returns them; their values at the origin come afterwards."""
    import DifferentialAlgebra as da
    import sympy

    variables = sympy.symbols(workload.variables)
    unknowns = {name: sympy.IndexedBase(name) for name in workload.read}

    def jet(unknown, symbols):
        return unknowns[unknown][tuple(symbols)] if symbols else unknowns[unknown]

    def name(identifier):
        unknown, _, suffix = identifier.partition("_")
        return (
            jet(unknown, list(map(sympy.Symbol, suffix))) if unknown in unknowns else sympy.Symbol(identifier)
        )

    def value(text):
        return sympy.S(evaluate(text, name, divide=lambda a, b: sympy.S(a) / b))

    pairs = statements(workload.text)
    equations = [value(left) - value(right) for left, right in pairs if not is_datum(left)]
    data = {name(left.partition("(")[0]): value(right) for left, right in pairs if is_datum(left)}
    if isinstance(workload, w.Singular):
        return _denef_lipshitz(da, equations[0], unknowns["y"], data, n)
    several = len(variables) > 1
    places = [(i, d - i) for d in range(n + 1) for i in range(d + 1)] if several else [(k,) for k in range(n)]
    parameters = sorted({s for e in equations for s in e.atoms(sympy.Symbol)}, key=str)
    parameters = [s for s in parameters if s not in variables and s.name not in unknowns]
    # An unknown that is never differentiated ranks first, so that no normal form holds it.
    multipliers = [unknowns[u] for u in unknowns if not any(f"{u}_" in "".join(pair) for pair in pairs)]

    def run():
        blocks = [*multipliers, [u for u in unknowns.values() if u not in multipliers], *parameters]
        ring = da.DifferentialRing(
            derivations=list(variables), blocks=blocks, parameters=parameters, notation="jet"
        )
        field = da.BaseFieldExtension(generators=parameters, ring=ring) if parameters else None
        chain = ring.RosenfeldGroebner(equations, basefield=field, singsol="none")[0]
        derivatives = {e: [v for v, k in zip(variables, e) for _ in range(k)] for e in places}
        return {u: {e: chain.normal_form(jet(u, derivatives[e])) for e in places} for u in unknowns}

    def at_origin(form, exponents):
        jets = {j: sympy.Symbol(str(j)) for j in form.atoms(sympy.Indexed, sympy.IndexedBase)}
        point = jets | data | dict.fromkeys(variables, sympy.S.Zero)
        return form.xreplace(point) / math.prod(map(math.factorial, exponents))

    def finish(forms):
        answer = {u: {e: at_origin(sympy.S(form), e) for e, form in f.items()} for u, f in forms.items()}
        return answer if several else {u: list(f.values()) for u, f in answer.items()}

    return Timed(run, finish)


def _denef_lipshitz(da, equation, y, data, n):
    """It takes autonomous equations, so x becomes an unknown z with z' = 1."""
    import sympy

    (x, q), z = sympy.symbols("x q"), sympy.IndexedBase("z")
    autonomous = equation.xreplace({j: j for j in equation.atoms(sympy.Indexed)} | {x: z})

    def run():
        constants = [q, "(y,z)[oo:-1]"]
        ring = da.DifferentialRing(
            blocks=[y, z, *constants], derivations=[x], parameters=constants, notation="jet"
        )
        system = [autonomous, z[x] - 1, z[0], y[0] - data[y]]
        (pair,) = ring.DenefLipshitz(system, [y, z], {y["(x,k)"]: "y[k]", z["(x,k)"]: "z[k]"}, q, x)
        return pair.series([y[n - 1]])[y]

    return Timed(run, lambda series: {"y": [series.coeff(x, k) for k in range(n)]})


OURS = {
    "lazyseries-auto": partial(ours, "auto"),
    "lazyseries-relaxed": partial(ours, "relaxed"),
    "lazyseries-stepwise": partial(ours, "relaxed", stepwise=True),
    "lazyseries-newton": partial(ours, "newton"),
}
PEERS = {
    "sage": sage,
    "flint": flint_series,
    "pari": pari,
    "sympy": sympy_series,
    "diffalg": differential_algebra,
}
SIDES = OURS | PEERS | {"product": product}
# What a peer imports, ahead of its measurements.
IMPORTS = {
    "sage": ["passagemath_combinat", "passagemath_flint"],
    "flint": ["flint"],
    "pari": ["cypari2"],
    "sympy": ["sympy.polys.ring_series"],
    "diffalg": ["DifferentialAlgebra"],
}
