"""The title of the record, and the principal texts from which it and the main entry are taken."""

import re
from collections.abc import Iterator

from pecia.export.display.basic_data import title_statement
from pecia.export.display.spans import shorten
from pecia.export.marc.builder.conversion.book import (
    Book,
    all_texts,
    parallel_of,
    texts_in,
    title_words,
    titles_of,
)
from pecia.export.marc.builder.conversion.names import direct_name, is_descriptive, work_addresses
from pecia.export.marc.builder.draft import BOOK
from pecia.export.marc.builder.wording import UNIFORM_TYPES, adds_words, own_words
from pecia.model import Kind, Node

_NUMBER = re.compile(r"\d+")
_LEAVES_OF_A_WORK = 10  # assumed where a record gives none
_FIRST_PART = re.compile(r"; (?:[Pp]art )?\(?[AI1]\W*$")  # of which the origin follows
_LESSER = 4  # a text that is so many times shorter than the longest is not a principal one


def principal_texts(book: Book) -> list[Node]:
    """The texts that fill most of the book, the longest first."""
    by_part = [sorted(_weighed(part.texts), key=lambda pair: -pair[0]) for part in book.parts]
    weighed = sorted((pair for pairs in by_part for pair in pairs), key=lambda pair: -pair[0])
    # The first work of a unit counts however short it seems, unless the unit is a fragment.
    units = zip(book.parts, by_part, strict=True)
    firsts = {
        id(pairs[0][1])
        for part, pairs in units
        if pairs and not part.node.get("fragment") and not is_descriptive(pairs[0][1])
    }
    return [text for weight, text in weighed if weight * _LESSER > weighed[0][0] or id(text) in firsts]


def _weighed(texts: list[Node]) -> Iterator[tuple[float, Node]]:
    starts = [_leaves(text)[:1] for text in texts[1:]]
    for text, following in zip(texts, [*starts, []], strict=False):
        if not titles_of(text):
            yield from _weighed(texts_in(text))
            continue
        leaves = [leaf for inner in all_texts([text]) for leaf in _leaves(inner)]
        if leaves and len(leaves) == 1 and "–" not in (text.get("locus") or ""):
            leaves += following or [leaves[0] + _LEAVES_OF_A_WORK]
        span = max(leaves) - leaves[0] + 1 if leaves else 1 if text.get("locus") else _LEAVES_OF_A_WORK
        yield span / 2 if is_descriptive(text) else span, text


def _leaves(text: Node) -> list[int]:
    return [int(number) for number in _NUMBER.findall(text.get("locus") or "") if len(number) < 5]


def main_author(book: Book) -> str | None:
    """The author of all the principal texts, unless he is doubted or shares the book; or the writer of a letter."""
    if letter := _letter(book):
        return letter.get("sender")
    texts = [book.main_text] if book.main_text else principal_texts(book)
    texts = texts or [text for part in book.parts for text in part.texts]
    if not book.main_text:
        texts += [
            text
            for part in book.parts
            for _, text in _weighed(part.texts)
            if text.get("author") and not part.node.get("fragment")
        ]
    authors = {tuple(text.get_all("author")) for text in texts}
    if len(authors) != 1 or len(only := authors.pop()) != 1 or all(text.get("doubtfulAuthor") for text in texts):
        return None
    return only[0] if book.label_of(only[0]) else None


def _letter(book: Book) -> Node | None:
    letters = list(book.root.children(Kind.LETTER))
    is_alone = len(letters) == 1 and not any(part.texts for part in book.parts)
    return letters[0] if is_alone and book.label_of(letters[0].get("sender") or "") else None


