import pytest

from lazyseries.errors import ParseError
from lazyseries.syntax.files import decode

WESTERN = "# Poincaré\r\ny’ = 2·y² – x\r\ny(0) = ½\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_with_a_byte_order_mark(encoding):
    assert decode(("\ufeff" + WESTERN).encode(encoding)) == WESTERN


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
def test_without_one(encoding):
    assert decode(WESTERN.encode(encoding)) == WESTERN


@pytest.mark.parametrize("data", [b"y = \x81", b"\xff\xfey", b"\x00\x00\x00\x01", b"\xef\xbb\xbf\xb2"])
def test_what_is_not_text(data):
    with pytest.raises(ParseError, match="UTF-8"):
        decode(data)
