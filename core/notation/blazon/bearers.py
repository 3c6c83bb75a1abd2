"""The name beside a mention of arms: "arms of the Visconti family", "Laud's arms"."""

import re
from collections.abc import Mapping
from typing import Any

from pecia.notation.concepts.phrases import pattern_of, words_of_kind

_CAPITAL = "A-ZÀ-ÞĀĆČĎĚŁŇŘŚŠŤŹŻŽА-ЯЁІ"
_INITIAL = rf"(?:[{_CAPITAL}]|St|Dr|Rev|Mr)\."
_NAME_WORD = rf"(?:{_INITIAL}|(?:d['’])?[{_CAPITAL}][^\W\d_]{{0,30}}(?:[-'’](?!s\b)[^\W\d_]{{1,30}}){{0,2}})"
_LONGEST_NAME, _MOST_NAMES = 80, 20

Span = tuple[int, int]


class BearerReader:
    """Gives the offsets of a name, and none where the wording leaves it unsure."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]]) -> None:
        of, article, title, particle, house, no_name = (
            pattern_of(words_of_kind(words, kind))
            for kind in ("of", "articles", "titles", "particles", "houses", "not_names")
        )
        word = rf"(?!(?i:{no_name})){_NAME_WORD}"
        name = rf"{word}(?: (?:{particle} ){{0,2}}{word}){{0,6}}"
        titled = rf"(?:{title} (?:{particle} ){{0,2}}){{0,3}}{name}(?: {house}|, {title} {word})?"
        # "Arms, fol. 2, of X", "the arms are those of a member of the X family"
        between = pattern_of(words_of_kind(words, "before_of"))
        of = rf"(?:(?:{between} )?{of}(?: {pattern_of(words_of_kind(words, 'members'))})?:?)"
        leaf = r"(?:,? (?:on |\()?f(?:ols?)?\. ?\w{1,6}(?: verso| recto)?\)?)?"
        lead = rf"(?:{article} )?(?:{no_name} (?={title}))?"  # "the Venetian family of"
        self._after = re.compile(rf"{leaf}(?: \(\?\)|,)?(?: {of})? ?(?<=[ '’]){lead}[‘“«„]?({titled})")
        last = pattern_of(words_of_kind(words, "and"))
        self._next = re.compile(rf"(?:,? (?P<last>{last})|,) (?:{of} ?)?{lead}(?P<name>{titled})")
        self._qualified = re.compile(rf"(?i:{title})|\w {pattern_of(words_of_kind(words, 'of'))} ")
        self._title = re.compile(rf"(?i:{title})")
        his, owned_by = (pattern_of(words_of_kind(words, kind)) for kind in ("his", "owned_by"))
        # Between the owner and "his" there may be dates and offices, but no other person.
        aside = rf"(?:\([^()]{{0,60}}\)|(?<=of ){_NAME_WORD}(?!\w)|(?!\b(?:by|to|for|from)\b)[^{_CAPITAL}()]){{0,80}}"
        self._owner = re.compile(
            rf" ?(?:(?i:{owned_by} )|(?={word} (?:{particle} ){{0,2}}{word}))({name})(?= ?[,:;(]| whose){aside}{his} $"
        )
        self._heading = re.compile(rf" ?(?i:{article} )?({name} {house})(?: {of} {name})?: $")
        self._of = re.compile(rf"{leaf}(?: \(\?\)|,)? {of}")
        self._before = re.compile(rf"(?<![\w'’-])({word}(?: (?:{particle} )?{word}){{0,3}}(?: {house})?)(['’]s?)? $")
        self._genitive = re.compile(pattern_of(words_of_kind(words, "before_genitive")) + "$", re.IGNORECASE)
        self._determiner = re.compile(rf"(?:(?i:{article}|{of}|with)|[a-z]{{3}}) $")

    def after(self, sentence: str, end: int) -> Span | None:
        introduced = self._of.match(sentence, end) or self._genitive.search(sentence, max(0, end - 20), end)
        found = self._after.match(sentence, end) if introduced else None
        return found.span(1) if found and not sentence.startswith("[", found.end(1)) else None

    def further(self, sentence: str, first: Span) -> list[Span]:
        """The other names in "arms of England, Bohun and Butler". A list ends with "and"."""
        names = [first]
        while len(names) < _MOST_NAMES and (found := self._next.match(sentence, names[-1][1])):
            previous, has_article = sentence[slice(*names[-1])], len(found[0].split()) - len(found["name"].split()) > 1
            # "Thomas Beckington, Bishop of Bath and Wells" and "Fitzjames of Dorset and Somerset" are one bearer each.
            if " " in previous and not has_article and self._title.match(found["name"]):
                break
            if len(names) == 1 and not has_article and self._qualified.search(previous):
                break
            names.append(found.span("name"))
            if found["last"]:
                return [] if sentence.startswith(("'s", "’s"), found.end()) else names[1:]
        return []

    def before(self, sentence: str, start: int) -> Span | None:
        found = self._before.search(sentence, max(0, start - _LONGEST_NAME), start)
        if not found:
            if start >= 2 * _LONGEST_NAME:
                return None
            owner = self._owner.match(sentence, 0, start) or self._heading.match(sentence, 0, start)
            return owner.span(1) if owner else None
        # Any word has a capital at the start of a sentence: there, only a possessive shows a name.
        is_name = found[2] or self._determiner.search(sentence, max(0, found.start() - 10), found.start())
        return found.span(1) if is_name else None
