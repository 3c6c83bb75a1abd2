"""Matching a CSV file of names against a CSV file of authorities."""

import csv
import gc
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from io import TextIOWrapper
from pathlib import Path

from pecia.errors import InputError, Problem, Rejection
from pecia.link.matching import Candidate, EntityType, Index, Match, Name, Occurrence, Verdict
from pecia.link.matching.words import table

_TYPES: dict[str, EntityType] = {written: type for type, forms in table("words")["types"].items() for written in forms}
_YEAR = re.compile(r"(-?\d{1,4})(?:-\d\d){0,2}")
_UNDECODED = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True, slots=True)
class MatchedName:
    """A row of the file of names, with its candidates, best first."""

    name: str
    matches: tuple[Match, ...]

    @property
    def accepted(self) -> Candidate | None:
        return self.matches[0].candidate if self.matches and self.matches[0].verdict is Verdict.ACCEPT else None


@dataclass(slots=True)
class MatchReport:
    names: list[MatchedName] = field(default_factory=list)
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def match_files(names: Path, authority: Path, limit: int) -> MatchReport:
    report = MatchReport()
    wanted = [(row.get("name"), _name(row)) for row in _rows(names, ("name",), report)]
    # The collector would walk a million candidates again and again, and find no cycle among them.
    collecting = gc.isenabled()
    gc.disable()
    try:
        index = Index(filter(None, map(_candidate, _rows(authority, ("id", "label"), report))))
        report.names = [
            MatchedName(text, tuple(index.match(name, limit=limit)) if name else ()) for text, name in wanted
        ]
    finally:
        if collecting:
            gc.enable()
    return report


@dataclass(slots=True)
class _Row:
    cells: dict[str, str]
    sound: bool
    tell: Callable[[type[Problem], str], None]

    def get(self, column: str) -> str:
        return self.cells.get(column, "")

    def text(self, column: str) -> str | None:
        return self.get(column).strip() or None

    def variants(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, self.get("variants").split("|"))))

    def entity_type(self) -> EntityType | None:
        written = self.get("type").strip()
        if written and written.casefold() not in _TYPES:
            self.tell(Problem, f'the type "{written}" is not person, organization, place or work, and is ignored')
        return _TYPES.get(written.casefold())

    def year(self, column: str) -> int | None:
        if not (written := self.text(column)):
            return None
        if found := _YEAR.fullmatch(written):
            return int(found[1])
        self.tell(Problem, f'{column} "{written}" is not a year, and is ignored')
        return None


def _name(row: _Row) -> Name | None:
    if not row.sound:
        return None
    occurrence = Occurrence(row.year("earliest"), row.year("latest"), row.text("role"))
    return Name(
        row.get("name"),
        row.variants(),
        row.entity_type(),
        () if occurrence == Occurrence() else (occurrence,),
        row.text("larger_place"),
        row.year("birth"),
        row.year("death"),
    )


def _candidate(row: _Row) -> Candidate | None:
    id, label = row.text("id"), row.text("label")
    if row.sound and id and label:
        years = row.year("birth"), row.year("death")
        return Candidate(id, label, row.variants(), row.entity_type(), *years, row.text("larger_place"))
    if row.sound:
        row.tell(Rejection, f"there is no {'label' if id else 'id'}")
    return None


def _rows(path: Path, needed: tuple[str, ...], report: MatchReport) -> Iterator[_Row]:
    line = 1

    def tell(kind: type[Problem], message: str) -> None:
        (report.rejected if kind is Rejection else report.warnings).append(kind(str(path), f"line {line}: {message}"))

    try:
        with path.open("rb") as raw:
            encoding = "utf-16" if raw.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            file = TextIOWrapper(raw, encoding, errors="surrogateescape", newline="")
            heading = file.readline()
            delimiter = max(",;\t", key=heading.count)
            columns = [cell.strip().casefold() for cell in next(csv.reader([heading], delimiter=delimiter), [])]
            if missing := [column for column in needed if column not in columns]:
                raise InputError(f'{path}: the first line must name the columns, and has no "{missing[0]}"')
            reader = csv.reader(file, delimiter=delimiter)
            while (cells := next(reader, None)) is not None:
                line += 1
                if cells:
                    yield _row(columns, [",".join(cells)] if len(columns) == 1 else cells, tell)
                line = reader.line_num + 1
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (csv.Error, UnicodeError) as error:
        raise InputError(f"{path}: line {line + 1} cannot be read as CSV: {error}") from error


def _row(columns: list[str], cells: list[str], tell: Callable[[type[Problem], str], None]) -> _Row:
    fault = None
    if any(cells[len(columns) :]):
        fault = f"{len(cells)} cells for {len(columns)} columns; a cell with a comma needs quotation marks"
    elif _UNDECODED.search("".join(cells)):
        fault, cells = "the text is not UTF-8", [_UNDECODED.sub("\ufffd", cell) for cell in cells]
    named = dict(zip(columns, cells, strict=False))
    if named.get("name", named.get("label", "")).strip().count("\n") > 1:
        fault = "a name runs on over the next lines; is a quotation mark not closed?"
    if fault:
        tell(Rejection, fault)
    return _Row(named, not fault, tell)
