"""The command for copy cataloguing."""

from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Store, User, printable, tell


def add_copy(
    record: Annotated[str, typer.Argument(metavar="RECORD", help="The IRI or identifier of a printed book's record.")],
    library: Annotated[str, typer.Option(metavar="CODE", help="Your library, as it is to stand in $5.")],
    shelfmark: Annotated[str, typer.Option(metavar="TEXT", help="The shelfmark of your copy.")],
    note: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="A note on the copy.")] = None,
    provenance: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="An owner's mark.")] = None,
    acquisition: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="How you came by it.")] = None,
    owner: Annotated[list[str] | None, typer.Option(metavar="NAME", help="A person who owned it.")] = None,
    field: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="Any field: '141 ## $abc#a0bb#'.")] = None,
    alone: Annotated[bool, typer.Option("--alone", help="Take out the fields of all other copies.")] = False,
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Add your own copy to a record of its edition.

    The edition's fields stay as they are.
    """
    with console.opened(store) as catalogue:
        report = catalogue.add_copy(
            record,
            library=library,
            shelfmark=shelfmark,
            notes=note or (),
            provenance=provenance or (),
            acquisition=acquisition or (),
            owners=owner or (),
            fields=field or (),
            alone=alone,
            user=user,
        )
        differences = catalogue.diff(change=report.change)
    if as_json:
        console.print_json(report.as_dict())
    else:
        print(printable("".join(difference.text for difference in differences)), end="")
    tell(printable(f"Change {report.change}: the record has the copy {library}:{shelfmark}."))
