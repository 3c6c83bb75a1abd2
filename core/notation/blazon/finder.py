"""Finding coats of arms in descriptions of decoration, provenance and binding."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, get_args

from pecia.notation.blazon.bearers import BearerReader
from pecia.notation.blazon.reader import BlazonReader
from pecia.notation.blazon.spans import blazon_spans
from pecia.notation.blazon.values import Arms, Place
from pecia.notation.concepts.phrases import fold, pattern_of, tokenise
from pecia.notation.concepts.prose import Hints, ends_sentence, leaf_citation, listed

# In characters: how far a blazon may stand from the word "arms", and how far other evidence is looked for.
_BLAZON_REACH = 70
_NEAR = 45
_FAR = 250


class ArmsFinder:
    """Finds arms with the words of `mentions.toml`."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], blazons: BlazonReader) -> None:
        def any_of(kind: str, template: str = "{}") -> re.Pattern[str]:
            return re.compile(template.format(pattern_of(listed(words, kind))), re.IGNORECASE)

        self._blazons = blazons
        self._bearers = BearerReader(words)
        self._unmistakable = frozenset(listed(words, "unmistakable"))
        self._hints = Hints(listed(words, "hints"))
        self._tincture = any_of("unmistakable")
        mentions = [word for kind in ("arms", "arms_or_limbs", "arms_if_named") for word in listed(words, kind)]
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
        self._leaves = leaf_citation(listed(words, "leaves"))
        self._abbreviations = frozenset(map(fold, listed(words, "abbreviations") + listed(words, "leaves")))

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
        for arms in sorted([*self._mentions(sentence), *self._blazoned(sentence)], key=lambda arms: arms.start):
            if found and (joined := _joined(sentence, found[-1], arms)):
                found[-1] = joined
            else:
                found.append(arms)
        for arms in found:
            place, locus = self._whereabouts(sentence, arms)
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

    def _blazoned(self, sentence: str) -> Iterator[Arms]:
        if self._tincture.search(sentence):
            for start, end in blazon_spans(sentence, self._blazons.terms.read(tokenise(sentence)), self._unmistakable):
                if not self._crest.search(sentence, max(0, start - _NEAR), start):
                    yield Arms("", start, end, self._blazons.read(sentence[start:end]))

    def _whereabouts(self, sentence: str, arms: Arms) -> tuple[Place | None, str | None]:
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


def _joined(sentence: str, first: Arms, second: Arms) -> Arms | None:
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
