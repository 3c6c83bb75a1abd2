"""A plain reading of TEI and MARC21, with none of pecia's code. It takes what is encoded, and little from prose."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pymarc
from lxml import etree

from benchmarks.corpus import xml_roots

LEAF = 20  # the leaf whose recto `on-leaf` is asked about
ASKED = ("Italy", "England", "France", "Germany")  # the places that are asked for, with all that lies in them
WHOLE = "whole"
_INHERITED = ("years", "countries", "places", "materials", "size", "languages")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_MATERIALS = {"perg": "parchment", "chart": "paper", "parchment": "parchment", "paper": "paper"}
_MARC_COUNTRIES = {
    "it": "Italy", "fr": "France", "gw": "Germany", "enk": "England", "sp": "Spain", "ii": "India", "tu": "Turkey",
    "ir": "Iran", "ua": "Egypt", "mr": "Morocco", "ci": "Croatia", "sy": "Syria", "ne": "Netherlands", "au": "Austria",
}  # fmt: skip

_TRANSFERS = {
    "sale": "sold|bought|purchased",
    "gift": "given|gift|donated|presented",
    "bequest": "beque",
    "deposit": "deposit",
}

Element = etree._Element


class Name(NamedTuple):
    key: str | None
    wording: str


@dataclass
class Part:
    """A unit, or the whole book. `path` is () for the main unit, and (2, 1) for the first part of the second."""

    shelfmark: str
    path: tuple[int, ...] | str
    values: defaultdict[str, set[Any]] = field(default_factory=lambda: defaultdict(set))
    said: defaultdict[str, str] = field(default_factory=lambda: defaultdict(str))  # the words behind each fact

    def note(self, fact: str, values: Iterable[Any], said: Iterable[str]) -> None:
        self.values[fact] = set(values) - {None}
        self.said[fact] = " | ".join(said)


def letters(text: str) -> str:
    """In small letters, with no accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[\u02b9-\u036f]", "", unicodedata.normalize("NFKD", text.lower()))))


def opening(text: str) -> str:
    return letters(text).replace(" ", "")[:16]


def _first_number(text: str | None) -> int | None:
    return int(found[0]) if (found := re.match(r"-?\d+", text or "")) else None


def _quires(formula: str) -> Iterable[tuple[int, int]]:
    """Each size, with its number of quires, in a formula such as 1-5⁸ 6¹⁰ or 1(8)-5(8), 6(10)."""
    sizes: Counter[int] = Counter()
    pattern = r"(?<![\d(])(\d+)(?:(?:\(\d+\)|[⁰¹²³⁴-⁹]+)? ?[-–] ?(\d+))?(?:([⁰¹²³⁴-⁹]+)|\((\d+)(?=[-–+)]))"
    for first, last, raised, bracketed in re.findall(pattern, formula):
        whole_last = first[: max(0, len(first) - len(last))] + last  # 21–3 is 21 to 23
        sizes[int(unicodedata.normalize("NFKC", raised or bracketed))] += int(whole_last) - int(first) + 1
    return sizes.items()


def _briquet(text: str) -> list[str]:
    return re.findall(r"(?<!in )Briquet[^\d();]{1,30}(\d+)", text)


def _note_dealings(part: Part, events: list[str]) -> None:
    """No record encodes a change of hands, so the script has only verbs and the numbers of lots."""
    text = " ".join(events)
    kinds = [kind for kind, words in _TRANSFERS.items() if re.search(rf"\b(?:{words})", text, re.IGNORECASE)]
    part.note("transfers", kinds, events)
    part.note("lots", re.findall(r"\b[Ll]ot (?:[Nn]o\. ?)?(\d+[a-zA-Z]?)\b", text), events)
    part.note("supplied", [], events)


def _around(pattern: str, text: str) -> list[str]:
    return [text[max(0, found.start() - 80) : found.end() + 200] for found in re.finditer(pattern, text.lower())]


