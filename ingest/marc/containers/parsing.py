"""From a container's pieces to records: decoded, normalised and classed by kind."""

import re
from collections.abc import Iterator

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.encodings import LATIN_1, UTF_8, Charset, EncodingError, is_utf8
from pecia.ingest.marc.containers.assembly import FileRecord
from pecia.ingest.marc.containers.base import TOO_LARGE, Container, DeletedRecordError, Piece
from pecia.ingest.marc.containers.charsets import CharsetChooser
from pecia.ingest.marc.containers.normalising import kind_of, normalise_record
from pecia.ingest.marc.containers.report import Report, label
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.record import MarcRecord

# The 001 of a record that cannot be parsed, in XML, JSON, lines of text or ISO 2709.
_IDENTIFIER = re.compile(
    rb"""["']001["']\s*(?:>|:\s*")([^<"]+)|(?:^=| )001  +(?:L )?(\S+)|\A.{24}001\d{4}00000\w*\x1e([ -~]+)\x1e""",
    re.MULTILINE,
)


class Parser:
    """Parses one file. There is no `chooser` for one that has been recoded from UTF-16 or UTF-32."""

    def __init__(self, container: Container, chooser: CharsetChooser | None, report: Report) -> None:
        self._container, self._chooser, self._report = container, chooser, report

    def records(self, chunks: Iterator[bytes]) -> Iterator[FileRecord | Problem]:
        source = self._report.source
        ordinal = 0
        try:
            for ordinal, piece in enumerate(self._container.split(chunks, self._report.add), 1):
                try:
                    yield self._parse(piece, ordinal)
                except DeletedRecordError:
                    self._report.skip("deleted")
                except EncodingError as error:  # the same for many records, so it is said once
                    self._report.add(str(error), label(ordinal, _identifier(piece)), Rejection)
                except InputError as error:
                    yield Rejection(source, f"{label(ordinal, _identifier(piece))}: {error}")
        except InputError as error:
            yield Rejection(source, f"after record {ordinal}: {error}" if ordinal else str(error))
        else:
            if not ordinal:
                self._report.add("the file holds no records")

    def _parse(self, piece: Piece, ordinal: int) -> FileRecord:
        if piece.too_large:
            raise InputError(TOO_LARGE)
        record, charset, faults = self._decoded(piece)
        flavour = flavour_of(record)
        record = normalise_record(record, flavour, faults.append)
        kind = kind_of(record, flavour)
        if not record.fields and kind != "deleted":
            raise InputError("the record has no fields")
        for fault in dict.fromkeys(faults) if kind != "deleted" else ():
            self._report.add(fault, label(ordinal, record.control("001")))
        return FileRecord(piece, ordinal, record, charset, kind)

    def _decoded(self, piece: Piece) -> tuple[MarcRecord, Charset, list[str]]:
        """A record must be parsed to learn what encoding it declares, and again if the first guess was wrong."""
        container, data = self._container, piece.data
        faults: list[str] = []
        warnings: list[str] = []
        guess = UTF_8 if is_utf8(data) else LATIN_1
        record = container.parse(piece, guess, faults.append)
        if not self._chooser:
            return record, UTF_8, faults
        charset = self._chooser.choose(data, record, warnings.append)
        if charset is guess or (data.isascii() and b"\x1b" not in data and b"&#x" not in data):
            return record, charset, warnings + faults
        return container.parse(piece, charset, warnings.append), charset, warnings


def _identifier(piece: Piece) -> str | None:
    found = _IDENTIFIER.search(piece.data, 0, 1 << 16)
    return found[found.lastindex or 0].decode(errors="replace") if found else None
