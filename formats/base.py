"""What pecia needs to know of a format. docs/how-to/extending.md adds one, step by step.

A *document* is what the store keeps of a record, and what an edit is made in: a TEI file, a MARC record, a PCC
description. `Format` works as it stands for any format in which each record is a piece of its file: such a one needs
only `detect`, `parse` and `write`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path, PurePosixPath
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

from pecia.errors import ExportError, InputError, Problem, Rejection, ignore
from pecia.formats.identifiers import Identifiers
from pecia.formats.parsed import ParsedAuthority, Reading, origin_of, parsed_record, source_of
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import Blob, Claims, Owner, Redaction, Source, StoredRecord
from pecia.ingest.encodings import decode_text, is_utf8
from pecia.ingest.interpret import interpret
from pecia.ingest.items import ClaimedFile, Origin
from pecia.mappings.legacy import mapping_named
from pecia.mappings.profiles import ShapesFile, definition
from pecia.mappings.profiles.files import reference_for
from pecia.model import Record
from pecia.model.editable import Editable
from pecia.model.edits import EntityChange

Warn = Callable[[str], None]
Line = TypeVar("Line")


class FileType(NamedTuple):
    """One value of `--to`."""

    suffix: str
    media_type: str = ""  # with one, the server offers each record in it


@dataclass(frozen=True, slots=True)
class ReadOptions:
    profile: str | None = None  # as the user gave it
    encoding: str | None = None
    store: Path | None = None  # its folder, which may hold a library's own tables


@dataclass(frozen=True, slots=True)
class Piece:
    """One record of a file in a format that has no reader of its own in `pecia.ingest.unpack`."""

    origin: Origin
    ordinal: int
    among: int
    original: bytes
    format: str


class Editor(Protocol):
    """The edits of one document, as `Format.patch` gets them."""

    @property
    def entity_changes(self) -> Sequence[EntityChange]: ...

    @property
    def record_graph(self) -> RecordGraph | None:
        """Of a record that has no original."""

    def has_edits(self, record: StoredRecord) -> bool: ...

    def edited(self, record: StoredRecord, stated: Record, interpreted: Record) -> Editable:
        """The record's statements, with the edits made."""

    def reordered(self, record: StoredRecord) -> Callable[[Record, Record], Editable] | None:
        """If new statements have to move among the old ones once they are written, the edit that moves them."""


class Patched(NamedTuple):
    document: bytes
    readings: dict[int, Reading] | None = None  # where the document alone does not give the trees


@dataclass(frozen=True, slots=True)
class Writer:
    """Builds records from their statements. It is sent to worker processes."""

    format: "Format"
    can_mark_private: ClassVar[bool] = False

    def is_own(self, record: StoredRecord) -> bool:
        """Whether this is the record's own format, in which its private parts stay marked."""
        return False

    def write(self, record: Any, linked: Identifiers | None, private: list[str], warn: Warn) -> bytes:
        """`record` is a `RecordGraph`. `linked` are the identifiers that links give, and `private` notes to add."""
        return self.format.write(record.record(), warn)


