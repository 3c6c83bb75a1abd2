"""Lists all that users may rely on, one fact a line, and records it in tests/public_surface.txt.

    python tools/public_surface.py          adds what is new; it never takes a line out
    python tools/public_surface.py --anew   starts again, which is for a release that may break its users

What a call needs is a fact too, so that a new required argument takes a line away.
"""

import inspect
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import typer
from pyoxigraph import RdfFormat, parse

import pecia
from pecia import Catalogue, iris
from pecia.api.cli import app
from pecia.api.web import oai
from pecia.api.web.app import create_app
from pecia.api.web.negotiation import GRAPH_TYPES, TABLE_TYPES
from pecia.api.web.settings import Settings
from pecia.api.web.site import downloads
from pecia.catalogue import explain
from pecia.catalogue.export import FORMATS
from pecia.export.printing import settings as printing
from pecia.graph.sparql.results import TABLE_FORMATS
from pecia.graph.terms import MS, PREFIXES, RDFS, TYPE, ontology_text
from pecia.iris import CONCEPTS
from pecia.link.services import SERVICES
from pecia.mappings.notation.concepts import vocabulary
from pecia.mappings.profiles.definition import names as profile_names
from pecia.mappings.tables import load_tables
from pecia.store.search import RELATIONS, request
from pecia.store.settings import DEFAULT_BASE, Endpoint

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "tests" / "public_surface.txt"
_HEADING = "# All that users of pecia may rely on. tools/public_surface.py writes this file; do not edit it.\n"
_SOURCES = ("api", "catalogue", "core", "edit", "export", "formats", "graph", "ingest", "link", "mappings", "store")


def surface() -> set[str]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        catalogue = Catalogue(folder)
        ingested = catalogue.ingest(sorted((ROOT / "examples").glob("*.xml")))
        return {
            *_python(),
            *_commands(typer.main.get_command(app), "pecia"),
            *_json(catalogue, ingested),
            *_choices(),
            *_queries(catalogue),
            *_settings(),
            *_routes(catalogue),
            *_ontology(),
            *_iris(catalogue),
        }


def recorded() -> set[str]:
    lines = RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []
    return {line for line in lines if not line.startswith("#")}


def _type(annotation: object) -> str:
    """The same in every version of Python, and wherever a class is kept."""
    text = annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)
    return re.sub(r"(?:\w+\.)+|['\"]", "", text)


def _python() -> Iterator[str]:
    for name in pecia.__all__:
        public = getattr(pecia, name)
        yield f"python {name}"
        yield from (f"python {name} is a {base.__name__}" for base in public.__mro__[1:] if base.__name__ in dir(pecia))
        own = {field.name: field.type for field in fields(public)} if is_dataclass(public) else {}
        yield from (f"python {name}.{field}: {_type(kind)}" for field, kind in own.items())
        for member, value in () if issubclass(public, Exception) else inspect.getmembers(public):
            is_special = member in ("__iter__", "__len__", "__bool__", "__getitem__", "__enter__")
            if member not in own and (is_special or not member.startswith("_")):
                yield from _call(f"python {name}.{member}", value)
    yield from _call("python Catalogue()", Catalogue.__init__)
    yield from (f"python Catalogue.{name}" for name in vars(Catalogue("store")) if not name.startswith("_"))


def _call(name: str, member: object) -> Iterator[str]:
    if not inspect.isfunction(member):
        yield name
        return
    signature = inspect.signature(member)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    needed = [each.name for each in parameters if each.default is each.empty and each.kind != each.VAR_POSITIONAL]
    yield f"{name} needs ({', '.join(needed)}) gives {_type(signature.return_annotation)}"
    for position, each in enumerate(parameters, 1):
        if each.kind != each.KEYWORD_ONLY:
            yield f"{name} argument {position} is {'*' * (each.kind == each.VAR_POSITIONAL)}{each.name}"
        if each.default is not each.empty:
            yield f"{name} takes {each.name}={each.default!r}"