def _takes_in_leaf(start: str | None, end: str | None) -> bool:
    first, last = (re.fullmatch(r"(\d+)([rv]?)[ab]?", leaf or "") for leaf in (start, end or start))
    return bool(first and last and (int(first[1]), first[2]) <= (LEAF, "r") and int(last[1]) >= LEAF)


def _text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _without(element: Element, *tags: str) -> str:
    inner = (("" if each.tag in tags else _without(each, *tags)) + (each.tail or "") for each in element)
    return (element.text or "") + "".join(inner)


def _shown(elements: Iterable[Element]) -> list[str]:
    """The words of each, after those of its attributes that say something."""
    hidden = ("key", "id", "resp", "calendar", "n", "lang", "facs", "source")
    return [
        "".join(f"@{name}={value} " for name, value in each.items() if name.rpartition("}")[2] not in hidden)
        + _text(each)
        for each in elements
    ]


def _names(elements: Iterable[Element]) -> list[Name]:
    return [
        Name(next(iter(each.xpath("@key | self::author/persName/@key")), None), _text(each))
        for each in elements
        if _text(each) or each.get("key")
    ]


def _years(dates: list[Element]) -> tuple[int | None, int | None] | None:
    starts = [year for d in dates if (year := _first_number(d.get("notBefore") or d.get("from") or d.get("when")))]
    ends = [year for d in dates if (year := _first_number(d.get("notAfter") or d.get("to") or d.get("when")))]
    return (min(starts, default=None), max(ends, default=None)) if starts or ends else None


def _leaves(extent: str) -> int | None:
    """The greatest term of "ii + 120 + ii leaves", or of the sum in "124 leaves (iv + 120)"."""
    inner = re.match(r"\d+ leaves[^(]*\(([^)]*\+[^)]*)\)", extent)
    terms = inner[1] if inner else re.sub(r"\([^()]*\)", "", extent)
    found = re.match(r"(?i)\W*(?:(?:fols?|ff)\. )?((?:(?:\d+|[ivx]+)\s*\+\s*)*(?:\d+|[ivx]+)\b)(?!\s*[-–+p]| v)", terms)
    is_of_leaves = found and re.search(r"(?i)\+|lea(f|ves)|\bf(f|ol)", extent)
    return max(map(int, re.findall(r"\d+", found[1])), default=None) if found and is_of_leaves else None


def _size(dimensions: Element) -> tuple[int, ...] | None:
    sides = [side for name in ("height", "width") for side in dimensions.findall(name)[:1]]
    figures = [side.get("quantity") or side.get("max") or _text(side) for side in sides]
    is_plain = len(figures) == 2 and all(map(str.isdecimal, figures)) and dimensions.get("unit") == "mm"
    return tuple(map(int, figures)) if is_plain else None


def _with_role(within: Iterable[Element], role: str) -> list[Element]:
    return [name for each in within for name in each.iterfind(".//*[@role]") if role in name.get("role").split()]


