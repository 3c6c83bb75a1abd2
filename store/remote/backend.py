"""Keeping a server in step with the ledger.

A commit notes in the ledger's outbox what the server lacks, and only then sends it. Whoever opens the store next sends
what is left. The ledger's state has these names for it:

    catalogue   distinguishes this catalogue from any other that has the same base
    sent        the states, one of which the server's receipt must name; the last is the one that the outbox leads to
    sent base   the base that the server's graphs have
    closed      why the server must not be read until the outbox is empty: it is being filled from nothing, or it has
                records that have been removed, which may have been drafts
"""

import uuid
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import Store

from pecia import iris
from pecia.errors import EditError, StoreError
from pecia.graph.sparql.index import Index
from pecia.iris import INFERRED_GRAPH
from pecia.store.backend import Advance, Outdated
from pecia.store.ledger import Ledger
from pecia.store.lock import LOCK
from pecia.store.remote import outbox
from pecia.store.remote.connection import Connection, RefusedError, ServerError
from pecia.store.remote.contents import Contents, local_index, with_pending
from pecia.store.remote.index import ServerAddress, ServerIndex
from pecia.store.remote.layout import Layout, Receipt, read_receipt, write_receipt
from pecia.store.remote.query_runner import QueryRunner
from pecia.store.settings import Endpoint

_FILLING, _REMOVING = "filling", "removing"


