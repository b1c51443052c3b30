"""Every workload, declared once: its text, how lazyseries runs it, and how its answer is checked.

The other systems' interpreter imports this module too, so lazyseries and the checks are passed in.
"""

from dataclasses import dataclass

from .residues import PRIME

GF = f"GF({PRIME})"


@dataclass(frozen=True)
class Workload:
    """`run` goes from text to numbers, on fresh series. `correct` takes the residues of its answer."""

    name: str
    text: str
    title: str = ""
    domain: str | None = None
    variables: tuple[str, ...] = ("x",)
    unknowns: str | None = None
    generic: bool = False
    # A size at which every system answers at once.
    small: int = 24

    def described(self, n):
        return f"{self.subject}, {self.extent(n)}"

    @property
    def subject(self):
        return (self.title or f"`{self.text}`") + (" over GF(p)" if self.domain else "")

    def extent(self, n):
        return f"{written(n)} terms"


def written(n):
    zeros = len(str(n)) - 1
    return f"10^{zeros}" if n == 10**zeros and zeros > 4 else f"{n:,}"


def _read(f, n, stepwise):
    return [f[k] for k in range(n)] if stepwise else f[:n]


@dataclass(frozen=True)
class ClosedForm(Workload):
    reverted: bool = False

    def run(self, ls, n, method, stepwise=False):
        f = ls.expand(self.text, method=method)
        return {"f": _read(f.revert() if self.reverted else f, n, stepwise)}

    def correct(self, checks, answer, n):
        return len(answer["f"]) == n and checks.is_expansion(self.text, answer["f"], self.reverted)


@dataclass(frozen=True)
class Equations(Workload):
    """`read` lists the unknowns that are read out."""

    read: tuple[str, ...] = ("y",)

    def solved(self, ls, method):
        keywords = {name: getattr(self, name) for name in ("domain", "unknowns", "generic")}
        return ls.solve(self.text, variables=" ".join(self.variables), method=method, **keywords)

    def run(self, ls, n, method, stepwise=False):
        solution = self.solved(ls, method)
        return {name: _read(solution[name], n, stepwise) for name in self.read}

    def correct(self, checks, answer, n):
        whole = all(len(f) == n for f in answer.values())
        return whole and checks.is_solution(self.text, self.variables, answer, n)


class Explicit(Equations):
    """ODEs that are solved for their top derivatives."""


class Singular(Equations):
    """An ODE whose separant vanishes at the origin."""


class Constrained(Equations):
    """Differential-algebraic equations."""


class Partial(Equations):
    """The size is the last total degree."""

    def extent(self, n):
        return f"to total degree {n}"

    def run(self, ls, n, method, stepwise=False):
        solution, answer = self.solved(ls, method), {}
        for name in self.read:
            components = [solution[name].homogeneous(d) for d in range(n, -1, -1)]
            answer[name] = {e: c for component in components for e, c in component.items()}
        return answer

    def correct(self, checks, answer, n):
        return all(answer.values()) and checks.is_solution(self.text, self.variables, answer, n + 1)


class RootedTrees(Workload):
    def run(self, ls, n, method, stepwise=False):
        ring, x = ls.ring("x")
        trees = ring.fixed_point(
            lambda t: x * ls.exp(ring.sum(lambda k: t(x**k) / k, start=1)), method=method
        )
        return {"T": _read(trees, n, stepwise)}

    def correct(self, checks, answer, n):
        return answer["T"] == checks.rooted_trees(n)


class FarCoefficient(Workload):
    """The size is the degree of the one coefficient."""

    def extent(self, n):
        return f"coefficient {written(n)}"


class FarCatalan(FarCoefficient):
    def run(self, ls, n, method, stepwise=False):
        return {"C": [ls.solve(self.text, method=method)["C"][n]]}

    def correct(self, checks, answer, n):
        return answer["C"] == [checks.catalan(n)]


class FarRational(FarCoefficient):
    def run(self, ls, n, method, stepwise=False):
        return {"f": [ls.expand(self.text, domain=self.domain, method=method)[n]]}

    def correct(self, checks, answer, n):
        return answer["f"] == [checks.reciprocal_coefficient(self.text.removeprefix("1/"), n)]


