"""A MARC record from the statements of a record alone, whichever format they came from."""

from collections.abc import Callable

from pecia.export.marc.builder import crossed_codes
from pecia.export.marc.builder.comarc import in_codes_of
from pecia.export.marc.builder.compose import Composer
from pecia.export.marc.builder.control import control_fields, leader_of
from pecia.export.marc.builder.crosswalk import Crossing, crosses
from pecia.export.marc.builder.draft import Draft
from pecia.export.marc.builder.finishing import finished
from pecia.export.marc.builder.levels import at_level, with_fields
from pecia.export.marc.builder.source_fields import restored_fields
from pecia.export.marc.builder.template import TemplateDraft
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, Record

__all__ = ["build_marc"]


def build_marc(record: Record, warn: Callable[[str], None], profile: Profile | None = None) -> MarcRecord:
    """Statements that came from the profile's format return to their fields; the others get fields by its tables.

    `record` has been interpreted. `warn` is told of what the format cannot say.
    """
    profile = profile or load_profile()
    built = _crossed(record, warn, profile) if crosses(profile, record) else _composed(record, warn, profile)
    return in_codes_of(profile, built) if profile.format == "unimarc" else built


def _crossed(record: Record, warn: Callable[[str], None], profile: Profile) -> MarcRecord:
    crossing = Crossing(profile, record, warn)
    crossing.write()
    fields = with_fields(list(crossing.draft.restored.values()), finished(crossing.draft))
    leader = crossed_codes.leader(profile, load_profile(record.format), record.root)
    return MarcRecord(leader, at_level(profile, record.root, fields))


def _composed(record: Record, warn: Callable[[str], None], profile: Profile) -> MarcRecord:
    template = profile.table.get("template")
    if template and record.root.kind is not Kind.MANUSCRIPT and record.root.get("template") != template:
        warn(f"the template {template} is for manuscripts, so this record is written as plain MARC21")
        profile, template = load_profile(), None
    # A template gives fields other uses, so those of a record that does not follow it cannot stay as they are.
    restored = {} if template and record.root.get("template") != template else restored_fields(profile, record.root)
    draft = (TemplateDraft if template else Draft)(profile, record, restored, warn)
    Composer(draft).describe()
    if not restored:
        control_fields(draft)
        if isinstance(draft, TemplateDraft):
            draft.finish()
    fields = at_level(profile, record.root, with_fields(list(restored.values()), finished(draft)))
    return MarcRecord(leader_of(profile, record.root), fields)