class Format:
    name: ClassVar[str]  # of its records' `format`, and of the container that they are stored under
    file_types: ClassVar[Mapping[str, FileType]] = {}  # by the value of --to

    record_formats: ClassVar[tuple[str, ...]] = ()  # besides `name`
    containers: ClassVar[tuple[str, ...]] = ()  # besides `name`
    items: ClassVar[tuple[type, ...]] = ()  # the pieces of input that `read` takes, besides `Piece`
    is_text: ClassVar[bool] = False  # its files are decoded, and `split` and `parse` get them in UTF-8
    keeps_original: ClassVar[bool] = True  # or else only triples are stored
    shares_documents: ClassVar[bool] = False  # the records and lists of a file have one document between them
    has_fields: ClassVar[bool] = False  # statements come from tagged fields, and a library system numbers the records
    has_elements: ClassVar[bool] = False  # statements come from TEI's elements, which validation then names
    writes_folder: ClassVar[bool] = True  # or else one file
    keeps_separators: ClassVar[bool] = False  # what a file has before, between and after its records is stored too
    edited_suffix: ClassVar[str] = ""  # of the file that holds an edited document in a backup

    # Reading

    def detect(self, head: bytes, name: str) -> bool:
        """Whether a file is of this format. Formats that look alike are detected by `pecia.ingest.unpack`."""
        return False

    def split(self, data: bytes) -> Iterable[bytes]:
        """The records of a file. Joined, they should give the file."""
        return [data]

    def parse(self, data: bytes, warn: Warn) -> Record:
        """What one record states. Raises `InputError` if it cannot be read."""
        raise NotImplementedError

    def prepare(self, items: Iterable[Any], options: ReadOptions) -> Iterator[Any]:
        """The input of an ingest, with the files of this format cut into pieces that a worker can read alone."""
        for item in items:
            if not (isinstance(item, ClaimedFile) and item.format == self.name):
                yield item
                continue
            problems: list[Problem] = []
            try:
                data = item.original
                if self.is_text and not is_utf8(data):
                    data = decode_text(data, warn_about(item.origin, problems.append), options.encoding).encode()
                pieces = list(self.split(data))
            except InputError as error:
                yield Rejection(item.origin.source, str(error))
            else:
                yield from problems
                yield from (Piece(item.origin, at, len(pieces), data, self.name) for at, data in enumerate(pieces, 1))

    def cost(self, item: Any) -> int:
        """How much work a piece is, in bytes of TEI."""
        return len(item.original)

    def place_of(self, item: Any) -> str:
        """Where a piece stands in its file, for a message."""
        return f"record {item.ordinal}" if isinstance(item, Piece) else ""

    def read(
        self, item: Any, profile: str | None, report: Callable[[Problem], None]
    ) -> Iterator[Reading | ParsedAuthority | Problem | Any]:
        warn = warn_about(item.origin, report, f"record {item.ordinal}, ")
        stated = self.parse(item.original, warn)
        record = interpret(stated, warn)
        source = source_of(item.origin, item.ordinal, self.name, among=item.among)
        fallback = record.root.get("shelfmark") or ""
        yield Reading(parsed_record(record, source, Blob.of(item.original), warn, fallback=fallback), stated, record)

    def shapes(self, profile: str) -> tuple[ShapesFile, ...]:
        """The SHACL shapes that hold only for the records that were read by a profile."""
        return definition(profile).shapes

    # Documents

    def document(self, original: bytes, source: Source, opening: bytes) -> bytes:
        """The document of a record that has not been edited. `opening` is what its file has before the first record."""
        return original

    def item_of(self, document: bytes, source: Source) -> Any:
        return Piece(origin_of(source), source.ordinal, source.among, document, self.name)

    def read_document(self, document: bytes, source: Source) -> dict[int, Reading]:
        """All that is in a document, by its ordinal."""
        found = self.read(self.item_of(document, source), source.profile or None, ignore)
        return {read.parsed.source.ordinal: read for read in found if isinstance(read, Reading)}

    def read_list(self, document: bytes, source: Source, known: Claims) -> Claims:
        """The entries of a stored list, which had the `known` ones."""
        return self.read_document(document, source)[source.ordinal].parsed.claims

    def patch(self, document: bytes, owners: Sequence[Owner], editor: Editor) -> Patched:
        """The document with its edits. Unless a format can do better, the record is written anew."""
        record = only_record(owners)
        return Patched(self.write(self.edited_tree(document, record, editor.edited)[1], ignore))

    def edited_tree(
        self, document: bytes, record: StoredRecord, edit: Callable[[StoredRecord, Record, Record], Editable]
    ) -> tuple[Record, Record]:
        """The record before and after its edits, interpreted."""
        stated, before = self.read_document(document, record.source)[record.source.ordinal].trees()
        return before, interpret(replace(stated, root=edit(record, stated, before).frozen()), ignore)

    def lines(self, document: bytes) -> list[str]:
        """A document as a cataloguer would read it in a diff."""
        return document.decode(errors="replace").splitlines()

    def list_lines(self, document: bytes, source: Source) -> list[str]:
        return Format.lines(self, document)

    def revert(self, now: bytes, before: bytes, after: bytes) -> bytes | None:
        """Undo an earlier change in a document. Return None if a later one touched the same lines."""
        lines = revert_lines(*(document.splitlines(True) for document in (now, before, after)))
        return None if lines is None else b"".join(lines)

    def with_identifiers(self, document: bytes, record: StoredRecord, identifiers: Identifiers) -> bytes:
        """The document with the identifiers that links have given, if it has a place for them."""
        return document

    def redact(
        self, document: bytes, owners: Sequence[Owner], whole: Callable[[int], Record], drafts: list[int]
    ) -> Iterator[tuple[str, Redaction]]:
        """What the public gets of each owner that has private parts. `whole` gives the record of the nth owner."""
        return iter(())

    # Writing

    def unread(self, document: Callable[[], bytes]) -> Iterable[str]:
        """The parts of a document that give no statements, and so are in no record that is built from those."""
        return ()

    def write(self, record: Record, warn: Warn) -> bytes:
        raise NotImplementedError

    def profile_for_writing(self, given: str, to: str) -> str:
        """The reference to the profile that a user has named."""
        raise ExportError(f"{to} has no profiles")

    def is_own_profile(self, given: str, to: str) -> bool:
        """In a conversion, a profile of the format that is written is for the output. Any other is for the input."""
        return False

    def writer(self, to: str, profile: str | None = None, store: Path | None = None) -> Writer:
        return Writer(self)

    def keeps(self, record: StoredRecord, to: str, profile: str | None) -> bool:
        """Whether a record goes out as it came, with its edits, or else is built from its statements."""
        return record.source.container == self.name and not profile

    def file_of(self, records: Sequence[StoredRecord], blob: Callable[[str], bytes]) -> bytes:
        """The file in which these records came, less any others."""
        return b"".join(blob(record.edited or record.original) for record in records)

    def suffix_for(self, source: Source) -> str | None:
        """For a file that goes out as it came: none, unless its name lacks one."""
        return None if PurePosixPath(source.name).suffix else self.file_types[self.name].suffix