def _tei_part(part: Part, element: Element, places: dict[str, str]) -> Part:
    def note(fact: str, values: Iterable[Any], path: str) -> None:
        part.note(fact, values, _shown(element.xpath(path)))

    find = element.xpath
    items, own = find("msContents//msItem"), find("*[not(self::msPart or self::additional)]")
    support, origin = "physDesc/objectDesc/supportDesc", "history/origin"
    note("years", [_years(find(f"{origin}//origDate[not(starts-with(@type, 'addit'))]"))], f"{origin}//origDate")
    note(
        "countries",
        map(places.get, find(f"{origin}//country/@key")),
        f"{origin}//origPlace | {origin}[not(origPlace/node())]",
    )
    part.note("places", part.values["countries"] & {*ASKED}, [part.said["countries"]])
    part.said["origin"] = " ".join(_shown(find(origin)))
    coded, worded = find(f"{support}/@material"), " ".join(map(_text, find(f"{support}/support")))
    materials = re.findall("paper|parchment", worded.lower()) if "mixed" in coded else map(_MATERIALS.get, coded)
    part.note("materials", materials, filter(None, [*coded, worded]))
    codes = " ".join(find("msContents//textLang/@mainLang | msContents//textLang/@otherLangs")).split()
    note("languages", ["la" for code in codes if code.partition("-")[0] in ("la", "lat")], "msContents//textLang")
    extent = " ".join(" ".join(find(f"{support}/extent//text()[not(ancestor::dimensions)]")).split())
    stated = find(f"{support}/extent//measure[@type='leaf' or @type='page']")
    count = sum(_first_number(each.get("quantity")) or 0 for each in stated if each.get("type") == "leaf")
    part.note("leaves", [count or _leaves(extent)], [extent, *_shown(stated), *_shown(find(f"{support}/foliation"))])
    sizes = find(f"{support}//dimensions")
    measured = (f"{size.get('type')} {size.get('unit')} {' x '.join(_shown(size))}" for size in sizes)
    part.note("size", [_size(size) for size in sizes if size.get("type") == "leaf"][:1], [*measured, extent])
    note("quires", _quires(" ".join(map(_text, find(f"{support}/collation")))), f"{support}/collation")
    vague = "@type='Desc' or starts-with(@type, 'desc') or @type='sub'"
    titles = f"title[@key or not({vague} or ../title/@key or preceding-sibling::title)]"
    note("works", _names(find(f"msContents//msItem/{titles}")), "msContents//msItem/title")
    note("authors", _names(find("msContents//msItem/author")), "msContents//msItem/author")
    part.said["authors"] += "".join(f" | {_text(name.getparent())}" for name in _with_role(items, "aut"))
    for fact, role, within in (("translators", "trl", items), ("scribes", "scr", own)):
        names = _with_role(within, role)
        part.note(fact, _names(names), dict.fromkeys(_text(name.getparent()) for name in names))
    part.said["translators"] += " | " + " | ".join(_shown(find("msContents//msItem/*[self::author or self::editor]")))
    part.said["scribes"] += " | " + " | ".join(_shown(find("physDesc/handDesc")))
    incipits = find("msContents//msItem//incipit")
    part.note(
        "incipits", filter(None, (opening(_without(each, "note", "locus")) for each in incipits)), map(_text, incipits)
    )
    decoration = "physDesc/decoDesc/* | msContents//decoNote"
    note(
        "illuminated", [True for each in find(decoration) if each.get("type") in ("miniature", "histInit")], decoration
    )
    forms = [form.lower() for form in find("physDesc/objectDesc/@form")]
    described = f"head | msContents/summary | {support}/extent | {support}/support | {support}/condition"
    note(
        "fragment",
        [True] * ("fragment" in (*forms, element.get("type"))),
        f"{described} | msContents/msItem/*[self::title or self::note] | history",
    )
    part.note("not codex", [True for form in forms if "codex" not in form and form != "fragment"], [*forms, extent])
    prose = " ".join(map(_text, own))
    part.note("palimpsest", [True] * ("palimpsest" in prose.lower()), _around("palimps|rescript", prose))
    return part


