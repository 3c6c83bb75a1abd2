"""Builds the shared entities for watermarks, arms and designs. Records and lists both use it, so their keys agree."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import PurePosixPath

from pecia.ingest.interpret.facts import Pairs
from pecia.mappings.notation.blazon import Blazon
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.notation.watermarks import Reference, read_watermark, references_at
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind, keys, values_of
from pecia.notation.inflection import uninflected


def cited_mark(reference: Reference) -> Entity:
    """A mark of a repertory, which is the same in every catalogue."""
    label = f"{reference.repertory} {reference.number}"
    values = values_of(repertory=reference.repertory, repertoryNumber=reference.number, repertoryUrl=reference.url)
    names = filter(None, (label, reference.also_cited_as))
    known_by = tuple(keys.outside_key(keys.MARK, keys.name_segment(name)) for name in names)
    return Entity(EntityKind.MARK, known_by, label, values)


def listed_key(group: str, catalogue: str, pointer: str) -> str | None:
    """The key of the listed entry that a pointer names. "watermark:a7/1/3" is "A7-1-3": an xml:id has no slash."""
    pointer = pointer.strip()
    if re.match(r"https?://", pointer):
        return keys.outside_key(group, keys.segment(re.sub(r"^https?://(?:www\.)?|/$", "", pointer)))
    *before, number = re.split(r"[#:]", pointer)
    number = keys.fold(number)
    if number.isdigit() and before:  # every list has a number 12, so "armorial.csv#12" is "armorial-12"
        number = keys.fold(f"{PurePosixPath(before[-1]).stem} {number}")
    return keys.local_key(group, catalogue, number.replace(" ", "-")) if number else None


def marks_at(address: str) -> list[Entity]:
    """The mark that an address in an online repertory, or a key such as "Briquet 4846", stands for."""
    return [cited_mark(reference) for reference in references_at(address)]


def references_in(text: str) -> tuple[Reference, ...]:
    """Those of a citation or of an address."""
    return references_at(text) if "://" in text and " " not in text else read_watermark(text).references


def blazon_key(blazon: Blazon) -> str:
    """Equal for the same arms in other words; for a blazon that is not fully understood, only for the same words."""
    return keys.outside_key(keys.ARMS, keys.segment(blazon.key) if blazon.key else keys.name_segment(blazon.text))


def bearer_key(name: str, is_polish: bool = False) -> str | None:
    """The key of arms that are known by a name, whatever the order of its words and their Slavic endings."""
    said = " ".join(word for word in name.split() if keys.fold(word) not in _bearer_words("unsaid"))
    stems = keys.fold(uninflected(said, is_polish)).split()
    words = sorted(word for word in stems if word not in _bearer_words("unsaid") and not word.isdigit())
    return keys.outside_key(keys.ARMS, keys.segment("-".join(["of", *words]))) if words else None


def blazon_values(blazon: Blazon) -> Pairs:
    fields = [tincture for coat in (blazon, *_all_quarters(blazon)) for tincture in coat.field]
    terms = [("tincture", "tincture", blazon.tinctures), ("fieldTincture", "tincture", fields)]
    pairs: Pairs = [("blazon", " ".join(blazon.text.split()))]
    for name, scheme, words in (*terms, ("charge", "charge", blazon.charges)):
        pairs += [(name, concept.key) for word in words if (concept := concept_for(scheme, word))]
    pairs += [("division", division) for division in blazon.divisions]
    return pairs + [("quartering", blazon_key(coat)) for coat in _all_quarters(blazon) if coat.key]


def quarterings(blazon: Blazon) -> list[Entity]:
    """The coats that are marshalled in one, each of which may stand alone in another book."""
    return [
        Entity(
            EntityKind.COAT_OF_ARMS, (blazon_key(coat),), " ".join(coat.text.split()), values_of(blazon_values(coat))
        )
        for coat in _all_quarters(blazon)
        if coat.key
    ]


def bearer_named(name: str, catalogue: str) -> Entity | None:
    """The person or body behind a bearer's name. None for a realm."""
    if is_realm(name) or not (words := keys.fold(name).split()):
        return None
    is_body = len(words) == 1 or not _bearer_words("bodies").isdisjoint(words)
    kind = EntityKind.ORGANIZATION if is_body else EntityKind.PERSON
    return Entity(kind, (keys.name_key(keys.AGENT, catalogue, name),), name)


def is_realm(name: str) -> bool:
    """True of a saint too, whose arms are as little a sign of ownership."""
    words = keys.fold(name).split()
    is_saint = not _bearer_words("saints").isdisjoint(words[:1]) and _bearer_words("bodies").isdisjoint(words)
    return is_saint or keys.fold(name) in _bearer_words("realms")


def _all_quarters(blazon: Blazon) -> Iterator[Blazon]:
    for coat in blazon.quarters:
        yield coat
        yield from _all_quarters(coat)


@cache
def _bearer_words(name: str) -> frozenset[str]:
    return frozenset(map(keys.fold, load_table("codicology.toml")["bearers"][name]))
