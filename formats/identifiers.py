"""Add the identifiers from accepted links to the names in an exported record.

They are never added to the stored document, so they cannot conflict with a new version of its file.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pecia.ingest.pointers import GROUPS, keys_for
from pecia.model import Kind, Node, Record
from pecia.model.editable import Editable, Words

Identifiers = Mapping[str, tuple[str, ...]]
"""By the key that a record uses for an entity: its IRIs in authority files, or else "(agency)number"."""

_KINDS = {group: kind for kind, group in GROUPS.items()}


def names_lacking_identifiers(
    root: Editable, catalogue: str, identifiers: Identifiers
) -> Iterator[tuple[Editable, list[str]]]:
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
            if missing := [p for p, (own, _) in new.items() if p not in iris and not set(own) <= set(known)]:
                yield name, missing


def lacks_identifiers(record: Record, identifiers: Identifiers) -> bool:
    return any(names_lacking_identifiers(_editable(record), record.catalogue, identifiers))


def add_identifiers(record: Record, identifiers: Identifiers) -> Record:
    """Add the identifiers to the statements of a record that is to be written as TEI."""
    root = _editable(record)
    for name, missing in list(names_lacking_identifiers(root, record.catalogue, identifiers)):
        if iris := [pointer for pointer in missing if "://" in pointer]:
            if record.format == "tei":
                name.set("authorityId", " ".join((*filter(None, [name.get("authorityId")]), *iris)))
            else:
                name.values += [("authorityId", iri) for iri in iris]
        elif not name.get("key"):
            name.set("key", missing[0])
    return replace(record, root=root.frozen())


def _editable(record: Record) -> Editable:
    def made(node: Node, parent: Editable | None) -> Editable:
        new = Editable(node.kind, list(node.values), [], node.placement, parent, node, node)
        new.content = [Words(part) if isinstance(part, str) else made(part, new) for part in node.content]
        return new

    return made(record.root, None)
