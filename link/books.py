"""Records of one book, by holder and shelfmark, and copies of one edition, by fingerprint."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from itertools import combinations, product

from pyoxigraph import QuerySolutions

from pecia import iris
from pecia.graph.stored import Description
from pecia.graph.terms import PREFIXES
from pecia.link.dossiers import Dossier, DossierReader
from pecia.link.gazetteer import is_town, same_places
from pecia.link.proposals import Proposals
from pecia.link.words import distinctive_words, words
from pecia.mappings.tables import load_table
from pecia.model import Kind
from pecia.model.keys import fold
from pecia.store import Snapshot
from pecia.store.decisions import Decision, Relation, State

_TOKEN = re.compile(r"\d+|[^\W\d_]+|\*")
_LETTERS = re.compile(r"(?<![^\W\d_])(?:[^\W\d_]|([^\W\d_])\1)(?![^\W\d_])")  # "A", "bb"
_TOO_COMMON = 30  # "MS 1" is in every library
_FINGERPRINT_LENGTH = 16

# Former shelfmarks of the book itself, and not of its parts or of books that it is related to.
_FORMER = """
SELECT ?book ?mark ?holder {
    ?holding ms:aspect "other" ; ms:hasIdentifier/ms:wording ?mark .
    ?book ms:hasHolding/ms:hasHolding? ?holding .
    OPTIONAL { ?holding ms:hasMention/ms:refersTo ?holder }
}"""
_FINGERPRINTS = """
SELECT ?number ?part ?wording {
    { ?number ms:aspect "fingerprint" } UNION { ?number ms:type "fingerprint" }
    ?number ms:hasFieldPart? ?part . ?part ms:wording ?wording
}"""


class _Holders(IntEnum):
    OTHER = 0
    ALIKE = 1  # one name is a part of the other: "Bodleian Library", "Bodleian Law Library"
    SAME = 2


@dataclass(slots=True, eq=False)
class _Book:
    path: str
    description: Description
    years: tuple[int | None, int | None]
    holders: list[Dossier] = field(default_factory=list)
    leaves: set[str] = field(default_factory=set)

    @property
    def source(self) -> tuple[str, str]:
        """One catalogue may describe a book once in each format; twice in one, it means two parts."""
        return self.description.catalogue, self.description.format


@dataclass(frozen=True, slots=True)
class _Shelfmarked:
    book: _Book
    holders: tuple[Dossier, ...]
    is_former: bool = False


@cache
def _spellings() -> dict[str, str]:
    return {fold(word): row[0] for row in load_table("linking.toml")["shelfmarks"]["alike"] for word in row}


def shelfmark_key(shelfmark: str, holder: str = "") -> tuple[str, ...]:
    """What is left of a shelfmark without its spelling, and without the library's name before it."""
    head, comma, rest = shelfmark.rpartition(",")
    if comma and not any(map(str.isdigit, head)) and distinctive_words(head) & distinctive_words(holder):
        shelfmark = rest
    tokens = [token for part in re.split(r"(\*)", shelfmark) for token in _TOKEN.findall(fold(part) or part)]
    kept = [token for token in tokens if token not in words("shelfmarks", "idle")]
    key = tuple(token.lstrip("0") or "0" if token.isdecimal() else _spellings().get(token, token) for token in kept)
    return key if any(map(str.isdecimal, key)) else ()


