"""The formats that pecia knows, looked up by name, container, input item or value of `--to`."""

from functools import cache
from importlib import import_module
from typing import Any

from pecia.errors import StoreError
from pecia.formats.base import Format, Piece
from pecia.graph.stored import Source

# Modules of this package, each with a `FORMAT`. RDF comes before tables, to which it hands the lists in SKOS.
_MODULES = (
    "marc",
    "tei",
    "pcc",
    "rdf",
    "tables",
)


@cache
def all_formats() -> tuple[Format, ...]:
    return tuple(import_module(f"pecia.formats.{name}").FORMAT for name in _MODULES)


@cache
def format_named(name: str) -> Format:
    """The format for a `Record.format`. An unknown name is treated as that of tables."""
    found = next((each for each in all_formats() if name in (each.name, *each.record_formats)), None)
    return found or format_named("table")


def format_of(source: Source) -> Format:
    """The format of the document that is stored. That of a record from RDF or a table is RDF."""
    return format_with_container(source.container)


@cache
def format_with_container(container: str) -> Format:
    for each in all_formats():
        if container in (each.name, *each.containers):
            return each
    raise StoreError(f'the store has records in the format "{container}", which this pecia does not know')


def format_reading(item: Any) -> Format | None:
    """The format that reads a piece of input. None for a message, or for anything else that needs no reading."""
    if isinstance(item, Piece):
        return format_named(item.format)
    return next((each for each in all_formats() if isinstance(item, each.items)), None)


@cache
def formats_by_target() -> dict[str, Format]:
    """By each value of `--to` that writes records."""
    return {to: each for each in all_formats() for to in each.file_types}


def claim(head: bytes, name: str) -> str | None:
    """The name of the first format whose `detect` accepts a file."""
    return next((each.name for each in all_formats() if each.detect(head, name)), None)
