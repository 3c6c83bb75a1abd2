"""Reads the countries of 008/15-17 and 044, which cataloguers also use for where a manuscript is kept."""

from collections.abc import Mapping

from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.notation.places import read_place
from pecia.model import Kind, Node, values_of
from pecia.notation.places import Place


def marc21_countries(profile: Profile, record: MarcRecord, codes: Mapping[str, str], kind: Kind) -> list[Node]:
    """The places of making. `codes` are those of the 008."""
    countries = profile.table["countries"]
    coded = [("008/15-17", codes.get("place", ""))]
    coded += (("044/a", code) for field in record.get_all("044") for code in field.get_all("a"))
    found: dict[str, Node] = {}
    for where, code in ((where, code.strip()) for where, code in coded):
        if not (name := countries.get(code) or (len(code) == 3 and countries.get(f"xx{code[2]}"))):
            continue
        mention = Node(Kind.MENTION, (name,), values_of(aspect="origin", source=profile.source(where)))
        if kind is Kind.MANUSCRIPT:
            holders = _places_of_holder(record)
            is_kept_there = any(place.name == name for holder in holders for place in holder.chain)
            is_there = is_kept_there or not holders
            if not _could_be_from(profile, name, codes) or (is_there and _is_archival(profile, record)):
                continue
            mention = mention.with_values(certainty="medium" if is_kept_there else None)
        found.setdefault(name, mention)
    return list(found.values())


def _could_be_from(profile: Profile, country: str, codes: Mapping[str, str]) -> bool:
    if (rule := profile.table["settled"].get(country)) is None:
        return True
    year = codes.get("date1", "").replace("u", "9")
    return year.isdecimal() and rule["from"] <= int(year) < 9999 and codes.get("language") in rule["languages"]


def _is_archival(profile: Profile, record: MarcRecord) -> bool:
    rules = (rule.lower().strip(" .") for field in record.get_all("040") for rule in field.get_all("e"))
    return any(rule in profile.table["archival_rules"] for rule in rules)


def _places_of_holder(record: MarcRecord) -> list[Place]:
    wordings = (text for field in record.get_all("852") for code in "ae" for text in field.get_all(code))
    return [named.place for wording in wordings for named in read_place(wording).places if named.place]
