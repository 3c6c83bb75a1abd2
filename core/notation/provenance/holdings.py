"""The grammar of owners: "owned by X", "X's bookplate", "Liber X", or a name alone."""

import re

from pecia.notation.provenance.clause import Clause
from pecia.notation.provenance.events import BYSTANDER, EARLIER, NAMED, Event
from pecia.notation.provenance.phrases import Referent, named, referent_at, referents_at, role_at
from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.words import key_of

_BEFORE_COLLECTION = frozenset({"adverb", "doubt", "number", "pressmark", "book", "verb", "article"})
# What follows a shelfmark's letters, or the author in a reference: a number, a title, or a year and a page.
_NO_OWNER = re.compile(r"""\. ?\d|, ?['‘"“]|[^;:]{0,160}?(?:19|20)\d\d\), pp?\.""")


def read_bare_owner(clause: Clause) -> int:
    """A note, or an item of a list, that opens with a name and says no more of it."""
    tokens, at = clause.tokens, 0
    while role_at(tokens, at) in ("and", "doubt", "query", "adverb", "article", "title", "kin", "their"):
        at += 1
    if role_at(tokens, at) != "name" or clause.is_auctioneer(tokens[at]):
        return 0
    name, following = tokens[at], role_at(tokens, at + 1)
    if name.value:
        is_owner = not name.value.roles and following not in ("word", "verb", "have", "genitive", "mention")
    else:
        wording = clause.wording(name)
        is_quoted = clause.note.text[max(name.start - 2, 0) : name.start].strip()[-1:] in tuple("'\"‘“")
        is_full = " " in wording and wording[-1].islower()
        is_owner = is_full and not is_quoted and following in ("edge", "comma", "colon")
        is_owner = is_owner and not _is_reference(clause, at)
    if not is_owner or (following == "cue" and tokens[at + 1].value.style == "nouns"):
        return 0
    clause.doubtful = any(token.role in ("doubt", "query") for token in tokens[:at])
    return clause.fill(clause.open(NAMED, name.start, name.end), "recipient", [named(tokens, at)], at + 1)


def _is_reference(clause: Clause, at: int) -> bool:
    """Laud Misc. 700; Ann Lee, 'Some leaves'; Ann Lee, Scribes of Ely (1992), argues that."""
    name, words = clause.tokens[at], clause.note.words
    if words.role_of(name.key) in ("book", "mark"):
        return True
    if name.aside and name.aside[0].role in ("date", "life"):
        return False
    is_cited = any(each.role == "word" and each.key in words.arguing for each in clause.tokens)
    return is_cited or bool(_NO_OWNER.match(clause.note.text, name.end))


def read_collection(clause: Clause, at: int) -> int:
    """From the library of X; bought from Y, from the books of X. Returns where the clause goes on, or 0."""
    tokens, event = clause.tokens, clause.event
    if event:
        fits = "source" in event.parties and tokens[at].value == "from" and role_at(tokens, at - 1) == "comma"
    else:
        fits = at < 4 and not clause.host and all(each.role in _BEFORE_COLLECTION for each in tokens[:at])
    owner, after = referent_at(tokens, at + 1) if fits else (None, 0)
    if not owner or owner.form != "name" or not owner.is_collection or role_at(tokens, after) == "word":
        return 0
    clause.fill(clause.open(EARLIER if event else NAMED, tokens[at].start, owner.end), "recipient", [owner], after)
    clause.event = event or clause.event
    return after


def note_name(clause: Clause, at: int, token: Token, is_free: bool) -> None:
    tokens, parsed = clause.tokens, clause.note
    if token.value:
        parsed.names.append((named(tokens, at), clause.reason))
        if is_free and not clause.note.words.owner_roles.isdisjoint(token.value.roles):
            current = clause.event
            event = clause.open(NAMED, token.start, token.end)
            event.parties["recipient"] = [parsed.names[-1][0]]
            if current and current.is_transfer:
                clause.event = current
            elif role_at(tokens, at + 1) in ("cue", "adverb"):
                clause.doubtful = event.doubtful
    if clause.elsewhere or clause.denied:
        return
    if is_free and not clause.host and _takes_the_stage(clause, at):
        bystander = {"recipient": [named(tokens, at)]}
        parsed.events.append(Event(BYSTANDER, token.start, token.end, clause.note.sentence, bystander))
    step = at + 1 + (role_at(tokens, at + 1) in ("comma", "genitive", "colon"))
    following = tokens[step : step + 1]
    for mark in (*following, *(token.aside or ())[:1]):
        if mark.role == "pressmark" or (mark.role == "number" and step == at + 1 and mark in following):
            parsed.marks.append((named(tokens, at), mark))


def _takes_the_stage(clause: Clause, at: int) -> bool:
    tokens = clause.tokens
    before = at - 1 - (role_at(tokens, at - 1) == "comma")
    is_subject = role_at(tokens, at + 1 + (role_at(tokens, at + 1) == "comma")) in ("verb", "have")
    return is_subject or role_at(tokens, before) == "kin" or (at > 0 and tokens[at - 1].value == "to")


def read_holding(clause: Clause, at: int, token: Token) -> int:
    tokens, style = clause.tokens, token.value.style
    is_verbal = style == "owners" and token.key.endswith((" by", " to", " for")) and not token.value.verb_last
    if is_verbal and (
        role_at(tokens, at - 1) == "word" or (clause.host and clause.host.tokens and not clause.host.event)
    ):
        return at + 1  # other proses written for X
    step = at + 1 + (role_at(tokens, at + 1) == "colon")
    if style == "former" and role_at(tokens, step + 1) == "comma":  # formerly Norfolk, Holkham Hall
        step += 2
    if style == "signs" and not (role_at(tokens, step) == "preposition" and tokens[step].value == "of"):
        before = at - 1 - (role_at(tokens, at - 1) == "genitive")
        if role_at(tokens, before) != "name":
            return at + 1
        is_body = clause.note.words.role_of(tokens[before].key) == "body"
        if before == at - 1 and not is_body and not clause.is_full(named(tokens, before)):  # Privy Seal
            return at + 1
        owners, after = [named(tokens, before)], at + 1
    else:
        owners, after = referents_at(tokens, step + (style == "signs"), in_list=style == "owners")
    owners = [owner for owner in owners if _fits(clause, style, owner, after)]
    if not owners:
        return at + 1
    event = clause.open(token.value, min(token.start, owners[0].start or token.start), token.end)
    event.doubtful = event.doubtful or any(each.role == "doubt" for each in tokens[at:after])
    return clause.fill(event, "recipient", owners, after)


def _fits(clause: Clause, style: str, owner: Referent, after: int) -> bool:
    if style == "former":
        return bool(owner.tag) or owner.is_collection
    if style == "within":
        return owner.is_collection or owner.is_body
    if style == "offered":
        return any(token.role in ("catalogue", "list") for token in clause.tokens[after : after + 2])
    if style == "inscribed":
        return clause.is_full(owner)
    if style == "titles":
        has_forename = key_of(clause.wording(owner)).startswith(clause.note.words.forenames)
        return bool(owner.tag) or owner.is_body or owner.is_titled or (has_forename and clause.is_full(owner))
    return owner.form != "pronoun"
