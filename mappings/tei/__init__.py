"""The tables that map TEI to the model and back."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from pecia.mappings.tables import load_table
from pecia.model import Kind

TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0"
XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"

STANDS_FOR = "https://w3id.org/pecia/tei#"
"""Starts the @ana of a `note` or `seg` written in place of an element that TEI does not allow where it stood."""

PARSED_BY = "https://w3id.org/pecia/tei#parser"
"""The @resp of an element whose attributes pecia read from its wording."""

# The types of the `idno`s in a header that we write, so that a record read again is the same record.
CATALOGUE_IDNO = "pecia-catalogue"
RECORD_IDNO = "pecia-record"

RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
LOWERED_DIGITS = {raised: plain for plain, raised in RAISED_DIGITS.items()}


@dataclass(frozen=True, slots=True)
class Row:
    """One row of `elements.toml`, which explains the columns."""

    element: str
    kind: Kind
    aspect: str | None = None
    home: tuple[str, ...] | None = None
    shape: str = "prose"
    joiner: str | None = None
    shows: str | None = None


def _row(element: str, columns: dict[str, Any]) -> Row:
    home = tuple(filter(None, columns["home"].split("/"))) if "home" in columns else None
    return Row(element, **{**columns, "kind": Kind(columns.get("kind", Kind.MARKUP)), "home": home})


class TeiTable:
    """`elements.toml`, indexed for both directions."""

    def __init__(self, table: dict[str, Any]) -> None:
        self.rows = {name: _row(name, row) for name, row in (table["statements"] | table["markup"]).items()}
        self.rows_within = {
            ancestor: {name: _row(name, row) for name, row in rows.items()}
            for ancestor, rows in table["within"].items()
        }
        self.aliases: dict[str, str] = table["aliases"]
        self.aliases_within: dict[str, dict[str, str]] = table["aliases_within"]
        self.name_aspects = {word: aspect for aspect, words in table["name_types"].items() for word in words}
        self.properties: dict[str, str] = table["attributes"]
        self.attribute_aliases: dict[str, str] = table["attribute_aliases"]
        self.attributes = {name: attribute for attribute, name in self.properties.items()}
        self.nearest: dict[str, str] = table["writing"]["nearest"]
        self.role_homes = {role: tuple(home.split("/")) for role, home in table["writing"]["role_homes"].items()}
        self.lists: dict[str, dict[str, Any]] = table["lists"]
        self.preferred_names: list[str] = table["headings"]["preferred"]
        self._superscript = frozenset(table["typography"]["superscript"])
        self.written: dict[tuple[Kind, str | None], Row] = {}
        for rows in (self.rows, *self.rows_within.values()):
            for row in rows.values():
                self.written.setdefault((row.kind, row.aspect), row)

    def is_superscript(self, rendition: str | None) -> bool:
        return bool(rendition) and not self._superscript.isdisjoint(str(rendition).lower().replace(";", " ").split())


@cache
def tei_table() -> TeiTable:
    return TeiTable(load_table("tei/elements.toml"))
