"""Measure lazyseries beside other systems, and say which targets hold.

Each measurement has a label, such as "riccati-qq 1000 sage" or "exp 2000 lazyseries-auto". Results are
kept, so -k lazyseries measures our side again and compares it with the stored times of the others.
"""

import argparse
import re
import shutil
import sys
from pathlib import Path

from . import report
from .results import ROOT, Results, Workers
from .sides import PEERS
from .targets import all_runs


def _options(argv):
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument(
        "--peers", metavar="PYTHON", help="the other systems' interpreter (default: this one)"
    )
    parser.add_argument("-k", metavar="PATTERN", default="", help="measure only the labels that match")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--missing", action="store_true", help="measure only what has no stored time")
    part.add_argument("--again", action="store_true", help="repeat what finished, and keep the lesser time")
    parser.add_argument(
        "--cap", type=float, default=30, metavar="SECONDS", help="for a peer; ours have twice"
    )
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks" / "results.json", metavar="FILE")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write", action="store_true", help="rewrite docs/performance.md and its plot")
    mode.add_argument("--quick", action="store_true", help="check every entry at a small size; keep nothing")
    options = parser.parse_args(argv)
    python = shutil.which(options.peers or sys.executable)
    if python is None:
        parser.error(f"there is no interpreter {options.peers}")
    options.peers = str(Path(python).absolute())
    try:
        options.k = re.compile(options.k)
    except re.error as error:
        parser.error(f"-k takes a regular expression: {error}")
    return options


def _measure(runs, results, workers, options):
    runs = list({results.actual(run).label: run for run in runs}.values())
    if options.missing:
        runs = [run for run in runs if "seconds" not in results[run]]
    if options.again:
        runs = [run for run in runs if results[run]["state"] == "done"]
    absent = set()
    for number, run in enumerate(runs, 1):
        if run.side in absent:
            continue
        result = results.measure(run, workers, options.cap, options.again)
        if result["state"] == "absent":
            absent.add(run.side)
        outcome = f"{report.cell(result)} {result.get('note', '')[:150]}".rstrip()
        print(f"[{number}/{len(runs)}] {results.actual(run).label}: {outcome}", file=sys.stderr, flush=True)


def main(argv=None):
    """The exit status is 1 if an answer is wrong, two sides disagree, or a run fails."""
    options = _options(argv)
    results = Results(None if options.quick else options.results, options.quick)

    def wanted(run):
        return options.k.search(run.label)

    runs = list(filter(wanted, all_runs()))
    if any(run.side not in PEERS for run in runs):
        results.note_setting(sys.executable, "Our packages")
    if any(run.side in PEERS for run in runs):
        results.note_setting(options.peers, "The other systems' packages")
    with Workers(options.peers) as workers:
        _measure(runs, results, workers, options)
    print(report.targets_section(results, wanted), report.peers_section(results, wanted), sep="\n\n")
    faults = [f"{label}: the sides disagree" for label in results.disagreements()]
    faults += [
        f"{label}: {r['note']}" for label, r in results.runs.items() if r["state"] in ("wrong", "failed")
    ]
    for fault in faults:
        print(fault, file=sys.stderr)
    if options.write and results.disagreements():
        print("The page is left as it was.", file=sys.stderr)
    elif options.write:
        report.rewrite(ROOT / "docs" / "performance.md", results)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
