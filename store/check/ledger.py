"""Verifies what is primary in a ledger (documents and history), and rebuilds the statements and entities from it."""

import hashlib
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Protocol

from pecia import iris
from pecia.errors import Problem
from pecia.graph import entities
from pecia.graph.stored import Blob, Claims, Owner, StoredRecord, claims_of
from pecia.progress import OnProgress
from pecia.store import Change, decisions
from pecia.store.check import CheckReport
from pecia.store.claims import ClaimResolver
from pecia.store.datestamps import STAMP
from pecia.store.ledger import Ledger
from pecia.store.migrations import READING_VERSION
from pecia.store.replacement import Replacement

_FROM_CLAIMS = ("handles", "entities", "aliases", "held_apart")
_ADVICE = "Ingest {} again, or restore a backup"


class FreshReading(Protocol):
    """A record or a list as its document gives it."""

    @property
    def owner(self) -> Owner: ...
    @property
    def claims(self) -> Claims: ...
    @property
    def statements(self) -> Blob | None: ...
    @property
    def failure(self) -> str: ...


ReadDocuments = Callable[[Ledger, Iterable[tuple[Owner, Claims | None]]], Iterator[FreshReading]]


class LedgerCheck:
    def __init__(self, change: Change, folder: Path, report: CheckReport, progress: OnProgress) -> None:
        self._ledger, self._base, self._folder = change.ledger, change.base, folder
        self._report, self._progress = report, progress
        self._replacement = Replacement(change, "pecia", "check", "check")
        self._intact: set[str] = set()
        self._claims: Claims = {}
        self._cited: defaultdict[str, array[int]] = defaultdict(lambda: array("q"))
        self.has_changed = False  # anything that the index is made from
        self.is_indexable = True  # no record lacks its statements

    def run(self, read_documents: ReadDocuments) -> None:
        ledger = self._ledger
        owners: list[Owner] = [*ledger.records(), *ledger.lists()]
        self._check_blobs()
        self._check_claims()
        self._check_references({decisions.OWNER, *(stored.owner for stored in owners)})
        # The upgrade that follows reads an old store again, and needs its old statements to see what has moved.
        is_old = int(ledger.state("reading") or 0) < READING_VERSION
        to_read = list(filter(self._damaged_parts, owners)) if is_old else owners
        readings = read_documents(ledger, ((stored, None) for stored in to_read))
        for done, (stored, fresh) in enumerate(zip(to_read, readings, strict=True), 1):
            if not fresh.failure:
                self._rebuild(stored, fresh)
            self._progress("Reading the originals again", done, len(to_read))
        owners = [*ledger.records(), *ledger.lists()]
        for stored in owners:
            self._report_losses(stored)
        self._report.mended += self._replacement.warnings
        self._rebuild_entities()

    def _check_blobs(self) -> None:
        ledger = self._ledger
        digests = ledger.column("SELECT digest FROM blobs")
        for done, digest in enumerate(digests, 1):
            if ledger.intact_blob(digest) is None:
                self._set_aside(digest)
            else:
                self._intact.add(digest)
            self._progress("Verifying documents", done, len(digests))
        if (nothing := Blob.of(b"")).digest not in self._intact:
            self._intact.add(ledger.add_blob(nothing))

    def _set_aside(self, digest: str) -> None:
        """Move a damaged blob to a file: in the ledger it would keep a good copy out."""
        packed = self._ledger.value("SELECT CAST(packed AS BLOB) FROM blobs WHERE digest = ?", digest)
        (self._folder / "damaged").mkdir(exist_ok=True)
        (self._folder / "damaged" / f"{''.join(filter(str.isalnum, digest))}.zlib").write_bytes(packed)
        self._ledger.execute("DELETE FROM blobs WHERE digest = ?", digest)

    def _check_claims(self) -> None:
        ledger = self._ledger
        for number, text in ledger.execute("SELECT id, claim FROM claims").fetchall():
            if _is_intact_claim(number, text):
                self._claims[number] = text
            else:
                ledger.execute("DELETE FROM claims WHERE id = ?", number)
        for owner, number in ledger.execute("SELECT owner, claim FROM citations"):
            self._cited[owner].append(number)

    def _source(self, stored: Owner) -> str:
        return iris.record(self._base, stored.path) if isinstance(stored, StoredRecord) else stored.source.shown

    def _damaged_parts(self, stored: Owner) -> list[str]:
        parts = ["statements"] if isinstance(stored, StoredRecord) and stored.statements not in self._intact else []
        if any(number not in self._claims for number in self._cited[stored.owner]):
            parts.append("entries for people, places and terms")
        return parts

    def _rebuild(self, stored: Owner, fresh: FreshReading) -> None:
        ledger, cited = self._ledger, set(self._cited[stored.owner])
        known = ledger.claims(stored.owner)
        if fresh.claims == known and len(known) < len(cited):
            return  # it came as RDF or from a table, and no document has the entries that are lost
        differs = fresh.claims != known
        self._claims |= fresh.claims
        self._cited[stored.owner] = array("q", fresh.claims)
        if isinstance(stored, StoredRecord) and isinstance(fresh.owner, StoredRecord) and fresh.statements:
            new = fresh.owner._replace(natural_path=stored.natural_path)
            had_statements = stored.statements in self._intact
            if new != stored or not had_statements:
                differs = True
                self._intact.add(ledger.add_blob(fresh.statements))
                ledger.put_record(new)
                if had_statements:
                    self._replacement.follow_statements(stored, new)
        if differs:
            self.has_changed = True
            message = f"{stored.name}: what follows from its document was damaged or out of date, and was rebuilt"
            self._report.mended.append(Problem(self._source(stored), message))

    def _report_losses(self, stored: Owner) -> None:
        documents = {"original": stored.original, "edited version": stored.edited}
        documents["place in its file"] = stored.before if isinstance(stored, StoredRecord) else ""
        lost = self._damaged_parts(stored)
        lost += [name for name, digest in documents.items() if digest and digest not in self._intact]
        if "statements" in lost:
            self.is_indexable = False
        if lost:
            again = stored.source.shown + (" with --overwrite" if "edited version" in lost else "")
            way_out = "; `pecia remove` gives it up" if "statements" in lost else ""
            message = f"{stored.name}: lost are its {', '.join(lost)}. {_ADVICE.format(again)}{way_out}."
            self._report.damaged.append(Problem(self._source(stored), message))

    def _check_references(self, owners: set[str]) -> None:
        ledger, damaged = self._ledger, self._report.damaged
        now = datetime.now(UTC).strftime(STAMP)
        published = ledger.column("SELECT path FROM datestamps WHERE content != ''")
        for owner in sorted({*self._cited, *published, *ledger.column("SELECT path FROM drafts")} - owners):
            self._cited.pop(owner, None)
            ledger.execute("DELETE FROM drafts WHERE path = ?", owner)
            ledger.execute("UPDATE datestamps SET time = ?, content = '' WHERE path = ?", now, owner)
            self.has_changed = True
            source = owner if owner.startswith("list:") else iris.record(self._base, owner)
            damaged.append(Problem(source, f"it is gone from the ledger. {_ADVICE.format('its file')}."))
        versions = (
            "SELECT change, name, before, after FROM revisions "
            "UNION SELECT change, name, original, edited FROM former_records"
        )
        for number, name, *digests in ledger.execute(versions):
            if not self._intact.issuperset(filter(None, digests)):
                message = f"{name}: a version from change {number} is lost, so that change cannot be shown or undone"
                damaged.append(Problem("the history", message))
        logged = "SELECT change FROM revisions UNION SELECT change FROM decisions EXCEPT SELECT number FROM changes"
        damaged += (Problem("the history", f"who made change {n}, and when, is lost") for n in ledger.column(logged))
        for location, after in ledger.execute("SELECT location, after FROM file_ends").fetchall():
            if after not in self._intact:
                ledger.execute("DELETE FROM file_ends WHERE location = ?", location)
                damaged.append(Problem(location, f"what followed its last record is lost. {_ADVICE.format('it')}."))

    def _rebuild_entities(self) -> None:
        """From nothing, as a first ingest does. The ledger is left untouched if they come out the same."""
        ledger = self._ledger
        before = self._fingerprint()
        ledger.execute("SAVEPOINT entities")
        for table in ("claims", "citations", *_FROM_CLAIMS):
            ledger.execute(f"DELETE FROM {table}")
        resolver = ClaimResolver(ledger)
        for owner, numbers in self._cited.items():
            claims = {number: self._claims[number] for number in numbers if number in self._claims}
            resolver.add(claims)
            resolver.cite(owner, claims)
        resolver.resolve()
        if self._fingerprint() != before:
            self.has_changed = True
            self._report.mended.append(Problem("the entities", "they were worked out again from the records"))
        elif not self.has_changed:
            ledger.execute("ROLLBACK TO entities")
        ledger.execute("RELEASE entities")

    def _fingerprint(self) -> bytes:
        found = hashlib.sha256()
        for table in _FROM_CLAIMS:
            for row in self._ledger.execute(f"SELECT * FROM {table} ORDER BY 1, 2"):
                found.update(repr(row).encode())
        return found.digest()


def _is_intact_claim(number: int, text: str) -> bool:
    """The number of a claim is a digest of its text."""
    try:
        return claims_of([entities.decode(text)]) == {number: text}
    except (ValueError, LookupError, TypeError):
        return False
