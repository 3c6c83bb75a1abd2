"""Comparing two written forms. Each difference adds doubt, and says why."""

from dataclasses import dataclass, field
from itertools import pairwise

from pecia.link.matching import words
from pecia.link.matching.forms import Form
from pecia.link.matching.short_forms import UNNAMED_MASTERS, is_ancient, is_arabic, is_early, omission
from pecia.link.matching.terms import EntityType
from pecia.link.matching.words import Likeness, Word, honorific, is_close, likeness, share_a_word, table

_GENERIC_TITLES = frozenset(table("words")["generic_titles"])
_NOBODY = frozenset(table("words")["uncertain"])
_MOST_WORDS = 24
_BY_HONORIFIC = 0.09
_MUCH_SHARED = 0.6
_DISTINCTIVE_LETTERS = 9

Pair = tuple[int, int, Likeness]


@dataclass(slots=True)
class Doubts:
    """Why a candidate may not be the one. Life dates that agree lessen `slight` doubt, but never `grave` doubt."""

    slight: float = 0.0
    grave: float = 0.0
    reasons: list[str] = field(default_factory=list)
    short_form: list[Word] = field(default_factory=list)  # all that is shared, if one form is the other cut short

    def add(self, doubt: float, reason: str) -> None:
        self.slight += doubt
        self.reasons.append(reason)

    def add_grave(self, doubt: float, reason: str) -> None:
        self.grave += doubt
        self.reasons.append(reason)

    @property
    def total(self) -> float:
        return self.slight + self.grave


def compare(name: Form, other: Form, type: EntityType | None) -> Doubts | None:
    """The doubts that the wording leaves, or None if the forms have nothing in common."""
    doubts = Doubts()
    ours, theirs = name.words[:_MOST_WORDS], other.words[:_MOST_WORDS]
    letters = "".join(w.plain for w in name.words)
    if len(ours) != len(theirs) and len(letters) > 4 and letters == "".join(w.plain for w in other.words):
        doubts.add(0.025, "the same letters, divided differently")
    else:
        pairs = _align(ours, theirs)
        if not any(len(ours[i].plain) > 1 and len(theirs[j].plain) > 1 for i, j, _ in pairs):
            if not pairs or ours != theirs:
                return None
            doubts.add_grave(0.2, "initials alone identify nobody")
        _wording(name, other, pairs, doubts, type in (None, "person"))
        if type in (None, "person") and not doubts.grave and _share_much(name, other, pairs):
            doubts.slight *= _MUCH_SHARED
    if name.distinctions != other.distinctions:
        differing = name.distinctions ^ other.distinctions
        slight = differing == {"family"} and type == "organization"
        doubts.add_grave(0.05 if slight else 0.3, f"only one is marked as {' and '.join(sorted(differing))}")
    if type in (None, "person"):
        _rank(name, other, doubts)
    if name.queried:
        doubts.add(0.01, "the record queries the name")
    if all(w.plain in _NOBODY for w in ours):
        doubts.add_grave(0.6, "the name stands for an unknown one")
    if type == "work" and all(w.plain in _GENERIC_TITLES for w in (*ours, *name.qualifiers)):
        doubts.add_grave(0.2, "many works have this title")
    return doubts


def _align(ours: list[Word], theirs: list[Word]) -> list[Pair]:
    """Pairs each word with the most similar, the nearest in position first."""
    possible = [
        (like.doubt, abs(i - j), i, j, like)
        for i, a in enumerate(ours)
        for j, b in enumerate(theirs)
        if (like := likeness(a, b))
    ]
    pairs: list[Pair] = []
    taken_ours, taken_theirs = set(), set()
    for _, _, i, j, like in sorted(possible):
        if i not in taken_ours and j not in taken_theirs:
            taken_ours.add(i)
            taken_theirs.add(j)
            pairs.append((i, j, like))
    return sorted(pairs)


