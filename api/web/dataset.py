"""The catalogue as a whole: VoID, the service description and the dump."""

import gzip
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, cast

from fastapi import APIRouter, Request, Response
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple

from pecia import iris
from pecia.api.web.auth import CurrentView
from pecia.api.web.responses import asked_type, file_response, graph_response
from pecia.api.web.service import service_of
from pecia.api.web.snapshots import View
from pecia.graph import terms
from pecia.store import datestamps
from pecia.store.rdf_export import export_rdf
from pecia.store.record_names import first_path

router = APIRouter(tags=["Linked data"])
PREFIXES = {
    "void": "http://rdfs.org/ns/void#",
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "dcterms": "http://purl.org/dc/terms/",
    "formats": "http://www.w3.org/ns/formats/",
}
_GRAPH_FORMATS = ("Turtle", "JSON-LD", "RDF_XML", "N-Triples", "N-Quads")
_TABLE_FORMATS = tuple(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV"))
_CLASSES = (
    *("Record", "Manuscript", "PrintedBook", "Collection", "CodicologicalUnit", "Text", "ProvenanceEvent"),
    *("Work", "Person", "Organization", "Place", "Watermark", "CoatOfArms"),
)


def _term(name: str) -> NamedNode:
    prefix, _, local = name.partition(":")
    return NamedNode({**terms.PREFIXES, **PREFIXES}[prefix] + local)


def _about(subject: NamedNode, *facts: tuple[str, NamedNode | Literal]) -> Iterator[Triple]:
    return (Triple(subject, _term(name), value) for name, value in facts)


def _address(request: Request, view: View, path: str) -> NamedNode:
    try:
        return NamedNode(f"{request.base_url}{path}")
    except ValueError:  # the Host header is no host
        return NamedNode(iris.absolute(view.base, path))


def _counts(view: View) -> dict[str, int]:
    def count(name: str) -> int:
        return int(str(next(iter(view.query(f"SELECT (COUNT(*) AS ?n) {{ ?s a ms:{name} }}")))["n"]))

    return {name: count(name) for name in _CLASSES}


def void(request: Request, view: View) -> Iterator[Triple]:
    settings, whole = service_of(request).settings, NamedNode(iris.void(view.base))
    yield from _about(
        whole,
        ("rdf:type", _term("void:Dataset")),
        ("dcterms:title", Literal(settings.name)),
        ("void:uriSpace", Literal(view.base)),
        ("void:sparqlEndpoint", _address(request, view, "sparql")),
        ("void:dataDump", _address(request, view, "dump.nq.gz")),
        ("void:vocabulary", NamedNode(terms.MS)),
        ("dcterms:source", NamedNode("https://www.geonames.org/")),  # of places; its licence asks for the credit
        ("void:triples", Literal(view.cache.get("triples", lambda: len(view.index)))),
        *(("void:feature", _term(f"formats:{name}")) for name in _GRAPH_FORMATS),
    )
    if settings.licence:
        yield from _about(whole, ("dcterms:license", NamedNode(settings.licence)))
    if modified := datestamps.latest(view.ledger):
        yield from _about(whole, ("dcterms:modified", Literal(modified, datatype=_term("xsd:dateTime"))))
    if example := first_path(view.ledger):
        yield from _about(whole, ("void:exampleResource", NamedNode(iris.book(view.base, example))))
    for name, count in view.cache.get("classes", lambda: _counts(view)).items():
        if count:
            part = NamedNode(iris.void(view.base, name))
            yield from _about(whole, ("void:classPartition", part))
            yield from _about(part, ("void:class", _term(f"ms:{name}")), ("void:entities", Literal(count)))


def service_description(request: Request, view: View) -> Iterator[Triple]:
    whole = NamedNode(iris.void(view.base))
    features = ["UnionDefaultGraph"]
    if service_of(request).settings.endpoints:
        features.append("BasicFederatedQuery")
    yield from _about(
        NamedNode(iris.sparql_service(view.base)),
        ("rdf:type", _term("sd:Service")),
        ("sd:endpoint", _address(request, view, "sparql")),
        ("sd:supportedLanguage", _term("sd:SPARQL11Query")),
        ("sd:defaultDataset", whole),
        *(("sd:feature", _term(f"sd:{name}")) for name in features),
        *(("sd:resultFormat", _term(f"formats:{name}")) for name in (*_TABLE_FORMATS, *_GRAPH_FORMATS)),
    )
    yield from _about(whole, ("rdf:type", _term("sd:Dataset")), ("rdfs:seeAlso", _address(request, view, "void")))


@router.get("/void")
@router.get("/.well-known/void", include_in_schema=False)
def describe_dataset(request: Request, view: CurrentView) -> Response:
    """What the catalogue holds and where to get it, in VoID."""
    return graph_response(asked_type(request), void(request, view), **PREFIXES)


@router.get("/dump.nq.gz")
def whole_graph(view: CurrentView) -> Response:
    """The whole graph as compressed N-Quads, which `pecia ingest` reads."""

    def written() -> Path:
        with gzip.open(path := view.folder() / "dump.nq.gz", "wb", compresslevel=3) as out:
            export_rdf(view.snapshot, None, RdfFormat.N_QUADS, cast(BinaryIO, out), lambda: None)
        return path

    return file_response(view.cache.get("dump", written).open("rb"), "application/gzip", "dump.nq.gz")
