"""Rewrites a named query so that it sees nothing that the cataloguer doubts."""

import re
from collections.abc import Iterator
from itertools import count

from pecia.graph.sparql.patterns import COMMENT, TRIPLES, single_triples
from pecia.graph.terms import terms
from pecia.model.kinds import doubtful_twin

CERTAIN = "certain"  # a parameter of every named query
_DOUBT_WITHOUT_TWIN = {
    "ms:earliestYear": "{subject} ms:doubtfulDate {fresh}",
    "ms:latestYear": "{subject} ms:doubtfulDate {fresh}",
    "ms:startYear": "{subject} ms:doubtful {fresh}",
    "ms:endYear": "{subject} ms:doubtful {fresh}",
    "ms:hasTransfer": "{value} ms:doubtful {fresh}",
    "ms:hasOwnership": "{value} ms:doubtful {fresh}",
    "ms:saidOfWhole": "{fresh} ms:doubtfulOrigin {value} . {fresh} ms:hasUnit {subject}",
}


def only_certain(text: str) -> str:
    """Each pattern that may match a doubted value is followed by a test that it does not."""
    fresh = (f"?_certain{number}" for number in count())

    def replacement(found: re.Match[str]) -> str:
        if found["graph"] or found["tested"]:
            opening, _, inner = found[0].partition("{")
            return f"{opening}{{{TRIPLES.sub(replacement, inner)}"
        triples = list(single_triples(found, fresh))
        tests = [f"MINUS {{ {doubt} }}" for triple in triples for doubt in _doubt_of(*triple, fresh)]
        return " ".join([*(f"{' '.join(triple)} ." for triple in triples), *tests]) if tests else found[0]

    # The optimiser reads the comment "@narrow".
    return TRIPLES.sub(replacement, COMMENT.sub(lambda found: found[0] * (found[0] == "# @narrow"), text))


def _doubt_of(subject: str, predicate: str, value: str, fresh: Iterator[str]) -> Iterator[str]:
    if pattern := _DOUBT_WITHOUT_TWIN.get(predicate):
        yield pattern.format(subject=subject, value=value, fresh=next(fresh))
    elif predicate.startswith("ms:") and (twin := doubtful_twin(predicate[3:])) in terms():
        yield f"{subject} ms:{twin} {value}"
