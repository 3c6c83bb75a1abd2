"""Puts the statements of a record where they belong: in the book, a unit or a text."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pecia.ingest.marc.reader.fields import ReadField
from pecia.ingest.marc.reader.repeats import roles_of
from pecia.mappings.marc.profile import Profile
from pecia.mappings.names import shortcuts_of
from pecia.model import Kind, Node, keys, values_of
from pecia.notation.roman import from_roman

_TITLES = ("245", "200")
_MAIN_TEXT = (("aspect", "main"),)


def arrange_statements(profile: Profile, root: Kind, fields: Sequence[ReadField], is_converted: bool) -> list[Node]:
    """The statements directly under the root. The title names a text, unless it was devised in a conversion."""
    by_link: dict[str | None, list[ReadField]] = defaultdict(list)
    for field in _place_parallel_fields(sorted(fields, key=lambda field: not field.is_shelfmark)):
        by_link[field.entry.within].append(field)

    def nested(field: ReadField) -> list[Node]:
        if field.entry.opens is None:
            return field.statements
        inside = [statement for inner in by_link[field.entry.opens] for statement in nested(inner)]
        return [node.with_content([*node.content, *inside]) for node in field.statements]

    of_book, units = by_link[None], list[Node]()
    if root is Kind.MANUSCRIPT:
        of_book, units = _split_into_units(profile, of_book, is_converted)
    opened = {field.statements[0].kind for field in fields if field.entry.opens}
    declares_texts = Kind.UNIT in opened or (is_converted and (bool(opened) or not any(map(_is_own_title, of_book))))
    if root is Kind.COLLECTION or declares_texts or not any(map(_names_text, of_book)):
        return [*(statement for field in of_book for statement in nested(field)), *units]
    of_text: list[Node] = []
    others: list[Node] = []
    for field in of_book:
        if _is_of_text(field):
            of_text += nested(field)
        else:
            others += field.statements
    return [*others, Node(Kind.TEXT, tuple(_sort_numbered_items(of_text)), _MAIN_TEXT), *units]


def _is_of_text(field: ReadField) -> bool:
    """An added entry is about the book, unless it names an author or a translator."""
    if field.rule.within or not field.statements or field.statements[0].kind is not Kind.MENTION:
        return bool(field.rule.within or field.entry.opens)
    shortcuts = {shortcut for role in roles_of(field.statements[0]) for shortcut in shortcuts_of(role)}
    return bool(shortcuts & {"author", "translator"})


def _names_text(field: ReadField) -> bool:
    """A title that is only a word for the form ("Manuscript") names no text."""
    return field.rule.within == "heading" and bool(field.statements[0].wording)


def _is_own_title(field: ReadField) -> bool:
    return field.entry.field.tag in _TITLES and not (field.entry.field.get("a") or "[").startswith("[")


def _part_named_by(profile: Profile, field: ReadField) -> str:
    """The $3 of a field, or the words with which a list of contents opens: "Part 2:"."""
    subfields = field.entry.field.subfields
    if field.rule.shape.reader == "contents" and subfields[0][0] == "g" and subfields[0][1].endswith(":"):
        return subfields[0][1]
    return field.entry.field.get(profile.table["writing"]["part_code"]) or ""


def _place_parallel_fields(fields: Sequence[ReadField]) -> list[ReadField]:
    """Each form in another script follows its field, or stands inside it if that is one text."""
    parallels: dict[int, list[ReadField]] = defaultdict(list)
    for field in fields:
        if field.entry.repeats is not None:
            parallels[field.entry.repeats].append(field)
    ordered = []
    for field in (field for field in fields if field.entry.repeats is None):
        ordered.append(field)
        for parallel in parallels.pop(field.entry.number, ()):
            if len(field.statements) == 1 and (text := field.statements[0]).kind is Kind.TEXT:
                field.statements = [text.with_content([*text.content, *parallel.statements])]
            else:
                parallel.rule = field.rule
                ordered.append(parallel)
    return ordered


def _split_into_units(
    profile: Profile, fields: list[ReadField], is_converted: bool
) -> tuple[list[ReadField], list[Node]]:
    """Splits the fields into those about the book and the units that their $3 names."""
    labels: dict[str, str] = {}
    for field in fields:
        if (field.rule.makes_unit or is_converted) and field.entry.repeats is None:
            label = _part_named_by(profile, field)
            if label and profile.patterns["convertedPart" if is_converted else "part"].match(label):
                labels.setdefault(keys.fold(label), label.strip(" :;,."))
    if not labels:
        return fields, []
    if is_converted:  # whose fields go by their tags, and not part by part
        labels = dict(sorted(labels.items(), key=lambda pair: _place_of_part(pair[1])))
    members: dict[str, list[Node]] = {key: [] for key in labels}
    of_book: list[ReadField] = []
    key = ""
    for field in fields:
        if field.entry.repeats is None:
            key = keys.fold(_part_named_by(profile, field))
        if key in members and field.entry.opens is None:
            members[key] += field.statements
        else:
            of_book.append(field)
    source = profile.source("", profile.table["writing"]["part_code"])
    return of_book, [
        Node(Kind.UNIT, tuple(members[key]), values_of(number=labels[key], source=source)) for key in labels
    ]


def _place_of_part(label: str) -> list[tuple[int, str]]:
    numbers = label.split()[1].split(".")
    return [
        (int(number) if number.isdecimal() else from_roman(number) or 0 if number[:1] in "IVX" else 0, number)
        for number in numbers
    ]


def _sort_numbered_items(statements: list[Node]) -> list[Node]:
    """Some systems shuffle repeated fields. Numbered items with a field each go back into their order."""
    places = [at for at, node in enumerate(statements) if node.kind is Kind.TEXT and node.get("number")]
    items = [statements[at] for at in places]
    numbers = [item.get("number") or "" for item in items]
    if numbers.count("1") == 1 and all(number.isdecimal() for number in numbers):
        fields = Counter(node.get("fieldNumber") for node in statements)
        if all(fields[item.get("fieldNumber")] == 1 for item in items):
            for at, item in zip(places, sorted(items, key=lambda item: item.number("number") or 0), strict=True):
                statements[at] = item
    return statements
