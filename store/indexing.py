"""Bringing a generation of the index up to date with the ledger."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.inference import inferred_dates
from pecia.graph.members import inferred_members
from pecia.graph.stored import StoredRecord
from pecia.graph.turtle import INFERRED_GRAPH, SHARED_GRAPH, entity_iri
from pecia.store import index
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger
from pecia.store.links import LINKS_GRAPH, Links

_WORTH_MERGING = 0.2  # the share of the records that must be loaded for all files to be merged

Advance = Callable[[int, int], None]
"""Told how much of some work is done, and how much there is."""


@dataclass(slots=True)
class Outdated:
    """What the current generation lacks, or has wrong."""

    new: set[str] = field(default_factory=set)  # paths of records
    stale: set[str] = field(default_factory=set)
    entity_keys: set[str] = field(default_factory=set)
    own_graphs: set[str] = field(default_factory=set)  # IRIs

    def __bool__(self) -> bool:
        return bool(self.new or self.stale or self.entity_keys or self.own_graphs)


def fill(generation: Path, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
    """Mend what is outdated; with None, load everything."""
    writer = index.Writer(generation)
    records: Iterable[StoredRecord] = ledger.records()
    shared, total = ledger.entities(), ledger.record_count()
    if outdated is not None:
        _remove(writer.store, base, outdated)
        paths, keys = sorted(outdated.stale | outdated.new), sorted(outdated.entity_keys)
        records, total = filter(None, map(ledger.record, paths)), len(paths)
        shared = (entity for key in keys if (entity := ledger.entity(key)) and entity.keys[0] == key)

    def graphs() -> Iterator[str]:
        source = Graphs(ledger, base)
        yield from source.of_entities(shared)
        yield from source.own_graphs()
        if outdated is None or base + LINKS_GRAPH in outdated.own_graphs:
            yield from Links(ledger).graphs(base)
        for done, record in enumerate(records, 1):
            yield source.of_record(record)
            advance(done, total)

    writer.load(graphs(), then_merge=total > _WORTH_MERGING * ledger.record_count())
    store = writer.store
    store.remove_graph(NamedNode(base + INFERRED_GRAPH))
    store.extend([*inferred_dates(store, base), *inferred_members(store, base)])
    store.flush()


def _remove(store: pyoxigraph.Store, base: str, outdated: Outdated) -> None:
    for graph in (*(iris.record(base, path) for path in outdated.stale), *outdated.own_graphs - {base + SHARED_GRAPH}):
        store.remove_graph(NamedNode(graph))
    for key in outdated.entity_keys:
        subject = NamedNode(entity_iri(base, key))
        for quad in list(store.quads_for_pattern(subject, None, None, NamedNode(base + SHARED_GRAPH))):
            store.remove(quad)
