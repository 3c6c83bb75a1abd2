"""Whose record it is, and what sort of thing it describes."""

from functools import partial

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, keys


def catalogue_of(profile: Profile, record: MarcRecord) -> str:
    if keys.fold(agency := record.control("003") or ""):
        return keys.name_segment(agency)
    for place in profile.table["library"]:
        tag, _, code = place.partition("$")
        for field in record.get_all(tag):
            if keys.fold(name := field.get(code) or ""):
                return keys.name_segment(name)
    return ""


def identifier_of(record: MarcRecord) -> str:
    if identifier := (record.control("001") or "").strip():
        return identifier
    return next((number for field in record.get_all("035") if (number := (field.get("a") or "").strip())), "")


def shows_sign(profile: Profile, record: MarcRecord, signs: str) -> bool:
    return any(sign.shown_by(field) for sign in profile.signs[signs] for field in record.get_all(*sign.tags))


def root_kind(profile: Profile, record: MarcRecord) -> Kind:
    shows = partial(shows_sign, profile, record)
    levels = profile.table["levels"]
    leader = record.leader.ljust(8)
    record_type, level = leader[6], leader[7]
    handwritten = record_type in levels["manuscript_types"] or (shows("manuscript") and not shows("published"))
    if level in levels["collection"]:
        return Kind.MANUSCRIPT if handwritten and shows("one_book") and not shows("many_items") else Kind.COLLECTION
    if handwritten:
        return Kind.MANUSCRIPT
    return Kind.COMPONENT_PART if level in levels["part"] else Kind.PRINTED_BOOK
