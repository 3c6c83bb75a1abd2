"""From one piece of input to what the store takes. This is the part of an ingest that runs on all cores."""

import gc
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import PurePosixPath

from pecia.catalogue.ingest.authority_import import ParsedAuthority
from pecia.errors import InputError, Problem, Rejection, our_fault
from pecia.formats.concepts import concept_entities
from pecia.formats.rdf import CONTAINER, ParsedRdf, RdfRecord, read_rdf_record
from pecia.formats.tables import TableRecord
from pecia.graph import entities
from pecia.graph.stored import Blob, Description, ParsedList, ParsedRecord, Source, claims_of
from pecia.graph.to_rdf import concepts_among, to_rdf
from pecia.ingest.authorities import agency_of, is_authority_file, read_authority_file, read_authority_record
from pecia.ingest.interpret import interpret
from pecia.ingest.items import (
    AuthorityItem,
    FileEnd,
    GraphFile,
    MarcItem,
    Origin,
    PccItem,
    Progress,
    Skipped,
    TableFile,
    TeiDocument,
)
from pecia.ingest.lists import looks_like_list, read_list
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.pcc import read_pcc
from pecia.ingest.pointers import faults_in, faults_of
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import Item
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.pcc import FORMAT as PCC
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.sheet import Sheet
from pecia.mappings.profiles.detection import marc_profile_for, tei_profile_for
from pecia.model import Entity, Record, keys

Piece = Item | Progress | RdfRecord | ParsedRdf | TableRecord
Read = ParsedRecord | ParsedList | ParsedAuthority | ParsedRdf | FileEnd | Problem | Progress

_NOTHING = Blob.of(b"")
_POINTER = re.compile(r'ms:(?:key|authorityId) "([^"]+)"')


@dataclass(frozen=True, slots=True)
class Batch:
    profile: str | None
    items: list[Piece] = field(default_factory=list)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Records are trees without cycles, and looking for cycles among them takes a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_batch(batch: Batch) -> list[Read]:
    results: list[Read] = []
    for item in batch.items:
        if isinstance(item, Problem | Progress | FileEnd | ParsedRdf):
            results.append(item)
            continue
        where = f"record {item.ordinal}: " if isinstance(item, MarcItem | AuthorityItem | RdfRecord) else ""
        where = f"{item.book.where}: " if isinstance(item, TableRecord) else where
        try:
            results += list(Reader(item.origin, batch.profile, results.append).read(item))
        except InputError as error:
            results.append(Rejection(item.origin.source, f"{where}{error}"))
        except Exception as error:
            results.append(Rejection(item.origin.source, where + our_fault(error)))
    return results


