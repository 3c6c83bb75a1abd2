"""Builds the element for one statement, with all that is inside it."""

from pecia.export.tei.attributes import attributes_of
from pecia.export.tei.draft import ElementDraft, as_paragraphs
from pecia.export.tei.units import UnitBuilder
from pecia.export.tei.validity import Validator
from pecia.mappings.tei import LOWERED_DIGITS, Row, tei_table
from pecia.model import Kind, Node, Placement
from pecia.model.kinds import PIECES

_PARTS = (Kind.TEXT, Kind.UNIT)
_UNITS = ("msPart", "msFrag", "msDesc")


class StatementWriter:
    def __init__(self, valid: Validator) -> None:
        self.valid = valid
        self._table = tei_table()
        self._raised = False

    def description(self, root: Node) -> ElementDraft:
        attributes = attributes_of(root)
        if not root.get("type"):
            attributes += [("type", word) for word, kind in self._table.description_kinds.items() if kind is root.kind]
        return UnitBuilder(self, ElementDraft("msDesc", [], attributes)).build(root)

    def row(self, node: Node) -> Row:
        """The row by which a statement is written. Its kind and aspect differ from the statement's if it has none."""
        table = self._table
        aspect, source = node.aspect, node.get("source") or ""
        if source.startswith("tei:"):
            typed = table.rows_by_type.get((source[4:], (node.get("type") or "").lower()))
            row = typed if typed and typed.kind is node.kind else table.rows_of_kind.get((node.kind, source[4:]))
            if row and row.aspect in (aspect, "name"):
                return row
            if node.kind is Kind.NOTE and not aspect and source[4:] not in table.rows:
                return Row(source[4:], Kind.NOTE)
        row = table.written.get((node.kind, aspect))
        if row is None:
            name = table.by_kind(table.nearest, node) or ("seg" if node.is_inline else "")
            row = table.rows[name] if name else table.written.get((node.kind, None), table.rows["note"])
        if row.shape == "list" and node.wording and (in_prose := table.prose_for.get(row.element)):
            return table.rows[in_prose]
        return row

    def element(self, node: Node, row: Row) -> ElementDraft:
        outer = self._raised
        draft = ElementDraft(row.element, [], attributes_of(node), is_inline=node.is_inline)
        self._add_type(draft, node, row)
        self._raised |= node.kind is Kind.MARKUP and self._table.is_superscript(draft.get("rend") or draft.get("style"))
        if row.element in _UNITS:
            UnitBuilder(self, draft).build(node)
        elif row.shape == "list":
            draft.is_inline, draft.is_list = False, True
            draft.content = list(self._list_children(node))
            self.valid.make_valid(draft)
        else:
            draft.content = [] if node.content == (row.shows,) else self.prose(node, row.joiner)
            # Only a unit has wrappers: anywhere else, what one says is plain prose.
            draft.is_valid = row.shape != "wrapper" and self.valid.make_valid(draft).is_valid
        self._raised = outer
        return draft

    def _add_type(self, draft: ElementDraft, node: Node, row: Row) -> None:
        """Say in @type what the element's name does not."""
        if row.element not in self._table.typed or draft.get("type"):
            return
        if node.aspect and node.aspect != row.aspect and not (row.aspect == "name" and node.get("source")):
            draft.attributes.append(("type", node.aspect))
        elif node.kind is not row.kind and node.kind not in PIECES:
            draft.attributes.append(("type", _words_for(node.kind)))

    def statements(self, node: Node) -> list[Node]:
        """What a list holds, with any words of its own as notes."""
        found = []
        for part in node.content:
            if isinstance(part, str):
                found += [Node(Kind.NOTE, (part,))] if any(map(str.isalnum, part)) else []
            elif part.kind is Kind.MARKUP:
                found.append(Node(Kind.NOTE, (part,)))
            elif part.placement is not Placement.DERIVED and not _says_nothing(part):
                found.append(Node(part.kind, part.content, part.values) if part.is_inline else part)
        # Two texts or units may well be described alike.
        return list({at if part.kind in _PARTS else part: part for at, part in enumerate(found)}.values())

    def _list_children(self, node: Node) -> list[ElementDraft]:
        statements = self.statements(node)
        drafts = [self.element(statement, self.row(statement)) for statement in statements]
        if node.kind is Kind.TEXT:
            others = [draft for draft in drafts if draft.name not in ("locus", "locusGrp")]
            if len(others) == 1 and (paragraphs := as_paragraphs(others[0])):
                return [*(draft for draft in drafts if draft is not others[0]), *paragraphs]
        return drafts

    def prose(self, node: Node, joiner: str | None = None) -> list[str | ElementDraft]:
        content: list[str | ElementDraft] = []
        for at, part in enumerate(node.content):
            if isinstance(part, str):
                if part != joiner or not 0 < at < len(node.content) - 1:
                    content.append(part.translate(LOWERED_DIGITS) if self._raised else part)
            elif part.placement is not Placement.DERIVED:
                row = self.row(part)
                draft = self.element(part, row)
                if part.is_inline and draft.name == "seg" and part.kind in PIECES and not part.aspect:
                    content += draft.content
                elif part.is_inline or row.shape == "list" or not part.content:
                    content.append(draft)
                else:
                    content += _set_apart(draft, node, at)
        return content


def _set_apart(draft: ElementDraft, parent: Node, at: int) -> list[str | ElementDraft]:
    """A statement in the midst of words that it is no part of, with spaces where they do not change those words."""
    if draft.name != "note":
        return [" ", draft, " "]
    if parent.is_inline or not draft.get("type"):
        return [draft]
    before = at > 0 and not any(isinstance(part, str) or part.is_inline for part in parent.content[at + 1 :])
    after = at + 1 < len(parent.content) and not before and at == 0
    return [" ", draft] if before else [draft, " "] if after else [draft]


def _says_nothing(node: Node) -> bool:
    if node.kind is Kind.HOLDING and node.aspect == "other":  # a template that was never filled in
        return not any(inner.wording or inner.get("key") or inner.get("authorityId") for inner in node.walk())
    is_empty = all(not isinstance(part, str) and _says_nothing(part) for part in node.content)
    return is_empty and not attributes_of(node) and node.kind is not Kind.UNIT


def _words_for(kind: Kind) -> str:
    name = kind.removeprefix("has")
    return name[0].lower() + name[1:]