def _tei_book(part: Part, book: Element) -> None:
    """Adds the facts that are asked of a book, whatever its parts."""
    events = book.xpath(".//msPart/history/provenance | .//msPart/history/acquisition") + book.xpath(
        "history/provenance | history/acquisition"
    )
    for fact, roles in (("owners", ("fmo", "formerOwner", "dnr")), ("donors", ("dnr",))):
        names = [name for role in roles for name in _with_role([book], role)]
        part.note(fact, _names(names), _shown(dict.fromkeys([*events, *(name.getparent() for name in names)])))
    part.note("events", filter(None, (opening(_without(each, "note")) for each in events)), _shown(events))
    _note_dealings(part, list(_shown(events)))
    got = r"(?i)\b(bought|purchased|acquired|given|bequeathed|presented) (by|to)\b"
    gained = [e for e in events if e.tag == "acquisition" or (_with_role([e], "fmo") and re.search(got, _text(e)))]
    part.note("acquired", [span for e in gained if (span := _years([e])) and None not in span], _shown(events))
    prose = _text(book)
    arms = _around("arms|armori|herald|shield|coat|scutcheon|stemma|crest|gules|azure", prose)
    part.note("arms", [True for _ in book.iter("heraldry")], [*_shown(book.iter("heraldry")), *arms])
    marks = [*_shown(book.iter("watermark")), *_around("water-?mark|briquet|piccard", prose)]
    part.note("marks", _briquet(prose), marks)
    part.note("paper years", [], marks)
    loci = [(each.getparent(), each) for each in book.iterfind(".//msItem/locus")]
    loci = [(item, locus) for item, locus in loci if not re.search(r"\bp(p|ages?)?\b", _text(locus))]
    on_leaf = [item for item, locus in loci if _takes_in_leaf(locus.get("from"), locus.get("to"))]
    starts = [_first_number(item.find("locus").get("from")) for item in on_leaf]
    part.note("on leaf", starts, _shown(book.xpath(".//msItem//locus")))
    part.note("letters", [True for _ in book.getroottree().iter("correspDesc")], _shown(_with_role([book], "rcp")))
    named = book.xpath(".//*[starts-with(@key, 'person_')] | .//msItem/author | .//persName[not(ancestor::bibl)]")
    part.note("people", _names(named), _shown(named))


def read_tei(path: Path, place_list: Path) -> Iterator[Part]:
    places = {
        place.get("{http://www.w3.org/XML/1998/namespace}id"): place.findtext(
            "{*}placeName[@type='index']", ""
        ).partition(" (")[0]
        for place in etree.parse(place_list).iter("{*}place")
    }
    for root in xml_roots(path):
        etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
        for element in root.iter(etree.Element):
            element.tag = etree.QName(element).localname
        for raised in root.xpath("//collation//hi[starts-with(@rend, 'sup')]"):
            raised.text = (raised.text or "").translate(_RAISED)
        book = root.find(".//msDesc")
        whole = _tei_part(Part(_text(book.find("msIdentifier/idno")), WHOLE), book, places)
        if book.find("msPart") is None or book.find("msContents/msItem") is not None:
            yield Part(whole.shelfmark, (), whole.values.copy(), whole.said.copy())
        yield from _tei_units(book, whole, places)
        _tei_book(whole, book)
        yield whole


def _tei_units(element: Element, outer: Part, places: dict[str, str]) -> Iterator[Part]:
    for number, inner in enumerate(element.iterfind("msPart"), 1):
        path = (number,) if isinstance(outer.path, str) else (*outer.path, number)
        unit = _tei_part(Part(outer.shelfmark, path), inner, places)
        for fact in _INHERITED if element.find("msContents/msItem") is None else ():
            has_own = (
                re.search(r"leaf |roll |fragment |mm x", unit.said[fact])
                if fact == "size"
                else unit.said[fact].strip(" |")
            )
            if not has_own and not unit.values[fact]:
                unit.values[fact], unit.said[fact] = outer.values[fact], outer.said[fact]
        yield unit
        yield from _tei_units(inner, unit, places)


def read_marc(folder: Path) -> Iterator[Part]:
    for file in sorted(folder.glob("*.xml")):
        for record in pymarc.parse_xml_to_array(str(file)):
            unit = _marc_unit(record)
            yield unit
            yield Part(unit.shelfmark, WHOLE, unit.values.copy(), unit.said.copy())


