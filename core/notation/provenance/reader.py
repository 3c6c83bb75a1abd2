"""Reading a book's notes in order, to learn whom "his" means and who gave what is only said to be "bequeathed"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pecia.notation.dates import LifeDates
from pecia.notation.provenance.events import BYSTANDER, EARLIER, Event, Parsed
from pecia.notation.provenance.fields import with_fields
from pecia.notation.provenance.figures import Figures
from pecia.notation.provenance.grammar import parse
from pecia.notation.provenance.names import Names
from pecia.notation.provenance.phrases import Referent
from pecia.notation.provenance.scanner import Scanner, Token
from pecia.notation.provenance.values import (
    Heading,
    Holding,
    Kind,
    Mention,
    Note,
    Party,
    Pressmark,
    Reading,
    Transfer,
    When,
)
from pecia.notation.provenance.words import ProvenanceWords, keys_of

# Years after a death within which an estate is taken to be settled, or a library to be sold.
_SETTLED, _DISPERSED = 5, 40
_LIFETIME = 70
_NEAR = 40  # characters
_MOST_COMPARED = 12
_FOREIGN = 6  # unknown words for each known one, in a language that has no table
_UNQUOTED = str.maketrans("", "", "'\"‘“")


@dataclass(frozen=True, slots=True)
class ProvenanceReader:
    """The grammar with its words, and those of dates."""

    words: ProvenanceWords
    figures: Figures
    read_life: Callable[[str], LifeDates]

    def read(self, notes: Sequence[Note], headings: Sequence[Heading] = (), holder: str = "") -> tuple[Reading, ...]:
        """One reading for each of a book's notes."""
        parsed = list(map(self._parse, notes))
        history = _History(self, notes, parsed, Names(notes, headings, holder, self.words))
        history.headings = {id(heading.handle): heading.name for heading in headings if heading.handle is not None}
        return tuple(map(history.read, range(len(notes))))

    def _parse(self, note: Note) -> Parsed:
        parsed = parse(note.text, Scanner(note, self.words, self.figures).tokens(), self.words)
        return with_fields(parsed, note, note.fields, self.words, self.figures) if note.fields else parsed


@dataclass(slots=True)
class _Owner:
    """The last who is known to have had the book."""

    party: Party
    note: int
    sentence: int
    life: When | None
    seen: When | None  # when they had it
    has_parted: bool = False
    has_rival: bool = False  # the note names other owners, in no sure order
    is_upstaged: bool = False  # the note has gone on to speak of someone else
    giver: Party | None = None  # who gave it to this body, and is still the "he" of the story


