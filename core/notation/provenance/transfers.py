"""The grammar of transfers: their verbs and nouns, and the phrases that name their parties."""

from dataclasses import replace

from pecia.notation.provenance.clause import REACH, Clause
from pecia.notation.provenance.events import BYSTANDER, Event, may_be_one_kind
from pecia.notation.provenance.phrases import Referent, is_lifelong, named, pronoun, referent_at, referents_at, role_at
from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.words import Cue, key_of, keys_of

_BETWEEN_SUBJECT_AND_VERB = frozenset({"adverb", "doubt", "verb", "have", "query"})
_BEFORE_PARTICIPLE = frozenset(
    {"edge", "comma", "colon", "and", "book", "collection", "whom", "date", "locus", "lot", "price"}
)
_NOT_THIS_BOOK = frozenset({"word", "other_book", "adjective", "their"})
_AFTER_ACTIVE = frozenset({"book", "preposition", "locus", "edge", "comma", "date"})
_LOOK_BACK = 8
_LONGEST_CLAUSE = 60  # tokens


def read_verb(clause: Clause, at: int, token: Token) -> None:
    """X gave it; it was given; given. Nothing is opened if the verb speaks of something else."""
    tokens, cue, before = clause.tokens, token.value, at - 1
    while role_at(tokens, before) in _BETWEEN_SUBJECT_AND_VERB:
        before -= 1
    following = role_at(tokens, at + 1)
    if following == "article":  # which the French "à" looks like
        following = "preposition" if tokens[at + 1].key in cue.slots else role_at(tokens, at + 2)
    if following == "name" and role_at(tokens, at + 2) in ("book", "collection"):  # bought the Ware manuscripts
        return
    if following in _NOT_THIS_BOOK or (clause.host and before > 0):  # a bracket may describe another book
        return
    is_passive = any(each.role == "verb" for each in tokens[before + 1 : at]) or (
        following == "preposition" and tokens[at + 1].value == "by"
    )
    subject = None if is_passive or cue.style == "passing" else _subject(clause, before, following == "book")
    if subject and following not in _AFTER_ACTIVE:
        return
    if not subject and not _follows_book(clause, before, at):
        return
    relative = _relative(clause, cue, at)
    event = clause.open(cue, subject.start if subject and subject.end else token.start, token.end)
    event.parties |= relative
    if subject and cue.doer:
        event.parties[cue.doer] = [subject]


def _follows_book(clause: Clause, before: int, at: int) -> bool:
    """Whether a participle speaks of this book: not "money given by", nor "MS. 12, which was sold"."""
    tokens, role = clause.tokens, role_at(clause.tokens, before)
    if clause.note.text[tokens[at].start].isupper() or tokens[at].key.startswith("by "):
        return True
    if role == "which":
        return role_at(tokens, before - 1 - (role_at(tokens, before - 1) == "comma")) in ("book", "collection")
    if role in ("name", "place"):
        return _is_surely_name(clause, before) and all(each.role != "verb" for each in tokens[before:at])
    return role in _BEFORE_PARTICIPLE


def _subject(clause: Clause, at: int, has_object: bool) -> Referent | None:
    role = role_at(clause.tokens, at)
    if role == "pronoun":
        return pronoun(clause.tokens[at])
    if role == "who":
        return _antecedent(clause, at)
    if role in ("kin", "person"):
        return Referent("unnamed")
    if role != "name" or _is_title(clause, at):
        return None
    if role_at(clause.tokens, at - 1) == "preposition":  # the widow of X gave
        return Referent("unnamed") if clause.tokens[at - 1].value == "of" else None
    return named(clause.tokens, at) if has_object or _is_surely_name(clause, at) else None


def _is_title(clause: Clause, at: int) -> bool:
    """Untagged words in quotation marks are more often a book than a buyer."""
    name = clause.tokens[at]
    return not name.value and clause.note.text.startswith(("'", '"', "’", "”"), name.end)


def _is_surely_name(clause: Clause, at: int) -> bool:
    """Any word has a capital at the start of a sentence, as in "Armorial bookplate"."""
    name = clause.tokens[at]
    return bool(at or name.value or " " in clause.wording(name) or role_at(clause.tokens, at + 1) == "genitive")


def _antecedent(clause: Clause, at: int) -> Referent:
    """Whom "who" means: the name just before it, or the party whose titles stand between."""
    tokens = clause.tokens
    before = at - 1 - (role_at(tokens, at - 1) == "comma")
    if before < 0:
        return Referent("pronoun")
    events = [event for event in clause.note.events[-3:] if event.cue is not BYSTANDER]
    last = events[-1] if events and events[-1].sentence == clause.note.sentence else None
    parties = [each for slot in last.parties.values() for each in slot] if last else []
    if tokens[before].role == "name" and tokens[before].value:
        is_kin = role_at(tokens, before - 2) in ("kin", "person") and tokens[before - 1].role == "preposition"
        return Referent("unnamed") if is_kin else named(tokens, before)
    if parties and all(each.end for each in parties):
        nearest = max(parties, key=lambda each: each.end)
        between = (each for each in tokens[max(0, at - _LOOK_BACK) : at] if each.start >= nearest.end)
        if tokens[at].start - nearest.end < 70 and not any(each.role in ("kin", "verb") for each in between):
            return nearest
    is_alone = tokens[before].role == "name" and role_at(tokens, before - 1) != "preposition"
    return named(tokens, before) if is_alone and not parties else Referent("unnamed")


