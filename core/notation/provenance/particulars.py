"""Which event a date, a lot, a price, a place or an auctioneer belongs to."""

from pecia.notation.provenance.clause import REACH, Clause
from pecia.notation.provenance.events import Event
from pecia.notation.provenance.phrases import Referent, is_lifelong, referent_at, referents_at, role_at
from pecia.notation.provenance.scanner import Token


def read_particular(clause: Clause, at: int, token: Token) -> None:
    """A date, a lot, a price, a place or an auctioneer."""
    role, tokens = token.role, clause.tokens
    event = clause.event
    if event is None and clause.host and role in ("lot", "price", "name", "catalogue"):
        event = clause.host.event
    is_sale = bool(event and event.is_transfer and event.cue.kind in ("sale", "other"))
    before = role_at(tokens, at - 1)
    if role == "date":
        _read_date(clause, at, token)
        return
    if role == "pressmark" and "their" in (before, role_at(tokens, at + 2)):  # his MS 3; MS 3 in his catalogue
        clause.note.marks.append((Referent("pronoun", token.start, token.start), token))
    is_house = role == "name" and clause.is_auctioneer(token)
    if is_house and not is_sale:
        is_cited = before == "preposition" and tokens[at - 1].value != "at"
        is_house = not is_cited and any(each.role in ("date", "lot") for each in tokens[at + 1 : at + 6])
    if (role == "lot" or is_house) and not (is_sale and event and not (role == "lot" and event.lot)):
        event, is_sale = clause.open(clause.note.words.auction, token.start, token.end), True
        event.is_auction = True
    if not event or not event.is_transfer:
        if event and role == "catalogue" and event.cue.style == "offered":
            event.date = token.value
        return
    if role == "lot" or (role == "number" and before == "comma" and event.cue.style in ("nouns", "auction")):
        event.lot = event.lot or (token.value if is_sale else None)
    elif role == "price" and is_sale and (before in ("comma", "edge", "form") or _is_for(event, tokens[at - 1])):
        event.price = event.price or token.value
    elif role == "catalogue" and is_sale:
        event.catalogue = event.catalogue or token
    elif role == "place" and before == "comma" and is_sale:
        event.place = event.place or token
    elif role == "part" and event.cue.kind == "sale" and event.cue.style != "getting":
        seller, after = referent_at(tokens, at + 1)
        if not seller or not seller.is_collection:
            return
        clause.fill(event, "source", event.parties.get("source", [seller]), after)
    elif is_house or (role == "name" and before == "comma" and role_at(tokens, at - 2) == "cue" and is_sale):
        found, after = referents_at(tokens, at)
        if found and role_at(tokens, after) == "genitive":
            found[-1].end = tokens[after].end
        if found and not event.parties.get("agent") and (is_house or role_at(tokens, after) != "word"):
            event.parties["agent" if is_house else "venue"] = found
    else:
        return
    event.end = max(event.end, token.end)


def _is_for(event: Event, token: Token) -> bool:
    return token.value == "for" or event.cue.slots.get(token.key) == "principal"


def _read_date(clause: Clause, at: int, token: Token) -> None:
    tokens, event, step = clause.tokens, clause.event, at - 1
    while role_at(tokens, step) in ("adverb", "doubt", "article"):
        step -= 1
    before = role_at(tokens, step)
    is_led = bool(token.key) or (before == "preposition" and tokens[step].value in ("in", "at"))
    if not event and clause.host and (sale := clause.host.event) and (token.value.month or len(tokens) == 1):
        is_its_year = (
            sale.is_auction
            and ("recipient" not in sale.parties or bool(token.value.month))
            and tokens[0].start - sale.end < 3
            and bool(token.value.year)
        )
        event, before = sale if is_its_year else None, "comma"  # the Heinsius sale (1682)
    if not event:
        if step <= 0 and is_led:
            clause.opening_date = token.value
        return
    if event.cue.is_formula and event.is_transfer and clause.wording(token).startswith("s"):
        return  # "s. xvii" dates the hand of the inscription
    if role_at(tokens, 1) == "form" and role_at(tokens, at + 1) == "name":
        return  # the number of a house, in the seller's address
    if event.date or (before == "preposition" and not is_led and role_at(tokens, step - 1) != "cue"):
        return
    if is_led and role_at(tokens, step - 1 + bool(token.key)) in ("life", "person", "kin"):
        clause.event = None  # fellow in 1321, and still in 1324
        return
    if not is_led:
        is_adjacent = before in ("comma", "form", "colon", "cue", "preposition", "lot", "price", "genitive")
        is_near = (
            event.cue.is_formula
            or (event.cue.verb_last and before == "book")
            or (event.is_auction and token.start - event.end < 20)
        )
        is_adjacent = is_adjacent or (is_near and event.is_transfer and bool(token.value.year))
        is_range = (token.value.latest or 0) - (token.value.earliest or 0) in range(2, 99)
        if not (is_adjacent or (step >= 0 and tokens[step].end <= event.end) or token.value.month):
            return
        if before == "life" or is_lifelong(token) or (is_range and role_at(tokens, step - 1) == "person"):
            return
    if token.start - event.end < (REACH if event.is_transfer else 12):
        event.date, event.end = token.value, token.end
