"""The years and places that are quoted with a reference: "Briquet 3668 (Venice, 1454–60)"."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pecia.notation.concepts.phrases import pattern_of, words_of_kind
from pecia.notation.watermarks.values import Attestation, Reference

# Paper is marked from the 1280s, and a year after this is that of a publication.
_FIRST_YEAR, LAST_YEAR = 1270, 1860
_REACH_OF_FIRST_YEAR, _REACH = 160, 240
_YEARS = re.compile(
    r"(?<![\w–-])(?<!\d\.)(?P<first>1\d{3})"
    r"(?:(?P<decade>s)|(?: ?[-–—/×x] ?(?=1\d{3})|[-–—/])(?P<last>1\d{3}|\d\d?))?(?!\d|[a-z]{2}|[rv]\b| ?[mм]{2})"
)
_NAME = r"[A-ZÀ-ÞĀ-ŽА-Я][^\W\dA-Z]{2,20}"
_PLACE = rf"(?:(?:St\.?|Le|La) )?{_NAME}(?:[ -]{_NAME}){{0,2}}"
_PLACES = re.compile(rf"({_PLACE}(?:(?:, |/| and | und | et ){_PLACE}){{0,6}})[,:]? (?:in |c\. ?|ca\. ?|um )?\Z")
_PLACE_AFTER = re.compile(rf", ({_PLACE})(?:, {_PLACE})?\)")
_BETWEEN_PLACES = re.compile(", |/| and | und | et ")
_BRACKET = re.compile(r"\([^()]*\)")
_REST_OF_BRACKET = re.compile(rf";( {_PLACE},? [^();A-Za-z]{{4,20}})\)")  # "(Briquet 3387; Florence 1465)"
_FULL_STOP = re.compile(r"(?:^|(?<=[a-z]{4})|(?<=[\d)]))\.(?! ?\(?1\d{3}\)?(?:\.|\Z))\s|[;\n]")
_BEFORE_CITATION = re.compile(r"\)?[.,]? ?\(?\Z")


class Cited(NamedTuple):
    """A number or a run of numbers, and where it stands. Those of one citation have the same `citation`."""

    references: tuple[Reference, ...]
    citation: int  # where the name of the repertory begins
    start: int
    end: int


class AttestationReader:
    def __init__(self, words: Mapping[str, Mapping[str, Any]]) -> None:
        def pattern(*kinds: str) -> str:
            return pattern_of(word for kind in kinds for word in words_of_kind(words, kind))

        self._ends = re.compile(pattern("ends_date"), re.IGNORECASE)
        self._counts = re.compile(rf"(?:{pattern('number', 'page', 'leaves', 'similar')}\.?(?: to)?|№) ?\Z", re.I)
        self._no_place = re.compile(pattern("no_place", "watermark"), re.IGNORECASE)

    def read(self, text: str, cited: Sequence[Cited], start: int, end: int) -> Iterator[Attestation]:
        """Those of the references of one mark, whose description may be read from `start` to `end`."""
        waiting: list[Cited] = []
        is_dated = False
        for each, following in zip(cited, [*cited[1:], None], strict=False):
            waiting = [*(other for other in waiting if other.citation == each.citation), each]
            until = end if not following else following.citation if following.citation > each.end else following.start
            if found := self._attestation(self._quotation(text[each.end : min(until, each.end + _REACH)]), waiting):
                yield found
                waiting, is_dated = [], True
        if cited and not is_dated:
            # German catalogues put it first: "Ochsenkopf, Würzburg, 1465. Piccard-Online 68784".
            before = _BEFORE_CITATION.sub("", text[max(start, cited[0].citation - 50) : cited[0].citation])
            if any(years.end() == len(before) for years in _YEARS.finditer(before)):
                first = [each for each in cited if each.citation == cited[0].citation]
                if found := self._attestation(before.partition(",")[2] or before[-4:], first):
                    yield found

    def _quotation(self, after: str) -> str:
        """The words after a number that may still be about it."""
        if rest := _REST_OF_BRACKET.match(after):
            after = rest[1]
        bracket = next((found for found in _BRACKET.finditer(after) if _YEARS.search(found[0])), None)
        outside = _BRACKET.sub(lambda found: " " * len(found[0]), after)
        if stop := _FULL_STOP.search(outside):
            is_next = bracket and not after[: bracket.start()].strip(". ")
            after = after if is_next else after[: stop.start()]
        after = after[: bracket.end()] if bracket else after
        other = self._ends.search(after)
        return after[: other.start()] if other else after

    def _attestation(self, words: str, cited: Sequence[Cited]) -> Attestation | None:
        years: list[int] = []
        places: list[str] = []
        for found in _YEARS.finditer(words):
            before = words[: found.start()]
            if not years and len(before) > _REACH_OF_FIRST_YEAR:
                break
            if (span := _span(found)) and not self._counts.search(before[-20:]):
                years += span
                named = _PLACES.search(before[-100:])
                if not named or self._no_place.search(named[1]):
                    named = _PLACE_AFTER.match(words, found.end())
                places += _BETWEEN_PLACES.split(named[1]) if named else ()
        if not years:
            return None
        references = tuple(reference for each in cited for reference in each.references)
        named_places = tuple(dict.fromkeys(place for place in places if not self._no_place.search(place)))
        return Attestation(references, min(years), max(years), named_places)


def _span(found: re.Match[str]) -> tuple[int, int] | None:
    first, ending = found["first"], found["last"] or ("9" if found["decade"] else "")
    years = int(first), int(first[: 4 - len(ending)] + ending)
    return years if _FIRST_YEAR <= years[0] <= years[1] <= LAST_YEAR else None
