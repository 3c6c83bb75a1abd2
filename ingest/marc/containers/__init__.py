"""The forms in which MARC records travel. A new one is a `Container` in a module of its own, listed here."""

from pecia.ingest.marc.containers.base import Container
from pecia.ingest.marc.containers.iso2709 import Iso2709
from pecia.ingest.marc.containers.marcxml import MarcXml
from pecia.ingest.marc.containers.reading import read_records

__all__ = ["Container", "MarcXml", "container_of", "read_records"]

_NOT_XML: tuple[type[Container], ...] = (Iso2709,)


def container_of(head: bytes) -> type[Container] | None:
    """The container of a file that begins with `head` and is not XML."""
    return next((container for container in _NOT_XML if container.recognises(head)), None)
