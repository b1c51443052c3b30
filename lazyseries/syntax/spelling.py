"""The spellings that mean the same: of characters, of names and of functions."""

import re
import unicodedata
from functools import lru_cache

from lazyseries.definitions.functions import FUNCTIONS

LETTER = "[A-Za-zΑ-Ωα-ω]"
_INNER = "[A-Za-zΑ-Ωα-ω0-9_₀-₉ₐ-ₜᵢ-ᵥ]"
NAME = rf"{LETTER}{_INNER}*(?:(?<=_)\{{{_INNER}+\}})?"

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split()))
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}

# Functions that the reader writes in terms of the others.
DERIVED = ("coth", "sech", "csch", "erfc", "cbrt", "log2", "log10", "factorial")
CALLABLE = {name: name for name in (*FUNCTIONS, *DERIVED, "diff", "integrate")}
CALLABLE |= {
    prefix + name[1:]: name
    for name in ("asin", "acos", "atan", "asinh", "atanh")
    for prefix in (("arc", "ar") if name.endswith("h") else ("arc",))
}
CALLABLE |= {"ln": "log", "productlog": "lambertw", "cosec": "csc", "arctg": "atan"}
CALLABLE |= {"derivative": "diff", "integral": "integrate", "int": "integrate"}

_LOOKALIKES = {
    "-": "−–—‐‑‒﹣",
    "*": "·×⋅∙•∗✕⨯\u2062",
    "/": "÷∕⁄",
    "'": "′’‘´ʹʼ",
    '"': "″”“ʺ",
    "^": "ˆ",
    "E": "ⅇ",
    "I": "ⅈ",
    "=": "⩵",
    "μ": "µ",
}
_PLAIN = {other: plain for plain, others in _LOOKALIKES.items() for other in others}


def plain(text: str) -> str:
    """The text with each typographic character replaced by a plain one, so that offsets stay."""
    return text if text.isascii() else "".join(map(_plain_character, text))


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) == "Zs":
        return " "
    # Raised, lowered and circled characters do not mean what their plain forms do.
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>", "<circle>")):
        return character
    normal = unicodedata.normalize("NFKC", character)
    return _PLAIN.get(normal, normal) if len(normal) == 1 else character


def canonical(name: str) -> str:
    """One spelling of a name: u_{xx} and uₓₓ are u_xx, c₁ is c1, and π is pi."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", re.sub("_?([ₐ-ₜᵢ-ᵥ]+)", r"_\1", name))
    return "pi" if name == "π" else name.replace("{", "").replace("}", "")


def spelled(word: str, pieces: tuple[str, ...]) -> list[str] | None:
    """The word as pieces run together, if it is that."""
    if not word.startswith(pieces):
        return None
    last = {0: ""}  # for each prefix that can be spelled, by length, its last piece
    for start in range(len(word)):
        if start in last:
            for piece in pieces:
                if word.startswith(piece, start):
                    last.setdefault(start + len(piece), piece)
    end, found = len(word), []
    while end and end in last:
        found.append(last[end])
        end -= len(last[end])
    return None if end else found[::-1]
