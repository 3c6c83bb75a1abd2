"""The state of the clause that is being read."""

from dataclasses import dataclass

from pecia.notation.provenance.events import Event, Parsed
from pecia.notation.provenance.phrases import Referent
from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.values import When
from pecia.notation.provenance.words import Cue, keys_of

REACH = 90  # characters that may lie between the parts of one event


@dataclass(slots=True, eq=False)
class Clause:
    """The words up to a semicolon or a full stop."""

    note: Parsed
    tokens: list[Token]
    host: "Clause | None" = None  # the clause that this one interrupts, in brackets
    denied: bool = False
    elsewhere: bool = False  # it speaks of another book, or cites a scholar
    doubtful: bool = False
    event: Event | None = None  # the one that further phrases belong to
    opening_date: When | None = None  # "In 1483 X gave"
    reason: str | None = None  # why its names are mentioned
    since: int = 0  # where the words start that no event has taken

    def open(self, cue: Cue, start: int, end: int) -> Event:
        self.event = Event(cue, start, end, self.note.sentence, doubtful=self.doubtful)
        if self.event.is_transfer:
            self.event.date, self.opening_date = self.opening_date, None
        self.doubtful = False
        self.note.events.append(self.event)
        return self.event

    def fill(self, event: Event, slot: str, referents: list[Referent], after: int) -> int:
        event.parties[slot] = referents
        event.end = max(event.end, self.tokens[after - 1].end)
        return after

    def wording(self, name: Token | Referent) -> str:
        return self.note.text[name.start : name.end]

    def is_full(self, name: Referent) -> bool:
        """One word with a capital may be no name, as in "ex dono Reuerendi"."""
        return bool(name.tag) or name.is_body or name.is_titled or " " in self.wording(name)

    def is_auctioneer(self, name: Token | Referent) -> bool:
        tag = name.tag if isinstance(name, Referent) else name.value
        if tag and not self.note.words.owner_roles.isdisjoint(tag.roles):  # Major-General Sotheby
            return False
        wording = self.note.text[name.start : min(name.end, name.start + REACH)]
        return not self.note.words.auctioneers.isdisjoint(keys_of(wording))
