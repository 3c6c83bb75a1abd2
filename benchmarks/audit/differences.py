"""Compares the two readings value by value, and finds the rule that explains each difference."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

from benchmarks.audit.sources import ASKED, Part, letters

_COUNTING = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_NUMBERS = {word: number for number, word in enumerate(_COUNTING.split(), 1)}
_NUMBERS |= {"a": 1, "single": 1, "singleton": 1, "leaf": 1, "bifolium": 2, "pair": 2}


class Difference(NamedTuple):
    fact: str
    value: Any  # of an entity, its label
    is_pecias: bool  # whether only pecia has the value, or only the script
    source: Part
    stored: Part

    @property
    def said(self) -> str:
        return self.source.said[self.fact]

    def excerpt(self) -> str:
        return excerpt(self.said, str(self.value), 240)


def excerpt(said: str, sought: str, length: int) -> str:
    """The stretch of a record's words around the longest word of `sought` that is in them."""
    places = (said.lower().find(word) for word in sorted(re.findall(r"\w+", sought.lower()), key=len, reverse=True))
    start = max(0, next((place for place in places if place >= 0), 0) - length // 2) if len(said) > length else 0
    return said[start : start + length]


class Rule(NamedTuple):
    facts: str
    is_pecias: bool | None
    reason: str
    fits: Callable[[Difference], object]
    is_judged: bool = True  # False if the rule only finds a ground for the value, and cannot tell that it is right


def _says(pattern: str) -> Callable[[Difference], object]:
    return lambda difference: re.search(pattern, difference.said, re.IGNORECASE)


def _others(difference: Difference) -> set[Any]:
    """What the other side has instead."""
    mine, other = (
        (difference.stored, difference.source) if difference.is_pecias else (difference.source, difference.stored)
    )
    return other.values[difference.fact] - mine.values[difference.fact]


def _figures(difference: Difference) -> set[float]:
    """The numbers in the record's words: plain, raised, in words, and the ends of ranges such as 244–72."""
    said = unicodedata.normalize("NFKC", re.sub("([⁰¹²³⁴-⁹]+)", r" \1 ", difference.said)).lower()
    found = {float(figure) for figure in re.findall(r"\d+(?:\.\d+)?", said)}
    found |= {float(a[: -len(b)] + b) for a, b in re.findall(r"(\d+)[-–](\d+)", said)}
    return found | {_NUMBERS[word] for word in re.findall(r"\w+", said) if word in _NUMBERS}


def _has_its_words(difference: Difference) -> bool:
    """Whether the record has the stem of a word of the name or title. A label may come from another record."""
    said = letters(difference.said)
    words = letters(str(difference.value)).split()
    return " ".join(words) in said or any(word[:4] in said for word in words if len(word) > 3)


def _is_converted(difference: Difference) -> bool:
    figures = _figures(difference)
    return any(all(any(abs(n * unit - side) < 1 for n in figures) for side in difference.value) for unit in (25.4, 10))


def _is_left_unread(difference: Difference) -> bool:
    return not difference.stored.values[difference.fact]


PECIA, SCRIPT, EITHER = True, False, None
_NAMES = "authors,scribes,translators,owners,donors,people"
_PSEUDO = r"\bps(\b|eud)"

RULES = (
    Rule(
        "years",
        EITHER,
        "before or after a year is an open end",
        lambda d: (
            _says("before|after")(d)
            and any(None in span and {*span} - {None} <= _figures(d) for span in d.stored.values["years"])
        ),
    ),
    Rule(
        "years",
        PECIA,
        "a century in words, with no attributes",
        lambda d: (
            not _others(d)
            and any(
                (int(n) - 1) * 100 <= d.value[0] <= d.value[1] <= int(n) * 100 for n in re.findall(r"(\d+)th", d.said)
            )
        ),
    ),
    Rule(
        "countries,places",
        PECIA,
        "a country that is named, but not tagged as one",
        lambda d: letters(d.value)[:4] in letters(d.said),
    ),
    Rule(
        "countries,places",
        PECIA,
        "the country of a town or region; the script has no gazetteer",
        lambda d: d.said.strip(),
        is_judged=False,
    ),
    Rule(
        "countries,places",
        SCRIPT,
        "a historical country, for which pecia has another name",
        lambda d: d.value not in ASKED and _others(d),
        is_judged=False,
    ),
    Rule(
        "countries,places",
        SCRIPT,
        "the place of an addition or of the decoration",
        lambda d: re.search(r"(?i)\badd|decorat", d.source.said["origin"]) and d.stored.values["countries"],
    ),
    Rule("countries,places", SCRIPT, "the country for which it was made", _says(r"\bfor (England|English)")),
    Rule(
        "materials",
        PECIA,
        "worded, and not coded",
        lambda d: _says("paper|watermark" if d.value == "paper" else r"parchment|vellum|membrane|\b[HF]SOS")(d),
    ),
    Rule(
        "materials",
        SCRIPT,
        "the material only of some leaves",
        _says(r"quire|lea(f|ves)|bifoli|fols?\b|part of|section"),
    ),
    Rule(
        "authors,people",
        PECIA,
        "a pseudo-author, who is kept apart from the author",
        lambda d: re.match(_PSEUDO, d.value, re.IGNORECASE) and _says(_PSEUDO)(d),
    ),
    Rule("authors,people", SCRIPT, "the key of an author whom the record calls pseudo-", _says(_PSEUDO)),
    Rule("authors,people", SCRIPT, '"Anon." is nobody', lambda d: letters(d.value) == "anon"),
    Rule("authors", SCRIPT, "an artist", lambda d: f"@role=art {d.value}" in d.said),
    Rule("scribes", SCRIPT, "one whom the hand only resembles", _says("resembles|style of")),
    Rule(
        "years",
        PECIA,
        "the part is itself an addition",
        lambda d: not _others(d) and "@type=addit" in d.said and {*d.value} <= _figures(d),
    ),
    Rule("authors", SCRIPT, "a translator", lambda d: d.stored.values["translators"] and _says(r"\btr(\.|ansl)")(d)),
    Rule(
        "scribes", SCRIPT, "one who added, glossed or corrected", _says(r"\badd(ed|ition)|gloss|annotat|correct|margin")
    ),
    Rule(_NAMES, PECIA, "a name in the record that is not tagged for the role", _has_its_words, is_judged=False),
    Rule(
        "works",
        PECIA,
        "a title in a contents note or an added entry, or a second entity for a title",
        _has_its_words,
        is_judged=False,
    ),
    Rule(
        "illuminated",
        PECIA,
        "gold or pictures in the description of the decoration",
        _says("gold|illuminat|miniature|historiat|histBorder|shamsa|unwan"),
        is_judged=False,
    ),
    Rule(
        "leaves",
        PECIA,
        "half the number of pages",
        lambda d: _says(r"pages|\bpp\b")(d) and {2 * d.value, 2 * d.value - 1} & _figures(d),
    ),
    Rule(
        "leaves",
        PECIA,
        "the sum of the volumes",
        lambda d: any(
            sum(map(int, re.findall(r"\d+", each))) == d.value for each in re.findall(r"v[\w.]* \((.*?)\)", d.said)
        ),
    ),
    Rule("leaves", PECIA, "twice the number of bifolia", lambda d: _says("bifoli")(d) and d.value / 2 in _figures(d)),
    Rule(
        "leaves", PECIA, "a number in an extent that is no plain sum", lambda d: d.value in _figures(d), is_judged=False
    ),
    Rule(
        "leaves",
        PECIA,
        "less the flyleaves that the extent names",
        lambda d: _says("flyleaves")(d) and any(0 < count - d.value <= 12 for count in _others(d)),
        is_judged=False,
    ),
    Rule("size", PECIA, "converted from inches or centimetres", _is_converted),
    Rule(
        "size",
        PECIA,
        "a range, a size in prose, or that of a fragment or a roll",
        lambda d: {*d.value} <= _figures(d),
        is_judged=False,
    ),
    Rule("leaves,size", SCRIPT, "the other side of such a difference", _others, is_judged=False),
    Rule(
        "quires",
        PECIA,
        "a size in a formula that the script reads in part or not at all",
        lambda d: d.value[0] in _figures(d),
        is_judged=False,
    ),
    Rule(
        "quires",
        SCRIPT,
        "pecia counts the quires of this size otherwise",
        lambda d: d.value[0] in dict(d.stored.values["quires"]),
        is_judged=False,
    ),
    Rule("quires", SCRIPT, "pecia leaves the formula unread", _is_left_unread, is_judged=False),
    Rule(
        "fragment",
        PECIA,
        "worded as a fragment, a few leaves or binding waste",
        _says(
            r"fragm|cutting|strip|scrap|stub|paste-?down|offset|\blea(f|ves)\b|bifoli|"
            r"binding|wrapper|taken from|\b[12] fol|fols?\. [12]\b"
        ),
        is_judged=False,
    ),
    Rule(
        "not codex",
        SCRIPT,
        "no form is stated, and pecia takes it for a codex or a fragment",
        lambda d: not _says(r"roll|sheet|\bitem|membrane")(d),
    ),
    Rule(
        "palimpsest",
        SCRIPT,
        "said of endleaves, or in a note on something else",
        _says("endleaves|flyleaves|fol"),
        is_judged=False,
    ),
    Rule("incipits", PECIA, "given in a MARC note", lambda d: d.value in letters(d.said).replace(" ", "")),
    Rule("on leaf", PECIA, "a locus in words, or in pages", lambda d: d.value in _figures(d), is_judged=False),
    Rule(
        "acquired",
        PECIA,
        "a date in the wording",
        lambda d: any({year, (year or 0) // 100 + 1, (year or 0) // 100} & _figures(d) for year in d.value),
        is_judged=False,
    ),
    Rule("acquired", PECIA, "a century in Roman figures", _says(r"\bs(aec)?\. ?[xiv]+"), is_judged=False),
    Rule(
        "acquired",
        SCRIPT,
        "the tagged owner is the giver",
        _says(r"\b(ex dono|dedit|gave|given|bequ|gift|donat|presented)"),
        is_judged=False,
    ),
    Rule("transfers", EITHER, "the script knows only a few English verbs", lambda d: d.said, is_judged=False),
    Rule("lots", PECIA, "a number in other words", lambda d: d.value in d.said.replace(",", ""), is_judged=False),
    Rule("lots", SCRIPT, "unsold, of another book, or at an auction that is not identified", bool, is_judged=False),
    Rule("supplied", PECIA, "a source who is named in the prose", _has_its_words, is_judged=False),
    Rule("arms", PECIA, "arms in prose", lambda d: d.said, is_judged=False),
    Rule("paper years", PECIA, "a year that is quoted with the mark", lambda d: d.value in _figures(d)),
    Rule("marks", PECIA, "a motif or another repertory", lambda d: d.said, is_judged=False),
)


def rule_for(difference: Difference) -> Rule | None:
    for rule in RULES:
        is_for_it = difference.fact in rule.facts.split(",") and rule.is_pecias in (EITHER, difference.is_pecias)
        if is_for_it and rule.fits(difference):
            return rule
    return None
