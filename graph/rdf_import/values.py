"""Checks that the object of a triple is what the ontology says it must be."""

import re

from pyoxigraph import Literal, NamedNode

from pecia.errors import InputError
from pecia.graph.terms import XSD, Term
from pecia.iris import CONCEPTS
from pecia.model import keys

GROUPS = (keys.AGENT, keys.PLACE, keys.WORK, keys.MARK, keys.ARMS, keys.DESIGN, keys.SALE)

_KEY = re.compile(rf"(?:{'|'.join((*GROUPS, keys.CONCEPT))})(?:/(?!\.\.?(?:/|\Z))[\w.~%:@+,;=!$&'()*-]+)+", re.ASCII)
_LEXICAL = {
    "integer": re.compile(r"-?[0-9]{1,100}"),
    "decimal": re.compile(r"-?[0-9]+(\.[0-9]+)?"),
    "boolean": re.compile("true|false"),
}
_TOO_LONG = re.compile("[0-9]{19}")  # pecia writes such a number as text
_STRING = NamedNode(f"{XSD}string")
_DATATYPES = {name: NamedNode(XSD + name) for name in _LEXICAL}


def is_key(text: str) -> bool:
    return _KEY.fullmatch(text) is not None


def key_of(iri: str, base: str) -> str | None:
    """The key of an entity or a concept; None for any other IRI."""
    space = CONCEPTS if iri.startswith(f"{CONCEPTS}{keys.CONCEPT}/") else base
    return iri[len(space) :] if iri.startswith(space) and is_key(iri[len(space) :]) else None


def value_if_valid(term: Term, value: object, base: str) -> str | None:
    """The value for the model; None if it is not of the right kind."""
    if term.is_link:
        if isinstance(value, Literal):  # an address that is no valid IRI is written as text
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
        is_typed = value.datatype == _DATATYPES[term.range] or _TOO_LONG.search(value.value)
        return value.value if is_typed and _LEXICAL[term.range].fullmatch(value.value) else None
    return value.value if value.datatype == _STRING else None


def checked_value(term: Term, value: object, base: str) -> str:
    if (text := value_if_valid(term, value, base)) is not None:
        return text
    if not term.is_link:
        expected = f"an xsd:{term.range}"
    elif term.value_space is None:
        expected = "an entity of this catalogue"
    else:
        expected = f"an IRI that begins {term.value_space}" if term.value_space else "an IRI"
    raise InputError(f"ms:{term.name} {shorten(value)} is not {expected}")


def text_of(value: object) -> str:
    return value.value if isinstance(value, Literal | NamedNode) else str(value)


def shorten(value: object) -> str:
    text = str(value)
    return text if len(text) <= 120 else f"{text[:119]}…"
