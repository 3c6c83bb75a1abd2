"""The tables that say how a record is displayed, and the language of its labels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pecia.mappings.notation.concepts import concept, concept_for
from pecia.mappings.tables import load_table, load_tables


def display_table(name: str) -> dict[str, Any]:
    """A table of mappings/display.toml."""
    table: dict[str, Any] = load_table("display.toml")[name]
    return table


@cache
def translations(language: str) -> Mapping[str, str]:
    return load_tables("printing/languages").get(language, {})


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    language: str = "en"
    house_style: Mapping[str, Any] = field(default_factory=dict)  # overrides mappings/printing/style.toml

    def table(self, name: str) -> dict[str, Any]:
        return {**load_table("printing/style.toml")[name], **self.house_style.get(name, {})}

    def translate(self, english: str) -> str:
        """A label in the chosen language; in English where that has none."""
        own = self.house_style.get("words", {})
        return str(own.get(english) or translations(self.language).get(english, english))

    def concept(self, scheme: str, key: str) -> str:
        found = concept(scheme, key) or concept_for(scheme, key)
        return found.labels.get(self.language, found.label) if found else key

    def years(self, first: int | None, last: int | None) -> str:
        def year(number: int) -> str:
            return self.translate("{} BCE").format(-number) if number < 0 else str(number)

        if first is None:
            return "" if last is None else self.translate("not after {}").format(year(last))
        if last is None:
            return self.translate("not before {}").format(year(first))
        if first < 0 <= last:
            return f"{year(first)}–{self.translate('{} CE').format(last)}"
        return year(first) if first == last else f"{year(first)}–{year(last)}"
