"""The commands of the PCC describing system."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import Store, UnusedStore, print_message, printable
from pecia.api.cli.ingest import ingest as ingest_command
from pecia.api.cli.streams import lines_or_stdin
from pecia.errors import InputError


def describe(
    file: Annotated[Path, typer.Argument(help="The description to begin, resume or update.")] = Path("description.pcc"),
    store: Store = None,
    language: Annotated[str, typer.Option("--language", "-l", help="Of the questions: en, ru, or your own.")] = "en",
    ascii: Annotated[bool, typer.Option("--ascii", help="Cyrillic will be typed in the PCC transliteration.")] = False,
    blank: Annotated[bool, typer.Option("--blank", help="Print the questionnaire, to fill in with an editor.")] = False,
    ingest: Annotated[bool, typer.Option("--ingest", help="Put the description into the store at the end.")] = False,
    force: console.Force = False,
) -> None:
    """Describe a manuscript, question by question.

    The file is saved after every answer.
    """
    from pecia.catalogue.describe.questions import questionnaire_of
    from pecia.catalogue.describe.recorder import Recorder, blank_questionnaire

    folder = console.store_folder(store)
    asked = questionnaire_of(folder)
    if language not in asked.languages:
        raise InputError(f'the questionnaire has no language "{language}"; it has {", ".join(asked.languages)}')
    if blank:
        print(blank_questionnaire(asked, language), end="")
        return
    recorder = Recorder(file, asked, language, input, lambda text: print(printable(text), flush=True), force, ascii)
    _complete_names(folder, lambda: str(recorder.sheet))
    if not recorder.run():
        print_message(f"\nSaved in {file}. `pecia describe {file}` goes on from here.")
    elif ingest:
        ingest_command([str(file)], store=store)
    else:
        print_message(f"\nSaved in {file}. `pecia ingest {file}` puts it into the catalogue.")


def _complete_names(folder: Path, typed_so_far: Callable[[], str]) -> None:
    from pecia.catalogue.describe import typing_aids

    if sys.platform == "win32":
        return
    try:
        import readline
    except ImportError:
        return

    stored = cache(lambda: typing_aids.names_in_catalogue(folder))
    found: list[str] = []

    def complete(typed: str, at: int) -> str | None:
        if not at:
            names = [*stored(), *typing_aids.names_in_text(typed_so_far())]
            found[:] = map(printable, typing_aids.completions(typed, names))
        return found[at] if at < len(found) else None

    readline.set_completer_delims("")
    readline.set_completer(complete)
    readline.parse_and_bind("bind ^I rl_complete" if "libedit" in (readline.__doc__ or "") else "tab: complete")


def transliterate(
    text: Annotated[str, typer.Argument(help="Or - for each line of stdin.")],
    to: Annotated[str | None, typer.Option(help="cyrillic or ascii; else the one that the text is not in.")] = None,
    store: UnusedStore = None,
) -> None:
    """Convert between Cyrillic and PCC's ASCII transliteration."""
    from pecia.catalogue.describe import typing_aids

    for line in typing_aids.transliterate(lines_or_stdin(text), to):
        print(printable(line))
