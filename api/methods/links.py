"""Linking entities and books, and reviewing the links."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pecia.api.methods.base import Base, PathLike, Paths, author_of, listed_paths
from pecia.graph.store.decisions import State

if TYPE_CHECKING:
    from pecia.api.linking.deciding import Decider
    from pecia.api.linking.reports import Link, LinkReport


class Links(Base):
    def link(
        self,
        *,
        authorities: Paths = (),
        services: str | Iterable[str] = (),
        types: str | Iterable[str] = (),
        limit: int | None = None,
        dry_run: bool = False,
        author: str | None = None,
    ) -> "LinkReport":
        """Link entities and books to each other, to the entries of `authorities`, and to what `services` know.

        What is safe is accepted, and the rest waits in `links("review")`. A service is asked of the `limit` most used
        names that have no identifier; with none, nothing touches the network.
        """
        from pecia.api.linking.running import link

        named, kinds = ([given] if isinstance(given, str) else list(given) for given in (services, types))
        return link(
            self._store, listed_paths([authorities]), named, kinds, limit, author_of(author), dry_run, self._progress
        )

    def links(self, state: str = "accepted") -> list["Link"]:
        """The links that are "accepted", "rejected" or waiting for "review"."""
        from pecia.api.linking.listing import listed

        with self._store.read(with_index=False) as snapshot:
            return listed(snapshot.ledger, snapshot.base, state)

    def accept(self, *ids: str, author: str | None = None) -> "LinkReport":
        return self._decide(lambda decider: decider.mark(ids, State.ACCEPTED), author)

    def reject(self, *ids: str, author: str | None = None) -> "LinkReport":
        return self._decide(lambda decider: decider.mark(ids, State.REJECTED), author)

    def review_links(self, path: PathLike, *, author: str | None = None) -> "LinkReport":
        """Read a CSV file in which the column `decision` says accept or reject of the link in the column `id`."""
        return self._decide(lambda decider: decider.review(Path(path)), author)

    def merge(self, one: str, other: str, *, author: str | None = None) -> "LinkReport":
        """Make one entity of two, or one book of two records. `other` may be an IRI in an authority file."""
        return self._decide(lambda decider: decider.merge(one, other), author)

    def split(self, one: str, other: str | None = None, *, author: str | None = None) -> "LinkReport":
        """Keep an entity or a record apart from one other, or from all that it has been joined to."""
        return self._decide(lambda decider: decider.split(one, other), author)

    def _decide(self, decide: Callable[["Decider"], "LinkReport"], author: str | None) -> "LinkReport":
        from pecia.api.linking.deciding import Decider

        with self._store.change() as change:
            report = decide(Decider(change, author_of(author)))
            if report.change:
                change.index(partial(self._progress, "Indexing"))
                change.commit()
        return report
