"""Puts the statements of a record where they belong: in the book, a unit or a text."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pecia.ingest.marc.reader.fields import ReadField
from pecia.ingest.marc.reader.repeats import roles_of
from pecia.mappings.marc.profile import Profile
from pecia.mappings.names import shortcuts_of
from pecia.model import Kind, Node, keys, values_of

_MAIN_TEXT = (("aspect", "main"),)


def arrange_statements(profile: Profile, root: Kind, fields: Sequence[ReadField], declares_texts: bool) -> list[Node]:
    """The statements directly under the root. Unless the record `declares_texts`, its title names one."""
    by_link: dict[str | None, list[ReadField]] = defaultdict(list)
    for field in _place_parallel_fields(sorted(fields, key=lambda field: not field.is_shelfmark)):
        by_link[field.entry.within].append(field)

    def nested(field: ReadField) -> list[Node]:
        if field.entry.opens is None:
            return field.statements
        inside = [statement for inner in by_link[field.entry.opens] for statement in nested(inner)]
        return [node.with_content([*node.content, *inside]) for node in field.statements]

    of_book, units = _split_into_units(profile, by_link[None]) if root is Kind.MANUSCRIPT else (by_link[None], [])
    declares_texts = declares_texts or any(
        field.entry.opens and field.statements[0].kind is Kind.UNIT for field in fields
    )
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


def _split_into_units(profile: Profile, fields: list[ReadField]) -> tuple[list[ReadField], list[Node]]:
    """Splits the fields into those about the book and the units that their $3 names."""
    labels: dict[str, str] = {}
    for field in fields:
        if field.rule.makes_unit and field.entry.repeats is None:
            label = field.entry.field.get("3") or ""
            if label and profile.patterns["part"].match(label):
                labels.setdefault(keys.fold(label), label.strip(" :;,."))
    if not labels:
        return fields, []
    members: dict[str, list[Node]] = {key: [] for key in labels}
    of_book: list[ReadField] = []
    key = ""
    for field in fields:
        if field.entry.repeats is None:
            key = keys.fold(field.entry.field.get("3") or "")
        if key in members and field.entry.opens is None:
            members[key] += field.statements
        else:
            of_book.append(field)
    source = profile.source("", "3")
    return of_book, [
        Node(Kind.UNIT, tuple(members[key]), values_of(number=labels[key], source=source)) for key in labels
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
