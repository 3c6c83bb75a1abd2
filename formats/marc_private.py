"""Takes the private fields and subfields out of a MARC record."""

from collections.abc import Iterator
from dataclasses import replace

from pecia.ingest.marc.reader.identity import shows_sign
from pecia.ingest.marc.reader.links import link_fields
from pecia.mappings.marc.foreign import FOREIGN_TAG, from_foreign
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.private import MARC_FORMATS, MarcRules, marc_rules

_EMBEDDING = "1"  # in UNIMARC, the subfield that has the tag and indicators of an embedded field


def redact_marc(record: MarcRecord, profile: Profile) -> tuple[MarcRecord, list[tuple[str, str]]]:
    """The public record, and each place that was taken out with its text."""
    rules = marc_rules(profile.format, profile.table.get("template", ""), shows_sign(profile, record, "converted"))
    entries = link_fields(profile, record.fields)
    # A field and its parallel in another script are both private if either is.
    private = {
        entry.repeats or entry.number for entry in entries if rules.hides_field(entry.tag, entry.field.indicators)
    }
    fields, removed = [], []
    for entry in entries:
        field = entry.field
        if (entry.repeats or entry.number) in private:
            removed.append(
                (entry.tag, field.value or " ".join(text for code, text in field.subfields if code.isalpha()))
            )
            continue
        hidden = dict(_private_subfields(field, entry.tag, profile.format, rules))
        removed += ((place, field.subfields[at][1]) for at, place in hidden.items())
        kept = tuple(subfield for at, subfield in enumerate(field.subfields) if at not in hidden)
        if not hidden:
            fields.append(field)
        elif any(code.isalpha() for code, _ in kept):
            fields.append(replace(field, subfields=kept))
    return MarcRecord(record.leader, tuple(fields)), removed


def _private_subfields(field: Field, tag: str, format: str, rules: MarcRules) -> Iterator[tuple[int, str]]:
    """Yield the index of each private subfield, and a label for it such as "561 $a"."""
    is_private = False
    for other in MARC_FORMATS if tag == FOREIGN_TAG else ():
        if carried := from_foreign(field, other):
            tag, format, rules = carried.tag, other, marc_rules(other)
            is_private = rules.hides_field(tag, carried.indicators)
    embeds = format == "unimarc" and not is_private
    for at, (code, text) in enumerate(field.subfields):
        if embeds and code == _EMBEDDING and text[:3].isdecimal():
            tag, is_private = text[:3], rules.hides_field(text[:3], text[3:])
        if is_private or rules.hides_subfield(tag, code):
            yield at, tag if is_private else f"{tag} ${code}"
