"""Detects the passages that need a direction or a font of their own. Records mix scripts and seldom mark them."""

import re
from collections.abc import Iterator
from itertools import groupby

from pecia.export.display.spans import BREAK, ITALIC, Span, Spans, plain

ARABIC, HEBREW, SLAVONIC = "AHC"  # styles of spans

_LONGEST_TITLE = 5  # words
_RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_CYRILLIC = "\u0400-\u052f\u1c80-\u1c8f\u2de0-\u2dff\ua640-\ua69f"
_RTL_LETTER = re.compile(f"[{_RTL}]")
_LTR_LETTER = re.compile(rf"[^\W\d_{_RTL}]")
_BEGINS_RTL = re.compile(rf"[\W\d]*[{_RTL}]")
_BETWEEN_WORDS = re.compile(r"[^\w\u2002()\[\]]*")
_OLD_CYRILLIC = re.compile("[\u0460\u0461\u0464-\u0471\u0476-\u0489\u1c80-\u1c8f\u2de0-\u2dff\ua640-\ua69f]")
# From one such letter to the last before a word in another script; but no bracket that has no partner.
_RTL_RUN = re.compile(rf"([{_RTL}](?:(?:[^\w\u2002()\[\]]|\d)*+(?:[{_RTL}]|[(\[][{_RTL} .…]++[)\]]))*+)")
_CYRILLIC_RUN = re.compile(rf"([{_CYRILLIC}](?:\W*+[{_CYRILLIC}])*+[\u0300-\u036f]*)")


def has_rtl(text: str) -> bool:
    return not text.isascii() and bool(_RTL_LETTER.search(text))


def is_rtl(text: str) -> bool:
    """Whether most letters and the first are right-to-left, or nearly all are.

    A browser would go by the first alone, and turn round an English note that opens with an Arabic word.
    """
    if not has_rtl(text):
        return False
    rtl, ltr = len(_RTL_LETTER.findall(text)), len(_LTR_LETTER.findall(text))
    return rtl > (ltr if _BEGINS_RTL.match(text) else 10 * ltr)


def directed(text: str) -> Span:
    """A name or a title as one span, so that the dates of an Arabic name stand at its left end."""
    return Span(text, is_rtl=is_rtl(text))


def mark_direction(spans: Spans) -> Spans:
    """Mark each right-to-left paragraph as a whole, with its figures and punctuation."""
    if not any(has_rtl(span.text) for span in spans):
        return spans
    marked: Spans = []
    for _, group in groupby(spans, lambda span: span is BREAK):
        paragraph = list(group)
        marked += [span._replace(is_rtl=True) for span in paragraph] if is_rtl(plain(paragraph)) else paragraph
    return marked


def directional_runs(spans: Spans) -> list[tuple[bool, Spans]]:
    """Split a paragraph into runs, each with whether it is right-to-left. Spans get the style of their script."""
    text = plain(spans)
    if text.isascii():
        return [(False, spans)]
    pieces = [piece for span in spans for piece in _split_rtl(span)] if has_rtl(text) else spans
    # A passage in Church Slavonic is all set in one font, so that its words are not patched from two.
    if _OLD_CYRILLIC.search(text):
        pieces = [piece for span in pieces for piece in _split_cyrillic(span)]
    runs: list[tuple[bool, Spans]] = []
    for rtl, run in groupby(pieces, lambda span: span.is_rtl):
        # Right-to-left passages with only a space or a sign between are one, or they would stand in the wrong order.
        if rtl and len(runs) > 1 and _BETWEEN_WORDS.fullmatch(plain(runs[-1][1])):
            between = runs.pop()[1]
            runs[-1][1].extend([*between, *run])
        else:
            runs.append((rtl, list(run)))
    return runs


def _split_rtl(span: Span) -> Iterator[Span]:
    pieces = _RTL_RUN.split(span.text)
    if pieces[1:] and pieces[-2].count(" ") > _LONGEST_TITLE and not pieces[-1].strip(".…"):
        pieces[-2:] = [pieces[-2] + pieces[-1]]  # the stop of a sentence, which stands at its left end
    for number, piece in enumerate(pieces):
        if number % 2:
            script = HEBREW if piece[0] < "\u0600" or "\ufb1d" <= piece[0] < "\ufb50" else ARABIC
            yield span._replace(text=piece, style=span.style.replace(ITALIC, "") + script, is_rtl=True)
        elif piece:
            yield span._replace(text=piece)


def _split_cyrillic(span: Span) -> Iterator[Span]:
    for number, piece in enumerate(_CYRILLIC_RUN.split(span.text)):
        if piece:
            yield span._replace(text=piece, style=span.style + SLAVONIC if number % 2 else span.style)
