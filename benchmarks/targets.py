"""What is measured: the targets, the table against other systems, and the curves of the plot."""

from dataclasses import dataclass, field
from typing import NamedTuple

from . import workloads as w
from .sides import PEERS

AUTO, RELAXED, NEWTON = "lazyseries-auto", "lazyseries-relaxed", "lazyseries-newton"
# The relaxed method, with the coefficients asked for one at a time.
STEPWISE = "lazyseries-stepwise"


@dataclass(frozen=True)
class Run:
    """One side on one workload. A brief run is given up once it is clearly slower than `auto`."""

    workload: w.Workload
    size: int
    side: str
    brief: bool = field(default=False, compare=False)

    @property
    def label(self):
        return f"{self.workload.name} {self.size} {self.side}"


class Target(NamedTuple):
    """A bound on ours/other, or on other/ours if `faster`. With no other side, the bound is on ours.

    Several runs on our side count by their `summary`, and on the other side by the least.
    """

    ours: tuple[Run, ...]
    others: tuple[Run, ...]
    bound: float
    faster: bool = False
    quantity: str = "seconds"
    summary: str = "max"


def _faster(workload, n, side, peer, times):
    return Target((Run(workload, n, side),), (Run(workload, n, peer),), times, faster=True)


def _within(workload, n, side, other, times):
    return Target((Run(workload, n, side),), (Run(workload, n, other),), times)


def _grows(workload, small, large, side, times, quantity="seconds"):
    return Target((Run(workload, large, side),), (Run(workload, small, side),), times, quantity=quantity)


def _auto(workload, n):
    others = tuple(Run(workload, n, side, brief=True) for side in (RELAXED, NEWTON))
    return Target((Run(workload, n, AUTO),), others, 1.3)


_QQ, _GF = w.RATIONAL_ODES, w.MODULAR_ODES
_IDENTITIES = tuple(Run(identity, 0, AUTO) for identity in w.IDENTITIES)
# The workloads that run with every method.
METHOD_SIZES = [
    *((ode, 2000) for ode in _QQ),
    *((ode, 10**5) for ode in _GF),
    *((form, 2000) for form in w.DENSE),
    (w.INVOLUTIONS, 10_000),
    (w.TRINOMIALS, 10_000),
    (w.REVERSION, 600),
    (w.TREES, 1000),
    (w.JACOBI, 300),
    (w.SINGULAR, 1000),
    (w.PENDULUM, 200),
    *((pde, 9) for pde in w.GENERIC_PDES),
    (w.RATIONAL_PDE, 80),
    (w.CATALAN, 10**5),
    (w.RATIONAL, 10**9),
]

