"""A store into files."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import filterfalse, groupby
from pathlib import Path, PurePosixPath

from pecia.api.crm_writing import CRM, write_crm
from pecia.api.describing import exporting as pcc
from pecia.api.editing.documents import PCC, RDF, TEI, file_opening
from pecia.api.files import Folder, replacing
from pecia.api.linking.authority_export import AUTHORITY_FORMATS, write_authorities
from pecia.api.linking.identifiers import Identifiers, in_files, linked_identifiers
from pecia.api.profiles import profile_for_writing
from pecia.api.reports import ExportReport, OnProgress
from pecia.api.returning import ISO_2709, MARCXML, Kept, codec_of, is_plain_collection, with_only
from pecia.api.withholding import is_withheld, withheld_message
from pecia.api.workers import in_batches, in_parallel
from pecia.api.writing import Order, write_order
from pecia.errors import ExportError, Problem, Rejection
from pecia.export.marc.builder.levels import has_level
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.graph.dump import dump
from pecia.graph.results import RDF_FORMATS
from pecia.graph.store import Packet, Snapshot, StoredRecord
from pecia.mappings.marc.profile import load_profile
from pecia.model import Kind

# Of each format of MARC: its container, and its profile unless the user names another.
MARC_FORMATS = {
    "marc21": (ISO_2709, "marc21"),
    "marcxml": (MARCXML, "marc21"),
    "unimarc": (ISO_2709, "unimarc"),
    "unimarcxml": (MARCXML, "unimarc"),
}
FORMATS = (*MARC_FORMATS, TEI, PCC, *RDF_FORMATS, CRM, *AUTHORITY_FORMATS)
_SUFFIXES = {ISO_2709: ".mrc", MARCXML: ".xml"}
_RECORDS_IN_ORDER = 25


def usual_profile(to: str) -> str | None:
    return MARC_FORMATS[to][1] if to in MARC_FORMATS else to if to in (TEI, PCC) else None


@dataclass(frozen=True, slots=True)
class Target:
    """What an export is to be. Making one checks it, before any work is done."""

    to: str
    path: Path
    profile: str | None = None  # given as a name or a file, and held as the reference to it
    fresh: bool = False
    keeps_files: bool = False  # MARC goes to a folder, with a file for each that it came in
    keeps_encoding: bool = False
    with_collections: bool = False  # also those that their profile keeps out of exchange

    def __post_init__(self) -> None:
        if self.to not in FORMATS:
            raise ExportError(f'there is no format "{self.to}"; choose one of {", ".join(FORMATS)}')
        if self.profile and self.to != PCC:
            object.__setattr__(self, "profile", profile_for_writing(self.profile, self.to, usual_profile(self.to)))
        if self.keeps_files and self.to not in (*MARC_FORMATS, TEI, PCC):
            raise ExportError(f"{self.to} is written as one file; only records can keep their files")
        if self.to in (TEI, PCC) or self.keeps_files:
            if self.path.is_file() or str(self.path) == "-":
                raise ExportError(f"{self.path} is not a folder, and this export is a folder of files")
        elif self.path.is_dir():
            hint = " (--keep-files writes a folder)" * (self.to in MARC_FORMATS)
            raise ExportError(f"{self.path} is a folder, and {self.to} is written as one file{hint}")


class Exporter:
    def __init__(
        self, snapshot: Snapshot, chosen: list[StoredRecord] | None, target: Target, progress: OnProgress
    ) -> None:
        self._snapshot, self._ledger = snapshot, snapshot.ledger
        withheld = 0
        if usual_profile(target.to) and not target.with_collections:
            withheld = sum(map(is_withheld, self._collections() if chosen is None else chosen))
        if withheld:
            chosen = list(filterfalse(is_withheld, self._ledger.records() if chosen is None else chosen))
        self._chosen = chosen
        self._target = target
        self._total = self._ledger.record_count() if chosen is None else len(chosen)
        self._progress = progress
        self._report = ExportReport(target.path)
        if withheld:
            self._warn(withheld_message(withheld))

    def _collections(self) -> Iterable[StoredRecord]:
        return self._ledger.records("kind = ?", Kind.COLLECTION.value)

    def export(self, with_edited_lists: bool = False) -> ExportReport:
        target = self._target
        try:
            if target.to in RDF_FORMATS:
                with replacing(target.path) as out:
                    dump(self._snapshot, self._chosen, RDF_FORMATS[target.to], out, self._advance)
                return self._report
            if target.to in AUTHORITY_FORMATS:
                with replacing(target.path) as out:
                    self._advance(write_authorities(self._snapshot, self._chosen, target.to, out, self._warn))
                return self._report
            if target.to == CRM:
                with replacing(target.path) as out:
                    write_crm(self._snapshot, self._chosen, out, self._advance)
            elif target.to == PCC:
                self._write_pcc()
            else:
                self._write_tei(with_edited_lists) if target.to == TEI else self._write_marc()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise ExportError(f"{target.path} cannot be written: {error.strerror or error}") from error
        self._warn_of_own_statements()
        return self._report

    @cached_property
    def _linked(self) -> dict[str, Identifiers]:
        return linked_identifiers(self._ledger)

    def _warn(self, message: str) -> None:
        self._report.warnings.append(Problem(str(self._target.path), message))

    def _records(self) -> Iterable[StoredRecord]:
        return self._ledger.records() if self._chosen is None else self._chosen

    def _advance(self, records: int = 1) -> None:
        self._report.records += records
        self._progress("Writing", self._report.records, self._total)

    def _warn_of_own_statements(self) -> None:
        paths = None if self._chosen is None else {"", *(record.path for record in self._chosen)}
        rows = self._ledger.execute("SELECT owner, count(*), group_concat(DISTINCT predicate) FROM own GROUP BY owner")
        for owner, count, predicates in rows.fetchall():
            if paths is None or owner in paths:
                record = self._ledger.record(owner)
                message = (
                    f"{f'record {record.name}: ' if record else ''}{self._target.to} cannot carry {count} "
                    f"statement{'s' * (count > 1)} in a vocabulary of your own ({predicates[:300]}). "
                    "The graph and its RDF exports keep them."
                )
                self._report.warnings.append(Problem(record.source.shown if record else "the graph", message))

    def _written(
        self, records: Iterator[Packet | Kept], container: str, profile: str = ""
    ) -> Iterator[tuple[StoredRecord, bytes]]:
        orders = (
            Order(some, container, profile, {r.path: self._linked[r.path] for r in some if r.path in self._linked})
            for some in in_batches(records, _RECORDS_IN_ORDER)
        )
        for results in in_parallel(write_order, orders):
            for written in results:
                stored = self._ledger.record(written.path)
                assert stored
                self._report.warnings += (
                    Problem(stored.source.shown, f"record {stored.name}: {m}") for m in written.warnings
                )
                if written.result is None:
                    self._report.rejected.append(
                        Rejection(stored.source.shown, f"record {stored.name}: {written.failure}")
                    )
                else:
                    self._advance()
                    yield stored, written.result

    def _write_tei(self, with_edited_lists: bool) -> None:
        folder, ledger = Folder(self._target.path), self._ledger

        def is_kept(record: StoredRecord) -> bool:
            is_same = self._target.profile in (None, TEI, record.source.profile)
            return record.source.container == TEI and is_same and not self._target.fresh

        documents = groupby(filter(is_kept, self._records()), lambda r: (r.source.location, r.edited or r.original))
        linking: list[tuple[Path, str, Identifiers]] = []
        for (_, digest), group in documents:
            records, document = list(group), ledger.blob(digest)
            source = records[0].source
            if len(records) < source.among:
                document = with_only(document, source.name, {record.source.ordinal for record in records})
            path = folder.place(source.name, None if PurePosixPath(source.name).suffix else ".xml")
            path.write_bytes(document)
            if linked := {key: found for r in records for key, found in self._linked.get(r.path, {}).items()}:
                linking.append((path, source.name, linked))
            self._advance(len(records))
        batches = (linking[at : at + _RECORDS_IN_ORDER] for at in range(0, len(linking), _RECORDS_IN_ORDER))
        for done, _ in enumerate(in_parallel(in_files, batches), 1):
            self._progress("Adding identifiers", min(done * _RECORDS_IN_ORDER, len(linking)), len(linking))
        for listed in () if self._target.fresh else ledger.lists("container = ?", TEI):
            if self._chosen is None or (with_edited_lists and listed.edited):
                folder.place(listed.source.name).write_bytes(ledger.blob(listed.edited or listed.original))
        others = (self._snapshot.packet(record) for record in self._records() if not is_kept(record))
        for stored, document in self._written(others, TEI, self._target.profile or TEI):
            folder.place(stored.path.partition("/")[2] + ".xml").write_bytes(document)

    def _write_pcc(self) -> None:
        target, reference = self._target, pcc.reference_for(self._snapshot)
        pcc.style_of(target.profile, reference)
        folder, keeps = Folder(target.path), not target.fresh and not target.profile

        def is_kept(record: StoredRecord) -> bool:
            return keeps and record.source.container == PCC

        for count in pcc.write_kept(self._snapshot, filter(is_kept, self._records()), folder):
            self._advance(count)
        others = (self._snapshot.packet(record) for record in self._records() if not is_kept(record))
        for stored, text in self._written(others, PCC, f"{target.profile or ''}|{reference}"):
            folder.place(stored.path.partition("/")[2] + pcc.SUFFIX).write_bytes(text)

    def _write_marc(self) -> None:
        target, ledger = self._target, self._ledger
        container, usual = MARC_FORMATS[target.to]
        profile = load_profile(target.profile or usual)
        wholes = self._whole_files(container, lambda record: self._is_kept(record, profile.format))

        @lru_cache(maxsize=4)
        def opening_of(location: str, container: str) -> bytes:
            return file_opening(ledger, location, container)

        def order(record: StoredRecord) -> Packet | Kept:
            if not self._is_kept(record, profile.format):
                return self._snapshot.packet(record)
            original, edited = ledger.blob(record.original), ledger.blob(record.edited) if record.edited else b""
            location = record.source.location
            return Kept(
                record.path,
                record.source,
                original,
                edited,
                opening_of(location, record.source.container),
                location in wholes,
                target.keeps_encoding,
            )

        written = self._written(map(order, self._records()), container, target.profile or usual)
        folder = Folder(target.path) if target.keeps_files else None
        groups = (
            groupby(written, lambda pair: (pair[0].source.location, pair[0].source.name))
            if folder
            else [((next(iter(wholes), ""), ""), written)]
        )
        for (location, name), records in groups:
            path = folder.place(name, None if location in wholes else _SUFFIXES[container]) if folder else target.path
            with replacing(path) as out:
                is_collection = container == MARCXML and location not in wholes
                out.write(OPENING * is_collection)
                for stored, data in records:
                    out.write((ledger.blob(stored.before) if location in wholes else b"") + data)
                out.write(ledger.blob(wholes[location]) if location in wholes else CLOSING * is_collection)

    def _is_kept(self, record: StoredRecord, format: str) -> bool:
        """Whether a record goes out as it came. One that is asked for in another profile has to be written anew."""
        target = self._target
        is_same = record.description.format == format and target.profile in (None, format, record.source.profile)
        is_same = is_same and not (target.profile and has_level(load_profile(target.profile)))
        return is_same and not target.fresh and record.source.container not in (TEI, RDF)

    def _whole_files(self, container: str, is_kept: Callable[[StoredRecord], bool]) -> dict[str, str]:
        """The files that can be given back with all that stood around their records, and the digests of their ends."""
        ledger, found = self._ledger, {}
        for location, group in groupby(self._records(), lambda record: record.source.location):
            first, count, fits = None, 0, True
            for record in group:
                first, count = first or record, count + 1
                is_readable = container == MARCXML or self._target.keeps_encoding or codec_of(record.source) == "utf-8"
                fits = fits and is_readable and record.source.container == container and is_kept(record)
            if count < self._total and not self._target.keeps_files:
                return {}
            end = ledger.value("SELECT after FROM file_ends WHERE location = ? AND records = ?", location, count)
            if (
                first
                and fits
                and end
                and (container != MARCXML or is_plain_collection(ledger.blob(first.before), first.source))
            ):
                found[location] = end
        return found
