"""A record as a description: its parts, their sections, and the rows and texts in those, in the order of reading."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pecia.export.display.attributes import stated_date
from pecia.export.display.basic_data import is_author, title_statement
from pecia.export.display.holder import Holder, holder_of
from pecia.export.display.spans import (
    ASIDE,
    Span,
    Spans,
    join,
    one_paragraph,
    plain,
    printable,
    split_paragraphs,
)
from pecia.export.display.style import display_table
from pecia.export.display.wording import Wording, is_footnote, without
from pecia.mappings.display import in_words, is_label, is_shown
from pecia.model import Kind, Node, Placement

_LONGEST_NUMBER = 6  # a longer one is a name
_TEXT_NUMBER = re.compile(r"(\(cont\w*\.?\) ?)?\d{1,3}[a-z]?\.?")
_CODED = (Kind.FORM, Kind.SUPPORT, Kind.LANGUAGE)  # often given twice, as a code and in words


@dataclass(slots=True)
class Item:
    """One statement in words."""

    statement: Node
    paragraphs: list[Spans]
    date: str = ""  # of an event, from its attributes

    @property
    def spans(self) -> Spans:
        """All of it as one paragraph."""
        return join(self.paragraphs, " ")


@dataclass(slots=True)
class Row:
    """Neighbouring statements of one kind, under their label."""

    label: str
    name: str  # its label in mappings/display.toml
    items: list[Item]


@dataclass(slots=True)
class Text:
    node: Node
    number: str = ""  # the cataloguer's
    locus: Spans = field(default_factory=list)
    heading: list[Item] = field(default_factory=list)  # its authors and titles
    rows: list[Row] = field(default_factory=list)
    texts: list["Text"] = field(default_factory=list)


@dataclass(slots=True)
class Section:
    title: str
    name: str  # its title in mappings/display.toml
    rows: list[Row] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)


@dataclass(slots=True)
class Part:
    """The whole book, or one of its units."""

    node: Node
    name: str  # the shelfmark, or "Part 2"
    title: Spans
    sections: list[Section]  # all of them, also the empty ones
    parts: list["Part"]


@dataclass(slots=True)
class Description:
    holder: Holder
    book: Part


class _Place(NamedTuple):
    rank: int
    section: str
    label: str


def describe(wording: Wording, left_out: Collection[str] = ()) -> Description:
    """Describe the record of `wording`, without the kinds of statement in `left_out`."""
    holder, root = holder_of(wording), wording.record.root
    book = _Builder(wording, holder, left_out).part(root, printable(root.get("shelfmark") or ""), "")
    return Description(holder, book)


@cache
def _places() -> dict[str, _Place]:
    listed = [(kind, title, label) for title, rows in display_table("sections").items() for kind, label in rows.items()]
    return {kind: _Place(rank, title, label) for rank, (kind, title, label) in enumerate(listed)}


def _place(node: Node) -> _Place:
    places = _places()
    return places.get(f"{node.kind}/{node.aspect}") or places.get(node.kind) or places[Kind.NOTE]


def usual_label(node: Node) -> str:
    """The English label of a kind of statement."""
    return _place(node).label


class _Builder:
    def __init__(self, wording: Wording, holder: Holder, left_out: Collection[str]) -> None:
        self._wording, self._holder, self._translate = wording, holder, wording.style.translate
        self._layout, housekeeping = display_table("layout"), display_table("housekeeping")
        self._left_out = {*left_out, *housekeeping["kinds"]}
        self._housekeeping = set(housekeeping["fields"])

    def part(self, node: Node, name: str, number: str) -> Part:
        sections = {name: Section(self._translate(name), name) for name in display_table("sections")}
        contents, title = sections[self._layout["texts"]], title_statement(node)
        contents.rows += self._own_words(node)
        parts: list[Part] = []
        statements = []
        for child in self._children(node):
            if child.kind is Kind.UNIT:
                inner = f"{number}.{len(parts) + 1}".lstrip(".")
                label = printable(child.get("shelfmark") or child.get("label") or "")
                is_number = len(label) < _LONGEST_NUMBER
                parts.append(
                    self.part(child, self._translate("Part {}").format(label or inner) if is_number else label, inner)
                )
            elif child.kind is Kind.TEXT:
                contents.texts.append(self._text(child))
            elif title and not any(map(is_footnote, title.children())) and child.kind in (Kind.HEADING, Kind.TITLE):
                # The title heads the part, so it is not repeated in a row.
                statements += [] if child is title else [without(child, lambda each: each is title)]
            else:
                statements.append(child)
        for statement in sorted(statements, key=lambda each: (_place(each).rank, each.aspect == "acquisition")):
            section = _place(statement).section
            if number and section == self._layout["about_the_record"]:
                section = self._layout["about_a_unit"]
            self._add_row(sections[section].rows, statement, node)
        for each in sections.values():
            each.rows = list(map(_without_repeats, each.rows))
        return Part(
            node, name, one_paragraph(self._wording.sentence(title)) if title else [], [*sections.values()], parts
        )

    def _children(self, node: Node) -> Iterator[Node]:
        for child in node.children():
            is_left_out = child.kind in self._left_out or child.get("source") in self._housekeeping
            # A bare date of origin repeats, for machines, the date at the head of the description.
            is_bare_date = child.kind is Kind.DATE and child.aspect == "origin" and not child.content
            if child.placement is Placement.APART and is_shown(child) and not is_left_out and not is_bare_date:
                yield child

    def _own_words(self, node: Node) -> list[Row]:
        paragraphs = split_paragraphs(self._wording.own_words(node))
        return [Row("", "", [Item(Node(Kind.NOTE), paragraphs)])] if paragraphs else []

    def _text(self, node: Node) -> Text:
        text, number = Text(node, rows=self._own_words(node)), printable(node.get("number") or "").rstrip(".")
        if len(number) <= _LONGEST_NUMBER:
            text.number = number
        else:
            text.heading.append(Item(Node(Kind.FIELD_PART), [[Span(number)]]))
        for child in self._children(node):
            if child.kind in (Kind.TEXT, Kind.UNIT):
                text.texts.append(self._text(child))
            elif is_label(child) and (_TEXT_NUMBER.fullmatch(child.wording) or child.wording.rstrip(". ") == number):
                text.number = child.wording.rstrip(". ") if len(number) <= _LONGEST_NUMBER else ""
            elif child.kind is Kind.LOCUS and not text.locus:
                text.locus = one_paragraph(self._wording.term(child))
            elif is_author(child) or is_label(child) or child.kind is Kind.TITLE:
                if words := self._wording.term(
                    without(child, self._holder.is_implied), node.get("work") if child.kind is Kind.TITLE else None
                ):
                    text.heading.append(Item(child, split_paragraphs(words)))
            else:
                self._add_row(text.rows, child, node)
        text.rows = list(map(_without_repeats, text.rows))
        return text

    def _add_row(self, rows: list[Row], statement: Node, part: Node) -> None:
        statement = without(statement, self._holder.is_implied)
        if statement.kind is Kind.HOLDING:
            words = self._holding(statement, part)
        else:
            words = (
                self._wording.term(statement) if statement.kind is Kind.SUBJECT else self._wording.statement(statement)
            )
        is_event = statement.kind in self._layout["events"]
        date = stated_date(statement, self._wording.style) if is_event or not words else ""
        if not words and not date:
            return
        own = next((child.wording for child in statement.children() if is_label(child) and child.get("runsOn")), "")
        name = usual_label(statement)
        # A number is the tag of an embedded field.
        label = ("" if own.isdecimal() else printable(own).rstrip(":. ")) or self._translate(name)
        # The cataloguer may have typed the label too. That of a note is not always shown.
        if statement.kind is not Kind.NOTE and words and words[0].text.startswith(f"{label}: "):
            words = [words[0]._replace(text=words[0].text[len(label) + 2 :]), *words[1:]]
        if not rows or (rows[-1].label, rows[-1].name) != (label, name):
            rows.append(Row(label, name, []))
        rows[-1].items.append(
            Item(statement, split_paragraphs(words), date) if words else Item(statement, [[Span(date)]])
        )

    def _holding(self, holding: Node, part: Node) -> Spans:
        """Where a book is kept, less the library and the shelfmark that head its description."""
        heading = part.get("shelfmark") or (part.get("label") if part.kind is Kind.UNIT else None)
        pieces = [self._wording.own_words(holding)]
        for child in self._children(holding):
            is_holder = child.kind is Kind.MENTION and self._holder.is_named_by(child)
            is_repeat = child.wording == heading or is_holder
            if (is_repeat and not any(map(is_footnote, child.children()))) or (is_label(child) and child.get("runsOn")):
                continue
            if child.kind is not Kind.HOLDING:
                pieces.append(one_paragraph(self._wording.term(child)))
            elif words := self._holding(child, part):
                kind = in_words(child.get("type") or "")
                pieces.append([*words, Span(f" ({printable(kind)})", ASIDE)] if kind else words)
        return join({plain(piece): piece for piece in pieces}.values(), "; ")


def _without_repeats(row: Row) -> Row:
    if len(row.items) == 1:
        return row
    items = {(plain(item.spans), item.date): item for item in row.items}
    stated = " ".join(text for (text, _), item in items.items() if item.statement.content).casefold()
    kept = [
        item
        for (text, _), item in items.items()
        if item.statement.content or item.statement.kind not in _CODED or text.casefold() not in stated
    ]
    return Row(row.label, row.name, kept)
