"""`Catalogue`, the one class that programs use. Each method hands its work on to an operation."""

import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pecia.catalogue.arguments import (
    PathLike,
    Paths,
    given_paths,
    listed_pairs,
    listed_paths,
    listed_texts,
    open_store,
    user_named,
)
from pecia.catalogue.explain import explain
from pecia.catalogue.reports import ExportReport, IngestReport, MatchReport, PushReport
from pecia.catalogue.selection import query_text, records_answering, request_text
from pecia.catalogue.validation import validate
from pecia.edit.reports import Difference, HistoryEntry, UpdateReport
from pecia.graph.sparql.named_queries import NamedQuery, named_queries, with_certain
from pecia.graph.sparql.results import RDF_FORMATS, Results
from pecia.graph.terms import PREFIXES
from pecia.output.tables import format_named
from pecia.progress import OnProgress, no_progress
from pecia.store.backup import BackupReport
from pecia.store.check import CheckReport
from pecia.store.decisions import State
from pecia.store.explanations import explain_query
from pecia.store.queries import answer
from pecia.store.validation import ValidationReport

if TYPE_CHECKING:
    import rdflib

    from pecia.catalogue.identify import ArmsReport
    from pecia.catalogue.link.reports import Link, LinkReport
    from pecia.catalogue.link.review import Reviewer
    from pecia.catalogue.printing import PrintReport
    from pecia.catalogue.search import SearchReport

# Operations are imported where they are used: loading them all would double the time of a short query.


