"""MARC says years, languages and countries in codes. The statements read from them have to be put back when edited."""

from pecia.edit.derived.unimarc import recode_unimarc
from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, keys
from pecia.model.editable import Editable

_START, _END = ("when", "notBefore", "from"), ("when", "notAfter", "to")
_LANGUAGES = ("mainLanguage", "otherLanguage")


def recode(root: Editable, profile: Profile) -> None:
    _fit_main_text(root)
    if is_unimarc := "making" in profile.table:
        recode_unimarc(root, profile)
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
                _relist_languages(node)
            elif node.kind is Kind.DATE:
                _redate(node)


def _fit_main_text(root: Editable) -> None:
    """The title of a record names its whole text: a new text is one of its contents, and a note on it says so."""
    main = next((text for text in root.children(Kind.TEXT) if text.origin and text.get("aspect") == "main"), None)
    for text in [text for text in root.children(Kind.TEXT) if main and not text.origin]:
        text.detach()
        (main or root).adopt(text)
    for note in main.children(Kind.NOTE) if main else ():
        if not note.origin and not note.get("aspect"):
            note.set("aspect", "text")


def _split_shelfmark(holding: Editable, statements: list[Editable]) -> None:
    """The shelfmark of an item is that of its collection, and then its number in the link to it."""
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


def _relist_languages(node: Editable) -> None:
    """Each code of the field is also a part of it."""
    assert node.origin
    was, now = (
        [c for name, value in pairs if name in _LANGUAGES for c in value.split()]
        for pairs in (node.origin.values, node.values)
    )
    added = [code for code in now if code not in was]
    for code in (code for code in was if code not in now):
        new = added.pop(0) if added else ""
        for part in [part for part in _of_text(node) or [node] if code in part.wording.lower()]:
            part.reword(part.wording.lower().replace(code, new))
            if not part.wording and part is not node:
                part.detach()
    for code in added:
        node.add(Kind.FIELD_PART, code, source=f"{node.get('source')}$a")


def _of_text(languages: Editable) -> list[Editable]:
    """The languages of an original or of a summary are not edited with those of the text."""
    return [part for part in languages.parts() if part.get("aspect") in ("text", "sung")] or languages.parts()


def _redate(node: Editable) -> None:
    """The builder writes a field for a date that has come from none."""
    if node.parent and node.origin and any(node.origin.get(name) != node.get(name) for name in {*_START, *_END}):
        node.parent.add(Kind.DATE, **{name: node.get(name) for name in ("aspect", *_START, *_END[1:])})
        node.detach()
