"""A structural analysis as sentences and tables, in plain text and in HTML."""

from html import escape
from typing import NamedTuple

from lazyseries.solvers.offsets import transversal
from lazyseries.solvers.structural.analysis import SEED, Analysis

# A matrix with more columns is shown by its entries, a row to a line.
_WIDEST = 16


class Table(NamedTuple):
    """The first row is the heading."""

    title: str
    rows: list[list[str]]


def report(original: Analysis, analysis: Analysis, slopes: tuple[int, ...]) -> list[str | Table]:
    """`analysis` is `original`, or that after the shear with these slopes."""
    parts: list[str | Table] = [_verdict(analysis), *_coordinates(original, slopes)]
    equations = [[str(i), f"{analysis.space.text(e)} = 0"] for i, e in enumerate(analysis.equations, 1)]
    parts += [Table("Equations", [["", "equation"], *equations]), _signature(analysis)]
    if not analysis.obstacle:
        parts += [_prolonged(analysis), _jacobian(analysis)]
    return parts


def _verdict(analysis: Analysis) -> str:
    if analysis.failure:
        return f"Structural analysis fails, as {analysis.failure}."
    dof, others = analysis.dof, ", ".join(analysis.space.frame.variables[1:])
    plural = "" if dof == 1 else "s"
    freedom = f"free function{plural} of {others}" if others else f"degree{plural} of freedom"
    return f"Index {analysis.index}, {dof} {freedom}, where the Jacobian is nonsingular."


def _coordinates(original: Analysis, slopes: tuple[int, ...]) -> list[str]:
    time, *others = original.space.frame.variables
    if slopes:
        why = original.failure or "the system Jacobian is badly conditioned"
        new = " + ".join([time, *(f"{slope}*{name}" for slope, name in zip(slopes, others))])
        return [
            f"In the given coordinates {why}.",
            f"They were changed at random (seed {SEED}): here {time} stands for {new}.",
        ]
    if not others or original.failure:
        return []
    if original.mixed:
        return [f"The system is not strictly {time}-dominated, but its orders in {time} alone are enough."]
    return [f"The system is {time}-dominated."]


def _signature(analysis: Analysis) -> Table:
    rows = [
        {j: f"{s}{'+' * ((i, j) in analysis.mixed)}" for j, s in enumerate(row) if s is not None}
        for i, row in enumerate(analysis.signature)
    ]
    legend = ["+ with a derivative in another variable"] if analysis.mixed else []
    labels = [str(i + 1) for i in range(len(rows))]
    if analysis.obstacle:
        table = _matrix(analysis.space.names, labels, rows)
    else:
        c, d = analysis.offsets
        legend.insert(0, "* a maximal transversal")
        for row, j in zip(rows, transversal(analysis.signature) or []):
            row[j] += "*"
        table = _matrix(analysis.space.names, [*labels, "d"], [*rows, dict(enumerate(map(str, d)))])
        table = [[line[0], offset, *line[1:]] for line, offset in zip(table, ["c", *map(str, c), ""])]
    return Table(f"Signature matrix ({'; '.join(legend)})" if legend else "Signature matrix", table)


def _prolonged(analysis: Analysis) -> Table:
    rows = [
        [f"B{b}", str(i + 1), str(k), f"{analysis.space.text(analysis.prolonged(i, (k,)))} = 0"]
        for b, stage in enumerate(analysis.stages)
        for i, k in stage
    ]
    return Table("Prolonged system", [["block", "equation", "derivative", ""], *rows])


def _jacobian(analysis: Analysis) -> Table:
    space = analysis.space
    leaders = [space.symbol(space.pure(j, order)).name for j, order in enumerate(analysis.offsets[1])]
    rows = [{j: space.text(entry) for j, entry in row.items()} for row in analysis.jacobian]
    return Table("Jacobian", _matrix(leaders, [str(i + 1) for i in range(len(rows))], rows))


def _matrix(columns: list[str], labels: list[str], rows: list[dict[int, str]]) -> list[list[str]]:
    if len(columns) > _WIDEST:
        lines = [[", ".join(f"{columns[j]}: {entry}" for j, entry in row.items())] for row in rows]
        columns = ["entries"]
    else:
        lines = [[row.get(j, ".") for j in range(len(columns))] for row in rows]
    return [["", *columns], *([label, *line] for label, line in zip(labels, lines))]


def as_text(parts: list[str | Table]) -> str:
    lines = []
    for part in parts:
        if isinstance(part, str):
            lines.append(part)
            continue
        widths = [max(map(len, column)) for column in zip(*part.rows)]
        lines += ["", part.title]
        lines += ["".join(f"  {cell:{w}}" for cell, w in zip(row, widths)).rstrip() for row in part.rows]
    return "\n".join(lines)


def as_html(parts: list[str | Table]) -> str:
    return "\n".join(
        f"<p>{escape(part)}</p>" if isinstance(part, str) else _html_table(part) for part in parts
    )


def _html_table(table: Table) -> str:
    rows = [
        "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
        for row, tag in zip(table.rows, ["th"] + ["td"] * len(table.rows))
    ]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><caption>{escape(table.title)}</caption>{body}</table>"
