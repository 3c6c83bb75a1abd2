"""Comparing two written forms. Each difference adds doubt, and says why."""

from dataclasses import dataclass, field
from itertools import pairwise

from pecia.link.matching import words
from pecia.link.matching.forms import Form
from pecia.link.matching.terms import EntityType
from pecia.link.matching.words import Likeness, Word, likeness, table

_GENERIC_TITLES = frozenset(table("words")["generic_titles"])
_NOBODY = frozenset(table("words")["uncertain"])
_COMMONEST_FORENAMES = frozenset(table("words")["commonest_forenames"])
_ANCIENTS = frozenset(row.split()[0] for row in table("equivalents")["ancient_names"])
_SHARED_NAMES: dict[str, list[str]] = table("words")["shared_names"]
_LAST_YEAR_OF_SINGLE_NAMES = 1600
_UNNAMED_MASTERS = frozenset(table("words")["unnamed_masters"])
_MOST_WORDS = 24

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

    def object(self, doubt: float, reason: str) -> None:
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
            doubts.object(0.2, "initials alone identify nobody")
        _wording(name, other, pairs, doubts, type in (None, "person"))
    if name.distinctions != other.distinctions:
        differing = name.distinctions ^ other.distinctions
        slight = differing == {"family"} and type == "organization"
        doubts.object(0.05 if slight else 0.3, f"only one is marked as {' and '.join(sorted(differing))}")
    if type in (None, "person"):
        _rank(name, other, doubts)
    if name.queried:
        doubts.add(0.01, "the record queries the name")
    if all(w.plain in _NOBODY for w in ours):
        doubts.object(0.6, "the name stands for an unknown one")
    if type == "work" and all(w.plain in _GENERIC_TITLES for w in (*ours, *name.qualifiers)):
        doubts.object(0.2, "many works have this title")
    return doubts


def _align(ours: list[Word], theirs: list[Word]) -> list[Pair]:
    """Pairs each word with its likest, the nearest in position first."""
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
    for i, j, like in pairs:
        if like.doubt:
            a, b = name.words[i], other.words[j]
            if like is words.INITIAL and len(b.plain) == 1:
                a, b = b, a
            # "Smith, J." is any of many; in "Smith, John A." the initial adds to the evidence.
            doubt = like.doubt / 2 if like is words.INITIAL and i and j else like.doubt
            if like is words.INITIAL and not (personal and i < len(name.words) - 1 and j < len(other.words) - 1):
                doubt = 0.3
            doubts.add(doubt, f'"{a.plain}" is {like.reason} "{b.plain}"')
    ours = _left_over(name, other, {i for i, _, _ in pairs})
    theirs = _left_over(other, name, {j for _, j, _ in pairs})
    if not doubts.reasons and not ours and not theirs:
        doubts.reasons.append("the same words")
    if ours and theirs:
        share = (len(ours) + len(theirs)) / (len(name.words) + len(other.words))
        reason = f"{_quoted(name, ours)} differs from {_quoted(other, theirs)}"
        doubts.object(0.05 + share / 2, reason)
        doubts.slight += 0.2
    elif ours or theirs:
        longer, shorter, extra = (name, other, ours) if ours else (other, name, theirs)
        doubt = _omission(longer, shorter, extra, longer is name) if personal else 0.1 + 0.1 * len(extra)
        reason = f"only the {'name' if ours else 'candidate'} has {_quoted(longer, extra)}"
        (doubts.add if personal else doubts.object)(doubt, reason)
        doubts.short_form = [] if _is_ancient(longer, shorter) else shorter.words
    _order(name, other, pairs, doubts, personal)
    if personal and len(pairs) == 2 and any(like is words.INITIAL for _, _, like in pairs):
        doubts.add(0.08, "one initial is little to go by")
    if len(pairs) == 1 and pairs[0][2].doubt > words.EQUIVALENT.doubt:
        doubts.add(0.1, "one word is little to go by")


def _left_over(form: Form, other: Form, paired: set[int]) -> list[int]:
    """The words that the other form has neither in its name nor, like the see of a bishop, beside it."""
    return [
        n
        for n, found in enumerate(form.words)
        if n not in paired and not any(_is_close(found, qualifier) for qualifier in other.qualifiers)
    ]


