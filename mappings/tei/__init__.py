"""The tables that map TEI to the model and back."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from pecia.mappings.tables import load_table
from pecia.model import DESCRIPTIONS, Kind, Node

TEI_NAMESPACE = "http://www.tei-c.org/ns/1.0"
XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"

# The `idno`s of an exported authority file: the keys of an entry, and that of the place that it lies in.
KEY_IDNO = "pecia-key"
WITHIN_IDNO = "pecia-within"

KEYWORD = "keyword"
"""The aspect of a subject from the `keywords` of a header."""

_Value = TypeVar("_Value")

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
    holds: tuple[str, ...] = ()


def _row(element: str, columns: dict[str, Any]) -> Row:
    home = _path(columns["home"]) if "home" in columns else None
    kind, holds = Kind(columns.get("kind", Kind.MARKUP)), tuple(columns.get("holds", ()))
    return Row(element, **{**columns, "kind": kind, "home": home, "holds": holds})


def _path(home: str) -> tuple[str, ...]:
    return tuple(filter(None, home.split("/")))


def _paths(homes: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {name: _path(home) for name, home in homes.items()}


class TeiTable:
    """`elements.toml` and `writing.toml`, indexed for both directions."""

    def __init__(self, table: dict[str, Any], writing: dict[str, Any]) -> None:
        self.rows = {name: _row(name, row) for name, row in (table["statements"] | table["markup"]).items()}
        self.rows_within = {
            ancestor: {name: _row(name, row) for name, row in rows.items()}
            for ancestor, rows in table["within"].items()
        }
        self.rows_by_type = {
            (name, word): _row(name, {"shape": self.rows[name].shape, **row})
            for name, rows in table["by_type"].items()
            for word, row in rows.items()
        }
        self.only_notes = {name: _row(name, row) for name, row in table["only_notes"].items()}
        self.aliases: dict[str, str] = table["aliases"]
        self.alias_aspects: dict[str, dict[str, str]] = table["alias_aspects"]
        self.aliases_within: dict[str, dict[str, str]] = table["aliases_within"]
        self._name_aspects: dict[str, str] = {
            word: aspect for aspect, words in table["name_types"].items() for word in words
        }
        self.properties: dict[str, str] = table["attributes"]
        self.attribute_order = {attribute: at for at, attribute in enumerate(self.properties)}
        self.attribute_aliases: dict[str, str] = table["attribute_aliases"]
        self.attributes = {name: attribute for attribute, name in self.properties.items()}
        self.lists: dict[str, dict[str, Any]] = table["lists"]
        self.preferred_names: list[str] = table["headings"]["preferred"]
        self.description_kinds = {word: Kind(kind) for word, kind in table["description_types"].items()}
        self.retyped = frozenset(table["by_type"])
        self.measures_in_n: list[str] = table["typography"]["measures_in_n"]
        self._superscript = frozenset(table["typography"]["superscript"])
        self.rows_of_kind: dict[tuple[Kind, str], Row] = {}
        self.written: dict[tuple[Kind, str | None], Row] = {}
        for rows in (self.rows, self.only_notes, *self.rows_within.values()):
            for row in rows.values():
                self.written.setdefault((row.kind, row.aspect), row)
                self.rows_of_kind[row.kind, row.element] = row
        self.wrappers = frozenset(name for name, row in self.rows.items() if row.shape == "wrapper")
        self.blocks = frozenset(name for name, row in self.rows.items() if row.shape == "block")
        self._index_writing(writing)

    def _index_writing(self, writing: dict[str, Any]) -> None:
        self.notes_home = _path(writing["notes"])
        self.homes = _paths(writing["homes"])
        self.overview_homes, self.spill = _paths(writing["overview_homes"]), _paths(writing["spill"])
        self.nearest: dict[str, str] = writing["nearest"]
        self.prose_for: dict[str, str] = writing["prose_for"]
        self.stand_ins: dict[str, list[str]] = writing["stand_ins"]
        self.material_codes: dict[str, str] = writing["material_codes"]
        self.overview_hosts: dict[str, str] = writing["overview_hosts"]
        self.typed: list[str] = writing["typed"]
        self.hosts: list[str] = writing["hosts"]
        self.fillers: list[str] = writing["fillers"]
        self.renamed_whole: list[str] = writing["renamed_whole"]
        self.read_alike: dict[str, list[str]] = {}
        for alias, attribute in self.attribute_aliases.items():
            self.read_alike.setdefault(attribute, []).append(alias)

    @staticmethod
    def by_kind(choices: dict[str, _Value], node: Node) -> _Value | None:
        """What a table gives for a statement's kind and aspect, or else for its kind."""
        return choices.get(f"{node.kind} {node.aspect}", choices.get(node.kind))

    def element_for(self, node: Node) -> str:
        """The element that a statement was read from, or else the usual one for its kind."""
        format, _, name = (node.get("source") or "").partition(":")
        row = self.written.get((node.kind, node.aspect)) or self.written.get((node.kind, None))
        return name if format == "tei" else row.element if row else "msDesc" if node.kind in DESCRIPTIONS else "note"

    def name_aspect(self, name_type: str | None) -> str:
        """What a `name` or an `rs` with this @type names."""
        return self._name_aspects.get((name_type or "").strip().lower(), "name")

    def is_superscript(self, rendition: str | None) -> bool:
        return bool(rendition) and not self._superscript.isdisjoint(str(rendition).lower().replace(";", " ").split())


@cache
def tei_table() -> TeiTable:
    return TeiTable(load_table("tei/elements.toml"), load_table("tei/writing.toml"))
