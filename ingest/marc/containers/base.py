"""What every container does, and the means that they share."""

import codecs
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from pecia.errors import InputError
from pecia.ingest.marc.encodings import Charset, Warn
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.marc.record import MarcRecord


@dataclass(frozen=True, slots=True)
class Piece:
    """The bytes of one record, and the line of the file on which they begin."""

    data: bytes
    line: int = 1


class NotBibliographicError(InputError):
    """The container itself marks a record as "deleted", "holdings" or "authority". The text is that word."""


class Container(ABC):
    """Reads one file. Cutting and parsing are apart, so that a broken record spoils no other."""

    name: ClassVar[str]
    leader_tells_encoding: ClassVar[bool] = False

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
        """The record as it stands, not yet tidied. Raises `InputError` if it cannot be read."""


def check_size(size: int) -> None:
    if size > RECORD_BYTES:
        raise InputError(f"a record is over the limit of {RECORD_BYTES // MEGABYTE} MB; the rest of the file is unread")


def split_after(chunks: Iterator[bytes], terminator: bytes) -> Iterator[bytes]:
    """The stream in parts that each end with the one byte `terminator`, but perhaps the last."""
    pending = bytearray()
    for chunk in chunks:
        *ended, rest = chunk.split(terminator)
        for part in ended:
            check_size(len(pending) + len(part))
            yield bytes(pending) + part + terminator
            pending.clear()
        pending += rest
        check_size(len(pending))
    if pending:
        yield bytes(pending)


def lines_of(chunks: Iterator[bytes], head: bytes) -> Iterator[tuple[int, bytes]]:
    """Numbered lines, with their ends. Files that were joined have byte-order marks in their middle too."""
    ending = b"\r" if b"\r" in head and b"\n" not in head.rstrip() else b"\n"
    for number, line in enumerate(split_after(chunks, ending), 1):
        yield number, line.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")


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
