"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence
from importlib import metadata
from typing import Any, NoReturn

from lazyseries.api.space import METHODS
from lazyseries.budget import DEFAULT_SECONDS
from lazyseries.cli.formats import FORMATS

_EXAMPLES = """\
examples:
  lazyseries solve "y' = 1 + y^2; y(0) = 0" -n 10
  lazyseries expand "exp(exp(x) - 1)" -n 20 --egf --format list
  lazyseries solve "C = 1 + x*C^2" --coefficient 1000
  lazyseries prove "sn^2 + cn^2 = 1" --given jacobi.txt --explain
  lazyseries solve --all "x*y'' - 3*y' + x^2*y^2 = 0"
  lazyseries analyze pendulum.txt --unknowns "X Y lam"

exit status:
  0 done or proved; 1 refuted, or no unique solution; 2 bad input; 3 undecided or unsupported"""

# argparse takes whatever starts with a minus sign for an option, so such values are masked with
# a character that no real argument can hold.
_MASK = "\0"
_OPTION = re.compile(r"-|--|-h|-n(=?\d[\d_^*e]*)?|--[a-z][a-z-]+(=.*)?", re.DOTALL)
_INTEGER = re.compile(r"(-?)(\d{1,100})(?:(\^|\*\*|e)(\d{1,2}))?")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter)
        self.register("type", None, _unmasked)

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized") and "--" not in message:
            message += " (put a problem in quotes)"
        super().error(_unmasked(message))


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options; help, the version and a usage error end in `SystemExit`."""
    masked = [_MASK + word if word[:1] == "-" and not _OPTION.fullmatch(word) else word for word in argv]
    return _parser().parse_args(masked)


def _unmasked(word: str) -> str:
    return word.replace(_MASK, "")


def _integer(word: str) -> int:
    match = _INTEGER.fullmatch(_unmasked(word).strip().replace("_", ""))
    if not match:
        raise argparse.ArgumentTypeError(f"expected an integer such as 20 or 10^6, not {_unmasked(word)!r}")
    sign, digits, operator, exponent = match.groups()
    size: int = int(digits) * 10 ** int(exponent) if operator == "e" else int(digits) ** int(exponent or 1)
    return -size if sign else size


def _count(word: str) -> int:
    number = _integer(word)
    if number < 0:
        raise argparse.ArgumentTypeError("it cannot be negative")
    return number


def _exponents(word: str) -> tuple[int, ...]:
    return tuple(map(_integer, re.split(r"\s*,\s*|\s+", word.strip())))


def _point(word: str) -> str | list[str]:
    coordinates = _unmasked(word).split(",")
    return coordinates if len(coordinates) > 1 else coordinates[0]


def _seconds(word: str) -> float:
    try:
        if float(word) > 0:
            return float(word)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not {_unmasked(word)!r}")


def _version() -> str:
    try:
        return metadata.version("lazyseries")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _parser() -> _Parser:
    parser = _Parser(
        prog="lazyseries",
        description="Exact power series of expressions and equations, and proofs of identities.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"lazyseries {_version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Arguments must reach a command's own parser with their masks on.
    commands.type = str

    def command(name: str, subject: str, summary: str) -> _Parser:
        one = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        one.add_argument("problem", metavar=subject, help="text, the name of a file, or - for standard input")
        one.add_argument("--variables", metavar="NAMES", help='the variables in order, as in "t x"')
        if name != "expand":
            one.add_argument("--unknowns", metavar="NAMES", help="unknowns that the text does not show")
        return one

    _expand(command("expand", "EXPRESSION", "expand an expression in a series"))
    _solve(command("solve", "PROBLEM", "solve equations in power series"))
    _prove(command("prove", "CLAIM", "prove or refute an identity"))
    _analyze(command("analyze", "PROBLEM", "show the structure of a constrained system"))
    return parser


def _coefficients(parser: _Parser) -> None:
    parser.add_argument("--domain", help='"QQ", "GF(101)", "QQ(a,b)", "RR(53)", ... (default: inferred)')
    parser.add_argument("--method", choices=METHODS, default="auto", help="(default: auto)")
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument(
        "-n",
        "--terms",
        type=_count,
        metavar="N",
        help="print the terms of total degree below N (default: 10, or 5 in several variables)",
    )
    extent.add_argument(
        "--coefficient", type=_exponents, metavar="K", help='print one coefficient: 1000, 10^6 or "3,2"'
    )
    parser.add_argument("--egf", action="store_true", help="multiply coefficient k by k!")
    parser.add_argument("--format", choices=FORMATS, default="series", help="(default: series)")


def _expand(parser: _Parser) -> None:
    parser.add_argument(
        "--at", type=_point, metavar="POINT", help='the expansion point: 1, pi/2 or "1,0" (default: 0)'
    )
    _coefficients(parser)


def _solve(parser: _Parser) -> None:
    parser.add_argument("--ics", metavar="DATA", help="more initial data: text, a file or -")
    parser.add_argument("--generic", action="store_true", help="turn missing initial values into symbols")
    parser.add_argument("--all", action="store_true", help="give every family of solutions")
    parser.add_argument("--only", metavar="NAMES", help="print these unknowns alone")
    parser.add_argument("--explain", action="store_true", help="say how it was solved, and what is assumed")
    _coefficients(parser)


def _prove(parser: _Parser) -> None:
    parser.add_argument("--given", metavar="PROBLEM", help="what defines the unknowns: text, a file or -")
    parser.add_argument("--explain", action="store_true", help="print the proof")
    parser.add_argument("--no-shortcuts", action="store_true", help="run Péladan-Germa's procedure alone")
    parser.add_argument(
        "--timeout", type=_seconds, default=DEFAULT_SECONDS, metavar="SECONDS", help="(default: %(default)g)"
    )
    parser.add_argument("--format", choices=("text", "json"), default="text", help="(default: text)")


def _analyze(parser: _Parser) -> None:
    parser.add_argument("--fixed", metavar="DATA", help="also find the consistent points with these values")
    parser.add_argument("--guess", metavar="DATA", help="also find a consistent point near these values")
    parser.add_argument("--complex", action="store_true", help="keep the points that are not real")
    parser.add_argument("--precision", type=_count, metavar="BITS", help="of the points (default: 53)")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="(default: text)")
