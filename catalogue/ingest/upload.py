"""Ingests the files that a cataloguer has sent to the server."""

import re
import shutil
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from pecia.catalogue.ingest.run import ingest
from pecia.catalogue.reports import IngestReport
from pecia.catalogue.validation import validate
from pecia.errors import InputError
from pecia.output.file_names import Folder
from pecia.progress import no_progress
from pecia.store import Store

_LONGEST_NAME = 200  # bytes


def ingest_uploads(
    store: Store,
    files: Iterable[tuple[str, BinaryIO]],
    user: str,
    *,
    draft: bool,
    overwrite: bool,
    profile: str | None,
    encoding: str | None,
) -> tuple[IngestReport, list[str]]:
    """Takes the name and content of each file. Gives the report, and the paths of the records that were read."""
    if profile and not re.fullmatch(r"[\w-]+", profile):  # anything else would name a file of the server
        raise InputError("A profile must be given by its name.")
    with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary).resolve()
        report, read = ingest(
            store,
            _save_files(files, Folder(folder)),
            profile or None,
            encoding or None,
            no_progress,
            user=user,
            overwrite=overwrite,
            as_drafts=draft,
            labels={folder: f"uploads/{user}"},
        )
    if read:
        with store.read() as snapshot:
            report.validation = validate(snapshot, read, partial(no_progress, "Validating"))
    return report, read


def _save_files(files: Iterable[tuple[str, BinaryIO]], folder: Folder) -> list[Path]:
    paths = []
    for sent_name, content in files:
        name = PurePosixPath(sent_name.replace("\\", "/")).name
        paths.append(folder.place(name.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore")))
        with paths[-1].open("wb") as out:
            shutil.copyfileobj(content, out)
    return paths
