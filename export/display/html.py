"""Spans as HTML, for the site and the HTML catalogue. All text is escaped here."""

from html import escape
from itertools import groupby
from urllib.parse import quote

from pecia.export.display import spans as styles
from pecia.export.display.scripts import ARABIC, SLAVONIC, directional_runs
from pecia.export.display.spans import Span, Spans

_TAGS = {
    styles.ITALIC: "i",
    styles.BOLD: "b",
    styles.UNDERLINED: "u",
    styles.STRUCK: "del",
    styles.RAISED: "sup",
    styles.LOWERED: "sub",
    styles.SMALL_CAPS: 'span class="caps"',
    styles.DAMAGED: 'span class="damaged"',
    styles.ASIDE: 'span class="aside"',
    SLAVONIC: 'span class="slavonic"',
}


def spans_html(spans: Spans, root: str = "") -> str:
    """One paragraph. `root` is the path of the site, below which entities have their pages."""
    parts = []
    for is_rtl, run in directional_runs(spans):
        for language, group in [(run[0].language, run)] if is_rtl else groupby(run, lambda span: span.language):
            same = list(group)
            html = "".join(_link(target, list(linked), root) for target, linked in groupby(same, lambda s: s.target))
            lang = f' lang="{escape(language)}"' if language else ""
            if is_rtl:
                font = ' class="arabic"' if any(ARABIC in span.style for span in same) else ""
                html = f'<bdi dir="rtl"{lang}{font}>{html}</bdi>'
            elif lang:
                html = f"<span{lang}>{html}</span>"
            parts.append(html)
    return "".join(parts)


def _link(target: str, spans: Spans, root: str) -> str:
    html = "".join(map(_styled, spans))
    if target.startswith("#"):
        return f'<a href="#no-{escape(target[1:])}">{html}</a>'
    if target.startswith("/"):
        return f'<a href="{escape(root + quote(target))}">{html}</a>'
    return f'<a href="{escape(target)}" rel="noopener nofollow">{html}</a>' if target else html


def _styled(span: Span) -> str:
    html = escape(span.text, quote=False)
    for tag in filter(None, map(_TAGS.get, span.style)):
        html = f"<{tag}>{html}</{tag.split()[0]}>"
    return html
