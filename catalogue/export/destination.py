"""Choose the file for each exported record, and decide whether an existing file may be overwritten.

Each `_check_*` method returns the reason why the existing file must be kept, or None if it may be overwritten.
"""

import hashlib
from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from pecia.graph.stored import Owner, StoredRecord
from pecia.model.keys import digest_of
from pecia.output import CHANGED, Existing, Output, digest_of_file, is_earlier_output
from pecia.output.file_names import Folder, location_of, printable
from pecia.output.log import LogEntry, key_of
from pecia.store.former_records import earlier_originals, file_end
from pecia.store.history import owners_with_version
from pecia.store.ledger import Ledger

_END_OF_MARC_RECORD = rb"\x1d|</(?:[\w.-]+:)?record>|<collection[^>]*>"
_INPUT = "it is an input of this command"
_LEFT_OUT = "it holds records that were rejected or removed, or that this export leaves out"
_CONVERTED = "it is the source of records, and this export would replace it with another form"
_OTHERS = "it holds another record, or work that the store lacks"


@dataclass(slots=True)
class MarcContents:
    """Counts what is written to a MARC file, for the check made before it overwrites another."""

    sources: Counter[str] = field(default_factory=Counter)  # all records, by their location
    unconverted: Counter[str] = field(default_factory=Counter)  # those in their own format and container
    is_whole: bool = False  # it has all that stood around the records in their file


