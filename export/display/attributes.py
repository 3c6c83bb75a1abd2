"""Puts into words what a statement gives only in its attributes: dates, leaves, cited pages, measures and counts."""

import re

from pecia.export.display.style import Style, display_table
from pecia.mappings.display import in_words
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_YEAR = re.compile(r"-?\d{1,4}")
_NAMES_ITS_ERA = re.compile(r"\b[A-Z]\.? ?[A-Z]\b|[Hh]ijr|هـ")


def integer(node: Node, name: str) -> int | None:
    """The value of a property, if it is a whole number."""
    value = node.get(name) or ""
    return int(value) if value.removeprefix("-").isdecimal() else None


def attribute_text(node: Node, style: Style) -> str:
    """The text for a statement that has no words."""
    get = node.get
    match node.kind:
        case Kind.LOCUS:
            return _range(get("from"), get("to"))
        case Kind.CITATION_PART:
            return _cited_range(node, style)
        case Kind.DATE:
            return stated_date(node, style) or style.years(integer(node, "startYear"), integer(node, "endYear"))
        case Kind.MEASURE:
            return measure_text(node, style)
        case Kind.DIMENSIONS:
            return amount(node)
        case Kind.LANGUAGE:
            codes = " ".join([*node.get_all("mainLanguage"), *node.get_all("otherLanguage")]).split()
            return ", ".join(dict.fromkeys(style.concept("language", code) for code in codes))
        case Kind.SUPPORT:
            return style.concept("material", get("recordedMaterial") or "") if get("recordedMaterial") else ""
        case Kind.FORM:
            return in_words(get("recordedForm") or "")
        case Kind.HAND if node.aspect == "overview":
            return _counted(get("handCount") or "", "hands", style) if get("handCount") else ""
        case Kind.HAND | Kind.SCRIPT:
            return ", ".join(in_words(value) for value in (get("recordedScript"), get("medium")) if value)
    return ""


def imperfection(part: Node) -> str:
    """What `defective` says of a text, or of its incipit or explicit, unless its notes say so."""
    table = load_table("codicology.toml")["imperfection"]
    ends = {node.kind.name for node in part.children() if node.get("defective") == "true"}
    words = table.get(" ".join(name for name in ("INCIPIT", "EXPLICIT") if name in ends))
    words = words or (table["whole"] if part.get("defective") == "true" else "")
    said = (node.wording for node in (part, *part.children(Kind.NOTE, Kind.TITLE, Kind.SUMMARY)))
    return "" if not words or any(re.search(table["said"], each, re.IGNORECASE) for each in said) else str(words)


def stated_date(node: Node, style: Style) -> str:
    """The date in a statement's own attributes, as exactly as they give it."""
    first = node.get("when") or node.get("notBefore") or node.get("from")
    last = node.get("when") or node.get("notAfter") or node.get("to")
    if not first and not last:
        custom = node.get("customWhen") or _range(node.get("customNotBefore"), node.get("customNotAfter"))
        if not custom and any("-iso=" in attribute for attribute in node.get_all("otherAttribute")):
            years = node.number("startYear"), node.number("endYear")
            return style.years(*years) if any(years) else ""
        return f"{custom}\u00a0{_era_of(node, style)}".rstrip("\u00a0") if custom else ""
    if all(_YEAR.fullmatch(bound) for bound in (first, last) if bound):
        return style.years(int(first) if first else None, int(last) if last else None)
    if first and last:
        return _range(first, last, " – ")
    return style.translate("not before {}" if first else "not after {}").format(first or last)


def unstated_era(date: Node, style: Style) -> str:
    """The era, such as AH, of a date whose words count the years of another calendar and do not say so."""
    era, number = _era_of(date, style), re.search(r"\d{1,4}", date.wording)
    if not era or not number or _NAMES_ITS_ERA.search(date.wording):
        return ""
    years = [year for name in ("startYear", "endYear") if (year := integer(date, name))]
    is_common = any(abs(year - int(number[0])) < 100 or year // 100 + 1 == int(number[0]) for year in years)
    return "" if is_common or not years else era


def _era_of(date: Node, style: Style) -> str:
    calendar = (date.get("calendar") or date.get("datingMethod") or "").lower()
    eras = style.table("eras").items() if calendar else ()
    return next((style.translate(era) for name, era in eras if name in calendar), "")


def amount(measure: Node) -> str:
    get = measure.get
    return (
        measure.wording or get("quantity") or _range(get("minimum") or get("atLeast"), get("maximum") or get("atMost"))
    )


def measure_text(measure: Node, style: Style) -> str:
    """A bare number with what it counts: "2 front flyleaves", "26 mm (chain lines)"."""
    if not (number := amount(measure)):
        return ""
    counted, unit = measure.get("type") or "", measure.get("unitOfMeasure") or ""
    if counted.lower() in display_table("counted"):
        return _counted(number, counted, style)
    text = _counted(number, unit, style) if unit else number
    what = in_words(counted or measure.aspect or "")
    return f"{text} ({style.translate(what)})" if what not in ("", "number", unit) else text


def unstated_layout(layout: Node, style: Style) -> str:
    """The numbers of columns and lines that the words of a layout do not give."""
    words = " ".join(_prose(layout))
    numbers, found = set(re.findall(r"\d+", words)), []
    for name in ("columns", "writtenLines", "ruledLines"):
        given = (layout.get(name) or "").split()
        if name == "columns":
            patterns = display_table("columns_in_words")
            is_stated = all(re.search(patterns.get(n, patterns["other"].format(re.escape(n))), words) for n in given)
        else:
            is_stated = numbers.issuperset(given)
        if not is_stated and "".join(given).strip("0"):
            found.append(_counted("–".join(dict.fromkeys(given)), name, style))
    return ", ".join(found)


def dimensions_suffix(dimensions: Node, before: str, after: str, style: Style) -> tuple[str, str]:
    """The unit and the type of a size, each unless the words around it give it."""
    unit = next(filter(None, (each.get("unitOfMeasure") for each in dimensions.walk())), "")
    has_unit = re.search(rf"(?<![^\W\d])(?:{re.escape(unit)}|[cm]m|[см]м)\b", dimensions.wording + after)
    kind = in_words(dimensions.get("type") or "")
    return "" if has_unit else unit, "" if kind[:3].lower() in (before + after).lower() else style.translate(kind)


def _prose(node: Node) -> list[str]:
    """The strings in a statement, less the numbers of leaves and sizes."""
    kept = (part for part in node.content if isinstance(part, str) or part.kind not in (Kind.LOCUS, Kind.DIMENSIONS))
    return [text for part in kept for text in ([part] if isinstance(part, str) else _prose(part))]


def _range(first: str | None, last: str | None, dash: str = "–") -> str:
    return dash.join(dict.fromkeys(filter(None, (first, last))))


def _counted(number: str, noun: str, style: Style) -> str:
    forms = display_table("counted").get(noun.lower())
    return style.translate(forms[number != "1"]).format(number) if forms else f"{number}\u00a0{noun}"


def _cited_range(part: Node, style: Style) -> str:
    numbers, unit = _range(part.get("from"), part.get("to")) or part.get("number"), part.get("unitOfMeasure") or ""
    if not numbers:
        return ""
    forms = display_table("cited").get(unit.lower())
    return style.translate(forms["–" in numbers]).format(numbers) if forms else f"{unit} {numbers}".lstrip()
