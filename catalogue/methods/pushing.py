"""Moving a catalogue to a SPARQL server."""

from dataclasses import dataclass
from functools import partial

from pecia.catalogue.methods.base import Base
from pecia.output.report import Report
from pecia.store import publication
from pecia.store.public_view.cache import redactions_of


@dataclass(slots=True)
class PushReport(Report):
    """The counts are the server's, and have been found to agree with the catalogue's."""

    endpoint: str
    records: int
    graphs: int
    statements: int
    nonpublic: int = 0  # the records that are drafts or have private parts, which the server does not hide


class Pushing(Base):
    def push(
        self,
        endpoint: str | None = None,
        *,
        update_endpoint: str | None = None,
        graph_store: str | None = None,
        user: str | None = None,
        password: str | None = None,
        overwrite: bool = False,
    ) -> PushReport:
        """Move the graph to a SPARQL server: this one, or else that of pecia.toml.

        What is given here is written to pecia.toml once the server has all statements. Another catalogue that is
        there with the same base is replaced only with `overwrite`.
        """
        from pecia.store.remote.push import push

        given = {"endpoint": endpoint, "update_endpoint": update_endpoint, "graph_store": graph_store}
        given |= {"user": user, "password": password}
        asked = {name: value for name, value in given.items() if value}
        counts = push(self._store, asked, overwrite, partial(self._progress, "Sending"))
        with self._store.read(with_index=False) as snapshot:
            private = (path for path, each in redactions_of(snapshot, False).items() if each.removed)
            return PushReport(*counts, len(publication.drafts(snapshot.ledger).union(private)))
