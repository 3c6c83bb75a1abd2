"""Single records as files for the server: the original if it is in the format asked for, else built anew."""

import io
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from lxml import etree

from pecia.catalogue.export.batch import ExportBatch, write_batch
from pecia.catalogue.export.marc import stored_marc
from pecia.edit.changed_records import linked_identifiers
from pecia.errors import ExportError, InputError, ignore
from pecia.export.marc.marcxml import write_marcxml
from pecia.formats.base import FileType, Format
from pecia.formats.identifiers import Identifiers
from pecia.formats.marc import MarcWriter
from pecia.formats.marc_originals import MARCXML, StoredMarc
from pecia.formats.registry import formats_by_target
from pecia.formats.tei_private import without_comments
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.ingest.marc.containers import reread
from pecia.ingest.xml import parse_xml
from pecia.limits import MEGABYTE
from pecia.store import Snapshot
from pecia.store.settings import read_settings

TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0"
_MOST_TO_PARSE = 8 * MEGABYTE  # to cut each record out of a document, all of it is parsed each time


def served_types() -> dict[str, FileType]:
    """The file types that the server offers, by the value of --to."""
    found = {to: format.file_types[to] for to, format in formats_by_target().items()}
    return {to: file_type for to, file_type in found.items() if file_type.media_type}


def is_one_file(to: str) -> bool:
    """Whether several records go into one file, and not each into its own."""
    return not formats_by_target()[to].writes_folder


@dataclass(frozen=True, slots=True)
class RecordFiles:
    snapshot: Snapshot
    redacted: Callable[[StoredRecord], AbstractContextManager[Snapshot]]  # gives one without a record's private parts
    is_public: bool

    def file(self, records: Iterable[StoredRecord], to: str, fresh: bool = False) -> bytes:
        """Write records as one file. Pass only one, unless `is_one_file(to)`."""
        format = formats_by_target()[to]
        writer = format.writer(to)
        opening, closing = writer.wrapping if isinstance(writer, MarcWriter) else (b"", b"")
        content = opening + b"".join(self._write_record(format, record, to, fresh) for record in records) + closing
        return without_comments(content) if self.is_public and format.file_types[to].suffix == ".xml" else content

    def valid_tei(self, record: StoredRecord) -> etree._Element:
        """An original in P4, or in no namespace, is built anew."""
        try:
            root = parse_xml(self.file([record], "tei"))
            is_p5 = root.tag in (f"{{{TEI_NAMESPACE}}}TEI", f"{{{TEI_NAMESPACE}}}teiCorpus")
            if is_p5 and next(root.iter(etree.Entity), None) is None:
                return root
        except InputError:
            pass
        return parse_xml(self.file([record], "tei", fresh=True))

    def valid_marcxml(self, record: StoredRecord) -> etree._Element:
        """Library systems use tags and codes that the schema forbids, which the writer repairs."""
        given, out = etree.tostring(parse_xml(self.file([record], MARCXML))[0], encoding="utf-8"), io.BytesIO()
        write_marcxml([reread(given, MARCXML, "utf-8")], out, ignore)
        return parse_xml(out.getvalue())[0]

    def _linked(self) -> dict[str, Identifiers]:
        return self.snapshot.cache.get("linked identifiers", lambda: linked_identifiers(self.snapshot.ledger))

    def _write_record(self, format: Format, record: StoredRecord, to: str, fresh: bool) -> bytes:
        writer, uses_original = format.writer(to), not fresh and format.keeps(record, to, None)
        wanted: RecordGraph | StoredMarc
        if uses_original and isinstance(writer, MarcWriter):
            wanted = stored_marc(self.snapshot.ledger, record)
        elif uses_original and self._can_cut_out(format, record):
            kept = format.file_of([record], self.snapshot.ledger.blob)
            linked = self._linked().get(record.path)
            return format.with_identifiers(kept, record, linked) if linked else kept
        elif writer.is_own(record):
            wanted = self.snapshot.record_graph(record)
        else:
            with self.redacted(record) as redacted:
                if not (public := redacted.ledger.record(record.path)):
                    raise ExportError(f"record {record.name} is private, and {to} cannot say so")
                wanted = redacted.record_graph(public)
        if isinstance(writer, MarcWriter) and not uses_original:
            writer = replace(writer, agency=read_settings(self.snapshot.folder).marc_code)
        [written] = write_batch(ExportBatch([wanted], writer, self._linked()))
        if written.result is None:
            raise ExportError(f"record {record.name}: {written.failure}")
        return written.result

    def _can_cut_out(self, format: Format, record: StoredRecord) -> bool:
        ledger, source = self.snapshot.ledger, record.source
        if source.among == 1 or not format.shares_documents:
            return True
        if len(ledger.blob(record.edited or record.original)) * source.among > _MOST_TO_PARSE:
            return False
        # What a document has outside its descriptions may be about one that is a draft.
        return len(list(ledger.records(location=source.location, original=record.original))) >= source.among
