"""The statements of a file in a temporary database, from which they come by record, in whatever order they stood."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import IO

from pecia import iris
from pecia.graph.rdf_import.facts import GROUPS
from pecia.graph.rdf_import.syntax import statements
from pecia.graph.terms import MS, TYPE
from pecia.model import DESCRIPTIONS, EntityKind

_PATH = r"([^/#?]+/[^/#?]+)"
_TOP = re.compile(rf"(.*/)(?:record|item)/{_PATH}")
_ENTITY = re.compile(rf"(.*?/)(?:{'|'.join(GROUPS)})(?:/[^/]+){{1,3}}")
_SIGNS_OF_RECORD = (f"<{MS}describes>", *(f"<{TYPE}> <{MS}{name}>" for name in ("Record", *DESCRIPTIONS)))
_SIGNS = (*_SIGNS_OF_RECORD, *(f"<{TYPE}> <{MS}{kind}>" for kind in EntityKind))
_MOST_IN_ROW = 1000
# "0" follows "/", so that the range holds all that is below the item.
_OF_RECORD = (
    "SELECT subject, facts FROM said WHERE subject IN (?1, ?2) OR (subject > ?2 || '/' AND subject < ?2 || '0')"
)


@dataclass(frozen=True, slots=True)
class RecordText:
    """What a file says of one record and of all that is in it."""

    base: str
    path: str
    nquads: str


class Spool:
    """Subjects are kept without their angle brackets; a blank node begins with "_:"."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)  # a nameless file, gone however the process ends
        self._database.executescript("PRAGMA journal_mode = OFF; CREATE TABLE said (subject TEXT, facts TEXT)")
        self.faults: list[str] = []
        self.records: dict[tuple[str, str], None] = {}  # base and path, in the order of the file
        self._entity_bases: Counter[str] = Counter()

    def close(self) -> None:
        self._database.close()

    def fill(self, file: IO[bytes], syntax: str) -> Iterator[int]:
        """Gives the position in the file from time to time."""
        if syntax == "jsonld":
            # Only a stream is read in little memory, but other programs do not keep to its order of keys.
            yield from self._insert(statements(file, syntax, self.faults.append, as_stream=True), file)
        if syntax != "jsonld" or self.faults:
            streamed = self._database.execute("SELECT count(*) FROM said").fetchone()[0]
            self.faults.clear()
            yield from self._insert(statements(file, syntax, self.faults.append), file)
            # What the stream gave stays only if the file is cut short, in which case nothing else may come of it.
            self._database.execute("DELETE FROM said WHERE rowid <= ?", (0 if self.faults else streamed,))
        self._database.execute("CREATE INDEX said_by_subject ON said (subject)")

    def _insert(self, lines: Iterable[str], file: IO[bytes]) -> Iterator[int]:
        rows: list[tuple[str, str]] = []
        last, facts = "", list[str]()
        for line in lines:
            subject, _, fact = line.partition(" ")
            if subject != last or len(facts) > _MOST_IN_ROW:
                if facts:
                    rows.append((last.strip("<>"), "\n".join(facts)))
                last, facts = subject, []
                if len(rows) >= 10_000:
                    self._database.executemany("INSERT INTO said VALUES (?, ?)", rows)
                    rows.clear()
                    yield file.tell()
            facts.append(fact)
            if fact.startswith(_SIGNS):
                self._note(subject.strip("<>"), fact)
        if facts:
            rows.append((last.strip("<>"), "\n".join(facts)))
        self._database.executemany("INSERT INTO said VALUES (?, ?)", rows)

    def _note(self, subject: str, sign: str) -> None:
        if sign.startswith(_SIGNS_OF_RECORD):
            if found := _TOP.fullmatch(subject):
                self.records[found[1], found[2]] = None
        elif found := _ENTITY.fullmatch(subject):
            self._entity_bases[found[1]] += 1

    @property
    def bases(self) -> list[str]:
        """There are several where the exports of several stores were joined; none if the file is not ours."""
        of_records = sorted({base for base, _ in self.records}, key=len, reverse=True)
        return of_records or [base for base, _ in self._entity_bases.most_common(1)]

    def record_texts(self) -> Iterator[RecordText]:
        for base, path in self.records:
            rows = self._database.execute(_OF_RECORD, (iris.record(base, path), iris.book(base, path)))
            yield RecordText(base, path, "".join([_nquads(*row) for row in rows]))

    def outside_records(self) -> Iterator[tuple[str, str]]:
        """Each subject that is in no record, with its statements in N-Quads."""
        inside = re.compile(rf"({'|'.join(map(re.escape, self.bases))})(?:record/{_PATH}\Z|item/{_PATH}(?:/.|\Z))")

        def is_outside(subject: str) -> bool:
            found = inside.match(subject)
            return not found or (found[1], found[2] or found[3]) not in self.records

        self._database.create_function("is_outside", 1, is_outside, deterministic=True)
        rows = self._database.execute("SELECT subject, facts FROM said WHERE is_outside(subject) ORDER BY subject")
        for subject, group in groupby(rows, itemgetter(0)):
            yield subject, "".join(_nquads(*row) for row in group)


def _nquads(subject: str, facts: str) -> str:
    term = f"{subject} " if subject.startswith("_:") else f"<{subject}> "
    return term + facts.replace("\n", f" .\n{term}") + " .\n"
