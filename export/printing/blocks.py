"""A printed catalogue as chapters of paragraphs, from which HTML, plain text and the PDF are written."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pecia.export.display.spans import Spans


class Block(NamedTuple):
    """A paragraph. `lead` is a number or a label that stands before it; `mark` goes into the running head."""

    style: str
    spans: Spans
    lead: str = ""
    depth: int = 0
    mark: str = ""
    drawing: str = ""  # the SVG beside a paragraph of the style "arms"


class IndexTerm(NamedTuple):
    """What an entry gives to an index. `filed_as` decides its place, where the heading itself does not."""

    index_name: str
    heading: str
    subheading: str = ""
    filed_as: str = ""


@dataclass(slots=True)
class CatalogueEntry:
    path: str
    shelfmark: str
    holder: str
    heading: str  # the author or the title by which it is filed
    year: int | None
    blocks: Iterable[Block]
    index_terms: Iterable[IndexTerm] = ()
    citations: Iterable[Spans] = ()
    holder_code: str = ""


@dataclass(slots=True)
class Chapter:
    title: str
    layout: str  # the kind of the book for its entries, "index" or "bibliography"
    blocks: Iterable[Block]  # which can be read more than once
    is_continued: bool = False  # from an earlier batch of pages


@dataclass(slots=True)
class Book:
    title: str
    subtitle: str
    notes: list[str]  # for the foot of the title page
    kind: str
    chapters: list[Chapter]
