"""The front page, the results of a search, and their downloads."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from pecia.api.web import dataset
from pecia.api.web.auth import CurrentView
from pecia.api.web.negotiation import GRAPH_TYPES, HTML, preferred
from pecia.api.web.responses import attachment
from pecia.api.web.site import downloads
from pecia.api.web.site.emblems import Names
from pecia.api.web.site.rendering import page, page_of
from pecia.api.web.site.search_index import finder, is_ready
from pecia.api.web.snapshots import View
from pecia.catalogue.search import report_of, years_in_words
from pecia.errors import QueryError
from pecia.store.search import FACETS, RELATIONS, Count, Finder, Search
from pecia.store.search.as_sparql import as_sparql
from pecia.store.search.facets import EITHER
from pecia.store.search.request import FIELDS, ORDERS

router = APIRouter(tags=["Search"])
PER_PAGE = 20
_VALUES_SHOWN, _VALUES_ON_A_PAGE = 8, 200
PageNumber = Annotated[int, Query(alias="page", ge=1, le=10**9)]
_DESCRIBED = {
    "q": "Words that must all occur.",
    "field": f"One of {', '.join(FIELDS)}.",
    "from": "Made in or after this year.",
    "to": "Made in or before this year.",
    "certain": "If true, what the cataloguer doubts meets no filter and is not shown.",
    "sort": f"One of {', '.join(ORDERS)}.",
    **{name: f"{relation.label}: a key, an IRI or a name." for name, relation in RELATIONS.items()},
}
_PARAMETERS = [
    {"name": name, "in": "query", "description": text, "schema": {"type": "string"}}
    for name, text in _DESCRIBED.items()
]


@dataclass(frozen=True, slots=True)
class Facet:
    name: str
    label: str
    values: list[Count]
    has_more: bool


def search_in(request: Request) -> tuple[Search, str]:
    """The search for a page, and a hint if its years were typed in the wrong order. A program gets an error instead."""
    given = request.query_params.multi_items()
    first = Search.from_parameters(pair for pair in given if pair[0] != "to")
    last = Search.from_parameters(pair for pair in given if pair[0] == "to").end
    if first.start is None or last is None or first.start <= last:
        return first.between(first.start, last), ""
    hint = f"The first year, {first.start}, is after the last, {last}, so the two have been swapped."
    return first.between(last, first.start), hint


def active_filters(found: Finder) -> list[tuple[str, str, Search]]:
    """The filters of a search in words, each with the search that lacks it."""
    search, said = found.search, []
    for (name, value), meant in found.filters.items():
        labels = list(dict.fromkeys(found.facets.entity(key).label for key in meant))
        said.append(
            (
                RELATIONS[name].label,
                labels[0] if len(labels) == 1 or (labels and EITHER in value) else value,
                search.widened(name, value),
            )
        )
    if search.start is not None or search.end is not None:
        said.append(("Date", years_in_words([(search.start, search.end)]), search.between(None, None)))
    if search.is_certain:
        said.append(("Doubt", "left out", search.only_certain(False)))
    return said


def _facets(found: Finder) -> list[Facet]:
    counts = {name: found.facet(name, _VALUES_SHOWN + 1) for name in FACETS}
    return [
        Facet(name, RELATIONS[name].label, values[:_VALUES_SHOWN], len(values) > _VALUES_SHOWN)
        for name, values in counts.items()
        if values
    ]


@router.get("/", include_in_schema=False)
def front(request: Request, view: CurrentView) -> Response:
    wanted = request.query_params.get("format") or preferred(request.headers.get("Accept", ""), [HTML, *GRAPH_TYPES])
    return front_page(request, view) if wanted in (HTML, "html") else dataset.describe_dataset(request, view)


def front_page(request: Request, view: View) -> Response:
    common = {"total": view.ledger.record_count(), "search": Search(), "fields": FIELDS}
    if not is_ready(request, view):
        return page(request, "front.html", facets=None, bars=[], **common)
    with finder(request, view, Search()) as found:
        return page(request, "front.html", facets=_facets(found), bars=found.histogram(), **common)


@router.get("/search", openapi_extra={"parameters": _PARAMETERS})
def search(request: Request, view: CurrentView, number: PageNumber = 1, format: str | None = None) -> Response:
    """Find books. `format` is json for a page of results with facets; csv, tei, marcxml, marc21 or turtle for all."""
    format = format or {"application/json": "json", "text/csv": "csv"}.get(
        preferred(request.headers.get("Accept", ""), [HTML, "application/json", "text/csv"]) or "", "html"
    )
    asked, hint = (
        search_in(request) if format == "html" else (Search.from_parameters(request.query_params.multi_items()), "")
    )
    with finder(request, view, asked) as found:
        if format == "html":
            paging = page_of(number, len(found.books), PER_PAGE)
            return page(
                request,
                "results.html",
                arms_in_small=Names(request, view.ledger).arms_in_small,
                search=asked,
                total=len(found.books),
                hits=found.hits(paging.start, PER_PAGE),
                paging=paging,
                hint=hint,
                facets=_facets(found),
                bars=found.histogram(),
                filters=active_filters(found),
                chosen={(name, key) for (name, value), meant in found.filters.items() for key in (value, *meant)},
                drafts=view.drafts,
                fields=FIELDS,
                orders=ORDERS,
                most_records=downloads.MOST_RECORDS,
            )
        if format == "json":
            return Response(
                report_of(found, (number - 1) * PER_PAGE, PER_PAGE).serialize("json"), media_type="application/json"
            )
        if format == "csv":
            # The mark tells Excel that this is UTF-8.
            text = "\ufeff" + report_of(found).serialize("csv")
            return Response(text, media_type="text/csv", headers=attachment("results.csv"))
        if format == "sparql":
            return Response(as_sparql(found), media_type="text/plain")
        if format not in downloads.FORMATS:
            formats = ", ".join(("html", "json", "csv", "sparql", *downloads.FORMATS))
            raise QueryError(f'Results cannot be written as "{format}"; choose one of {formats}.')
        paths = [found.facets.paths[book] for book in found.ordered]
    return downloads.download_records(view, paths, format)


@router.get("/search/{name}", include_in_schema=False)
def all_values(request: Request, view: CurrentView, name: str, number: PageNumber = 1, having: str = "") -> Response:
    """The values of one facet among the results of a search."""
    if name not in RELATIONS:
        raise HTTPException(404, f'There is no facet "{name}".')
    asked, hint = search_in(request)
    with finder(request, view, asked) as found:
        values = found.facet(name, having=having)
        paging = page_of(number, len(values), _VALUES_ON_A_PAGE)
        return page(
            request,
            "values.html",
            search=found.search,
            filters=active_filters(found),
            relation=RELATIONS[name],
            total=len(values),
            values=values[paging.start : paging.end],
            having=having,
            paging=paging,
            hint=hint,
        )
