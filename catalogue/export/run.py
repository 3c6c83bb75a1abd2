"""The state that all kinds of export share: the chosen records, the output, the workers and the report."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import cache, cached_property, partial
from itertools import filterfalse

from pecia.batches import in_batches
from pecia.catalogue.export.batch import ExportBatch, write_batch
from pecia.catalogue.export.destination import Destination
from pecia.catalogue.export.target import Target
from pecia.catalogue.redaction import redactions_of
from pecia.catalogue.reports import ExportReport
from pecia.edit.changed_records import linked_identifiers
from pecia.errors import Problem, Rejection
from pecia.export.left_behind import LeftBehind
from pecia.formats.base import Writer
from pecia.formats.identifiers import Identifiers
from pecia.formats.marc_originals import StoredMarc
from pecia.formats.registry import format_of
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.mappings.profiles import definition
from pecia.model import Kind
from pecia.output import Output
from pecia.progress import OnProgress
from pecia.store import Snapshot
from pecia.store.public_view.cache import Redactions
from pecia.store.public_view.derive import public_snapshot
from pecia.workers import in_parallel

RECORDS_IN_BATCH = 25


class ExportRun:
    """One export in progress. `chosen` is None for the whole catalogue, whose records are then streamed."""

    def __init__(
        self,
        snapshot: Snapshot,
        chosen: list[StoredRecord] | None,
        target: Target,
        progress: OnProgress,
        executor: Executor | None = None,
    ) -> None:
        self.snapshot, self.ledger, self.chosen, self.target = snapshot, snapshot.ledger, chosen, target
        self.progress, self._executor = progress, executor
        store = None if target.is_conversion else snapshot.folder
        self.output = Output(target.path, force=target.force, inputs=target.inputs, store=store)
        self.destination = Destination(self.output, self.ledger, target.is_conversion)
        self.report = ExportReport(target.path)
        self._counted: set[str] = set()
        self.stack = ExitStack()  # closed when the export ends
        self._private: dict[str, list[str]] = {}
        self.total = self.ledger.record_count() if chosen is None else len(chosen)
        candidates = self.ledger.records(kind=Kind.COLLECTION.value) if chosen is None else chosen
        if withheld := sum(map(self.withholds, candidates)):
            self.total -= withheld
            self.warn(_withheld_message(withheld))

    def withholds(self, record: StoredRecord) -> bool:
        return bool(self.target.format) and not self.target.with_collections and _is_not_exchanged(record)

    def records(self) -> Iterator[StoredRecord]:
        return filterfalse(self.withholds, self.ledger.records() if self.chosen is None else self.chosen)

    @cached_property
    def linked(self) -> dict[str, Identifiers]:
        return linked_identifiers(self.ledger)

    @cached_property
    def redactions(self) -> Redactions:
        return redactions_of(self.snapshot, False, partial(self.progress, "Finding private notes"))

    @cached_property
    def public(self) -> Snapshot:
        """The catalogue without its private parts, but with its drafts."""
        return public_snapshot(self.stack, self.snapshot, self.redactions)

    def record_graphs(self, record: StoredRecord, writer: Writer) -> Iterator[RecordGraph]:
        """Yield a record's triples, redacted unless the format is its own. Yield nothing if it is all private."""
        self._count_unread(record)
        if writer.is_own(record):
            yield self.snapshot.record_graph(record)
            return
        public = self.public.ledger.record(record.path)
        if (redaction := self.redactions.get(record.path)) and redaction.removed:
            can_carry = public is not None and writer.can_mark_private
            if can_carry and self.target.with_private:
                self._private[record.path] = [
                    f"{place.strip('<>')}: {text}" for place, text in redaction.removed if text
                ]
            else:
                places = ", ".join(dict.fromkeys(place for place, _ in redaction.removed))
                hint = "; --with-private adds it as nonpublic notes" if can_carry else ""
                message = f"record {record.name}: what is private is left out ({places}){hint}"
                self.report.warnings.append(Problem(record.source.shown, message))
        if public:
            yield self.public.record_graph(public)

    def _count_unread(self, record: StoredRecord) -> None:
        """Once for a document, however many records it has."""
        if (digest := record.edited or record.original) not in self._counted:
            self._counted.add(digest)
            for name in format_of(record.source).unread(partial(self.ledger.blob, digest)):
                self.report.left_behind[name] = self.report.left_behind.get(name, 0) + 1

    def warn(self, message: str) -> None:
        self.report.warnings.append(Problem(str(self.target.path), message))

    def advance(self, records: int = 1) -> None:
        self.report.records += records
        self.progress("Writing", self.report.records, self.total)

    def write_records(
        self, records: Iterable[RecordGraph | StoredMarc], writer: Writer
    ) -> Iterator[tuple[StoredRecord, bytes]]:
        """Yield each record with its bytes. One that cannot be written is reported as rejected instead."""
        batches = (
            ExportBatch(
                some,
                writer,
                {r.path: self.linked[r.path] for r in some if r.path in self.linked},
                {r.path: self._private.pop(r.path) for r in some if r.path in self._private},
            )
            for some in in_batches(records, RECORDS_IN_BATCH)
        )
        left = self.report.left_behind
        for results in in_parallel(write_batch, batches, self._executor):
            for written in results:
                stored = self.ledger.record(written.path)
                assert stored
                source, name = stored.source.shown, f"record {stored.name}"
                for warning in written.warnings:
                    if isinstance(warning, LeftBehind):
                        left[str(warning)] = left.get(warning, 0) + 1
                    else:
                        self.report.warnings.append(Problem(source, f"{name}: {warning}"))
                if written.result is None:
                    self.report.rejected.append(Rejection(source, f"{name}: {written.failure}"))
                else:
                    self.advance()
                    yield stored, written.result

    def write_each(self, records: Iterable[StoredRecord], writer: Writer, suffix: str) -> None:
        """Build each record from its statements, into a file of its own."""
        record_graphs = (record_graph for record in records for record_graph in self.record_graphs(record, writer))
        for stored, content in self.write_records(record_graphs, writer):
            self.destination.stage_built(stored, self.target.to, suffix).write_bytes(content)


@cache
def _local_kinds(profile: str) -> frozenset[str]:
    return frozenset(Kind[name].value for name in definition(profile).table.get("not_exchanged", ()))


def _is_not_exchanged(record: StoredRecord) -> bool:
    """Whether the record's profile keeps its kind out of exchange, as COMARC does for collections."""
    profile = record.source.profile
    return bool(profile) and record.description.kind in _local_kinds(profile)


def _withheld_message(count: int) -> str:
    records = "1 record of a collection was" if count == 1 else f"{count:,} records of collections were"
    return f"{records} left out, as COMARC does not mean such records for exchange. --with-collections writes them too."
