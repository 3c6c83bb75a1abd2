"""The ontology and the shapes, as RDF and as reference pages."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from fastapi import APIRouter, Request, Response
from pyoxigraph import BlankNode, Quad, RdfFormat, parse

from pecia.api.web.negotiation import prefers_html
from pecia.api.web.responses import asked_type, graph_response
from pecia.api.web.site.rendering import page
from pecia.graph.terms import MS

router = APIRouter(tags=["Linked data"])
_SHACL = "http://www.w3.org/ns/shacl#"
_SHAPES = "https://w3id.org/pecia/shapes#"
# The local names of the properties that a page shows, and what it calls them.
_SHOWN = {
    "subClassOf": "a kind of",
    "subPropertyOf": "a kind of",
    "domain": "of",
    "range": "value",
    "derived": "derived",
    "severity": "severity",
    "targetClass": "checks each",
    "targetSubjectsOf": "checks whatever has",
    "targetObjectsOf": "checks each value of",
    "path": "property",
}


@dataclass(slots=True)
class _Term:
    name: str
    kind: str = ""
    words: list[str] = field(default_factory=list)
    facts: defaultdict[str, list[tuple[str, str]]] = field(default_factory=lambda: defaultdict(list))  # text, link


@dataclass(frozen=True, slots=True)
class _File:
    name: str
    about: str
    quads: list[Quad]


@cache
def _files(package: str) -> list[_File]:
    found = []
    for source in sorted(files(f"pecia.{package}").iterdir(), key=lambda source: source.name):
        if source.name.endswith(".ttl"):
            text = source.read_text(encoding="utf-8")
            about = " ".join(line[2:] for line in text.partition("\n\n")[0].splitlines() if line.startswith("# "))
            quads = list(parse(text, RdfFormat.TURTLE, rename_blank_nodes=True))
            found.append(_File(source.name.removesuffix(".ttl"), about, quads))
    return sorted(found, key=lambda file: file.name != "classes")


def _local(iri: str) -> str:
    return iri.rpartition("#")[2].rpartition("/")[2]


def _terms_in(file: _File, namespace: str) -> list[_Term]:
    said: defaultdict[object, list[Quad]] = defaultdict(list)
    for quad in file.quads:
        said[quad.subject].append(quad)
    entries = []
    for subject in said:
        if not (iri := getattr(subject, "value", "")).startswith(namespace):
            continue
        entries.append(entry := _Term(_local(iri)))
        waiting = list(said[subject])
        while waiting:
            quad = waiting.pop(0)
            name, value = _local(quad.predicate.value), getattr(quad.object, "value", "")
            if isinstance(quad.object, BlankNode):
                waiting += (q for q in said.get(quad.object, ()) if _local(q.predicate.value) == "message")
            elif name == "type":
                entry.kind = "class" if _local(value) == "Class" else "property" if value.endswith("Property") else ""
            elif name in ("definition", "message"):
                entry.words.append(value)
            elif name in _SHOWN:
                entry.facts[_SHOWN[name]].append(_link(value))
    return entries


def _link(value: str) -> tuple[str, str]:
    if value.startswith(MS):
        return f"ms:{_local(value)}", f"ontology#{_local(value)}"
    return _local(value), value if value.startswith("http") and not value.startswith(_SHACL) else ""


def _answer(request: Request, package: str, namespace: str) -> Response:
    if "format" in request.query_params or not prefers_html(request):
        quads = (quad for file in _files(package) for quad in file.quads)
        response = graph_response(asked_type(request), quads, sh=_SHACL)
    else:
        sections = [(file, entries) for file in _files(package) if (entries := _terms_in(file, namespace))]
        response = page(request, "reference.html", subject=package, namespace=namespace, sections=sections)
    response.headers["Vary"] = "Accept"
    return response


@router.get("/ontology")
def ontology(request: Request) -> Response:
    """The terms of the graph, in OWL."""
    return _answer(request, "ontology", MS)


@router.get("/shapes")
def shapes(request: Request) -> Response:
    """The rules that records are checked by, in SHACL."""
    return _answer(request, "shapes", _SHAPES)
