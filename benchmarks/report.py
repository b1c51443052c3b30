"""Measurements as Markdown tables and as a plot."""

import math
import re
import statistics

from .sides import PEERS
from .targets import AUTO, METHOD_SIZES, NEWTON, PLOT, RELAXED, STEPWISE, TABLE, TARGETS, Run

NAMES = {
    AUTO: "auto",
    RELAXED: "relaxed",
    STEPWISE: "relaxed",
    NEWTON: "newton",
    "product": "one product",
    "sage": "Sage",
    "flint": "FLINT",
    "pari": "PARI",
    "sympy": "SymPy",
    "diffalg": "DifferentialAlgebra",
}
_SUMMARIES = {"max": max, "median": statistics.median}
_MEMORY = {"seconds": "", "peak": ", peak memory", "growth": ", memory"}
_UNKNOWN = (0.0, math.inf)


def _figure(x):
    return f"{x:,.0f}" if x >= 100 else f"{x:.3g}"


def _amount(x, quantity):
    if quantity != "seconds":
        return f"{_figure(x / 1e6)} MB"
    return f"{_figure(x)} s" if x >= 1 else f"{_figure(x * 1e3)} ms"


def _interval(result, quantity):
    """The least and the most that the quantity can be: a run that met its cap gives one side only."""
    if result["state"] == "done":
        return result[quantity], result[quantity]
    if result["state"] == "declined":
        return math.inf, math.inf
    return (
        (result["seconds"], math.inf) if result["state"] == "capped" and quantity == "seconds" else _UNKNOWN
    )


def _shown(interval, show, otherwise="?"):
    low, high = interval
    if low == math.inf:
        return "declined"
    if low == high:
        return show(low)
    return f"> {show(low)}" if low else f"< {show(high)}" if high < math.inf else otherwise


def _quotient(top, bottom):
    if math.inf in (top[0], bottom[0]) or not bottom[1]:
        return _UNKNOWN
    return top[0] / bottom[1], top[1] / bottom[0] if bottom[0] else math.inf


def cell(result, quantity="seconds"):
    return _shown(_interval(result, quantity), lambda x: _amount(x, quantity), result["state"])


def judged(target, results):
    """The row of a target: workload, our side, the other side, ratio, bound, and whether it holds."""
    quantity, first = target.quantity, results.actual(target.ours[0])
    intervals = [_interval(results[run], quantity) for run in target.ours]
    ours = value = tuple(map(_SUMMARIES[target.summary], zip(*intervals)))
    subject, method = first.workload.described(first.size), f" ({NAMES[first.side]})"
    if len(target.ours) > 1:
        subject, method = f"{len(target.ours)} identities, {target.summary.replace('max', 'slowest')}", ""
    state = next((results[run]["state"] for run in target.ours if results[run]["state"] != "done"), "?")
    row = [subject + _MEMORY[quantity], _shown(ours, lambda x: _amount(x, quantity), state) + method]
    if target.others:
        best = min(target.others, key=lambda run: _interval(results[run], quantity)[::-1])
        other = tuple(map(min, zip(*(_interval(results[run], quantity) for run in target.others))))
        value = _quotient(other, ours) if target.faster else _quotient(ours, other)
        ratio = _shown(value, _figure) + " times faster" * (target.faster and value != _UNKNOWN)
        row += [f"{cell(results[best], quantity)} ({_rival(first, results.actual(best))})", ratio]
        row.append(f"{'≥' if target.faster else '≤'} {target.bound:g}")
    else:
        row += ["", "", f"≤ {_amount(target.bound, quantity)}"]
    low, high = value
    if target.faster:
        holds, fails = low >= target.bound, high < target.bound
    else:
        holds, fails = high <= target.bound, low > target.bound
    return [*row, "yes" if holds else "**no**" if fails or state in ("declined", "failed", "wrong") else "?"]


def _rival(ours, other):
    parts = [NAMES[other.side]] * (other.side != ours.side)
    return ", ".join(parts + [other.workload.extent(other.size)] * (other.size != ours.size or not parts))


def _table(heading, rows):
    rows = [heading, ["---"] * len(heading), *rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("| " + " | ".join(c.ljust(w) for c, w in zip(row, widths)) + " |" for row in rows)


def targets_section(results, wanted=lambda run: True):
    """The targets that use a wanted run, by topic."""
    parts = []
    for topic, targets in TARGETS.items():
        rows = [judged(t, results) for t in targets if any(map(wanted, (*t.ours, *t.others)))]
        if rows:
            parts += [f"### {topic}", _table(["Workload", "Ours", "Other", "Ratio", "Target", "Holds"], rows)]
    return "\n\n".join(parts)


def _times(row, sides, results):
    """A workload and its time on each side, the least in bold."""
    best = min(row, key=lambda side: _interval(results[row[side]], "seconds")[1])
    cells = {side: cell(results[run]) for side, run in row.items()}
    if results[row[best]]["state"] == "done":
        cells[best] = f"**{cells[best]}**"
    run = results.actual(row[best])
    return [run.workload.described(run.size), *(cells.get(side, "") for side in sides)]


def peers_section(results, wanted=lambda run: True):
    rows = [_times(row, (AUTO, *PEERS), results) for row in TABLE if any(map(wanted, row.values()))]
    return _table(["Workload", "lazyseries", *(NAMES[peer] for peer in PEERS)], rows) if rows else ""


def methods_section(results):
    sides = (RELAXED, NEWTON)
    rows = [_times({side: Run(*pair, side) for side in sides}, sides, results) for pair in METHOD_SIZES]
    return _table(["Workload", *(NAMES[side] for side in sides)], rows)


def rewrite(page, results):
    """Replace what stands between each pair of the page's marks, and draw the plot beside it."""
    plot = page.with_suffix(".svg")
    sections = {
        "setting": "\n".join(f"- {name}: {value}" for name, value in results.setting.items()),
        "peers": f"{peers_section(results)}\n\n![Time against the number of terms]({plot.name})",
        "methods": methods_section(results),
        "targets": targets_section(results),
    }
    text = page.read_text("utf-8")
    for name, section in sections.items():
        marks = re.search(rf"<!-- {name} -->(.*?)<!-- end -->", text, re.DOTALL)
        text = f"{text[: marks.start(1)]}\n\n{section}\n\n{text[marks.end(1) :]}"
    _draw(plot, results)
    page.write_text(text, "utf-8")


def _draw(path, results):
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, panel in zip(figure.subplots(1, len(PLOT)), PLOT):
        for side, curve in panel.items():
            done = [run for run in curve if results[run]["state"] == "done"]
            sizes, times = [results.actual(run).size for run in done], [results[r]["seconds"] for r in done]
            style, label = ("s--", NAMES[side]) if side in PEERS else ("o-", f"lazyseries, {NAMES[side]}")
            axes.loglog(sizes, times, style, label=label, color=f"C{list(NAMES).index(side)}", markersize=4)
        axes.set(title=curve[0].workload.subject.strip("`"), xlabel="terms", ylabel="seconds")
        axes.minorticks_off()
        axes.legend(frameon=False, fontsize="small")
    # Text stays text, and the file is the same for the same figures.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "lazyseries"}):
        figure.savefig(path, metadata={"Date": None})