def _relative(clause: Clause, cue: Cue, at: int) -> dict[str, list[Referent]]:
    """From whom it was bought."""
    for step in range(at - 1, max(at - _LOOK_BACK, 0), -1):
        if clause.tokens[step].role == "cue":
            break
        if clause.tokens[step].role == "whom" and (slot := cue.slots.get(clause.tokens[step - 1].key)):
            return {slot: [_antecedent(clause, step - 1)]}
    return {}


def read_free_order(clause: Clause, event: Event, at: int) -> int:
    """In German the phrases come before the verb, and in Latin a name follows it with no preposition."""
    tokens = clause.tokens
    step = max(clause.since, at - 3 * _LOOK_BACK) if event.cue.verb_last else at
    clause.since = at + 1
    if event.cue.verb_last and (subject := _subject_before_object(clause, at)) and event.cue.doer:
        event.parties[event.cue.doer], event.start = [subject], subject.start
    while step < at:
        token = tokens[step]
        after = read_prepositional(clause, event, step) if token.key in event.cue.slots else 0
        if token.role == "date" and not event.date and not is_lifelong(token):
            event.date = token.value
        elif token.role == "price":
            event.price = token.value
        if after or token.role == "date":
            event.start = min(event.start, token.start)
        step = max(after, step + 1)
    after = at + 1
    while event.cue.is_formula:
        found, end = referent_at(tokens, after)
        slot = _slot_by_case(clause, event.cue, found) if found and found.form == "name" else None
        if not found or not slot or slot in event.parties:
            break
        after = clause.fill(event, slot, [found], end)
    return after


def _subject_before_object(clause: Clause, at: int) -> Referent | None:
    """Karl Meier verkaufte die Handschrift."""
    roles = [role_at(clause.tokens, at + step) for step in range(-2, 3)]
    is_active = roles[0] in ("edge", "comma") and roles[1] == "name" and roles[3:] == ["article", "book"]
    return subject if is_active and clause.is_full(subject := named(clause.tokens, at - 1)) else None


def _slot_by_case(clause: Clause, cue: Cue, name: Referent) -> str | None:
    """Dedit Willelmus Reed collegio de Merton."""
    words = clause.note.words
    if name.is_body:
        return "recipient" if cue.style == "giving" else None
    if name.tag and not words.donor_roles.isdisjoint(name.tag.roles):
        return "source"
    first = key_of(clause.wording(name).partition(" ")[0])
    return cue.doer if first.endswith(words.nominatives) and clause.is_full(name) else None


def read_noun(clause: Clause, at: int, token: Token, current: Event | None) -> int:
    """His sale; the Phillipps sale; gift of X; ex dono X. "Bought at X's sale" adds to the `current` event."""
    tokens, cue, before = clause.tokens, token.value, at - 1
    while role_at(tokens, before) in ("adjective", "genitive", "adverb", "form"):
        before -= 1
    is_possessed = (cue.name_first and cue.style == "nouns") or role_at(tokens, at - 1) == "form"
    source = _possessor(clause, before) if is_possessed else None
    lead = before - bool(source)
    lead -= role_at(tokens, lead) == "article"
    is_led = role_at(tokens, lead) in ("preposition", "part") or (lead >= 0 and tokens[lead].key in cue.slots)
    is_occasion = is_led and not cue.is_formula
    if is_occasion and current and current.is_transfer and may_be_one_kind(current.cue.kind, cue.kind):
        event = clause.event = current
        event.end = token.end
        if event.cue.kind == "other" or cue.kind == "bequest":
            event.cue = replace(event.cue, kind=cue.kind)
    else:
        event = clause.open(cue, tokens[before].start if source else token.start, token.end)
    event.is_auction = event.is_auction or cue.kind == "sale"
    if cue.kind == "sale" and is_occasion and role_at(tokens, lead - 1) == "number":
        event.lot, event.start = tokens[lead - 1].value, min(event.start, tokens[lead - 1].start)
    following = role_at(tokens, at + 1)
    if not source and cue.kind == "sale" and following == "preposition" and tokens[at + 1].value == "by":
        found, after = referents_at(tokens, at + 2)  # "at auction by X" may name the seller or the auctioneer
        if found and event.cue.style != "getting" and not clause.is_auctioneer(found[0]):
            return max(after, at + 2)
        if event.cue.style == "getting":
            return at + 1
    if source:
        sources, after = [source], at + 1
        if cue.kind == "sale" and following == "preposition" and tokens[at + 1].value == "by":  # his sale by X
            event.parties.setdefault("agent", referents_at(tokens, at + 2)[0])
    elif cue.is_formula or following == "form" or (following == "name" and not cue.name_first):  # vente Didot
        sources, after = referents_at(tokens, at + 1 + (following == "form"))
        sources = [each for each in sources if each.form == "name" and (not cue.is_formula or clause.is_full(each))]
    elif following == "preposition" and cue.style == "nouns" and tokens[at + 1].key in cue.possessives:
        sources, after = referents_at(tokens, at + 2)
    else:
        return at + 1
    if not sources:
        return at + 1
    slot = "agent" if cue.kind == "sale" and clause.is_auctioneer(sources[0]) else "source"
    return clause.fill(event, slot, event.parties.get(slot, sources), max(after, at + 1))


