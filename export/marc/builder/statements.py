"""Writes the field for a single statement: a note, a transcription, a citation, a link or a subject."""

import re
from collections.abc import Iterator
from itertools import filterfalse
from textwrap import shorten

from pecia.export.marc.builder.draft import RecordDraft, Scope
from pecia.export.marc.builder.headings import authority_identifiers
from pecia.export.marc.builder.wording import bare_locus, is_apparatus, is_measure_of_mark, own_words, statement_text
from pecia.mappings.notation.collation import read_collation
from pecia.mappings.notation.concepts import concept_for, concepts_in
from pecia.mappings.notation.dates import find_date
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, Values, keys, values_of
from pecia.notation.dates import iso_year

_TRANSCRIBED = frozenset({Kind.INCIPIT, Kind.EXPLICIT, Kind.RUBRIC, Kind.FINAL_RUBRIC, Kind.COLOPHON})
_DATED = frozenset({Kind.PROVENANCE, Kind.BINDING, Kind.CUSTODY})
_BOUNDS = ("when", "notBefore", "notAfter")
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
    elif words or node.kind in (Kind.LAYOUT, Kind.HAND, Kind.DECORATION, Kind.WATERMARK, Kind.HERALDRY):
        draft.note(scope, kind, node.aspect, words, _values_not_in_wording(draft, node, words))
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


def _values_not_in_wording(draft: RecordDraft, node: Node, words: str) -> Values:
    """The values of a statement, less those that its words give."""
    if node.kind in _DATED:
        start, end = node.number("startYear"), node.number("endYear")
        worded = find_date(words)
        others = [pair for pair in node.values if pair[0] not in _BOUNDS]
        if (start, end) == (None, None) or (
            node.kind is not Kind.BINDING and (start, end) == (worded.earliest, worded.latest)
        ):
            return tuple(others)
        first, last = (None if year is None else iso_year(year) for year in (start, end))
        return values_of(others, when=first) if first == last else values_of(others, notBefore=first, notAfter=last)
    if node.kind is Kind.SUPPORT and (code := node.get("recordedMaterial")):
        return () if concept_for("material", code) in concepts_in("material", words) else node.values
    if node.kind in (Kind.DECORATION, Kind.STAMP, Kind.SEAL):
        terms = node.children(Kind.SUBJECT, Kind.STAMP)
        return values_of([*node.values, *(("key", key) for term in terms for key in term.get_all("key"))])
    if node.kind is Kind.DIMENSIONS:
        # The extent gives the size of the leaf and of the written area, which these figures must not outrank.
        sort = node.get("type") or "leaf"
        in_extent = any(keys.fold(sort) in sorts for sorts in load_table("codicology.toml")["dimensions"].values())
        return values_of(type=f"{sort}, {draft.words['as_recorded']}" if in_extent else sort)
    if node.kind is Kind.WATERMARK:
        return values_of(node.values, key=node.get("target"))
    if node.kind is Kind.HAND:
        scripts = (("recordedScript", inner.get("recordedScript")) for inner in node.children(Kind.SCRIPT))
        return values_of([*node.values, *scripts])
    return node.values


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
    source, location = statement_text(node, addresses=False), ""
    ranges = [own_words(part) for part in node.children(Kind.CITATION_PART) if part.aspect in ("scope", "citedRange")]
    if ranges and ranges[-1] and source.rstrip(". ").endswith(f" {ranges[-1].rstrip('. ')}"):
        at = source.rindex(ranges[-1].rstrip(". "))
        source, location = source[:at].rstrip(" ,"), source[at:]
    source = source or node.get("key") or ""
    draft.add("citation" if location else "wholeCitation", scope, source=source, location=location, targets=targets)


def _targets(node: Node) -> list[str]:
    target = node.get("target") or ""
    if node.kind is Kind.DIGITAL_COPY:
        return [target] if target else []
    return [address for address in target.split() if address.startswith(_WEB)]
