"""The rows that a list file holds, and the entries that are made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Cell(NamedTuple):
    heading: str  # of a column, or the local name of an RDF property
    text: str  # or the address of a resource
    label: str | None = None  # of a resource, empty if it has none; None for text


class ListRow(NamedTuple):
    """A row of a table, a SKOS concept or a TEI category, under the file's own headings."""

    where: str  # names it in messages
    cells: list[Cell]
    address: str = ""  # of a concept
    classes: Sequence[str] = ()  # of a concept: the names of its RDF classes, then the titles of its schemes
    is_group: bool = False


class ListContents(NamedTuple):
    rows: Sequence[ListRow] = ()
    headings: Sequence[str] = ()
    titles: Sequence[str] = ()
    caption: str = ""  # the text above the headings of a table


@dataclass(slots=True)
class ListEntry:
    """A person, body, place, work or design, with its values under pecia's names for the fields."""

    where: str  # names it in messages
    kind: str | None = None
    fields: dict[str, list[str]] = field(default_factory=dict)
    within: list[tuple[str, str]] = field(default_factory=list)  # the identifier and the name of each larger place
    is_group: bool = False  # it groups designs, and is not one itself

    def add(self, name: str, *values: str) -> None:
        for value in filter(None, values):
            self.fields.setdefault(name, []).append(value)

    def all(self, *names: str) -> list[str]:
        return [value for name in names for value in self.fields.get(name, ())]

    def first(self, name: str) -> str:
        return self.fields.get(name, [""])[0]


def is_blank_node(address: str) -> bool:
    return address.startswith("_:")
