"""The answer to a query, as Python values or in one of the standard formats."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator

from pyoxigraph import (
    Literal,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    parse_query_results,
    serialize,
)

from pecia.errors import QueryError
from pecia.graph.terms import PREFIXES, XSD

Value = str | int | float | bool | None

_STANDARD = {"json": QueryResultsFormat.JSON, "xml": QueryResultsFormat.XML, "tsv": QueryResultsFormat.TSV}
RDF_FORMATS = {
    "turtle": RdfFormat.TURTLE,
    "nquads": RdfFormat.N_QUADS,
    "ntriples": RdfFormat.N_TRIPLES,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
}
TABLE_FORMATS = ("table", "csv", *_STANDARD)
_AS_GRAPH = {"json": "jsonld", "xml": "rdfxml"}
_FORMULA = re.compile(r"[=+@\t\r]|-(?![\d.]*$)")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_WIDEST_PADDING = 100


class Results:
    """Iterating gives a dictionary for each row, by variable. Numbers are numbers; IRIs and text are strings.

    The rows of CONSTRUCT and DESCRIBE have `subject`, `predicate` and `object`; the one row of ASK has `answer`.
    """

    def __init__(self, answer: QuerySolutions | QueryBoolean | QueryTriples) -> None:
        self._triples = list(answer) if isinstance(answer, QueryTriples) else None
        self._boolean = bool(answer) if isinstance(answer, QueryBoolean) else None
        self._packed = (
            b"" if isinstance(answer, QueryTriples) else answer.serialize(format=QueryResultsFormat.TSV) or b""
        )
        self.variables: tuple[str, ...] = ("answer",) if self._triples is None else ("subject", "predicate", "object")
        if isinstance(answer, QuerySolutions):
            self.variables = tuple(variable.value for variable in answer.variables)

    def __iter__(self) -> Iterator[dict[str, Value]]:
        return (dict(zip(self.variables, map(_value, row), strict=True)) for row in self._rows())

    def __len__(self) -> int:
        return sum(1 for _ in self._rows())

    def __bool__(self) -> bool:
        """The answer to ASK; otherwise, whether there is a row."""
        return next(self._rows(), None) is not None if self._boolean is None else self._boolean

    def serialize(self, format: str | None = None) -> str:
        """As a table, csv, tsv, json or xml; a graph also as turtle, nquads, ntriples, jsonld or rdfxml."""
        format = format or ("table" if self._triples is None else "turtle")
        if self._triples is not None and (syntax := RDF_FORMATS.get(_AS_GRAPH.get(format, format))):
            return (serialize(self._triples, format=syntax, prefixes=PREFIXES) or b"").decode()
        if format not in TABLE_FORMATS:
            formats = TABLE_FORMATS if self._triples is None else (*TABLE_FORMATS, *RDF_FORMATS)
            raise QueryError(f'this answer cannot be written as "{format}"; choose one of {", ".join(formats)}')
        if format in ("table", "csv"):
            return self._table() if format == "table" else self._csv()
        if self._triples is not None:
            return "".join(
                "\t".join(map(str, row)) + "\n" for row in [[f"?{v}" for v in self.variables], *self._rows()]
            )
        text = (self._unpacked().serialize(format=_STANDARD[format]) or b"").decode()
        return text if text.endswith("\n") else f"{text}\n"

    def _unpacked(self) -> QuerySolutions | QueryBoolean:
        return parse_query_results(self._packed, QueryResultsFormat.TSV)

    def _rows(self) -> Iterator[tuple[object, ...]]:
        if self._triples is not None:
            return map(tuple, self._triples)
        answer = self._unpacked()
        return map(tuple, answer) if isinstance(answer, QuerySolutions) else iter([(Literal(bool(answer)),)])

    def _csv(self) -> str:
        """A spreadsheet would run text that begins like a formula, so such text gets an apostrophe."""
        out = io.StringIO()
        writer = csv.writer(out)
        writer.writerow(self.variables)
        writer.writerows(
            [f"'{text}" if _FORMULA.match(text) else text for text in map(_text, row)] for row in self._rows()
        )
        return out.getvalue()

    def _table(self) -> str:
        if self._boolean is not None:
            return f"{str(self._boolean).lower()}\n"
        rows = [self.variables, *([_CONTROLS.sub(" ", _text(term)) for term in row] for row in self._rows())]
        widths = [min(max(map(_width, column)), _WIDEST_PADDING) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        lines = ("  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)) for row in rows)
        return "".join(f"{line.rstrip()}\n" for line in lines)


def _text(term: object) -> str:
    return "" if term is None else str(getattr(term, "value", term))


def _value(term: object) -> Value:
    datatype = term.datatype.value.removeprefix(XSD) if isinstance(term, Literal) else ""
    try:
        if datatype in ("integer", "decimal", "double", "float"):
            return int(_text(term)) if datatype == "integer" else float(_text(term))
    except ValueError:
        return _text(term)
    return None if term is None else _text(term) == "true" if datatype == "boolean" else _text(term)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
