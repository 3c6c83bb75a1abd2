"""Writes the field for a single statement: a note, a transcription, a citation, a link or a subject."""

import re
from collections.abc import Iterator
from itertools import filterfalse
from textwrap import shorten

from pecia.export.display.attributes import attribute_text, unstated_layout
from pecia.export.display.style import Style
from pecia.export.marc.builder.draft import RecordDraft, Scope
from pecia.export.marc.builder.headings import authority_identifiers
from pecia.export.marc.builder.wording import bare_locus, is_apparatus, is_measure_of_mark, own_words, statement_text
from pecia.mappings.notation.collation import read_collation
from pecia.model import Kind, Node, Placement

_TRANSCRIBED = frozenset({Kind.INCIPIT, Kind.EXPLICIT, Kind.RUBRIC, Kind.FINAL_RUBRIC, Kind.COLOPHON})
_QUALIFIER = re.compile(r"[^:]{1,80}")
_WEB = ("http://", "https://")


def write_statement(draft: RecordDraft, scope: Scope, node: Node) -> None:
    kind = node.kind
    if kind in _TRANSCRIBED:
        _write_transcription(draft, scope, node)
    elif kind is Kind.BIBLIOGRAPHY and not node.wording:
        for entry in node.children():
            is_caption = entry.kind in (Kind.HEADING, Kind.NOTE)
            write_statement(draft, scope, Node(Kind.BIBLIOGRAPHY, (statement_text(entry),)) if is_caption else entry)
        return
    elif kind is Kind.CITATION:
        _write_citation(draft, scope, node)
        return
    elif kind in (Kind.DIGITAL_COPY, Kind.LINK) and (targets := _targets(node)):
        form = "copy" if kind is Kind.DIGITAL_COPY else "link"
        draft.add(form, scope, words=statement_text(node, addresses=False), target=targets)
    elif kind is Kind.SUBJECT:
        terms = [] if node.wording else list(node.children(Kind.SUBJECT))
        for term in terms or [node]:
            if words := statement_text(term, addresses=False):
                draft.add("subject", scope, term=words, identifiers=authority_identifiers(draft, term))
        return
    else:
        _write_note(draft, scope, node)
    write_nested_statements(draft, scope, node)


def write_nested_statements(draft: RecordDraft, scope: Scope, node: Node) -> None:
    """Repeat in fields of their own the statements in a sentence that could not be read back from its words."""
    for inner in _nested_statements(draft, node):
        write_statement(draft, scope, inner)


def _nested_statements(draft: RecordDraft, node: Node) -> Iterator[Node]:
    skipped = {Kind.TEXT, Kind.UNIT, Kind.CITATION, *draft.profile.lifted.get(node.kind, ())}
    if node.kind is Kind.SURROGATES:
        yield from (inner for inner in node.walk() if inner.kind is Kind.DIGITAL_COPY)
        return
    for child in node.children():
        if child.kind is node.kind or (child.kind is Kind.SUBJECT and not authority_identifiers(draft, child)):
            continue  # a countermark is part of its mark, and a marked word is no heading
        if child.kind in draft.profile.echoed:
            yield child
        elif child.kind not in skipped:
            yield from _nested_statements(draft, child)


def _write_note(draft: RecordDraft, scope: Scope, node: Node) -> None:
    lifted = draft.profile.lifted.get(node.kind, frozenset())
    kind = draft.profile.as_if.get(node.kind, node.kind)
    words = statement_text(node, {*lifted, Kind.TEXT, Kind.UNIT})
    if node.kind is Kind.NOTE and node.get("type") and (source := node.get("source") or "").startswith("table:"):
        words = f"{source.partition(':')[2]}: {words}"  # a cell means little without its heading
    if node.is_inline:
        words = words.rstrip(" .,;:")  # as the sentence that it repeats may lose its last stop
    if node.kind is Kind.FORM and not words:
        draft.note(scope, kind, None, node.get("recordedForm") or "")
    elif words := _with_attributes(node, words):
        draft.note(scope, kind, node.aspect, words, node.values)
    if figures := "; ".join(
        filter(None, (statement_text(part) for part in node.children() if is_measure_of_mark(node, part)))
    ):
        draft.note(scope, Kind.MEASURE, None, figures, qualifier=shorten(words.replace(":", ""), 60, placeholder=" …"))
    if node.kind is Kind.COLLATION and not _gives_quires(node, words):
        for inner in node.children(Kind.COLLATION, Kind.CATCHWORDS, Kind.SIGNATURES):
            _write_note(draft, scope, inner)
    for inner in node.children(*lifted) if lifted else ():
        write_statement(draft, scope, inner)


def _gives_quires(collation: Node, words: str) -> bool:
    """Whether the words alone, without the markup that sets the formula apart, read as the same quires."""
    if not any(collation.children(Kind.COLLATION, Kind.CATCHWORDS, Kind.SIGNATURES)):
        return True
    sizes = [quire.number("quireSize") for quire in collation.children(Kind.QUIRE)]
    return sizes == [quire.size for quire in read_collation(words).quires]


def _with_attributes(node: Node, words: str) -> str:
    """The words of a statement, with the columns and lines that they lack; or else its attributes in words."""
    if node.kind is Kind.LAYOUT and (counts := unstated_layout(node, Style())):
        return f"{words.rstrip('.;, ')}; {counts}." if words else counts
    return words or attribute_text(node, Style())


def _write_transcription(draft: RecordDraft, scope: Scope, node: Node) -> None:
    """The words of the book stand alone after the label; leaves go in the label, and remarks in notes."""
    loci = ", ".join(filter(None, map(bare_locus, node.children(Kind.LOCUS))))
    fits = _QUALIFIER.fullmatch(loci)
    draft.note(scope, node.kind, None, own_words(node, *([Kind.LOCUS] if fits else [])), qualifier=loci if fits else "")
    write_nested_notes(draft, scope, node)


def write_nested_notes(draft: RecordDraft, scope: Scope, node: Node) -> None:
    """Write as notes the statements that stand apart in a name, a title or a transcription."""
    for child in filterfalse(is_apparatus, node.children()):
        if child.placement is Placement.APART and child.kind not in (Kind.TEXT, Kind.UNIT, Kind.LOCUS):
            draft.note(scope, Kind.NOTE, None, statement_text(child))
        elif child.is_inline:
            write_nested_notes(draft, scope, child)


def _write_citation(draft: RecordDraft, scope: Scope, node: Node) -> None:
    targets = [target for inner in node.walk() for target in _targets(inner)]
    source, location = citation_parts(node, statement_text(node, addresses=False))
    draft.add("citation" if location else "wholeCitation", scope, source=source, location=location, targets=targets)


def citation_parts(citation: Node, words: str) -> tuple[str, str]:
    """The work, and the place in it if the words end with that."""
    ranges = [
        own_words(part) for part in citation.children(Kind.CITATION_PART) if part.aspect in ("scope", "citedRange")
    ]
    if ranges and ranges[-1] and words.rstrip(". ").endswith(f" {ranges[-1].rstrip('. ')}"):
        at = words.rindex(ranges[-1].rstrip(". "))
        return words[:at].rstrip(" ,"), words[at:]
    return words, ""


def _targets(node: Node) -> list[str]:
    target = node.get("target") or ""
    if node.kind is Kind.DIGITAL_COPY:
        return [target] if target else []
    return [address for address in target.split() if address.startswith(_WEB)]
