"""Subject headings, genre terms and index terms."""

import re
from collections.abc import Iterator

from pecia.export.marc.builder.conversion.book import Book, all_texts
from pecia.export.marc.builder.conversion.names import heading_of
from pecia.export.marc.builder.wording import own_words
from pecia.model import Kind, Node

_SUBDIVISION = re.compile(r"\s*--\s*")
_FAST = re.compile(r"(?:/fast/|\bfst)(\d+)")
_POINTERS = ("authorityId", "target")


def write_subjects(book: Book) -> None:
    for whole in (node for part in book.parts for node in (part.node, *all_texts(part.texts))):
        for subject in whole.children(Kind.SUBJECT):
            if subject.aspect != "index" and not subject.is_inline:
                for term in [subject] if subject.wording else subject.children(Kind.SUBJECT):
                    _write_subject(book, term)
    for index in _index_entries(book.root):
        terms = (words for term in index.walk() if (words := own_words(term)))
        book.add("indexTerm", {"term": ", ".join(dict.fromkeys(terms))})


def _index_entries(node: Node) -> Iterator[Node]:
    for child in node.children():
        yield from [child] if child.aspect == "index" else _index_entries(child)


def _sort_of(book: Book, term: Node, signs: str) -> str | None:
    """What a term names, as its markup, its type or its number in FAST shows."""
    names = [name for name in term.children(Kind.MENTION) if _SUBDIVISION.split(term.wording)[0] == name.wording]
    for word in (*(name.aspect for name in names), term.get("type")):
        if sort := book.table["subject_sorts"].get((word or "").lower()):
            return str(sort)
    number = int(found[1]) if (found := _FAST.search(signs)) else 0
    return next((sort for sort, (low, high) in book.table["fast_numbers"].items() if low <= number <= high), None)


def _write_subject(book: Book, term: Node) -> None:
    if not (words := own_words(term)):
        return
    addresses = [address for name in _POINTERS for value in term.get_all(name) for address in value.split()]
    signs = " ".join(filter(None, (term.aspect, term.get("type"), term.get("vocabulary"), *addresses)))
    thesauri = book.table["thesauri"].items()
    thesaurus = next((name for name, pattern in thesauri if re.search(pattern, signs, re.IGNORECASE)), "")
    sort = _sort_of(book, term, signs)
    first, *subdivisions = _SUBDIVISION.split(words)
    if sort in ("person", "organization", "place", "work"):
        sort, name = heading_of(book, "", first.removesuffix(".")) if sort == "person" else (sort, {"name": first})
        form = f"{sort}As{'Lcsh' if thesaurus == 'lcsh' else 'Thesaurus' if thesaurus else 'Local'}Subject"
        if form in book.draft.profile.forms:
            book.add(form, name | {"subdivisions": subdivisions, "thesaurus": thesaurus} | book.identifiers(addresses))
            return
    if book.matches("name_authority", signs):
        sort, name = heading_of(book, "", words.removesuffix("."))
        # Without dates, nothing tells a person from a body or a place.
        is_person = name.get("dates") and "--" not in words
        book.add(f"{sort}AsSubject" if is_person else "indexTerm", name | {"term": words} | book.identifiers(addresses))
        return
    is_genre = sort == "genre" or book.matches("genre", signs)
    form = "period" if book.matches("period", words) else "genre" if is_genre else "topic"
    if f"{form}In{thesaurus.title()}" in book.draft.profile.forms:
        form = f"{form}In{thesaurus.title()}"
    elif thesaurus and form != "period":
        form = f"{form}InThesaurus"
    book.add(form, {"term": first, "subdivisions": subdivisions, "thesaurus": thesaurus} | book.identifiers(addresses))
