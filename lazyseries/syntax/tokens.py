"""Text to tokens."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import gmpy2
from flint import fmpq

from lazyseries import limits
from lazyseries.syntax.constants import MAX_TOTAL_BITS
from lazyseries.syntax.spelling import GREEK, LETTER, NAME, canonical, plain
from lazyseries.syntax.tree import LINE_BREAK, Orders, Place, brief

CLOSERS = {"(": ")", "[": "]", "{": "}"}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_INVISIBLE = "[\ufeff\u200b-\u200f\u2060\u2061\xad]"
_ORDER = rf"(?:(?:\^|\*\*)(?:[0-9]+|\{{[0-9]+\}})|[{_RAISED}]+)"
_TOKEN = re.compile(
    rf"""(?P<space>[ \t]+|\#[^\n\r\v\f\x85\u2028\u2029]*|(?<!\w){_INVISIBLE}|{_INVISIBLE}(?!\w)
        |(?<![.\s])\.(?=[ \t]*(?:[\r\n]|\Z)))  # the full stop of a sentence
    |(?P<operator>\*\*|==|!=|[-+*/^=≠,;!√()\[\]{{}}])
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>π(?={LETTER})|{NAME})
    |(?P<primes>['"‴⁗]+|⁽[{_RAISED}]+⁾)
    |(?P<newline>{LINE_BREAK.pattern})
    |(?P<raised>[{_RAISED}⁺⁻⁽⁾ⁿⁱˣʸᶻᵗᵃᵇᶜᵏᵐᵖʳˢ]+)
    |(?P<fraction>[¼-¾⅐-⅞])""",
    re.VERBOSE,
)
_NUMERATOR = re.compile(rf"[d∂]({_ORDER}|[0-9]+)? ?({NAME})? */ *(?=[d∂])")
_DIFFERENTIAL = re.compile(rf" ?[d∂]({NAME})({_ORDER})?")
_SYNONYMS = {"**": "^", "==": "=", "≠": "!="}
_PRIMES = {"'": 1, '"': 2, "‴": 3, "⁗": 4}
_HINTS = {
    "\\": "LaTeX commands are not read; write sin(x), (a)/(b) or alpha",
    "<>≤≥": "inequalities are not read; the relations are = and !=",
    "|": "an absolute value is not a power series",
    ":": "write = for an equation, and ; between statements",
    ".…": "a dot belongs in a number; write * for a product, and every term of a sum",
    "_": "a name starts with a letter, and a number has no separators",
    "&": "put ; between statements",
    "%": 'a comment starts with #, the constants are pi, E and I, and domain="GF(p)" reduces modulo p',
    "`": "write a derivative with an apostrophe, as in y'",
    "$": "write diff(y, x, 2) for a repeated derivative",
    "∂": "write ∂u/∂x, u_x or diff(u, x)",
    "∫": "write integrate(f, x)",
    "±∓": "choose one sign",
    "ẋẏżẍÿ\u0307\u0308": "write a derivative with primes, as in x''",
    "ÂÃâÎÏ\ufffd": "the text seems to have been decoded wrongly; save it as UTF-8",
    "?": "a character may have been lost on saving; save the text as UTF-8",
}


class Token(NamedTuple):
    """`kind` is an operator, or number, name, primes, leibniz, newline or end."""

    kind: str
    value: Any
    start: int
    end: int


def tokenize(text: str, variables: Collection[str] = ()) -> list[Token]:
    """The tokens of a text whose brackets match. Inside brackets a new line is a space."""
    if len(text) > limits.MAX_TEXT_LENGTH:
        raise Place().limit(f"the text is longer than the limit of {limits.MAX_TEXT_LENGTH:,} characters")
    tokens: list[Token] = []
    opened: list[Token] = []
    for token in _scan(text, variables):
        if token.kind in CLOSERS:
            opened.append(token)
            if len(opened) > limits.MAX_NESTING:
                cause = f"brackets are nested deeper than the limit of {limits.MAX_NESTING}"
                raise Place(text, token.start).limit(cause)
        elif token.kind in ")]}":
            _close(text, token, opened)
        if token.kind != "newline" or not opened:
            tokens.append(token)
    if opened:
        raise Place(text, opened[-1].start).error(f"this '{opened[-1].kind}' is never closed")
    _check_double_readings(text, tokens)
    return [*tokens, Token("end", None, len(text), len(text))]


def _close(text: str, token: Token, opened: list[Token]) -> None:
    if not opened:
        raise Place(text, token.start).error(f"this '{token.kind}' closes no bracket")
    opener = opened.pop().kind
    if CLOSERS[opener] != token.kind:
        raise Place(text, token.start).error(f"'{opener}' is closed by '{token.kind}'")


def _scan(text: str, variables: Collection[str]) -> Iterator[Token]:
    source, start, bits = plain(text), 0, 0
    while start < len(source):
        if source[start] in "d∂" and (leibniz := _leibniz(source, Place(text, start), variables)):
            yield leibniz
            start = leibniz.end
            continue
        match = _TOKEN.match(source, start)
        if match is None:
            raise Place(text, start).error(_stray(text[start]))
        kind, word, end = match.lastgroup, match.group(), match.end()
        if kind == "operator":
            yield Token(_SYNONYMS.get(word, word), None, start, end)
        elif kind == "name":
            yield Token(kind, canonical(word), start, end)
        elif kind == "number":
            value = _number(word, source[end : end + 2], Place(text, start))
            if (bits := bits + value.height_bits()) > MAX_TOTAL_BITS:
                raise Place(text, start).limit(
                    f"the numbers together pass the limit of {MAX_TOTAL_BITS:,} bits"
                )
            yield Token(kind, value, start, end)
        elif kind == "primes":
            count = (
                _order(word, Place(text, start)) if word[0] == "⁽" else sum(map(_PRIMES.__getitem__, word))
            )
            yield Token(kind, count, start, end)
        elif kind == "raised":
            yield from _raised(word, source[end : end + 2], Place(text, start))
        elif kind == "fraction":
            yield Token("number", fmpq(*map(int, unicodedata.normalize("NFKC", word).split("⁄"))), start, end)
        elif kind == "newline":
            yield Token(kind, None, start, end)
        start = end


def _stray(character: str) -> str:
    name = unicodedata.name(character, "")
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    if name and not character.isascii():
        shown += f" ({name.lower()})"
    hint = next((hint for characters, hint in _HINTS.items() if character in characters), "")
    if not hint and character.isalpha():
        hint = "names are made of unaccented Latin and Greek letters"
    return f"cannot read the character {shown}" + (f": {hint}" if hint else "")


def _integer(digits: str) -> int:
    return int(gmpy2.mpz(digits.lstrip("+"), 10))  # int() refuses more than 4,300 digits


def _number(word: str, following: str, place: Place) -> fmpq:
    if word == "0" and re.match("[xXbo][0-9A-Fa-f]", following):
        raise place.error("numbers are written in decimal")
    if word.endswith(".") and following.startswith("("):
        raise place.error("this may be a repeating decimal; write a fraction, or * for a product")
    if (word == "1" or "." in word) and re.match(r"j(?!\w)", following):
        raise place.error("this may be an imaginary number; write *I for that, or *j for a product")
    mantissa, _, exponent = word.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = _integer(exponent or "0") - len(decimals)
    if 10 * (len(mantissa) + abs(shift)) > 3 * limits.MAX_NUMBER_BITS:
        raise place.limit(f"the number is larger than the limit of {limits.MAX_NUMBER_BITS:,} bits")
    value = fmpq(_integer(whole + decimals))
    return value * fmpq(10) ** shift if shift else value


def _order(word: str | None, place: Place) -> int:
    order = _integer(re.sub("[^0-9]", "", unicodedata.normalize("NFKC", word or "1")))
    if order > limits.MAX_DERIVATIVE_ORDER:
        raise place.limit(f"the order of a derivative is above the limit of {limits.MAX_DERIVATIVE_ORDER:,}")
    return order


def _raised(word: str, following: str, place: Place) -> Iterator[Token]:
    """A run of superscripts, as ^(...)."""
    start, end = place.offset, place.offset + len(word)
    if following.startswith(("^", "**")):
        raise place.error("a superscript followed by ^ is ambiguous; use brackets")
    yield Token("^", None, start, start)
    yield Token("(", None, start, start)
    for match in re.finditer("[0-9]+|.", plain(unicodedata.normalize("NFKC", word))):
        piece, span = match.group(), (start + match.start(), start + match.end())
        if piece.isdigit():
            yield Token("number", _number(piece, "", place), *span)
        else:
            yield Token("name", piece, *span) if piece.isalpha() else Token(piece, None, *span)
    yield Token(")", None, end, end)


def _leibniz(source: str, place: Place, variables: Collection[str]) -> Token | None:
    """dy/dx, d^2y/dx^2, ∂²u/∂x∂y or d/dx. Its value is the name above, if any, and the orders."""
    top = _NUMERATOR.match(source, place.offset)
    if top is None:
        return None
    order, end = _order(top[1], place) if top[2] or not (top[1] or "").isdigit() else 0, top.end()
    orders: Orders = ()
    while (left := order - sum(count for _, count in orders)) > 0 and (
        low := _DIFFERENTIAL.match(source, end)
    ):
        name, power = low[1], low[2]
        if not power and name.endswith(str(left)) and left > 1 and name not in variables:
            name, power = name.removesuffix(str(left)), str(left)  # d2y/dx2
        names = [canonical(part) for part in (name.split("d") if left > 1 and name[1:2] == "d" else [name])]
        if not all(n in variables or n in GREEK.values() or re.fullmatch(rf"{LETTER}\d*", n) for n in names):
            break
        orders += (*((n, 1) for n in names[:-1]), (names[-1], _order(power, place)))
        end = low.end()
    if not orders:
        return None
    if sum(count for _, count in orders) != order:
        raise place.error("the orders above and below differ; write d^2y/dx^2, or (dy/dx)^2 for a square")
    return Token("leibniz", (top[2] and canonical(top[2]), orders), place.offset, end)


def _check_double_readings(text: str, tokens: list[Token]) -> None:
    """Refuse 2e-3 beside a name e, and dn/dx beside a name dn."""
    names = {token.value for token in tokens if token.kind == "name"}
    bare = {
        a.value for a, b in zip(tokens, [*tokens[1:], *tokens[-1:]]) if a.kind == "name" and b.kind != "^"
    }
    for kind, value, start, end in tokens:
        if kind == "number" and (match := re.fullmatch(r"[0-9]+([eE])[-+][0-9]+", text[start:end])):
            if match[1] in bare:
                cause = f"{brief(match[0])} is ambiguous where {match[1]} is a name; use * or a decimal point"
                raise Place(text, start).error(cause)
        elif kind == "leibniz" and text[start] == "d":
            for name in (value[0], *(variable for variable, _ in value[1])):
                if name and "d" + name in names:
                    cause = f"this is a derivative, or a quotient with the name d{name}; use diff or brackets"
                    raise Place(text, start).error(cause)
