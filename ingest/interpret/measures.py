"""Derives how many leaves a unit has, how large they are, and how high their numbers may run."""

import re
from functools import cache

from pecia.ingest.interpret.facts import Pairs, StatementIndex, mark_parsed, wording_without
from pecia.mappings.notation.extent import millimetres, read_extent
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.model.keys import fold

_PHYSICAL = (None, Kind.EXTENT, Kind.SUPPORT, Kind.SUMMARY, Kind.FORM)
_MAY_BE_A_SIZE = re.compile(r"\d\W{0,3}(?:[x×хX*]|by\b)|[cmсм][mм]|\bin(?:ch|\b)|[\"″]")
_LEAF = ("heightMm", "widthMm")
_WRITTEN = ("writtenHeightMm", "writtenWidthMm")

# The end of a range, "1–127, 129–326", or else any number that is no year and no measurement.
_NUMBER = re.compile(r"(?<![\d.,/])(?:(?<=[-–])\d{1,4}|\d{1,3})(?![\d/]|[.,]\d|th\b)")
_MEASUREMENT = re.compile(r"(?<![\d.,–-])\d[\d.,–-]* ?(?:mm|cm)? ?[x×] ?(?:ca?\. ?)?[\d.,–-]+|\b\d{1,4} ?[mc]m\b")
_COUNT = re.compile(r"(?<!\d)(\d{1,4}) ?(?:ff|fol|lea[fv]|bl)", re.IGNORECASE)
_PAGINATED = re.compile(r"pagin|blaðsíðumerk|пагин", re.IGNORECASE)
_YEARS = range(1450, 2100)


@cache
def _meanings(section: str) -> dict[str, str]:
    table = load_table("codicology.toml")[section]
    return {fold(word).replace(" ", ""): meaning for meaning, words in table.items() for word in words}


def _meaning(section: str, word: str | None) -> str | None:
    return _meanings(section).get(fold(word or "").replace(" ", ""))


def leaf_counts(index: StatementIndex) -> Pairs:
    """Leaves and flyleaves: from typed measures, or else from the wording of the extent."""
    stated: dict[str, int] = {}
    for measure in index.within(Kind.MEASURE, *_PHYSICAL):
        meaning = _meaning("measures", measure.get("type")) or _meaning("measures", measure.get("unitOfMeasure"))
        number = measure.get("quantity") or measure.wording
        if meaning in (None, "size") or not re.fullmatch(r"[0-9]{1,5}", number):
            continue
        if _meaning("measures", measure.get("unitOfMeasure")) == "pages":
            meaning = "pages"
        if meaning == "flyleaves":
            meaning = "back_flyleaves" if stated.keys() & {"leaves", "pages"} else "front_flyleaves"
        stated[str(meaning)] = stated.get(str(meaning), 0) + int(number)
    leaves = stated.get("leaves") or (stated.get("pages", 0) + 1) // 2
    flyleaves: Pairs = [
        ("frontFlyleaves", stated.get("front_flyleaves")),
        ("backFlyleaves", stated.get("back_flyleaves")),
    ]
    if leaves:
        return [("leafCount", leaves), *flyleaves]
    for statement in index.within(Kind.EXTENT, *_PHYSICAL):
        if (extent := read_extent(wording_without(statement, Kind.DIMENSIONS))).leaves:
            counts = (extent.leaves, extent.front_flyleaves, extent.back_flyleaves)
            return mark_parsed(list(zip(("leafCount", "frontFlyleaves", "backFlyleaves"), counts, strict=True)))
    return flyleaves


