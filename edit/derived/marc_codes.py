"""Keep MARC's coded data in step with an edit: 008 and 041 in MARC21; 100, 101, 102 and $5 in UNIMARC."""

from pecia.ingest.marc.reader.copies import copy_named
from pecia.mappings.marc import fixed, production
from pecia.mappings.marc.profile import Profile
from pecia.mappings.notation.concepts import concept_for
from pecia.model import Kind, keys
from pecia.model.editable import Editable

_START, _END = ("when", "notBefore", "from"), ("when", "notAfter", "to")
_LANGUAGES = ("mainLanguage", "otherLanguage")


def update_marc_codes(root: Editable, profile: Profile) -> None:
    """Update the codes for years, languages and countries from the edited statements."""
    _nest_under_main_text(root)
    if is_unimarc := "making" in profile.table:
        _recode_unimarc(root, profile)
    now = list(root.walk())
    for node in (part for part in root.was if isinstance(part, Editable) and part.origin and not is_unimarc):
        tag, slash, _ = (node.get("source") or "").partition("/")
        if slash and (node not in now or node.frozen() != node.origin):
            if node.kind is Kind.HOLDING and node in now:
                _split_shelfmark(node, now)
            coded = (data for data in root.children(Kind.CODED_DATA) if data.get("source") == tag)
            if data := next(coded, None):
                _set_codes(data, _codes(node if node in now else Editable(node.kind), profile))
    for node in now:
        if node.origin and node.get("fieldNumber") and set(node.values) != set(node.origin.values):
            if node.kind is Kind.LANGUAGE:
                _update_language_codes(node)
            elif node.kind is Kind.DATE:
                _replace_date(node)


def _nest_under_main_text(root: Editable) -> None:
    """The title of a MARC record names its main text. Put new texts inside that, and mark new notes on it."""
    main = next((text for text in root.children(Kind.TEXT) if text.origin and text.get("aspect") == "main"), None)
    for text in [text for text in root.children(Kind.TEXT) if main and not text.origin]:
        text.detach()
        (main or root).adopt(text)
    for note in main.children(Kind.NOTE) if main else ():
        if not note.origin and not note.get("aspect"):
            note.set("aspect", "text")


def _split_shelfmark(holding: Editable, statements: list[Editable]) -> None:
    """An item's shelfmark is "collection, number". Write an edit of the first part to the collection's field."""
    number = next(holding.children(Kind.IDENTIFIER), None)
    if number and number.origin:
        of_collection, _, item = number.origin.wording.rpartition(", ")
        found = (node for node in statements if node.kind is Kind.IDENTIFIER and node.wording == of_collection)
        if shared := min(found, key=lambda node: node.get("type") != "shelfmark", default=None):
            shared.reword(number.wording.removesuffix(f", {item}"))


def _year(date: Editable, names: tuple[str, ...]) -> int | None:
    value = next(filter(None, map(date.get, names)), "")
    return int(value[:5].rstrip("-")) if value.lstrip("-")[:4].isdecimal() else None


def _codes(node: Editable, profile: Profile) -> dict[str, str]:
    if node.kind is Kind.DATE:
        return {"date1": "", "date2": "", **fixed.year_codes(_year(node, _START), _year(node, _END))}
    if node.kind is Kind.LANGUAGE:
        return {"language": node.get("mainLanguage") or "und"}
    countries = {keys.fold(name): code for code, name in profile.table["countries"].items()}
    return {"place": countries.get(keys.fold(node.wording), "xx")}


def _set_codes(data: Editable, codes: dict[str, str]) -> None:
    kept = [pair for pair in data.values if pair[0] != "code" or pair[1].partition("=")[0] not in codes]
    data.values = kept + list(fixed.as_values({name: code for name, code in codes.items() if code}))


def _update_language_codes(node: Editable) -> None:
    """Make the subfields of a language field agree with its edited codes."""
    assert node.origin
    was, now = (
        [c for name, value in pairs if name in _LANGUAGES for c in value.split()]
        for pairs in (node.origin.values, node.values)
    )
    added = [code for code in now if code not in was]
    for code in (code for code in was if code not in now):
        new = added.pop(0) if added else ""
        for part in [part for part in _text_languages(node) or [node] if code in part.wording.lower()]:
            part.reword(part.wording.lower().replace(code, new))
            if not part.wording and part is not node:
                part.detach()
    for code in added:
        node.add(Kind.FIELD_PART, code, source=f"{node.get('source')}$a")


def _text_languages(languages: Editable) -> list[Editable]:
    """The languages of an original or of a summary are not edited with those of the text."""
    return [part for part in languages.parts() if part.get("aspect") in ("text", "sung")] or languages.parts()


def _replace_date(node: Editable) -> None:
    """Replace an edited date with a new statement, for which the MARC builder then writes a new field."""
    if node.parent and node.origin and any(node.origin.get(name) != node.get(name) for name in {*_START, *_END}):
        node.parent.add(Kind.DATE, **{name: node.get(name) for name in ("aspect", *_START, *_END[1:])})
        node.detach()


def _recode_unimarc(root: Editable, profile: Profile) -> None:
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
    """Write a language that was added by name as a code in 101, and not as a note."""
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


def _coded_data(root: Editable, profile: Profile, name: str) -> Editable | None:
    source = profile.source(profile.table["making"][name])
    return next((data for data in root.children(Kind.CODED_DATA) if data.get("source") == source), None)


def _recode_years(root: Editable, date: Editable, profile: Profile) -> None:
    start, end = _year(date, _START), _year(date, _END)
    if (data := _coded_data(root, profile, "years")) is None or (date.wording and start is None and end is None):
        return
    old = production.codes_in(data.frozen())
    codes = production.year_codes(profile, start, end, old.get("typeOfDate", ""))
    if start == end is not None and old.get("typeOfDate", "?") not in profile.table["date_types"] and "date1" in old:
        codes = {"date1": codes["date1"]}  # any second date is of something else: an original, a copyright, a day
    if data.get("code"):
        _set_codes(data, codes)
    else:
        _set_subfields(data, codes, profile)
    is_converted = any(source.get("aspect") == "conversion" for source in root.children(Kind.RECORD_SOURCE))
    if date.parent and not (date.origin or date.wording or is_converted) and codes["date1"]:
        date.detach()  # the codes say all of it


def _set_subfields(data: Editable, codes: dict[str, str], profile: Profile) -> None:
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
    data, countries = _coded_data(root, profile, "country"), profile.table["countries"]
    for part in data.parts() if data and place.origin else ():
        if place.origin and place.origin.wording in (
            countries.get(part.wording.upper()),
            countries.get(part.wording.lower()),
        ):
            part.reword(production.country_code(profile, name) or profile.table["making"]["unknown_country"])


def _rename_copy(statements: list[Editable], holding: Editable, profile: Profile) -> None:
    """Update the $5 of each field about a copy when the copy's library or shelfmark has changed."""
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
