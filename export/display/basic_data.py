"""The basic data of a book or a unit, in the few words of a short-title catalogue."""

import re
from collections.abc import Callable, Iterable, Iterator

from pecia.errors import ExportError
from pecia.export.display.attributes import integer, unstated_era
from pecia.export.display.spans import (
    ITALIC,
    Span,
    Spans,
    abridge,
    as_sentence,
    balance_brackets,
    join,
    one_paragraph,
    plain,
    printable,
    strip_separator,
    tidy,
)
from pecia.export.display.wording import Wording, is_footnote
from pecia.mappings.display import is_shown
from pecia.mappings.names import shortcuts_of
from pecia.model import Kind, Node, Placement

_KINDS = frozenset(kind.value for kind in Kind)


def is_author(node: Node) -> bool:
    if node.kind is not Kind.MENTION:
        return False
    roles = node.get_all("role")
    return any("author" in shortcuts_of(role) for role in roles) if roles else node.aspect == "author"


def title_statement(part: Node) -> Node | None:
    """What a book or a unit is called as a whole: its heading, or else the title of its main text."""
    main = [text for text in part.children(Kind.TEXT) if text.aspect == "main"]
    titles = [title for node in (*main, part) for title in node.children(Kind.TITLE) if title.wording]
    titles.sort(key=lambda title: bool(title.get("type") or title.get("parallelForm")))
    headings = [each for heading in part.children(Kind.HEADING) for each in _as_title(heading)]
    return next((node for node in (*headings, *titles) if node.wording), None)


def _as_title(heading: Node) -> Iterator[Node]:
    """A heading that is a list of fields, and no sentence, has the title as one of them."""
    is_sentence = any(part.strip() if isinstance(part, str) else part.kind is Kind.MARKUP for part in heading.content)
    yield from [heading] if is_sentence else heading.children(Kind.TITLE)


def _unique(parts: Iterable[Spans]) -> list[Spans]:
    return list({plain(part).rstrip("."): part for part in parts if part}.values())