def _marc_unit(record: pymarc.Record) -> Part:
    def said(*tags: str, about: str = "") -> list[str]:
        values = (each.value() for each in record.get_fields(*tags))
        return [value for value in values if re.search(about, value, re.IGNORECASE)]

    def subfields(tag: str, code: str) -> str:
        return " ".join(value for each in record.get_fields(tag) for value in each.get_subfields(*code))

    def names(role: str, *tags: str) -> list[Name]:
        fields = [each for each in record.get_fields(*tags) if re.search(role, " ".join(each.get_subfields("e")))]
        return [Name(None, " ".join(each.get_subfields(*"abcd"))) for each in fields]

    shelfmark, item = subfields("852", "j") or subfields("099", "a"), subfields("773", "g")
    unit = Part(f"{shelfmark}, {item}" if item.startswith("Item") else shelfmark, ())
    fixed = record["008"].data
    first, last = (int(year) if year.isdecimal() else None for year in (fixed[7:11], fixed[11:15]))
    origin = [fixed[6:18], *said("260", "264", "534"), *said("500", about="^Origin")]
    unit.note("years", [first and (first, last or first)], origin)
    written = [name for name in _MARC_COUNTRIES.values() if name in subfields("260", "a")]
    unit.note("countries", written or [_MARC_COUNTRIES.get(fixed[15:18].strip())], origin)
    unit.note("places", unit.values["countries"] & {*ASKED}, origin)
    extent = said("300", "340", "534")
    unit.note(
        "materials", re.findall("paper|parchment", subfields("300", "b")), extent + said("500", about="^Collation")
    )
    unit.note("languages", ["la"] * ("lat" in fixed[35:38] + subfields("041", "a")), said("041", "546"))
    counted = re.search(r"(?<![\d,] )\b(\d+) lea(?:f|ves)", subfields("300", "af"))
    unit.note("leaves", [counted and int(counted[1])], extent)
    if size := re.match(r"(\d+) x (\d+)\b.*?([cm])m", subfields("300", "c")):
        unit.values["size"] = {tuple(int(side) * (10 if size[3] == "c" else 1) for side in size.group(1, 2))}
    unit.said["size"] = unit.said["leaves"]
    unit.note("quires", _quires(" ".join(collation := said("500", about="^Collation"))), collation)
    title = subfields("130", "a") or subfields("240", "a") or subfields("245", "a")
    unit.note(
        "works", [Name(None, re.sub(r"[\[\]]", "", title))], said("130", "240", "245", "505", "700", "730", "740")
    )
    analytic = [
        Name(None, " ".join(each.get_subfields(*"abcd")))
        for each in record.get_fields("700")
        if each.get("t") and each.indicator2 == "2"
    ]
    headings = said("100", "110", "700", "710")
    unit.note("authors", names("^$|author", "100", "110") + analytic, headings + said("245", "505"))
    for fact, role in (
        ("translators", "translator"),
        ("scribes", "scribe"),
        ("owners", "owner|donor"),
        ("donors", "donor"),
    ):
        unit.note(fact, names(role, "100", "700", "710"), headings + said("541", "561") * ("donor" in role))
    unit.note("incipits", [], said("500", "505", "520", about=r"\binc(?:ipit|\.)"))
    pictures = said("300") + said("500", about="^Decoration") + said("655", about="illum|miniat|histori")
    unit.note("illuminated", [True] * bool(re.search("illuminations", subfields("300", "b"))), pictures)
    unit.note(
        "fragment",
        [True] * bool(said("655", about="fragment")),
        said("245", "300", "520") + said("655", about="fragment"),
    )
    unit.note(
        "not codex",
        [True] * (not said("500", "655", about="codex|codices")),
        said("300", "655") + said("500", about="^Ms"),
    )
    unit.note("palimpsest", [True] * bool(found := said("500", "520", "655", about="palimpsest")), found)
    events = said("541", "561") + said("500", "590", about="^Acquired")
    unit.note("events", map(opening, events), events)
    _note_dealings(unit, events)
    unit.note("acquired", [], events)
    unit.note("arms", [], said("500", "520", "561", about=r"\barms|armorial|herald|shield"))
    unit.note("marks", _briquet(" ".join(marks := said("500", about="watermark|briquet"))), marks)
    unit.note("paper years", [], marks)
    spans = re.findall(r"\bf\.? ?(\d+[rv]?)-(\d+[rv]?):", " ".join(said("505")))
    unit.note("on leaf", [_first_number(start) for start, end in spans if _takes_in_leaf(start, end)], said("505"))
    unit.note("letters", [True] * bool(names("addressee|recipient", "700")), headings + said("245"))
    unit.note("people", names("", "100", "600", "700"), said("100", "600", "700", "505", "561"))
    return unit
