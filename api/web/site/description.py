"""A record set out as a catalogue entry: its sections, its texts and its units, each in the cataloguer's order."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from markupsafe import Markup

from pecia.api.web.site.emblems import Emblem, Fact, Names, Picture
from pecia.api.web.site.prose import Prose, whole, years_of
from pecia.api.web.site.quires import Drawing, drawings
from pecia.catalogue.search import years_in_words
from pecia.graph.to_rdf import path_of
from pecia.mappings.display import is_label, is_shown
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement

CONTENTS, PHYSICAL, REFERENCES, FOLDED = "Contents", "Physical description", "References", "About the record"
AFTER_THE_UNITS = ("Notes", REFERENCES, FOLDED)
_TRANSCRIBED = frozenset({Kind.RUBRIC, Kind.INCIPIT, Kind.EXPLICIT, Kind.FINAL_RUBRIC, Kind.COLOPHON})
_NUMBER = re.compile(r"\d{1,3}[a-z]?\.?")
_FACTS = {
    "originPlace": ("Origin", "origin"),
    "material": ("Material", "material"),
    "language": ("Language", "language"),
    "script": ("Script", "script"),
    "scribe": ("Scribe", "scribe"),
    "artist": ("Artist", "artist"),
}


@dataclass(slots=True)
class Item:
    html: Markup
    years: str = ""  # of an event
    quires: list[Drawing] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)


@dataclass(slots=True)
class Row:
    label: str
    style: str  # "events", "transcribed", "terms" or nothing
    items: list[Item]


@dataclass(slots=True)
class Text:
    anchor: str
    number: str
    locus: Markup
    heading: list[Markup]
    rows: list[Row]
    texts: list["Text"]

    @property
    def is_crowded(self) -> bool:
        """Whether each name and title needs a line of its own."""
        return len(self.heading) > 3 or any('dir="rtl"' in words for words in self.heading)


@dataclass(slots=True)
class Section:
    title: str
    rows: list[Row] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    emblems: list[Emblem] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return self.title.lower().replace(" ", "-")


@dataclass(slots=True)
class Part:
    """The whole book, or one of its units."""

    anchor: str
    title: str
    facts: list[Fact]
    sections: list[Section]
    parts: list["Part"]


@cache
def _places() -> dict[str, tuple[str, str]]:
    """The section and the label of each kind of statement, in their order on the page."""
    sections = load_table("display.toml")["sections"]
    return {kind: (title, label) for title, labels in sections.items() for kind, label in labels.items()}


def _listed_as(node: Node) -> str:
    return next(kind for kind in (f"{node.kind}/{node.aspect}", node.kind, Kind.NOTE) if kind in _places())


class Describer:
    def __init__(self, names: Names, prose: Prose) -> None:
        self._names, self._prose = names, prose
        self._taken: set[str] = set()
        self._ranks = {kind: rank for rank, kind in enumerate(_places())}

    def part(self, node: Node, anchor: str = "", title: str = "", said: Iterable[str] = ()) -> Part:
        """`said` are the words of its heading, which need not be said again."""
        sections = {title: Section(title) for title in load_table("display.toml")["sections"]}
        statements, parts = [], []
        for child, path, ordinal in self._children(node, anchor):
            if child.kind is Kind.UNIT:
                label = child.get("shelfmark") or child.get("label") or str(ordinal)
                parts.append(self.part(child, path, f"Part {label}" if len(label) < 5 else label))
            elif child.kind is Kind.TEXT:
                sections[CONTENTS].texts.append(self._text(child, path))
            elif not self._repeats(child, node, [title, *said]):
                statements.append(child)
        statements.sort(key=lambda each: (self._ranks[_listed_as(each)], each.aspect == "acquisition"))
        if words := self._prose.own_words(node):
            sections[CONTENTS].rows.append(Row("Description", "", [Item(words)]))
        for statement in statements:
            section = _places()[_listed_as(statement)][0]
            self._add(sections[REFERENCES if anchor and section == FOLDED else section].rows, statement)
        sections[PHYSICAL].emblems = self._names.emblems(node)
        filled = [section for section in sections.values() if section.rows or section.texts or section.emblems]
        return Part(anchor, title, list(self._facts(node)), filled, parts)

    def _children(self, node: Node, anchor: str) -> Iterator[tuple[Node, str, int]]:
        """Each with the end of its IRI, which is its anchor on the page."""
        counts: Counter[Kind] = Counter()
        for child in node.children():
            counts[child.kind] += 1
            if child.kind in (Kind.UNIT, Kind.TEXT):
                folder = f"{anchor}/" * bool(anchor)
                path = path_of(child.kind, child.get("localId"), folder, counts[child.kind], self._taken)
                yield child, path, counts[child.kind]
            elif child.placement is Placement.APART and is_shown(child):
                yield child, "", 0

    def _repeats(self, statement: Node, part: Node, said: list[str]) -> bool:
        if statement.kind in (Kind.HEADING, Kind.TITLE, Kind.FIELD_PART, Kind.IDENTIFIER):
            return statement.wording in said and all(child.is_inline for child in statement.children())
        if statement.kind is Kind.HOLDING and part.kind is Kind.UNIT:
            return all(each.wording.strip() in ("", *said) for each in statement.walk())
        return statement.kind is Kind.DATE and not statement.content

    def _add(self, rows: list[Row], statement: Node) -> None:
        html = (self._prose.term if statement.kind is Kind.SUBJECT else self._prose.statement)(statement)
        if not html:
            return
        own_label = next((c.wording for c in statement.children() if is_label(c) and c.get("runsOn")), "")
        own_label = "" if own_label.isdecimal() else own_label  # the tag of an embedded field
        label = own_label.rstrip(":. ") or _places()[_listed_as(statement)][1]
        item, style = Item(html, pictures=self._names.pictures_in(statement)), ""
        if statement.kind is Kind.PROVENANCE:
            item.years, style = years_in_words([years_of(statement)]), "events"
        elif statement.kind is Kind.COLLATION:
            item.quires = drawings(statement)
        elif statement.kind in _TRANSCRIBED:
            style = "transcribed"
        elif statement.kind is Kind.SUBJECT and statement.aspect:
            style = "terms"
        if not rows or (rows[-1].label, rows[-1].style) != (label, style):
            rows.append(Row(label, style, []))
        if item not in rows[-1].items[-20:]:
            rows[-1].items.append(item)

    def _text(self, node: Node, anchor: str) -> Text:
        text = Text(anchor, node.get("number") or "", Markup(), [], [], [])
        if words := self._prose.own_words(node):
            text.rows.append(Row("", "", [Item(words)]))
        work = node.get("work")
        for child, path, _ in self._children(node, anchor):
            is_author = child.kind is Kind.MENTION and (child.aspect == "author" or child.get("role") == "aut")
            if child.kind in (Kind.TEXT, Kind.UNIT):
                text.texts.append(self._text(child, path))
            elif is_label(child) and _NUMBER.fullmatch(child.wording):
                text.number = child.wording.rstrip(".")
            elif child.kind is Kind.LOCUS and not text.locus:
                text.locus = self._prose.term(child)
            elif is_author or is_label(child) or child.kind is Kind.TITLE:
                html = self._prose.term(child, work if child.kind is Kind.TITLE else None)
                text.heading += [html] * bool(html)
            else:
                self._add(text.rows, child)
        return text

    def _facts(self, part: Node) -> Iterator[Fact]:
        """What is known at a glance. A composite whose record says it only of the parts has theirs."""
        units = [node for node in part.walk() if node.kind is Kind.UNIT and node is not part]

        def bounds(unit: Node) -> tuple[int | None, int | None]:
            return whole(unit, "earliestYear"), whole(unit, "latestYear")

        spans = sorted(map(bounds, units), key=lambda span: span[0] or span[1] or 0)
        if date := years_in_words([bounds(part)]) or years_in_words(spans):
            yield Fact("Date", [(date, "")])
        for name, (label, relation) in _FACTS.items():
            values = part.get_all(name) or list(dict.fromkeys(value for unit in units for value in unit.get_all(name)))
            if links := self._names.links(relation, values):
                yield Fact(label, links)
        leaves, height, width = part.get("leafCount"), part.get("heightMm"), part.get("widthMm")
        about = "about " * bool(part.get("roughLeafCount"))
        extent = [
            f"{len(units)} parts" if len(units) > 1 else "",
            leaves and f"{about}{leaves} {'leaf' if leaves == '1' else 'leaves'}",
            height and (f"{height} × {width} mm" if width else f"{height} mm high"),
        ]
        if any(extent):
            yield Fact("Extent", [(", ".join(filter(None, extent)), "")])
