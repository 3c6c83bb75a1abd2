"""The authority lists of a document: the entries that its description points to."""

from collections.abc import Iterator, Sequence

from pecia.export.tei.draft import ElementDraft
from pecia.mappings.tei import KEY_IDNO, WITHIN_IDNO, tei_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.model import Entity, EntityKind, Node, Record, keys, values_of
from pecia.notation.dates import iso_year


def with_entries_in_names(node: Node, record: Record) -> Node:
    """For a document without lists: a name has the heading of its entry as @key, and its addresses as @ref."""
    entries = {key: entity for entity in record.entities if _is_of_one_document(entity) for key in entity.keys}

    def resolved(node: Node) -> Node:
        node = node.with_content(part if isinstance(part, str) else resolved(part) for part in node.content)
        if not (entry := entries.get(node.get("refersTo") or "")):
            return node
        pointers = " ".join(node.get_all("authorityId")).split()
        iris = dict.fromkeys([*(p for p in pointers if not p.startswith("#")), *entry.get_all("sameAs")])
        # The entry's number means nothing outside its document, so its heading is the key.
        kept = [pair for pair in node.values if pair[0] not in ("authorityId", "key")]
        values = values_of(kept, authorityId=" ".join(iris), key=entry.label)
        return Node(node.kind, node.content or (entry.label,), values, node.placement)

    return resolved(node) if entries else node


def own_lists(record: Record) -> list[ElementDraft]:
    """The entries that a TEI document listed for itself, without which its pointers would lead nowhere."""
    listed = [entity for entity in record.entities if entity.label and _is_of_one_document(entity)]
    if not listed:
        return []
    pointers = (value for node in record.root.walk() for name, value in node.values if name in ("key", "authorityId"))
    numbers = {keys.segment(pointer.rpartition("#")[2]) for value in pointers for pointer in (value, *value.split())}
    return entity_lists(listed, numbers)


def entity_lists(listed: Sequence[Entity], numbers: set[str], with_keys: bool = False) -> list[ElementDraft]:
    """One list for each kind of entity. `numbers` are the xml:ids that records point to.

    `with_keys` is for an authority file, which is to carry its links to another store.
    """
    lists = []
    for name, row in tei_table().lists.items():
        entries = [
            _list_entry(name, row["names"][0], entity, numbers, with_keys)
            for entity in listed
            if entity.kind == row["kind"]
        ]
        if entries and row.get("written", True):
            lists.append(ElementDraft(row["list"], list(entries), is_list=True))
    return lists


def _is_of_one_document(entity: Entity) -> bool:
    scopes = (local[0] for key in entity.keys if (local := keys.scope_and_number(key)))
    return any(scope != keys.catalogue_of(scope) for scope in scopes)


def _list_entry(element: str, name: str, entity: Entity, numbers: set[str], with_keys: bool) -> ElementDraft:
    # The reader takes the first key for the one that this description's pointers mean.
    ordered = sorted(entity.keys, key=lambda key: (not keys.scope_and_number(key), _number(key) not in numbers))
    labels = [ElementDraft(name, [entity.label], [("type", "display")])]
    labels += [ElementDraft(name, [label], [("type", "variant")]) for label in entity.get_all("altLabel")]
    content: list[str | ElementDraft] = [*labels, *_details(entity)]
    idnos = [("URI", iri) for iri in entity.get_all("sameAs")]
    if with_keys:
        idnos += [(KEY_IDNO, key) for key in ordered] + [(WITHIN_IDNO, key) for key in entity.get_all("within")]
    content += [ElementDraft("idno", [text], [("type", kind)]) for kind, text in idnos]
    number = _number(ordered[0])
    is_pointed_to = keys.scope_and_number(ordered[0]) and number in numbers and datatype_test("ID")(number)
    return ElementDraft(element, content, [("xml:id", number)] if is_pointed_to else [], is_list=True)


def _details(entity: Entity) -> Iterator[ElementDraft]:
    if entity.kind is EntityKind.PERSON:
        for event, bound, name in (("birth", "notBefore", "birthYear"), ("death", "notAfter", "deathYear")):
            for year in entity.get_all(name)[:1]:
                yield ElementDraft(event, [], [(bound, iso_year(int(year)))])
    elif entity.kind is not EntityKind.WORK:
        point = entity.get_all("latitude")[:1] + entity.get_all("longitude")[:1]
        if len(point) == 2:
            yield ElementDraft("location", [ElementDraft("geo", [" ".join(point)])])


def _number(key: str) -> str:
    return key.rpartition("/")[2]
