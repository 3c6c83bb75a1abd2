"""Assembles the entries into a book: their order and numbers, the headings between them, and the indices after them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pecia.export.display.spans import BOLD, Span, plain, printable, shorten
from pecia.export.printing.blocks import Block, Book, CatalogueEntry, Chapter
from pecia.export.printing.filing import Filing
from pecia.export.printing.indices import bibliography_blocks, index_blocks
from pecia.export.printing.settings import CATALOGUES, Settings
from pecia.export.printing.spool import Spool
from pecia.notation.shelfmarks import with_sortable_numerals

_MOST_IN_CONTENTS = 40  # entries; a larger catalogue lists its collections
_FEWEST_IN_COLLECTION = 20
_SHORTEST_REPEAT = 120
_TITLES = {
    "summary": "A summary catalogue",
    "analytical": "An analytical catalogue",
    "cards": "Catalogue cards",
    "list": "A list",
    "isbd": "Bibliographic descriptions",
}


def assemble(
    entries: list[CatalogueEntry], settings: Settings, order: str, title: str, indices: Mapping[str, str], spool: Spool
) -> Book:
    """`indices` gives the title of each. An empty one is left out."""
    filing, translate = Filing(settings), settings.translate
    entries = sorted(_with_holders_named(entries), key=lambda entry: _place(entry, order, filing))
    chapters = [
        Chapter(translate("Catalogue"), settings.kind, spool.keep(_body(entries, settings, order == "shelfmark")))
    ]
    chapters.append(
        Chapter(translate("Bibliography"), "bibliography", spool.keep(bibliography_blocks(entries, filing, settings)))
    )
    chapters += (
        Chapter(indices[name], "index", spool.keep(index_blocks(name, entries, filing, settings))) for name in indices
    )
    chapters = [chapter for chapter in chapters if chapter.blocks]
    holders = {entry.holder for entry in entries}
    holder = holders.pop() if len(holders) == 1 else ""
    title = printable(title) or holder
    notes = [] if holder in title else [holder]
    notes.append(translate("Entries: {}").format(len(entries)))
    if len(chapters) > 1:
        notes.append(translate("The indices refer to entries by their numbers."))
    kind = translate(_TITLES[settings.kind])
    return Book(title or kind, kind if title else "", notes, settings.kind, chapters)


def _with_holders_named(entries: list[CatalogueEntry]) -> list[CatalogueEntry]:
    """Put all books of a library that is known by its code under one name: the one that most of their records give."""
    names = Counter((e.holder_code, e.holder) for e in entries if e.holder_code and e.holder != e.holder_code)
    commonest = dict(sorted(names, key=lambda pair: (names[pair], pair)))
    return [replace(e, holder=commonest[e.holder_code]) if e.holder_code in commonest else e for e in entries]


def _place(entry: CatalogueEntry, order: str, filing: Filing) -> tuple[object, ...]:
    shelf = (
        not entry.holder,
        filing.key(entry.holder),
        not entry.shelfmark,
        filing.key(with_sortable_numerals(entry.shelfmark)),
    )
    if order == "date":
        return entry.year is None, entry.year or 0, shelf, entry.path
    heading = filing.key(filing.without_article(entry.heading[:200]))
    return (not entry.heading, heading, shelf, entry.path) if order == "heading" else (shelf, heading, entry.path)


def _collection(entry: CatalogueEntry) -> tuple[str, str]:
    """The holder, and the words of the shelfmark before its number."""
    return entry.holder, re.sub(r"(?:\s[A-Za-z]\.)?[\s/-]*\d.*", "", entry.shelfmark)


def _body(entries: Sequence[CatalogueEntry], settings: Settings, is_by_shelf: bool) -> Iterator[Block]:
    has_holders = len({entry.holder for entry in entries}) > 1
    sizes = Counter(map(_collection, entries))
    first_said: dict[str, int] = {}
    holder, listed = None, set()
    for number, entry in enumerate(entries, 1):
        name = entry.shelfmark or shorten(printable(entry.heading), 60) or entry.path
        if settings.kind == "cards":
            place = ", ".join(filter(None, (entry.holder if has_holders else "", entry.shelfmark)))
            yield Block("card", [Span(shorten(place, 80))], str(number), mark=name)
            yield from entry.blocks
            continue
        if has_holders and is_by_shelf and entry.holder != holder:
            holder = entry.holder
            yield Block("group", [Span(holder or settings.translate("No library named"))])
        if len(entries) <= _MOST_IN_CONTENTS and settings.kind == "analytical":
            yield Block("bookmark", [Span(f"{number}. {name}")])
        elif is_by_shelf and sizes[shelf := _collection(entry)] >= _FEWEST_IN_COLLECTION and shelf not in listed:
            listed.add(shelf)
            if shelf[1] and sizes[shelf] < len(entries):
                yield Block("bookmark", [Span(shelf[1])])
        place = ", ".join(filter(None, (entry.holder if has_holders and not is_by_shelf else "", entry.shelfmark)))
        where = [Span(place)] if place else []
        if settings.kind == "list":
            shelved = [Span("\u2002"), Span(place, BOLD)] if place else []
            spans = [span for block in entry.blocks for span in block.spans]
            yield Block("listed", spans + shelved, str(number), mark=shorten(printable(entry.heading)))
            continue
        blocks = list(entry.blocks)
        if not where and settings.kind in CATALOGUES and blocks and blocks[0].style == "title":
            where, blocks = blocks[0].spans, blocks[1:]
        yield Block("entry", where, str(number), mark=name)
        for block in blocks:
            # Terms of access and the like are the same for a whole library.
            text = plain(block.spans) if block.style == "small" and block.lead else ""
            if len(text) > _SHORTEST_REPEAT and (first := first_said.setdefault(text, number)) != number:
                block = block._replace(spans=[Span(settings.translate("As in no. {}.").format(first), "", f"#{first}")])
            yield block
