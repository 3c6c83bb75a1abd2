"""The codecs that `--encoding` names: Python's, and those of library systems."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from pecia.errors import InputError
from pecia.ingest.encodings.iso2022 import decode_iso5426, decode_marc8

Warn = Callable[[str], None]

_UNGARBLED = {byte: chr(byte).encode("cp850", "ignore").decode("latin-1") or "\ufffd" for byte in range(0x80, 0x100)}
# Latin-1 and Windows-1252 differ in the bytes 80 to 9F, and either may have been the false reading.
_AS_LATIN_1 = {ord(bytes([byte]).decode("cp1252", "ignore") or chr(byte)): byte for byte in range(0x80, 0xA0)}
_TWICE_ENCODED = re.compile(rb"\xc3[\x82-\xb4](?:\xc2|\xc5|\xc6|\xcb|\xe2)")


@dataclass(frozen=True, slots=True, eq=False)
class Charset:
    """`decode` never fails: it gives U+FFFD for a byte that has no meaning, and passes a warning to `Warn`."""

    name: str
    decode: Callable[[bytes, Warn], str]

    @property
    def is_wide(self) -> bool:
        return self.name.startswith(("utf-16", "utf-32"))


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_encoded_twice(data: bytes) -> bool:
    """Whether all that is beyond ASCII is UTF-8 that was taken for a Western code page and converted again."""
    return bool(_TWICE_ENCODED.search(data)) and _decode_twice(data) is not None


def _decode_twice(data: bytes) -> str | None:
    try:
        return data.removeprefix(codecs.BOM_UTF8).decode().translate(_AS_LATIN_1).encode("latin-1").decode()
    except UnicodeError:
        return None


def _decode_standard(codec: str, data: bytes, warn: Warn) -> str:
    try:
        return data.decode(codec)
    except UnicodeError:
        warn(f"bytes that are not valid {codec} became U+FFFD")
        return data.decode(codec, "replace")


def _decode_garbled_latin(data: bytes, warn: Warn) -> str:
    """Latin-1 that a program took for DOS text, and converted to Latin-1 again."""
    text = data.decode("latin-1").translate(_UNGARBLED)
    if "\ufffd" in text:
        warn("bytes that are not valid latin-1-via-cp850 became U+FFFD")
    return text


MARC_8 = Charset("marc-8", decode_marc8)
ISO_5426 = Charset("iso-5426", decode_iso5426)
UTF_8_TWICE = Charset("utf-8-twice", lambda data, _warn: _decode_twice(data) or data.decode(errors="replace"))
_OURS = {
    "utf8twice": UTF_8_TWICE,
    "marc8": MARC_8,
    "ansel": MARC_8,
    "iso5426": ISO_5426,
    "latin1viacp850": Charset("latin-1-via-cp850", _decode_garbled_latin),
}
# What is called Latin-1 has Windows' quotation marks and dashes more often than control characters.
_SUPERSETS = {"iso8859-1": "cp1252", "utf-8-sig": "utf-8"}


def charset_named(name: str) -> Charset:
    """One of the library character sets, or any text encoding that Python knows."""
    if ours := _OURS.get(re.sub(r"[\W_]", "", name.lower())):
        return ours
    try:
        b"\xe0a".decode(name, "replace")  # refuses the codecs that are not for text
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; try utf-8, marc-8, iso-5426, cp1251 or cp1252") from None
    codec = codecs.lookup(name).name
    return _standard(_SUPERSETS.get(codec, codec))


@cache
def _standard(codec: str) -> Charset:
    return Charset(codec, partial(_decode_standard, codec))


UTF_8 = charset_named("utf-8")
LATIN_1 = _standard("iso8859-1")  # takes any bytes