class _History:
    """The state of a book's story, from note to note."""

    def __init__(self, reader: ProvenanceReader, notes: Sequence[Note], parsed: list[Parsed], names: Names) -> None:
        self.reader, self.notes, self.parsed, self.names = reader, notes, parsed, names
        self.headings: dict[int, str] = {}  # by the id of a handle
        self.owner: _Owner | None = None
        self.first_owner: _Owner | None = None  # of this note
        self.index = 0
        self.transfers: list[Transfer] = []
        self.holdings: list[Holding] = []
        self.is_foreign = sum(each.unknown for each in parsed) > _FOREIGN * sum(each.known for each in parsed)

    def read(self, index: int) -> Reading:
        note, parsed = self.notes[index], self.parsed[index]
        self.index, self.first_owner, self.transfers, self.holdings = index, None, [], []
        if self.owner and self.owner.note < index - 1:
            self.owner = None
        marks, pressmarks = parsed.marks[::-1], []
        for event in parsed.events:
            while marks and marks[-1][1].start < event.start:
                pressmarks += self._pressmark(*marks.pop())
            (self._transfer if event.is_transfer else self._holding)(event)
        while marks:
            pressmarks += self._pressmark(*marks.pop())
        if self.is_foreign and parsed.unknown and not parsed.events:
            self._presume_owners(parsed)
        self._add_stated(note, parsed)
        parties = [each for one in self.transfers for each in (*one.sources, *one.recipients, *one.agents)]
        dealt = {party.name for party in parties}
        holdings: dict[str, Holding] = {}
        for holding in self.holdings:
            if holding.owner.name not in dealt:
                holdings.setdefault(holding.owner.name, holding)
        mentions: dict[str, Mention] = {}
        for referent, reason in parsed.names:
            if (party := self.names.party(referent, index)) and party.name not in dealt and party.name not in holdings:
                mentions.setdefault(party.name, Mention(party, reason))
        return Reading(note.text, tuple(self.transfers), (*holdings.values(),), (*mentions.values(),), (*pressmarks,))

    # Owners

    def _holding(self, event: Event) -> None:
        for referent in event.parties["recipient"]:
            party = self._named(referent, event) if referent.form == "name" else None
            owner = self.owner if self.owner and self.owner.note == self.index else None
            if event.cue is BYSTANDER:
                if owner and party and not party.is_organisation and not owner.party.is_organisation:
                    owner.is_upstaged = not self.names.are_one(party, owner.party)
                continue
            if not party:
                if referent.form == "unnamed" and not event.cue.is_formula:
                    self.owner = None
                continue
            if event.cue.is_formula and not referent.tag and (quoted := self._quoted_owner(party)):
                self.owner, quoted.sentence = quoted, event.sentence
                continue
            life = self._life(referent) or self._life_of_heading(party)
            date = event.date or life
            self.holdings.append(
                Holding(party, (event.start, event.end), date, date is life is not None, event.doubtful)
            )
            if owner and self.names.are_one(owner.party, party):
                owner.sentence, owner.life = event.sentence, owner.life or life
            elif event.cue is not EARLIER and not (self.transfers and self._is_party(party, self.transfers[-1])):
                has_rival = bool(owner and not owner.has_parted) or len(event.parties["recipient"]) > 1
                self.owner = _Owner(party, self.index, event.sentence, life, event.date, has_rival=has_rival)
                self.first_owner = self.first_owner or self.owner

    def _presume_owners(self, parsed: Parsed) -> None:
        """Where the words cannot be read, a tagged name with no role is most likely an owner's."""
        for referent, _ in parsed.names:
            if referent.tag and not referent.tag.roles and (party := self.names.party(referent, self.index)):
                self.holdings.append(Holding(party, (referent.start, referent.end), doubtful=True))

    def _is_party(self, party: Party, transfer: Transfer) -> bool:
        return any(self.names.are_one(party, each) for each in (*transfer.sources, *transfer.agents))

    def _quoted_owner(self, party: Party) -> _Owner | None:
        """The owner whom the note has named already, and whom an inscription names again in Latin."""
        for owner in (self.owner, self.first_owner):
            if not owner or owner.note != self.index:
                continue
            if (party.is_organisation and owner.party.is_organisation) or self.names.resemble(party, owner.party):
                return owner
        return None

    def _life(self, referent: Referent) -> When | None:
        text = self.notes[self.index].text
        wording = text[referent.start : referent.end] if referent.tag else ""
        if not any(map(str.isdigit, wording)):
            wording = text[slice(*referent.life)] if referent.life else ""
        return None if referent.tag and referent.tag.kind != "person" else self._life_in(wording)

    def _life_of_heading(self, party: Party) -> When | None:
        return None if party.is_organisation else self._life_in(self.headings.get(id(party.handle), ""))

    def _life_in(self, wording: str) -> When | None:
        if not wording:
            return None
        life = self.reader.read_life(wording)
        return When(life.born_earliest, life.died_latest) if life.born_earliest or life.died_latest else None

    def _pressmark(self, referent: Referent, mark: Token) -> list[Pressmark]:
        owner = self.owner.party if self.owner and self.owner.note == self.index else None
        party = owner if referent.form == "pronoun" else self.names.party(referent, self.index)
        if not party or party.is_holder:
            return []
        text = self.notes[self.index].text
        is_owner = bool(owner and self.names.are_one(party, owner))
        if not (is_owner and mark.role == "pressmark") and self.reader.words.numbering.isdisjoint(keys_of(party.name)):
            return []
        if not is_owner:
            self.holdings.append(Holding(party, (referent.start, mark.end)))
        return [Pressmark(party, text[mark.start : mark.end].translate(_UNQUOTED), mark.value, (mark.start, mark.end))]

    # Transfers

    def _transfer(self, event: Event) -> None:
        slots = dict(event.parties)
        if event.lot or event.is_auction:
            slots.setdefault("agent", slots.get("venue", []))
        date = event.date or (event.catalogue.value if event.catalogue else None)
        sources, recipients, agents, buyers = (
            self._parties(slots.get(slot, []), event) for slot in ("source", "recipient", "agent", "buyer")
        )
        if event.cue.is_formula and self._is_quoted_again(event, sources):
            return
        if not (date or recipients) and self._is_told_again(event, sources):
            return
        if event.cue.inflects and self._is_residence(sources):
            sources = self._implied()
        if not agents and self._is_auctioneer(event, sources):
            sources, agents = (), sources
        if "source" not in slots and self._is_unspoken_source(event, recipients):
            sources = self._implied()
        elif "recipient" not in slots and self._is_unspoken_recipient(event, sources):
            recipients = self._implied()
        if sources and recipients and self.names.are_one(sources[0], recipients[0]):
            sources, recipients = ((), recipients) if sources[0].is_implied else (sources, ())
        catalogue = event.catalogue
        transfer = Transfer(
            self._kind(event, slots.get("source", [])),
            (event.start, event.end),
            sources,
            recipients,
            agents + buyers,
            date,
            self._place(event.place) if event.place else None,
            event.lot,
            event.price,
            self.notes[self.index].text[catalogue.start : catalogue.end] if catalogue else None,
            event.doubtful,
            agents[0] if agents and (event.lot or event.is_auction) else None,
        )
        self.transfers.append(transfer)
        self._hand_over(event, slots, transfer)

    def _place(self, token: Token) -> Party:
        name = self.notes[self.index].text[token.start : token.end]
        return Party(name, token.value.handle if token.value else None, self.index, (token.start, token.end))

    def _hand_over(self, event: Event, slots: dict[str, list[Referent]], transfer: Transfer) -> None:
        owner, parties = self.owner, transfer.recipients or transfer.sources
        if not parties or ("recipient" in slots and not transfer.recipients):
            if owner and "recipient" not in slots:
                owner.has_parted = True
            else:
                self.owner = None
            return
        referents = slots.get("recipient" if transfer.recipients else "source")
        life = self._life(referents[0]) if referents and referents[0].form == "name" else None
        if owner and self.names.are_one(owner.party, parties[0]):
            life = life or owner.life
        self.owner = _Owner(
            parties[0], self.index, event.sentence, life, transfer.date, not transfer.recipients, len(parties) > 1
        )
        if transfer.recipients and len(transfer.sources) == 1 and not transfer.sources[0].is_organisation:
            self.owner.giver = transfer.sources[0]

    def _kind(self, event: Event, sources: list[Referent]) -> Kind:
        """What is "acquired" for a price, at an auction or from a dealer was bought."""
        if event.cue.kind != "other" or event.cue.style != "getting":
            return event.cue.kind
        words, text = self.reader.words, self.notes[self.index].text
        from_dealer = any(
            not words.dealers.isdisjoint(keys_of(text[each.start : each.end]))
            or (each.tag and not words.dealer_roles.isdisjoint(each.tag.roles))
            for each in sources
        )
        return "sale" if event.price or event.lot or from_dealer else "other"

    def _parties(self, referents: list[Referent], event: Event) -> tuple[Party, ...]:
        found = (self._named(each, event) if each.form == "name" else self._meant(each) for each in referents)
        return tuple(party for party in found if party)

    def _named(self, referent: Referent, event: Event) -> Party | None:
        party, holder = self.names.party(referent, self.index), self.names.holder
        if party and referent.life and event.is_transfer and not party.is_organisation:
            party = replace(party, died=life.latest if (life := self._life(referent)) else None)
        if (
            party
            and referent.is_kin
            and not referent.tag
            and self.owner
            and self.names.are_one(party, self.owner.party)
        ):
            name = self.notes[self.index].text[referent.start : referent.end]  # his nephew, of the same name
            return Party(name, None, party.note, party.span)
        if party and event.cue.inflects and party.handle is None and not party.is_holder:
            return replace(party, is_inflected=True)
        if not party or not event.cue.is_formula or referent.tag or party.handle is not None or party.is_holder:
            return party
        if holder and party.is_organisation and "recipient" in event.parties and referent in event.parties["recipient"]:
            is_gift_note = self.notes[self.index].is_acquisition and self.first_owner is None
            if is_gift_note or self.names.resemble(party, holder):  # Liber domus scolarium de Merton
                return replace(holder, note=party.note, span=party.span, is_implied=False)
        # "Dedit collegio magister X" runs the recipient and the giver together.
        roles = list(map(self.reader.words.role_of, keys_of(party.name)))
        return None if roles[0] == "body" and "title" in roles else replace(party, is_inflected=True)

    def _meant(self, referent: Referent) -> Party | None:
        party = None
        if referent.form == "next":
            events = self.parsed[self.index + 1].events if self.index + 1 < len(self.parsed) else []
            if events and not events[0].is_transfer and events[0].parties["recipient"][0].form == "name":
                party = self.names.party(events[0].parties["recipient"][0], self.index + 1)
        elif referent.form == "pronoun" and (owner := self.owner):
            is_unsure = owner.is_upstaged if owner.note == self.index else owner.has_rival
            is_body = owner.party.is_organisation and not referent.is_plural
            party = None if is_unsure else owner.giver if is_body else owner.party
        return party and replace(party, is_implied=True)

    def _implied(self) -> tuple[Party, ...]:
        return (replace(self.owner.party, is_implied=True),) if self.owner else ()

    def _is_quoted_again(self, event: Event, sources: tuple[Party, ...]) -> bool:
        """Whether an inscription only bears out a gift that the note has told already."""
        return any(
            transfer.kind != "sale"
            and transfer.sources
            and (not sources or sources[0].handle is None or self.names.resemble(sources[0], transfer.sources[0]))
            for transfer in self.transfers[-_MOST_COMPARED:]
        )

    def _is_told_again(self, event: Event, sources: tuple[Party, ...]) -> bool:
        """Whether this is the noun in "He bequeathed it as part of his donation"."""
        if event.cue.style != "nouns" or event.cue.kind == "sale" or not sources or not self.transfers:
            return False
        last = self.transfers[-1]
        return last.kind != "sale" and any(self.names.are_one(sources[0], each) for each in last.sources)

    def _is_residence(self, sources: tuple[Party, ...]) -> bool:
        """Whether the word before the verb is only where the subject lives: "Jón Jónsson, Seattle afhenti"."""
        owner = self.owner
        if not (owner and owner.note == self.index and owner.party.span and sources and sources[0].span):
            return False
        return self.notes[self.index].text[owner.party.span[1] : sources[0].span[0]] == ", "

    def _is_auctioneer(self, event: Event, sources: tuple[Party, ...]) -> bool:
        """Whether this is Y in "X: his library was sold by Y, lot 3"."""
        owner = self.owner
        if not (event.lot and event.cue.style == "giving" and sources and owner and owner.note == self.index):
            return False
        is_own = owner.sentence == event.sentence and not owner.has_parted
        return is_own and sources[0].handle is None and not self.names.resemble(sources[0], owner.party)

    def _is_unspoken_source(self, event: Event, recipients: tuple[Party, ...]) -> bool:
        """Whether the last owner is the one who parts with the book in "sold to X" or "Bequeathed in 1834"."""
        owner, cue = self.owner, event.cue
        if not owner or owner.has_parted or owner.party.is_holder:
            return False
        if cue.is_formula:  # Liber quondam X. Legatus domui Y
            is_sole = owner.note == self.index and not owner.has_rival and not owner.party.is_organisation
            return is_sole and (cue.style, cue.kind) == ("giving", "bequest") and bool(recipients)
        year = _year_of(event)
        died = owner.life.latest if owner.life else None
        is_on_death = bool(year and died and 0 <= year - died <= _SETTLED)
        if cue.style in ("getting", "methods", "auction"):
            to_holder = recipients[0].is_holder if recipients else self.notes[self.index].is_acquisition
            return is_on_death and to_holder and cue.style == "getting"
        if owner.note == self.index and owner.sentence == event.sentence:
            is_old_house = owner.party.is_organisation and not owner.seen and cue.kind == "sale" and bool(event.lot)
            # A bare "sale" may be the one where they got it, or that of someone named since.
            is_far = event.start - (owner.party.span or (0, 0))[1] > _NEAR
            is_unsure = cue.style == "nouns" and (is_far or bool(self.transfers))
            return not is_old_house and not is_unsure and _may_be_alive(owner, year, _DISPERSED)
        if owner.has_rival or cue.style == "nouns":
            return False
        if cue.kind == "bequest":
            return is_on_death if year and died else not owner.party.is_organisation and _may_be_alive(owner, year, 0)
        if not year:
            return bool(recipients) and cue.style == "giving" and event.start == 0 and not owner.party.is_organisation
        is_recent = bool(owner.life or owner.seen) and _may_be_alive(owner, year, 1)
        return is_recent and (cue.kind == "gift" or is_on_death)

    def _is_unspoken_recipient(self, event: Event, sources: tuple[Party, ...]) -> bool:
        """Whether the owner that the note is about is the one who gets the book in "X: bought from Y"."""
        owner, cue = self.owner, event.cue
        if not owner or owner.note != self.index or owner.has_parted or self.notes[self.index].is_acquisition:
            return False
        if sources and (sources[0].is_implied or self.names.are_one(sources[0], owner.party)):
            return False
        if self.transfers and self.transfers[-1].recipients:  # they have got it already
            return False
        year = _year_of(event)
        if not _may_be_alive(owner, year, 0):
            return False
        is_near = owner.sentence == event.sentence
        if cue.style == "getting":
            return is_near or (bool(owner.life) and not owner.has_rival)
        return is_near and cue.kind != "sale" and bool(sources)

    def _add_stated(self, note: Note, parsed: Parsed) -> None:
        """What the markup adds to the words: donors, the holder as recipient, and the note's own date."""
        transfers, words = self.transfers, self.reader.words
        for referent, _ in parsed.names:
            if referent.tag and not words.donor_roles.isdisjoint(referent.tag.roles):
                self._add_donor(referent)
        if note.is_acquisition and self.names.holder and not any(p.is_holder for t in transfers for p in t.recipients):
            events = [event for event in parsed.events if event.is_transfer]
            is_open = transfers and not transfers[0].recipients and not (events and "recipient" in events[0].parties)
            if is_open and not any(party.is_holder for party in transfers[0].sources):
                transfers[0] = replace(transfers[0], recipients=(self.names.holder,))
            elif transfers and len(last := transfers[-1].recipients) == 1 and self.names.may_be_holder(last[0]):
                transfers[-1] = replace(transfers[-1], recipients=(self.names.holder,))
        if not (stated := note.date):
            return
        if len(transfers) == 1 and not transfers[0].date:
            if note.is_acquisition or (stated.year and not self.holdings):
                transfers[0] = replace(transfers[0], date=stated)
        elif not transfers and len({holding.owner.name for holding in self.holdings}) == 1:
            holding = self.holdings[0]
            life = holding.date if holding.is_life else None
            if not life or (stated.latest != life.latest and stated.earliest != life.earliest):
                self.holdings[0] = replace(holding, date=stated, is_life=False)

    def _add_donor(self, referent: Referent) -> None:
        donor, recent = self.names.party(referent, self.index), self.transfers[-_MOST_COMPARED:]
        if not donor or any(
            self.names.resemble(donor, each) for one in recent for each in (*one.sources, *one.recipients)
        ):
            return
        for at, transfer in enumerate(recent, len(self.transfers) - len(recent)):
            is_joint = transfer.span[0] <= referent.start <= transfer.span[1] + 20
            if transfer.kind in ("gift", "bequest") and (is_joint or not transfer.sources):
                known = tuple(each for each in transfer.sources if each.handle is not None)[:_MOST_COMPARED]
                self.transfers[at] = replace(transfer, sources=(*known, donor))
                return
        self.transfers.append(Transfer("gift", (referent.start, referent.end), (donor,)))


def _year_of(event: Event) -> int | None:
    return event.date.earliest or event.date.latest if event.date else None


def _may_be_alive(owner: _Owner, year: int | None, grace: int) -> bool:
    """False only if their dates rule it out. `grace` is in years after their death."""
    if not year:
        return True
    if owner.life:
        last = owner.life.latest or (owner.life.earliest or year) + 100
        return (owner.life.earliest or last - 100) <= year <= last + grace
    seen = owner.seen.latest or owner.seen.earliest if owner.seen else None
    return not seen or year <= seen + _LIFETIME
