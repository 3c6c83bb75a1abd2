"""A note as tokens: names, figures, the words that the grammar knows, and punctuation."""

import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Any

from pecia.notation.provenance.figures import Figure, Figures
from pecia.notation.provenance.values import Note, Tag, When
from pecia.notation.provenance.words import WORD, ProvenanceWords, key_of

_SIGNS = {",": "comma", "–": "comma", "—": "comma", ";": "semicolon", ":": "colon", "?": "query", "'s": "genitive"}
_SIGNS |= {"(": "open", "[": "open", ")": "close", "]": "close", "&": "and", ".": "stop", "!": "stop"}
_LEADS_FIGURE = frozenset({"currency", "leaf", "list", "lot_word", "number_word", "mark"})
# Known words that are part of a name when they have a capital.
_IN_NAMES = frozenset({None, "title", "body", "collection", "person", "firm", "place", "currency", "book"})
_IN_SURNAMES = frozenset({"word", "doubt", "leaf", "kin"})
_LONGEST_NAME = 14
_LONGEST_ASIDE = 120
_YEAR = re.compile(r"\d{4}")
_REST_OF_NAME = re.compile(r"\. \w\. \w+ \([\w .]+,[\w .]+\)\.?")  # an initial, a surname and an address
_UNKNOWN: tuple[str | None, Any] = (None, None)


@dataclass(slots=True, eq=False)
class Token:
    """A name has its tag as its value, if any. `aside` holds what follows it in brackets."""

    role: str
    start: int
    end: int
    key: str = ""
    value: Any = None
    aside: "list[Token] | None" = None


