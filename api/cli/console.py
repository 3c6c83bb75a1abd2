"""What all commands share: options, messages, progress bars and exit statuses."""

import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, Protocol

import typer

from pecia.errors import Problem, QueryError
from pecia.plural import counted as counted
from pecia.progress import OnProgress, no_progress

if TYPE_CHECKING:
    from pecia.catalogue.catalogue import Catalogue

DONE, DONE_WITH_FAULTS, NOTHING_DONE = 0, 1, 2

Store = Annotated[
    Path | None,
    typer.Option("--store", metavar="DIR", help="The catalogue's folder; else $PECIA_STORE, else ./pecia-store."),
]
UnusedStore = Annotated[Path | None, typer.Option("--store", hidden=True)]  # so that a script can give it to all
AsJson = Annotated[bool, typer.Option("--json", help="Print the report as JSON.")]
Profile = Annotated[
    str | None,
    typer.Option(
        "--profile",
        "--mapping",
        metavar="NAME|FILE",
        help="The cataloguing practice, or the mapping of a table, where it is not detected.",
    ),
]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The encoding of text that is not Unicode.")]
User = Annotated[
    str | None, typer.Option(metavar="NAME", help="Who makes the change; else $PECIA_USER, else your login.")
]
Params = Annotated[
    list[str] | None, typer.Option("--param", "-p", metavar="NAME=VALUE", help="A parameter of the query.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        "-w",
        metavar="FACET=VALUE",
        help="Only books with this origin, holder, language, material, script, author, owner, motif, charge, work, "
        "scribe… The value is a name, a code or an IRI.",
    ),
]
Query = Annotated[str | None, typer.Option(metavar="NAME|FILE|TEXT", help="Only the records that this query finds.")]
Records = Annotated[list[str], typer.Argument(metavar="RECORD", help="IRIs, identifiers, shelfmarks or files.")]
SomeRecords = Annotated[
    list[str] | None, typer.Argument(metavar="RECORD", help="IRIs, identifiers, shelfmarks or files; else all.")
]
Certain = Annotated[bool, typer.Option("--certain", help="Leave out what the cataloguer doubts.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite even a file that pecia could not write again.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Work on the Dask cluster at this address, such as tcp://host:8786."),
]

_MOST_WARNINGS = 20
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_chosen: dict[str, Path | None] = {"store": None}


def choose_store(store: Path | None) -> None:
    """`--store` may also stand before the command."""
    _chosen["store"] = store


def store_folder(store: Path | None) -> Path:
    from pecia.catalogue.catalogue import Catalogue

    return Catalogue(store or _chosen["store"]).path


@contextmanager
def open_catalogue(store: Path | None, scheduler: str | None = None) -> Iterator["Catalogue"]:
    from pecia.catalogue.catalogue import Catalogue

    with ExitStack() as held:
        executor = None
        if scheduler:
            from pecia.catalogue.dask_cluster import dask_executor

            executor = held.enter_context(dask_executor(scheduler))
        yield Catalogue(store or _chosen["store"], progress=held.enter_context(progress_bars()), executor=executor)


@contextmanager
def progress_bars() -> Iterator[OnProgress]:
    """Progress bars, if somebody is there to see them."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield show


def printable(text: str) -> str:
    """Replace control characters, so that a record cannot send commands to the terminal."""
    return _CONTROLS.sub("\ufffd", text)


def print_message(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def print_problems(rejected: Sequence[Problem], warnings: Sequence[Problem]) -> None:
    for problem in warnings[:_MOST_WARNINGS]:
        print_message(f"warning: {problem}")
    if len(warnings) > _MOST_WARNINGS:
        print_message(f"… and {counted(len(warnings) - _MOST_WARNINGS, 'more warning')}; --json lists them all.")
    for problem in rejected:
        print_message(f"rejected: {problem}")


class HasProblems(Protocol):
    rejected: list[Problem]
    warnings: list[Problem]

    def as_dict(self) -> dict[str, Any]: ...


def show_report(report: HasProblems, as_json: bool) -> None:
    if as_json:
        print_json(report.as_dict())
    print_problems(report.rejected, [] if as_json else report.warnings)


def show_records(iris: list[str], as_json: bool) -> None:
    if as_json:
        print_json({"records": iris})
    else:
        print("".join(f"{iri}\n" for iri in iris), end="")


def finish(is_done: bool = True, has_problems: object = False) -> NoReturn:
    raise typer.Exit(NOTHING_DONE if not is_done else DONE_WITH_FAULTS if has_problems else DONE)


def pairs(given: list[str] | None, flag: str, form: str) -> list[tuple[str, str]]:
    for pair in given or ():
        if "=" not in pair:
            raise QueryError(f'{flag} takes {form}, not "{pair}"')
    return [(name, value) for name, _, value in (pair.partition("=") for pair in given or ())]


def parameters(given: list[str] | None) -> dict[str, object]:
    """A repeated parameter means any of its values, as it does in a web address."""
    values: dict[str, list[str]] = {}
    for name, value in pairs(given, "--param", "NAME=VALUE"):
        values.setdefault(name, []).append(value)
    return {name: some[0] if len(some) == 1 else some for name, some in values.items()}


def filters(given: list[str] | None) -> list[tuple[str, str]]:
    return pairs(given, "--where", "FACET=VALUE")
