"""Whether two records describe the same book, so that the later one may replace the earlier.

docs/how-to/ingest.md gives the rules in words. In doubt the answer is no: a duplicate can be seen and removed.
"""

import re
from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import OSA
from rapidfuzz.fuzz import ratio

from pecia.formats.registry import format_named, format_of
from pecia.graph.stored import StoredRecord
from pecia.model import keys

_TEXT = r'"((?:[^"\\]|\\.)*)"'
_WORDING = re.compile(rf"^<([^>]+)> .*?ms:wording {_TEXT}", re.MULTILINE)
_SHELFMARKS = re.compile(rf"ms:(?:shelfmark|otherShelfmark) {_TEXT}")
_COLLECTION = re.compile(rf"^<holding-1/collection-name-\d+> .*?ms:wording {_TEXT}", re.MULTILINE)
_YEARS = re.compile(r"ms:(?:earliest|latest)Year (-?\d+)")
_PLACES = re.compile(r"ms:originPlace <[^>]*/([^/>]+)>")
_LEAVES = re.compile(r"ms:leafCount (\d+)")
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
_LONG_WORD = 6  # letters; among such words, one letter's difference is a typing error


class Verdict(Enum):
    AGREE = auto()
    DIFFER = auto()
    UNCLEAR = auto()
    UNKNOWN = auto()  # one of the records does not say


_NO_CONFLICT = (Verdict.AGREE, Verdict.UNKNOWN)


class _Contents(NamedTuple):
    wordings: frozenset[str]
    phrases: frozenset[tuple[str, str]]  # each word with the one before: all descriptions share single words


