"""The `pecia` command."""

import os
import sys

import typer

from pecia.api.cli import describe, edit, export, identify, ingest, link, maintenance, query, search, serve
from pecia.api.cli.console import NOTHING_DONE, Store, choose_store, print_message
from pecia.api.cli.help import Commands
from pecia.api.cli.interrupts import interruptible
from pecia.api.cli.streams import use_utf8
from pecia.errors import PeciaError

app = typer.Typer(
    cls=Commands,
    help="A knowledge graph of manuscripts: MARC and TEI in; SPARQL, MARC and TEI out.",
    epilog="Begin with `pecia ingest PATH`; `pecia COMMAND --help` says more.\n\n"
    "Exit status: 0 done; 1 done, but some input was rejected or violates a shape; 2 nothing was done.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)
for command in (
    *(ingest.ingest, ingest.remove, describe.describe, describe.transliterate),
    *(query.query, query.validate, search.search, identify.identify, link.match),
    *(edit.update, edit.add_copy, edit.diff, edit.history, edit.undo),
    *(export.export, export.convert),
    *(serve.serve, serve.publish, serve.withdraw, serve.drafts),
    *(maintenance.backup, maintenance.restore, maintenance.check, maintenance.push),
):
    app.command()(command)
app.command("print")(export.print_catalogue)
app.add_typer(link.app, name="link")
app.add_typer(serve.users, name="user")
app.command(context_settings={"ignore_unknown_options": True})(query.explain)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"pecia {version('pecia')}")
        raise typer.Exit


@app.callback()
def _options(
    store: Store = None,
    version: bool = typer.Option(False, "--version", help="Show the version.", callback=_print_version, is_eager=True),
) -> None:
    choose_store(store)


def main() -> None:
    use_utf8()
    try:
        with interruptible():
            # On Windows it would take "$path" and "[1450]" in a query for its own.
            app(prog_name="pecia", windows_expand_args=False)
    except PeciaError as error:
        print_message(f"pecia: {error}")
    except Exception as error:
        if os.environ.get("PECIA_DEBUG"):
            raise
        if isinstance(error, OSError):
            print_message(f"pecia: {error}")
        else:
            print_message(
                f"pecia failed ({type(error).__name__}: {error}). Please report this; PECIA_DEBUG=1 shows where."
            )
    sys.exit(NOTHING_DONE)
