"""The vocabularies of `mappings/vocabularies/`, and finding their concepts by code, label or prose."""

import csv
import re
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from pecia.mappings.tables import load_table
from pecia.notation.concepts import Concept, ConceptReader, Scheme

__all__ = ["SCHEMES", "Concept", "ancestors", "concept", "concept_for", "concepts_in", "vocabulary"]

SCHEMES = ("material", "script", "language", "motif", "tincture", "charge")

_LANGUAGE_TAG = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9]{1,8}){0,12}")


def concept(scheme: str, key: str) -> Concept | None:
    """The concept with this key."""
    if listed := vocabulary(scheme).concepts.get(key):
        return listed
    coded = _language_of_tag(key) if scheme == "language" else None
    return coded if coded and coded.key == key else None


@lru_cache(maxsize=4096)
def concept_for(scheme: str, value: str) -> Concept | None:
    """The concept of which the whole value is a code, a language tag or a label."""
    return vocabulary(scheme).named(value) or (_language_of_tag(value) if scheme == "language" else None)


@lru_cache(maxsize=4096)
def concepts_in(scheme: str, prose: str) -> tuple[Concept, ...]:
    """The concepts that a record's statement of support, hand or language asserts."""
    found = _reader(scheme).read(prose)
    if not found and len(prose) > len("and.") and (whole := vocabulary(scheme).named(prose)):
        return (whole,)
    return found


def ancestors(concept: Concept) -> tuple[Concept, ...]:
    """The broader concepts, nearest first."""
    return vocabulary(concept.scheme).ancestors(concept)


@cache
def vocabulary(scheme: str) -> Scheme:
    """One of `SCHEMES`; its `concepts` are listed by key."""
    table = load_table(f"vocabularies/{scheme}.toml")
    return Scheme(scheme, _with_iso_639(table) if scheme == "language" else table)


@cache
def _reader(scheme: str) -> ConceptReader:
    return ConceptReader(vocabulary(scheme), load_table("notation/words/concepts/cues.toml").get(scheme, {}))


def _language_of_tag(tag: str) -> Concept | None:
    match = _LANGUAGE_TAG.fullmatch(tag.strip().lower())
    if not match or match[1] in load_table("vocabularies/language.toml")["no_language"]:
        return None
    return vocabulary("language").named(match[1]) or Concept("language", match[1])


def _with_iso_639(table: dict[str, Any]) -> dict[str, Any]:
    """The language table laid over the ISO 639-2 list."""
    listing = files("pecia.mappings").joinpath("vocabularies/iso-639-2.tsv").read_text(encoding="utf-8")
    entries: dict[str, dict[str, Any]] = {key: {"labels": {}} for key in table["concepts"]}
    for row in csv.DictReader((line for line in listing.splitlines() if line[:1] != "#"), delimiter="\t"):
        key, marc, terminology = row.pop("key"), row.pop("marc"), row.pop("terminology")
        names = {language: cell.split("; ") for language, cell in row.items() if cell}
        entries[key] = {
            "labels": {language: cell[0] for language, cell in names.items()},
            "other": names["en"][1:],
            "codes": [marc, terminology or marc],
            "notation": marc,
            "exact_matches": [f"http://id.loc.gov/vocabulary/iso639-2/{marc}"],
        }
    for key, own in table["concepts"].items():
        listed = entries[key]
        joined = {part: [*own.get(part, ()), *listed.get(part, ())] for part in ("other", "codes")}
        entries[key] = listed | own | joined | {"labels": listed["labels"] | own.get("labels", {})}
    return table | {"concepts": entries}
