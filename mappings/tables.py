"""Loading the data files of this package."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any


@cache
def load_table(path: str) -> dict[str, Any]:
    """The TOML file at `path`, relative to `mappings/`. Callers must not change it."""
    return tomllib.loads(files("pecia.mappings").joinpath(path).read_text(encoding="utf-8"))


def load_tables(folder: str) -> dict[str, dict[str, Any]]:
    """Every TOML file in a folder, by its stem, so that adding a language needs no code."""
    names = sorted(entry.name for entry in files("pecia.mappings").joinpath(folder).iterdir())
    return {name.removesuffix(".toml"): load_table(f"{folder}/{name}") for name in names if name.endswith(".toml")}
