"""One measurement, in a process of its own: python -m benchmarks.worker WORKLOAD SIZE SIDE CAP.

The last line of its output is the result, as JSON. Past the cap the process dies of SIGALRM.
"""

import json
import resource
import signal
import sys
import time

from .residues import digest, reduced
from .sides import OURS, SIDES
from .workloads import WORKLOADS

# A run is repeated while the runs so far took less than this many seconds.
_SHORT, _REPEATS = 0.8, 5


def measure(workload, size, side, cap):
    try:
        timed = SIDES[side](workload, size)
    except ModuleNotFoundError as error:
        return {"state": "absent", "note": str(error)}
    before = _peak_bytes()
    result, seconds = _once(timed.run, cap)
    peak, times = _peak_bytes(), [seconds]
    answer = timed.finish(result)
    residues = None if answer is None else reduced(answer, workload.generic)
    del result, answer
    while sum(times) < _SHORT and len(times) < _REPEATS:
        times.append(_once(timed.run, cap)[1])
    if side in OURS:
        from . import checks

        if not workload.correct(checks, residues, size):
            return {"state": "wrong", "note": "the answer fails its check"}
    figures = {"seconds": min(times), "peak": peak, "growth": peak - before}
    return {"state": "done", "digest": residues and digest(residues)} | figures


def _once(run, cap):
    if "sympy.core.cache" in sys.modules:
        sys.modules["sympy.core.cache"].clear_cache()
    # The default action ends the process even inside a long call of C code.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, cap)
    try:
        start = time.perf_counter()
        return run(), time.perf_counter() - start
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _peak_bytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main(name, size, side, cap):
    try:
        result = measure(WORKLOADS[name], int(size), side, float(cap))
    except (NotImplementedError, OverflowError) as error:
        # lazyseries's Unsupported and LimitExceeded.
        result = {"state": "declined", "note": str(error)}
    print("\n" + json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
