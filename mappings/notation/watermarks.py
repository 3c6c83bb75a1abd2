"""Reading watermarks, with the words of `words/watermarks/` and the motif vocabulary."""

from functools import cache

from pecia.mappings.notation.concepts import vocabulary
from pecia.mappings.tables import load_table
from pecia.notation.watermarks import Mark, Reference, WatermarkReader, Watermarks

__all__ = ["Mark", "Reference", "Watermarks", "find_watermarks", "read_watermark"]


def read_watermark(text: str) -> Watermarks:
    """The marks of a text that is known to be about watermarks."""
    return _reader().read(text)


def find_watermarks(prose: str) -> Watermarks:
    """The marks that support prose or a note says that there are."""
    return _reader().find(prose)


@cache
def _reader() -> WatermarkReader:
    words, repertories = (load_table(f"notation/words/watermarks/{name}.toml") for name in ("languages", "repertories"))
    return WatermarkReader(words, repertories, vocabulary("motif"))
