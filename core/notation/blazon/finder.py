"""Finding coats of arms in descriptions of decoration, provenance and binding."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from pecia.notation.blazon.bearers import BearerReader
from pecia.notation.blazon.reader import BlazonReader
from pecia.notation.blazon.terms import BlazonTerm
from pecia.notation.blazon.values import Arms, Place
from pecia.notation.concepts.phrases import (
    KeywordFilter,
    ends_sentence,
    fold,
    leaf_citation,
    pattern_of,
    tokenise,
    words_of_kind,
)

# In characters: how far a blazon may stand from the word "arms", and how far other evidence is looked for.
_BLAZON_REACH = 70
_NEAR = 45
_FAR = 250

_MOST_UNKNOWN_WORDS = 3
_CLOSING_KINDS = ("tincture", "same", "charge", "manner", "line", "pattern", "colour", "arrangement")


class ArmsFinder:
    """Finds arms with the words of `mentions.toml`."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], blazons: BlazonReader) -> None:
        def any_of(kind: str, template: str = "{}") -> re.Pattern[str]:
            return re.compile(template.format(pattern_of(words_of_kind(words, kind))), re.IGNORECASE)

        self._blazons = blazons
        self._bearers = BearerReader(words)
        self._unmistakable = frozenset(words_of_kind(words, "unmistakable"))
        self._hints = KeywordFilter(words_of_kind(words, "hints"))
        self._tincture = any_of("unmistakable")
        mentions = [word for kind in ("arms", "arms_or_limbs", "arms_if_named") for word in words_of_kind(words, kind)]
        self._mention = re.compile(pattern_of(mentions), re.IGNORECASE)
        self._needs_name = any_of("arms_if_named")
        self._may_be_limbs = any_of("arms_or_limbs")
        self._crest = any_of("crest")
        self._book = any_of("books")
        self._body = any_of("body")
        self._not_after = any_of("not_after", r"{} ?$")
        self._not_before = any_of("not_before", r"[ ,]{{0,2}}{}")
        self._address = any_of("addresses", r"{} (?:\S+ ){{1,2}}$")
        self._watermark = any_of("watermark")
        self._places = [(place, any_of(place)) for place in get_args(Place)]
        self._leaves = leaf_citation(words_of_kind(words, "leaves"))
        self._abbreviations = frozenset(
            map(fold, words_of_kind(words, "abbreviations") + words_of_kind(words, "leaves"))
        )

    def may_find(self, prose: str) -> bool:
        """A cheap test, since most notes are about other things."""
        return self._hints.are_in(prose)

    def find(self, prose: str) -> tuple[Arms, ...]:
        if not self.may_find(prose):
            return ()
        if not self._mention.search(prose) and not self._tincture.search(prose):
            return ()
        return tuple(arms for start, end in self._sentences(prose) for arms in self._in_sentence(prose, start, end))

    def _sentences(self, prose: str) -> Iterator[tuple[int, int]]:
        tokens, start = tokenise(prose), 0
        for index, token in enumerate(tokens):
            if token.word == "\n" or ends_sentence(prose, tokens, index, self._abbreviations):
                yield start, token.start
                start = token.end
        yield start, len(prose)

    def _in_sentence(self, prose: str, start: int, end: int) -> Iterator[Arms]:
        sentence = prose[start:end]
        if watermark := self._watermark.search(sentence):
            sentence = sentence[: max(0, watermark.start() - len("armorial "))]
        found: list[Arms] = []
        for arms in sorted([*self._mentions(sentence), *self._blazons_in(sentence)], key=lambda arms: arms.start):
            if found and (joined := _join_mentions(sentence, found[-1], arms)):
                found[-1] = joined
            else:
                found.append(arms)
        for arms in found:
            place, locus = self._place_and_leaf(sentence, arms)
            wording = sentence[arms.start : arms.end]
            yield replace(
                arms, wording=wording, start=start + arms.start, end=start + arms.end, place=place, locus=locus
            )

    def _mentions(self, sentence: str) -> Iterator[Arms]:
        for mention in self._mention.finditer(sentence):
            start, end = mention.span()
            if self._not_after.search(sentence, max(0, start - _NEAR), start) or self._not_before.match(sentence, end):
                continue
            if self._book.match(sentence, start) or self._is_inn(sentence, mention):
                continue
            named_after = self._bearers.after(sentence, end)
            if not named_after and self._needs_name.fullmatch(mention[0]):
                continue
            may_be_limbs = not named_after and self._may_be_limbs.fullmatch(mention[0])
            if may_be_limbs and self._body.search(sentence, max(0, start - _NEAR), end + _NEAR):
                continue
            if name := named_after or self._bearers.before(sentence, start):
                yield Arms("", min(start, name[0]), max(end, name[1]), bearer=sentence[name[0] : name[1]])
            else:
                yield Arms("", start, end)

    def _is_inn(self, sentence: str, mention: re.Match[str]) -> bool:
        """ "At the Queen's Arms" is an address."""
        start = mention.start()
        return mention[0][0].isupper() and bool(self._address.search(sentence, max(0, start - _NEAR), start))

    def _blazons_in(self, sentence: str) -> Iterator[Arms]:
        if self._tincture.search(sentence):
            for start, end in blazon_spans(sentence, self._blazons.terms.read(sentence)[1], self._unmistakable):
                if not self._crest.search(sentence, max(0, start - _NEAR), start):
                    yield Arms("", start, end, self._blazons.read(sentence[start:end]))

    def _place_and_leaf(self, sentence: str, arms: Arms) -> tuple[Place | None, str | None]:
        """The nearest place or leaf that is named, within the same semicolons if there is one."""
        low, high = max(0, arms.start - _FAR), min(len(sentence), arms.end + _FAR)
        semicolon = sentence.find(";", arms.end, high)
        low, high = max(low, sentence.rfind(";", low, arms.start)), high if semicolon < 0 else semicolon

        def distance(cue: re.Match[str]) -> int:
            return max(0, arms.start - cue.end(), cue.start() - arms.end)

        # A leaf in a bracket that closed long before belongs to what that bracket is about.
        leaves = [
            leaf
            for leaf in self._leaves.finditer(sentence, low, high)
            if arms.start - leaf.end() <= _NEAR or not sentence.startswith(")", leaf.end()) or leaf.start() < low + 2
        ]
        cues: list[tuple[Place, re.Match[str]]] = [("leaf", leaf) for leaf in leaves]
        cues += [(place, cue) for place, pattern in self._places for cue in pattern.finditer(sentence, low, high)]
        # A bookplate or a seal is itself on a leaf or a cover, so it wins when it is close.
        carriers = [pair for pair in cues if pair[0] in ("bookplate", "seal") and distance(pair[1]) <= _NEAR // 2]
        others = [pair for pair in cues if pair[0] in ("binding", "leaf")]
        nearest = min(carriers or others, key=lambda pair: distance(pair[1]), default=None)
        place = nearest[0] if nearest else None
        # Of several leaves in a long sentence, a far one is as likely to be that of something else.
        leaf = min((each for each in leaves if len(leaves) == 1 or distance(each) <= _NEAR), key=distance, default=None)
        return place, leaf[0] if leaf and place != "binding" else None


def _join_mentions(sentence: str, first: Arms, second: Arms) -> Arms | None:
    """One coat that is spoken of twice: "shield with the arms of X", "arms of X: azure, ..."."""
    gap = sentence[first.end : second.start]
    if (
        len(gap) > (_BLAZON_REACH if first.blazon or second.blazon else _NEAR)
        or ";" in gap
        or (first.blazon and second.blazon)
        or (first.bearer and second.bearer)
    ):
        return None
    if (first.bearer if second.blazon else not first.blazon) and " and " in gap:
        return None
    return Arms(
        "", first.start, max(first.end, second.end), first.blazon or second.blazon, first.bearer or second.bearer
    )


def blazon_spans(text: str, terms: Sequence[BlazonTerm], unmistakable: frozenset[str]) -> Iterator[tuple[int, int]]:
    """Offsets of each run of terms that opens with a field and uses a word that only blazon has."""
    index = 0
    while index < len(terms):
        if not _opens_blazon(terms, index):
            index += 1
            continue
        last = _last_term(text, terms, index)
        run = terms[index : last + 1]
        is_heraldic = any(
            text[term.start : term.end].lower().rstrip(".") in unmistakable for term in run if term.kind == "tincture"
        )
        painted = sum(term.kind in ("tincture", "same") for term in run)
        figured = sum(term.kind in ("charge", "division", "marshalling") for term in run)
        if (
            is_heraldic
            and (figured or any(term.kind == "number" for term in run))
            and painted + figured > 1 + (not figured)
        ):
            yield run[0].start, _with_closing_bracket(text, run[0].start, run[-1].end)
        index = last + 1


def _opens_blazon(terms: Sequence[BlazonTerm], index: int) -> bool:
    term = terms[index]
    following = [later for later in terms[index + 1 : index + 6] if later.kind not in ("punctuation", "filler", "of")]
    if term.kind == "division" or term.value in ("quarterly", "vair"):
        return True
    if (
        term.kind != "tincture"
        or not following
        or following[0].kind not in ("number", "relation", "position", "charge", "alternative", "manner", "division")
    ):
        return False
    # After a charge, a tincture is that charge's own and the field was not given.
    return index == 0 or terms[index - 1].kind not in ("charge", "manner", "number", "position")


def _last_term(text: str, terms: Sequence[BlazonTerm], first: int) -> int:
    last, unknown, depth = first, 0, 0
    is_quartered = terms[first].value == "quarterly"
    for index in range(first + 1, len(terms)):
        term = terms[index]
        depth += (term.value in "([") - (term.value in ")]")
        unknown = 0 if term.kind == "marshalling" else unknown + (term.kind == "unknown")
        is_quartered |= term.value == "to dexter"  # a name may stand between the two coats
        is_name = term.kind == "unknown" and text[term.start].isupper() and term.end - term.start > 2
        if (
            depth < 0
            or unknown > _MOST_UNKNOWN_WORDS
            or term.kind in ("stop", "remark", "field")
            or (is_name and not is_quartered)
        ):
            break
        if term.kind == "punctuation" and _ends_blazon(terms, index, is_quartered):
            break
        # A charge without a tincture closes the blazon only if nothing strange came before it.
        if term.kind in ("tincture", "same") or (term.kind in _CLOSING_KINDS and not unknown):
            last, unknown = index, 0
    return last


def _ends_blazon(terms: Sequence[BlazonTerm], index: int, is_quartered: bool) -> bool:
    mark, before = terms[index].value, terms[index - 1]
    following = terms[index + 1] if index + 1 < len(terms) else None
    if mark == ".":
        return True
    if mark == "," and before.kind == "tincture" and not is_quartered:  # "gules a cross argent, and or a chief sable"
        kinds = [term.kind for term in terms[index + 1 : index + 4]]
        return kinds == ["and", "tincture", "number"]
    if mark in ";:" and following:
        return not (
            following.kind in ("marshalling", "relation", "position") or (is_quartered and following.kind != "unknown")
        )
    if mark == "(" and following:
        return not is_quartered and following.kind == "number" and terms[min(index + 2, len(terms) - 1)].value == ")"
    return mark == "\n"


def _with_closing_bracket(text: str, start: int, end: int) -> int:
    closing = text.find(")", end, end + 4)
    return closing + 1 if closing >= 0 and text.count("(", start, end) > text.count(")", start, end) else end