class Reader:
    def __init__(self, origin: Origin, profile: str | None, report: Callable[[Problem], None]) -> None:
        self._origin = origin
        self._profile = profile
        self._report = report
        self.last_record: tuple[Record, ...] = ()  # of the arrival just given: as stated, and as interpreted

    def read(
        self, item: TeiDocument | PccItem | MarcItem | AuthorityItem | TableFile | GraphFile | RdfRecord | TableRecord
    ) -> Iterator[Read]:
        if isinstance(item, PccItem):
            return self._pcc(item)
        if isinstance(item, TableRecord):
            return self._row(item)
        if isinstance(item, RdfRecord):
            return iter([read_rdf_record(item, self._report)])
        if isinstance(item, TeiDocument):
            return self._tei(item)
        if isinstance(item, TableFile):
            return self._table(item)
        if isinstance(item, AuthorityItem):
            return self._authority(item)
        return self._marc(item) if isinstance(item, MarcItem) else iter(())

    def _warn(self, message: str) -> None:
        self._report(Problem(self._origin.source, message))

    def _warn_of(self, record: str) -> Callable[[str], None]:
        return lambda message: self._warn(f"record {record}, {message}")

    def _source(self, ordinal: int, container: str, encoding: str = "", among: int = 1) -> Source:
        origin = self._origin
        location, name, shown = (
            t.encode(errors="replace").decode() for t in (origin.location, origin.name, origin.source)
        )
        return Source(location, name, shown, ordinal, container, encoding, among=among)

    def _tei(self, document: TeiDocument) -> Iterator[Read]:
        profile = tei_profile_for(document.original, self._profile)
        contents = read_tei(document.original, self._origin.name, self._warn, profile=profile)
        original, stem = Blob.of(document.original), PurePosixPath(self._origin.name).stem
        for ordinal, stated in enumerate(contents.records, 1):
            warn = self._warn_of(stated.identifier or str(ordinal))
            record = interpret(stated, warn, contents.entries)
            # The entries that no record cites have to stay somewhere.
            listed = contents.entries if ordinal == 1 else cited_entries(contents.entries, record.entities)
            fallback = stem if len(contents.records) == 1 else f"{stem}-{ordinal}"
            source = self._source(ordinal, "tei", among=len(contents.records))._replace(profile=profile)
            self.last_record = stated, record
            yield _arrival(record, listed, source, original, _NOTHING, fallback, warn)
        if contents.records:
            return
        entries = contents.entries
        if looks_like_list(document.original, self._origin.name):
            entries += read_list(document.original, self._origin.name, self._warn, contents.catalogue)
        if not entries:
            yield Skipped.of(self._origin, "this TEI file holds no msDesc and no authority list")
        else:
            yield ParsedList(contents.catalogue, self._source(1, "tei"), claims_for(entries), original)

    def _marc(self, item: MarcItem) -> Iterator[Read]:
        warn = self._warn_of((item.record.control("001") or "").strip() or str(item.ordinal))
        profile = marc_profile_for(item.record, item.flavour, self._profile, warn)
        stated = read_marc(item.record, warn, load_profile(profile))
        record = interpret(stated, warn)
        self.last_record = stated, record
        source = self._source(item.ordinal, item.container, item.encoding)._replace(profile=profile)
        yield _arrival(record, (), source, Blob.of(item.original), Blob.of(item.before), "", warn)

    def _pcc(self, item: PccItem) -> Iterator[Read]:
        asked = questionnaire(item.questionnaire)
        stated = read_pcc(Sheet(item.original.decode(), asked, item.line), self._warn)
        warn = self._warn_of(stated.identifier or str(item.ordinal))
        record = interpret(stated, warn)
        self.last_record = stated, record
        source = self._source(item.ordinal, PCC, among=item.among)._replace(profile=asked.reference)
        shelfmark = record.root.get("shelfmark") or ""
        yield _arrival(record, (), source, Blob.of(item.original), Blob.of(item.file), shelfmark, warn)

    def _authority(self, item: AuthorityItem) -> Iterator[Read]:
        claims = claims_for(read_authority_record(item.record, item.flavour, self._origin.name, self._warn))
        source = self._source(item.ordinal, item.container, item.encoding)
        agency = keys.name_segment(agency_of(item.record, self._origin.name))
        yield ParsedAuthority(agency, source, claims, Blob.of(item.original))

    def _row(self, item: TableRecord) -> Iterator[Read]:
        """A table cannot be written back, so its records are kept as those read from RDF are: as statements."""

        def warn(message: str) -> None:
            self._warn(f"{item.book.where}, {message}")

        source = self._source(item.ordinal, CONTAINER)
        arrival = _arrival(interpret(item.book.record, warn), (), source, _NOTHING, _NOTHING, item.book.shelfmark, warn)
        yield replace(arrival, original=arrival.statements)

    def _table(self, table: TableFile) -> Iterator[Read]:
        is_of_designs = looks_like_list(table.original, self._origin.name)
        if not is_of_designs and is_authority_file(table.original, self._origin.name, table.syntax):
            claims = claims_for(read_authority_file(table.original, self._origin.name, table.syntax, self._warn))
            yield ParsedList(keys.UNNAMED_CATALOGUE, self._source(1, table.syntax), claims, Blob.of(table.original))
            return
        if not table.named and not is_of_designs:
            yield Skipped.of(self._origin, "it is no catalogue, and no list of names, arms, watermarks or ornaments")
            return
        claims = claims_for(read_list(table.original, self._origin.name, self._warn))
        yield ParsedList(keys.UNNAMED_CATALOGUE, self._source(1, table.syntax), claims, Blob.of(table.original))


def _arrival(
    record: Record,
    listed: Iterable[Entity],
    source: Source,
    original: Blob,
    before: Blob,
    fallback: str,
    warn: Callable[[str], None],
) -> ParsedRecord:
    lifted = to_rdf(record)
    # Searching the text is much quicker than walking the tree, and hardly any record has such a fault.
    for fault in faults_of(record.root) if any(map(faults_in, _POINTER.findall(lifted.turtle))) else ():
        warn(fault)
    statements = Blob.of(lifted.turtle.encode(errors="replace"))
    claims = claims_for((*record.entities, *listed), lifted.concepts)
    return ParsedRecord(
        Description.of(record), source, statements, claims, original, before, fallback or statements.digest[:12]
    )


def claims_for(described: tuple[Entity, ...], concepts: Iterable[str] = ()) -> dict[int, str]:
    used = {*concepts, *concepts_among(pair for entity in described for pair in entity.values)}
    claims = claims_of(described)
    for key in used:
        claims |= _concept_claims(key)
    return claims


@lru_cache(maxsize=4096)
def _concept_claims(key: str) -> dict[int, str]:
    return claims_of(concept_entities([key]))


def cited_entries(entries: tuple[Entity, ...], citing: Iterable[Entity]) -> list[Entity]:
    """The entries that a record reaches, by itself or through others."""
    wanted = {key for entity in citing for key in entity.keys}
    found: dict[Entity, None] = {}
    while more := [entry for entry in entries if not wanted.isdisjoint(entry.keys) and entry not in found]:
        found |= dict.fromkeys(more)
        wanted = {key for entry in more for key in entities.links(entry)}
    return list(found)
