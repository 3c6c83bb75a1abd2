"""Prints a catalogue: checks the options, makes the entries on all cores, and writes the file."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from pecia import iris
from pecia.batches import in_batches
from pecia.catalogue.printing.selection import Selection, answer_to, chosen_paths, printable_snapshot
from pecia.catalogue.reports import ExportReport
from pecia.catalogue.selection import query_text, records_answering
from pecia.errors import ExportError, PeciaError, Problem, QueryError, Rejection, our_fault
from pecia.export.display.spans import printable, shorten
from pecia.export.display.style import translations
from pecia.export.printing.blocks import Book, CatalogueEntry, IndexTerm
from pecia.export.printing.book import assemble
from pecia.export.printing.entries import make_entry
from pecia.export.printing.html import book_html, book_text
from pecia.export.printing.settings import CATALOGUES, ORDERS, Settings
from pecia.export.printing.spool import Spool
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.sparql.named_queries import named_queries
from pecia.graph.terms import terms
from pecia.mappings.display import in_words
from pecia.output import Output
from pecia.progress import OnProgress
from pecia.store import Snapshot, Store
from pecia.text import toml_of
from pecia.workers import in_parallel

_FORMATS = {".pdf": "pdf", ".html": "html", ".htm": "html", ".txt": "text"}
_RECORDS_IN_ORDER = 25
_OF_PROPERTY = """SELECT ?heading ?subject WHERE {{
  ?subject {} ?value OPTIONAL {{ ?value rdfs:label ?label }} BIND(COALESCE(?label, STR(?value)) AS ?heading) }}"""


@dataclass(slots=True)
class PrintReport(ExportReport):
    """What has been printed."""

    pages: int = 0  # of a PDF
    indices: list[str] = field(default_factory=list)  # the titles of those that have a heading


class Printer:
    """The constructor checks the options, before any work is done."""

    def __init__(
        self,
        path: Path,
        kind: str,
        indices: str | Iterable[str] | None,
        with_bibliography: bool | None,
        language: str,
        order: str | None,
        title: str,
        style: str | os.PathLike[str] | None,
    ) -> None:
        self._format = "text" if str(path) == "-" else _FORMATS.get(path.suffix.lower())
        if not self._format or path.is_dir():
            raise ExportError(f"{path} must be a file that ends in .pdf, .html or .txt")
        self._order = order or ("shelfmark" if kind in CATALOGUES else "heading")
        if self._order not in ORDERS:
            raise ExportError(f'entries cannot be sorted by "{order}"; choose one of {", ".join(ORDERS)}')
        usual = Settings(kind, language=language, house_style=_house_style(Path(style) if style else None))
        self._style = style
        self._titles: dict[str, str] = {}
        self._queries: dict[str, str] = {}
        named = [indices] if isinstance(indices, str) else indices
        for index in (["all"] if kind in CATALOGUES else []) if named is None else named:
            self._add_index(index, usual)
        if kind == "cards" and (self._titles or with_bibliography):
            raise ExportError("cards have no numbers, so they can have no index or bibliography")
        own = tuple(name for name in self._titles if name not in self._queries)
        cites = kind in CATALOGUES if with_bibliography is None else with_bibliography
        self._settings = Settings(kind, own, cites, language=language, house_style=usual.house_style)
        self._title, self._are_named, self._report = title, indices is not None, PrintReport(path)

    def _add_index(self, asked: str, settings: Settings) -> None:
        titled = re.fullmatch(r"([^={}<?]+)=(.+)", asked, re.DOTALL)
        title, name = (titled[1].strip(), titled[2].strip()) if titled else ("", asked)
        listed, term = settings.table("indices"), name.removeprefix("ms:")
        if name == "all":
            self._titles |= {each: settings.translate(listed[each]) for each in listed if listed[each]}
        elif name in listed:
            self._titles[name] = title or settings.translate(listed[name] or name)
        elif term in terms() and (term != name or name not in named_queries()):
            words = in_words(term).removeprefix("has ")
            self._titles[term] = title or settings.translate("Index: {}").format(settings.translate(words))
        elif name != "none":
            iri = re.fullmatch(r"<?(https?://[^\s<>\"{}|\\^`]+)>?", name)
            try:
                self._queries[name] = _OF_PROPERTY.format(f"<{iri[1]}>") if iri else query_text(name)
            except QueryError:
                raise ExportError(
                    f'there is no index "{name}". Name a property, a query, or one of {", ".join(listed)}.'
                ) from None
            words = re.split("[/#]", name.strip("<>"))[-1].removesuffix(".rq")
            self._titles[name] = title or settings.translate("Index" if "{" in name else "Index: {}").format(words)

    def print(self, store: Store, selection: Selection, progress: OnProgress, force: bool = False) -> PrintReport:
        self._settings = replace(self._settings, store=store.folder)
        language = self._settings.language
        if language != "en" and not translations(language) and not self._settings.house_style.get("words"):
            self._warn(f'there are no labels in "{language}", so they are in English; --style can give them')
        inputs = (self._style, selection.query, *self._queries, *selection.records)
        output = Output(self._report.output, force=force, inputs=inputs, store=store.folder)
        with output, closing(Spool()) as spool:
            with ExitStack() as held:
                whole = held.enter_context(store.read(bool(selection.query or selection.collection or self._queries)))
                chosen = chosen_paths(store, whole, selection, bool(self._queries), progress, self._warn)
                snapshot = printable_snapshot(held, whole, selection, chosen, bool(self._queries), progress, self._warn)
                if not (chosen := list(filter(snapshot.ledger.record, chosen))):
                    raise ExportError("there is no record to print: all are private, which --with-private prints")
                asked = [self._index_terms(snapshot, name, selection.params) for name in self._queries]
                made = self._entries(snapshot, chosen, partial(progress, "Making entries"))
                entries = [
                    spool.entry(entry, (p for found in asked for p in found.get(entry.path, ()))) for entry in made
                ]
            if entries:
                self._report.records = len(entries)
                book = assemble(entries, self._settings, self._order, self._title, self._titles, spool)
                del entries
                self._note_indices(book)
                self._write(output, book, partial(progress, "Setting pages"))
        return self._report

    def _note_indices(self, book: Book) -> None:
        self._report.indices = [chapter.title for chapter in book.chapters if chapter.layout == "index"]
        for title in self._titles.values() if self._are_named else ():
            if title not in self._report.indices:
                self._warn(f'"{title}" is left out: these records give it no heading')

    def _warn(self, message: str) -> None:
        self._report.warnings.append(Problem(str(self._report.output), message))

    def _index_terms(self, snapshot: Snapshot, index: str, params: Mapping[str, object]) -> dict[str, list[IndexTerm]]:
        """Of each row, the first value outside any record is the heading, and the next the subheading."""
        found = defaultdict(list)
        answer = answer_to(snapshot, self._queries[index], params, True)
        if answer and not records_answering(snapshot, answer):
            return {}
        for row in answer:
            paths, words = [], []
            for value in ("" if value is None else str(value) for value in row.values()):
                is_ours = value.startswith(snapshot.base)
                if record := is_ours and snapshot.record_of(value):
                    paths.append(record.path)
                else:
                    entity = snapshot.ledger.entity(iris.local(snapshot.base, value)) if is_ours else None
                    words.append(shorten(printable(entity.label if entity else value)))
            for path in paths if words and words[0] else ():
                found[path].append(IndexTerm(index, *words[:2]))
        return found

    def _entries(
        self, snapshot: Snapshot, paths: list[str], advance: Callable[[int, int], None]
    ) -> Iterator[CatalogueEntry]:
        records = filter(None, map(snapshot.ledger.record, paths))
        orders = in_batches(
            ((snapshot.record_graph(record), record.source.profile) for record in records), _RECORDS_IN_ORDER
        )
        results = (made for some in in_parallel(partial(_make_entries, self._settings), orders) for made in some)
        for done, (path, made) in enumerate(zip(paths, results, strict=True), 1):
            if isinstance(made, CatalogueEntry):
                yield made
            elif record := snapshot.ledger.record(path):
                self._report.rejected.append(Rejection(record.source.shown, f"record {record.name}: {made}"))
            advance(done, len(paths))

    def _write(self, output: Output, book: Book, advance: Callable[[int, int], None]) -> None:
        with output.open() as out:
            if self._format == "pdf":
                from pecia.export.printing.pdf import write_pdf

                self._report.pages = write_pdf(book, self._settings, out, self._warn, advance)
            else:
                pieces = book_html(book, self._settings) if self._format == "html" else book_text(book)
                out.writelines(piece.encode(errors="replace") for piece in pieces)


def _make_entries(settings: Settings, order: list[tuple[RecordGraph, str]]) -> list[CatalogueEntry | str]:
    """Each entry, or why there is none."""
    made: list[CatalogueEntry | str] = []
    for record_graph, profile in order:
        try:
            made.append(make_entry(record_graph.record(), record_graph.path, profile, settings))
        except PeciaError:
            raise
        except Exception as error:
            made.append(our_fault(error))
    return made


def _house_style(path: Path | None) -> dict[str, Any]:
    try:
        return toml_of(path.read_bytes()) if path else {}
    except (OSError, ValueError) as error:
        raise ExportError(f"{path} cannot be read as a style: {getattr(error, 'strerror', None) or error}") from None
