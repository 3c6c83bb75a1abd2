"""A book as one HTML file that needs no other, or as plain text."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from pecia.export.display.html import spans_html
from pecia.export.display.scripts import is_rtl
from pecia.export.display.shield import svg_address
from pecia.export.display.spans import plain
from pecia.export.printing.blocks import Block, Book
from pecia.export.printing.settings import Settings

_HEADINGS = {"group": "h3", "entry": "h4", "card": "h4", "part": "h5", "section": "h6", "letter": "h3"}
_LABELLED = ("text", "small", "arms")
_OPENINGS = ("entry", "card", "listed")


def _block(block: Block, anchor: str) -> str:
    if block.style == "bookmark":
        return f'<span id="{anchor}"></span>'
    tag = _HEADINGS.get(block.style, "p")
    colon = ":" if block.style in _LABELLED else ""
    lead = f'<span class="lead">{escape(block.lead)}{colon}</span> ' if block.lead else ""
    attributes = f' id="{anchor}"' if block.style == "group" else ""
    if block.depth:
        attributes += f' style="--depth:{block.depth}"'
    if not block.lead and not block.mark and is_rtl(plain(block.spans)):
        attributes += ' dir="rtl"'
    if block.drawing:
        image = f'<img src="{svg_address(block.drawing)}" alt="{escape(plain(block.spans))}">'
        return f'<p class="{block.style}">{image}<span>{lead}{spans_html(block.spans)}</span></p>\n'
    return f'<{tag} class="{block.style}"{attributes}>{lead}{spans_html(block.spans)}</{tag}>\n'


def book_html(book: Book, settings: Settings) -> Iterator[str]:
    style = files(__package__).joinpath("templates/book.css").read_text(encoding="utf-8")
    yield (
        f'<!DOCTYPE html>\n<html lang="{settings.language}">\n<head>\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>{escape(book.title)}</title>\n'
        f"<style>\n{style}</style>\n</head>\n<body>\n<header><h1>{escape(book.title)}</h1>"
        + "".join(f"<p>{escape(line)}</p>" for line in filter(None, (book.subtitle, *book.notes)))
        + f"</header>\n<nav><h2>{escape(settings.translate('Table of contents'))}</h2>\n"
    )
    for number, chapter in enumerate(book.chapters):
        yield f'<p><a href="#part-{number}">{escape(chapter.title)}</a></p>\n'
        for at, block in enumerate(chapter.blocks):
            if block.style in ("group", "bookmark"):
                link = f'<a href="#part-{number}-{at}">{spans_html(block.spans)}</a>'
                yield f'<p style="--depth:{1 + (block.style == "bookmark")}">{link}</p>\n'
    yield "</nav>\n<main>\n"
    for number, chapter in enumerate(book.chapters):
        yield f'<section id="part-{number}" class="{chapter.layout}"><h2>{escape(chapter.title)}</h2>\n'
        is_open = False
        for at, block in enumerate(chapter.blocks):
            if block.style in (*_OPENINGS, "group", "bookmark"):
                if is_open:
                    yield "</article>\n"
                if is_open := block.style in _OPENINGS:
                    yield f'<article id="no-{block.lead}">'
            yield _block(block, f"part-{number}-{at}")
        yield "</article>\n</section>\n" if is_open else "</section>\n"
    yield "</main>\n</body>\n</html>\n"


def book_text(book: Book) -> Iterator[str]:
    yield "".join(f"{line}\n" for line in filter(None, (book.title, book.subtitle)))
    for number, chapter in enumerate(book.chapters):
        if number:
            yield f"\n{chapter.title.upper()}\n"
        for block in chapter.blocks:
            if block.style not in ("bookmark", "arms"):
                sign = ":" if block.style in _LABELLED else "." if block.style in _OPENINGS else ""
                lead = f"{block.lead}{sign} " if block.lead and block.style != "card" else ""
                before = "\n" if block.style in (*_OPENINGS, "group", "part") else ""
                yield f"{before}{'  ' * block.depth}{lead}{plain(block.spans)}".rstrip(" ") + "\n"
