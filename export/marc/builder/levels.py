"""What a profile asks of a finished record: a contents note made from its linking fields, and fields left out."""

from collections.abc import Iterator

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node, keys


def has_level(profile: Profile) -> bool:
    """Whether even a record that was read by this profile may be written otherwise than it came."""
    return "contents_note" in profile.table or "left_out" in profile.table


def apply_record_rules(profile: Profile, root: Node, fields: tuple[Field, ...]) -> tuple[Field, ...]:
    """Add the contents note that a profile asks for, and drop the fields that it leaves out."""
    if contents := list(_contents_note(profile, root, fields)):
        fields = with_fields(list(fields), contents)
    left_out = tuple(tag.rstrip("X") for tag in profile.table.get("left_out", ()))
    return tuple(field for field in fields if not field.tag.startswith(left_out)) if left_out else fields


def with_fields(fields: list[Field], new: list[Field]) -> tuple[Field, ...]:
    """The fields keep their order; a new one follows the last whose tag is not higher."""
    if not fields:  # the same, without a search for each
        return tuple(sorted(new, key=lambda field: field.tag))
    for field in sorted(new, key=lambda field: field.tag):
        after = max((at for at, other in enumerate(fields) if other.tag <= field.tag), default=-1)
        fields.insert(after + 1, field)
    return tuple(fields)


def _contents_note(profile: Profile, root: Node, fields: tuple[Field, ...]) -> Iterator[Field]:
    """A subfield for each item that no contents note names yet. Engravings are not part of the contents."""
    if not (rule := profile.table.get("contents_note")):
        return
    tag, _, indicators = rule["field"].partition(" ")
    noted = keys.fold(" ".join(text for field in fields if field.tag == tag for _, text in field.subfields))
    source = profile.source(rule["from"])
    items = [node for node in root.walk() if node.kind is Kind.TEXT and node.get("source") == source]
    lines = [
        " ".join(filter(None, (title, *(f"({locus.wording})" for locus in _loci(item)))))
        for item in items
        if not item.get("engraving") and (title := _title(item)) and f" {keys.fold(title)} " not in f" {noted} "
    ]
    if lines:
        yield Field(tag, indicators.replace("#", " "), tuple(("a", line) for line in lines))


def _title(item: Node) -> str:
    return next((node.wording for node in item.walk() if node.kind is Kind.TITLE and node.wording), "")


def _loci(item: Node) -> list[Node]:
    return [node for node in item.walk() if (node.kind is Kind.LOCUS or node.aspect == "volume") and node.wording]
