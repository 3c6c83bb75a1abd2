"""A table or a SKOS file that has been detected to be a list of names or designs."""

from collections.abc import Callable
from dataclasses import dataclass

from pecia.formats.parsed import Reading, claims_for, source_of
from pecia.graph.stored import Blob, ParsedList
from pecia.ingest.items import Origin
from pecia.ingest.lists import ListFile
from pecia.model import keys


@dataclass(frozen=True, slots=True)
class ListItem:
    """It carries what was parsed to detect it, so that a worker need not parse it again."""

    origin: Origin
    original: bytes
    syntax: str
    parsed: ListFile

    def read(self, warn: Callable[[str], None]) -> Reading:
        source, claims = source_of(self.origin, 1, self.syntax), claims_for(self.parsed.entities(warn))
        return Reading(ParsedList(keys.UNNAMED_CATALOGUE, source, claims, Blob.of(self.original)))
