"""Splits long fields and records to fit ISO 2709, and joins them again.

The pieces of a field have `$8 link.sequence\\x`. Where one piece ends and the next begins with the same code, they
hold one subfield, unless a sequence number is skipped between them.

Each part of a record points to the next with 774 $w, and each later part to the first with 773 $w. UNIMARC
has 488 $0 for both.
"""

import hashlib
import re
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from typing import NamedTuple

from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.record import LEADER_LENGTH, Field, MarcRecord

MAX_FIELD_BYTES = 9_999
MAX_RECORD_BYTES = 99_999
DIRECTORY_ENTRY_BYTES = 12

Subfield = tuple[str, str]

_LINK_ROOM = 32  # for a $8
_SUBFIELD_ROOM = MAX_FIELD_BYTES - _LINK_ROOM - 3  # two indicators and the terminator
_SEQUENCE_LINK = re.compile(r"(\d{1,9})\.(\d{1,9})\\x")
_LINK_NUMBER = re.compile(r"\d{1,8}(?!\d)")
_UP_TO_LAST_SPACE = re.compile(r".*\s", re.DOTALL)

_PARTS_ROOM = 2_000  # for the fields that link the parts of a record
_NEXT, _FIRST = "Record continued in:", "Continuation of record:"
_LATER_TITLE = (("a", "[Continuation of a record too long for ISO 2709]"),)
_SUPPLIED_ID = "pecia-split-"


class _LinkFields(NamedTuple):
    """The fields that link the parts of a record, in one format."""

    title: Field
    to_next: str
    to_first: str
    indicators: str
    codes: str  # of the label, the part's number and the record's number


_MARC21 = _LinkFields(Field("245", "00", _LATER_TITLE), "774", "773", "08", "igw")
_UNIMARC = _LinkFields(Field("200", "0 ", _LATER_TITLE), "488", "488", " 0", "tv0")


def field_size(field: Field) -> int:
    """Its length in ISO 2709, in UTF-8."""
    if field.value is not None:
        return len(field.value.encode()) + 1
    return sum(map(_subfield_size, field.subfields)) + 3


def record_size(record: MarcRecord) -> int:
    return LEADER_LENGTH + sum(DIRECTORY_ENTRY_BYTES + field_size(field) for field in record.fields) + 2


def _subfield_size(subfield: Subfield) -> int:
    return len(subfield[1].encode()) + 2


def split_fields(record: MarcRecord) -> MarcRecord:
    """The record with each data field that is too long in pieces."""
    used = (_LINK_NUMBER.match(link) for field in record.fields for link in field.get_all("8"))
    numbers = count(max((int(number[0]) for number in used if number), default=0) + 1)
    fields: list[Field] = []
    for field in record.fields:
        fields += _split_field(field, next(numbers)) if field_size(field) > MAX_FIELD_BYTES else [field]
    return MarcRecord(record.leader, tuple(fields))


def _split_field(field: Field, number: int) -> Iterator[Field]:
    sequence = 0
    last_code = None
    for subfields, inside_subfield in _pieces(_links_first(field)):
        sequence += 2 if subfields[0][0] == last_code and not inside_subfield else 1
        last_code = subfields[-1][0]
        subfields.insert(1 if subfields[0][0] == "6" else 0, ("8", f"{number}.{sequence}\\x"))  # $6 stays first
        yield Field(field.tag, field.indicators, tuple(subfields))


def _links_first(field: Field) -> list[Subfield]:
    """The field's own $8 belongs on the first piece."""
    if field.tag == "886":  # there it is the carried field's, and keeps its place
        return list(field.subfields)
    leading = next((at for at, (code, _) in enumerate(field.subfields) if code not in "368"), 0)
    return [*field.subfields[:leading], *sorted(field.subfields[leading:], key=lambda subfield: subfield[0] != "8")]


