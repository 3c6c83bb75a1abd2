"""The words of provenance in all languages, indexed for the scanner. `english.toml` explains the tables."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pecia.folding import without_accents
from pecia.notation.provenance.values import Kind

_LETTER = r"[^\W\d_]"
# A word, the 's of a possessive, a number, or a sign. Quotation marks are passed over.
WORD = re.compile(
    rf"{_LETTER}(?:[^\W\d_]+|[\u0300-\u036f`]|(?:-|['’ʻ](?!s\b))(?={_LETTER}))*|(?<=[\w.])['’]s\b|\d+|[^\s'\"‘’“”„«»]"
)
_TRANSFERS = ("giving", "getting", "passing", "nouns", "methods")
# Whose side "by" and the subject of an active verb are on.
_DOER = {"giving": "source", "getting": "recipient", "methods": "recipient"}
# What each sense of a preposition leads to.
_SLOTS: dict[str, str | None] = {"from": "source", "by_or_from": "source", "to": "recipient", "to_or_from": "recipient"}
_SLOTS |= {"through": "agent", "at": "venue", "for": "principal", "in": "place"}
_SLOTS_OF_GETTING = {"by_or_from": "source_or_doer", "to": None, "to_or_from": "source_or_place", "of": "source"}


def key_of(word: str) -> str:
    return word.lower() if word.isascii() else without_accents(word).lower().replace("’", "'")


def keys_of(phrase: str) -> tuple[str, ...]:
    return tuple(map(key_of, WORD.findall(phrase)))


@dataclass(frozen=True, slots=True)
class Cue:
    """Words that announce a transfer or a holding. `style` is the table that lists them."""

    style: str
    kind: Kind = "other"
    slots: Mapping[str, str] = field(default_factory=dict)  # what each preposition of its language leads to
    possessives: frozenset[str] = frozenset()  # the prepositions that lead from a noun to its source
    name_first: bool = False
    verb_last: bool = False
    is_formula: bool = False  # of an inscription, whose names are inflected and which the cataloguer may paraphrase
    inflects: bool = False  # its language declines names

    @property
    def doer(self) -> str | None:
        return _DOER.get(self.style)


class ProvenanceWords:
    """Each word or phrase has one role, from the first table that lists it."""

    def __init__(self, languages: Iterable[Mapping[str, Any]], trade: Mapping[str, Any]) -> None:
        self.single: dict[str, tuple[str, Any]] = {}
        self.phrases: dict[tuple[str, ...], tuple[str, Any]] = {}
        self.abbreviations: set[str] = set()
        self.in_names: set[str] = set()
        self.particles: set[str] = set()
        self.arguing: set[str] = set()
        self.verb_endings: tuple[str, ...] = ()
        self.forenames: tuple[str, ...] = ()
        self.nominatives: tuple[str, ...] = ()
        for language in languages:
            self._add_language(language)
        # A lot or an auctioneer tells of a sale, with the prepositions of the first language's word for one.
        cues = (value for role, value in self.single.values() if role == "cue")
        self.auction = replace(next(cue for cue in cues if (cue.style, cue.kind) == ("nouns", "sale")), style="auction")
        for currency, listed in trade["currencies"].items():
            self._add(listed, "currency", currency)
        self._add(trade["places"], "place")
        self.auctioneers, self.dealers, self.funds, self.numbering, self.generic = (
            frozenset(map(key_of, trade[name])) for name in ("auctioneers", "dealers", "funds", "numbering", "generic")
        )
        self.nameless, self.libraries, self.bidding = (
            frozenset(map(key_of, trade[name])) for name in ("nameless", "libraries", "bidding")
        )
        self.owner_roles, self.donor_roles, self.dealer_roles = (
            frozenset(trade["roles"][name]) for name in ("owner", "donor", "dealer")
        )
        # The length of the longest phrase that opens with two given words.
        self.openings = {phrase[:2]: len(phrase) for phrase in sorted(self.phrases, key=len)}
        self.openers = {opening[0] for opening in self.openings}

    def role_of(self, key: str) -> str | None:
        return self.single[key][0] if key in self.single else None

    def _add_language(self, language: Mapping[str, Any]) -> None:
        prepositions = {
            " ".join(keys_of(word)): sense for sense, each in language["prepositions"].items() for word in each
        }
        possessives = frozenset(word for word, sense in prepositions.items() if sense in ("of", "by", "by_or_from"))
        manner = (bool(language.get(name)) for name in ("name_first", "verb_last", "formulas", "inflects"))
        plain = Cue("", "other", {}, possessives, *manner)
        for style in _TRANSFERS:
            senses = _SLOTS | {"by": _DOER.get(style)} | (_SLOTS_OF_GETTING if _DOER.get(style) == "recipient" else {})
            slots = {word: slot for word, sense in prepositions.items() if (slot := senses.get(sense))}
            for kind, listed in language.get(style, {}).items():
                self._add(listed, "cue", replace(plain, style=style, kind=kind, slots=slots))
        for style, listed in language.get("holding", {}).items():
            self._add(listed, "cue", replace(plain, style=style))
        for reason, listed in language.get("mentions", {}).items():
            self._add(listed, "mention", reason)
        for role, listed in language.get("plurals", {}).items():
            self._add(listed, role, "plural")
        for role, listed in language.get("words", {}).items():
            self._add(listed, role)
        for word, sense in prepositions.items():
            self._add([word], "preposition", sense)
        self.abbreviations.update(map(key_of, language.get("abbreviations", ())))
        self.in_names.update(language.get("in_names", ()))
        self.particles.update(map(key_of, language.get("particles", ())))
        self.arguing.update(language.get("arguing", ()))
        self.nominatives += tuple(language.get("nominatives", ()))
        self.forenames += tuple(language.get("forenames", ()))
        self.verb_endings += tuple(language.get("verb_endings", ()))

    def _add(self, listed: Iterable[str], role: str, value: object = None) -> None:
        for keys in map(keys_of, listed):
            if len(keys) == 1:
                self.single.setdefault(keys[0], (role, value))
            else:
                self.phrases.setdefault(keys, (role, value))
