"""Values as Turtle. What is written here has relative IRIs, so it holds for any base and any path of its record."""

import re
from collections.abc import Mapping
from functools import lru_cache
from urllib.parse import quote

from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.terms import CONCEPTS, PREFIXES, Term, terms
from pecia.iris import TO_BASE
from pecia.model import keys

PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
ITEM, RECORD = "item:", "record:"  # prefixes that stand alone, for the two IRIs above a record's base
SHARED_GRAPH, INFERRED_GRAPH = "graph/shared", "graph/inferred"

_ENTITY = re.compile(rf"<{re.escape(TO_BASE)}([^>]+)>")
_SUBJECT = re.compile(r"^<([^>]+)>", re.MULTILINE)
# "<" is escaped so that a search for an IRI in the text never finds a literal.
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "<": "\\u003C"}
_TO_ESCAPE = re.compile(r'[\\"\n\r<]')
_NUMBERS = {"integer": re.compile(r"-?[0-9]{1,18}"), "decimal": re.compile(r"-?[0-9]{1,18}(\.[0-9]{1,18})?")}


def literal(text: str) -> str:
    if '"' in text or "\n" in text or "<" in text or "\\" in text or "\r" in text:  # quicker than a pattern
        text = _TO_ESCAPE.sub(lambda found: _ESCAPES[found[0]], text)
    return f'"{text}"'


def entity_reference(key: str) -> str:
    return f"<{CONCEPTS}{key}>" if key.startswith(f"{keys.CONCEPT}/") else iris.term(key)


def entity_iri(base: str, key: str) -> str:
    return (CONCEPTS if key.startswith(f"{keys.CONCEPT}/") else base) + key


def with_canonical_keys(turtle: str, aliases: Mapping[str, str]) -> str:
    """Turtle in which an entity that has several keys always goes by its own."""
    return _ENTITY.sub(lambda found: f"<{TO_BASE}{aliases.get(found[1], found[1])}>", turtle) if aliases else turtle


def entity_keys_in(turtle: str) -> set[str]:
    """The shared entities that Turtle points to, other than concepts."""
    return set(_ENTITY.findall(turtle))


def subjects_in(turtle: str) -> set[str]:
    """The paths of a record's statements, below the IRI of its book."""
    return set(_SUBJECT.findall(turtle))


@lru_cache(maxsize=30_000)
def predicate_and_object(name: str, value: str) -> str:
    term = terms().get(name) or Term(name)
    return f"{term.prefix}:{name} {_object(term, value)}"


def _object(term: Term, value: str) -> str:
    if term.is_link:
        return entity_reference(value) if term.value_space is None else _outside(term.value_space + value)
    if term.range == "langString":
        text, _, language = value.rpartition("@")
        return f"{literal(text)}@{language}"
    if term.range in _NUMBERS and _NUMBERS[term.range].fullmatch(value):
        return value if term.range == "integer" else f'"{value}"^^xsd:decimal'
    return value if term.range == "boolean" and value in ("true", "false") else literal(value)


def _outside(address: str) -> str:
    """An address as an IRI, mended if need be; one that is past mending stays as text."""
    for candidate in (address, quote(address, safe="/:?#@!$&'()*+,;=%"), quote(address, safe="/:?=&")):
        try:
            return str(NamedNode(candidate))
        except ValueError:
            continue
    return literal(address)


def record_trig(base: str, path: str, turtle: str) -> str:
    """TriG for one record, to follow `PROLOGUE`."""
    return (
        f"BASE <{base}item/{path}/> PREFIX {ITEM} <{base}item/{path}> PREFIX {RECORD} <{base}record/{path}>\n"
        f"{RECORD} {{\n{turtle}}}\n"
    )


def shared_graph(base: str, name: str, turtle: str) -> str:
    """TriG for statements that belong to no record, to follow `PROLOGUE`."""
    return named_graph(base, f"<{base}{name}>", turtle)


def named_graph(base: str, term: str, turtle: str) -> str:
    return f"BASE <{base}item/-/-/>\n{term} {{\n{turtle}}}\n"
