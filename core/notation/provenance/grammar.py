"""The walk through a note's clauses. A cue opens an event, and the phrases around it fill the event's slots."""

from itertools import takewhile

from pecia.notation.provenance.clause import Clause
from pecia.notation.provenance.events import EARLIER, NAMED, TRANSFERS, Event, Parsed, merged_events, says_something
from pecia.notation.provenance.holdings import note_name, read_bare_owner, read_collection, read_holding
from pecia.notation.provenance.particulars import read_particular
from pecia.notation.provenance.phrases import referent_at, role_at
from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.transfers import read_free_order, read_noun, read_prepositional, read_verb
from pecia.notation.provenance.words import Cue, ProvenanceWords

_ENDS_EVENT = frozenset({"who", "which", "verb", "have", "unsold", "link", "colon", "mention", "denial", "other_book"})
_MOST_CUES = 5


def parse(text: str, tokens: list[Token], words: ProvenanceWords) -> Parsed:
    """The events of one note, in the order of its words."""
    note = Parsed(text, words)
    plain = [token.key for token in tokens if token.role != "name" and token.key[:2].isalpha() and token.key[1:]]
    note.known = sum(" " in key or key in words.single or key.endswith(words.verb_endings) for key in plain)
    note.unknown = len(plain) - note.known
    _read_as_form(tokens)
    _read_clauses(note, tokens)
    note.events = sorted(filter(says_something, merged_events(note.events)), key=lambda event: event.start)
    return note


def _read_as_form(tokens: list[Token]) -> None:
    """In "Gift; Robert Garrett; 1942", as MARC 541 has it, semicolons part the fields of one statement."""
    at = 2 if (role_at(tokens, 0), role_at(tokens, 1)) == ("name", "semicolon") else 0
    is_method = role_at(tokens, at) == "cue" and tokens[at].value.style in ("nouns", "methods")
    if is_method and role_at(tokens, at + 1) in ("semicolon", "colon"):
        for token in takewhile(lambda each: each.role != "stop", tokens):
            if token.role in ("semicolon", "colon"):
                token.role = "form"


def _read_clauses(note: Parsed, tokens: list[Token], host: Clause | None = None) -> None:
    start, in_list = 0, False
    for at, token in enumerate([*tokens, Token("stop", 0, 0)]):
        if token.role not in ("stop", "semicolon"):
            continue
        if at > start:
            clause = Clause(note, tokens[start:at], host, bool(host and host.denied), bool(host and host.elsewhere))
            in_list = _read_clause(clause, opens_list=in_list or (start == 0 and not host))
        if token.aside:
            _read_clauses(note, token.aside, Clause(note, []))
        start = at + 1
        if token.role == "stop" and not host:
            note.sentence += 1
            in_list = False


def _read_clause(clause: Clause, opens_list: bool) -> bool:
    """Returns whether the next clause may go on with a list of owners."""
    tokens = clause.tokens
    taken = read_bare_owner(clause) if opens_list else 0
    for at, token in enumerate(tokens):
        role, is_free = token.role, at >= taken
        if role == "word":
            if clause.event and token.key.endswith(clause.note.words.verb_endings):
                clause.event = None
        elif is_free:
            taken = _step(clause, at, token)
        if role == "name":
            note_name(clause, at, token, is_free)
        if token.aside:
            if clause.event and token.aside[0].role == "query" and at < taken:
                clause.event.doubtful = True
            _read_clauses(clause.note, token.aside, clause)
    event = clause.event
    return bool(event and (event.cue.style == "owners" or (opens_list and event.cue is NAMED)))


def _step(clause: Clause, at: int, token: Token) -> int:
    """Deal with one token, and say where the next free one is."""
    role, event = token.role, clause.event
    if role == "cue":
        return _read_cue(clause, at, token)
    if event and token.key in event.cue.slots and (after := read_prepositional(clause, event, at)):
        return after
    may_hold = role == "preposition" and token.value in ("in", "from") and not (clause.denied or clause.elsewhere)
    if may_hold and (after := read_collection(clause, at)):
        return after
    if role in _ENDS_EVENT:
        _turn(clause, at, token)
    elif role == "comma":
        clause.denied = False
    elif role in ("doubt", "query"):
        if event and role == "query":
            event.doubtful = True
        clause.doubtful = clause.doubtful or role == "doubt" or at == 0
    elif not clause.denied and not clause.elsewhere:
        read_particular(clause, at, token)
    return at + 1


def _turn(clause: Clause, at: int, token: Token) -> None:
    """The clause turns to something else."""
    role = token.role
    if role == "other_book" and clause.event:  # bought with other manuscripts
        return
    if role != "colon" or (clause.event and clause.event.is_transfer):
        clause.event = None
    clause.since = at + 1
    if role == "who":  # In 1524 it was with X, who bequeathed it
        clause.opening_date = None
    elif role == "denial":
        clause.denied = True
    elif role == "unsold":
        _withdraw(clause.note)
        clause.elsewhere = True
    elif role == "mention":
        clause.reason = token.value
        clause.elsewhere = clause.elsewhere or token.value == "cited"
        if (cited := referent_at(clause.tokens, at + 1)[0]) and cited.form == "name" and token.value != "cited":
            clause.note.names.append((cited, token.value))
    elif role == "other_book":
        clause.elsewhere = True
    elif role == "colon" and clause.reason == "cited":
        clause.elsewhere, clause.reason = False, None


def _withdraw(note: Parsed) -> None:
    """Takes back the sale that the sentence has just told, in however many words: "for sale at auction"."""
    recent = note.events[-_MOST_CUES:]
    start = len(note.events) - len(recent)
    sale: Event | None = None
    for at, event in reversed(list(enumerate(recent, start))):
        if not event.is_transfer:
            continue
        is_another = sale is not None and bool(event.date or event.lot)
        if is_another or event.sentence != note.sentence or event.cue.kind != "sale" or "recipient" in event.parties:
            return
        sale = note.events.pop(at)


def _resume(clause: Clause, sale: Event) -> None:
    """Sold at auction with books owned by X, 14 Dec. 1977, lot 7."""
    if held := clause.event:
        held.cue, held.start, sale.end = EARLIER, sale.start, held.end
    clause.event = sale


def _read_cue(clause: Clause, at: int, token: Token) -> int:
    cue: Cue = token.value
    current, clause.event = clause.event, None
    if clause.denied or clause.elsewhere:
        clause.elsewhere = clause.elsewhere or cue.style in TRANSFERS  # and with it, its lot and date
        return at + 1
    if cue.style not in TRANSFERS:
        after = read_holding(clause, at, token)
        if current and current.is_auction and not (current.date or current.lot) and cue.style in ("owners", "former"):
            _resume(clause, current)
        return after
    if cue.style in ("nouns", "methods"):
        return read_noun(clause, at, token, current)
    if cue.verb_last or cue.is_formula:
        return read_free_order(clause, clause.open(cue, token.start, token.end), at)
    read_verb(clause, at, token)
    return at + 1
