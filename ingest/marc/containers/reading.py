"""Reading the records of one file as items, which together keep every byte of it."""

from collections.abc import Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO

from pecia.errors import InputError, Problem
from pecia.ingest.encodings import Charset
from pecia.ingest.items import AuthorityItem, FileEnd, MarcItem, Origin
from pecia.ingest.marc.containers.assembly import FileRecord, assemble_record, charset_of, group_records
from pecia.ingest.marc.containers.base import Container
from pecia.ingest.marc.containers.charsets import CharsetChooser
from pecia.ingest.marc.containers.parsing import Parser
from pecia.ingest.marc.containers.report import Report, label
from pecia.ingest.streams import peek
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.marc.continuation import has_continuation
from pecia.mappings.marc.flavour import flavour_of


class SpooledStream:
    """Records a stream in `spool`, since what lies between two bibliographic records may be of any length."""

    def __init__(self, chunks: Iterator[bytes], spool: IO[bytes]) -> None:
        self._chunks, self._spool = chunks, spool
        self._first = 0  # the place in the stream of the spool's first byte
        self.end = 0

    def __iter__(self) -> "SpooledStream":
        return self

    def __next__(self) -> bytes:
        chunk = next(self._chunks)
        self._spool.seek(self.end - self._first)
        self._spool.write(chunk)
        self.end += len(chunk)
        return chunk

    def between(self, start: int, end: int) -> bytes:
        self._spool.seek(start - self._first)
        return self._spool.read(end - start)

    def look_ahead(self) -> bytes:
        """A long stretch around the present place, without moving on."""
        ahead, self._chunks = peek(self._chunks, MEGABYTE)
        return self.between(max(self._first, self.end - MEGABYTE), self.end) + ahead

    def forget(self, before: int) -> None:
        """Frees what precedes this place, once that is more than what must be kept."""
        if before - self._first > self.end - before:
            kept = self.between(before, self.end)
            self._spool.seek(0)
            self._spool.truncate()
            self._spool.write(kept)
            self._first = before


def read_records(
    container: Container, chunks: Iterator[bytes], origin: Origin, charset: Charset | None, wide: str | None
) -> Iterator[MarcItem | AuthorityItem | FileEnd | Problem]:
    """`charset` is that of `--encoding`. `wide` is the file's own encoding, if `chunks` were recoded from UTF-16."""
    report = Report(origin.source)
    with SpooledTemporaryFile(4 * MEGABYTE) as spool:
        stream = SpooledStream(chunks, spool)
        items = _ItemBuilder(container.name, stream, origin, wide, report)
        chooser = None if wide else CharsetChooser(container, charset, stream.look_ahead)
        for found in group_records(Parser(container, chooser, report).records(stream)):
            if isinstance(found, Problem):
                yield found
            elif found[0].kind in (None, "authority"):
                yield items.of(found)
            else:
                report.skip(found[0].kind or "")
            if report.is_full:
                yield from report.drain()
        yield from items.end()
    yield from report.close()


class _ItemBuilder:
    def __init__(self, container: str, stream: SpooledStream, origin: Origin, wide: str | None, report: Report) -> None:
        self._container, self._stream, self._origin, self._wide, self._report = container, stream, origin, wide, report
        self._yielded_to = 0

    def of(self, group: list[FileRecord]) -> MarcItem | AuthorityItem:
        first = group[0]
        parts = [each for each in group if each.kind == first.kind]
        if has_continuation(parts[-1].record):
            message = "field 774: the record that continues this one does not follow it, so it is incomplete"
            self._report.add(message, label(first.ordinal, first.record.control("001")))
        self._report.holdings_joined += len(group) - len(parts)
        record = assemble_record(group)
        start, end = first.piece.start, group[-1].piece.end
        original = self._as_in_file(first.piece.data if len(group) == 1 else self._stream.between(start, end))
        name = self._wide or charset_of(group).name
        described = (self._origin, first.ordinal, record, original, self._container, name, flavour_of(record))
        if first.kind == "authority":
            return AuthorityItem(*described)
        before = self._gap(start)
        self._yielded_to = end
        self._stream.forget(end)
        return MarcItem(*described, before)

    def end(self) -> Iterator[FileEnd]:
        if self._yielded_to:
            with suppress(InputError):  # the parser has stopped at a fault, and reported it
                while self._stream.end - self._yielded_to <= RECORD_BYTES and next(self._stream, None) is not None:
                    pass
            yield FileEnd(self._origin, self._gap(self._stream.end))

    def _gap(self, end: int) -> bytes:
        if end - self._yielded_to <= RECORD_BYTES:
            return self._as_in_file(self._stream.between(self._yielded_to, end))
        self._report.add(f"over {RECORD_BYTES // MEGABYTE} MB beside the records are not kept with the original file")
        return b""

    def _as_in_file(self, data: bytes) -> bytes:
        return data.decode(errors="replace").encode(self._wide) if self._wide else data
