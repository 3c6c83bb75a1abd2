"""What all commands share: options, messages, progress bars and exit statuses."""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.errors import Problem, QueryError

if TYPE_CHECKING:
    from pecia.api.catalogue import Catalogue

DONE, DONE_WITH_FAULTS, NOTHING_DONE = 0, 1, 2

Store = Annotated[
    Path | None,
    typer.Option(
        "--store", "--catalogue", metavar="DIR", help="The catalogue's folder; else $PECIA_STORE, else ./pecia-store."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the report as JSON.")]
Profile = Annotated[str | None, typer.Option(metavar="P", help="The cataloguing practice: a name or a file.")]
Encoding = Annotated[str | None, typer.Option(metavar="E", help="The encoding of text that is not Unicode.")]
Author = Annotated[
    str | None, typer.Option(metavar="NAME", help="Who makes the change; else $PECIA_USER, else your login.")
]
Params = Annotated[list[str] | None, typer.Option("--param", "-p", metavar="K=V", help="A parameter of the query.")]

_MOST_WARNINGS = 20
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_chosen: dict[str, Path | None] = {"store": None}


def choose_store(store: Path | None) -> None:
    """`--store` may also stand before the command."""
    _chosen["store"] = store


@contextmanager
def opened(store: Path | None) -> Iterator["Catalogue"]:
    """The catalogue, with progress bars if somebody is there to see them."""
    from pecia.api.catalogue import Catalogue

    if not sys.stderr.isatty():
        yield Catalogue(store or _chosen["store"])
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield Catalogue(store or _chosen["store"], progress=show)


def printable(text: str) -> str:
    """A record must not be able to steer the terminal."""
    return _CONTROLS.sub("\ufffd", text)


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def tell_problems(rejected: Sequence[Problem], warnings: Sequence[Problem], show_all: bool = False) -> None:
    for problem in warnings if show_all else warnings[:_MOST_WARNINGS]:
        tell(f"warning: {problem}")
    if len(warnings) > _MOST_WARNINGS and not show_all:
        tell(f"… and {counted(len(warnings) - _MOST_WARNINGS, 'more warning')}; --json lists them all.")
    for problem in rejected:
        tell(f"rejected: {problem}")


def problems_as_json(rejected: Sequence[Problem], warnings: Sequence[Problem]) -> dict[str, object]:
    named = {"rejected": rejected, "warnings": warnings}
    return {name: [{"source": p.source, "message": p.message} for p in problems] for name, problems in named.items()}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def parameters(pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or ():
        if "=" not in pair:
            raise QueryError(f'--param takes NAME=VALUE, not "{pair}"')
    return dict(pair.split("=", 1) for pair in pairs or ())
