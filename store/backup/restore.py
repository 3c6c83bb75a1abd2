"""`pecia restore`. The backup is unpacked and checked in a staging folder before the store is touched."""

import filecmp
import json
import shutil
import sqlite3
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

from pecia.errors import Problem, StoreError
from pecia.output.atomic import put_in_place
from pecia.output.file_names import RESTORING
from pecia.progress import OnProgress
from pecia.store import Store, migrations
from pecia.store.backup import BackupReport, layout, tables
from pecia.store.backup.archive import Manifest, open_verified, reporting_damage
from pecia.store.backup.documents import read_documents
from pecia.store.backup.layout import ACCOUNTS, BLOBS, FILES, LEDGER
from pecia.store.database import connect
from pecia.store.lock import write_lock
from pecia.store.settings import carry_password


def restore(store: Store, path: Path, overwrite: bool, progress: OnProgress) -> BackupReport:
    folder, staging = store.folder, store.folder / RESTORING
    _refuse_to_replace(store, overwrite)
    with open_verified(path) as (archive, manifest), ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(write_lock(folder))
            _refuse_to_replace(store, overwrite)
            shutil.rmtree(staging, ignore_errors=True)
            held.callback(shutil.rmtree, staging, ignore_errors=True)
            with reporting_damage(path, sqlite3.IntegrityError, sqlite3.ProgrammingError):
                report = BackupReport(path, manifest["created"], manifest["records"])
                report.files = _unpack(archive, manifest, staging)
            _drop_server_ownership(staging, folder)
            carry_password(folder, staging)
            _move_in(staging, folder, report, overwrite)
        except (OSError, sqlite3.Error) as error:
            raise StoreError(f"{path} cannot be restored in {folder}: {error}") from error
    _index(store, report, progress)
    return report


def _refuse_to_replace(store: Store, overwrite: bool) -> None:
    if store.exists() and not overwrite:
        raise StoreError(
            f"there is already a store in {store.folder}. Name another folder with --store, or give --overwrite "
            "to replace all that it holds."
        )


def _unpack(archive: zipfile.ZipFile, manifest: Manifest, staging: Path) -> list[str]:
    staging.mkdir()
    names = [name.removeprefix(FILES) for name in manifest["sha256"] if name.startswith(FILES)]
    for name in names:
        (file := staging / name).parent.mkdir(parents=True, exist_ok=True)
        with archive.open(FILES + name) as packed, file.open("wb") as out:
            shutil.copyfileobj(packed, out)
        file.chmod(manifest["modes"][name] & 0o777 | layout.PRIVATE)
    for database in manifest["databases"].keys() & {LEDGER, ACCOUNTS}:
        about, file = manifest["databases"][database], staging / f"{database}.sqlite"
        file.touch(layout.PRIVATE if database == ACCOUNTS else 0o666)
        with closing(connect(file, isolation_level=None)) as connection:
            connection.execute("BEGIN")
            tables.fill(connection, about["schema"], partial(_rows, archive, database))
            connection.execute(f"PRAGMA user_version = {int(about['version'])}")
            connection.execute("COMMIT")
            if database == LEDGER:
                migrations.migrate(connection, staging.parent)
                migrations.invalidate_index(connection.execute)
                connection.execute("PRAGMA journal_mode = WAL")
    return names


def _rows(archive: zipfile.ZipFile, database: str, table: str) -> Iterator[tables.Row]:
    with archive.open(layout.table_member(database, table)) as lines:
        rows = map(json.loads, lines)
        yield from read_documents(rows, archive) if (database, table) == (LEDGER, BLOBS) else rows


def _drop_server_ownership(staging: Path, folder: Path) -> None:
    """A trial restore beside the live catalogue must not take over the graphs that this has in a SPARQL server."""
    live = None
    if (old := folder / f"{LEDGER}.sqlite").exists():
        with suppress(sqlite3.DatabaseError), closing(connect(old)) as ledger:
            live = ledger.execute("SELECT max(value) FROM state WHERE name = 'catalogue'").fetchone()[0]
    with closing(connect(staging / f"{LEDGER}.sqlite")) as ledger, ledger:
        ledger.execute("DELETE FROM state WHERE name = 'catalogue' AND value IS NOT ?", (live,))


def _move_in(staging: Path, folder: Path, report: BackupReport, overwrite: bool) -> None:
    """The ledger goes last, so a restore that is cut short can be run again as it was given."""
    for name in () if overwrite else report.files:
        if (folder / name).exists() and not filecmp.cmp(staging / name, folder / name, shallow=False):
            raise StoreError(f"{folder / name} differs from the file in the backup. --overwrite replaces it.")
    if others := [
        n for n in layout.users_files(folder) if n not in report.files and not _is_same_file(folder / n, report.path)
    ]:
        listed = ", ".join(others[:5]) + (f" and {len(others) - 5:,} more" if len(others) > 5 else "")
        report.warnings.append(Problem(str(folder), f"files that are not in the backup were left here: {listed}"))
    for name in report.files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        put_in_place(staging / name, folder / name)
    for database in (ACCOUNTS, LEDGER):
        _replace_database(staging / f"{database}.sqlite", folder / f"{database}.sqlite")


def _is_same_file(path: Path, other: Path) -> bool:
    return path.resolve() == other.resolve()


def _replace_database(new: Path, old: Path) -> None:
    if new.exists() and old.exists():
        # As one transaction, which those who have the old one open can follow.
        try:
            with closing(connect(new)) as source, closing(connect(old)) as target:
                source.backup(target)
            return
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError:
            pass  # too damaged for that
    for ending in ("", "-wal", "-shm", "-journal"):
        Path(f"{old}{ending}").unlink(missing_ok=True)
    if new.exists():
        put_in_place(new, old)


def _index(store: Store, report: BackupReport, progress: OnProgress) -> None:
    try:
        with store.change() as change:
            change.index(partial(progress, "Indexing"))
            change.commit()
    except StoreError as error:
        report.warnings.append(Problem("the graph", f"all is restored, but it cannot be queried yet: {error}"))
