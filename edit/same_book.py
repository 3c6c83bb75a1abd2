"""Whether two records describe the same book, so that the later one may replace the earlier.

docs/how-to/ingest.md gives the rules in words. In doubt the answer is no: a duplicate can be seen and removed.
"""

import re
from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path

from rapidfuzz.fuzz import ratio

from pecia.graph.stored import StoredRecord
from pecia.model import keys

_WORDING = re.compile(r'^<([^>]+)> .*?ms:wording "((?:[^"\\]|\\.)*)"', re.MULTILINE)
_SHELFMARKS = re.compile(r'ms:(?:shelfmark|otherShelfmark) "((?:[^"\\]|\\.)*)"')
_NUMBER = re.compile(r"\d+")
_SHELFMARK_TOKEN = re.compile(r"\d+|[^\W\d_]+|\*")
# The holding is compared by itself, and housekeeping is alike in all the records of a library.
_NOT_CONTENTS = re.compile(
    r"(?:^|/)(?:holding|identifier|record-source|revision|coded-data|local-data|availability|link|digital-copy"
    r"|surrogates|bibliography)-\d"
)
_SUBSTANTIAL = 12  # phrases; two books may agree in fewer by chance: "Book of Hours. Parchment. Latin."
_NEARLY_ALL, _MOST, _HALF = 0.9, 0.8, 0.5
_MISTYPED = 80  # how alike two titles are, out of 100, if one only corrects the other


class Verdict(Enum):
    AGREE = auto()
    DIFFER = auto()
    UNCLEAR = auto()
    UNKNOWN = auto()  # one of the records does not say


_NOTHING_AGAINST = (Verdict.AGREE, Verdict.UNKNOWN)


