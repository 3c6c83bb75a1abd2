"""Giving a record the same shape whichever container it came in."""

import re
import unicodedata
from dataclasses import replace

from pecia.ingest.encodings import Warn
from pecia.mappings.marc.record import (
    FORBIDDEN_CHARACTER,
    LEADER_LENGTH,
    Field,
    Flavour,
    MarcRecord,
    without_forbidden,
)
from pecia.mappings.tables import load_table

_BLANKS = str.maketrans("#^\\-_~", "      ")
_FIXED_FIELD_BLANKS = str.maketrans("#^\\", "   ")
_FIXED_FIELDS = ("006", "007", "008")
_LEADER_TAGS = ("LDR", "000")
_INDICATORS = re.compile(r"[ 0-9A-Za-z|]{2}")
_CODES = frozenset(map(chr, range(0x21, 0x7F)))
_SQUEEZED_LEADER = re.compile(r" *(?:\d{5})? *([a-z].{1,4}?) *22 *(?:\d{5})?(.{0,3}?) *(45.{0,2}?) *")


def kind_of(record: MarcRecord, flavour: Flavour) -> str | None:
    """ "deleted", "holdings" or "authority" and the like; None for a bibliographic record."""
    table = load_table("marc/containers/local.toml")
    if record.leader[5] == "d":
        return "deleted"
    for field in record.get_all(*table["flags"]):
        if flagged := table["flags"][field.tag].get((field.value or field.get("a") or "").strip().upper()):
            return str(flagged)
    kind: str | None = table["types"]["marc21" if flavour == "marc21" else "unimarc"].get(record.leader[6])
    return kind


def normalise_record(record: MarcRecord, flavour: Flavour, warn: Warn) -> MarcRecord:
    """Composed text, real blanks and a whole leader. What only describes the old container is left out of it."""
    leader = record.leader
    fields = []
    for field in record.fields:
        if field.value is None:
            if normalised := _data_field(field, warn):
                fields.append(normalised)
        elif field.tag in _LEADER_TAGS:  # Aleph has its leader among the fields, at times as a second copy
            leader = leader or field.value
        else:
            fields.append(field)
    if flavour == "comarc" and not leader.strip():
        leader = _comarc_leader(record)
    # A hyphen is a code in 007 and 008, unless the leader shows that this system writes its blanks so.
    blanks = _BLANKS if "-" in leader else _FIXED_FIELD_BLANKS
    fields = [field if field.value is None else _control_field(field, blanks, warn) for field in fields]
    return MarcRecord(_leader(leader, flavour, warn), tuple(fields))


def _comarc_leader(record: MarcRecord) -> str:
    codes = next(iter(record.get_all("001")), Field("001"))
    status, kind, level, rank, fullness, form = ((codes.get(code) or " ")[0] for code in "abcdgh")
    return f"00000{status}{kind}{level}{rank} 2200000{fullness}{form} 450 " if codes.subfields else ""


def _leader(written: str, flavour: Flavour, warn: Warn) -> str:
    leader = re.sub(r"[^ -~]", " ", written.strip("\r\n\t")).translate(_BLANKS)
    if not leader.strip():
        warn("the record has no leader")
        leader = "     n    22        " + ("4500" if flavour == "marc21" else "450 ")
    elif len(leader.rstrip()) > LEADER_LENGTH or leader[10:12] != "22":
        if parts := _SQUEEZED_LEADER.fullmatch(leader):
            warn("the leader has the wrong length; its codes were put back in their places")
            leader = f"     {parts[1]:5}22     {parts[2]:3}{parts[3]:4}"
        elif len(leader) != LEADER_LENGTH:
            warn(f"the leader has {len(leader)} characters, not {LEADER_LENGTH}")
    leader = leader.ljust(LEADER_LENGTH)
    if written.strip() and not (leader[6].isalpha() and (leader[7].isalpha() or leader[7] == " ")):
        warn(f"the leader is shifted or damaged: {leader[6:8]!r} is no record type and level")
    if flavour == "marc21":
        return f"00000{leader[5:9]}a2200000{leader[17:LEADER_LENGTH]}"
    return f"00000{leader[5:10]}2200000{leader[17:20]}450 "


def _control_field(field: Field, blanks: dict[int, int], warn: Warn) -> Field:
    value = _text(field.tag, field.value or "", warn)
    if field.tag in _FIXED_FIELDS:
        value = value.translate(blanks)
    return field if value == field.value else replace(field, value=value)


def _data_field(field: Field, warn: Warn) -> Field | None:
    if not field.subfields:
        warn(f"field {field.tag}: left out, as it has no subfield and no text")
        return None
    indicators = field.indicators
    if not _INDICATORS.fullmatch(indicators):
        indicators = indicators.translate(_BLANKS).ljust(2)[:2]
        if not indicators.isprintable():
            warn(f"field {field.tag}: a control character in an indicator became a blank")
            indicators = "".join(indicator if indicator.isprintable() else " " for indicator in indicators)
    for code, text in field.subfields:
        if code not in _CODES or not (text.isprintable() and unicodedata.is_normalized("NFC", text)):
            return Field(field.tag, indicators, _subfields(field, warn))
    return field if indicators == field.indicators else replace(field, indicators=indicators)


def _subfields(field: Field, warn: Warn) -> tuple[tuple[str, str], ...]:
    lookalikes = load_table("marc/containers/local.toml")["lookalikes"]
    subfields: list[tuple[str, str]] = []
    for code, text in field.subfields:
        if code in lookalikes:
            warn(f"field {field.tag}: the subfield code {code!r} is not ASCII; it was read as ${lookalikes[code]}")
            code = lookalikes[code]
        elif len(code) > 1:
            warn(f"field {field.tag}: the subfield code {code!r} is too long; it was kept with its text in $9")
            code, text = "9", f"{code} {text}"
        elif code not in _CODES:
            warn(f"field {field.tag}: {code!r} is no subfield code; its text was kept with the subfield before it")
            earlier_code, earlier_text = subfields.pop() if subfields else ("a", "")
            space = " " if earlier_text[-1:].isalnum() and (code + text)[:1].isalnum() else ""
            code, text = earlier_code, earlier_text + space + code + text
        subfields.append((code, text))
    return tuple((code, _text(field.tag, text, warn)) for code, text in subfields)


def _text(tag: str, text: str, warn: Warn) -> str:
    if FORBIDDEN_CHARACTER.search(text):
        warn(f"field {tag}: control characters were removed")
        text = without_forbidden(text)
    return unicodedata.normalize("NFC", text)
