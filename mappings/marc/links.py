"""How a profile links a field to a unit or a text, and names that part for people to read."""

import re
from dataclasses import dataclass, replace
from functools import cache

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field

_MARC21 = {"code": "8", "pattern": r"(\d+)(?:\.\d+)?\\c", "form": "{}\\c"}
_NAMED_PART = re.compile(r"(Part [\w.]{1,20}(?: \([^()]{1,60}\))?)(?:: (?=\S)|$)")


@dataclass(frozen=True, slots=True)
class LinkFormat:
    code: str
    pattern: re.Pattern[str]  # its group is the number
    form: str

    def of(self, field: Field) -> list[str]:
        """The subfields that link a field to a part: its own link if it declares one, then its parent's."""
        return [text for text in field.get_all(self.code) if self.pattern.fullmatch(text)]


@cache
def link_format(profile: Profile) -> LinkFormat:
    table = profile.table.get("links", _MARC21)
    return LinkFormat(table["code"], re.compile(rf"\s*{table['pattern']}\s*"), table["form"])


def _lacks_part_code(profile: Profile, field: Field) -> bool:
    rules = profile.table["writing"].get("rules")
    return bool(rules) and field.tag not in rules["names_parts"].split()


def prefix_part_name(profile: Profile, field: Field) -> Field:
    """Most fields of UNIMARC have no subfield for the part that they are about, so its name opens their words."""
    code = profile.table["writing"]["part_code"]
    if not _lacks_part_code(profile, field) or (part := field.get(code)) is None:
        return field
    subfields = [subfield for subfield in field.subfields if subfield != (code, part)]
    at = next((at for at, (found, _) in enumerate(subfields) if found == "a"), None)
    if at is not None and _NAMED_PART.match(words := f"{part}: {subfields[at][1]}"):
        subfields[at] = "a", words
    elif at is None and field.tag == profile.forms["extent"].tag:
        subfields.insert(0, ("a", part))
    return replace(field, subfields=tuple(subfields))


def split_part_name(profile: Profile, field: Field) -> Field:
    """The way back from `prefix_part_name`."""
    code = profile.table["writing"]["part_code"]
    if not _lacks_part_code(profile, field) or field.get(code) is not None:
        return field
    words = field.get("a") or ""
    if not (named := _NAMED_PART.match(words)) or not any(
        code in rule.shape.parts for rule in profile.rules(field.tag)
    ):
        return field
    at = field.subfields.index(("a", words))
    apart = [(code, named[1]), *(("a", rest) for rest in [words[named.end() :]] if rest)]
    return replace(field, subfields=(*field.subfields[:at], *apart, *field.subfields[at + 1 :]))
