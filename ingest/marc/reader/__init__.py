"""A MARC21 record as a tree of statements, from which every field can be written again."""

from collections.abc import Callable, Iterable

from pecia.ingest.marc.reader.arrangement import arrange
from pecia.ingest.marc.reader.codes import coded_countries, coded_data, fixed_statements
from pecia.ingest.marc.reader.fields import FieldReader, ReadField
from pecia.ingest.marc.reader.identity import catalogue_of, identifier_of, root_kind, shows_sign
from pecia.ingest.marc.reader.links import link_fields
from pecia.ingest.marc.reader.ties import tie_notes
from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, Node, Record

__all__ = ["read_marc"]


def read_marc(record: MarcRecord, warn: Callable[[str], None], profile: Profile | None = None) -> Record:
    """Reads any record, and drops no field. `warn` is told of values that cannot be used as they stand."""
    profile = profile or load_profile()
    kind, catalogue = root_kind(profile, record), catalogue_of(profile, record)
    entries = link_fields(profile, record.fields)
    reader = FieldReader(profile, entries, kind, catalogue, warn)
    coded = [coded_data(profile, fixed.LEADER, fixed.decode(profile, fixed.LEADER, record.leader))]
    general: dict[str, str] = {}
    fields = []
    for entry in entries:
        if entry.field.value is not None and entry.tag in profile.table["fixed"]:
            codes = fixed.decode(profile, entry.tag, entry.field.value, record.leader[6:7])
            coded.append(coded_data(profile, entry.tag, codes, entry.number))
            if entry.tag == "008" and not general:
                general = codes
        else:
            fields.append(reader.read(entry))
    is_converted = shows_sign(profile, record, "converted")
    if not is_converted:
        coded += fixed_statements(profile, general, warn)
        if catalogue not in profile.table["fixed_country"] and not _names_place(fields):
            coded += coded_countries(profile, record, general.get("place", ""))
    fields = tie_notes(fields, is_converted)
    root = Node(kind, (*arrange(profile, kind, fields, is_converted), *coded))
    return Record(catalogue, identifier_of(record), profile.format, root)


def _names_place(fields: Iterable[ReadField]) -> bool:
    return any(
        node.kind is Kind.MENTION and node.aspect == "origin"
        for field in fields
        if field.rule.makes_unit or field.rule.shape.kind is Kind.MENTION
        for node in field.statements[0].walk()
    )
