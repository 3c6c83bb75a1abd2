"""Reads loci, collations, layouts, scripts and flags such as `illuminated`, from attributes or else from wording."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from pecia.ingest.interpret.facts import Context, Pairs, StatementIndex, is_only_words, mark_parsed, wording_without
from pecia.ingest.interpret.measures import written_area
from pecia.mappings.notation.collation import read_collation
from pecia.mappings.notation.concepts import concept_for, concepts_in
from pecia.mappings.notation.layout import read_layout
from pecia.mappings.notation.loci import has_letter, letters_name_leaves, read_leaf, read_locus
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, values_of
from pecia.notation.loci import Leaf, LeafKind

# Loci in running prose are too many, and too rarely asked for, to be worth keys, unless they state a range.
_LISTS_RUNS = re.compile(r"[,;&+]|\band\b")
_LOCATED = frozenset({Kind.TEXT, Kind.UNIT, Kind.LOCUS, Kind.HAND, Kind.DECORATION, Kind.WATERMARK, Kind.HERALDRY})

_DENIAL_REACH = 40  # characters before a word, within its clause


def read_codicology(node: Node, context: Context, has_lettered_leaves: Callable[[], bool]) -> Node:
    if node.kind is Kind.LOCUS:
        is_wanted = (context.parent.kind in _LOCATED or node.get("to")) and node.aspect != "group"
        if is_wanted and has_letter(_locus_words(node)) and has_lettered_leaves():
            node = node.with_values(letteredLeaves="true")
        return (_plain_locus if is_only_words(node) else _with_sort_keys)(node) if is_wanted else node
    if node.kind is Kind.COLLATION:
        return _with_quires(node) if context.parent.kind is not Kind.COLLATION else node
    if node.kind is Kind.LAYOUT:
        return node.with_values(_layout_values(node))
    return node.with_values(concept_values(node, "script", "recordedScript"))


def concept_values(node: Node, scheme: str, *attributes: str) -> Pairs:
    """The concepts that a statement's codes name, or else those in its wording."""
    if stated := _stated_concepts(scheme, *[value for name, value in node.values if name in attributes]):
        return [*stated]
    return mark_parsed([(scheme, concept.key) for concept in concepts_in(scheme, node.wording)] if node.content else [])


@lru_cache(maxsize=1024)
def _stated_concepts(scheme: str, *codes: str) -> tuple[tuple[str, str], ...]:
    stated = [concept_for(scheme, code) for code in codes]
    if not all(stated):
        stated += [concept_for(scheme, token.lstrip("#")) for code in codes for token in code.split()]
    if not any(stated) and scheme == "material":  # "cotton_paper" is a kind of paper
        stated += [concept for code in codes for concept in concepts_in(scheme, re.sub(r"[_()]+", " ", code))]
    return tuple((scheme, concept.key) for concept in stated if concept)


def uses_lettered_leaves(root: Node) -> bool:
    """Whether 36a is an inserted leaf in this record, and not the recto of leaf 36."""
    return letters_name_leaves(_locus_words(node) for node in root.walk() if node.kind is Kind.LOCUS)


def _locus_words(locus: Node) -> str:
    return f"{locus.get('from') or ''} {locus.get('to') or ''} {locus.wording}"


def leaves_of(locus: Node) -> tuple[Leaf | None, Leaf | None, bool]:
    """The first and last leaf of a locus, and whether they were read from its wording."""
    is_lettered = bool(locus.get("letteredLeaves"))
    start, end = read_leaf(locus.get("from") or "", is_lettered), read_leaf(locus.get("to") or "", is_lettered)
    if start and (end or locus.get("to")) and not (start.kind is LeafKind.LEAF and start.side is None):
        return start, end, False
    worded = read_locus(locus.wording, is_lettered)
    # The wording tells pages from leaves, and may give an end that the attributes leave out.
    if start is None or (worded.start and worded.start.number == start.number and worded.start.kind is not start.kind):
        return worded.start, worded.end, start is None
    return start, end or (worded.end if worded.start == start else None), False


def _with_sort_keys(node: Node) -> Node:
    start, end, is_parsed = leaves_of(node)
    if start is None:
        return node
    pairs: Pairs = [("startKey", start.first_key), ("endKey", end.last_key if end else None)]
    if _LISTS_RUNS.search(node.wording):
        gaps = read_locus(node.wording, bool(node.get("letteredLeaves"))).gaps()
        pairs += [("gapKeys", f"{last} {first}") for last, first in gaps]
    numbering = next((leaf.kind for leaf in (start, end) if leaf and leaf.kind is not LeafKind.LEAF), None)
    return node.with_values(mark_parsed(pairs) if is_parsed else pairs, numbering=numbering)


_plain_locus = lru_cache(maxsize=8192)(_with_sort_keys)  # every book has a fol. 1r


