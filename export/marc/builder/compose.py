"""Writes fields for the statements that have none yet, linked to the unit or the text that they are about."""

from collections.abc import Sequence
from itertools import filterfalse

from pecia.export.marc.builder import production
from pecia.export.marc.builder.draft import BOOK, RecordDraft, Scope
from pecia.export.marc.builder.headings import (
    HeadingWriter,
    authority_identifiers,
    heading_for,
    is_author,
    write_cited_works,
)
from pecia.export.marc.builder.holdings import first_identifier, write_holding
from pecia.export.marc.builder.source_fields import source_of
from pecia.export.marc.builder.statements import write_nested_notes, write_nested_statements, write_statement
from pecia.export.marc.builder.wording import (
    PARTS,
    UNIFORM_TYPES,
    adds_words,
    bare_locus,
    is_apparatus,
    own_words,
    parts_in,
    statement_text,
)
from pecia.model import Kind, Node, Placement

_LONGEST_BARE_NUMBER = 4


class StatementComposer:
    def __init__(self, draft: RecordDraft) -> None:
        self._draft = draft
        self._root = draft.record.root
        # A linked unit would undo the main text of a record that was read without any.
        self._links = not draft.restored or not any(text.aspect == "main" for text in self._root.children(Kind.TEXT))
        parts = list(parts_in(self._root))
        self._sole_text = parts[0] if len(parts) == 1 and not draft.restored else None

    def describe(self) -> None:
        self._describe(self._root, BOOK, is_new=not self._draft.restored)

    def _describe(self, part: Node, scope: Scope, is_new: bool) -> None:
        """Write the fields of a book, a unit or a text. `is_new` means that none of its fields has been written."""
        draft = self._draft
        statements = [
            node
            for node in filterfalse(is_apparatus, part.children())
            if node.placement is not Placement.DERIVED and node.kind not in PARTS and not self._was_read(node)
        ]
        headings = HeadingWriter(draft, scope)
        if part.kind is not Kind.TEXT:
            statements = self._write_production(part, scope, statements, headings, is_new)
        if is_new:
            in_headings = [node for head in part.children(Kind.HEADING) for node in head.children(Kind.LANGUAGE)]
            production.write_languages(draft, scope, part, [*part.children(Kind.LANGUAGE), *in_headings])
        shelfmark = part.get("shelfmark") or first_identifier(part)
        for node in statements:
            if node.kind is Kind.HOLDING:
                write_holding(draft, scope, node, shelfmark, headings)
                continue
            headings.gather(node, names_author=node.kind in (Kind.MENTION, Kind.RESPONSIBILITY))
            self._write(part, scope, node, is_new)
            if part.kind is Kind.TEXT:
                write_cited_works(draft, scope, node)
        headings.write(wants_main_entry=part is self._sole_text)
        numbers = {Kind.UNIT: 0, Kind.TEXT: 0}
        for inner in parts_in(part):
            numbers[inner.kind] += 1
            self._write_part(inner, scope, numbers[inner.kind])

    def _was_read(self, node: Node) -> bool:
        """Whether a statement came from this format, and so has its field already."""
        return bool(self._draft.restored) and source_of(self._draft.profile, node) is not None

    def _write_production(
        self, unit: Node, scope: Scope, statements: Sequence[Node], headings: HeadingWriter, is_new: bool
    ) -> list[Node]:
        """Writes the origin and the extent, and gives the statements that are left."""
        draft = self._draft
        origins = [node for node in statements if _states_origin(node)]
        extents = [node for node in statements if node.kind is Kind.EXTENT]
        if is_new or origins:
            production.write_years(
                draft, scope, *(production.own_number(unit, n) for n in ("earliestYear", "latestYear"))
            )
            production.write_origin(draft, scope, origins)
            places = unit.own("originPlace")
            for node in (node for whole in ([unit] if is_new else origins) for node in whole.walk()) if places else ():
                if node.kind is Kind.MENTION and node.get("refersTo") and node.names_one_of(places):
                    headings.add_origin(node)
        if is_new or extents:
            production.write_extent(draft, scope, unit, extents)
        size = production.size_statement(draft, unit.own)
        for node in (*origins, *extents):
            headings.gather(node, names_author=False)
            write_nested_statements(draft, scope, node)
        lifted = [inner for node in extents for inner in node.children(*draft.profile.lifted[Kind.EXTENT])]
        written = set(map(id, (*origins, *extents)))
        return [node for node in lifted if adds_words(statement_text(node), size)] + [
            node for node in statements if id(node) not in written
        ]

    def _write(self, part: Node, scope: Scope, node: Node, is_new: bool) -> None:
        draft = self._draft
        is_listed = is_new and part.kind in PARTS  # in the field that opens the part
        if node.kind is Kind.TITLE:
            found = authority_identifiers(draft, node)
            if part.kind is Kind.TEXT and scope.link and (found or node.get("type") in UNIFORM_TYPES):
                draft.add("work", scope, title=own_words(node, Kind.LOCUS), identifiers=found)
            elif not (is_new and (part.kind is Kind.TEXT or own_words(node) == _title(part))):
                draft.add("otherTitle", scope, title=own_words(node))
            write_nested_notes(draft, scope, node)
            for locus in node.children(Kind.LOCUS) if any(part.children(Kind.LOCUS)) else ():
                draft.note(scope, Kind.NOTE, None, f"{own_words(node, Kind.LOCUS)}: {bare_locus(locus)}")
        elif node.kind is Kind.LOCUS and is_listed:
            write_nested_notes(draft, scope, node)
        elif node.kind is Kind.MENTION:
            is_written = is_listed and part.kind is Kind.TEXT and is_author(node)
            if is_written or (node.get("refersTo") and not adds_words(node.wording, heading_for(draft, node))):
                write_nested_notes(draft, scope, node)
            else:
                write_statement(draft, scope, node)
        elif node.kind is Kind.HEADING and is_new and not adds_words(statement_text(node), _title(part)):
            write_nested_statements(draft, scope, node)
        elif node.kind is not Kind.IDENTIFIER or node.wording != draft.record.identifier:
            write_statement(draft, scope, node)

    def _write_part(self, part: Node, scope: Scope, position: int) -> None:
        """Write the field that declares a unit or a text, and then the fields about it."""
        draft = self._draft
        if self._was_read(part) or (draft.restored and part.aspect == "main"):
            field = draft.restored.get(part.number("fieldNumber") or 0)
            link = (field.get(draft.links.code) or "") if field else ""
            label = part.get("number") if part.kind is Kind.UNIT else None
            label = f"{draft.words['unit']} {label}" if link and label and label.isdecimal() else label
            is_linked = bool(draft.links.pattern.fullmatch(link))
            inner = Scope(link if is_linked else scope.link, label or ("" if is_linked else scope.label), scope.path)
            self._describe(part, inner, is_new=False)
            return
        needs_link = part.kind is Kind.TEXT and any(n.kind not in (Kind.TITLE, Kind.LOCUS) for n in part.children())
        link = draft.new_link() if self._links or needs_link else ""
        number = part.get("number")
        loci = [_locus_words(locus) for locus in part.children(Kind.LOCUS)]
        if part.kind is Kind.UNIT:
            word = draft.words["fragment" if part.aspect == "fragment" else "unit"]
            shelfmark = first_identifier(part)
            if link:
                label = f"{word} {number}" if number else word
                draft.add("unit", scope, link, label=label, title=_title(part), loci=loci, shelfmark=shelfmark)
            is_distinctive = link and shelfmark and len(shelfmark) > _LONGEST_BARE_NUMBER
            inner = Scope(link, str(shelfmark) if is_distinctive else f"{word} {shelfmark or number or position}")
        else:
            titles = [own_words(title, Kind.LOCUS) for title in part.children(Kind.TITLE)]
            loci = loci or [_locus_words(locus) for locus in _loci_in_titles(part)]
            authors = [own_words(name) for name in part.children(Kind.MENTION) if is_author(name)]
            path = f"{scope.path}.{position}".lstrip(".")
            supplied = None if any(map(str.strip, (*loci, *titles, *authors))) else f"[{path}]"
            label = f"{number.rstrip('.')}." if number else supplied
            draft.add("text", scope, link, label=label, loci=loci, titles=titles, authors=authors)
            name = f"{draft.words['text']} {path}"
            unit_label = scope.label.rpartition(", ")[0] if scope.path else scope.label
            named = f"{unit_label}, {name.lower()}" if unit_label else name
            inner = Scope(link, "" if part is self._sole_text else named, path)
        self._describe(part, inner, is_new=True)


def _locus_words(locus: Node) -> str:
    return bare_locus(locus) or "-".join(dict.fromkeys(filter(None, map(locus.get, ("from", "to")))))


def _states_origin(node: Node) -> bool:
    return node.kind is Kind.ORIGIN or node.aspect == "origin" or (node.kind is Kind.PUBLICATION and not node.aspect)


def _title(part: Node) -> str:
    if part.kind is Kind.UNIT:
        return next((own_words(heading) for heading in part.children(Kind.HEADING)), "")
    return "" if part.kind is Kind.TEXT else part.get("title") or ""


def _loci_in_titles(text: Node) -> list[Node]:
    return [locus for title in text.children(Kind.TITLE) for locus in title.children(Kind.LOCUS)]
