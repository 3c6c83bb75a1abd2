"""Where the routes for programs hand over to the pages for people.

`pecia.api.web.site` gives:

- `router`, which is tried after the routes for programs and before the IRIs;
- `page_for(request, view, path)`, for a request that prefers HTML. The path is that of an IRI below the base, such as
  "item/CATALOGUE/RECORD" or "agent/viaf-1", or else "sparql". It gives a response, or None if it has no such page;
- `error_page(request, status, message)`, if it wishes.
"""

import importlib
import importlib.util
from functools import cache
from types import ModuleType

from fastapi import Request, Response

from pecia.api.web.views import View


@cache
def site() -> ModuleType | None:
    name = "pecia.api.web.site"
    return importlib.import_module(name) if importlib.util.find_spec(name) else None


def page_for(request: Request, view: View, path: str) -> Response | None:
    make = getattr(site(), "page_for", None)
    return make(request, view, path) if make else None


def error_page(request: Request, status: int, message: str) -> Response | None:
    make = getattr(site(), "error_page", None)
    return make(request, status, message) if make else None
