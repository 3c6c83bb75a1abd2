"""Where the rows of an answer go, and in what format. Every command that has rows takes the same options."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli.console import print_message, printable
from pecia.errors import ExportError

if TYPE_CHECKING:
    from pecia.output.tables import Table

Format = Annotated[str | None, typer.Option("--format", "-f", metavar="FORMAT", help="table, csv, json or xlsx.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write to a file, such as rows.xlsx or rows.csv.", readable=False
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="The same as --format json.")]


@dataclass(frozen=True, slots=True)
class Destination:
    format: str | None
    output: Path | None
    force: bool = False

    @property
    def is_default(self) -> bool:
        """Whether the command is left to show its rows in its own way."""
        return self.format is None and self.output is None

    def write(self, rows: "Table", default_format: str | None = None, store: Path | None = None) -> None:
        if self.output:
            from pecia.output.tables import save_table

            save_table(rows, self.output.expanduser(), self.format, self.force, store)
            print_message(f"Wrote {self.output}.")
            return
        text = rows.serialize(self.format or default_format)
        if sys.stdout.isatty():
            text = printable(text.replace("\r\n", "\n"))
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode(errors="replace"))
        sys.stdout.buffer.flush()


def destination(format: str | None, output: Path | None, as_json: bool, force: bool) -> Destination:
    format = format and format.lower()
    if as_json and format not in (None, "json"):
        raise ExportError(f"--json and --format {format} cannot both be given")
    output = None if str(output) == "-" else output
    if format == "xlsx" and not output:
        raise ExportError("xlsx is not text: name a file, as in -o rows.xlsx")
    is_json = as_json or (not format and output is not None and output.suffix.lower() == ".json")
    return Destination("json" if is_json else format, output, force)
