"""What a book's page adds to the display model: anchors, a box of linked facts, quire diagrams and pictures."""

from collections import Counter
from collections.abc import Iterator

from pecia.api.web.site.emblems import Emblem, Fact, Names, Picture
from pecia.api.web.site.quires import Drawing, draw_quires
from pecia.catalogue.search import years_in_words
from pecia.export.display.attributes import integer
from pecia.export.display.basic_data import BasicData
from pecia.export.display.description import Item, Part, Section, Text, describe
from pecia.export.display.scripts import has_rtl
from pecia.export.display.spans import plain
from pecia.export.display.style import Style, display_table
from pecia.export.display.wording import TRANSCRIBED, Wording
from pecia.graph.to_rdf import path_of
from pecia.model import Kind, Node, Record
from pecia.model.kinds import doubtful_twin
from pecia.store.search.engine import QUERIED

_MOST_IN_A_LINE = 3  # authors and titles
_FACTS = {
    "originPlace": ("Origin", "origin"),
    "material": ("Material", "material"),
    "language": ("Language", "language"),
    "script": ("Script", "script"),
    "scribe": ("Scribe", "scribe"),
    "artist": ("Artist", "artist"),
}


class DescriptionView:
    """A description, and the answers to what templates/description.html asks about its parts."""

    def __init__(self, record: Record, names: Names) -> None:
        wording = Wording(record, Style(), links_entities=True)
        description = describe(wording)
        self.book, self.holder, self.layout = description.book, description.holder, display_table("layout")
        self._names, self._basic = names, BasicData(wording)
        self._anchors = {id(node): anchor for node, anchor in _anchors(record.root, "", set())}

    def anchor(self, node: Node) -> str:
        return self._anchors[id(node)]

    def sections(self, part: Part) -> list[tuple[Section, list[Emblem]]]:
        """Those that are not empty, each with the watermarks and arms that stand in it."""
        emblems = {self.layout["emblems"]: self._names.emblems(part.node)}
        found = ((section, emblems.get(section.name, [])) for section in part.sections)
        return [(section, shown) for section, shown in found if section.rows or section.texts or shown]

    def row_class(self, first: Item) -> str:
        kind = first.statement.kind
        if kind is Kind.SUBJECT and first.statement.aspect:
            return "terms"
        return "events" if kind in self.layout["events"] else "transcribed" if kind in TRANSCRIBED else ""

    def is_crowded(self, text: Text) -> bool:
        """Whether each name and title needs a line of its own."""
        return len(text.heading) > _MOST_IN_A_LINE or any(has_rtl(plain(item.spans)) for item in text.heading)

    def date(self, event: Item) -> str:
        """As its attributes give it, or else as it is parsed from its words."""
        years = integer(event.statement, "startYear"), integer(event.statement, "endYear")
        return event.date or years_in_words([years])

    def pictures(self, item: Item) -> list[Picture]:
        return self._names.pictures_in(item.statement)

    def quires(self, item: Item) -> list[Drawing]:
        return draw_quires(item.statement) if item.statement.kind is Kind.COLLATION else []

    def facts(self, part: Node) -> list[Fact]:
        """What is known at a glance. A composite whose record says it only of the units has theirs."""
        units = [node for node in part.walk() if node.kind is Kind.UNIT and node is not part]
        years = sorted(map(_years, units), key=lambda span: span[0] or span[1] or 0)
        date = years_in_words([_years(part)]) or years_in_words(years)
        dated = [part] if any(_years(part)) else [unit for unit in units if any(_years(unit))]
        date += QUERIED * any(each.get("doubtfulDate") for each in dated)
        facts = [Fact("Date", [(date, "")] if date else [])]
        for name, (label, relation) in _FACTS.items():
            stating = [part] if part.get(name) else units
            values = list(dict.fromkeys(value for each in stating for value in each.get_all(name)))
            sure = [v for each in stating for v in each.get_all(name) if v not in each.get_all(doubtful_twin(name))]
            plain_links = self._names.links(relation, sure)
            links = [
                (link[0] + QUERIED * (link not in plain_links), link[1]) for link in self._names.links(relation, values)
            ]
            facts.append(Fact(label, links))
        leaves = plain(self._basic.fact(part, "leaves")) if part.get("leafCount") else ""
        sizes = (f"{len(units)} parts" if len(units) > 1 else "", leaves, plain(self._basic.fact(part, "size")))
        facts.append(Fact("Extent", [(", ".join(filter(None, sizes)), "")] if any(sizes) else []))
        return [fact for fact in facts if fact.links]


def _years(part: Node) -> tuple[int | None, int | None]:
    return integer(part, "earliestYear"), integer(part, "latestYear")


def _anchors(node: Node, folder: str, taken: set[str]) -> Iterator[tuple[Node, str]]:
    """Each unit and text with the end of its IRI, which is its anchor on the page."""
    counts: Counter[Kind] = Counter()
    for child in node.children(Kind.UNIT, Kind.TEXT):
        counts[child.kind] += 1
        path = path_of(child.kind, child.get("localId"), folder, counts[child.kind], taken)
        yield child, path
        yield from _anchors(child, f"{path}/", taken)