def write_title(book: Book, has_main_entry: bool) -> None:
    """A title in brackets is ours. One without is that of the only text."""
    form, text = "titleAfterAuthor" if has_main_entry else "title", book.main_text
    if text:
        title, *others = titles_of(text)
        parallel = parallel_of(title, others)
        book.add(form, {"title": _ended(book, title)}, {"title": _ended(book, parallel)} if parallel else None)
        others = [other for other in others if other != parallel]
        stated = (title_words(node) for node in text.children(Kind.TITLE) if node.get("type") in UNIFORM_TYPES)
        uniform = next((words for words in stated if words in others), None)
        if (addresses := work_addresses(book, text)) or uniform:
            slots = {"title": uniform or title, **book.identifiers(addresses)}
            book.add("uniformTitle" if has_main_entry else "mainWork", slots)
            others = [other for other in others if other != uniform]
        if is_descriptive(text) or any(node.get("type") == "supplied" for node in text.children(Kind.TITLE)):
            book.draft.add("titleNote", BOOK, words=book.words["title_supplied"])
    else:
        title, parallel = _devised_title(book)
        title, others = _unbracketed(shorten(title, book.table["longest_title"])), []
        in_script = {"title": _ended(book, f"[{_unbracketed(parallel)}]")} if parallel else None
        book.add(form, {"title": _ended(book, f"[{title}]")}, in_script)
        book.draft.add("titleNote", BOOK, words=book.words["title_devised"])
    named = [node for whole in (book.root, *book.root.children(Kind.HOLDING)) for node in whole.children(Kind.TITLE)]
    for other in others:
        book.add("otherTitle", {"title": other})
    for name in dict.fromkeys(words for node in named if adds_words(words := title_words(node), title)):
        book.add("nickname", {"label": book.words["known_as"], "title": name})
    book.written.update(map(id, named))
    for node in book.root.children(Kind.HEADING, Kind.SUMMARY):
        if not adds_words(book.say(node), title):
            book.written.add(id(node))


def _ended(book: Book, title: str) -> str:
    return title if title.endswith((".", "?", "!")) else title + book.words["title_end"]


def _unbracketed(title: str) -> str:
    title = title.replace("[", "").replace("]", "").strip(" ,;:")
    return title[:-1] if re.search(r"\w{4}\.$", title) else title


def _devised_title(book: Book) -> tuple[str, str | None]:
    """The title, and its form in another script."""
    root, words = book.root, book.words
    if (stated := title_statement(root)) and (title := _without_origin(book, stated)):
        return title, None
    if letter := _letter(book):
        sender, addressee = (
            words["and"].join(filter(None, (direct_name(book, key) for key in letter.get_all(role))))
            for role in ("sender", "addressee")
        )
        title = words["letter" if addressee else "letter_from"].format(sender, addressee)
        return ", ".join(filter(None, (title, _day(letter.get("sentOn") or "", words["months"].split())))), None
    if texts := principal_texts(book):
        return _title_from_texts(book, texts)
    headings = (node for part in book.parts[1:] for node in part.node.children(Kind.HEADING))
    if title := root.get("title") or "; ".join(
        dict.fromkeys(filter(None, (_without_origin(book, node) for node in headings)))
    ):
        return " ".join(title.split()), None
    rubrics = [text.get("rubric") for part in book.parts for text in part.texts]
    if len(rubrics) == 1 and rubrics[0]:
        return " ".join(rubrics[0].split()), None
    languages = book.language_names[:2]
    form = book.draft.words["fragment" if root.get("fragment") else "untitled"]
    return words["untitled"].format(form, words["and"].join(languages)) if languages else form, None


def _day(iso: str, months: list[str]) -> str:
    """As DCRM(MSS) has it: "1893 June 7"."""
    year, month, day = [*iso.split("-"), "", ""][:3]
    named = months[int(month) - 1] if month.isdecimal() and 0 < int(month) <= len(months) else ""
    return " ".join(filter(None, (year.lstrip("0"), named, day.lstrip("0"))))


def _without_origin(book: Book, heading: Node) -> str:
    """A heading often ends with the place and the date, which have their own field."""
    ends = (at for at, part in enumerate(heading.content) if isinstance(part, Node) and part.aspect == "origin")
    words = own_words(heading.with_content(heading.content[: next(ends, None)]), Kind.LOCUS).strip(" —–(")
    dating = book.matches("dating", words)
    return _unbracketed(_FIRST_PART.sub("", words[: dating.start()] if dating else words))


def _title_from_texts(book: Book, texts: list[Node]) -> tuple[str, str | None]:
    distinct = list({titles_of(text)[0]: text for text in reversed(texts)}.values())[::-1]
    chosen = distinct if len(distinct) <= book.table["most_principal_texts"] else distinct[:2]
    while len(chosen) > 1 and sum(len(titles_of(text)[0]) + 12 for text in chosen) > book.table["longest_title"]:
        chosen = chosen[:-1]
    order = [id(text) for part in book.parts for text in all_texts(part.texts)]
    titles = [titles_of(text) for text in sorted(chosen, key=lambda text: order.index(id(text)))]
    title = "; ".join(_unbracketed(each[0]) for each in titles)
    parallels = [parallel for each in titles if (parallel := parallel_of(each[0], each[1:]))]
    is_all = len(chosen) == len(distinct)
    parallel = "; ".join(parallels) if len(parallels) == len(titles) else None
    return title if is_all else book.words["other_texts"].format(title), parallel
