"""The fields that a column of a table can be mapped to."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, keys, values_of

FORMAT = "table"  # of a record that was read from one


@dataclass(frozen=True, slots=True, eq=False)
class Field:
    """A row of `fields.toml`, which explains the attributes."""

    name: str
    statement: Node | None  # without words; None for a field that is read together with others
    of: str
    within: str
    prose: bool
    separators: tuple[str, ...]
    bare: tuple[re.Pattern[str], str] | None
    instead: tuple[re.Pattern[str], str] | None
    yields_to: str
    numeric: bool
    dated: bool


def _table() -> dict[str, Any]:
    return load_table("legacy/fields.toml")


def _statement(row: dict[str, Any]) -> Node:
    return Node(Kind(row["kind"]), (), values_of(row.get("values", {}).items()))


@cache
def fields() -> dict[str, Field]:
    return {
        name: Field(
            name,
            _statement(row) if "kind" in row else None,
            row.get("of", "book"),
            row.get("within", ""),
            row.get("prose", False),
            tuple(row.get("separators", ())),
            (re.compile(row["bare"]["pattern"]), row["bare"]["wording"]) if "bare" in row else None,
            (re.compile(row["instead"]["pattern"]), row["instead"]["field"]) if "instead" in row else None,
            row.get("yields_to", ""),
            row.get("numeric", False),
            row.get("dated", False),
        )
        for name, row in _table()["fields"].items()
    }


@cache
def holder(name: str) -> Node:
    """The statement that a field is `within`, as yet empty."""
    return _statement(_table()["holders"][name])


@cache
def _meanings(section: str) -> dict[str, str]:
    return {keys.fold(word): meaning for meaning, words in _table()[section].items() for word in (meaning, *words)}


def kind_named(word: str) -> Kind | None:
    name = _meanings("kinds").get(keys.fold(word))
    return Kind(name) if name else None


def is_word_for_total(word: str) -> bool:
    return keys.fold(word) in _meanings("totals")


def unit_named(word: str) -> str | None:
    return _meanings("units").get(keys.fold(word))
