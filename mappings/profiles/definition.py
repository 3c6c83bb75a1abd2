"""What a profile is made of. One is passed about as a reference: our name for it, or a library's whole profile."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, get_args

from pecia.errors import InputError
from pecia.mappings.marc.record import Flavour
from pecia.mappings.tables import load_tables

Table = Mapping[str, Any]

TEI = "tei"
_FLAVOURS = (*get_args(Flavour), TEI)
# These say what sets a profile apart from the one that it extends, so they are not inherited.
OWN_KEYS = ("extends", "description", "detection", "shacl")


@dataclass(frozen=True, slots=True)
class ShapesFile:
    name: str
    text: str

    def read_bytes(self) -> bytes:
        return self.text.encode()

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    lineage: tuple[str, ...]  # its name, and those of the profiles that it extends, nearest first
    table: Table  # its tables laid over theirs
    own: Table
    shapes: tuple[ShapesFile, ...]

    @property
    def name(self) -> str:
        return self.lineage[0]

    @property
    def flavour(self) -> str:
        return next(name for name in self.lineage if name in _FLAVOURS)

    @property
    def family(self) -> str:
        """The format that it is a practice of: "marc21", "unimarc" or "tei"."""
        return family_of(self.flavour)


def family_of(flavour: str) -> str:
    return flavour if flavour in ("marc21", TEI) else "unimarc"


@cache
def names() -> tuple[str, ...]:
    """A profile of MARC is a folder of tables; one of TEI is a file."""
    folders = (folder for folder in files("pecia.mappings.marc").iterdir() if folder.is_dir())
    with_tables = (f.name for f in folders if any(entry.name.endswith(".toml") for entry in f.iterdir()))
    return (*sorted(set(with_tables) - {"containers"}), *load_tables("tei/profiles"))


@cache
def definition(reference: str) -> Definition:
    if reference.startswith("{"):
        kept = json.loads(reference)
        return _extending(kept["name"], kept["table"], tuple(ShapesFile(*file) for file in kept["shapes"]))
    if reference not in names():
        raise InputError(f'there is no profile "{reference}"; choose one of {", ".join(names())}, or name a TOML file')
    own: Table = load_tables("tei/profiles").get(reference, {})
    for table in () if own else load_tables(f"marc/{reference}").values():
        own = overlay(own, table)
    shapes = [own["shacl"]] if "shacl" in own else []
    folder = files("pecia.shapes").joinpath("profiles")
    return _extending(reference, own, tuple(ShapesFile(n, folder.joinpath(n).read_text("utf-8")) for n in shapes))


def reference_to(name: str, table: Table, shapes: list[ShapesFile]) -> str:
    """A library's profile as one text, which needs no file: worker processes get it, and the store keeps it."""
    whole = {"name": name, "table": table, "shapes": [(file.name, file.text) for file in shapes]}
    return json.dumps(whole, separators=(",", ":"), default=str)


def _extending(name: str, own: Table, shapes: tuple[ShapesFile, ...]) -> Definition:
    if "extends" not in own:
        return Definition((name,), overlay(_borrowed(own), own), own, shapes)
    base = definition(own["extends"])
    inherited = {key: value for key, value in base.table.items() if key not in OWN_KEYS}
    return Definition((name, *base.lineage), overlay(inherited, own), own, (*base.shapes, *shapes))


def _borrowed(own: Table) -> Table:
    """The tables that a profile takes from one of another format, by `borrows`. "writing.words" is part of one."""
    borrowed: Table = {}
    for lender, paths in own.get("borrows", {}).items():
        for key, _, inner in (path.partition(".") for path in paths):
            table = definition(lender).table[key]
            borrowed = overlay(borrowed, {key: {inner: table[inner]} if inner else table})
    return borrowed


def overlay(base: Table, own: Table) -> dict[str, Any]:
    """Tables are merged key by key; the rows of a list come before those of the base, and so win."""
    merged = dict(base)
    for key, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = overlay(base[key], value)
        elif isinstance(value, list) and isinstance(base.get(key), list):
            merged[key] = [*value, *base[key]]
        else:
            merged[key] = value
    return merged
