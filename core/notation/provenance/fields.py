"""Turns a transfer that is given in fields into the event that a sentence would have made."""

import re

from pecia.notation.provenance.events import NAMED, Event, Parsed
from pecia.notation.provenance.figures import Figures
from pecia.notation.provenance.phrases import Referent
from pecia.notation.provenance.scanner import Scanner, Token
from pecia.notation.provenance.values import Fields, Note, Span, When
from pecia.notation.provenance.words import Cue, ProvenanceWords, keys_of

_IN_FIGURES = re.compile(r"\W*(1\d{3}|20\d\d)([-/.]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])\W*")


def with_fields(parsed: Parsed, note: Note, fields: Fields, words: ProvenanceWords, figures: Figures) -> Parsed:
    """Fields that name a party replace what the sentences seemed to say. Others only complete it."""

    def first(role: str, text: str) -> Token | None:
        return next((each for each in Scanner(Note(text), words, figures).tokens() if each.role == role), None)

    def party(span: Span) -> list[Referent]:
        return [Referent("name", *span, next((tag for tag in note.tags if tag.start == span[0]), None))]

    told = [event for event in parsed.events if event.is_transfer]
    if fields.source or fields.recipient or not told:
        cue = first("cue", fields.method)
        event = Event(Cue("methods", (cue.value if cue else NAMED).kind), 0, len(note.text), 0)
        if fields.source:
            is_house = not words.auctioneers.isdisjoint(keys_of(note.text[slice(*fields.source)]))
            event.parties["agent" if is_house else "source"], event.is_auction = party(fields.source), is_house
        if fields.recipient:
            event.parties["recipient"] = party(fields.recipient)
        if fields.place:
            event.place = Token("place", *fields.place, value=party(fields.place)[0].tag)
        event.doubtful = "?" in note.text
        parsed.events[:], told = [event], [event]
    event = told[0]
    if day := _IN_FIGURES.fullmatch(fields.date):
        event.date = When(int(day[1]), int(day[1]), int(day[3]), int(day[4]))
    elif date := first("date", fields.date):
        event.date = date.value
    if price := first("price", fields.price):
        event.price = price.value
    if event.cue.kind == "other" and (event.price or event.is_auction):
        event.cue = Cue("methods", "sale")
    return parsed
