"""Derives how many leaves a unit has, how large they are, and how high their numbers may run."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from itertools import pairwise

from pecia.ingest.interpret.facts import Pairs, StatementIndex, mark_parsed, wording_without
from pecia.mappings.notation.extent import add_up, millimetres, read_extent, usual_size
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.model.keys import fold
from pecia.notation.extent import Figure, Tally

_PHYSICAL = (None, Kind.EXTENT, Kind.SUPPORT, Kind.SUMMARY, Kind.FORM)
_MAY_BE_A_SIZE = re.compile(r"\d\W{0,3}(?:[x×хX*]|by\b)|[cmсм][mм]|\bin(?:ch|\b)|[\"″]")
_FRACTION_OR_FLOAT = re.compile(r"\d{1,6}(?:/[1-9]\d{0,5}|(?:\.\d{1,9})?[eE][-+]?\d|\.0+)")
_COUNTS = ("leafCount", "frontFlyleaves", "backFlyleaves")
_LEAF = ("heightMm", "widthMm")
_WRITTEN = ("writtenHeightMm", "writtenWidthMm")

# The end of a range, "1–127, 129–326", or else any number that is no year and no measurement.
_NUMBER = re.compile(r"(?<![\d.,/])(?:(?<=[-–])\d{1,4}|\d{1,3})(?![\d/]|[.,]\d|th\b)")
_MEASUREMENT = re.compile(r"(?<![\d.,–-])\d[\d.,–-]* ?(?:mm|cm)? ?[x×] ?(?:ca?\. ?)?[\d.,–-]+|\b\d{1,4} ?[mc]m\b")
_COUNT = re.compile(r"(?<!\d)(\d{1,4}) ?(?:ff|fol|lea[fv]|bl)", re.IGNORECASE)
_FOLIATION = re.compile(r"\b(?:foliat|foliot|foliier|pagin)[^;.]*", re.IGNORECASE)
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
    tally = _tally(index, is_strict=True)
    if not tally.leaves:
        for statement in index.within(Kind.EXTENT, *_PHYSICAL):
            if (extent := read_extent(wording_without(statement, Kind.DIMENSIONS))).leaves:
                counts = (extent.leaves, extent.front_flyleaves, extent.back_flyleaves)
                return mark_parsed(list(zip(_COUNTS, counts, strict=True)))
        tally = _tally(index, is_strict=False)
    return list(zip(_COUNTS, tally, strict=False))


def _tally(index: StatementIndex, is_strict: bool) -> Tally:
    """Strictly, a measure in leaves whose type we do not know is left out: it may count only some of them."""

    def meaning(measure: Node) -> str | None:
        of_type, of_unit = (_meaning("measures", measure.get(name)) for name in ("type", "unitOfMeasure"))
        if of_type in ("size", "some_leaves") or (is_strict and measure.get("type") and not of_type):
            return None
        return "pages" if of_unit == "pages" and of_type == "leaves" else of_type or of_unit

    def count(measure: Node) -> str:
        number = _decimal(measure.get("quantity")) or measure.wording
        return number if meaning(measure) and re.fullmatch(r"[0-9]{1,5}", number) else ""

    measures, gaps = _with_gaps(index, Kind.MEASURE, count)
    figures = (
        Figure(meaning(measure) or "", int(count(measure)), measure.wording, after)
        for measure, after in zip(measures, gaps[1:], strict=True)
    )
    return add_up(tuple(figures)) if measures else Tally()


def _with_gaps(index: StatementIndex, kind: Kind, is_wanted: Callable[[Node], object]) -> tuple[list[Node], list[str]]:
    """The wanted statements of a kind in the physical description, and the words before, between and after them."""
    found = [(node, context.section or node) for node, context in index.with_contexts(kind)]
    sections = {id(top): top for node, top in found if (top is node or top.kind in _PHYSICAL) and is_wanted(node)}
    return _split(sections.values(), lambda node: node.kind is kind and is_wanted(node))


def _split(statements: Iterable[Node], is_wanted: Callable[[Node], object]) -> tuple[list[Node], list[str]]:
    nodes: list[Node] = []
    gaps: list[list[str]] = [[]]

    def visit(part: str | Node) -> None:
        if isinstance(part, str):
            gaps[-1].append(part)
        elif is_wanted(part):
            nodes.append(part)
            gaps.append([])
        elif part.kind not in (Kind.DIMENSIONS, Kind.WATERMARK):
            gaps[-1].append("" if part.is_inline else " ")
            for inner in part.content:
                visit(inner)

    for statement in statements:
        visit(statement)
        gaps[-1].append("\n")
    return nodes, ["".join(gap) for gap in gaps]


def _decimal(value: str | None) -> str | None:
    """TEI's numbers may be fractions, "17/2", or have an exponent."""
    if not value or not _FRACTION_OR_FLOAT.fullmatch(value):
        return value
    return f"{float(Fraction(value)):.4f}".rstrip("0").rstrip(".")


