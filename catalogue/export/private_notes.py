"""What becomes of private parts in a format other than the record's own, which could not keep them marked."""

from dataclasses import replace

from pecia.export.marc.builder.levels import with_fields
from pecia.graph.stored import StoredRecord
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.private import MARC_FORMATS, rules
from pecia.model import Kind, Node, Record, values_of
from pecia.store.public_view.cache import Redaction


def is_own_marc(record: StoredRecord, profile: str) -> bool:
    """Whether the record's statements go back to their own fields. A template gives those other uses."""
    target = load_profile(profile)
    if record.description.format not in MARC_FORMATS or record.description.format != target.format:
        return False
    template = load_profile(record.source.profile or target.format).table.get("template")
    return target.table.get("template") in (None, template)


def private_notes(redaction: Redaction) -> list[str]:
    return [f"{place.strip('<>')}: {text}" for place, text in redaction.removed if text]


def with_notes_in_tei(record: Record, notes: list[str]) -> Record:
    marked = (Node(Kind.NOTE, (note,), values_of(type=rules()["carried_in"]["tei"])) for note in notes)
    return replace(record, root=record.root.with_content([*record.root.content, *marked]))


def with_notes_in_marc(marc: MarcRecord, format: str, notes: list[str]) -> MarcRecord:
    head, _, code = rules()["carried_in"][format].partition("$")
    added = [Field(head[:3], head[4:].replace("#", " "), ((code, note),)) for note in notes]
    return replace(marc, fields=with_fields(list(marc.fields), added))
