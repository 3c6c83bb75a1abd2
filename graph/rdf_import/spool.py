"""Sorts the triples of a file by record, in temporary files, so that memory does not grow with the file."""

import marshal
import re
import tempfile
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO

from pecia import iris
from pecia.batches import in_batches
from pecia.errors import InputError
from pecia.graph.rdf_import.syntax import nquad_lines
from pecia.graph.rdf_import.values import GROUPS
from pecia.graph.terms import MS, TYPE
from pecia.limits import MEGABYTE
from pecia.model import DESCRIPTIONS, EntityKind

_ENTITY = re.compile(rf"(.*?/)(?:{'|'.join(GROUPS)})(?:/[^/]+){{1,3}}")
_SIGNS_OF_RECORD = (f"<{MS}describes>", *(f"<{TYPE}> <{MS}{name}>" for name in ("Record", *DESCRIPTIONS)))
_SIGNS = (*_SIGNS_OF_RECORD, *(f"<{TYPE}> <{MS}{kind}>" for kind in EntityKind))
_LINES_IN_BATCH = 20_000
_BUFFER = 16 * MEGABYTE

_Record = tuple[str, str]  # a base and a path


@dataclass(frozen=True, slots=True)
class RecordText:
    """What a file says of one record and of all that is in it."""

    base: str
    path: str
    nquads: str
    error: str = ""  # of a line about it that cannot be parsed


class Spool:
    """It takes two passes, because only the whole file shows which base IRIs it has."""

    def __init__(self) -> None:
        self._unsorted, self._sorted = (tempfile.TemporaryFile(prefix="pecia-") for _ in range(2))  # noqa: SIM115
        self._batch_sizes: list[int] = []
        self._records: dict[_Record, array[int]] = {}  # in the file's order; the offset and size of each piece
        self._entity_bases: Counter[str] = Counter()
        self._broken_records: dict[_Record, str] = {}
        self.broken: dict[str, str] = {}  # the error of each subject that has a broken line
        self.stray_lines: list[str] = []  # the errors of lines that hold no triple
        self.outside: dict[str, str] = {}  # the N-Quads of each subject that is in no record

    def close(self) -> None:
        self._unsorted.close()
        self._sorted.close()

    def fill(self, file: IO[bytes], syntax: str) -> Iterator[int]:
        """Gives the position in the file from time to time. Raises if an error of syntax may touch any record."""
        if syntax == "jsonld":
            try:  # only a stream is read in little memory, but other programs do not keep to its order of keys
                yield from self._write(nquad_lines(file, syntax, self._note_error, as_stream=True), file)
                return
            except InputError:
                self._unsorted.seek(0)
                self._batch_sizes.clear()
        yield from self._write(nquad_lines(file, syntax, self._note_error), file)

    def _note_error(self, subject: str | None, error: str) -> None:
        if subject:
            self.broken.setdefault(subject, error)
        else:
            self.stray_lines.append(error)

    def _write(self, lines: Iterable[str], file: IO[bytes]) -> Iterator[int]:
        for batch in in_batches(map(self._note_subject, lines), _LINES_IN_BATCH):
            by_subject: defaultdict[str, list[str]] = defaultdict(list)
            for subject, rest in batch:
                by_subject[subject].append(rest)
            self._batch_sizes.append(self._unsorted.write(marshal.dumps(dict(by_subject))))
            yield file.tell()

    def _note_subject(self, line: str) -> tuple[str, str]:
        subject, _, rest = line.partition(" ")
        if rest.startswith(_SIGNS):
            if not rest.startswith(_SIGNS_OF_RECORD):
                self._entity_bases.update(found[1] for found in [_ENTITY.fullmatch(subject[1:-1])] if found)
            elif record := iris.base_and_path(subject[1:-1]):
                self._records.setdefault(record, array("q"))
        return subject, rest

    @property
    def bases(self) -> list[str]:
        """There are several where the exports of several stores were joined; none if the file is not ours."""
        of_records = sorted({base for base, _ in self._records}, key=len, reverse=True)
        return of_records or [base for base, _ in self._entity_bases.most_common(1)]

    def sort(self) -> None:
        record_of = partial(self._record_of, self.bases)
        buffer: defaultdict[_Record, list[str]] = defaultdict(list)
        outside: defaultdict[str, list[str]] = defaultdict(list)
        buffered = 0
        self._unsorted.seek(0)
        for size in self._batch_sizes:
            for subject, rests in marshal.loads(self._unsorted.read(size)).items():
                nquads, iri = f"{subject} " + f" .\n{subject} ".join(rests) + " .\n", subject.strip("<>")
                record = record_of(iri)
                (buffer[record] if record else outside[iri]).append(nquads)
            if (buffered := buffered + size) > _BUFFER:
                self._flush(buffer)
                buffered = 0
        self._flush(buffer)
        self._unsorted.close()
        self.outside = {iri: "".join(texts) for iri, texts in outside.items()}
        for iri in list(self.broken):
            if record := record_of(iri):
                self._broken_records.setdefault(record, self.broken.pop(iri))

    def _record_of(self, bases: list[str], iri: str) -> _Record | None:
        for base in bases:
            found = iris.in_record(base, iri) if iri.startswith(base) else None
            if found and (base, found.path) in self._records:
                # Nothing lies below the IRI of a record itself, so such a subject is the user's own.
                is_inside = not found.is_record if found.part else not iri.endswith("/")
                return (base, found.path) if is_inside else None
        return None

    def _flush(self, buffer: dict[_Record, list[str]]) -> None:
        for record, texts in buffer.items():
            self._records[record].extend((self._sorted.tell(), self._sorted.write("".join(texts).encode())))
        buffer.clear()

    def record_texts(self) -> Iterator[RecordText]:
        for record, pieces in self._records.items():
            texts = []
            for offset, size in zip(pieces[::2], pieces[1::2], strict=True):
                self._sorted.seek(offset)
                texts.append(self._sorted.read(size).decode())
            yield RecordText(*record, "".join(texts), self._broken_records.get(record, ""))
