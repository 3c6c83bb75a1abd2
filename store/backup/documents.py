"""The ledger's documents in a backup: originals as the files that they were, and the rest inside their table."""

import base64
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import groupby
from pathlib import PurePosixPath
from typing import IO, ClassVar, Protocol

from pecia.errors import StoreError
from pecia.graph.stored import Blob, Source, StoredList, StoredRecord
from pecia.store.backup import tables
from pecia.store.backup.archive import Writer
from pecia.store.backup.layout import BLOBS, LEDGER, make_safe, table_member
from pecia.store.backup.tables import Row
from pecia.store.ledger import Ledger


class FormatTraits(Protocol):
    """What a backup has to know of a format. See `pecia.formats.base.Format`."""

    shares_documents: ClassVar[bool]
    keeps_separators: ClassVar[bool]
    edited_suffix: ClassVar[str]


FormatOf = Callable[[Source], FormatTraits]


def write_documents(ledger: Ledger, writer: Writer, format_of: FormatOf) -> None:
    filed: set[str] = set()
    taken: set[str] = set()
    # A zip file takes one member at a time, so the rows that point into files have to wait.
    with tempfile.TemporaryFile() as pointers:
        for name, digests in _files(ledger, format_of):
            with writer.member(name := _unique_name(make_safe(name), taken)) as file:
                for digest in digests:
                    offset, length = file.size, file.write(_intact(ledger, digest))
                    if digest not in filed:
                        filed.add(digest)
                        pointers.write(
                            tables.line({"digest": digest, "file": name, "offset": offset, "length": length})
                        )
        pointers.seek(0)
        with writer.member(table_member(LEDGER, BLOBS)) as table:
            shutil.copyfileobj(pointers, table)
            for (digest,) in ledger.execute("SELECT digest FROM blobs"):
                if digest not in filed:
                    table.write(tables.line({"digest": digest, **_content(_intact(ledger, digest))}))


def read_documents(rows: Iterable[Row], archive: zipfile.ZipFile) -> Iterator[Row]:
    """The rows as the ledger has them."""
    for name, some in groupby(rows, lambda row: row.get("file")):
        with ExitStack() as held:
            file = held.enter_context(archive.open(name)) if name else None
            for row in some:
                blob = Blob.of(_data(row, file))
                if blob.digest != row["digest"]:
                    raise ValueError(f"{name or table_member(LEDGER, BLOBS)} does not hold document {row['digest']}")
                yield {"digest": blob.digest, "packed": blob.packed}


def _data(row: Row, file: IO[bytes] | None) -> bytes:
    if file:
        file.seek(row["offset"])
        return file.read(row["length"])
    return str(row["text"]).encode() if "text" in row else base64.b64decode(row["base64"])


def _content(data: bytes) -> Row:
    try:
        return {"text": data.decode()}
    except UnicodeError:
        return {"base64": base64.b64encode(data).decode()}


def _intact(ledger: Ledger, digest: str) -> bytes:
    """A backup of what is damaged might replace the last good one."""
    if (data := ledger.intact_blob(digest)) is None:
        raise StoreError(f"document {digest} of the store is damaged, so no backup was written. Run `pecia check`.")
    return data


def _files(ledger: Ledger, format_of: FormatOf) -> Iterator[tuple[str, list[str]]]:
    """The name of each file, and the documents that make it up."""
    for (location, _), group in groupby(ledger.records(), lambda r: (r.source.location, r.source.container)):
        records = list(group)
        name = f"{records[0].description.catalogue}/{records[0].source.name}"
        format = format_of(records[0].source)
        if format.shares_documents:
            yield from _whole_files(name, records)
            continue
        if format.keeps_separators:
            after = ledger.column("SELECT after FROM file_ends WHERE location = ?", location)
            yield f"originals/{name}", [*(digest for r in records for digest in (r.before, r.original)), *after]
        elif records[0].has_original:
            yield f"originals/{name}", [record.original for record in records]
        yield from ((f"edited/{r.path}{format.edited_suffix}", [r.edited]) for r in records if r.edited)
    for listed in ledger.lists():
        yield from _whole_files(f"lists/{listed.name}", [listed])


def _whole_files(name: str, owners: Iterable[StoredRecord | StoredList]) -> Iterator[tuple[str, list[str]]]:
    versions = (pair for owner in owners for pair in (("originals", owner.original), ("edited", owner.edited)))
    return ((f"{folder}/{name}", [digest]) for folder, digest in dict.fromkeys(versions) if digest)


def _unique_name(name: str, taken: set[str]) -> str:
    if name.casefold() in taken:
        path = PurePosixPath(name)
        return _unique_name(str(path.with_stem(f"{path.stem}~{len(taken)}")), taken)
    taken.add(name.casefold())
    return name
