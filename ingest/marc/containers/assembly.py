"""Putting together what a file holds as several records: the parts of a long record, and a record's holdings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pecia.errors import Problem
from pecia.ingest.encodings import UTF_8, Charset, is_utf8
from pecia.ingest.marc.containers.base import Piece
from pecia.limits import RECORD_BYTES
from pecia.mappings.marc.continuation import continues, join_fields, join_records
from pecia.mappings.marc.foreign import restore_foreign
from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.tables import load_table


@dataclass(frozen=True, slots=True)
class FileRecord:
    """One record of a file, of any kind."""

    piece: Piece
    ordinal: int
    record: MarcRecord
    charset: Charset
    kind: str | None  # "holdings", "authority", "deleted"...; None if it is bibliographic

    @property
    def needs_charset(self) -> bool:
        """Whether it would be read differently as plain UTF-8."""
        data = self.piece.data
        return not is_utf8(data) or (
            self.charset is not UTF_8 and (not data.isascii() or b"\x1b" in data or b"&#x" in data)
        )


def charset_of(group: Sequence[FileRecord]) -> Charset:
    """The one in which the whole group can be read again."""
    return min(group, key=lambda each: (not each.needs_charset, each.piece.data.isascii())).charset


def group_records(found: Iterator[FileRecord | Problem]) -> Iterator[list[FileRecord] | Problem]:
    """Each record with those that follow it and belong to it."""
    group: list[FileRecord] = []
    for each in found:
        if group and isinstance(each, FileRecord) and _belongs(each, group):
            group.append(each)
            continue
        if group:
            yield group
        group = [each] if isinstance(each, FileRecord) else []
        if isinstance(each, Problem):
            yield each
    if group:
        yield group


def _belongs(following: FileRecord, group: list[FileRecord]) -> bool:
    first, last = group[0], group[-1]
    if following.piece.end - first.piece.start > RECORD_BYTES:
        return False
    if following.kind == last.kind and continues(last.record, following.record):
        return True
    if following.kind != "holdings" or first.kind is not None:
        return False
    if following.needs_charset and any(each.needs_charset and each.charset is not following.charset for each in group):
        return False
    owners = _owners(following.record)
    return not owners or _number(first.record.control("001") or "") in owners


def _owners(holdings: MarcRecord) -> set[str]:
    """The identifiers by which a holdings record names its bibliographic record."""
    links = load_table("marc/containers/local.toml")["holdings"]["links"]
    named = (field.value or field.get(links[field.tag]) for field in holdings.get_all(*links))
    return {_number(identifier) for identifier in named if identifier}


def _number(identifier: str) -> str:
    return identifier.rpartition(")")[2].strip().lstrip("0")


def assemble_record(group: Sequence[FileRecord]) -> MarcRecord:
    """Undoes what pecia's writers do to fit a record into ISO 2709 or MARCXML, and embeds its holdings."""
    parts = [each.record for each in group if each.kind == group[0].kind]
    record = restore_foreign(join_fields(join_records(parts)))
    if len(parts) == len(group):
        return record
    own = load_table("marc/containers/local.toml")["holdings"]["own"]
    fields = (field for each in group[len(parts) :] for field in each.record.fields)
    embedded = (field for field in fields if field.value is None and field.tag not in own)
    return MarcRecord(record.leader, (*record.fields, *embedded))