TARGETS = {
    "Quadratic ODEs, relaxed, read one coefficient at a time": [
        *(_faster(ode, 1000, STEPWISE, "sage", 30) for ode in _QQ),
        *(_faster(ode, 4000, STEPWISE, "sage", 300) for ode in _GF),
        *(_within(ode, 2000, STEPWISE, "product", bound) for ode in _QQ for bound in (10, 6)),
        *(_within(ode, 10**5, STEPWISE, "product", bound) for ode in _GF for bound in (35, 18)),
        *(_grows(ode, 10**5, 10**6, STEPWISE, 16) for ode in _GF),
        *(_grows(ode, 10**5, 10**6, STEPWISE, 12, "growth") for ode in _GF),
    ],
    "Composition and parameters": [
        _faster(w.REVERSION, 200, AUTO, "sage", 30),
        _faster(w.TREES, 1000, AUTO, "sage", 3),
        _faster(w.JACOBI, 300, AUTO, "sage", 3),
    ],
    "Partial differential equations": [
        *(_faster(pde, 9, AUTO, "diffalg", 5) for pde in w.GENERIC_PDES),
        _within(w.RATIONAL_PDE, 80, AUTO, "product", 10),
    ],
    "Newton's method": [
        *(_within(ode, 2000, NEWTON, "product", 5) for ode in _QQ),
        _within(_GF[0], 10**6, NEWTON, "product", 12),
        _within(w.DENSE[0], 2000, NEWTON, "flint", 2),
        _within(w.RATIONAL_PDE, 80, NEWTON, "product", 30),
    ],
    "The zero test": [Target(_IDENTITIES, (), 0.2, summary="median"), Target(_IDENTITIES, (), 20)],
    "Singular equations": [
        _faster(w.SINGULAR, 40, AUTO, "diffalg", 20),
        _within(w.SINGULAR, 1000, AUTO, "product", 30),
    ],
    "Constrained systems": [
        _grows(w.CHAIN, 5, 50, AUTO, 100),
        Target((Run(w.PENDULUM, 200, AUTO),), (Run(w.PENDULUM, 8, "diffalg"),), 1, faster=True),
    ],
    "Closed forms against FLINT": [
        *(_within(form, 2000, AUTO, "flint", 1.25) for form in w.DENSE),
        _faster(w.INVOLUTIONS, 10_000, AUTO, "flint", 2),
        _faster(w.REVERSION, 600, AUTO, "flint", 2),
        _faster(w.TRINOMIALS, 10_000, AUTO, "flint", 10),
    ],
    "One far coefficient": [
        _grows(w.CATALAN, 10**5, 10**6, AUTO, 25),
        Target((Run(w.CATALAN, 10**6, AUTO),), (), 10**9, quantity="peak"),
        # O(log n) products: twice the digits take twice the steps, and a fixed number of those are cheap.
        _grows(w.RATIONAL, 10**9, 10**18, AUTO, 4),
    ],
    "The automatic choice against the better of relaxed and Newton": [_auto(*pair) for pair in METHOD_SIZES],
}


def _row(workload, n, *peers):
    return {AUTO: Run(workload, n, AUTO)} | {peer: Run(workload, n, peer, brief=True) for peer in peers}


_SERIES = [peer for peer in PEERS if peer != "diffalg"]
# Each row holds the systems that can do its workload.
TABLE = [
    *(_row(w.DENSE[0], n, *_SERIES) for n in (20, 200)),
    *(_row(form, 2000, *_SERIES) for form in w.DENSE),
    _row(w.INVOLUTIONS, 10_000, *_SERIES),
    _row(w.TRINOMIALS, 10_000, *_SERIES),
    _row(w.REVERSION, 200, *_SERIES),
    _row(_QQ[0], 12, "sage", "diffalg"),
    *(_row(ode, 1000, "sage") for ode in _QQ),
    *(_row(ode, 4000, "sage") for ode in _GF),
    _row(w.TREES, 1000, "sage"),
    _row(w.JACOBI, 300, "sage"),
    _row(w.SINGULAR, 40, "diffalg"),
    _row(w.PENDULUM, 8, "diffalg"),
    *(_row(pde, 9, "diffalg") for pde in w.GENERIC_PDES),
]


def _curves(workload, sizes):
    return {side: [Run(workload, n, side, brief=True) for n in ns] for side, ns in sizes.items()}


_LONG, _SHORT = (100, 1000, 4000, 10**5), (20, 200, 600)
PLOT = [
    _curves(_GF[0], {AUTO: _LONG, STEPWISE: (*_LONG, 10**6), NEWTON: (*_LONG, 10**6), "sage": _LONG[:3]}),
    _curves(w.DENSE[0], dict.fromkeys([AUTO, *_SERIES], (*_SHORT, 2000))),
]


def all_runs():
    """Each run once, brief only if every use allows it, and those of `auto` first."""
    runs = [run for targets in TARGETS.values() for t in targets for run in (*t.ours, *t.others)]
    runs += [run for row in TABLE for run in row.values()]
    runs += [run for panel in PLOT for curve in panel.values() for run in curve]
    unique = {run.label: run for run in sorted(runs, key=lambda run: not run.brief)}
    return sorted(unique.values(), key=lambda run: (run.workload.name, run.size, run.side != AUTO, run.side))
