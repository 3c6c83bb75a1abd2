"""Converts the leader, the 008 or 100, and the cataloguing source between MARC21 and UNIMARC."""

from collections.abc import Iterator

from pecia.export.display.holder import own_holder
from pecia.export.marc.builder.control import general_codes
from pecia.export.marc.builder.crosswalk_rows import crosswalk_table
from pecia.export.marc.builder.draft import BOOK, RecordDraft
from pecia.export.marc.builder.source_fields import field_tag, restore_field
from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node, Record, keys

_AGENCIES = {"marc21": "040", "unimarc": "801"}
_FUNCTIONS = {"0": "a", "1": "c", "2": "d"}  # the second indicator of 801, and the subfield of 040
_FIRST_MARC_YEAR = "68"  # 008 has two digits for the year of entry


def is_written_anew(source: Profile, field: Field) -> bool:
    """Whether a control field is replaced in the conversion, and so is not left behind."""
    return field.value is not None and field.tag in ("001", *(["003"] if source.format == "marc21" else []))


def names_agency(source: Profile, field: Field) -> bool:
    return field.tag == _AGENCIES[source.format]


def is_converted_in_codes(source: Profile, field: Field) -> bool:
    """Whether `add_converted_codes` has a use for a field."""
    making = source.table.get("making", {})
    general = source.table["writing"]["general"]["tag"]
    return names_agency(source, field) or field.tag in (general, making.get("country"))


def agency_of(source: Profile, record: Record) -> str:
    """The code of the record's catalogue, as the record spells it."""
    codes = (field.get("b") or "" for field in _fields(source, record.root, _AGENCIES[source.format]))
    return next((code.strip() for code in codes if code and keys.name_segment(code) in record.catalogue), "")


def _statements(source: Profile, root: Node, tag: str) -> list[Node]:
    return [node for node in root.children() if field_tag(source, node) == tag]


def _fields(source: Profile, root: Node, tag: str) -> list[Field]:
    return [restore_field(source, tag, [node]) for node in _statements(source, root, tag)]


def _codes(source: Profile, root: Node, tag: str) -> dict[str, str]:
    return next(map(production.codes_in, _statements(source, root, tag)), {})


def convert_leader(profile: Profile, source: Profile, root: Node) -> str:
    table, usual = crosswalk_table(profile.format)["leader"], profile.table["writing"]["leader"]
    old, codes = _codes(source, root, fixed.LEADER), usual["all"] | usual[root.kind.name]
    for name in ("recordStatus", "typeOfRecord", "bibliographicLevel"):
        if (code := old.get(name, "")).isalpha():
            codes[name] = table.get(name, {}).get(code, code)
    for name in ("encodingLevel", "catalogingForm"):
        code = old.get(name, " ")
        codes[name] = table[name].get(code, code if code in (" ", "1") else codes[name])
    # The signs that told a manuscript in the one format may not be there in the other.
    if root.kind is Kind.MANUSCRIPT and codes["typeOfRecord"] not in profile.table["levels"]["manuscript_types"]:
        codes["typeOfRecord"] = {"c": "d", "e": "f"}.get(codes["typeOfRecord"], usual[root.kind.name]["typeOfRecord"])
    return fixed.encode(profile, fixed.LEADER, codes)