def _pieces(subfields: list[Subfield]) -> Iterator[tuple[list[Subfield], bool]]:
    """The subfields of each piece, and whether it begins inside a subfield."""
    piece: list[Subfield] = []
    room, inside_subfield = _SUBFIELD_ROOM, False
    for code, text in subfields:
        data = text.encode()
        size = len(data) + 2
        if size > room and (size <= _SUBFIELD_ROOM or room < _SUBFIELD_ROOM // 10):
            yield piece, inside_subfield
            piece, room, inside_subfield = [], _SUBFIELD_ROOM, False
        start = 0
        while len(data) - start + 2 > room:
            fitting = data[start : start + room - 2].decode(errors="ignore")  # drops a character that is cut
            words = _UP_TO_LAST_SPACE.match(fitting)
            taken = words[0] if words else fitting
            yield [*piece, (code, taken)], inside_subfield
            piece, room, inside_subfield = [], _SUBFIELD_ROOM, True
            start += len(taken.encode())
        piece.append((code, data[start:].decode()))
        room -= len(data) - start + 2
    yield piece, inside_subfield


def join_fields(record: MarcRecord) -> MarcRecord:
    """The record with the pieces of each split field as one. Other uses of `$8 ...\\x` are left alone."""
    if not any(code == "8" and text.endswith("\\x") for field in record.fields for code, text in field.subfields):
        return record
    fields: list[Field] = []
    for (*_, number), group in groupby(record.fields, lambda field: (field.tag, field.indicators, _link(field)[0])):
        pieces = list(group)
        whole = _join_field(pieces) if number and len(pieces) > 1 else None
        # Cataloguers put short fields in sequence with the same link type; pecia splits only what cannot fit.
        fields += [whole] if whole and field_size(whole) > MAX_FIELD_BYTES else pieces
    return MarcRecord(record.leader, tuple(fields))


def _link(field: Field) -> tuple[int, int]:
    found = _SEQUENCE_LINK.fullmatch(field.get("8") or "")
    return (int(found[1]), int(found[2])) if found else (0, 0)


def _join_field(pieces: list[Field]) -> Field:
    subfields: list[tuple[str, list[str]]] = []
    previous = 0
    for piece in pieces:
        sequence = _link(piece)[1]
        own = list(piece.subfields)
        own.remove(("8", piece.get("8") or ""))
        if own and subfields and own[0][0] == subfields[-1][0] and sequence == previous + 1:
            subfields[-1][1].append(own.pop(0)[1])
        subfields += [(code, [text]) for code, text in own]
        previous = sequence
    return Field(pieces[0].tag, pieces[0].indicators, tuple((code, "".join(texts)) for code, texts in subfields))


def split_record(record: MarcRecord) -> list[MarcRecord]:
    """Linked records that each fit. No field may be too long."""
    if record_size(record) <= MAX_RECORD_BYTES:
        return [record]
    # The digest keeps the parts of two records apart even if their 001 is the same.
    digest = hashlib.sha256(repr(record).encode(errors="replace")).hexdigest()[:8]
    first = record.control("001")
    fields = record.fields
    if first is None:
        first = _SUPPLIED_ID + digest
        fields = (Field("001", value=first), *fields)
    first = first.strip()[:100]
    parts: list[list[Field]] = [[]]
    size = 0
    for field in fields:
        needed = DIRECTORY_ENTRY_BYTES + field_size(field)
        if size + needed > MAX_RECORD_BYTES - _PARTS_ROOM:
            parts.append([])
            size = 0
        parts[-1].append(field)
        size += needed
    ties = _MARC21 if flavour_of(record) == "marc21" else _UNIMARC
    label, place, link = ties.codes[0], ties.codes[1], ties.codes[2]
    for number in range(2, len(parts) + 1):
        identifier = f"{first}-{digest}-{number}"
        parts[number - 2].append(Field(ties.to_next, ties.indicators, ((label, _NEXT), (link, identifier))))
        parts[number - 1].insert(0, Field("001", value=identifier))
        parts[number - 1].insert(1, ties.title)
        back = (label, _FIRST), (place, f"{number}/{len(parts)}"), (link, first)
        parts[number - 1].append(Field(ties.to_first, ties.indicators, back))
    return [MarcRecord(record.leader, tuple(part)) for part in parts]


def _next_identifier(record: MarcRecord) -> str | None:
    links = ((ties.codes, field) for ties in (_MARC21, _UNIMARC) for field in record.get_all(ties.to_next))
    return next((field.get(codes[2]) for codes, field in links if (codes[0], _NEXT) in field.subfields), None)


def has_continuation(record: MarcRecord) -> bool:
    """Whether this is a part of a split record, and not the last."""
    return _next_identifier(record) is not None


def continues(part: MarcRecord, following: MarcRecord) -> bool:
    return has_continuation(part) and _next_identifier(part) == following.control("001")


def join_records(parts: Sequence[MarcRecord]) -> MarcRecord:
    """The record that was split into these parts."""
    if len(parts) == 1:
        return parts[0]
    fields: list[Field] = []
    labels = {(each.codes[0], words) for each in (_MARC21, _UNIMARC) for words in (_NEXT, _FIRST)}
    for part in parts:
        identifier = part.control("001") or ""
        supplied = part is not parts[0] or identifier.startswith(_SUPPLIED_ID)
        ties = (_MARC21.title, _UNIMARC.title, Field("001", value=identifier)) if supplied else ()
        fields += [field for field in part.fields if field not in ties and labels.isdisjoint(field.subfields)]
    return MarcRecord(parts[0].leader, tuple(fields))
