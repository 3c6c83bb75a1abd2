"""The options of an export."""

from dataclasses import dataclass
from pathlib import Path

from pecia.catalogue.export.authorities import AUTHORITY_FORMATS
from pecia.catalogue.export.crm import CRM
from pecia.errors import ExportError
from pecia.formats.base import Format
from pecia.formats.registry import formats_by_target
from pecia.graph.sparql.results import RDF_FORMATS

# The values of --to: those that write records, and those that write the graph or its entities as one file.
FORMATS = (*formats_by_target(), *RDF_FORMATS, CRM, *AUTHORITY_FORMATS)


@dataclass(frozen=True, slots=True)
class Target:
    """The format, path and options of an export. They are checked on creation, before any work is done."""

    to: str
    path: Path
    profile: str | None = None  # given as a name or a file, and held as the reference to it
    fresh: bool = False
    keeps_files: bool = False  # MARC goes to a folder, with a file for each that it came in
    keeps_encoding: bool = False
    with_collections: bool = False  # also those that their profile keeps out of exchange
    with_private: bool = False
    force: bool = False
    inputs: tuple[str | Path, ...] = ()  # files that the command reads
    is_conversion: bool = False  # the store is a temporary one

    def __post_init__(self) -> None:
        if self.to not in FORMATS:
            raise ExportError(f'there is no format "{self.to}"; choose one of {", ".join(FORMATS)}')
        object.__setattr__(self, "inputs", (*self.inputs, self.profile or ""))
        if self.profile and not self.format:
            raise ExportError(f"{self.to} cannot be written in a profile, such as {self.profile}")
        if self.profile and self.format:
            object.__setattr__(self, "profile", self.format.profile_for_writing(self.profile, self.to))
        if self.keeps_files and not self.format:
            raise ExportError(f"{self.to} is written as one file; only records can keep their files")
        if self.is_folder:
            if self.path.is_file() or str(self.path) == "-":
                raise ExportError(f"{self.path} is not a folder, and this export is a folder of files")
        elif self.path.is_dir():
            hint = " (--keep-files writes a folder)" if self.format else ""
            raise ExportError(f"{self.path} is a folder, and {self.to} is written as one file{hint}")

    @property
    def is_folder(self) -> bool:
        return self.keeps_files or bool(self.format and self.format.writes_folder)

    @property
    def format(self) -> Format | None:
        """None for RDF and for authority files, which are not written record by record."""
        return formats_by_target().get(self.to)
