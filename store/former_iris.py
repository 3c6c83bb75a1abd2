"""Lets a query name an entity by any IRI that it has had. The index has only the present one."""

import re
from collections.abc import Iterator
from urllib.parse import urljoin

from pecia import iris
from pecia.graph.sparql.query import tokens
from pecia.graph.terms import MS, OWL, PREFIXES
from pecia.store.ledger import Ledger

# A link keeps the IRIs that its two ends had when it was made.
_LINK_ENDS = (f"{MS}linkFrom", f"{MS}linkTo")
_SAME_AS = f"{OWL}sameAs"
_IN_PATH = re.compile(r"\s*(?:[*+/|)]|\?(?!\w))")
_ESCAPE = re.compile(r"\\(.)")


def current_iri(ledger: Ledger, base: str, iri: str) -> str:
    """Any IRI that was never an entity's stays as it is."""
    key = iris.entity_key(base, iri)
    if not iri.startswith(base) or iris.in_record(base, iri):
        return iri
    found = ledger.canonical(key) or (not ledger.entity(key) and ledger.redirect(key))
    return iris.entity(base, found) if found else iri


def with_current_iris(text: str, ledger: Ledger, base: str, prefixes: dict[str, str] = PREFIXES) -> str:
    """A query with each entity under its present IRI. Every line keeps its number."""
    pieces, end, previous, has_moved = [], 0, "", False
    for token, iri in _iris_in(text, base, dict(prefixes)):
        if iri == _SAME_AS and has_moved and not text[end : token.start()].strip():
            # The former IRI is owl:sameAs the present one, besides all that this is.
            pieces += [text[end : token.end()], "" if _IN_PATH.match(text, token.end()) else "? "]
            end = token.end()
        current = iri if previous in _LINK_ENDS else current_iri(ledger, base, iri)
        if has_moved := current != iri:
            pieces += [text[end : token.start()], f'"{current}"' if token[0][0] in "\"'" else f"<{current}>"]
            end = token.end()
        previous = iri
    return "".join([*pieces, text[end:]])


def _iris_in(text: str, base: str, prefixes: dict[str, str]) -> Iterator[tuple[re.Match[str], str]]:
    """The IRIs and prefixed names after the prologue, each with the whole IRI."""
    before = ["", ""]
    for token in tokens(text):
        word = token[0]
        prefix, colon, name = word.partition(":")
        if word[0] == "<" and len(word) > 1:
            iri = _resolved(base, word[1:-1])
            if before[1].upper() == "BASE":
                base = iri
            elif before[0].upper() == "PREFIX":
                prefixes[before[1].removesuffix(":")] = iri
            else:
                yield token, iri
        elif word[0] in "\"'":
            if word[1:].startswith(base):  # as in STR(?author) = "..."
                yield token, word[1:-1]
        elif colon and prefix in prefixes and before[1].upper() != "PREFIX":
            yield token, prefixes[prefix] + _ESCAPE.sub(r"\1", name)
        before = [before[1], word]


def _resolved(base: str, reference: str) -> str:
    if ":" in reference.partition("/")[0]:
        return reference
    try:
        return urljoin(base, reference)
    except ValueError:  # the engine reports it
        return reference
