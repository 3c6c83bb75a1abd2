"""Linking entities and books, and reviewing the links."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pecia.catalogue.methods.base import Base, PathLike, Paths, listed_paths, user_named
from pecia.store.decisions import State

if TYPE_CHECKING:
    from pecia.catalogue.link.reports import Link, LinkReport
    from pecia.catalogue.link.review import Reviewer


class Links(Base):
    def link(
        self,
        *,
        authorities: Paths = (),
        services: str | Iterable[str] = (),
        types: str | Iterable[str] = (),
        limit: int | None = None,
        dry_run: bool = False,
        user: str | None = None,
    ) -> "LinkReport":
        """Link entities and books to each other, to the entries of `authorities`, and to what `services` know.

        What is safe is accepted, and the rest waits in `links("review")`. A service is asked of the `limit` most used
        names that have no identifier; with none, nothing touches the network.
        """
        from pecia.catalogue.link.run import link

        named, kinds = ([given] if isinstance(given, str) else list(given) for given in (services, types))
        return link(
            self._store, listed_paths([authorities]), named, kinds, limit, user_named(user), dry_run, self._progress
        )

    def links(self, state: str = "accepted") -> list["Link"]:
        """The links that are "accepted", "rejected" or waiting for "review"."""
        from pecia.catalogue.link.queue import listed

        with self._store.read(with_index=False) as snapshot:
            return listed(snapshot.ledger, snapshot.base, state)

    def accept(self, *ids: str, user: str | None = None) -> "LinkReport":
        """Accept links, each named by its `id`."""
        return self._decide(lambda reviewer: reviewer.mark(ids, State.ACCEPTED), user)

    def reject(self, *ids: str, user: str | None = None) -> "LinkReport":
        """Reject links, even accepted ones. They are not proposed again."""
        return self._decide(lambda reviewer: reviewer.mark(ids, State.REJECTED), user)

    def review(self, path: PathLike, *, user: str | None = None) -> "LinkReport":
        """Read a CSV file in which the column `decision` says accept or reject of the link in the column `id`."""
        from pecia.catalogue.link.queue import has_only_marks
        from pecia.output import Output

        report = self._decide(lambda reviewer: reviewer.review(Path(path)), user)
        if not report.rejected and has_only_marks(Path(path)):
            Output(Path(path), store=self.path).adopt()  # so the next queue may take its place
        return report

    def merge(self, one: str, other: str, *, user: str | None = None) -> "LinkReport":
        """Make one entity of two, or one book of two records. `other` may be an IRI in an authority file."""
        return self._decide(lambda reviewer: reviewer.merge(one, other), user)

    def split(self, one: str, other: str | None = None, *, user: str | None = None) -> "LinkReport":
        """Keep an entity or a record apart from one other, or from all that it has been joined to."""
        return self._decide(lambda reviewer: reviewer.split(one, other), user)

    def _decide(self, decide: Callable[["Reviewer"], "LinkReport"], user: str | None) -> "LinkReport":
        from pecia.catalogue.link.review import Reviewer

        with self._store.change() as change:
            report = decide(Reviewer(change, user_named(user)))
            if report.change:
                change.index(partial(self._progress, "Indexing"))
                change.commit()
        return report