class Catalogue:
    """A catalogue in a folder: the one given, or else `PECIA_STORE`, or else `./pecia-store`.

    Nothing is held open between calls, and the folder is made by the first ingest. Failures raise `PeciaError`.
    `progress` is called with the name of a stage of long work, how much of it is done and how much there is.
    `executor` reads and writes the records of `ingest`, `export` and `convert` in place of pecia's own processes.
    """

    def __init__(
        self, store: PathLike | None = None, *, progress: OnProgress | None = None, executor: Executor | None = None
    ) -> None:
        self.path = Path(store or os.environ.get("PECIA_STORE") or "pecia-store").expanduser()
        self._progress = progress or no_progress
        self._store = open_store(self.path, self._progress)
        self._executor = executor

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

        So is a changed record that has also been edited here, unless `overwrite` is given. The history keeps each
        record that is replaced. With `draft`, the server shows new and changed records only to cataloguers.
        A web address is that of an OAI-PMH repository, of which only what has changed since the last time is read.
        """
        from pecia.catalogue.harvest import harvested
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
        from pecia.catalogue.records import remove

        return remove(self._store, records, user_named(user), self._progress)

    def publish(self, *records: str) -> list[str]:
        """Show drafts to the public. Gives the IRIs of those that this changes."""
        from pecia.catalogue.records import set_draft

        return set_draft(self._store, records, False)

    def withdraw(self, *records: str) -> list[str]:
        """Make records drafts, which only cataloguers see. Gives the IRIs of those that this changes."""
        from pecia.catalogue.records import set_draft

        return set_draft(self._store, records, True)

    def drafts(self) -> list[str]:
        """The IRIs of the records that the public cannot see."""
        from pecia.catalogue.records import list_drafts

        return list_drafts(self._store)

    def query(self, query: PathLike, params: Mapping[str, object] | None = None, *, certain: bool = False) -> Results:
        """Run a named query, a file of SPARQL or SPARQL text, over the union of all graphs.

        With `certain`, a named query leaves out the names, origins and dates that the cataloguer doubts.
        """
        text = query_text(query)
        params = with_certain(text, params or {}) if certain else params or {}
        with self._store.read() as snapshot:
            results = answer(snapshot, text, params)
            results.explanation = explain_query(snapshot, text, params)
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
        certain: bool = False,
        sort: str = "relevance",
        limit: int | None = None,
    ) -> "SearchReport":
        """Find books by their words, by facets and by the years between which they were made. Drafts are found too.

        With `certain`, the names, origins and dates that the cataloguer doubts meet no filter and are not shown.
        """
        from pecia.catalogue.search import search
        from pecia.store.search import Search

        asked = Search(words, field, listed_pairs(where), from_year, to_year, sort, certain)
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
        from pecia.edit.changed_records import changed_records

        to = _format(to)
        inputs = (os.fspath(query or ""),)
        target = Target(
            to, Path(output), profile, fresh, keep_files, keep_encoding, with_collections, with_private, force, inputs
        )
        text = None if query is None else query_text(query)
        with self._store.read(with_index=text is not None or to in RDF_FORMATS) as snapshot:
            chosen = None if text is None else records_answering(snapshot, answer(snapshot, text, params or {}))
            if changed:
                chosen = changed_records(
                    snapshot,
                    chosen,
                    in_whole_files=bool(target.format and target.format.shares_documents and not fresh),
                )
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

        printer = Printer(Path(output), kind, indices, bibliography, language, sort, title, style)
        selection = Selection(
            records, query, params or {}, search, listed_pairs(where), collection, with_drafts, with_private
        )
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
        """Read files and write them in another format. Of the catalogue's store, only `marc_code` is read.

        `profile` is for the output if it is one of that format, or if `from_profile` names that of the input.
        """
        from pecia.catalogue.export import Exporter, Target
        from pecia.catalogue.ingest.run import ingest
        from pecia.formats.registry import formats_by_target
        from pecia.store.settings import read_settings, write_settings

        to = _format(to)
        format = formats_by_target().get(to)
        is_written = profile and (from_profile or (format and format.is_own_profile(profile, to)))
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
            if format and format.has_fields:
                write_settings(Path(folder), {"marc_code": read_settings(self.path).marc_code})
            scratch = Catalogue(folder, progress=self._progress, executor=self._executor)
            read, _ = ingest(
                scratch._store, files, read_as, encoding, self._progress, with_index=False, executor=self._executor
            )
            report = ExportReport(Path(output))
            if read.records or (read.lists and format is None):
                with scratch._store.read(with_index=False) as snapshot:
                    report = Exporter(snapshot, None, target, self._progress, self._executor).export()
        report.rejected[:0], report.warnings[:0] = read.rejected, read.warnings
        return report

    def update(
        self, request: PathLike, *, dry_run: bool = False, validate: bool = True, user: str | None = None
    ) -> UpdateReport:
        """Run SPARQL Update, from a file or a text. It applies whole, or raises `EditError` and changes nothing."""
        from pecia.catalogue.editing import update

        return update(self._store, request_text(request), user_named(user), validate, dry_run, self._progress)

    def add_copy(
        self,
        record: str,
        *,
        library: str,
        shelfmark: str,
        notes: Iterable[str] = (),
        provenance: Iterable[str] = (),
        acquisition: Iterable[str] = (),
        owners: Iterable[str] = (),
        fields: Iterable[str] = (),
        alone: bool = False,
        user: str | None = None,
    ) -> UpdateReport:
        """Add a copy to the MARC record of its edition, each field with its $5. `alone` takes out the other copies."""
        from pecia.edit.add_copy import NewCopy, add_copy

        given = {"note": notes, "provenance": provenance, "acquisition": acquisition, "owner": owners}
        texts = {kind: listed_texts(each) for kind, each in given.items()}
        copy = NewCopy(library, shelfmark, texts, listed_texts(fields), alone)
        with self._store.change() as change:
            report = add_copy(change, record, copy, user_named(user), self._progress)
            change.commit()
        return report

    def diff(self, *records: str, change: int | None = None) -> list[Difference]:
        """How edited records differ from their originals; with `change`, what that one of the history did."""
        from pecia.catalogue.editing import diff

        return diff(self._store, records, change)

    def history(self, *records: str) -> list[HistoryEntry]:
        """The edits, replacements and removals of these records, or of all, oldest first."""
        from pecia.catalogue.editing import history

        return history(self._store, records)

    def undo(self, change: int | None = None, *, user: str | None = None) -> UpdateReport:
        """Take back one change of the history, or else the last that has not been undone."""
        from pecia.catalogue.editing import undo

        return undo(self._store, change, user_named(user), self._progress)

    def identify(self, description: str, *, limit: int | None = 10) -> "ArmsReport":
        """Rank the coats of the loaded armorials by their likeness to a blazon, or to what a worn shield shows."""
        from pecia.catalogue.identify import identify_arms

        with self._store.read(with_index=False) as snapshot:
            return identify_arms(snapshot, description, limit)

    def link(
        self,
        *,
        authorities: Paths = (),
        services: str | Iterable[str] = (),
        types: str | Iterable[str] = (),
        limit: int | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
        user: str | None = None,
    ) -> "LinkReport":
        """Link entities and books to each other, to the entries of `authorities`, and to what `services` know.

        What is safe is accepted, and the rest waits in `links("review")`. A service is asked of the `limit` most used
        names that have no identifier; with none, nothing touches the network. `encoding` is that of the authority files
        that are not Unicode.
        """
        from pecia.catalogue.link.run import link

        files, named, kinds = listed_paths([authorities]), listed_texts(services), listed_texts(types)
        return link(self._store, files, encoding, named, kinds, limit, user_named(user), dry_run, self._progress)

    def links(self, state: str = "accepted") -> list["Link"]:
        """The links that are "accepted", "rejected" or waiting for "review"."""
        from pecia.catalogue.link.queue import list_links, with_passages

        with self._store.read(with_index=False) as snapshot:
            return with_passages(snapshot.ledger, snapshot.base, list_links(snapshot.ledger, snapshot.base, state))

    def accept(self, *ids: str, user: str | None = None) -> "LinkReport":
        """Accept links, each named by its `id`."""
        return self._decide(lambda reviewer: reviewer.mark(ids, State.ACCEPTED), user)

    def reject(self, *ids: str, user: str | None = None) -> "LinkReport":
        """Reject links, even accepted ones. They are not proposed again."""
        return self._decide(lambda reviewer: reviewer.mark(ids, State.REJECTED), user)

    def review(self, path: PathLike, *, user: str | None = None) -> "LinkReport":
        """Read a CSV file in which the column `decision` says accept or reject of the link in the column `id`."""
        from pecia.catalogue.link.review import review_file

        return review_file(self._store, Path(path), user_named(user), self._progress)

    def merge(self, one: str, other: str, *, user: str | None = None) -> "LinkReport":
        """Make one entity of two, or one book of two records. `other` may be an IRI in an authority file."""
        return self._decide(lambda reviewer: reviewer.merge(one, other), user)

    def split(self, one: str, other: str | None = None, *, user: str | None = None) -> "LinkReport":
        """Keep an entity or a record apart from one other, or from all that it has been joined to."""
        return self._decide(lambda reviewer: reviewer.split(one, other), user)

    def _decide(self, decision: Callable[["Reviewer"], "LinkReport"], user: str | None) -> "LinkReport":
        from pecia.catalogue.link.review import commit_decision

        return commit_decision(self._store, decision, user_named(user), self._progress)

    def backup(self, output: PathLike, *, force: bool = False) -> BackupReport:
        """Write all that the catalogue holds to one zip file. Others may read and change the catalogue meanwhile."""
        from pecia.formats.registry import format_of
        from pecia.store.backup.write import back_up

        return back_up(self._store, Path(output).expanduser(), format_of, self._progress, force)

    def restore(self, path: PathLike, *, overwrite: bool = False) -> BackupReport:
        """Make this the catalogue that was backed up. A store that is here is replaced only with `overwrite`."""
        from pecia.store.backup.restore import restore

        return restore(self._store, Path(path).expanduser(), overwrite, self._progress)

    def check(self) -> CheckReport:
        """Verify the store, and rebuild what is derived. What cannot be repaired is in the report's `damaged`."""
        from pecia.edit.reread import reread
        from pecia.store.check.run import check

        return check(self._store, partial(reread, interprets=False), self._progress)

    def push(
        self,
        endpoint: str | None = None,
        *,
        update_endpoint: str | None = None,
        graph_store: str | None = None,
        user: str | None = None,
        password: str | None = None,
        overwrite: bool = False,
    ) -> PushReport:
        """Move the graph to a SPARQL server: this one, or else that of pecia.toml.

        What is given here is written to pecia.toml once the server has all statements. Another catalogue that is
        there with the same base is replaced only with `overwrite`.
        """
        from pecia.catalogue.records import push

        addresses = {"endpoint": endpoint, "update_endpoint": update_endpoint, "graph_store": graph_store}
        return push(self._store, {**addresses, "user": user, "password": password}, overwrite, self._progress)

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
        graph = union_graph(snapshot, PREFIXES)
        weakref.finalize(graph.store, snapshot.close)
        return graph


def _format(name: str) -> str:
    """Spelt as freely as the format of a query's answer, so that TEI and JSON-LD are understood."""
    return name.lower() if name.lower().endswith("-authorities") else format_named(name)
