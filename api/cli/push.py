"""The command that moves a catalogue to a SPARQL server."""

from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Store, counted, tell
from pecia.errors import InputError

_USUAL = "if it is not where such a server usually has it."


def push(
    address: Annotated[
        str | None, typer.Argument(metavar="ENDPOINT", help="The server's address for queries; else pecia.toml's.")
    ] = None,
    endpoint: Annotated[str | None, typer.Option(metavar="ADDRESS", help="The same as ENDPOINT.")] = None,
    update_endpoint: Annotated[str | None, typer.Option(metavar="ADDRESS", help=f"For updates, {_USUAL}")] = None,
    graph_store: Annotated[str | None, typer.Option(metavar="ADDRESS", help=f"For graphs, {_USUAL}")] = None,
    user: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Your account there. Its password is $PECIA_ENDPOINT_PASSWORD or pecia.toml's."
        ),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace another catalogue with this base.")] = False,
    store: Store = None,
    as_json: AsJson = False,
) -> None:
    """Move the graph to a SPARQL server.

    The statements are counted there, and the endpoint is then written to pecia.toml. Originals and history stay in
    the catalogue's folder. To move back, take the endpoint out of pecia.toml.
    """
    if address and endpoint:
        raise InputError("name one endpoint, such as: pecia push http://127.0.0.1:8890/sparql")
    with console.opened(store) as catalogue:
        report = catalogue.push(
            address or endpoint,
            update_endpoint=update_endpoint,
            graph_store=graph_store,
            user=user,
            overwrite=overwrite,
        )
    if as_json:
        console.print_json(report.as_dict())
    tell(f"{report.endpoint} holds {counted(report.records, 'record')} in {counted(report.statements, 'statement')}.")
    if report.nonpublic:
        tell(
            f"warning: the server shows drafts and private notes ({counted(report.nonpublic, 'record')}) to anyone "
            "who can reach it. Keep its port closed to the public, and publish with `pecia serve`."
        )
