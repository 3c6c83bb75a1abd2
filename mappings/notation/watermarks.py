"""Reading watermarks, with the words of `words/watermarks/` and the motif vocabulary."""

import re
from functools import cache
from urllib.parse import unquote

from pecia.mappings.notation.concepts import vocabulary
from pecia.mappings.tables import load_table
from pecia.notation.watermarks import LAST_YEAR, Mark, Reference, WatermarkReader, Watermarks

__all__ = [
    "LAST_YEAR",
    "Mark",
    "Reference",
    "Watermarks",
    "find_watermarks",
    "may_mention_watermarks",
    "read_watermark",
    "references_at",
    "stands_on",
]


def read_watermark(text: str) -> Watermarks:
    """The marks of a text that is known to be about watermarks."""
    return _reader().read(text)


def find_watermarks(prose: str) -> Watermarks:
    """The marks that support prose or a note says that there are."""
    return _reader().find(prose)


def may_mention_watermarks(prose: str) -> bool:
    """False only if `find_watermarks` finds nothing in any part of the prose."""
    return _reader().may_find(prose)


def stands_on(words: str) -> str | None:
    """The kind of leaf, if the words speak of endleaves or of leaves that were put in later."""
    return _reader().stands_on(words)


def references_at(pointer: str) -> tuple[Reference, ...]:
    """The marks that an address in an online repertory, or a key such as "briquet_4846", stands for."""
    for name, entry in load_table("notation/words/watermarks/repertories.toml").items():
        if "address" in entry and (found := re.search(entry["address"], pointer)):
            return read_watermark(f"{name} {unquote(found[1])}").references
    return (
        () if "://" in pointer else read_watermark(re.sub(r"(?<=[a-z])[_:-]?(?=\d)", " ", pointer, count=1)).references
    )


@cache
def _reader() -> WatermarkReader:
    words, repertories = (load_table(f"notation/words/watermarks/{name}.toml") for name in ("languages", "repertories"))
    return WatermarkReader(words, repertories, vocabulary("motif"))
