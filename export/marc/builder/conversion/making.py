"""The coded fields, and where, when and of what a book was made. A composite is summed up, then given by its units."""

from datetime import date

from pecia.export.display.basic_data import BasicData
from pecia.export.display.holder import own_holder
from pecia.export.display.spans import plain
from pecia.export.marc.builder.control import general_codes, write_agency
from pecia.export.marc.builder.conversion.book import Book, Part
from pecia.export.marc.builder.draft import BOOK
from pecia.export.marc.builder.production import leaves_statement, place_slots, size_statement, write_years
from pecia.export.marc.builder.wording import adds_words, own_words
from pecia.mappings.marc import fixed
from pecia.mappings.marc.record import Field
from pecia.mappings.notation.extent import read_extent
from pecia.model import Kind, keys

_MIXED = "mixed"
_LONGEST_EXTENT = 60
_OF_PLACES = ("readAs", "within")


def write_control_fields(book: Book) -> None:
    draft, record, general = book.draft, book.draft.record, book.draft.rules["general"]
    # Library systems need a control number, and a shelfmark may be shared by several descriptions.
    draft.control(
        "identifier", record.identifier or keys.digest(repr((record.catalogue, book.root.wording, _names(book))), 12)
    )
    languages = book.language_codes
    codes = general["codes"] | general_codes(draft) | {"dateEntered": date.today().strftime(book.table["day_form"])}
    codes["cataloguingLanguage"] = book.cataloguing_language or book.words["labels_are_in"]
    codes |= {"language": languages[0]} if languages else {}
    if len({country for part in book.parts[1:] for country in part.values("originCountry")}) > 1 and not book.root.get(
        "originPlace"
    ):
        codes["place"] = book.table["various_places"]
    codes |= {"illustrations": book.table["illuminated_code"]} if _is_illuminated(book) else {}
    draft.fields.append(Field(general["tag"], value=fixed.encode(draft.profile, general["tag"], codes)))
    draft.add("languages", BOOK, codes=languages)
    if "agency" in draft.profile.forms:
        draft.add("mainLanguage", BOOK, code=codes["language"])
        draft.add("country", BOOK, code=codes.get("place"))
        write_agency(draft, "agency", book.label_of(own_holder(book.root, "heldBy")) or record.catalogue)
    process = f"{draft.words['converter']}, from {record.format.upper() or 'RDF'}"
    draft.add("conversion", BOOK, process=process, identifier=record.identifier)


def _names(book: Book) -> list[str]:
    return [book.root.get("label") or "", *(node.wording for node in book.root.walk())]


def _is_illuminated(book: Book) -> bool:
    return any(part.node.get("illuminated") == "true" for part in book.parts)


def write_making(book: Book) -> None:
    draft, is_composite = book.draft, len(book.parts) > 1
    imprints = [node for node in book.root.children(Kind.PUBLICATION) if not node.aspect]
    makers = [own_words(name) for node in imprints for name in node.children(Kind.RESPONSIBILITY)]
    places, dates = [f"[{_places(book) or book.words['no_place']}]"], [f"[{_years(book) or book.words['no_date']}]"]
    is_printed = book.root.kind is Kind.PRINTED_BOOK
    if is_printed:  # whose imprint is transcribed
        stated_places, _, stated_dates = BasicData(book.wording).imprint(book.root)
        places, dates = list(map(plain, stated_places)) or places, list(map(plain, stated_dates)) or dates
    draft.add("publication" if is_printed else "making", BOOK, places=places, makers=makers, dates=dates)
    write_extent(book)
    for part in book.parts:
        if book.table["codes_years"]:
            write_years(draft, part.scope, part.number("earliestYear"), part.number("latestYear"))
        elif part.scope != BOOK and any(said := (_places(book, [part]), _years(book, [part]))):
            place, years = said
            draft.add("making", part.scope, places=f"[{place or book.words['no_place']}]", dates=years and f"[{years}]")
        for key in _origins(book, part):
            role = book.table["relators"]["prp"]
            role = book.words["possible"].format(role) if key in part.values("doubtfulOrigin") else role
            same = [each for own in (key, *_related(book, key, "readAs")) for each in _related(book, own, "sameAs")]
            slots = book.identifiers(same) | place_slots(book.label_of(key))
            draft.add("originPlace", part.scope, name=book.label_of(key), roles=role, codes="prp", **slots)
        if is_composite:
            size = size_statement(draft, part.values)
            leaves, materials = _leaves(book, part), _materials(book, part.values("material"))
            if part.scope != BOOK or draft.profile.forms["medium"].tag != draft.profile.forms["extent"].tag:
                draft.add("medium", part.scope, leaves=leaves, materials=materials, size=size)
            _write_mixed(book, part)
            if part.scope != BOOK and not any(part.node.children(Kind.EXTENT)):
                draft.note(
                    part.scope,
                    Kind.EXTENT,
                    None,
                    leaves if adds_words(leaves, *draft.stated(part.scope, "medium")) else "",
                )


def _origins(book: Book, part: Part) -> list[str]:
    """Of two names for one place, the gazetteer's."""
    named = list(filter(book.label_of, part.values("originPlace")))
    same = {key: (set(_related(book, key, "readAs")) - {key}).intersection(named) for key in named}
    return [key for key in named if not any(_related(book, other, "sameAs") for other in same[key])]


def _related(book: Book, key: str, name: str) -> list[str]:
    return [value for entity in book.claims[key] for value in entity.get_all(name)]


