"""Streams of byte chunks: peeking, counting and recoding, without holding a file in memory."""

import codecs
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO

from pecia.errors import InputError, PeciaError
from pecia.limits import ARCHIVE_EXPANSION, MEGABYTE

CHUNK = 64 * 1024
_USUAL_EXPANSION = 30
ARCHIVE_FAULTS = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)


class ArchiveBombError(PeciaError):
    """Not an `InputError`: it ends the whole file, however deep the member in which it is met."""

    def __init__(self) -> None:
        super().__init__(f"the archive expands beyond the limit of {ARCHIVE_EXPANSION} times its size")


class Meter:
    """Counts the bytes read from a file and those expanded from it, for progress and to stop archive bombs."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.consumed = 0
        self._expanded = 0

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.file.read(CHUNK):
            self.consumed += len(chunk)
            yield chunk

    def expanded(self, read: Callable[[int], bytes]) -> Iterator[bytes]:
        """The output of a decompressor."""
        for chunk in chunks_of(read):
            self._expanded += len(chunk)
            if self._expanded > max(ARCHIVE_EXPANSION * self.consumed, MEGABYTE):
                raise ArchiveBombError
            yield chunk

    def read_ahead(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Expanding is much quicker than parsing, so what looks like a bomb is expanded until that is known."""
        held: list[bytes] = []
        size = 0
        try:
            for chunk in chunks:
                held.append(chunk)
                size += len(chunk)
                unpacked = max(self.consumed - CHUNK, CHUNK // 8)  # the last chunk may be hardly begun
                if self._expanded <= _USUAL_EXPANSION * unpacked or size > ARCHIVE_EXPANSION * CHUNK:
                    yield from held
                    held, size = [], 0
        except InputError:
            yield from held
            raise
        yield from held


class ChunkFile(io.RawIOBase):
    """Chunks, for a library that wants a file."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        self._rest = self._rest or memoryview(next(filter(None, self._chunks), b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def as_file(chunks: Iterator[bytes]) -> IO[bytes]:
    return io.BufferedReader(ChunkFile(chunks))


def chunks_of(read: Callable[[int], bytes]) -> Iterator[bytes]:
    """What can be read of an archive or one of its members, then an `InputError` if it is damaged."""
    try:
        while chunk := read(CHUNK):
            yield chunk
    except ARCHIVE_FAULTS as error:
        raise damaged(error) from None


def damaged(error: Exception) -> InputError:
    return InputError(f"the archive is damaged or cut short: {error}")


def peek(chunks: Iterator[bytes], size: int = 0) -> tuple[bytes, Iterator[bytes]]:
    """The head of a stream, and the stream from its beginning. An error met in the head is raised after it."""
    head = b""
    fault = None
    try:
        while len(head) < (size or CHUNK) and (chunk := next(chunks, None)) is not None:
            head += chunk
    except InputError as error:
        if not head:
            raise
        fault = error

    def whole() -> Iterator[bytes]:
        yield head
        if fault:
            raise fault
        while (chunk := next(chunks, None)) is not None:  # `yield from` would close the stream along with this view
            yield chunk

    return head, whole()


def stream_as_utf8(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except UnicodeDecodeError:
        raise InputError(f"the file is damaged or cut short: its bytes are not valid {encoding}") from None
