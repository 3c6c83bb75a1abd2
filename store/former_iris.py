"""Lets a query name an entity by any IRI that it has had. The index has only the present one."""

import re
from collections.abc import Iterator
from urllib.parse import urljoin

from pecia import iris
from pecia.graph.sparql.query import tokens
from pecia.graph.terms import MS, OWL, PREFIXES
from pecia.store.claims import claims_with_key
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
    found = list(_iris_in(text, base, dict(prefixes)))
    changes: dict[tuple[int, int], str] = {}
    for at, (token, iri) in enumerate(found):
        if (at and found[at - 1][1] in _LINK_ENDS) or (current := current_iri(ledger, base, iri)) == iri:
            continue
        for after, predicate in found[at + 1 : at + 2]:
            is_next = not text[token.end() : after.start()].strip()
            if predicate == _SAME_AS and is_next and not _IN_PATH.match(text, after.end()):
                # The links say that the former IRI is owl:sameAs the present one. They lack its outside identifiers.
                if any(claim.get_all("sameAs") for claim in claims_with_key(ledger, iris.entity_key(base, iri))):
                    changes[after.span()] = f"{after[0]}? "
                else:
                    current = iri
        changes[token.span()] = f'"{current}"' if token[0][0] in "\"'" else f"<{current}>"
    for (start, end), words in sorted(changes.items(), reverse=True):
        text = text[:start] + words + text[end:]
    return text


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
