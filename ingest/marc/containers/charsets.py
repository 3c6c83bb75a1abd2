"""The character set of each MARC record: what the record declares, checked against its bytes."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

from pecia.errors import InputError, ignore
from pecia.ingest.encodings import (
    ISO_5426,
    MARC_8,
    UTF_8,
    UTF_8_TWICE,
    Charset,
    EncodingError,
    Warn,
    charset_named,
    detect_code_page,
    detect_utf8,
    non_ascii_sample,
)
from pecia.ingest.encodings.iso2022 import CHARACTER_REFERENCE, ESCAPE
from pecia.ingest.marc.containers.base import Container
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.tables import load_table

_SUBFIELD_CODE = re.compile(rb"(?:\x1f|\$\$?)[a-z0-9]")
_ESCAPED_FIELD = re.compile(rb"\x1b[^\x1e\r\n]*")
# What a code page gives when it is read as MARC-8 or ISO 5426, and composed.
_INVALID = re.compile(
    r"\ufffd"
    r"|(?<![^\W\d])(?<![\u0300-\u036f])[\u0300-\u036f]"  # a diacritic with no letter
    r"|[A-Za-z][\u0300-\u0303\u0308-\u030c\u0315\u0328\u0332]"  # a common diacritic on a letter that never takes it
    r"|[a-z][ÆĐĲŁØŒÞ]"
)
_INVALID_SHARE = 0.1  # of the bytes beyond ASCII; real MARC-8 has some errors


def declared_charset(record: MarcRecord) -> tuple[Charset | None, str]:
    """The character set that a record says it is in, and where it says so."""
    if flavour_of(record) == "marc21":
        return {"a": UTF_8, " ": MARC_8, "#": MARC_8, "^": MARC_8}.get(record.leader[9:10]), "leader/09"
    general = next((field.get("a") or "" for field in record.get_all("100")), "")
    start = 13 if record.leader[6:7] in ("x", "y", "z") else 26
    names = load_table("encodings/detection.toml")["unimarc"]
    name = names.get(general[start : start + 2]) or names.get(general[start + 2 : start + 4])
    return charset_named(name) if name else None, "field 100"


class CharsetChooser:
    """For the records of one file. `named` is that of `--encoding`; `look_ahead` gives a long stretch of the file."""

    def __init__(self, container: Container, named: Charset | None, look_ahead: Callable[[], bytes]) -> None:
        self._container, self._look_ahead = container, look_ahead
        self._named = None if named and named.is_wide else named
        self._in_xml = None
        if container.declared_encoding:
            self._in_xml = UTF_8
            with suppress(InputError):  # an unknown name is no worse than none
                charset = charset_named(container.declared_encoding)
                self._in_xml = UTF_8 if charset.is_wide else charset
        self._latest: Charset | None = None
        self._of_file: dict[Charset, Charset | str] = {}  # by the format's own set: the file's, or why it is unknown

    def choose(self, data: bytes, draft: MarcRecord, warn: Warn) -> Charset:
        """`draft` is the record read in any encoding."""
        declared, place = (self._in_xml, "the XML declaration") if self._in_xml else declared_charset(draft)
        # The leader of a record in text or JSON is often left as it was before the record was converted.
        is_binding = self._container.leader_declares_encoding or bool(self._in_xml)
        has_references = is_binding and declared is MARC_8 and CHARACTER_REFERENCE.search(data)
        if data.isascii() and not ESCAPE.search(data):
            if has_references:
                return self._named or MARC_8
            return self._named or self._latest or (declared if is_binding else None) or UTF_8
        found = None if data.isascii() else detect_utf8(data, self._named, warn)
        if not found and self._named:
            return self._named
        if not found:
            own = MARC_8 if flavour_of(draft) == "marc21" else ISO_5426
            found = own if has_references or ESCAPE.search(data) else self._not_unicode(data, declared, own, warn)
        if is_binding and declared and found not in (declared, UTF_8_TWICE):
            warn(f"{place} declares {declared.name}, but the text is in {found.name}, and was read so")
        self._latest = UTF_8 if found is UTF_8_TWICE else found
        return found

    def _not_unicode(self, data: bytes, declared: Charset | None, own: Charset, warn: Warn) -> Charset:
        """`own` is MARC-8 or ISO 5426. One record is too short to judge by, so the file is judged, once."""
        if declared and declared not in (own, UTF_8) and declared.name != "ascii":
            return declared
        if self._in_xml:
            raise EncodingError(
                "the bytes are not UTF-8; name their encoding in the XML declaration or with --encoding"
            )
        if own not in self._of_file:
            sample = _sample(data + self._look_ahead())
            try:
                self._of_file[own] = own if _is_valid(sample, own) else detect_code_page(sample)
            except EncodingError as error:
                self._of_file[own] = f"the text is not in UTF-8 or {own.name.upper()}, and {error}"
        found = self._of_file[own]
        if isinstance(found, str):
            raise EncodingError(found)
        if found is own and not _is_valid(_sample(data), own):
            warn(f"it was read as {own.name} like the rest of the file, but may need another --encoding")
        elif found is not declared:
            warn(f"the encoding was detected as {found.name}; if that is wrong, name it with --encoding")
        return found


def _sample(data: bytes) -> bytes:
    return non_ascii_sample(_SUBFIELD_CODE.sub(b" ", _ESCAPED_FIELD.sub(b"", data)))


def _is_valid(sample: bytes, charset: Charset) -> bool:
    errors = _INVALID.findall(unicodedata.normalize("NFC", charset.decode(sample, ignore)))
    return len(errors) <= _INVALID_SHARE * (len(sample) - len(sample.decode("ascii", "ignore")))
