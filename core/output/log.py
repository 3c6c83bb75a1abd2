"""The digests of the files that pecia has written, by which it tells its own output from other people's work.

The user has one log, since `convert` has no store and a store may be read-only. A store has another, since several
users or machines may share it. Either may be lost or unwritable: pecia then refuses more, and never overwrites more.

A log is a folder of JSON Lines files, with a line for each version of an output, oldest first. The output's path
decides which file has its lines, so writing one output rewrites only a small part of the log.
"""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from pecia.model.keys import digest_of
from pecia.output.file_names import OUTPUT_LOG

_KEY_LENGTH = 16
_KEY_IN_LINE = slice(2, 2 + _KEY_LENGTH)  # after ["
_PARTS = 64
# Beyond these, the oldest lines are dropped. A log so knows about 250,000 outputs, or all of one larger export.
_MOST_VERSIONS, _MOST_LINES = 10, 4000
_LOCK_SECONDS = 30


class LogEntry(NamedTuple):
    """One version of a file."""

    digest: str
    records: frozenset[str]  # keys of the records whose own file it is; empty for any other output
    store: str  # the key of the store that they came from; empty if none


def key_of(name: str | Path) -> str:
    """The log holds digests of names, as the names may be private."""
    return digest_of(str(name).encode(errors="surrogatepass"))[:_KEY_LENGTH]


class OutputLog:
    def __init__(self, store: Path | None) -> None:
        self.store = key_of(store.resolve()) if store else ""
        self._folders = [store / OUTPUT_LOG] if store and (store / "ledger.sqlite").is_file() else []
        with suppress(RuntimeError):  # an account without a home
            state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
            self._folders.append(state / "pecia" / OUTPUT_LOG)
        self._loaded: dict[str, dict[str, list[str]]] = {}  # lines, by part and by the key of their path

    def entries(self, path: Path) -> list[LogEntry]:
        key = key_of(path)
        if (part := _part_for(key)) not in self._loaded:
            self._loaded[part] = self._load(part)
        return list(filter(None, map(_parse, self._loaded[part].get(key, ()))))

    def reload(self) -> None:
        """Let `entries` see what has been logged since it last read the log."""
        self._loaded.clear()

    def add(self, files: Iterable[tuple[Path, str, Iterable[str]]]) -> None:
        """Each file's real path, its digest, and the keys of its records."""
        new: defaultdict[str, list[str]] = defaultdict(list)
        for path, digest, records in files:
            key = key_of(path)
            new[_part_for(key)].append(json.dumps([key, digest, self.store, sorted(records)]))
        for folder in self._folders:
            with suppress(OSError, NotImplementedError):
                folder.mkdir(parents=True, exist_ok=True)
                with _lock(folder):
                    for part, lines in new.items():
                        _append(folder / part, lines)
        self.reload()

    def _load(self, part: str) -> dict[str, list[str]]:
        found: defaultdict[str, list[str]] = defaultdict(list)
        for folder in self._folders:
            with ExitStack() as held:
                # Windows cannot replace a file that is being read. A read-only log is read without the lock.
                with suppress(OSError, NotImplementedError):
                    if (folder / part).exists():
                        held.enter_context(_lock(folder))
                for line in _read_lines(folder / part):
                    found[line[_KEY_IN_LINE]].append(line)
        return found


def _part_for(key: str) -> str:
    return f"{int(key, 16) % _PARTS:02d}.jsonl"


def _lock(folder: Path) -> FileLock:
    return FileLock(folder / "lock", timeout=_LOCK_SECONDS)


def _read_lines(file: Path) -> list[str]:
    try:
        return file.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return []


def _parse(line: str) -> LogEntry | None:
    """None for a damaged line."""
    try:
        _, digest, store, records = json.loads(line)
        return LogEntry(digest, frozenset(records), store)
    except (ValueError, TypeError):
        return None


def _append(file: Path, new: list[str]) -> None:
    """The file is replaced whole, so that a kill leaves it as it was."""
    old, kept, versions = _read_lines(file), [], Counter[str]()
    for line in dict.fromkeys(reversed(old + new)):
        versions[key := line[_KEY_IN_LINE]] += 1
        if versions[key] <= _MOST_VERSIONS:
            kept.append(line)
    if (lines := kept[: max(_MOST_LINES, len(new))][::-1]) != old:
        unfinished = file.with_suffix(".part")
        unfinished.write_text("\n".join(lines) + "\n", encoding="utf-8")
        unfinished.replace(file)
