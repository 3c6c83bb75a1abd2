"""How many leaves a unit has, and how large they are."""

import re
from functools import cache

from pecia.ingest.interpret.facts import Facts, Pairs, parsed, wording_without
from pecia.mappings.notation.extent import millimetres, read_extent
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.model.keys import fold

_PHYSICAL = (None, Kind.EXTENT, Kind.SUPPORT, Kind.SUMMARY, Kind.FORM)
_MAY_BE_A_SIZE = re.compile(r"\d\W{0,3}(?:[x×хX*]|by\b)|[cmсм][mм]|\bin(?:ch|\b)|[\"″]")
_LEAF = ("heightMm", "widthMm")
_WRITTEN = ("writtenHeightMm", "writtenWidthMm")


@cache
def _meanings(section: str) -> dict[str, str]:
    table = load_table("codicology.toml")[section]
    return {fold(word).replace(" ", ""): meaning for meaning, words in table.items() for word in words}


def _meaning(section: str, word: str | None) -> str | None:
    return _meanings(section).get(fold(word or "").replace(" ", ""))


def leaf_counts(facts: Facts) -> Pairs:
    """Leaves and flyleaves: from typed measures, or else from the wording of the extent."""
    stated: dict[str, int] = {}
    for measure in facts.within(Kind.MEASURE, *_PHYSICAL):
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
    for statement in facts.within(Kind.EXTENT, *_PHYSICAL):
        if (extent := read_extent(wording_without(statement, Kind.DIMENSIONS))).leaves:
            counts = (extent.leaves, extent.front_flyleaves, extent.back_flyleaves)
            return parsed(list(zip(("leafCount", "frontFlyleaves", "backFlyleaves"), counts, strict=True)))
    return flyleaves


def sizes(facts: Facts) -> Pairs:
    """The size of the leaf and of the written area: from marked dimensions, or else from wording."""
    marked = [
        dimensions
        for dimensions, setting in facts.with_settings(Kind.DIMENSIONS)
        if (setting.section and setting.section.kind) in _PHYSICAL and setting.parent.kind is not Kind.WATERMARK
    ]
    leaf = _first_size([node for node in marked if _meaning("dimensions", node.get("type") or "leaf") == "leaf"], _LEAF)
    leaf = leaf or _first_size(facts.within(Kind.EXTENT, None), _LEAF)  # Manus OnLine puts the sides in the extent
    written = _first_size([node for node in marked if _meaning("dimensions", node.get("type")) == "written"], _WRITTEN)
    worded = [node.wording for node in marked if not node.get("type") and not any(node.children(Kind.MEASURE))]
    worded += [
        node.wording for node in facts.anywhere(Kind.MEASURE) if _meaning("measures", node.get("type")) == "size"
    ]
    worded += [wording_without(node, Kind.DIMENSIONS) for node in facts.within(Kind.EXTENT, *_PHYSICAL)]
    for extent in map(read_extent, filter(_MAY_BE_A_SIZE.search, worded)):
        leaf = leaf or parsed(list(zip(_LEAF, (extent.height_mm, extent.width_mm), strict=True)))
        written = written or parsed(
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
                return parsed(list(zip(names, (extent.height_mm, extent.width_mm), strict=True)))
    return []


def _millimetres(side: Node | None, dimensions: Node) -> int | None:
    if side is None:
        return None
    unit = side.get("unitOfMeasure") or dimensions.get("unitOfMeasure")
    values = (side.get("quantity"), side.get("maximum"), side.get("atMost"), side.wording)
    return next((found for value in values if value and (found := millimetres(value, unit))), None)
