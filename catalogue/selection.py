"""Reads the query or update that a user names, and selects the records of an answer."""

import difflib
import os
import re
from pathlib import Path

from pecia.errors import QueryError
from pecia.graph.sparql.named_queries import named_queries
from pecia.graph.sparql.results import Results
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import ontology_text
from pecia.limits import MEGABYTE, QUERY_BYTES
from pecia.store import Snapshot
from pecia.text import text_of

_LONGEST_PATH = 1000
_LARGEST_FILE = 5 * QUERY_BYTES  # which is too long even in UTF-32


def query_text(query: str | os.PathLike[str]) -> str:
    """The SPARQL of a named query, of a file, or the text itself."""
    given = os.fspath(query)
    if isinstance(query, str) and given in named_queries():
        return named_queries()[given].text
    text = request_text(query)
    if text == given and not re.search(r"[\s{<]", given):
        close = difflib.get_close_matches(given, named_queries(), 1)
        hint = f'Did you mean "{close[0]}"?' if close else "`pecia query --list` shows the names."
        raise QueryError(f'"{given}" is not a named query, a file or SPARQL. {hint}')
    return text


def unknown_terms(query: str) -> list[str]:
    """A message for each ms: term of a query that the ontology lacks. To SPARQL, a misspelt term is no error."""
    known = re.findall(r"^(ms:\w+) a ", ontology_text(), re.MULTILINE)
    return [
        f"{term} is not in the ontology."
        + "".join(f" Did you mean {other}?" for other in difflib.get_close_matches(term, known, 1))
        for term in dict.fromkeys(re.findall(r"(?<![\w?$])ms:\w+", query_text(query)))
        if term not in known
    ]


def request_text(request: str | os.PathLike[str]) -> str:
    """The text of a file, if there is one of that name, or else the text itself."""
    given = os.fspath(request)
    try:
        if isinstance(request, str) and (len(given) > _LONGEST_PATH or not os.path.exists(given)):  # noqa: PTH110
            return given
        with Path(given).open("rb") as file:
            data = file.read(_LARGEST_FILE)
        if len(data) == _LARGEST_FILE:
            raise ValueError(f"it is longer than the limit of {QUERY_BYTES // MEGABYTE} MB for a request")
        return text_of(data)
    except (OSError, ValueError) as error:
        raise QueryError(f"{given} cannot be read: {getattr(error, 'strerror', None) or error}") from None


def records_answering(snapshot: Snapshot, results: Results) -> list[StoredRecord]:
    """The records of the manuscripts, units, texts and statements whose IRIs are in an answer."""
    iris = {
        value for row in results for value in row.values() if isinstance(value, str) and value.startswith(snapshot.base)
    }
    found = {record.path: record for record in map(snapshot.record_of, iris) if record}
    if results and not found:
        raise QueryError("the answer to the query names no record: select a variable that holds a manuscript's IRI")
    return sorted(
        found.values(), key=lambda record: (record.source.name, record.source.location, record.source.ordinal)
    )
