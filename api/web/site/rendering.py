"""From a template to a response. Whatever a template is given is escaped, unless it is `Markup`."""

from functools import cache, partial
from typing import NamedTuple
from urllib.parse import quote

from fastapi import HTTPException, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pecia.api.web.auth import Visitor, current_visitor
from pecia.api.web.service import service_of
from pecia.api.web.site import assets
from pecia.catalogue.search import years_in_words
from pecia.export.display.html import spans_html
from pecia.export.display.scripts import directed, is_rtl
from pecia.export.display.spans import Spans, plain
from pecia.export.display.style import display_table
from pecia.plural import counted


class Paging(NamedTuple):
    number: int
    pages: int
    start: int
    end: int


@cache
def _policy() -> str:
    """No script runs but ours and the pinned ones. Pictures, tiles and manifests may come from anywhere."""
    pinned = assets.pinned()
    folders = " ".join(
        f"{pinned['source']}{entry['package']}@{entry['version']}/"
        for entry in pinned.values()
        if isinstance(entry, dict)
    )
    return (
        f"default-src 'self'; script-src 'self' {folders}; style-src 'self' 'unsafe-inline' {folders}; "
        "img-src * data: blob:; media-src *; connect-src *; font-src 'self' data:; base-uri 'none'; form-action 'self'"
    )


def _html(spans: Spans, root: str) -> Markup:
    return Markup(spans_html(spans, root))


def _isolated(text: str) -> Markup:
    """A name or a title whose direction must not disturb the words around it."""
    return _html([directed(text)], "")


def page_of(number: int, total: int, per_page: int) -> Paging:
    """The page that is asked for, or the last one if that lies past the end."""
    pages = -(-total // per_page)
    number = max(1, min(number, pages))
    return Paging(number, pages, (number - 1) * per_page, number * per_page)


@cache
def environment() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters |= {"years": years_in_words, "counted": counted, "number": "{:,}".format}
    templates.filters |= {"html": _html, "isolated": _isolated, "plain": plain}
    templates.tests |= {"web_address": assets.is_web_address, "rtl": is_rtl}
    templates.globals |= {"static": assets.static_path, "classes": display_table("classes")}
    return templates


def _visitor(request: Request) -> Visitor:
    try:
        return current_visitor(request)
    except HTTPException:  # the page that is being made is the one that says so
        return Visitor()


def page(request: Request, template: str, status: int = 200, /, **context: object) -> HTMLResponse:
    root = assets.root_of(request)
    text = (
        environment()
        .get_template(template)
        .render(
            root=root,
            here=quote(request.url.path.removeprefix(root)) + (f"?{request.url.query}" if request.url.query else ""),
            site_name=service_of(request).settings.name,
            visitor=_visitor(request),
            library=partial(assets.library, request),
            **context,
        )
    )
    headers = {"Content-Security-Policy": _policy(), "Referrer-Policy": "strict-origin-when-cross-origin"}
    return HTMLResponse(text.encode(errors="replace"), status, headers)
