"""The commands that ask questions."""

import json
import signal
import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Params, Store, counted, printable, tell
from pecia.errors import QueryError

if TYPE_CHECKING:
    from pecia.graph.validation import ValidationReport

_FORMATS = "table, csv, tsv, json or xml; for a graph also turtle, nquads, ntriples, jsonld or rdfxml."


def query(
    text: Annotated[
        str | None, typer.Argument(metavar="NAME|FILE|TEXT", help="A named query, a file or SPARQL; - reads stdin.")
    ] = None,
    store: Store = None,
    params: Params = None,
    format: Annotated[str | None, typer.Option("--format", "-f", help=_FORMATS)] = None,
    list_names: Annotated[bool, typer.Option("--list", help="Show the named queries and their parameters.")] = False,
) -> None:
    """Answer a SPARQL query. The prefixes ms:, rdf:, rdfs:, owl:, skos: and xsd: are declared."""
    if list_names:
        return _list_queries()
    if text is None:
        raise QueryError("give the name of a query, a file or SPARQL text; --list shows the names")
    with console.opened(store) as catalogue:
        # Python would only notice Ctrl-C once the query had finished.
        interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            results = catalogue.query(sys.stdin.read() if text == "-" else text, console.parameters(params))
        finally:
            signal.signal(signal.SIGINT, interrupt)
    sys.stdout.buffer.write(results.serialize(format and format.lower().replace("-", "")).encode())
    return None


def _list_queries() -> None:
    from pecia.api.catalogue import Catalogue

    for named in Catalogue.named_queries():
        print(f"{named.name}\n    {named.question}")
        for parameter in named.parameters:
            default = f" (default: {parameter.default})" if parameter.default else ""
            print(f"    --param {parameter.name}=…  {parameter.description}{default}")


def validate(store: Store = None, as_json: AsJson = False) -> None:
    """Check every record against the SHACL shapes. The exit status is 1 if there is a violation."""
    with console.opened(store) as catalogue:
        report = catalogue.validate()
    if as_json:
        console.print_json({"conforms": report.conforms, "results": [asdict(finding) for finding in report.results]})
    else:
        for finding in report.results:
            print(printable(f"{finding.severity}: {finding.message}"))
    tell(summary_of(report))
    raise typer.Exit(console.DONE if report.conforms else console.DONE_WITH_FAULTS)


def summary_of(report: "ValidationReport") -> str:
    nouns = {"Violation": "violation", "Warning": "warning", "Info": "hint"}
    found = [counted(number, nouns[severity]) for severity, number in report.counts().items() if number]
    return f"The shapes found {', '.join(found)}." if found else "The shapes found nothing amiss."


def explain(
    kind: Annotated[
        str,
        typer.Argument(help="date, collation, extent, locus, layout, watermark, blazon, material, script or language."),
    ],
    text: Annotated[str, typer.Argument(help="The statement; - reads one from each line of stdin.")],
    calendar: Annotated[str | None, typer.Option(help="The calendar of a date, as TEI's @calendar names it.")] = None,
) -> None:
    """Show what pecia reads in a date, a collation or another notation, as JSON."""
    from pecia.api.catalogue import Catalogue

    for line in sys.stdin if text == "-" else [text]:
        print(json.dumps(Catalogue.explain(kind, line.rstrip("\r\n"), calendar), ensure_ascii=False), flush=True)
