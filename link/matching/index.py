"""Finding the few candidates that are worth comparing with a name, and choosing among them."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from heapq import nlargest, nsmallest
from itertools import combinations
from zlib import crc32

from pecia.link.matching.compare import Doubts, compare
from pecia.link.matching.evidence import life_of, weigh
from pecia.link.matching.forms import Form, cached_read, read
from pecia.link.matching.terms import Candidate, EntityType, Match, Name, Verdict
from pecia.link.matching.words import Word, without_article

ACCEPTED_DOUBT = 0.15
REVIEWED_DOUBT = 0.4
_RIVAL = 1.5  # a second candidate with less than this many times the doubt of the first makes a tie

_ROW_BITS = 32
_ROW_MASK = (1 << _ROW_BITS) - 1
_BUCKETS = 256  # postings are sorted a bucket at a time, so that they are never all Python integers at once
_PAIRED_WORDS = 6
_TOO_COMMON = 60  # a key that more candidates share than this is of no use
_NAMESAKES = 2000  # the most candidates of the very same name that are looked at
_MANY_NAMESAKES = 20
_YEARS_APART = 15
_NO_YEAR = -(2**15)
_COMPARED = 8
_MOST_VARIANTS = 20  # of a name; those of a candidate are all indexed


def _key_of(words: Iterable[Word], numeral: str = "") -> str:
    return "=" + " ".join(sorted([w.group or w.stem for w in words])) + numeral


def _whole_keys(form: Form) -> set[str]:
    keys = {_key_of(form.words, form.numeral), "=" + "".join([w.plain for w in form.words]) + form.numeral}
    if len(form.words) == 1 and (rest := without_article(form.words[0])):
        keys.add(_key_of([rest]))
    return keys


def _short_keys(form: Form) -> set[str]:
    """The whole keys of the shorter names under which a file may have the same person."""
    words = form.words
    return {_key_of(short) for short in (form.entry, words[:2], words[-2:], (words[0], words[-1]), *zip(words[:4]))}


def _word_key(word: Word) -> str:
    return "#" + (word.group or word.stem)


def _part_keys(form: Form) -> set[str]:
    words = form.words if len(form.words) <= _PAIRED_WORDS else form.words[:3] + form.words[-3:]
    sounds = sorted({w.sound for w in words + form.qualifiers[:1] if len(w.plain) > 1})
    keys = {*sounds, *map(" ".join, combinations(sounds, 2)), *(_word_key(w) for w in form.words if not w.forename)}
    keys.update(_word_key(rest) for w in words if not w.group and (rest := without_article(w)))
    if len(words) > 1:
        keys.add(f"{words[0].plain[0]}.{words[-1].stem}")
    return keys


def _hash_key(key: str) -> int:
    """Two keys with one hash only bring up a candidate that the comparison then drops."""
    return crc32(key.encode("utf-8", "replace"))


class Index:
    """Candidates, ready to be matched. Several with one id are forms of one entity."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._candidates: list[Candidate] = []
        self._years = array("h")  # birth and death, row by row
        # A posting is the hash of a key and the row of a candidate in one number: eight bytes, found by bisection.
        buckets = [array("Q") for _ in range(_BUCKETS)]
        for row, candidate in enumerate(candidates):
            self._candidates.append(candidate)
            keys: set[str] = set()
            forms = tuple(
                form for text in (candidate.label, *candidate.variants) for form in read(text, candidate.type)
            )
            for form in forms:
                keys |= _whole_keys(form) | _part_keys(form)
            years = life_of(candidate, forms)[:2]
            self._years.extend(_NO_YEAR if year is None or abs(year) > 9999 else year for year in years)
            for hashed in map(_hash_key, keys):
                buckets[hashed % _BUCKETS].append(hashed << _ROW_BITS | row)
        for n, bucket in enumerate(buckets):
            buckets[n] = array("Q", sorted(bucket))
        self._buckets = buckets
        self._types = {candidate.type for candidate in self._candidates}

    def __len__(self) -> int:
        return len(self._candidates)

    def match(self, name: Name | str, *, limit: int = 5, exclude: Collection[str] = ()) -> list[Match]:
        """The best candidates, best first, but for the ids in `exclude`. Only the first can be accepted."""
        name = Name(name) if isinstance(name, str) else name
        rows, crowded = self._rows(name)
        judged = [
            (doubts, candidate)
            for candidate in (self._candidates[row] for row in rows)
            if candidate.id not in exclude and (doubts := _judge(name, candidate))
        ]
        ranked: dict[str, tuple[Doubts, Candidate]] = {}
        for doubts, candidate in sorted(judged, key=lambda pair: (pair[0].total, pair[1].id, pair[1].label)):
            ranked.setdefault(candidate.id, (doubts, candidate))
        matches = [_match_for_review(doubts, candidate) for doubts, candidate in ranked.values()]
        if matches:
            (doubts, best), *rest = ranked.values()
            if round(doubts.total, 6) <= ACCEPTED_DOUBT:
                objection = _tie(doubts, best, rest) or self._other_bearer(doubts.short_form, best, exclude)
                objection = objection or ("too many candidates have this name" if crowded else None)
                verdict, reasons = (Verdict.REVIEW, (objection,)) if objection else (Verdict.ACCEPT, ())
                matches[0] = replace(matches[0], verdict=verdict, reasons=(*matches[0].reasons, *reasons))
        return matches[:limit]

    def _other_bearer(self, short_form: list[Word], best: Candidate, exclude: Collection[str]) -> str | None:
        """A shortened name is safe only if nobody else in the file could be shortened to it."""
        wanted = {w.group or w.spelling for w in short_form if len(w.plain) > 1}
        if not wanted:
            return None
        postings = [
            self._postings(_word_key(w), _TOO_COMMON) for w in short_form if not w.forename and len(w.plain) > 1
        ]
        if not (counted := [rows for rows in postings if rows is not None]):
            return "the shared words are too common"
        others = (self._candidates[row] for row in min(counted, key=len))
        for other in sorted(others, key=lambda other: other.id):
            if other.id in exclude or other.type != best.type or _are_one(best, other):
                continue
            forms = [form for form in _forms(other, other.type) if not form.distinctions]
            if any(wanted <= {w.group or w.spelling for w in form.words} for form in forms):
                return f'"{other.label}" ({other.id}) has the shared words too'
        return None

    def _postings(self, key: str, most: int) -> list[int] | None:
        """The rows that have a key, or None if there are more than `most`."""
        hashed = _hash_key(key)
        bucket = self._buckets[hashed % _BUCKETS]
        start = bisect_left(bucket, hashed << _ROW_BITS)
        end = bisect_left(bucket, hashed + 1 << _ROW_BITS, start, min(start + most + 1, len(bucket)))
        return None if end - start > most else [posting & _ROW_MASK for posting in bucket[start:end]]

    def _rows(self, name: Name) -> tuple[set[int], bool]:
        """The rows to compare, and whether the name has too many bearers for all of them to be compared."""
        types = {name.type} | (self._types & {None}) if name.type else self._types
        forms = [form for type in types for form in _forms(name, type)]
        namesakes: set[int] = set()
        crowded = False
        for key in {key for form in forms for key in _whole_keys(form)}:
            rows = self._postings(key, _NAMESAKES)
            crowded = crowded or rows is None
            namesakes.update(self._first_postings(key) if rows is None else rows)
        if len(namesakes) > _MANY_NAMESAKES:
            namesakes, cut = self._narrow_namesakes(namesakes, name, tuple(forms))
            crowded = crowded or cut
        weights: dict[int, int] = defaultdict(int)
        for key in {key for form in forms for key in _part_keys(form) | _short_keys(form)}:
            rows = self._postings(key, _TOO_COMMON) or []
            for row in rows:
                weights[row] += _TOO_COMMON + 2 * _TOO_COMMON // len(rows)
        least = max(weights.values(), default=0) // 3
        likely = [row for row, weight in weights.items() if weight > least]
        # Between equals the id decides, and not the order of the file.
        best = nlargest(_COMPARED, likely, key=lambda row: (weights[row], self._candidates[row].id))
        # A surname may be all that another form has of a name, or spells alike.
        surnames = {w for form in forms for w in (*form.entry[:1], form.words[-1]) if not w.forename}
        for key in {key for w in surnames for key in (_word_key(w), w.sound)}:
            best += self._postings(key, _COMPARED // 2) or []
        return namesakes.union(best), crowded

    def _narrow_namesakes(self, rows: set[int], name: Name, forms: tuple[Form, ...]) -> tuple[set[int], bool]:
        """Of many namesakes, those that are worth comparing, and whether any that might fit were left out."""
        life = life_of(name, forms)
        for n, year in enumerate(life[:2]):
            if year is not None:
                theirs = ((row, self._years[2 * row + n]) for row in rows)
                rows = {row for row, other in theirs if other == _NO_YEAR or abs(other - year) <= _YEARS_APART}
        is_distinguished = (
            life.span() or name.occurrences or name.larger_place or any(form.qualifiers for form in forms)
        )
        if is_distinguished or len(rows) <= _MANY_NAMESAKES:
            return rows, False
        return set(nsmallest(_COMPARED, rows, key=lambda row: self._candidates[row].id)), True

    def _first_postings(self, key: str) -> list[int]:
        hashed = _hash_key(key)
        bucket = self._buckets[hashed % _BUCKETS]
        start = bisect_left(bucket, hashed << _ROW_BITS)
        return [posting & _ROW_MASK for posting in bucket[start : start + _NAMESAKES]]


def _forms(given: Name | Candidate, type: EntityType | None) -> tuple[Form, ...]:
    texts = (
        (given.text, *given.variants[:_MOST_VARIANTS]) if isinstance(given, Name) else (given.label, *given.variants)
    )
    return tuple(form for text in texts for form in cached_read(text, type))


def _judge(name: Name, candidate: Candidate) -> Doubts | None:
    """The doubts about the pair of forms that agree best."""
    types = {name.type, candidate.type} - {None}
    if len(types) > 1 and types != {"person", "organization"}:  # records confuse only these two
        return None
    type = name.type or candidate.type
    ours, theirs = _forms(name, type), _forms(candidate, type)
    life, their_life = life_of(name, ours), life_of(candidate, theirs)
    best: Doubts | None = None
    for form in ours:
        sounds = {w.sound for w in form.words}
        for other in theirs:
            if other is not theirs[0] and sounds.isdisjoint(w.sound for w in other.words):
                continue
            if doubts := compare(form, other, type):
                if form is not ours[0] or other is not theirs[0]:
                    _by_variant(doubts, ours[0], theirs[0], form, other)
                weigh(doubts, name, form, life, candidate, other, their_life)
                if best is None or doubts.total < best.total:
                    best = doubts
    return best


def _by_variant(doubts: Doubts, heading: Form, their_heading: Form, form: Form, other: Form) -> None:
    doubts.add(0.01, "by a variant name")
    # Authority files list "Aristotle" among the names of Pseudo-Aristotle, and "Smith" among those of any Smith.
    if ("pseudo" in heading.distinctions) != ("pseudo" in their_heading.distinctions):
        doubts.add_grave(0.3, "only one heading is marked as pseudo")
    if heading.numeral and their_heading.numeral and heading.numeral != their_heading.numeral:
        doubts.add(0.2, f"the headings have the numbers {heading.numeral} and {their_heading.numeral}")
    for short, full in ((form, heading), (other, their_heading)):
        if len(short.words) == 1 < len(full.words) and short.words[0] in full.words and not short.words[0].group:
            doubts.add(0.11, "the variant is only a part of the heading")


def _match_for_review(doubts: Doubts, candidate: Candidate) -> Match:
    verdict = Verdict.REVIEW if doubts.total <= REVIEWED_DOUBT else Verdict.NONE
    return Match(candidate, round(max(0.0, 1 - doubts.total), 3), tuple(doubts.reasons), verdict)


def _are_one(a: Candidate, b: Candidate) -> bool:
    return not {a.id, *a.same_as}.isdisjoint((b.id, *b.same_as))


def _tie(doubts: Doubts, best: Candidate, rest: list[tuple[Doubts, Candidate]]) -> str | None:
    for theirs, rival in rest:
        if theirs.total < doubts.total * _RIVAL and not _are_one(best, rival):
            return f'"{rival.label}" ({rival.id}) fits about as well'
    return None
