"""Files that lie in a temporary folder, but are to be known by where they came from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pecia.errors import Problem
from pecia.output.file_names import printable

Item = TypeVar("Item")
Labels = Mapping[Path, str]
"""For each such folder, absolute and without links, what stands for it in messages and in the store."""


def relabelled(items: Iterable[Item], labels: Labels) -> Iterator[Item]:
    def told(text: str) -> str:
        for folder, label in labels.items():
            text = text.replace(f"{printable(folder.as_posix())}/", f"{label}/")
        return text

    def changed(item: Any) -> Any:
        if isinstance(item, Problem):
            return replace(item, source=told(item.source), message=told(item.message))
        if origin := getattr(item, "origin", None):
            return replace(item, origin=replace(origin, source=told(origin.source), location=told(origin.location)))
        return item

    return map(changed, items) if labels else iter(items)
