"""Makes one text of an item in a MARC contents note and the added entry that indexes it.

The note has the title as the book words it, with its leaves. The entry has the headings of the work and its author.
"""

import re
from collections import defaultdict
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from pecia.ingest.interpret.names import EntityCollector, role_shortcuts
from pecia.mappings.wordings import names_commentary, names_division, telling_words
from pecia.model import Kind, Node, values_of

_CONTENTS = frozenset({"marc21:505", "unimarc:327"})
_ENTRIES = frozenset({"marc21:700", "marc21:710", "marc21:711", "marc21:730", "marc21:740", "unimarc:464"})
_NAME_HEADINGS = frozenset({"marc21:100", "marc21:700", "unimarc:700", "unimarc:701"})
_OF_AUTHOR = frozenset({"author", "doubtfulAuthor"})
_REMARK = re.compile(r"[,;:()\[\]]|\.\.\.|\bor\b")
_LABEL = re.compile(r"^\([^)]*\)")
_MOST_PAIRS = 10_000  # past this, a record is a list and not a description
_SAME_TITLE, _SAME_WORDS, _SAME_WORD = 0.85, 0.78, 0.7
_DISTINCTIVE = 3  # words of a title that is the same work under whatever form of its author's name


class _Text(NamedTuple):
    node: Node
    titles: list[list[str]]  # each in telling words, whole and in the pieces between its remarks
    author: list[str]


def with_entries_joined(root: Node, names: EntityCollector) -> Node:
    main = next((text for text in root.children(Kind.TEXT) if text.aspect == "main"), None)
    if main is None:
        return root
    items, entries = (
        [_text(text, names) for text in main.children(Kind.TEXT) if text.get("source") in sources and text.get("work")]
        for sources in (_CONTENTS, _ENTRIES)
    )
    if not items or len(items) * len(entries) > _MOST_PAIRS:
        return root
    indexing: defaultdict[int, list[tuple[float, Node]]] = defaultdict(list)
    for entry in entries:
        if found := _item_of(entry, items):
            indexing[id(found[1])].append((found[0], entry.node))
    # The title of a miscellany is often that of its first item.
    first = _item_of(_text(main, names), items) if main.get("work") else None
    changed = {id(first[1]): _with_work_of(first[1], main)} if first else {}
    for item in items:
        if own := _of_one_author(indexing[id(item.node)]):
            changed[id(item.node)] = _with_headings(item.node, own[0])
            changed |= {id(entry): _as_added_entry(entry) for entry in own}
    headings, made = _headings(root, names), set[str]()
    for item in items:
        if not indexing[id(item.node)] and (author := _heading_for(item, headings)):
            named = _with_author(item.node, author, names)
            made.update(named.get_all("work"))
            changed[id(item.node)] = _with_work_of(named, main) if id(item.node) in changed else named
    divisions = [item.node for item in items if any(map(names_division, item.node.get_all("title")))]
    for division in divisions if len(divisions) > 1 else ():
        changed.setdefault(id(division), _with_work_of(division, main))
    before = _works(main) | made
    joined = main.with_content(changed.get(id(part), part) for part in main.content)
    root = root.with_content(joined if part is main else part for part in root.content)
    names.forget(before - _works(root))
    return root


def _headings(root: Node, names: EntityCollector) -> dict[str, list[str]]:
    """The words of each personal heading that may be an author's, by its key."""
    mentions = (node for node in root.walk() if (node.get("source") or "").partition("$")[0] in _NAME_HEADINGS)
    authors = (node for node in mentions if not node.get("role") or role_shortcuts([node], "author"))
    found = (key for node in authors if node.kind is Kind.MENTION for key in node.get_all("refersTo"))
    return {key: telling_words(names.label(key)) for key in found}


def _heading_for(item: _Text, headings: dict[str, list[str]]) -> str | None:
    """The one heading that has every word of the name in an item, if its own first word is among them."""
    if len(item.node.get_all("author")) != 1:
        return None
    fitting = [
        key for key, words in headings.items() if words and words[0] in item.author and {*item.author} <= {*words}
    ]
    return fitting[0] if len(fitting) == 1 else None


def _with_author(item: Node, author: str, names: EntityCollector) -> Node:
    works = [work for title in item.children(Kind.TITLE) if (work := names.work_by_title(title, [author]))][:1]
    if not item.get("doubtfulAuthor"):
        names.attribute(works, [author])
    pairs = [(name, author if name in _OF_AUTHOR else value) for name, value in item.values if name != "work"]
    return Node(item.kind, _naming(item, [author]), values_of([*pairs, *(("work", work) for work in works)]))


def _naming(item: Node, authors: list[str]) -> tuple[str | Node, ...]:
    """The content of an item, in which the name of its one author stands for his heading and for no second person."""
    own = item.get_all("author")

    def renamed(part: str | Node) -> str | Node:
        if isinstance(part, str) or len(own) != 1 or len(authors) != 1 or part.get_all("refersTo") != own:
            return part
        values = ((name, authors[0] if name == "refersTo" else value) for name, value in part.values)
        return replace(part, values=values_of(values))

    return tuple(map(renamed, item.content))


