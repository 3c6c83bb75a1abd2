"""The base class of containers, and helpers for cutting records and fields."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from pecia.errors import InputError
from pecia.ingest.encodings import Charset, Warn
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.marc.record import MarcRecord

TOO_LARGE = f"the record is over the limit of {RECORD_BYTES // MEGABYTE} MB"
EXCERPT = 4096  # what is kept of a record that is too large, to name it


@dataclass(frozen=True, slots=True)
class Piece:
    """The bytes of one record, and the offset and line at which they begin in the file."""

    data: bytes
    start: int = 0
    line: int = 1
    too_large: bool = False  # if so, `data` is only its beginning

    @property
    def end(self) -> int:
        return self.start + len(self.data)


class DeletedRecordError(InputError):
    """The container itself marks a record as deleted, and gives none of it."""


class Container(ABC):
    """Reads one file. Cutting and parsing are apart, so that a broken record spoils no other."""

    name: ClassVar[str]
    leader_declares_encoding: ClassVar[bool] = False

    def __init__(self, head: bytes) -> None:
        self.head = head
        self.declared_encoding: str | None = None

    @staticmethod
    @abstractmethod
    def recognises(head: bytes) -> bool:
        """Whether a file that begins with `head` is in this container."""

    @abstractmethod
    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        """Each record's bytes. Raises `InputError` for a fault of the file as a whole."""

    @abstractmethod
    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        """The record as it stands, not yet normalised. Raises `InputError` if it cannot be read."""


def split_after(chunks: Iterator[bytes], terminator: bytes) -> Iterator[Piece]:
    """The stream in parts that each end with the one byte `terminator`, but perhaps the last."""
    pending = bytearray()
    start = size = 0
    for chunk in chunks:
        *ended, rest = chunk.split(terminator)
        for part in ended:
            size += len(part) + 1
            yield Piece(bytes(pending) + part + terminator, start, too_large=size > RECORD_BYTES)
            pending.clear()
            start, size = start + size, 0
        pending += rest
        size += len(rest)
        if size > RECORD_BYTES:
            del pending[EXCERPT:]
    if pending:
        yield Piece(bytes(pending), start, too_large=size > RECORD_BYTES)


def in_field(tag: str, warn: Warn) -> Warn:
    return lambda message: warn(f"field {tag}: {message}")


def subfields_of(tag: str, content: str, delimiter: str, warn: Warn) -> tuple[tuple[str, str], ...]:
    """Cuts the part of a field that follows its indicators."""
    loose, *parts = content.split(delimiter)
    subfields = tuple([(part[:1], part[1:]) for part in parts])
    if loose.strip():
        warn(f"field {tag}: text outside any subfield was read as $a")
        return (("a", loose), *subfields)
    return subfields


def is_control(tag: str, content: str, delimiter: str) -> bool:
    """Local systems have control fields with lettered tags, and COMARC has subfields in 001."""
    return delimiter not in content[:4] if tag.startswith("00") else delimiter not in content and not tag.isdigit()
