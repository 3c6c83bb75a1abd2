"""Works out a record's catalogue and identifier, and the kind of thing that it describes."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, keys


def catalogue_of(profile: Profile, record: MarcRecord) -> str:
    names = chain(_agencies(profile, record), _values_at(record, profile.table["library"]))
    return next((keys.name_segment(name) for name in names if keys.fold(name)), "")


def _agencies(profile: Profile, record: MarcRecord) -> Iterator[str]:
    """Those in UNIMARC's 801, best first. One that has only a number goes by its country too."""
    table = profile.table.get("agency", {})
    for function in table.get("functions", ""):
        for field in record.get_all(table["tag"]):
            name = (field.get("b") or "").strip()
            if field.indicators[1:] == function and name and name not in table["utilities"]:
                yield f"{field.get('a') or ''}-{name}" if name.isdecimal() else name


def identifier_of(profile: Profile, record: MarcRecord) -> str:
    return next(filter(None, map(str.strip, _values_at(record, profile.table["identifier"]))), "")


def _values_at(record: MarcRecord, places: Iterable[str]) -> Iterator[str]:
    """What stands in these control fields ("001") and subfields ("035$a")."""
    for place in places:
        tag, _, code = place.partition("$")
        yield from ((field.get(code) if code else field.value) or "" for field in record.get_all(tag))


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
