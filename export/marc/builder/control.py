"""Writes the leader, the control fields and the title of a record that was not read from MARC."""

from pecia.export.marc.builder.draft import BOOK, RecordDraft
from pecia.export.marc.builder.production import language_code
from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node, keys


def build_leader(profile: Profile, root: Node) -> str:
    source = profile.source(fixed.LEADER)
    read = next((node for node in root.children(Kind.CODED_DATA) if node.get("source") == source), None)
    usual = profile.table["writing"]["leader"]
    codes = fixed.from_values(read.values) if read else usual["all"] | usual[root.kind.name]
    return fixed.encode(profile, fixed.LEADER, codes)


def add_control_fields(draft: RecordDraft) -> None:
    record, root = draft.record, draft.record.root
    # Library systems need a control number, and a shelfmark may be shared by several descriptions.
    draft.control("identifier", record.identifier or keys.digest(repr((root.get("label"), draft.fields)), 12))
    general = draft.rules["general"]
    codes = general["codes"] | general_codes(draft)
    draft.fields.append(Field(general["tag"], value=fixed.encode(draft.profile, general["tag"], codes)))
    unknown_country = draft.profile.table.get("making", {}).get("unknown_country")
    draft.add("mainLanguage", BOOK, code=codes["language"])
    draft.add("country", BOOK, code=codes.get("place"))
    draft.add("agency", BOOK, country=unknown_country, catalogue=record.catalogue)
    title = " ".join((root.get("title") or "").split())
    has_author = any(field.tag == draft.profile.forms["mainPerson"].tag for field in draft.fields)
    form = None if title else draft.words["untitled"]
    draft.add("titleAfterAuthor" if has_author else "title", BOOK, title=title, form=form)
    process = f"{draft.words['converter']}, from {record.format.upper() or 'RDF'}"
    draft.add("conversion", BOOK, process=process, identifier=record.identifier)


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
