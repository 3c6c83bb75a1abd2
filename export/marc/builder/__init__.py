"""Builds a MARC record from the statements of a record, whichever format they came from."""

from collections.abc import Callable

from pecia.export.marc.builder import crosswalk_codes
from pecia.export.marc.builder.comarc import convert_codes
from pecia.export.marc.builder.compose import StatementComposer
from pecia.export.marc.builder.control import build_leader
from pecia.export.marc.builder.conversion import describe
from pecia.export.marc.builder.conversion.required import completed
from pecia.export.marc.builder.crosswalk import CrosswalkWriter, uses_crosswalk
from pecia.export.marc.builder.draft import RecordDraft
from pecia.export.marc.builder.finishing import finish_fields
from pecia.export.marc.builder.levels import apply_record_rules, with_fields
from pecia.export.marc.builder.source_fields import restored_fields
from pecia.export.marc.builder.template import TemplateDraft
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, Record

__all__ = ["build_marc", "completed"]


def build_marc(record: Record, warn: Callable[[str], None], profile: Profile | None = None) -> MarcRecord:
    """Statements that came from the profile's format return to their fields; the others get fields by its tables.

    `record` must have been interpreted. `warn` is called for what the format cannot express.
    """
    profile = profile or load_profile()
    built = (
        _build_by_crosswalk(record, warn, profile)
        if uses_crosswalk(profile, record)
        else _build_from_statements(record, warn, profile)
    )
    return convert_codes(profile, built) if profile.format == "unimarc" else built


def _build_by_crosswalk(record: Record, warn: Callable[[str], None], profile: Profile) -> MarcRecord:
    writer = CrosswalkWriter(profile, record, warn)
    writer.write()
    fields = with_fields(list(writer.draft.restored.values()), finish_fields(writer.draft))
    leader = crosswalk_codes.convert_leader(profile, load_profile(record.format), record.root)
    return MarcRecord(leader, apply_record_rules(profile, record.root, fields))


def _build_from_statements(record: Record, warn: Callable[[str], None], profile: Profile) -> MarcRecord:
    template = profile.table.get("template")
    if template and record.root.kind is not Kind.MANUSCRIPT and record.root.get("template") != template:
        warn(f"the template {template} is for manuscripts, so this record is written as plain MARC21")
        profile, template = load_profile(), None
    # A template gives fields other uses, so those of a record that does not follow it cannot stay as they are.
    restored = {} if template and record.root.get("template") != template else restored_fields(profile, record.root)
    draft = (TemplateDraft if template else RecordDraft)(profile, record, restored, warn)
    if restored:
        StatementComposer(draft).describe()
    elif isinstance(draft, TemplateDraft):
        draft.keep_access_points()
        describe(draft)
        draft.finish()
    else:
        describe(draft)
    fields = apply_record_rules(profile, record.root, with_fields(list(restored.values()), finish_fields(draft)))
    return MarcRecord(build_leader(profile, record.root), fields)