def _with_quires(node: Node) -> Node:
    formulas = [formula.wording for formula in node.children(Kind.COLLATION)]
    prose = wording_without(node, Kind.CATCHWORDS, Kind.SIGNATURES, Kind.CITATION)
    readings = (read_collation(text) for text in ([", ".join(formulas)] if formulas else []) + [prose])
    collation = next((reading for reading in readings if reading.quires), None)
    if collation is None:
        return node
    quires = [
        values_of(
            [("lackingLeaf", position) for position in quire.lacking_positions],
            quireNumber=quire.number,
            quireSize=quire.size,
            lackingLeaves=quire.lacking or None,
            addedLeaves=quire.added or None,
        )
        for quire in collation.quires
    ]
    node = node.with_content([*node.content, *(Node(Kind.QUIRE, (), quire, Placement.DERIVED) for quire in quires)])
    is_whole = collation.is_whole
    return node.with_values(mark_parsed([("collatedLeaves", collation.numbered_leaves)])) if is_whole else node


def with_loose_leaves(unit: Node) -> Node:
    """Loose leaves at the ends of a collation may be flyleaves. They count where the extent counts them."""

    def counted(node: str | Node) -> str | Node:
        if isinstance(node, str) or not node.get("collatedLeaves"):
            return node
        signs = {"quireSize": 1, "addedLeaves": 1, "lackingLeaves": -1}
        total = sum(sign * (q.number(name) or 0) for q in node.children(Kind.QUIRE) for name, sign in signs.items())
        values = values_of((pair for pair in node.values if pair[0] != "collatedLeaves"), collatedLeaves=total)
        return Node(node.kind, node.content, values, node.placement) if total == unit.number("leafCount") else node

    return unit.with_content(map(counted, unit.content))


def _layout_values(node: Node) -> Pairs:
    pairs: Pairs = list(written_area(node))
    counts = {"Columns": node.get("columns"), "Lines": node.get("writtenLines") or node.get("ruledLines")}
    if node.aspect in ("columns", "lines") and re.fullmatch(r"\d{1,3}( ?[-–/] ?\d{1,3})?", node.wording):
        counts[node.aspect.title()] = node.wording
    worded = read_layout(node.wording) if node.content else None
    if worded and node.aspect in ("columns", "lines") and not (worded.min_columns or worded.min_lines):
        # After a label, "two" or "22-24 per page" does not say again what it counts.
        worded = read_layout(re.sub(r"^\W*\w+( ?[-–/] ?\d+)?", rf"\g<0> {node.aspect}", node.wording, count=1))
    for name, stated in counts.items():
        if numbers := [int(number) for number in re.findall(r"\d{1,4}", stated or "")]:
            pairs += [(f"min{name}", min(numbers)), (f"max{name}", max(numbers))]
        elif worded and name == "Columns":
            pairs += mark_parsed([("minColumns", worded.min_columns), ("maxColumns", worded.max_columns)])
        elif worded:
            pairs += mark_parsed([("minLines", worded.min_lines), ("maxLines", worded.max_lines)])
    if worded:
        pairs += [("layoutFormula", formula.system) for formula in worded.formulas]
        if next(node.children(Kind.DIMENSIONS), None) is None:
            pairs += mark_parsed(
                [("writtenHeightMm", worded.written_height_mm), ("writtenWidthMm", worded.written_width_mm)]
            )
    return pairs


class _Flag:
    def __init__(self, name: str, rule: dict[str, list[str]], denials: list[str]) -> None:
        self.name = name
        self.kinds = [Kind(kind) for kind in rule["kinds"]]
        self._types = frozenset(rule["types"])
        self._stems = re.compile(rf"\b(?:{'|'.join(map(re.escape, rule['stems']))})")
        self._denial = re.compile(rf"\b(?:{'|'.join(map(re.escape, denials))})\b[^.;:]*$")

    def is_stated(self, statement: Node) -> bool:
        codes = statement.get("type") or statement.get("recordedForm") or ""
        return not self._types.isdisjoint(codes.lower().split())

    def is_worded(self, statement: Node) -> bool:
        text = statement.wording.lower()
        starts = (found.start() for found in self._stems.finditer(text))
        return any(not self._denial.search(text[max(0, start - _DENIAL_REACH) : start]) for start in starts)


@cache
def _flags() -> list[_Flag]:
    table = dict(load_table("codicology.toml")["flags"])
    denials = table.pop("denials")
    return [_Flag(name, rule, denials) for name, rule in table.items()]


def flag_values(unit: Node, index: StatementIndex) -> Pairs:
    """Whether a unit is illuminated, a palimpsest or a fragment, by the rules in `mappings/codicology.toml`."""
    pairs: Pairs = []
    parts = index.with_texts()
    kinds = {kind for part in parts for kind in part.kinds()}
    for flag in _flags():
        statements = [
            statement
            for kind in flag.kinds
            if kind in kinds
            for part in parts
            for statement, context in part.with_contexts(kind)
            if not (context.section and context.section.kind is Kind.BINDING)
        ]
        if flag.name in (unit.aspect, unit.get("type")) or any(map(flag.is_stated, statements)):
            pairs.append((flag.name, "true"))
        elif any(map(flag.is_worded, statements)):
            pairs += mark_parsed([(flag.name, "true")])
    return pairs
