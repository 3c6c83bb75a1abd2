"""Makes statements and entities of what a note of provenance tells."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pecia.ingest.interpret.doubt import DOUBTFUL, is_doubtful, shortcut_values
from pecia.ingest.interpret.facts import Context, Pairs, mark_parsed, short_label
from pecia.ingest.interpret.names import EntityCollector, clean_name, referents, role_shortcuts
from pecia.ingest.interpret.places import PlaceReader
from pecia.ingest.interpret.provenance.chain import Step
from pecia.ingest.interpret.provenance.notes import Named, is_guessed
from pecia.ingest.interpret.provenance.sales import sale_of
from pecia.mappings.names import is_nobody
from pecia.mappings.notation.provenance import auction_house
from pecia.model import Entity, EntityKind, Kind, Node, Placement, keys, values_of
from pecia.model.kinds import doubtful_twin
from pecia.notation.provenance import Holding, Party, Pressmark, Reading, Transfer, When

_SHORTCUTS = ("owner", "donor", "seller")
_WITH_TWINS = frozenset({*_SHORTCUTS, *map(doubtful_twin, _SHORTCUTS)})
_SOURCE_IS = {"sale": "seller", "gift": "donor", "bequest": "donor"}
# "Sir Walter Cope" is "Walter Cope", but "Mrs Walter Cope" is not.
_STYLE = re.compile(r"^(?:(?:sir|dr|revd?|prof|mr|messrs)\.? )+(?=\S+ \S)", re.IGNORECASE)
_FORENAMES_AND_SURNAME = re.compile(r"([A-Z][a-z]+(?: [A-Z]\.)*|[A-Z]\.(?: [A-Z]\.)*) ([A-Z][a-z]+)")
_GUESS = (("role", "fmo"), ("parsed", "role"))

_Found = tuple[str, str, bool]  # a shortcut, an entity, and whether it is doubted


class StageBuilder:
    def __init__(self, names: EntityCollector, places: PlaceReader, holder: str | None, inverts: bool) -> None:
        """`inverts` says that the catalogue heads a person by surname, so that a name in prose is keyed so too."""
        self._names = names
        self._places = places
        self._holder = holder
        self._inverts = inverts

    def note(self, note: Node, reading: Reading, steps: list[Step]) -> Node:
        """The note with what it tells of, and with the owners, donors and sellers that follow."""
        found = list(self._shortcuts(reading, is_doubtful(note)))
        told = [self._stage(step, reading.text) for step in steps]
        told += dict.fromkeys(map(self._pressmark, reading.pressmarks))
        note = _without_wrong_guesses(note, {key for name, key, _ in found if name == "owner"})
        stated = role_shortcuts((n for n in note.walk() if n.kind is Kind.MENTION and not is_guessed(n)), *_SHORTCUTS)
        note = Node(note.kind, (*note.content, *told), note.values, note.placement)
        stated.append(("closingPunctuation", _stop(note)))
        return with_shortcuts(note.with_values(stated), shortcut_values(found))

    def _shortcuts(self, reading: Reading, doubts_all: bool) -> Iterator[_Found]:
        parts = [("owner", holding.owner, holding.doubtful) for holding in reading.holdings]
        for transfer in reading.transfers:
            owners = transfer.sources + (() if transfer.kind == "deposit" else transfer.recipients)
            parts += [("owner", party, transfer.doubtful) for party in owners if not _is_only_dealer(party)]
            if name := _SOURCE_IS.get(transfer.kind):
                parts += [(name, party, transfer.doubtful) for party in transfer.sources]
        for name, party, is_doubted in parts:
            for key in () if party.is_holder else self._keys(party):
                yield name, key, is_doubted or doubts_all or _is_doubted(party)

    def _stage(self, step: Step, text: str) -> Node:
        told = step.told
        is_transfer = isinstance(told, Transfer)
        pairs = self._transfer(told) if isinstance(told, Transfer) else self._ownership(told)
        pairs += _years(told.date, step.note)
        is_doubted = told.doubtful or is_doubtful(step.note) or any(map(_is_doubted, step.before + step.after))
        pairs += [("doubtfulOwner", key) for name, key in pairs if name == "owner" and is_doubted]
        pairs += [DOUBTFUL] * is_doubted + [("gapBefore", "true")] * step.follows_gap
        pairs += [("chainPosition", step.position), ("restsOn", short_label(text[slice(*told.span)]))]
        pairs.append(("furtherWording", step.retold_in and step.retold_in.wording + _stop(step.retold_in)))
        return Node(Kind.TRANSFER if is_transfer else Kind.OWNERSHIP, (), values_of(pairs), Placement.DERIVED)

    def _ownership(self, holding: Holding) -> Pairs:
        pairs = self._parties("owner", "ownerName", (holding.owner,))
        return [*pairs, ("withinLife", "true" if holding.is_life else None)]

    def _transfer(self, transfer: Transfer) -> Pairs:
        pairs = self._parties("transferredFrom", "sourceName", transfer.sources)
        pairs += self._parties("transferredTo", "recipientName", transfer.recipients)
        pairs += self._parties("transferAgent", "agentName", transfer.agents)
        pairs += [("toHolder", "true") for party in transfer.recipients if party.is_holder]
        pairs += [("transferKind", transfer.kind), ("lot", transfer.lot), ("saleCatalogue", transfer.catalogue)]
        if len(transfer.recipients) == 1:
            pairs.append(("recipientDeathYear", transfer.recipients[0].died))
        if price := transfer.price:
            pairs += [("price", price.text), ("priceAmount", f"{price.amount:f}"), ("currency", price.currency)]
        if place := transfer.place:
            pairs += [("transferPlace", key) for key in self._place(place)[-1:]]
        return [*pairs, ("inSale", self._sale(transfer))]

    def _pressmark(self, mark: Pressmark) -> Node:
        pairs = [("numberedBy", key) for key in self._keys(mark.owner)]
        values = values_of(pairs, label=f"{_name(mark.owner)} {mark.text}", pressmarkNumber=mark.number)
        return Node(Kind.PRESSMARK, (), values, Placement.DERIVED)

    def _parties(self, link: str, literal: str, parties: tuple[Party, ...]) -> Pairs:
        pairs: Pairs = [(link, key) for party in parties for key in self._keys(party, link == "transferAgent")]
        return [*pairs, (literal, "; ".join(dict.fromkeys(map(_name, parties))))]

    def _keys(self, party: Party, is_agent: bool = False) -> tuple[str, ...]:
        if party.is_holder and self._holder:
            return (self._holder,)
        if is_agent and party.handle is None and (house := auction_house(party.name)):
            party = Party(house[0], is_organisation=True)
        if isinstance(party.handle, Named):
            return party.handle.keys
        label = _name(party)
        if party.is_inflected or not keys.fold(label) or is_nobody(label):
            return ()
        kind = EntityKind.ORGANIZATION if party.is_organisation else EntityKind.PERSON
        heading = _STYLE.sub("", label)
        if self._inverts and not party.is_organisation and (plain := _FORENAMES_AND_SURNAME.fullmatch(heading)):
            heading = f"{plain[2]}, {plain[1]}"
        key = keys.name_key(keys.AGENT, self._names.catalogue, heading)
        return (self._names.add(Entity(kind, (key,), label)),)

    def _place(self, place: Party) -> Sequence[str]:
        if isinstance(place.handle, Named):
            return place.handle.keys
        mention, context = Node(Kind.MENTION, (place.name,), values_of(aspect="place")), Context(Node(Kind.NOTE), None)
        return referents(self._places.read(self._names.read(mention, context), context))

    def _sale(self, transfer: Transfer) -> str | None:
        house = transfer.house
        sale = sale_of(transfer, self._keys(house, is_agent=True) if house else ())
        return self._names.add(sale) if sale else None


def with_shortcuts(node: Node, read: Iterable[tuple[str, object]]) -> Node:
    """Adds owners, donors and sellers that were read from wording. Those that the node has keep their doubt."""
    return node.with_values(
        (name, key) for name, key in read if name in _WITH_TWINS and (_shortcut_of(name), key) not in node.values
    )


def _shortcut_of(name: str) -> str:
    return name.removeprefix("doubtful").lower()


def _stop(note: Node) -> str:
    last = next((part for part in reversed(note.content) if isinstance(part, str) or part.is_inline), "")
    return "" if isinstance(last, str) else last.get("punctuation") or ""


def _name(party: Party) -> str:
    name = clean_name(party.name)
    return name.replace("sir ", "Sir ", 1) if name.startswith("sir ") else name


def _is_only_dealer(party: Party) -> bool:
    return isinstance(party.handle, Named) and party.handle.is_only_dealer


def _is_doubted(party: Party) -> bool:
    return isinstance(party.handle, Named) and party.handle.is_doubted


def _years(date: When | None, note: Node) -> Pairs:
    if not date:
        return []
    years: Pairs = [("startYear", date.earliest), ("endYear", date.latest)]
    is_stated = not note.get("parsed") and all(note.number(name) == year for name, year in years)
    pairs = years if is_stated else mark_parsed(years)
    is_in_order = date.earliest is None or date.latest is None or date.earliest <= date.latest
    return [*pairs, ("edtf", date.edtf if is_in_order else None), ("approximate", "true" if date.approximate else None)]


def _without_wrong_guesses(node: Node, owners: set[str]) -> Node:
    """A name with no role is only mentioned, unless the words say that it is an owner's."""
    if node.kind is Kind.MENTION and is_guessed(node) and owners.isdisjoint(referents(node)):
        kept = (pair for pair in node.values if pair not in _GUESS)
        return Node(node.kind, node.content, values_of(kept, attribution="mentioned"), node.placement)
    content = tuple(part if isinstance(part, str) else _without_wrong_guesses(part, owners) for part in node.content)
    return Node(node.kind, content, node.values, node.placement)