def _described(book: Book, *names: str) -> list[Part]:
    """The book, if it has these values for itself, or else its units."""
    return book.parts[:1] if any(map(book.parts[0].values, names)) else book.parts[1:]


def _years(book: Book, parts: list[Part] | None = None) -> str:
    parts = parts or _described(book, "earliestYear", "latestYear")
    starts, ends = ([y for part in parts if (y := part.number(n)) is not None] for n in ("earliestYear", "latestYear"))
    first, last, style = min(starts, default=None), max(ends, default=None), book.wording.style
    if first is None or last is None or first == last:
        words = style.years(first, last)
    else:
        words = book.words["between"].format(style.years(first, first), style.years(last, last))
    return f"{words}?" if words and all(part.values("doubtfulDate") for part in parts) else words


def _places(book: Book, parts: list[Part] | None = None) -> str:
    """From the smallest to the country: "Padua?, Italy". Of several origins, only what they lie in."""
    parts = parts or _described(book, "originPlace")
    found = [(key, key in part.values("doubtfulOrigin")) for part in parts for key in _origins(book, part)]
    sure = {book.label_of(key) for key, is_doubted in found if not is_doubted}
    around = {book.label_of(key): _around(book, key) for key, _ in found if book.label_of(key)}
    inner = {name: [other for other in around if around[name][0] & around[other][1]] for name in around}
    smallest = [name for name in around if not set(inner[name]) - {name}]
    larger = sorted((name for name in around if name not in smallest), key=lambda name: len(inner[name]))
    if len(smallest) > 1 and (len(larger) > 1 or len(parts) > 1):
        smallest, larger = [name for name in around if not any(name in inner[n] for n in around if n != name)], []
    if larger:  # a house may bear the name of its town, and a region that of its country
        smallest = [name for name in smallest if not any(name in other for other in smallest if other != name)]
        smallest.sort(key=lambda name: -len(around[name][1]))
        larger = [name for name in larger if not any(name in other.split(", ") for other in smallest)]
    is_choice = len(smallest) > 1 and len(parts) == 1 and sure.isdisjoint(smallest)
    names = [name + "?" * (name not in sure and not is_choice) for name in smallest]
    sign = book.words["or"] if is_choice else book.words["and"] if len(parts) > 1 else ", "
    return ", ".join(filter(None, (sign.join(names), *(name + "?" * (name not in sure) for name in larger))))


def _around(book: Book, key: str) -> tuple[set[str], set[str]]:
    """The keys of a place, and those of all that it lies in."""
    own = {key, *_related(book, key, "readAs")}
    larger: set[str] = set()
    new = own
    while new := {each for known in new for each in _related(book, known, "within")} - larger - own:
        larger |= new
    return own, larger


def write_extent(book: Book) -> None:
    whole, units = book.parts[0], [part for part in book.parts[1:] if not part.is_nested]
    leaves = _leaves(book, whole)
    if not leaves:
        stated = (own_words(node, Kind.DIMENSIONS) for node in whole.node.children(Kind.EXTENT))
        leaves = next(
            (w.rstrip(" ,;:") for w in stated if w[:1].isdecimal() and len(w) <= _LONGEST_EXTENT and " × " not in w), ""
        )
    if not leaves:
        is_volume = any(part.node.get("form") == "codex" and not part.node.get("fragment") for part in book.parts)
        leaves = book.words["volume" if is_volume else "unknown_extent"]
        leaves = book.words["parts"].format(leaves, len(units)) if len(units) > 1 else leaves
    materials = [key for part in _described(book, "material") for key in part.values("material")]
    if len(book.parts) == 1:
        _write_mixed(book, whole)
    details = [_materials(book, materials), book.words["illustrated"] if _is_illuminated(book) else ""]
    sizes = {size_statement(book.draft, part.values) for part in _described(book, "heightMm", "writtenHeightMm")}
    size = sizes.pop() if len(sizes) == 1 else ""
    bound = (read_extent(node.wording) for node in whole.node.children(Kind.EXTENT) if size)
    if binding := next((each for each in bound if each.binding_height_mm and each.binding_width_mm), None):
        size = book.words["bound_to"].format(size, binding.binding_height_mm, binding.binding_width_mm)
    book.draft.add("extent", BOOK, leaves=leaves, materials=", ".join(filter(None, details)), size=size)


def _leaves(book: Book, part: Part) -> str:
    counts = (part.number(name) for name in ("leafCount", "frontFlyleaves", "backFlyleaves"))
    words = leaves_statement(book.draft, *counts)
    return book.words["about"].format(words) if words[:1].isdecimal() and part.node.get("roughLeafCount") else words


def _materials(book: Book, materials: list[str]) -> str:
    names = [book.wording.style.concept("material", key) for key in dict.fromkeys(materials) if key != _MIXED]
    if names and _MIXED in materials and not _lists_mixed(book):
        return book.words[_MIXED].format(book.words["and"].join(names))
    return book.words["and"].join(names or (book.wording.style.concept("material", key) for key in materials[:1]))


def _write_mixed(book: Book, part: Part) -> None:
    """Beside named materials it is a term of its own, since "mixed paper" would be no English."""
    if {_MIXED} < set(part.values("material")) and _lists_mixed(book):
        book.draft.add("medium", part.scope, materials=_materials(book, [_MIXED]))


def _lists_mixed(book: Book) -> bool:
    """Plain MARC21 has a field for each material. UNIMARC and the templates have one phrase for all."""
    profile = book.draft.profile
    return profile.forms["medium"].tag != profile.forms["extent"].tag and not profile.table.get("template")
