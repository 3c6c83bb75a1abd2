"""Where a name occurs: a shelfmark, and a sentence of that record, for a reviewer to decide by."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pecia import iris
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.model import Entity, Kind, Node
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger

_LONGEST = 240  # characters
_RECORDS_TRIED = 3


class Passage(NamedTuple):
    shelfmark: str = ""
    sentence: str = ""


class Passages:
    def __init__(self, ledger: Ledger, base: str) -> None:
        self._ledger, self._base, self._graphs = ledger, base, Graphs(ledger, base)
        self._tree = lru_cache(maxsize=200)(self._read_tree)

    def of(self, end: str, entry: Entity | None = None) -> Passage:
        """`end` is the key of an entity, or the path of a book. `entry` describes one that is not in the store."""
        if shown := iris.book_and_arms(end):
            return self.of(iris.book("", shown[0]))
        if (path := iris.book_path(end)) and (book := self._ledger.record(path)):
            return Passage(_shelfmark(book), _about_book(book, self._tree(book.path)))
        entity = self._ledger.entity(end) or entry
        keys = dict.fromkeys((end, *(entity.keys if entity else ())))
        paths = [path for key in keys for path in sorted(self._ledger.owners_citing(key))]
        canonical = self._graphs.canonical_key(end)
        records = list(islice(filter(None, map(self._ledger.record, paths)), _RECORDS_TRIED))
        found = [
            (is_prose, Passage(_shelfmark(record), sentence))
            for record in records
            for is_prose, sentence in _sentences(record, self._tree(record.path), canonical)
        ]
        if found:
            return max(found, key=lambda pair: pair[0])[1]
        if records:
            return self.of(iris.book("", records[0].path))
        return Passage("", self._about_entry(entry or entity)) if entity else Passage()

    def _read_tree(self, path: str) -> Node:
        record = self._ledger.record(path)
        assert record
        return RecordGraph(self._graphs.of_record(record, with_user_triples=False), self._base, path, ()).record().root

    def _about_entry(self, entry: Entity) -> str:
        larger = [place.label for place in map(self._ledger.entity, entry.get_all("within")) if place]
        names = "; ".join(entry.get_all("altLabel"))
        said = [f"An authority file has {entry.label}", *(f"in {place}" for place in larger[:1])]
        return _cut(", ".join([*said, f"also called {names}"] if names else said)) if entry.label else ""


def _shelfmark(record: StoredRecord) -> str:
    return record.description.shelfmark or record.description.identifier


def _years(book: Node) -> str:
    names = ("earliestYear", "latestYear")
    years = sorted({year for node in book.walk() for name in names if (year := node.number(name)) is not None})
    return "–".join(map(str, dict.fromkeys((years[0], years[-1])))) if years else ""


def _about_book(record: StoredRecord, book: Node) -> str:
    about = record.description
    leaves = f"{count} leaves" if (count := book.get("leafCount")) else ""
    return "; ".join(filter(None, (_cut(about.title), _years(book), leaves, about.holder, about.town)))


def _paths(node: Node, key: str, above: tuple[Node, ...] = ()) -> Iterator[tuple[Node, ...]]:
    """Each statement that names an entity, after all those that it is in."""
    if key in node.get_all("refersTo") or (node.kind is Kind.TEXT and key in node.get_all("work")):
        yield (*above, node)
    for part in node.content:
        if not isinstance(part, str):
            yield from _paths(part, key, (*above, node))


def _sentences(record: StoredRecord, book: Node, key: str) -> Iterator[tuple[bool, str]]:
    """For each place of a name, whether it is in the cataloguer's prose, and that or a sentence made for it."""
    for path in _paths(book, key):
        named, made = path[-1], f" (a book of {years})" if (years := _years(book)) else ""
        prose = next((node for node in reversed(path) if not node.is_inline), named)
        if prose is not named and len(prose.wording) > len(named.wording) + 2:
            yield True, _cut(prose.wording, named.wording) + made
            continue
        text = next((node for node in reversed(path) if node.kind is Kind.TEXT), None)
        title = _cut((text and text.get("title")) or record.description.title)
        where = f"“{title}”" if title else "a book"
        if named is text:
            authors = [node.wording for node in text.children(Kind.MENTION) if node.aspect == "author"]
            incipit = [f"begins “{_cut(words)}”" for words in text.get_all("incipit")[:1]]
            yield False, ", ".join([where, *(f"by {author}" for author in authors[:1]), *incipit]) + made
        else:
            roles = [node.wording for node in named.children(Kind.ROLE_TERM)]
            is_provenance = any(node.kind is Kind.PROVENANCE for node in path)
            roles = roles or ["provenance" if is_provenance else named.aspect or "named"]
            about = record.description
            keeper = ", ".join(filter(None, (about.holder, about.town)))
            if keeper and any(node.kind is Kind.HOLDING for node in path):
                yield False, f"{where} is kept at {keeper}"
            else:
                yield False, f"{named.wording}: {', '.join(roles)}, in {where}{made}"


def _cut(wording: str, name: str = "") -> str:
    """As much as can be read at a glance, around the name."""
    text = " ".join(wording.split())
    if len(text) <= _LONGEST:
        return text
    start = max(0, min(text.find(" ".join(name.split())) - _LONGEST // 3, len(text) - _LONGEST))
    start = text.find(" ", start) + 1 if start else 0
    shown = text[start : start + _LONGEST]
    return ("… " if start else "") + (f"{shown.rsplit(' ', 1)[0]} …" if start + _LONGEST < len(text) else shown)