class Comparison:
    """Compares a stored record with an ingested one."""

    def __init__(self, old: StoredRecord, new: StoredRecord, statements: Callable[[str], str]) -> None:
        """`statements` returns the stored Turtle for a digest."""
        self._old, self._new, self._statements = old, new, statements
        one, other = old.description, new.description
        self.in_same_file = old.source.location == new.source.location
        self.shelfmark = _compare(shelfmark_key(one.shelfmark), shelfmark_key(other.shelfmark))
        self._holder = _compare_names(one.holder, other.holder)
        self._identifier = _compare(one.identifier, other.identifier)
        self._catalogues = {one.catalogue, other.catalogue} - {keys.UNNAMED_CATALOGUE}
        format = format_named(other.format)
        is_own_iri = format.keeps_original and not new.has_original and new.natural_path == old.path
        # Where no catalogue is named, every file may count from 1.
        self._shares_identifier = (self._identifier is Verdict.AGREE or is_own_iri) and bool(self._catalogues)
        # A library system gives a number once; an xml:id is copied with its template.
        self._shares_control_number = self._shares_identifier and one.catalogue == other.catalogue and format.has_fields

    def is_same_book(self, is_later_state: bool = False) -> bool:
        """Decide. `is_later_state` says that the new record's file is known to update the old record's file."""
        continues = is_later_state or (self.in_same_file and self._is_one_document())
        if self._identifier is Verdict.DIFFER:
            return (continues or self.in_same_file) and self._differs_only_in_identifier()
        if len(self._catalogues) > 1 and not self.in_same_file:  # as when a library begins to give its code in 003
            return self._shares_identifier and self._differs_only_in_identifier()
        differences = (self._holder_differs, self.shelfmark is Verdict.DIFFER).count(True)
        if differences == 2 and self._shares_identifier and self._lists_other_shelfmark():
            differences = 1
        if differences:
            return differences == 1 and self._is_corrected_holding(continues)
        if self._shares_control_number and is_later_state:
            return True
        if self.shelfmark is Verdict.AGREE:
            return self._is_same_with_shelfmark(continues)
        return self._is_same_without_shelfmark(continues)

    @cached_property
    def contradictions(self) -> list[str]:
        """The main facts in which the two differ. A correction seldom touches more than one."""
        (old_years, *old), (new_years, *new) = (self._facts(record) for record in (self._old, self._new))
        old_span, new_span = (sorted(map(int, years)) for years in (old_years, new_years))
        found = {
            "title": self.title is Verdict.DIFFER,
            "date": old_span and new_span and (old_span[-1] < new_span[0] or new_span[-1] < old_span[0]),
            "origin": old[0] and new[0] and old[0].isdisjoint(new[0]),
            "leaves": old[1] and new[1] and old[1].isdisjoint(new[1]),
        }
        return [fact for fact, differs in found.items() if differs]

    @cached_property
    def title(self) -> Verdict:
        one, other = (keys.fold(record.description.title) for record in (self._old, self._new))
        if (verdict := _compare(one, other)) is not Verdict.DIFFER:
            return verdict
        if _NUMBER.findall(one) != _NUMBER.findall(other):  # "Sermons, vol. 1" and "Sermons, vol. 2"
            return Verdict.DIFFER
        shorter, longer = sorted((set(one.split()), set(other.split())), key=len)
        is_related = len(shorter & longer) >= _MOST * len(shorter) or ratio(one, other) >= _MISTYPED
        return Verdict.UNCLEAR if is_related else Verdict.DIFFER

    @property
    def overlap(self) -> float:
        """The share of the shorter description's phrases that the longer has too. Additions do not lower it."""
        return self._shared / self._shorter if self._shorter else 0

    def _facts(self, record: StoredRecord) -> list[set[str]]:
        return [set(pattern.findall(self._statements(record.statements))) for pattern in (_YEARS, _PLACES, _LEAVES)]

    def _is_one_document(self) -> bool:
        """Whether each record is a file by itself. Only then does the file name identify the book."""
        return all(
            record.has_original and record.source.among == 1 and not format_of(record.source).has_fields
            for record in (self._old, self._new)
        )

    def _differs_only_in_identifier(self) -> bool:
        if self._holder is not Verdict.AGREE and self._shared < _SUBSTANTIAL and not self._is_one_document():
            return False
        is_same_place = self.shelfmark is Verdict.AGREE or (
            self.shelfmark is Verdict.UNKNOWN and self._shares_identifier
        )
        return is_same_place and not self._holder_differs and self._is_unchanged()

    def _is_corrected_holding(self, continues: bool) -> bool:
        """The shelfmark or the holder has changed, so all else has to agree: the volumes of a set differ in little."""
        is_numbered = self._shares_control_number or (self._shares_identifier and (continues or self.in_same_file))
        is_renamed = self._shares_identifier and not is_numbered and self._old_file_is_gone()
        if not (is_numbered or is_renamed or continues or self.in_same_file) or not self._is_unchanged():
            return False
        if is_numbered and not self._holder_differs:
            return True
        old, new = self._contents
        has_more_than_title = len(old.wordings & new.wordings) > 1
        if is_numbered or continues:
            return has_more_than_title or (continues and not self._is_one_document() and self._shared > 0)
        return self._shared >= _SUBSTANTIAL and self._shared >= _HALF * max(len(old.phrases), len(new.phrases))

    def _is_same_with_shelfmark(self, continues: bool) -> bool:
        """A shelfmark is not enough: every library has an "MS 1", and the letters in a box have one between them."""
        is_held_alike = self._holder is Verdict.AGREE
        if self._shares_control_number or (self._shares_identifier and (continues or self.in_same_file)):
            return True
        if self.in_same_file and is_held_alike and self._is_one_document():
            return True
        if len(self.contradictions) > 1 or self._is_unrelated():
            return False
        if self._shares_identifier or continues or (self.in_same_file and (is_held_alike or self.overlap >= _HALF)):
            return True
        return self._contents_agree() and (is_held_alike or not self.contradictions)

    def _is_same_without_shelfmark(self, continues: bool) -> bool:
        if len(self.contradictions) > 1 or self._is_unrelated():
            return False
        is_retitled = self._shared >= _SUBSTANTIAL and self.overlap >= _HALF
        has_like_title = self.title is not Verdict.DIFFER or is_retitled
        if self._shares_control_number:
            return self.in_same_file or has_like_title
        if self._shares_identifier and self.in_same_file:
            return continues or has_like_title
        if continues:
            return self.title is Verdict.AGREE or self._contents_agree() or (is_retitled and self.overlap >= _MOST)
        if self.contradictions or not self._contents_agree():
            return False
        has_enough_evidence = self.title in _NO_CONFLICT and self._shared >= _SUBSTANTIAL
        return self.in_same_file or (has_enough_evidence and (self._shares_identifier or self._old_file_is_gone()))

    def _is_unchanged(self) -> bool:
        """Whether the descriptions are the same, apart from additions."""
        is_alike = self.overlap >= _NEARLY_ALL or not self._shorter
        return is_alike and self.title in _NO_CONFLICT and not self.contradictions

    def _contents_agree(self) -> bool:
        return self.overlap >= _MOST and self.title is not Verdict.DIFFER

    def _is_unrelated(self) -> bool:
        """Two full descriptions that have little in common, and no common title where they have a shelfmark."""
        has_same_names = self.title is Verdict.AGREE and self.shelfmark is Verdict.AGREE
        return not has_same_names and self._shorter >= _SUBSTANTIAL and self.overlap < _HALF

    @cached_property
    def _holder_differs(self) -> bool:
        """Whether the library, the town or the collection differs: "Douce 1" is not "Laud 1"."""
        old, new = self._old, self._new
        if Verdict.DIFFER in (self._holder, _compare_names(old.description.town, new.description.town)):
            return True
        if len(self._catalogues) > 1 and self._holder is not Verdict.AGREE:
            return True
        collections = (" ".join(_COLLECTION.findall(self._statements(record.statements))) for record in (old, new))
        return _compare_names(*collections) is Verdict.DIFFER

    def _lists_other_shelfmark(self) -> bool:
        """Whether one record gives the other's shelfmark as a former one, or as that of another copy."""
        return any(
            shelfmark_key(one.description.shelfmark)
            in map(shelfmark_key, _SHELFMARKS.findall(self._statements(other.statements)))
            for one, other in ((self._old, self._new), (self._new, self._old))
        )

    def _old_file_is_gone(self) -> bool:
        """If so, the new file may be the old one renamed. If not, it is a copy."""
        path = Path(self._old.source.location)
        try:
            return path.is_absolute() and not any(part.is_file() for part in (path, *path.parents))
        except OSError:
            return False

    @cached_property
    def _contents(self) -> tuple[_Contents, _Contents]:
        return _contents_in(self._statements(self._old.statements)), _contents_in(
            self._statements(self._new.statements)
        )

    @cached_property
    def _shared(self) -> int:
        return len(self._contents[0].phrases & self._contents[1].phrases)

    @cached_property
    def _shorter(self) -> int:
        return min(len(contents.phrases) for contents in self._contents)


