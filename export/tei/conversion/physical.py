"""The physical description and the languages, with the attributes that a cataloguer would give them."""

import re
from collections.abc import Iterator

from pecia.export.tei.conversion.fields import Content, FieldWriter, joined, made, once_each, paragraph, rules
from pecia.mappings.notation.concepts import concept, concept_for
from pecia.mappings.notation.extent import read_extent
from pecia.model import Kind, Node

_NUMBER = r"(\d+(?:[.,]\d+)?(?:\s*[-–]\s*\d+(?:[.,]\d+)?)?)"
_PAIR = rf"{_NUMBER}\s*[x×хX]\s*{_NUMBER}"
_UNIT = r"(mm|cm|мм|см)\b\.?"
# "220 x 175 (160 x 105) mm bound to 230 x 180 mm"
_SIZE = re.compile(
    rf"{_PAIR}\s*(?:\({_PAIR}\)\s*)?{_UNIT}(?:,?\s*(bound to)\s*{_PAIR}\s*{_UNIT})?(?P<rest>\s*[(+,;][^\d]*)?\.?"
)
_UNITS = {"мм": "mm", "см": "cm"}
_CODES = ("mainLanguage", "otherLanguage")


def extent(statements: list[Node], unit: Node, fields: FieldWriter) -> Iterator[Node]:
    """One `extent`, in which each size follows the count that it belongs to."""
    runs: list[Content] = []
    has_size, is_divided = False, sum(node.kind is Kind.EXTENT for node in statements) > 1
    for node in once_each(map(fields.statement, statements)):
        if node.kind is Kind.EXTENT:
            runs.append([piece for part in node.content for piece in _with_size_marked(part, unit)])
            if is_divided and (leaves := unit.get("leafCount")) and leaves == str(read_extent(node.wording).leaves):
                runs[-1], is_divided = [made(Kind.MEASURE, *node.content, type="leaf", quantity=leaves)], False
            continue
        marked = [node] if any(node.children(Kind.MEASURE)) else _marked_size(node, None if has_size else unit)
        has_size = has_size or bool(marked or read_extent(node.wording).height_mm)
        words = marked or [_worded_size(node)]
        runs[-1:] = [joined([*runs[-1:], words], " " if marked else "; ")]
    if content := joined(runs, "; "):
        yield made(Kind.EXTENT, *content)


def _with_size_marked(part: str | Node, unit: Node) -> Content:
    if isinstance(part, str) or part.kind is not Kind.DIMENSIONS or any(part.children(Kind.MEASURE)):
        return [part]
    return _marked_size(part, unit) or [_worded_size(part)]


def _worded_size(size: Node) -> Node:
    if read_extent(size.wording).height_mm:
        return made(Kind.MEASURE, *size.content, type="dimensions")
    # Among the words of the extent, "4°" or a bare "25" would be taken for a number of leaves.
    return made(Kind.DIMENSIONS, made(Kind.MEASURE, size.wording, aspect="dimension"))


def _marked_size(size: Node, unit: Node | None) -> Content:
    """A plain size as `dimensions`. One that says more, or is not the first, keeps its words."""
    kind = size.get("type") or ("written" if size.aspect == "textArea" else None)
    words = size.wording.rpartition(": ")[2] if kind else size.wording
    words = f"{words} {size.get('unitOfMeasure')}" if size.get("unitOfMeasure") and words[-1:].isdigit() else words
    if bound := re.fullmatch(rf"(bound to) {_PAIR}\s*{_UNIT}", words):
        return [f"{bound[1]} ", _dimensions("binding", bound[2], bound[3], bound[4])]
    if not kind and (size.aspect or not unit or not unit.own("heightMm")):
        return []
    if height := re.fullmatch(rf"{_NUMBER}\s*{_UNIT}", words):
        return [_dimensions(kind or "leaf", height[1], "", height[2])]
    if not (found := _SIZE.fullmatch(words)):
        return []
    content: Content = [_dimensions(kind or "leaf", found[1], found[2], found[5])]
    if found[3]:
        content += [" ", _dimensions("written", found[3], found[4], found[5])]
    if found[6]:
        content += [f" {found[6]} ", _dimensions("binding", found[7], found[8], found[9])]
    return [*content, found["rest"] or ""]


def _dimensions(kind: str, height: str, width: str, unit: str) -> Node:
    sides = (made(Kind.MEASURE, height, aspect="height"), " × ", made(Kind.MEASURE, width, aspect="width"))
    return made(Kind.DIMENSIONS, *sides[: 3 if width else 1], type=kind, unitOfMeasure=_UNITS.get(unit, unit))


def overviews(statements: list[Node], unit: Node) -> Iterator[Node]:
    """The @material of `supportDesc`, and the @form of `objectDesc`."""
    kinds = {node.kind for node in statements}
    if kinds.isdisjoint((Kind.SUPPORT, Kind.EXTENT, Kind.MATERIAL)):
        return
    if own := unit.own("material"):
        material = rules()["materials"].get(own[0], own[0]) if len(own) == 1 else "mixed"
        yield made(Kind.SUPPORT, aspect="overview", recordedMaterial=material)
    words = re.findall(r"\w+", " ".join(unit.own("form")))
    if form := next((word for word in words if word in rules()["forms"]), None):
        yield made(Kind.FORM, aspect="overview", recordedForm=form)


def with_parsed_attributes(node: Node) -> Node:
    """The columns and lines of a layout, and the script of a hand."""
    if node.kind is Kind.LAYOUT:
        counts = (("columns", "Columns"), ("writtenLines", "Lines"))
        return node.with_values(
            (attribute, " ".join(dict.fromkeys(node.get_all(f"min{name}") + node.get_all(f"max{name}"))))
            for attribute, name in counts
            if not node.get(attribute)
        )
    if node.kind in (Kind.HAND, Kind.SCRIPT) and not node.get("recordedScript"):
        return node.with_values(recordedScript=" ".join(node.get_all("script")))
    if node.kind is Kind.FORM and not node.aspect:  # and not within `support`
        return made(Kind.SUMMARY, paragraph([made(Kind.FORM, *node.content)]), aspect="physical")
    return node


def language(statements: list[Node], part: Node, fields: FieldWriter) -> Iterator[Node]:
    """The codes and the notes as one `textLang`, with the tags that TEI uses: "la" for "lat"."""
    if not statements:
        return
    codes = [code for name in _CODES for statement in statements for code in statement.get_all(name)]
    tags = list(dict.fromkeys(found.key for code in codes if (found := concept_for("language", code))))
    tags = tags or part.own("language")
    for coded in (child for node in statements for child in node.children(Kind.FIELD_PART)):
        if coded.aspect not in ("text", "label", "materials", *rules()["coded_parts"]):
            fields.leave(coded)
    notes = once_each(fields.statement(node) for node in statements if node.wording)
    content = joined(([*note.content] for note in notes), ". ")
    content = content or [", ".join(found.label for tag in tags if (found := concept("language", tag)))]
    node = made(Kind.LANGUAGE, *content)
    if node.content:
        yield node.with_values(mainLanguage=next(iter(tags), None), otherLanguage=" ".join(tags[1:]))
