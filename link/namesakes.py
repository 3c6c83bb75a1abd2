"""People, bodies and places that go by one name in several catalogues, or in a catalogue and an authority file.

The matcher says whether two names are the same. That is enough against an authority file, which distinguishes its
namesakes. Between catalogues it is not: two of them may each know one John Smith. There, more has to agree.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pecia.link.dossiers import Dossier
from pecia.link.gazetteer import are_other_places, doubt_of_place, same_places
from pecia.link.matching import Index, Match, Verdict
from pecia.link.proposals import YEARS_APART, Proposals
from pecia.link.words import distinctive_words, generic_titles
from pecia.model import keys

_CONSIDERED = 15
_SHOWN = 3  # candidates of one source that go to review
_WORTH_REVIEW = 0.8  # between catalogues; there are far more weak likenesses than anybody could look at
SAME_BY_TITLE = 0.75  # a likeness of names that is enough for two authors of one title
_SAME_WORD = 0.875  # below this, a single name is both translated and only a part of the other
_MODERN = 1600  # the authors of later books have too many namesakes
_WRITERS = frozenset({"aut", "trl"})


@dataclass(frozen=True, slots=True)
class _Pair:
    one: Dossier
    other: Dossier
    match: Match
    is_sure: bool


class _KeysWhere(Collection[str]):
    """The ids that pass a test, for the matcher to leave out."""

    def __init__(self, dossiers: dict[str, Dossier], test: Callable[[Dossier], bool]) -> None:
        self._dossiers, self._test = dossiers, test

    def __contains__(self, key: object) -> bool:
        return self._test(self._dossiers[str(key)])

    def __iter__(self) -> Iterator[str]:
        return (key for key in self._dossiers if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Namesakes:
    def __init__(self, proposals: Proposals, candidates: Sequence[Dossier]) -> None:
        self._proposals = proposals
        self._dossiers = {dossier.key: dossier for dossier in candidates}
        self._index = Index(dossier.candidate() for dossier in self._dossiers.values())

    def link(self, named: Sequence[Dossier], advance: Callable[[], None]) -> None:
        found = {}
        for dossier in named:
            found[dossier] = self._matches(dossier, lambda _: True, _CONSIDERED)
            advance()
        # A catalogue's own forms of one name are joined first, or they would be a tie for every other catalogue.
        for at_home in (True, False):
            pairs = [pair for one, matches in found.items() for pair in self._pairs(one, matches, at_home)]
            contested = self._contested(pairs)
            for pair in sorted(pairs, key=lambda p: (not p.is_sure, -p.match.score, p.one.key, p.other.key)):
                reasons = (*pair.match.reasons, *(["the name fits two who are not one"] if pair in contested else []))
                method = "authority file" if pair.other.listed_in else "name"
                sure = pair.is_sure and pair not in contested
                self._proposals.join(pair.one, pair.other, method, pair.match.score, reasons, sure)

    def _matches(self, one: Dossier, is_wanted: Callable[[Dossier], bool], limit: int) -> list[Match]:
        def is_out(other: Dossier) -> bool:
            proposals = self._proposals
            if not is_wanted(other) or proposals.are_one(one, other) or proposals.are_numbered_apart(one, other):
                return True
            return one.type == "place" and are_other_places(one, other)

        matches = self._index.match(one.name(), limit=limit, exclude=_KeysWhere(self._dossiers, is_out))
        return [match for match in matches if match.verdict is not Verdict.NONE]

    def _pairs(self, one: Dossier, matches: list[Match], at_home: bool) -> Iterator[_Pair]:
        """Matches within each source separately: the same name in two sources is no tie."""
        by_source: defaultdict[str, list[Dossier]] = defaultdict(list)
        for match in matches:
            other = self._dossiers[match.candidate.id]
            by_source[_source(other)].append(other)
        for source, others in by_source.items():
            if (source in one.sources) != at_home or not any(_rank(other) > _rank(one) for other in others):
                continue
            repeated = {later for first, later in combinations(others, 2) if self._proposals.are_one(first, later)}

            def is_wanted(other: Dossier, source: str = source, repeated: set[Dossier] = repeated) -> bool:
                return _source(other) == source and other not in repeated

            own = self._matches(one, is_wanted, _SHOWN)
            alike = (self._dossiers[match.candidate.id] for match in own if match.score >= SAME_BY_TITLE)
            by_title = [other for other in alike if _share_title(one, other)]
            by_title = by_title if len(by_title) == 1 else []
            for match in own[:1] if own and own[0].verdict is Verdict.ACCEPT else own:
                other = self._dossiers[match.candidate.id]
                is_listed = bool(other.listed_in) and not one.listed_in
                if match.verdict is Verdict.ACCEPT:
                    doubt = _doubt_of_entry(one, other) if is_listed else None
                    agreed = None if is_listed else _agreement(one, other, match.score)
                    is_sure = not doubt if is_listed else bool(agreed)
                    reason = doubt or agreed or ("" if is_listed else "nothing but the name agrees")
                    yield _Pair(one, other, replace(match, reasons=(*match.reasons, reason)), is_sure)
                elif [other] == by_title:
                    reasons = (*match.reasons, "only this one is the author of a work of the same title")
                    yield _Pair(one, other, replace(match, reasons=reasons), is_sure=True)
                elif by_title:
                    continue
                elif _is_worth_review(one, other, match.score) or (is_listed and one.type != "place"):
                    yield _Pair(one, other, match, is_sure=False)

    def _contested(self, pairs: list[_Pair]) -> set[_Pair]:
        """Where a name would be joined to two that are known to be different, neither link is safe."""
        ends: defaultdict[Dossier, list[tuple[Dossier, _Pair]]] = defaultdict(list)
        for pair in pairs:
            if pair.is_sure:
                ends[pair.one].append((pair.other, pair))
                ends[pair.other].append((pair.one, pair))
        contested = set()
        for partners in ends.values():
            for (first, its_pair), (second, other_pair) in combinations(partners, 2):
                if self._proposals.conflict(first, second):
                    weaker, stronger = sorted((its_pair, other_pair), key=lambda pair: pair.match.score)
                    contested |= {weaker} if _is_decisive(stronger, weaker) else {weaker, stronger}
        return contested


def _is_decisive(stronger: _Pair, weaker: _Pair) -> bool:
    return _share_life(stronger.one, stronger.other) and not _share_life(weaker.one, weaker.other)


def _source(dossier: Dossier) -> str:
    return dossier.listed_in or min(dossier.sources, default="")


def _rank(dossier: Dossier) -> tuple[bool, bool, bool, int, str]:
    """A link leads from the less to the better known."""
    is_dated = dossier.year("birthYear") is not None or dossier.year("deathYear") is not None
    return bool(dossier.entries), bool(dossier.listed_in), is_dated, dossier.uses, dossier.key


def _is_worth_review(one: Dossier, other: Dossier, score: float) -> bool:
    """ "Augustine" is too little to go by, but as an author he is worth a look."""
    are_writers = all(dossier.manuscript_roles & _WRITERS for dossier in (one, other))
    return score >= (SAME_BY_TITLE if are_writers else _WORTH_REVIEW)


def _share_title(one: Dossier, other: Dossier) -> bool:
    """In different records: two authors of one text have its title too."""
    return bool((one.titles & other.titles) - generic_titles()) and one.records.isdisjoint(other.records)


def _share_life(one: Dossier, other: Dossier) -> bool:
    years = [(one.year(name), other.year(name)) for name in ("birthYear", "deathYear")]
    gaps = [abs(ours - theirs) for ours, theirs in years if ours is not None and theirs is not None]
    return bool(gaps) and min(gaps) <= 1 and max(gaps) <= YEARS_APART


def _doubt_of_entry(one: Dossier, listed: Dossier) -> str | None:
    if one.type == "place":
        return doubt_of_place(one, listed)
    if one.type == "organization":
        # "Cistercian abbey (Mehrerau)" is not any other abbey of that order.
        qualifier = distinctive_words(" ".join(re.findall(r"\(([^)\d]+)\)", one.label)))
        if qualifier and qualifier.isdisjoint(
            distinctive_words(" ".join((listed.label, *listed.variants, *listed.larger)))
        ):
            return "the entry lacks what the record adds in brackets"
    return None


def _are_one_writer(one: Dossier, other: Dossier, score: float) -> bool:
    """Medieval and ancient authors go by names that tradition has made distinct: "Aristotle", "Peter Lombard"."""
    writing = [o for dossier in (one, other) for o in dossier.occurrences if o.role in _WRITERS]
    if min((year for o in writing if (year := o.latest or o.earliest)), default=_MODERN) > _MODERN:
        return False
    writers = sum(bool(dossier.manuscript_roles & _WRITERS) for dossier in (one, other))
    is_one_word = any(len(keys.fold(dossier.label).split()) == 1 for dossier in (one, other))
    if is_one_word and score < _SAME_WORD:  # Terence is not Marcus Terentius Varro
        return False
    others = [p for p in (one, other) if p.occurrences and not any(o.role in _WRITERS for o in p.occurrences)]
    return writers == 2 or (writers == 1 and is_one_word and not others)


def _agreement(one: Dossier, other: Dossier, score: float) -> str | None:
    """What speaks for two namesakes being one, besides the name."""
    numbers = [{local[1] for key in p.entity.keys if (local := keys.scope_and_number(key))} for p in (one, other)]
    if numbers[0] & numbers[1]:
        return "both catalogues give the same number"
    if one.type != other.type:
        return None
    if one.type == "person":
        if _share_life(one, other):
            return "the life dates agree"
        if _share_title(one, other):
            return "both are the author of a work of the same title"
        if _are_one_writer(one, other, score):
            return "it is the name of an author in early manuscripts"
        # A son of the same name would be distinguished from his father.
        is_whole_name = set(keys.fold(one.label).split()) <= set(keys.fold(other.label).split())
        return "one record has both forms" if is_whole_name and one.records <= other.records else None
    if one.type == "place" and doubt_of_place(one, other):
        return None
    places = [same_places(dossier.larger) for dossier in (one, other)]
    if places[0] & places[1]:
        return "both are in the same place"
    if one.type == "organization" and not all(places):
        distinctive = distinctive_words(one.label)
        is_own = distinctive and distinctive == distinctive_words(other.label) and len(keys.fold(one.label).split()) > 1
        return "the name is that of one body" if is_own else None
    return None
