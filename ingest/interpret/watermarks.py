"""Finds the watermarks of a unit, in marked statements and in prose."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pecia.ingest.interpret.emblems import cited_mark, listed_key, marks_at
from pecia.ingest.interpret.facts import (
    Pairs,
    StatementIndex,
    StatementSpan,
    kinds_in_table,
    leaves_label,
    short_label,
    spans_in,
)
from pecia.ingest.interpret.names import EntityCollector
from pecia.mappings.notation.watermarks import (
    LAST_YEAR,
    Mark,
    find_watermarks,
    may_mention_watermarks,
    read_watermark,
    stands_on,
)
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind, Kind, Node, Placement, keys, values_of

_POINTERS = ("key", "authorityId", "target")
_OPENING_BRACKET = re.compile(r"^(\([^\W\d][^()\n]+\)):? ?\Z", re.MULTILINE)
_OPENING_LEAVES = re.compile(r"^([^\W\d]{1,6}\.? ?\d[\drv ,–-]*):[^\d\n]*\Z", re.MULTILINE)
_SENTENCE_SO_FAR = re.compile(r"(?:[^.;\n]|\.(?! [A-Z]))*\Z")
_HEADING_REACH = 200
_QUALIFIER_REACH = 30  # characters around an element in which "cf." or "is similar" may stand


def watermark_occurrences(index: StatementIndex, names: EntityCollector) -> list[Node]:
    """One node for each watermark, in the record's order."""
    found: list[Node] = []
    usual, others = kinds_in_table("watermarks"), kinds_in_table("watermarks", "if_described")
    passages = [passage for part in index.with_texts() for passage in part.passages]
    if not any(part.has(Kind.WATERMARK) for part in index.with_texts()):
        prose = [statement.wording for statement, topic in passages if topic in usual or topic in others]
        if not may_mention_watermarks("\n".join(prose)):
            return found
    for statement, topic in passages:
        if topic in usual or (statement.kind is Kind.WATERMARK and topic is not Kind.BINDING):
            found += _occurrences(statement, names, must_describe=False)
        elif topic in others:
            found += _occurrences(statement, names, must_describe=True)
    # "Paper with watermarks" is a watermark only where the record says no more.
    described = [node for node in found if any(name not in ("label", "locus", "parsed") for name, _ in node.values)]
    marked = [node for node in found if node in described or not node.get("parsed")] if found else []
    return list(dict.fromkeys(marked or found[:1]))


def _occurrences(statement: Node, names: EntityCollector, must_describe: bool) -> Iterator[Node]:
    is_marked = statement.kind is Kind.WATERMARK
    text = statement.wording
    marks = list((read_watermark if is_marked else find_watermarks)(text).marks)
    if not marks and not is_marked and not any(node.kind is Kind.WATERMARK for node in statement.walk()):
        return
    inner = ([StatementSpan(statement, 0, len(text))] if is_marked else []) + list(spans_in(statement))
    elements = [placed for placed in inner if placed.node.kind is Kind.WATERMARK]
    worded = [element for element in elements if element.node.is_inline or element.node is statement]
    # Prose that runs from one element into the next is not one description.
    marks = [mark for mark in marks if sum(each.overlaps(mark.start, mark.end) for each in worded[is_marked:]) < 2]
    for element in worded:
        marks = _add_marked_watermark(marks, element, text)
    for term in (placed for placed in inner if placed.node.kind is Kind.SUBJECT):
        marks = _join_marks(marks, term, text)
    for mark in sorted(marks, key=lambda mark: mark.start):
        within = [placed.node for placed in inner if placed.overlaps(mark.start, mark.end)]
        pairs = _mark_values(mark, within, names)
        if not pairs and must_describe:
            continue
        loci = [node.wording for node in within if node.kind is Kind.LOCUS]
        pairs.append(("locus", leaves_label(loci) or _leaves(mark, text)))
        pairs.append(("standsOn", mark.stands_on or (stands_on(_lead(mark, text)) if len(marks) == 1 else None)))
        if not any(node.kind is Kind.WATERMARK and _says_something(mark, node) for node in within):
            pairs.append(("parsed", "hasWatermark"))
        label = short_label(mark.wording) or "watermark"
        yield Node(
            Kind.WATERMARK_OCCURRENCE,
            tuple(_attestations(mark, within, pairs)),
            values_of(pairs, label=label),
            Placement.DERIVED,
        )


def _attestations(mark: Mark, within: list[Node], pairs: Pairs) -> Iterator[Node]:
    """The years and places that are quoted for the marks cited, in words or else as marked dates."""
    for each in mark.attestations:
        marks = [cited_mark(reference).keys[0] for reference in each.references]
        yield _attestation(marks, each.earliest, each.latest, each.places)
    linked = [key for name, key in pairs if name in ("identicalMark", "similarMark")]
    if linked and not mark.attestations:
        dates = [node for node in within if node.kind is Kind.DATE and node.aspect != "origin"]
        years = [year for node in dates for name in ("startYear", "endYear") if (year := node.number(name))]
        if years and max(years) <= LAST_YEAR:
            places = [node.wording for node in within if node.kind is Kind.MENTION and node.aspect == "place"]
            yield _attestation(linked, min(years), max(years), places)


def _attestation(marks: Iterable[object], earliest: int, latest: int, places: Sequence[str]) -> Node:
    pairs = [*(("attestedMark", key) for key in marks), *(("attestedAt", place) for place in places)]
    years = str(earliest) if earliest == latest else f"{earliest}–{latest}"
    label = f"{', '.join(dict.fromkeys(places))} {years}".strip()
    values = values_of(pairs, attestedFrom=earliest, attestedTo=latest, label=label)
    return Node(Kind.ATTESTATION, (), values, Placement.DERIVED)


