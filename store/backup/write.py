"""`pecia backup`. It reads one snapshot, so it neither waits for a writer nor holds one up."""

import json
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from functools import partial
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import BinaryIO, cast

from pyoxigraph import RdfFormat, serialize

from pecia.errors import ExportError, Problem
from pecia.output import Existing, Output
from pecia.progress import OnProgress
from pecia.store import Store, settings
from pecia.store.backup import BackupReport, layout, tables
from pecia.store.backup.archive import Manifest, Writer
from pecia.store.backup.documents import FormatOf, write_documents
from pecia.store.backup.layout import ACCOUNTS, BLOBS, FILES, LEDGER
from pecia.store.database import connect
from pecia.store.ledger import Ledger
from pecia.store.rdf_export import all_quads


def back_up(store: Store, path: Path, format_of: FormatOf, progress: OnProgress, force: bool = False) -> BackupReport:
    if path.is_dir():
        raise ExportError(f"{path} is not a file, and a backup is one. Name it, such as {path / 'catalogue.zip'}.")
    report = BackupReport(path, datetime.now(UTC).isoformat(timespec="seconds"), 0)
    with ExitStack() as held:
        snapshot = held.enter_context(store.read(with_index=False))  # so it works while a SPARQL server is down
        ledger, done = snapshot.ledger, count(1)
        report.records = ledger.record_count()
        output = held.enter_context(Output(path, force=force))
        # Private, as it may hold passwords. It is not logged, since its content shows whether it may be replaced.
        out = held.enter_context(output.open(partial(_check_older_backup, ledger), records=None, mode=layout.PRIVATE))
        writer = Writer(held.enter_context(zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3)))
        with writer.member("README.txt") as member:
            member.write(layout.README.encode())
        write_documents(ledger, writer, format_of)
        databases = {LEDGER: _write_tables(LEDGER, ledger.execute, writer), **_write_accounts(store.folder, writer)}
        with writer.member(layout.GRAPH) as member:
            quads = all_quads(snapshot, None, lambda: progress("Backing up", next(done), report.records))
            serialize(quads, cast(BinaryIO, member), RdfFormat.N_QUADS)
        modes = _write_files(store.folder, writer, report)
        about = {"created": report.date, "base": snapshot.base, "records": report.records}
        writer.finish({**about, "databases": databases, "modes": modes})
    return report


def _check_older_backup(ledger: Ledger, old: Existing) -> str | None:
    """A backup may replace an older one of the same catalogue."""
    if not _is_backup(old.path):
        return "it is no backup of pecia's"
    with zipfile.ZipFile(old.path) as archive:

        def rows(table: str) -> Iterator[tables.Row]:
            with archive.open(layout.table_member(LEDGER, table)) as lines:
                yield from map(json.loads, lines)

        try:
            changes = {(row["number"], row["time"]) for row in rows("changes")}
            originals = {row["path"]: row["original"] for row in rows("records")}
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError):
            return "it is a damaged backup"
        keeps_removed = layout.table_member(LEDGER, "former_records") in archive.namelist()
    is_known = "SELECT 1 FROM records WHERE path = ? UNION ALL SELECT 1 FROM blobs WHERE digest = ?"
    known = [bool(ledger.value(is_known, *record)) for record in originals.items()]
    if known and not any(known):
        return "it is the backup of another catalogue"
    if keeps_removed and not all(known):  # in format 1, a record that was removed left no trace
        return "it is a backup with records that this store lacks"
    if changes - set(ledger.execute("SELECT number, time FROM changes")):
        return "it is a backup with changes that this store lacks"
    return None


def _write_tables(database: str, execute: tables.Execute, writer: Writer) -> Manifest:
    for table in tables.names(execute):
        if (database, table) != (LEDGER, BLOBS):
            with writer.member(layout.table_member(database, table)) as member:
                for row in tables.rows(execute, table):
                    member.write(tables.line(row))
    return {"version": execute("PRAGMA user_version").fetchone()[0], "schema": tables.schema(execute)}


def _write_accounts(folder: Path, writer: Writer) -> Manifest:
    if not (path := folder / f"{ACCOUNTS}.sqlite").exists():
        return {}
    with closing(connect(path, isolation_level=None)) as accounts:
        accounts.execute("BEGIN")
        return {ACCOUNTS: _write_tables(ACCOUNTS, accounts.execute, writer)}


def _write_files(folder: Path, writer: Writer, report: BackupReport) -> dict[str, int]:
    modes: dict[str, int] = {}
    for name in layout.users_files(folder):
        path = folder / name
        if path.resolve() == report.path.resolve() or _is_unfinished(name) or _is_backup(path):
            continue
        kept = layout.make_safe(name)
        while kept in modes:
            kept += "~"
        if kept != name:
            report.warnings.append(Problem(kept, "its name has been changed to one that can be restored"))
        with _open_file(folder, name, report) as file, writer.member(FILES + kept) as member:
            shutil.copyfileobj(file, member)
        modes[kept] = path.stat().st_mode & 0o777
    report.files = list(modes)
    return modes


def _open_file(folder: Path, name: str, report: BackupReport) -> BinaryIO:
    """Backups get copied around, so the password of a SPARQL server is left out."""
    if name == settings.FILE and (text := settings.without_password(folder)) is not None:
        message = f"its password is left out. After a restore, put it back or set {settings.PASSWORD_VARIABLE}."
        report.warnings.append(Problem(name, message))
        return BytesIO(text.encode())
    return (folder / name).open("rb")


def _is_unfinished(name: str) -> bool:
    return any(part.startswith(".") and part.endswith(".part") for part in name.split("/"))


def _is_backup(path: Path) -> bool:
    """Backups that are kept in the store's folder would double in size each time."""
    try:
        with zipfile.ZipFile(path) as archive:
            return {layout.MANIFEST, layout.table_member(LEDGER, BLOBS)} <= set(archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
