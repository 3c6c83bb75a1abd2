"""The text of a table, in whatever encoding it was saved."""

import codecs
from collections.abc import Callable

from pecia.errors import InputError
from pecia.ingest.encodings import UTF_8, Detector, charset_named
from pecia.ingest.encodings.utf8 import is_mostly_utf8
from pecia.mappings.marc.record import MarcRecord
from pecia.text import normalise_lines, wide_encoding

_UNDECLARED = MarcRecord("", ())
_FEW_BYTES = 20  # that are not UTF-8 are damage; more are another encoding


def decode_text(data: bytes, warn: Callable[[str], None], encoding: str | None = None) -> str:
    """With "\\n" for every line end. A code page that is not named is reported, or refused if none fits."""
    if wide := wide_encoding(data):
        text = data.decode(wide, "replace")
    else:
        chosen = charset_named(encoding) if encoding else None
        if chosen and chosen.name.startswith(("utf-16", "utf-32")):
            chosen = None  # these are told from the bytes
        data = data.removeprefix(codecs.BOM_UTF8)
        if data.isascii():
            text = data.decode()
        else:
            charset = Detector(data, chosen).choose(data.replace(b"\x1b", b" "), _UNDECLARED, False, warn)
            text = charset.decode(data, warn)
            if chosen is UTF_8 and not is_mostly_utf8(data) and text.count("\ufffd") > _FEW_BYTES:
                raise InputError(f"the text is not in {charset.name}; name another encoding with --encoding")
    return normalise_lines(text)
