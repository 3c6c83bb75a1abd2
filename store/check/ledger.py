"""Checks what a ledger holds against itself, and works out again from the originals whatever can be."""

import hashlib
from array import array
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from pecia import iris
from pecia.edit.documents import current_document, read_document
from pecia.errors import Problem
from pecia.graph import entities
from pecia.graph.stored import Blob, Claims, Owner, ParsedList, ParsedRecord, StoredRecord, claims_of
from pecia.progress import OnProgress
from pecia.store import decisions
from pecia.store.check import CheckReport
from pecia.store.claims import ClaimResolver
from pecia.store.ledger import Ledger
from pecia.store.publication import STAMP

_FROM_CLAIMS = ("handles", "entities", "aliases", "held_apart")
_ELSEWHERE = "Ingest {} again, or restore a backup"


class LedgerCheck:
    def __init__(self, ledger: Ledger, base: str, folder: Path, report: CheckReport, progress: OnProgress) -> None:
        self._ledger, self._base, self._folder = ledger, base, folder
        self._report, self._progress = report, progress
        self._intact: set[str] = set()
        self._claims: Claims = {}
        self._cited: defaultdict[str, array[int]] = defaultdict(lambda: array("q"))
        self.has_changed = False  # anything that the index is made from
        self.is_indexable = True  # no record lacks its statements

    def mend(self) -> None:
        self._check_blobs()
        self._claims = {n: text for n, text in self._ledger.execute("SELECT id, claim FROM claims") if _fits(n, text)}
        for owner, number in self._ledger.execute("SELECT owner, claim FROM citations"):
            self._cited[owner].append(number)
        owners = {decisions.OWNER}
        everything: list[Owner] = [*self._ledger.records(), *self._ledger.lists()]
        for stored in everything:
            owners.add(stored.owner)
            self._check_owner(stored)
        self._check_references(owners)
        self._check_entities()

    def _check_blobs(self) -> None:
        ledger = self._ledger
        digests = ledger.column("SELECT digest FROM blobs")
        for done, digest in enumerate(digests, 1):
            if ledger.intact_blob(digest) is None:
                self._set_aside(digest)
            else:
                self._intact.add(digest)
            self._progress("Reading documents", done, len(digests))
        if (nothing := Blob.of(b"")).digest not in self._intact:
            self._intact.add(ledger.add_blob(nothing))

    def _set_aside(self, digest: str) -> None:
        """It would keep a good copy out, but an expert may yet get something from it."""
        packed = self._ledger.value("SELECT CAST(packed AS BLOB) FROM blobs WHERE digest = ?", digest)
        (self._folder / "damaged").mkdir(exist_ok=True)
        (self._folder / "damaged" / f"{''.join(filter(str.isalnum, digest))}.zlib").write_bytes(packed)
        self._ledger.execute("DELETE FROM blobs WHERE digest = ?", digest)

    def _check_owner(self, stored: Owner) -> None:
        source = iris.record(self._base, stored.path) if isinstance(stored, StoredRecord) else stored.source.shown
        lacks_statements = isinstance(stored, StoredRecord) and stored.statements not in self._intact
        lacks_claims = any(number not in self._claims for number in self._cited[stored.owner])
        lost = ["statements"] * lacks_statements + ["entries for people, places and terms"] * lacks_claims
        if lost and self._read_again(stored):
            message = f"{stored.name}: its {' and '.join(lost)} were damaged, and were read again from its document"
            self._report.mended.append(Problem(source, message))
            lost = []
        documents = {"original": stored.original, "edited version": stored.edited}
        documents["place in its file"] = stored.before if isinstance(stored, StoredRecord) else ""
        lost += [name for name, digest in documents.items() if digest and digest not in self._intact]
        if "statements" in lost:
            self.is_indexable = False
        if lost:
            again = stored.source.shown + " with --overwrite" * ("edited version" in lost)
            way_out = "; `pecia remove` gives it up" if "statements" in lost else ""
            message = f"{stored.name}: lost are its {', '.join(lost)}. {_ELSEWHERE.format(again)}{way_out}."
            self._report.damaged.append(Problem(source, message))

    def _read_again(self, stored: Owner) -> bool:
        parsed: ParsedRecord | ParsedList | None = None
        # Only an edit gives a record that came as RDF a document apart from its statements and claims.
        if (stored.edited or stored.original) in self._intact and (
            stored.edited or getattr(stored, "has_original", True)
        ):
            with suppress(Exception):  # a list that is not TEI cannot be read by itself
                parsed = read_document(current_document(self._ledger, stored), stored.source)[
                    stored.source.ordinal
                ].parsed
        if parsed is None:
            return False
        if isinstance(stored, StoredRecord) and isinstance(parsed, ParsedRecord):
            self._intact.add(statements := self._ledger.add_blob(parsed.statements))
            as_read = stored.as_read if stored.edited else statements
            self._ledger.put_record(stored._replace(statements=statements, as_read=as_read))
        self._claims |= parsed.claims
        self._cited[stored.owner] = array("q", parsed.claims)
        self.has_changed = True
        return True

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
            damaged.append(Problem(source, f"it is gone from the ledger. {_ELSEWHERE.format('its file')}."))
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
                damaged.append(Problem(location, f"what followed its last record is lost. {_ELSEWHERE.format('it')}."))

    def _check_entities(self) -> None:
        """They are worked out from nothing, as a first ingest does it."""
        ledger = self._ledger
        before = self._fingerprint()
        ledger.execute("SAVEPOINT entities")
        for table in ("claims", "citations", *_FROM_CLAIMS):
            ledger.execute(f"DELETE FROM {table}")
        book = ClaimResolver(ledger)
        for owner, numbers in self._cited.items():
            claims = {number: self._claims[number] for number in numbers if number in self._claims}
            book.add(claims)
            book.cite(owner, claims)
        book.resolve()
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


def _fits(number: int, text: str) -> bool:
    """The number of a claim is a digest of its text."""
    try:
        return claims_of([entities.decode(text)]) == {number: text}
    except (ValueError, LookupError, TypeError):
        return False
