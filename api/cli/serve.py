"""The commands for the server, its users and what it shows."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Records, Store, counted, print_message
from pecia.api.cli.help import Commands
from pecia.api.cli.streams import lines_or_stdin

if TYPE_CHECKING:
    from pecia.catalogue.accounts import Accounts

Name = Annotated[str, typer.Argument(metavar="NAME", help="The name to sign in with.")]

users = typer.Typer(help="Manage the cataloguers who may sign in to the server.", no_args_is_help=True, cls=Commands)


def serve(
    store: Store = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any that is free.")] = 8000,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="0.0.0.0 opens it to other machines.")] = "127.0.0.1",
    log: Annotated[bool, typer.Option("--log", help="Show each request.")] = False,
) -> None:
    """Serve the site, SPARQL, linked data, OAI-PMH and more."""
    from pecia.api.web.app import run

    with console.open_catalogue(store) as catalogue:
        catalogue.drafts()  # an old store is upgraded now, with a progress bar
        folder = catalogue.path
    run(folder, host, port, log, print_message)


def publish(records: Records, store: Store = None, as_json: AsJson = False) -> None:
    """Show drafts to the public."""
    with console.open_catalogue(store) as catalogue:
        changed = catalogue.publish(*records)
    console.show_records(changed, as_json)
    print_message(f"Published {counted(len(changed), 'record')}.")


def withdraw(records: Records, store: Store = None, as_json: AsJson = False) -> None:
    """Make records drafts, which only cataloguers see."""
    with console.open_catalogue(store) as catalogue:
        changed = catalogue.withdraw(*records)
    console.show_records(changed, as_json)
    print_message(f"Withdrew {counted(len(changed), 'record')}.")


def drafts(store: Store = None, as_json: AsJson = False) -> None:
    """List the records that the public cannot see."""
    with console.open_catalogue(store) as catalogue:
        found = catalogue.drafts()
    console.show_records(found, as_json)
    print_message(f"Found {counted(len(found), 'draft')}.")


def _accounts(store: Store, create: bool = False) -> "Accounts":
    from pecia.catalogue.accounts import open_accounts

    with console.progress_bars() as progress:
        return open_accounts(console.store_folder(store), progress, create)


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return next(lines_or_stdin("-"), "")


@users.command()
def add(name: Name, store: Store = None) -> None:
    """Add a cataloguer.

    The password is asked for, or read from stdin.
    """
    password = _password()
    _accounts(store, create=True).add(name, password)
    print_message(f"Added {name}.")


@users.command()
def password(name: Name, store: Store = None) -> None:
    """Change a password, which signs the user out everywhere."""
    _accounts(store).set_password(name, _password())
    print_message(f"Changed the password of {name}.")


@users.command()
def remove(name: Name, store: Store = None) -> None:
    """Remove a cataloguer, with their sessions and tokens."""
    _accounts(store).remove(name)
    print_message(f"Removed {name}.")


@users.command("list")
def list_users(store: Store = None) -> None:
    """List the cataloguers."""
    for name in _accounts(store).names():
        print(name)


@users.command()
def token(
    name: Name,
    store: Store = None,
    revoke: Annotated[bool, typer.Option("--revoke", help="End all the user's tokens instead.")] = False,
) -> None:
    """Print a new token, with which a program acts as this user.

    It is shown only once.
    """
    if revoke:
        print_message(f"Revoked {counted(_accounts(store).revoke_tokens(name), 'token')}.")
    else:
        print(_accounts(store).new_token(name))
