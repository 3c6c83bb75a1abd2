"""Reads and writes UNIMARC's codes for the years and the country of production. A blank is an unknown digit."""

import re
from collections.abc import Mapping

from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, Node, Values, keys, values_of

OPEN_END = "9999"
ISO_OPEN_END = ".."


def codes_in(statement: Node) -> dict[str, str]:
    """The codes of a field by name, however it gave them."""
    parts = reversed(list(statement.children(Kind.FIELD_PART)))
    return {part.aspect: part.wording for part in parts if part.aspect} | fixed.from_values(statement.values)


def years(profile: Profile, codes: Mapping[str, str]) -> Values:
    """The bounds that a type of date and its two years state."""
    table = profile.table["making"]
    unknown = re.compile(f"[{re.escape(table['unknown_digits'])}]", re.IGNORECASE)
    first, second = (unknown.sub("u", codes.get(name, "").ljust(4)) for name in ("date1", "date2"))
    date_type = codes.get("typeOfDate", "")
    if not re.fullmatch(r"\d*u*", first):
        return ()  # the positions are shifted, so the second year is none either
    if date_type == table["uncertain"] and second == "uuuu":
        # Many catalogues code "[1971?]" so.
        single = fixed.years(profile, {"date1": first})
        return values_of(single, certainty="low") if single else ()
    return fixed.years(profile, {"typeOfDate": date_type, "date1": first, "date2": second})


def year_codes(profile: Profile, earliest: int | None, latest: int | None, date_type: str = "") -> dict[str, str]:
    """The type of date and the two years for these bounds. A `date_type` for several years stays."""
    codes = fixed.year_codes(earliest, latest)
    if "making" not in profile.table:
        return codes
    table = profile.table["making"]
    first, second = (codes[name].replace("uuuu", "") for name in ("date1", "date2"))
    if not (first or second):
        return {"typeOfDate": table["undated"], "date1": "", "date2": ""}
    if earliest == latest:
        return {"typeOfDate": table["one_year"], "date1": first, "date2": ""}
    is_kept = bool(date_type) and date_type in table["several_years"]
    return {"typeOfDate": date_type if is_kept else table["uncertain"], "date1": first, "date2": second or OPEN_END}


def country_code(profile: Profile, name: str) -> str | None:
    """Of several codes for a country, the last: that of the profile, and not of one that it extends."""
    codes: dict[str, str] = {keys.fold(country): code for code, country in profile.table["countries"].items()}
    return codes.get(keys.fold(name))