class Comparison:
    def __init__(self, old: StoredRecord, new: StoredRecord, statements: Callable[[str], str]) -> None:
        """`statements` gives the Turtle that has a digest."""
        self._old, self._new, self._statements = old, new, statements
        one, other = old.description, new.description
        self.in_same_file = old.source.location == new.source.location
        self.shelfmark = _compare(shelfmark_key(one.shelfmark), shelfmark_key(other.shelfmark))
        self._holder = _compare_names(one.holder, other.holder)
        catalogues = {one.catalogue, other.catalogue} - {keys.UNNAMED_CATALOGUE}
        self._holder_differs = len(catalogues) > 1 or Verdict.DIFFER in (
            self._holder,
            _compare_names(one.town, other.town),
        )
        self._identifier = _compare(one.identifier, other.identifier)
        is_own_iri = not new.has_original and other.format != "table" and new.natural_path == old.path
        # Where no catalogue is named, every file may count from 1.
        self._shares_identifier = (self._identifier is Verdict.AGREE or is_own_iri) and bool(catalogues)
        # A library system gives a number once; an xml:id is copied with its template.
        self._shares_control_number = (
            self._shares_identifier and one.catalogue == other.catalogue and other.format not in ("tei", "table", "pcc")
        )

    def is_same_book(self, is_later_state: bool = False) -> bool:
        """`is_later_state` if the new record's file is known to update what the store has, and is no new batch."""
        file_continues = self.in_same_file and (is_later_state or self._is_one_document())
        if self._identifier is Verdict.DIFFER:
            return file_continues and self._is_renumbered()
        differences = (self._holder_differs, self.shelfmark is Verdict.DIFFER).count(True)
        if differences == 2 and self._shares_identifier and self._lists_other_shelfmark():
            differences = 1
        if differences:
            return differences == 1 and self._is_corrected_holding(file_continues)
        if (self._shares_control_number and is_later_state) or (self._shares_identifier and file_continues):
            return self.shelfmark is Verdict.AGREE or is_later_state or not self._is_unrelated()
        if self.shelfmark is Verdict.AGREE:
            return self._is_same_with_shelfmark(file_continues)
        return self._is_same_without_shelfmark(file_continues)

    def _is_one_document(self) -> bool:
        return all(r.source.container in ("tei", "pcc") and r.source.among == 1 for r in (self._old, self._new))

    def _is_renumbered(self) -> bool:
        is_same_holding = self.shelfmark is Verdict.AGREE and not self._holder_differs
        return is_same_holding and self._title is not Verdict.DIFFER and self._contents in _NOTHING_AGAINST

    def _is_corrected_holding(self, file_continues: bool) -> bool:
        """The shelfmark or the holder has changed, so all else has to agree: the volumes of a set differ in little."""
        is_known_place = file_continues or (self.in_same_file and self._shares_identifier)
        if not (self.in_same_file or self._shares_control_number or (self._shares_identifier and self._has_moved())):
            return False
        shared, shorter, longer = self._sizes
        if not shorter:
            return is_known_place and self._shares_identifier
        if self._title not in _NOTHING_AGAINST or self.overlap < _NEARLY_ALL or shared < _HALF * longer:
            return False
        return is_known_place or self._shares_control_number or shared >= _SUBSTANTIAL

    def _is_same_with_shelfmark(self, file_continues: bool) -> bool:
        """A shelfmark is not enough: every library has an "MS 1", and the letters in a box have one between them."""
        if self._shares_control_number or (self._shares_identifier and self.in_same_file):
            return True
        if self._is_unrelated():
            return file_continues and self._holder is Verdict.AGREE and self._is_one_document()
        is_known_place = self.in_same_file and (self._holder is Verdict.AGREE or self.overlap >= _HALF)
        return self._shares_identifier or file_continues or is_known_place or self._contents is Verdict.AGREE

    def _is_same_without_shelfmark(self, file_continues: bool) -> bool:
        if self._is_unrelated():
            return False
        if self._shares_control_number:
            return self.in_same_file or self._contents is not Verdict.DIFFER
        if self._shares_identifier and self.in_same_file:
            return self._contents is not Verdict.DIFFER
        if self._contents is not Verdict.AGREE:
            is_retitled = self._sizes[0] >= _SUBSTANTIAL and self.overlap >= _MOST
            return file_continues and (self._title is Verdict.AGREE or is_retitled)
        is_vouched_for = self._title in _NOTHING_AGAINST and self._sizes[0] >= _SUBSTANTIAL
        return self.in_same_file or (is_vouched_for and (self._shares_identifier or self._has_moved()))

    def _is_unrelated(self) -> bool:
        """Two full descriptions that have little in common, and no common title where they have a shelfmark."""
        has_same_names = self._title is Verdict.AGREE and self.shelfmark is Verdict.AGREE
        return not has_same_names and self._sizes[1] >= _SUBSTANTIAL and self.overlap < _HALF

    def _lists_other_shelfmark(self) -> bool:
        """As a former one, or as that of another copy."""
        return any(
            shelfmark_key(one.description.shelfmark)
            in map(shelfmark_key, _SHELFMARKS.findall(self._statements(other.statements)))
            for one, other in ((self._old, self._new), (self._new, self._old))
        )

    def _has_moved(self) -> bool:
        """A file that is gone may have been renamed; one that is still there has been copied."""
        path = Path(self._old.source.location)
        try:
            return path.is_absolute() and not any(part.is_file() for part in (path, *path.parents))
        except OSError:
            return False

    @cached_property
    def _title(self) -> Verdict:
        one, other = (keys.fold(record.description.title) for record in (self._old, self._new))
        if (verdict := _compare(one, other)) is not Verdict.DIFFER:
            return verdict
        if _NUMBER.findall(one) != _NUMBER.findall(other):  # "Sermons, vol. 1" and "Sermons, vol. 2"
            return Verdict.DIFFER
        words = sorted((set(one.split()), set(other.split())), key=len)
        is_related = len(words[0] & words[1]) >= _MOST * len(words[0]) or ratio(one, other) >= _MISTYPED
        return Verdict.UNCLEAR if is_related else Verdict.DIFFER

    @cached_property
    def _sizes(self) -> tuple[int, int, int]:
        """How many phrases the two share, and how many the shorter and the longer have."""
        one, other = sorted((_phrases(self._statements(r.statements)) for r in (self._old, self._new)), key=len)
        return len(one & other), len(one), len(other)

    @property
    def overlap(self) -> float:
        """The share of the shorter description that the longer has too: additions are no differences."""
        shared, shorter, _ = self._sizes
        return shared / shorter if shorter else 0

    @cached_property
    def _contents(self) -> Verdict:
        shared, shorter, _ = self._sizes
        if not shorter:
            return Verdict.UNKNOWN
        if self._title is Verdict.DIFFER:
            return Verdict.UNCLEAR if shared >= _SUBSTANTIAL and self.overlap >= _HALF else Verdict.DIFFER
        if self.overlap >= _MOST:
            return Verdict.AGREE
        return Verdict.UNCLEAR if self.overlap >= _HALF or self._title is not Verdict.UNKNOWN else Verdict.DIFFER


def shelfmark_key(shelfmark: str) -> str:
    """Without punctuation and spacing. Capitals count: a library may have both "MS A. 3" and "MS a. 3"."""
    return " ".join(_SHELFMARK_TOKEN.findall(shelfmark))


def _compare(one: str, other: str) -> Verdict:
    if not one or not other:
        return Verdict.UNKNOWN
    return Verdict.AGREE if one == other else Verdict.DIFFER


def _compare_names(one: str, other: str) -> Verdict:
    shorter, longer = sorted((set(keys.fold(name).split()) for name in (one, other)), key=len)
    if not shorter:
        return Verdict.UNKNOWN
    return Verdict.AGREE if shorter == longer else Verdict.UNCLEAR if shorter < longer else Verdict.DIFFER


@lru_cache(maxsize=256)
def _phrases(turtle: str) -> frozenset[tuple[str, str]]:
    """Each word with the one before it: single words are shared by all descriptions in one language."""
    wordings = (wording for path, wording in _WORDING.findall(turtle) if not _NOT_CONTENTS.search(path))
    return frozenset(pair for wording in wordings for pair in pairwise(["", *keys.fold(wording).split()]))
