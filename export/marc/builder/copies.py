"""The copies of a printed book and its fingerprint, written in another format of MARC than they were read from."""

from collections.abc import Sequence
from dataclasses import replace

from pecia.export.marc.builder.draft import Draft, Scope
from pecia.export.marc.builder.headings import Headings
from pecia.export.marc.builder.holdings import first_number, write_holding
from pecia.export.marc.builder.prose import prose
from pecia.export.marc.builder.statements import write_statement
from pecia.mappings.marc.copies import CopyFields, copy_forms, decoded_words, filled
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node


def with_fields(fields: list[Field], new: list[Field]) -> tuple[Field, ...]:
    """The fields keep their order; a new one follows the last whose tag is not higher."""
    for field in sorted(new, key=lambda field: field.tag):
        after = max((at for at, other in enumerate(fields) if other.tag <= field.tag), default=-1)
        fields.insert(after + 1, field)
    return tuple(fields)


def write_copies(draft: Draft, scope: Scope, statements: Sequence[Node]) -> list[Node]:
    """Writes what is about one copy, or ties a part to its host, and gives the statements that are left."""
    root = draft.record.root
    if root.kind not in (Kind.PRINTED_BOOK, Kind.COMPONENT_PART) or draft.restored:
        return list(statements)
    writer = _CopyWriter(draft, scope)
    left = [node for node in statements if not writer.writes(node)]
    writer.write_headings()
    return left


class _CopyWriter:
    def __init__(self, draft: Draft, scope: Scope) -> None:
        self._draft, self._scope, self._root = draft, scope, draft.record.root
        self._forms = copy_forms(draft.profile.format)
        copies = (copy for edition in self._root.children(Kind.OF_EDITION) for copy in edition.children(Kind.COPY))
        self._copies = {copy.get("copyKey"): copy for copy in copies}
        self._headings: dict[tuple[str, str], Headings] = {}  # a name gets one for each copy that it is tied to

    def writes(self, node: Node) -> bool:
        draft, start = self._draft, len(self._draft.fields)
        if node.kind is Kind.RELATED_ITEM and node.aspect == "host" and self._root.get("hostIdentifier"):
            draft.fields.append(self._host(node))
            return True
        copy, name = self._copies.get(node.get("copyKey")), _part(node, "5")
        if node.kind is Kind.HOLDING and copy:
            if self._is_repeated(node):
                return True
            write_holding(
                draft, self._scope, node, first_number(Node(Kind.UNIT, (node,))), Headings(draft, self._scope)
            )
            return True
        library, _, shelfmark = _words(name).partition(":")
        if copy and (name or len(self._copies) > 1):
            library, shelfmark = copy.get("holderCode") or "", copy.get("shelfmark") or ""
        mark = library.strip(), shelfmark.strip()
        if fingerprint := node.get("fingerprint"):
            form = filled(self._forms["fingerprint"], words=fingerprint, system=node.get("fingerprintSystem") or "")
            draft.fields.append(form)
        elif decoded := decoded_words(node):
            draft.fields.append(filled(self._forms["note" if copy else "editionNote"], words=decoded))
        elif not (name or copy):
            return False
        elif node.kind is Kind.NOTE:
            draft.fields.append(filled(self._forms["note"], words=prose(_unmarked(node, shelfmark))))
        else:
            self._headings.setdefault(mark, Headings(draft, self._scope)).gather(node, names_author=False)
            if node.kind is not Kind.MENTION or not node.get("refersTo"):
                write_statement(draft, self._scope, _unmarked(node, shelfmark))
        self._mark(start, *mark)
        return True

    def write_headings(self) -> None:
        for mark, headings in self._headings.items():
            start = len(self._draft.fields)
            headings.write(wants_main_entry=False)
            self._mark(start, *mark)

    def _mark(self, start: int, library: str, shelfmark: str) -> None:
        fields = self._draft.fields
        fields[start:] = map(CopyFields(self._forms, library, shelfmark).marked, fields[start:])

    def _is_repeated(self, holding: Node) -> bool:
        """A holding that was only made of a $5 needs no field where the copy has one."""
        key = holding.get("copyKey")
        others = (other for other in self._root.children(Kind.HOLDING) if other.get("copyKey") == key)
        return not holding.get("fieldNumber") and any(other.get("fieldNumber") for other in others)

    def _host(self, link: Node) -> Field:
        titles = (node.wording for node in link.walk() if node.kind is Kind.TITLE or node.aspect == "title")
        number, place = self._root.get("hostIdentifier") or "", self._root.get("placeInHost") or ""
        field = filled(self._forms["host"], identifier=number, title=next(filter(None, titles), ""), place=place)
        # The tag of an embedded field stands before its indicators, and a blank one has to be written.
        return replace(field, subfields=tuple((c, t.replace("#", " ") if c == "1" else t) for c, t in field.subfields))


def _part(statement: Node, code: str) -> Node | None:
    source = f"{statement.get('source')}${code}"
    return next((part for part in statement.children() if part.get("source") == source), None)


def _unmarked(statement: Node, shelfmark: str) -> Node:
    """A statement without the subfields that name its copy."""
    part = _part(statement, "3")
    naming = (_part(statement, "5"), part if _words(part) == shelfmark else None)
    kept = (each for each in statement.content if not any(each is name for name in naming))
    return statement.with_content(each if isinstance(each, str) else _unmarked(each, shelfmark) for each in kept)


def _words(part: Node | None) -> str:
    return part.wording if part else ""