def size_values(index: StatementIndex) -> Pairs:
    """The size of the leaf and of the written area: from marked dimensions, or else from wording."""
    marked = [
        dimensions
        for dimensions, context in index.with_contexts(Kind.DIMENSIONS)
        if (context.section and context.section.kind) in _PHYSICAL and context.parent.kind is not Kind.WATERMARK
    ]
    leaf = _first_size([node for node in marked if _meaning("dimensions", node.get("type") or "leaf") == "leaf"], _LEAF)
    leaf = leaf or _first_size(index.within(Kind.EXTENT, None), _LEAF)  # Manus OnLine puts the sides in the extent
    written = _first_size([node for node in marked if _meaning("dimensions", node.get("type")) == "written"], _WRITTEN)
    worded = [node.wording for node in marked if not node.get("type") and not any(node.children(Kind.MEASURE))]
    worded += [
        node.wording for node in index.anywhere(Kind.MEASURE) if _meaning("measures", node.get("type")) == "size"
    ]
    worded += [wording_without(node, Kind.DIMENSIONS) for node in index.within(Kind.EXTENT, *_PHYSICAL)]
    for extent in map(read_extent, filter(_MAY_BE_A_SIZE.search, worded)):
        leaf = leaf or mark_parsed(list(zip(_LEAF, (extent.height_mm, extent.width_mm), strict=True)))
        written = written or mark_parsed(
            list(zip(_WRITTEN, (extent.written_height_mm, extent.written_width_mm), strict=True))
        )
    return leaf + written


def written_area(layout: Node) -> Pairs:
    marked = layout.children(Kind.DIMENSIONS)
    return _first_size([n for n in marked if _meaning("dimensions", n.get("type") or "written") == "written"], _WRITTEN)


def _first_size(candidates: list[Node], names: tuple[str, str]) -> Pairs:
    for dimensions in candidates:
        sides = {side.aspect: side for side in reversed(list(dimensions.children(Kind.MEASURE)))}
        found = [_millimetres(sides.get(aspect), dimensions) for aspect in ("height", "width")]
        if any(found):
            return [(name, value) for name, value in zip(names, found, strict=True) if value]
        if dimensions.get("type") and not sides:
            extent = read_extent(f"{dimensions.wording} {dimensions.get('unitOfMeasure') or ''}")
            if extent.height_mm:
                return mark_parsed(list(zip(names, (extent.height_mm, extent.width_mm), strict=True)))
    return []


def _millimetres(side: Node | None, dimensions: Node) -> int | None:
    if side is None:
        return None
    unit = side.get("unitOfMeasure") or dimensions.get("unitOfMeasure")
    values = (side.get("quantity"), side.get("maximum"), side.get("atMost"), side.wording)
    return next((found for value in values if value and (found := millimetres(value, unit))), None)


def rough_count_flag(index: StatementIndex) -> Pairs:
    is_rough = any(read_extent(words).approximate for words in _extent_wordings(index))
    return [("roughLeafCount", "true")] if is_rough else []


def last_leaf_number(book: Node, index: StatementIndex) -> Pairs:
    """The parts of a composite are numbered through, so only the book as a whole has a last number."""
    if not (count := _total_leaves(book)):
        return []
    parts = (index, *index.of_units)
    extents = [words for part in parts for words in _extent_wordings(part)]
    foliations = [node.wording for part in parts for node in part.anywhere(Kind.FOLIATION)]
    named = [int(number) for words in extents + foliations for number in _NUMBER.findall(_MEASUREMENT.sub(" ", words))]
    # Some extents count the leaves of each text apart.
    named += [sum(map(int, _COUNT.findall(words))) for words in extents]
    is_paged = any(read_extent(words).pages for words in extents) or any(map(_PAGINATED.search, foliations))
    last = max([count * 2 if is_paged else count, *(number for number in named if number not in _YEARS)])
    return [("lastNumber", last), ("numbering", "page" if is_paged else None)]


def _extent_wordings(index: StatementIndex) -> list[str]:
    return [wording_without(extent, Kind.DIMENSIONS) for extent in index.anywhere(Kind.EXTENT)]


def _total_leaves(unit: Node) -> int:
    """With flyleaves; 0 if that is not known."""
    own = unit.number("leafCount") or 0
    parts = [_total_leaves(part) for part in unit.children(Kind.UNIT)]
    has_own_leaves = next(unit.children(Kind.TEXT), None) is not None
    if not own and (has_own_leaves or not parts or not all(parts)):
        return 0
    # The extent of a book with texts of its own may or may not include its parts.
    block = own + sum(parts) if has_own_leaves else max(own, sum(parts))
    return block + (unit.number("frontFlyleaves") or 0) + (unit.number("backFlyleaves") or 0)
