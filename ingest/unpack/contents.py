"""Opening one file, through any layers of archives, down to its records."""

import os
import re
import tempfile
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import IO

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.encodings import Charset, wide_encoding_of
from pecia.ingest.items import (
    RDF_SYNTAXES,
    AuthorityItem,
    ClaimedFile,
    FileEnd,
    GraphFile,
    MarcItem,
    Origin,
    PccItem,
    TableFile,
    TeiDocument,
)
from pecia.ingest.marc.containers import Display, read_records
from pecia.ingest.streams import ArchiveBombError, Meter, peek, stream_as_utf8
from pecia.ingest.unpack import archives, backups
from pecia.ingest.unpack.detection import Pcc, Table, Tei, Unreadable, detect
from pecia.ingest.unpack.documents import read_pcc_items, read_tei
from pecia.ingest.unpack.strays import Strays, is_ignored
from pecia.limits import MEGABYTE
from pecia.output.file_names import printable

Claim = Callable[[bytes, str], str | None]
"""From the head and the name of a file, the name of a format that takes it for its own."""
Item = ClaimedFile | TeiDocument | PccItem | MarcItem | AuthorityItem | FileEnd | TableFile | GraphFile | Problem

_MAX_LAYERS = 12
_SMALL_GRAPH = 4 * MEGABYTE
_DISPLAY = "skipped as a display of the records in the file of the same name; to read it, name it by itself"
_COMPRESSION_SUFFIX = re.compile(r"\.(?:gz|bz2|xz)$", re.IGNORECASE)


def stem_of(origin: Origin) -> str:
    return re.sub(r"\.\w+$", "", origin.location)


@dataclass(frozen=True, slots=True)
class Opener:
    """Opens the one file on disk that `meter` watches."""

    meter: Meter
    strays: Strays
    charset: Charset | None
    stems: Counter[str]  # of the files on disk, and of the members of archives so far
    claim: Claim

    def open(self, origin: Origin, *, named: bool) -> Iterator[Item]:
        try:
            yield from self._read(self.meter.chunks(), origin, named, layers=0)
        except (InputError, ArchiveBombError) as error:
            yield Rejection(origin.source, str(error))

    def _read(self, chunks: Iterator[bytes], origin: Origin, named: bool, layers: int) -> Iterator[Item]:
        if layers > _MAX_LAYERS:
            raise InputError(f"archives are nested beyond the limit of {_MAX_LAYERS} layers")
        head, chunks = peek(chunks)
        if content := archives.decompressed(head, chunks, self.meter):
            inner = replace(origin, name=_COMPRESSION_SUFFIX.sub("", origin.name))
            yield from self._read(content, inner, named, layers + 1)
            deque(content, maxlen=0)  # the checksum is at the end
        elif archives.is_tar(head):
            members = partial(backups.without_backups, archives.tar_members(chunks, self.meter))
            yield from self._read_members(members, origin, named, layers)
        elif archives.is_zip(head):
            yield from self._read_zip(chunks, origin, named, layers)
        else:
            yield from self._read_plain(head, chunks, origin, named, layers)

    def _read_zip(self, chunks: Iterator[bytes], origin: Origin, named: bool, layers: int) -> Iterator[Item]:
        if layers == 0 and self.meter.file.seekable():
            yield from self._read_zip_file(self.meter.file, origin, named, layers)
            return
        with tempfile.TemporaryFile() as copy:  # a zip file's directory is at its end
            copy.writelines(chunks)
            yield from self._read_zip_file(copy, origin, named, layers)

    def _read_zip_file(self, file: IO[bytes], origin: Origin, named: bool, layers: int) -> Iterator[Item]:
        try:
            yield from self._read_members(partial(archives.zip_members, file, self.meter), origin, named, layers)
        except archives.WorkbookError:
            file.seek(0)
            yield TableFile(origin, file.read(), "xlsx", named)
        except archives.OfficeDocumentError as error:
            yield from self._refuse(Unreadable(str(error), stray=True), origin, named)

    def _read_members(
        self, members: Callable[[set[str]], Iterator[backups.Member]], archive: Origin, named: bool, layers: int
    ) -> Iterator[Item]:
        empty = True
        skipped: set[str] = set()  # the folders of backups
        for path, chunks in members(skipped):
            empty = False
            steps = [step for step in printable(path).split("/") if step not in ("", ".")]
            inside = "/".join(steps)
            name = inside if named else f"{archive.name}/{inside}"
            origin = Origin(f"{archive.source}/{inside}", name, f"{archive.location}/{inside}")
            if any(map(is_ignored, steps)):
                self.strays.add(origin.source, origin.name)
                continue
            self.stems[stem_of(origin)] += 1
            try:
                yield from self._read(chunks, origin, False, layers + 1)
            except InputError as error:
                yield Rejection(origin.source, str(error))
        if skipped:
            yield from self._refuse(Unreadable(backups.ADVICE, stray=True), archive, named and empty)
        elif empty:
            yield from self._refuse(Unreadable("the archive is empty", stray=True), archive, named)

    def _read_graph(
        self, chunks: Iterator[bytes], origin: Origin, syntax: str, named: bool, layers: int
    ) -> Iterator[Item]:
        if layers == 0 and self.meter.file.seekable() and os.fstat(self.meter.file.fileno()).st_size > _SMALL_GRAPH:
            yield GraphFile(origin, self.meter.file, syntax, named)
            return
        with tempfile.SpooledTemporaryFile(_SMALL_GRAPH) as copy:
            for chunk in chunks:  # `writelines` would hold them all before it turns to the disk
                copy.write(chunk)
            is_small = copy.tell() <= _SMALL_GRAPH
            copy.seek(0)
            yield TableFile(origin, copy.read(), syntax, named) if is_small else GraphFile(origin, copy, syntax, named)

    def _read_plain(
        self, head: bytes, chunks: Iterator[bytes], origin: Origin, named: bool, layers: int
    ) -> Iterator[Item]:
        if claimed := self.claim(head, origin.name):
            yield ClaimedFile(origin, b"".join(chunks), claimed)
            return
        if wide := wide_encoding_of(head, self.charset):
            head = head.decode(wide, "replace").encode().ljust(len(head))
        found = detect(head, origin.name)
        if isinstance(found, Tei):
            yield from read_tei(chunks, origin, self.charset)
        elif isinstance(found, Pcc):
            yield from read_pcc_items(chunks, origin, self.charset)
        elif isinstance(found, Table) and found.syntax in RDF_SYNTAXES:
            yield from self._read_graph(chunks, origin, found.syntax, named, layers)
        elif isinstance(found, Table):
            yield TableFile(origin, b"".join(chunks), found.syntax, named)
        elif isinstance(found, Unreadable):
            yield from self._refuse(found, origin, named)
        elif found is Display and not named and self.stems[stem_of(origin)] > 1:
            yield Problem(origin.source, _DISPLAY)
        else:
            yield from read_records(
                found(head), stream_as_utf8(chunks, wide) if wide else chunks, origin, self.charset, wide
            )

    def _refuse(self, found: Unreadable, origin: Origin, named: bool) -> Iterator[Rejection]:
        if found.stray and not named:
            self.strays.add(origin.source, origin.name)
        else:
            yield Rejection(origin.source, found.cause)
