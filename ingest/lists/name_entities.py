"""From the entries of an authority file to people, bodies, places and works."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePosixPath

from pecia.ingest.biography import biography
from pecia.ingest.lists.entries import ListEntry
from pecia.ingest.pointers import GROUPS, faults_in, keys_for
from pecia.mappings.notation.dates import read_date, read_life_dates
from pecia.model import Entity, EntityKind, keys, values_of

_KEY = re.compile(r"[a-z]+(/[\w~-][\w.~-]*){1,3}", re.ASCII)
_WITH_AGENCY = re.compile(r"\([^)]+\).+")
_ISO_YEAR = re.compile(r"\+?(-?\d{1,4})(?:-\d\d.*|\d{4}|[?~%]?)")
_DEGREES = re.compile(r"([NSEW+-]?)(?:(\d{1,3}(?:\.\d+)?)|(\d{3})(\d\d(?:\.\d+)?)(\d\d(?:\.\d+)?)?)", re.IGNORECASE)


def scope_of_file(name: str) -> str:
    return keys.name_segment(PurePosixPath(name).stem)


def name_entities(entries: Iterable[ListEntry], scope: str, warn: Callable[[str], None]) -> Iterator[Entity]:
    """Each entry, after the larger places that it names. `scope` is that of numbers that name no agency."""
    for entry in entries:

        def warn_of_entry(message: str, where: str = entry.where) -> None:
            warn(f"{where}: {message}")

        assert entry.kind
        kind, pointers = EntityKind(entry.kind), entry.all("id", "same_as")
        label, *variants = entry.all("label", "variants")
        creator = entry.first("creator")
        for fault in (fault for pointer in pointers for fault in faults_in(pointer)):
            warn_of_entry(fault)
        found, iris = keys_for(pointers, kind, scope)
        group = GROUPS[kind]
        ours = [key for key in entry.all("own_key") if _KEY.fullmatch(key) and key.startswith(f"{group}/")]
        found = ours or found or [keys.name_key(group, scope, f"{creator} {label}")]
        pairs: list[tuple[str, object]] = [("sameAs", iri) for iri in iris]
        pairs += [("altLabel", variant) for variant in variants if variant != label]
        if pointers and keys_for(pointers[:1], kind, scope) != ([], []) and not iris:
            number = pointers[0]
            pairs.append(("controlNumber", number if _WITH_AGENCY.fullmatch(number) else f"({scope}){number}"))
        if kind is EntityKind.PERSON:
            pairs += _life_years(entry, warn_of_entry)
            told, places = biography(entry.all("country"), entry.all("occupation"))
            pairs += told
            yield from places
        elif kind is EntityKind.WORK:
            pairs.append(("creatorName", creator))
        else:
            pairs += _coordinates(entry, warn_of_entry)
            for larger in filter(None, (_larger_place(*named, scope) for named in entry.within)):
                pairs.append(("within", larger.keys[0]))
                yield larger
        yield Entity(kind, tuple(found), label, values_of(pairs), authority=True)


def _larger_place(pointer: str, name: str, scope: str) -> Entity | None:
    if _KEY.fullmatch(pointer) and pointer.startswith(f"{keys.PLACE}/"):
        return Entity(EntityKind.PLACE, (pointer,), name)
    found, iris = keys_for(filter(None, [pointer]), EntityKind.PLACE, scope)
    if not found and not keys.fold(name):
        return None
    found = found or [keys.name_key(keys.PLACE, scope, name)]
    return Entity(EntityKind.PLACE, tuple(found), name, values_of(("sameAs", iri) for iri in iris))


def _life_years(entry: ListEntry, warn: Callable[[str], None]) -> list[tuple[str, object]]:
    years: dict[str, int | None] = {}
    if any(map(str.isdigit, entry.first("label"))):
        life = read_life_dates(entry.first("label"))
        years = {"birthYear": life.born_earliest, "deathYear": life.died_latest}
    for name, text in (
        ("birthYear", entry.first("birth").strip(" .")),
        ("deathYear", entry.first("death").strip(" .")),
    ):
        if plain := _ISO_YEAR.fullmatch(text):
            years[name] = int(plain[1]) or years.get(name)
        elif text:
            date = read_date(text)
            year = date.earliest if name == "birthYear" else date.latest
            if year is None and not any(map(str.isdigit, text)):
                warn(f'"{text[:40]}" is no year of {name.removesuffix("Year")}, and is left out')
            years[name] = years.get(name) or year
    return list(years.items())


def _coordinates(entry: ListEntry, warn: Callable[[str], None]) -> list[tuple[str, object]]:
    stated = entry.first("latitude"), entry.first("longitude")
    if not any(stated):
        return []
    latitude, longitude = map(degrees, stated)
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        warn(f'"{stated[0][:20]}, {stated[1][:20]}" is no latitude and longitude, and is left out')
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
