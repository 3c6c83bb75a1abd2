"""Decodes the leader and the fixed fields into named codes, and encodes them again."""

import re
from collections.abc import Mapping
from functools import cache

from pecia.mappings.marc.profile import Profile
from pecia.model import Values, values_of

LEADER = "leader"
_LENGTH = "length"
_YEAR = re.compile(r"\d[\du]{3}", re.ASCII)
_NO_YEAR = ("9999", "0000")


def decode(profile: Profile, tag: str, text: str, material: str = "") -> dict[str, str]:
    """The elements that are not blank, by name. A position that the table does not name goes by its number."""
    elements, unnamed_from = _elements(profile, tag, material)
    codes = {name: value for name, span in elements if (value := text[span].rstrip(" "))}
    if tag != LEADER:
        codes |= {f"{at:02}": text[at] for at in range(unnamed_from, len(text)) if text[at] != " "}
        if len(text) != profile.table["fixed"][tag].get(_LENGTH, len(text.rstrip(" "))):
            codes[_LENGTH] = str(len(text))
    return codes


def encode(profile: Profile, tag: str, codes: Mapping[str, str]) -> str:
    """The field that has these codes, and blanks elsewhere. Names that the table does not know are skipped."""
    table, spans = profile.table["fixed"][tag], _spans(profile, tag)
    stated = codes.get(_LENGTH, "")
    characters = dict(enumerate(table.get("blank", "")))
    for name, value in codes.items():
        if span := spans.get(name) or (_span(name) if _is_position(name) else None):
            characters.update(zip(range(span.start, span.stop), value, strict=False))
    length = int(stated) if _is_position(stated) else table.get(_LENGTH, max(characters, default=-1) + 1)
    return "".join(characters.get(at, " ") for at in range(length))


def as_values(codes: Mapping[str, str]) -> list[tuple[str, str]]:
    return [("code", f"{name}={value}") for name, value in codes.items()]


def from_values(values: Values) -> dict[str, str]:
    return {text.partition("=")[0]: text.partition("=")[2] for name, text in values if name == "code"}


def years(profile: Profile, codes: Mapping[str, str]) -> Values:
    """The bounds that a type of date and its two years state. An unknown digit is "u"."""
    meaning = profile.table["date_types"].get(codes.get("typeOfDate", ""), "single")
    first, second = (
        year if _YEAR.fullmatch(year := codes.get(name, "")) and year not in _NO_YEAR else ""
        for name in ("date1", "date2")
    )
    if meaning == "none":
        return ()
    if meaning == "single":
        second = first
    earliest, latest = first.replace("u", "0"), second.replace("u", "9")
    if earliest == latest:
        return values_of(when=earliest)
    return values_of(
        notBefore="0001" if earliest == "0000" else earliest, notAfter=None if latest == "9999" else latest
    )


def year_codes(earliest: int | None, latest: int | None) -> dict[str, str]:
    """The type of date and the two years for these bounds."""
    if any(year is not None and year < 1 for year in (earliest, latest)):
        return {"typeOfDate": "b", "date1": "", "date2": ""}
    first, second = ("uuuu" if year is None or year > 9998 else f"{year:04}" for year in (earliest, latest))
    if first == second != "uuuu":
        return {"typeOfDate": "s", "date1": first, "date2": ""}
    return {"typeOfDate": "n" if first == second else "q", "date1": first, "date2": second}


def _is_position(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 5


def _span(positions: str) -> slice:
    first, _, last = positions.partition("-")
    return slice(int(first), int(last or first) + 1)


@cache
def _spans(profile: Profile, tag: str) -> dict[str, slice]:
    table = profile.table["fixed"][tag]
    layouts = [table["all"], *table.get("materials", {}).values()]
    return {name: _span(positions) for layout in layouts for name, positions in layout.items()}


@cache
def _elements(profile: Profile, tag: str, material: str) -> tuple[list[tuple[str, slice]], int]:
    """The elements for a type of material, gaps included, and the position after the last of them."""
    table = profile.table["fixed"][tag]
    layouts = (names for types, names in table.get("materials", {}).items() if material and material in types)
    layout: dict[str, str] = next(layouts, {})
    elements = [(name, _span(positions)) for name, positions in (table["all"] | layout).items()]
    covered = {at for _, span in elements for at in range(span.start, span.stop)}
    if tag != LEADER:
        elements += [(f"{at:02}", slice(at, at + 1)) for at in range(max(covered)) if at not in covered]
    return elements, max(covered) + 1
