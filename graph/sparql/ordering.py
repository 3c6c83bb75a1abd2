"""SPARQL's order of terms, for ORDER BY, MIN and MAX.

Oxigraph compares literals of one type by value and those of different types as text. That is no total order
(9 < 10 < "5" < 9): it sorts wrongly, or aborts. So a query is rewritten to sort by a string made from each term.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, TypeVar

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Store

from pecia.graph.sparql.index import Answer, Index
from pecia.graph.sparql.query import tokens
from pecia.graph.terms import XSD

Outcome = TypeVar("Outcome")

_KEY, _MIN, _MAX = (NamedNode(f"urn:x-pecia:{name}") for name in ("sort-key", "min", "max"))
_MAY_COMPARE = re.compile(r"ORDER|(?:MIN|MAX)\b", re.IGNORECASE)
_EXTREME = re.compile(r"(?:[?$]?[\w.]*-)*(MIN|MAX)")  # a token takes in a minus sign before it
_CLOCK = r"(?P<hour>\d\d):(?P<minute>\d\d):(?P<second>[\d.]+)"
_MOMENT = re.compile(
    rf"(?:(?P<year>-?\d{{4,20}})(?:-(?P<month>\d\d)(?:-(?P<day>\d\d))?)?)?(?:T?{_CLOCK})?"
    r"(?:Z|(?P<sign>[+-])(?P<zone_hour>\d\d):(?P<zone_minute>\d\d))?"
)
_DURATION = re.compile(r"(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_UNIT_SECONDS = (31_556_952, 2_629_746, 86_400, 3600, 60, 1)  # with the mean year and month
_DAYS_IN_400_YEARS = 146_097
_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def in_total_order(run: Callable[..., Outcome], text: str, **options: Any) -> Outcome:
    """`run` is the method `query` or `update` of an Oxigraph store."""
    if (rewritten := _rewritten(text)) != text:
        with suppress(SyntaxError):  # which has to be reported of the user's own text
            return run(rewritten, **options, **_FUNCTIONS)
    return run(text, **options)


class Ordered:
    """An index on which ORDER BY, MIN and MAX work for values of mixed types. A server has its own order."""

    def __init__(self, index: Index) -> None:
        self._index = index

    def quads_for_pattern(self, subject: Any, predicate: Any, object: Any, graph_name: Any = None) -> Iterator[Quad]:
        return self._index.quads_for_pattern(subject, predicate, object, graph_name)

    def query(self, query: str, **options: Any) -> Answer:
        if isinstance(self._index, Store):
            return in_total_order(self._index.query, query, **options)
        return self._index.query(query, **options)

    def __len__(self) -> int:
        return len(self._index)


def _rewritten(text: str) -> str:
    """What a SERVICE is sent stays as it is."""
    if not _MAY_COMPARE.search(text):
        return text
    found = list(tokens(text))
    words = [token[0].upper() for token in found] + ["", ""]
    closing = _closing_brackets(words)
    edits: list[tuple[int, int, str]] = []
    is_service, skipped_to = False, 0
    for at, token in enumerate(found):
        word = words[at]
        if at < skipped_to:
            continue
        if word == "SERVICE":
            is_service = True
        elif word == "{" and is_service:
            is_service, skipped_to = False, closing.get(at, at)
        elif word == "ORDERBY" or (word == "BY" and words[at - 1] == "ORDER"):
            for first, last in _sort_expressions(words, closing, at + 1):
                start, end = found[first].start(), found[last].end()
                edits += [(start, start, f" ({_KEY}("), (end, end, "))")]
        elif words[at + 1] == "(" and (extreme := _EXTREME.fullmatch(word)):
            edits.append((token.end() - len("MIN"), token.end(), f" {_MIN if extreme[1] == 'MIN' else _MAX}"))
            if words[at + 2] == "DISTINCT":  # it changes nothing here, and Oxigraph would not parse it
                edits.append((*found[at + 2].span(), ""))
    parts, done = [], 0
    for start, end, new in sorted(edits, key=lambda edit: edit[0]):
        parts += [text[done:start], new]
        done = end
    return "".join([*parts, text[done:]])


def _closing_brackets(words: list[str]) -> dict[int, int]:
    closing, opened = {}, []
    for at, word in enumerate(words):
        if word in ("(", "{"):
            opened.append(at)
        elif word in (")", "}") and opened:
            closing[opened.pop()] = at
    return closing


def _sort_expressions(words: list[str], closing: dict[int, int], at: int) -> Iterator[tuple[int, int]]:
    """The first and last token of each condition of an ORDER BY, without its ASC or DESC."""
    while words[at] not in ("", "}", "LIMIT", "OFFSET", "VALUES"):
        first = at + (words[at] in ("ASC", "DESC") and words[at + 1] == "(")
        bracket = first if words[first] == "(" else first + 1 + (words[first] == "NOT")
        last = first if words[first][0] in "?$" else closing.get(bracket)
        if last is None:
            return
        yield first, last
        at = last + 1


@lru_cache(maxsize=4096)
def sort_key(term: object) -> str:
    """Blank nodes, IRIs, numbers, dates, times, durations, other literals by code point, and last triples."""
    if isinstance(term, NamedNode):
        return f"1{term.value}"
    if not isinstance(term, Literal):
        return f"0{term}" if isinstance(term, BlankNode) else f"8{term}"
    datatype = term.datatype.value
    if datatype in _BY_VALUE:
        rank, value_of = _BY_VALUE[datatype]
        with suppress(ArithmeticError, ValueError):  # one that is not well formed is sorted as text
            return rank + _number_key(value_of(term.value))
    return f"7{term.value}\0{term.language or ''}\0{datatype.removeprefix(XSD + 'string')}"


def _number_key(number: Decimal) -> str:
    if not number.is_finite():
        return "0" if number.is_nan() else "1" if number < 0 else "5"
    if not number:
        return "3"
    size = f"{number.adjusted() + 50_000:05d}{f'{number.copy_abs():e}'.partition('e')[0].replace('.', '').rstrip('0')}"
    return f"4{size}" if number > 0 else f"2{size.translate(_COMPLEMENT)}~"


def _moment_seconds(text: str) -> Decimal:
    """Of the start of a date or a time. One without a zone is taken to be in UTC."""
    if not (found := _MOMENT.fullmatch(text)):
        raise ValueError(text)
    part = found.groupdict("0")
    cycles, year = divmod(int(part["year"]), 400)
    days = date(400 + year, int(found["month"] or 1), int(found["day"] or 1)).toordinal() + cycles * _DAYS_IN_400_YEARS
    zone = (int(part["zone_hour"]) * 60 + int(part["zone_minute"])) * (-1 if part["sign"] == "-" else 1)
    return ((days * 24 + int(part["hour"])) * 60 + int(part["minute"]) - zone) * 60 + Decimal(part["second"])


def _duration_seconds(text: str) -> Decimal:
    if not (found := _DURATION.fullmatch(text)):
        raise ValueError(text)
    sign, *amounts = found.groups("0")
    seconds = sum((Decimal(amount) * unit for amount, unit in zip(amounts, _UNIT_SECONDS, strict=True)), Decimal())
    return -seconds if sign else seconds


# Oxigraph has already turned xsd:int and the like into xsd:integer.
_TYPES: dict[tuple[str, Callable[[str], Decimal]], str] = {
    ("2", Decimal): "integer decimal float double",
    ("3", _moment_seconds): "dateTime date gYearMonth gYear",
    ("4", _moment_seconds): "time",
    ("5", _duration_seconds): "duration yearMonthDuration dayTimeDuration",
}
_BY_VALUE = {XSD + name: rule for rule, names in _TYPES.items() for name in names.split()}


class _Extreme:
    """The aggregate MIN or MAX."""

    def __init__(self, is_max: bool) -> None:
        self._is_max, self._key = is_max, ""
        self._term: object = None

    def accumulate(self, term: object) -> None:
        key = sort_key(term)
        if not self._key or (key > self._key if self._is_max else key < self._key):
            self._key, self._term = key, term

    def finish(self) -> object:
        return self._term


_FUNCTIONS: dict[str, Any] = {
    "custom_functions": {_KEY: lambda term: Literal(sort_key(term))},
    "custom_aggregate_functions": {_MIN: partial(_Extreme, False), _MAX: partial(_Extreme, True)},
}
