"""Finding coats of arms in descriptions of decoration, provenance and binding."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any, get_args

from pecia.notation.blazon.bearers import BearerReader
from pecia.notation.blazon.reader import BlazonReader
from pecia.notation.blazon.spans import blazon_spans, description_span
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

_FEWEST_ALIKE = 3
# What may stand between arms and their denial: ", reported by Coxe," or "(fol. 1)" or "seen by Coxe".
_ASIDE = r"(?:, [^,;()]+,| ?\([^()]+\)|(?: \w+)? (?:by|in) \w+(?: \w+)??)?"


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
        fillers = pattern_of(words_of_kind(words, "denial_fillers"))
        denials = pattern_of(words_of_kind(words, "denials"))
        self._denial = re.compile(rf"{denials}(?:,? {fillers}){{0,6}},? ?[‘“']?$", re.IGNORECASE)
        self._elsewhere = any_of("elsewhere", r"{}[^,;:()]{{0,30}}$")
        books, shelfmark = (pattern_of(words_of_kind(words, kind)) for kind in ("other_books", "shelfmarks"))
        self._other_book = re.compile(rf"(?:(?i:{books})[^;]{{0,120}}|{shelfmark} [A-Z\d][^;:()]{{0,45}})$")
        self._definition = any_of("copulas", r" {},? [‘'“]?")
        self._absence = any_of("absences", rf"{_ASIDE}[ ,)]{{{{0,3}}}}{{}}")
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
        for arms, following in zip_longest(found, found[1:]):
            if self.is_denied(sentence, arms):
                continue
            if not arms.blazon:
                arms = self._described(sentence, arms, following.start if following else len(sentence))
            place, locus = self._place_and_leaf(sentence, arms)
            wording = sentence[arms.start : arms.end]
            if not place and self._is_definition(wording, arms):
                continue
            yield replace(
                arms, wording=wording, start=start + arms.start, end=start + arms.end, place=place, locus=locus
            )
            if arms.bearer and wording.endswith(arms.bearer):
                for low, high in self._bearers.further(sentence, (arms.end - len(arms.bearer), arms.end)):
                    name = sentence[low:high]
                    yield Arms(name, start + low, start + high, None, name, place, locus)

    def is_denied(self, sentence: str, arms: Arms) -> bool:
        """Whether the arms are said not to be there, or are only compared."""
        reach = max(0, arms.start - _BLAZON_REACH), arms.start
        is_compared = self._elsewhere.search(sentence, *reach)
        is_compared = is_compared or self._other_book.search(sentence, max(0, arms.start - _FAR), arms.start)
        return bool(is_compared or self._denial.search(sentence, *reach) or self._absence.match(sentence, arms.end))

    def _is_definition(self, wording: str, arms: Arms) -> bool:
        if not arms.bearer or not arms.blazon:
            return False
        between = wording.partition(arms.bearer)[2].partition(arms.blazon.text)[0]
        return bool(self._definition.fullmatch(between))

    def _described(self, sentence: str, arms: Arms, limit: int) -> Arms:
        """With the plain or partial description that follows the mention, if that can only be of the shield."""
        rest = sentence[arms.end : min(limit, arms.end + _FAR)]
        span = description_span(rest, self._blazons.terms.read(rest)[1])
        if not span:
            return arms
        blazon = self._blazons.read(rest[span[0] : span[1]])
        is_whole = blazon.key and not blazon.unread and (blazon.charges or blazon.divisions)
        is_telling = any(
            figure.name and (self._blazons.is_ordinary(figure) or (figure.count or 0) >= _FEWEST_ALIKE)
            for figure in blazon.figures[:1]
        )
        # In "the arms of England with a bordure" the words give only a difference.
        is_telling &= not arms.bearer or not rest[: span[0]].strip(" ,:(")
        return replace(arms, end=arms.end + span[1], blazon=blazon) if is_whole or is_telling else arms

    def _mentions(self, sentence: str) -> Iterator[Arms]:
        for mention in self._mention.finditer(sentence):
            start, end = mention.span()
            if self._not_after.search(sentence, max(0, start - _NEAR), start) or self._not_before.match(sentence, end):
                continue
            if sentence.startswith(("’ ", "' "), end) and mention[0].istitle() and len(mention[0]) < len("arms"):
                continue  # an abbreviation, not the Czech "erb"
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
        carriers = [
            (place, cue)
            for place, cue in cues
            if place in ("bookplate", "seal") and distance(cue) <= (_NEAR if cue.end() <= arms.start else _NEAR // 2)
        ]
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
