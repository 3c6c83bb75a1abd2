"""Field 886 carries a field whose own tag cannot be written, and gives it back on reading."""

from pecia.mappings.marc.record import Field, MarcRecord

FOREIGN_TAG = "886"
_OWN = "pecia"
_CONTROL, _DATA = "1 ", "2 "


def as_foreign(field: Field, format: str = _OWN) -> Field:
    """An 886 that carries a field whose own tag cannot be written.

    $a is the tag; $b is the value, or else the indicators, which the field's own subfields follow.
    """
    if field.value is not None:
        return Field(FOREIGN_TAG, _CONTROL, (("2", format), ("a", field.tag), ("b", field.value)))
    return Field(FOREIGN_TAG, _DATA, (("2", format), ("a", field.tag), ("b", field.indicators), *field.subfields))


def restore_foreign(record: MarcRecord) -> MarcRecord:
    if not record.get_all(FOREIGN_TAG):
        return record
    return MarcRecord(record.leader, tuple(from_foreign(field, _OWN) or field for field in record.fields))


def from_foreign(field: Field, format: str) -> Field | None:
    """The field of this format that an 886 carries."""
    match field.tag, field.subfields:
        case "886", (source, ("a", tag), ("b", content), *subfields) if source == ("2", format):
            if field.indicators == _CONTROL:
                return Field(tag, value=content)
            return Field(tag, content.replace("#", " ").ljust(2), tuple(subfields))
    return None
