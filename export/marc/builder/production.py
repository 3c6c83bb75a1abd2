"""Writes the coded fields and the physical description: date, place, material, extent and languages."""

from collections.abc import Callable, Sequence

from pecia.export.marc.builder.draft import RecordDraft, Scope, Slot
from pecia.export.marc.builder.wording import adds_words, own_words, statement_text
from pecia.mappings.marc.production import ISO_OPEN_END
from pecia.mappings.notation.concepts import concept, concepts_in
from pecia.mappings.notation.dates import calendar_named
from pecia.mappings.notation.extent import read_extent
from pecia.mappings.notation.places import read_place
from pecia.mappings.pcc.questionnaire import number_of
from pecia.model import Kind, Node
from pecia.notation.dates import iso_year
from pecia.notation.places import Level
from pecia.notation.roman import to_roman

_WESTERN = (None, "gregorian", "julian")
_OTHER_LANGUAGE_LIST = "iso639-3"


def own_number(part: Node, name: str) -> int | None:
    return next(map(int, part.own(name)), None)


def language_code(key: str) -> str | None:
    language = concept("language", key)
    return language.notation if language else None


def write_languages(draft: RecordDraft, scope: Scope, part: Node, statements: Sequence[Node]) -> None:
    languages = part.own("language")
    if part.kind is Kind.TEXT:
        # A text whose note names its languages needs no codes.
        if set(languages) == {found.key for node in statements for found in concepts_in("language", node.wording)}:
            return
    elif not statements and len(languages) == 1 and not _all_texts_state_language(part):
        return  # it would be handed down to texts that do not have it
    main = [found.key for node in statements for found in concepts_in("language", node.wording)][:1]
    languages.sort(key=lambda key: key not in main)
    draft.add("languages", scope, codes=list(filter(None, map(language_code, languages))))
    if others := [key for key in languages if not language_code(key)]:
        draft.add("otherLanguages", scope, codes=others, list=_OTHER_LANGUAGE_LIST)


def _all_texts_state_language(whole: Node) -> bool:
    return all(
        part.get("language") and _all_texts_state_language(part) for part in whole.children(Kind.TEXT, Kind.UNIT)
    )


def write_years(draft: RecordDraft, scope: Scope, start: int | None, end: int | None) -> None:
    if start is None and end is None:
        return
    slots = {"type": "s" if start == end else "q"}
    for name, year in (("start", start), ("end", None if start == end else end)):
        if year is not None and 0 < abs(year) < 9999:
            slots[f"{name}Bce" if year < 0 else name] = str(abs(year))
        elif year is not None:
            draft.warn(f"{scope.label or 'the book'}: the year {year} cannot be coded, and stands only in words")
    if len(slots) > 1:
        first, last = (ISO_OPEN_END if year is None else iso_year(year) for year in (start, end))
        slots |= {"isoStart": first, "isoEnd": "" if start == end else last}
        draft.add("years", scope, "", **slots)


def write_origin(draft: RecordDraft, scope: Scope, statements: Sequence[Node]) -> None:
    """The places and dates as a statement of production, and as a note whatever more the origin says."""
    inner = [node for statement in statements for node in _origin_statements(statement)]
    places = list(dict.fromkeys(own_words(node) for node in inner if node.kind is Kind.MENTION))
    dated = [node for node in inner if node.kind is Kind.DATE]
    dates = list(dict.fromkeys(map(_date_words, [node for node in dated if node.wording] or dated)))
    is_published = any(statement.kind is Kind.PUBLICATION for statement in statements)
    makers = [own_words(node) for statement in statements for node in statement.children(Kind.RESPONSIBILITY)]
    draft.add("publication" if is_published else "making", scope, places=places, makers=makers, dates=dates)
    for statement in statements:
        if adds_words(words := statement_text(statement), *places, *makers, *dates):
            draft.note(scope, Kind.ORIGIN, None, words)


def _origin_statements(statement: Node) -> list[Node]:
    if statement.aspect == "origin":
        return [statement]
    return [
        node for child in statement.children() if child.kind is not Kind.CITATION for node in _origin_statements(child)
    ]


def _date_words(date: Node) -> str:
    """The wording, with the years of the common era in brackets where it does not give them."""
    words, start, end = own_words(date), date.get("startYear"), date.get("endYear")
    is_western = calendar_named(date.get("calendar")) in _WESTERN
    if not (start or end) or (words and is_western) or (start and start in words):
        return words
    years = start if start == end else f"between {start} and {end}" if start and end else None
    return f"{words} [{years or (f'not before {start}' if start else f'not after {end}')}]".lstrip()


def write_extent(draft: RecordDraft, scope: Scope, unit: Node, statements: Sequence[Node]) -> None:
    """The cataloguer's words stand in the field if they give the unit's count; otherwise the count does."""
    # The sentence of PCC has material and size in the midst of its words, and is only a note.
    sentences = [statement_text(node) for node in statements if number_of(node)]
    lifted = draft.profile.lifted[Kind.EXTENT]
    wordings = [words for node in statements if not number_of(node) and (words := statement_text(node, lifted))]
    counts = tuple(own_number(unit, name) for name in ("leafCount", "frontFlyleaves", "backFlyleaves"))
    leaves = next((words for words in wordings if _leaf_counts(words) == counts), None) or leaves_statement(
        draft, *counts
    )
    materials = [material.label for key in unit.own("material") if (material := concept("material", key))]
    size = size_statement(draft, unit.own)
    if leaves and read_extent(leaves).height_mm == own_number(unit, "heightMm") is not None:
        size = size if unit.get("writtenHeightMm") and not read_extent(leaves).written_height_mm else ""
    if materials or size or leaves:
        draft.add(
            "extent", scope, leaves=leaves or draft.words["unknown_extent"], materials=", ".join(materials), size=size
        )
    for words in (*wordings, *sentences):
        if adds_words(words, leaves):
            draft.note(scope, Kind.EXTENT, None, words)


def _leaf_counts(words: str) -> tuple[int | None, ...]:
    extent = read_extent(words)
    return (extent.leaves, extent.front_flyleaves, extent.back_flyleaves) if extent.leaves else (None,) * 3


def leaves_statement(draft: RecordDraft, leaves: int | None, front: int | None, back: int | None) -> str:
    if not leaves:
        return ""
    word = draft.words["leaf" if leaves == 1 else "leaves"]
    before, after = (to_roman(min(flyleaves or 0, 399)) for flyleaves in (front, back))
    with_flyleaves = f"{' + '.join(filter(None, (before, str(leaves), after)))} {word}"
    return with_flyleaves if read_extent(with_flyleaves).leaves == leaves else f"{leaves} {word}"


def size_statement(draft: RecordDraft, values: Callable[[str], list[str]]) -> str:
    """The leaf and, in parentheses, the written area: "245 x 170 (160 x 95) mm"."""
    leaf, written = (
        " x ".join(values(height) + values(width)) if values(height) else ""
        for height, width in (("heightMm", "widthMm"), ("writtenHeightMm", "writtenWidthMm"))
    )
    if leaf and written and " x " not in leaf:
        return f"{leaf} mm ({draft.words['written']} {written} mm)"
    if leaf:
        return f"{leaf} ({written}) mm" if written else f"{leaf} mm"
    return f"{draft.words['written']} {written} mm" if written else ""


def place_slots(label: str) -> dict[str, Slot]:
    """A place under its level: a country is no town. What the gazetteer lacks is taken for one."""
    named = read_place(label).places
    return {named[0].place.level if len(named) == 1 and named[0].place else Level.TOWN: label}
