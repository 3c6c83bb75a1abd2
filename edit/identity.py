"""Gives each record of an ingest its path: that of the record that it replaces, or else a new one.

Files are taken one after the other, each against the store and the files before it. So one command and several give
the same catalogue.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count, groupby, islice
from pathlib import PurePosixPath

from pecia.edit.same_book import Comparison, Verdict, shelfmark_key
from pecia.errors import Problem
from pecia.formats.registry import format_of
from pecia.graph.stored import StoredRecord
from pecia.model import keys
from pecia.store import former_records, history
from pecia.store.ledger import Ledger

_MOST_COMPARED = 8  # for each key: a thousand files may share the xml:id of their template
_ANY_FILE = ""
_STAMP = re.compile(r'ms:source "\w+:005" ; ms:wording "(\d+)')

Unedited = Callable[[StoredRecord], StoredRecord]
"""Gives an edited record as its original has it, with those statements in the ledger."""


@dataclass(slots=True, eq=False)
class Slot:
    """One record of the catalogue: as it is stored, and as the files of this ingest have it."""

    path: str
    stored: StoredRecord | None = None
    versions: list[int] = field(default_factory=list)  # indexes of the records that were read
    twin_of: str = ""  # the path of a record that may be of the same book


class PathAssigner:
    """The records have their natural path as their path."""

    def __init__(self, ledger: Ledger, records: list[StoredRecord], unedited: Unedited) -> None:
        self._ledger, self._records, self._unedited = ledger, records, lru_cache(maxsize=64)(unedited)
        self.warnings: list[Problem] = []
        self._slots: dict[str, Slot] = {}
        self._by_key: defaultdict[Hashable, dict[Slot, None]] = defaultdict(dict)
        self._placed: dict[int, Slot] = {}
        self._came_from: dict[int, str] = {}  # the file that had the record until then
        self._files_in: defaultdict[Slot, set[str]] = defaultdict(set)
        self._loaded: set[Hashable] = set()
        self._stored_in: defaultdict[str, list[Slot]] = defaultdict(list)  # by location
        self._numbers: defaultdict[str, count[int]] = defaultdict(lambda: count(1))
        self._statements = lru_cache(maxsize=256)(lambda digest: ledger.blob(digest).decode())
        self._has_history = bool(history.last_number(ledger))
        files = list(self._files())
        if not ledger.is_empty():
            self._load_candidates()
            # What has not changed is settled first, or a new file might take the place of one that has been renamed.
            for key in (_same_place, _same_content):
                for file in files:
                    self._match_unchanged(file, key)
        for file in files:
            self._place_file(file)
        for file in files:
            self._warn_of_missing(file)

    @property
    def slots(self) -> list[Slot]:
        """Those that records have arrived for."""
        return [slot for slot in self._slots.values() if slot.versions]

    def latest(self, slot: Slot, rank: Callable[[str], int], is_former: Callable[[StoredRecord], bool]) -> int:
        """Of the versions of one record: that of the file named last, else one that is new here, else the newest."""

        def order(index: int) -> tuple[object, ...]:
            record = self._records[index]
            stamp = _STAMP.search(self._statements(record.statements))
            is_stored = bool(slot.stored and slot.stored.original == record.original)
            is_current = is_stored or not is_former(record._replace(path=slot.path))
            source = record.source
            return record.has_original, rank(source.location), is_current, stamp[1] if stamp else "", source.name

        return slot.versions[0] if len(slot.versions) == 1 else max(reversed(slot.versions), key=order)

    def _files(self) -> Iterator[list[int]]:
        def place(index: int) -> tuple[str, str, int]:
            source = self._records[index].source
            return source.name, source.location, source.ordinal

        for _, indexes in groupby(sorted(range(len(self._records)), key=place), lambda index: place(index)[:2]):
            # An archive may hold one member twice.
            yield list({(place(i), self._records[i].statements): i for i in indexes}.values())

    def _load_candidates(self) -> None:
        ledger = self._ledger
        for record in self._records:
            about = record.description
            filters = [
                {"natural_path": record.natural_path},
                {"path": record.natural_path},
                {"location": record.source.location},
            ]
            if about.identifier:
                filters.append({"identifier": about.identifier})
            else:
                filters.append({"statements": record.statements})
                filters.append({"catalogue": about.catalogue, "shelfmark": about.shelfmark, "identifier": ""})
                self._load(record.original, former_records.records_with_original(ledger, record.original))
            for columns in filters:
                self._load(tuple(columns.items()), ledger.records(**columns))

    def _load(self, key: Hashable, records: Iterable[StoredRecord]) -> None:
        """`records` is not read if those of this key have been."""
        if key in self._loaded:
            return
        self._loaded.add(key)
        for record in records:
            if record.path not in self._slots:
                slot = self._slots[record.path] = Slot(record.path, record)
                self._stored_in[record.source.location].append(slot)
                self._index(slot, record)
                for digest in former_records.earlier_originals(self._ledger, record.path) if self._has_history else ():
                    self._by_key[_original_key(record._replace(original=digest))][slot] = None

    def _index(self, slot: Slot, record: StoredRecord) -> None:
        for key in (*_same_place(record), *_same_content(record), *_all_keys(record)):
            self._by_key[key][slot] = None
        self._by_key["natural", slot.path][slot] = None

    def _now(self, slot: Slot) -> StoredRecord:
        record = self._records[slot.versions[-1]] if slot.versions else slot.stored
        assert record
        return record

    def _take(self, index: int, slot: Slot) -> None:
        record = self._records[index]
        self._placed[index] = slot
        if slot.stored or slot.versions:
            self._came_from[index] = self._now(slot).source.location
        self._files_in[slot].add(record.source.location)
        slot.versions.append(index)
        if not slot.stored or record.original != slot.stored.original:
            self._index(slot, record)

    def _is_free(self, slot: Slot, record: StoredRecord) -> bool:
        """The same record in two files is one record; twice in one file, it is two."""
        return record.source.location not in self._files_in.get(slot, ())

    def _match_unchanged(self, file: list[int], keys_of: Callable[[StoredRecord], Iterable[Hashable]]) -> None:
        waiting: dict[Hashable, Iterator[Slot]] = {}  # so that many equal records do not pass the same slots again
        for index in file:
            record = self._records[index]
            for key in () if index in self._placed else keys_of(record):
                if key not in waiting and key in self._by_key:
                    waiting[key] = iter(list(self._by_key[key]))
                if slot := next((s for s in waiting.get(key, ()) if self._is_free(s, record)), None):
                    self._take(index, slot)
                    break

    def _place_file(self, file: list[int]) -> None:
        self._match_unchanged(file, _same_content)
        self._match(file, _identifier_keys)
        self._match(file, _other_keys)
        if any(index not in self._placed for index in file) and (earlier := self._earlier_states(file)):
            self._match(file, _all_keys, earlier)
        new = [index for index in file if index not in self._placed]
        namesakes = Counter(self._records[index].natural_path for index in file)
        for index in new:
            self._place_new(index, namesakes[self._records[index].natural_path] > 1)

    def _earlier_states(self, file: list[int]) -> set[str]:
        """The files of which this one is a later state, as it has most of their records."""
        location = self._records[file[0]].source.location
        found = Counter(self._came_from[index] for index in file if index in self._came_from)
        earlier = {other for other, number in found.items() if number > 1 and 2 * number > len(file)}
        stored = [self._now(slot) for slot in self._stored_in.get(location, ())]
        titles = [record.description.title for record in stored]
        # With new shelfmarks throughout, only the titles in their order are left to go by.
        has_same_titles = len(set(titles)) > 2 and titles == [self._records[index].description.title for index in file]
        if has_same_titles or (stored and 2 * found[location] >= min(len(stored), len(file))):
            earlier.add(location)
        if 2 * found.total() >= len(file):  # the library's numbers are stable, whichever files they have come in
            earlier.add(_ANY_FILE)
        return earlier

    def _candidates(self, record: StoredRecord, keys_of: Callable[[StoredRecord], Iterable[Hashable]]) -> list[Slot]:
        found = (slot for key in keys_of(record) for slot in islice(self._by_key.get(key, ()), _MOST_COMPARED))
        return list(dict.fromkeys(found))

    def _compare(self, slot: Slot, record: StoredRecord) -> Comparison:
        return Comparison(self._now(slot), record, self._statements)

    def _match(
        self, file: list[int], keys_of: Callable[[StoredRecord], Iterable[Hashable]], earlier: Container[str] = ()
    ) -> None:
        """`earlier` are the files of which this one is a later state."""
        pairs: list[tuple[int, Slot, Comparison]] = []
        for index in file:
            record = self._records[index]
            is_numbered = _ANY_FILE in earlier and format_of(record.source).has_fields
            for slot in () if index in self._placed else self._candidates(record, keys_of):
                old = self._now(slot)
                if not self._is_free(slot, record) or old.description.format != record.description.format:
                    continue
                has_same_number = (
                    is_numbered and bool(old.description.identifier) and old.natural_path == record.natural_path
                )
                is_later_state = has_same_number or old.source.location in earlier
                comparison = self._compare(slot, record)
                if old.edited and not comparison.is_same_book(is_later_state):
                    comparison = Comparison(self._unedited(old), record, self._statements)
                if comparison.is_same_book(is_later_state):
                    pairs.append((index, slot, comparison))
        claims = Counter(end for pair in pairs for end in pair[:2])

        def likeness(pair: tuple[int, Slot, Comparison]) -> tuple[bool, bool, float]:
            index, slot, comparison = pair
            is_contested = claims[index] > 1 or claims[slot] > 1  # comparing the words takes time
            return comparison.shelfmark is Verdict.AGREE, comparison.in_same_file, is_contested and comparison.overlap

        for index, slot, comparison in sorted(pairs, key=likeness, reverse=True):
            if index not in self._placed and self._is_free(slot, record := self._records[index]):
                if len(facts := comparison.contradictions) > 1:
                    message = (
                        f"record {record.name} is taken for the same book as that in {self._now(slot).source.shown}, "
                        f"but differs in {', '.join(facts[:-1])} and {facts[-1]}. If it is another, `pecia undo` "
                        "brings the old one back."
                    )
                    self.warnings.append(Problem(record.source.shown, message))
                self._take(index, slot)

    def _place_new(self, index: int, has_namesake_in_file: bool) -> None:
        record = self._records[index]
        path = record.natural_path
        stem = f"{path}~{keys.segment(PurePosixPath(record.source.name).stem)}"
        while (
            (has_namesake_in_file and path == record.natural_path) or path in self._slots or self._ledger.record(path)
        ):
            number = next(self._numbers[stem])
            path = stem + (f"~{number}" if number > 1 else "")
        slot = Slot(path)
        self._warn_of_namesake(slot, record)
        self._slots[path] = slot
        self._take(index, slot)

    def _warn_of_namesake(self, slot: Slot, record: StoredRecord) -> None:
        for other in self._candidates(record, _all_keys):
            old, comparison = self._now(other), self._compare(other, record)
            is_sibling = not self._is_free(other, record)
            if not (shared := _shared_name(old, record, is_sibling)):
                continue
            is_twin = old.description.format != record.description.format and comparison.shelfmark is not Verdict.DIFFER
            if is_twin or not (comparison.shelfmark is Verdict.DIFFER and comparison.title is Verdict.DIFFER):
                slot.twin_of = other.path
            where = f"in {old.source.shown}" + (
                " as it was before" if comparison.in_same_file and not is_sibling else ""
            )
            reason = "is in another format" if is_twin else "may be another book"
            message = (
                f"record {record._replace(path=slot.path).name} has the {shared} of another record, {where}, "
                f"but {reason}. Both are kept; `pecia remove` takes out one that is not wanted."
            )
            if (warning := Problem(record.source.shown, message)) not in self.warnings[-1:]:
                self.warnings.append(warning)
            return

    def _warn_of_missing(self, file: list[int]) -> None:
        source = self._records[file[0]].source
        if missing := [self._now(slot).name for slot in self._stored_in.get(source.location, ()) if not slot.versions]:
            names = ", ".join(missing[:3]) + (f" and {len(missing) - 3} more" if len(missing) > 3 else "")
            message = f"the file no longer holds {names}. The store keeps such records until `pecia remove` is used."
            self.warnings.append(Problem(source.shown, message))


def _same_place(record: StoredRecord) -> list[Hashable]:
    return [("place", record.source.location, record.source.ordinal, record.as_read)]


def _same_content(record: StoredRecord) -> list[Hashable]:
    """As it was read, or as it has been edited since."""
    return [("content", record.as_read), ("content", record.statements), _original_key(record)]


def _original_key(record: StoredRecord) -> Hashable:
    """The statements of one original may differ: the keys of a TEI file's lists can hold the name of the file."""
    return "original", record.original, record.source.ordinal if format_of(record.source).shares_documents else 0


