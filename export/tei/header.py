"""The statements that TEI keeps in `profileDesc` and not in `msDesc`: keywords, and the sending of letters."""

from pecia.export.tei.draft import Draft
from pecia.export.tei.statements import StatementWriter
from pecia.mappings.tei import KEYWORD
from pecia.model import Kind, Node


def profile_of(root: Node, writer: StatementWriter) -> tuple[list[Draft], Node]:
    """The children of `profileDesc`, and the description without them. What would not be valid there stays behind."""
    schemes: dict[str, list[str | Draft]] = {}
    drafts = []
    rest: list[str | Node] = []
    for part in root.content:
        if isinstance(part, str):
            rest.append(part)
        elif part.kind is Kind.SUBJECT and part.aspect == KEYWORD and (term := _term(part, writer)):
            schemes.setdefault(part.get("vocabulary") or "", []).append(term)
        elif part.kind is Kind.CORRESPONDENCE and not part.aspect and (letter := _valid(part, writer)):
            drafts.append(letter)
        else:
            rest.append(part)
    if schemes:
        lists = (Draft("keywords", terms, [("scheme", scheme)], is_list=True) for scheme, terms in schemes.items())
        drafts.append(Draft("textClass", list(lists), is_list=True))
    return drafts, root.with_content(rest) if drafts else root


def _term(keyword: Node, writer: StatementWriter) -> Draft | None:
    values = tuple(pair for pair in keyword.values if pair[0] not in ("aspect", "vocabulary"))
    return _valid(Node(Kind.SUBJECT, keyword.content, values), writer)


def _valid(statement: Node, writer: StatementWriter) -> Draft | None:
    draft = writer.element(statement, writer.row(statement))
    return draft if draft.is_valid and not draft.overflow else None
