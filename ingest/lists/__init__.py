"""Lists of shared entities: authority files of names, and a library's lists of arms, watermarks and other designs.

TEI lists of names are read with the rest of their document, by `pecia.ingest.tei`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from pecia.ingest.items import RDF_SYNTAXES
from pecia.ingest.lists.design_entities import design_entities
from pecia.ingest.lists.designs import design_entries
from pecia.ingest.lists.entries import ListEntry
from pecia.ingest.lists.marc import agency_of, read_authority_record
from pecia.ingest.lists.name_entities import name_entities, scope_of_file
from pecia.ingest.lists.names import name_entries
from pecia.ingest.lists.readers import read_skos, read_table, read_taxonomy
from pecia.model import Entity, keys

__all__ = ["ListFile", "agency_of", "parse_list", "read_authority_record"]


@dataclass(frozen=True, slots=True)
class ListFile:
    name: str
    is_of_names: bool  # or else of designs
    entries: list[ListEntry]
    warnings: list[str]

    def entities(self, warn: Callable[[str], None], catalogue: str | None = None) -> tuple[Entity, ...]:
        """`catalogue` is the one whose records cite the numbers of designs."""
        for warning in self.warnings:
            warn(warning)
        if self.is_of_names:
            return tuple(dict.fromkeys(name_entities(self.entries, scope_of_file(self.name), warn)))
        return design_entities(self.entries, self.name, catalogue or keys.UNNAMED_CATALOGUE, warn)


def parse_list(data: bytes, name: str, syntax: str, is_authority_file: bool = False) -> ListFile | None:
    """Parse a table, an RDF file or a TEI taxonomy, and detect what it lists. None if it is no list.

    With `is_authority_file`, the user has said that it lists names, so the file need not.
    """
    warnings: list[str] = []
    if syntax == "tei":
        contents = read_taxonomy(data)
    elif syntax in RDF_SYNTAXES:
        contents = read_skos(data, syntax, warnings.append)
    else:
        contents = read_table(data, warnings.append)
    if not is_authority_file and (entries := design_entries(contents, name)):
        return ListFile(name, False, entries, warnings)
    entries = name_entries(contents, name, warnings.append, is_authority_file)
    return ListFile(name, True, entries, warnings) if entries else None
