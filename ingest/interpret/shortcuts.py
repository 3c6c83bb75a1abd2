"""Adds shortcuts to texts, units and books: derived properties, such as `author`, that spare a query a long path."""

import re

from pecia.ingest.interpret.arms import ArmsReader
from pecia.ingest.interpret.codicology import concept_values, flag_values, leaves_of, with_loose_leaves
from pecia.ingest.interpret.dates import production_years
from pecia.ingest.interpret.facts import Pairs, StatementIndex, mark_parsed, wording_without
from pecia.ingest.interpret.forms import form_values
from pecia.ingest.interpret.identity import identity_values, label_of_unit, with_holders_of_fragments
from pecia.ingest.interpret.letters import with_letters
from pecia.ingest.interpret.measures import last_leaf_number, leaf_counts, rough_count_flag, size_values
from pecia.ingest.interpret.names import EntityCollector, maker_shortcuts, role_shortcuts
from pecia.ingest.interpret.places import PlaceReader
from pecia.ingest.interpret.provenance.notes import is_guessed
from pecia.ingest.interpret.roles import is_later
from pecia.ingest.interpret.watermarks import watermark_occurrences
from pecia.mappings.notation.concepts import concepts_in
from pecia.model import Kind, Node

_TRANSCRIBED = {Kind.INCIPIT: "incipit", Kind.EXPLICIT: "explicit", Kind.RUBRIC: "rubric"}
_LAYOUT_BOUNDS = {"minColumns": min, "maxColumns": max, "minLines": min, "maxLines": max}

_PARTS = frozenset({Kind.UNIT, Kind.TEXT})
# Each group is inherited together, and only to a part that has none of it.
_OF_UNITS = (
    ("earliestYear", "latestYear", "doubtfulDate"),
    ("originPlace", "originCountry", "doubtfulOrigin"),
    ("material",),
    ("heightMm", "widthMm"),
    ("language",),
)


class ShortcutBuilder:
    def __init__(self, names: EntityCollector, places: PlaceReader, arms: ArmsReader) -> None:
        self._names, self._places = names, places
        self._arms = arms

    def text(self, text: Node, index: StatementIndex) -> Node:
        authors = _authors(index)
        titles = index.within(Kind.TITLE, None)
        pairs = authors + _languages(index)
        if index.has(Kind.MENTION):
            pairs += role_shortcuts(index.anywhere(Kind.MENTION), "translator")
        if titles:
            pairs += [("title", wording_without(title, Kind.LOCUS)) for title in titles]
            of_work = authors or _authors_around(index)
            named = [str(key) for name, key in of_work if name == "author"]
            works = self._works(titles, named)
            self._names.attribute(works, [key for key in named if ("doubtfulAuthor", key) not in of_work])
            pairs += [("work", work) for work in works]
        for kind, name in _TRANSCRIBED.items():
            if index.has(kind):
                pairs += [(name, wording_without(node, Kind.LOCUS)) for node in index.anywhere(kind)]
        if loci := index.within(Kind.LOCUS, None, Kind.LOCUS):
            pairs.append(("locus", _locus_label(loci)))
        return self._arms.with_arms(text.with_values(pairs), index)

    def unit(self, unit: Node, index: StatementIndex) -> Node:
        return self._with_watermarks_and_arms(
            unit.with_values(self._unit_values(unit, index), label=label_of_unit(unit)), index
        )

    def description(self, root: Node, index: StatementIndex) -> Node:
        everywhere = index.with_all_parts()
        mentions = [mention for part in everywhere for mention in part.anywhere(Kind.MENTION)]
        pairs = (
            self._unit_values(root, index)
            + identity_values(root)
            + role_shortcuts((name for name in mentions if not is_guessed(name)), "owner", "donor", "seller", "binder")
        )
        copies = [copy for part in everywhere for copy in part.anywhere(Kind.DIGITAL_COPY)]
        root = root.with_values(pairs + [("digitalCopy", copy.get("target")) for copy in copies])
        root = with_holders_of_fragments(root.with_values(last_leaf_number(root, index)))
        return _pass_values_to_parts(with_letters(self._with_watermarks_and_arms(root, index), index))

    def _with_watermarks_and_arms(self, unit: Node, index: StatementIndex) -> Node:
        if index.has(Kind.COLLATION):
            unit = with_loose_leaves(unit)
        if found := watermark_occurrences(index, self._names):
            unit = unit.with_content([*unit.content, *found])
        return self._arms.with_arms(unit, index)

    def _works(self, titles: list[Node], authors: list[str]) -> list[str]:
        if keyed := [work for title in titles for work in title.get_all("refersTo")]:
            return keyed
        own = [title for title in titles if not title.get("parallelForm")]
        best_first = sorted(own, key=lambda title: title.get("type") not in ("uniform", "standard", "identificato"))
        return next(([work] for title in best_first if (work := self._names.work_by_title(title, authors))), [])

    def _unit_values(self, unit: Node, index: StatementIndex) -> Pairs:
        """All that is true of a unit, or of a book where the record does not divide it."""
        mentions = [mention for part in index.with_texts() for mention in part.anywhere(Kind.MENTION)]
        pairs = production_years(index) + self._places.origins(index) + leaf_counts(index) + flag_values(unit, index)
        hands = [hand for hand, where in index.with_contexts(Kind.HAND) if not is_later(where)]
        pairs += maker_shortcuts(mentions, hands) + _materials(index) + _languages(index)
        pairs += _page_values(index) + rough_count_flag(index)
        for hand in (*index.anywhere(Kind.HAND), *index.anywhere(Kind.SCRIPT)):
            pairs += [pair for pair in hand.values if pair[0] == "script" or pair == ("parsed", "script")]
        pairs += [("language", key) for text in _texts(unit) for key in text.get_all("language")]
        return pairs + form_values(unit, index, pairs)