def _identifier_keys(record: StoredRecord) -> list[Hashable]:
    """What a record that may be the same has too, the most telling first."""
    about, path, file = record.description, record.natural_path, record.source.location
    if not about.identifier:
        return []
    shelfmark = shelfmark_key(about.shelfmark)
    return [
        ("natural", path, file, shelfmark, about.title),
        ("natural", path, "shelfmark", shelfmark),
        ("natural", path, "file", file),
        ("natural", path, "title", about.title),
        ("natural", path),
        ("any catalogue", about.identifier, shelfmark, about.title),
    ]


def _other_keys(record: StoredRecord) -> list[Hashable]:
    about, file = record.description, record.source.location
    shelfmark, title = shelfmark_key(about.shelfmark), keys.fold(about.title)
    found: list[Hashable] = [("file", file, shelfmark, title), ("position", file, record.source.ordinal)]
    found += [("file", file, "shelfmark", shelfmark)] if shelfmark else []
    found += [("file", file, "title", title)] if title else []
    found += [("file", file, "identifier", about.identifier)] if about.identifier else []
    if not about.identifier:
        found += [("catalogue", about.catalogue, shelfmark, title), ("natural", record.natural_path)]
        found += [("catalogue", about.catalogue, shelfmark)] if shelfmark else []
    return found


def _all_keys(record: StoredRecord) -> list[Hashable]:
    return _identifier_keys(record) + _other_keys(record)


def _shared_name(old: StoredRecord, new: StoredRecord, in_one_file: bool) -> str:
    """What would make a cataloguer take the two for one book."""
    one, other = old.description, new.description
    has_same_shelfmark = bool(other.shelfmark) and shelfmark_key(one.shelfmark) == shelfmark_key(other.shelfmark)
    is_same_file = old.source.location == new.source.location
    if other.identifier and other.identifier == one.identifier:
        is_same_library = one.catalogue == other.catalogue or (bool(one.holder) and one.holder == other.holder)
        return "identifier" if is_same_library or (is_same_file and not in_one_file) else ""
    if in_one_file or (other.identifier and not is_same_file):
        return ""
    if has_same_shelfmark:
        return "shelfmark"
    is_near = is_same_file or old.natural_path == new.natural_path
    is_same_title = bool(other.title) and keys.fold(one.title) == keys.fold(other.title)
    return "title" if is_same_title and (is_near or not (one.shelfmark and other.shelfmark)) else ""
