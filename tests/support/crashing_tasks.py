"""Tasks that end the worker process which runs them, as a lack of memory would."""

import os


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os._exit(9)
    return "survived"


def read_or_die(name, batch):
    """With no name, always."""
    if name is None or any(item.origin.name == name for item in batch.items if hasattr(item, "origin")):
        os._exit(9)
    from pecia.formats.reader import read_batch

    return read_batch(batch)
