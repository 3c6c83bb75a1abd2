"""A book as PDF, through Typst. The template reads the book as JSON, so a record's words are never run as Typst."""

import json
import shutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, BinaryIO

import typst
from pypdf import PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle

from pecia.errors import ExportError
from pecia.export.display.scripts import directional_runs, is_rtl
from pecia.export.display.spans import Spans, plain, shorten, tidy
from pecia.export.printing.blocks import Block, Book, Chapter
from pecia.export.printing.fonts import font_warnings
from pecia.export.printing.settings import Settings
from pecia.processes import Child, CrashError

# Typst holds all the pages of a document in memory, so a long book is set in batches, each in a process of its own.
BATCH = 2_500_000  # characters
_PER_SPAN = 12  # what a change of style costs, in characters
_BATCH_OPENINGS = ("group", "bookmark", "entry", "card", "listed", "letter", "line", "opening")
_LONGEST_MARK = 30


def write_pdf(
    book: Book, settings: Settings, out: BinaryIO, warn: Callable[[str], None], advance: Callable[[int, int], None]
) -> int:
    """Gives the number of pages."""
    for warning in font_warnings(book, settings):
        warn(warning)
    count = sum(1 for _ in _batches(book.chapters))
    has_front = book.kind != "cards"
    with tempfile.TemporaryDirectory(prefix="pecia-") as name:
        typesetter = _Typesetter(Path(name), book, settings)
        if count == 1:
            path = typesetter.set(next(_batches(book.chapters)), has_front=has_front, has_links=True)
            with path.open("rb") as whole:
                shutil.copyfileobj(whole, out)
            return len(PdfReader(path).pages)
        writer, contents = PdfWriter(), []
        for done, batch in enumerate(_batches(book.chapters)):
            advance(done, count)
            reader = PdfReader(typesetter.set(batch, first_page=len(writer.pages) + 1))
            contents += [(level, title, page + len(writer.pages)) for level, title, page in _headings(reader)]
            writer.append(reader, import_outline=False)
        front = PdfReader(typesetter.set([], has_front=True, contents=contents)).pages if has_front else []
        for at, page in enumerate(front):
            writer.insert_page(page, at)
        if len(front) % 2:  # so that page 1 is a recto
            writer.insert_blank_page(index=len(front))
        _finish(writer, book, contents, len(front) + len(front) % 2)
        writer.write(out)
        return len(writer.pages)


def _batches(chapters: list[Chapter]) -> Iterator[list[Chapter]]:
    """A batch ends where a heading follows, if it can."""
    batch: list[Chapter] = []
    size = 0
    for chapter in chapters:
        if size > BATCH * 0.7:
            yield batch
            batch, size = [], 0
        blocks: list[Block] = []
        batch.append(replace(chapter, blocks=blocks))
        before = ""
        for block in chapter.blocks:
            is_due = size > BATCH * (0.8 if block.style in ("group", "bookmark", "letter") else 1)
            if (
                is_due
                and block.style in _BATCH_OPENINGS
                and not block.depth
                and before not in ("", "group", "bookmark", "letter")
            ):
                yield batch
                blocks = []
                batch, size = [replace(chapter, blocks=blocks, is_continued=True)], 0
            blocks.append(block)
            size += sum(len(span.text) + (0 if span.target else _PER_SPAN) for span in block.spans) + 2 * _PER_SPAN
            size += len(block.drawing)
            before = block.style
    yield batch


def _headings(reader: PdfReader) -> Iterator[tuple[int, str, int]]:
    """The template gives each heading's level as the first letter of a batch's bookmark."""
    waiting: list[Any] = list(reversed(reader.outline))
    while waiting:
        if isinstance(item := waiting.pop(), list):
            waiting += reversed(item)
        else:
            yield int(item.title[0]), item.title[1:], (reader.get_destination_page_number(item) or 0) + 1


def _finish(writer: PdfWriter, book: Book, contents: list[tuple[int, str, int]], front: int) -> None:
    writer.add_metadata({"/Title": book.title})
    if front:
        writer.set_page_label(0, front - 1, PageLabelStyle.LOWERCASE_ROMAN)
        writer.set_page_label(front, len(writer.pages) - 1, PageLabelStyle.DECIMAL)
    above: list[tuple[int, Any]] = []
    for level, title, page in contents:
        above = [each for each in above if each[0] < level]
        parent = above[-1][1] if above else None
        above.append((level, writer.add_outline_item(title=title, page_number=front + page - 1, parent=parent)))


class _Typesetter:
    def __init__(self, folder: Path, book: Book, settings: Settings) -> None:
        self._folder, self._book, self._settings, self._type = folder, book, settings, settings.table("type")
        (folder / "book.typ").write_bytes(files(__package__).joinpath("templates/book.typ").read_bytes())

    def set(
        self,
        chapters: list[Chapter],
        *,
        has_front: bool = False,
        has_links: bool = False,
        first_page: int = 1,
        contents: list[tuple[int, str, int]] | None = None,
    ) -> Path:
        book = self._book
        data = {
            **self._type,
            "title": book.title,
            "subtitle": book.subtitle,
            "notes": book.notes,
            "language": self._settings.language,
            "contents_title": self._settings.translate("Table of contents"),
            "has_front": has_front,
            "is_whole": has_links,
            "first_page": first_page,
            "contents": contents,
            "chapters": [
                [each.title, each.layout, each.is_continued, [_block(block, has_links) for block in each.blocks]]
                for each in chapters
            ],
        }
        (self._folder / "book.json").write_text(json.dumps(data), encoding="ascii")
        try:
            with Child() as child:
                child.call(partial(_run_typst, self._folder, self._type["font_folders"]))
        except CrashError as error:
            raise ExportError(f"Typst could not set the pages: {error}") from None
        return self._folder / "batch.pdf"


def _run_typst(folder: Path, font_folders: list[str]) -> None:
    try:
        typst.compile(str(folder / "book.typ"), str(folder / "batch.pdf"), root=str(folder), font_paths=[*font_folders])
    except typst.TypstError as error:
        raise ExportError(f"Typst could not set the pages: {error}") from None


def _block(block: Block, has_links: bool) -> list[object]:
    is_right = block.style in ("text", "more", "detail", "note") and not block.lead and is_rtl(plain(block.spans))
    mark = shorten(block.mark.split(",")[0] if block.style in ("line", "opening") else block.mark, _LONGEST_MARK)
    if block.style in ("group", "bookmark"):
        return [block.style, [plain(block.spans)], "", 0, "", False, ""]
    return [
        block.style,
        _spans(block.spans, has_links, is_right),
        block.lead,
        block.depth,
        mark,
        is_right,
        block.drawing,
    ]


def _spans(spans: Spans, has_links: bool, is_right: bool) -> list[object]:
    """Spans as book.typ reads them: a string, or text, style and target."""
    if not has_links:
        spans = tidy(span._replace(target="") if span.target[:1] == "#" else span for span in spans)
    found: list[object] = []
    for rtl, run in directional_runs(spans):
        pieces = [span[:3] if span.style or span.target else span.text for span in run]
        # Unicode's isolates keep a figure after an Arabic word after it.
        found += ["\u2067", *pieces, "\u2069"] if rtl and not is_right else pieces
    return found
