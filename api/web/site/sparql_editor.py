"""The SPARQL page: an editor, the named queries as examples and as forms, and answers as tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from urllib.parse import parse_qsl

from fastapi import APIRouter, HTTPException, Request, Response
from pyoxigraph import NamedNode, QueryBoolean, QueryResultsFormat, RdfFormat, parse, parse_query_results

from pecia.api.web.auth import CurrentView
from pecia.api.web.responses import Parameters
from pecia.api.web.service import service_of
from pecia.api.web.site.assets import is_web_address, root_of
from pecia.api.web.site.emblems import Link
from pecia.api.web.site.rendering import page
from pecia.api.web.site.search_index import finder
from pecia.api.web.snapshots import View
from pecia.errors import PeciaError
from pecia.graph.sparql.certain import CERTAIN
from pecia.graph.sparql.named_queries import NamedQuery, named_queries
from pecia.graph.terms import MS, PREFIXES, SKOS, ontology_text, terms
from pecia.iris import CONCEPTS
from pecia.store.explanations import explain_query
from pecia.store.search import Search
from pecia.store.search.as_sparql import as_sparql

router = APIRouter(include_in_schema=False)
_MOST_ROWS = 500
_ROWS, _TRIPLES = "application/sparql-results+json", "application/n-triples"
_FIRST_QUERY = """SELECT ?book ?shelfmark ?year ?title WHERE {
  ?book ms:shelfmark ?shelfmark ; ms:hasUnit ?unit .
  ?unit ms:earliestYear ?year ; ms:hasText/ms:title ?title .
}
LIMIT 20
"""


@dataclass(frozen=True, slots=True)
class Table:
    columns: list[str]
    rows: list[list[Link]]
    is_cut: bool = False
    is_graph: bool = False


@cache
def _completions() -> dict[str, str]:
    """Each term as it is typed, with its definition."""
    quads = parse(ontology_text(), RdfFormat.TURTLE)
    defined = {
        str(q.subject)[1:-1]: getattr(q.object, "value", "") for q in quads if q.predicate.value == f"{SKOS}definition"
    }
    own = {iri.replace(MS, "ms:"): text for iri, text in defined.items() if iri.startswith(MS)}
    return dict(sorted(({f"{term.prefix}:{name}": "" for name, term in terms().items()} | own).items()))


def _named(name: str) -> NamedQuery:
    if name not in named_queries():
        raise HTTPException(404, f'There is no named query "{name}".')
    return named_queries()[name]


def editor_page(request: Request, view: View) -> Response:
    """With `example`, it opens on a named query; with `search`, on the search that has that query string."""
    given, text = request.query_params, _FIRST_QUERY
    if "search" in given:
        with finder(request, view, Search.from_parameters(parse_qsl(given["search"]))) as found:
            text = as_sparql(found)
    elif "example" in given:
        text = _named(given["example"]).text
    return _editor(request, text)


def _editor(request: Request, text: str, table: Table | None = None, fault: str = "", status: int = 200) -> Response:
    context = {"examples": named_queries().values(), "terms": _completions(), "prefixes": PREFIXES}
    return page(request, "sparql.html", status, text=text, table=table, fault=fault, **context)


@router.api_route("/query", methods=["GET", "POST"])
def run(request: Request, given: Parameters, view: CurrentView) -> Response:
    if not (text := given.get("query", "")).strip():
        return editor_page(request, view)
    return _editor(request, text, *_run_query(request, view, text, None))


def questions_page(request: Request) -> Response:
    return page(request, "questions.html", questions=named_queries().values())


def question_page(request: Request, view: View, named: NamedQuery) -> Response:
    given = request.query_params
    names = [*(each.name for each in named.parameters), CERTAIN]
    values = {name: given[name] for name in names if given.get(name)}
    table, fault, status = _run_query(request, view, named.text, values) if given else (None, "", 200)
    notes = explain_query(view.snapshot, named.text, values).lines if table else []
    return page(request, "named.html", status, named=named, values=values, table=table, fault=fault, notes=notes)


def _run_query(
    request: Request, view: View, text: str, params: Mapping[str, object] | None
) -> tuple[Table | None, str, int]:
    """Gives the answer, or the error and its status, so that a query that fails stays on the page."""
    try:
        answer = service_of(request).queries.answer(view, text, params, accept=f"{_ROWS}, {_TRIPLES}")
    except PeciaError as error:
        return None, str(error), getattr(error, "status", 400)

    def table(columns: list[str], rows: Iterable[Iterable[object]], is_graph: bool = False) -> Table:
        first = [[_cell(term, view.base, root_of(request)) for term in row] for row in islice(rows, _MOST_ROWS + 1)]
        return Table(columns, first[:_MOST_ROWS], len(first) > _MOST_ROWS, is_graph)

    with answer.file:
        if answer.media_type.startswith(_TRIPLES):
            triples = (quad.triple for quad in parse(answer.file, RdfFormat.N_TRIPLES, lenient=True))
            return table(["subject", "predicate", "object"], triples, True), "", 200
        solutions = parse_query_results(answer.file, QueryResultsFormat.JSON)
        if isinstance(solutions, QueryBoolean):
            return Table(["answer"], [[("yes" if solutions else "no", "")]]), "", 200
        return table([variable.value for variable in solutions.variables], solutions), "", 200


def _cell(term: object, base: str, root: str) -> Link:
    text = "" if term is None else str(getattr(term, "value", term))
    if not isinstance(term, NamedNode):
        return text, ""
    if text.startswith(MS):
        return text.replace(MS, "ms:"), f"{root}/ontology#{text.removeprefix(MS)}"
    for start in (base, CONCEPTS):
        if text.startswith(start):
            return text.removeprefix(start), f"{root}/{text.removeprefix(start).lstrip('/')}"
    return text, text if is_web_address(text) else ""
