"""Which fields, subfields and elements are private, by `private.toml`."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any
from urllib.parse import unquote

from pecia.mappings.tables import load_table
from pecia.model import keys

MARC_FORMATS = ("marc21", "unimarc")
AUDIENCE = "audience"
_WORD = re.compile(r"[^\W_]+")


def rules() -> dict[str, Any]:
    return load_table("private.toml")


@cache
def rules_digest() -> str:
    return keys.digest(json.dumps(rules()), 16)


@dataclass(frozen=True, slots=True)
class MarcRules:
    places: frozenset[str]  # such as "830" and "583$x"
    indicators: dict[str, str]

    def hides_field(self, tag: str, indicators: str) -> bool:
        return tag in self.places or (indicators[:1] or " ") in self.indicators.get(tag, "")

    def hides_subfield(self, tag: str, code: str) -> bool:
        return f"{tag}${code.lower()}" in self.places


@cache
def marc_rules(format: str, template: str = "", is_converted: bool = False) -> MarcRules:
    table = rules()[format]
    public = {*rules()["templates"].get(template, ()), *(table.get("public_if_converted", ()) if is_converted else ())}
    indicators = {tag: values.replace("#", " ") for tag, values in table["indicator"].items() if tag not in public}
    return MarcRules(frozenset({*table["fields"], *table["subfields"]} - public), indicators)


def is_private_element(name: str, attributes: Iterable[tuple[str, str]]) -> bool:
    return any(is_private_mark(name, attribute, value) for attribute, value in attributes)


@lru_cache(maxsize=4096)
def is_private_mark(element: str, attribute: str, value: str) -> bool:
    """Whether this attribute makes a TEI element private."""
    tei = rules()["tei"]
    if attribute == "n":  # a subfield in TEI that was converted from MARC
        return "$" in value and any(value in marc_rules(format).places for format in MARC_FORMATS)
    if attribute not in tei["attributes"] or element in tei["never"]:
        return False
    if attribute == "ana":  # a pointer may end in its word, or spell out an attribute: "x:audience=internal"
        pointers = [unquote(pointer.rpartition(":")[2]).partition("=") for pointer in value.split()]
        if is_private_element(element, [(name, word) for name, _, word in pointers if word]):
            return True
        value = " ".join(name.rpartition(".")[2] for name, _, word in pointers if not word)
    if element in tei["notes"] and _private_phrase().search(" ".join(_WORD.findall(value.lower()))):
        return True
    found = {_letters(word.rpartition("#")[2]) for word in (value, *value.split())}
    bare = [*tei["words"], *(tei["words_of_notes"] if element in tei["notes"] or attribute == AUDIENCE else ())]
    ended = (word + ending for word in (*tei["words"], *tei["words_of_notes"]) for ending in tei["endings"])
    return not found.isdisjoint(map(_letters, (*bare, *ended)))


@cache
def _private_phrase() -> re.Pattern[str]:
    tei = rules()["tei"]
    phrases = (" ?".join(_WORD.findall(phrase.lower())) for phrase in tei["words"])
    return re.compile(rf"(?<!not )(?<!non )\b(?:{'|'.join(phrases)})\b(?! (?:{'|'.join(tei['unless_before'])})\b)")


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


@cache
def tei_words() -> re.Pattern[str]:
    """Text in lower case that has no match has no private mark."""
    words = (
        re.findall(r"[^\W_]+", word.lower()) for name in ("words", "words_of_notes") for word in rules()["tei"][name]
    )
    return re.compile("|".join([r"\$", *(r"[\W_]*".join(parts) for parts in words)]))
