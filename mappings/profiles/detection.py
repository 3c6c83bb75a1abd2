"""Detects which of our profiles a record follows, by the signs under `[detection]` in each."""

import re
from collections.abc import Callable
from functools import cache

from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.profiles.definition import TEI, Definition, Table, definition, family_of, names


def _best_profile(flavour: str, shows: Callable[[Definition, Table], bool]) -> str:
    """The most specific profile of a flavour that has enough of its signs shown; or else the flavour's own."""
    best, most = flavour, (0, 0)
    for candidate in _candidates(flavour):
        detection = candidate.own["detection"]
        if not all(shows(candidate, sign) for sign in detection.get("needs", ())):
            continue
        shown = sum(sign.get("weight", 1) for sign in detection["signs"] if shows(candidate, sign))
        if shown >= detection.get("at_least", 1) and (rank := (len(candidate.lineage), shown)) > most:
            best, most = candidate.name, rank
    return best


def marc_profile_for(record: MarcRecord, flavour: str, chosen: str | None, warn: Callable[[str], None]) -> str:
    """The profile that the user chose, unless that is one of TEI; or else the one that the record shows."""
    if chosen and (named := definition(chosen)).family != TEI:
        if named.family != family_of(flavour):
            warn(f"this looks like {flavour.upper()}, but is read as {named.name}, as --profile says")
        return chosen
    tags = {field.tag for field in record.fields}

    def shows(profile: Definition, sign: Table) -> bool:
        name, codes = sign.get("pattern", ""), sign.get("codes", "")
        pattern = _compiled(profile.table["patterns"].get(name, name))
        if sign["tags"] == "LDR":
            return bool(pattern.search(record.leader))
        if tags.isdisjoint(wanted := sign["tags"].split()):
            return False
        return any(
            pattern.search(text)
            for field in record.get_all(*wanted)
            for code, text in field.subfields or [("", field.value or "")]
            if not codes or code in set(codes)
        )

    return _best_profile(flavour, shows)


def tei_profile_for(document: bytes, chosen: str | None) -> str:
    """The profile that the user chose, unless that is one of MARC; or else the one that the document shows."""
    if chosen and definition(chosen).family == TEI:
        return chosen
    text = document.replace(b"\0", b"") if b"\0" in document[:4] else document  # the signs are ASCII, even in UTF-16
    return _best_profile(TEI, lambda _, sign: bool(re.search(sign["pattern"].encode(), text)))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


@cache
def _candidates(flavour: str) -> tuple[Definition, ...]:
    return tuple(each for each in map(definition, names()) if "detection" in each.own and each.flavour == flavour)
