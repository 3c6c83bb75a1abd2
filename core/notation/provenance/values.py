"""What the reader of provenance takes and gives."""

from decimal import Decimal
from typing import Literal

from pecia.model.value import value_class
from pecia.notation.dates import edtf_of

Kind = Literal["sale", "gift", "bequest", "deposit", "exchange", "other"]
Span = tuple[int, int]


@value_class
class When:
    """Years CE, of which None is an open end. A month and a day are given only within one year."""

    earliest: int | None
    latest: int | None
    month: int | None = None
    day: int | None = None
    approximate: bool = False

    @property
    def year(self) -> int | None:
        return self.earliest if self.earliest == self.latest else None

    @property
    def edtf(self) -> str | None:
        if not self.month:
            return edtf_of(self.earliest, self.latest, self.approximate)
        return f"{self.year:04}-{self.month:02}" + (f"-{self.day:02}" if self.day else "") + "~" * self.approximate


@value_class
class Tag:
    """Marked-up words of a note. Of tags that overlap, the outer one counts."""

    kind: Literal["person", "organisation", "place", "date"]
    start: int
    end: int
    roles: tuple[str, ...] = ()  # MARC relator codes
    handle: object = None  # the caller's own, given back untouched
    date: When | None = None  # the attributes of a date, which may then have no words


@value_class
class Fields:
    """A transfer that a note gives in fields, as MARC 541 does. Parties and the place are spans of the note's text."""

    source: Span | None = None
    recipient: Span | None = None  # the holder, if there is none
    place: Span | None = None
    method: str = ""
    date: str = ""
    price: str = ""


@value_class
class Note:
    """One statement of provenance."""

    text: str
    tags: tuple[Tag, ...] = ()
    is_acquisition: bool = False  # it tells how the holder got the book, as TEI `acquisition` and MARC 541 do
    date: When | None = None  # stated for the whole note
    fields: Fields | None = None  # they win over its sentences


@value_class
class Heading:
    """A name that the record gives outside its notes, in direct or inverted order."""

    name: str
    handle: object = None


@value_class
class Party:
    """A person or a body. With no handle, it is the holder or is known from the prose alone."""

    name: str
    handle: object = None
    note: int | None = None  # the index of the note that `span` is in; None for a holder who is not named
    span: Span | None = None
    is_holder: bool = False
    is_organisation: bool = False  # False if the words do not show it
    is_implied: bool = False  # the clause has a pronoun for it, or nothing
    is_inflected: bool = False  # worded as in a Latin inscription ("Ricardi Dyer"), so not fit to be a heading
    died: int | None = None  # the latest year, if their dates follow the name here


@value_class
class Price:
    """Shillings, pence and guineas are reckoned in pounds. The currency is an ISO 4217 code, or an old coin's name."""

    text: str
    amount: Decimal
    currency: str


@value_class
class Transfer:
    """A change of hands. Several sources or recipients act jointly. An agent holds the auction or buys for another."""

    kind: Kind
    span: Span
    sources: tuple[Party, ...] = ()
    recipients: tuple[Party, ...] = ()
    agents: tuple[Party, ...] = ()
    date: When | None = None
    place: Party | None = None
    lot: str | None = None
    price: Price | None = None
    catalogue: str | None = None
    doubtful: bool = False
    house: Party | None = None  # the agent who held the auction

    def explain(self, text: str) -> dict[str, object]:
        price = self.price
        return {
            "kind": self.kind,
            "source": _names(self.sources),
            "recipient": _names(self.recipients),
            "agent": _names(self.agents),
            "year": self.date and self.date.year,
            "date": self.date and self.date.edtf,
            "place": self.place and self.place.name,
            "lot": self.lot,
            "price": price and price.text,
            "amount": price and float(price.amount),
            "currency": price and price.currency,
            "catalogue": self.catalogue,
            "doubtful": self.doubtful,
            "wording": text[slice(*self.span)],
        }


@value_class
class Holding:
    """Someone had the book. If the date `is_life`, it is the owner's own, and they had it at some time within it."""

    owner: Party
    span: Span
    date: When | None = None
    is_life: bool = False
    doubtful: bool = False

    def explain(self) -> dict[str, object]:
        date = self.date and self.date.edtf
        return {"owner": self.owner.name, "date": date, "isLife": self.is_life, "doubtful": self.doubtful}


@value_class
class Mention:
    """A name that is not said to be an owner's. `reason` is a key of [mentions] in the words, such as "witness"."""

    party: Party
    reason: str | None = None


@value_class
class Pressmark:
    """An owner's number: `text` is "MS 12290" and `number` "12290"."""

    owner: Party
    text: str
    number: str
    span: Span


@value_class
class Reading:
    """What one note says."""

    text: str
    transfers: tuple[Transfer, ...] = ()
    holdings: tuple[Holding, ...] = ()
    mentions: tuple[Mention, ...] = ()
    pressmarks: tuple[Pressmark, ...] = ()

    def explain(self) -> dict[str, object]:
        return {
            "transfers": [transfer.explain(self.text) for transfer in self.transfers] or None,
            "holdings": [holding.explain() for holding in self.holdings] or None,
            "mentions": [{"name": each.party.name, "reason": each.reason} for each in self.mentions] or None,
            "pressmarks": [{"owner": mark.owner.name, "pressmark": mark.text} for mark in self.pressmarks] or None,
        }


def _names(parties: tuple[Party, ...]) -> str | None:
    return "; ".join(party.name for party in parties) or None