def _wording(name: Form, other: Form, pairs: list[Pair], doubts: Doubts, personal: bool) -> None:
    rendered = 0.0
    for i, j, like in pairs:
        if like.doubt:
            a, b = name.words[i], other.words[j]
            if like is words.INITIAL and len(b.plain) == 1:
                a, b = b, a
            # "Smith, J." is any of many; in "Smith, John A." the initial adds to the evidence.
            doubt = like.doubt / 2 if like is words.INITIAL and i and j else like.doubt
            if like is words.INITIAL and not (personal and i < len(name.words) - 1 and j < len(other.words) - 1):
                doubt = 0.3
            if like is words.ONE_LETTER and personal and _has_same_surname(name, other, pairs):
                doubt = words.NEAR.doubt
            if doubt > words.VOWELS.doubt and personal and _is_respelt(name, other, pairs, i, j):
                doubt = words.VOWELS.doubt
            if personal and like is not words.INITIAL and doubt <= words.LATIN.doubt:
                # A name is translated or romanized as a whole, so only its most changed word counts.
                doubt, rendered = max(doubt - rendered, 0), max(doubt, rendered)
            doubts.add(doubt, f'"{a.plain}" is {like.reason} "{b.plain}"')
    ours = _left_over(name, other, {i for i, _, _ in pairs})
    theirs = _left_over(other, name, {j for _, j, _ in pairs})
    if not doubts.reasons and not ours and not theirs:
        doubts.reasons.append("the same words")
    if personal and _is_called_by_honorific(name, other, ours, theirs):
        doubts.add(_BY_HONORIFIC, f"the candidate has {_quoted(other, theirs)} for {_quoted(name, ours)}")
        doubts.short_form = [other.words[j] for _, j, _ in pairs]
        return
    if ours and theirs:
        share = (len(ours) + len(theirs)) / (len(name.words) + len(other.words))
        reason = f"{_quoted(name, ours)} differs from {_quoted(other, theirs)}"
        doubts.add_grave(0.05 + share / 2, reason)
        doubts.slight += 0.2
    elif ours or theirs:
        longer, shorter, extra = (name, other, ours) if ours else (other, name, theirs)
        doubt = omission(longer, shorter, extra, longer is name) if personal else 0.1 + 0.1 * len(extra)
        reason = f"only the {'name' if ours else 'candidate'} has {_quoted(longer, extra)}"
        (doubts.add if personal else doubts.add_grave)(doubt, reason)
        # Many have "Ibn Nubata" in their chain of names, but a file that gives no more means the one who goes by it.
        is_usual = longer is name and is_arabic(name) and name.entry and (len(other.words) > 1 or other.fathers)
        doubts.short_form = [] if is_usual or is_ancient(longer, shorter) else shorter.words
    _order(name, other, pairs, doubts, personal)
    if personal and len(pairs) == 2 and any(like is words.INITIAL for _, _, like in pairs):
        doubts.add(0.08, "one initial is little to go by")
    if len(pairs) == 1 and pairs[0][2].doubt > words.EQUIVALENT.doubt and not _share_a_see(name, other):
        i, _, like = pairs[0]
        if not (personal and like is words.VOWELS and len(name.words[i].plain) > (5 if name.life.span() else 7)):
            doubts.add(0.1, "one word is little to go by")


def _share_much(name: Form, other: Form, pairs: list[Pair]) -> bool:
    """Few people have the same long surname, or the same three names, so small differences count for less."""
    shared = [name.words[i] for i, _, like in pairs if like is not words.INITIAL and like.doubt <= words.NEAR.doubt]
    letters = sum(len(w.plain) for w in shared if not w.group and not w.is_compound)
    has_surname = all(share_a_word(list(form.entry), shared) for form in (name, other) if form.entry)
    in_order = pairs[0][:2] == (0, 0) or sum(not w.forename for w in shared) > 1
    is_long = letters >= _DISTINCTIVE_LETTERS or (len(shared) > 2 and letters > 0)
    return len(shared) > 1 and is_long and has_surname and in_order and not _is_a_master(name)


def _is_a_master(form: Form) -> bool:
    return any(w.plain in UNNAMED_MASTERS for w in form.words)


def _share_a_see(name: Form, other: Form) -> bool:
    return any(share_a_word(a.qualifiers, [b.words[n] for n in b.bynames]) for a, b in ((name, other), (other, name)))


def _is_respelt(name: Form, other: Form, pairs: list[Pair], i: int, j: int) -> bool:
    """A medieval byname has no fixed spelling, so its consonants will do if all the rest is the same."""
    a, b = name.words[i], other.words[j]
    if len(pairs) < 2 or len(pairs) < min(len(name.words), len(other.words)) or a.sound != b.sound:
        return False
    if len(a.sound) < 2 or (i == j == 0 and len(a.sound) < 3) or min(len(a.plain), len(b.plain)) < 5:
        return False
    return any(
        form.bynames or is_arabic(form) or any(w.plain.endswith("us") for w in form.words) for form in (name, other)
    )


