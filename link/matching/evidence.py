"""What speaks for or against a candidate besides its name: dates, type and the larger place."""

from pecia.link.matching.compare import Doubts
from pecia.link.matching.forms import Form, plain_words
from pecia.link.matching.life import UNDATED, Life
from pecia.link.matching.terms import Candidate, Name, Occurrence
from pecia.link.matching.words import Word, share_a_word, table

_WRITERS, _MAKERS, _KEEPERS = (frozenset(table("words")["roles"][kind]) for kind in ("writers", "makers", "keepers"))
_YOUNGEST_WRITER = 10
_DATING_ERROR = 25  # years by which the date of a manuscript may be out
_LIVING_MEMORY = 1900
_ESTATE = 150
_UNCONFIRMED = 0.04  # the doubt that is left when the names are the same and nothing else is known


def life_of(given: Name | Candidate, forms: tuple[Form, ...]) -> Life:
    written = next((form.life for form in forms if form.life != UNDATED), UNDATED)
    birth = written.birth if given.birth is None else given.birth
    death = written.death if given.death is None else given.death
    return Life(birth, death, written.active, written.approximate)


def weigh(doubts: Doubts, name: Name, form: Form, life: Life, candidate: Candidate, other: Form, theirs: Life) -> None:
    """Adds all else that is known to the doubts about the wording."""
    doubts.slight += _UNCONFIRMED
    type = name.type or candidate.type
    if name.type and candidate.type and name.type != candidate.type:
        doubts.add_grave(0.15, f"the name is of type {name.type}, the candidate of type {candidate.type}")
    if name.type and candidate.other_type:
        doubts.add_grave(0.15, f'the name is of type {name.type}, the candidate of type "{candidate.other_type}"')
    if type in (None, "person"):
        confirmed = _lives(doubts, life, theirs)
        if confirmed:
            doubts.short_form = []
        _manuscripts(doubts, name.occurrences, theirs, confirmed)
        roles = {occurrence.role for occurrence in name.occurrences}
        if len(form.words) == 1 and not form.numeral and not confirmed and roles and roles <= _KEEPERS | _MAKERS:
            doubts.add(0.15, "an owner or a maker is not known by one word")
    if type != "person":
        ours = form.qualifiers + plain_words(name.larger_place or "")
        _larger_places(doubts, ours, other.qualifiers + plain_words(candidate.larger_place or ""), type)


def _lives(doubts: Doubts, ours: Life, theirs: Life) -> bool:
    """Says whether the dates confirm the match."""
    our_span, their_span = ours.span(), theirs.span()
    if not our_span or not their_span:
        return False
    gaps = [abs(a - b) for a, b in zip(ours[:2], theirs[:2], strict=True) if a is not None and b is not None]
    tolerated = 15 if ours.approximate or theirs.approximate else 3
    agreeing = sum(gap <= 1 for gap in gaps)  # a Hijri year falls in two of ours
    apart = our_span[0] > their_span[1] or their_span[0] > our_span[1]
    if apart or any(gap > tolerated for gap in gaps):
        # Authorities often differ on the birth of somebody whose death they agree on.
        if agreeing and not apart and max(gaps) <= 15:
            doubts.add(0.03, f"the life dates {ours} and {theirs} agree in part")
        else:
            doubts.add_grave(0.2 if agreeing else 0.5, f"the life dates {ours} and {theirs} disagree")
        return False
    if agreeing:
        doubts.slight *= 0.25 if agreeing == 2 else 0.4
        doubts.reasons.append(f"the life dates agree ({theirs})")
    elif gaps or (ours.active and ours.active == theirs.active):
        doubts.slight *= 0.6
        doubts.reasons.append(f"the dates {ours} and {theirs} are close")
    else:
        doubts.reasons.append(f"the dates {ours} and {theirs} are compatible")
    return bool(gaps)


def _manuscripts(doubts: Doubts, occurrences: tuple[Occurrence, ...], life: Life, confirmed: bool) -> None:
    span = life.span()
    dated = [o for o in occurrences if {o.earliest, o.latest, o.held_from, o.held_until} != {None}]
    if not span or not dated:
        return
    objections = [objection for occurrence in dated if (objection := _anachronism(occurrence, *span))]
    # One misdated manuscript among many, or a later addition to it, does not outweigh the rest.
    if len(objections) * 4 > len(dated):
        doubts.add_grave(0.03 if confirmed else 0.35, f"the candidate ({life}) {objections[0]}")
    elif not confirmed and span[0] >= _LIVING_MEMORY and all(_may_be_early_owner(o, span[0]) for o in dated):
        # Authority files are full of our contemporaries, and any old name has a bearer among them.
        doubts.add_grave(0.15, f"nothing says that the owner is as recent as the candidate ({life})")
    elif any(o.role in _WRITERS | _MAKERS | _KEEPERS for o in dated):
        doubts.reasons.append(f"the candidate's dates ({life}) fit those of the manuscripts")


def _may_be_early_owner(occurrence: Occurrence, born: int) -> bool:
    made = occurrence.latest if occurrence.latest is not None else occurrence.earliest
    is_undated = occurrence.held_from is None and occurrence.held_until is None
    return occurrence.role in _KEEPERS and is_undated and made is not None and made < born - 100


def _anachronism(occurrence: Occurrence, first: int, last: int) -> str | None:
    earliest, latest, role = occurrence.earliest, occurrence.latest, occurrence.role
    if role in _WRITERS | _MAKERS and latest is not None and first + _YOUNGEST_WRITER > latest + _DATING_ERROR:
        return f"was born too late for a manuscript made by {latest}"
    if role in _MAKERS | _KEEPERS and earliest is not None and last < earliest - _DATING_ERROR:
        return f"died too early for a manuscript made from {earliest}"
    if occurrence.held_until is not None and first > occurrence.held_until:
        return f"was born too late to have had the book by {occurrence.held_until}"
    # A library is often sold long after its collector's death, and still under that name.
    if occurrence.held_from is not None and last < occurrence.held_from - _ESTATE:
        return f"died too early to have had the book from {occurrence.held_from}"
    return None


def _larger_places(doubts: Doubts, ours: list[Word], theirs: list[Word], type: str | None) -> None:
    if not ours or not theirs:
        if type == "work" and (ours or theirs):
            doubts.add(0.12, "only one title is qualified")
        return
    numbers = [{w.plain for w in words if w.plain.isdecimal()} for words in (ours, theirs)]
    if type == "organization" and all(numbers) and not (numbers[0] <= numbers[1] or numbers[1] <= numbers[0]):
        doubts.add_grave(0.3, "the years beside the names differ")  # two reigns of one office
    fewer, more = sorted((ours, theirs), key=len)
    if not (lacking := [w for w in fewer if not share_a_word([w], more)]):
        doubts.slight *= 0.5
        doubts.reasons.append(f'both have "{" ".join(w.plain for w in fewer)}" beside the name')
    elif type:
        # Padua, Italy is not Milan, Italy; but the two may also name different levels of one hierarchy.
        reason = f'"{" ".join(w.plain for w in ours)}" differs from "{" ".join(w.plain for w in theirs)}"'
        doubts.add_grave(0.15 if len(lacking) < len(fewer) else 0.3, reason)