def _commands(command: Any, name: str) -> Iterator[str]:
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    needed = [f"{sum(each.required for each in arguments)} arguments", *(o.opts[0] for o in options if o.required)]
    yield f"command {name} needs {', '.join(needed)}"
    for position, each in enumerate(arguments, 1):
        yield f"command {name} argument {position}{', repeatable' * (each.nargs == -1)}"
    for each in options:
        value = "" if each.is_flag else f" VALUE{', repeatable' * each.multiple}"
        default = f", else {each.default}" if each.default and not each.required else ""
        yield from (f"command {name} {flag}{value}{default}" for flag in (*each.opts, *each.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{name} {word}")


def _keys(value: object, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"json {path} {key}"
            yield from _keys(inner, f"{path} {key}")
    elif isinstance(value, list):
        yield from (key for inner in value for key in _keys(inner, path))


def _json(catalogue: Catalogue, ingested: pecia.IngestReport) -> Iterator[str]:
    """The keys of other reports are their fields."""
    yield from _keys(ingested.as_dict(), "ingest")
    yield from _keys(catalogue.check().as_dict(), "check")
    yield from _keys(catalogue.search().as_dict(), "search")
    statements = {"watermark": "Crown, similar to Briquet 4742", "blazon": "Or a lion gules", "collation": "1-2(8)"}
    for kind in explain.KINDS:
        yield from _keys(Catalogue.explain(kind, statements.get(kind, "")), f"explain {kind}")


def _choices() -> Iterator[str]:
    choices: dict[str, Iterable[str]] = {
        "export --to": FORMATS,
        "query --format": (*TABLE_FORMATS, "xlsx"),
        "--profile": (*profile_names(), *(name for name in load_tables("legacy") if name != "fields")),
        "explain": explain.KINDS,
        "search --field": request.FIELDS,
        "search --sort": request.ORDERS,
        "search --where": RELATIONS,
        "print --kind": printing.KINDS,
        "print --sort": printing.ORDERS,
        "print --index": printing.Settings().table("indices"),
        "link --service": SERVICES,
        "/search format": downloads.FORMATS,
        "/oai metadataPrefix": oai.formats.FORMATS,
        "Accept": (*GRAPH_TYPES, *TABLE_TYPES),
        "prefix": (f"{prefix}: {iri}" for prefix, iri in PREFIXES.items()),
    }
    return (f"choice {option} {value}" for option, values in choices.items() for value in values)


def _queries(catalogue: Catalogue) -> Iterator[str]:
    for query in Catalogue.named_queries():
        for each in query.parameters:
            for kind in each.kind.split("|"):
                yield f"query {query.name} takes {each.name}: {kind}{f', else {each.default}' * bool(each.default)}"
        for position, column in enumerate(catalogue.query(query.name).columns, 1):
            yield f"query {query.name} column {position:02} is {column}"


def _settings() -> Iterator[str]:
    yield from (f"setting {name}" for name in ("base", *(field.name for field in fields(Endpoint))))
    yield from (f"setting server.{field.name}" for field in fields(Settings))
    for source in (path for folder in _SOURCES for path in (ROOT / folder).rglob("*.py")):
        yield from (f"environment {name}" for name in re.findall(r'"(PECIA_[A-Z_]+)"', source.read_text("utf-8")))
    yield from (f"environment PECIA_{name.upper()}_URL" for name in SERVICES)


def _routes(catalogue: Catalogue) -> Iterator[str]:
    server = create_app(catalogue)
    try:
        described = server.openapi()
        routes = list(server.routes)
        for route in routes:
            routes += getattr(getattr(route, "original_router", None), "routes", [])
            yield from (f"route {method} {route.path}" for method in getattr(route, "methods", None) or ())  # type: ignore[attr-defined]
    finally:
        server.state.service.close()
    for path, methods in described["paths"].items():
        for method, operation in methods.items():
            route_name = f"route {method.upper()} {path}"
            for each in operation.get("parameters", ()):
                yield f"{route_name} {'needs' if each.get('required') else 'takes'} {each['name']}"
            for body in operation.get("requestBody", {}).get("content", {}).values():
                form = described["components"]["schemas"].get(body.get("schema", {}).get("$ref", "").split("/")[-1], {})
                yield from (f"{route_name} takes {name}" for name in form.get("properties", ()))


def _ontology() -> Iterator[str]:
    verbs = {TYPE: "is a", f"{RDFS}range": "has the range"}
    for quad in parse(ontology_text(), RdfFormat.TURTLE):
        if quad.predicate.value in verbs and (term := str(quad.subject)[1:-1]).startswith(MS):
            kind = re.split("[#/]", str(quad.object))[-1].rstrip(">")
            yield f"term ms:{term.removeprefix(MS)} {verbs[quad.predicate.value]} {kind}"
    for source in files("pecia.mappings").joinpath("vocabularies").iterdir():
        if source.name.endswith(".toml"):
            scheme = source.name.removesuffix(".toml")
            yield from (f"concept {CONCEPTS}concept/{scheme}/{key}" for key in vocabulary(scheme).concepts)


def _iris(catalogue: Catalogue) -> Iterator[str]:
    """Of everything in the examples: between them, they have each pattern."""
    for row in catalogue.query("SELECT DISTINCT ?iri { { ?iri ?p ?o } UNION { GRAPH ?iri { ?s ?p ?o } } }"):
        if not str(row["iri"]).startswith(CONCEPTS):
            yield f"iri {row['iri']}"
    # An entity answers to the IRI of each of its keys: on the site, and in queries.
    for row in catalogue.query("SELECT ?key { ?entity ms:otherKey ?key FILTER(CONTAINS(?key, '/name/')) }"):
        if catalogue.query(f"ASK {{ <{(iri := iris.entity(DEFAULT_BASE, row['key']))}> ?p ?o }}"):
            yield f"iri {iri}"


def main() -> int:
    before, now = set() if "--anew" in sys.argv else recorded(), surface()
    RECORD.write_text(_HEADING + "".join(f"{fact}\n" for fact in sorted(before | now)), encoding="utf-8", newline="\n")
    print(f"Added {len(now - before):,} facts.")
    for fact in sorted(before - now):
        print(f"No longer true: {fact}")
    return bool(before - now)


if __name__ == "__main__":
    sys.exit(main())
