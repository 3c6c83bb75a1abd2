"""How long work reports its progress."""

from collections.abc import Callable

OnProgress = Callable[[str, int, int], None]
"""Told the name of a stage of work, how much of it is done and how much there is."""


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers who do not watch."""
