"""The entries of an authority file of people, bodies, places or works that is a table or SKOS."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import PurePosixPath
from typing import Any

from pecia.ingest.lists.entries import ListContents, ListEntry, ListRow, is_blank_node
from pecia.ingest.tables.grid import plain_year
from pecia.mappings.notation.dates import read_life_dates
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, keys

_GIVEN_BY_LABEL = (
    "label",
    "variants",
    "creator",
    "country",
    "occupation",
)  # fields in which a resource stands for its label


def name_entries(
    contents: ListContents, file_name: str, warn: Callable[[str], None], is_authority_file: bool
) -> list[ListEntry]:
    """No entries unless `is_authority_file`, or something in the file says that it lists names."""
    is_table = not any(row.address for row in contents.rows[:1])
    if is_table and not {"id", "label"} <= set(map(name_field, contents.headings)):
        return []
    title = contents.titles[0] if len(contents.titles) == 1 else ""
    usual = _kind_of_file(file_name, title) or _kind_of_file("", contents.caption)
    rows = (row for row in contents.rows if row.cells or row.address)
    found = [(row, _table_entry(row) if is_table else _concept_entry(row)) for row in rows]
    if not (is_authority_file or usual or any(entry.kind for _, entry in found)):
        return []
    # A larger place is given by the label, the id or the address of another row, or else by its name alone.
    identifiers = {label: entry.first("id") for _, entry in found for label in entry.all("label") if is_table}
    identifiers |= {
        row.address or entry.first("id"): entry.first("own_key") or entry.first("id") for row, entry in found
    }
    entries = []
    for row, entry in found:
        if not entry.first("label"):
            warn(f"{row.where} is not read: it has no {'label' if is_table else 'skos:prefLabel'}")
        elif is_table and entry.first("type") and not entry.kind:
            warn(f'{row.where} is not read: "{entry.first("type")[:40]}" is no person, organization, place or work')
        else:
            entry.kind = entry.kind or usual or EntityKind.PERSON
            if entry.kind == EntityKind.PERSON and is_table:
                entry.add("country", *(part for cell in entry.all("within") for part in _values_in(cell)))
            entry.within = _larger_places(row, identifiers)[: 1 if is_table else None]
            entries.append(entry)
    return entries


def authority_words() -> dict[str, Any]:
    return load_table("authority_files.toml")


def _squeeze(text: str) -> str:
    return keys.fold(text).replace(" ", "")


@cache
def _fields() -> dict[str, str]:
    tables = (authority_words()["columns"], *authority_words()["tables"].values())
    return {_squeeze(word): name for table in tables for name, words in table.items() for word in words}


@lru_cache(maxsize=256)
def name_field(heading: str) -> str | None:
    return _fields().get(_squeeze(heading))


@lru_cache(maxsize=256)
def _authority_named(heading: str) -> str | None:
    """The outside authority file whose identifiers a column holds."""
    files = load_table("authorities.toml")
    return next((file for file in files if _squeeze(heading) in (_squeeze(file), _squeeze(f"{file}id"))), None)


@lru_cache(maxsize=256)
def _kind_named(text: str) -> EntityKind | None:
    words = {*keys.fold(text).split(), _squeeze(text)}
    return next((EntityKind(kind) for kind, known in authority_words()["kinds"].items() if words & set(known)), None)


def _kind_of_file(name: str, title: str) -> EntityKind | None:
    """The kind of the entries that do not state their own."""
    stem = PurePosixPath(name).stem
    is_of_names = any(word in keys.fold(f"{title} {stem}") for word in authority_words()["files"]["stems"])
    return _kind_named(title) or _kind_named(stem) or (EntityKind.PERSON if is_of_names else None)


def _implied_kind(entry: ListEntry) -> EntityKind | None:
    if entry.all("birth", "death", "dates"):
        return EntityKind.PERSON
    return EntityKind.PLACE if entry.all("latitude") else None


def _values_in(cell: str) -> list[str]:
    return [value.strip() for value in re.split(r"[|;]", cell)]


def _table_entry(row: ListRow) -> ListEntry:
    entry = ListEntry(row.where)
    for heading, text, _ in row.cells:
        name, file = name_field(heading), _authority_named(heading)
        text = f"({file}){text}" if file and "/" not in text else text
        if name in ("variants", "same_as", "country", "occupation") or (file and not name):
            entry.add(name or "same_as", *_values_in(text))
        elif name:
            entry.add(name, plain_year(text) if name in ("birth", "death") else text)
    entry.kind = _kind_named(entry.first("type")) if entry.first("type") else _implied_kind(entry)
    if dates := entry.first("dates"):
        life = read_life_dates(dates)
        entry.add("birth", str(life.born_earliest or ""))
        entry.add("death", str(life.died_latest or ""))
    return entry


def _concept_entry(row: ListRow) -> ListEntry:
    entry = ListEntry(row.where)
    for heading, text, label in row.cells:
        if (name := name_field(heading) or heading) not in ("id", "dates"):
            entry.add(name, label if label is not None and name in _GIVEN_BY_LABEL else text)
    entry.kind = next(filter(None, map(_kind_named, row.classes)), None) or _implied_kind(entry)
    # A concept that pecia wrote has an IRI in the catalogue, which is no identifier outside it.
    own_keys = sorted(entry.all("otherKey"), key=lambda key: not row.address.endswith(f"/{key}"))
    entry.add("own_key", *own_keys)
    entry.add("id", *(entry.all("controlNumber") if own_keys or is_blank_node(row.address) else [row.address]))
    return entry


def _larger_places(row: ListRow, identifiers: dict[str, str]) -> list[tuple[str, str]]:
    places = []
    for _, text, label in (cell for cell in row.cells if name_field(cell.heading) == "within"):
        is_address = "://" in text or (label is not None and not is_blank_node(text))
        identifier = identifiers.get(text) or (text if is_address else "")
        places.append((identifier, label or "") if identifier or label is not None else ("", text))
    return places
