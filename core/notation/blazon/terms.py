"""Turning the words of a blazon, in any of its languages, into one set of English terms."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from pecia.notation.concepts import Scheme
from pecia.notation.concepts.phrases import Token, fold, tokenise

# The tables of a language file that map an English term to its wordings, and those that only list words.
_TABLES = (
    *("tincture", "colour", "same", "division", "marshalling", "ordinal", "number", "relation", "position"),
    *("arrangement", "line", "manner", "detail", "pattern", "charge"),
)
_LISTS = ("and", "alternative", "of", "the", "field", "points", "part", "filler", "remark", "stop")
_NOUNS = ("charge", "part", "points")
_ADJECTIVES = ("colour", "division", "relation", "arrangement", "line", "manner", "detail", "pattern", "filler")
_SLIGHT = (*_LISTS, "relation", "punctuation")
_BLANK = re.compile(r"\.(?: ?\.){2,}")
_APOSTROPHES = ("'", "’", "ʼ")

_Words = tuple[str, ...]


class BlazonTerm(NamedTuple):
    """`kind` is one of the tables above, or punctuation, blank (a row of dots) or unknown."""

    kind: str
    value: str
    start: int
    end: int
    is_plural: bool = False
    variety: str | None = None


class _Sense(NamedTuple):
    kind: str
    value: str
    is_plural: bool = False
    is_short: bool = False
    variety: str | None = None


class _Lexicon:
    """Every form of every wording in one language. Accents tell "coupé" from "coupe", but may be left out."""

    def __init__(self, language: str, words: Mapping[str, Any], tinctures: Scheme, charges: Scheme) -> None:
        self._inflections = words["inflections"]
        listed = [
            (wording, kind, term)
            for kind in _TABLES
            for term, wordings in words.get(kind, {}).items()
            for wording in ([term, *wordings] if language == "en" and kind in words["named_by_key"] else wordings)
        ]
        listed += [(wording, kind, kind) for kind in _LISTS for wording in words.get(kind, ())]
        listed += [*_names("tincture", tinctures, language), *_names("charge", charges, language)]
        varieties = {
            wording: name
            for name, wordings in words.get("variety", {}).items()
            for wording in ([name, *wordings] if language == "en" else wordings)
        }
        self._exact: dict[_Words, _Sense] = {}
        for wording, kind, term in listed:
            for form in _spellings(wording):
                self._exact.setdefault(form, _Sense(kind, term, False, wording.endswith("."), varieties.get(wording)))
        for wording, kind, term in listed:
            sense = _Sense(kind, term, kind in _NOUNS, variety=varieties.get(wording))
            for form in self._inflected(wording, kind):
                if self._exact.setdefault(form, sense)[:2] == sense[:2]:
                    self._exact[form] = sense
        self._folded = {tuple(map(fold, form)): sense for form, sense in reversed(self._exact.items())}
        self._openings = {form[:size] for form in self._folded for size in range(1, len(form) + 1)}

    def _inflected(self, wording: str, kind: str) -> Iterator[_Words]:
        rules = self._inflections.get("noun" if kind in _NOUNS else "adjective" if kind in _ADJECTIVES else "")
        for base in _spellings(wording) if rules and not wording.endswith(".") else ():
            choices = [[word] if word in self._inflections["never"] else [word, *_forms(word, rules)] for word in base]
            yield from (form for form in product(*choices) if form != base)

    def sense_of(self, wording: str) -> _Sense | None:
        return self._exact.get(_spellings(wording)[0])

    def split(self, word: str) -> tuple[int, _Sense, _Sense] | None:
        """The length of a compound's tincture, that tincture, and its detail."""
        for cut in range(3, min(len(word), 9)) if self._inflections.get("compounds") else ():
            first, second = self._exact.get((word[:cut],)), self._exact.get((word[cut:],))
            if first and second and (first.kind, second.kind) == ("tincture", "detail"):
                return cut, first, second
        return None

    def longest(self, spelt: Sequence[str], folded: Sequence[str], first: int) -> tuple[_Sense | None, int]:
        after = first + 1
        longest: tuple[_Sense | None, int] = (None, after)
        while after <= len(folded) and (form := tuple(folded[first:after])) in self._openings:
            if sense := self._exact.get(tuple(spelt[first:after])) or self._folded.get(form):
                longest = sense, after
            after += 1
        return longest


