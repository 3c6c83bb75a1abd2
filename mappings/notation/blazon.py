"""Reading blazons and finding arms, with the words of `words/blazon/` and the heraldic vocabularies."""

from functools import cache

from pecia.mappings.notation.concepts import vocabulary
from pecia.mappings.tables import load_table
from pecia.notation.blazon import Arms, ArmsFinder, Blazon, BlazonReader, Charge, Detail, Paint, TermReader

__all__ = ["Arms", "Blazon", "Charge", "Detail", "Paint", "denies_arms", "find_arms", "may_mention_arms", "read_blazon"]

_LANGUAGES = {"en": "english", "fr": "french", "de": "german"}


def read_blazon(text: str) -> Blazon:
    """The structure of an English, French or German blazon, or of a plain description of a shield."""
    return _reader().read(text)


def find_arms(prose: str) -> tuple[Arms, ...]:
    """The coats of arms that a note on decoration, provenance or binding mentions."""
    return _finder().find(prose)


def denies_arms(prose: str, arms: Arms) -> bool:
    """Whether the prose around these arms says that the book does not show them."""
    return _finder().is_denied(prose, arms)


def may_mention_arms(prose: str) -> bool:
    """False only if `find_arms` finds nothing in any part of the prose."""
    return _finder().may_find(prose)


@cache
def _reader() -> BlazonReader:
    words = {code: load_table(f"notation/words/blazon/{name}.toml") for code, name in _LANGUAGES.items()}
    terms = TermReader(words, vocabulary("tincture"), vocabulary("charge"))
    return BlazonReader(terms, load_table("notation/words/blazon/conventions.toml"))


@cache
def _finder() -> ArmsFinder:
    return ArmsFinder(load_table("notation/words/blazon/mentions.toml"), _reader())
