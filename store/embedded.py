"""The index in the store's own folder: generations of an Oxigraph store."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.inference import inferred_members
from pecia.graph.paper_dates import inferred_dates
from pecia.graph.stored import StoredRecord
from pecia.iris import INFERRED_GRAPH, LINKS_GRAPH, SHARED_GRAPH
from pecia.output.atomic import sync_folder
from pecia.store import generations
from pecia.store.backend import Advance, Outdated
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger
from pecia.store.links import Links

_REBUILD_SHARE = 0.3  # if more of the records are replaced, rebuilding is quicker than updating
_MERGE_SHARE = 0.2  # if more of the records are loaded, all files of the index are merged


@dataclass(frozen=True, slots=True)
class Generation:
    path: Path

    def open(self) -> pyoxigraph.Store:
        return pyoxigraph.Store.read_only(str(self.path))


class EmbeddedBackend:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._generations = folder / "index"

    def prepare(self, ledger: Ledger, base: str) -> None:
        """Nothing to finish: a generation is complete before the ledger points to it."""

    def require(self) -> None:
        """Nothing outside the folder is needed."""

    def working_copy(self, ledger: Ledger, base: str, held: ExitStack) -> pyoxigraph.Store:
        scratch = generations.new_generation(self._generations, ledger.state("generation"))
        held.callback(shutil.rmtree, scratch, ignore_errors=True)
        return pyoxigraph.Store(scratch)

    def open(self, ledger: Ledger, base: str, held: ExitStack) -> tuple[pyoxigraph.Store, Generation] | None:
        generation = Generation(self._generations.absolute() / (ledger.state("generation") or "none"))
        if ledger.state("base") != base or not generation.path.is_dir():
            return None
        held.callback(generations.Lease(generation.path).release)
        try:
            return generation.open(), generation
        except (OSError, RuntimeError):
            return None

    def update(self, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
        current = ledger.state("generation")
        if ledger.state("base") != base or not (self._generations / current / "CURRENT").exists():
            outdated = None
        if outdated is not None and not outdated:
            return
        if outdated and outdated.stale and _is_rebuild_quicker(outdated, ledger):
            outdated = None
        generation = generations.new_generation(self._generations, None if outdated is None else current)
        try:
            fill_generation(generation, ledger, base, outdated, advance)
        except (OSError, RuntimeError) as error:
            if outdated is None or not generations.is_damage(error):
                raise
            self.update(ledger, base, None, advance)
            return
        sync_folder(generation)  # before the ledger names it
        ledger.set_state("generation", generation.name)
        ledger.set_state("base", base)

    def repair(self, ledger: Ledger, base: str) -> None:
        self.update(ledger, base, None, lambda *_: None)

    def commit(self, ledger: Ledger, base: str, outdated: Outdated) -> None:
        if outdated:  # the next reader that needs the index rebuilds it
            ledger.set_state("base", "")
        ledger.set_state("sent", "")  # a server that once held the graph has missed this change
        ledger.commit()


def _is_rebuild_quicker(outdated: Outdated, ledger: Ledger) -> bool:
    return len(outdated.stale) > _REBUILD_SHARE * (ledger.record_count() - len(outdated.new))


def fill_generation(generation: Path, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
    """Update what is outdated in a generation; with None, load everything."""
    writer = generations.Writer(generation)
    records: Iterable[StoredRecord] = ledger.records()
    shared, total = ledger.entities(), ledger.record_count()
    if outdated is not None:
        _remove_outdated(writer.store, base, outdated)
        paths, keys = sorted(outdated.stale | outdated.new), sorted(outdated.entity_keys)
        records, total = filter(None, map(ledger.record, paths)), len(paths)
        shared = (entity for key in keys if (entity := ledger.entity(key)) and entity.keys[0] == key)

    def graphs() -> Iterator[str]:
        source = Graphs(ledger, base)
        yield from source.of_entities(shared)
        yield from source.user_graphs()
        if outdated is None or iris.absolute(base, LINKS_GRAPH) in outdated.user_graphs:
            yield from Links(ledger).graphs(base)
        for done, record in enumerate(records, 1):
            yield source.of_record(record)
            advance(done, total)

    writer.load(graphs(), then_merge=total > _MERGE_SHARE * ledger.record_count())
    store = writer.store
    store.remove_graph(NamedNode(iris.absolute(base, INFERRED_GRAPH)))
    store.extend([*inferred_dates(store, base), *inferred_members(store, base)])
    store.flush()


def _remove_outdated(store: pyoxigraph.Store, base: str, outdated: Outdated) -> None:
    for graph in (
        *(iris.record(base, path) for path in outdated.stale),
        *outdated.user_graphs - {iris.absolute(base, SHARED_GRAPH)},
    ):
        store.remove_graph(NamedNode(graph))
    for key in outdated.entity_keys:
        subject = NamedNode(iris.entity(base, key))
        for quad in list(store.quads_for_pattern(subject, None, None, NamedNode(iris.absolute(base, SHARED_GRAPH)))):
            store.remove(quad)