class PendulumChain(Workload):
    """Each pendulum's length depends on the tension of the one before, so the index grows by two."""

    def extent(self, n):
        return f"{n} pendula"

    def run(self, ls, n, method, stepwise=False):
        lengths = ["1", *(f"1 + lam{i}/10" for i in range(n - 1))]
        text = "; ".join(self.text.format(i=i, length=length) for i, length in enumerate(lengths))
        structure = ls.structure(
            text, variables="t", unknowns=" ".join(f"X{i} Y{i} lam{i}" for i in range(n))
        )
        return {"c": structure.c, "index": [structure.index], "dof": [structure.dof]}

    def correct(self, checks, answer, n):
        offsets = [2 * (n - 1 - i) + extra for i in range(n) for extra in (0, 0, 2)]
        return answer == {"c": offsets, "index": [2 * n + 1], "dof": [2 * n]}


@dataclass(frozen=True)
class Identity(Workload):
    """It has no size. `fails_at` is the least degree at which a false one fails."""

    given: str | None = None
    fails_at: int | None = None

    def described(self, n):
        return self.subject

    def run(self, ls, n, method, stepwise=False):
        verdict = ls.zero_test(self.text, given=self.given, variables=" ".join(self.variables))
        return {"fails_at": [] if verdict.is_zero else [sum(verdict.witness[0])]}

    def correct(self, checks, answer, n):
        return answer["fails_at"] == ([] if self.fails_at is None else [self.fails_at])


_QUADRATIC = {
    "riccati": ("Riccati", "y' = x + y^2; y(0) = 1/2"),
    "painleve": ("Painlevé I", "y'' = 6*y^2 + x; y(0) = 1/2; y'(0) = 1"),
    "blasius": ("Blasius", "y''' = -y*y''/2; y(0) = 1; y'(0) = 1/2; y''(0) = 1"),
}
RATIONAL_ODES = [Explicit(f"{name}-qq", text, title) for name, (title, text) in _QUADRATIC.items()]
MODULAR_ODES = [Explicit(f"{name}-gf", text, title, GF) for name, (title, text) in _QUADRATIC.items()]

DENSE = [
    ClosedForm("exp", "exp(exp(x) - 1)"),
    ClosedForm("log", "log(1 + x*exp(x))"),
    ClosedForm("tan", "tan(exp(x) - 1)"),
    ClosedForm("sqrt", "sqrt(1 + x*exp(x))"),
    ClosedForm("reciprocal", "1/(2 - exp(x))"),
]
INVOLUTIONS = ClosedForm("involutions", "exp(x + x^2)")
TRINOMIALS = ClosedForm("trinomials", "1/sqrt(1 - 2*x - 3*x^2)")
REVERSION = ClosedForm(
    "reversion", "x*exp(x) + sin(x)^2", "Reversion of `x*exp(x) + sin(x)^2`", reverted=True
)
TREES = RootedTrees("trees", "T = x*exp(T(x) + T(x^2)/2 + T(x^3)/3 + ...)", "Rooted trees")

_JACOBI = "sn' = cn*dn; cn' = -sn*dn; dn' = -k^2*sn*cn; sn(0) = 0; cn(0) = 1; dn(0) = 1"
JACOBI = Explicit("jacobi", _JACOBI, "Jacobi's sn, cn and dn with a symbolic k", read=("sn", "cn", "dn"))
SINGULAR = Singular("singular", "x*y*y'' + y' + y^2 + 1 = 0; y(0) = 1", small=8)
PENDULUM = Constrained(
    "pendulum",
    "X'' + lam*X = 0; Y'' + lam*Y = -10; X^2 + Y^2 = 1; X(0) = 3/5; Y(0) = -4/5; X'(0) = 4/5; Y'(0) = 3/5",
    "Pendulum",
    unknowns="X Y lam",
    read=("X", "Y", "lam"),
    small=4,
)
CHAIN = PendulumChain(
    "chain",
    "X{i}'' + lam{i}*X{i} = 0; Y{i}'' + lam{i}*Y{i} = -g; X{i}^2 + Y{i}^2 = ({length})^2",
    "Structure of a chain",
    small=3,
)
CATALAN = FarCatalan("catalan", "C = 1 + x*C^2", small=500)
RATIONAL = FarRational("rational", "1/(1 - x - x^2 - x^1000)", domain=GF, small=3000)

