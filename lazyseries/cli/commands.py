"""The four commands: each calls the library, and prints the result."""

import json
from argparse import Namespace
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import Any

import lazyseries as ls
from lazyseries.api.series import Series
from lazyseries.cli import formats
from lazyseries.cli.console import Console
from lazyseries.cli.formats import comment, number_text
from lazyseries.cli.sources import texts
from lazyseries.errors import BadInput


class Status(IntEnum):
    """The exit statuses. The last two are a shell's for SIGINT and SIGPIPE."""

    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNSETTLED = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def _expand(options: Namespace, console: Console) -> Status:
    (text,) = texts(options.problem)
    console.working("expanding")
    f = ls.expand(
        text, variables=options.variables, domain=options.domain, at=options.at, method=options.method
    )
    _show(_excerpts({"": f}, options, console), options, console)
    return Status.DONE


def _solve(options: Namespace, console: Console) -> Status:
    text, data = texts(options.problem, options.ics)
    console.working("solving")
    if options.all:
        return _solve_all(text if data is None else f"{text}\n{data}", options, console)
    keywords = {name: getattr(options, name) for name in ("domain", "method", "generic")}
    solution = ls.solve(text, ics=data, **_names(options), **keywords)
    parts = _excerpts(_chosen(solution, options), options, console)
    _show(parts, options, console, solution.explain() if options.explain else None)
    return Status.DONE


def _solve_all(text: str | None, options: Namespace, console: Console) -> Status:
    for name in ("domain", "generic", "explain"):
        if getattr(options, name):
            raise BadInput(f"--{name} does not go with --all")
    families, documents = ls.all_solutions(text, **_names(options)), []
    for number, family in enumerate(families, 1):
        series = _chosen(family.series, options)
        if options.method != "auto":
            series = {name: f.using(options.method) for name, f in series.items()}
        parts, facts = _excerpts(series, options, console), _conditions(family)
        if options.format == "json":
            documents.append(facts | formats.document(parts))
            continue
        heading = f"Family {number} of {len(families)}, of dimension {family.dimension}"
        console.write("\n" * (number > 1) + comment(heading, options.format))
        _show(parts, options, console)
        for line in facts["conditions"]:
            console.write(comment(f"  {line}", options.format))
    if options.format == "json":
        _write_json({"families": documents}, console)
    elif not families:
        console.write(comment("There is no power series solution.", options.format))
    return Status.DONE if families else Status.NO


def _conditions(family: Any) -> dict[str, Any]:
    facts = {f: list(map(number_text, getattr(family, f))) for f in ("constants", "equations", "inequations")}
    # Below its series, a family says what its constants mean, which values are excluded and what is assumed.
    prose = [line.strip() for line in str(family).splitlines()[len(family.series) :]]
    return {"dimension": family.dimension, **facts, "conditions": prose}


def _prove(options: Namespace, console: Console) -> Status:
    claim, given = texts(options.problem, options.given)
    console.working("proving")
    verdict = ls.zero_test(
        claim, given=given, **_names(options), shortcuts=not options.no_shortcuts, timeout=options.timeout
    )
    if options.format == "json":
        witness = verdict.witness and {
            "exponents": verdict.witness[0],
            "coefficient": number_text(verdict.witness[1]),
        }
        proof = {"explanation": verdict.explain()} if options.explain else {}
        _write_json({"is_zero": verdict.is_zero, "case": verdict.case, "witness": witness} | proof, console)
    else:
        console.write(verdict.explain() if options.explain else str(verdict))
    return Status.DONE if verdict.is_zero else Status.NO


def _analyze(options: Namespace, console: Console) -> Status:
    text, fixed, guess = texts(options.problem, options.fixed, options.guess)
    search = fixed is not None or guess is not None
    if not search and (options.complex or options.precision is not None):
        raise BadInput("--complex and --precision are for consistent points; give --fixed or --guess too")
    console.working("analysing")
    structure = ls.structure(text, **_names(options))
    analysis, facts = structure._analysis, {}
    if options.format == "text":
        console.write(str(structure))
    if search and not analysis.failure:
        console.working("finding consistent points")
        points = structure.consistent_points(
            fixed, real=not options.complex, guess=guess, precision=options.precision
        )
        facts["points"] = [{name: number_text(value) for name, value in p.items()} for p in points]
    if options.format == "json":
        _write_json(_structure_document(structure) | facts, console)
    elif facts:
        console.write(f"\nConsistent points: {len(facts['points'])}")
        for point in facts["points"]:
            console.write("  " + "; ".join(f"{name} = {value}" for name, value in point.items()))
    if analysis.failure:
        return Status.UNSETTLED
    return Status.NO if facts.get("points") == [] else Status.DONE


def _structure_document(structure: Any) -> dict[str, Any]:
    analysis = structure._analysis
    facts = {
        "variables": list(analysis.space.frame.variables),
        "unknowns": list(analysis.space.names),
        "shear": list(structure._slopes) or None,
        "failure": analysis.failure or None,
        "signature": structure.signature,
    }
    if analysis.failure:
        return facts
    facts |= {name: getattr(structure, name) for name in ("c", "d", "index", "dof")}
    text = analysis.space.text
    facts["blocks"] = [[text(analysis.prolonged(i, (k,))) for i, k in stage] for stage in analysis.stages]
    columns = range(len(analysis.space.names))
    facts["jacobian"] = [[text(row[j]) if j in row else "0" for j in columns] for row in analysis.jacobian]
    return facts


def _names(options: Namespace) -> dict[str, Any]:
    return {"variables": options.variables, "unknowns": options.unknowns}


def _chosen(series: Mapping[str, Series], options: Namespace) -> dict[str, Series]:
    names = (options.only or "").replace(",", " ").split() or list(series)
    for name in names:
        if name not in series:
            raise BadInput(f"--only takes some of the unknowns {', '.join(series)}, not {name}")
    return {name: series[name] for name in names}


def _excerpts(series: Mapping[str, Series], options: Namespace, console: Console) -> list[formats.Excerpt]:
    return formats.excerpts(series, options.terms, options.coefficient, options.egf, console)


def _show(parts: list[formats.Excerpt], options: Namespace, console: Console, why: str | None = None) -> None:
    if options.format == "json":
        _write_json(formats.document(parts) | ({} if why is None else {"explanation": why}), console)
        return
    if why:
        console.write(comment(why, options.format))
    for line in formats.lines(parts, options.format):
        console.write(line)


def _write_json(document: dict[str, Any], console: Console) -> None:
    console.write(json.dumps(document))


COMMANDS: dict[str, Callable[[Namespace, Console], Status]] = {
    "expand": _expand,
    "solve": _solve,
    "prove": _prove,
    "analyze": _analyze,
}
