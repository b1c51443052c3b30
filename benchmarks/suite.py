"""The asv benchmarks: families of workloads, crossed with sizes and methods."""

from sympy.core.cache import clear_cache

import lazyseries as ls

from . import checks
from . import workloads as w
from .residues import reduced

_METHODS = ["auto", "relaxed", "newton"]


def _crossed(workloads, sizes, methods=_METHODS):
    return [[workload.name for workload in workloads], sizes, methods]


class _Family:
    """Each sample is one run on fresh series, and its answer is checked outside the timing."""

    param_names = ["workload", "size", "method"]
    number, rounds, warmup_time, timeout = 1, 1, 0, 300
    repeat = (1, 5, 2.0)

    def setup(self, name, size=0, method="auto"):
        self.workload, self.answer = w.WORKLOADS[name], None
        try:
            self.workload.run(ls, self.workload.small, method)
        except ls.Unsupported as error:
            # asv skips on a NotImplementedError, and only Newton's method may decline.
            if method == "newton":
                raise
            raise RuntimeError(str(error)) from error
        clear_cache()

    def time_run(self, name, size=0, method="auto"):
        self.answer = self.workload.run(ls, size, method)

    def peakmem_run(self, name, size=0, method="auto"):
        self.answer = self.workload.run(ls, size, method)

    def teardown(self, name, size=0, method="auto"):
        answer, workload = self.answer, self.workload
        if answer is not None and not workload.correct(checks, reduced(answer, workload.generic), size):
            raise ArithmeticError(f"wrong answer for {name} at size {size} by the method {method}")


class RationalOdes(_Family):
    params = _crossed(w.RATIONAL_ODES, [250, 1000])


class ModularOdes(_Family):
    params = _crossed(w.MODULAR_ODES, [4000, 40_000])


class ClosedForms(_Family):
    params = _crossed(w.DENSE, [250, 1000])


class Recurrences(_Family):
    params = _crossed([w.INVOLUTIONS, w.TRINOMIALS], [1000, 10_000], ["auto"])


class Composition(_Family):
    params = _crossed([w.REVERSION, w.TREES], [200, 600])


class Parameters(_Family):
    params = _crossed([w.JACOBI], [50, 150])


class SingularAndConstrained(_Family):
    params = _crossed([w.SINGULAR, w.PENDULUM], [40, 200], ["auto"])


class RationalPdes(_Family):
    params = _crossed([w.RATIONAL_PDE], [20, 60])


class GenericPdes(_Family):
    params = _crossed(w.GENERIC_PDES, [5, 7], ["auto"])


class FarCoefficients(_Family):
    params = _crossed([w.CATALAN, w.RATIONAL], [10**5, 10**6], ["auto"])


class Structures(_Family):
    params = _crossed([w.CHAIN], [5, 50], ["auto"])


class Identities(_Family):
    param_names = ["identity"]
    params = [[identity.name for identity in w.IDENTITIES]]
