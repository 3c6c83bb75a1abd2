"""Assign each ingested record its path: that of the stored record it replaces, or a new one.

Each file is matched against the store and the files before it, so one command and several give the same catalogue.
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
_LAST_CHANGED = re.compile(r'ms:source "\w+:005" ; ms:wording "(\d+)')

WithoutEdits = Callable[[StoredRecord], StoredRecord]
"""Returns an edited record as its original gives it, and adds those triples to the ledger."""


@dataclass(slots=True, eq=False)
class PathAssignment:
    """A path in the catalogue, with the record stored there and the ingested records assigned to it."""

    path: str
    stored: StoredRecord | None = None
    versions: list[int] = field(default_factory=list)  # indexes of the records that were read
    possible_duplicate_of: str = ""  # the path of a record that may be of the same book


class PathAssigner:
    """Matches ingested records to stored ones. On input, each record's `path` is its natural path."""

    def __init__(self, ledger: Ledger, records: list[StoredRecord], without_edits: WithoutEdits) -> None:
        self._ledger, self._records, self._without_edits = ledger, records, lru_cache(maxsize=64)(without_edits)
        self.warnings: list[Problem] = []
        self._assignments: dict[str, PathAssignment] = {}
        self._by_key: defaultdict[Hashable, dict[PathAssignment, None]] = defaultdict(dict)
        self._placed: dict[int, PathAssignment] = {}
        self._came_from: dict[int, str] = {}  # the file that had the record until then
        self._files_in: defaultdict[PathAssignment, set[str]] = defaultdict(set)
        self._loaded: set[Hashable] = set()
        self._stored_in: defaultdict[str, list[PathAssignment]] = defaultdict(list)  # by location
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
    def assignments(self) -> list[PathAssignment]:
        """The paths that at least one ingested record was assigned to."""
        return [target for target in self._assignments.values() if target.versions]

    def latest(
        self, target: PathAssignment, rank: Callable[[str], int], is_former: Callable[[StoredRecord], bool]
    ) -> int:
        """Choose among versions: that of the file named last, else one not in the history, else the newest by 005."""

        def order(index: int) -> tuple[object, ...]:
            record = self._records[index]
            stamp = _LAST_CHANGED.search(self._statements(record.statements))
            is_stored = bool(target.stored and target.stored.original == record.original)
            is_current = is_stored or not is_former(record._replace(path=target.path))
            source = record.source
            return record.has_original, rank(source.location), is_current, stamp[1] if stamp else "", source.name

        return target.versions[0] if len(target.versions) == 1 else max(reversed(target.versions), key=order)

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
            description = record.description
            filters = [
                {"natural_path": record.natural_path},
                {"path": record.natural_path},
                {"location": record.source.location},
            ]
            if description.identifier:
                filters.append({"identifier": description.identifier})
            else:
                filters.append({"statements": record.statements})
                filters.append(
                    {"catalogue": description.catalogue, "shelfmark": description.shelfmark, "identifier": ""}
                )
                self._load(record.original, former_records.records_with_original(ledger, record.original))
            for columns in filters:
                self._load(tuple(columns.items()), ledger.records(**columns))

    def _load(self, key: Hashable, records: Iterable[StoredRecord]) -> None:
        """Index these stored records as candidates, once for each key."""
        if key in self._loaded:
            return
        self._loaded.add(key)
        for record in records:
            if record.path not in self._assignments:
                target = self._assignments[record.path] = PathAssignment(record.path, record)
                self._stored_in[record.source.location].append(target)
                self._index(target, record)
                for digest in former_records.earlier_originals(self._ledger, record.path) if self._has_history else ():
                    self._by_key[_original_key(record._replace(original=digest))][target] = None

    def _index(self, target: PathAssignment, record: StoredRecord) -> None:
        for key in (*_same_place(record), *_same_content(record), *_all_keys(record)):
            self._by_key[key][target] = None
        self._by_key["natural", target.path][target] = None

    def _current(self, target: PathAssignment) -> StoredRecord:
        record = self._records[target.versions[-1]] if target.versions else target.stored
        assert record
        return record

    def _assign(self, index: int, target: PathAssignment) -> None:
        record = self._records[index]
        self._placed[index] = target
        if target.stored or target.versions:
            self._came_from[index] = self._current(target).source.location
        self._files_in[target].add(record.source.location)
        target.versions.append(index)
        if not target.stored or record.original != target.stored.original:
            self._index(target, record)

    def _is_free(self, target: PathAssignment, record: StoredRecord) -> bool:
        """Whether no record of the same file has this path yet. Two equal records in one file stay two."""
        return record.source.location not in self._files_in.get(target, ())

    def _match_unchanged(self, file: list[int], keys_of: Callable[[StoredRecord], Iterable[Hashable]]) -> None:
        waiting: dict[
            Hashable, Iterator[PathAssignment]
        ] = {}  # so that many equal records do not pass the same slots again
        for index in file:
            record = self._records[index]
            for key in () if index in self._placed else keys_of(record):
                if key not in waiting and key in self._by_key:
                    waiting[key] = iter(list(self._by_key[key]))
                if target := next((s for s in waiting.get(key, ()) if self._is_free(s, record)), None):
                    self._assign(index, target)
                    break

    def _place_file(self, file: list[int]) -> None:
        self._match_unchanged(file, _same_content)
        self._match(file, _identifier_keys)
        self._match(file, _other_keys)
        if any(index not in self._placed for index in file) and (earlier := self._earlier_files(file)):
            self._match(file, _all_keys, earlier)
        new = [index for index in file if index not in self._placed]
        path_counts = Counter(self._records[index].natural_path for index in file)
        for index in new:
            self._place_new(index, path_counts[self._records[index].natural_path] > 1)

    def _earlier_files(self, file: list[int]) -> set[str]:
        """The locations of the files that this one updates, judged by how many of their records it has."""
        location = self._records[file[0]].source.location
        found = Counter(self._came_from[index] for index in file if index in self._came_from)
        earlier = {other for other, number in found.items() if number > 1 and 2 * number > len(file)}
        stored = [self._current(target) for target in self._stored_in.get(location, ())]
        titles = [record.description.title for record in stored]
        # With new shelfmarks throughout, only the titles in their order are left to go by.
        has_same_titles = len(set(titles)) > 2 and titles == [self._records[index].description.title for index in file]
        if has_same_titles or (stored and 2 * found[location] >= min(len(stored), len(file))):
            earlier.add(location)
        if 2 * found.total() >= len(file):  # the library's numbers are stable, whichever files they have come in
            earlier.add(_ANY_FILE)
        return earlier

    def _candidates(
        self, record: StoredRecord, keys_of: Callable[[StoredRecord], Iterable[Hashable]]
    ) -> list[PathAssignment]:
        found = (target for key in keys_of(record) for target in islice(self._by_key.get(key, ()), _MOST_COMPARED))
        return list(dict.fromkeys(found))

    def _compare(self, target: PathAssignment, record: StoredRecord) -> Comparison:
        return Comparison(self._current(target), record, self._statements)

    def _match(
        self, file: list[int], keys_of: Callable[[StoredRecord], Iterable[Hashable]], earlier: Container[str] = ()
    ) -> None:
        """Assign records to the candidates that are the same book, best match first. This file updates `earlier`."""
        pairs: list[tuple[int, PathAssignment, Comparison]] = []
        for index in file:
            record = self._records[index]
            is_numbered = _ANY_FILE in earlier and format_of(record.source).has_fields
            for target in () if index in self._placed else self._candidates(record, keys_of):
                old = self._current(target)
                if not self._is_free(target, record) or old.description.format != record.description.format:
                    continue
                has_same_number = (
                    is_numbered and bool(old.description.identifier) and old.natural_path == record.natural_path
                )
                is_later_state = has_same_number or old.source.location in earlier
                comparison = self._compare(target, record)
                if old.edited and not comparison.is_same_book(is_later_state):
                    comparison = Comparison(self._without_edits(old), record, self._statements)
                if comparison.is_same_book(is_later_state):
                    pairs.append((index, target, comparison))
        match_counts = Counter(end for pair in pairs for end in pair[:2])

        def likeness(pair: tuple[int, PathAssignment, Comparison]) -> tuple[bool, bool, float]:
            index, target, comparison = pair
            is_contested = match_counts[index] > 1 or match_counts[target] > 1  # comparing the words takes time
            return comparison.shelfmark is Verdict.AGREE, comparison.in_same_file, is_contested and comparison.overlap

        for index, target, comparison in sorted(pairs, key=likeness, reverse=True):
            if index not in self._placed and self._is_free(target, record := self._records[index]):
                if len(facts := comparison.contradictions) > 1:
                    message = (
                        f"record {record.name} is taken for the same book as that in "
                        f"{self._current(target).source.shown}, but differs in {', '.join(facts[:-1])} and "
                        f"{facts[-1]}. If it is another, `pecia undo` brings the old one back."
                    )
                    self.warnings.append(Problem(record.source.shown, message))
                self._assign(index, target)

    def _place_new(self, index: int, shares_path_in_file: bool) -> None:
        record = self._records[index]
        path = record.natural_path
        stem = f"{path}~{keys.segment(PurePosixPath(record.source.name).stem)}"
        while (
            (shares_path_in_file and path == record.natural_path)
            or path in self._assignments
            or self._ledger.record(path)
        ):
            number = next(self._numbers[stem])
            path = stem + (f"~{number}" if number > 1 else "")
        target = PathAssignment(path)
        self._warn_of_possible_duplicate(target, record)
        self._assignments[path] = target
        self._assign(index, target)

    def _warn_of_possible_duplicate(self, target: PathAssignment, record: StoredRecord) -> None:
        for other in self._candidates(record, _all_keys):
            old, comparison = self._current(other), self._compare(other, record)
            is_sibling = not self._is_free(other, record)
            if not (shared := _shared_name(old, record, is_sibling)):
                continue
            is_other_format = (
                old.description.format != record.description.format and comparison.shelfmark is not Verdict.DIFFER
            )
            if is_other_format or not (comparison.shelfmark is Verdict.DIFFER and comparison.title is Verdict.DIFFER):
                target.possible_duplicate_of = other.path
            where = f"in {old.source.shown}" + (
                " as it was before" if comparison.in_same_file and not is_sibling else ""
            )
            reason = "is in another format" if is_other_format else "may be another book"
            message = (
                f"record {record._replace(path=target.path).name} has the {shared} of another record, {where}, "
                f"but {reason}. Both are kept; `pecia remove` takes out one that is not wanted."
            )
            if (warning := Problem(record.source.shown, message)) not in self.warnings[-1:]:
                self.warnings.append(warning)
            return

    def _warn_of_missing(self, file: list[int]) -> None:
        source = self._records[file[0]].source
        if missing := [
            self._current(target).name for target in self._stored_in.get(source.location, ()) if not target.versions
        ]:
            names = ", ".join(missing[:3]) + (f" and {len(missing) - 3} more" if len(missing) > 3 else "")
            message = f"the file no longer holds {names}. The store keeps such records until `pecia remove` is used."
            self.warnings.append(Problem(source.shown, message))