def size_values(index: StatementIndex) -> Pairs:
    """The size of the leaf and of the written area: from marked dimensions, or else from wording."""
    leaf = _usual_size(*_with_gaps(index, Kind.DIMENSIONS, _is_size_of("leaf", "leaf")), _LEAF)
    for statement in index.within(Kind.EXTENT, None):  # Manus OnLine puts the sides in the extent
        leaf = leaf or _size(statement, _LEAF)
    written = _usual_size(*_with_gaps(index, Kind.DIMENSIONS, _is_size_of("written", None)), _WRITTEN)
    untyped, _ = _with_gaps(index, Kind.DIMENSIONS, lambda node: not node.get("type"))
    worded = [node.wording for node in untyped if not any(node.children(Kind.MEASURE))]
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
    marked, is_written = list(layout.children(Kind.DIMENSIONS)), _is_size_of("written", "written")
    return _usual_size(*_split([layout], lambda node: node in marked and is_written(node)), _WRITTEN) if marked else []


def _is_size_of(meaning: str, default_type: str | None) -> Callable[[Node], bool]:
    return lambda dimensions: _meaning("dimensions", dimensions.get("type") or default_type) == meaning


def _usual_size(marked: list[Node], gaps: list[str], names: tuple[str, str]) -> Pairs:
    """A size of another type than the first, such as that of the whole leaf after a fragment's, is no rival to it."""
    sizes = [tuple(_size(dimensions, names)) for dimensions in marked]
    places = [place for place, size in enumerate(sizes) if size]
    rivals = [place for place in places if marked[place].get("type") == marked[places[0]].get("type")]
    if len(rivals) < 2:
        return list(sizes[rivals[0]]) if rivals else []
    between = [" ".join(gaps[start + 1 : stop + 1]) for start, stop in pairwise([-1, *rivals, len(marked)])]
    scopes = [_scope(marked[place]) for place in rivals]
    return list(sizes[rivals[usual_size([sizes[place] for place in rivals], between, scopes)]])


def _scope(dimensions: Node) -> str:
    """Templates put "all" on every size, so beside other sizes it says nothing."""
    extents = [other[7:] for other in dimensions.get_all("otherAttribute") if other.startswith("extent=")]
    return " ".join(scope for scope in (*dimensions.get_all("scope"), *extents) if scope != "all")


def _size(dimensions: Node, names: tuple[str, str]) -> Pairs:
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
    values = (*(_decimal(side.get(name)) for name in ("quantity", "maximum", "atMost")), side.wording)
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
    # MARC catalogues give the foliation after the quires, in one note.
    collations = (node.wording for part in parts for node in part.anywhere(Kind.COLLATION))
    foliations += [found[0] for words in collations if (found := _FOLIATION.search(words))]
    named = [int(number) for words in extents + foliations for number in _NUMBER.findall(_MEASUREMENT.sub(" ", words))]
    # Some extents count the leaves of each text apart.
    named += [sum(map(int, _COUNT.findall(words))) for words in extents]
    named.append(count + _tally(index, is_strict=True).other_flyleaves)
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
