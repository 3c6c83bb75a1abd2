"""Making sure that files are on the disk, so that a power cut cannot leave a name without its content."""

import os
from contextlib import suppress
from pathlib import Path


def sync_file(path: Path) -> None:
    # Windows flushes only a file that is open for writing.
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_names(folder: Path) -> None:
    with suppress(OSError):  # Windows, and some network file systems, cannot be asked
        sync_file(folder)


def sync_folder(folder: Path) -> None:
    """Its files, their names, and its own name."""
    for file in folder.iterdir():
        with suppress(FileNotFoundError):
            sync_file(file)
    sync_names(folder)
    sync_names(folder.parent)


def put_in_place(finished: Path, path: Path) -> None:
    sync_file(finished)
    finished.replace(path)
    sync_names(path.parent)
