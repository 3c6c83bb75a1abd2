"""Our own RDF exports into a store: a file is split by record here, and each record is rebuilt in a worker."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import IO, Any

from lxml import etree

from pecia.errors import InputError, Problem, Rejection
from pecia.formats import triples
from pecia.formats.base import Editor, Format, Patched, ReadOptions, only_record
from pecia.formats.exported_links import ExportedLinks
from pecia.formats.parsed import Reading, concept_entities, source_of
from pecia.graph import entities
from pecia.graph.rdf_import import Leftover, Mending, RecordText, SharedEntities, Spool, check_nesting, may_be_ours
from pecia.graph.stored import Blob, Claims, Description, Owner, ParsedList, ParsedRecord, Redaction, Source, claims_of
from pecia.graph.to_rdf import to_rdf
from pecia.ingest.authorities import is_authority_file
from pecia.ingest.items import RDF_SYNTAXES, GraphFile, Origin, Progress, Skipped, TableFile
from pecia.ingest.lists import looks_like_list
from pecia.ingest.unpack import Item
from pecia.ingest.xml import declared_encoding, parse_xml
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.model import Entity, Record, keys
from pecia.store.decisions import Decision
from pecia.text import text_of, to_utf8, wide_encoding

CONTAINER = "rdf"

_SAFE_SEGMENT = re.compile(r"[A-Za-z0-9][\w.~-]{0,240}", re.ASCII)
_BYTES_FOR_ONE_OF_TEI = 8  # of N-Quads, that are as much work
_MOST_FAULTS_SHOWN = 50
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
    is_sound: bool  # its file has no fault of syntax, so nothing of it can be missing


@dataclass(frozen=True, slots=True)
class ParsedRdf:
    """What comes of a record, or of the rest of a file."""

    source: Source
    arrival: ParsedRecord | ParsedList | None
    leftovers: list[Leftover]
    is_sound: bool = True
    links: tuple[Decision, ...] = ()


class Rdf(Format):
    """pecia's own exports. It also holds every record that has no original: see `pecia.formats.triples`."""

    name = CONTAINER
    items = (RdfRecord,)
    keeps_original = False

    def prepare(self, items: Iterable[Any], options: ReadOptions) -> Iterator[Any]:
        return _split_graphs(items)

    def cost(self, item: RdfRecord) -> int:
        return len(item.text.nquads) // _BYTES_FOR_ONE_OF_TEI

    def place_of(self, item: RdfRecord) -> str:
        return f"record {item.ordinal}"

    def read(self, item: RdfRecord, profile: str | None, report: Callable[[Problem], None]) -> Iterator[ParsedRdf]:
        yield read_rdf_record(item, report)

    def read_document(self, document: bytes, source: Source) -> dict[int, Reading]:
        return {source.ordinal: Reading(triples.parsed_in(document, source))}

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


def _split_graphs(items: Iterable[Item | Progress]) -> Iterator[Item | Progress | RdfRecord | ParsedRdf]:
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


def _pieces(graph: GraphFile, progress: Progress) -> Iterator[Item | Progress | RdfRecord | ParsedRdf]:
    origin, file = graph.origin, _in_plain_utf8(graph)
    check_nesting(file, graph.syntax)
    with closing(Spool()) as spool:
        if may_be_ours(file):
            for position in spool.fill(file, graph.syntax):
                yield Progress(min(progress.done + position // 2, progress.total), progress.total)
        if not spool.bases:
            yield _foreign(graph, spool.faults)
            return
        yield from (Rejection(origin.source, fault) for fault in spool.faults[:_MOST_FAULTS_SHOWN])
        if (more := len(spool.faults) - _MOST_FAULTS_SHOWN) > 0:
            yield Rejection(origin.source, f"{more} more statements are not read, for faults of syntax")
        warnings: list[str] = []
        links = ExportedLinks(spool.bases)
        shared = SharedEntities(links.others(spool.outside_records()), spool.bases, warnings.append)
        yield from (Problem(origin.source, warning) for warning in warnings)
        for ordinal, text in enumerate(map(links.record, spool.record_texts()), 1):
            yield RdfRecord(origin, ordinal, text, shared.reached_by(text.nquads), not spool.faults)
    source, listed = source_of(origin, 0, CONTAINER), None
    if uncited := shared.unreached():
        original = Blob.of("".join(map(entities.to_turtle, uncited)).encode())
        listed = ParsedList(keys.UNNAMED_CATALOGUE, source, claims_of(uncited), original)
    yield ParsedRdf(source, listed, shared.leftovers, links=tuple(links.found))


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


def _foreign(graph: GraphFile, faults: list[str]) -> TableFile | Problem:
    graph.file.seek(0)
    data = graph.file.read(RECORD_BYTES + 1)
    name = graph.origin.name
    if len(data) <= RECORD_BYTES and (looks_like_list(data, name) or is_authority_file(data, name, graph.syntax)):
        return TableFile(graph.origin, data, graph.syntax, graph.named)
    if len(data) > RECORD_BYTES and graph.named and not faults:
        faults = [f"RDF that is no export of pecia is over the limit of {RECORD_BYTES // MEGABYTE} MB"]
    elif graph.named and not faults:
        try:  # a fault of the file itself is the better reason
            (parse_xml if graph.syntax == "rdfxml" else text_of)(data)
        except ValueError as error:
            faults = [str(error)]
    if graph.named or faults:
        return Rejection(graph.origin.source, faults[0] if faults else _NOT_OURS)
    return Skipped.of(graph.origin, _NOT_OURS)


def read_rdf_record(item: RdfRecord, report: Callable[[Problem], None]) -> ParsedRdf:
    text = item.text

    def warn(message: str) -> None:
        report(Problem(item.origin.source, f"record {text.path}, {message}"))

    mending = Mending(text, warn)
    record = mending.record()
    lifted = to_rdf(record)
    described = {key for entity in item.entities for key in entity.keys}
    if missing := sorted(mending.entity_keys - described):
        warn(f"it points to {', '.join(missing[:5])}{' and more' * (len(missing) > 5)}, of which the file says nothing")
    claims = claims_of((*item.entities, *concept_entities(lifted.concepts - described)))
    path = "/".join(step if _SAFE_SEGMENT.fullmatch(step) else keys.segment(step) for step in text.path.split("/"))
    statements, source = Blob.of(lifted.turtle.encode()), source_of(item.origin, item.ordinal, CONTAINER)
    arrival = ParsedRecord(Description.of(record), source, statements, claims, statements, Blob.of(b""), "", path)
    return ParsedRdf(source, arrival, [Leftover(text.base, str(quad)) for quad in mending.own], item.is_sound)
