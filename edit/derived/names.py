"""Write an edit of a person, place or work back to the names and titles that refer to it."""

from collections.abc import Mapping
from typing import Any

from pecia.edit.derived.wordings import CITING_KINDS, find_or_add
from pecia.formats.registry import format_named
from pecia.ingest.interpret.names import clean_name, referents
from pecia.ingest.pointers import keys_for
from pecia.mappings.names import shortcuts_of
from pecia.model import Entity, EntityKind, Kind, Placement, Record, keys
from pecia.model.editable import Editable, Words
from pecia.model.edits import EntityChange, ValueChange

_ASPECTS = {EntityKind.PERSON: "person", EntityKind.ORGANIZATION: "organization", EntityKind.PLACE: "place"}
_TRANSCRIBED = (Kind.RUBRIC, Kind.INCIPIT, Kind.EXPLICIT, Kind.FINAL_RUBRIC, Kind.COLOPHON, Kind.QUOTATION)
_POINTERS = ("key", "authorityId")


class NameEditor:
    """Edits the names and titles in one record."""

    def __init__(self, record: Record) -> None:
        self._catalogue, self._is_tei = record.catalogue, not format_named(record.format).has_fields

    def set_reference(self, change: ValueChange, row: Mapping[str, Any], entities: Mapping[str, Entity]) -> None:
        """Make the names behind a property refer to other entities. `row` is its rule in mappings/edits.toml."""
        for old, new in ([entities.get(key or "") for key in pair] for pair in change.pairs()):
            sources = self._sources(change, old, row) if old else []
            for source in sources:
                if new:
                    self._point_to(source, new)
                else:
                    _remove(source)
            if new and not sources:
                self._add(change, row, new)

    def _sources(self, change: ValueChange, entity: Entity, row: Mapping[str, Any]) -> list[Editable]:
        node, name = change.node, change.name
        if name == "refersTo":
            return [node]
        if name == "work":
            return _titles_of_work(node, entity)
        # An owner of a part is an owner of the book, and the scribe of a text a scribe of its unit.
        stop = (Kind.TEXT,) if node.kind is Kind.TEXT else () if node.parent is None and "role" in row else (Kind.UNIT,)
        found = [n for n in node.walk(*stop, *CITING_KINDS) if n.kind is Kind.MENTION and n.interpreted]
        if "role" in row:
            found = [n for n in found if any(name in shortcuts_of(role) for role in n.derived("role"))]
            return [n for n in found if n.interpreted and not set(entity.keys).isdisjoint(referents(n.interpreted))]
        home = Kind(row["within"])
        found = [
            n for n in found if any(a.kind is home or a.get("aspect") == row["aspect"] for a in (n, *n.ancestors()))
        ]
        # "Austria or Hungary" cannot be made to lose one of its places without being reworded.
        single = (n for n in found if len(n.derived("refersTo")) == 1)
        return [n for n in single if not set(entity.keys).isdisjoint(_places_meant(n))]

    def _add(self, change: ValueChange, row: Mapping[str, Any], entity: Entity) -> None:
        node = change.node
        if change.name in ("work", "refersTo"):
            title = node if change.name == "refersTo" else next(node.children(Kind.TITLE), None)
            title = title or node.add(Kind.TITLE, entity.label)
            title.values += self._pointers(entity)
            return
        aspect, role = row.get("aspect"), row.get("role")
        if "within" in row and node.kind is not Kind(row["within"]) and (self._is_tei or not role):
            node = node.add(Kind(row["within"])) if role else find_or_add(node, Kind(row["within"]))
        if not aspect or (role and not self._is_tei):
            aspect = _ASPECTS.get(entity.kind, "name")
        mention = node.add(Kind.MENTION, entity.label, aspect=aspect, recordedRole=None if aspect == "author" else role)
        mention.values += self._pointers(entity)
        if self._is_tei and node.kind not in (Kind.TEXT, Kind.HOLDING) and node.parent:
            node.content[-1:-1] = [Words(" ")] if node.wording and node.content[-1] is mention else []
            mention.placement = Placement.INLINE

    def _point_to(self, name: Editable, entity: Entity) -> None:
        pointers = self._pointers(entity)
        for part in (name, *(inner for inner in name.walk() if inner.kind is name.kind and inner.is_inline)):
            part.values = [pair for pair in part.values if pair[0] not in (*_POINTERS, "heading")]
        name.values += pointers
        # A title stays as the book has it, if a key can say which work it is.
        if name.kind is not Kind.TITLE or not pointers:
            name.reword(entity.label, Kind.ROLE_TERM, Kind.LOCUS)

    def _pointers(self, entity: Entity) -> list[tuple[str, str]]:
        """The values by which this record can refer to an entity: its own catalogue's key, else an IRI or a number."""
        numbers = [(local[0], key.rpartition("/")[2]) for key in entity.keys if (local := keys.scope_and_number(key))]
        local_numbers = [number for scope, number in numbers if keys.catalogue_of(scope) == self._catalogue]
        iris = [("authorityId", iri) for name, iri in entity.values if name == "sameAs"]
        if local_numbers and self._is_tei:
            return [("key", local_numbers[0])]
        foreign = [("key" if self._is_tei else "authorityId", f"({scope}){number}") for scope, number in numbers]
        return (iris if not entity.keys else iris[:1]) or foreign[:1]

    def rename(self, root: Editable, change: EntityChange) -> None:
        """Give an entity its new name or identifiers wherever the record names it."""
        entity = change.entity
        names = [n for n in root.walk() if not set(entity.keys).isdisjoint(n.derived("refersTo"))]
        if entity.kind is EntityKind.WORK:
            names += [
                t for n in root.walk() if n.kind is Kind.TEXT for t in _titles_of_work(n, entity) if t not in names
            ]
        for name in names:
            if name.get("heading") and not self._is_tei:
                continue  # a name in a note, which a heading elsewhere in the record identifies
            if change.label:
                _rename(name, entity.label, change.label)
            self._change_identifiers(name, change)

    def _change_identifiers(self, name: Editable, change: EntityChange) -> None:
        for term, value in [pair for pair in name.values if pair[0] in _POINTERS]:
            words = value.split() if term == "authorityId" and self._is_tei else [value]
            kept = [
                w
                for w in words
                if set(keys_for([w], change.entity.kind, self._catalogue)[1]).isdisjoint(change.removed)
            ]
            if kept != words:
                name.values.remove((term, value))
                name.values += [(term, " ".join(kept))] if kept else []
        if self._is_tei and change.added:
            name.set("authorityId", " ".join(filter(None, (name.get("authorityId"), *change.added))))
        else:
            name.values += [("authorityId", iri) for iri in change.added]


