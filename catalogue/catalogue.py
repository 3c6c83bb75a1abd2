"""The one class that programs use. The command line calls nothing else."""

import os
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pecia.catalogue.explain import explain
from pecia.catalogue.methods.base import PathLike, Paths, given_paths, listed_paths, user_named
from pecia.catalogue.methods.edits import Edits
from pecia.catalogue.methods.keeping import Keeping
from pecia.catalogue.methods.links import Links
from pecia.catalogue.methods.pushing import Pushing
from pecia.catalogue.reports import ExportReport, IngestReport, MatchReport
from pecia.catalogue.selection import changed_records, query_text, records_answering, records_named
from pecia.catalogue.validation import validate
from pecia.graph.sparql.named_queries import NamedQuery, answer, named_queries
from pecia.graph.sparql.results import RDF_FORMATS, Results
from pecia.graph.terms import PREFIXES
from pecia.output.tables import format_named
from pecia.store import publication
from pecia.store.replacement import Replacement
from pecia.store.validation import ValidationReport

if TYPE_CHECKING:
    import rdflib

    from pecia.catalogue.printing import PrintReport
    from pecia.catalogue.search import SearchReport

# Readers and writers are imported where they are used: loading their tables would double the time of a short query.


class Catalogue(Edits, Keeping, Links, Pushing):
    """A catalogue in a folder: the one given, or else `PECIA_STORE`, or else `./pecia-store`.

    Nothing is held open between calls, and the folder is made by the first ingest. Failures raise `PeciaError`.
    `progress` is called with the name of a stage of long work, how much of it is done and how much there is.
    `executor` reads and writes the records of `ingest`, `export` and `convert` in place of pecia's own processes.
    """

    def __repr__(self) -> str:
        return f"Catalogue({str(self.path)!r})"

    def __enter__(self) -> "Catalogue":
        return self

    def __exit__(self, *exception: object) -> None:
        """There is nothing to close, but people expect to be able to write `with`."""

    def ingest(
        self,
        *paths: Paths,
        validate: bool = True,
        profile: str | None = None,
        encoding: str | None = None,
        overwrite: bool = False,
        draft: bool = False,
        user: str | None = None,
    ) -> IngestReport:
        """Read files, folders and archives. What cannot be read is in the report's `rejected`; the rest is stored.

        So is a changed record whose old self has been edited, unless `overwrite` is given. The history keeps each
        record that is replaced. With `draft`, the server shows new and changed records only to cataloguers.
        A web address is that of an OAI-PMH repository, of which only what has changed since the last time is read.
        """
        from pecia.catalogue.harvest.harvest import harvested
        from pecia.catalogue.ingest.run import ingest

        with harvested(self._store, given_paths(paths), self._progress, overwrite) as (files, harvests):
            labels = {harvest.folder: harvest.label for harvest in harvests}
            report, read = ingest(
                self._store,
                files,
                profile,
                encoding,
                self._progress,
                user=user_named(user),
                overwrite=overwrite,
                as_drafts=draft,
                labels=labels,
                executor=self._executor,
            )
        for harvest in harvests:
            harvest.finish(self._store, report, self._progress, user_named(user), overwrite)
        if validate and read:
            report.validation = self._validate(read)
        return report

    def remove(self, *records: str, user: str | None = None) -> list[str]:
        """Take out records, each named by IRI, identifier or shelfmark, or all those of a file. Gives their IRIs.

        The history keeps them, and `undo` brings them back.
        """
        with self._store.change() as change:
            base = self._store.base()
            paths, lists = records_named(change.ledger, base, records)
            entry = Replacement(change, user_named(user), "remove", " ".join(["remove", *records]))
            for owner in filter(None, map(change.ledger.owner, (*paths, *lists))):
                entry.remove(owner)
            change.resolve()
            change.index(partial(self._progress, "Indexing"))
            change.commit()
        return [f"{base}record/{path}" for path in paths]

    def publish(self, *records: str) -> list[str]:
        """Show drafts to the public. Gives the IRIs of those that this changes."""
        return self._mark(records, draft=False)

    def withdraw(self, *records: str) -> list[str]:
        """Make records drafts, which only cataloguers see. Gives the IRIs of those that this changes."""
        return self._mark(records, draft=True)

    def _mark(self, names: Iterable[str], draft: bool) -> list[str]:
        with self._store.change() as change:
            paths = publication.mark(change.ledger, records_named(change.ledger, change.base, names)[0], draft)
            change.commit()
        return [f"{change.base}record/{path}" for path in paths]

    def drafts(self) -> list[str]:
        """The IRIs of the records that the public cannot see."""
        with self._store.read(with_index=False) as snapshot:
            return [f"{snapshot.base}record/{path}" for path in sorted(publication.drafts(snapshot.ledger))]

    def query(self, query: PathLike, params: Mapping[str, object] | None = None) -> Results:
        """Run a named query, a file of SPARQL or SPARQL text, over the union of all graphs."""
        text = query_text(query)
        with self._store.read() as snapshot:
            results = answer(snapshot, text, params or {})
        results.inputs = (query,)
        return results

    def search(
        self,
        words: str = "",
        *,
        field: str = "all",
        where: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        from_year: int | None = None,
        to_year: int | None = None,
        sort: str = "relevance",
        limit: int | None = None,
    ) -> "SearchReport":
        """Find books by their words, by facets and by the years between which they were made. Drafts are found too."""
        from pecia.catalogue.search import search
        from pecia.store.search import Search

        filters = tuple(where.items() if isinstance(where, Mapping) else where)
        asked = Search(words, field, filters, from_year, to_year, sort)
        with self._store.read(with_index=False) as snapshot:
            return search(self._store.folder, snapshot, asked, limit, partial(self._progress, "Indexing words"))

    @staticmethod
    def named_queries() -> list[NamedQuery]:
        """The ready-made questions, which `query` takes by name."""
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
        output: PathLike,
        *,
        fresh: bool = False,
        profile: str | None = None,
        query: PathLike | None = None,
        params: Mapping[str, object] | None = None,
        changed: bool = False,
        keep_files: bool = False,
        keep_encoding: bool = False,
        with_collections: bool = False,
        force: bool = False,
        with_private: bool = False,
    ) -> ExportReport:
        """Write all records, or those that `query` finds, or those that have been `changed`.

        In the format that it came in, a record is its original with its edits. With `fresh`, and in any other format,
        it is built from the statements of the graph alone. MARC and TEI have COMARC's records of collections only
        `with_collections`. A file that pecia could not write again is overwritten only with `force`.
        What a record marks as private is in other formats than its own only `with_private`.
        """
        from pecia.catalogue.export import Exporter, Target

        to = _format(to)
        inputs = (os.fspath(query or ""),)
        target = Target(
            to, Path(output), profile, fresh, keep_files, keep_encoding, with_collections, with_private, force, inputs
        )
        text = None if query is None else query_text(query)
        with self._store.read(with_index=text is not None or to in RDF_FORMATS) as snapshot:
            chosen = None if text is None else records_answering(snapshot, answer(snapshot, text, params or {}))
            if changed:
                chosen = changed_records(snapshot, chosen, in_whole_files=to == "tei" and not fresh)
            exporter = Exporter(snapshot, chosen, target, self._progress, self._executor)
            return exporter.export(with_edited_lists=changed)

    def print(
        self,
        output: PathLike,
        *records: str,
        kind: str = "summary",
        query: PathLike | None = None,
        params: Mapping[str, object] | None = None,
        search: str = "",
        where: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        collection: str = "",
        with_drafts: bool = False,
        with_private: bool = False,
        indices: str | Iterable[str] | None = None,
        bibliography: bool | None = None,
        sort: str | None = None,
        title: str = "",
        language: str = "en",
        style: PathLike | None = None,
        force: bool = False,
    ) -> "PrintReport":
        """Print a "summary" or "analytical" catalogue, "cards", a "list" or "isbd" entries, as PDF, HTML or text."""
        from pecia.catalogue.printing import Printer, Selection

        filters = tuple(where.items() if isinstance(where, Mapping) else where)
        printer = Printer(Path(output), kind, indices, bibliography, language, sort, title, style)
        selection = Selection(records, query, params or {}, search, filters, collection, with_drafts, with_private)
        return printer.print(self._store, selection, self._progress, force)

    def convert(
        self,
        *paths: Paths,
        to: str,
        output: PathLike,
        profile: str | None = None,
        from_profile: str | None = None,
        encoding: str | None = None,
        with_collections: bool = False,
        force: bool = False,
        with_private: bool = False,
    ) -> ExportReport:
        """Read files and write them in another format. The catalogue's store is neither used nor made.

        `profile` is for the output if it is one of that format, or if `from_profile` names that of the input.
        """
        from pecia.catalogue.export import Exporter, Target, usual_profile
        from pecia.catalogue.export.profiles import is_for_writing
        from pecia.catalogue.ingest.run import ingest

        to = _format(to)
        is_written = profile and (from_profile or is_for_writing(profile, usual_profile(to)))
        read_as, written_as = (from_profile, profile) if is_written else (from_profile or profile, None)
        files = listed_paths(paths)
        target = Target(
            to,
            Path(output),
            written_as,
            fresh=True,
            with_collections=with_collections,
            with_private=with_private,
            force=force,
            inputs=(*files, read_as or ""),
            is_conversion=True,
        )
        with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as folder:
            scratch = Catalogue(folder, progress=self._progress, executor=self._executor)
            read, _ = ingest(
                scratch._store, files, read_as, encoding, self._progress, with_index=False, executor=self._executor
            )
            report = ExportReport(Path(output))
            if read.records or (read.lists and usual_profile(to) is None):
                with scratch._store.read(with_index=False) as snapshot:
                    report = Exporter(snapshot, None, target, self._progress, self._executor).export()
        report.rejected[:0], report.warnings[:0] = read.rejected, read.warnings
        return report

    @staticmethod
    def explain(kind: str, text: str, *, calendar: str | None = None) -> dict[str, object]:
        """What pecia reads in a date, a collation or another notation."""
        return explain(kind, text, calendar)

    @staticmethod
    def match(names: PathLike, authority: PathLike, *, encoding: str | None = None) -> MatchReport:
        """Match a CSV file of names against one of authorities."""
        from pecia.catalogue.match import match_files

        return match_files(Path(names), Path(authority), encoding)

    @property
    def graph(self) -> "rdflib.Graph":
        """The union of all graphs as it is now, for reading. Later changes to the catalogue do not reach it."""
        from pecia.store.rdflib_view import union_graph

        snapshot = self._store.snapshot()
        graph = union_graph(snapshot.index, snapshot.address, PREFIXES)
        weakref.finalize(graph.store, snapshot.close)
        return graph


def _format(name: str) -> str:
    """Spelt as freely as the format of a query's answer, so that TEI and JSON-LD are understood."""
    return name.lower() if name.lower().endswith("-authorities") else format_named(name)
