"""Chooses the label and the other names of an entity from the ways in which records and lists word it."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from difflib import SequenceMatcher

from pecia.model import ONLY_WORDING, Entity, EntityKind
from pecia.model.keys import fold

_AGENTS = (EntityKind.PERSON, EntityKind.ORGANIZATION)
_NUMBER = re.compile(r"\b(?:\d+|[ivxlc]+)\b")
_LATIN_CASE = re.compile(r"(\w{3,}?)(?:i|um|em|am|ae|is)")
_USUAL_SHORT_NAME = 0.25  # of a person's records, for one word of the name to be a name
_LEAST_SHARE = 0.05  # of a work's records, for a title of other words to be a name of the whole work
_SETTLED = 3  # records that agree on a person's name, against which a single other name is taken for a wrong key
_SAME_TITLE, _SAME_WORD = 0.85, 0.6


def names_of(group: Mapping[Entity, int], kind: EntityKind) -> tuple[str, set[str]]:
    """The label and the other names. `group` counts the records that make each claim."""
    named = {claim: count for claim, count in group.items() if claim.label and ONLY_WORDING not in claim.values}
    listed = {claim: count for claim, count in named.items() if claim.authority}
    label = _commonest(listed or named or group)
    others = {claim.label for claim in listed} | {name for claim in named for name in claim.get_all("altLabel")}
    # Each catalogue's usual name is a name, however small the catalogue is.
    by_key: defaultdict[str, dict[Entity, int]] = defaultdict(dict)
    for claim in named.keys() - listed.keys():
        by_key[claim.keys[0]][claim] = named[claim]
    listed_keys = {key for claim in listed for key in claim.keys}
    for key, claims in by_key.items():
        usual, uses = label if key in listed_keys else _commonest(claims), _uses(claims)
        others.add(usual)
        others.update(claim.label for claim in claims if _is_name(claim, kind, fold(usual), uses))
    return label, others - {label, ""}


def _uses(claims: Mapping[Entity, int]) -> Counter[str]:
    uses: Counter[str] = Counter()
    for claim, count in claims.items():
        uses[fold(claim.label)] += count
    return uses


def _commonest(claims: Mapping[Entity, int]) -> str:
    """Forms that differ only in case, accents or punctuation count together."""
    votes: Counter[str] = Counter()
    for claim, count in claims.items():
        if claim.label:
            votes[claim.label] += count
    if len(votes) < 2:
        return next(iter(votes), "")
    uses = _uses(claims)
    return min(
        votes, key=lambda form: (-uses[fold(form)], form.isupper() or form.islower(), -votes[form], -len(form), form)
    )


def _is_name(claim: Entity, kind: EntityKind, usual: str, uses: Counter[str]) -> bool:
    """Whether a record's wording is a name of the entity. `usual` and `uses` are folded."""
    form = fold(claim.label)
    if form == usual:
        return True
    if kind is EntityKind.WORK:
        is_common = uses[form] >= max(2, _LEAST_SHARE * uses.total()) and not claim.get_all("genericTitle")
        return is_common or (_NUMBER.findall(form) == _NUMBER.findall(usual) and _is_like(form, usual, _SAME_TITLE))
    if kind not in _AGENTS:
        return True
    if form in usual.split():  # a bare "Giovanni" names him only in its sentence
        return uses[form] >= max(2, _USUAL_SHORT_NAME * uses.total())
    if uses[form] > 1:
        return True
    if _is_inflected(form, usual):
        return False
    if uses[usual] < _SETTLED or form.isascii() != usual.isascii():
        return True
    return any(_is_like(one, other, _SAME_WORD) for one in _long_words(form) for other in _long_words(usual))


def _long_words(name: str) -> list[str]:
    return [word for word in name.split() if len(word) > 3] or name.split()


def _is_like(one: str, other: str, least: float) -> bool:
    return SequenceMatcher(None, one[:100], other[:100]).ratio() >= least


def _is_inflected(form: str, usual: str) -> bool:
    """Whether a name begins with a word of the usual one in a Latin oblique case: "Gilberti Kymer"."""
    first, words = form.partition(" ")[0], usual.split()
    found = _LATIN_CASE.fullmatch(first)
    return bool(found and first not in words and any(found[1] + end in words for end in ("", "us", "a", "as")))
