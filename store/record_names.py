"""Finds the records that a user names by IRI, identifier, shelfmark or file."""

from collections.abc import Iterable
from pathlib import Path

from pecia import iris
from pecia.errors import InputError
from pecia.graph.stored import StoredRecord
from pecia.output.file_names import location_of
from pecia.store import former_records
from pecia.store.ledger import Ledger

_IN_FILE = "location = ?1 OR instr(location, ?1 || '/') = 1"


def records_named(
    ledger: Ledger, base: str, names: Iterable[str], exactly: bool = False
) -> tuple[list[str], list[str]]:
    """The paths of records, and the owners of lists. A name that fits none, or several by chance, is an error.

    A shelfmark may be typed loosely. With `exactly`, for what must not befall another book, that only gives a hint.
    """
    paths: list[str] = []
    lists: list[str] = []
    for name in names:
        path = iris.path_of(base, name.strip("<>"))
        found = list(ledger.records(path=path)) or ledger.records_called(name)
        _check_one(name, found, base)
        listed: list[str] = []
        for condition, value in ((_IN_FILE, location_of(Path(name))), ("?1 IN (name, shown)", name)):
            if name and not found and not listed:
                found = list(ledger.records_where(condition, value))
                listed = ledger.column(f"SELECT owner FROM lists WHERE {condition}", value)
        if not found and not listed:
            found = with_shelfmark_like(ledger, name)
            if exactly or not found:
                hint = f'. Did you mean "{found[0].description.shelfmark}"?' if len(found) == 1 else ""
                raise InputError(f'no record has the IRI, identifier, shelfmark or file "{name}"{hint}')
            _check_one(name, found, base)
        paths += (record.path for record in found)
        lists += listed
    return list(dict.fromkeys(paths)), lists


def with_shelfmark_like(ledger: Ledger, typed: str) -> list[StoredRecord]:
    from pecia.store.search.shelfmarks import Shelfmarks  # few commands need the search package

    return [record for path in Shelfmarks(ledger).matching(typed) for record in ledger.records(path=path)]


def _check_one(name: str, found: list[StoredRecord], base: str) -> None:
    if len(found) > 1:
        choices = "".join(f"\n  {iris.record(base, record.path)}  ({record.source.shown})" for record in found[:10])
        raise InputError(f'"{name}" fits {len(found)} records. Name one by its IRI:{choices}')


def owners_in_history(ledger: Ledger, base: str, names: Iterable[str]) -> list[str]:
    """Like `records_named`, but also finds the records and lists that were removed, or had the name earlier."""
    owners: list[str] = []
    for name in names:
        owners += (former := former_records.named(ledger, iris.path_of(base, name.strip("<>")), name))
        try:
            owners += (owner for found in records_named(ledger, base, [name], bool(former)) for owner in found)
        except InputError:
            if not former:
                raise
    return owners


def clashing_record(ledger: Ledger, path: str, catalogue: str, shelfmark: str | None) -> StoredRecord | None:
    """A record that has the path, or the shelfmark in the catalogue, that a new one would get."""
    same = "natural_path = ?1 OR path = ?1 OR (catalogue = ?2 AND shelfmark = ?3)"
    return next(ledger.records_where(same, path, catalogue, shelfmark), None)


def first_path(ledger: Ledger) -> str | None:
    path: str | None = ledger.value("SELECT min(path) FROM records")
    return path
