"""The formats, and what a user asks of an export."""

from dataclasses import dataclass
from pathlib import Path

from pecia.catalogue.export.authorities import AUTHORITY_FORMATS
from pecia.catalogue.export.crm import CRM
from pecia.catalogue.export.originals import ISO_2709, MARCXML
from pecia.catalogue.export.profiles import profile_for_writing
from pecia.edit.documents import PCC, TEI
from pecia.errors import ExportError
from pecia.graph.sparql.results import RDF_FORMATS

# Of each format of MARC: its container, and its profile unless the user names another.
MARC_FORMATS = {
    "marc21": (ISO_2709, "marc21"),
    "marcxml": (MARCXML, "marc21"),
    "unimarc": (ISO_2709, "unimarc"),
    "unimarcxml": (MARCXML, "unimarc"),
}
FORMATS = (*MARC_FORMATS, TEI, PCC, *RDF_FORMATS, CRM, *AUTHORITY_FORMATS)


def usual_profile(to: str) -> str | None:
    return MARC_FORMATS[to][1] if to in MARC_FORMATS else to if to in (TEI, PCC) else None


@dataclass(frozen=True, slots=True)
class Target:
    """What an export is to be. Making one checks it, before any work is done."""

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
        if self.profile and self.to != PCC:
            object.__setattr__(self, "profile", profile_for_writing(self.profile, self.to, usual_profile(self.to)))
        if self.keeps_files and self.to not in (*MARC_FORMATS, TEI, PCC):
            raise ExportError(f"{self.to} is written as one file; only records can keep their files")
        if self.is_folder:
            if self.path.is_file() or str(self.path) == "-":
                raise ExportError(f"{self.path} is not a folder, and this export is a folder of files")
        elif self.path.is_dir():
            hint = " (--keep-files writes a folder)" * (self.to in MARC_FORMATS)
            raise ExportError(f"{self.path} is a folder, and {self.to} is written as one file{hint}")

    @property
    def is_folder(self) -> bool:
        return self.to in (TEI, PCC) or self.keeps_files
