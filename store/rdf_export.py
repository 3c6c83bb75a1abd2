"""Exports a catalogue, or some of its records, as RDF, one record after another."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse, serialize

from pecia import iris
from pecia.graph import entities
from pecia.graph.inference import inferred_members
from pecia.graph.paper_dates import PREMISES, inferred_dates
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import PREFIXES
from pecia.graph.to_rdf import concepts_among
from pecia.graph.turtle import PROLOGUE
from pecia.iris import INFERRED_GRAPH
from pecia.model import Entity, Kind, keys
from pecia.store import Snapshot
from pecia.store.links import Links


def export_rdf(
    snapshot: Snapshot,
    records: list[StoredRecord] | None,
    syntax: RdfFormat,
    out: BinaryIO,
    advance: Callable[[], None],
) -> None:
    """Only N-Quads names the graphs: many programs show a JSON-LD file of named graphs as empty."""
    quads = all_quads(snapshot, records, advance)
    serialize(quads if syntax == RdfFormat.N_QUADS else (quad.triple for quad in quads), out, syntax, prefixes=PREFIXES)


def all_quads(snapshot: Snapshot, records: list[StoredRecord] | None, advance: Callable[[], None]) -> Iterator[Quad]:
    """The quads of these records and of the entities that they reach; with None, all quads."""
    yield from stated_quads(snapshot, records, advance)
    paths = records and {record.path for record in records}
    for quad in inferred_quads(snapshot):
        if paths is None or ((owner := snapshot.record_of(str(quad.subject)[1:-1])) and owner.path in paths):
            yield quad


def inferred_quads(snapshot: Snapshot) -> list[Quad]:
    """Without an index, they are computed from the few triples that they depend on."""
    base = snapshot.base
    if snapshot.has_index:
        return sorted(
            snapshot.index.quads_for_pattern(None, None, None, NamedNode(iris.absolute(base, INFERRED_GRAPH))), key=str
        )
    store = Store()
    for premises in _premises(snapshot):
        store.load(PROLOGUE + premises, RdfFormat.TRIG, lenient=True)
    return sorted({*inferred_dates(store, base), *inferred_members(store, base)}, key=str)


def _premises(snapshot: Snapshot) -> Iterator[str]:
    """The triples that inference needs: all of a collection; of other records, memberships and watermarks."""
    has_collections = snapshot.ledger.value("SELECT 1 FROM records WHERE kind = ?", Kind.COLLECTION.value)
    for record in snapshot.ledger.records():
        graph = snapshot.graphs.of_record(record)
        wanted = ["ms:describes ", "ms:hostIdentifier "] if has_collections else []
        wanted += PREMISES if "ms:identicalMark " in graph or "ms:similarMark " in graph else []
        if record.description.kind == Kind.COLLECTION:
            yield graph
        elif wanted:
            directives, opening, *subjects = graph.split("\n")
            yield "\n".join([directives, opening, *filter(re.compile("|".join(wanted)).search, subjects), "}"])
    yield from snapshot.graphs.of_entities(
        each for each in snapshot.ledger.entities() if each.keys[0].startswith(keys.MARK)
    )


def stated_quads(snapshot: Snapshot, records: list[StoredRecord] | None, advance: Callable[[], None]) -> Iterator[Quad]:
    """The quads that are stored in the ledger, and so need no index."""
    reached: set[object] = set()
    for record in snapshot.ledger.records() if records is None else records:
        quads = dict.fromkeys(snapshot.graphs.quads(record))
        if records is not None:
            reached.update(quad.object for quad in quads)
        yield from quads
        advance()
    shared = snapshot.ledger.entities() if records is None else _entities(snapshot, reached)
    for graph in snapshot.graphs.of_entities(shared):
        yield from dict.fromkeys(parse(PROLOGUE + graph, RdfFormat.TRIG, lenient=True))
    if records is None:
        for graph in (*snapshot.graphs.user_graphs(), *Links(snapshot.ledger).graphs(snapshot.base)):
            yield from parse(PROLOGUE + graph, RdfFormat.TRIG, lenient=True)


def _entities(snapshot: Snapshot, objects: Iterable[object]) -> list[Entity]:
    waiting = [iris.entity_key(snapshot.base, node.value) for node in objects if isinstance(node, NamedNode)]
    found: dict[str, Entity] = {}
    while waiting:
        if (entity := snapshot.ledger.entity(waiting.pop())) and entity.keys[0] not in found:
            found[entity.keys[0]] = entity
            waiting += (*entities.links(entity), *concepts_among(entity.values))
    return [found[key] for key in sorted(found)]
