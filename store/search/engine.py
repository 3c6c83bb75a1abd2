"""Runs a search: finds the books, ranks them, and counts their facets."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from heapq import heappush, heappushpop
from itertools import chain
from typing import NamedTuple

from pecia import iris
from pecia.errors import QueryError
from pecia.notation.pseudo_authors import without_pseudo_authors
from pecia.store.search import dates
from pecia.store.search.excerpts import Excerpt, excerpt
from pecia.store.search.facets import EITHER, EntitySummary, FacetIndex, Span
from pecia.store.search.folding import fold, shelfmark_parts, words
from pecia.store.search.history import Histories
from pecia.store.search.indexed_record import COLUMNS, PASSAGE_END
from pecia.store.search.relations import RELATIONS
from pecia.store.search.request import Search, Term
from pecia.store.search.shelfmarks import WHOLE, bare_forms, significant
from pecia.store.search.variants import with_variants

QUERIED = " (?)"  # after a value that the cataloguer doubts
_WEIGHTS = "8.0, 4.0, 3.0, 1.0"  # of shelfmarks, titles, incipits and all else
_NAME_BONUS, _VARIANT_PENALTY, _SHELFMARK_BONUS = 3, 1000, 100_000
_MOST_COMPARED, _FEW_BOOKS = 500, 1000


class Count(NamedTuple):
    value: str  # for a filter
    label: str
    books: int


@dataclass(frozen=True, slots=True)
class Hit:
    iri: str
    path: str  # of the record
    kind: str
    shelfmark: str
    identifier: str
    title: str
    contents: tuple[str, ...]  # the first few titles
    spans: tuple[Span, ...]
    holder: str
    origins: tuple[str, ...]
    authors: tuple[str, ...]
    languages: tuple[str, ...]
    materials: tuple[str, ...]
    digitised: bool
    excerpt: Excerpt = ()
    has_doubted_date: bool = False
    doubtful: tuple[str, ...] = ()  # the filters that it meets only by what the cataloguer doubts, and "date"
    arms: tuple[str, ...] = ()  # the keys of the coats that it shows

    @property
    def name(self) -> str:
        return self.shelfmark or self.title or self.identifier or self.path


def _numbers_in(shelfmark: str) -> str:
    return "".join(f" {part}" for part in shelfmark_parts(shelfmark) if part.isdecimal())


class Finder:
    """The books that one search finds. It can be used only within `TextIndex.find`."""

    def __init__(self, connection: sqlite3.Connection, facets: FacetIndex, base: str, search: Search) -> None:
        self._connection, self._all, self.base, self.search = connection, facets, base, search
        self.facets = facets = facets.certain if search.is_certain else facets
        terms = [with_variants(connection, term) for term in search.terms()]
        self._wanted = [term for term in terms if not term.is_unwanted]
        self._bonus: Counter[int] = Counter()
        self._common: set[Term] = set()  # in most books, so not worth the time to score
        self.by_text: set[int] | None = self._match_text(terms) if search.text.strip() else None
        self.filters = {pair: self._keys_for(*pair) for pair in search.filters}
        books = set(facets.paths if self.by_text is None else self.by_text)
        for (name, _), entity_keys in self.filters.items():
            books &= {book for key in entity_keys for book in facets.books(name).get(key, ())}
        if search.start is not None or search.end is not None:
            fitting = {s for s in set(facets.spans.values()) if dates.overlaps(s, search.start, search.end)}
            books = {book for book in books if facets.spans[book] in fitting}
        self.books = books

    def anew(self, search: Search) -> "Finder":
        return Finder(self._connection, self._all, self.base, search)

    def _keys_for(self, name: str, given: str) -> list[str]:
        """The entities with this key, or else with this name, or else with its words in a name."""
        if (keyed := self._all.keyed(name, given, self.base)) is not None:
            return keyed
        if RELATIONS[name].upward == "within":
            if places := self.facets.places.meant(given):
                return places
            raise QueryError(f'no record has "{given}" under "{RELATIONS[name].label}"')
        wanted, related = words(given), self._all.books(name)
        query = "SELECT rowid, name FROM names WHERE names MATCH ?"
        in_any_spelling = " AND ".join(with_variants(self._connection, Term((word,))).phrase for word in wanted)
        rows = self._connection.execute(query, (in_any_spelling,)) if wanted else ()
        near = {key: text for number, text in rows if (key := self.facets.key_of_number.get(number, "")) in related}
        if not near:
            raise QueryError(f'no record has "{given}" under "{RELATIONS[name].label}"')
        exact = [key for key, text in near.items() if wanted in (tuple(n.split()) for n in text.split(PASSAGE_END))]
        labels = {key: self._all.entity(key).label for key in exact or near}
        return sorted(without_pseudo_authors(labels, given) if name == "author" else labels)

    def _matching_rows(self, table: str, expression: str) -> set[int]:
        rows = self._connection.execute(f"SELECT rowid FROM {table} WHERE {table} MATCH ?", (expression,))
        return {number for (number,) in rows}

    def _expression(self, term: Term) -> str:
        field = self.search.field
        in_shelfmark = f'shelfmark: "{term.squeezed}"{"*" if term.is_prefix else ""}'
        in_words = f"{{{' '.join(COLUMNS) if field == 'all' else field}}}: {term.phrase}"
        return {"all": f"{in_shelfmark} OR {in_words}", "shelfmark": in_shelfmark}.get(field, in_words)

    def _match_term(self, term: Term) -> set[int]:
        """Books that have only a variant of the term rank after all that have it as it was typed."""
        by_words, by_name = self._matching_rows("words", self._expression(term)), self._match_names(term)
        if 2 * len(by_words) > len(self.facets.paths) > _FEW_BOOKS:
            self._common.add(term)
        else:
            self._bonus.update(dict.fromkeys(by_name, _NAME_BONUS))
        found = by_words | by_name
        if term.variants:
            typed = replace(term, variants=())
            exact = self._matching_rows("words", self._expression(typed)) | self._match_names(typed)
            self._bonus.subtract(dict.fromkeys(found - exact, _VARIANT_PENALTY))
        return found

    def _match_names(self, term: Term) -> set[int]:
        """The books that are related to an entity with the term in a name."""
        if self.search.field not in ("all", "title"):
            return set()
        named = (self.facets.key_of_number.get(number, "") for number in self._matching_rows("names", term.phrase))
        keys = [key for key in named if self.search.field == "all" or key.startswith("work/")]
        return set(chain.from_iterable(filter(None, map(self._all.related.get, keys))))

    def _match_text(self, terms: list[Term]) -> set[int]:
        unwanted = [term for term in terms if term.is_unwanted]
        found = set(self.facets.paths) if terms else set()
        for term in self._wanted:
            found = found and found & self._match_term(term)
        if self._wanted and self.search.field in ("all", "shelfmark"):
            found |= self._match_shelfmark()
        return found.difference(*map(self._match_term, unwanted))

    def _match_shelfmark(self) -> set[int]:
        """The books whose shelfmark contains the whole text. Those in which it is all, or the end, rank first."""
        squeezed = "".join(term.squeezed for term in self._wanted)
        is_number = any(map(str.isdecimal, squeezed))
        parts = [part for term in self._wanted for part in term.shelfmark]
        bare = ["".join(form) for form in bare_forms(parts)] if is_number else []
        whole = self._with_shelfmark(WHOLE + form for form in bare)
        as_typed = self._with_shelfmark([squeezed])
        # "MS 12" is not every book that is number 12.
        found = whole | as_typed | self._with_shelfmark(form for form in bare if not form.isdecimal())
        self._bonus.update(dict.fromkeys(found, _SHELFMARK_BONUS if is_number else _NAME_BONUS))
        if len(found) <= _MOST_COMPARED:
            numbers = _numbers_in(self.search.text)  # F. 1. 15 is not F. 11. 5
            for book in found:
                shelfmark = self._card(book)["shelfmark"]
                own = shelfmark_parts(shelfmark)
                ends = "".join(own).endswith(squeezed) or "".join(significant(own)).endswith(tuple(bare))
                points = 3 * (ends + _numbers_in(shelfmark).endswith(numbers)) + (book in whole) + (book in as_typed)
                self._bonus[book] += _SHELFMARK_BONUS * points
        return found

    def _with_shelfmark(self, tokens: Iterable[str]) -> set[int]:
        return {book for token in tokens if token for book in self._matching_rows("words", f'shelfmark: "{token}"')}

    def _card(self, book: int) -> dict[str, str]:
        card: dict[str, str] = json.loads(self._row("SELECT card FROM records WHERE id = ?", book)[0])
        return card

    def _row(self, query: str, book: int) -> tuple[str, ...]:
        row: tuple[str, ...] = self._connection.execute(query, (book,)).fetchone()
        return row

    @cached_property
    def ordered(self) -> list[int]:
        books, order, spans = (
            sorted(self.books, key=self.facets.ranks.__getitem__),
            self.search.order,
            self.facets.spans,
        )
        if order == "oldest":
            books.sort(key=lambda book: (not spans[book], spans[book][:1]))
        elif order == "newest":
            books.sort(key=lambda book: -max((last for _, last in spans[book]), default=-(10**20)))
        elif order == "relevance" and self._wanted and len(books) > 1:
            scores = self._scores()
            books.sort(key=lambda book: scores.get(book, 0.0) - self._bonus.get(book, 0))
        return books

    def _scores(self) -> dict[int, float]:
        """BM25, lowest first. Words that stand together as they were typed count once more."""
        together = Term(tuple(word for term in self._wanted for word in term.words))
        terms = [term for term in self._wanted if term not in self._common]
        if len(self._wanted) > 1:
            terms.append(with_variants(self._connection, together))
        if not terms:
            return {}
        query = (
            f"SELECT rowid, bm25(words, {_WEIGHTS}) FROM words "
            "WHERE words MATCH ? AND +rowid IN (SELECT value FROM json_each(?))"
        )
        return dict(self._connection.execute(query, (" OR ".join(map(self._expression, terms)), str([*self.books]))))

    def hits(self, start: int = 0, limit: int | None = None, with_excerpts: bool = True) -> list[Hit]:
        return [self.hit(book, with_excerpts) for book in self.ordered[start:][:limit]]

    def hit(self, book: int, with_excerpt: bool = False) -> Hit:
        card, path = self._card(book), self.facets.paths[book]
        shown: Excerpt = ()
        if with_excerpt and self._wanted:
            *folded, packed = self._connection.execute(
                f"SELECT {', '.join(COLUMNS)}, packed FROM words, passages WHERE words.rowid = ?1 AND id = ?1", (book,)
            ).fetchone()
            shown = excerpt(self._wanted, self.search.field, folded, packed)

        def labels(name: str) -> tuple[str, ...]:
            doubted = self.facets.doubted.get(name, {}).get(book, ())
            found = (entity.key for entity in self.entities(name, book))
            return tuple(dict.fromkeys(self.facets.label(name, key) + QUERIED * (key in doubted) for key in found))

        return Hit(
            iris.book(self.base, path),
            path,
            card["kind"],
            card["shelfmark"],
            card["identifier"],
            card["title"],
            tuple(card["contents"]),
            self.facets.spans[book],
            ", ".join(labels("holder")),
            labels("origin"),
            labels("author"),
            labels("language"),
            labels("material"),
            bool(card["digitised"]),
            shown,
            book in self.facets.doubted_spans,
            tuple(dict.fromkeys(self._met_in_doubt(book))),
            tuple(coat.key for coat in self.entities("arms", book)),
        )

    def _met_in_doubt(self, book: int) -> Iterator[str]:
        for (name, _), entity_keys in self.filters.items():
            is_doubted = book in self.facets.doubted.get(name, ())
            if is_doubted and set(entity_keys).isdisjoint(self._all.certain.implied(name).get(book, ())):
                yield name
        start, end = self.search.start, self.search.end
        is_dated_in_doubt = (start, end) != (None, None) and book in self.facets.doubted_spans
        if is_dated_in_doubt and not dates.overlaps(self._all.certain.spans[book], start, end):
            yield "date"

    def address(self, book: int) -> str:
        return self._card(book)["address"]

    @property
    def histories(self) -> Histories:
        return self._all.histories(self._connection)

    def entities(self, name: str, book: int) -> Iterable[EntitySummary]:
        return map(self.facets.entity, self.facets.stated[name].get(book, ()))

    def facet(self, name: str, limit: int | None = None, having: str = "") -> list[Count]:
        """The commonest values first; only those with the words of `having` in their labels."""
        wanted, most = words(having), limit or len(self.facets.values(name))
        found: list[Count] = []
        highest: list[int] = []  # a heap of the counts that are among the best so far
        for value in self.facets.values(name):
            if len(highest) == most and len(value.books) <= highest[0]:
                break
            if limit and name == "origin" and value.value.partition(EITHER)[0] not in self.facets.chief_origins:
                continue
            if self.books.isdisjoint(value.books) or (wanted and not all(map(fold(value.label).__contains__, wanted))):
                continue
            found.append(Count(value.value, value.label, len(self.books.intersection(value.books))))
            (heappush if len(highest) < most else heappushpop)(highest, found[-1].books)
        # Of those that tie, the ones that are commoner in the whole catalogue are kept.
        return sorted(sorted(found, key=lambda count: -count.books)[:most], key=lambda c: (-c.books, c.label))

    def histogram(self) -> list[dates.Bar]:
        return dates.histogram(map(self.facets.spans.__getitem__, self.books), self.search.start, self.search.end)