class Destination:
    """`is_conversion` says that the ledger holds only the inputs of this command, and will be thrown away."""

    def __init__(self, output: Output, ledger: Ledger, is_conversion: bool) -> None:
        self._output, self._ledger, self._is_conversion = output, ledger, is_conversion
        self._folder, self._root = Folder(output.path), location_of(output.path).rstrip("/") + "/"

    def write_document(self, owners: Sequence[Owner], suffix: str | None, content: bytes) -> None:
        """Write an original TEI or PCC document with its edits. An equal file is left untouched."""
        path = self._place(owners, owners[0].source.name, suffix, may_replace_source=True)
        if path.is_file() and path.read_bytes() == content:
            self._output.keep(path, digest_of(content), self._keys(owners))
        else:
            staged = self._stage_at(owners, path)
            staged.write_bytes(content)

    def stage_document(self, owners: Sequence[Owner], suffix: str | None) -> Path:
        """Return the staged file for an original document whose content is not final yet."""
        return self._stage_at(owners, self._place(owners, owners[0].source.name, suffix, may_replace_source=True))

    def _stage_at(self, owners: Sequence[Owner], path: Path) -> Path:
        is_whole = len(owners) >= owners[0].source.among
        return self._output.stage(path, partial(self._check_document, owners, is_whole), self._keys(owners))

    def stage_built(self, record: StoredRecord, container: str, suffix: str) -> Path:
        """Return the staged file for a record that is built from its statements."""
        source = record.source
        # In the very folder that was read, a second file beside the source would be read as a second record.
        is_in_place = source.location == self._root + source.name and source.name.lower().endswith(suffix)
        may_replace_source = is_in_place and source.container == container and source.among == 1
        path = self._place([record], record.path.partition("/")[2] + suffix, None, may_replace_source)
        return self._output.stage(path, partial(self._check_built, record), self._keys([record]))

    def stage_marc(self, first: StoredRecord, suffix: str | None, may_replace_source: bool, new: MarcContents) -> Path:
        """Return the staged file for the MARC records that came in one file with `first`."""
        records = list(self._ledger.records(location=first.source.location))
        path = self._place(records, first.source.name, suffix, may_replace_source)
        keys = self._keys(records) | {_source_key(first.source.location)}
        return self._output.stage(path, partial(self._check_marc, new, keys), keys)

    def open_marc(self, new: MarcContents) -> AbstractContextManager[BinaryIO]:
        """Open the single file of a MARC export. A source file stays tied to its records, unless pecia wrote it."""
        path, keys = self._output.path, set[str]()
        if not self._is_conversion and self._is_source(path):
            history = self._output.log.entries(path.resolve())
            keys = set() if any(not entry.records for entry in history) else {_source_key(location_of(path))}
        return self._output.open(partial(self._check_marc, new, keys), keys)

    def _place(self, owners: Sequence[Owner], name: str, suffix: str | None, may_replace_source: bool) -> Path:
        location = owners[0].source.location
        is_taken = partial(self._belongs_to_another_record, owners)
        if may_replace_source and location.startswith(self._root):
            home = self._output.path / location.removeprefix(self._root)
            if home.is_file() and not is_taken(home):
                return home
        return self._folder.place(name, suffix, is_taken)

    def _belongs_to_another_record(self, owners: Sequence[Owner], path: Path) -> bool:
        """Whether a file is that of another record of this store, so that `owners` need another name."""
        if self._output.has(path):
            return True
        if self._is_conversion or not path.is_file():
            return False
        real = self._output.real(path)
        location = printable(real.as_posix())
        if location != owners[0].source.location and self._ledger.count_in_file(location):
            return True
        if self._is_version(owners, digest := digest_of_file(path)):
            return False
        written = [entry for entry in self._output.log.entries(real) if entry.digest == digest]
        if self._is_written_for(written, self._keys(owners)):
            return False
        is_exported = any(entry.records and entry.store == self._output.log.store for entry in written)
        return is_exported or self._ledger.has_document(digest)

    def _keys(self, owners: Sequence[Owner]) -> set[str]:
        """The keys under which the output log ties a file to records. One match is enough, to allow for edits."""
        keys = set()
        for owner in owners:
            if not self._is_conversion:
                keys.add(owner.owner)
            if isinstance(owner, StoredRecord):
                about = owner.description
                keys.add(repr((about.catalogue, about.identifier, about.shelfmark, about.title)))
                if self._is_conversion:
                    names = filter(None, (about.identifier, about.shelfmark, about.title))
                    keys.update(repr((owner.source.location, name)) for name in list(names) or [""])
        return set(map(key_of, keys))

    def _is_written_for(self, written: list[LogEntry], keys: set[str]) -> bool:
        """Whether this store wrote the file for these records. Another store's file may have other edits."""
        return any(entry.records & keys and entry.store in ("", self._output.log.store) for entry in written)

    def _is_source(self, path: Path) -> bool:
        return bool(self._ledger.count_in_file(location_of(path)))

    def _is_version(self, owners: Sequence[Owner], digest: str) -> bool:
        """Whether the store keeps this document, as the original of these records or in their history."""
        if any(digest in (owner.original, owner.edited, getattr(owner, "before", "")) for owner in owners):
            return True
        revised = owners_with_version(self._ledger, digest)
        return any(owner.owner in revised or digest in earlier_originals(self._ledger, owner.owner) for owner in owners)

    def _reason_to_keep(self, old: Existing, keys: set[str]) -> str | None:
        if self._is_written_for(old.written, keys):
            return None
        if old.written:
            return "it holds another record, or the export of another store"
        if self._is_source(old.path):
            return "it has been changed since it was ingested, or holds another record; ingest it first"
        return CHANGED if old.history else _OTHERS

    def _check_document(self, owners: Sequence[Owner], is_whole: bool, old: Existing) -> str | None:
        is_version = self._is_version(owners, old.digest)
        reason = self._reason_to_keep(old, self._keys(owners))
        if not is_whole and (self._is_source(old.path) or (is_version and reason)):
            return _LEFT_OUT
        return None if is_version else reason

    def _check_built(self, record: StoredRecord, old: Existing) -> str | None:
        reason = self._reason_to_keep(old, self._keys([record]))
        if self._is_source(old.path):
            if not self._is_conversion:
                return _CONVERTED
            if reason or self._is_named(old):
                return _INPUT
        return reason and (_CONVERTED if self._is_version([record], old.digest) else reason)

    def _is_named(self, old: Existing) -> bool:
        """Whether an input was found by naming the output or a part of it, and not as in `convert . -o out`."""
        names = (record.source.name for record in self._ledger.records(location=location_of(old.path)))
        return any(len(self._root + name) <= len(location_of(old.path)) for name in names)

    def check_file(self, old: Existing) -> str | None:
        """The check for an export as one file, in any format but MARC."""
        reason = self._check_other_store(old) or is_earlier_output(old)
        if not self._is_source(old.path):
            return reason
        if reason or not old.written:
            return _INPUT if self._is_conversion else _CONVERTED
        converted = (r for r in self._ledger.records(location=location_of(old.path)) if r.has_original)
        return _CONVERTED if next(converted, None) and not self._is_conversion else None

    def _check_other_store(self, old: Existing, separator: bytes = b"\n") -> str | None:
        """Keep another store's export, which may be its only copy, unless the new file has all its content."""
        if not old.written or any(entry.store in ("", self._output.log.store) for entry in old.written):
            return None
        return "it is the export of another store" if is_earlier_output(replace(old, history=[]), separator) else None

    def _check_marc(self, new: MarcContents, keys: set[str], old: Existing) -> str | None:
        """Check a MARC file. `keys` is empty if the file is not tied to particular records."""
        location = location_of(old.path)
        is_own = self._is_written_for(old.written, keys) if keys else any(not e.records for e in old.written)
        if self._is_source(old.path) and self._is_conversion:
            return None if is_own else _INPUT
        if stored_count := self._ledger.count_in_file(location):
            if new.sources[location] < stored_count:
                return _LEFT_OUT
            if new.unconverted[location] < new.sources[location]:
                return _CONVERTED
            if is_own and not keys:
                return None
            if not (end := file_end(self._ledger, location)) or end[1] != stored_count:
                return _LEFT_OUT
            if len(new.sources) > 1:
                return "it is the source of some records, and this export would add those of other files"
            if not new.is_whole and self._has_wrapping(location):
                return "it holds more than its records, which this export cannot write"
        if not keys and not stored_count and (reason := self._check_other_store(old, _END_OF_MARC_RECORD)):
            return reason
        if is_own or self._is_as_ingested(new, old.digest):
            return None
        if keys or stored_count:
            return self._reason_to_keep(old, keys)
        return is_earlier_output(old, _END_OF_MARC_RECORD)

    def _has_wrapping(self, location: str) -> bool:
        around = {record.before for record in self._ledger.records(location=location)}
        around.update((file_end(self._ledger, location) or ())[:1])
        return any(self._ledger.blob(digest).strip() for digest in around)

    def _is_as_ingested(self, new: MarcContents, digest: str) -> bool:
        """Whether the file with this digest is one that was ingested, and the new file has exactly its records."""
        if len(new.sources) != 1 or new.sources != new.unconverted:
            return False
        ledger, [(location, count)], found = self._ledger, new.sources.items(), hashlib.sha256()
        end = file_end(ledger, location)
        if not end or end[1] != count or (not new.is_whole and self._has_wrapping(location)):
            return False
        for record in ledger.records(location=location):
            found.update(ledger.blob(record.before) + ledger.blob(record.original))
        found.update(ledger.blob(end[0]))
        return found.hexdigest().startswith(digest)


def _source_key(location: str) -> str:
    return key_of(f"file {location}")
