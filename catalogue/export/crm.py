"""Export a store as one file of CIDOC CRM: first the records, in parallel, then the entities that they share."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import BinaryIO, NamedTuple

from pecia.batches import in_batches
from pecia.graph import crm
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind
from pecia.store import Snapshot
from pecia.workers import in_parallel

CRM = "crm"

_RECORDS_IN_BATCH = 25


class _CrmRecord(NamedTuple):
    turtle: bytes
    keys: set[str]
    terms: set[tuple[str, str]]


@cache
def crosswalk() -> crm.Crosswalk:
    return crm.Crosswalk(load_table("crm.toml"))


def write_crm(
    snapshot: Snapshot, chosen: Iterable[StoredRecord] | None, out: BinaryIO, advance: Callable[[], None]
) -> None:
    """These records and the entities that they reach; with None, all records and all entities."""
    crosswalk()  # an error in the table is reported before any work is done
    out.write(crm.PROLOGUE.encode())
    waiting = set(snapshot.ledger.entity_keys() if chosen is None else ())
    terms: set[tuple[str, str]] = set()
    record_graphs = map(snapshot.record_graph, snapshot.ledger.records() if chosen is None else chosen)
    for results in in_parallel(_write_records, in_batches(record_graphs, _RECORDS_IN_BATCH)):
        for written in results:
            out.write(written.turtle)
            waiting |= written.keys
            terms |= written.terms
            advance()
    done: set[str] = set()
    while keys := sorted(waiting - done):
        done.update(keys)
        for key in keys:
            writer = crm.CrmWriter(crosswalk(), snapshot.base, snapshot.ledger.entity)
            # Only a concept can be missing: the code of a language that no vocabulary has.
            unlisted = Entity(EntityKind.CONCEPT, (key,), key.rpartition("/")[2])
            crm.write_entity(writer, snapshot.ledger.entity(key) or unlisted)
            out.write(writer.turtle().encode())
            waiting |= writer.keys
            terms |= writer.terms
    writer = crm.CrmWriter(crosswalk(), snapshot.base, snapshot.ledger.entity)
    for group, label in sorted(terms):
        crm.write_term(writer, group, label)
    out.write(writer.turtle().encode())


def _write_records(record_graphs: list[RecordGraph]) -> list[_CrmRecord]:
    writers = (crm.write_record(record_graph, crosswalk()) for record_graph in record_graphs)
    return [_CrmRecord(writer.turtle().encode(), writer.keys, writer.terms) for writer in writers]
