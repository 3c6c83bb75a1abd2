"""A process that answers visitors' SPARQL. Oxigraph cannot be interrupted, but a process can be killed."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import pyoxigraph
from pyoxigraph import NamedNode, QueryResultsFormat, QueryTriples

from pecia.api.web.negotiation import GRAPH_TYPES, TABLE_TYPES, RefusalError, chosen_type, named_type
from pecia.api.web.service_guard import check_offline
from pecia.api.web.settings import Settings
from pecia.errors import PeciaError, QueryError
from pecia.graph.sparql.index import Address, Index
from pecia.graph.sparql.ordering import Ordered
from pecia.graph.sparql.query import check_size, functions_for, names_graphs, syntax_error
from pecia.graph.sparql.results import RDF_FORMATS, Results
from pecia.graph.terms import PREFIXES
from pecia.limits import MEGABYTE
from pecia.processes import CrashError, memory_limit
from pecia.store.generations import damage_message, is_damage

if TYPE_CHECKING:
    from pecia import UpdateReport


@dataclass(frozen=True, slots=True)
class Query:
    text: str
    base: str
    address: Address
    out: Path
    accept: str
    format: str | None
    default_graphs: tuple[str, ...]
    named_graphs: tuple[str, ...]
    is_typed: bool  # as against a named query, which has sort keys of its own

    def prepare(self) -> None:
        """Open the index, which does not count towards the limit on memory."""
        _index(self.address)

    def run(self, settings: Settings) -> str:
        """Write the answer, and give its media type."""
        index = Ordered(_index(self.address)) if self.is_typed else _index(self.address)
        check_size(self.text)
        check_offline(self.text, self.base, settings.endpoints)
        try:
            options = self._dataset() | functions_for(index)
            answer = index.query(self.text, base_iri=self.base, prefixes=PREFIXES, **options)
            types = GRAPH_TYPES if isinstance(answer, QueryTriples) else TABLE_TYPES
            # Clients send `format` with names of their own, beside a header that says the same.
            media = named_type(self.format or "", types) or chosen_type(self.accept, None, types)
            with self.out.open("wb") as file:
                out: Any = _Bounded(file, settings)
                if isinstance(answer, QueryTriples):
                    pyoxigraph.serialize(answer, out, RDF_FORMATS[types[media]], prefixes=PREFIXES)
                elif types[media] == "csv":
                    out.write(Results(answer).serialize("csv").encode())
                else:
                    answer.serialize(out, QueryResultsFormat.from_extension(types[media]))
        except SyntaxError as error:
            raise syntax_error(self.text, error) from None
        except (OSError, RuntimeError, ValueError) as error:
            raise QueryError(damage_message(error) if is_damage(error) else f"the query failed: {error}") from None
        return media

    def _dataset(self) -> dict[str, Any]:
        if self.default_graphs or self.named_graphs:
            graphs = {"default_graph": self.default_graphs, "named_graphs": self.named_graphs}
            try:
                return {name: list(map(NamedNode, dict.fromkeys(iris))) for name, iris in graphs.items()}
            except ValueError as error:
                raise QueryError(f"default-graph-uri and named-graph-uri must be IRIs: {error}") from None
        return {"use_default_graph_as_union": not names_graphs(self.text)}


@dataclass(frozen=True, slots=True)
class Update:
    text: str
    folder: Path
    author: str
    dry_run: bool

    def prepare(self) -> None:
        """Load the code for editing, which does not count towards the limit on memory."""
        import_module("pecia.catalogue.catalogue")

    def run(self, settings: Settings) -> "UpdateReport":
        """A change that is killed half way leaves nothing behind."""
        from pecia.catalogue.catalogue import Catalogue
        from pecia.store import Store

        check_size(self.text)
        check_offline(self.text, Store(self.folder).base(), settings.endpoints, is_update=True)
        # `Catalogue.update` also takes the name of a file, which a visitor must not be able to give.
        if os.path.lexists(self.text.replace("\0", "")):
            raise QueryError("the request holds no INSERT and no DELETE")
        return Catalogue(self.folder).update(self.text, dry_run=self.dry_run, user=self.author)


class _Bounded:
    def __init__(self, file: BinaryIO, settings: Settings) -> None:
        self._file, self._settings = file, settings

    def write(self, data: bytes) -> int:
        if self._file.tell() > self._settings.query_megabytes * MEGABYTE:
            raise out_of_memory(self._settings)
        return self._file.write(data)

    def flush(self) -> None:
        self._file.flush()


def out_of_memory(settings: Settings) -> RefusalError:
    limit = f"{settings.query_megabytes:g} MB"
    return RefusalError(422, f"The request was stopped at the memory limit of {limit}. Ask for less at a time.")


@lru_cache(maxsize=2)  # the whole index and the public one
def _index(address: Address) -> Index:
    return address.open()


def lower_priority() -> None:
    if sys.platform != "win32" and hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(5)  # pages come first


def reply_to(task: Query | Update, settings: Settings) -> object:
    """An error is returned, not raised, if the process is still fit for the next request."""
    try:
        task.prepare()
        with memory_limit(int(settings.query_megabytes * MEGABYTE)):
            return task.run(settings)
    except MemoryError:
        return out_of_memory(settings)
    except PeciaError as error:
        if isinstance(error.__cause__, CrashError):  # of a child of this process: it is answered like one of its own
            raise error.__cause__ from None
        return error
    except Exception as error:
        return RefusalError(500, f"pecia failed on this request ({type(error).__name__}: {error}).")
