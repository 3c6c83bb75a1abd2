"""Decoding Unicode: queries, settings and other texts whose meaning a wrongly guessed encoding would change.

Records and tables may also be in a code page; see `pecia.ingest.encodings`.
"""

import codecs
import re
import tomllib
import unicodedata
from typing import Any

HEAD = 4  # the longest byte-order mark

_MARKS = (  # UTF-32 first: its little-endian mark begins like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    # XML needs no mark, as it begins with "<" (XML 1.0, appendix F).
    *(("<".encode(name), name) for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")),
)
_LINE_END = re.compile(r"\r+\n|\r")
_TOML_LINE = re.compile(r"\(at line (\d+),")


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 with its byte order, if the first bytes of a file say so."""
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def to_utf8(data: bytes) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, for a parser that takes bytes. Any other text is left as it is."""
    wide = wide_encoding(data)
    return (data.decode(wide, "replace").encode() if wide else data).removeprefix(codecs.BOM_UTF8)


def normalise_lines(text: str) -> str:
    """With "\\n" for every line end, and without the marks that DOS and Windows put at the ends of a file."""
    return (_LINE_END.sub("\n", text) if "\r" in text else text).replace("\ufeff", "").rstrip("\x1a")


def text_of(data: bytes) -> str:
    """Decodes Unicode, and normalises the lines. Any other encoding raises a `ValueError` that names the line."""
    encoding = wide_encoding(data) or "utf-8"
    if encoding == "utf-8" and b"\0" in data:
        raise ValueError("it has null bytes, as UTF-16 without a byte-order mark has; save the text as UTF-8")
    try:
        return normalise_lines(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = normalise_lines(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        raise ValueError(f"line {line} is not in {encoding[:6].upper()}; save the text as UTF-8") from None


def toml_of(data: bytes) -> dict[str, Any]:
    """Raises a `ValueError` that names the line, and the error if it is one that Windows or a word processor makes."""
    text = unicodedata.normalize("NFC", text_of(data))  # as the records are, with whose words it is compared
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("not valid TOML: it is nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        found = _TOML_LINE.search(str(error))
        line = text.split("\n")[int(found[1]) - 1] if found else ""
        raise ValueError(f"not valid TOML: {error}{_advice(line)}") from None


def _advice(line: str) -> str:
    if re.search(r"(?:^|[=\[,])\s*[“”„‘’«]", line):
        return '; use straight quotation marks (")'
    if re.search(r'"[^"]*\\', line):
        return "; put a text with backslashes in single quotation marks, or write a path with /"
    return "; it has a no-break space" if "\xa0" in line else ""
