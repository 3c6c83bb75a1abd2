"""What UNIMARC says a second time, in 100, 102 and $5, kept in step with an edit."""

from pecia.ingest.marc.reader.copies import copy_named
from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.mappings.notation.concepts import concept_for
from pecia.model import Kind, keys
from pecia.model.editable import Editable

_START, _END = ("when", "notBefore", "from"), ("when", "notAfter", "to")


def recode_unimarc(root: Editable, profile: Profile) -> None:
    now = list(root.walk())
    before = [part for part in root.was if isinstance(part, Editable) and part.origin]
    for node in dict.fromkeys([*before, *root.parts()]):
        if node in now and node.frozen() == node.origin:
            continue
        is_from_codes = "/" in (node.get("source") or "")
        if node.kind is Kind.DATE and node.get("aspect") == "origin" and (is_from_codes or node in now):
            _recode_years(root, node if node in now else Editable(Kind.DATE), profile)
        elif node.kind is Kind.MENTION and is_from_codes:
            _recode_country(root, node, node.wording if node in now else "", profile)
        elif node.kind is Kind.HOLDING and node.origin and node in now:
            _rename_copy(now, node, profile)
    main = (text for text in root.children(Kind.TEXT) if text.get("aspect") == "main")
    for language in [node for whole in (root, *main) for node in whole.children(Kind.LANGUAGE) if not node.origin]:
        _code_language(root, language, profile)


def _code_language(root: Editable, language: Editable, profile: Profile) -> None:
    """A language that is added by its name alone goes to 101, and to no note."""
    named = concept_for("language", language.wording or language.get("mainLanguage") or "")
    if named is None or not named.notation:
        return
    language.detach()
    form = profile.forms["languages"]
    source = profile.source(form.tag)
    if coded := next((node for node in root.children(Kind.LANGUAGE) if node.get("source") == source), None):
        if not any(code == named.notation for _, code in coded.values):
            coded.values.append(("otherLanguage", named.notation))
            if not coded.origin:
                coded.add(Kind.FIELD_PART, named.notation, source=f"{source}$a")
        return
    numbered = [(int(stated), node) for node in root.walk() if (stated := node.get("fieldNumber"))]
    place = max((number for number, node in numbered if (node.get("source") or "") < source), default=0) + 1
    for number, node in numbered:
        node.set("fieldNumber", number + (number >= place))
    indicators = form.indicators.replace(" ", "#")
    coded = root.add(
        Kind.LANGUAGE, source=source, fieldNumber=place, indicators=indicators, mainLanguage=named.notation
    )
    coded.add(Kind.FIELD_PART, named.notation, source=f"{source}$a")


def _coded(root: Editable, profile: Profile, name: str) -> Editable | None:
    source = profile.source(profile.table["making"][name])
    return next((data for data in root.children(Kind.CODED_DATA) if data.get("source") == source), None)


def _year(date: Editable, names: tuple[str, ...]) -> int | None:
    value = next(filter(None, map(date.get, names)), "")
    return int(value[:5].rstrip("-")) if value.lstrip("-")[:4].isdecimal() else None


def _recode_years(root: Editable, date: Editable, profile: Profile) -> None:
    start, end = _year(date, _START), _year(date, _END)
    if (data := _coded(root, profile, "years")) is None or (date.wording and start is None and end is None):
        return
    old = production.codes_in(data.frozen())
    codes = production.year_codes(profile, start, end, old.get("typeOfDate", ""))
    if start == end is not None and old.get("typeOfDate", "?") not in profile.table["date_types"] and "date1" in old:
        codes = {"date1": codes["date1"]}  # any second date is of something else: an original, a copyright, a day
    if data.get("code"):
        kept = [pair for pair in data.values if pair[0] != "code" or pair[1].partition("=")[0] not in codes]
        data.values = kept + fixed.as_values({name: code for name, code in codes.items() if code})
    else:
        _set_parts(data, codes, profile)
    is_converted = any(source.get("aspect") == "conversion" for source in root.children(Kind.RECORD_SOURCE))
    if date.parent and not (date.origin or date.wording or is_converted) and codes["date1"]:
        date.detach()  # the codes say all of it


def _set_parts(data: Editable, codes: dict[str, str], profile: Profile) -> None:
    """COMARC has a subfield for each code, in the order of the alphabet."""
    source = data.get("source") or ""
    for code, shapes in profile.rules(source.partition(":")[2])[0].shape.parts.items():
        if (name := shapes[0].aspect) in codes:
            for part in [part for part in data.parts() if part.get("aspect") == name]:
                part.detach()
            if codes[name]:
                data.add(Kind.FIELD_PART, codes[name], aspect=name, source=f"{source}${code}")
    data.content.sort(key=lambda part: (part.get("source") or "") if isinstance(part, Editable) else "")


def _recode_country(root: Editable, place: Editable, name: str, profile: Profile) -> None:
    data, countries = _coded(root, profile, "country"), profile.table["countries"]
    for part in data.parts() if data and place.origin else ():
        if place.origin and place.origin.wording in (
            countries.get(part.wording.upper()),
            countries.get(part.wording.lower()),
        ):
            part.reword(production.country_code(profile, name) or profile.table["making"]["unknown_country"])


def _rename_copy(statements: list[Editable], holding: Editable, profile: Profile) -> None:
    """The fields about a copy name it by its library and shelfmark, and have to follow a change of either."""
    numbers = [part for part in holding.walk() if part.kind is Kind.IDENTIFIER and part.origin]
    holder = next((part for part in holding.walk() if part.get("aspect") == "repository" and part.origin), None)
    old_numbers = {keys.fold(number.origin.wording): number for number in numbers if number.origin}
    suffix = f"${profile.table['copies']['code']}"
    for part in (part for part in statements if (part.get("source") or "").endswith(suffix) and part.origin):
        library, shelfmark = copy_named(part.wording)
        number = old_numbers.get(keys.fold(shelfmark)) if shelfmark else None
        is_same_library = bool(holder and holder.origin and keys.fold(holder.origin.wording) == keys.fold(library))
        words = part.wording
        if number and number.origin and number.wording != number.origin.wording:
            words = words.removesuffix(shelfmark) + number.wording
        if (
            holder
            and holder.origin
            and holder.wording != holder.origin.wording
            and is_same_library
            and (number or not shelfmark)
        ):
            words = holder.wording + words.removeprefix(library)
        if words != part.wording:
            part.reword(words)
