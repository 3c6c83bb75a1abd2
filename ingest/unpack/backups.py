"""Recognising a pecia backup among other files. Read as records, it would publish drafts and revive removed books."""

import tempfile
from collections.abc import Iterable, Iterator

from pecia.errors import InputError

MARK = "ledger/blobs.jsonl"
CONTENTS = ("originals", "edited", "graph.nq", "ledger", "accounts", "files", "manifest.json", "README.txt")
ADVICE = (
    "a pecia backup, which is not ingested. `pecia restore FILE.zip` brings back the catalogue. "
    "To read only its records, drafts among them, unpack it and ingest the folder originals."
)

Member = tuple[str, Iterator[bytes]]


def backup_folders(names: Iterable[str]) -> set[str]:
    """Where backups lie unpacked among the members of an archive. Each is empty, or ends with a slash."""
    return {name.removesuffix(MARK) for name in names if f"/{name}".endswith(f"/{MARK}")}


def possible_folders(name: str) -> set[str]:
    """The folders of which one would have to hold a backup, for this member to be part of it."""
    steps = name.split("/")
    return {"".join(f"{step}/" for step in steps[:at]) for at, step in enumerate(steps) if step in CONTENTS}


def without_backups(members: Iterator[Member], skipped: set[str]) -> Iterator[Member]:
    """For a tar file, which has no list of members: those in doubt wait until its end. Adds folders to `skipped`."""
    waiting: list[tuple[str, int, int]] = []
    damage = None
    with tempfile.TemporaryFile() as spool:

        def read(start: int, end: int) -> Iterator[bytes]:
            spool.seek(start)
            while chunk := spool.read(min(end - spool.tell(), 1 << 16)):
                yield chunk

        try:
            for name, chunks in members:
                if possible_folders(name):
                    start = spool.tell()
                    spool.writelines(chunks)
                    waiting.append((name, start, spool.tell()))
                else:
                    yield name, chunks
        except InputError as error:
            damage = error
        skipped |= backup_folders(name for name, _, _ in waiting)
        yield from ((name, read(start, end)) for name, start, end in waiting if not possible_folders(name) & skipped)
    if damage:
        raise damage
