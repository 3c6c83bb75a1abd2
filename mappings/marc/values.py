"""Subfields that are values of a statement ($0, $4, $6) and not words of it."""

import re

from pecia.mappings.marc.profile import Profile
from pecia.model import Values

Subfield = tuple[str, str]

IMPLIED_ROLE = ("recordedRole", "aut")


def clean_value(text: str) -> str:
    """A code or an address without the space and punctuation around it. Spaces in an address are escaped."""
    value = text.strip().rstrip(" ,;.")
    return value.replace(" ", "%20") if value.startswith(("http://", "https://")) else value


def value_subfields(profile: Profile, tag: str, values: Values, end: str) -> list[Subfield]:
    """The subfields that give these values in the usual order, at the "leading" or the "trailing" end of a field."""
    if tag in profile.table["values"]["author_implied"]:
        values = tuple(pair for pair in values if pair != IMPLIED_ROLE)
    codes: dict[str, str] = {}
    for code, name in profile.table["values"][end].items():
        codes.setdefault(name, code)
    return [(code, value) for name, code in codes.items() for found, value in values if found == name]


def name_variants(name: str) -> list[str]:
    """The forms in which a note may give the name of a heading: as it stands, in direct order, unqualified."""
    bare = re.sub(r" \([^()]*\)$", "", name)
    direct = [f"{inverted[2]} {inverted[1]}"] if (inverted := re.fullmatch(r"([^,]+), ([^,]+)", bare)) else []
    return [form for form in dict.fromkeys([name, *direct, bare]) if len(form) > 2]
