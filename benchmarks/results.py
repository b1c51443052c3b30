"""Taking measurements, each in its own process, and keeping them."""

import json
import os
import platform
import re
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from math import inf
from pathlib import Path

from .sides import PEERS
from .targets import AUTO

ROOT = Path(__file__).resolve().parent.parent
# A brief run has this many seconds, or three times those of `auto`.
_BRIEF = 3.0
_PACKAGES = [
    "python-flint",
    "sympy",
    "gmpy2",
    "passagemath-combinat",
    "passagemath-pari",
    "DifferentialAlgebra",
]
_VERSIONS = """
import sys
from importlib.metadata import distributions
found = {d.name.lower().replace("_", "-"): d.version for d in distributions()}
print(", ".join(f"{name} {found[name.lower()]}" for name in sys.argv[1:] if name.lower() in found))
"""


class Results:
    """Measurements by label. With `quick`, every run stands for one at its workload's small size."""

    def __init__(self, path=None, quick=False):
        self.path, self.quick = path, quick
        stored = json.loads(path.read_text("utf-8")) if path and path.exists() else {}
        self.runs, self.setting = stored.get("runs", {}), stored.get("setting", {})

    def actual(self, run):
        return replace(run, size=min(run.size, run.workload.small)) if self.quick else run

    def __getitem__(self, run):
        return self.runs.get(self.actual(run).label, {"state": "unmeasured"})

    def measure(self, run, workers, cap, again=False):
        """A peer that is absent leaves its earlier result. With `again`, so does a slower run."""
        cap = cap if run.side in PEERS else 2 * cap
        if run.brief:
            cap = min(cap, max(_BRIEF, 3 * self[replace(run, side=AUTO)].get("seconds", 0)))
        result = workers.measure(self.actual(run), cap)
        if again and result["state"] == "capped":
            return self[run]
        slower = result["state"] == "done" and result["seconds"] > self[run].get("seconds", inf)
        if result["state"] != "absent" and not (again and slower):
            self.runs[self.actual(run).label] = result
            self._save()
        return result

    def note_setting(self, python, whose):
        """Record the hardware, and the versions in that interpreter."""
        versions = subprocess.run([python, "-c", _VERSIONS, *_PACKAGES], capture_output=True, text=True)
        self.setting["Hardware"] = f"{_processor()}, {os.cpu_count()} cores, {platform.system()}"
        self.setting["Python"] = platform.python_version()
        self.setting[whose] = versions.stdout.strip()

    def disagreements(self):
        """The workloads and sizes at which two sides gave different answers."""
        digests = {}
        for label, result in self.runs.items():
            if result.get("digest"):
                digests.setdefault(label.rpartition(" ")[0], set()).add(result["digest"])
        return [label for label, found in digests.items() if len(found) > 1]

    def _save(self):
        if self.path:
            self.path.write_text(json.dumps({"setting": self.setting, "runs": self.runs}, indent=1), "utf-8")


class Workers(ExitStack):
    """A process for each side, in the right interpreter. Each ends when its input is closed."""

    def __init__(self, peers):
        super().__init__()
        self.peers, self.processes = peers, {}

    def measure(self, run, cap):
        if run.side not in self.processes:
            command = [
                self.peers if run.side in PEERS else sys.executable,
                "-m",
                "benchmarks.worker",
                run.side,
            ]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            self.processes[run.side] = self.enter_context(subprocess.Popen(command, cwd=ROOT, **pipes))
        process = self.processes[run.side]
        print(run.workload.name, run.size, cap, file=process.stdin, flush=True)
        answer = process.stdout.readline()
        if answer:
            return json.loads(answer)
        del self.processes[run.side]
        return {"state": "failed", "note": "its worker ended"}


def _processor():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.processor() or platform.machine()
