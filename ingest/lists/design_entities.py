"""From the entries of a list of designs to entities, under the keys that records derive for the same things."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import PurePosixPath

from pecia.ingest.interpret import emblems
from pecia.ingest.interpret.facts import Pairs, short_label
from pecia.ingest.lists.bearers import AS_PRINTED, without_arms_of
from pecia.ingest.lists.designs import ARMS, COAT_NAME, WATERMARK, design_kind, split_cells
from pecia.ingest.lists.entries import ListEntry
from pecia.ingest.pointers import keys_for
from pecia.mappings.notation.blazon import Blazon, read_blazon
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.notation.dates import read_date
from pecia.mappings.notation.watermarks import read_watermark
from pecia.model import Entity, EntityKind, keys, values_of

_WEB = ("http://", "https://")


def design_entities(
    entries: list[ListEntry], name: str, catalogue: str, warn: Callable[[str], None]
) -> tuple[Entity, ...]:
    builder = _Builder(PurePosixPath(name).stem, catalogue, warn)
    for entry in entries:
        builder.index(entry)
    for entry in entries:
        if entry.kind:
            builder.build(entry, entry.kind)
        else:
            warn(f'{entry.where} is left out: its "type" is not arms, watermark, ex libris or ornament')
    return tuple(builder.found)


class _Builder:
    def __init__(self, stem: str, catalogue: str, warn: Callable[[str], None]) -> None:
        self._stem, self._catalogue, self._warn = stem, catalogue, warn
        self.found: dict[Entity, None] = {}
        self._named: dict[str, ListEntry] = {}  # by address, number and label, as `broader` may give any
        self._parents: set[str] = set()
        self._coats_of: defaultdict[str | None, set[str]] = defaultdict(set)
        self._taken: dict[str, ListEntry] = {}

    def index(self, entry: ListEntry) -> None:
        """Note what other entries need to know of this one."""
        for name in entry.all("address", "id", "label"):
            self._named.setdefault(name, entry)
        self._parents.update(split_cells(entry.all("broader")))
        if entry.kind == ARMS:
            blazon = _blazon(entry)
            coat = emblems.blazon_key(blazon) if blazon else _name_key(entry) or entry.where
            for bearer in _bearer_names(entry):
                self._coats_of[emblems.bearer_key(bearer)].add(coat)

    def build(self, entry: ListEntry, kind: str) -> None:
        label = self._label(entry, kind)
        if not label:
            self._warn(f"{entry.where} is left out: it has no number, name or description")
            return
        entity_kind, group = self._class_of(entry, kind)
        own = self._keys(entry, group)
        if own and self._taken.setdefault(own[0], entry) is not entry:
            self._warn(f"{entry.where} has the number of {self._taken[own[0]].where}; it cannot be cited by it")
            own = []
        pairs = self._common(entry, label, group)
        if entity_kind is EntityKind.COAT_OF_ARMS:
            own = [*self._coat_keys(entry, pairs), *own]
        else:
            if kind == WATERMARK:
                own = [*self._mark_keys(entry, pairs, entity_kind is EntityKind.MARK), *own]
            elif (blazon := _blazon(entry)) and (blazon.key or entry.all("blazon")):
                pairs.append(("showsArms", self._coat_on_design(blazon, pairs)))
            pairs += [("motif", motif) for motif in _motifs(entry)]
            pairs.append(("designType", kind if entity_kind is EntityKind.DESIGN else None))
        if kind != WATERMARK:
            pairs += [("basedOn", cited) for cited in split_cells(entry.all("reference")) if not cited.startswith(_WEB)]
            pairs += [("remark", f"similar: {cited}") for cited in entry.all("similar")]
        own = own or [keys.name_key(group, self._catalogue, f"{label} {keys.digest(repr(entry.fields))}")]
        self._add(Entity(entity_kind, tuple(dict.fromkeys(own)), label, values_of(pairs), authority=True))

    def _add(self, entity: Entity) -> str:
        self.found[entity] = None
        return entity.keys[0]

    def _class_of(self, entry: ListEntry, kind: str) -> tuple[EntityKind, str]:
        is_group = entry.is_group or not self._parents.isdisjoint(entry.all("address", "id", "label"))
        if kind == WATERMARK:
            return EntityKind.DESIGN if is_group else EntityKind.MARK, keys.MARK
        if kind == ARMS and (not is_group or _blazon(entry)):
            return EntityKind.COAT_OF_ARMS, keys.ARMS
        return EntityKind.DESIGN, keys.ARMS if kind == ARMS else keys.DESIGN

    def _label(self, entry: ListEntry, kind: str) -> str:
        borne = [f"{kind.capitalize()} of {name}" for name in split_cells(entry.all("bearer"))]
        candidates = [*entry.all("label"), *borne, *entry.all("blazon", "description", "motif", "reference", "id")]
        return short_label(next(iter(candidates + entry.all("address")), ""))

    def _keys(self, entry: ListEntry, group: str) -> list[str]:
        numbers = entry.all("id") or [re.split(r"[#/]", address)[-1] for address in entry.all("address")]
        pointers = [number if "://" in number else f"{self._stem}#{number.replace(':', '-')}" for number in numbers[:1]]
        # The end of an address may be the same in two schemes, so the address itself comes first.
        pointers = [address for address in entry.all("address") if address.startswith(_WEB)] + pointers
        return [key for pointer in pointers if (key := emblems.listed_key(group, self._catalogue, pointer))]

    def _common(self, entry: ListEntry, label: str, group: str) -> Pairs:
        pairs: Pairs = [
            ("altLabel", other)
            for other in entry.all("label") + split_cells(entry.all("other_label"))
            if other != label
        ]
        pairs += [("listNumber", number) for number in entry.all("id")]
        pairs += [("image", image) for image in split_cells(entry.all("image"))]
        pairs += [("basedOn", source) for source in entry.all("source")]
        pairs += [("remark", remark) for remark in entry.all("remark", "description", AS_PRINTED) if remark != label]
        pairs += [
            ("remark", f"motif: {name}") for name in split_cells(entry.all("motif")) if not concept_for("motif", name)
        ]
        if not design_kind(" ".join(entry.all("type"))):
            pairs += [("remark", f"type: {name}") for name in entry.all("type")]
        addresses = [
            address
            for address in entry.all("address") + split_cells(entry.all("reference"))
            if address.startswith(_WEB)
        ]
        pairs += [("sameAs", address) for address in addresses if not re.search(r'[\s<>"{}|\\^`]', address)]
        for place in split_cells(entry.all("place")):
            pairs.append(("placeOfUse", self._named_entity(EntityKind.PLACE, place, [])))
        for wording in entry.all("date")[:1]:
            date = read_date(wording)
            pairs += [("startYear", date.earliest), ("endYear", date.latest)]
        pairs += [("remark", f"date: {wording}") for wording in entry.all("date")]
        for name in split_cells(entry.all("broader")):
            parent = self._named.get(name)
            if parent and parent is not entry and (found := self._keys(parent, group)):
                pairs.append(("broaderDesign", found[0]))
            else:
                pairs.append(("remark", f"broader: {name}"))
        return pairs + self._bearers(entry)

    def _bearers(self, entry: ListEntry) -> Pairs:
        names, pointers = split_cells(entry.all("bearer")), split_cells(entry.all("bearer_id"))
        pairs: Pairs = [("bearerName", name) for name in names if not name.startswith(_WEB)]
        if len(pointers) != len(names):
            pairs += [("remark", f"bearer id: {pointer}") for pointer in pointers]
            pointers = [""] * len(names)
        for name, pointer in zip(names, pointers, strict=True):
            if agent := emblems.bearer_named(name, self._catalogue):
                pairs.append(("bearer", self._named_entity(agent.kind, name, [pointer] if pointer else [])))
        return pairs

    def _named_entity(self, kind: EntityKind, name: str, pointers: list[str]) -> str:
        found, iris = keys_for([*pointers, name] if name.startswith(_WEB) else pointers, kind, self._catalogue)
        group = keys.PLACE if kind is EntityKind.PLACE else keys.AGENT
        own = tuple(found or [keys.name_key(group, self._catalogue, name)])
        return self._add(Entity(kind, own, name, values_of(("sameAs", iri) for iri in iris)))

    def _coat_keys(self, entry: ListEntry, pairs: Pairs) -> list[str]:
        """Arms that a record only names are these if the list gives their bearer no others."""
        own = []
        if blazon := _blazon(entry):
            own.append(emblems.blazon_key(blazon))
            pairs += emblems.blazon_values(blazon)
            for coat in emblems.quarterings(blazon):
                self._add(coat)
            if not blazon.key:
                self._warn(
                    f'{entry.where}: the blazon "{short_label(blazon.text)}" is only found again in the same words'
                )
        elif named := _name_key(entry):
            own.append(named)
        pairs += [("bearerName", name) for name in _bearer_names(entry) if not entry.all("bearer")]
        pairs += [("blazon", wording) for wording in entry.all("blazon")]
        # In an ordinary a surname stands for many families, so "the arms of Martin" are not thereby these.
        borne = filter(None, map(emblems.bearer_key, [] if entry.all(AS_PRINTED) else _bearer_names(entry)))
        # A record may give the coat's own name, or a Polish form of any name: only the record shows its language.
        names = [] if entry.all(AS_PRINTED) else [*_bearer_names(entry), *entry.all(COAT_NAME)]
        cited = {emblems.bearer_key(name, is_polish=True) for name in names}
        pairs += [
            ("citedAs", key) for key in sorted(filter(None, cited - {*map(emblems.bearer_key, _bearer_names(entry))}))
        ]
        return own + [key for key in borne if len(self._coats_of[key]) == 1]

    def _coat_on_design(self, blazon: Blazon, of_design: Pairs) -> str:
        pairs = emblems.blazon_values(blazon) + [pair for pair in of_design if pair[0] in ("bearer", "bearerName")]
        for coat in emblems.quarterings(blazon):
            self._add(coat)
        own, label = (emblems.blazon_key(blazon),), short_label(blazon.text)
        return self._add(Entity(EntityKind.COAT_OF_ARMS, own, label, values_of(pairs), authority=True))

    def _mark_keys(self, entry: ListEntry, pairs: Pairs, is_one_mark: bool) -> list[str]:
        """An entry is a repertory's mark only if it cites just one as identical: twins and likenesses stay apart."""
        cited: dict[Entity, str] = {}
        for field in ("reference", "similar", "label", "description"):
            for text in split_cells(entry.all(field)):
                found = emblems.references_in(text)
                for reference in found:
                    cited.setdefault(
                        emblems.cited_mark(reference), "similar" if field == "similar" else reference.match
                    )
                if not found and field in ("reference", "similar"):
                    pairs.append(("remark", f"{field}: {text}"))
        identical = [mark for mark, match in cited.items() if match == "identical"]
        same = identical if is_one_mark and len(identical) == 1 else []
        pairs += [(f"{match}Mark", self._add(mark)) for mark, match in cited.items() if mark not in same]
        pairs += [pair for mark in same for pair in (*mark.values, ("altLabel", mark.label))]
        return [key for mark in same for key in mark.keys]


def _blazon(entry: ListEntry) -> Blazon | None:
    stated = [read_blazon(text) for text in entry.all("blazon")]
    readings = stated + [read_blazon(text) for text in entry.all("description", "label")]
    whole = (blazon for blazon in readings if blazon.key and (blazon in stated or blazon.charges or blazon.divisions))
    return next(whole, None) or next((blazon for blazon in stated if blazon.tinctures or blazon.charges), None)


def _name_key(entry: ListEntry) -> str | None:
    """The rows of the families that bore one named coat are one entry."""
    return emblems.bearer_key(entry.first(COAT_NAME))


def _bearer_names(entry: ListEntry) -> list[str]:
    """An armorial without a column of bearers has them as its labels."""
    labels = [label for label in entry.all("label")[:1] if not read_blazon(label).key and not entry.all(COAT_NAME)]
    return split_cells(entry.all("bearer")) or list(map(without_arms_of, labels))


def _motifs(entry: ListEntry) -> list[str]:
    for field in ("motif", "label", "description"):
        texts = split_cells(entry.all(field))
        named = [concept.key for text in texts if (concept := concept_for("motif", text))]
        if found := named or [key for text in texts for mark in read_watermark(text).marks for key in mark.motifs]:
            return found
    return []
