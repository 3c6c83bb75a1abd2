"""What UNIMARC says in codes: by position in a subfield (100 $a), or as COMARC does with a subfield for each."""

import re
from collections.abc import Callable, Iterator, Sequence

from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import Shape
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, Values, values_of

_ISO_YEAR = re.compile(r"\s*(-?\d{4})(?:-?\d\d){0,2}(?:T.*)?\s*", re.ASCII)


def without_positions(
    profile: Profile, tag: str, shape: Shape, subfields: Sequence[Subfield]
) -> tuple[Sequence[Subfield], list[tuple[str, str]]]:
    """The subfields less a first one that holds codes by position, and those codes as values."""
    code = profile.table["fixed"].get(tag, {}).get("subfield")
    if not subfields or subfields[0][0] != code or not all(part.plain for part in shape.parts.get(code, ())):
        return subfields, []
    codes = fixed.decode(profile, tag, subfields[0][1])
    is_exact = codes and fixed.encode(profile, tag, codes) == subfields[0][1]
    return (subfields[1:], fixed.as_values(codes)) if is_exact else (subfields, [])


def coded_years(profile: Profile, statements: Sequence[Node], warn: Callable[[str], None]) -> list[Node]:
    tag = profile.table["making"]["years"]
    codes = next(map(production.codes_in, _of_field(profile, tag, statements)), {})
    if years := production.years(profile, codes):
        return [Node(Kind.DATE, (), values_of(years, aspect="origin", source=profile.source(f"{tag}/dates")))]
    year, date_type = codes.get("date1", ""), codes.get("typeOfDate", " ")
    if any(map(str.isdigit, year)) and year not in ("9999", "0000") and date_type != profile.table["making"]["undated"]:
        warn(f"field {tag}: the date {date_type + year!r} cannot be read, and is not used")
    return []


def coded_countries(profile: Profile, statements: Sequence[Node]) -> list[Node]:
    tag, countries = profile.table["making"]["country"], profile.table["countries"]
    parts = (part for field in _of_field(profile, tag, statements) for part in field.children(Kind.FIELD_PART))
    codes = (part.wording for part in parts if part.aspect == "place")
    names = dict.fromkeys(filter(None, (countries.get(code.upper()) or countries.get(code.lower()) for code in codes)))
    return [
        Node(Kind.MENTION, (name,), values_of(aspect="origin", source=profile.source(f"{tag}/a"))) for name in names
    ]


def _of_field(profile: Profile, tag: str, statements: Sequence[Node]) -> Iterator[Node]:
    source = profile.source(tag)
    return (statement for statement in statements if statement.get("source") == source)


def iso_years(field: Field) -> Values:
    """The bounds of making in a 620."""
    start, end = (found[1] if (found := _ISO_YEAR.fullmatch(field.get(code) or "")) else None for code in "fi")
    if start and (start == end or field.get("i") is None):
        return values_of(aspect="origin", when=start)
    return values_of(aspect="origin", notBefore=start, notAfter=end) if start or end else ()