def warn_about(origin: Origin, report: Callable[[Problem], None], prefix: str = "") -> Warn:
    """Return a function that reports a message as a problem of this file."""
    return lambda message: report(Problem(origin.source, prefix + message))


def only_record(owners: Sequence[Owner]) -> StoredRecord:
    (record,) = owners
    assert isinstance(record, StoredRecord)
    return record


def revert_lines(now: list[Line], before: list[Line], after: list[Line]) -> list[Line] | None:
    """Undo in `now` the change from `before` to `after`. Return None if those lines have changed again."""
    blocks = SequenceMatcher(None, after, now, autojunk=False).get_matching_blocks()
    result = list(now)
    for op, start, end, low, high in reversed(SequenceMatcher(None, after, before, autojunk=False).get_opcodes()):
        if op != "equal":
            shift = next((j - i for i, j, size in blocks if i <= start and end <= i + size), None)
            if shift is None:
                return None
            result[start + shift : end + shift] = before[low:high]
    return result


def profile_of_family(given: str, to: str, *usual: str) -> str:
    """The reference to a profile, which has to be of the family of one of the `usual` ones."""
    if mapping_named(given):
        raise ExportError(f"{given} is the mapping of a table, and is only for reading")
    reference = reference_for(given)
    if not has_family_of(given, *usual):
        raise ExportError(
            f"{given} is a profile of {definition(reference).family.upper()}, so {to} cannot be written in it"
        )
    return reference


def has_family_of(given: str, *usual: str) -> bool:
    families = {definition(name).family for name in usual}
    return not mapping_named(given) and definition(reference_for(given)).family in families
