"""People, bodies and places that go by one name in several catalogues, or in a catalogue and an authority file.

The matcher says whether two names are the same. That is enough against an authority file, which distinguishes its
namesakes. Between catalogues it is not: two of them may each know one John Smith. There, more has to agree.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from pecia.link.agreement import WRITERS, agreement, anachronism, life, share_life, share_title
from pecia.link.dossiers import Dossier
from pecia.link.gazetteer import are_other_places, doubt_of_place
from pecia.link.matching import Index, Match, Verdict
from pecia.link.matching.index import ACCEPTED_DOUBT
from pecia.link.proposals import Proposals
from pecia.link.words import distinctive_words

_CONSIDERED = 15
_SHOWN = 3  # candidates of one source that go to review
_WORTH_REVIEW = 0.8  # between catalogues; there are far more weak likenesses than anybody could look at
SAME_BY_TITLE = 0.75  # a likeness of names that is enough for two authors of one title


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
                doubt = "the name fits two who are not one" if pair in contested else None
                doubt = doubt or anachronism(*map(self._proposals.members, (pair.one, pair.other)))
                reasons = (*pair.match.reasons, doubt or "")
                method = "authority file" if pair.other.listed_in else "name"
                sure = pair.is_sure and not doubt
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

            own = self._untied(one, self._matches(one, is_wanted, _CONSIDERED))[:_SHOWN]
            alike = (self._dossiers[match.candidate.id] for match in own if match.score >= SAME_BY_TITLE)
            by_title = [other for other in alike if share_title(one, other)]
            by_title = by_title if len(by_title) == 1 else []
            for match in own[:1] if own and own[0].verdict is Verdict.ACCEPT else own:
                other = self._dossiers[match.candidate.id]
                is_listed = bool(other.listed_in) and not one.listed_in
                if match.verdict is Verdict.ACCEPT:
                    doubt = _doubt_of_entry(one, other) if is_listed else None
                    agreed = None if is_listed else agreement(one, other, match.score)
                    is_sure = not doubt if is_listed else bool(agreed)
                    reason = doubt or agreed or ("" if is_listed else "nothing but the name agrees")
                    yield _Pair(one, other, replace(match, reasons=(*match.reasons, reason)), is_sure)
                elif [other] == by_title:
                    reasons = (*match.reasons, "only this one is the author of a work of the same title")
                    yield _Pair(one, other, replace(match, reasons=reasons), is_sure=True)
                elif by_title:
                    continue
                elif _is_worth_review(one, other, match.score) or (is_listed and _is_worth_asking(one, match)):
                    yield _Pair(one, other, match, is_sure=False)

    def _untied(self, one: Dossier, matches: list[Match]) -> list[Match]:
        """A tie between a catalogue's several forms of one name is no tie."""
        tied = [self._dossiers[match.candidate.id] for match in matches if match.score >= 1 - ACCEPTED_DOUBT]
        if len(tied) < 2 or matches[0].verdict is Verdict.ACCEPT:
            return matches
        for first, second in combinations(tied, 2):
            match = _alone(first, second)
            if not match or self._proposals.conflict(first, second) or not agreement(first, second, match.score):
                return matches
        best = _alone(one, max(tied, key=_rank))
        return [best] if best else matches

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


def _alone(one: Dossier, other: Dossier) -> Match | None:
    """The match that would be accepted if there were no other candidate."""
    return next((m for m in Index([other.candidate()]).match(one.name()) if m.verdict is Verdict.ACCEPT), None)


def _is_decisive(stronger: _Pair, weaker: _Pair) -> bool:
    return share_life(stronger.one, stronger.other) and not share_life(weaker.one, weaker.other)


def _source(dossier: Dossier) -> str:
    return dossier.listed_in or min(dossier.sources, default="")


def _rank(dossier: Dossier) -> tuple[bool, bool, bool, int, str]:
    """A link leads from the less to the better known."""
    is_dated = dossier.type == "person" and life(dossier).span() is not None
    return bool(dossier.entries), bool(dossier.listed_in), is_dated, dossier.uses, dossier.key


def _is_worth_asking(one: Dossier, entry: Match) -> bool:
    """Of an authority file. Bodies share so many words that a weak likeness means nothing."""
    return one.type == "person" or (one.type == "organization" and entry.score >= SAME_BY_TITLE)


def _is_worth_review(one: Dossier, other: Dossier, score: float) -> bool:
    """ "Augustine" is too little to go by, but as an author he is worth a look."""
    are_writers = all(dossier.manuscript_roles & WRITERS for dossier in (one, other))
    return score >= (SAME_BY_TITLE if are_writers else _WORTH_REVIEW)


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
