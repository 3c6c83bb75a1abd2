"""What answers SPARQL for a catalogue: an Oxigraph store, or a server that is made to look like one."""

from collections.abc import Hashable, Iterator
from typing import Any, Protocol

from pyoxigraph import Quad, QueryBoolean, QuerySolutions, QueryTriples

Answer = QuerySolutions | QueryBoolean | QueryTriples


class Index(Protocol):
    """The part of `pyoxigraph.Store` that readers may use. Only SPARQL 1.1 runs on every index."""

    def query(
        self,
        query: str,
        *,
        base_iri: str | None = None,
        prefixes: dict[str, str] | None = None,
        use_default_graph_as_union: bool = False,
        default_graph: Any = None,
        named_graphs: Any = None,
    ) -> Answer: ...

    def quads_for_pattern(
        self, subject: Any, predicate: Any, object: Any, graph_name: Any = None
    ) -> Iterator[Quad]: ...

    def __len__(self) -> int: ...


class Address(Hashable, Protocol):
    """What another process needs to open an index, for as long as this process has it open."""

    def open(self) -> Index: ...
