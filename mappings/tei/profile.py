"""A profile of TEI: how one community lays out and labels what `elements.toml` maps."""

from pecia.mappings.profiles.definition import Table


class TeiProfile:
    def __init__(self, table: Table) -> None:
        self.table = table
