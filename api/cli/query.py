"""The commands that ask questions."""

import json
import signal
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import Params, Store, UnusedStore, counted, print_message, printable
from pecia.api.cli.streams import lines_or_stdin, text_or_stdin
from pecia.errors import QueryError

if TYPE_CHECKING:
    from pecia import ValidationReport

_FORMATS = "table, csv, tsv, json, xml, xlsx or graphml; for a graph also turtle, nquads, ntriples, jsonld or rdfxml."


def query(
    text: Annotated[
        str | None, typer.Argument(metavar="NAME|FILE|TEXT", help="A named query, a file or SPARQL; - reads stdin.")
    ] = None,
    store: Store = None,
    params: Params = None,
    certain: console.Certain = False,
    format: Annotated[str | None, typer.Option("--format", "-f", metavar="FORMAT", help=_FORMATS)] = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
    list_names: Annotated[bool, typer.Option("--list", help="Show the named queries and their parameters.")] = False,
) -> None:
    """Answer a named query, or one of your own in SPARQL.

    The prefixes ms:, rdf:, rdfs:, owl:, skos: and xsd: are declared.
    """
    destination = rows.destination(format, output, as_json, force)
    if list_names:
        return _list_queries(destination)
    if text is None:
        raise QueryError("give the name of a query, a file or SPARQL text; --list shows the names")
    with console.open_catalogue(store) as catalogue:
        # Python would only notice Ctrl-C once the query had finished.
        interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            results = catalogue.query(asked := text_or_stdin(text), console.parameters(params), certain=certain)
        finally:
            signal.signal(signal.SIGINT, interrupt)
    for line in results.explanation.lines:
        print_message(line)
    if not results:
        from pecia.catalogue.selection import unknown_terms

        for message in unknown_terms(asked):
            print_message(f"warning: {message}")
    return destination.write(results, store=catalogue.path)


def _list_queries(destination: rows.Destination) -> None:
    from pecia.catalogue.catalogue import Catalogue
    from pecia.output.tables import ObjectTable

    if not destination.is_default:
        return destination.write(ObjectTable(Catalogue.named_queries(), ("name", "question", "example")))
    for named in Catalogue.named_queries():
        print(f"{named.name}\n    {named.question}")
        for parameter in named.parameters:
            default = f" (default: {parameter.default})" if parameter.default else ""
            print(f"    --param {parameter.name}=…  {parameter.description}{default}")
    return None


def validate(
    store: Store = None,
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Check every record for errors, with the SHACL shapes.

    The exit status is 1 if there is a violation.
    """
    destination = rows.destination(format, output, as_json, force)
    with console.open_catalogue(store) as catalogue:
        report = catalogue.validate()
    if not destination.is_default:
        destination.write(report, store=catalogue.path)
    else:
        for finding in report.results:
            print(printable(f"{finding.severity}: {finding.message}"))
    print_message(validation_summary(report))
    console.finish(has_problems=not report.conforms)


def validation_summary(report: "ValidationReport") -> str:
    nouns = {"Violation": "violation", "Warning": "warning", "Info": "hint"}
    found = [counted(number, nouns[severity]) for severity, number in report.counts().items() if number]
    return f"The shapes found {', '.join(found)}." if found else "The shapes found nothing amiss."


def explain(
    kind: Annotated[
        str,
        typer.Argument(
            help="date, collation, extent, locus, layout, watermark, blazon, provenance, place, fingerprint, material, "
            "script or language."
        ),
    ],
    text: Annotated[str, typer.Argument(help="The statement; - reads one from each line of stdin.")],
    calendar: Annotated[str | None, typer.Option(help="The calendar of a date, as TEI's @calendar names it.")] = None,
    store: UnusedStore = None,
) -> None:
    """Show what pecia reads in a date or another notation."""
    from pecia.catalogue.catalogue import Catalogue

    for line in lines_or_stdin(text):
        values = Catalogue.explain(kind, line, calendar=calendar)
        print(json.dumps(values, ensure_ascii=False), flush=True)
