"""A book as one HTML file that needs no other, or as plain text."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from pecia.export.printing.blocks import Block, Book, Spans, plain
from pecia.export.printing.scripts import by_script, is_right_to_left
from pecia.export.printing.settings import Settings

_TAGS = {"i": "i", "b": "b", "u": "u", "x": "del", "^": "sup", "_": "sub", "s": 'span class="caps"'}
_TAGS |= {"A": 'bdi dir="rtl" class="arabic"', "H": 'bdi dir="rtl"', "C": 'span class="slavonic"'}
_HEADINGS = {"group": "h3", "entry": "h4", "card": "h4", "part": "h5", "section": "h6", "letter": "h3"}
_OPENINGS = ("entry", "card", "listed")


def _words(spans: Spans) -> str:
    parts = []
    for span in by_script(spans):
        html = escape(span.text, quote=False)
        for tag in filter(None, map(_TAGS.get, span.style)):
            html = f"<{tag}>{html}</{tag.split()[0]}>"
        target = f"#no-{span.target[1:]}" if span.target.startswith("#") else span.target
        parts.append(f'<a href="{escape(target)}">{html}</a>' if target else html)
    return "".join(parts)


def _block(block: Block, anchor: str) -> str:
    if block.style == "bookmark":
        return f'<span id="{anchor}"></span>'
    tag = _HEADINGS.get(block.style, "p")
    is_label = block.style in ("text", "small")
    lead = f'<span class="lead">{escape(block.lead)}{":" * is_label}</span> ' if block.lead else ""
    attributes = f' id="{anchor}"' * (block.style == "group") + f' style="--depth:{block.depth}"' * bool(block.depth)
    attributes += ' dir="rtl"' * (not block.lead and not block.mark and is_right_to_left(block.spans))
    return f'<{tag} class="{block.style}"{attributes}>{lead}{_words(block.spans)}</{tag}>\n'


def html_of(book: Book, settings: Settings) -> Iterator[str]:
    style = files(__package__).joinpath("templates/book.css").read_text(encoding="utf-8")
    yield (
        f'<!DOCTYPE html>\n<html lang="{settings.language}">\n<head>\n<meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>{escape(book.title)}</title>\n'
        f"<style>\n{style}</style>\n</head>\n<body>\n<header><h1>{escape(book.title)}</h1>"
        + "".join(f"<p>{escape(line)}</p>" for line in filter(None, (book.subtitle, *book.notes)))
        + f"</header>\n<nav><h2>{escape(settings.say('Table of contents'))}</h2>\n"
    )
    for number, chapter in enumerate(book.chapters):
        yield f'<p><a href="#part-{number}">{escape(chapter.title)}</a></p>\n'
        for at, block in enumerate(chapter.blocks):
            if block.style in ("group", "bookmark"):
                link = f'<a href="#part-{number}-{at}">{_words(block.spans)}</a>'
                yield f'<p style="--depth:{1 + (block.style == "bookmark")}">{link}</p>\n'
    yield "</nav>\n<main>\n"
    for number, chapter in enumerate(book.chapters):
        yield f'<section id="part-{number}" class="{chapter.layout}"><h2>{escape(chapter.title)}</h2>\n'
        is_open = False
        for at, block in enumerate(chapter.blocks):
            if block.style in (*_OPENINGS, "group", "bookmark"):
                yield "</article>\n" * is_open
                if is_open := block.style in _OPENINGS:
                    yield f'<article id="no-{block.lead}">'
            yield _block(block, f"part-{number}-{at}")
        yield "</article>\n" * is_open + "</section>\n"
    yield "</main>\n</body>\n</html>\n"


def text_of(book: Book) -> Iterator[str]:
    yield "".join(f"{line}\n" for line in filter(None, (book.title, book.subtitle)))
    for number, chapter in enumerate(book.chapters):
        yield f"\n{chapter.title.upper()}\n" * bool(number)
        for block in chapter.blocks:
            if block.style != "bookmark":
                sign = ":" if block.style in ("text", "small") else "." * (block.style in _OPENINGS)
                lead = f"{block.lead}{sign} " * bool(block.lead and block.style != "card")
                before = "\n" * (block.style in (*_OPENINGS, "group", "part"))
                yield f"{before}{'  ' * block.depth}{lead}{plain(block.spans)}".rstrip(" ") + "\n"
