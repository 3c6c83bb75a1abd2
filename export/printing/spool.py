"""The words of a book wait in a temporary file, so that memory holds only what is needed to sort and index it."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import IO, Generic, TypeVar

from pecia.batches import in_batches
from pecia.export.printing.blocks import CatalogueEntry, IndexTerm

Item = TypeVar("Item")
_ITEMS_AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class Spooled(Generic[Item]):
    """Items that can be read as often as is needed, while their spool is open."""

    file: IO[bytes]
    start: int
    end: int

    def __bool__(self) -> bool:
        return self.start < self.end

    def __iter__(self) -> Iterator[Item]:
        position = self.start
        while position < self.end:
            self.file.seek(position)
            items: list[Item] = pickle.load(self.file)
            position = self.file.tell()
            yield from items


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(prefix="pecia-")  # noqa: SIM115
        self._end = 0
        self._index_terms: dict[IndexTerm, IndexTerm] = {}  # many entries give the same

    def close(self) -> None:
        self._file.close()

    def keep(self, items: Iterable[Item]) -> Spooled[Item]:
        """Making the items may read from this spool, but must not add to it."""
        start = self._end
        for some in in_batches(items, _ITEMS_AT_ONCE):
            self._file.seek(self._end)
            self._end += self._file.write(pickle.dumps(some, pickle.HIGHEST_PROTOCOL))
        return Spooled(self._file, start, self._end)

    def entry(self, entry: CatalogueEntry, more_terms: Iterable[IndexTerm] = ()) -> CatalogueEntry:
        """The same entry, with its words in the spool."""
        index_terms = tuple(self._index_terms.setdefault(term, term) for term in {*entry.index_terms, *more_terms})
        return replace(
            entry, blocks=self.keep(entry.blocks), index_terms=index_terms, citations=self.keep(entry.citations)
        )
