"""Changes a record as little as is needed for ISO 2709 and the MARCXML schema to allow it."""

import re
from collections.abc import Callable, Iterable, Iterator

from pecia.mappings.marc.continuation import DIRECTORY_ENTRY_BYTES, MAX_RECORD_BYTES, record_size
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.foreign import as_foreign
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER, LEADER_LENGTH, Field, Flavour, MarcRecord, without_forbidden

Warn = Callable[[str], None]

_CONTROL_TAG = re.compile(r"00[1-9]")
_DATA_TAG = re.compile(r"(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
_INDICATORS = re.compile(r"[0-9a-z ]{2}")
_CODES = frozenset(map(chr, range(0x21, 0x7F))) - {"@", "|"}
_LOCAL_CODE = "9"


def with_warners(records: Iterable[MarcRecord], warn: Warn) -> Iterator[tuple[MarcRecord, Warn]]:
    """Each record of a file, with a way to warn that names it."""
    for ordinal, record in enumerate(records, 1):
        identifier = without_forbidden(record.control("001") or "").strip()[:80]
        name = f"record {ordinal} (001 {identifier})" if identifier else f"record {ordinal}"

        def warn_of_record(message: str, name: str = name) -> None:
            warn(f"{name}: {message}")

        yield record, warn_of_record


def make_conformant(record: MarcRecord, warn: Warn, keeps_fill: bool = False) -> MarcRecord:
    """The record repaired. UNIMARC has the fill character "|" as an indicator, but MARCXML has not."""
    flavour = flavour_of(record)
    fill = "|" if keeps_fill and flavour != "marc21" else ""
    fields = tuple(_valid_field(field, fill, warn) for field in record.fields)
    return MarcRecord(_valid_leader(record.leader, flavour, warn), fields)


def leader_with_lengths(record: MarcRecord) -> str:
    """The leader with the lengths that the record has in ISO 2709, or zeros if it is too long to have any."""
    size, base = record_size(record), LEADER_LENGTH + DIRECTORY_ENTRY_BYTES * len(record.fields) + 1
    if size > MAX_RECORD_BYTES:
        size = base = 0
    return f"{size:05}{record.leader[5:12]}{base:05}{record.leader[17:]}"


def _valid_leader(given: str, flavour: Flavour, warn: Warn) -> str:
    given = given.ljust(LEADER_LENGTH)
    codes = given[5:9] + given[17:20]
    allowed = re.sub(r"[^0-9A-Za-z ]", " ", codes)
    if allowed[1] == " ":
        allowed = f"{allowed[0]}a{allowed[2:]}"  # the record type may not be blank
    if allowed != codes:
        warn(f"leader: the codes {codes!r} at 05-08 and 17-19 are not all allowed, and were written as {allowed!r}")
    coding, entry_map = ("a", "4500") if flavour == "marc21" else (" ", "450 ")
    return f"00000{allowed[:4]}{coding}2200000{allowed[4:]}{entry_map}"


def _valid_field(field: Field, fill: str, warn: Warn) -> Field:
    tag = field.tag
    if not (_DATA_TAG if field.value is None else _CONTROL_TAG).fullmatch(tag):
        kind = "data" if field.value is None else "control"
        warn(f"field {tag if tag.isprintable() else repr(tag)}: not allowed as the tag of a {kind} field; moved to 886")
        field = as_foreign(field)
    if field.value is not None:
        return Field(tag, value=_valid_text(tag, field.value, warn))
    indicators = field.indicators
    if not _INDICATORS.fullmatch(indicators.replace(fill or " ", " ")):
        indicators = re.sub(r"[^0-9a-z]", " ", indicators.lower()).ljust(2)[:2]
        warn(f"field {tag}: the indicators {field.indicators!r} are not allowed, and were written as {indicators!r}")
    if not field.subfields:
        warn(f"field {tag}: it has no subfield, and was given an empty $a")
    subfields = tuple([(_valid_code(tag, code, warn), _valid_text(tag, text, warn)) for code, text in field.subfields])
    return Field(field.tag, indicators, subfields or (("a", ""),))


def _valid_code(tag: str, code: str, warn: Warn) -> str:
    if code in _CODES:
        return code
    warn(f"field {tag}: the subfield code {code!r} is not allowed, and was written as ${_LOCAL_CODE}")
    return _LOCAL_CODE


def _valid_text(tag: str, text: str, warn: Warn) -> str:
    if not FORBIDDEN_CHARACTER.search(text):
        return text
    warn(f"field {tag}: control characters were removed")
    return without_forbidden(text)