class Books:
    def __init__(self, snapshot: Snapshot, reader: DossierReader, proposals: Proposals) -> None:
        self._snapshot, self._reader, self._proposals = snapshot, reader, proposals
        records = (record for record in snapshot.ledger.records() if record.description.kind != Kind.COMPONENT_PART)
        self._books = {
            record.path: _Book(record.path, record.description, reader.years.get(record.path, (None, None)))
            for record in records
        }
        for path, _, key in reader.triples_with("heldBy"):
            if path in self._books and key in reader.dossiers:
                self._books[path].holders.append(reader.dossiers[key])
        for path, _, count in reader.triples_with("leafCount"):
            if path in self._books:
                self._books[path].leaves.add(count)

    def _rows(self, query: str) -> Iterator[tuple[_Book, list[str]]]:
        solutions = self._snapshot.index.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
        assert isinstance(solutions, QuerySolutions)
        for solution in solutions:
            row = [iris.local(self._snapshot.base, term.value) if term else "" for term in solution]
            if book := self._books.get(iris.record_path("", row[0]) or ""):
                yield book, row

    def link_shelfmarks(self) -> None:
        for key, marks in sorted(self._by_shelfmark().items()):
            by_source: defaultdict[tuple[str, str], list[_Shelfmarked]] = defaultdict(list)
            for mark in marks:
                by_source[mark.book.source].append(mark)
            for ours, theirs in combinations((by_source[source][:_TOO_COMMON] for source in sorted(by_source)), 2):
                pairs = [pair for pair in product(ours, theirs) if not all(mark.is_former for mark in pair)]
                held = {pair: likeness for pair in pairs if (likeness := self._holders_alike(*pair))}
                for (one, other), likeness in held.items():
                    is_alone = sum(one.book is a.book or other.book is b.book for a, b in held) == 1
                    self._judge(one, other, is_alone, likeness is _Holders.SAME or _names_collection(key))
                for one, other in pairs if not held and len(marks) <= _TOO_COMMON else ():
                    self._judge_without_holder(key, one, other)

    def _by_shelfmark(self) -> dict[tuple[str, ...], list[_Shelfmarked]]:
        marks: defaultdict[tuple[str, ...], dict[_Book, _Shelfmarked]] = defaultdict(dict)
        for book in self._books.values():
            key = shelfmark_key(book.description.shelfmark, " ".join(holder.label for holder in book.holders))
            marks[key][book] = _Shelfmarked(book, tuple(book.holders))
        former: defaultdict[tuple[_Book, str], list[Dossier]] = defaultdict(list)
        for book, (iri, shelfmark, keeper) in self._rows(_FORMER):
            if iri == iris.book("", book.path):
                holder = self._reader.dossiers.get(keeper)
                former[book, shelfmark] += [holder] if holder and holder.type != "place" else []
        for (book, shelfmark), holders in sorted(former.items(), key=lambda item: (item[0][0].path, item[0][1])):
            marks[shelfmark_key(shelfmark)].setdefault(book, _Shelfmarked(book, tuple(holders or book.holders), True))
        return {key: list(found.values()) for key, found in marks.items() if key and len(found) > 1}

    def _holders_alike(self, one: _Shelfmarked, other: _Shelfmarked) -> _Holders:
        pairs = product(one.holders, other.holders)
        found = (_Holders.SAME if self._proposals.are_one(*pair) else _names_alike(*pair) for pair in pairs)
        return max(found, default=_Holders.OTHER)

    def _judge(self, one: _Shelfmarked, other: _Shelfmarked, is_alone: bool, is_plain: bool) -> None:
        agreed, doubts = _agreements(one.book, other.book), []
        if not is_plain and not agreed:
            doubts.append("the names of the holders are only alike")
        if not is_alone:
            doubts.append("several records have this shelfmark")
        if one.book.description.kind != other.book.description.kind:
            doubts.append("they describe different kinds of thing")
        is_former = one.is_former or other.is_former
        if not is_former and "title" not in agreed:
            doubts += _differences(one.book, other.book, agreed)
        # A shelfmark that has been given up may have gone to another book.
        if is_former and not set(agreed) - {"date"}:
            doubts.append("neither the title nor the number of leaves confirms it")
        reasons = [
            f"the same holder, and {'one had the shelfmark of the other' if is_former else 'the same shelfmark'}"
        ]
        reasons += [f"the {what} agrees" for what in agreed]
        score = 0.7 if doubts else 0.9 if is_former else 1.0
        self._add(Relation.BOOK, one.book, other.book, "shelfmark", score, reasons + doubts, not doubts)

    def _judge_without_holder(self, key: tuple[str, ...], one: _Shelfmarked, other: _Shelfmarked) -> None:
        agreed = _agreements(one.book, other.book)
        if len(agreed) > 1 or (_names_collection(key) and (agreed or not (one.holders and other.holders))):
            reasons = ["the same shelfmark, but not the same holder", *(f"the {what} agrees" for what in agreed)]
            self._add(Relation.BOOK, one.book, other.book, "shelfmark", 0.5 + len(agreed) / 10, reasons, False)

    def link_fingerprints(self) -> None:
        parts: defaultdict[tuple[_Book, str], list[tuple[str, str]]] = defaultdict(list)
        for book, (number, part, wording) in self._rows(_FINGERPRINTS):
            parts[book, number].append((part, wording))
        copies: defaultdict[str, dict[_Book, None]] = defaultdict(dict)
        for (book, _), found in sorted(parts.items(), key=lambda item: item[0][1]):
            # Case and punctuation are the fingerprint; only the spaces between its groups vary.
            text = "".join("".join(wording.split()) for _, wording in sorted(found))
            if len(text) >= _FINGERPRINT_LENGTH and sum(map(str.isalpha, text[:_FINGERPRINT_LENGTH])) > 3:
                copies[text][book] = None
        for first, *others in copies.values():
            for book in others:
                doubts = ["the dates differ"] if _overlap(first.years, book.years) is False else []
                reasons = ["the same fingerprint", *doubts]
                self._add(Relation.EDITION, book, first, "fingerprint", 0.7 if doubts else 1.0, reasons, not doubts)

    def _add(
        self, relation: Relation, one: _Book, other: _Book, method: str, score: float, reasons: list[str], sure: bool
    ) -> None:
        ends = (iris.book("", one.path), iris.book("", other.path))
        state = State.ACCEPTED if sure else State.REVIEW
        self._proposals.add(Decision(relation, *ends, state, method, round(score, 3), "; ".join(reasons)))


