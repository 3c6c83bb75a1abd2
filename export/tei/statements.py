"""Builds the element for one statement, with all that is inside it."""

from pecia.export.tei.derived import attributes_of, identifier_elements, parsed_attributes, quire_elements
from pecia.export.tei.draft import ElementDraft, as_paragraphs
from pecia.export.tei.units import UnitBuilder
from pecia.export.tei.validity import make_valid, wrap_in
from pecia.mappings.tei import LOWERED_DIGITS, Row, tei_table
from pecia.mappings.tei.marks import APART, kind_mark
from pecia.model import Kind, Node, Placement
from pecia.model.kinds import PIECES

_UNITS = ("msPart", "msFrag", "msDesc")


class StatementWriter:
    def __init__(self, shows_identifiers: bool) -> None:
        self._shows_identifiers = shows_identifiers
        self._table = tei_table()
        self._in_surrogates = False  # where a link is read as a digital copy
        self._raised = False

    def description(self, root: Node) -> ElementDraft:
        marks = () if root.kind is Kind.MANUSCRIPT else (kind_mark(root.kind),)
        return UnitBuilder(self, ElementDraft("msDesc", [], attributes_of(root), marks)).build(root)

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

    def element(self, node: Node, row: Row, in_surrogates: bool = False) -> ElementDraft:
        outer = self._in_surrogates, self._raised
        self._in_surrogates |= in_surrogates
        draft = ElementDraft(row.element, [], attributes_of(node), is_inline=node.is_inline)
        draft.parsed = parsed_attributes(node)
        self._mark_kind(draft, node, row)
        self._in_surrogates |= row.element == "surrogates"
        self._raised |= node.kind is Kind.MARKUP and self._table.is_superscript(draft.get("rend") or draft.get("style"))
        if row.element in _UNITS:
            UnitBuilder(self, draft).build(node)
        elif row.shape == "list":
            draft.is_inline, draft.is_list = False, True
            draft.content = list(self._list_children(node))
            make_valid(draft)
        else:
            draft.content = [] if node.content == (row.shows,) else self.prose(node, row.joiner)
            if node.kind is Kind.COLLATION:
                draft.content += quire_elements(node)
            if self._shows_identifiers and not node.is_inline:
                draft.content += identifier_elements(node)
            # Only a unit has wrappers: anywhere else, what one says is plain prose.
            draft.is_valid = row.shape != "wrapper" and make_valid(draft).is_valid
        self._in_surrogates, self._raised = outer
        return draft

    def _mark_kind(self, draft: ElementDraft, node: Node, row: Row) -> None:
        """Add a type or a mark where the element's name alone would not read back as the same kind."""
        kind, aspect = node.kind, node.aspect
        if row.element in ("ref", "ptr") and not aspect:
            is_implied = kind is (Kind.DIGITAL_COPY if self._in_surrogates else Kind.LINK)
        else:
            is_implied = kind is row.kind and (
                aspect == row.aspect or (row.aspect == "name" and bool(node.get("source")))
            )
            is_implied = is_implied and (row.aspect != "name" or self._table.name_aspect(node.get("type")) == aspect)
        if is_implied and kind is not Kind.NOTE:
            return
        if row.element in self._table.typed and not draft.get("type"):
            if label := aspect or (None if kind in PIECES or kind is Kind.NOTE else _words_for(kind)):
                draft.attributes.append(("type", label))
            if (
                not aspect
                and not draft.get("n")
                and (field := node.get("source") or "").startswith(("marc", "unimarc"))
            ):
                draft.attributes.append(("n", field.partition(":")[2]))
        # A type says all there is to say of a note or a subfield.
        is_plain = kind in (Kind.NOTE, Kind.FIELD_PART) or (kind in PIECES and node.is_inline)
        if not is_implied and not (is_plain and row.element in ("note", "seg")):
            draft.marks += (kind_mark(kind, aspect),)

    def statements(self, node: Node) -> list[Node]:
        """What a list holds, with any words of its own as notes."""
        found = []
        for part in node.content:
            if isinstance(part, str):
                found += [Node(Kind.NOTE, (part,))] if any(map(str.isalnum, part)) else []
            elif part.kind is Kind.MARKUP:
                found.append(Node(Kind.NOTE, (part,)))
            elif part.placement is not Placement.DERIVED and not _is_only_codes(part):
                found.append(Node(part.kind, part.content, part.values) if part.is_inline else part)
        return found

    def _list_children(self, node: Node) -> list[ElementDraft]:
        statements = self.statements(node)
        drafts = [self.element(statement, self.row(statement)) for statement in statements]
        if node.kind is Kind.TEXT:
            for at, name in enumerate(statements):
                if name.kind is Kind.MENTION and drafts[at].name != "author" and ("role", "aut") in name.values:
                    drafts[at] = wrap_in(["author"], [drafts[at]])
                elif drafts[at].name == "term" and self._shows_identifiers:
                    drafts[at] = wrap_in(["index"], [drafts[at]])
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
        draft.marks += (APART,)
    if parent.is_inline or (draft.name == "note" and not (draft.marks or draft.get("type"))):
        return [draft]
    before = at > 0 and not any(isinstance(part, str) or part.is_inline for part in parent.content[at + 1 :])
    after = at + 1 < len(parent.content) and not before and at == 0
    return [" ", draft] if before else [draft, " "] if after else [draft]


def _is_only_codes(node: Node) -> bool:
    """A leader or a fixed field. The dates, places and languages in it are statements of their own."""
    return node.kind is Kind.CODED_DATA and not node.content


def _words_for(kind: Kind) -> str:
    name = kind.removeprefix("has")
    return name[0].lower() + name[1:]
