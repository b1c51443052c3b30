"""Measurements for one side: python -m benchmarks.worker SIDE.

It makes the side's imports once. Then it forks a process for each line "WORKLOAD SIZE CAP" of its input,
and answers with a line of JSON.
"""

import json
import multiprocessing
import os
import resource
import signal
import sys
import time
from importlib import import_module

from .residues import digest, reduced
from .sides import IMPORTS, OURS, SIDES
from .workloads import WORKLOADS

# A run is repeated while the runs so far took less than this many seconds.
_SHORT, _REPEATS = 5, 5


def measure(workload, size, side, cap):
    if side in OURS:
        # Imports that wait for a first use are not timed either.
        SIDES[side](workload, min(size, workload.small)).run()
    timed = SIDES[side](workload, size)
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


def _child(pipe, *request):
    try:
        pipe.send(measure(*request))
    except Exception as error:
        # lazyseries's Unsupported and LimitExceeded derive from these.
        declined = isinstance(error, NotImplementedError | OverflowError)
        pipe.send({"state": "declined" if declined else "failed", "note": f"{type(error).__name__}: {error}"})


def _forked(workload, size, side, cap):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(sender, workload, size, side, cap))
    process.start()
    sender.close()
    try:
        if receiver.poll(60 + 3 * cap):
            return receiver.recv()
        return {"state": "failed", "note": "its preparation or its check took too long"}
    except EOFError:
        process.join()
        if process.exitcode == -signal.SIGALRM:
            return {"state": "capped", "seconds": cap}
        return {"state": "failed", "note": f"its process ended with status {process.exitcode}"}
    finally:
        process.kill()
        process.join()


def main(side):
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # What a system prints must not mix with the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    absent = None
    try:
        for module in IMPORTS.get(side, ["lazyseries"]):
            import_module(module)
    except ModuleNotFoundError as error:
        absent = {"state": "absent", "note": str(error)}
    for line in sys.stdin:
        name, size, cap = line.split()
        result = absent or _forked(WORKLOADS[name], int(size), side, float(cap))
        print(json.dumps(result), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
