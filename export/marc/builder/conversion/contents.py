"""The contents note: one for the book and one for each unit, continued where a field would be too long."""

import re
from collections.abc import Iterator

from pecia.export.display.basic_data import is_author
from pecia.export.marc.builder.conversion.book import Book, Part, closed, statements_of, texts_in, titles_of
from pecia.export.marc.builder.conversion.names import direct_name
from pecia.export.marc.builder.conversion.notes import remarks_in, without_label
from pecia.export.marc.builder.wording import adds_words, bare_locus
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node

_TITLE, _AUTHOR, _OTHER = "titles", "authors", "label"  # the slots of the form "text"
_NEXT_ITEM = " --"
_LONGEST_NUMBER = 6


def write_contents(book: Book) -> None:
    for part in book.parts:
        texts = [inner for text in part.texts for inner in (texts_in(text) if text is book.main_text else [text])]
        items = list(_items(book, texts, ""))
        if "contents" in book.draft.profile.forms:
            _write_plain_list(book, part, items)
        elif any(slot != _OTHER for item in items for slot, _ in item):
            _write_fields(book, part, items)
        elif items:
            words = " ".join(words for item in items for _, words in item)
            book.draft.add("note", part.scope, words=book.words["contents"].format(words))


def _write_plain_list(book: Book, part: Part, items: list[list[Subfield]]) -> None:
    """For a format whose contents note has no subfields for titles and authors."""
    for run in _runs(book, items):
        book.draft.add("contents", part.scope, items=list(map(_in_one_line, run)))


def _in_one_line(item: list[Subfield]) -> str:
    """ISBD's dash parts the title and the authors from what is said of them."""
    named = max((at for at, (slot, _) in enumerate(item) if slot != _OTHER), default=0) + 1
    head, remarks = (" ".join(words for _, words in some) for some in (item[:named], item[named:]))
    return f"{head.rstrip('.:')}. — {remarks}" if remarks else head


def _runs(book: Book, items: list[list[Subfield]]) -> list[list[list[Subfield]]]:
    """As many items as fit in each field."""
    runs: list[list[list[Subfield]]] = [[]]
    size = 0
    for item in items:
        length = sum(len(words.encode()) + 2 for _, words in item) + len(_NEXT_ITEM)
        if runs[-1] and size + length > book.table["longest_field"]:
            runs.append([])
            size = 0
        runs[-1].append(item)
        size += length
    return runs


def _write_fields(book: Book, part: Part, items: list[list[Subfield]]) -> None:
    for run in (runs := _runs(book, items)):
        form = book.draft.profile.forms["text" if run is runs[0] else "moreTexts"]
        codes = {slot: code for code, slot in form.subfields}
        subfields = [(_OTHER, f"{part.scope.label}:")] if part.scope.label else []
        for *first, (slot, words) in run:
            subfields += [*first, (slot, words + _NEXT_ITEM)]
        subfields[-1] = subfields[-1][0], subfields[-1][1].removesuffix(_NEXT_ITEM)
        book.draft.fields.append(Field(form.tag, form.indicators, tuple((codes[s], words) for s, words in subfields)))


def _items(book: Book, texts: list[Node], outer: str) -> Iterator[list[Subfield]]:
    """Each text and those in it, numbered "2.", "2.1.", unless the cataloguer has numbered them all."""
    own = [(text.get("number") or "").rstrip(".") for text in texts]
    is_numbered = len(set(own)) == len(own) and all(n[:1].isdecimal() and len(n) <= _LONGEST_NUMBER for n in own)
    for position, text in enumerate(texts, 1):
        number = own[position - 1].removeprefix(outer) if is_numbered else str(position)
        inner = list(_items(book, texts_in(text), f"{outer}{number}."))
        is_alone = len(texts) == 1 and not inner and not outer and "contents" not in book.draft.profile.forms
        if item := _item(book, text, "" if is_alone else f"{outer}{number}."):
            yield item
        yield from inner


def _item(book: Book, text: Node, number: str) -> list[Subfield]:
    statements = list(statements_of(text))
    locus = next((node for node in statements if node.kind is Kind.LOCUS), None)
    leaves = bare_locus(Node(Kind.LOCUS, (book.say(locus),))) if locus else ""
    titles = [title.replace(" -- ", " — ") for title in titles_of(text)]
    doubted = text.get_all("doubtfulAuthor")
    authors = [name + "?" * (key in doubted) for key in text.get_all("author") if (name := direct_name(book, key))]
    said = [words for node in statements if node is not locus for words in _remarks(book, node, authors)]
    if not (leaves or titles or authors or said):
        return []
    if "contents" in book.draft.profile.forms:  # without subfields, all else would be taken for part of the title
        leaves = f"f. {leaves}" if re.match(r"\d+[rv]", leaves) else leaves
        if leaves and not book.draft.profile.patterns["locus"].fullmatch(leaves):
            said, leaves = [leaves, *said], ""
        if authors and not titles:
            said, authors = [book.words["by"].format(book.words["and"].join(authors)), *said], []
        titles, said = titles[:1], [*titles[1:], *said]
    item = [(_TITLE, f"{title} =") for title in titles[:-1]]
    item += [(_TITLE, f"{title} /" if authors else closed(title)) for title in titles[-1:]]
    item += [*((_AUTHOR, f"{name} ;") for name in authors[:-1]), *((_AUTHOR, closed(name)) for name in authors[-1:])]
    item += [(_OTHER, closed(words).replace(" -- ", " — ")) for words in dict.fromkeys(said)]
    opening = " ".join(filter(None, (number, leaves and (f"{leaves}:" if item else closed(leaves)))))
    return [(_OTHER, opening), *item] if opening else item


def _remarks(book: Book, node: Node, authors: list[str]) -> list[str]:
    if node.kind is Kind.TITLE or (is_author(node) and authors):
        return remarks_in(book, node, authors)
    if node.kind is Kind.SUBJECT:
        return []
    words = without_label(book, node.kind, book.say(node))
    if node.kind is Kind.LANGUAGE and len(book.language_names) == 1 and not adds_words(words, *book.language_names):
        return []
    if node.kind is Kind.CITATION and words:
        return [book.table["cited_as"].get(node.get("type"), "{}").format(words)]
    label = book.draft.profile.note_labels.get((node.kind, None))
    if not label or node.kind.name in book.table["unlabelled"].split():
        return [words] if words else []
    return [f"{label}: {words}"] if words else []
