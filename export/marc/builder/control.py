"""Writes the leader, the general codes and the agency of a record that was not read from MARC."""

import re
from datetime import date

from pecia.export.marc.builder.draft import BOOK, RecordDraft
from pecia.export.marc.builder.production import language_code
from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, Node


def build_leader(profile: Profile, root: Node) -> str:
    source = profile.source(fixed.LEADER)
    read = next((node for node in root.children(Kind.CODED_DATA) if node.get("source") == source), None)
    usual = profile.table["writing"]["leader"]
    codes = fixed.from_values(read.values) if read else usual["all"] | usual[root.kind.name]
    return fixed.encode(profile, fixed.LEADER, codes)


def write_agency(draft: RecordDraft, form: str, name: str) -> None:
    """UNIMARC's 801. Nothing tells the country of an agency but the prefix of an ISIL."""
    isil = re.match(r"([A-Z]{2})-", name)
    country = isil[1] if isil else draft.profile.table["making"]["unknown_country"]
    draft.add(form, BOOK, country=country, agency=name, day=date.today().strftime("%Y%m%d"))


def general_codes(draft: RecordDraft) -> dict[str, str]:
    """The years, country and language of the book, or of all its units together."""
    parts = _all_parts(draft.record.root)
    starts, ends = ([year for part in parts if (year := part.number(name))] for name in ("earliestYear", "latestYear"))
    codes = production.year_codes(draft.profile, min(starts, default=None), max(ends, default=None))
    places = (
        draft.entities.get(key)
        for name in ("originPlace", "originCountry")
        for part in parts
        for key in part.get_all(name)
    )
    if country := next(
        filter(None, (production.country_code(draft.profile, place.label) for place in places if place)), None
    ):
        codes["place"] = country
    languages = [code for part in parts for key in part.get_all("language") if (code := language_code(key))]
    if languages:
        codes["language"] = max(dict.fromkeys(languages), key=languages.count)
    return codes


def _all_parts(whole: Node) -> list[Node]:
    return [whole, *(inner for part in whole.children(Kind.UNIT, Kind.TEXT) for inner in _all_parts(part))]
