"""The entry point: run a command, and turn whatever ends it into a message and an exit status."""

import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from lazyseries.cli.arguments import parse
from lazyseries.cli.commands import COMMANDS, Status
from lazyseries.cli.console import Console
from lazyseries.errors import LazySeriesError, NoSolution, NotUnique, Undecided, Unsupported

# The library's messages name its keywords, and here the user needs the options.
_SWITCHES = {
    "generic=True": "--generic",
    "real=False": "--complex",
    "shortcuts=False": "--no-shortcuts",
    "all_solutions": "solve --all",
}
_KEYWORD = re.compile(
    rf"\b(?:{'|'.join(_SWITCHES)})\b"
    r"|\b(variables|unknowns|domain|method|ics|given|guess|precision|timeout|at)="
    r"(?=[\"'\s,;]|$|(?<=precision=))"
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status.

    >>> main(["expand", "tan(x)", "-n", "6"])
    x + 1/3*x^3 + 2/15*x^5 + O(x^6)
    0
    """
    try:
        return int(_run(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return int(Status.INTERRUPTED)


def _run(argv: Sequence[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The terminal's encoding may lack a letter of the problem.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _dispatch(argv)
    except LazySeriesError as error:
        return _fail(_message(error), _status(error))
    except BrokenPipeError:
        _discard_output()
        return Status.CLOSED_PIPE
    except OSError as error:
        _discard_output()
        return _fail(f"cannot write the output: {error.strerror or error}", Status.UNSETTLED)
    except MemoryError:
        return _fail("out of memory; ask for fewer terms", Status.UNSETTLED)
    except Exception as error:
        return _fail(f"internal error, please report it: {type(error).__name__}: {error}", Status.UNSETTLED)


def _dispatch(argv: Sequence[str]) -> int:
    try:
        options = parse(argv)
    except SystemExit as stop:
        print(end="", flush=True)
        return Status.BAD_INPUT if stop.code else Status.DONE
    with Console() as console:
        return COMMANDS[options.command](options, console)


def _message(error: LazySeriesError) -> str:
    kinds = {NoSolution: "no solution: ", NotUnique: "not unique: ", Undecided: "undecided: "}
    heading = next((words for kind, words in kinds.items() if isinstance(error, kind)), "")
    # Later lines quote the user's text.
    cause, *quoted = str(error).split("\n")
    return "\n".join([heading * (heading not in cause) + _KEYWORD.sub(_option, cause), *quoted])


def _option(keyword: re.Match[str]) -> str:
    if keyword[1] is None:
        return _SWITCHES[keyword[0]]
    value_follows = re.match(r"[\"'\d]", keyword.string[keyword.end() :])
    return f"--{keyword[1]}" + " " * bool(value_follows)


def _status(error: LazySeriesError) -> Status:
    if isinstance(error, NoSolution | NotUnique):
        return Status.NO
    return Status.UNSETTLED if isinstance(error, Undecided | Unsupported) else Status.BAD_INPUT


def _fail(message: str, status: Status) -> Status:
    if sys.stderr is not None:
        # The status must come through even if the message cannot.
        with suppress(OSError):
            print(f"lazyseries: {message}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Python flushes standard output at exit, and would report the failure again."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
