"""A table mapping: the fields that a column can be mapped to, and the rule for each heading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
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
    parted_at: re.Pattern[str] | None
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
            re.compile(row["parted_at"]) if "parted_at" in row else None,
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


def coded_columns(headings: list[str]) -> list[int]:
    """The places of the columns that only give codes for what another has in the cataloguer's words."""
    codes, found = _table()["codes"], [heading_key(heading[:200]) for heading in headings]
    recorded = heading_key(codes["recorded"])
    stems = (key.removesuffix(recorded) for key in found if key.endswith(recorded))
    coded = {stem + heading_key(ending) for stem in stems for ending in codes["endings"]}
    return [at for at, key in enumerate(found) if key in coded]


def unit_named(word: str) -> str | None:
    return _meanings("units").get(keys.fold(word))


_NUMBERED = re.compile(r"(.*\D)(\d{1,2})")


@dataclass(frozen=True, slots=True)
class Rule:
    """How the cells of one column are read."""

    field: Field
    separators: tuple[str, ...] | None = None  # None leaves it to the table, and then to the field
    codes: Mapping[str, str] | None = None  # the words that a database's own codes stand for
    unit: str = ""
    type: str = ""
    role: str = ""
    calendar: str = ""
    number: int = 0  # the 2 of "Title 2"
    named: str = ""  # the heading, if the mapping expects this very column


@dataclass(frozen=True, slots=True)
class TableMapping:
    """The settings are those of `[table]` in a mapping file; see docs/formats/tables.md."""

    rules: Mapping[str, Rule] = field(default_factory=dict)  # by `heading_key`
    constants: tuple[tuple[Field, str], ...] = ()
    is_chosen: bool = False  # by the user
    catalogue: str = ""
    kind: Kind | None = None
    identifier: str = ""
    rows: str = ""
    separator: tuple[str, ...] = ()
    blank: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    header: int | None = None
    delimiter: str = ""
    encoding: str = ""
    record_start: str = ""

    def rule_for(self, heading: str) -> Rule | None:
        """A heading may add a unit ("Height (cm)"), a number ("Author 2") or a translation ("Cote / Shelfmark")."""
        if len(heading) > 200:
            return None
        if rule := self.rules.get(key := heading_key(heading)):
            return rule
        *words, last = keys.fold(heading).split() or [""]
        if unit := unit_named(last):
            rule = self.rules.get("".join(words)) or self.rules.get("".join(words).removesuffix("in"))
            return replace(rule, unit=rule.unit or unit) if rule else None
        if (numbered := _NUMBERED.fullmatch(key)) and len(numbered[1]) > 2 and (rule := self.rules.get(numbered[1])):
            return replace(rule, number=int(numbered[2]))
        first, *others = (self.rules.get(heading_key(part)) for part in re.split(r"[/(\n]", heading))
        return first if first and all(other and other.field is first.field for other in others) else None


def heading_key(heading: str) -> str:
    return keys.fold(heading).replace(" ", "") or heading.strip()
