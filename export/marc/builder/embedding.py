"""The two ways of writing a linking field in UNIMARC: with subfields of its own, or with embedded fields."""

from dataclasses import replace
from functools import cache

from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield
from pecia.mappings.tables import load_table

_EMBEDS = "1"
_OTHER = "9"
_INDICATORS = {"200": "1 ", "700": " 1"}


@cache
def _places() -> dict[str, list[str]]:
    return {code: places.split() for code, places in load_table("marc/crosswalk.toml")["embedded"].items()}


def without_embedded(field: Field) -> Field:
    """The parts of a name run together. What has no subfield of its own goes to $9."""
    codes = {place: code for code, places in _places().items() for place in places}
    subfields: list[Subfield] = []
    tag = ""
    for code, text in field.subfields:
        if code == _EMBEDS and len(text) >= 3 and text[:3].isdecimal():
            tag = text[:3]
            subfields += [(codes.get(tag, _OTHER), text[3:])] if tag < "010" else []
        elif not tag:
            subfields.append((code, text))
        elif tag >= "700" and code.isalpha() and code != "a" and subfields and subfields[-1][0] == "a":
            subfields[-1] = "a", f"{subfields[-1][1].rstrip(' ,')}, {text.lstrip(' ,')}"
        elif code not in "467":
            subfields.append((codes.get(f"{tag}${code}", _OTHER), text))
    return replace(field, subfields=tuple(subfields))


def with_embedded(field: Field) -> Field:
    """A subfield that stands for no embedded one stays before them."""
    own = [(code, text) for code, text in field.subfields if code not in _places()]
    inner: dict[str, list[Subfield]] = {}
    for code, text in field.subfields:
        if code in _places():
            tag, _, inner_code = _places()[code][0].partition("$")
            inner.setdefault(tag, []).append((inner_code, text))
    for tag, subfields in sorted(inner.items()):
        if tag < "010":
            own += [(_EMBEDS, tag + text) for _, text in subfields]
        else:
            subfields.sort(key=lambda subfield: subfield[0] != "a")
            own += [(_EMBEDS, tag + _INDICATORS.get(tag, "  ")), *subfields]
    return replace(field, subfields=tuple(own))
