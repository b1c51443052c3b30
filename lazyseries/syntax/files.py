"""The text of a problem file, however an editor saved it."""

import codecs

from lazyseries.errors import ParseError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8-sig"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)


def decode(data: bytes) -> str:
    """Text from UTF-8 or UTF-16, with or without a byte order mark, or from Windows-1252.

    >>> decode("y' = y²".encode("utf-16-be")), decode("y' = y²".encode("cp1252"))
    ("y' = y²", "y' = y²")
    """
    encodings = _encodings(data)
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise ParseError(f"the file is not text in {' or '.join(encodings)}; save it as UTF-8")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if 0 not in data:
        return ("UTF-8", "Windows-1252")
    # Every problem has ASCII characters, and in UTF-16 their high bytes are zero.
    return ("UTF-16-BE",) if data[::2].count(0) > data[1::2].count(0) else ("UTF-16-LE",)
