"""The answer to a query, as Python values or in one of the standard formats."""

from collections.abc import Iterator, Sequence
from functools import cached_property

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

from pecia.graph.sparql.explanation import Explanation
from pecia.graph.terms import PREFIXES, XSD
from pecia.output.tables import ALIGNED, Table, Value, format_named

_STANDARD = {"json": QueryResultsFormat.JSON, "xml": QueryResultsFormat.XML, "tsv": QueryResultsFormat.TSV}
RDF_FORMATS = {
    "turtle": RdfFormat.TURTLE,
    "nquads": RdfFormat.N_QUADS,
    "ntriples": RdfFormat.N_TRIPLES,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
}
TABLE_FORMATS = (ALIGNED, "csv", *_STANDARD, "graphml")
_AS_GRAPH = {"json": "jsonld", "xml": "rdfxml"}


class Results(Table):
    """Iterating gives a dictionary for each row, by column. Numbers are numbers; IRIs and text are strings.

    The rows of CONSTRUCT and DESCRIBE have `subject`, `predicate` and `object`; the one row of ASK has `answer`.
    `explanation` says what the parameters were taken to mean, and how many books could not be judged.
    """

    explanation = Explanation()

    def __init__(self, answer: QuerySolutions | QueryBoolean | QueryTriples) -> None:
        self._triples = list(answer) if isinstance(answer, QueryTriples) else None
        self._boolean = bool(answer) if isinstance(answer, QueryBoolean) else None
        self._packed = (
            b"" if isinstance(answer, QueryTriples) else answer.serialize(format=QueryResultsFormat.TSV) or b""
        )
        self._columns: tuple[str, ...] = ("answer",) if self._triples is None else ("subject", "predicate", "object")
        if isinstance(answer, QuerySolutions):
            self._columns = tuple(variable.value for variable in answer.variables)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._columns

    def __iter__(self) -> Iterator[dict[str, Value]]:
        return (dict(zip(self._columns, row, strict=True)) for row in self._cells())

    def __getitem__(self, number: int) -> dict[str, Value]:
        return self._listed[number]

    @cached_property
    def _listed(self) -> list[dict[str, Value]]:
        return list(self)

    def __len__(self) -> int:
        return sum(1 for _ in self._rows())

    def __bool__(self) -> bool:
        """The answer to ASK; otherwise, whether there is a row."""
        return next(self._rows(), None) is not None if self._boolean is None else self._boolean

    def serialize(self, format: str | None = None) -> str:
        """As a table, csv, tsv, json, xml or graphml; a graph also as turtle, nquads, ntriples, jsonld or rdfxml."""
        format = format_named(format or (ALIGNED if self._triples is None else "turtle"))
        if self._triples is not None and (syntax := RDF_FORMATS.get(_AS_GRAPH.get(format, format))):
            return (serialize(self._triples, format=syntax, prefixes=PREFIXES) or b"").decode()
        if format == ALIGNED and self._boolean is not None:
            return f"{str(self._boolean).lower()}\n"
        if format in (ALIGNED, "csv", "xlsx"):
            return super().serialize(format)
        if format == "graphml":
            from pecia.output.graphml import graphml

            if self._triples is None:
                return graphml(self.columns, self._cells())
            return graphml(("subject", "object", "predicate"), ((s, o, p) for s, p, o in self._cells()))
        if format not in TABLE_FORMATS:
            raise self._no_format(format, TABLE_FORMATS if self._triples is None else (*TABLE_FORMATS, *RDF_FORMATS))
        if self._triples is not None:
            return "".join("\t".join(map(str, row)) + "\n" for row in [[f"?{v}" for v in self.columns], *self._rows()])
        text = (self._unpacked().serialize(format=_STANDARD[format]) or b"").decode()
        return text if text.endswith("\n") else f"{text}\n"

    def _unpacked(self) -> QuerySolutions | QueryBoolean:
        return parse_query_results(self._packed, QueryResultsFormat.TSV)

    def _rows(self) -> Iterator[tuple[object, ...]]:
        if self._triples is not None:
            return map(tuple, self._triples)
        answer = self._unpacked()
        return map(tuple, answer) if isinstance(answer, QuerySolutions) else iter([(Literal(bool(answer)),)])

    def _cells(self) -> Iterator[Sequence[Value]]:
        return (list(map(_value, row)) for row in self._rows())

    def _texts(self) -> Iterator[Sequence[str]]:
        return (list(map(_text, row)) for row in self._rows())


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
