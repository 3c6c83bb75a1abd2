"""The layout of a backup, and which files of a store's folder go into one."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from pecia.output.file_names import is_users

FORMAT, VERSION = "pecia-backup", 1
MANIFEST, GRAPH, FILES = "manifest.json", "graph.nq", "files/"
LEDGER, ACCOUNTS = "ledger", "accounts"  # each is a SQLite file in the store, and a folder of tables in a backup
BLOBS = "blobs"  # the ledger's table of documents
PRIVATE = 0o600

_UNSAFE = re.compile(r"[\\\x00-\x1f\ud800-\udfff]|^.:" + ("|:" if os.name == "nt" else ""))

README = """\
This is a backup of a catalogue that was kept with pecia. `pecia restore THIS-FILE --store FOLDER` brings it back.
It can also be read without pecia. All that pecia itself wrote here is in UTF-8.

manifest.json   The version of this layout, the SHA-256 of every other file, and each database's schema in SQL.
originals/      The files as they were ingested. A MARC file is put together from the records that the store holds.
edited/         Those that have been edited, as they now stand. A MARC record is JSON: the leader, then each field
                as [tag, indicators, subfields, value].
graph.nq        The whole graph as N-Quads, with drafts. It follows from the rest.
ledger/         One file of JSON Lines for each table: an object a row.
                  records, lists       what the catalogue holds, and the file that each came from
                  changes, revisions   the history of edits
                  former_records       the records that were replaced or removed
                  decisions            links that were proposed, accepted or rejected
                  blobs                the documents that other tables name by digest (half a SHA-256). The content
                                       is "text", "base64", or the "length" bytes at "offset" in a "file" here.
                A value that JSON lacks is {"base64": ...} or {"real": "inf"}.
accounts/       Users, with hashes of their passwords and tokens. Keep this backup private.
files/          pecia.toml, and every other file that lay in the catalogue's folder.
"""


def table_member(database: str, table: str) -> str:
    return f"{database}/{table}.jsonl"


def is_safe(name: str) -> bool:
    """Whether a name stays below the folder in which it is unpacked."""
    return all(part not in ("", ".", "..") and not _UNSAFE.search(part) for part in name.split("/"))


def make_safe(name: str) -> str:
    return "/".join(_UNSAFE.sub("_", part) for part in name.split("/") if part not in ("", ".", "..")) or "_"


def users_files(folder: Path, below: str = "", within: tuple[Path, ...] = ()) -> Iterator[str]:
    """Links are followed, since what they lead to may be gone when the backup is needed."""
    here = (folder / below).resolve()
    if not any(outer.is_relative_to(here) for outer in within):
        for name in filter(is_users, sorted(below + entry.name for entry in here.iterdir())):
            if (folder / name).is_dir():
                yield from users_files(folder, f"{name}/", (*within, here))
            elif (folder / name).is_file():
                yield name
