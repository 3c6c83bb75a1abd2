"""The statements that TEI keeps in `profileDesc` and not in `msDesc`: keywords, and the sending of letters."""

from pecia.export.tei.draft import ElementDraft
from pecia.export.tei.statements import StatementWriter
from pecia.mappings.tei import KEYWORD
from pecia.model import EntityKind, Kind, Node, Record
from pecia.notation.dates import iso_year

_NOTED = {"letterKind": "kind", "letterStage": "stage", "letterFeature": "feature", "letterSummary": "summary"}


def split_profile_desc(
    root: Node, writer: StatementWriter, of_letters: StatementWriter
) -> tuple[list[ElementDraft], Node]:
    """The children of `profileDesc`, and the description without them. What would not be valid there stays behind."""
    schemes: dict[str, list[str | ElementDraft]] = {}
    drafts = []
    rest: list[str | Node] = []
    seen: set[Node] = set()
    for part in root.content:
        if isinstance(part, str):
            rest.append(part)
        elif part.kind is Kind.SUBJECT and part.aspect == KEYWORD and (term := _term(part, writer)):
            schemes.setdefault(part.get("vocabulary") or "", []).extend([] if part in seen else [term])
            seen.add(part)
        elif part.kind is Kind.CORRESPONDENCE and not part.aspect and (letter := _valid_element(part, of_letters)):
            drafts.append(letter)
        else:
            rest.append(part)
    if schemes:
        lists = (
            ElementDraft("keywords", terms, [("scheme", scheme)], is_list=True) for scheme, terms in schemes.items()
        )
        drafts.append(ElementDraft("textClass", list(lists), is_list=True))
    return drafts, root.with_content(rest) if drafts else root


def _term(keyword: Node, writer: StatementWriter) -> ElementDraft | None:
    values = tuple(pair for pair in keyword.values if pair[0] not in ("aspect", "vocabulary"))
    return _valid_element(Node(Kind.SUBJECT, keyword.content, values), writer)


def _valid_element(statement: Node, writer: StatementWriter) -> ElementDraft | None:
    draft = writer.element(statement, writer.row(statement))
    return draft if draft.is_valid and not draft.overflow else None


def correspondence_elements(record: Record) -> list[ElementDraft]:
    """A `correspDesc` for each letter of a record that only names its sender and addressee."""
    if any(node.kind is Kind.CORRESPONDENCE for node in record.root.children()):
        return []
    labels = {key: entity.label for entity in reversed(record.entities) for key in entity.keys if entity.label}
    bodies = {key for entity in record.entities if entity.kind is EntityKind.ORGANIZATION for key in entity.keys}

    def action(letter: Node, sort: str, agent: str, place: str) -> ElementDraft:
        names = [("orgName" if key in bodies else "persName", key) for key in letter.get_all(agent)]
        names += [("placeName", key) for key in letter.get_all(place)]
        content: list[str | ElementDraft] = [
            ElementDraft(name, [labels.get(key, key.rpartition("/")[2])]) for name, key in names
        ]
        content += [ElementDraft("date", [], _bounds(letter))] if sort == "sent" and letter.get("sentOn") else []
        return ElementDraft("correspAction", content, [("type", sort)], is_list=True)

    drafts = []
    for letter in record.root.children(Kind.LETTER):
        actions = (action(letter, "sent", "sender", "sentFrom"), action(letter, "received", "addressee", "sentTo"))
        notes = [
            ElementDraft("note", [value], [("type", _NOTED[name])]) for name, value in letter.values if name in _NOTED
        ]
        content = [*(step for step in actions if step.content), *notes]
        drafts += [ElementDraft("correspDesc", [*content], is_list=True)] if content else []
    return drafts


def _bounds(letter: Node) -> list[tuple[str, str]]:
    start, end, day = letter.number("startYear"), letter.number("endYear"), letter.get("sentOn") or ""
    if start == end:
        return [("when", day)]
    return [*([("notBefore", day)] if start is not None else []), *([("notAfter", iso_year(end))] if end else [])]