def _is_called_by_honorific(name: Form, other: Form, ours: list[int], theirs: list[int]) -> bool:
    """ "Khafaji, Ahmad ibn Muhammad" and "Shihab al-Din al-Khafaji" only give different parts of a name."""
    if not (ours and theirs and name.entry and name.fathers):
        return False
    kinds = {honorific(other.words[n]) for n in theirs}
    if None in kinds or not kinds.isdisjoint(honorific(name.words[n]) for n in ours) or other.fathers & set(theirs):
        return False
    has_entry = any(not w.forename and share_a_word([w], other.words) for w in name.entry)
    shares_more = len(other.words) - len(theirs) > 1
    return has_entry and (0 not in ours and not other.fathers & {len(theirs)} if shares_more else is_early(name))


def _has_same_surname(name: Form, other: Form, pairs: list[Pair]) -> bool:
    last = len(name.words) - 1, len(other.words) - 1, words.SAME
    return last in pairs and not name.words[-1].forename and not name.fathers


def _left_over(form: Form, other: Form, paired: set[int]) -> list[int]:
    """The words that the other form has neither in its name nor, like the see of a bishop, beside it."""
    return [
        n
        for n, found in enumerate(form.words)
        if n not in paired and not any(is_close(found, qualifier) for qualifier in other.qualifiers)
    ]


def _quoted(form: Form, positions: list[int]) -> str:
    return '"' + " ".join(form.words[n].plain for n in positions) + '"'


def _order(name: Form, other: Form, pairs: list[Pair], doubts: Doubts, personal: bool) -> None:
    swapped = [(i in name.fathers, j in other.fathers) for i, j, _ in pairs]
    if (True, False) in swapped and (False, True) in swapped:
        doubts.add_grave(0.3, "the names of father and son are exchanged")
        return
    if any(ours != theirs for ours, theirs in swapped):
        doubts.add(0.13 if len(pairs) < 3 else 0.06, "a word is a father's name in only one")
    order = [j for _, j, _ in pairs]
    steps_back = sum(a > b for a, b in pairwise(order))
    if not steps_back:
        return
    if steps_back == 1 and order[-1] < order[0]:
        # Surname first without a comma; but "Thomas, James" and "James, Thomas" are two men.
        two_men = personal and (bool(name.entry and other.entry) or all(w.forename for w in name.words))
        doubts.add(0.13 if two_men and len(pairs) == 2 else 0.02, "the words are inverted")
    else:
        doubts.add(0.06, "the words are in another order")


def _rank(name: Form, other: Form, doubts: Doubts) -> None:
    for ours, theirs in ((name.numeral, other.numeral), (name.ordinal, other.ordinal)):
        if ours and theirs and ours != theirs:
            doubts.add_grave(0.5, f"the numbers {ours} and {theirs} differ")
    if bool(name.numeral) != bool(other.numeral):
        # Headings tell nobles apart by their dates, where other sources number them.
        plain = other if name.numeral else name
        is_dated = plain.life.death is not None and len(plain.words) > 1 and bool(plain.entry)
        doubts.add(0.1 if is_dated else 0.15, f"only one has the number {name.numeral or other.numeral}")
    ranks, other_ranks = name.titles - {"saint", "other"}, other.titles - {"saint", "other"}
    if ranks and other_ranks and not ranks & other_ranks:
        doubts.add(0.2, f"one is a {min(ranks)}, the other a {min(other_ranks)}")
    elif name.titles != other.titles:
        doubts.slight += 0.01
    if name.qualifiers and other.qualifiers and not share_a_word(name.qualifiers, other.qualifiers):
        doubts.add(0.2, f'"{name.qualifiers[0].plain}" differs from "{other.qualifiers[0].plain}"')
    if len(name.words) == len(other.words) == 1 and not (name.numeral and other.numeral):
        placed = share_a_word(name.qualifiers, other.qualifiers)
        if name.words[0].forename and not (placed or name.distinctions or _is_the_saint(name, other)):
            doubts.add(0.2, "a forename alone fits many people")
        elif bool(name.qualifiers) != bool(other.qualifiers) or (name.titles ^ other.titles) - {"saint"}:
            is_ruler = "ruler" in name.titles and not other.titles and not other.qualifiers
            # So long a name has few bearers.
            is_rare = len(name.words[0].plain) > 8 and not other.titles and not other.qualifiers
            doubts.add(0.08 if is_ruler or is_rare else 0.13, "only one is qualified")


def _is_the_saint(name: Form, other: Form) -> bool:
    """A saint who needs no byname is the famous one."""
    return "saint" in name.titles | other.titles and not name.qualifiers and not other.qualifiers