def _is_close(a: Word, b: Word) -> bool:
    return (like := likeness(a, b)) is not None and like.doubt <= words.LATIN.doubt


def share_a_word(ours: list[Word], theirs: list[Word]) -> bool:
    return any(_is_close(a, b) for a in ours for b in theirs)


def _quoted(form: Form, positions: list[int]) -> str:
    return '"' + " ".join(form.words[n].plain for n in positions) + '"'


def _omission(longer: Form, shorter: Form, extra: list[int], candidate_is_shorter: bool) -> float:
    """The doubt that one form is the other cut short: the less there is left, the more people it fits."""
    kept = [w for w in shorter.words if len(w.plain) > 1]
    rare = sum(not w.forename for w in kept)
    more = 0.02 * (len(extra) - 1)
    if shorter.numeral and shorter.numeral == longer.numeral:
        return 0.13 + more
    if rare and _is_known_by(longer, shorter, extra, candidate_is_shorter):
        return 0.08
    if len(shorter.words) == 1:
        return (0.25 if rare else 0.4) + more
    if not rare or any(w.plain in _UNNAMED_MASTERS for w in kept):
        return 0.25 + more
    last = len(longer.words) - 1
    if len(kept) == 2 and kept[0].group in _COMMONEST_FORENAMES:
        return 0.14 + more
    if len(kept) == 2 and shorter.bynames and not longer.fathers.issuperset(extra):  # one of many Peters of Capua
        return 0.14 + more
    if 0 not in extra and last not in extra:
        return 0.08 + more
    if len(shorter.words) > 2 or (rare > 1 and last not in extra):
        return 0.09 + more
    return 0.14 + more


def _latin_words(form: Form) -> int:
    return sum(w.plain.endswith("us") for w in form.words)


def _is_ancient(full: Form, short: Form) -> bool:
    """Whether "Marcus Tullius Cicero" is cut to "Cicero"; "Boethius of Dacia" is no such name."""
    if len(short.words) > 1 or short.words[0].group not in _ANCIENTS or full.bynames or full.qualifiers:
        return False
    return len(full.words) > 2 and _latin_words(full) >= 2 and full.words[0].group != short.words[0].group


def _is_known_by(full: Form, short: Form, extra: list[int], short_is_candidate: bool) -> bool:
    """Headings enter ancient and Arabic authors under the name that they go by: "Ibn Manzur, Muhammad"."""
    if _is_ancient(full, short):
        forenames = _SHARED_NAMES.get(short.words[0].group)
        return forenames is None or any(w.plain in forenames for w in full.words)
    is_entry = len(full.entry) == len(short.words) and all(map(_is_close, full.entry, short.words))
    if not is_entry or full.numeral or short.qualifiers:
        return False
    # A record that says only "Erasmus" may mean any; an authority file that says so means the famous one.
    span = full.life.span()
    is_early = span is not None and span[0] < _LAST_YEAR_OF_SINGLE_NAMES
    is_patronymic = bool(full.fathers.intersection(extra))
    return short_is_candidate and (
        _latin_words(full) >= 2 or is_patronymic or (is_early and (len(short.words) > 1 or _latin_words(short) > 0))
    )


def _order(name: Form, other: Form, pairs: list[Pair], doubts: Doubts, personal: bool) -> None:
    swapped = [(i in name.fathers, j in other.fathers) for i, j, _ in pairs]
    if (True, False) in swapped and (False, True) in swapped:
        doubts.object(0.3, "the names of father and son are exchanged")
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
            doubts.object(0.5, f"the numbers {ours} and {theirs} differ")
    if bool(name.numeral) != bool(other.numeral):
        doubts.add(0.15, f"only one has the number {name.numeral or other.numeral}")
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
            doubts.add(0.13, "only one is qualified")


def _is_the_saint(name: Form, other: Form) -> bool:
    """A saint who needs no byname is the famous one."""
    return "saint" in name.titles | other.titles and not name.qualifiers and not other.qualifiers
