"""The write lock of a store. The operating system releases it when its process ends, however that happens."""

import getpass
import logging
import os
import platform
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from pecia.errors import StoreError

LOCK, HOLDER = "write.lock", "write.holder"  # two files, since Windows lets nobody read one that is locked
_WAIT_SECONDS = 20
_SILENT_SECONDS = 1.0
_LONGEST_COMMAND = 100


@contextmanager
def write_lock(folder: Path) -> Iterator[None]:
    lock, seconds = FileLock(folder / LOCK), _wait_seconds()
    try:
        try:
            lock.acquire(min(seconds, _SILENT_SECONDS))
        except Timeout:
            if seconds <= _SILENT_SECONDS:
                raise
            logging.getLogger("pecia").warning(f"Waiting up to {seconds:g} s: the store is held by {_holder(folder)}.")
            lock.acquire(seconds - _SILENT_SECONDS)
    except Timeout:
        raise StoreError(
            f"the store in {folder} is locked by {_holder(folder)}. Try again when that has finished, "
            "or set PECIA_WAIT to the seconds that a command should wait."
        ) from None
    try:
        with suppress(OSError):
            (folder / HOLDER).write_text(_this_process(), encoding="utf-8", errors="replace")
        yield
    finally:
        with suppress(OSError):
            (folder / HOLDER).unlink()
        lock.release()


def _wait_seconds() -> float:
    wanted = os.environ.get("PECIA_WAIT", "").strip()
    if wanted and not re.fullmatch(r"\d+(\.\d*)?", wanted):
        raise StoreError(f'PECIA_WAIT must be a number of seconds, not "{wanted}"')
    return float(wanted or _WAIT_SECONDS)


def _holder(folder: Path) -> str:
    with suppress(OSError):
        if note := (folder / HOLDER).read_text(encoding="utf-8", errors="replace"):
            return note
    return "another pecia command"


def _this_process() -> str:
    program = Path(sys.argv[0] if sys.argv else "").name
    if program == "__main__.py":
        program = (sys.modules["__main__"].__package__ or "").partition(".")[0]
    command = " ".join(" ".join([program or "python", *sys.argv[1:]]).split())
    command = re.sub(r"(?<=://)[^/\s]*@", "", command)  # a password in an address
    if len(command) > _LONGEST_COMMAND:
        command = f"{command[:_LONGEST_COMMAND]}…"
    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # an account without a name
        user = "unknown"
    since = datetime.now().astimezone().isoformat(" ", "seconds")
    return f"`{command}` (user {user} on {platform.node()}, process {os.getpid()}, since {since})"
