"""Reads coded data: the leader, 008, 041, 044 and 046 of MARC21, and 100, 101, 102 and 620 of UNIMARC and COMARC."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import StatementRule
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, Values, values_of

_LANGUAGE_CODES = re.compile(r"(?:[a-z]{3})+")
_YEAR = re.compile(r"\s*(-?)(\d{1,4})(?![\duxX])|\s*()(\d{4})(?:\d\d){1,2}(?!\d)", re.ASCII)
_NO_LANGUAGE = ("und", "zxx", "mul")

_ISO_YEAR = re.compile(r"\s*(-?\d{4})(?:-?\d\d){0,2}(?:T.*)?\s*", re.ASCII)


def coded_data(profile: Profile, tag: str, codes: Mapping[str, str], number: int | None = None) -> Node:
    values = [*fixed.as_values(codes), ("source", profile.source(tag))]
    return Node(Kind.CODED_DATA, (), tuple(sorted([*values, ("fieldNumber", str(number))] if number else values)))


def statements_from_008(profile: Profile, codes: Mapping[str, str], warn: Callable[[str], None]) -> list[Node]:
    """The date and the language that an 008 states."""
    statements = []
    if years := fixed.years(profile, codes):
        statements.append(Node(Kind.DATE, (), values_of(years, aspect="origin", source=profile.source("008/06-14"))))
    elif any(character.isdigit() for character in codes.get("date1", "")) and codes["date1"] not in ("9999", "0000"):
        warn(f"008/06-14: the date {codes.get('typeOfDate', ' ') + codes['date1']!r} cannot be read, and is not used")
    language = codes.get("language", "")
    if _LANGUAGE_CODES.fullmatch(language) and language not in _NO_LANGUAGE:
        statements.append(
            Node(Kind.LANGUAGE, (), (("mainLanguage", language), ("source", profile.source("008/35-37"))))
        )
    return statements


def language_values(field: Field, shape: StatementRule) -> Values:
    """The languages of the text in an 041 or a 101. Older records run several codes together."""
    codes: list[str] = []
    for code, text in field.subfields:
        text = text.strip(" .")
        if text and any(part.aspect in ("text", "sung") for part in shape.parts.get(code, ())):
            run_together = field.indicators[1:] != "7" and _LANGUAGE_CODES.fullmatch(text.lower())
            codes += re.findall("...", text.lower()) if run_together else [text]
    codes = [code for code in dict.fromkeys(codes) if code not in _NO_LANGUAGE]
    return values_of([("otherLanguage" if at else "mainLanguage", code) for at, code in enumerate(codes)])


def year_values(profile: Profile, field: Field) -> Values:
    """The bounds of making in an 046."""
    start, end = _year(field, "ck", "b"), _year(field, "el", "d")
    date_type = (field.get("a") or "").strip()
    if date_type == "x" or not (start or end):
        return ()
    is_range = profile.table["date_types"].get(date_type) == "range" if date_type else bool(end)
    if start and (start == end or not is_range):
        return values_of(aspect="origin", when=start)
    return values_of(aspect="origin", notBefore=start, notAfter=end)


def _year(field: Field, common_era: Iterable[str], before_common_era: str) -> str | None:
    for code in (*common_era, before_common_era):
        if (found := _YEAR.match(field.get(code) or "")) and 0 < (year := int(found[2] or found[4])) < 9999:
            return f"{'-' if found[1] or code == before_common_era else ''}{year:04}"
    return None


def split_coded_positions(
    profile: Profile, tag: str, shape: StatementRule, subfields: Sequence[Subfield]
) -> tuple[Sequence[Subfield], list[tuple[str, str]]]:
    """The subfields less a first one that holds codes by position, and those codes as values."""
    code = profile.table["fixed"].get(tag, {}).get("subfield")
    if not subfields or subfields[0][0] != code or not all(part.plain for part in shape.parts.get(code, ())):
        return subfields, []
    codes = fixed.decode(profile, tag, subfields[0][1])
    is_exact = codes and fixed.encode(profile, tag, codes) == subfields[0][1]
    return (subfields[1:], fixed.as_values(codes)) if is_exact else (subfields, [])


def unimarc_years(profile: Profile, statements: Sequence[Node], warn: Callable[[str], None]) -> list[Node]:
    tag = profile.table["making"]["years"]
    codes = next(map(production.codes_in, _statements_of_field(profile, tag, statements)), {})
    if years := production.years(profile, codes):
        return [Node(Kind.DATE, (), values_of(years, aspect="origin", source=profile.source(f"{tag}/dates")))]
    year, date_type = codes.get("date1", ""), codes.get("typeOfDate", " ")
    if any(map(str.isdigit, year)) and year not in ("9999", "0000") and date_type != profile.table["making"]["undated"]:
        warn(f"field {tag}: the date {date_type + year!r} cannot be read, and is not used")
    return []


def unimarc_countries(profile: Profile, statements: Sequence[Node]) -> list[Node]:
    tag, countries = profile.table["making"]["country"], profile.table["countries"]
    parts = (
        part for field in _statements_of_field(profile, tag, statements) for part in field.children(Kind.FIELD_PART)
    )
    codes = (part.wording for part in parts if part.aspect == "place")
    names = dict.fromkeys(filter(None, (countries.get(code.upper()) or countries.get(code.lower()) for code in codes)))
    return [
        Node(Kind.MENTION, (name,), values_of(aspect="origin", source=profile.source(f"{tag}/a"))) for name in names
    ]


def _statements_of_field(profile: Profile, tag: str, statements: Sequence[Node]) -> Iterator[Node]:
    source = profile.source(tag)
    return (statement for statement in statements if statement.get("source") == source)


def iso_years(field: Field) -> Values:
    """The bounds of making in a 620."""
    start, end = (found[1] if (found := _ISO_YEAR.fullmatch(field.get(code) or "")) else None for code in "fi")
    if start and (start == end or field.get("i") is None):
        return values_of(aspect="origin", when=start)
    return values_of(aspect="origin", notBefore=start, notAfter=end) if start or end else ()
