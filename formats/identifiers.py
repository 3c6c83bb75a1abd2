"""Links go home: an export gives each name the identifiers that its entity has by accepted links.

They are added to what is written, and never to what is stored, so a new state of a file can always be read.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pecia.errors import ignore
from pecia.export.xml_source import XmlSource, local_name
from pecia.ingest.interpret import interpret
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.pointers import GROUPS, keys_for
from pecia.ingest.tei.located import Located
from pecia.ingest.xml import xml_text
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.tables import load_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import content_model
from pecia.model import Entity, Kind, Node, Record, keys
from pecia.model.editable import Editable, Words
from pecia.store.decisions import Relation
from pecia.store.ledger import Ledger
from pecia.store.links import Links

Identifiers = Mapping[str, tuple[str, ...]]
"""By the key that a record uses for an entity: its IRIs in authority files, or else "(agency)number"."""

_CITING = "SELECT DISTINCT owner FROM handles JOIN citations USING (claim) WHERE handle = ? AND owner NOT LIKE 'list:%'"
_KINDS = {group: kind for kind, group in GROUPS.items()}


def linked_identifiers(ledger: Ledger) -> dict[str, Identifiers]:
    """By the path of each record that names a linked entity. Empty for a store that has no links."""
    links = Links(ledger)
    linked = {links.own_key(link.one) for link in links.in_force() if link.relation == Relation.ENTITY}
    held_apart = ledger.held_apart()
    found: defaultdict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for entity in filter(None, map(ledger.entity, sorted(linked))):
        for key in entity.keys if (pointers := _pointers(entity)) else ():
            for path in ledger.column(_CITING, key):
                if key not in held_apart.get(path, ()):
                    found[path] |= {key: pointers, entity.keys[0]: pointers}
    return dict(found)


def _pointers(entity: Entity) -> tuple[str, ...]:
    pointers = entity.get_all("sameAs") + entity.get_all("controlNumber")
    if not pointers and entity.authority:  # an entry of a TEI list that has only its xml:id
        numbers = filter(None, map(keys.scope_and_number, entity.keys))
        pointers = [f"({scope}){number.partition('/')[2]}" for scope, number in numbers if "~" not in scope]
    return tuple(pointers)


def _lacking(root: Editable, catalogue: str, identifiers: Identifiers) -> Iterator[tuple[Editable, list[str]]]:
    """Each name or title of a linked entity, with the identifiers that it does not give."""
    for node in root.walk():
        name, named = node, node.derived("refersTo")
        if node.kind is Kind.TEXT:
            titles = [title for title in node.children(Kind.TITLE) if not title.get("parallelForm")]
            if not titles or any(title.derived("refersTo") for title in titles):
                continue
            name = min(titles, key=lambda title: title.get("type") not in ("uniform", "standard"))
            named = node.derived("work")[:1]
        elif node.kind not in (Kind.MENTION, Kind.TITLE):
            continue
        for key in (key for key in named if key in identifiers):
            kind = _KINDS[key.partition("/")[0]]
            stated = [value for term, value in name.values if term in ("key", "authorityId")]
            known, iris = keys_for(stated, kind, catalogue)
            new = {pointer: keys_for([pointer], kind, catalogue) for pointer in identifiers[key]}
            if lacking := [p for p, (own, _) in new.items() if p not in iris and not set(own) <= set(known)]:
                yield name, lacking


def lacks_any(record: Record, identifiers: Identifiers) -> bool:
    return any(_lacking(_editable(record), record.catalogue, identifiers))


def in_statements(record: Record, identifiers: Identifiers) -> Record:
    """For a record that is written as TEI from its statements."""
    root = _editable(record)
    for name, lacking in list(_lacking(root, record.catalogue, identifiers)):
        if iris := [pointer for pointer in lacking if "://" in pointer]:
            if record.format == "tei":
                name.set("authorityId", " ".join((*filter(None, [name.get("authorityId")]), *iris)))
            else:
                name.values += [("authorityId", iri) for iri in iris]
        elif not name.get("key"):
            name.set("key", lacking[0])
    return replace(record, root=root.frozen())


def _editable(record: Record) -> Editable:
    def made(node: Node, parent: Editable | None) -> Editable:
        new = Editable(node.kind, list(node.values), [], node.placement, parent, node, node)
        new.content = [Words(part) if isinstance(part, str) else made(part, new) for part in node.content]
        return new

    return made(record.root, None)


def in_tei(document: bytes, name: str, identifiers: Identifiers) -> bytes:
    """The same document, with nothing changed but @ref, or @key for a number that is no IRI."""
    located = Located(document, name)
    text, encoding = xml_text(document)
    source, is_changed = XmlSource(text, located.root), False
    for stated in located.contents.records:
        record = interpret(stated, ignore, located.contents.entries)
        for node, lacking in _lacking(Editable.of(stated.root, record.root), record.catalogue, identifiers):
            element = located.element_of(node.origin) if node.origin else None
            model = None if element is None else content_model(local_name(element))
            # TEI P4 has no namespace, and no @ref.
            if element is None or model is None or "ref" not in model.attributes or "}" not in str(element.tag):
                continue
            if iris := [p for p in lacking if "://" in p and datatype_test(model.attributes["ref"])(p)]:
                element.set("ref", " ".join((*element.get("ref", "").split(), *iris)))
            elif element.get("key") is None and "key" in model.attributes:
                element.set("key", lacking[0].removeprefix(f"({record.catalogue})"))
            else:
                continue
            is_changed = True
    return source.written().encode(encoding, "xmlcharrefreplace") if is_changed else document


def in_marc(marc: MarcRecord, profile: str, identifiers: Identifiers) -> MarcRecord:
    """The same record, with $0 and $1, or $3, added to the headings that name linked entities."""
    stated = read_marc(marc, ignore, load_profile(profile))
    rules = load_table("authority_files.toml")["bibliographic"].get(stated.format)
    record, fields = interpret(stated, ignore), list(marc.fields)
    for name, lacking in _lacking(Editable.of(stated.root, record.root), record.catalogue, identifiers):
        number = next(filter(None, (node.get("fieldNumber") for node in (name, *name.ancestors()))), None)
        if rules and number and _is_heading_of(field := fields[int(number) - 1], name, rules):
            added = (pair for pair in _subfields(field, lacking, rules) if pair not in field.subfields)
            fields[int(number) - 1] = replace(field, subfields=(*field.subfields, *added))
    return MarcRecord(marc.leader, tuple(fields))


def _subfields(field: Field, pointers: list[str], rules: Mapping[str, Any]) -> list[tuple[str, str]]:
    if "preferred" not in rules:
        return sorted((rules["thing" if any(host in p for host in rules["things"]) else "record"], p) for p in pointers)
    isnis = [p for p in pointers if "isni.org" in p and field.tag.startswith(rules["isni"]["tags"])]
    ranked = [p for sign in (*rules["preferred"], "") for p in pointers if sign in p and p not in isnis]
    found = [(rules["record"], pointer) for pointer in ranked[:1] if not field.get(rules["record"])]
    return found + [(rules["isni"]["code"], f"ISNI{iri.rpartition('/')[2]}") for iri in isnis[:1]]


def _is_heading_of(field: Field, name: Editable, rules: Mapping[str, Any]) -> bool:
    """An identifier is that of a whole heading: of the work, where a title follows the name."""
    if field.tag not in rules["tags"] or any(map(field.get, rules["subdivisions"])):
        return False
    if name.kind is Kind.TITLE:
        return True
    if name.parent and name.parent.kind is Kind.MENTION:  # one of the places of a hierarchy, of which the last counts
        return name is list(name.parent.children(Kind.MENTION))[-1] and not name.parent.get("authorityId")
    return not field.get(rules["title"])


def in_files(files: list[tuple[Path, str, Identifiers]]) -> None:
    """A task for a worker: `in_tei` for files that have been staged, each with the name that it came under."""
    for path, name, identifiers in files:
        path.write_bytes(in_tei(path.read_bytes(), name, identifiers))
