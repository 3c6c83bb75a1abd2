"""What a record says in codes: the leader, the fixed fields, languages (041) and years (046)."""

import re
from collections.abc import Callable, Iterable, Mapping

from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.marc.rules import Shape
from pecia.model import Kind, Node, Values, values_of

_LANGUAGE_CODES = re.compile(r"(?:[a-z]{3})+")
_YEAR = re.compile(r"\s*(-?)(\d{1,4})(?![\duxX])|\s*()(\d{4})(?:\d\d){1,2}(?!\d)", re.ASCII)
_NO_LANGUAGE = ("und", "zxx", "mul")


def coded_data(profile: Profile, tag: str, codes: Mapping[str, str], number: int | None = None) -> Node:
    values = [*fixed.as_values(codes), ("source", profile.source(tag))]
    return Node(Kind.CODED_DATA, (), tuple(sorted([*values, ("fieldNumber", str(number))] if number else values)))


def fixed_statements(profile: Profile, codes: Mapping[str, str], warn: Callable[[str], None]) -> list[Node]:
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


def coded_countries(profile: Profile, record: MarcRecord, place: str) -> list[Node]:
    """The countries of 008/15-17 and 044, as places of making."""
    countries = profile.table["countries"]
    coded = [("008/15-17", place), *(("044/a", code) for field in record.get_all("044") for code in field.get_all("a"))]
    sources: dict[str, str] = {}
    for where, code in coded:
        code = code.strip()
        if name := countries.get(code) or (len(code) == 3 and countries.get(f"xx{code[2]}")):
            sources.setdefault(name, profile.source(where))
    return [Node(Kind.MENTION, (name,), values_of(aspect="origin", source=source)) for name, source in sources.items()]


def language_values(field: Field, shape: Shape) -> Values:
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
