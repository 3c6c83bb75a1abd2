"""Writes what pecia has parsed from the wording, as attributes and as marked elements that the reader skips."""

from collections.abc import Iterator

from pecia.export.tei.draft import ElementDraft
from pecia.mappings.notation.loci import read_leaf, read_locus
from pecia.mappings.tei import PARSED_BY, tei_table
from pecia.mappings.tei.marks import DERIVED
from pecia.model import Entity, Kind, Node, Record
from pecia.notation.dates import iso_year

_COUNTS = ("frontFlyleaves", "leafCount", "backFlyleaves")
_SIZES = {"leaf": ("heightMm", "widthMm"), "written": ("writtenHeightMm", "writtenWidthMm")}
_OF_QUIRE = {"quireSize": "quire", "lackingLeaves": "lacking", "addedLeaves": "added"}

Pairs = list[tuple[str, str]]


def derived_element(name: str, content: list[str | ElementDraft], **attributes: str) -> ElementDraft:
    return ElementDraft(name, content, list(attributes.items()), (DERIVED,), is_inline=True)


def extent_elements(unit: Node) -> list[ElementDraft]:
    """The counts and sizes that were read from the extent of a unit."""
    drafts = [
        derived_element("measure", [], type=name, unit="leaves", quantity=count, resp=PARSED_BY)
        for name in _COUNTS
        for count in _own_parsed(unit, name)
    ]
    for area, names in _SIZES.items():
        sides = zip(("height", "width"), names, strict=True)
        found = [
            ElementDraft(side, [], [("quantity", mm)]) for side, name in sides for mm in _own_parsed(unit, name)[:1]
        ]
        if found:
            drafts.append(derived_element("dimensions", [*found], type=area, unit="mm", resp=PARSED_BY))
    return drafts


def quire_elements(collation: Node) -> list[ElementDraft]:
    measures: list[str | ElementDraft] = [
        ElementDraft("measure", [], [("type", kind), ("n", quire.get("quireNumber") or ""), ("quantity", count)])
        for quire in collation.children(Kind.QUIRE)
        for name, kind in _OF_QUIRE.items()
        for count in quire.get_all(name)
    ]
    return [derived_element("measureGrp", measures, type="quires", unit="leaves", resp=PARSED_BY)] if measures else []


def identifier_elements(statement: Node) -> Iterator[str | ElementDraft]:
    """The addresses and numbers that a library record shows in a field, and TEI's attributes would hide."""
    shown = tei_table().shown_values
    for name, value in dict.fromkeys(_values_in_sentence(statement)):
        if name in shown and not value.startswith("#"):
            yield " "
            yield derived_element(
                "idno", [value], type="URI" if value.startswith(("http://", "https://")) else shown[name]
            )


def _values_in_sentence(statement: Node) -> Iterator[tuple[str, str]]:
    yield from statement.values
    for part in statement.content:
        if isinstance(part, Node) and part.is_inline:
            yield from _values_in_sentence(part)


def watermark_and_arms_lists(record: Record) -> list[ElementDraft]:
    """The watermarks and arms that were found anywhere in the description, for `standOff`."""
    watermarks: list[str | ElementDraft] = []
    arms: list[str | ElementDraft] = []
    entities = {key: entity for entity in record.entities for key in entity.keys}
    for unit, found in _occurrences(record.root, ""):
        is_mark = found.kind is Kind.WATERMARK_OCCURRENCE
        content = [*(_watermark if is_mark else _arms)(found, entities), *_terms(found.values, "standsOn")]
        content += [ElementDraft("locus", [locus]) for locus in found.get_all("locus")]
        (watermarks if is_mark else arms).append(ElementDraft("item", [*content], [("n", unit)], is_list=True))
    lists = {"watermarks": watermarks, "arms": arms}
    return [
        ElementDraft("list", items, [("type", name), ("resp", PARSED_BY)], is_list=True)
        for name, items in lists.items()
        if items
    ]