class BasicData:
    def __init__(self, wording: Wording, most_texts: int = 0, longest_title: int = 0) -> None:
        self._wording, self._translate, self._most_texts = wording, wording.style.translate, most_texts
        self._longest_title = longest_title
        self._facts: dict[str, Callable[[Node], Spans]] = {
            "contents": self._contents,
            "language": lambda part: self._concepts(part, "language"),
            "material": lambda part: self._concepts(part, "material"),
            "script": lambda part: self._concepts(part, "script"),
            "leaves": self._leaves,
            "size": self._size,
            "illumination": self._illumination,
            "origin": self._origin,
        }

    def sentences(self, part: Node, sentences: list[list[str]]) -> Spans:
        said = (join((self.fact(part, name) for name in names), ", ") for names in sentences)
        return tidy(join((as_sentence(_capitalised(sentence)) for sentence in said if sentence), " "))

    def title(self, part: Node) -> Spans:
        if not (title := title_statement(part)):
            return self._letter(part)
        words = abridge(one_paragraph(self._wording.sentence(title)), self._longest_title)
        if title.kind is Kind.HEADING:
            return words
        main = next((text for text in part.children(Kind.TEXT) if text.aspect == "main"), part)
        return join([self.authors(main), [span._replace(style=ITALIC) for span in words]], ", ")

    def _letter(self, part: Node) -> Spans:
        letter = next((node for node in part.walk() if node.get("sender")), None) if part.kind != Kind.UNIT else None
        names = (
            ["; ".join(map(self._wording.name, letter.get_all(n))) for n in ("sender", "addressee")] if letter else []
        )
        return [Span(self._translate("Letter from {} to {}").format(*names))] if names and all(names) else []

    def fact(self, part: Node, name: str) -> Spans:
        if name in self._facts:
            return self._facts[name](part)
        kind, _, aspect = name.partition("/")
        if kind not in _KINDS:
            raise ExportError(f'"{name}" among the basic data is no statement, nor one of {", ".join(self._facts)}')
        found = (node for node in part.children(Kind(kind)) if is_shown(node) and aspect in ("", node.aspect))
        return join(_unique(one_paragraph(self._wording.statement(node)) for node in found), " ")

    def authors(self, text: Node) -> Spans:
        names = (node for node in text.children(Kind.MENTION) if is_author(node) and not node.get("parallelForm"))
        return join(_unique(self.words(name) for name in names), "; ")

    def words(self, node: Node) -> Spans:
        """The words of a statement without its footnotes and role terms; of a name, without its years."""
        inline: list[str | Node] = []
        for part in node.content:
            if isinstance(part, str) or not is_footnote(part):
                if isinstance(part, str) or (part.kind, part.aspect) != (Kind.NAME_PART, "dates"):
                    inline.append(part)
                elif inline and isinstance(inline[-1], str):
                    inline[-1] = inline[-1].rstrip(", ")
        values = tuple(pair for pair in node.values if pair[0] != "punctuation")
        words = one_paragraph(self._wording.statement(Node(node.kind, tuple(inline), values, Placement.APART)))
        return balance_brackets(abridge(strip_separator(words), self._longest_title))

    def texts(self, part: Node) -> Iterator[tuple[Spans, Spans]]:
        """The author and title of each text; of one that has no title, those of the texts in it."""
        for text in part.children(Kind.TEXT):
            titles = _unique(self.words(node) for node in text.children(Kind.TITLE) if node.get("type") != "alt")
            if text.aspect == "main" or not titles:
                inner = [(author or self.authors(text), title) for author, title in self.texts(text)]
                yield from inner
                if text.aspect != "main" and not inner and (author := self.authors(text)):
                    yield author, []
            else:
                # A title in the original script stands beside its transliteration.
                beside = [title for title in titles[1:] if _is_latin(title) != _is_latin(titles[0])]
                yield self.authors(text), join([titles[0], *beside[:1]], " = ")

    def _contents(self, part: Node) -> Spans:
        texts = list({(plain(author), plain(title)): (author, title) for author, title in self.texts(part)}.values())
        shown = texts[: self._most_texts] if 0 < self._most_texts < len(texts) - 1 else texts
        items, before = [], None
        for author, title in shown:
            items.append(join([[] if author == before else author, strip_separator(title)], ", "))
            before = author
        if len(shown) < len(texts):
            items.append([Span(self._translate("and {} more").format(len(texts) - len(shown)))])
        contents = join(items, "; ")
        if not contents and not title_statement(part):
            return next(
                (one_paragraph(self._wording.statement(s)) for s in part.children(Kind.SUMMARY) if not s.aspect), []
            )
        return [] if plain(contents).rstrip(".") in plain(self.title(part)) else contents

    def _concepts(self, part: Node, name: str) -> Spans:
        keys = [key for key in part.own(name) if key != "mixed"]
        if name == "material" and any(part.children(Kind.UNIT)) and _units_have(part, name):
            return []
        return join(
            ([Span(self._wording.style.concept(name, key))] for key in keys),
            ", " if keys[2:] else self._translate(" and "),
        )

    def _leaves(self, part: Node) -> Spans:
        count = "".join(part.own("leafCount")[:1])
        extents = [node for node in part.children(Kind.EXTENT) if node.wording and not node.get("parallelForm")]
        if part.kind in (Kind.PRINTED_BOOK, Kind.COLLECTION) or not count:
            return next((self.words(node) for node in extents if (len(node.wording) < 120 and not self._size(part))
                         or node.get("indicators")), [])  # fmt: skip
        words = self._translate("{} leaf" if count == "1" else "{} leaves").format(count)
        return [Span(self._translate("about {}").format(words) if part.get("roughLeafCount") else words)]

    def _size(self, part: Node) -> Spans:
        sides = [*part.own("heightMm")[:1], *part.own("widthMm")[:1]]
        return [Span("\u00a0×\u00a0".join(sides) + "\u00a0" + self._translate("mm"))] if sides else []

    def _illumination(self, part: Node) -> Spans:
        return [Span(self._translate("illuminated"))] if part.own("illuminated") == ["true"] else []

    def _origin(self, part: Node) -> Spans:
        places, makers, dates = self.imprint(part)
        title = plain(self.title(part))
        if dates and all(plain(words) in title for words in (*places, *makers, *dates)):
            return []
        return join([join([join(places, "; "), join(makers, "; ")], ": "), join(dates, "; ")], ", ")

    def imprint(self, part: Node) -> tuple[list[Spans], list[Spans], list[Spans]]:
        """Where, by whom and when it was made."""
        origins = [node for node in part.children(Kind.ORIGIN, Kind.PUBLICATION) if not node.get("parallelForm")]
        inside = [node for origin in origins for node in origin.children() if not node.get("parallelForm")]
        for kind in {Kind.DATE, Kind.MENTION} - {node.kind for node in inside}:
            inside += (node for node in part.children(kind) if node.aspect == "origin" and node.content)
        named = [node for node in inside if node.aspect in ("origin", "place") and node.kind is not Kind.DATE]
        dated = [node for node in inside if node.kind is Kind.DATE]
        places = _unique(map(self.words, _of_origin(named)))
        places = places or _unique([Span(self._wording.name(key))] for key in part.own("originPlace"))
        makers = _unique(self.words(node) for node in inside if node.aspect == "publisher")
        dates = _unique(map(self.words, _of_origin(dated)))
        is_foreign = all(unstated_era(node, self._wording.style) for node in _of_origin(dated))
        if (not dates or is_foreign) and "earliestYear" not in part.get_all("inherited"):
            years = self._wording.style.years(integer(part, "earliestYear"), integer(part, "latestYear"))
            dates = [join([join(dates, "; "), [Span(f"[{years}]" if dates else years)]], " ")] if years else dates
        return places, makers, dates


def _of_origin(nodes: list[Node]) -> list[Node]:
    """Where some places or dates are marked as those of origin, the others are only mentioned."""
    return [node for node in nodes if node.aspect == "origin"] or nodes


def _units_have(part: Node, name: str) -> bool:
    return all(unit.own(name) for unit in part.children(Kind.UNIT))


def _is_latin(spans: Spans) -> bool:
    return next(
        (letter < "\u0370" or "\u1e00" <= letter < "\u1f00" for letter in plain(spans) if letter.isalpha()), True
    )


def _capitalised(spans: Spans) -> Spans:
    """Capitalise only ordinary words: "s. xv" and "al-Qānūn" stay as they are."""
    text = printable(spans[0].text)
    is_word = re.match(r"[^\W\d]{3,}(?:[ ,-]|$)", text) and not spans[0].style
    return [spans[0]._replace(text=text[0].upper() + text[1:]), *spans[1:]] if is_word else spans