def _of_one_author(fitting: list[tuple[float, Node]]) -> list[Node]:
    """The entries of an item, the one whose headings it takes first. None if two authors fit it equally."""
    ranked = sorted(fitting, key=lambda pair: (not pair[1].get("author"), -pair[0]))
    rivals = [pair for pair in ranked if pair[1].get_all("author") not in ([], ranked[0][1].get_all("author"))]
    if rivals and rivals[0][0] == ranked[0][0]:
        return []
    return [pair[1] for pair in ranked if pair not in rivals]


def _text(node: Node, names: EntityCollector) -> _Text:
    pieces = (piece for title in node.get_all("title") for piece in (title, *_pieces(title)))
    author = [word for key in node.get_all("author") for word in telling_words(names.label(key)) if word.isalpha()]
    return _Text(node, list(filter(None, map(telling_words, pieces))), author)


def _pieces(title: str) -> list[str]:
    """The title before any remark, and what follows an "or". "Gloss on Aristotle, Physics" is not the Physics."""
    parts = (part.strip("[( ") for part in re.split(r"\bor\b|[;:]", _LABEL.sub("", title)))
    return [_REMARK.split(part)[0] for part in parts]


def _item_of(entry: _Text, items: list[_Text]) -> tuple[float, Node] | None:
    """The one item that fits an entry best, and how well."""
    fits = [_fit(entry, item) for item in items]
    best = max(fits)
    return (best, items[fits.index(best)].node) if best and fits.count(best) == 1 else None


def _fit(entry: _Text, item: _Text) -> float:
    # A heading begins with the word that tells most. Half a catalogue may share a forename.
    has_same_author = any(_word_likeness(one, other) for one in entry.author[:1] for other in item.author)
    least = 1 if has_same_author or not (entry.author and item.author) else _DISTINCTIVE
    titles = [title for title in entry.titles if len(title) >= least]
    fit = max((_likeness(one, other) for one in titles for other in item.titles), default=0)
    if fit:
        fit += 1 + (entry.titles[0] == item.titles[0])
    elif entry.node.aspect != "main":
        longer = (title for title in titles if len(title) > 1 or has_same_author)
        fit = max((len(one) / len(other) for one in longer for other in item.titles if _is_in(one, other)), default=0)
    return fit and fit + 2 * has_same_author


def _likeness(one: list[str], other: list[str]) -> float:
    """Nought unless the words are the same but for their spelling or their endings."""
    if len(one) != len(other) or not all(ratios := list(map(_word_likeness, one, other))):
        return 0
    mean = sum(ratios) / len(ratios)
    return mean if mean >= _SAME_TITLE or (len(one) > 1 and mean >= _SAME_WORDS) else 0


def _word_likeness(one: str, other: str) -> float:
    if one == other:
        return 1
    if min(len(one), len(other)) < 5 or abs(len(one) - len(other)) > 2 or not one.isalpha():
        return 0
    ratio = SequenceMatcher(None, one, other).ratio()
    return ratio if ratio >= _SAME_WORD else 0


def _is_in(short: list[str], long: list[str]) -> bool:
    """Whether a title has the words of a shorter one in their order, and is not that of a commentary on it."""
    rest = iter(long)
    has_words = all(any(_word_likeness(word, other) >= _SAME_TITLE for other in rest) for word in short)
    return has_words and not names_commentary(set(long).difference(short))


def _with_work_of(item: Node, other: Node) -> Node:
    kept = (pair for pair in item.values if pair[0] != "work")
    return Node(item.kind, item.content, values_of([*kept, *(("work", key) for key in other.get_all("work"))]))


def _with_headings(item: Node, entry: Node) -> Node:
    item = item.with_values(pair for pair in entry.values if pair[0] in ("title", "translator", "doubtfulTranslator"))
    if not entry.get("author"):
        return item if item.get("author") else _with_work_of(item, entry)
    pairs = [pair for pair in item.values if pair[0] not in _OF_AUTHOR]
    pairs += [pair for pair in entry.values if pair[0] in _OF_AUTHOR]
    if item.get("doubtfulAuthor"):
        pairs += [("doubtfulAuthor", key) for key in entry.get_all("author")]
    return _with_work_of(Node(item.kind, _naming(item, entry.get_all("author")), values_of(pairs)), entry)


def _as_added_entry(entry: Node) -> Node:
    moved = {"work", "title", "translator", "doubtfulTranslator", *_OF_AUTHOR}
    return Node(entry.kind, entry.content, values_of((p for p in entry.values if p[0] not in moved), addedEntry="true"))


def _works(whole: Node) -> set[str]:
    pairs = (pair for node in whole.walk() for pair in node.values)
    return {key for name, key in pairs if name in ("work", "refersTo")}
