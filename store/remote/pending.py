"""A change that has not been committed, laid over the server's graphs. The server learns nothing of it."""

import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

from pyoxigraph import Quad, Store

from pecia import iris
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.overlay import Overlay
from pecia.store.backend import Outdated
from pecia.store.embedded import fill_generation
from pecia.store.ledger import Ledger
from pecia.store.remote.contents import Contents


def local_index(folder: Path, ledger: Ledger, base: str, held: ExitStack) -> Store:
    """The whole catalogue in an embedded index, which lasts until `held` is closed."""
    (folder / "index").mkdir(exist_ok=True)  # where the next writer sweeps away what a kill leaves
    scratch = held.enter_context(tempfile.TemporaryDirectory(dir=folder / "index", ignore_cleanup_errors=True))
    fill_generation(Path(scratch), ledger, base, None, lambda *_: None)
    return Store(scratch)


def with_pending(server: Index, outdated: Outdated, folder: Path, ledger: Ledger, base: str, held: ExitStack) -> Index:
    """To patterns, the inferred graph is still that of the server."""
    contents, added = Contents(ledger, base), Store()
    graphs = {iris.record(base, path) for path in outdated.new | outdated.stale} | outdated.user_graphs - {
        contents.shared
    }
    subjects = {f"<{iris.entity(base, key)}>" for key in outdated.entity_keys}
    for name in graphs:
        added.extend(contents.of_graph(name))
    added.extend(contents.of_entities(list(outdated.entity_keys)))

    def hides(quad: Quad) -> bool:
        graph = str(quad.graph_name)[1:-1]
        return graph in graphs or (graph == contents.shared and str(quad.subject) in subjects)

    return Overlay(server, hides, added, cache(lambda: local_index(folder, ledger, base, held)))
