"""What the pages show of marks: the timeline of one, and those that are cited for a motif."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode

from pecia import iris
from pecia.api.web.site.emblems import Link
from pecia.api.web.site.timeline import Entry, Timeline, timeline
from pecia.api.web.snapshots import View
from pecia.graph.inference import select
from pecia.plural import counted

MOST_ON_TIMELINE, _MOST_MARKS = 200, 300

_BOOKS = """
SELECT DISTINCT ?how ?book ?name ?part ?first ?last ?leaf {
    { ?watermark ms:identicalMark %(mark)s BIND("identical" AS ?how) }
    UNION { ?watermark ms:similarMark %(mark)s BIND("similar" AS ?how) }
    UNION { ?watermark ms:showsDesign %(mark)s BIND("of this class" AS ?how) }
    ?unit ms:hasWatermark ?watermark . ?book ms:hasUnitOrWhole ?unit .
    OPTIONAL { ?book rdfs:label ?name }
    OPTIONAL { ?unit rdfs:label ?part FILTER(?unit != ?book) }
    OPTIONAL { ?unit ms:earliestYear ?first }
    OPTIONAL { ?unit ms:latestYear ?last }
    OPTIONAL { ?watermark ms:standsOn ?leaf }
} ORDER BY ?how ?book ?part LIMIT %(most)d"""
_QUOTED = """
SELECT ?quoted ?first ?last ?place {
    ?quoted ms:attestedMark %s ; ms:attestedFrom ?first ; ms:attestedTo ?last .
    OPTIONAL { ?quoted ms:attestedAt ?place }
}"""
_OF_MOTIF = """
SELECT ?mark ?name (COUNT(DISTINCT ?book) AS ?books) {
    ?watermark ms:motif %s . { ?watermark ms:identicalMark ?mark } UNION { ?watermark ms:similarMark ?mark }
    ?unit ms:hasWatermark ?watermark . ?book ms:hasUnitOrWhole ?unit . ?mark rdfs:label ?name .
} GROUP BY ?mark ?name ORDER BY DESC(?books) ?name LIMIT %d"""


def mark_timeline(view: View, key: str, root: str) -> Timeline | None:
    """Each book has the date of the part that has the paper."""
    mark = NamedNode(iris.entity(view.base, key))
    return timeline([*_books(view, mark, root), *_quoted(view, mark)])


def _books(view: View, mark: NamedNode, root: str) -> Iterator[Entry]:
    rows = select(view.index, _BOOKS % {"mark": mark, "most": MOST_ON_TIMELINE})
    for how, book, name, part, first, last, leaf in rows:
        label = (name or book).value
        if part:  # many a part's label repeats the shelfmark
            label = part.value if part.value.startswith(label) else f"{label}, {part.value}"
        address = _address(view, book, root)
        if leaf:  # the book's date is not that of such a leaf
            yield Entry(label, address, None, None, f"{how.value}, {leaf.value}")
        else:
            yield Entry(label, address, _year(first), _year(last), how.value, "weak" * (how.value == "similar"))


def _quoted(view: View, mark: NamedNode) -> Iterator[Entry]:
    places: defaultdict[tuple[int | None, int | None], set[str]] = defaultdict(set)
    for _, first, last, place in select(view.index, _QUOTED % mark):
        places[_year(first), _year(last)].update([place.value] if place else ())
    for years, names in places.items():
        yield Entry(", ".join(sorted(names)) or "Attested", "", *years, "quoted with the reference", "other")


def marks_of_motif(view: View, key: str, root: str) -> Iterable[tuple[Link, str]]:
    """Those in most books first."""
    rows = select(view.index, _OF_MOTIF % (NamedNode(iris.entity(view.base, key)), _MOST_MARKS))
    return [((name.value, _address(view, mark, root)), counted(int(books.value), "book")) for mark, name, books in rows]


def _address(view: View, node: NamedNode, root: str) -> str:
    return f"{root}/{quote(iris.local(view.base, node.value), safe='/%')}"


def _year(year: Literal | None) -> int | None:
    return None if year is None else int(year.value)
