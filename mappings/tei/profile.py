"""A profile of TEI: how one community lays out and labels what `elements.toml` maps."""

import re
from functools import cache

from pecia.mappings.profiles.definition import TEI, Table, definition, overlay
from pecia.mappings.tables import load_table
from pecia.mappings.tei import TeiTable, tei_table


class TeiProfile:
    def __init__(self, table: Table) -> None:
        self.elements = tei_table()
        if own := table["elements"]:
            elements = load_table("tei/elements.toml")
            if unknown := own.keys() - elements.keys():
                raise ValueError(f"there is no table {min(unknown)}; choose one of {', '.join(elements)}")
            self.elements = TeiTable(overlay(elements, own), load_table("tei/writing.toml"))
        self.writing: Table = table.get("writing", {})
        names = ("description_key", "name_key", "library_code")
        self.patterns = {name: re.compile(self.writing[name]) for name in names if name in self.writing}
        if self.writing and (missing := definition("manus").table["writing"].keys() - self.writing.keys()):
            raise ValueError(f'{min(missing)} is missing; extend "manus" to change how TEI is written')


@cache
def load_tei_profile(reference: str = TEI) -> TeiProfile:
    return TeiProfile(definition(reference or TEI).table)
