"""What is to be printed, with a check of the user's style file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pecia.errors import ExportError
from pecia.export.display.style import Style
from pecia.mappings.tables import load_table

CATALOGUES = ("summary", "analytical")
KINDS = (*CATALOGUES, "cards", "list", "isbd")
ORDERS = ("shelfmark", "heading", "date")
_OPEN_TABLES = ("words", "indices", "roles", "eras", "alphabets")  # which take keys of the user's own


@dataclass(frozen=True, slots=True)
class Settings(Style):
    kind: str = "summary"
    indices: tuple[str, ...] = ()  # names of indices in the table, and of properties in the ontology
    with_bibliography: bool = False
    store: Path | None = None  # whose pictures are printed

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ExportError(f'there is no kind of catalogue "{self.kind}"; choose one of {", ".join(KINDS)}')
        if not re.fullmatch("[a-z]{2,3}", self.language):
            raise ExportError(f'"{self.language}" is not a language code, such as en or ru')
        _check(self.house_style, load_table("printing/style.toml"), "")


def _check(given: Mapping[str, Any], usual: Mapping[str, Any], within: str) -> None:
    for key, value in given.items():
        if within in _OPEN_TABLES:
            model = usual.get(key, next(iter(usual.values()), ""))
        elif (model := usual.get(key)) is None:
            raise ExportError(f'the style has no setting "{key}"; {within or "it"} has {", ".join(usual)}')
        if type(value) is not type(model):
            raise ExportError(f'the setting "{key}" of the style must be like {model!r:.80}')
        if not within:
            _check(value, model, key)
