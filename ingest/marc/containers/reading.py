"""From a container's pieces to bibliographic records: decoded, tidied, joined and accounted for."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.items import MarcItem, Origin
from pecia.ingest.marc.containers.base import Container, NotBibliographicError, Piece, check_size
from pecia.ingest.marc.containers.report import Report, label
from pecia.ingest.marc.containers.tidying import flavour_of, kind_of, tidy
from pecia.ingest.marc.encodings import LATIN_1, UTF_8, Charset, Warn, is_utf8
from pecia.mappings.marc.continuation import awaits_more, continues, join_fields, join_records
from pecia.mappings.marc.foreign import restore_foreign
from pecia.mappings.marc.record import MarcRecord

# The 001 of a record that cannot be parsed, in XML, JSON, lines of text or ISO 2709.
_IDENTIFIER = re.compile(
    rb"""["']001["']\s*(?:>|:\s*")([^<"]+)|(?:^=| )001  +(?:L )?(\S+)|\A.{24}001\d{4}00000\w*\x1e([ -~]+)\x1e""",
    re.MULTILINE,
)


def read_records(
    container: Container, chunks: Iterator[bytes], origin: Origin, charset: Charset | None, wide: str | None
) -> Iterator[MarcItem | Problem]:
    """`charset` is the user's choice. `wide` is the file's own encoding, if `chunks` were recoded from UTF-16."""
    report = Report(origin.source)
    items = _FileReader(container, origin, charset, wide, report).items(chunks)
    for item in _joined(items, report):
        yield item
        if report.is_full:
            yield from report.drain()
    yield from report.close()


class _FileReader:
    def __init__(
        self, container: Container, origin: Origin, charset: Charset | None, wide: str | None, report: Report
    ) -> None:
        self._container, self._origin, self._wide, self._report = container, origin, wide, report
        self._charset = charset

    def items(self, chunks: Iterator[bytes]) -> Iterator[MarcItem | Problem]:
        ordinal = 0
        try:
            for ordinal, piece in enumerate(self._container.split(chunks, self._report.add), 1):
                try:
                    yield self._item(piece, ordinal)
                except NotBibliographicError as kind:
                    self._report.pass_over(str(kind))
                except InputError as error:
                    yield Rejection(self._origin.source, f"{label(ordinal, _identifier(piece))}: {error}")
        except InputError as error:
            yield Rejection(self._origin.source, f"after record {ordinal}: {error}" if ordinal else str(error))
        else:
            if not ordinal:
                self._report.add("the file holds no records")

    def _item(self, piece: Piece, ordinal: int) -> MarcItem:
        faults: list[str] = []
        record, charset = self._parse(piece, faults.append)
        flavour = flavour_of(record)
        record = tidy(record, flavour, faults.append)
        if kind := kind_of(record, flavour):
            raise NotBibliographicError(kind)
        if not record.fields:
            raise InputError("the record has no fields")
        for fault in dict.fromkeys(faults):
            self._report.add(fault, label(ordinal, record.control("001")))
        original = piece.data.decode(errors="replace").encode(self._wide) if self._wide else piece.data
        encoding = self._wide or charset.name
        return MarcItem(self._origin, ordinal, record, original, self._container.name, encoding, flavour)

    def _parse(self, piece: Piece, warn: Warn) -> tuple[MarcRecord, Charset]:
        charset = UTF_8 if is_utf8(piece.data) else self._charset or LATIN_1
        return self._container.parse(piece, charset, warn), charset


def _identifier(piece: Piece) -> str | None:
    found = _IDENTIFIER.search(piece.data, 0, 1 << 16)
    return found[found.lastindex or 0].decode(errors="replace") if found else None


def _joined(items: Iterator[MarcItem | Problem], report: Report) -> Iterator[MarcItem | Problem]:
    """Undoes what pecia's writers do to fit a record into ISO 2709 or the MARCXML schema."""
    parts: list[MarcItem] = []
    for item in items:
        if parts and not (isinstance(item, MarcItem) and continues(parts[-1].record, item.record)):
            yield _whole(parts, report)
            parts = []
        if not isinstance(item, MarcItem):
            yield item
            continue
        parts.append(item)
        if not awaits_more(item.record):
            yield _whole(parts, report)
            parts = []
    if parts:
        yield _whole(parts, report)


def _whole(parts: list[MarcItem], report: Report) -> MarcItem | Rejection:
    first = parts[0]
    name = label(first.ordinal, first.record.control("001"))
    if awaits_more(parts[-1].record):
        report.add("field 774: the record that continues this one does not follow it, so it is incomplete", name)
    original = b"".join(part.original for part in parts)
    try:
        check_size(len(original))
    except InputError as error:
        return Rejection(first.origin.source, f"{name}: {error}")
    record = restore_foreign(join_fields(join_records([part.record for part in parts])))
    return first if record is first.record else replace(first, record=record, original=original)