def _overlap(ours: tuple[int | None, int | None], theirs: tuple[int | None, int | None]) -> bool | None:
    if ours[0] is None or ours[1] is None or theirs[0] is None or theirs[1] is None:
        return None
    return ours[0] <= theirs[1] and theirs[0] <= ours[1]


def _title_words(book: _Book) -> set[str]:
    return {word for word in fold(book.description.title).split() if len(word) > 3}


def _differences(one: _Book, other: _Book, agreed: list[str]) -> list[str]:
    """What suggests two books, where the titles do not agree."""
    letters = [[found[0] for found in _LETTERS.finditer(book.description.shelfmark)] for book in (one, other)]
    # In many libraries "A. 3" and "a. 3" are two presses.
    if any(a != b and a.lower() == b.lower() for a, b in zip(*map(reversed, letters), strict=False)):
        return ["the shelfmarks differ in case, and the titles do not agree"]
    titles = _title_words(one), _title_words(other)
    if not agreed and all(titles) and titles[0].isdisjoint(titles[1]) and _overlap(one.years, other.years) is False:
        return ["the titles and the dates differ"]
    return []


def _agreements(one: _Book, other: _Book) -> list[str]:
    titles = _title_words(one), _title_words(other)
    tests = {
        "date": _overlap(one.years, other.years),
        "title": all(titles) and 2 * len(titles[0] & titles[1]) > min(map(len, titles)),
        "number of leaves": one.leaves & other.leaves,
    }
    return [what for what, agrees in tests.items() if agrees]


def _names_collection(shelfmark: tuple[str, ...]) -> bool:
    """Whether it names a collection, as "Douce 195" does and "Cod. 195" does not."""
    return any(len(token) > 2 and token.isalpha() and token != "cod" for token in shelfmark)


def _names_alike(ours: Dossier, theirs: Dossier) -> _Holders:
    best = _Holders.OTHER
    for names in product((ours.label, *ours.variants), (theirs.label, *theirs.variants)):
        said = [set(fold(name).split()) for name in names]
        # The town may stand beside the name or in it, and in any language.
        named = [{word for word in some if is_town(word)} for some in said]
        towns = [same_places((*p.larger[:1], *some)) for p, some in zip((ours, theirs), named, strict=True)]
        if all(towns) and towns[0].isdisjoint(towns[1]):
            continue
        of_towns = {*named[0], *named[1], *" ".join((*towns[0], *towns[1])).split()}
        fewer, more = sorted((distinctive_words(name) - of_towns for name in names), key=len)
        if (fewer and fewer == more) or (said[0] - of_towns == said[1] - of_towns and all(towns)):
            return _Holders.SAME
        if (fewer and fewer < more) or said[0] - of_towns == said[1] - of_towns:
            best = _Holders.ALIKE
    return best
