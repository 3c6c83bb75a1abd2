"""How the fields of a record are tied together: to a part of the book by $8, and to another script by $6."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field

PARALLEL_TAG = "880"
_DEEPEST = 40
_CONSTITUENT = re.compile(r"\s*(\d+)(?:\.\d+)?\\c\s*")
_LINKAGE = re.compile(r"\s*(\w{3})-(\d+)")


@dataclass(slots=True)
class LinkedField:
    """A field, and its ties to others."""

    number: int  # its place in the record, from 1
    field: Field
    tag: str  # for an 880, that of the field it stands for
    opens: str | None = None  # the link number of the unit or text that it declares
    within: str | None = None  # that of the unit or text that it belongs to
    repeats: int | None = None  # the number of the field that it gives in another script


def link_fields(profile: Profile, fields: Sequence[Field]) -> list[LinkedField]:
    linked = [LinkedField(number, field, field.tag) for number, field in enumerate(fields, 1)]
    codes = {code for field in fields for code, _ in field.subfields}
    if "8" in codes:
        _tie_parts(profile, linked)
    if "6" in codes:
        _pair_scripts(profile, linked)
    return linked


def _tie_parts(profile: Profile, linked: list[LinkedField]) -> None:
    """A unit or text gives its own number, then its parent's. Numbers that none declares tie nothing."""
    declared: set[str] = set()
    numbered = [
        (entry, numbers)
        for entry in linked
        if (numbers := [link[1] for text in entry.field.get_all("8") if (link := _CONSTITUENT.fullmatch(text))])
    ]
    for entry, numbers in numbered:
        rules = [rule for rule in profile.rules(entry.tag) if rule.linked]
        if numbers[0] not in declared and any(not rule.has or rule.has.shown_by(entry.field) for rule in rules):
            entry.opens = numbers[0]
            declared.add(numbers[0])
    parents: dict[str, str] = {}
    for entry, numbers in numbered:
        others = numbers[1:] if entry.opens else numbers
        if len(others) == 1 and others[0] in declared and not _leads_to(parents, others[0], entry.opens):
            entry.within = others[0]
            if entry.opens:
                parents[entry.opens] = others[0]


def _leads_to(parents: dict[str, str], start: str, goal: str | None) -> bool:
    """Whether nesting `goal` in `start` would close a circle, or nest deeper than any book does."""
    link: str | None = start
    for _ in range(_DEEPEST):
        if link is None or goal is None:
            return False
        if link == goal:
            return True
        link = parents.get(link)
    return True


def _pair_scripts(profile: Profile, linked: list[LinkedField]) -> None:
    linkages = [(entry, found) for entry in linked if (found := _LINKAGE.match(entry.field.get("6") or ""))]
    partners = {(entry.tag, found[2].lstrip("0")): entry for entry, found in linkages if entry.tag != PARALLEL_TAG}
    for entry, found in linkages:
        if entry.tag != PARALLEL_TAG or found[1] == PARALLEL_TAG:
            continue
        entry.tag, occurrence = found[1], found[2].lstrip("0")
        partner = partners.get((entry.tag, occurrence)) if occurrence else None
        if partner is None and profile.rules(entry.tag)[0].within == "heading":
            partner = next((other for other in linked if other.field.tag == entry.tag), None)
        if partner:
            entry.repeats, entry.within = partner.number, partner.within
