"""Whether the object of a statement is what the ontology says it must be."""

import re

from pyoxigraph import Literal, NamedNode

from pecia.graph.terms import XSD, Term
from pecia.iris import CONCEPTS
from pecia.model import keys

GROUPS = (keys.AGENT, keys.PLACE, keys.WORK, keys.MARK, keys.ARMS, keys.DESIGN)

_KEY = re.compile(rf"(?:{'|'.join((*GROUPS, keys.CONCEPT))})(?:/(?!\.\.?(?:/|\Z))[\w.~%:@+,;=!$&'()*-]+)+", re.ASCII)
_LEXICAL = {
    "integer": re.compile(r"-?[0-9]{1,100}"),
    "decimal": re.compile(r"-?[0-9]+(\.[0-9]+)?"),
    "boolean": re.compile("true|false"),
}
_STRING = NamedNode(f"{XSD}string")
_DATATYPES = {name: NamedNode(XSD + name) for name in _LEXICAL}


def is_key(text: str) -> bool:
    return _KEY.fullmatch(text) is not None


def key_of(iri: str, base: str) -> str | None:
    """Of an entity or a concept."""
    space = CONCEPTS if iri.startswith(f"{CONCEPTS}{keys.CONCEPT}/") else base
    return iri[len(space) :] if iri.startswith(space) and is_key(iri[len(space) :]) else None


def fitting_value(term: Term, value: object, base: str) -> str | None:
    """The value for the model; None if it is not of the right kind."""
    if term.is_link:
        if isinstance(value, Literal):  # an address that is past mending is written as text
            return value.value if term.value_space == "" and value.datatype == _STRING else None
        if not isinstance(value, NamedNode):
            return None
        if term.value_space is None:
            return key_of(value.value, base)
        return value.value[len(term.value_space) :] or None if value.value.startswith(term.value_space) else None
    if not isinstance(value, Literal):
        return None
    if term.range == "langString":
        return f"{value.value}@{value.language}" if value.language else None
    if term.range in _LEXICAL:
        is_right = value.datatype == _DATATYPES[term.range] and _LEXICAL[term.range].fullmatch(value.value)
        return value.value if is_right else None
    return value.value if value.datatype == _STRING else None


def mended_value(term: Term, value: object) -> str | None:
    """The value that a literal of the wrong datatype clearly stands for."""
    if not isinstance(value, Literal) or term.is_link:
        return None
    if term.range not in _LEXICAL:
        return value.value
    text = value.value.strip().removeprefix("+").lower()
    text = {"1": "true", "0": "false"}.get(text, text) if term.range == "boolean" else text
    return text if _LEXICAL[term.range].fullmatch(text) else None


def expected(term: Term) -> str:
    if term.is_statement:
        return "a statement of this record"
    if term.is_link:
        return "an entity of this catalogue" if term.value_space is None else f"an IRI that begins {term.value_space}"
    return f"an xsd:{term.range}"


def words_of(value: object) -> str:
    return value.value if isinstance(value, Literal | NamedNode) else str(value)


def shown(value: object) -> str:
    text = str(value)
    return text if len(text) <= 120 else f"{text[:119]}…"
