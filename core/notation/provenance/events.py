"""Transfers and holdings as a note words them, before their parties are known."""

from dataclasses import dataclass, field, replace

from pecia.notation.provenance.phrases import Referent
from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.values import Kind, Price, When
from pecia.notation.provenance.words import Cue, ProvenanceWords

TRANSFERS = frozenset({"giving", "getting", "passing", "nouns", "methods", "auction"})
NAMED = Cue("named")  # an owner whom no cue announces
EARLIER = Cue("earlier")  # one who had the book before the transfer that has just been told
BYSTANDER = Cue("bystander")  # no owner, but one whom a later "he" may mean


@dataclass(slots=True, eq=False)
class Event:
    """A transfer or a holding as worded. A holding's owners are its recipients."""

    cue: Cue
    start: int
    end: int
    sentence: int
    parties: dict[str, list[Referent]] = field(default_factory=dict)
    date: When | None = None
    place: Token | None = None
    lot: str | None = None
    price: Price | None = None
    catalogue: Token | None = None
    doubtful: bool = False
    is_auction: bool = False

    @property
    def is_transfer(self) -> bool:
        return self.cue.style in TRANSFERS


@dataclass(slots=True)
class Parsed:
    """The events of a note, the names that it may merely mention, and the numbers that may be an owner's."""

    text: str
    words: ProvenanceWords
    sentence: int = 0  # the number of the one that is being read
    known: int = 0  # how many of its words are in the tables,
    unknown: int = 0  # and how many, names aside, are not
    events: list[Event] = field(default_factory=list)
    names: list[tuple[Referent, str | None]] = field(default_factory=list)
    marks: list[tuple[Referent, Token]] = field(default_factory=list)


def says_something(event: Event) -> bool:
    """A noun such as "gift" is common in prose that tells of no transfer."""
    if event.cue.style in ("nouns", "methods", "auction"):
        has_party = any(each.form != "unnamed" for slot in event.parties.values() for each in slot)
        return (
            has_party
            or bool(event.lot)
            or (event.start == 0 and bool(event.date or event.price or event.cue.style == "methods"))
        )
    if event.cue.style == "passing" or event.cue.verb_last or (event.cue.is_formula and event.is_transfer):
        return any(each.form != "unnamed" for slot in event.parties.values() for each in slot) or bool(
            event.date and event.cue.style != "passing"
        )
    return True


def may_be_one_kind(one: Kind, other: Kind) -> bool:
    return one in (other, "other") or (one, other) == ("gift", "bequest")


def merged_events(events: list[Event]) -> list[Event]:
    """Two cues may tell of one transfer: "his sale, lot 3, bought by X"."""
    merged: list[Event] = []
    last: Event | None = None
    for event in events:
        if event.cue.style == "getting" and "principal" in event.parties:  # bought by X for Y
            event.parties["buyer"] = event.parties.pop("recipient", [])
            event.parties["recipient"] = event.parties.pop("principal")
        elif event.cue.kind == "sale" and event.parties.keys() == {"principal", "agent"}:  # sold for X by Christie's
            event.parties["source"] = event.parties.pop("principal")
        if not event.is_transfer:
            merged.append(event)
        elif last and _is_one_occasion(last, event):
            _absorb(last, event)
        else:
            merged.append(last := event)
    return merged


def _is_one_occasion(first: Event, second: Event) -> bool:
    kinds, styles = {first.cue.kind, second.cue.kind} - {"other"}, (first.cue.style, second.cue.style)
    gap = second.start - first.end
    if len(kinds) > 1 or gap > (80 if first.sentence == second.sentence else 3) or "passing" in styles:
        return False
    if (first.lot and second.lot) or (first.date and second.date and first.date.latest != second.date.latest):
        return False
    shared = first.parties.keys() & second.parties.keys()
    if shared & {"source", "recipient"}:
        return False
    if (styles[1], second.cue.kind) == ("getting", "other") and not second.parties:  # bequeathed by X; received in 1809
        return first.sentence == second.sentence
    if styles == ("getting", "getting"):
        return first.sentence == second.sentence and first.cue.kind == "other" and "recipient" not in second.parties
    if styles[0] == "getting" or "recipient" in first.parties or kinds != {"sale"}:
        return False
    if styles[1] in ("nouns", "auction"):
        return "agent" not in shared and first.sentence == second.sentence
    return "source" not in second.parties and styles != ("giving", "giving")


def _absorb(event: Event, other: Event) -> None:
    event.parties = other.parties | event.parties
    if event.cue.kind == "other":
        event.cue = replace(event.cue, kind=other.cue.kind)
    event.start, event.end = min(event.start, other.start), max(event.end, other.end)
    event.date, event.place, event.lot = event.date or other.date, event.place or other.place, event.lot or other.lot
    event.price, event.catalogue = event.price or other.price, event.catalogue or other.catalogue
    event.doubtful, event.is_auction = event.doubtful or other.doubtful, event.is_auction or other.is_auction
