"""Reads pecia's own RDF exports: a file is split by record here, and each record is rebuilt in a worker."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import IO, Any

from lxml import etree

from pecia.errors import InputError, Problem, Rejection, ignore
from pecia.formats import triples
from pecia.formats.base import Editor, Format, Patched, ReadOptions, only_record, warn_about
from pecia.formats.lists import ListItem
from pecia.formats.parsed import Reading, claims_for, concept_entities, source_of
from pecia.graph import entities
from pecia.graph.rdf_import import (
    ExportedLinks,
    RecordText,
    SharedEntities,
    Spool,
    StrictReader,
    UserQuad,
    check_nesting,
    mentions_ontology,
)
from pecia.graph.stored import (
    NO_ORIGINAL,
    Blob,
    Claims,
    Description,
    Owner,
    ParsedList,
    ParsedRecord,
    Redaction,
    Source,
    claims_of,
)
from pecia.graph.to_rdf import to_rdf
from pecia.ingest.interpret import interpret
from pecia.ingest.items import RDF_SYNTAXES, GraphFile, Origin, Progress, Skipped, TableFile
from pecia.ingest.lists import parse_list
from pecia.ingest.unpack import Item
from pecia.ingest.xml import declared_encoding, parse_xml
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.model import Entity, Node, Record, keys
from pecia.text import text_of, to_utf8, wide_encoding

CONTAINER = NO_ORIGINAL

_SAFE_SEGMENT = re.compile(r"[A-Za-z0-9][\w.~-]{0,240}", re.ASCII)
_BYTES_FOR_ONE_OF_TEI = 8  # of N-Quads, that are as much work
_MOST_ERRORS_SHOWN = 50
_NOT_OURS = (
    "this RDF is not an export of pecia (it has no ms:Record), nor a SKOS list of names, arms, watermarks or "
    "ornaments. Other vocabularies, CIDOC CRM among them, are not read."
)


@dataclass(frozen=True, slots=True)
class RdfRecord:
    """One record of a file, with the entities that it reaches."""

    origin: Origin
    ordinal: int
    text: RecordText
    entities: tuple[Entity, ...]


@dataclass(frozen=True, slots=True)
class ParsedRdf:
    """What comes of a record, or of the rest of a file."""

    source: Source
    parsed: ParsedRecord | ParsedList | None
    user_quads: list[UserQuad]
    links: dict[str, tuple[str, str]] = field(default_factory=dict)  # by IRI: its base, and its N-Quads


class Rdf(Format):
    """pecia's own exports. It also holds every record that has no original: see `pecia.formats.triples`."""

    name = CONTAINER
    items = (RdfRecord,)
    keeps_original = False
    edited_suffix = ".json"

    def prepare(self, items: Iterable[Any], options: ReadOptions) -> Iterator[Any]:
        return _split_graphs(items)

    def cost(self, item: RdfRecord) -> int:
        return len(item.text.nquads) // _BYTES_FOR_ONE_OF_TEI

    def place_of(self, item: RdfRecord) -> str:
        return f"record {item.text.path}"

    def read(self, item: RdfRecord, profile: str | None, report: Callable[[Problem], None]) -> Iterator[ParsedRdf]:
        yield _read_record(item, warn_about(item.origin, report, f"record {item.text.path}, "))

    def read_document(self, document: bytes, source: Source) -> dict[int, Reading]:
        return {source.ordinal: Reading(triples.parse_document(document, source))}

    def read_list(self, document: bytes, source: Source, known: Claims) -> Claims:
        return known  # the entities of an export are read as they stand

    def patch(self, document: bytes, owners: Sequence[Owner], editor: Editor) -> Patched:
        return triples.patch(only_record(owners), editor)

    def lines(self, document: bytes) -> list[str]:
        return triples.lines(document)

    def revert(self, now: bytes, before: bytes, after: bytes) -> bytes | None:
        return None

    def redact(
        self, document: bytes, owners: Sequence[Owner], whole: Callable[[int], Record], drafts: list[int]
    ) -> Iterator[tuple[str, Redaction]]:
        record = only_record(owners)
        if redaction := triples.redact(document, record):
            yield record.path, redaction


FORMAT = Rdf()


def _split_graphs(items: Iterable[Item | Progress]) -> Iterator[Item | Progress | RdfRecord | ParsedRdf | ListItem]:
    """The same items, with each of our own RDF files in pieces."""
    progress = Progress(0, 0)
    for item in items:
        progress = item if isinstance(item, Progress) else progress
        if isinstance(item, TableFile) and item.syntax in RDF_SYNTAXES:
            item = GraphFile(item.origin, io.BytesIO(item.original), item.syntax, item.named)
        if not isinstance(item, GraphFile):
            yield item
            continue
        try:
            yield from _pieces(item, progress)
        except InputError as error:
            yield Rejection(item.origin.source, str(error))


