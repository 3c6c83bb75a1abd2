"""One `msIdentifier` from all the fields that say where a book is kept, with each shelfmark once."""

import re
from collections.abc import Iterator

from pecia.export.tei.conversion.fields import Content, FieldWriter, joined, made, once_each, rules, without
from pecia.model import Kind, Node, keys

_NAMES = (Kind.MENTION, Kind.COLLECTION_NAME, Kind.TITLE)
_ACCESS = ("address", "conditionOfPiece")


def identification(holdings: list[Node], shelfmark: str | None, is_print: bool, fields: FieldWriter) -> Iterator[Node]:
    """The holdings, and what they say besides as statements of their own."""
    holdings = _with_names_for_codes(holdings, shelfmark or "", fields)
    holdings = sorted(holdings, key=lambda holding: not _has_shelfmark(holding, shelfmark))
    first = next((holding for holding in holdings if holding.aspect != "other"), None)
    main: list[Node] = []
    others: list[Node] = []
    elsewhere: list[str] = []
    seen = {_letters(shelfmark or "")}
    for holding in holdings:
        names = [fields.statement(name) for name in holding.children(*_NAMES) if name.wording]
        is_ours = first is not None and holding.get("copyKey") == first.get("copyKey") and holding.aspect != "other"
        is_ours = is_ours and (holding is first or _has_shelfmark(holding, shelfmark) or not _is_elsewhere(names, main))
        if is_ours:
            main += _lacking(names, main)
        numbers = [number for number in holding.children(Kind.IDENTIFIER) if number.wording]
        for number in numbers:
            if _letters(number.wording) not in seen:
                seen.add(_letters(number.wording))
                others.append(_alternative(holding, number, [] if is_ours else names, fields))
        libraries = [name.wording for name in names if name.aspect == "repository" and _is_elsewhere([name], main)]
        elsewhere += libraries if not numbers and not holding.wording else []
        yield from _remarks(holding, fields)
    if elsewhere:
        yield made(Kind.AVAILABILITY, "Also held by " if is_print else "", ", ".join(dict.fromkeys(elsewhere)), ".")
    main = once_each(main)
    if shelfmark and not any(name.kind is Kind.TITLE and name.wording == shelfmark for name in main):
        main.append(made(Kind.IDENTIFIER, shelfmark, type="shelfmark"))
    if main or others:
        yield Node(Kind.HOLDING, (*main, *others))


def _with_names_for_codes(holdings: list[Node], shelfmark: str, fields: FieldWriter) -> list[Node]:
    """Where a library system has a code for the library or its department, other fields may give the name."""

    def is_of_book(holding: Node) -> bool:
        """Its number may be worded otherwise than the shelfmark: "Misc. 16" and "4600 Ms. 016"."""
        numbers = (_last_number(number.wording) for number in holding.children(Kind.IDENTIFIER))
        return _has_shelfmark(holding, shelfmark) or _last_number(shelfmark) in filter(None, numbers)

    ours = [holding for holding in holdings if holding.aspect != "other" and is_of_book(holding)]
    libraries = [name for holding in ours for name in _libraries(holding)]
    codes = [name for name in libraries if name.wording == name.get("sigil")]
    said = keys.fold(" ".join(holding.wording for holding in ours))
    named: Node | None = None
    changed: dict[int, Node | None] = {}
    for holding in (holding for holding in holdings if holding not in ours):
        for name in _libraries(holding):
            is_of_ours = any(keys.fold(own.wording) in keys.fold(name.wording) for own in libraries)
            if (codes or is_of_ours) and is_of_book(holding):  # a heading for the manuscript itself
                named, changed[id(name)] = named or name, None
            elif not any(holding.children(Kind.IDENTIFIER)) and not is_of_ours and keys.fold(name.wording) in said:
                changed[id(name)] = made(Kind.COLLECTION_NAME, name.wording)
    changed |= {id(code): named for code in codes if named}
    for place in (place for holding in holdings for place in holding.children(Kind.COLLECTION_NAME)):
        if place.get("source") == "marc21:852$b" and re.fullmatch(rules()["location_code"], place.wording):
            fields.leave(place)
            changed[id(place)] = None
    return [h.with_content(filter(None, (changed.get(id(part), part) for part in h.content))) for h in holdings]


def _libraries(holding: Node) -> list[Node]:
    return [name for name in holding.children(Kind.MENTION) if name.aspect == "repository" and name.wording]


def _last_number(shelfmark: str) -> str:
    return "".join(re.findall(r"[1-9]\d*", shelfmark)[-1:])


def unnamed_holding() -> Node:
    """TEI wants an `msIdentifier` even of a book that nobody is said to hold."""
    return Node(Kind.HOLDING, (made(Kind.MENTION, rules()["unknown_holder"], aspect="repository"),))


def _lacking(names: list[Node], main: list[Node]) -> Iterator[Node]:
    """One town and one library; and the collections of the first holding that has any."""
    known = {(part.kind, part.aspect) for part in main}
    for name in names:
        if (name.kind, name.aspect) not in known:
            known |= {(name.kind, name.aspect)} if name.kind is Kind.MENTION else set()
            yield name


def _letters(number: str) -> str:
    return keys.fold(number).replace(" ", "")


def _has_shelfmark(holding: Node, shelfmark: str | None) -> bool:
    return any(number.wording == shelfmark for number in holding.children(Kind.IDENTIFIER))


def _is_elsewhere(names: list[Node], main: list[Node]) -> bool:
    theirs, ours = ({name.wording for name in each if name.aspect == "repository"} for each in (names, main))
    return bool(theirs and ours and theirs != ours)


def _alternative(holding: Node, number: Node, names: list[Node], fields: FieldWriter) -> Node:
    label = next((part.wording for part in holding.children(Kind.FIELD_PART) if part.aspect == "label"), "")
    is_former = "former" in (number.aspect, number.get("type")) or (label and label not in rules()["telling_labels"])
    written = without(fields.statement(number), "aspect", *(["type"] if is_former else []))
    single = {(name.kind, name.aspect): name for name in reversed(names) if name.kind is not Kind.TITLE}
    kind = "former" if is_former else "external" if single else "internal"
    return made(Kind.HOLDING, aspect="other", type=kind).with_content([*single.values(), written])


def _remarks(holding: Node, fields: FieldWriter) -> Iterator[Node]:
    """An address, the terms of access and a public note all tell how the book can be seen."""
    has_words = any(isinstance(part, str) and keys.fold(part) for part in holding.content)
    runs: list[Content] = [[holding.wording]] if has_words and not any(holding.children(Kind.IDENTIFIER)) else []
    for part in holding.children():
        if part.kind is Kind.NOTE or part.aspect in _ACCESS:
            runs.append(fields.content(part))
        elif part.kind is Kind.FIELD_PART and part.aspect not in ("label", "form", *rules()["coded_parts"]):
            fields.leave(part)
    runs += ([made(Kind.LINK, url, target=url)] for url in holding.get_all("target"))
    if runs:
        yield made(Kind.AVAILABILITY, *joined(runs, ". "))