def _same_place(record: StoredRecord) -> list[Hashable]:
    return [("place", record.source.location, record.source.ordinal, record.as_read)]


def _same_content(record: StoredRecord) -> list[Hashable]:
    """Keys for a record's content, both as it was read and as it has been edited since."""
    return [("content", record.as_read), ("content", record.statements), _original_key(record)]


def _original_key(record: StoredRecord) -> Hashable:
    """A key for the original bytes. Their triples can differ, as the keys of TEI lists may hold the file name."""
    return "original", record.original, record.source.ordinal if format_of(record.source).shares_documents else 0


def _identifier_keys(record: StoredRecord) -> list[Hashable]:
    """Keys for finding candidates by identifier, the most specific first."""
    description, path, file = record.description, record.natural_path, record.source.location
    if not description.identifier:
        return []
    shelfmark = shelfmark_key(description.shelfmark)
    return [
        ("natural", path, file, shelfmark, description.title),
        ("natural", path, "shelfmark", shelfmark),
        ("natural", path, "file", file),
        ("natural", path, "title", description.title),
        ("natural", path),
        ("any catalogue", description.identifier, shelfmark, description.title),
    ]


def _other_keys(record: StoredRecord) -> list[Hashable]:
    description, file = record.description, record.source.location
    shelfmark, title = shelfmark_key(description.shelfmark), keys.fold(description.title)
    found: list[Hashable] = [("file", file, shelfmark, title), ("position", file, record.source.ordinal)]
    found += [("file", file, "shelfmark", shelfmark)] if shelfmark else []
    found += [("file", file, "title", title)] if title else []
    found += [("file", file, "identifier", description.identifier)] if description.identifier else []
    if not description.identifier:
        found += [("catalogue", description.catalogue, shelfmark, title), ("natural", record.natural_path)]
        found += [("catalogue", description.catalogue, shelfmark)] if shelfmark else []
    return found


def _all_keys(record: StoredRecord) -> list[Hashable]:
    return _identifier_keys(record) + _other_keys(record)


def _shared_name(old: StoredRecord, new: StoredRecord, in_one_file: bool) -> str:
    """Which of "identifier", "shelfmark" and "title" makes two records look like one book; "" if none."""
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