def _lead(mark: Mark, text: str) -> str:
    """The words of the mark's sentence that stand before it."""
    found = _SENTENCE_SO_FAR.search(text, max(0, mark.start - _HEADING_REACH), mark.start)
    return found[0] if found else ""


def _add_marked_watermark(marks: list[Mark], element: StatementSpan, text: str) -> list[Mark]:
    """An element may hold a whole description, or only a word of the sentence that gives it."""
    around = [mark for mark in marks if element.overlaps(mark.start, mark.end)]
    own = [
        replace(mark, start=mark.start + element.start, end=mark.end + element.start)
        for mark in read_watermark(element.node.wording).marks
    ]
    if not own and not around and any(map(element.node.get, _POINTERS)):
        return [*marks, Mark("", element.start, element.end)]
    if around and (
        _detail_count(around) > _detail_count(own) or (not _detail_count(own) and len(element.node.wording.split()) < 3)
    ):
        return marks
    return [mark for mark in marks if mark not in around] + [_with_outer_qualifier(mark, text) for mark in own]


def _join_marks(marks: list[Mark], term: StatementSpan, text: str) -> list[Mark]:
    """A term such as "Hand; flower" names the parts of one mark."""
    parts = [mark for mark in marks if term.overlaps(mark.start, mark.end)]
    if len(parts) < 2:
        return marks
    start, end = min(mark.start for mark in parts), max(mark.end for mark in parts)
    motifs = dict.fromkeys(motif for mark in parts for motif in mark.motifs)
    references = dict.fromkeys(cited for mark in parts for cited in mark.references)
    whole = replace(
        parts[0], wording=text[start:end], start=start, end=end, motifs=tuple(motifs), references=tuple(references)
    )
    whole = replace(whole, attestations=tuple(each for mark in parts for each in mark.attestations))
    return [*(mark for mark in marks if mark not in parts), whole]


def _leaves(mark: Mark, text: str) -> str:
    """The word for leaves may be one that only descriptions of watermarks use."""
    cited = (mark.locus or _heading(mark, text)).split("; ")
    return leaves_label(cited) or leaves_label(each.partition(" ")[2] for each in cited if mark.locus)


def _heading(mark: Mark, text: str) -> str:
    """The leaves with which the mark's line opens: "(fols. 2, 4)" or "Fols. 50–82:"."""
    start = max(0, mark.start - _HEADING_REACH)
    found = _OPENING_BRACKET.search(text, start, mark.start) or _OPENING_LEAVES.search(text, start, mark.start)
    return found[1] if found else ""


def _with_outer_qualifier(mark: Mark, text: str) -> Mark:
    """In "cf. <watermark>Briquet 1324</watermark>" the word that denies identity is outside the element."""
    if all(reference.match == "similar" for reference in mark.references):
        return mark
    context = read_watermark(text[max(0, mark.start - _QUALIFIER_REACH) : mark.end + _QUALIFIER_REACH]).references
    likenesses = {replace(cited, match="identical"): cited for cited in context if cited.match == "similar"}
    return replace(mark, references=tuple(likenesses.get(cited, cited) for cited in mark.references))


def _detail_count(marks: list[Mark]) -> int:
    return sum(bool(mark.motifs) + len(mark.references) + len(mark.attestations) for mark in marks)


def _says_something(mark: Mark, element: Node) -> bool:
    return bool(mark.motifs or mark.references) or len(element.wording.split()) > 2


def _mark_values(mark: Mark, within: list[Node], names: EntityCollector) -> Pairs:
    pairs: Pairs = [("motif", motif) for motif in mark.motifs]
    pairs += [("countermarkMotif", motif) for motif in mark.countermark_motifs]
    pairs += [("countermark", short_label(mark.countermark))] if mark.countermark else []
    pairs += [("twin", "true")] if mark.is_twin else []
    matches = {names.add(cited_mark(reference)): reference.match for reference in mark.references}
    for node in within:
        for pointer in (value for name, value in node.values if name in _POINTERS):
            is_own = node.kind is Kind.WATERMARK
            if (is_own or "://" in pointer) and (cited := marks_at(pointer)):
                # A link is there to be looked at; only the words around it can say that the mark is the same.
                for entity in cited:
                    matches.setdefault(names.add(entity), "identical" if is_own else "similar")
            elif is_own and (key := listed_key(keys.MARK, names.catalogue, pointer)):
                matches[names.add(Entity(EntityKind.MARK, (key,), short_label(node.wording) or pointer))] = "identical"
            elif _points_into_a_list(node, pointer) and (key := listed_key(keys.MARK, names.catalogue, pointer)):
                # The words describe this one watermark, so they cannot name a class that other books share.
                design = Entity(EntityKind.DESIGN, (key,), f"Class {re.split('[#:]', pointer)[-1]}")
                pairs.append(("showsDesign", names.add(design)))
    return pairs + [(f"{match}Mark", key) for key, match in matches.items()]


def _points_into_a_list(node: Node, pointer: str) -> bool:
    if node.kind is not Kind.LINK or "://" in pointer:
        return node.kind is Kind.SUBJECT
    words = keys.fold(f"{pointer} {node.get('type') or ''}").split()
    return any(word.startswith(tuple(load_table("codicology.toml")["watermarks"]["list_stems"])) for word in words)