# The three examples of Hubert and Le Roux, "Computing power series solutions of a nonlinear PDE system".
_EXAMPLES = [
    ("(1 + y)*u_xx = (x^2 + x*y + y^2)*v_y; v_x = (y^2 + y + 1)*u", "xy", "uv"),
    ("v_t = -r*v*u; b*u_xx = u_t - r*v*u + a*u", "xt", "uv"),
    ("u_x*u_xx = (a*u*u_x - b*u_t)*(1 - t*u_x)^3", "xt", "u"),
]
GENERIC_PDES = [
    Partial(
        f"pde{i}-generic",
        text,
        f"PDE example {i}, generic data",
        variables=tuple(variables),
        generic=True,
        small=4,
        read=tuple(read),
    )
    for i, (text, variables, read) in enumerate(_EXAMPLES, 1)
]
RATIONAL_PDE = Partial(
    "pde2-qq",
    "v_t = -2*v*u; 3*u_xx = u_t - 2*v*u + u/2; v(x, 0) = 1/(1 + x); u(0, t) = 1 + t; u_x(0, t) = 2 - t^2",
    "PDE example 2, rational data",
    variables=("x", "t"),
    small=8,
    read=("u", "v"),
)

_XY = ("x", "y")
_WAVE = "f_xx + f = 0; f_yy + f = 0; f(0,0) = 1; f_x(0,0) = 0; f_y(0,0) = 0; f_xy(0,0) = -1"
_DOUBLED = "S' = 2*C*D; C' = -2*S*D; D' = -2*k^2*S*C; S(0) = 0; C(0) = 1; D(0) = 1"
_RICCATIS = "; ".join(f"{y}' = x + {y}^2; {y}(0) = {value}" for value, y in enumerate("pqrs"))
IDENTITIES = [
    Identity("pythagoras", "sin(x)^2 + cos(x)^2 = 1"),
    Identity("tan-5x", "tan(5*x) = (5*tan(x) - 10*tan(x)^3 + tan(x)^5)/(1 - 10*tan(x)^2 + 5*tan(x)^4)"),
    Identity("gudermannian", "integrate(1/cosh(x), x) = asin(tanh(x))"),
    Identity("denesting", "sqrt((1 + sqrt(1 - x^2))/2) = (sqrt(1 + x) + sqrt(1 - x))/2"),
    Identity("lambert", "lambertw(x*exp(x)) = x"),
    Identity("atan-addition", "atan(x) + atan(y) = atan((x + y)/(1 - x*y))", variables=_XY),
    Identity("wave", "f_y^2 + f^2 = 1", variables=_XY, given=_WAVE),
    Identity("dixon", "sm^3 + cm^3 = 1", given="sm' = cm^2; cm' = -sm^2; sm(0) = 0; cm(0) = 1"),
    Identity("sn-duplication", "S*(1 - k^2*sn^4) = 2*sn*cn*dn", given=f"{_JACOBI}; {_DOUBLED}"),
    Identity("cross-ratio", "3*(p - r)*(q - s) = 4*(p - s)*(q - r)", given=_RICCATIS),
    Identity(
        "bessel", "J^2 + K^2 = 1 - 2*integrate(K^2/x, x)", given="x*J'' + J' + x*J = 0; K = J'; J(0) = 1"
    ),
    Identity("false-early", "tan(sin(x)) = sin(tan(x))", fails_at=7),
    Identity("false-late", "cos(sin(x)^50) = 1 - sin(x)^100/2", fails_at=200),
]

WORKLOADS = {
    workload.name: workload
    for workload in [
        *RATIONAL_ODES,
        *MODULAR_ODES,
        *DENSE,
        *(INVOLUTIONS, TRINOMIALS, REVERSION, TREES, JACOBI, SINGULAR, PENDULUM, CHAIN, CATALAN, RATIONAL),
        *GENERIC_PDES,
        RATIONAL_PDE,
        *IDENTITIES,
    ]
}
