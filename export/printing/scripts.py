"""Passages that need a font or a direction of their own. Records mix scripts freely and seldom mark them."""

import re
from collections.abc import Iterator

from pecia.export.printing.blocks import Span, Spans, plain

ARABIC, HEBREW, SLAVONIC = "A", "H", "C"  # styles of spans

_LONGEST_TITLE = 5  # words
_RIGHT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_CYRILLIC = "\u0400-\u052f\u1c80-\u1c8f\u2de0-\u2dff\ua640-\ua69f"
_ANY_RIGHT = re.compile(f"[{_RIGHT}]")
_LEFT = re.compile(rf"[^\W\d_{_RIGHT}]")
_OLD_CYRILLIC = re.compile("[\u0460\u0461\u0464-\u0471\u0476-\u0489\u1c80-\u1c8f\u2de0-\u2dff\ua640-\ua69f]")
# From one such letter to the last before a word in another script; but no bracket that has no partner.
_RIGHT_RUN = re.compile(rf"([{_RIGHT}](?:(?:[^\w\u2002()\[\]]|\d)*+(?:[{_RIGHT}]|[(\[][{_RIGHT} .…]++[)\]]))*+)")
_CYRILLIC_RUN = re.compile(rf"([{_CYRILLIC}](?:\W*+[{_CYRILLIC}])*+[\u0300-\u036f]*)")


def is_right_to_left(spans: Spans) -> bool:
    """Whether a paragraph has hardly a letter that runs the other way."""
    text = plain(spans)
    return not text.isascii() and len(_ANY_RIGHT.findall(text)) > 10 * len(_LEFT.findall(text))


def by_script(spans: Spans) -> Iterator[Span]:
    """A passage in Church Slavonic is all set in one font, so that its words are not patched from two."""
    text = plain(spans)
    is_old, has_right = (not text.isascii() and bool(found.search(text)) for found in (_OLD_CYRILLIC, _ANY_RIGHT))
    for span in spans:
        pieces = _RIGHT_RUN.split(span.text) if has_right else [span.text]
        if pieces[1:] and pieces[-2].count(" ") > _LONGEST_TITLE and not pieces[-1].strip(".…"):
            pieces[-2:] = [pieces[-2] + pieces[-1]]  # the stop of a sentence, which stands at its left end
        for odd, piece in enumerate(pieces):
            if odd % 2:
                is_hebrew = piece[0] < "\u0600" or "\ufb1d" <= piece[0] < "\ufb50"
                yield Span(piece, span.style.replace("i", "") + (HEBREW if is_hebrew else ARABIC), span.target)
                continue
            for at, part in enumerate(_CYRILLIC_RUN.split(piece) if is_old else [piece]):
                if part:
                    yield Span(part, span.style + SLAVONIC * (at % 2), span.target)
