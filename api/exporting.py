"""A store into files."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from pecia.api.reports import ExportReport, OnProgress
from pecia.api.workers import in_parallel
from pecia.api.writing import Order, write_order
from pecia.errors import ExportError, Problem, Rejection
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.graph.dump import dump
from pecia.graph.results import RDF_FORMATS
from pecia.graph.store import Snapshot, StoredRecord
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import MarcRecord

_MARC_WRITERS = {"marc21": write_iso2709, "marcxml": write_marcxml}
FORMATS = (*_MARC_WRITERS, "tei", *RDF_FORMATS)
_RECORDS_IN_ORDER = 25


def check_target(to: str, path: Path, profile: str | None) -> None:
    """Before any work is done."""
    if to not in FORMATS:
        raise ExportError(f'there is no format "{to}"; choose one of {", ".join(FORMATS)}')
    if profile:
        load_profile(profile)
    if to == "tei" and (path.is_file() or str(path) == "-"):
        raise ExportError(f"{path} is not a folder, and TEI is written as a folder of files")
    if to != "tei" and path.is_dir():
        raise ExportError(f"{path} is a folder, and {to} is written as one file")


class Exporter:
    def __init__(self, snapshot: Snapshot, chosen: list[StoredRecord] | None, path: Path, progress: OnProgress) -> None:
        self._snapshot = snapshot
        self._chosen = chosen
        self._total = snapshot.ledger.record_count() if chosen is None else len(chosen)
        self._progress = progress
        self._report = ExportReport(path)
        self._source = ""  # of the record that is being written

    def export(self, to: str, profile: str | None) -> ExportReport:
        path = self._report.path
        try:
            if to == "tei":
                self._write_tei(path)
                return self._report
            with _replacing(path) as out:
                if to in RDF_FORMATS:
                    dump(self._snapshot, self._chosen, RDF_FORMATS[to], out, self._advance)
                else:
                    built = self._built(self._records(), profile or "marc21")
                    _MARC_WRITERS[to]((marc for _, marc in built if isinstance(marc, MarcRecord)), out, self._warn)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise ExportError(f"{path} cannot be written: {error.strerror or error}") from error
        return self._report

    def _records(self) -> Iterable[StoredRecord]:
        return self._snapshot.ledger.records() if self._chosen is None else self._chosen

    def _advance(self) -> None:
        self._report.records += 1
        self._progress("Writing", self._report.records, self._total)

    def _warn(self, message: str) -> None:
        self._report.warnings.append(Problem(self._source, message))

    def _built(self, records: Iterable[StoredRecord], format: str) -> Iterator[tuple[StoredRecord, bytes | MarcRecord]]:
        packets = map(self._snapshot.packet, records)
        orders = (Order(some, format) for some in iter(lambda: list(islice(packets, _RECORDS_IN_ORDER)), []))
        for results in in_parallel(write_order, orders):
            for written in results:
                stored = self._snapshot.ledger.record(written.path)
                assert stored
                self._source = stored.source.shown
                for message in written.warnings:
                    self._warn(f"record {stored.name}: {message}")
                if written.result is None:
                    self._report.rejected.append(Rejection(self._source, f"record {stored.name}: {written.failure}"))
                else:
                    self._advance()
                    yield stored, written.result

    def _write_tei(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        taken: set[str] = set()
        for stored, document in self._built(self._records(), "tei"):
            assert isinstance(document, bytes)
            (folder / _free_name(stored.path.partition("/")[2], taken)).write_bytes(document)


def _free_name(stem: str, taken: set[str]) -> str:
    """Some file systems cannot tell capitals from small letters."""
    name, number = f"{stem}.xml", 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem}~{number}.xml"
    taken.add(name.casefold())
    return name


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole."""
    if str(path) == "-":
        yield sys.stdout.buffer
        return
    if path.is_symlink() or (path.exists() and not path.is_file()):
        with path.open("wb") as stream:
            yield stream
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.part")
    try:
        with unfinished.open("wb") as stream:
            yield stream
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
