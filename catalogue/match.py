"""Matching a table of names against a table of authorities."""

import gc
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pecia.catalogue.reports import MatchedName, MatchReport
from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.tables.grid import plain_year
from pecia.ingest.tables.simple import read_simple_table
from pecia.link.matching import Candidate, EntityType, Index, Match, Name, Occurrence, Verdict, types_named
from pecia.link.matching.words import table

_TYPES: dict[str, EntityType] = {written: type for type, forms in table("words")["types"].items() for written in forms}
_YEAR = re.compile(r"(-?\d{1,4})(?:-\d\d){0,2}")
_COLUMNS = {"id", "name", "label", "type", "variants", "birth", "death", "larger_place", "earliest", "latest", "role"}


def _matched(name: str, matches: list[Match]) -> MatchedName:
    if not matches:
        return MatchedName(name)
    best, candidate = matches[0], matches[0].candidate
    accepted = candidate.id if best.verdict is Verdict.ACCEPT else ""
    reasons = "; ".join(best.reasons)
    return MatchedName(name, accepted, round(best.score, 3), str(best.verdict), candidate.id, candidate.label, reasons)


def match_files(names: Path, authority: Path, encoding: str | None = None) -> MatchReport:
    report = MatchReport()
    report.inputs = names, authority
    wanted = [(row.get("name"), _name(row)) for row in _rows(names, ("name",), encoding, report)]
    # The collector would walk a million candidates again and again, and find no cycle among them.
    collecting = gc.isenabled()
    gc.disable()
    try:
        index = Index(filter(None, map(_candidate, _rows(authority, ("id", "label"), encoding, report))))
        report.results = [_matched(text, index.match(name, limit=1) if name else []) for text, name in wanted]
    finally:
        if collecting:
            gc.enable()
    return report


@dataclass(slots=True)
class _Row:
    cells: dict[str, str]
    is_valid: bool
    report_problem: Callable[[type[Problem], str], None]

    def get(self, column: str) -> str:
        return self.cells.get(column, "")

    def text(self, column: str) -> str | None:
        return self.get(column).strip() or None

    def variants(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, self.get("variants").split("|"))))

    def entity_type(self) -> EntityType | None:
        written = self.get("type").strip()
        if written and written.casefold() not in _TYPES:
            self.report_problem(
                Problem, f'the type "{written}" is not person, organization, place or work, and is ignored'
            )
        return _TYPES.get(written.casefold())

    def year(self, column: str) -> int | None:
        if not (written := self.text(column)):
            return None
        if found := _YEAR.fullmatch(plain_year(written)):
            return int(found[1])
        self.report_problem(Problem, f'{column} "{written}" is not a year, and is ignored')
        return None


def _name(row: _Row) -> Name | None:
    if not row.is_valid:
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
    if row.is_valid and id and label:
        years = row.year("birth"), row.year("death")
        written = row.get("type").strip()
        types = {_TYPES[written.casefold()]} if written.casefold() in _TYPES else types_named(written)
        if written and not types:
            row.report_problem(
                Problem, f'the type "{written}" is not person, organization, place or work, and fits none of them'
            )
        type, other_type = (min(types), None) if types else (None, written or None)
        return Candidate(id, label, row.variants(), type, *years, row.text("larger_place"), other_type=other_type)
    if row.is_valid:
        row.report_problem(Rejection, f"there is no {'label' if id else 'id'}")
    return None


def _rows(path: Path, needed: tuple[str, ...], encoding: str | None, report: MatchReport) -> Iterator[_Row]:
    def report_problem(kind: type[Problem], message: str) -> None:
        (report.rejected if kind is Rejection else report.warnings).append(
            kind(str(path), f"row {row.number}: {message}")
        )

    def fitness(cells: list[str]) -> int:
        found = set(map(_column, cells))
        return len(found & _COLUMNS) if found.issuperset(needed) else 0

    found = read_simple_table(
        path, fitness, lambda message: report.warnings.append(Problem(str(path), message)), encoding
    )
    columns = list(map(_column, found.headings))
    if missing := [column for column in needed if column not in columns]:
        remarks = "".join(f"; {warning.message}" for warning in report.warnings if warning.source == str(path))
        raise InputError(f'{path}: a row of headings must name the columns, and none has "{missing[0]}"{remarks}')
    for row in found.rows:
        cells = dict(zip(columns, row.cells, strict=False))
        fault = row.faults[0][1].partition("; it is")[0] if row.faults else None
        if any(map(str.strip, row.cells[len(columns) :])):
            fault = f"{len(row.cells)} cells for {len(columns)} columns; a cell with a comma needs quotation marks"
        elif (name := cells.get(needed[-1], "")).strip().count("\n") > 1:
            fault = "a name runs on over the next lines; is a quotation mark not closed?"
        elif "\ufffd" in name:
            fault = "a character of the name is damaged"
        if fault:
            report_problem(Rejection, fault)
        yield _Row(cells, not fault, report_problem)


def _column(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", heading.strip().casefold())