def _authors(text: StatementIndex) -> Pairs:
    return role_shortcuts(text.within(Kind.MENTION, None, Kind.RESPONSIBILITY), "author")


def _authors_around(text: StatementIndex) -> Pairs:
    """An item that names nobody is by the author of the item that it is in."""
    if text.outer_text is None or text.within(Kind.MENTION, None, Kind.RESPONSIBILITY):
        return []
    return _authors(text.outer_text) or _authors_around(text.outer_text)


def _texts(node: Node) -> list[Node]:
    return [inner for text in node.children(Kind.TEXT) for inner in (text, *_texts(text))]


def _languages(index: StatementIndex) -> Pairs:
    if not (statements := index.within(Kind.LANGUAGE, None, Kind.HEADING)):
        return []
    readings = [concept_values(node, "language", "mainLanguage", "otherLanguage") for node in statements]
    return readings[0] if len(readings) == 1 else _prefer_stated(readings)


def _materials(index: StatementIndex) -> Pairs:
    supports = index.within(Kind.SUPPORT, None, Kind.EXTENT)
    terms = index.within(Kind.MATERIAL, None, Kind.SUPPORT, Kind.SUMMARY, Kind.EXTENT)
    found = [concept_values(node, "material", "recordedMaterial") for node in (*supports, *terms)]
    pairs = _prefer_stated(found)
    # "Mixed" says that there are several materials; the wording says which, and not only in its first clause.
    if ("material", "mixed") in pairs:
        pairs += [pair for reading in found for pair in reading]
        clauses = (clause for node in (*supports, *terms) for clause in re.split(r"[;(]|\.\s+(?=[A-Z])", node.wording))
        named = (concept.key for clause in clauses for concept in concepts_in("material", clause))
        pairs += mark_parsed([("material", key) for key in named])
    return pairs


def _prefer_stated(readings: list[Pairs]) -> Pairs:
    stated = [pair for reading in readings if all(name != "parsed" for name, _ in reading) for pair in reading]
    return stated or [pair for reading in readings for pair in reading]


def _page_values(index: StatementIndex) -> Pairs:
    """Sizes, columns and lines. A layout knows its written area better than an extent does."""
    layouts = index.anywhere(Kind.LAYOUT)
    pairs = size_values(index)
    written = ("writtenHeightMm", "writtenWidthMm")
    if ruled := next((layout for layout in layouts if layout.get(written[0])), None):
        pairs = [pair for pair in pairs if not set(pair) & set(written)]
        pairs += [pair for pair in ruled.values if set(pair) & set(written)]
    for name, bound in _LAYOUT_BOUNDS.items():
        if counts := [count for layout in layouts if (count := layout.number(name)) is not None]:
            pairs.append((name, bound(counts)))
            pairs += [("parsed", name) for layout in layouts if ("parsed", name) in layout.values]
    return pairs


def _locus_label(loci: list[Node]) -> str:
    ranges = [leaves_of(locus)[:2] for locus in loci if locus.get("startKey")]
    return ", ".join(str(start) if end == start else f"{start}–{end or ''}" for start, end in ranges)


def _pass_values_to_parts(whole: Node) -> Node:
    """Let the parts inherit what a record says only of the whole, so that a query on units finds them."""
    kinds = {part.kind for part in whole.content if not isinstance(part, str)}
    if kinds.isdisjoint(_PARTS):
        return whole
    # A book with texts of its own is described for itself; its parts are flyleaves or inserts of another making.
    is_sum_of_parts = Kind.TEXT not in kinds
    has_one_language = len(whole.get_all("language")) == 1 and _states_language(whole)

    def with_inherited_values(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.kind not in _PARTS:
            return part
        if part.kind is Kind.UNIT and is_sum_of_parts:
            part = _inherit(part, whole, _OF_UNITS)
        elif part.kind is Kind.TEXT and has_one_language:
            part = _inherit(part, whole, (("language",),))
        return _pass_values_to_parts(part)

    return Node(whole.kind, tuple(map(with_inherited_values, whole.content)), whole.values, whole.placement)


def _states_language(whole: Node) -> bool:
    """A unit also has the languages of its texts, and one text's language says nothing of the next."""
    return ("inherited", "language") in whole.values or next(whole.children(Kind.LANGUAGE), None) is not None


def _inherit(part: Node, whole: Node, groups: tuple[tuple[str, ...], ...]) -> Node:
    pairs: Pairs = []
    for names in groups:
        if not any(name in names for name, _ in part.values):
            handed = [pair for pair in whole.values if pair[0] in names]
            pairs += [*handed, *(("inherited", name) for name, _ in handed)]
            pairs += [("parsed", name) for name in whole.get_all("parsed") if name in names]
    return part.with_values(pairs) if pairs else part
