"""The one class that programs use. The command line calls nothing else."""

import os
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pecia.api.explain import explain
from pecia.api.reports import ExportReport, IngestReport, OnProgress, no_progress
from pecia.api.selection import query_text, records_answering, records_named
from pecia.graph.named_queries import NamedQuery, bind, named_queries
from pecia.graph.results import RDF_FORMATS, Results
from pecia.graph.sparql import run_query
from pecia.graph.store import Snapshot, Store
from pecia.graph.terms import PREFIXES
from pecia.graph.validation import ValidationReport, validate

if TYPE_CHECKING:
    import rdflib

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

# Readers and writers are imported where they are used: loading their tables would double the time of a short query.


class Catalogue:
    """A catalogue in a folder: the one given, or else `PECIA_STORE`, or else `./pecia-store`.

    Nothing is held open between calls, and the folder is made by the first ingest. Failures raise `PeciaError`.
    `progress` is called with the name of a stage of long work, how much of it is done and how much there is.
    """

    def __init__(self, store: PathLike | None = None, *, progress: OnProgress | None = None) -> None:
        self.path = Path(store or os.environ.get("PECIA_STORE") or "pecia-store").expanduser()
        self._store = Store(self.path.absolute())
        self._progress = progress or no_progress

    def __repr__(self) -> str:
        return f"Catalogue({str(self.path)!r})"

    def __enter__(self) -> "Catalogue":
        return self

    def __exit__(self, *exception: object) -> None:
        """There is nothing to close, but people expect to be able to write `with`."""

    def ingest(
        self, *paths: Paths, validate: bool = True, profile: str | None = None, encoding: str | None = None
    ) -> IngestReport:
        """Read files, folders and archives. What cannot be read is in the report's `rejected`; the rest is stored."""
        from pecia.api.ingesting import ingest

        report, read = ingest(self._store, _listed(paths), profile, encoding, self._progress)
        if validate and read:
            report.validation = self._validate(read)
        return report

    def remove(self, *names: str) -> list[str]:
        """Take out records, each named by IRI, identifier or shelfmark, or all those of a file. Gives their IRIs."""
        with self._store.change() as change:
            base = self._store.base()
            paths, lists = records_named(change.ledger, base, names)
            for path in paths:
                change.remove(path)
            for owner in lists:
                change.remove_list(owner)
            change.resolve()
            change.index(partial(self._progress, "Indexing"))
            change.commit()
        return [f"{base}record/{path}" for path in paths]

    def query(self, query: PathLike, params: Mapping[str, object] | None = None) -> Results:
        """Run a named query, a file of SPARQL or SPARQL text, over the union of all graphs."""
        text = query_text(query)
        with self._store.read() as snapshot:
            return _answer(snapshot, text, params)

    @staticmethod
    def named_queries() -> list[NamedQuery]:
        return list(named_queries().values())

    def validate(self) -> ValidationReport:
        """Check every record against the shapes."""
        return self._validate(None)

    def _validate(self, paths: list[str] | None) -> ValidationReport:
        with self._store.read() as snapshot:
            return validate(snapshot, paths, partial(self._progress, "Validating"))

    def export(
        self,
        to: str,
        path: PathLike,
        *,
        fresh: bool = False,
        profile: str | None = None,
        query: PathLike | None = None,
        params: Mapping[str, object] | None = None,
    ) -> ExportReport:
        """Write all records, or those that `query` finds. With `fresh`, only the statements of the graph are used."""
        from pecia.api.exporting import Exporter, check_target

        check_target(to, Path(path), profile)
        text = None if query is None else query_text(query)
        with self._store.read(with_index=text is not None or to in RDF_FORMATS) as snapshot:
            chosen = None if text is None else records_answering(snapshot, _answer(snapshot, text, params))
            return Exporter(snapshot, chosen, Path(path), self._progress).export(to, profile)

    def convert(
        self, *paths: Paths, to: str, output: PathLike, profile: str | None = None, encoding: str | None = None
    ) -> ExportReport:
        """Read files and write them in another format. The catalogue's store is neither used nor made."""
        from pecia.api.exporting import check_target
        from pecia.api.ingesting import ingest

        check_target(to, Path(output), profile)
        with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as folder:
            scratch = Catalogue(folder, progress=self._progress)
            read, _ = ingest(scratch._store, _listed(paths), profile, encoding, self._progress, with_index=False)
            has_content = read.records or (read.lists and to in RDF_FORMATS)
            report = (
                scratch.export(to, output, fresh=True, profile=profile) if has_content else ExportReport(Path(output))
            )
        report.rejected[:0], report.warnings[:0] = read.rejected, read.warnings
        return report

    @staticmethod
    def explain(kind: str, text: str, calendar: str | None = None) -> dict[str, object]:
        """What pecia reads in a date, a collation or another notation."""
        return explain(kind, text, calendar)

    @property
    def graph(self) -> "rdflib.Graph":
        """The union of all graphs as it is now, for reading. Later changes to the catalogue do not reach it."""
        from pecia.graph.rdflib_view import union_graph

        snapshot = self._store.snapshot()
        graph = union_graph(snapshot.index, PREFIXES)
        weakref.finalize(graph.store, snapshot.close)
        return graph


def _answer(snapshot: Snapshot, text: str, params: Mapping[str, object] | None) -> Results:
    return run_query(snapshot.index, bind(text, params or {}, snapshot), snapshot.base)


def _listed(paths: Iterable[Paths]) -> list[Path]:
    return [Path(path) for given in paths for path in ([given] if isinstance(given, str | os.PathLike) else given)]
