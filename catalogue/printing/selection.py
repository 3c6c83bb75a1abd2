"""Which records are printed."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial

from pecia.catalogue.redaction import left_out_message, redactions_of
from pecia.catalogue.search import search
from pecia.catalogue.selection import query_text, records_answering
from pecia.errors import ExportError
from pecia.export.display.spans import printable
from pecia.graph.sparql.query import run_query
from pecia.graph.sparql.results import Results
from pecia.progress import OnProgress
from pecia.store import Snapshot, Store
from pecia.store.public_view.derive import public_snapshot
from pecia.store.queries import answer
from pecia.store.record_names import records_named
from pecia.store.search import Search

_IN_COLLECTION = """SELECT ?book ?member WHERE {
  { ?book a ms:Collection ; ms:title|ms:shelfmark|^ms:describes/ms:recordIdentifier ?name
    OPTIONAL { ?book ms:hasMember+ ?member } } UNION
  { ?book ms:hasHolding/ms:hasCollectionName/ms:wording ?name } UNION { ?book ms:heldBy/rdfs:label ?name }
  FILTER(REPLACE(LCASE(STR(?name)), "\\\\[|\\\\]", "") = "%s") }"""


@dataclass(frozen=True, slots=True)
class Selection:
    """The records that meet all that is given."""

    records: Sequence[str] = ()
    query: str | os.PathLike[str] | None = None
    params: Mapping[str, object] = field(default_factory=dict)
    search: str = ""
    where: tuple[tuple[str, str], ...] = ()
    collection: str = ""
    with_drafts: bool = False
    with_private: bool = False


def chosen_paths(
    store: Store,
    snapshot: Snapshot,
    asked: Selection,
    shares_params: bool,
    progress: OnProgress,
    warn: Callable[[str], None],
) -> list[str]:
    """With `shares_params`, the parameters are also for the queries of indices."""
    wanted: list[Iterable[str]] = []
    if asked.records:
        wanted.append(records_named(snapshot.ledger, snapshot.base, asked.records)[0])
    if asked.query:
        answer = answer_to(snapshot, query_text(asked.query), asked.params, shares_params)
        wanted.append(record.path for record in records_answering(snapshot, answer))
    if asked.search or asked.where:
        words = Search(asked.search, "all", asked.where)
        hits = search(store.folder, snapshot, words, None, partial(progress, "Indexing words")).results
        wanted.append(record.path for hit in hits if (record := snapshot.record_of(hit.iri)))
    if asked.collection:
        wanted.append(_collection(snapshot, asked.collection))
    sets = [set(paths) for paths in wanted]
    chosen = [record.path for record in snapshot.ledger.records() if all(record.path in paths for paths in sets)]
    if not chosen:
        raise ExportError(f"there is no record to print: {'none fits' if sets else 'the catalogue has none'}")
    drafts = set() if asked.with_drafts else set(snapshot.ledger.drafts())
    public = [path for path in chosen if path not in drafts]
    if not public:
        raise ExportError("there is no record to print: all are drafts, which --with-drafts prints")
    if len(public) < len(chosen):
        warn(f"drafts are left out ({len(chosen) - len(public)}); --with-drafts prints them")
    return public


def printable_snapshot(
    held: ExitStack,
    whole: Snapshot,
    asked: Selection,
    paths: list[str],
    with_index: bool,
    progress: OnProgress,
    warn: Callable[[str], None],
) -> Snapshot:
    """The catalogue without the drafts and the private parts that have not been asked for."""
    drafts = frozenset() if asked.with_drafts else whole.ledger.drafts()
    advance = partial(progress, "Finding private notes")
    redactions = {} if asked.with_private else redactions_of(whole, not asked.with_drafts, advance)
    if message := left_out_message(redactions, paths):
        warn(message)
    return public_snapshot(held, whole, redactions, drafts, with_index)


def answer_to(snapshot: Snapshot, text: str, params: Mapping[str, object], are_shared: bool) -> Results:
    """Where several queries share the parameters, each takes those that it names."""
    own = {
        name: value for name, value in params.items() if not are_shared or re.search(rf"\b{re.escape(name)}\b", text)
    }
    return answer(snapshot, text, own)


def _collection(snapshot: Snapshot, name: str) -> set[str]:
    """A collection's record with its members, or the books of a collection, a library or a run of shelfmarks."""
    literal = re.sub(r'(["\\])', r"\\\1", re.sub(r"[][]", "", printable(name).lower()))
    found = run_query(snapshot.index, _IN_COLLECTION % literal, snapshot.base)
    paths = {record.path for record in records_answering(snapshot, found)}
    words = re.findall(r"[^\W\d]+|\d+", name.casefold())
    for record in snapshot.ledger.records():
        shelfmark = re.findall(r"[^\W\d]+|\d+", record.description.shelfmark.casefold())
        is_shelved = words and words in (
            shelfmark[: len(words)],
            shelfmark[1 : len(words) + 1] * (shelfmark[:1] == ["ms"]),
        )
        if is_shelved or name == record.description.catalogue:
            paths.add(record.path)
    if not paths:
        raise ExportError(f'no collection, library or run of shelfmarks is called "{name}"')
    return paths
