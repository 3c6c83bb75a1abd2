"""The authority lists of a document: the entries that its description points to."""

from collections.abc import Iterator, Sequence

from pecia.export.tei.draft import ElementDraft
from pecia.mappings.tei import KEY_IDNO, WITHIN_IDNO, tei_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.model import Entity, EntityKind, Record, keys
from pecia.notation.dates import iso_year


def authority_lists(record: Record) -> list[ElementDraft]:
    listed = [entity for entity in record.entities if entity.label and _is_listed(entity)]
    if not listed:
        return []
    pointers = (value for node in record.root.walk() for name, value in node.values if name in ("key", "authorityId"))
    numbers = {keys.segment(pointer.rpartition("#")[2]) for value in pointers for pointer in (value, *value.split())}
    return entity_lists(listed, numbers)


def entity_lists(listed: Sequence[Entity], numbers: set[str]) -> list[ElementDraft]:
    """One list for each kind of entity. `numbers` are the xml:ids that records point to."""
    lists = []
    for name, row in tei_table().lists.items():
        entries = [
            _list_entry(name, row["names"][0], entity, numbers) for entity in listed if entity.kind == row["kind"]
        ]
        if entries and row.get("written", True):
            lists.append(ElementDraft(row["list"], list(entries), is_list=True))
    return lists


def _is_listed(entity: Entity) -> bool:
    """From an authority list, or known by a key that means something only in the document that it came from."""
    scopes = (local[0] for key in entity.keys if (local := keys.scope_and_number(key)))
    return entity.authority or any(scope != keys.catalogue_of(scope) for scope in scopes)


def _list_entry(element: str, name: str, entity: Entity, numbers: set[str]) -> ElementDraft:
    # The reader takes the first key for the one that this description's pointers mean.
    ordered = sorted(entity.keys, key=lambda key: (not keys.scope_and_number(key), _number(key) not in numbers))
    labels = [ElementDraft(name, [entity.label], [("type", "display")])]
    labels += [ElementDraft(name, [label], [("type", "variant")]) for label in entity.get_all("altLabel")]
    idnos = [("URI", iri) for iri in entity.get_all("sameAs")] + [(KEY_IDNO, key) for key in ordered]
    idnos += [(WITHIN_IDNO, key) for key in entity.get_all("within")]
    content: list[str | ElementDraft] = [*labels, *_details(entity)]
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
