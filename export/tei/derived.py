"""Elements that give as data what a description says in words. They are marked, and the reader passes over them."""

from collections.abc import Iterator

from pecia.export.tei.draft import Draft
from pecia.export.tei.values import own_parsed
from pecia.mappings.tei import PARSED_BY, tei_table
from pecia.mappings.tei.marks import DERIVED
from pecia.model import Entity, Kind, Node, Record

_COUNTS = ("frontFlyleaves", "leafCount", "backFlyleaves")
_SIZES = {"leaf": ("heightMm", "widthMm"), "written": ("writtenHeightMm", "writtenWidthMm")}
_OF_QUIRE = {"quireSize": "quire", "lackingLeaves": "lacking", "addedLeaves": "added"}


def derived(name: str, content: list[str | Draft], **attributes: str) -> Draft:
    return Draft(name, content, list(attributes.items()), (DERIVED,), is_inline=True)


def measurements(unit: Node) -> list[Draft]:
    """The counts and sizes that were read from the extent of a unit."""
    drafts = [
        derived("measure", [], type=name, unit="leaves", quantity=count, resp=PARSED_BY)
        for name in _COUNTS
        for count in own_parsed(unit, name)
    ]
    for area, names in _SIZES.items():
        sides = zip(("height", "width"), names, strict=True)
        found = [Draft(side, [], [("quantity", mm)]) for side, name in sides for mm in own_parsed(unit, name)[:1]]
        if found:
            drafts.append(derived("dimensions", [*found], type=area, unit="mm", resp=PARSED_BY))
    return drafts


def quires(collation: Node) -> list[Draft]:
    measures: list[str | Draft] = [
        Draft("measure", [], [("type", kind), ("n", quire.get("quireNumber") or ""), ("quantity", count)])
        for quire in collation.children(Kind.QUIRE)
        for name, kind in _OF_QUIRE.items()
        for count in quire.get_all(name)
    ]
    return [derived("measureGrp", measures, type="quires", unit="leaves", resp=PARSED_BY)] if measures else []


def identifiers(statement: Node) -> Iterator[str | Draft]:
    """The addresses and numbers that a library record shows in a field, and TEI's attributes would hide."""
    shown = tei_table().shown_values
    for name, value in dict.fromkeys(_values_in_sentence(statement)):
        if name in shown and not value.startswith("#"):
            yield " "
            yield derived("idno", [value], type="URI" if value.startswith(("http://", "https://")) else shown[name])


def _values_in_sentence(statement: Node) -> Iterator[tuple[str, str]]:
    yield from statement.values
    for part in statement.content:
        if isinstance(part, Node) and part.is_inline:
            yield from _values_in_sentence(part)


def emblem_lists(record: Record) -> list[Draft]:
    """The watermarks and arms that were found anywhere in the description, for `standOff`."""
    watermarks: list[str | Draft] = []
    arms: list[str | Draft] = []
    entities = {key: entity for entity in record.entities for key in entity.keys}
    for unit, found in _occurrences(record.root, ""):
        is_mark = found.kind is Kind.WATERMARK_OCCURRENCE
        content = [*(_watermark if is_mark else _arms)(found, entities), *_terms(found.values, "standsOn")]
        content += [Draft("locus", [locus]) for locus in found.get_all("locus")]
        (watermarks if is_mark else arms).append(Draft("item", [*content], [("n", unit)], is_list=True))
    lists = {"watermarks": watermarks, "arms": arms}
    return [
        Draft("list", items, [("type", name), ("resp", PARSED_BY)], is_list=True)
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


def _watermark(found: Node, entities: dict[str, Entity]) -> Iterator[Draft]:
    yield Draft("desc", [found.get("label") or ""])
    yield from _terms(found.values, "motif")
    for match in ("identical", "similar"):
        for mark in filter(None, map(entities.get, found.get_all(f"{match}Mark"))):
            address = dict(mark.values).get("repertoryUrl", "")
            yield Draft("ref", [mark.label], [("type", match), ("target", address)])


def _arms(found: Node, entities: dict[str, Entity]) -> Iterator[Draft]:
    yield Draft("desc", [found.get("label") or ""])
    for coat in filter(None, map(entities.get, found.get_all("refersTo"))):
        yield from _terms(coat.values, "blazon", "tincture", "charge", "division", "bearerName")


def _terms(values: tuple[tuple[str, str], ...], *names: str) -> list[Draft]:
    return [Draft("term", [value], [("type", name)]) for name, value in values if name in names]