def _pieces(graph: GraphFile, progress: Progress) -> Iterator[Problem | Progress | RdfRecord | ParsedRdf | ListItem]:
    file = _in_plain_utf8(graph)
    check_nesting(file, graph.syntax)
    with closing(Spool()) as spool:
        try:
            for position in spool.fill(file, graph.syntax) if mentions_ontology(file) else ():
                yield Progress(min(progress.done + position // 2, progress.total), progress.total)
            errors = [*spool.broken.values(), *spool.stray_lines]
        except InputError as error:
            if spool.bases:
                raise
            errors = [str(error)]
        if spool.bases:
            yield from _export_pieces(graph.origin, spool)
        else:
            yield _list_or_problem(graph, "".join(errors[:1]))


def _export_pieces(origin: Origin, spool: Spool) -> Iterator[Rejection | RdfRecord | ParsedRdf]:
    spool.sort()
    links = ExportedLinks(spool.outside, spool.bases)
    others = {iri: links.without_same_as(text) for iri, text in spool.outside.items() if iri not in links.found}
    shared = SharedEntities(others, spool.bases, spool.broken)
    errors = [*spool.stray_lines, *(f"{name}: {error}" for name, error in shared.errors.items())]
    yield from (Rejection(origin.source, error) for error in errors[:_MOST_ERRORS_SHOWN])
    if (more := len(errors) - _MOST_ERRORS_SHOWN) > 0:
        yield Rejection(origin.source, f"{more} more lines or subjects are damaged, and are not read")
    for ordinal, text in enumerate(spool.record_texts(), 1):
        try:
            reached = shared.reached_by(text.nquads)
            if text.error:
                raise InputError(text.error)
        except InputError as error:
            yield Rejection(origin.source, f"record {text.path}: {error}")
        else:
            yield RdfRecord(origin, ordinal, replace(text, nquads=links.without_same_as(text.nquads)), reached)
    source, listed = source_of(origin, 0, CONTAINER), None
    if uncited := shared.unreached():
        original = Blob.of("".join(map(entities.to_turtle, uncited)).encode())
        listed = ParsedList(keys.UNNAMED_CATALOGUE, source, claims_of(uncited), original)
    whole = {iri: (shared.base_of(iri), text) for iri, text in links.found.items() if iri not in spool.broken}
    yield ParsedRdf(source, listed, shared.user_quads, whole)


def _in_plain_utf8(graph: GraphFile) -> IO[bytes]:
    """XML with entities goes through the reader that limits them."""
    graph.file.seek(0)
    head = graph.file.read(MEGABYTE)
    graph.file.seek(0)
    wide = wide_encoding(head)
    if graph.syntax == "rdfxml":
        is_utf8 = not wide and (declared_encoding(head) or "utf-8").lower() in ("utf-8", "utf8")
        has_doctype = b"<!DOCTYPE" in head or b"RDF" not in head
        if has_doctype or not is_utf8:
            return io.BytesIO(etree.tostring(parse_xml(graph.file.read()), encoding="utf-8"))
    return io.BytesIO(to_utf8(graph.file.read())) if wide else graph.file


def _list_or_problem(graph: GraphFile, error: str) -> ListItem | Problem:
    """For a file that is no export of pecia. `error` is any that its syntax is already known to have."""
    graph.file.seek(0)
    data = graph.file.read(RECORD_BYTES + 1)
    try:
        if len(data) > RECORD_BYTES:
            raise InputError(f"RDF that is no export of pecia is over the limit of {RECORD_BYTES // MEGABYTE} MB")
        if parsed := parse_list(data, graph.origin.name, graph.syntax):
            return ListItem(graph.origin, data, graph.syntax, parsed)
        if graph.syntax != "rdfxml":
            text_of(data)  # an error of encoding is the better reason
        reason = _NOT_OURS
    except (InputError, ValueError) as fault:
        reason = str(fault)
    if graph.named or error:
        return Rejection(graph.origin.source, error or reason)
    return Skipped.of(graph.origin, _NOT_OURS)


def _read_record(item: RdfRecord, warn: Callable[[str], None]) -> ParsedRdf:
    reader = StrictReader(item.text, warn)
    record = reader.record()
    described = {key for entity in item.entities for key in entity.keys}
    if missing := reader.entity_keys - described:
        raise InputError(f"it points to {min(missing)}, which the file does not describe")
    record = _with_derived_values_checked(record, item.entities, warn)
    written = to_rdf(record)
    # The file's own entities stay as they are, so that none changes its IRI.
    new = (entity for entity in record.entities if not described.issuperset(entity.keys))
    claims = claims_of((*item.entities, *concept_entities(written.concepts - described))) | claims_for(tuple(new))
    path = "/".join(step if _SAFE_SEGMENT.fullmatch(step) else keys.segment(step) for step in item.text.path.split("/"))
    statements, source = Blob.of(written.turtle.encode()), source_of(item.origin, item.ordinal, CONTAINER)
    parsed = ParsedRecord(Description.of(record), source, statements, claims, statements, Blob.of(b""), "", path)
    return ParsedRdf(source, parsed, [UserQuad(item.text.base, str(quad)) for quad in reader.user_quads])


def _with_derived_values_checked(record: Record, described: Iterable[Entity], warn: Callable[[str], None]) -> Record:
    """The record as it stands if its derived values follow from its statements; otherwise with new ones."""
    stated = replace(record, root=triples.without_derived(record.root))
    again = interpret(stated, ignore, triples.listed_among(described))
    old, new = _compared_values(record.root), _compared_values(again.root)
    if old == new:
        return record
    names = ", ".join(sorted({f"ms:{name}" for name, _ in (old - new) + (new - old)}))
    warn(f"{names}: the file's values do not follow from the record's statements, and are derived again")
    return again


def _compared_values(root: Node) -> Counter[tuple[str, str]]:
    """Not links to entities, which have as many keys as linking gave them, nor labels, which may be the user's."""
    pairs = (pair for node in root.walk() for pair in node.values)
    return Counter(pair for pair in pairs if pair[0] != "label" and not entities.is_entity_link(pair[0]))
