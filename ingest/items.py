"""What unpacking gives: pieces of input that can each be read alone, in any process."""

from dataclasses import dataclass
from typing import IO

from pecia.errors import Problem
from pecia.mappings.marc.record import Flavour, MarcRecord

RDF_SYNTAXES = ("turtle", "trig", "ntriples", "nquads", "rdfxml", "jsonld")


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a piece of input was found."""

    source: str  # for messages: the path as the user gave it, then any path inside an archive, joined by "/"
    name: str  # the path below the folder or archive that the user named, or else the file's name, with "/"
    location: str  # like `source`, but absolute: distinguishes files of the same name


@dataclass(frozen=True, slots=True)
class TeiDocument:
    """A whole TEI file, not yet parsed."""

    origin: Origin
    original: bytes


@dataclass(frozen=True, slots=True)
class MarcItem:
    """One bibliographic record of a MARC file."""

    origin: Origin
    ordinal: int  # its place in the file, from 1
    record: MarcRecord
    original: bytes  # as it stood in the file
    container: str  # "iso2709", "marcxml"...
    encoding: str  # that of `original`
    flavour: Flavour = "marc21"
    before: bytes = b""  # what the file has between the previous `MarcItem`, or its beginning, and `original`


@dataclass(frozen=True, slots=True)
class PccItem:
    """One description of a PCC file."""

    origin: Origin
    ordinal: int
    among: int
    line: int  # on which it begins
    original: bytes  # in UTF-8
    file: bytes = b""  # with the first description of a file in another encoding: all of that file
    questionnaire: str = ""  # a reference to it, where it is not ours


@dataclass(frozen=True, slots=True)
class Progress:
    """How much of the input has been unpacked, in bytes on disk."""

    done: int
    total: int


@dataclass(frozen=True, slots=True)
class TableFile:
    """A whole file of rows or of RDF statements, not yet decoded or parsed."""

    origin: Origin
    original: bytes
    # "csv", "tsv", "xlsx", "tagged"; "turtle", "trig", "ntriples", "nquads", "rdfxml", "jsonld"
    syntax: str
    named: bool  # by the user, as against found in a folder or an archive


@dataclass(frozen=True, slots=True)
class ClaimedFile:
    """A whole file that a `Format` has detected as its own."""

    origin: Origin
    original: bytes
    format: str


@dataclass(frozen=True, slots=True)
class GraphFile:
    """A file of RDF statements that is too large for a `TableFile`. It is open until the next item is asked for."""

    origin: Origin
    file: IO[bytes]
    syntax: str
    named: bool


@dataclass(frozen=True, slots=True)
class AuthorityItem:
    """One authority record of a MARC file. It is no `MarcItem`, so that it is never counted as one."""

    origin: Origin
    ordinal: int
    record: MarcRecord
    original: bytes
    container: str
    encoding: str
    flavour: Flavour = "marc21"
    before: bytes = b""  # always empty: an authority record is also part of the next `MarcItem.before`


@dataclass(frozen=True, slots=True)
class FileEnd:
    """Follows the last `MarcItem` of a file. Each item's `before` and `original`, then `after`, give the file."""

    origin: Origin
    after: bytes


@dataclass(frozen=True, slots=True)
class Skipped(Problem):
    """Files that hold no records. A run reports them all in one line."""

    names: tuple[str, ...]
    count: int = 1

    @classmethod
    def of(cls, origin: Origin, reason: str) -> "Skipped":
        return cls(origin.source, f"skipped: {reason}", (origin.name,))
