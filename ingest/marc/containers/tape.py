"""The bytes of a file that have been read and not yet handed over."""

from collections.abc import Iterator
from typing import IO


class Tape:
    """Records a stream in `spool`, since what lies between two bibliographic records may be of any length."""

    def __init__(self, chunks: Iterator[bytes], spool: IO[bytes]) -> None:
        self._chunks, self._spool = chunks, spool
        self._first = 0  # the place in the stream of the spool's first byte
        self.end = 0

    def __iter__(self) -> "Tape":
        return self

    def __next__(self) -> bytes:
        chunk = next(self._chunks)
        self._spool.seek(self.end - self._first)
        self._spool.write(chunk)
        self.end += len(chunk)
        return chunk

    def between(self, start: int, end: int) -> bytes:
        self._spool.seek(start - self._first)
        return self._spool.read(end - start)

    def forget(self, before: int) -> None:
        """Frees what precedes this place, once that is more than what must be kept."""
        if before - self._first > self.end - before:
            kept = self.between(before, self.end)
            self._spool.seek(0)
            self._spool.truncate()
            self._spool.write(kept)
            self._first = before
