"""Every IRI at its address. `?format=` goes before the Accept header."""

from collections.abc import Iterator
from itertools import islice
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import NamedNode, Quad

from pecia import iris
from pecia.api.web import dataset, site
from pecia.api.web.auth import CurrentView
from pecia.api.web.documents import RECORD_TYPES, SUFFIXES, record_files
from pecia.api.web.negotiation import GRAPH_TYPES, HTML, prefers_html
from pecia.api.web.responses import asked_type, attachment, graph_response
from pecia.api.web.snapshots import View
from pecia.graph.sparql.results import RDF_FORMATS
from pecia.graph.terms import RDFS
from pecia.store.rdf_export import all_quads

router = APIRouter(tags=["Linked data"])
_LABEL = NamedNode(f"{RDFS}label")
_MOST_CITATIONS = 1000
_ANSWERS: dict[str, object] = {media: {} for media in (HTML, *list(GRAPH_TYPES)[:5], *RECORD_TYPES)}


@router.get("/{path:path}", responses={200: {"content": _ANSWERS}})
def resolve(request: Request, view: CurrentView, path: str, format: str | None = None) -> Response:
    """Describe what an IRI names. `format` is turtle, jsonld, rdfxml, ntriples or nquads; or tei, marcxml or marc21."""
    if own := view.ledger.canonical(path) or _successor(view, path):
        query = f"?format={quote(format)}" if format else ""
        return RedirectResponse(f"{request.scope.get('root_path', '')}/{own}{query}", 303)
    wants_page = format == "html" or (not format and prefers_html(request))
    if wants_page and (page := site.page_for(request, view, path)):
        return page
    if not path:
        return dataset.describe_dataset(request, view)
    if (subject := _node_at(view, path)) is None:
        raise HTTPException(404, "There is nothing at this address.")
    record = view.snapshot.record_of(subject.value)
    # A browser shows plain text, where it would only save Turtle.
    if wants_page:
        media = "text/turtle"
    else:
        media = asked_type(request, {**GRAPH_TYPES, **RECORD_TYPES} if record else GRAPH_TYPES)
    if record and (to := RECORD_TYPES.get(media)):
        # A browser would run a script that a record has in the namespace of XHTML.
        headers = {**attachment(record.path.partition("/")[2] + SUFFIXES[to]), "Content-Security-Policy": "sandbox"}
        return Response(record_files(view).file([record], to), media_type=media, headers=headers)
    if record:
        book = NamedNode(iris.book(view.base, record.path))
        quads = [
            *all_quads(view.snapshot, [record], lambda: None),
            *view.index.quads_for_pattern(book, None, None),
        ]
    else:
        quads = list(_quads_about(view, subject))
    response = graph_response(media, quads)
    if wants_page:
        response.headers["Content-Type"] = "text/plain; charset=utf-8"
    elif record and format:
        suffix = RDF_FORMATS[GRAPH_TYPES[media]].file_extension
        response.headers.update(attachment(f"{record.path.partition('/')[2]}.{suffix}"))
    return response


def _successor(view: View, path: str) -> str | None:
    successor = view.ledger.redirect(path)
    return None if successor and _node_at(view, path) else successor


def _node_at(view: View, path: str) -> NamedNode | None:
    """The IRI of a path, if the view has a triple with it. The public's view has none of a draft."""
    for spelling in dict.fromkeys((path, quote(path))):
        try:
            node = NamedNode(iris.entity(view.base, spelling))
        except ValueError:
            continue
        for pattern in ((node, None, None, None), (None, None, node, None), (None, None, None, node)):
            if next(view.index.quads_for_pattern(*pattern), None):
                return node
    return None


def _quads_about(view: View, node: NamedNode) -> Iterator[Quad]:
    """The triples of a node, the labels of their objects, and some triples that point to it. Of a graph, all."""
    said = list(view.index.quads_for_pattern(node, None, None))
    yield from said
    for quad in said:
        if isinstance(quad.object, NamedNode):
            yield from view.index.quads_for_pattern(quad.object, _LABEL, None)
    yield from islice(view.index.quads_for_pattern(None, None, node), _MOST_CITATIONS)
    yield from view.index.quads_for_pattern(None, None, None, node)
