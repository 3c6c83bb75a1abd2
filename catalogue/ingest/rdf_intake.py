"""Compares what is read from pecia's RDF exports with the store, and adds their links and user triples."""

import zlib
from collections.abc import Callable

from pyoxigraph import NamedNode, RdfFormat, parse

from pecia import iris
from pecia.edit.ingest_commit import IngestResult
from pecia.errors import Problem, Rejection
from pecia.formats.rdf import ParsedRdf
from pecia.graph import entities
from pecia.graph.rdf_import import UserQuad, without_blank_nodes
from pecia.graph.stored import ParsedList, ParsedRecord, Source
from pecia.graph.turtle import PROLOGUE, record_trig, shared_graph
from pecia.iris import SHARED_GRAPH
from pecia.model import Entity
from pecia.store import Change, decisions
from pecia.store.graphs import Graphs
from pecia.store.links import link_in
from pecia.store.user_triples import user_triple


class RdfIntake:
    """The part of reading RDF that needs the store."""

    def __init__(self, report: Callable[[Problem], None]) -> None:
        self.kept: list[str] = []  # the paths of stored records that stay as they are
        self._report = report
        self._user_quads: dict[Source, list[UserQuad]] = {}
        self._graphs: Graphs | None = None

    def take(self, change: Change, read: ParsedRdf) -> ParsedRecord | ParsedList | None:
        """What is to be added. A record that only repeats a stored one must not take the place of its original."""
        self._add_links(change, read)
        if read.user_quads:
            self._user_quads.setdefault(read.source._replace(ordinal=0), []).extend(read.user_quads)
        parsed = read.parsed
        if isinstance(parsed, ParsedList):
            return None if _adds_nothing(change, parsed) else parsed
        if parsed is None or not (stored := change.ledger.record(parsed.path)):
            return parsed
        if not stored.has_original:
            return parsed
        self._graphs = self._graphs or Graphs(change.ledger, change.base)
        old = self._graphs.of_record(stored, with_user_triples=False)
        new = record_trig(change.base, stored.path, zlib.decompress(parsed.statements.packed).decode())
        if old != new and _quads(old) != _quads(new):
            return parsed
        self.kept.append(stored.path)
        return None

    def _add_links(self, change: Change, read: ParsedRdf) -> None:
        """What the store has itself decided on a pair stands."""
        decided, new = decisions.standing(change.ledger) if read.links else {}, []
        for iri, (base, nquads) in sorted(read.links.items()):
            if (link := link_in(nquads, base)) is None:
                message = f"{iri}: this ms:Link lacks a property, or has a wrong value for one"
                self._report(Rejection(read.source.shown, message))
            elif link.id not in decided:
                new.append(link)
        if new:
            decisions.record(change.ledger, new, new[0].author, f"ingest {read.source.shown}")

    def finish(self, change: Change, outcome: IngestResult) -> None:
        """Once records and entities are settled: those decide the graph of each of a user's own triples."""
        outcome.unchanged += len(self.kept)
        outcome.paths += self.kept
        for source, user_quads in self._user_quads.items():
            records = change.ledger.records(location=source.location)
            moved = {record.natural_path: record.path for record in records if record.path != record.natural_path}
            statements = []
            for base, (subject, predicate, value), graph in without_blank_nodes(user_quads, self._warn_of(source)):
                value = _moved(value, base, moved) if isinstance(value, NamedNode) else value
                triple = _moved(subject, base, moved), predicate, value
                statements.append(user_triple(change.ledger, base, triple, graph))
            change.add_user_triples(sorted(statements))

    def _warn_of(self, source: Source) -> Callable[[str], None]:
        return lambda message: self._report(Problem(source.shown, message))


def _adds_nothing(change: Change, listed: ParsedList) -> bool:
    """A copy of what the store has from its own lists would outlive a correction of them."""
    if any(change.ledger.lists(location=listed.source.location)):
        return False
    aliases = change.ledger.aliases()

    def said(entity: Entity) -> set[object]:
        turtle = iris.replace_names(entities.to_turtle(entity), lambda key: aliases.get(key, key))
        return _quads(shared_graph(change.base, SHARED_GRAPH, turtle))

    claims = map(entities.decode, listed.claims.values())
    return all((old := change.ledger.entity(new.keys[0])) and (old == new or said(old) == said(new)) for new in claims)


def _moved(node: NamedNode, base: str, moved: dict[str, str]) -> NamedNode:
    """An IRI in a record that has had to take another path."""
    found = iris.in_record(base, node.value)
    if not found or found.path not in moved:
        return node
    path = moved[found.path]
    return NamedNode(iris.record(base, path) if found.is_record else iris.book(base, path, found.part))


def _quads(trig: str) -> set[object]:
    return set(parse(PROLOGUE + trig, RdfFormat.TRIG, lenient=True))
