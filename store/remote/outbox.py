"""Sends the ledger's outbox to a server. Any step may be repeated, so interrupted work can be resumed."""

from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from pyoxigraph import Quad, RdfFormat, serialize

from pecia import iris
from pecia.batches import in_batches
from pecia.graph.inference import inferred_members
from pecia.graph.paper_dates import inferred_dates
from pecia.iris import INFERRED_GRAPH, SHARED_GRAPH
from pecia.store.backend import Advance, Outdated
from pecia.store.ledger import Ledger
from pecia.store.remote.connection import Connection
from pecia.store.remote.contents import Contents
from pecia.store.remote.index import ServerIndex
from pecia.store.remote.layout import Layout

GRAPH, ENTITY, INFERRED = "graph", "entity", "inferred"  # the kinds of things in the outbox
_TRIPLES_IN_REQUEST = 20_000
_ENTITIES_IN_BATCH = 200
_GRAPHS_IN_BATCH = 64
_REQUESTS_AT_ONCE = 2


def note(ledger: Ledger, base: str, outdated: Outdated) -> None:
    """Put in the outbox what a change has made outdated."""
    records = {iris.record(base, path) for path in outdated.new | outdated.stale}
    note_graphs(ledger, records | outdated.user_graphs - {iris.absolute(base, SHARED_GRAPH)})
    ledger.execute_many("INSERT OR IGNORE INTO outbox VALUES (?, ?)", ((ENTITY, key) for key in outdated.entity_keys))


def note_graphs(ledger: Ledger, names: Iterable[str]) -> None:
    ledger.execute_many("INSERT OR IGNORE INTO outbox VALUES (?, ?)", ((GRAPH, name) for name in names))
    ledger.execute("INSERT OR IGNORE INTO outbox VALUES (?, '')", INFERRED)


def is_waiting(ledger: Ledger) -> bool:
    return bool(ledger.value("SELECT 1 FROM outbox"))


def save(ledger: Ledger) -> None:
    ledger.commit()
    ledger.execute("BEGIN IMMEDIATE")


def drop(connection: Connection, graphs: Iterable[str]) -> None:
    for batch in in_batches(graphs, _GRAPHS_IN_BATCH):
        connection.update([f"DROP SILENT GRAPH <{graph}>" for graph in batch])


class Sender:
    def __init__(self, connection: Connection, ledger: Ledger, layout: Layout, has_readers: bool) -> None:
        """Virtuoso shows a graph while it loads it. So if anyone may be reading, graphs go by way of a stage."""
        self._connection, self._ledger, self._layout, self._has_readers = connection, ledger, layout, has_readers
        self._contents = Contents(ledger, layout.base)

    def run(self, advance: Advance) -> None:
        """Entities go first, so that no record points to one that is not there."""
        for keys in in_batches(self._waiting(ENTITY), _ENTITIES_IN_BATCH):
            self._send_entities(keys)
            self._mark_sent(ENTITY, keys)
        graphs, done = self._waiting(GRAPH), 0
        for names in in_batches(graphs, len(self._layout.stages) if self._has_readers else _GRAPHS_IN_BATCH):
            self._send_graphs({name: self._contents.of_graph(name) for name in names})
            self._mark_sent(GRAPH, names)
            advance(done := done + len(names), len(graphs))
        index, base = ServerIndex(self._connection, self._layout), self._layout.base
        self._send_graphs(
            {iris.absolute(base, INFERRED_GRAPH): [*inferred_dates(index, base), *inferred_members(index, base)]}
        )
        drop(self._connection, self._layout.stages)

    def _waiting(self, kind: str) -> list[str]:
        return self._ledger.column("SELECT name FROM outbox WHERE kind = ? ORDER BY name", kind)

    def _mark_sent(self, kind: str, names: Sequence[str]) -> None:
        self._ledger.execute_many("DELETE FROM outbox WHERE kind = ? AND name = ?", [(kind, name) for name in names])
        save(self._ledger)

    def _send_entities(self, keys: list[str]) -> None:
        shared, stage = self._contents.shared, self._layout.stages[0]
        subjects = " ".join(f"<{iris.entity(self._layout.base, key)}>" for key in keys)
        pattern = f"GRAPH <{shared}> {{ ?s ?p ?o }}"
        operations = [f"DELETE {{ {pattern} }} WHERE {{ VALUES ?s {{ {subjects} }} {pattern} }}"]
        if self._put({stage: self._contents.of_entities(keys)}):
            operations.append(_copy_operation(stage, shared))
        self._connection.update(operations)

    def _send_graphs(self, graphs: dict[str, Iterable[Quad]]) -> None:
        if not self._has_readers:
            drop(self._connection, graphs.keys() - self._put(graphs))
            return
        stages = dict(zip(graphs, self._layout.stages, strict=False))
        filled = self._put({stages[name]: quads for name, quads in graphs.items()})
        operations = []
        for name, stage in stages.items():
            operations.append(f"DELETE WHERE {{ GRAPH <{name}> {{ ?s ?p ?o }} }}")
            operations += [_copy_operation(stage, name)] if stage in filled else []
        self._connection.update(operations)
        drop(self._connection, (name for name, stage in stages.items() if stage not in filled))

    def _put(self, graphs: dict[str, Iterable[Quad]]) -> set[str]:
        """Gives the names of those that have any triples. The others are not touched."""
        filled: set[str] = set()
        pending: deque[Future[None]] = deque()
        with ThreadPoolExecutor(_REQUESTS_AT_ONCE) as pool:
            for name, quads in graphs.items():
                for batch in in_batches(quads, _TRIPLES_IN_REQUEST):
                    triples = serialize((quad.triple for quad in batch), format=RdfFormat.N_TRIPLES) or b""
                    # The rest of a large graph must not overtake the request that replaces it.
                    while pending and (name in filled or len(pending) > _REQUESTS_AT_ONCE):
                        pending.popleft().result()
                    pending.append(pool.submit(self._connection.put, name, triples, name in filled))
                    filled.add(name)
            for future in pending:
                future.result()
        return filled


def _copy_operation(stage: str, graph: str) -> str:
    return f"INSERT {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} WHERE {{ GRAPH <{stage}> {{ ?s ?p ?o }} }}"
