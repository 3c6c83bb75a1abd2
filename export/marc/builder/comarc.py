"""Converts codes between COMARC, which gives each a subfield, and UNIMARC, which gives each a position."""

from dataclasses import replace

from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.foreign import as_foreign, from_foreign
from pecia.mappings.marc.profile import Profile, load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import keys

_COMARC = "comarc"
_LEADER, _GENERAL, _COUNTRY = "001", "100", "102"
_UNKNOWN_DIGIT = "?"


def convert_codes(profile: Profile, record: MarcRecord) -> MarcRecord:
    """The record with its codes in subfields or by position, as the profile requires."""
    is_comarc = any(field.value is None for field in record.get_all(_LEADER))
    if is_comarc == bool(profile.table["writing"].get("coded_in_subfields")):
        return record
    fields = _as_unimarc(record) if is_comarc else _as_comarc(record)
    return MarcRecord(record.leader, tuple(sorted(fields, key=lambda field: field.tag)))


def _code_names(tag: str) -> dict[str, str]:
    """The name of the code in each subfield."""
    return {code: str(parts[0].aspect) for code, parts in load_profile(_COMARC).rules(tag)[0].shape.parts.items()}


def _is_unconverted(tag: str) -> bool:
    return tag in load_profile(_COMARC).table["writing"]["unconverted"].split()


def _convert_countries(field: Field, profile: Profile) -> Field:
    known = load_profile(_COMARC).table["countries"]

    def code_for(code: str) -> str:
        name = known.get(code.upper()) or known.get(code.lower())
        return (name and production.country_code(profile, name)) or code

    return replace(field, subfields=tuple((c, code_for(text) if c == "a" else text) for c, text in field.subfields))


def _as_unimarc(record: MarcRecord) -> list[Field]:
    unimarc = load_profile("unimarc")
    numbers = (field.get(code) for tag, code in (("000", "x"), (_LEADER, "e")) for field in record.get_all(tag))
    fields = [Field(_LEADER, value=next(filter(None, numbers), None) or keys.digest(repr(record.fields), 12))]
    codes = dict(unimarc.table["writing"]["general"]["codes"], typeOfDate=unimarc.table["making"]["undated"])
    for field in record.fields:
        if field.tag == _GENERAL:
            own = {_code_names(_GENERAL).get(code, ""): text for code, text in reversed(field.subfields)}
            own |= {name: own[name].replace(_UNKNOWN_DIGIT, " ") for name in ("date1", "date2") if name in own}
            codes |= ({"typeOfDate": unimarc.table["making"]["one_year"]} if "date1" in own else {}) | own
        if field.tag == _COUNTRY:
            fields.append(_convert_countries(field, unimarc))
        if field.tag < "010" or field.tag in (_GENERAL, _COUNTRY) or _is_unconverted(field.tag):
            fields.append(as_foreign(field, _COMARC))
        elif (returned := from_foreign(field, unimarc.format)) and returned.tag == _GENERAL:
            codes = fixed.decode(unimarc, _GENERAL, returned.get("a") or "") | codes
        else:
            fields.append(returned or field)
    if not record.get_all("801"):
        fields.append(Field("801", " 0", (("a", unimarc.table["making"]["unknown_country"]), ("b", "COBISS"))))
    return [*fields, Field(_GENERAL, subfields=(("a", fixed.encode(unimarc, _GENERAL, codes)),))]


def _as_comarc(record: MarcRecord) -> list[Field]:
    comarc = load_profile(_COMARC)
    returned = [field for carrier in record.fields if (field := from_foreign(carrier, _COMARC))]
    fields = [field for field in returned if field.tag not in (_LEADER, _GENERAL, _COUNTRY)]
    codes = {_LEADER: fixed.decode(comarc, fixed.LEADER, record.leader), _GENERAL: {}}
    codes[_LEADER] = {"hierarchicalLevel": "0"} | codes[_LEADER] | {"formerNumber": record.control(_LEADER) or ""}
    for field in record.fields:
        if field.tag == _GENERAL:
            codes[_GENERAL] = _without_default_codes(fixed.decode(comarc, _GENERAL, field.get("a") or ""))
        if (field.tag < "010" and field.tag != _LEADER) or field.tag == _GENERAL or _is_unconverted(field.tag):
            fields.append(as_foreign(field, comarc.format))
        elif field.tag != _LEADER and not from_foreign(field, _COMARC):
            fields.append(_convert_countries(field, comarc) if field.tag == _COUNTRY else field)
    for tag, own in codes.items():
        earlier = {code: text for field in returned if field.tag == tag for code, text in field.subfields}
        subfields = ((code, own.get(name) or earlier.get(code, "")) for code, name in _code_names(tag).items())
        fields.append(Field(tag, subfields=tuple((code, text) for code, text in subfields if text)))
    return fields


def _without_default_codes(codes: dict[str, str]) -> dict[str, str]:
    """COMARC leaves out the codes that only fill UNIMARC's positions."""
    usual = load_profile(_COMARC).table["writing"]["general"]["codes"]
    years = {name: codes[name].ljust(4).replace(" ", _UNKNOWN_DIGIT) for name in ("date1", "date2") if name in codes}
    return {
        name: code for name, code in codes.items() if code != usual.get(name) or name == "cataloguingLanguage"
    } | years