def shelfmark_key(shelfmark: str) -> str:
    """A shelfmark without punctuation and spacing. Case counts: a library may have "MS A. 3" and "MS a. 3"."""
    return " ".join(_SHELFMARK_TOKEN.findall(shelfmark))


def _compare(one: str, other: str) -> Verdict:
    if not one or not other:
        return Verdict.UNKNOWN
    return Verdict.AGREE if one == other else Verdict.DIFFER


def _compare_names(one: str, other: str) -> Verdict:
    shorter, longer = sorted((set(keys.fold(name).split()) for name in (one, other)), key=len)
    if not shorter:
        return Verdict.UNKNOWN

    def is_mistyped(word: str) -> bool:
        return len(word) >= _LONG_WORD and word.isalpha() and any(OSA.distance(word, w) == 1 for w in longer - shorter)

    if not all(map(is_mistyped, shorter - longer)):
        return Verdict.DIFFER
    return Verdict.AGREE if len(shorter) == len(longer) else Verdict.UNCLEAR


@lru_cache(maxsize=256)
def _contents_in(turtle: str) -> _Contents:
    wordings = frozenset(wording for path, wording in _WORDING.findall(turtle) if not _NOT_CONTENTS.search(path))
    phrases = frozenset(pair for wording in wordings for pair in pairwise(["", *keys.fold(wording).split()]))
    return _Contents(wordings, phrases)
