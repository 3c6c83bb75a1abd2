"""The entries of an authority file, whatever form it came in, and the entities that they describe."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import PurePosixPath
from typing import Any

from pecia.ingest.pointers import GROUPS, faults_in, keys_for
from pecia.mappings.notation.dates import read_date, read_life_dates
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind, keys, values_of

_KEY = re.compile(r"[a-z]+(/[\w~-][\w.~-]*){1,3}", re.ASCII)
_WITH_AGENCY = re.compile(r"\([^)]+\).+")
_ISO_YEAR = re.compile(r"\+?(-?\d{1,4})(?:-\d\d.*|\d{4}|[?~%]?)")
_DEGREES = re.compile(r"([NSEW+-]?)(?:(\d{1,3}(?:\.\d+)?)|(\d{3})(\d\d(?:\.\d+)?)(\d\d(?:\.\d+)?)?)", re.IGNORECASE)


@dataclass(slots=True)
class Entry:
    """One authority record, row or concept, in the words of its file. `where` names it in messages."""

    where: str
    kind: EntityKind
    label: str
    pointers: list[str] = field(default_factory=list)  # its own number or IRI first, then those in other files
    variants: list[str] = field(default_factory=list)
    birth: str = ""
    death: str = ""
    latitude: str = ""
    longitude: str = ""
    creator: str = ""
    within: list[tuple[str, str]] = field(default_factory=list)  # the pointer and the name of each larger place
    own_keys: list[str] = field(default_factory=list)  # of an entry that pecia wrote


@dataclass(frozen=True, slots=True)
class Listing:
    scope: str  # of its numbers
    entries: Sequence[Entry] = ()
    is_of_names: bool = False  # something in it says so; else it may list anything


def file_words() -> dict[str, Any]:
    return load_table("authority_files.toml")


def squeezed(text: str) -> str:
    return keys.fold(text).replace(" ", "")


@cache
def _columns() -> dict[str, str]:
    return {word: name for name, words in file_words()["columns"].items() for word in words}


@lru_cache(maxsize=256)
def column_named(heading: str) -> str | None:
    return _columns().get(squeezed(heading))


@lru_cache(maxsize=256)
def kind_named(text: str) -> EntityKind | None:
    words = {*keys.fold(text).split(), squeezed(text)}
    return next((EntityKind(kind) for kind, known in file_words()["kinds"].items() if words & set(known)), None)


def kind_of_file(name: str, title: str = "") -> EntityKind | None:
    """What the entries are that do not say so themselves."""
    stem = PurePosixPath(name).stem
    is_of_names = any(word in keys.fold(f"{title} {stem}") for word in file_words()["files"]["stems"])
    return kind_named(title) or kind_named(stem) or (EntityKind.PERSON if is_of_names else None)


def scope_of_file(name: str) -> str:
    return keys.name_segment(PurePosixPath(name).stem)


def entities_of(entries: Iterable[Entry], scope: str, warn: Callable[[str], None]) -> Iterator[Entity]:
    """Each entry, after the larger places that it names. `scope` is that of numbers that name no agency."""
    for entry in entries:

        def warn_of_entry(message: str, where: str = entry.where) -> None:
            warn(f"{where}: {message}")

        for fault in (fault for pointer in entry.pointers for fault in faults_in(pointer)):
            warn_of_entry(fault)
        found, iris = keys_for(entry.pointers, entry.kind, scope)
        group = GROUPS[entry.kind]
        ours = [key for key in entry.own_keys if _KEY.fullmatch(key) and key.startswith(f"{group}/")]
        found = ours or found or [keys.name_key(group, scope, f"{entry.creator} {entry.label}")]
        pairs: list[tuple[str, object]] = [("sameAs", iri) for iri in iris]
        pairs += [("altLabel", variant) for variant in entry.variants if variant != entry.label]
        if entry.pointers and keys_for(entry.pointers[:1], entry.kind, scope) != ([], []) and not iris:
            number = entry.pointers[0]
            pairs.append(("controlNumber", number if _WITH_AGENCY.fullmatch(number) else f"({scope}){number}"))
        if entry.kind is EntityKind.PERSON:
            pairs += _life(entry, warn_of_entry)
        elif entry.kind is EntityKind.WORK:
            pairs.append(("creatorName", entry.creator))
        else:
            pairs += _coordinates(entry, warn_of_entry)
            for larger in filter(None, (_larger(*named, scope) for named in entry.within)):
                pairs.append(("within", larger.keys[0]))
                yield larger
        yield Entity(entry.kind, tuple(found), entry.label, values_of(pairs), authority=True)


def _larger(pointer: str, name: str, scope: str) -> Entity | None:
    if _KEY.fullmatch(pointer) and pointer.startswith(f"{keys.PLACE}/"):
        return Entity(EntityKind.PLACE, (pointer,), name)
    found, iris = keys_for(filter(None, [pointer]), EntityKind.PLACE, scope)
    if not found and not keys.fold(name):
        return None
    found = found or [keys.name_key(keys.PLACE, scope, name)]
    return Entity(EntityKind.PLACE, tuple(found), name, values_of(("sameAs", iri) for iri in iris))


def _life(entry: Entry, warn: Callable[[str], None]) -> list[tuple[str, object]]:
    years: dict[str, int | None] = {}
    if any(map(str.isdigit, entry.label)):
        life = read_life_dates(entry.label)
        years = {"birthYear": life.born_earliest, "deathYear": life.died_latest}
    for name, text in (("birthYear", entry.birth.strip(" .")), ("deathYear", entry.death.strip(" ."))):
        if plain := _ISO_YEAR.fullmatch(text):
            years[name] = int(plain[1]) or years.get(name)
        elif text:
            date = read_date(text)
            year = date.earliest if name == "birthYear" else date.latest
            if year is None and not any(map(str.isdigit, text)):
                warn(f'"{text[:40]}" is no year of {name.removesuffix("Year")}, and is left out')
            years[name] = years.get(name) or year
    return list(years.items())


def _coordinates(entry: Entry, warn: Callable[[str], None]) -> list[tuple[str, object]]:
    if not entry.latitude and not entry.longitude:
        return []
    latitude, longitude = degrees(entry.latitude), degrees(entry.longitude)
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        warn(f'"{entry.latitude[:20]}, {entry.longitude[:20]}" is no latitude and longitude, and is left out')
        return []
    return [
        (name, f"{value:.6f}".rstrip("0").rstrip("."))
        for name, value in (("latitude", latitude), ("longitude", longitude))
    ]


def degrees(text: str) -> float | None:
    """From decimal degrees, or from MARC's hdddmmss."""
    found = _DEGREES.fullmatch(text.replace(" ", "").replace(",", "."))
    if not found:
        return None
    sign, whole, *parts = found.groups()
    value = float(whole) if whole else sum(float(part or 0) / 60**at for at, part in enumerate(parts))
    return -value if sign.upper() in ("S", "W", "-") else value
