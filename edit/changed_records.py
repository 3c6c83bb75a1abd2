"""Find the records whose export differs from their original: edited ones, and those with linked names."""

from collections import defaultdict
from collections.abc import Set

from pecia.formats.identifiers import Identifiers, lacks_identifiers
from pecia.formats.registry import format_of
from pecia.graph.stored import StoredRecord
from pecia.model import Entity, keys
from pecia.store import Snapshot
from pecia.store.decisions import Relation
from pecia.store.ledger import Ledger
from pecia.store.links import Links


def changed_records(snapshot: Snapshot, among: list[StoredRecord] | None, in_whole_files: bool) -> list[StoredRecord]:
    """List the changed records. With `in_whole_files`, include the other records of a changed TEI file."""
    ledger, linked = snapshot.ledger, missing_identifiers(snapshot).keys()
    paths = None if among is None else {record.path for record in among}
    shared = (record.source for record in filter(None, map(ledger.record, linked if in_whole_files else ())))
    files = {source.location for source in shared if format_of(source).shares_documents}

    def is_changed(record: StoredRecord) -> bool:
        is_own_edit = in_whole_files or record.source.among == 1 or record.statements != record.as_read
        return bool(record.edited and is_own_edit) or record.path in linked or record.source.location in files

    return [record for record in ledger.records() if is_changed(record) and (paths is None or record.path in paths)]


def missing_identifiers(snapshot: Snapshot, paths: Set[str] | None = None) -> dict[str, Identifiers]:
    """Map the path of each record that lacks a linked identifier to its identifiers. None means all paths."""
    return {
        path: identifiers
        for path, identifiers in linked_identifiers(snapshot.ledger).items()
        if (paths is None or path in paths)
        and (stored := snapshot.ledger.record(path))
        and lacks_identifiers(snapshot.record_graph(stored).record(), identifiers)
    }


def linked_identifiers(ledger: Ledger) -> dict[str, Identifiers]:
    """Map the path of each record that names a linked entity to the identifiers of its linked entities."""
    links = Links(ledger)
    linked = {links.canonical_key(link.one) for link in links.in_force() if link.relation == Relation.ENTITY}
    held_apart = ledger.held_apart()
    found: defaultdict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for entity in filter(None, map(ledger.entity, sorted(linked))):
        for key in entity.keys if (pointers := _pointers(entity)) else ():
            for path in ledger.owners_citing(key):
                if not path.startswith("list:") and key not in held_apart.get(path, ()):
                    found[path] |= {key: pointers, entity.keys[0]: pointers}
    return dict(found)


def _pointers(entity: Entity) -> tuple[str, ...]:
    pointers = entity.get_all("sameAs") + entity.get_all("controlNumber")
    if not pointers and entity.authority:  # an entry of a TEI list that has only its xml:id
        numbers = filter(None, map(keys.scope_and_number, entity.keys))
        pointers = [f"({scope}){number.partition('/')[2]}" for scope, number in numbers if "~" not in scope]
    return tuple(pointers)
