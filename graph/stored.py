"""Records and lists as the store takes and keeps them. These are plain values, which any process can make."""

import hashlib
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

from pecia.graph import entities
from pecia.model import Entity, Kind, Record, keys
from pecia.model.keys import digest_of

NO_ORIGINAL = "rdf"
"""The container of a record or a list of which only the triples are stored."""

Claims = dict[int, str]
"""Entities as one record or list describes them, encoded, by a number made from their content."""


@dataclass(frozen=True, slots=True)
class Blob:
    digest: str
    packed: bytes

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(digest_of(data), zlib.compress(data, 3))


class Description(NamedTuple):
    """The fields that identify a record."""

    catalogue: str
    identifier: str
    format: str
    kind: str
    shelfmark: str
    title: str
    holder: str = ""  # as the record words it
    town: str = ""

    @classmethod
    def of(cls, record: Record) -> Self:
        root = record.root
        shelfmark, title = (root.get(name) or "" for name in ("shelfmark", "title"))
        holdings = (holding for holding in root.children(Kind.HOLDING) if holding.aspect != "other")
        names = [name for holding in holdings for name in holding.children(Kind.MENTION)]
        holder, town = (
            ", ".join(dict.fromkeys(name.wording for name in names if name.aspect in aspects and name.wording))
            for aspects in (("institution", "repository", "organization"), ("settlement",))
        )
        return cls(record.catalogue, record.identifier, record.format, root.kind.value, shelfmark, title, holder, town)


class Source(NamedTuple):
    """The file that an original came from, and its place in it."""

    location: str  # absolute
    name: str  # below the folder or archive that the user named
    shown: str  # as the user gave it
    ordinal: int  # of a record in its file, from 1
    container: str
    encoding: str = ""
    profile: str = ""  # that it was read by
    among: int = 1  # how many records its original holds


@dataclass(frozen=True, slots=True)
class ParsedRecord:
    """A record that has been read."""

    description: Description
    source: Source
    statements: Blob
    claims: Claims
    original: Blob
    before: Blob  # what its file has between the previous record and this one
    fallback: str  # stands for the identifier of a record that has none
    path: str = ""  # of a record that already has an IRI

    @property
    def natural_path(self) -> str:
        about = self.description
        return self.path or f"{about.catalogue}/{keys.segment(about.identifier or self.fallback)}"


@dataclass(frozen=True, slots=True)
class ParsedList:
    """A file that describes people, places or other shared things, and no book."""

    catalogue: str
    source: Source
    claims: Claims
    original: Blob


class StoredRecord(NamedTuple):
    """A row of the ledger. The fields after `source` are digests of blobs."""

    path: str  # CATALOGUE/RECORD, as in its IRIs
    natural_path: str  # the path that it has unless another record has the same identifier
    description: Description
    source: Source
    statements: str
    original: str
    before: str
    as_read: str  # the statements of the original; only the digest is kept
    edited: str = ""  # the document with its edits, if there are any

    @property
    def owner(self) -> str:
        return self.path

    @property
    def has_original(self) -> bool:
        """A record from RDF or from a table is kept as triples only."""
        return self.source.container != NO_ORIGINAL

    @property
    def name(self) -> str:
        """What a cataloguer would call the record."""
        about = self.description
        return " ".join(filter(None, (about.identifier, about.shelfmark and f"({about.shelfmark})"))) or self.path


class StoredList(NamedTuple):
    owner: str  # under which its claims are cited
    source: Source
    original: str
    edited: str = ""

    @property
    def name(self) -> str:
        return self.source.name


Owner = StoredRecord | StoredList


def claims_of(described: Iterable[Entity]) -> Claims:
    return dict(map(_claim, described))


@lru_cache(maxsize=20_000)
def _claim(entity: Entity) -> tuple[int, str]:
    text = entities.encode(entity)
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True), text


class Redaction(NamedTuple):
    """The public form of a record or a list that has private parts. Without a document, all of it is hidden."""

    removed: list[tuple[str, str]]  # each private place, such as "583 $x", with its text
    claims: Claims
    description: Description | None = None
    document: Blob | None = None  # TEI, MARCXML, or the statements of a record that came as RDF
    statements: Blob | None = None
    time: str = ""  # when it was made
    container: str = ""  # of the document, in UTF-8, if it is not that of the original
