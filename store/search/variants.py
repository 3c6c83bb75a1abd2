"""Variant spellings. The index holds words as they are written, and a search asks for each variant that it has."""

import re
import sqlite3
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial

from pecia.store.search.folding import rules
from pecia.store.search.request import Term

SCHEMA = "CREATE TABLE spellings (key TEXT, word TEXT, PRIMARY KEY (key, word)) WITHOUT ROWID;"
_MOST_VARIANTS = 200
_SHORTEST_PREFIX = 3
_IS_INDEXED = (
    "SELECT 1 FROM words WHERE words MATCH '- shelfmark: ' || ?1 "
    "UNION ALL SELECT 1 FROM names WHERE names MATCH ?1 LIMIT 1"
)


def _substitution(table: dict[str, str]) -> Callable[[str], str]:
    """Applies all the rules of a table in one pass."""
    patterns = "|".join(f"(?P<rule{number}>{pattern})" for number, pattern in enumerate(table))
    usual: dict[str | None, str] = {f"rule{number}": letters for number, letters in enumerate(table.values())}
    return partial(re.compile(patterns).sub, lambda found: usual[found.lastgroup])


@cache
def _steps() -> list[tuple[int, re.Pattern[str], Callable[[str], str]]]:
    return [
        (step["shortest"], re.compile(step.get("except", "")), _substitution(step["replace"]))
        for step in rules()["variants"]
    ]


def spelling_key(word: str) -> str:
    """What the variants of a folded word have in common."""
    for shortest, exceptions, substitute in _steps() if word.isascii() else ():
        if len(word) >= shortest and not exceptions.fullmatch(word):
            word = substitute(word)
    return word


class ChangedWords:
    """Keeps the table of spellings in step with the rows that an update adds to the index and removes from it."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._added: set[str] = set()
        self._removed: set[str] = set()

    def add(self, columns: Iterable[str]) -> None:
        self._added.update(*map(str.split, columns))

    def remove(self, *rows: Iterable[str]) -> None:
        self._removed.update(*(column.split() for row in rows for column in row))

    def save(self) -> None:
        self._connection.executemany("INSERT OR IGNORE INTO spellings VALUES (?, ?)", _keyed(self._added))
        gone = [row for row in _keyed(self._removed - self._added) if not _is_indexed(self._connection, Term(row[1:]))]
        self._connection.executemany("DELETE FROM spellings WHERE key = ? AND word = ?", gone)


def _keyed(words: set[str]) -> list[tuple[str, str]]:
    return sorted((spelling_key(word), word) for word in words if word.isascii() and word.isalpha())


def with_variants(connection: sqlite3.Connection, term: Term) -> Term:
    """A phrase is extended word by word, and only by what the index has, so the combinations stay few."""
    phrases: list[tuple[str, ...]] = [()]
    for number, word in enumerate(term.words, 1):
        is_prefix = term.is_prefix and number == len(term.words)
        longer = [(*phrase, other) for other in _spellings(connection, word, is_prefix) for phrase in phrases]
        if number > 1:
            longer = [words for words in longer if _is_indexed(connection, Term(words, is_prefix=is_prefix))]
        phrases = longer[:_MOST_VARIANTS]
    return replace(term, variants=tuple(phrase for phrase in phrases if phrase != term.words))


def _spellings(connection: sqlite3.Connection, word: str, is_prefix: bool) -> list[str]:
    key = spelling_key(word)
    last = f"{key}~" if is_prefix and len(word) >= _SHORTEST_PREFIX else key
    rows = connection.execute("SELECT word FROM spellings WHERE key BETWEEN ? AND ? ORDER BY word", (key, last))
    found = [word]
    for (other,) in rows:
        if not (other.startswith((word, found[-1])) if is_prefix else other == word):
            found.append(other)
    return found[:_MOST_VARIANTS]


def _is_indexed(connection: sqlite3.Connection, term: Term) -> bool:
    return connection.execute(_IS_INDEXED, (term.phrase,)).fetchone() is not None