def _possessor(clause: Clause, at: int) -> Referent | None:
    role = role_at(clause.tokens, at)
    if role == "name":  # but "the Islamic and Indian Art sale" is nobody's
        name = clause.tokens[at]
        is_theme = not name.value and " and " in clause.wording(name) and not clause.is_auctioneer(name)
        return None if is_theme else named(clause.tokens, at)
    if role == "whose":
        return _antecedent(clause, at - (role_at(clause.tokens, at - 1) == "preposition"))
    if role == "their":
        return pronoun(clause.tokens[at])
    return Referent("unnamed") if role in ("kin", "person") else None


def _tells_of_auction(clause: Clause) -> bool:
    """There a dealer is the buyer."""
    sales = (event for event in clause.note.events[-3:] if event.sentence == clause.note.sentence)
    return any(event.is_auction for event in sales) or any(
        each.role == "lot"
        or each.key in clause.note.words.bidding
        or (each.role == "name" and clause.is_auctioneer(each))
        or (each.role == "cue" and each.value.style == "nouns")
        for each in clause.tokens[:_LONGEST_CLAUSE]
    )


def read_prepositional(clause: Clause, event: Event, at: int) -> int:
    """Fill the slot that a preposition leads to. Returns where the clause goes on, or 0."""
    tokens, slot = clause.tokens, event.cue.slots[clause.tokens[at].key]
    before, following = role_at(tokens, at - 1), role_at(tokens, at + 1)
    is_free = event.cue.verb_last or event.cue.is_formula
    if (before in ("word", "person", "kin", "other_book") and not is_free) or tokens[at].start - event.end > REACH:
        return 0
    if slot == "source" and tokens[at].value == "of" and (before not in ("cue", "date") or is_free):  # bought of X
        return 0
    if tokens[at].role == "article" and event.cue.verb_last and before in ("preposition", "word"):  # aus dem
        return 0
    if slot == "principal" and event.cue.kind == "exchange":  # in exchange for a Bible
        return 0
    if before == "book" and event.cue.style == "nouns" and "source" not in event.parties:
        return 0  # they attribute the gift of this book to X
    if slot == "source_or_place":  # acheté à Paris, acheté à Jean Dupont
        whom = referent_at(tokens, at + 1)[0]
        slot = "source" if whom and clause.is_full(whom) else "place"
    if slot in ("place", "venue") and following == "place" and role_at(tokens, at + 2) not in ("body", "cue"):
        event.place = event.place or tokens[at + 1]
        return at + 2
    found, after = referents_at(tokens, at + 1)
    step = after + (role_at(tokens, after) == "genitive")
    if not found or (role_at(tokens, step) == "cue" and tokens[step].value.style == "nouns"):
        return 0
    first = found[0]
    is_dealer = not clause.note.words.dealers.isdisjoint(keys_of(clause.note.text[tokens[at].end : first.end]))
    is_in_trade = is_dealer or clause.is_auctioneer(first)
    if event.cue.verb_last and first.form == "name" and not (clause.is_full(first) or is_in_trade):
        return 0  # any German noun has a capital
    if slot == "source_or_doer":
        if not ("recipient" in event.parties or (is_dealer and not _tells_of_auction(clause))):
            return 0
        slot = "source"
    if first.is_collection and event.cue.kind == "sale" and event.cue.style != "getting" and slot == "place":
        slot = "source"  # sold in the collection of X
    elif slot == "place" or (slot in ("venue", "principal") and first.form == "unnamed"):
        return 0
    elif slot in ("source", "venue") and event.cue.kind in ("sale", "other") and clause.is_auctioneer(first):
        slot = "agent"
    elif event.cue.style == "getting" and not clause.note.words.funds.isdisjoint(keys_of(clause.wording(first))):
        return 0  # bought from the Pepper Fund
    if slot in event.parties:
        if before == "and":
            clause.event = None
        if (before, slot) != ("adverb", "recipient"):
            return 0
        event = clause.open(event.cue, tokens[at - 1].start, tokens[at].end)  # and then to Y, in 1807
    if slot in ("agent", "venue") and step > after:
        found[-1].end, after = tokens[after].end, step
    return clause.fill(event, slot, found, max(after, at + 1))
