"""Resolves the links among the fields of a record: to a part of the book by $8, and to another script by $6."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pecia.mappings.marc.links import link_format
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field

PARALLEL_TAG = "880"
_DEEPEST = 40
_LINKAGE = re.compile(r"\s*(\w{3})-(\d+)")


@dataclass(slots=True)
class LinkedField:
    """A field, and its links to others."""

    number: int  # its place in the record, from 1
    field: Field
    tag: str  # for an 880, that of the field it stands for
    opens: str | None = None  # the link number of the unit or text that it declares
    within: str | None = None  # that of the unit or text that it belongs to
    repeats: int | None = None  # the number of the field that it gives in another script


def link_fields(profile: Profile, fields: Sequence[Field]) -> list[LinkedField]:
    linked = [LinkedField(number, field, field.tag) for number, field in enumerate(fields, 1)]
    codes = {code for field in fields for code, _ in field.subfields}
    if link_format(profile).code in codes:
        _link_parts(profile, linked)
    if "links" in profile.table:
        _pair_unimarc_scripts(profile, linked)
    elif "6" in codes:
        _pair_880_fields(profile, linked)
    return linked


def _link_parts(profile: Profile, linked: list[LinkedField]) -> None:
    """A unit or text gives its own number, then its parent's. Numbers that none declares are ignored."""
    declared: set[str] = set()
    links = link_format(profile)
    numbered = [
        (entry, numbers)
        for entry in linked
        if (numbers := [link[1] for text in entry.field.get_all(links.code) if (link := links.pattern.fullmatch(text))])
    ]
    for entry, numbers in numbered:
        rules = [rule for rule in profile.rules(entry.tag) if rule.linked]
        if numbers[0] not in declared and any(not rule.has or rule.has.shown_by(entry.field) for rule in rules):
            entry.opens = numbers[0]
            declared.add(numbers[0])
    parents: dict[str, str] = {}
    for entry, numbers in numbered:
        others = numbers[1:] if entry.opens else numbers
        if len(others) == 1 and others[0] in declared and not _would_nest_badly(parents, others[0], entry.opens):
            entry.within = others[0]
            if entry.opens:
                parents[entry.opens] = others[0]


def _would_nest_badly(parents: dict[str, str], start: str, goal: str | None) -> bool:
    """Whether nesting `goal` in `start` would close a circle, or nest deeper than any book does."""
    link: str | None = start
    for _ in range(_DEEPEST):
        if link is None or goal is None:
            return False
        if link == goal:
            return True
        link = parents.get(link)
    return True


def _pair_unimarc_scripts(profile: Profile, linked: list[LinkedField]) -> None:
    """UNIMARC repeats a field in another script under the same tag and link number, and varies a name in 79X."""
    table = profile.table["links"]
    by_number: dict[tuple[str, str], LinkedField] = {}
    latest: dict[str, LinkedField] = {}
    for entry in linked:
        link = entry.field.get(table["code"]) or ""
        varied = table["variants"].get(entry.tag, "").split()
        partners = [by_number[tag, link[1:3]] for tag in varied or [entry.tag] if (tag, link[1:3]) in by_number]
        partners = partners or [latest[tag] for tag in reversed(varied) if tag in latest]
        is_script = link[:1] == "a" or any(each.field.get(table["script_code"]) for each in (entry, *partners[:1]))
        if partners and (varied or is_script) and not entry.opens:
            entry.repeats, entry.within = partners[0].number, partners[0].within
            continue
        latest[entry.tag] = entry
        if link[1:3].isdecimal():
            by_number.setdefault((entry.tag, link[1:3]), entry)


def _pair_880_fields(profile: Profile, linked: list[LinkedField]) -> None:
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
