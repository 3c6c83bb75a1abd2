"""Field 886 carries a field whose own tag cannot be written, and gives it back on reading."""

from pecia.mappings.marc.record import Field, MarcRecord

_SOURCE = ("2", "pecia")
_CONTROL, _DATA = "1 ", "2 "


def as_foreign(field: Field) -> Field:
    """$a is the tag; $b is the value, or else the indicators, which the field's own subfields follow."""
    if field.value is not None:
        return Field("886", _CONTROL, (_SOURCE, ("a", field.tag), ("b", field.value)))
    return Field("886", _DATA, (_SOURCE, ("a", field.tag), ("b", field.indicators), *field.subfields))


def restore_foreign(record: MarcRecord) -> MarcRecord:
    if not record.get_all("886"):
        return record
    return MarcRecord(record.leader, tuple(map(_restored, record.fields)))


def _restored(field: Field) -> Field:
    match field.tag, field.subfields:
        case "886", (source, ("a", tag), ("b", content), *subfields) if source == _SOURCE:
            if field.indicators == _CONTROL:
                return Field(tag, value=content)
            return Field(tag, content.ljust(2), tuple(subfields))
    return field
