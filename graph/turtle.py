"""Values as Turtle. What is written here has relative IRIs, so it holds for any base and any path of its record."""

import re
from functools import lru_cache
from urllib.parse import quote

from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.terms import PREFIXES, Term, terms

PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
ITEM, RECORD = "item:", "record:"  # prefixes that stand alone, for the two IRIs above a record's base

_SUBJECT = re.compile(r"^<([^>]+)>", re.MULTILINE)
# "<" is escaped so that a search for an IRI in the text never finds a literal.
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "<": "\\u003C"}
_TO_ESCAPE = re.compile(r'[\\"\n\r<]')
_NUMBERS = {"integer": re.compile(r"-?[0-9]{1,18}"), "decimal": re.compile(r"-?[0-9]{1,18}(\.[0-9]{1,18})?")}


def literal(text: str) -> str:
    if '"' in text or "\n" in text or "<" in text or "\\" in text or "\r" in text:  # quicker than a pattern
        text = _TO_ESCAPE.sub(lambda found: _ESCAPES[found[0]], text)
    return f'"{text}"'


def subjects_in(turtle: str) -> set[str]:
    """The paths of a record's statements, below the IRI of its book."""
    return set(_SUBJECT.findall(turtle))


@lru_cache(maxsize=30_000)
def predicate_and_object(name: str, value: str) -> str:
    term = terms().get(name) or Term(name)
    return f"{term.prefix}:{name} {_object(term, value)}"


def _object(term: Term, value: str) -> str:
    if term.is_link:
        return iris.entity_term(value) if term.value_space is None else _outside(term.value_space + value)
    if term.range == "langString":
        text, _, language = value.rpartition("@")
        return f"{literal(text)}@{language}"
    if term.range in _NUMBERS and _NUMBERS[term.range].fullmatch(value):
        return value if term.range == "integer" else f'"{value}"^^xsd:decimal'
    return value if term.range == "boolean" and value in ("true", "false") else literal(value)


def _outside(address: str) -> str:
    """A web address as an IRI, percent-encoded if need be. One that is still invalid becomes a literal."""
    for candidate in (address, quote(address, safe="/:?#@!$&'()*+,;=%"), quote(address, safe="/:?=&")):
        try:
            return str(NamedNode(candidate))
        except ValueError:
            continue
    return literal(address)


def record_trig(base: str, path: str, turtle: str) -> str:
    """TriG for one record, to follow `PROLOGUE`."""
    prefixes = f"PREFIX {ITEM} <{iris.book(base, path)}> PREFIX {RECORD} <{iris.record(base, path)}>"
    return f"BASE <{iris.turtle_base(base, path)}> {prefixes}\n{RECORD} {{\n{turtle}}}\n"


def shared_graph(base: str, name: str, turtle: str) -> str:
    """TriG for triples that belong to no record, to follow `PROLOGUE`."""
    return named_graph(base, f"<{iris.absolute(base, name)}>", turtle)


def named_graph(base: str, term: str, turtle: str) -> str:
    return f"BASE <{iris.turtle_base(base)}>\n{term} {{\n{turtle}}}\n"