class TermReader:
    """The vocabulary of blazon. `words` has a table for each language."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], tinctures: Scheme, charges: Scheme) -> None:
        self._lexicons = {code: _Lexicon(code, table, tinctures, charges) for code, table in words.items()}

    def read(self, text: str) -> tuple[str, list[BlazonTerm]]:
        """The language that makes most of the text, and a term for every word or phrase."""
        tokens = [token for token in tokenise(text) if not _is_possessive(text, token)]
        spelt = [unicodedata.normalize("NFC", text[token.start : token.end].lower()) for token in tokens]
        readings = {code: list(_look_up(lexicon, text, tokens, spelt)) for code, lexicon in self._lexicons.items()}
        language = max(readings, key=lambda code: _weight(readings[code]))
        terms = readings[language]
        for index, term in enumerate(terms):
            if language == "en" and text[term.start : term.end].lower() == "or" and _is_conjunction(terms, index):
                terms[index] = term._replace(kind="alternative")
            elif term.kind == "alternative" and text[term.start].isupper():
                terms[index] = term._replace(kind="stop")  # another blazon follows
            elif term.kind == "remark" and language == "en" and not text[term.end : term.end + 2].strip().isupper():
                terms[index] = term._replace(kind="unknown")
            elif term.value == "vair" and [each.kind for each in terms[index + 1 : index + 3]] == ["tincture", "and"]:
                terms[index] = term._replace(kind="division", value="vairy")
            elif term.kind == "charge" and _ends_unknown_word(text, terms, index):
                terms[index] = term._replace(kind="unknown")
            elif term.value == "arm" and term.is_plural and not _is_counted(terms, index):
                terms[index] = term._replace(kind="stop")  # "arms: gules, ..."
        return language, terms

    def charge_named(self, wording: str) -> str | None:
        """The charge that these English words name, such as "stag head"."""
        sense = self._lexicons["en"].sense_of(wording)
        return sense.value if sense and sense.kind == "charge" else None


def _look_up(lexicon: _Lexicon, text: str, tokens: Sequence[Token], spelt: Sequence[str]) -> Iterator[BlazonTerm]:
    folded = [token.word for token in tokens]
    index = 0
    while index < len(tokens):
        word, start, end = tokens[index]
        sense, after = lexicon.longest(spelt, folded, index)
        if sense:
            end = tokens[after - 1].end
            if sense.is_short and text.startswith(".", end) and not text.startswith("...", end):
                end, after = end + 1, after + 1
        elif blank := _BLANK.match(text, start):
            sense, end, after = _Sense("blank", ""), blank.end(), index + blank[0].count(".")
        elif word.isdecimal() and len(word) < 3:
            sense = _Sense("number", str(int(word)))
        elif parts := lexicon.split(spelt[index]):
            cut, tincture, sense = parts
            yield BlazonTerm(tincture.kind, tincture.value, start, start + cut)
            start += cut
        else:
            sense = _Sense("unknown" if word.isalnum() else "punctuation", word)
        yield BlazonTerm(sense.kind, sense.value, start, end, sense.is_plural, sense.variety)
        index = after


def _weight(terms: Sequence[BlazonTerm]) -> int:
    """Small words count for little, since prose in one language may quote a blazon in another."""
    known = [term for term in terms if term.kind != "unknown"]
    return sum(term.end - term.start for term in known if term.kind not in _SLIGHT) - (len(terms) - len(known))


def _is_possessive(text: str, token: Token) -> bool:
    return token.word == "s" and text.endswith(_APOSTROPHES, 0, token.start)


def _spellings(wording: str) -> list[_Words]:
    """A hyphened word may be written as one."""
    plain = re.sub(r"'s\b", "", wording.lower())
    variants = dict.fromkeys([plain, plain.replace("-", "")])
    return [tuple(re.findall(r"[^\W\d]+|\d+|&|\.(?=.)", variant)) for variant in variants]


def _forms(word: str, rules: Mapping[str, Sequence[str]]) -> list[str]:
    """By the rule for its longest ending."""
    for cut in range(max(0, len(word) - 4), len(word) + 1):
        if word[cut:] in rules:
            return [word[:cut] + ending for ending in rules[word[cut:]]]
    return []


def _names(kind: str, scheme: Scheme, language: str) -> Iterator[tuple[str, str, str]]:
    """`other` labels are English; a language's own synonyms are in its file."""
    headings = {concept.broader for concept in scheme.concepts.values() if concept.broader}
    concepts = [concept for concept in scheme.concepts.values() if concept.broader or concept.key not in headings]
    yield from ((concept.labels[language], kind, concept.label) for concept in concepts if language in concept.labels)
    if language == "en":
        yield from ((other, kind, concept.label) for concept in concepts for other in concept.other_labels)


def _ends_unknown_word(text: str, terms: Sequence[BlazonTerm], index: int) -> bool:
    """A "morris-pike" is no pike, nor a "door-bolt" an arrow."""
    before = terms[index - 1]
    return bool(index) and before.kind in ("unknown", "part") and text[before.end : terms[index].start] == "-"


def _is_counted(terms: Sequence[BlazonTerm], index: int) -> bool:
    return any(term.kind == "number" and term.value != "1" for term in terms[max(0, index - 3) : index])


def _is_conjunction(terms: Sequence[BlazonTerm], index: int) -> bool:
    """Whether an English "or" offers a choice instead of naming gold."""
    before = [term for term in terms[max(0, index - 4) : index] if term.kind != "punctuation"]
    after = [term for term in terms[index + 1 : index + 4] if term.kind != "filler"]
    if not before or not after:
        return False
    last, following = before[-1].kind, after[0].kind
    if following in ("tincture", "colour"):
        return last in ("tincture", "colour")
    if following == "charge":
        return (
            last in ("charge", "unknown")
            and terms[index - 1].value != ","
            and before[-1].is_plural == after[0].is_plural
        )
    if following == last == "number":
        return not any(term.kind in ("and", "of", "division", "marshalling") for term in before[-2:])
    return following == last == "line"
