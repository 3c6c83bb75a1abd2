"""Reads a MARC record into a tree of statements, from which every field can be written again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from pecia.ingest.marc.reader.arrangement import arrange_statements
from pecia.ingest.marc.reader.codes import (
    coded_data,
    statements_from_008,
    unimarc_countries,
    unimarc_years,
)
from pecia.ingest.marc.reader.copies import holdings_from_copy_names
from pecia.ingest.marc.reader.countries import marc21_countries
from pecia.ingest.marc.reader.fields import FieldReader, ReadField
from pecia.ingest.marc.reader.identity import catalogue_of, identifier_of, root_kind, shows_sign
from pecia.ingest.marc.reader.links import LinkedField, link_fields
from pecia.ingest.marc.reader.notes import with_sentences
from pecia.ingest.marc.reader.repeats import merge_full_notes, merge_repeated_statements
from pecia.ingest.marc.reader.separate import implied_holding
from pecia.mappings.marc import fixed
from pecia.mappings.marc.links import split_part_name
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Kind, Node, Record, keys, values_of

__all__ = ["read_marc"]


def read_marc(record: MarcRecord, warn: Callable[[str], None], profile: Profile | None = None) -> Record:
    """Reads any record, and drops no field. `warn` is called for values that cannot be used as they stand."""
    profile = profile or load_profile()
    kind, catalogue = root_kind(profile, record), catalogue_of(profile, record)
    is_converted = shows_sign(profile, record, "converted")
    entries = link_fields(
        profile, [_with_line_breaks(profile, field) for field in record.fields] if is_converted else record.fields
    )
    reader = FieldReader(profile, entries, kind, catalogue, warn, is_converted)
    coded = [coded_data(profile, fixed.LEADER, fixed.decode(profile, fixed.LEADER, record.leader))]
    general: dict[str, str] = {}
    fields = []
    for entry in entries:
        if entry.field.value is not None and entry.tag in profile.table["fixed"]:
            codes = fixed.decode(profile, entry.tag, entry.field.value, record.leader[6:7])
            coded.append(coded_data(profile, entry.tag, codes, entry.number))
            if entry.tag == profile.table["writing"]["general"]["tag"] and not general:
                general = codes
        else:
            fields += reader.read_all(entry)
    if not is_converted and "making" in profile.table:
        stated = [statement for field in fields for statement in field.statements]
        coded += [*unimarc_years(profile, stated, warn), *holdings_from_copy_names(profile, stated)]
        if catalogue not in profile.table["fixed_country"] and not _names_place(fields):
            coded += unimarc_countries(profile, stated)
    elif "making" in profile.table and not any(_is_of_part(profile, entry) for entry in entries):
        coded += unimarc_years(profile, [statement for field in fields for statement in field.statements], warn)
    elif not is_converted:
        coded += statements_from_008(profile, general, warn)
        if catalogue not in profile.table["fixed_country"] and not _names_place(fields):
            coded += marc21_countries(profile, record, general, kind)
    shelfmarks = []
    if kind is Kind.MANUSCRIPT and not is_converted:
        for field in fields:
            if field.rule.shape.reader == "label" and field.entry.repeats is None:
                field.statements = [with_sentences(profile, note) for note in field.statements]
        shelfmarks = _item_shelfmark(profile, fields)
        coded += implied_holding(profile, record, [node for field in fields for node in field.statements])
    fields = merge_full_notes(profile, merge_repeated_statements(profile, fields, is_converted))
    root = Node(kind, (*shelfmarks, *arrange_statements(profile, kind, fields, is_converted), *coded))
    root = root.with_values(template=profile.table.get("template"))
    return Record(catalogue, identifier_of(profile, record), profile.format, root)


def _is_of_part(profile: Profile, entry: LinkedField) -> bool:
    return bool(entry.opens or entry.field.get(profile.table["writing"]["part_code"]))


def _with_line_breaks(profile: Profile, field: Field) -> Field:
    """A note that was written from paragraphs, with its line breaks again."""
    field = split_part_name(profile, field)
    if (contents := profile.forms.get("contents")) and field.tag == contents.tag:
        return field  # where the same dash parts the items
    rules = (*profile.rules(field.tag), *(row.rule for row in profile.separate if field.tag in row.rule.tags))
    if not any(rule.writes or rule.shape.reader == "label" for rule in rules):
        return field
    mark = profile.table["writing"]["line_break"]
    return replace(field, subfields=tuple((code, text.replace(mark, "\n")) for code, text in field.subfields))


def _item_shelfmark(profile: Profile, fields: Sequence[ReadField]) -> list[Node]:
    """The items of a collection may share its shelfmark, and differ in their number in the link to it."""
    marks = (node for field in fields if field.is_shelfmark for node in field.statements[0].children(Kind.IDENTIFIER))
    shelfmark = next((mark.wording for mark in marks if mark.get("type") == "shelfmark"), "")
    hosts = (field.statements[0] for field in fields if field.rule.shape.aspect == "host")
    for part in (part for host in hosts for part in host.children() if part.aspect == "relatedParts"):
        item = part.wording
        if shelfmark and profile.patterns["item"].fullmatch(item) and keys.fold(item) not in keys.fold(shelfmark):
            number = Node(Kind.IDENTIFIER, (f"{shelfmark}, {item}",), values_of(type="shelfmark"))
            return [Node(Kind.HOLDING, (number,), values_of(source=(part.get("source") or "").replace("$", "/")))]
    return []


def _names_place(fields: Iterable[ReadField]) -> bool:
    return any(
        node.kind is Kind.MENTION and node.aspect == "origin"
        for field in fields
        if field.rule.makes_unit or field.rule.shape.kind in (Kind.MENTION, Kind.ORIGIN, Kind.PUBLICATION)
        for node in field.statements[0].walk()
    )