def add_converted_codes(draft: RecordDraft, source: Profile) -> None:
    profile, record, general = draft.profile, draft.record, draft.rules["general"]
    old = _codes(source, record.root, source.table["writing"]["general"]["tag"])
    derived = general_codes(draft)
    codes = general["codes"] | derived | _date_codes(draft, old, derived)
    if (entered := old.get("dateEntered", "")).isdecimal() and len(entered) in (6, 8) and int(entered):
        century = "20" if entered[:2] < _FIRST_MARC_YEAR else "19"
        codes["dateEntered"] = entered[2:] if len(entered) == 8 else century + entered
    if record.catalogue not in source.table["fixed_country"] and (country := _country(source, record.root, old)):
        codes["place"] = production.country_code(profile, country) or codes.get("place", "")
    agencies = _fields(source, record.root, _AGENCIES[source.format])
    present = {field.tag for field in draft.fields}
    languages = (field.get("a") for field in draft.fields if field.tag == profile.forms["languages"].tag)
    stated = (code for code in (*languages, old.get("language")) if code and len(code) == 3 and code.isalpha())
    codes["language"] = next(stated, codes["language"])
    if profile.format == "unimarc":
        language = next((field.get("b") for field in agencies), None) or ""
        codes["cataloguingLanguage"] = language if len(language) == 3 else codes["cataloguingLanguage"]
        new = _originating_sources(draft, agencies)
    else:
        new = _cataloguing_source(agencies, old.get("cataloguingLanguage", ""))
    draft.fields += [field for field in new if field.tag not in present]
    draft.fields.append(Field(general["tag"], value=fixed.encode(profile, general["tag"], codes)))
    for form, code in (("mainLanguage", codes["language"]), ("country", codes.get("place"))):
        if form in profile.forms and profile.forms[form].tag not in present:
            draft.add(form, BOOK, code=code)
    if profile.forms["title"].tag not in present:
        draft.add("title", BOOK, title=record.root.get("title") or draft.words["no_title"])
    process = draft.words["crossed"].format(source.format.upper())
    draft.add("conversion", BOOK, process=process, identifier=record.identifier)


def _date_codes(draft: RecordDraft, old: dict[str, str], derived: dict[str, str]) -> dict[str, str]:
    """The record's own type of date and years, where they mean in this format what the graph has."""
    profile = draft.profile
    date_type = crosswalk_table(profile.format)["typeOfDate"].get(old.get("typeOfDate", ""))
    unknown, read = (" ", production.years) if profile.format == "unimarc" else ("u", fixed.years)
    codes = {
        name: "".join(digit if digit.isdecimal() else unknown for digit in year.ljust(4)) if year.strip("-#|") else ""
        for name, year in ((name, old.get(name, "")) for name in ("date1", "date2"))
    }
    codes["typeOfDate"] = date_type or ""
    return codes if date_type and read(profile, codes) == read(profile, derived) else {}


def _country(source: Profile, root: Node, old: dict[str, str]) -> str | None:
    if source.format == "marc21":
        code, countries = old.get("place", ""), source.table["countries"]
        country = str(countries.get("xxk" if code[2:] == "k" else code) or countries.get(f"xx{code[2:]}") or "")
        # An American code on a medieval deed says where it is kept; 102 would say that it was made there.
        is_keeper = root.kind is Kind.MANUSCRIPT and country in source.table["settled"] and not root.get("originPlace")
        return None if is_keeper else country
    code = _codes(source, root, source.table["making"]["country"]).get("place", "")
    countries = load_profile("comarc").table["countries"]  # which has UNIMARC's codes and its own
    return str(countries.get(code.upper()) or countries.get(code.lower()) or "")


def _cataloguing_source(sources: list[Field], language: str) -> Iterator[Field]:
    """One 040 for all 801s."""
    subfields = [("b", language)] if language.isalpha() else []
    for field in sources:
        code = _FUNCTIONS.get(field.indicators[1], "d")
        if agency := field.get("b"):
            subfields.append(("d" if code in dict(subfields) else code, agency))
        subfields += [("e", rules) for rules in field.get_all("g")]
    if subfields:
        yield Field("040", "  ", tuple(sorted(dict.fromkeys(subfields), key=lambda each: "abecd".index(each[0]))))


def _originating_sources(draft: RecordDraft, sources: list[Field]) -> Iterator[Field]:
    """An 801 for each agency in 040, and one for the catalogue that the record is from."""
    country = ("a", draft.profile.table["making"]["unknown_country"])
    for field in sources:
        for function, code in _FUNCTIONS.items():
            rules = [("g", each) for each in field.get_all("e") if code == "a"]
            for agency in dict.fromkeys(field.get_all(code)):
                yield Field("801", f" {function}", (country, ("b", agency), *rules))
    catalogue, holder = draft.record.catalogue, draft.entities.get(own_holder(draft.record.root, "heldBy"))
    names = (*(text for field in sources for _, text in field.subfields), *([holder.label] if holder else []))
    name = next((name for name in names if keys.name_segment(name) == catalogue), catalogue)
    yield Field("801", " 3", (country, ("b", name)))
