"""From a template to a response. Whatever a template is given is escaped, unless it is `Markup`."""

from functools import cache, partial
from urllib.parse import quote

from fastapi import HTTPException, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from pecia.api.web.auth import Visitor, current_visitor
from pecia.api.web.service import service_of
from pecia.api.web.site import assets
from pecia.api.web.site.directions import direction, isolated
from pecia.catalogue.search import years_in_words
from pecia.mappings.tables import load_table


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


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters |= {"years": years_in_words, "counted": counted, "number": "{:,}".format}
    templates.filters |= {"direction": direction, "isolated": isolated}
    templates.tests["web_address"] = assets.is_web_address
    templates.globals |= {"static": assets.static_path, "classes": load_table("display.toml")["classes"]}
    return templates


def _visitor(request: Request) -> Visitor:
    try:
        return current_visitor(request)
    except HTTPException:  # the page that is being made is the one that says so
        return Visitor()


def page(request: Request, template: str, status: int = 200, /, **context: object) -> HTMLResponse:
    root = assets.root_of(request)
    text = (
        _templates()
        .get_template(template)
        .render(
            root=root,
            here=quote(request.url.path.removeprefix(root)) + f"?{request.url.query}" * bool(request.url.query),
            site_name=service_of(request).settings.name,
            visitor=_visitor(request),
            library=partial(assets.library, request),
            **context,
        )
    )
    headers = {"Content-Security-Policy": _policy(), "Referrer-Policy": "strict-origin-when-cross-origin"}
    return HTMLResponse(text.encode(errors="replace"), status, headers)
