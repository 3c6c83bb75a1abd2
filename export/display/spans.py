"""Styled text as a list of spans. A span's text is only text: no renderer reads it as markup."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pecia.mappings.tei import RAISED_DIGITS

# Each style is one letter, so that those of a span are one string. book.typ knows them by these letters.
ITALIC, BOLD, UNDERLINED, STRUCK, RAISED, LOWERED, SMALL_CAPS, DAMAGED, ASIDE, REFERENCE = "ibux^_sdan"


class Span(NamedTuple):
    text: str
    style: str = ""
    target: str = ""  # a web address; "/" and the key of an entity; or "#" and the number of a printed entry
    language: str = ""
    is_rtl: bool = False


Spans = list[Span]
BREAK = Span("\n")  # between paragraphs; recognised by identity

_ENDS_SENTENCE = re.compile(r"[.!?…:;,۔؟،][’”\"')»]*$|\.\]$")
_TRAILING_SEPARATOR = re.compile(r"\s*(?:[,;:/=،]|--)\s*$")
_CLOSING_SIGN = re.compile(r"[,)]|\.(?: |$)")
_SPACES = re.compile(r"[ \t\r\n\x0b\x0c\x85\u2028\u2029]+")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ufeff\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Remove line ends, and the control characters that mark non-filing words or change the direction."""
    if not text.isprintable() or "  " in text:
        text = _CONTROLS.sub("", _SPACES.sub(" ", text))
    return text.replace(" , ", ", ")


def plain(spans: Iterable[Span]) -> str:
    """The text alone. Raised figures stay raised: quire 1 of 8 leaves is not quire 18."""
    return "".join(span.text.translate(RAISED_DIGITS) if RAISED in span.style else span.text for span in spans)


def add_style(spans: Iterable[Span], style: str) -> Spans:
    """Italics within italics are upright. An aside keeps its own style."""

    def styled(span: Span) -> Span:
        styles = set(span.style) ^ {style} if style == ITALIC else {*span.style, style}
        return span._replace(style="".join(sorted(styles)))

    return [span if span is BREAK or ASIDE in span.style else styled(span) for span in spans]


def join(parts: Iterable[Spans], separator: str) -> Spans:
    spans: Spans = []
    for part in filter(None, parts):
        spans += [Span(separator), *part] if spans else part
    return spans


def tidy(spans: Iterable[Span]) -> Spans:
    """Merge like neighbours, and drop the spaces that are doubled, end a paragraph or only come from indented XML."""
    result: Spans = []
    for span in spans:
        if span is BREAK:
            strip_end(result)
            if result and result[-1] is not BREAK:
                result.append(BREAK)
            continue
        text = span.text
        if _CLOSING_SIGN.match(text.lstrip(" ")):
            strip_end(result)
            text = text.lstrip(" ")
        elif not result or result[-1].text[-1] in " \n":
            text = text.lstrip(" ")
        if text.endswith("( "):
            text = text[:-1]
        if text and result and result[-1] is not BREAK and result[-1][1:] == span[1:]:
            result[-1] = Span(result[-1].text + text, *span[1:])
        elif text:
            result.append(Span(text, *span[1:]))
    strip_end(result)
    return result[:-1] if result and result[-1] is BREAK else result


def strip_end(spans: Spans) -> None:
    """Remove the final spaces, in place."""
    while spans and spans[-1].text.endswith(" "):
        last = spans.pop()
        if text := last.text.rstrip(" "):
            spans.append(last._replace(text=text))


def split_paragraphs(spans: Spans) -> list[Spans]:
    found: list[Spans] = [[]]
    for span in tidy(spans):
        if span is BREAK:
            found.append([])
        else:
            found[-1].append(span)
    return list(filter(None, found))


def one_paragraph(spans: Spans) -> Spans:
    return tidy(join(split_paragraphs(spans), " "))


def strip_separator(spans: Spans) -> Spans:
    """Drop a final sign that only led on to the next subfield."""
    if not spans or not (found := _TRAILING_SEPARATOR.search(spans[-1].text, max(len(spans[-1].text) - 8, 0))):
        return spans
    return tidy([*spans[:-1], spans[-1]._replace(text=spans[-1].text[: found.start()])])


def cut(spans: Spans, length: int) -> Spans:
    kept = []
    for span in spans:
        kept.append(span._replace(text=span.text[: max(length, 0)]))
        length -= len(span.text)
    return tidy(kept)


def shorten(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[:most].rsplit(" ", 1)[0].rstrip(",;:. ") + "…"


def abridge(spans: Spans, most: int) -> Spans:
    """Shorten to `most` characters; 0 is no limit."""
    text = plain(spans)
    return [*cut(spans, len(shorten(text, most)) - 1), Span("…")] if 0 < most < len(text) else spans


def balance_brackets(spans: Spans) -> Spans:
    """For a piece of a statement whose square brackets open or close in another."""
    text = plain(spans)
    more = text.count("[") - text.count("]")
    return tidy([Span("[" * -more), *spans, Span("]" * more)]) if more else spans


def last_characters(spans: Spans) -> str:
    return "".join(span.text[-40:] for span in spans[-4:]).rstrip(" ")


def is_punctuated(spans: Spans) -> bool:
    """Whether more can follow without a sign between."""
    end = last_characters(spans)[-6:]
    return not end or end[-1] == "\n" or bool(_ENDS_SENTENCE.search(end))


def as_sentence(spans: Spans) -> Spans:
    spans = strip_separator(spans)
    return spans if is_punctuated(spans) else [*spans, Span(".")]
