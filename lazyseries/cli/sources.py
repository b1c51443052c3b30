"""A problem from where the user put it: in the argument, in a file, or on standard input."""

import os
import re
import sys
from typing import BinaryIO

from sympy.core.alphabets import greeks

from lazyseries.errors import BadInput, LimitExceeded
from lazyseries.limits import MAX_TEXT_LENGTH
from lazyseries.syntax.files import decode

# Four bytes to a character, and a byte order mark.
_MAX_BYTES = 4 * MAX_TEXT_LENGTH + 4
_PATH = re.compile(r"(\.{0,2}[/\\]|~|[A-Za-z]:[/\\]).*|[^=#\n]*\.[A-Za-z]+")
_WORDS = re.compile(r"\w+([/\\-]\w+)*/?")


def texts(*arguments: str | None) -> list[str | None]:
    """The text that each argument stands for."""
    if arguments.count("-") > 1:
        raise BadInput("standard input can be read only once; put one of the texts in a file")
    return [None if argument is None else _text(argument) for argument in arguments]


def _text(argument: str) -> str:
    name = "standard input" if argument == "-" else argument
    try:
        if argument == "-":
            if sys.stdin is None:
                raise BadInput("standard input is closed")
            return _read(sys.stdin.buffer, name)
        if _looks_like_a_file(argument) or (os.path.exists(argument) and not os.path.isdir(argument)):
            with open(argument, "rb") as file:
                return _read(file, name)
    except FileNotFoundError:
        raise BadInput(f"there is no file {name}; if that is a formula, put it in brackets") from None
    except OSError as error:
        raise BadInput(f"cannot read {name}: {error.strerror or error}") from None
    # Python keeps the bytes of an argument that the locale cannot decode as surrogates.
    return decode(os.fsencode(argument)) if re.search("[\udc80-\udcff]", argument) else argument


def _read(file: BinaryIO, name: str) -> str:
    data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise LimitExceeded(f"{name} has more than {MAX_TEXT_LENGTH} characters, which is the limit")
    return decode(data)


def _looks_like_a_file(argument: str) -> bool:
    """`pendulum` and `models/crane` parse as formulas in parameters, but nobody means them so."""
    if _PATH.fullmatch(argument):
        return True
    if not _WORDS.fullmatch(argument):
        return False
    words = set(re.findall(r"[^\W\d]+", argument.lower())) - set(greeks)
    return not words & {"x", "t"} and any(len(word) > 2 for word in words)
