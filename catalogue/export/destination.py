"""Which file of an export each record goes to, and whether the file that is there may be replaced."""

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
    """What has gone into a file of MARC. It is filled while the file is written."""

    sources: Counter[str] = field(default_factory=Counter)  # all records, by their location
    as_they_came: Counter[str] = field(default_factory=Counter)  # those in their own format and container
    is_whole: bool = False  # it has all that stood around the records in their file


class Destination:
    """`is_conversion` says that the ledger holds only the inputs of this command, and will be thrown away."""

    def __init__(self, output: Output, ledger: Ledger, is_conversion: bool) -> None:
        self._output, self._ledger, self._is_conversion = output, ledger, is_conversion
        self._folder, self._root = Folder(output.path), location_of(output.path).rstrip("/") + "/"

    def write_document(self, owners: Sequence[Owner], suffix: str | None, content: bytes) -> None:
        """A TEI or PCC document that goes out as it came, with its edits."""
        path = self._place(owners, owners[0].source.name, suffix, goes_home=True)
        if path.is_file() and path.read_bytes() == content:
            self._output.keep(path, digest_of(content), self._keys(owners))
        else:
            staged = self._stage_document(owners, path)
            staged.write_bytes(content)

    def document(self, owners: Sequence[Owner], suffix: str | None) -> Path:
        """The staged file for such a document, if its content is not known yet."""
        return self._stage_document(owners, self._place(owners, owners[0].source.name, suffix, goes_home=True))

    def _stage_document(self, owners: Sequence[Owner], path: Path) -> Path:
        is_whole = len(owners) >= owners[0].source.among
        return self._output.stage(path, partial(self._check_document, owners, is_whole), self._keys(owners))

    def built(self, record: StoredRecord, container: str, suffix: str) -> Path:
        """The staged file for a record that is built from its statements."""
        source = record.source
        # In the very folder that was read, a twin beside its source would be read as a second record.
        is_in_place = source.location == self._root + source.name and source.name.lower().endswith(suffix)
        goes_home = is_in_place and source.container == container and source.among == 1
        path = self._place([record], record.path.partition("/")[2] + suffix, None, goes_home)
        return self._output.stage(path, partial(self._check_built, record), self._keys([record]))

    def marc(self, first: StoredRecord, suffix: str | None, goes_home: bool, new: MarcContents) -> Path:
        """The staged file for a record, and those that came in one file with it."""
        records = list(self._ledger.records(location=first.source.location))
        path = self._place(records, first.source.name, suffix, goes_home)
        keys = self._keys(records) | {_source_key(first.source.location)}
        return self._output.stage(path, partial(self._check_marc, new, keys), keys)

    def open_marc(self, new: MarcContents) -> AbstractContextManager[BinaryIO]:
        """The export as one file. A source stays its records' own file, unless pecia made it in the first place."""
        path, keys = self._output.path, set[str]()
        if not self._is_conversion and self._is_source(path):
            history = self._output.log.entries(path.resolve())
            keys = set() if any(not entry.records for entry in history) else {_source_key(location_of(path))}
        return self._output.open(partial(self._check_marc, new, keys), keys)

    def _place(self, owners: Sequence[Owner], name: str, suffix: str | None, goes_home: bool) -> Path:
        location = owners[0].source.location
        is_taken = partial(self._is_anothers, owners)
        if goes_home and location.startswith(self._root):
            home = self._output.path / location.removeprefix(self._root)
            if home.is_file() and not is_taken(home):
                return home
        return self._folder.place(name, suffix, is_taken)

    def _is_anothers(self, owners: Sequence[Owner], path: Path) -> bool:
        """Whether a file is known as that of another record of this store. Then these get a name of their own."""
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
        """A file is a record's own if one key agrees, so that an edit or a move does not make it another's."""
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
        """What another store has written may have edits that this one lacks."""
        return any(entry.records & keys and entry.store in ("", self._output.log.store) for entry in written)

    def _is_source(self, path: Path) -> bool:
        return bool(self._ledger.count_in_file(location_of(path)))

    def _is_version(self, owners: Sequence[Owner], digest: str) -> bool:
        """Whether the store keeps this document, as the original of these records or in their history."""
        if any(digest in (owner.original, owner.edited, getattr(owner, "before", "")) for owner in owners):
            return True
        revised = owners_with_version(self._ledger, digest)
        return any(owner.owner in revised or digest in earlier_originals(self._ledger, owner.owner) for owner in owners)

    def _unless_own(self, old: Existing, keys: set[str]) -> str | None:
        if self._is_written_for(old.written, keys):
            return None
        if old.written:
            return "it holds another record, or the export of another store"
        if self._is_source(old.path):
            return "it has been changed since it was ingested, or holds another record; ingest it first"
        return CHANGED if old.history else _OTHERS

    def _check_document(self, owners: Sequence[Owner], is_whole: bool, old: Existing) -> str | None:
        is_version = self._is_version(owners, old.digest)
        reason = self._unless_own(old, self._keys(owners))
        if not is_whole and (self._is_source(old.path) or (is_version and reason)):
            return _LEFT_OUT
        return None if is_version else reason

    def _check_built(self, record: StoredRecord, old: Existing) -> str | None:
        reason = self._unless_own(old, self._keys([record]))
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
        reason = self._is_others_export(old) or is_earlier_output(old)
        if not self._is_source(old.path):
            return reason
        if reason or not old.written:
            return _INPUT if self._is_conversion else _CONVERTED
        converted = (r for r in self._ledger.records(location=location_of(old.path)) if r.has_original)
        return _CONVERTED if next(converted, None) and not self._is_conversion else None

    def _is_others_export(self, old: Existing, separator: bytes = b"\n") -> str | None:
        """It may be all that is left of that store, so it goes only if the new file has all that it has."""
        if not old.written or any(entry.store in ("", self._output.log.store) for entry in old.written):
            return None
        return "it is the export of another store" if is_earlier_output(replace(old, history=[]), separator) else None

    def _check_marc(self, new: MarcContents, keys: set[str], old: Existing) -> str | None:
        """`keys` is empty if the file is to be no record's own."""
        location = location_of(old.path)
        is_own = self._is_written_for(old.written, keys) if keys else any(not e.records for e in old.written)
        if self._is_source(old.path) and self._is_conversion:
            return None if is_own else _INPUT
        if held := self._ledger.count_in_file(location):
            if new.sources[location] < held:
                return _LEFT_OUT
            if new.as_they_came[location] < new.sources[location]:
                return _CONVERTED
            if is_own and not keys:
                return None
            if not (end := file_end(self._ledger, location)) or end[1] != held:
                return _LEFT_OUT
            if len(new.sources) > 1:
                return "it is the source of some records, and this export would add those of other files"
            if not new.is_whole and self._has_wrapping(location):
                return "it holds more than its records, which this export cannot write"
        if not keys and not held and (reason := self._is_others_export(old, _END_OF_MARC_RECORD)):
            return reason
        if is_own or self._is_as_ingested(new, old.digest):
            return None
        if keys or held:
            return self._unless_own(old, keys)
        return is_earlier_output(old, _END_OF_MARC_RECORD)

    def _has_wrapping(self, location: str) -> bool:
        around = {record.before for record in self._ledger.records(location=location)}
        around.update((file_end(self._ledger, location) or ())[:1])
        return any(self._ledger.blob(digest).strip() for digest in around)

    def _is_as_ingested(self, new: MarcContents, digest: str) -> bool:
        """Whether the new file has just the records of one that was ingested, and that one had this digest."""
        if len(new.sources) != 1 or new.sources != new.as_they_came:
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
