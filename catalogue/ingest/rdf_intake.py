"""What is read from our own RDF exports, set against what the store has."""

import zlib
from collections.abc import Callable

from pyoxigraph import NamedNode, RdfFormat, parse

from pecia import iris
from pecia.edit.intake import Outcome
from pecia.errors import Problem
from pecia.formats.exported_links import restore_links
from pecia.formats.rdf import CONTAINER, ParsedRdf
from pecia.graph import entities
from pecia.graph.rdf_import import Leftover, own_quads
from pecia.graph.stored import ParsedList, ParsedRecord, Source
from pecia.graph.turtle import PROLOGUE, record_trig, shared_graph
from pecia.iris import SHARED_GRAPH
from pecia.model import Entity
from pecia.store import Change
from pecia.store.graphs import Graphs
from pecia.store.user_triples import user_triple


class RdfIntake:
    """The part of reading RDF that needs the store."""

    def __init__(self, report: Callable[[Problem], None]) -> None:
        self.kept: list[str] = []  # the paths of stored records that stay as they are
        self._report = report
        self._leftovers: dict[Source, list[Leftover]] = {}
        self._graphs: Graphs | None = None

    def take(self, change: Change, read: ParsedRdf) -> ParsedRecord | ParsedList | None:
        """What is to be added. A record that only repeats a stored one must not take the place of its original."""
        restore_links(change, read.links, read.source)
        if read.leftovers:
            self._leftovers.setdefault(read.source._replace(ordinal=0), []).extend(read.leftovers)
        arrival = read.arrival
        if isinstance(arrival, ParsedList):
            return None if _adds_nothing(change, arrival) else arrival
        if arrival is None or not (stored := change.ledger.record(arrival.path)):
            return arrival
        if stored.source.container == CONTAINER and read.is_sound:
            return arrival
        self._graphs = self._graphs or Graphs(change.ledger, change.base)
        old = self._graphs.of_record(stored, with_user_triples=False)
        new = record_trig(change.base, stored.path, zlib.decompress(arrival.statements.packed).decode())
        if old != new and _quads(old) != _quads(new):
            if read.is_sound:
                return arrival
            message = f"record {stored.path} stays as it is stored, because the file may lack some of it"
            self._report(Problem(read.source.shown, message))
        self.kept.append(stored.path)
        return None

    def finish(self, change: Change, outcome: Outcome) -> None:
        """Once records and entities are settled: those decide the graph of each of a user's own statements."""
        outcome.unchanged += len(self.kept)
        outcome.paths += self.kept
        for source, leftovers in self._leftovers.items():
            namesakes = change.ledger.records_where("location = ? AND path != natural_path", source.location)
            moved = {record.natural_path: record.path for record in namesakes}
            statements = []
            for base, (subject, predicate, value), graph in own_quads(leftovers, self._warn_of(source)):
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
    space, *steps = node.value.removeprefix(base).split("/")
    path = moved.get("/".join(steps[:2])) if space in ("item", "record") else None
    return NamedNode("/".join((base + space, path, *steps[2:]))) if path else node


def _quads(trig: str) -> set[object]:
    return set(parse(PROLOGUE + trig, RdfFormat.TRIG, lenient=True))