class Scanner:
    """The tokens of one note."""

    def __init__(self, note: Note, words: ProvenanceWords, figures: Figures) -> None:
        self._text, self._words, self._figures = note.text, words, figures
        found = list(WORD.finditer(note.text))
        self._keys = [each[0] if each[0] in words.in_names else key_of(each[0]) for each in found]
        self._starts = [each.start() for each in found]
        self._ends = [each.end() for each in found]
        self._tags = sorted(
            (tag for tag in note.tags if (tag.date if tag.kind == "date" else tag.end > tag.start)),
            key=lambda tag: (tag.start, -tag.end),
        )
        self._tokens: list[Token] = []

    def tokens(self) -> list[Token]:
        at = 0
        for tag in self._tags:
            at = self._scan(at, bisect_left(self._starts, tag.start))
            if not self._tokens or self._tokens[-1].end <= tag.start:
                self._add_tag(tag)
                at = max(at, bisect_left(self._starts, self._tokens[-1].end))
        self._scan(at, len(self._keys))
        return _with_asides(self._tokens)

    def _add_tag(self, tag: Tag) -> None:
        if tag.date:
            last = self._tokens[-1] if self._tokens else None
            if last and last.role in ("name", "doubt") and self._figures.month_of(last.key):  # June <date/>
                self._tokens.pop()
            worded = self._figures.at_digit(self._text, tag.start) or self._figures.at_month(self._text, tag.start)
            is_finer = worded and worded[0] == "date" and not tag.date.month and worded[2].year == tag.date.year
            date = worded[2] if worded and is_finer and tag.date.year else tag.date
            self._tokens.append(Token("date", tag.start, tag.end, value=date))
        else:
            start = self._tokens.pop().start if tag.kind == "person" and self._follows_forename(tag) else tag.start
            self._tokens.append(Token("place" if tag.kind == "place" else "name", start, tag.end, value=tag))

    def _follows_forename(self, tag: Tag) -> bool:
        """Whether the tag has only the end of a name, as when a heading gives only the surname."""
        last = self._tokens[-1] if self._tokens else None
        if not last or last.role != "name" or last.value or self._text[last.end : tag.start] != " ":
            return False
        return " " not in self._text[tag.start : tag.end] and last.key not in self._words.auctioneers

    def _scan(self, at: int, limit: int) -> int:
        text, words, tokens = self._text, self._words, self._tokens
        keys, starts, ends = self._keys, self._starts, self._ends
        while at < limit:
            key, start, after = keys[at], starts[at], at + 1
            if key in _SIGNS:
                if key != "." or self._ends_sentence(at):
                    tokens.append(Token(_SIGNS[key], start, ends[at], key))
                at = after
                continue
            role, value = words.single.get(key, _UNKNOWN)
            if key in words.openers and (length := self._phrase_length(at, limit)):
                after = at + length
                role, value = words.phrases[tuple(keys[at:after])]
                key = " ".join(keys[at:after])
            is_capital = text[start].isupper()
            if figure := self._figure(role, at, after, is_capital):
                self._add_figure(figure, start)
                after = bisect_left(starts, figure[1], after)
            elif (is_capital or not key.isascii() or "-" in key or key[:2] == "d'") and (
                last := self._name_end(at, after, role, limit)
            ):
                role = role or ("title" if len(key) == 1 else None)  # the M. of "M. Roberti"
                is_known = last == after and role in ("place", "title", "person", "book", "currency")
                tokens.append(Token(role if role and is_known else "name", start, ends[last - 1], key))
                after = last
            else:
                tokens.append(Token(role or "word", start, ends[after - 1], key, value))
            at = after
        return at

    def _phrase_length(self, at: int, limit: int) -> int:
        keys = self._keys
        longest = min(self._words.openings.get(tuple(keys[at : at + 2]), 0), limit - at)
        return next((n for n in range(longest, 1, -1) if tuple(keys[at : at + n]) in self._words.phrases), 0)

    def _figure(self, role: str | None, at: int, after: int, is_capital: bool) -> Figure | None:
        key, start = self._keys[at], self._starts[at]
        if role in _LEADS_FIGURE:
            return self._figures.after_word(role, self._text, start, self._ends[after - 1])
        if key.isdecimal():
            return self._figures.at_digit(self._text, start)
        if key == "s":
            return self._figures.century(self._text, start)
        if (is_capital or role is None) and _YEAR.search(self._text, start, start + 22):
            return self._figures.at_month(self._text, start)
        return None

    def _add_figure(self, figure: Figure, start: int) -> None:
        """A date takes in the words that bound it: "by", "c.", "between 1655 and"."""
        role, end, value = figure
        tokens = self._tokens
        key = ""
        while role == "date" and tokens:
            before = tokens[-1]
            if before.role == "circa":
                value = replace(value, approximate=True)
            elif before.role == "article":
                pass
            elif before.role == "before" or before.key == "by":
                value, key = When(None, value.latest), "bounded"
            elif before.role == "after":
                value, key = When(value.earliest, None), "bounded"
            elif before.role == "and" and len(tokens) > 2 and (tokens[-3].role, tokens[-2].role) == ("between", "date"):
                value, key = When(tokens[-2].value.earliest, value.latest), "bounded"
                del tokens[-2:]
            elif len(tokens) > 1 and tokens[-2].role == "date" and _are_alternatives(tokens[-2].value, before, value):
                years = sorted(filter(None, (tokens[-2].value.earliest, value.latest or value.earliest)))
                value, key = When(years[0], years[-1]), tokens[-2].key
                del tokens[-1]
            else:
                break
            start = tokens.pop().start
        tokens.append(Token(role, start, end, key, value))

    def _is_abbreviation(self, at: int) -> bool:
        key = self._keys[at]
        return (len(key) == 1 and key.isalpha()) or key in self._words.abbreviations or self._has_stray_stop(at)

    def _has_stray_stop(self, at: int) -> bool:
        """As in "by Karl. L. Weiss (Bern).", where what follows would say nothing as a sentence."""
        key, words = self._keys[at], self._words
        rest = _REST_OF_NAME.fullmatch(self._text, self._ends[at])
        if not rest or not at or not all(word[0].isupper() for word in re.findall(r"\w+", rest[0])):
            return False
        is_known = words.role_of(key) or key in words.auctioneers or key in words.dealers
        is_lone = self._text[self._starts[at]].isupper() and self._text[self._starts[at - 1]].islower()
        return is_lone and not is_known

    def _ends_sentence(self, at: int) -> bool:
        if at + 1 == len(self._keys):
            return True
        following = self._text[self._starts[at + 1]]
        if following.isupper() and self._words.role_of(self._keys[at + 1]) in ("cue", "adverb", "pronoun", "their"):
            return True
        return not (at and self._is_abbreviation(at - 1)) and not following.islower() and following not in ",;:()"

    def _is_name_word(self, at: int, goes_on: bool = False) -> bool:
        """Some words cannot open a name, but may go on with one: John Price, Henry V."""
        word, key = self._text[self._starts[at] : self._ends[at]], self._keys[at]
        if not word[0].isupper():  # al-Bārūdī, d'Orville, ʻAbd
            return not word.islower() and word.lower() != word
        if len(key) == 1:
            return self._keys[at + 1 : at + 2] == ["."] or (goes_on and key in "ivx")
        role, meaning = self._words.single.get(key, _UNKNOWN)
        if role == "cue" and meaning.style == "giving" and not (meaning.name_first or meaning.is_formula):  # Donato
            return goes_on or self._text[self._ends[at] + 1 : self._ends[at] + 2].isupper()
        return (role in _IN_NAMES or (goes_on and role in _IN_SURNAMES)) and not (
            _YEAR.search(self._text, self._ends[at], self._ends[at] + 10)
            and self._figures.at_month(self._text, self._starts[at])
        )

    def _name_end(self, at: int, after: int, role: str | None, limit: int) -> int:
        """The end of a run of capitals, initials and particles; 0 if none starts here."""
        if not (role in _IN_NAMES if after > at + 1 else self._is_name_word(at)):
            return 0
        keys, words = self._keys, self._words
        is_of = keys[after : after + 1] == ["of"] or (
            keys[at] not in words.generic and self._is_preposition(after, "of")
        )
        if role in ("collection", "book") and is_of:
            return 0
        end = step = after
        while step < min(limit, at + _LONGEST_NAME):
            key = keys[step]
            if self._text[self._ends[step - 1] : self._starts[step]] not in ("", " "):
                break
            following = words.role_of("".join(keys[step + 1 : step + 2]))
            if key == "'s" and keys[step - 1] in words.auctioneers:
                return step + 1
            if self._is_preposition(step, "by_or_from") and self._leads_to_other(at, step):
                break
            if self._is_name_word(step, goes_on=step == end or keys[step - 1] == "&") or (
                key == "'s" and keys[at] == "st"
            ):
                end = step + 1
            elif not (
                key in words.particles
                or (keys[step - 1] in words.particles and words.role_of(key) == "article")
                or (key in ".:" and self._is_abbreviation(step - 1) and words.role_of(keys[step - 1]) != "firm")
                or (key == "-" and keys[step - 1] == ".")
                or (key == "'s" and following == "body")
                or (key in words.auctioneers and following == "firm")
                or key in words.dealers  # Antica libreria Gonnelli
                or self._joins_names(at, step, following)
            ):
                break
            step += 1
        return end

    def _is_preposition(self, at: int, sense: str) -> bool:
        return at < len(self._keys) and self._words.single.get(self._keys[at]) == ("preposition", sense)

    def _leads_to_other(self, at: int, step: int) -> bool:
        """Whether the "da" in "a Luigi Verdi da Carlo Bianchi" parts two names, as it does not in "Pio da Carpi"."""
        is_whole = step > at + 1 or self._words.role_of(self._keys[at]) == "body"
        return is_whole and step + 2 < len(self._keys) and all(map(self._is_name_word, (step + 1, step + 2)))

    def _joins_names(self, at: int, step: int, following: str | None) -> bool:
        """Davis and Orioli; Lier and Co; Quaritch, Ltd; Christopher, Lord Hatton."""
        key = self._keys[step]
        if key == ",":
            is_forename = step == at + 1 and self._words.role_of(self._keys[at]) is None
            return following == "firm" or (following == "title" and is_forename)
        if key == "and" and self._keys[step - 2] == "of" and self._words.role_of(self._keys[at]) == "body":
            return step + 2 >= len(self._keys) or not self._is_name_word(step + 2)  # Museum of Art and Design
        is_surname = step == at + 1 or (self._keys[at] == "messrs" and step <= at + 3)
        return key == "&" or (key == "and" and (is_surname or following == "firm"))


def _are_alternatives(first: When, between: Token, second: When) -> bool:
    """1603 or 1605; 1603, 1604."""
    is_next_year = first.year is not None and second.year == first.year + 1 and not first.month and not second.month
    return between.role == "either" or (between.role == "comma" and is_next_year)


def _with_asides(tokens: list[Token]) -> list[Token]:
    """Hang each bracket on the token before it, so that it does not interrupt its clause."""
    main: list[Token] = []
    aside: list[Token] = []
    depth = 0
    for token in tokens:
        if token.role == "open":
            depth += 1
        elif token.role == "close":
            depth = max(depth - 1, 0)
            if not depth and aside:
                if main:
                    host = main[-1]
                    host.aside = host.aside or []
                    host.aside += [*aside, Token("semicolon", token.start, token.start)]
                else:
                    main += [*aside, Token("comma", token.start, token.start)]
                aside = []
        elif depth and len(aside) < _LONGEST_ASIDE:
            aside.append(token)
        else:  # a bracket that is never closed is no aside
            main += aside
            main.append(token)
            aside, depth = [], 0
    return main + aside
