"""Handing over the records of one file, so that every byte of it is accounted for."""

from collections.abc import Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile

from pecia.errors import InputError, Problem
from pecia.ingest.items import AuthorityItem, FileEnd, MarcItem, Origin
from pecia.ingest.marc.containers.assembly import Parsed, assembled, charset_of, grouped
from pecia.ingest.marc.containers.base import Container
from pecia.ingest.marc.containers.parsing import Parser
from pecia.ingest.marc.containers.report import Report, label
from pecia.ingest.marc.containers.tape import Tape
from pecia.ingest.marc.encodings import Charset
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.marc.continuation import awaits_more
from pecia.mappings.marc.flavour import flavour_of


def read_records(
    container: Container, chunks: Iterator[bytes], origin: Origin, charset: Charset | None, wide: str | None
) -> Iterator[MarcItem | AuthorityItem | FileEnd | Problem]:
    """`charset` is the user's choice. `wide` is the file's own encoding, if `chunks` were recoded from UTF-16."""
    report = Report(origin.source)
    with SpooledTemporaryFile(4 * MEGABYTE) as spool:
        tape = Tape(chunks, spool)
        items = _Items(container.name, tape, origin, wide, report)
        for found in grouped(Parser(container, charset, bool(wide), report).records(tape)):
            if isinstance(found, Problem):
                yield found
            elif found[0].kind in (None, "authority"):
                yield items.of(found)
            else:
                report.pass_over(found[0].kind or "")
            if report.is_full:
                yield from report.drain()
        yield from items.end()
    yield from report.close()


class _Items:
    def __init__(self, container: str, tape: Tape, origin: Origin, wide: str | None, report: Report) -> None:
        self._container, self._tape, self._origin, self._wide, self._report = container, tape, origin, wide, report
        self._handed_over = 0

    def of(self, group: list[Parsed]) -> MarcItem | AuthorityItem:
        first = group[0]
        parts = [each for each in group if each.kind == first.kind]
        if awaits_more(parts[-1].record):
            message = "field 774: the record that continues this one does not follow it, so it is incomplete"
            self._report.add(message, label(first.ordinal, first.record.control("001")))
        self._report.holdings_joined += len(group) - len(parts)
        record = assembled(group)
        start, end = first.piece.start, group[-1].piece.end
        original = self._as_in_file(first.piece.data if len(group) == 1 else self._tape.between(start, end))
        name = self._wide or charset_of(group).name
        described = (self._origin, first.ordinal, record, original, self._container, name, flavour_of(record))
        if first.kind == "authority":
            return AuthorityItem(*described)
        before = self._gap(start)
        self._handed_over = end
        self._tape.forget(end)
        return MarcItem(*described, before)

    def end(self) -> Iterator[FileEnd]:
        if self._handed_over:
            with suppress(InputError):  # the parser has stopped at a fault, and reported it
                while self._tape.end - self._handed_over <= RECORD_BYTES and next(self._tape, None) is not None:
                    pass
            yield FileEnd(self._origin, self._gap(self._tape.end))

    def _gap(self, end: int) -> bytes:
        if end - self._handed_over <= RECORD_BYTES:
            return self._as_in_file(self._tape.between(self._handed_over, end))
        self._report.add(f"over {RECORD_BYTES // MEGABYTE} MB beside the records are not kept with the original file")
        return b""

    def _as_in_file(self, data: bytes) -> bytes:
        return data.decode(errors="replace").encode(self._wide) if self._wide else data
