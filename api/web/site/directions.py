"""Setting right-to-left text, which records mix freely with English and seldom mark."""

import re

from markupsafe import Markup, escape

_RIGHT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_ANY_RIGHT = re.compile(f"[{_RIGHT}]")
_LEFT = re.compile(rf"[^\W\d_{_RIGHT}]")
# From one such letter to the last before a word in another script; but no bracket that has no partner.
_RUN = re.compile(rf"[{_RIGHT}](?:(?:[^\w\n()\[\]]|\d)*+(?:[{_RIGHT}]|[(\[][{_RIGHT} .…]++[)\]]))*+")


def direction(text: str) -> str:
    """That of most letters. A browser would go by the first, and turn round a note that opens with a quotation."""
    if text.isascii() or not (right := len(_ANY_RIGHT.findall(text))):
        return "ltr"
    return "rtl" if right > len(_LEFT.findall(text)) else "ltr"


def with_runs_apart(text: str) -> str:
    """HTML for text that runs left to right, in which a figure after an Arabic word stays after it."""
    if text.isascii() or not _ANY_RIGHT.search(text):
        return str(escape(text))
    parts, end = [], 0
    for run in _RUN.finditer(text):
        parts.append(f'{escape(text[end : run.start()])}<bdi dir="rtl">{escape(run[0])}</bdi>')
        end = run.end()
    return "".join(parts) + str(escape(text[end:]))


def isolated(text: str) -> Markup:
    """A name or a title that must not disturb the words around it."""
    if direction(text) == "rtl":
        return Markup('<bdi dir="rtl">{}</bdi>').format(text)
    return Markup(with_runs_apart(text))