class Remote:
    def __init__(
        self, folder: Path, settings: Endpoint, overwrites: bool = False, advance: Advance | None = None
    ) -> None:
        """With `overwrites`, another catalogue's graphs under the same base are taken over."""
        self.folder = folder
        self.connection = Connection(settings)
        self._overwrites = overwrites
        self._pending = Outdated()
        self._resends_all = False
        self._error: StoreError | None = None
        self._advance: Advance = advance or (lambda *_: None)

    def prepare(self, ledger: Ledger, base: str) -> None:
        """An error is raised only when the server is needed: users and drafts can be managed without it."""
        try:
            outbox.drop(self.connection, Layout(base).stages)  # which shows whether we may write
            if not self._is_in_step(ledger, base):
                self._queue_everything(ledger, base)
            self._send(ledger, base)
        except RefusedError as error:
            self._error = StoreError(f"{error}. Without the endpoint in pecia.toml, the catalogue can still be used.")
        except StoreError as error:
            self._error = error

    def require(self) -> None:
        if self._error:
            raise self._error

    def open(self, ledger: Ledger, base: str, held: ExitStack) -> tuple[Index, ServerAddress] | None:
        self.require()
        # While a writer is sending, each record is there in its old state or its new.
        is_behind = ledger.state("closed") or (outbox.is_waiting(ledger) and not self._is_being_written())
        if is_behind or not self._is_in_step(ledger, base):
            return None
        layout = layout_of(ledger, base)
        index: Index = ServerIndex(self.connection, layout)
        if self._pending:
            index = with_pending(index, self._pending, self.folder, ledger, base, held)
        return index, ServerAddress(self.connection.settings, layout, ledger.state("version"))

    def working_copy(self, ledger: Ledger, base: str, held: ExitStack) -> Store:
        return local_index(self.folder, ledger, base, held)

    def update(self, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
        self.require()
        self._advance = advance
        self._resends_all |= outdated is None
        self._add(outdated or Outdated())
        if self._pending.user_graphs:
            self._claim(layout_of(ledger, base), read_receipt(self.connection, base))

    def repair(self, ledger: Ledger, base: str) -> None:
        raise StoreError(f"the graphs on {self.connection.name} have just been changed by someone else. Try again.")

    def commit(self, ledger: Ledger, base: str, outdated: Outdated) -> None:
        self._add(outdated)
        if self._resends_all or 0 < len(self._pending.new) == ledger.record_count():
            self.require()
            ledger.set_state("sent", "")
        elif self._pending:
            self.require()
            self._check_literals(ledger, base)
            outbox.note(ledger, base, self._pending)
            if not all(map(ledger.record, self._pending.stale)):
                ledger.set_state("closed", _REMOVING)
            ledger.set_state("sent", f"{ledger.state('sent')} {uuid.uuid4().hex}")
        if not self._error:
            for name in ("generation", "base"):  # an embedded index, if there is one, is left behind
                ledger.set_state(name, "")
        outbox.save(ledger)
        if self._error:
            return
        try:
            if not ledger.state("sent"):
                self._queue_everything(ledger, base)
            self._send(ledger, base)
        except (ServerError, RefusedError) as error:
            raise StoreError(
                f"{error}. The change is safe in {self.folder}, but the server does not have all of it yet. "
                "The next pecia command sends the rest."
            ) from None

    def resend(self, ledger: Ledger, base: str) -> None:
        self._queue_everything(ledger, base)
        self._send(ledger, base)

    def _add(self, outdated: Outdated) -> None:
        self._pending.new |= outdated.new
        self._pending.stale |= outdated.stale
        self._pending.entity_keys |= outdated.entity_keys
        self._pending.user_graphs |= outdated.user_graphs

    def _is_in_step(self, ledger: Ledger, base: str) -> bool:
        """False if the server has been wiped, or either side has been restored from a backup."""
        receipt = read_receipt(self.connection, base)
        return receipt.catalogue == ledger.state("catalogue") and receipt.state in ledger.state("sent").split()

    def _is_being_written(self) -> bool:
        try:
            with FileLock(self.folder / LOCK, timeout=0):
                return False
        except OSError as error:
            return isinstance(error, Timeout)

    def _queue_everything(self, ledger: Ledger, base: str) -> None:
        connection, layout = self.connection, layout_of(ledger, base)
        catalogue, receipt = ledger.state("catalogue") or uuid.uuid4().hex, read_receipt(connection, base)
        there = ServerIndex(connection, Layout(base, receipt.user_graphs)).graphs()
        if there and receipt.catalogue != catalogue and not self._overwrites:
            raise StoreError(
                f"{connection.name} already holds another catalogue with the base {base}. Give this one a base of its "
                "own in pecia.toml, or run `pecia push --overwrite` to put it in the other's place."
            )
        self._claim(layout, receipt)
        if (old := ledger.state("sent base")) not in ("", base):
            self._clear(old, catalogue)
        names, state = Contents(ledger, base).names(), uuid.uuid4().hex
        ledger.execute("DELETE FROM outbox")
        outbox.note_graphs(ledger, {*names, *there} - {iris.absolute(base, INFERRED_GRAPH)})
        for name, value in {"catalogue": catalogue, "sent": state, "sent base": base, "closed": _FILLING}.items():
            ledger.set_state(name, value)
        outbox.save(ledger)
        write_receipt(connection, base, Receipt(catalogue, state, receipt.user_graphs | layout.user_graphs))

    def _clear(self, base: str, catalogue: str) -> None:
        if (receipt := read_receipt(self.connection, base)).catalogue == catalogue:
            layout = Layout(base, receipt.user_graphs)
            graphs = ServerIndex(self.connection, layout).graphs()
            outbox.drop(self.connection, [*graphs, *layout.stages, layout.receipt])

    def _send(self, ledger: Ledger, base: str) -> None:
        if not outbox.is_waiting(ledger):
            return
        layout, receipt = layout_of(ledger, base), read_receipt(self.connection, base)
        if not layout.user_graphs <= receipt.user_graphs:
            write_receipt(self.connection, base, replace(receipt, user_graphs=receipt.user_graphs | layout.user_graphs))
        outbox.Sender(self.connection, ledger, layout, ledger.state("closed") != _FILLING).run(self._advance)
        state = ledger.state("sent").split()[-1]
        write_receipt(self.connection, base, Receipt(ledger.state("catalogue"), state, layout.user_graphs))
        ledger.execute("DELETE FROM outbox")
        # A new version, since `pecia serve` may have kept what it read meanwhile.
        for name, value in {"sent": state, "closed": "", "version": uuid.uuid4().hex}.items():
            ledger.set_state(name, value)
        outbox.save(ledger)

    def _claim(self, layout: Layout, receipt: Receipt) -> None:
        """A user may give a graph any name, but must not overwrite one of the server's."""
        for graph in sorted(layout.user_graphs - receipt.user_graphs):
            if graph in layout.stages or QueryRunner(self.connection).ask(f"ASK {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"):
                raise EditError(f"the graph <{graph}> on {self.connection.name} is not this catalogue's. Name another.")

    def _check_literals(self, ledger: Ledger, base: str) -> None:
        """A value that the server will not take, such as "x"^^xsd:date, would stay in the outbox for ever."""
        typed = ledger.column("""SELECT DISTINCT object FROM own WHERE object LIKE '"%"^^<%>'""")
        if typed:
            stage = Layout(base).stages[0]
            try:
                self.connection.put(stage, "".join(f"<{stage}> <{stage}> {value} .\n" for value in typed).encode())
            except RefusedError as error:
                with suppress(RefusedError):
                    outbox.drop(self.connection, [stage])
                raise EditError(f"a value does not fit its datatype: {error}") from None


def layout_of(ledger: Ledger, base: str) -> Layout:
    named = (iris.iri_in(base, graph) for graph in ledger.column("SELECT DISTINCT graph FROM own") if graph)
    return Layout(base, frozenset(graph for graph in named if not Layout(base).holds(graph)))