def _places_meant(name: Editable) -> list[str]:
    read = name.derived("readAs")
    return [*name.derived("refersTo"), *(read if len(read) == 1 else ())]


def _rename(name: Editable, old: str, new: str) -> None:
    """Reword a name, but not in a transcription. Of several forms of the name, only the one in use changes."""
    forms = [form for form in name.children(name.kind) if not form.derived("refersTo") and form.is_inline]
    form = next((form for form in forms if clean_name(form.wording) == old), forms[0] if forms else name)
    if form.wording and not any(around.kind in _TRANSCRIBED for around in name.ancestors()):
        # Keep any question mark or brackets around the name.
        is_within = old in form.wording and clean_name(form.wording) == old
        if is_within:
            form.reword(form.wording.replace(old, new, 1))
        else:
            form.reword(new, Kind.ROLE_TERM, Kind.LOCUS)


def _titles_of_work(text: Editable, work: Entity) -> list[Editable]:
    if set(work.keys).isdisjoint(text.derived("work")):
        return []
    titles = [title for title in text.children(Kind.TITLE) if not title.get("parallelForm")]
    keyed = [title for title in titles if not set(work.keys).isdisjoint(title.derived("refersTo"))]
    return keyed or sorted(titles, key=lambda title: title.get("type") not in ("uniform", "standard"))[:1]


def _remove(name: Editable) -> None:
    if name.kind is Kind.TITLE:
        name.values = [pair for pair in name.values if pair[0] not in _POINTERS]
        return
    around = name.parent
    name.remove()
    if around and around.kind is Kind.RESPONSIBILITY and next(around.children(Kind.MENTION), None) is None:
        around.remove()
