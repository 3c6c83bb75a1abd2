"""Gives each record of an ingest its path: that of the record that it replaces, or else a new one.

Files are taken one after the other, each against the store and the files before it. So one command and several give
the same catalogue.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count, groupby, islice
from pathlib import PurePosixPath

from pecia.edit.same_book import Comparison, Verdict, shelfmark_key
from pecia.errors import Problem
from pecia.graph.stored import StoredRecord
from pecia.model import keys
from pecia.store.former_records import earlier_originals
from pecia.store.ledger import Ledger

_MOST_COMPARED = 8  # for each key: a thousand files may share the xml:id of their template
_HAS_OR_HAD_ORIGINAL = "original = ?1 OR path IN (SELECT owner FROM former_records WHERE original = ?1)"
_STAMP = re.compile(r'ms:source "\w+:005" ; ms:wording "(\d+)')

Unedited = Callable[[StoredRecord], StoredRecord]
"""Gives an edited record as its original has it, with those statements in the ledger."""


@dataclass(slots=True, eq=False)
class Slot:
    """One record of the catalogue: as it is stored, and as the files of this ingest have it."""

    path: str
    stored: StoredRecord | None = None
    versions: list[int] = field(default_factory=list)  # indexes of arrivals
    twin_of: str = ""  # the path of a record that may be of the same book


class PathAssigner:
    """The arrivals have their natural path as their path."""

    def __init__(self, ledger: Ledger, arrivals: list[StoredRecord], unedited: Unedited) -> None:
        self._ledger, self._arrivals, self._unedited = ledger, arrivals, lru_cache(maxsize=64)(unedited)
        self.warnings: list[Problem] = []
        self._slots: dict[str, Slot] = {}
        self._by_key: defaultdict[Hashable, dict[Slot, None]] = defaultdict(dict)
        self._placed: dict[int, Slot] = {}
        self._files_in: defaultdict[Slot, set[str]] = defaultdict(set)
        self._loaded: set[Hashable] = set()
        self._stored_in: defaultdict[str, list[Slot]] = defaultdict(list)  # by location
        self._numbers: defaultdict[str, count[int]] = defaultdict(lambda: count(1))
        self._statements = lru_cache(maxsize=256)(lambda digest: ledger.blob(digest).decode())
        self._has_history = bool(ledger.value("SELECT 1 FROM changes LIMIT 1"))
        files = list(self._files())
        if ledger.value("SELECT 1 FROM records LIMIT 1"):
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
            record = self._arrivals[index]
            stamp = _STAMP.search(self._statements(record.statements))
            is_stored = bool(slot.stored and slot.stored.original == record.original)
            is_current = is_stored or not is_former(record._replace(path=slot.path))
            source = record.source
            return record.has_original, rank(source.location), is_current, stamp[1] if stamp else "", source.name

        return slot.versions[0] if len(slot.versions) == 1 else max(reversed(slot.versions), key=order)

    def _files(self) -> Iterator[list[int]]:
        def place(index: int) -> tuple[str, str, int]:
            source = self._arrivals[index].source
            return source.name, source.location, source.ordinal

        for _, indexes in groupby(sorted(range(len(self._arrivals)), key=place), lambda index: place(index)[:2]):
            # An archive may hold one member twice.
            yield list({(place(i), self._arrivals[i].statements): i for i in indexes}.values())

    def _load_candidates(self) -> None:
        for record in self._arrivals:
            about = record.description
            self._load("natural_path = ?1 OR path = ?1", record.natural_path)
            self._load("location = ?", record.source.location)
            if not about.identifier:
                self._load(_HAS_OR_HAD_ORIGINAL, record.original)
                self._load("statements = ?", record.statements)
                self._load("catalogue = ? AND shelfmark = ? AND identifier = ''", about.catalogue, about.shelfmark)

    def _load(self, condition: str, *parameters: str) -> None:
        if (condition, parameters) not in self._loaded:
            self._loaded.add((condition, parameters))
            for record in self._ledger.records_where(condition, *parameters):
                if record.path not in self._slots:
                    slot = self._slots[record.path] = Slot(record.path, record)
                    self._stored_in[record.source.location].append(slot)
                    self._index(slot, record)
                    for digest in earlier_originals(self._ledger, record.path) if self._has_history else ():
                        self._by_key[_original_key(record._replace(original=digest))][slot] = None

    def _index(self, slot: Slot, record: StoredRecord) -> None:
        for key in (*_same_place(record), *_same_content(record), *_all_keys(record)):
            self._by_key[key][slot] = None
        self._by_key["natural", slot.path][slot] = None

    def _now(self, slot: Slot) -> StoredRecord:
        record = self._arrivals[slot.versions[-1]] if slot.versions else slot.stored
        assert record
        return record

    def _take(self, index: int, slot: Slot) -> None:
        record = self._arrivals[index]
        self._placed[index] = slot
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
            record = self._arrivals[index]
            for key in () if index in self._placed else keys_of(record):
                if key not in waiting and key in self._by_key:
                    waiting[key] = iter(list(self._by_key[key]))
                if slot := next((s for s in waiting.get(key, ()) if self._is_free(s, record)), None):
                    self._take(index, slot)
                    break

    def _place_file(self, file: list[int]) -> None:
        self._match_unchanged(file, _same_content)
        self._match(file, _identifier_keys, False)
        self._match(file, _other_keys, False)
        found = sum(index in self._placed for index in file)
        before = len(self._stored_in.get(self._arrivals[file[0]].source.location, ())) or len(file)
        if found < len(file) and 2 * found >= min(before, len(file)):
            self._match(file, _all_keys, True)
        new = [index for index in file if index not in self._placed]
        namesakes = Counter(self._arrivals[index].natural_path for index in file)
        for index in new:
            self._place_new(index, namesakes[self._arrivals[index].natural_path] > 1)

    def _candidates(self, record: StoredRecord, keys_of: Callable[[StoredRecord], Iterable[Hashable]]) -> list[Slot]:
        found = (slot for key in keys_of(record) for slot in islice(self._by_key.get(key, ()), _MOST_COMPARED))
        return list(dict.fromkeys(found))

    def _compare(self, slot: Slot, record: StoredRecord) -> Comparison:
        return Comparison(self._now(slot), record, self._statements)

    def _match(
        self, file: list[int], keys_of: Callable[[StoredRecord], Iterable[Hashable]], is_later_state: bool
    ) -> None:
        pairs: list[tuple[int, Slot, Comparison]] = []
        for index in file:
            record = self._arrivals[index]
            for slot in () if index in self._placed else self._candidates(record, keys_of):
                if self._is_free(slot, record) and self._now(slot).description.format == record.description.format:
                    comparison = self._compare(slot, record)
                    if (old := self._now(slot)).edited and not comparison.is_same_book(is_later_state):
                        comparison = Comparison(self._unedited(old), record, self._statements)
                    if comparison.is_same_book(is_later_state):
                        pairs.append((index, slot, comparison))
        claims = Counter(end for pair in pairs for end in pair[:2])

        def likeness(pair: tuple[int, Slot, Comparison]) -> tuple[bool, bool, float]:
            index, slot, comparison = pair
            is_contested = claims[index] > 1 or claims[slot] > 1  # comparing the words takes time
            return comparison.shelfmark is Verdict.AGREE, comparison.in_same_file, is_contested and comparison.overlap

        for index, slot, _ in sorted(pairs, key=likeness, reverse=True):
            if index not in self._placed and self._is_free(slot, self._arrivals[index]):
                self._take(index, slot)

    def _place_new(self, index: int, has_namesake_in_file: bool) -> None:
        record = self._arrivals[index]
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
            if is_twin or comparison.shelfmark is Verdict.AGREE:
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
        source = self._arrivals[file[0]].source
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
    return "original", record.original, record.source.ordinal if record.source.container == "tei" else 0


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
    if other.identifier:
        return "identifier" if (one.catalogue, one.identifier) == (other.catalogue, other.identifier) else ""
    if in_one_file:
        return ""
    if other.shelfmark and shelfmark_key(one.shelfmark) == shelfmark_key(other.shelfmark):
        return "shelfmark"
    is_near = old.source.location == new.source.location or old.natural_path == new.natural_path
    is_same_title = bool(other.title) and keys.fold(one.title) == keys.fold(other.title)
    return "title" if is_same_title and (is_near or not (one.shelfmark and other.shelfmark)) else ""
