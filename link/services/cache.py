"""Answers on disk, one file each, so that a run that was cut off goes on where it stopped."""

import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pecia.link.services.settings import ServiceError
from pecia.model.keys import digest

_KEPT_SECONDS = 90 * 24 * 3600


class Cache:
    def __init__(self, folder: Path, clock: Callable[[], float]) -> None:
        self._folder, self._clock = folder, clock

    def _path(self, question: str) -> Path:
        name = digest(question, 32)
        return self._folder / name[:2] / f"{name}.json"

    def get(self, question: str) -> Any:
        """The answer, or None if there is none that is whole and recent."""
        try:
            entry = json.loads(self._path(question).read_bytes())
            return entry["answer"] if self._clock() - entry["time"] < _KEPT_SECONDS else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, question: str, answer: object) -> None:
        path = self._path(question)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            handle, scratch = tempfile.mkstemp(dir=path.parent, suffix=".part")
            with os.fdopen(handle, "w", encoding="ascii") as file:
                json.dump({"question": question, "time": self._clock(), "answer": answer}, file)
            Path(scratch).replace(path)
        except OSError as error:
            raise ServiceError(f"the cache in {self._folder} cannot be written: {error.strerror}") from error
