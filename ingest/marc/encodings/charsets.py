"""The character sets that pecia decodes, by name."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from pecia.errors import InputError
from pecia.ingest.marc.encodings.iso2022 import decode_iso5426, decode_marc8

Warn = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Charset:
    """`decode` never fails: it gives U+FFFD for a byte that has no meaning, and tells `Warn` of any repair."""

    name: str
    decode: Callable[[bytes, Warn], str]


def _decode_standard(codec: str, data: bytes, warn: Warn) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        warn(f"bytes that are not valid {codec} became U+FFFD")
        return data.decode(codec, "replace")


def _decode_garbled_latin(data: bytes, _warn: Warn) -> str:
    """Latin-1 that a program took for DOS text, and converted to Latin-1 again."""
    return data.decode("latin-1").encode("cp850", "replace").decode("latin-1")


MARC_8 = Charset("marc-8", decode_marc8)
ISO_5426 = Charset("iso-5426", decode_iso5426)
_OURS = {
    "marc8": MARC_8,
    "ansel": MARC_8,
    "iso5426": ISO_5426,
    "latin1viacp850": Charset("latin-1-via-cp850", _decode_garbled_latin),
}


@cache
def charset_named(name: str) -> Charset:
    """One of the library character sets, or any text encoding that Python knows."""
    if ours := _OURS.get(re.sub(r"[\W_]", "", name.lower())):
        return ours
    try:
        b"\xe0a".decode(name, "replace")  # refuses the codecs that are not for text
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}; try utf-8, marc-8, iso-5426, cp1251 or cp1252") from None
    codec = codecs.lookup(name).name
    return Charset(codec, partial(_decode_standard, codec))


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


UTF_8 = charset_named("utf-8")
LATIN_1 = charset_named("latin-1")