def _occurrences(whole: Node, label: str) -> Iterator[tuple[str, Node]]:
    """Each with the label of the unit that it is in."""
    for part in whole.children(Kind.UNIT, Kind.TEXT, Kind.WATERMARK_OCCURRENCE, Kind.ARMS_OCCURRENCE):
        if part.kind in (Kind.UNIT, Kind.TEXT):
            yield from _occurrences(part, part.get("label") or label if part.kind is Kind.UNIT else label)
        else:
            yield label, part


def _watermark(found: Node, entities: dict[str, Entity]) -> Iterator[ElementDraft]:
    yield ElementDraft("desc", [found.get("label") or ""])
    yield from _terms(found.values, "motif")
    for match in ("identical", "similar"):
        for mark in filter(None, map(entities.get, found.get_all(f"{match}Mark"))):
            address = dict(mark.values).get("repertoryUrl", "")
            yield ElementDraft("ref", [mark.label], [("type", match), ("target", address)])


def _arms(found: Node, entities: dict[str, Entity]) -> Iterator[ElementDraft]:
    yield ElementDraft("desc", [found.get("label") or ""])
    for coat in filter(None, map(entities.get, found.get_all("refersTo"))):
        yield from _terms(coat.values, "blazon", "tincture", "charge", "division", "bearerName")


def _terms(values: tuple[tuple[str, str], ...], *names: str) -> list[ElementDraft]:
    return [ElementDraft("term", [value], [("type", name)]) for name, value in values if name in names]


def attributes_of(node: Node) -> Pairs:
    attributes = tei_table().attributes
    pairs = []
    for name, value in node.values:
        if attribute := attributes.get(name):
            pairs.append((attribute, value))
        elif name == "otherAttribute":
            attribute, _, value = value.partition("=")
            pairs.append((attribute, value))
    return pairs + _role(node) if node.kind is Kind.MENTION else pairs


def parsed_attributes(node: Node) -> Pairs:
    """What pecia read from the wording, as the attributes that the cataloguer might have given."""
    if not (parsed := node.get_all("parsed")):
        return []
    if "startYear" in parsed or "endYear" in parsed:
        return _years(node)
    if "startKey" in parsed:
        return _leaves(node)
    if node.kind is Kind.LAYOUT:
        counts = (("columns", "Columns"), ("writtenLines", "Lines"))
        return [(attribute, _range(node, name)) for attribute, name in counts if f"min{name}" in parsed]
    if node.kind in (Kind.HAND, Kind.SCRIPT) and "script" in parsed:
        return [("script", " ".join(node.get_all("script")))]
    return []


def _own_parsed(unit: Node, name: str) -> list[str]:
    """The values of a property of a unit, if they were read from its own wording."""
    return unit.own(name) if ("parsed", name) in unit.values else []


def parsed_material(unit: Node) -> Pairs:
    if not (materials := _own_parsed(unit, "material")):
        return []
    material = materials[0] if len(materials) == 1 else "mixed"
    return [("material", tei_table().material_codes.get(material, material))]


def _role(name: Node) -> Pairs:
    """The codes for a role that the record gives only in words."""
    if name.get("recordedRole") or next(name.children(Kind.ROLE_TERM), None) is None:
        return []
    return [("role", role) for role in name.get_all("role")]


def _years(node: Node) -> Pairs:
    start, end = node.number("startYear"), node.number("endYear")
    bounds = {"when": start} if start == end else {"notBefore": start, "notAfter": end}
    return [(name, iso_year(year)) for name, year in bounds.items() if year]


def _range(layout: Node, name: str) -> str:
    return " ".join(dict.fromkeys(layout.get_all(f"min{name}") + layout.get_all(f"max{name}")))


def _leaves(locus: Node) -> Pairs:
    """Pages, lists of leaves and the like are left to the wording, as @from and @to have no agreed form for them."""
    worded = read_locus(locus.wording, bool(locus.get("letteredLeaves")))
    leaves = {name: leaf for name, leaf in (("from", worded.start), ("to", worded.end)) if leaf}
    forms = {name: str(leaf).replace(" ", "-") for name, leaf in leaves.items()}
    is_plain = all(form[0].isdigit() and read_leaf(form) == leaves[name] for name, form in forms.items())
    return list(forms.items()) if is_plain and len(worded.ranges) == 1 else []
