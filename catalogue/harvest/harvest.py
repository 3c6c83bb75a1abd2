"""One harvest: fetching what has changed, and afterwards noting how far it got."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from pecia.catalogue.harvest.repository import Offered, Repository
from pecia.catalogue.reports import IngestReport
from pecia.errors import InputError, Problem, Rejection
from pecia.model import keys
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.replacement import Replacement

_CHOOSING = ("metadataPrefix", "set", "from", "until")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")


class Harvest:
    """The address may have the arguments metadataPrefix, set, from and until. Each record becomes a file."""

    def __init__(self, address: str, folder: Path) -> None:
        plain, _, query = address.partition("#")[0].partition("?")
        given = {name: value for name, value in parse_qsl(query) if name != "verb"}
        own = {name: value for name, value in given.items() if name not in _CHOOSING}
        self._address, self.folder = address, folder
        self._chosen = {name: given[name] for name in _CHOOSING if name in given}
        self._repository = Repository(plain, own)
        self.label = plain.rstrip("/") + (f"?{urlencode(sorted(own.items()))}" if own else "")
        self._source = " ".join([self.label, given.get("set", ""), given.get("metadataPrefix", "")])
        self._deleted: set[str] = set()
        self._problems: list[Problem] = []
        self._prefix, self._is_whole = "", False

    def fetch(self, store: Store, progress: OnProgress, anew: bool) -> list[Path]:
        """If the repository fails half way, what has come is kept, and the next harvest asks for it again."""
        chosen, done = self._chosen, 0
        try:
            if not anew and "from" not in chosen and "until" not in chosen and (last := self._last(store)):
                chosen = {"metadataPrefix": last[0], **chosen}
                chosen["from"] = last[1] if self._repository.has_seconds() else last[1][:10]
            self._prefix = chosen.get("metadataPrefix") or self._repository.best_prefix()
            for page in self._repository.pages({**chosen, "metadataPrefix": self._prefix}):
                for record in page.records:
                    self._keep(record)
                done += len(page.records)
                progress("Harvesting", done, max(done, page.total))
            self._is_whole = True
        except InputError as error:
            self._problems.append(Rejection(self._address, f"after {done:,} records, {error}" if done else str(error)))
        if self._repository.has_dropped_controls:
            self._problems.append(Problem(self._address, "control characters, which XML forbids, were read as spaces"))
        return sorted(self.folder.iterdir())

    def _last(self, store: Store) -> tuple[str, str] | None:
        if not store.exists():
            return None
        with store.read(with_index=False) as snapshot:
            query = "SELECT prefix, since FROM harvests WHERE source = ?"
            row: tuple[str, str] | None = snapshot.ledger.execute(query, self._source).fetchone()
        return row

    def _keep(self, record: Offered) -> None:
        """A record that changes during a harvest may come twice; the later state counts."""
        file = self.folder / f"{keys.segment(record.identifier[-50:])}-{keys.digest(record.identifier)}.xml"
        if not record.identifier or not (record.is_deleted or record.metadata):
            lack = f"record {record.identifier} has no metadata" if record.identifier else "a record has no identifier"
            self._problems.append(Rejection(self._address, lack))
        elif record.is_deleted:
            self._deleted.add(file.name)
            file.unlink(missing_ok=True)
        else:
            self._deleted.discard(file.name)
            file.write_bytes(record.metadata)

    def finish(self, store: Store, report: IngestReport, progress: OnProgress, user: str, overwrite: bool) -> None:
        """Once the files have been read: take out what the repository has deleted."""
        for problem in self._problems:
            (report.rejected if isinstance(problem, Rejection) else report.warnings).append(problem)
        report.harvests += self._is_whole
        if not store.exists() or not (self._is_whole or self._deleted):
            return
        with store.change() as change:
            ledger, entry = change.ledger, Replacement(change, user, "remove", f"deleted at {self.label}")
            for record in [r for name in self._deleted for r in ledger.records(location=f"{self.label}/{name}")]:
                if record.edited and not overwrite:
                    message = f"record {record.name} has been deleted there, but stays, as it has been edited here"
                    report.warnings.append(Problem(self._address, f"{message}. `pecia remove` takes it out."))
                else:
                    entry.remove(record)
                    report.removed += 1
            asked = _TIME.match(self._repository.first_asked)
            if self._is_whole and asked and self._chosen.keys().isdisjoint(("from", "until")):
                ledger.execute(
                    "INSERT OR REPLACE INTO harvests VALUES (?, ?, ?)", self._source, self._prefix, f"{asked[0]}Z"
                )
            change.resolve()
            change.index(partial(progress, "Indexing"))
            change.commit()


@contextmanager
def harvested(
    store: Store, given: Iterable[str | os.PathLike[str]], progress: OnProgress, anew: bool
) -> Iterator[tuple[list[Path], list[Harvest]]]:
    """The paths among what is given, with the files fetched from its web addresses; and the harvests to finish."""
    paths: list[Path] = []
    harvests: list[Harvest] = []
    with ExitStack() as held:
        for each in given:
            if isinstance(each, str) and each.lower().startswith(("http://", "https://")):
                folder = held.enter_context(tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True))
                harvests.append(Harvest(each, Path(folder).resolve()))
                paths += harvests[-1].fetch(store, progress, anew)
            else:
                paths.append(Path(each))
        yield paths, harvests
